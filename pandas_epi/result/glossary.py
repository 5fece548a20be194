"""Every column that a result can have, in the order that results show them. A name has one meaning."""

from typing import Literal, NamedTuple


class Entry(NamedTuple):
    kind: Literal["text", "number", "count", "flag"]
    meaning: str
    # Descriptive columns say what was done; the display lists them once when they are constant.
    descriptive: bool = False


GLOSSARY: dict[str, Entry] = {
    "step": Entry("count", "The row's place in a sequence of models."),
    "action": Entry("text", "In stepwise selection: `drop`, `add`, or `stop` for the best move not made."),
    "pattern": Entry("count", "The covariate pattern's number."),
    "exposure": Entry("text", "The exposure column's name.", True),
    "comparison": Entry("text", "In a model of a binary exposure, its level and its reference.", True),
    "role": Entry("text", "In an exposure model: `intercept`, `association`, `confounder` or `modifier`."),
    "variable": Entry("text", "In a Table 1, the column described."),
    "term": Entry("text", "The model's term: a column's name, or names joined by `:` for an interaction."),
    "level": Entry("text", "The exposure level that the row is about."),
    "reference": Entry("text", "The level that it is compared with.", True),
    "outcome": Entry("text", "The outcome column's name.", True),
    "event": Entry("text", "The outcome level or levels counted as the event.", True),
    "first": Entry("text", "For paired data, the first column's name.", True),
    "second": Entry("text", "The second column's name.", True),
    "former": Entry("text", "The level of the formerly exposed.", True),
    "candidate": Entry("text", "The column screened as a confounder."),
    "nonevent": Entry(
        "text", "The outcome level that the event is compared with, where there are several.", True
    ),
    "outcome_level": Entry("text", "The outcome level of a cell."),
    "kind": Entry(
        "text",
        "The part of a table, such as `stratum`, `crude` or `adjusted`.",
    ),
    "stratum": Entry("text", "The stratum's label."),
    "stratum_ref": Entry("text", "The stratum that it is compared with."),
    "measure": Entry("text", "What is estimated, such as `odds_ratio` or `risk`.", True),
    "basis": Entry("text", "The ratio or difference that the measure is derived from.", True),
    "model": Entry("text", "The model's name.", True),
    "hypothesis": Entry("text", "What a test is of, such as `association`.", True),
    "estimate": Entry("number", "The estimate, on the scale that people report."),
    "conf_low": Entry("number", "The lower confidence limit."),
    "conf_high": Entry("number", "The upper confidence limit."),
    "opposite_limit": Entry("number", "Where a number needed's interval ends, on the far side of infinity."),
    "p_value": Entry("number", "The p-value of the test of `null` against `alternative`."),
    "coefficient": Entry("number", "The estimate on the model's link scale: the log of the ratio."),
    "std_error": Entry(
        "number", "The standard error of `coefficient` where the row has one, else of `estimate`."
    ),
    "correlation": Entry("number", "The estimate's correlation with the one that it builds on."),
    "statistic": Entry("number", "The test's χ² statistic; NaN for exact tests."),
    "dof": Entry("number", "Its degrees of freedom."),
    "direction": Entry("text", "Which way a trend runs in the data: `increasing`, `decreasing` or `none`."),
    "simulation_error": Entry("number", "The standard error of a simulated p-value.", True),
    "crude": Entry("number", "The estimate without adjustment, from the same people."),
    "percent_change": Entry("number", "100·(adjusted − crude)/crude."),
    "homogeneity_p_value": Entry("number", "The p-value of the test that all strata share one effect."),
    "overall_p_value": Entry("number", "Of any difference between the exposure's levels."),
    "trend_p_value": Entry("number", "Of a trend along the exposure's levels."),
    "standardized_difference": Entry(
        "number", "The largest absolute standardised difference between two groups."
    ),
    "outcome_p_value": Entry(
        "number", "Of the candidate's association with the outcome among the unexposed."
    ),
    "exposure_p_value": Entry("number", "Of the candidate's association with the exposure."),
    "exposure_cramers_v": Entry("number", "The strength of that association, from 0 to 1."),
    "reading": Entry("text", "`modifier`, `confounder` or `neither`, by the thresholds in `note`."),
    "critical_low": Entry("number", "The test rejects when `events` is below this."),
    "gamma_low": Entry("number", "The probability of rejecting when `events` equals `critical_low`."),
    "critical_high": Entry("number", "The test rejects when `events` is above this."),
    "gamma_high": Entry("number", "The probability of rejecting when `events` equals `critical_high`."),
    "rejection_probability": Entry("number", "The probability that the test rejects on these data."),
    "against": Entry("number", "The true effect at which `power` is computed."),
    "power": Entry("number", "The probability of rejecting at `against`, given the margins."),
    "observed_agreement": Entry("number", "The weighted share of pairs that agree."),
    "expected_agreement": Entry("number", "The share expected by chance."),
    "weight": Entry("number", "The stratum's share of the pooled estimate's weight, from 0 to 1."),
    "log_likelihood": Entry("number", "The model's log-likelihood, without any penalty."),
    "deviance": Entry("number", "Twice the log-likelihood lost against a separate fit for each pattern."),
    "residual_dof": Entry("number", "The deviance's degrees of freedom, where `dof` is a test's."),
    "pearson": Entry("number", "Pearson's χ² over the patterns."),
    "aic": Entry("number", "Akaike's criterion."),
    "bic": Entry("number", "Schwarz's criterion, with `n` as the sample size."),
    "fitted": Entry(
        "number", "The pattern's fitted risk, rate or odds ratio; in a matched set, chance of being its case."
    ),
    "count": Entry("count", "The people in a cell."),
    "percent": Entry("number", "`count` as a percentage of `total`."),
    "mean": Entry("number", "The mean."),
    "sd": Entry("number", "The standard deviation, on n − 1."),
    "median": Entry("number", "The median."),
    "q1": Entry("number", "The first quartile."),
    "q3": Entry("number", "The third quartile."),
    "expected": Entry("number", "The count expected under independence, or at the standard rates."),
    "row_percent": Entry("number", "The cell as a percentage of its exposure level."),
    "column_percent": Entry("number", "The cell as a percentage of its outcome level."),
    "residual": Entry("number", "Pearson's residual, observed minus expected over its standard deviation."),
    "deviance_residual": Entry("number", "The signed root of the pattern's share of the deviance."),
    "leverage": Entry("number", "The pattern's diagonal element h of the hat matrix."),
    "displacement": Entry("number", "How far leaving the pattern out moves the coefficients: χ²h/(1 − h)²."),
    "events": Entry("count", "The people with the event at `level`; the numerator of a proportion."),
    "total": Entry("count", "All people at `level`; for an overall test, all people analysed."),
    "events_ref": Entry("count", "The people with the event at `reference`."),
    "total_ref": Entry("count", "All people at `reference`."),
    "time": Entry("number", "The person-time at `level`; for an overall test, all of it."),
    "time_ref": Entry("number", "The person-time at `reference`."),
    "per": Entry("number", "The person-time that rates are stated per.", True),
    "both": Entry("count", "The pairs with the event in both columns."),
    "first_only": Entry("count", "The pairs with the event in the first column only."),
    "second_only": Entry("count", "The pairs with the event in the second column only."),
    "neither": Entry("count", "The pairs with the event in neither column."),
    "n": Entry("count", "The people in the model or group; for aggregated person-time, the rows.", True),
    "n_patterns": Entry("count", "The covariate patterns, or Hosmer and Lemeshow's groups."),
    "n_coefficients": Entry("count", "The coefficients that could be estimated."),
    "iterations": Entry("count", "The steps that the fit took.", True),
    "converged": Entry("flag", "Whether the fit reached its maximum.", True),
    "separated": Entry(
        "flag",
        "Whether separation leaves the coefficient, or any in the model, without a finite value.",
        True,
    ),
    "terms": Entry("text", "All of the model's terms.", True),
    "adjustment": Entry("text", "In an effect table: `model` or `mantel_haenszel`.", True),
    "adjusted_for": Entry("text", "The columns that it adjusts for.", True),
    "cluster": Entry("text", "The column of clusters behind robust errors.", True),
    "strata": Entry("text", "The columns adjusted for or stratified by.", True),
    "n_strata": Entry("count", "The strata that had information and were used.", True),
    "n_uninformative": Entry("count", "The matched sets that had no information.", True),
    "n_missing": Entry("count", "The people left out for missing values.", True),
    "design": Entry("text", "The study's design, where one was stated.", True),
    "method": Entry("text", "The method actually used for this row.", True),
    "homogeneity_method": Entry("text", "The method behind `homogeneity_p_value`.", True),
    "association_method": Entry(
        "text", "The method behind the outcome, exposure, overall and trend p-values.", True
    ),
    "scores": Entry(
        "text", "The scores of the exposure, or of the strata or ratings where those are ordered.", True
    ),
    "outcome_scores": Entry("text", "The scores of the outcome.", True),
    "weighting": Entry("text", "Kappa's weights: `none`, `linear`, `quadratic` or `custom`.", True),
    "correction": Entry("flag", "Whether a continuity correction was applied.", True),
    "conf_level": Entry("number", "The confidence level.", True),
    "alpha": Entry("number", "The size of a test.", True),
    "null": Entry("number", "The value under test.", True),
    "alternative": Entry("text", "`two-sided`, `less` or `greater`.", True),
    "note": Entry("text", "Empty, or plain words on anything that the reader must know.", True),
}
