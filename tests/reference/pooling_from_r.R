# Remakes pooling_from_r.json. From the project's root: Rscript tests/reference/pooling_from_r.R
# The people are simulated, and mice 3.15 imputed their missing values.
suppressMessages({library(mice); library(mitml); library(survival); library(jsonlite)})
long <- read.csv("tests/reference/data/simulated_imputations.csv")
frames <- unname(split(long, long$.imp))[-1]
rubin <- function(estimates, variances, dof = Inf) {
  found <- pool.scalar(estimates, variances, n = dof + 1, k = 1); reach <- qt(0.975, found$df) * sqrt(found$t)
  c(found$qbar + c(0, -reach, reach), 2 * pt(-abs(found$qbar) / sqrt(found$t), found$df), found$df, found$fmi, sqrt(found$b / length(estimates)))
}
model <- function(fit, dof = Inf) {
  fits <- lapply(frames, fit); values <- sapply(fits, coef); covariances <- simplify2array(lapply(fits, vcov))
  at <- c("kb", "kc"); joint <- mitml:::.D1(values[at, ], covariances[at, at, ], if (is.finite(dof)) dof)
  gap <- c(-1, 1)
  list(
    x = rubin(values["x", ], covariances["x", "x", ], dof),
    contrast = rubin(drop(gap %*% values[at, ]), apply(covariances[at, at, ], 3, function(each) gap %*% each %*% gap), dof),
    joint = c(joint$F, joint$v, pf(joint$F, 2, joint$v, lower.tail = FALSE))
  )
}
d2 <- function(statistics, dof) {
  found <- mitml:::.D2(statistics, dof); c(found$F, found$v, pf(found$F, dof, found$v, lower.tail = FALSE))
}
exact <- glm.control(epsilon = 1e-14)
predicted <- lapply(frames, function(d) predict(glm(y ~ x + z + k, binomial, d, control = exact), data.frame(x = 1, z = 0.5, k = "b"), se.fit = TRUE))
write_json(list(
  logistic = model(function(d) glm(y ~ x + z + k, binomial, d, control = exact)),
  linear = model(function(d) lm(v ~ x + z + k, d), 115),
  cox = model(function(d) coxph(Surv(t, y) ~ x + z + k, d, control = coxph.control(eps = 1e-11))),
  predicted = plogis(rubin(sapply(predicted, `[[`, "fit"), sapply(predicted, `[[`, "se.fit")^2)[1:3]),
  association = d2(sapply(frames, function(d) chisq.test(d$k, d$y)$statistic), 2),
  logrank = d2(sapply(frames, function(d) survdiff(Surv(t, y) ~ k, d)$chisq), 2)
), "tests/reference/pooling_from_r.json", digits = NA, pretty = TRUE)
