# Remakes clusters_from_r.json. From the project's root: Rscript tests/reference/clusters_from_r.R
suppressMessages({library(geepack); library(clubSandwich); library(jsonlite)})
d <- read.csv("tests/reference/data/simulated_visits.csv")
models <- list(
  logistic = list(y ~ x + z + k, binomial), linear = list(v ~ x + z + k, gaussian),
  risks = list(y ~ x + z + k, poisson), rates = list(c ~ x + z + k + offset(log(t)), poisson)
)
equations <- function(model, corstr) {
  fit <- geeglm(model[[1]], model[[2]], d, id = person, waves = visit, corstr = corstr, control = geese.control(epsilon = 1e-13, maxit = 200))
  list(coefficient = unname(coef(fit)), std_error = unname(sqrt(diag(vcov(fit)))), correlation = unname(fit$geese$alpha))
}
# CR2 of a generalised linear model is that of least squares on its whitened design and working response.
few <- function(model) {
  fit <- glm(model[[1]], model[[2]], d, control = glm.control(epsilon = 1e-15))
  root <- sqrt(fit$family$variance(fitted(fit))); x <- model.matrix(fit) * root
  whitened <- lm(drop(x %*% coef(fit)) + (fit$y - fitted(fit)) / root ~ 0 + x)
  rows <- coef_test(whitened, "CR2", cluster = d$person)
  joint <- Wald_test(whitened, constrain_zero(c(2, 4, 5)), "CR2", cluster = d$person, test = "HTZ")
  list(std_error = rows$SE, denominator_dof = rows$df_Satt, p_value = rows$p_Satt, joint = c(joint$Fstat, joint$df_denom, joint$p_val))
}
write_json(list(
  exchangeable = lapply(models, equations, "exchangeable"), ar1 = lapply(models, equations, "ar1"), satterthwaite = lapply(models, few)
), "tests/reference/clusters_from_r.json", digits = NA, auto_unbox = TRUE, pretty = TRUE)
