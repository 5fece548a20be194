# Remakes inequality_from_r.json from the simulated sample. Run in this folder; it needs survey, clubSandwich and jsonlite.
suppressMessages(library(survey))
d <- read.csv("data/simulated_sample.csv")
d$cluster <- paste(d$stratum, d$psu)
fine <- glm.control(epsilon = 1e-15, maxit = 100)
midrank <- function(x, w) sapply(x, function(own) sum(w[x < own]) + sum(w[x == own]) / 2) / sum(w)

# The slope index, the logarithm of the relative index, and the concentration index.
indices <- function(w, position, y, family) {
  rank <- midrank(position, w)
  line <- coef(glm.fit(cbind(1, rank), y, w / mean(w), family = family, control = fine))
  ends <- family$linkinv(c(line[1], sum(line)))
  unname(c(ends[2] - ends[1], log(ends[2] / ends[1]),
           2 * cov.wt(cbind(y, rank), w, method = "ML")$cov[1, 2] / weighted.mean(y, w)))
}
# Each person's influence, by central differences in their weight. Everyone is ranked afresh.
influence <- function(w, ...) t(sapply(seq_along(w), function(i) {
  step <- 1e-2 * w * (seq_along(w) == i)
  (indices(w + step, ...) - indices(w - step, ...)) / 2e-2
}))
design <- svydesign(~psu, strata = ~stratum, weights = ~w, data = d, nest = TRUE)
brr <- svrepdesign(data = d, weights = ~w, repweights = 2 * d[startsWith(names(d), "half")], type = "BRR",
                   combined.weights = FALSE, mse = TRUE)
out <- list(sick = list("dose", quasibinomial()), level = list("x", gaussian()))
for (outcome in names(out)) {
  position <- d[[out[[outcome]][[1]]]]; family <- out[[outcome]][[2]]; y <- d[[outcome]]; one <- rep(1, nrow(d))
  plain <- influence(one, position, y, family)
  error <- sqrt(colSums(plain^2))
  if (outcome == "sick") {
    fit <- glm(y ~ midrank(position, one), family = binomial(), control = fine)
    b <- structure(setNames(coef(fit), c("a", "b")), var = as.matrix(clubSandwich::vcovCR(fit, seq_along(y), "CR0")),
                   class = "svystat", statistic = "coefficient")
    dimnames(attr(b, "var")) <- list(c("a", "b"), c("a", "b"))
    error[1:2] <- SE(svycontrast(b, list(quote(1 / (1 + exp(-a - b)) - 1 / (1 + exp(-a))),
                                         quote(log(1 + exp(-a)) - log(1 + exp(-a - b))))))
  }
  weighted <- indices(d$w, position, y, family)
  out[[outcome]] <- list(
    people = list(value = indices(one, position, y, family), error = error),
    clusters = list(value = indices(one, position, y, family),
                    error = unname(SE(svytotal(plain, svydesign(~cluster, weights = one, data = d))))),
    survey = list(value = weighted, dof = degf(design),
                  error = unname(SE(svytotal(influence(d$w, position, y, family) / d$w, design)))),
    replicates = list(value = weighted, dof = degf(brr),
                      error = unname(SE(withReplicates(brr, function(w, data) indices(w, position, y, family))))))
}
writeLines(jsonlite::toJSON(out, digits = 12, auto_unbox = TRUE, pretty = TRUE), "inequality_from_r.json")
