# Remakes uncertainty_from_r.json. From the project's root: Rscript tests/reference/uncertainty_from_r.R
suppressMessages({library(survival); library(survey); library(sandwich); library(clubSandwich); library(jsonlite)})
d <- read.csv("tests/reference/data/simulated_subgroups.csv")
d$k <- factor(d$k); d$arm <- factor(d$arm)
lr <- function(small, large) pchisq(2 * as.numeric(logLik(large) - logLik(small)), 2, lower.tail = FALSE)
wald <- function(fit, v, dof, pattern = "^k.*:x$") {
  at <- grep(pattern, names(coef(fit))); b <- coef(fit)[at]; q <- length(at)
  w <- as.numeric(b %*% solve(v[at, at], b))
  if (is.infinite(dof)) pchisq(w, q, lower.tail = FALSE) else pf(w * (dof - q + 1) / (dof * q), q, dof - q + 1, lower.tail = FALSE)
}
exact <- glm.control(epsilon = 1e-14)
odds <- glm(y ~ k * (x + z), binomial, d, control = exact)
risks <- glm(y ~ k * (x + z), poisson, d, control = exact)
means <- lm(v ~ k * (x + z), d)
hazards <- coxph(Surv(t, y) ~ strata(k) + x + z + k:z + k:x, d, cluster = psu)
d$b <- d$arm == "b"; d$c <- d$arm == "c"
design <- svydesign(~psu, strata = ~h, weights = ~w, data = d)
replicated <- as.svrepdesign(design, "JKn", mse = TRUE)
of_survey <- function(design) {
  fit <- svyglm(y ~ k * (x + z), design, family = quasibinomial, control = exact)
  wald(fit, vcov(fit), degf(design))
}
# The risk difference standardised within each subgroup, with the jackknife's covariance.
differences <- withReplicates(replicated, function(w, data) sapply(levels(data$k), function(k) {
  own <- data[data$k == k, ]; own$u <- w[data$k == k]
  fit <- glm(y ~ x + z, quasibinomial, own, weights = u, control = exact)
  weighted.mean(predict(fit, transform(own, x = 1), "response") - predict(fit, transform(own, x = 0), "response"), own$u)
}))
gaps <- cbind(-1, diag(2)); w <- as.numeric(t(gaps %*% coef(differences)) %*% solve(gaps %*% vcov(differences) %*% t(gaps), gaps %*% coef(differences)))
robust <- lm(v ~ z + arm, d); each <- seq_len(nrow(d))
rows <- coef_test(robust, "CR2", cluster = each); joint <- Wald_test(robust, constrain_zero(3:4), "CR2", cluster = each, test = "HTZ")
clustered <- glm(y ~ z + arm, binomial, d, control = exact)
domain <- subset(replicated, h <= 3)
write_json(list(
  odds = lr(glm(y ~ k * z + x, binomial, d), odds),
  rates = lr(glm(y ~ k * z + x + offset(log(t)), poisson, d), glm(y ~ k * (x + z) + offset(log(t)), poisson, d)),
  hazards = lr(coxph(Surv(t, y) ~ strata(k) + x + z + k:z, d), coxph(Surv(t, y) ~ strata(k) + x + z + k:z + k:x, d)),
  arm_b = lr(glm(y ~ k * (c + z) + b, binomial, d), glm(y ~ k * (b + c + z), binomial, d)),
  risks = wald(risks, sandwich(risks), Inf),
  clustered_odds = wald(odds, vcovCL(odds, d$psu, type = "HC0"), 23),
  clustered_means = wald(means, vcovCL(means, d$psu, type = "HC0"), 23),
  clustered_hazards = wald(hazards, vcov(hazards) * 24 / 23, 23, "^x:k|^k.*:x$"),
  survey_odds = of_survey(design), replicate_odds = of_survey(replicated),
  replicate_differences = pf(w * 15 / 32, 2, 15, lower.tail = FALSE),
  robust = list(std_error = rows$SE, dof = rows$df_Satt, p_value = rows$p_Satt),
  robust_joint = c(joint$Fstat, joint$df_denom, joint$p_val),
  clustered_joint = wald(clustered, vcovCL(clustered, d$psu, type = "HC0"), 23, "^arm"),
  domain_dof = degf(domain)
), "tests/reference/uncertainty_from_r.json", digits = 12, auto_unbox = TRUE)
