# Remakes surveys_from_r.json and its simulated data. Run in this folder; it needs survey, survival and jsonlite.
suppressMessages({library(survey); library(survival)})
set.seed(15)
n <- 384
d <- data.frame(stratum = rep(1:12, each = 32), psu = rep(1:2, each = 16))
shared <- rep(rnorm(n / 16, 0, 0.4), each = 16)
d$w <- round(exp(rnorm(n, 4, 0.5)), 1)
d$psus <- 4 + d$stratum
d$x <- round(rnorm(n, shared), 3)
d$arm <- rbinom(n, 1, plogis(0.5 * d$x - 0.4))
d$dose <- sample(0:2, n, TRUE, c(0.5, 0.3, 0.2))
d$site <- sample(1:2, n, TRUE)
d$sick <- rbinom(n, 1, plogis(-1 + 0.7 * d$arm + 0.3 * d$dose + 0.4 * d$x + shared))
d$level <- round(exp(rnorm(n, 0.2 * d$arm + 0.1 * d$dose + shared / 2)), 6)
d$time <- ceiling(rexp(n, 0.1 * exp(0.4 * d$arm + shared)))
d$status <- ifelse(d$sick == 1, 1, 2 * rbinom(n, 1, 0.4))
d$domain <- as.integer(d$stratum > 2 & !(d$stratum == 5 & d$psu == 1) & runif(n) < 0.7)

linear <- svydesign(~psu, strata = ~stratum, weights = ~w, data = d, nest = TRUE)
designs <- list(linear = linear, finite = svydesign(~psu, strata = ~stratum, weights = ~w, fpc = ~psus, data = d, nest = TRUE),
                people = svydesign(~1, strata = ~stratum, weights = ~w, data = d),
                brr = as.svrepdesign(linear, "BRR", mse = TRUE), fay = as.svrepdesign(linear, "Fay", fay.rho = 0.3, mse = TRUE))
# Fay's weights follow from these, which are 0 or 2.
half <- weights(designs$brr, "analysis") / d$w / 2
write.csv(cbind(d, half = half), "data/simulated_sample.csv", row.names = FALSE)

fine <- glm.control(epsilon = 1e-14, maxit = 100)
both <- function(fit, at = TRUE) list(value = I(unname(c(coef(fit))[at])), error = I(unname(c(SE(fit))[at])))
out <- lapply(designs, function(design) {
  design <- update(subset(design, domain == 1), dose = factor(dose))
  is_replicated <- inherits(design, "svyrep.design")
  model <- function(formula, family) svyglm(formula, design, family = family, control = fine)
  # For estimators that survey lacks: by refitting, or from numerical influence values.
  by_weights <- function(estimator) {
    if (is_replicated) return(both(withReplicates(design, estimator)))
    w <- weights(design)
    influence <- t(sapply(seq_along(w), function(i) {
      step <- 1e-4 * (seq_along(w) == i)
      (estimator(w * (1 + step), design$variables) - estimator(w * (1 - step), design$variables)) / 2e-4 / w[i]
    }))
    list(value = I(unname(estimator(w, design$variables))), error = I(unname(c(SE(svytotal(influence, design))))))
  }
  fit <- function(formula, w, data, ...) {
    data$w <- w / mean(w)
    glm(formula, quasibinomial, data, weights = w, control = fine)
  }
  adjusted <- function(w, data) {
    outcome <- fit(sick ~ arm + x, w, data)
    e <- fitted(fit(arm ~ x, w, data))
    sapply(0:1, function(given) {
      m <- predict(outcome, transform(data, arm = given), type = "response")
      inverse <- w * (data$arm == given) / (if (given) e else 1 - e)
      c(weighted.mean(m, w), weighted.mean(data$sick, inverse), weighted.mean(m, w) + sum(inverse * (data$sick - m)) / sum(w))
    })[c(1, 4, 2, 5, 3, 6)]
  }
  curves <- function(w, data) {
    data <- replace(data, "w", w)[w > 0, ]
    c(summary(survfit(Surv(time, sick) ~ 1, data, weights = w), times = c(4, 10))$surv,
      summary(survfit(Surv(time, factor(status)) ~ 1, data, weights = w, se.fit = FALSE), times = c(4, 10))$pstate[, 2])
  }
  cox <- function(formula) {
    if (!is_replicated) return(both(svycoxph(formula, design, control = coxph.control(eps = 1e-11))))
    by_weights(function(w, data) coef(coxph(formula, replace(data, "w", w)[w > 0, ], weights = w, robust = FALSE, eps = 1e-11)))
  }
  share <- svymean(~sick, design, deff = "replace")
  test <- svychisq(~dose + sick, design, statistic = "F")
  logistic <- model(sick ~ arm + x + dose, quasibinomial())
  sites <- svyby(~sick, ~site, design, svymean, covmat = TRUE)
  list(
    dof = degf(design), prevalence = both(share), design_effect = c(deff(share)),
    total = c(svytotal(~sick, design)), mean = both(svymean(~level, design)),
    odds_ratio = both(model(sick ~ dose, quasibinomial()), -1), risk_ratio = both(model(sick ~ dose, quasipoisson()), -1),
    risk_difference = both(model(sick ~ dose, gaussian()), -1), mean_difference = both(model(level ~ dose, gaussian()), -1),
    standardize = both(svycontrast(sites, c(0.3, 0.7))), rao_scott = c(test$statistic, test$parameter[1]),
    logistic = both(logistic), wald = c(regTermTest(logistic, ~dose, df = Inf)$chisq),
    poisson = both(model(sick ~ arm + x + dose, quasipoisson())), linear = both(model(level ~ arm + x + dose, gaussian())),
    rates = both(model(sick ~ arm + x + dose + offset(log(time)), quasipoisson())),
    cox = cox(Surv(time, sick) ~ arm + x + dose), cox_strata = cox(Surv(time, sick) ~ arm + x + dose + strata(site)),
    adjusted = by_weights(adjusted), curves = by_weights(curves))
})

design <- update(linear, dose = factor(dose))
out$table_one <- list(
  quartiles = c(sapply(0:2, function(at) coef(svyquantile(~level, subset(design, dose == at), c(0.25, 0.5, 0.75), ci = FALSE)))),
  sd = sqrt(sapply(0:2, function(at) c(svyvar(~x, subset(design, dose == at))))),
  percent = 100 * c(prop.table(svytable(~arm + dose, design), 2)),
  t = svyttest(x ~ arm, design)$statistic, ranks = svyranktest(level ~ arm, design)$statistic,
  kruskal = c(svyranktest(level ~ dose, design, "KruskalWallis")$parameter), rao_scott = svychisq(~arm + dose, design)$p.value)
out$predictive <- both(svypredmeans(svyglm(sick ~ x, design, family = quasibinomial(), control = fine), ~factor(arm)))
jsonlite::write_json(out, "surveys_from_r.json", digits = 12, auto_unbox = TRUE)
