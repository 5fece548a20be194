# Remakes survival_from_r.json and its simulated data. Run in this folder; it needs survival, cmprsk, Epi and jsonlite.
library(survival)
set.seed(14)
n <- 160
d <- data.frame(arm = rbinom(n, 1, 0.4), x = round(rnorm(n), 2), dose = sample(0:2, n, TRUE), site = sample(1:3, n, TRUE),
                clinic = sample(1:25, n, TRUE))
onset <- rexp(n, 0.05 * exp(0.6 * d$arm + 0.4 * d$x + 0.2 * d$dose))
rival <- rexp(n, 0.03 * exp(-0.5 * d$x))
exact <- pmin(onset, rival, runif(n, 2, 40))
d$status <- (exact == onset) + 2 * (exact == rival)
d$sick <- as.integer(d$status == 1)
d$time <- ceiling(exact)
d$entry <- floor(d$time * runif(n) * (runif(n) < 0.5))
d$exact <- round(exact, 6)
d$exact_entry <- round(d$exact * runif(n) * (d$entry > 0), 6)
d$birth <- as.Date("1950-01-01") + sample(0:7000, n)
d$start <- as.Date("1995-01-01") + sample(0:3000, n)
d$end <- d$start + ceiling(exact * 200)
write.csv(d, "data/simulated_follow_up.csv", row.names = FALSE)

out <- list()
at <- c(3, 7.5, 15)
curve <- function(fit) with(summary(fit, times = at), list(estimate = surv, std_error = std.err, conf_low = lower,
                                                           conf_high = upper, events = n.event))
for (type in c("log-log", "log", "plain")) {
  out$curves[[type]] <- curve(survfit(Surv(time, sick) ~ arm, d, conf.type = type))
}
out$late_curve <- curve(survfit(Surv(entry, time, sick) ~ arm, d, conf.type = "log-log"))
states <- survfit(Surv(time, factor(status)) ~ arm, d, conf.type = "log-log")
out$incidence <- with(summary(states, times = at), list(estimate = pstate[, 2], std_error = std.err[, 2],
                                                        conf_low = lower[, 2], conf_high = upper[, 2]))
out$late_incidence <- summary(survfit(Surv(entry, time, factor(status)) ~ 1, d, id = 1:n), times = at)$pstate[, 2]

median_of <- function(fit) with(quantile(fit, 0.5), list(estimate = c(quantile), conf_low = c(lower), conf_high = c(upper)))
arms <- survfit(Surv(time, sick) ~ arm, d, conf.type = "log-log")
out$median <- median_of(arms)
out$median_follow_up <- median_of(survfit(Surv(time, 1 - sick) ~ arm, d, conf.type = "log-log"))
means <- summary(arms, rmean = 15)$table
out$restricted_mean <- list(estimate = means[, "rmean"], std_error = means[, "se(rmean)"])

sets <- do.call(rbind, lapply(unique(d$time[d$sick == 1]), function(set) {
  with(d[d$entry < set & d$time >= set, ], data.frame(set, arm, failed = sick == 1 & time == set))
}))
sets <- sets[ave(sets$set, sets$set, FUN = length) > 1, ]
out$logrank <- list(
  plain = survdiff(Surv(time, sick) ~ dose, d)$chisq,
  strata = survdiff(Surv(time, sick) ~ dose + strata(site), d)$chisq,
  trend = with(survdiff(Surv(time, sick) ~ dose, d), sum(c(0, 1, 5) * (obs - exp))^2 / c(c(0, 1, 5) %*% var %*% c(0, 1, 5))),
  late = mantelhaen.test(sets$arm, sets$failed, sets$set, correct = FALSE)$statistic)

new <- data.frame(arm = c(0, 1), x = c(-0.5, 1), dose = c(2, 0), site = c(1, 3))
fine <- coxph.control(eps = 1e-12, toler.chol = 1e-14)
for (ties in c("efron", "breslow")) for (late in c(FALSE, TRUE)) for (strata in c(FALSE, TRUE)) {
  formula <- as.formula(paste(if (late) "Surv(entry, time, sick)" else "Surv(time, sick)", "~ arm + x + factor(dose)",
                              if (strata) "+ strata(site)"))
  fit <- coxph(formula, d, ties = ties, control = fine)
  risks <- sapply(1:2, function(i) with(summary(survfit(fit, new[i, ], conf.type = "log-log"), times = 10),
                                        1 - c(surv, upper, lower)))
  out$cox[[length(out$cox) + 1]] <- list(
    ties = ties, late = late, strata = strata, coefficient = coef(fit), std_error = sqrt(diag(vcov(fit))),
    p_value = coef(summary(fit))[, 5], log_likelihood = fit$loglik[2], bic = BIC(fit),
    tests = c(2 * diff(fit$loglik), fit$score, fit$wald.test), proportional = cox.zph(fit)$table[, "chisq"],
    clustered = sqrt(diag(vcov(coxph(formula, d, ties = ties, cluster = clinic, control = fine))) * 25 / 24),
    residuals = colSums(cox.zph(fit, terms = FALSE)$y^2), risks = t(risks))
}

x <- cbind(d$arm, d$x)
gray <- cmprsk::crr(d$time, d$status, x, gtol = 1e-12, maxiter = 100)
risks <- predict(gray, cbind(new$arm, new$x))
out$fine_gray <- list(coefficient = gray$coef, std_error = sqrt(diag(gray$var)), risks = risks[sum(risks[, 1] <= 10), -1])
long <- finegray(Surv(exact, factor(status)) ~ arm + x + site + strata(site), d, etype = "1")
out$fine_gray_strata <- coef(coxph(Surv(fgstart, fgstop, fgstatus) ~ arm + x + strata(site), long, weights = fgwt))
long <- finegray(Surv(exact_entry, exact, factor(status)) ~ arm + x, d, etype = "1", id = 1:n)
out$fine_gray_late <- coef(coxph(Surv(fgstart, fgstop, fgstatus) ~ arm + x, long, weights = fgwt))

days <- function(date) as.numeric(date)
lexis <- Epi::Lexis(entry = list(period = days(start), age = days(start) - days(birth), since = 0),
                    exit = list(period = days(end)), exit.status = sick, data = d, notes = FALSE)
lexis <- Epi::splitLexis(lexis, c(0, 40, 50, 200) * 365.25, "age")
lexis <- Epi::splitLexis(lexis, c(0, days(as.Date(c("2000-01-01", "2005-01-01"))), 1e6), "period")
lexis <- Epi::splitLexis(lexis, c(0, 2, 200) * 365.25, "since")
bands <- lapply(c("since", "period", "age"), function(scale) Epi::timeBand(lexis, scale))
out$split <- as.list(aggregate(cbind(person_years = lexis$lex.dur / 365.25, events = lexis$lex.Xst), bands, sum)[4:5])
jsonlite::write_json(out, "survival_from_r.json", digits = 12, auto_unbox = TRUE, na = "string")
