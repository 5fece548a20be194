# Writes splines_from_r.json, the values that R gives for tests/analyses/papers/test_dose_response.py and
# tests/analyses/models/test_splines.py. Curves use splines::ns, which spans the same functions by another basis.
# Run from this folder: Rscript splines_from_r.R   (needs jsonlite, sandwich, clubSandwich, survey, ordinal, MASS and rms)
suppressMessages({library(jsonlite); library(sandwich); library(splines); library(survey); library(survival)})
d <- read.csv("data/simulated_sample.csv")
knots <- quantile(d$x, c(0.05, 0.35, 0.65, 0.95), names = FALSE)
natural <- function(x) ns(x, knots = knots[2:3], Boundary.knots = knots[c(1, 4)])
# With x in place of the first column, the other two are the departure from a line.
basis <- function(x) cbind(x, natural(x)[, 2:3])
d[c("b1", "b2", "b3")] <- basis(d$x)
at <- c(-1.8, -0.5, 1, 2)
contrasts <- sweep(basis(at), 2, basis(c(0.2, at))[1, ])
design <- svydesign(~psu, strata = ~stratum, weights = ~w, data = d, nest = TRUE)
own <- c("b1", "b2", "b3")

curve <- function(fit, covariance = vcov(fit), dof = Inf, inverse = exp, tested = own) {
  b <- coef(fit)[tested]; v <- covariance[tested, tested]
  # A multinomial model has three coefficients in each of its equations.
  each <- diag(length(b) / 3) %x% contrasts
  value <- drop(each %*% b); error <- sqrt(diag(each %*% v %*% t(each)))
  test <- function(i) {
    w <- drop(b[i] %*% solve(v[i, i], b[i])); k <- length(i)
    if (is.finite(dof)) pf(w / k * (dof - k + 1) / dof, k, dof - k + 1, lower.tail = FALSE)
    else pchisq(w, k, lower.tail = FALSE)
  }
  margin <- qt(0.975, dof) * error
  cbind(inverse(cbind(value, value - margin, value + margin)), 2 * pt(-abs(value / error), dof), test(seq_along(b)),
        test(which(seq_along(b) %% 3 != 1)))
}
tight <- glm.control(epsilon = 1e-13, maxit = 100)
f <- function(left, more = "") as.formula(paste(left, "~ b1 + b2 + b3 + arm", more))
risk <- glm(f("sick"), poisson, d, control = tight)
means <- lm(f("level"), d)
odds <- glm(f("sick"), binomial, d, control = tight)
satterthwaite <- function(fit, cluster, inverse = identity) {
  v <- clubSandwich::vcovCR(fit, cluster, "CR2")
  each <- clubSandwich::linear_contrast(fit, v, cbind(0, contrasts, 0), p_values = TRUE)
  joint <- function(i) clubSandwich::Wald_test(fit, clubSandwich::constrain_zero(own[i]), v)$p_val
  cbind(inverse(cbind(each$Est, each$CI_L, each$CI_U)), each$p_val, joint(1:3), joint(2:3))
}
surveyed <- function(fit, ...) curve(fit, dof = degf(design), ...)
# The multinomial model as a conditional one, with a row for each level that a person could have.
long <- do.call(rbind, lapply(0:2, function(j) cbind(d, person = seq_len(nrow(d)), option = j)))
long$each <- do.call(cbind, lapply(1:2, function(j) (long$option == j) * cbind(as.matrix(long[c(own, "arm")]), 1)))
colnames(long$each) <- 1:10
curves <- list(
  "ordinal" = curve(ordinal::clm(f("factor(dose)"), data = d, control = list(gradTol = 1e-10))),
  "multinomial" = curve(clogit(dose == option ~ each + strata(person), long), tested = paste0("each", c(1:3, 6:8))),
  "negative_binomial" = curve(MASS::glm.nb(f("time"), d, control = tight)),
  "odds_ratio" = curve(odds),
  "odds_ratio, strata" = curve(clogit(f("sick", "+ strata(site)"), d)),
  "risk_ratio" = curve(risk, vcovHC(risk, "HC0")),
  "rate_ratio" = curve(glm(f("sick", "+ offset(log(time))"), poisson, d, control = tight)),
  "hazard_ratio" = curve(coxph(f("Surv(time, sick)"), d)),
  "hazard_ratio, strata" = curve(coxph(f("Surv(time, sick)", "+ strata(site)"), d)),
  "mean_difference" = satterthwaite(means, seq_len(nrow(d))),
  "odds_ratio, survey" = surveyed(svyglm(f("sick"), design, family = quasibinomial, control = tight)),
  "risk_ratio, survey" = surveyed(svyglm(f("sick"), design, family = quasipoisson, control = tight)),
  "rate_ratio, survey" = surveyed(
    svyglm(f("sick", "+ offset(log(time))"), design, family = quasipoisson, control = tight)),
  "hazard_ratio, survey" = surveyed(svycoxph(f("Surv(time, sick)"), design)),
  "hazard_ratio, strata, survey" = surveyed(svycoxph(f("Surv(time, sick)", "+ strata(site)"), design)),
  "mean_difference, survey" = surveyed(svyglm(f("level"), design), inverse = identity))

# The logistic fit as least squares on rows that are whitened by their working variance.
root <- sqrt(fitted(odds) * (1 - fitted(odds)))
rows <- data.frame(y = predict(odds) + residuals(odds, "working"), one = 1, d[c(own, "arm")]) * root
whitened <- lm(y ~ 0 + one + b1 + b2 + b3 + arm, rows)
harrell <- glm(sick ~ rms::rcs(x, knots) * arm, binomial, d, control = tight)
hazards <- coxph(Surv(time, sick) ~ natural(x) + arm, d)
out <- list(
  knots = knots, at = at, curves = lapply(curves, unname),
  satterthwaite = list(odds_ratio = satterthwaite(whitened, paste(d$stratum, d$psu), exp),
                       mean_difference = satterthwaite(means, paste(d$stratum, d$psu))),
  coefficients = unname(coef(summary(harrell))[, 1:2]),
  interaction = drop1(harrell, test = "LRT")[2, "Pr(>Chi)"],
  predicted = unname(predict(harrell, data.frame(x = c(-4, 0.3, 6), arm = c(0, 1, 1)), type = "response")),
  proportional_hazards = unname(cox.zph(hazards)$table[, "p"]))
write_json(out, "splines_from_r.json", digits = I(13), auto_unbox = TRUE)
