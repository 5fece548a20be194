# Writes linear_from_r.json, the values that R gives for tests/analyses/adjusted/test_linear.py.
# Run from this folder: Rscript linear_from_r.R   (needs jsonlite and sandwich)
suppressMessages({library(jsonlite); library(sandwich)})
d <- read.csv("data/simulated_cohort.csv")
d$band <- factor(findInterval(d$age, c(45, 55, 65)))
d$clinic <- (seq_len(nrow(d)) - 1) %% 25
fit <- lm(bmi ~ smoker + band + age, d)
small <- lm(bmi ~ smoker, d)
middle <- lm(bmi ~ smoker + age, d)
one <- t.test(d$bmi, mu = 27, conf.level = 0.9)
welch <- t.test(d$bmi[d$smoker == 1], d$bmi[d$smoker == 0], mu = -0.5, alternative = "greater")
out <- list(
  table = cbind(coef(fit), confint(fit), coef(summary(fit))[, 4]),
  cluster = sqrt(diag(vcovCL(fit, d$clinic, type = "HC0"))),
  glance = c(logLik(fit), AIC(fit), BIC(fit), deviance(fit), sigma(fit), summary(fit)$r.squared),
  terms = drop1(fit, test = "F")[-1, "Pr(>F)"],
  anova = anova(small, middle, fit)[-1, "Pr(>F)"],
  predicted = predict(fit, d[1:3, ], interval = "confidence"),
  mean = c(one$estimate, one$conf.int, one$p.value),
  welch = c(-diff(welch$estimate), welch$conf.int[1], welch$p.value, welch$parameter))
write_json(rapply(out, unname, how = "list"), "linear_from_r.json", digits = I(13), auto_unbox = TRUE)
