# Remakes outcomes_from_r.json and its simulated data. From the project's root: Rscript tests/reference/outcomes_from_r.R
suppressMessages({library(ordinal); library(MASS); library(nnet); library(survey); library(jsonlite)})
set.seed(24); n <- 240
d <- data.frame(psu = rep(1:24, each = 10), z = round(rnorm(n, 50, 10), 1), arm = sample(c("a", "b", "c"), n, TRUE, c(5, 3, 2)))
d$h <- (d$psu - 1) %/% 6; d$x <- rbinom(n, 1, plogis((d$z - 53) / 12)); d$half <- rbinom(n, 1, 0.45)
d$w <- sample(1:5, n, TRUE); d$t <- round(runif(n, 0.3, 3), 2)
eta <- 0.8 * d$x + (d$z - 50) / 25 - 0.5 * (d$arm == "c") + rnorm(24, 0, 0.4)[d$psu]
d$grade <- findInterval(eta + rlogis(n), c(-0.9, 0.3, 1.7)) + 1
d$visits <- rnbinom(n, size = 1.5, mu = d$t * exp(eta / 2)); d$large <- rnbinom(n, size = 40, mu = 3000 * exp(eta / 2))
write.csv(d, "tests/reference/data/simulated_outcomes.csv", row.names = FALSE, quote = FALSE)
d$y <- factor(d$grade); d$k <- factor(d$half)

wald <- function(b, v) unname(cbind(exp(b), exp(b + sqrt(diag(v)) %o% qnorm(c(0.025, 0.975))), 2 * pnorm(-abs(b) / sqrt(diag(v)))))
lr <- function(small, large, dof) pchisq(2 * as.numeric(logLik(large) - logLik(small)), dof, lower.tail = FALSE)
ordered <- function(f, ...) clm(f, data = d, control = list(gradTol = 1e-10), ...)
unordered <- function(f) multinom(f, d, trace = FALSE, Hess = TRUE, reltol = 1e-16, abstol = 0, maxit = 2000)
counted <- function(f) glm.nb(f, d, control = glm.control(epsilon = 1e-12, maxit = 200))
new <- data.frame(x = c(0, 1), z = c(40, 65), arm = c("c", "a"), t = 1)
design <- svydesign(~psu, strata = ~h, weights = ~w, data = d)
jackknife <- as.svrepdesign(design, "JKn", mse = TRUE)
refitted <- function(fit) as.numeric(SE(withReplicates(jackknife, function(w, data) { data$u <- w; fit(data[w > 0, ]) })))

o <- ordered(y ~ x + z + arm); turned <- c(4:7, 1:3); signs <- rep(c(1, -1), c(4, 3))
chances <- predict(o, new, interval = TRUE)
of_survey <- svyolr(y ~ x + z + arm, design, control = list(reltol = 1e-15))
m <- unordered(y ~ x + z + arm)
nb <- counted(visits ~ x + z + arm + offset(log(t))); large <- counted(large ~ x + z + arm)
plain <- glm(visits ~ x + z + arm, poisson, d, control = glm.control(epsilon = 1e-14))
rate <- predict(nb, new, se.fit = TRUE)
write_json(list(
  ordinal = list(
    rows = wald(coef(o)[turned] * signs, vcov(o)[turned, turned]), aic = AIC(o), arm = lr(ordered(y ~ x + z), o, 2),
    chances = unname(c(chances$fit, chances$lwr, chances$upr)),
    interaction = lr(ordered(y ~ x, nominal = ~k), ordered(y ~ x + x:k, nominal = ~k), 1),
    survey = unname(cbind(coef(of_survey), SE(of_survey))[1:4, ]),
    jackknife = refitted(function(data) clm(y ~ x + z + arm, data = data, weights = u, control = list(gradTol = 1e-10))$beta)
  ),
  multinomial = list(
    rows = wald(c(t(coef(m))), vcov(m)), aic = AIC(m), arm = lr(unordered(y ~ x + z), m, 6),
    chances = c(predict(m, new, "probs"))
  ),
  negative_binomial = list(
    rows = wald(coef(nb), vcov(nb)), aic = AIC(nb), alpha = 1 / nb$theta,
    arm = lr(counted(visits ~ x + z + offset(log(t))), nb, 2),
    rates = unname(exp(rate$fit + rate$se.fit %o% qnorm(c(0.5, 0.025, 0.975)))),
    leverage = unname(sort(hatvalues(nb))), deviance = deviance(nb)
  ),
  large = list(rows = wald(coef(large), vcov(large)), aic = AIC(large), alpha = 1 / large$theta),
  poisson = list(
    rows = wald(coef(plain), vcov(plain)), aic = AIC(plain), deviance = deviance(plain),
    pearson = sum(residuals(plain, "pearson")^2), robust = unname(sqrt(diag(sandwich::sandwich(plain))))
  )
), "tests/reference/outcomes_from_r.json", digits = NA, auto_unbox = TRUE)
