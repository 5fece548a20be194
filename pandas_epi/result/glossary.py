"""Every column that a result can have, in the order that results show them. A name has one meaning."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, Literal, NamedTuple

Kind = Literal["text", "number", "count", "flag", "date"]


class Entry(NamedTuple):
    kind: Kind
    meaning: str
    # Descriptive columns say what was done; the display lists them once when they are constant.
    descriptive: bool = False
    # A name that people also give their own columns is ours only in a result that has this other column.
    only_with: str = ""


BLANKS = {"text": "", "number": math.nan, "count": math.nan, "flag": False, "date": ""}


def _column(kind: Kind, meaning: str, descriptive: bool = False, only_with: str = "") -> Any:
    return field(default=BLANKS[kind], metadata={"entry": Entry(kind, meaning, descriptive, only_with)})


# A constructor of so many arguments would slow the import, and rows are made without one.
@dataclass(frozen=True, init=False, eq=False, repr=False, kw_only=True)
class Fields:
    """One row of any result. A column that the result lacks is blank."""

    start: str = _column(
        "date", "When a period of an epidemic curve begins, on the local clock.", only_with="period_length"
    )
    period: str = _column("text", "Its label, such as `2020-W53`.", only_with="period_length")
    period_from: str = _column("text", "The first period of a trend's segment.", only_with="period_column")
    period_to: str = _column("text", "Its last period.", only_with="period_column")
    step: float = _column("count", "The row's place in a sequence of models.")
    action: str = _column(
        "text", "In stepwise selection: `drop`, `add`, or `stop` for the best move not made."
    )
    pattern: float = _column("count", "The covariate pattern's number.")
    exposure: str = _column("text", "The exposure column's name.", descriptive=True)
    comparison: str = _column(
        "text", "In a model of a binary exposure, its level and its reference.", descriptive=True
    )
    role: str = _column(
        "text", "In an exposure model: `intercept`, `association`, `confounder` or `modifier`."
    )
    variable: str = _column("text", "In a Table 1, the column described; in `missing_values`, those missing.")
    term: str = _column(
        "text", "The model's term: a column's name, or names joined by `:` for an interaction."
    )
    level: str = _column("text", "The exposure level that the row is about.")
    exposure_value: float = _column(
        "number", "On a dose-response curve, the exposure's value.", only_with="nonlinearity_p_value"
    )
    increment: float = _column(
        "number", "The amount of a numeric term that the estimate is for.", only_with="increment_kind"
    )
    increment_kind: str = _column("text", "`units`, or `sd` where that amount is a standard deviation.")
    reference: str = _column("text", "The level that it is compared with.", descriptive=True)
    outcome: str = _column("text", "The outcome column's name.", descriptive=True)
    event: str = _column("text", "The outcome level or levels counted as the event.", descriptive=True)
    competing_event: str = _column("text", "The outcome level or levels that preclude it.", descriptive=True)
    first: str = _column("text", "For paired data, the first column's name.", descriptive=True)
    second: str = _column("text", "The second column's name.", descriptive=True)
    former: str = _column("text", "The level of the formerly exposed.", descriptive=True)
    candidate: str = _column("text", "The column screened as a confounder.")
    nonevent: str = _column(
        "text",
        "The outcome level that the event is compared with, where there are several.",
        descriptive=True,
    )
    outcome_order: str = _column(
        "text", "An ordinal outcome's levels, from the lowest to the highest.", descriptive=True
    )
    position_ends: str = _column(
        "text",
        "For an index of inequality, the levels at ranks 0 and 1; empty for a measurement.",
        descriptive=True,
    )
    outcome_level: str = _column("text", "The outcome level of a cell.")
    kind: str = _column("text", "The part of a table, such as `stratum`, `crude` or `adjusted`.")
    stratum: str = _column("text", "The stratum's label.")
    stratum_ref: str = _column("text", "The stratum that it is compared with.")
    at: float = _column(
        "number",
        "The time at which a curve is read, or up to which a mean is taken.",
        only_with="time_column",
    )
    measure: str = _column("text", "What is estimated, such as `odds_ratio` or `risk`.", descriptive=True)
    basis: str = _column(
        "text", "The ratio or difference that the measure is derived from.", descriptive=True
    )
    model: str = _column("text", "The model's name.", descriptive=True)
    hypothesis: str = _column("text", "What a test is of, such as `association`.", descriptive=True)
    estimate: float = _column("number", "The estimate, on the scale that people report.")
    conf_low: float = _column("number", "The lower confidence limit.")
    conf_high: float = _column("number", "The upper confidence limit.")
    opposite_limit: float = _column(
        "number", "Where a number needed's interval ends, on the far side of infinity."
    )
    p_value: float = _column("number", "The p-value of the test of `null` against `alternative`.")
    e_value: float = _column(
        "number",
        "The least risk ratio, with both exposure and outcome, of a confounder that explains the estimate away.",
    )
    e_value_limit: float = _column("number", "The same for the limit nearer 1.")
    coefficient: float = _column(
        "number", "The estimate on the model's link scale: the log of a ratio, or a difference in means."
    )
    std_error: float = _column(
        "number", "The standard error of `coefficient` where the row has one, else of `estimate`."
    )
    correlation: float = _column("number", "The estimate's correlation with the one that it builds on.")
    statistic: float = _column(
        "number", "The test's χ² statistic; with `denominator_dof`, its F or t²; NaN for exact tests."
    )
    dof: float = _column("number", "Its degrees of freedom.")
    denominator_dof: float = _column(
        "number", "The degrees of freedom of t, or of F's denominator.", descriptive=True
    )
    design_dof: float = _column(
        "number",
        "A survey's clusters less its strata, of those that hold the group; or its replicates less one.",
        descriptive=True,
    )
    design_effect: float = _column(
        "number", "The variance, over that of a simple random sample of as many people."
    )
    direction: str = _column(
        "text", "Which way a trend runs in the data: `increasing`, `decreasing` or `none`."
    )
    simulation_error: float = _column(
        "number",
        "The standard error of a simulated p-value; or, of `wald_estimate`, that due to having few imputations.",
        descriptive=True,
    )
    crude: float = _column("number", "The estimate without adjustment, from the same people.")
    percent_change: float = _column("number", "100·(adjusted − crude)/crude.")
    homogeneity_p_value: float = _column(
        "number", "The p-value of the test that all strata share one effect."
    )
    interaction_p_value: float = _column(
        "number", "Of the test that the effect is the same in all of a column's subgroups."
    )
    overall_p_value: float = _column(
        "number", "Of any difference between the exposure's levels, or along a spline."
    )
    nonlinearity_p_value: float = _column("number", "Of a curve's departure from a straight line.")
    trend_p_value: float = _column("number", "Of a trend along the exposure's levels.")
    standardized_difference: float = _column(
        "number", "The largest absolute standardised difference between two groups."
    )
    difference_before: float = _column(
        "number", "A covariate's standardised difference: the exposed less the reference."
    )
    difference_after: float = _column("number", "The same after weighting.")
    smallest_weight: float = _column("number", "The smallest inverse-probability weight.", descriptive=True)
    largest_weight: float = _column("number", "The largest.", descriptive=True)
    effective_size: float = _column(
        "number", "Kish's effective sample size of the exposed, after weighting.", descriptive=True
    )
    effective_size_ref: float = _column("number", "That of the reference.", descriptive=True)
    outcome_p_value: float = _column(
        "number", "Of the candidate's association with the outcome among the unexposed."
    )
    exposure_p_value: float = _column("number", "Of the candidate's association with the exposure.")
    exposure_cramers_v: float = _column("number", "The strength of that association, from 0 to 1.")
    reading: str = _column("text", "`modifier`, `confounder` or `neither`, by the thresholds in `note`.")
    threshold: float = _column(
        "number",
        "A marker's value that counts as positive, with all beyond it.",
        only_with="marker_direction",
    )
    sensitivity: float = _column(
        "number", "The share of cases who are positive at that threshold.", only_with="marker_direction"
    )
    specificity: float = _column(
        "number", "The share of the others who are negative.", only_with="marker_direction"
    )
    youden: float = _column("number", "Sensitivity + specificity − 1.", only_with="marker_direction")
    risk_ref: float = _column("number", "In a plan, the risk among the unexposed.", only_with="solved_for")
    exposed_controls: float = _column(
        "number", "The share of controls who are exposed.", only_with="solved_for"
    )
    risk_ratio: float = _column("number", "The risk ratio to detect.", only_with="solved_for")
    odds_ratio: float = _column("number", "The odds ratio to detect.", only_with="solved_for")
    hazard_ratio: float = _column("number", "The hazard ratio to detect.", only_with="solved_for")
    difference: float = _column("number", "The difference in means to detect.", only_with="solved_for")
    risk: float = _column(
        "number", "The share of all the people who will have the event.", only_with="solved_for"
    )
    margin: float = _column("number", "Half the width of a prevalence's interval.", only_with="solved_for")
    population: float = _column(
        "number", "The size of the population that is sampled.", only_with="solved_for"
    )
    ratio: float = _column(
        "number",
        "The unexposed for each exposed person, or the controls for each case.",
        only_with="solved_for",
    )
    critical_low: float = _column("number", "The test rejects when `events` is below this.")
    gamma_low: float = _column("number", "The probability of rejecting when `events` equals `critical_low`.")
    critical_high: float = _column("number", "The test rejects when `events` is above this.")
    gamma_high: float = _column(
        "number", "The probability of rejecting when `events` equals `critical_high`."
    )
    rejection_probability: float = _column("number", "The probability that the test rejects on these data.")
    against: float = _column("number", "The true effect at which `power` is computed.")
    power: float = _column(
        "number", "The probability of rejecting at `against`, given the margins; in a plan, at its effect."
    )
    observed_agreement: float = _column("number", "The weighted share of pairs that agree.")
    expected_agreement: float = _column("number", "The share expected by chance.")
    weight: float = _column("number", "The stratum's share of the pooled estimate's weight, from 0 to 1.")
    log_likelihood: float = _column("number", "The model's log-likelihood, without any penalty.")
    deviance: float = _column(
        "number",
        "Twice the log-likelihood lost against a separate fit for each pattern; or the residual sum of squares.",
    )
    residual_dof: float = _column("number", "The deviance's degrees of freedom, where `dof` is a test's.")
    pearson: float = _column(
        "number", "Pearson's χ² over the patterns, or over the rows where they count events."
    )
    r_squared: float = _column("number", "The share of the outcome's variance that a linear model explains.")
    dispersion: float = _column(
        "number",
        "A negative binomial model's α: the variance is μ + αμ².",
        descriptive=True,
        only_with="model",
    )
    aic: float = _column("number", "Akaike's criterion.")
    bic: float = _column(
        "number", "Schwarz's criterion, with `n` as the sample size, or in a Cox model the events."
    )
    fitted: float = _column(
        "number", "The pattern's fitted risk, rate or odds ratio; in a matched set, chance of being its case."
    )
    count: float = _column("count", "The people in a cell, or the cases in a period.")
    percent: float = _column("number", "`count` as a percentage of `total`; in a survey, weighted.")
    percent_below: float = _column(
        "number",
        "The percentage of the people analysed whose exposure is under `exposure_value`; in a survey, weighted.",
        only_with="nonlinearity_p_value",
    )
    percent_above: float = _column("number", "The percentage over it.", only_with="nonlinearity_p_value")
    weighted_count: float = _column(
        "number", "In a survey, the population that `count`, or `events`, stands for."
    )
    weighted_percent: float = _column("number", "The weighted percentage with the event at `level`.")
    weighted_percent_ref: float = _column("number", "The same at `reference`.")
    mean: float = _column("number", "The mean, as observed.")
    sd: float = _column(
        "number", "The standard deviation, on n − 1; of a linear model, that of its residuals."
    )
    mean_ref: float = _column("number", "The mean at the reference.")
    sd_ref: float = _column("number", "The standard deviation there.")
    median: float = _column("number", "The median.")
    q1: float = _column("number", "The first quartile.")
    q3: float = _column("number", "The third quartile.")
    value_unit: str = _column(
        "text", "In a Table 1, a duration's unit; or `date`, whose numbers are days since 1970."
    )
    expected: float = _column(
        "number",
        "The count expected under independence, or at the standard rates; in a plan, the prevalence.",
    )
    row_percent: float = _column("number", "The cell as a percentage of its exposure level.")
    column_percent: float = _column("number", "The cell as a percentage of its outcome level.")
    residual: float = _column(
        "number", "Pearson's residual, observed minus expected over its standard deviation."
    )
    deviance_residual: float = _column("number", "The signed root of the pattern's share of the deviance.")
    leverage: float = _column("number", "The pattern's diagonal element h of the hat matrix.")
    displacement: float = _column(
        "number", "How far leaving the pattern out moves the coefficients: χ²h/(1 − h)²."
    )
    events: float = _column("count", "The people with the event at `level`; the numerator of a proportion.")
    cumulative_events: float = _column(
        "count", "On a curve, the events since its start; `events` are since the row before."
    )
    n_censored: float = _column("count", "The people censored since the row before.")
    at_risk: float = _column("count", "The people at risk at that time.", only_with="time_column")
    total: float = _column("count", "All people at `level`; for an overall test, all people analysed.")
    events_ref: float = _column("count", "The people with the event at `reference`.")
    total_ref: float = _column("count", "All people at `reference`.")
    time: float = _column("number", "The person-time at `level`; for an overall test, all of it.")
    time_ref: float = _column("number", "The person-time at `reference`.")
    per: float = _column(
        "number",
        "The person-time that rates are stated per, or the people for a risk or prevalence.",
        descriptive=True,
    )
    both: float = _column("count", "The pairs with the event in both columns.")
    first_only: float = _column("count", "The pairs with the event in the first column only.")
    second_only: float = _column("count", "The pairs with the event in the second column only.")
    neither: float = _column("count", "The pairs with the event in neither column.")
    n: float = _column(
        "count", "The people in the model or group; with person-time, the records.", descriptive=True
    )
    n_patterns: float = _column("count", "The covariate patterns, or Hosmer and Lemeshow's groups.")
    n_coefficients: float = _column("count", "The coefficients that could be estimated.")
    iterations: float = _column("count", "The steps that the fit took.", descriptive=True)
    converged: bool = _column("flag", "Whether the fit reached its maximum.", descriptive=True)
    separated: bool = _column(
        "flag",
        "Whether separation leaves the coefficient, or any in the model, without a finite value.",
        descriptive=True,
    )
    terms: str = _column("text", "All of the model's terms.", descriptive=True)
    splines: str = _column(
        "text", "Those of its columns that are splines, with their knots.", descriptive=True
    )
    adjustment: str = _column("text", "In an effect table: `model` or `mantel_haenszel`.", descriptive=True)
    adjusted_for: str = _column("text", "The columns that it adjusts for.", descriptive=True)
    target_population: str = _column(
        "text", "Whose covariates an adjusted effect is for: `everyone` or `exposed`.", descriptive=True
    )
    time_column: str = _column(
        "text", "For a time to event, the column of when follow-up ends.", descriptive=True
    )
    entry_column: str = _column("text", "The column of when it starts.", descriptive=True)
    time_unit: str = _column("text", "The unit of time, where it is known.", descriptive=True)
    period_column: str = _column("text", "A time trend's column of periods.", descriptive=True)
    n_periods: float = _column(
        "count", "The periods in its whole series.", descriptive=True, only_with="period_column"
    )
    joinpoint_method: str = _column(
        "text", "How its joinpoints were found: `given`, `search` or `bic`.", descriptive=True
    )
    interruption: str = _column(
        "text", "The first period after its interruption.", descriptive=True, only_with="period_column"
    )
    season_length: float = _column(
        "number", "The periods in its seasonal cycle.", descriptive=True, only_with="period_column"
    )
    autocorrelation: float = _column(
        "number",
        "The correlation of its neighbouring residuals.",
        descriptive=True,
        only_with="period_column",
    )
    ties_method: str = _column("text", "In a Cox model: `efron` or `breslow`.", descriptive=True)
    cluster: str = _column("text", "The columns of clusters behind robust errors.", descriptive=True)
    n_clusters: float = _column("count", "The clusters analysed.", descriptive=True)
    n_records: float = _column("count", "The rows in them, counting their weights.", descriptive=True)
    effective_clusters: float = _column(
        "number", "The number of equal clusters that the row in effect rests on. Under 20 is few."
    )
    cluster_method: str = _column(
        "text", "Where `method` names the estimator, `satterthwaite` for those limits.", descriptive=True
    )
    working_correlation: str = _column("text", "With clusters: `exchangeable` or `ar1`.", descriptive=True)
    within_correlation: float = _column(
        "number", "Its estimate; for `ar1`, between visits that are the median gap apart.", descriptive=True
    )
    visit_column: str = _column("text", "For `ar1`, the column of visits.", descriptive=True)
    strata: str = _column("text", "The columns adjusted for or stratified by.", descriptive=True)
    n_strata: float = _column("count", "The strata that had information and were used.", descriptive=True)
    n_uninformative: float = _column("count", "The matched sets that had no information.", descriptive=True)
    n_missing: float = _column("count", "The people left out for missing values.", descriptive=True)
    missing_percent: float = _column(
        "number",
        "With person-time, their percentage of all; NaN if there are none, or rows are parts or sums of follow-up.",
        descriptive=True,
    )
    survey_weights: str = _column("text", "A survey's column of weights.", descriptive=True)
    survey_strata: str = _column("text", "Its columns of strata.", descriptive=True)
    survey_cluster: str = _column("text", "Its column of clusters.", descriptive=True)
    survey_population: str = _column("text", "Its column of finite populations.", descriptive=True)
    survey_lonely: str = _column(
        "text", "How its strata of one cluster were taken, if it has any.", descriptive=True
    )
    survey_replicates: float = _column("count", "Its number of replicate weights.", descriptive=True)
    imputations: float = _column("count", "The number of imputations that were pooled.", descriptive=True)
    pooling: str = _column(
        "text", "How: `rubin` for an estimate, `d1`, `d2` or `z` for a test; else empty.", descriptive=True
    )
    missing_information: float = _column(
        "number", "The fraction of the information on the estimate that the missing values cost."
    )
    imputation_shift: str = _column(
        "text", "What `shift=` added to each column's imputed values or log odds.", descriptive=True
    )
    imputation_data: str = _column(
        "text", "How the imputations were made, and how much was missing, as JSON."
    )
    design: str = _column("text", "The study's design, where one was stated.", descriptive=True)
    method: str = _column("text", "The method actually used for this row.", descriptive=True)
    homogeneity_method: str = _column("text", "The method behind `homogeneity_p_value`.", descriptive=True)
    interaction_method: str = _column("text", "The method behind `interaction_p_value`.", descriptive=True)
    period_length: str = _column("text", "An epidemic curve's `interval`.", descriptive=True)
    marker_direction: str = _column(
        "text", "Whether a marker's `higher` or `lower` values are positive.", descriptive=True
    )
    solved_for: str = _column("text", "What a plan worked out from the rest.", descriptive=True)
    association_method: str = _column(
        "text",
        "The method behind the outcome, exposure, overall, non-linearity and trend p-values.",
        descriptive=True,
    )
    scores: str = _column(
        "text",
        "The scores of the exposure, or of the strata or ratings where those are ordered.",
        descriptive=True,
    )
    outcome_scores: str = _column("text", "The scores of the outcome.", descriptive=True)
    weighting: str = _column(
        "text", "Kappa's weights: `none`, `linear`, `quadratic` or `custom`.", descriptive=True
    )
    correction: bool = _column("flag", "Whether a continuity correction was applied.", descriptive=True)
    conf_level: float = _column("number", "The confidence level.", descriptive=True)
    alpha: float = _column("number", "The size of a test.", descriptive=True)
    null: float = _column("number", "The value under test.", descriptive=True)
    alternative: str = _column("text", "`two-sided`, `less` or `greater`.", descriptive=True)
    wald_scale: str = _column(
        "text", "The scale of the estimate's Wald limits: `identity`, `log`, `logit` or `log_log`."
    )
    wald_estimate: float = _column("number", "The estimate on that scale.")
    wald_std_error: float = _column(
        "number", "Its large-sample standard error there, whatever method gave the limits."
    )
    smallest_count: float = _column(
        "count",
        "For `suppress=`: the smallest count above 0 that the row's numbers are made from, or else 0.",
    )
    before_reference: str = _column(
        "text", "Where the levels have an order, those that come before the reference."
    )
    series_data: str = _column("text", "For `plot.time_trend`: each period's rate and fit, packed as text.")
    result_family: str = _column("text", "What sort of row it is, such as `effect` or `coefficient`.")
    note_data: str = _column(
        "text", "The row's notes as JSON: each one's `key`, `kind`, `values` and `text`."
    )
    note: str = _column(
        "text", "The same notes in English: empty, or anything that the reader must know.", descriptive=True
    )


GLOSSARY: dict[str, Entry] = {each.name: each.metadata["entry"] for each in fields(Fields)}

# These are for the steps that read a result, and the display leaves them out.
BOOKKEEPING = (
    "wald_scale",
    "wald_estimate",
    "wald_std_error",
    "smallest_count",
    "before_reference",
    "imputation_data",
    "series_data",
    "result_family",
    "note_data",
)
# What a pooled row says of its imputations, which a table that is made from the row keeps.
OF_IMPUTATIONS = (
    *("imputations", "pooling", "missing_information", "simulation_error"),
    *("imputation_shift", "imputation_data"),
)
# What a row says of its clusters, which a table that is made from the row keeps.
OF_CLUSTERS = (
    *("cluster", "n_clusters", "n_records", "effective_clusters", "cluster_method"),
    *("working_correlation", "within_correlation", "visit_column"),
)


def own_columns(columns: Iterable[Hashable]) -> Mapping[Hashable, Entry]:
    """The part of the glossary that holds in a result with these columns."""
    present = {"", *(name for name in columns if isinstance(name, str))}
    return _own_columns(frozenset(present & _MARKERS))


_MARKERS = {entry.only_with for entry in GLOSSARY.values()}


@cache
def _own_columns(markers: frozenset[str]) -> Mapping[Hashable, Entry]:
    return {name: entry for name, entry in GLOSSARY.items() if entry.only_with in markers}
