"""Every note that a result can have. Results store the keys, so a key never changes; its sentence may."""

from pandas_epi.result.note import Scope, caution, decision, left_out, reason, remark

# Who was left out. A row of person-time is a record, since it may be part of a person's follow-up or that of many.
UNGROUPED = left_out(
    "ungrouped", "People in no group because {columns:or} is missing: {count:,}.", Scope.FRAME
)
RECORDS_UNGROUPED = left_out(
    "records_ungrouped", "Records in no group because {columns:or} is missing: {count:,}.", Scope.FRAME
)
LEVELS_LEFT_OUT = left_out(
    "levels_left_out", "People left out because the outcome is {levels:or}: {count:,}.", Scope.SAMPLE
)
RECORDS_LEFT_OUT = left_out(
    "records_left_out", "Records left out because the outcome is {levels:or}: {count:,}.", Scope.SAMPLE
)
PAIRS_LEFT_OUT = left_out("pairs_left_out", "Pairs left out because {column:name} is {levels:or}: {count:,}.")
STRATA_SKIPPED = left_out(
    "strata_skipped", "Strata skipped for lack of information: {count:,}.", counts_people=False
)
PEOPLE_SKIPPED = left_out("people_skipped", "People in those strata: {count:,}.")
INCOMPLETE_PERIODS = left_out(
    "incomplete_periods",
    "Periods left out because a stratum of the standard is empty in them: {count:,}.",
    counts_people=False,
)
EMPTY_ROWS = left_out(
    "empty_rows",
    "Rows that are empty in every column, and may not be people, but count as missing: {count:,}.",
    Scope.FRAME,
)
NO_FOLLOW_UP = left_out("no_follow_up", "Records left out because they end when they start: {count:,}.")
EVENTS_WITHOUT_FOLLOW_UP = left_out("events_without_follow_up", "Events in those records: {count:,}.")
WEIGHTLESS = left_out(
    "weightless",
    "People in the whole frame left out because their survey weight is 0: {count:,}.",
    Scope.FRAME,
)

# Why there is no number
NO_PEOPLE = reason("no_people", "Not estimable: no one has complete data.")
EMPTY_ARM = reason("empty_arm", "Not estimable: one of the two exposure groups is empty.")
NO_EVENTS = reason("no_events", "Not estimable: there are no events.")
ONLY_EVENTS = reason("only_events", "Not estimable: everyone has the event.")
ONE_OUTCOME_LEVEL = reason(
    "one_outcome_level", "Not estimable: everyone is at the same level of the outcome."
)
ONE_POSITION = reason(
    "one_position", "Not estimable: everyone has the same position, so no one can be ranked."
)
NO_FINITE_GRADIENT = reason(
    "no_finite_gradient",
    "Not estimable: the events are all at one end of the ranks, and the others at the other.",
)
NEGATIVE_OUTCOME = reason(
    "negative_outcome", "Not estimable: this index needs an outcome that is never negative."
)
END_NOT_POSITIVE = reason(
    "end_not_positive", "Not estimable: the fitted line is not above 0 at both ends of the ranks."
)
NO_NONEVENTS = reason(
    "no_nonevents", "Not estimable: no one is at the outcome level that the others are compared with."
)
NO_INFORMATIVE_STRATUM = reason(
    "no_informative_stratum", "Not estimable: no stratum has information on this comparison."
)
NO_VARIATION = reason("no_variation", "No test: the exposure or the outcome has only one level.")
NO_VARIATION_IN_STRATA = reason(
    "no_variation_in_strata", "No test: in every stratum, the exposure or the outcome has only one level."
)
NEYMAN_ZERO_CELL = reason(
    "neyman_zero_cell", "No test: Neyman's χ² divides by an empty cell; Pearson's does not."
)
NOT_COMPARABLE = reason(
    "not_comparable", "No test for {column:name}: it does not vary, or a group has too few values."
)
EQUAL_SCORES = reason("equal_scores", "No test: the levels that have information all have the same score.")
ONE_STRATUM = reason("one_stratum", "No test across strata: fewer than two strata have information.")
EXTREME_COMMON_EFFECT = reason(
    "extreme_common_effect", "No test across strata: the common effect is zero or infinite."
)
WOOLF_TEST_UNDEFINED = reason(
    "woolf_test_undefined",
    "No test: a zero cell leaves Woolf's weights undefined.",
    advice="method 'likelihood_ratio' copes",
)
PARTITION_UNDEFINED = reason(
    "partition_undefined",
    "No test: a zero cell leaves a log odds ratio undefined.",
    advice="'standardized_difference' copes",
)
MEAN_UNDEFINED = reason(
    "mean_undefined",
    "Not estimable: a zero cell leaves this mean undefined.",
    advice="method 'mantel_haenszel' copes",
)
DELTA_METHOD_UNDEFINED = reason(
    "delta_method_undefined", "Zero cells leave the delta-method interval undefined."
)
UNINFORMATIVE_PAIR = reason(
    "uninformative_pair", "Not estimable: one of the two strata has an empty row or column."
)
BOTH_EXTREME = reason("both_extreme", "Not estimable: both odds ratios are zero, or both are infinite.")
NO_DISCORDANT_PAIRS = reason("no_discordant_pairs", "Not estimable: there are no discordant pairs.")
ONE_CATEGORY = reason("one_category", "Not estimable: the ratings leave no room for disagreement by chance.")
NO_KAPPA_VARIANCE = reason(
    "no_kappa_variance",
    "No interval: the standard error is zero, as with perfect agreement or a constant rater.",
)
TOO_FEW_PERIODS = reason("too_few_periods", "Not estimable: too few periods have data for this trend.")
NO_FINITE_TREND = reason(
    "no_finite_trend",
    "Not estimable: the events, or the periods with data, leave part of this trend undetermined.",
)
EXACT_TREND = reason("exact_trend", "No interval: every period lies exactly on the fitted trend.")
FEW_EVENTS_IN_SERIES = reason("few_events_in_series", "No interval: the series has too few events.")
NO_TIME = reason("no_time", "Not estimable: there is no person-time.")
NONE_EXPECTED = reason("none_expected", "Not estimable: no events are expected.")
LEVEL_LACKS_STRATA = reason(
    "level_lacks_strata",
    "Not estimable: strata of the standard that one of the two exposure groups lacks: {count:,}.",
    counts_people=False,
    advice="use wider strata",
)
LACKS_STRATA = reason(
    "lacks_strata",
    "Not estimable, since the group is empty in some strata of the standard: {count:,}.",
)
NO_ONE_TO_COUNT = reason("no_one_to_count", "Not estimable: the denominator is zero.")
NO_ORDER = reason("no_order", "No test for trend: the levels of {column:name} have no order.", Scope.EXPOSURE)
NEEDS_PREVALENCE = reason(
    "needs_prevalence",
    "Not estimable: cases and controls were sampled apart, so this needs a stated prevalence.",
)
NO_BASELINE = reason("no_baseline", "Not estimable: no one is at the reference level of {terms:and}.")
EVENTS_WITHOUT_TIME = reason(
    "events_without_time",
    "Events with no person-time have no fitted count, and are left out of the checks of fit.",
)
CONSTANT_TERM = reason(
    "constant_term", "Not estimable: the term does not vary, or this level or the reference is empty."
)
CONSTANT_IN_SETS = reason(
    "constant_in_sets", "Not estimable: the term does not vary within any matched set that has information."
)
COLLINEAR = reason("collinear", "Not estimable: collinear with {terms:and}.")
UNDETERMINED = reason("undetermined", "Not estimable: separation leaves this coefficient undetermined.")
NO_ROBUST_VARIANCE = reason(
    "no_robust_variance", "No interval: the robust variance is zero, or there is only one cluster."
)
WITHIN_ONE_CLUSTER = reason(
    "within_one_cluster",
    "No interval: a level compared lies within one cluster, or nothing varies between clusters.",
)
NO_GEE_LIKELIHOOD = reason(
    "no_gee_likelihood", "Generalised estimating equations have no likelihood, and so no deviance or AIC."
)
CONTRAST_UNKNOWN = reason(
    "contrast_unknown", "Not estimable: the contrast involves a collinear or separated term."
)
OUTSIDE_DATA = reason("outside_data", "No estimate: this value is beyond those of the people analysed.")
REFERENCE_OUTSIDE_DATA = reason(
    "reference_outside_data",
    "No estimates: the reference is beyond the values of the people analysed here.",
    Scope.EXPOSURE,
    advice="choose another with reference=",
)
CURVE_UNDETERMINED = reason(
    "curve_undetermined",
    "Not estimable: the curve nearly separates the outcomes, so the data can't support this many knots.",
    advice="try fewer with knots=, or a straight line",
)
TERMS_UNTESTABLE = reason(
    "terms_untestable", "No test: the terms are collinear or separated, or have too few clusters."
)
FULL_LEVERAGE = reason(
    "full_leverage", "The pattern alone determines a coefficient, so leaving it out has no one-step effect."
)
SPARSE_PATTERNS = reason(
    "sparse_patterns", "No p-value: with fewer events than patterns, the statistic is far from χ²."
)
FEW_NONEVENTS = reason(
    "few_nonevents", "No p-value: with fewer non-events than patterns, the statistic is far from χ²."
)
NO_RESIDUAL_DOF = reason(
    "no_residual_dof", "No test: there are too few distinct fitted values to leave a degree of freedom."
)
NOT_NESTED = reason(
    "not_nested",
    "No test: neither this model nor the one before is known to contain the other; compare their AIC.",
)
NO_RESIDUAL_VARIANCE = reason(
    "no_residual_variance", "No interval: the outcome does not vary about its fitted values."
)
ONE_UNIT = reason(
    "one_unit", "No interval: one person or cluster alone can't show how much the outcome varies."
)
TOO_FEW_CLUSTERS = reason(
    "too_few_clusters", "No interval: under 5 clusters can't show how much clusters vary."
)
TOO_FEW_TO_RANK = reason(
    "too_few_to_rank",
    "No interval: under 5 people, events or non-events can't show how much an index varies.",
)
EVENTS_AT_ONE_END = reason(
    "events_at_one_end",
    "No interval: the events are all at one end of the ranks, and the others at the other.",
)
ONE_WEIGHT = reason("one_weight", "No interval: almost all of an arm's weight is on one person.")
ALL_PREDICTED = reason(
    "all_predicted",
    "No interval: the outcome model predicts a whole arm perfectly, so the effect is undetermined.",
)
NO_OVERLAP = reason(
    "no_overlap",
    "Not estimable: the levels of exposure don't overlap in the covariates, or in a part that the model needs.",
)
MOSTLY_EXTRAPOLATED = reason(
    "mostly_extrapolated",
    "No interval: most of the estimate is the model's guess for people with no counterparts.",
)
RISK_OUT_OF_RANGE = reason(
    "risk_out_of_range", "No interval: an adjusted risk is outside 0 to 1, as extreme weights can make it."
)
NO_SPREAD = reason(
    "no_spread", "No standardised difference: the covariate does not vary, or an arm has one person."
)
E_VALUE_NEEDS_RARE = reason(
    "e_value_needs_rare",
    "No E-value for an odds or hazard ratio, without knowing whether the outcome is rare.",
    advice="say which with rare=",
)
BEFORE_FOLLOW_UP = reason("before_follow_up", "Not estimable: no one is yet followed at this time.")
AFTER_FOLLOW_UP = reason("after_follow_up", "Not estimable: this time is past the last follow-up.")
MEDIAN_NOT_REACHED = reason(
    "median_not_reached", "Not reached: the curve does not get to 50% during follow-up."
)
LIMIT_NOT_REACHED = reason("limit_not_reached", "NR: the upper limit is not reached during follow-up.")
MEDIAN_WITHOUT_LIMITS = reason(
    "median_without_limits", "No interval: the curve ends in one step, before its limits reach 50%."
)
FOLLOW_UP_WITH_ENTRY = reason(
    "follow_up_with_entry", "Not estimable: with late entry, the time scale is not time in follow-up."
)
NO_LIMITS_AT_EDGE = reason("no_limits_at_edge", "No interval: a curve at 0% or 100% has no standard error.")
NO_SPREAD_IN_TIME = reason(
    "no_spread_in_time", "No interval: a curve has no events before this time, or all of them at once."
)
NEVER_TOGETHER = reason(
    "never_together", "No test: at no event time are two levels at risk together, with someone spared."
)
CONSTANT_AT_RISK = reason(
    "constant_at_risk", "Not estimable: the term does not differ among people who are at risk together."
)
NO_CHANGE_TO_TEST = reason(
    "no_change_to_test", "No test: the term has no finite estimate, or informs at only one event time."
)
NO_CUTS_TO_COMPARE = reason(
    "no_cuts_to_compare",
    "No test: under two cuts have a finite odds ratio, or there are too few people or clusters to compare them.",
)
FOLLOW_UP_NOT_REACHED = reason(
    "follow_up_not_reached", "Not reached: too few are censored for the reverse curve to get to 50%."
)
COLLAPSED = reason(
    "collapsed",
    "No interval: the curve fell to 0 on the few who entered first, and ignores everyone later; start later.",
)
NO_DESIGN_DOF = reason(
    "no_design_dof",
    "No interval: these people are in too few of the survey's clusters to leave a degree of freedom.",
)
NO_DESIGN_VARIANCE = reason(
    "no_design_variance", "No interval: the survey's clusters show no variation in this estimate."
)
TOO_THIN_FOR_DESIGN = reason(
    "too_thin_for_design",
    "No interval: a level is all in one cluster, or has no finite estimate in some replicate.",
)
NO_DESIGN_TEST = reason(
    "no_design_test", "No test: the survey has too few clusters here to show how they vary."
)
NO_LIKELIHOOD = reason("no_likelihood", "A survey has no true likelihood, and so no deviance or AIC.")
NO_INTERACTION_TEST = reason(
    "no_interaction_test",
    "No test of interaction: it needs two subgroups with finite estimates and limits.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
NO_AREA_VARIANCE = reason(
    "no_area_variance",
    "No interval: the standard error is zero or unknown, as with a perfect or constant marker, or under 3"
    " cases or others.",
)
NOT_COMPARABLE_IN_SURVEY = reason(
    "not_comparable_in_survey",
    "No test for {column:name}: it does not vary, or a group is in too few of the survey's clusters.",
)
INDIRECT = reason("indirect", "The indirect estimate is biased toward 1, so it has no interval.")
NEGATIVE_INDEX = reason("negative_index", "No interval: the index is negative and has no logarithm.")
ZERO_DENOMINATOR = reason("zero_denominator", "No interval: the numerator or the denominator is zero.")
NO_PATTERNS = reason("no_patterns", "No deviance: the engine has too many covariate patterns to bring back.")
TIME_HAS_NO_TEST = reason(
    "time_has_no_test", "Person-time is not a count, so its association with the exposure has no test."
)
OUT_OF_RANGE = reason(
    "out_of_range", "The ratio per 1 is too far out for a number to hold; rescale the term."
)
INTERACTION_LACKS_ERROR = reason(
    "interaction_lacks_error",
    "No test of interaction: a subgroup's estimate has no standard error, as when it is zero or infinite.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
INTERACTION_LACKS_CLUSTERS = reason(
    "interaction_lacks_clusters",
    "No test of interaction: there are too few clusters to compare so many subgroups.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
INTERACTION_ALL_EXTREME = reason(
    "interaction_all_extreme",
    "No test of interaction: every subgroup's estimate is zero, or every one is infinite.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
REDUNDANT_COLUMNS = reason(
    "redundant_columns",
    "Not estimable: the columns of {terms:and} add up to a constant, so they have no separate effects. "
    "Tests and contrasts of the term still hold.",
)
NO_OWN_VARIANCE = reason(
    "no_own_variance",
    "No interval: a level compared has only one person, or the outcome does not vary about its fitted values.",
)
UNKNOWN_COUNT = reason("unknown_count", "Not known: the count for this period is missing.")

# What was done, where the reader might expect something else
EXACT_INSTEAD = decision(
    "exact_instead", "A zero cell leaves the usual interval undefined, so the exact method is used."
)
SCORE_INSTEAD = decision(
    "score_instead", "A zero cell leaves the usual interval undefined, so the score method is used."
)
SCORE_FOR_NARROW = decision(
    "score_for_narrow", "A zero cell makes the usual interval too narrow, so the score method is used."
)
LIKELIHOOD_RATIO_INSTEAD = decision(
    "likelihood_ratio_instead",
    "A zero cell leaves Woolf's homogeneity test undefined, so the likelihood ratio is used.",
    columns=("homogeneity_p_value",),
)
PENALIZED_INSTEAD = decision(
    "penalized_instead",
    "Under separation the usual limit does not hold its level, so the finite limit and the p-value are "
    "from Firth's penalised profile likelihood.",
)
VARIANCE_ADDED = decision(
    "variance_added",
    "A level compared has too few people or clusters to show its own variance, so the model's is added to"
    " the robust one.",
)
WALD_TEST = decision("wald_test", "The p-value is from a Wald test, since the null is not that of no effect.")
HALF_ADDED = decision("half_added", "0.5 was added to all four cells.")
TRUNCATED = decision("truncated", "A limit was cut off at the edge of the possible range.")
SIMULATED = decision("simulated", "Simulated from {draws:,} tables with {fixed:margins} fixed.")
E_VALUE_RARE = decision("e_value_rare", "The E-value takes the outcome as rare.", columns=("e_value",))
E_VALUE_COMMON = decision(
    "e_value_common",
    "The E-value takes the outcome as common, and is from an approximate risk ratio.",
    columns=("e_value",),
)
BLANK_ARM = decision(
    "blank_arm", "A level has no events or only events, so its variance is taken from Wilson's limit."
)
EXACT_AT_EDGE = decision(
    "exact_at_edge",
    "A curve at 0% or 100% has no standard error, so the limits are exact, on its effective size.",
)
SCORE_AT_EDGE = decision(
    "score_at_edge",
    "A curve at 0% or 100% has no standard error, so the score method is used on the effective sizes.",
)
KORN_GRAUBARD_INSTEAD = decision(
    "korn_graubard_instead",
    "At 0% or 100% there is no standard error, so the limits are Korn and Graubard's.",
)
SCORE_FOR_SURVEY = decision(
    "score_for_survey",
    "A level at 0% or 100% has no standard error, so the score method is used on the effective sizes.",
)
CONSTANT_IN_SUBGROUP = decision(
    "constant_in_subgroup",
    "Not adjusted for {columns:and}, which is the same throughout the subgroup.",
    Scope.EXPOSURE,
)
SUBGROUPS_SKIPPED = decision(
    "subgroups_skipped",
    "The test of interaction leaves out the subgroups that have no information.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
READING = decision(
    "reading",
    "Read as a modifier if homogeneity has p < {alpha:g}, else as a confounder if adjustment changes the "
    "estimate by {change:g}% or more; this describes the data and is not causal proof.",
)
AT_OVERALL = decision("at_overall", "By Bayes' rule, at an assumed overall frequency of {percent:.10g}%.")
ONE_SIDED = decision("one_sided", "With no events, the interval is one-sided, at {percent:.10g}%.")
# No longer written, but results of stored format 1 have it.
REPEAT_EVENTS = decision(
    "repeat_events",
    "The outcome is read as a count of events.",
    advice="event='count' confirms that, and codes need event and nonevent",
)
NOT_ADJUSTED = decision("not_adjusted", "Not adjusted, since this exposure is the only column to adjust for.")
STANDARD_HOLDS_DATA = decision(
    "standard_holds_data", "The standard holds all these rows, so the expected count is taken as known."
)
ODDS_AS_RISK = decision(
    "odds_as_risk", "The odds ratio stands in for the risk ratio, which needs a rare outcome."
)
SAMPLE_AS_POPULATION = decision(
    "sample_as_population", "The sample's share of cases exposed is taken as the population's."
)
POISSON_FOR_RISKS = decision(
    "poisson_for_risks",
    "The Poisson likelihood overstates the variance of risks, so the limits are conservative.",
)
POISSON_INSTEAD = decision(
    "poisson_instead", "The counts vary no more than Poisson counts, so α is 0 and this is the Poisson fit."
)
EMPTY_OUTCOME_LEVELS = decision(
    "empty_outcome_levels",
    "Some levels of the outcome have no one in them here, so the model is of the others.",
)
CUTS_SKIPPED = decision(
    "cuts_skipped", "The test leaves out the cuts at which an odds ratio is zero, infinite or unknown."
)
TERMS_SKIPPED = decision(
    "terms_skipped",
    "The test of all terms leaves out {terms:and}, for lack of finite odds ratios at two cuts.",
)
LEVEL_PAIRS = decision(
    "level_pairs",
    "Each level is compared with the reference on their own people.",
    advice="for all levels in one model, use logistic with strata=",
)
DEFAULT_RATIO = decision(
    "default_ratio",
    "The population fraction comes from the crude or Mantel–Haenszel ratio, whatever the method.",
)
BINNED_RANKS = decision(
    "binned_ranks",
    "The rank test of {column:name} is approximate: the engine ranks its values in narrow bins.",
)
WEIGHTLESS_STRATA = decision(
    "weightless_strata", "Strata without events in the group that has more have no weight in this test."
)
STANDARD_TRUNCATED = decision(
    "standard_truncated", "The standard is cut down to the strata in the data, leaving out {levels:and}."
)
STANDARDIZED_FIRST = decision("standardized_first", "The values compared are directly standardised.")
BUILT_IN_STANDARDS = {
    name: decision(f"standard_{name}", f"The standard is {title}, at ages {{ages:and}}.")
    for name, title in {
        "who": "the WHO World Standard Population (2000–2025)",
        "segi": "Segi's world population, as modified by Doll",
        "european": "the 2013 European Standard Population",
        "us2000": "the 2000 US Standard Population",
    }.items()
}
POISSON_FOR_ZERO = decision(
    "poisson_for_zero", "A period has no events, so the trend is fitted to the counts."
)
POISSON_FOR_ALL = decision(
    "poisson_for_all", "Everyone in a period has the event, so the trend is fitted to the counts."
)
GAPS_IN_SERIES = decision(
    "gaps_in_series", "Periods without data, taken as gaps and not as zeros: {count:,}.", counts_people=False
)
PERIODS_IN_YEAR = decision("periods_in_year", "A year is taken as a step of {number:g} in {column:name}.")
CAUSE_SPECIFIC = decision(
    "cause_specific",
    "Competing events count as censored, so this compares cause-specific hazards, not risks.",
)
LOWEST_POWER = decision(
    "lowest_power",
    "With unequal arms the power depends on the risk of the event, so the least favourable risk is assumed.",
)
DESIRABLE_EVENT = decision(
    "desirable_event", "The event is taken as desirable, so more of it is a benefit.", Scope.SAMPLE
)
ADVERSE_EVENT = decision(
    "adverse_event",
    "The event is taken as adverse, so more of it is a harm.",
    advice="if it is a good one, pass desirable=True",
)
OUTCOME_UNITS = {
    unit: decision(f"outcome_in_{unit}", f"The outcome is a duration, in {unit}.", Scope.SAMPLE)
    for unit in ("days", "hours", "minutes", "seconds")
}

# Why a number may mislead
MOST_SKIPPED = caution(
    "most_skipped",
    "Most of the data, {percent:.0f}%, are in skipped strata, so the estimate or test rests on the rest.",
)
ABSORBS = caution(
    "absorbs", "The estimate can't be told apart from the effect of {terms:and}, which is collinear with it."
)
SEPARATED = caution(
    "separated", "Separation: the term predicts some outcomes perfectly, so the estimate is zero or infinite."
)
NOT_CONVERGED = caution("not_converged", "The fit did not converge, so these numbers may be wrong.")
NO_COUNTERPARTS = caution(
    "no_counterparts",
    "No overlap: up to {percent:.0f}% of the target have covariates that no one at a level compared has, "
    "so the data say nothing of them.",
)
POOR_OVERLAP = caution(
    "poor_overlap",
    "Poor overlap: {percent:.0f}% of the target have covariates that are very rare at a level compared, "
    "so the estimate leans on the model and the limits may be too narrow.",
)
EXTREME_WEIGHTS = caution(
    "extreme_weights",
    "Extreme weights: the largest is {ratio:,.0f} times its arm's mean, so the limits may be too narrow.",
)
SEPARATED_OUTCOME_MODEL = caution(
    "separated_outcome_model",
    "Separation: the outcome model gives some people a risk of exactly 0 or 1, so the limits may be too narrow.",
)
FEW_MEASURED = caution(
    "few_measured", "Few people: a level compared has under 20, so the limits may be too narrow."
)
FEW_RANKED_PEOPLE = caution(
    "few_ranked_people", "Few people: under 100 are ranked, so the limits may be too narrow."
)
FEW_RANKED_EVENTS = caution(
    "few_ranked_events",
    "Few events: under 20 people have the event, or lack it, so the limits may be too narrow.",
)
FEW_RANKED_CLUSTERS = caution(
    "few_ranked_clusters", "The ranks come from under 20 clusters, so the limits may be too narrow."
)
STILL_UNBALANCED = caution(
    "still_unbalanced",
    "The standardised difference is over 0.1 after weighting.",
    columns=("difference_after",),
)
SMALL_STRATA = caution(
    "small_strata", "With strata this small the estimate is biased; the Mantel–Haenszel estimate is not."
)
ZELEN_ASYMPTOTIC = caution("zelen_asymptotic", "This test is valid only when the common odds ratio is 1.")
NO_SHARED_CATEGORY = caution("no_shared_category", "The two raters have no category in common.")
READ_AS_COUNTS = caution(
    "read_as_counts",
    "The outcome is added up as a count of events; if its numbers are codes, this is wrong.",
    Scope.SAMPLE,
)
OVERDISPERSED_RATES = caution(
    "overdispersed_rates",
    "Overdispersion: the rows' counts vary {ratio:,.1f} times as much as Poisson counts, so the limits "
    "may be too narrow.",
    advice="adjust for what differs between rows, or use negative_binomial, or poisson with robust=True",
)
OVERDISPERSED_RISKS = caution(
    "overdispersed_risks",
    "Overdispersion: the rows' counts vary {ratio:,.1f} times as much as binomial counts, so if the "
    "rows are clusters the limits may be too narrow.",
    advice="adjust for what differs between rows, or use a model with cluster=",
)
FEW_EFFECTIVE_CLUSTERS = caution(
    "few_effective_clusters",
    "Few clusters: allowing for their sizes, this rests on under 20 clusters, so robust errors may be "
    "too small.",
    advice="method='satterthwaite' corrects for that",
)
VERY_FEW_CLUSTERS = caution(
    "very_few_clusters",
    "Very few clusters: there are under 4 degrees of freedom, so limits and p-values are only rough.",
)
UNEQUAL_CLUSTERS = caution(
    "unequal_clusters", "The clusters' sizes are very unequal, so the limits may be slightly too narrow."
)
INDEPENDENCE_INSTEAD = decision(
    "independence_instead",
    "The estimated working correlation was not positive definite here, so independence was used in its place.",
)
# Only results saved by version 0.2 have this.
FEW_CLUSTERS = caution(
    "few_clusters",
    "Robust errors are too small when clusters are few; there are {count:,}.",
    counts_people=False,
)
FEW_CLUSTERS_IN_LEVEL = caution(
    "few_clusters_in_level",
    "Few clusters: a level compared is in only {count:,}, so robust errors may be too small.",
    counts_people=False,
)
FEW_ROWS_IN_LEVEL = caution(
    "few_rows_in_level", "Few rows: a level compared has only {count:,}, so robust errors may be too small."
)
FEW_IN_LEVEL = caution(
    "few_in_level",
    "Few events or people: a level compared has a count under 5, so the limits and p-value may be inaccurate.",
)
FEW_IN_TERM = caution(
    "few_in_term",
    "A level of the term has a count under 5, so the test of the whole term may be inaccurate.",
    Scope.EXPOSURE,
    columns=("overall_p_value", "trend_p_value"),
)
FEW_AT_CUT = caution(
    "few_at_cut",
    "A level has under 5 people on one side of a cut, so the test may be inaccurate.",
    advice="merge the outcome's rare levels",
)
FEW_CLUSTERS_AT_CUTS = caution(
    "few_clusters_at_cuts",
    "Few clusters: there are under 10 degrees of freedom to compare the cuts, so the test is only rough.",
)
UNEQUAL_DISPERSION = caution(
    "unequal_dispersion",
    "Unequal dispersion: the counts behind this term vary more than the model's one α allows, so the "
    "limits may be too narrow.",
    advice="poisson with robust=True allows for that",
)
FEW_COUNTS = caution(
    "few_counts",
    "Few rows: α is estimated from under 10 for each coefficient, so the limits may be too narrow.",
)
FEW_FOR_ROBUST_CURVE = caution(
    "few_for_robust_curve",
    "With robust errors and this few events, the tests of a whole curve give p-values that are too small.",
    Scope.EXPOSURE,
)
BARE_TAIL = caution(
    "bare_tail",
    "At one end of the exposure no one has the event, or everyone does, so estimates that involve that end "
    "rest on the curve's shape alone.",
)
FEW_PER_COEFFICIENT = caution(
    "few_per_coefficient",
    "Few events or people: there are under 5 for each coefficient, so the limits and p-value may be inaccurate.",
)
SMALL_GROUP = caution(
    "small_group", "A group has under 5 values of {column:name}, so its test may be inaccurate."
)
STANDARD_AS_KNOWN = caution(
    "standard_as_known",
    "The standard is a sample, and its own error is ignored, so the limits are too narrow.",
)
IGNORES_CLUSTERS = caution("ignores_clusters", "The test ignores the clustering.")
SELECTED = caution(
    "selected", "The terms were selected from these data, so p-values and limits overstate the evidence."
)
UNEQUAL_TIME_RATIOS = caution(
    "unequal_time_ratios",
    "The ratio of unexposed to exposed time varies more than twofold, but this test assumes it is similar.",
)
SMALL_EXPECTED = caution(
    "small_expected", "An expected count is under 5, so the large-sample p-value may be inaccurate."
)
SMALL_COUNT = caution(
    "small_count", "A count is under 5, so the large-sample limits and p-value may be inaccurate."
)
SMALL_EXPECTED_HOMOGENEITY = caution(
    "small_expected_homogeneity",
    "An expected count in a stratum is under 5, so the homogeneity test may be inaccurate.",
    columns=("homogeneity_p_value", "interaction_p_value"),
)
FEW_AT_RISK = caution(
    "few_at_risk", "Few people: under 10 are at risk at this time, so the limits may be inaccurate."
)
FEW_AT_RISK_EARLIER = caution(
    "few_at_risk_earlier",
    "An earlier event had under 10 people at risk, which unsettles the curve from then on; consider a "
    "later start.",
)
FEW_EVENTS_BY_THEN = caution(
    "few_events_by_then", "Few events: there are under 5 by this time, so the limits may be inaccurate."
)
GAP_IN_FOLLOW_UP = caution(
    "gap_in_follow_up",
    "No one is at risk for part of the time before this, and the curve assumes no events then.",
)
HEAVY_EARLY_WEIGHT = caution(
    "heavy_early_weight",
    "An early competing event, among few at risk, counts for over 20 people later on; consider a later start.",
)
UNRELIABLE = caution(
    "unreliable", "Unreliable by NCHS's standards: the effective size is under 30, or the interval too wide."
)
FEW_DESIGN_DOF = caution(
    "few_design_dof", "There are under 8 design degrees of freedom, so NCHS's standards call for review."
)
FEW_IN_STRATUM = caution(
    "few_in_stratum", "A stratum of the standard has under 5 people here, so the limits may be too narrow."
)
FEW_CLUSTERS_IN_INTERACTION = caution(
    "few_clusters_in_interaction",
    "Some subgroups have few clusters, so the p-value for interaction may be too small.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
THIN_INTERACTION = caution(
    "thin_interaction",
    "Some counts are under 5, so the test of interaction may be inaccurate.",
    Scope.EXPOSURE,
    columns=("interaction_p_value",),
)
STRAY_DATE = caution(
    "stray_date",
    "This date is far from the others, and may be mistyped; the empty periods in between are left out.",
)
FEW_FOR_AREA = caution(
    "few_for_area",
    "Few people: there are under 20 cases or under 20 others, so the limits may be too narrow.",
)
SMALL_PLAN = caution("small_plan", "An expected count is under 5, so the formula may misjudge the power.")
MARGIN_TOO_WIDE = caution(
    "margin_too_wide", "The margin reaches 0% or 100%, so the study could not tell this prevalence from that."
)
SAMPLED_CASES = caution(
    "sampled_cases",
    "Cases and controls were sampled apart, so this is the share of cases in the sample, not a risk.",
)
FEW_CLUSTERS_IN_REPLICATES = caution(
    "few_clusters_in_replicates",
    "Few clusters: the replicate weights show a level compared in only a few, so its errors may be too small.",
)
UNEQUAL_VARIANCES = caution(
    "unequal_variances",
    "Unequal variances: the outcome's spread changes with this term, so the limits and p-value may be "
    "inaccurate.",
    advice="linear with robust=True allows for that",
)
SD_OF_ROWS = caution(
    "sd_of_rows",
    "The SD is over rows, so a person with several rows counts several times.",
    advice="cluster= with their identifier counts each once",
)
POWER_OVERSTATED = caution(
    "power_overstated", "The formula overstates the power here: it is nearer {percent:.0f}%."
)
PARTIAL_COUNT = caution("partial_count", "A count in this period is missing, so there may be more cases.")
IMPLAUSIBLE_SMR = caution(
    "implausible_smr",
    "The SMR is so far from 1 that the standard and the data may be in different units.",
    advice="check per= and the unit of time",
)
PART_OF_BAND = caution(
    "part_of_band",
    "The data have only some of the ages {ages:and}, which get the standard's weight for the whole band.",
)
OWN_STANDARDS = caution(
    "own_standards",
    "The standard's mix of strata differs by {columns:and}, so groups with different standards can't be compared.",
)
AUTOCORRELATED = caution(
    "autocorrelated",
    "The residuals of neighbouring periods are correlated, so the limits may be too narrow.",
    advice="try joinpoints=, season= or method='prais_winsten'",
)
SHORT_SERIES = caution(
    "short_series", "The series is short for estimating its autocorrelation, so the limits may be too narrow."
)
LOW_COUNTS = caution(
    "low_counts",
    "Some periods expect under 5 events, so the trend and its limits may be inaccurate.",
    advice="use longer periods or larger groups",
)
LITTLE_SCATTER = caution(
    "little_scatter",
    "The periods scatter far less than chance alone would make them, so the limits use the sampling variance.",
)
UNCLEAR_JOINPOINT = caution(
    "unclear_joinpoint",
    "The data do not clearly place a joinpoint, so the segments' limits may be too narrow.",
)
CHOSEN_JOINPOINTS = caution(
    "chosen_joinpoints",
    "The limits take the number of joinpoints as known, and a small change of slope may be missed.",
)

# How to read a row
OTHER_PATTERNS = remark(
    "other_patterns", "The deviance is over other covariate patterns, so it does not compare."
)
DIFFERENCE_OF_DIFFERENCES = remark(
    "difference_of_differences",
    "An interaction's estimate is a difference of differences, and its main effects hold where the other "
    "factor is at 0 or its reference.",
)
NONCOLLAPSIBLE = remark(
    "noncollapsible", "The odds ratio of a common outcome can change on adjustment without any confounding."
)
THROUGH_INFINITY = remark(
    "through_infinity",
    "The difference's interval spans 0, so this one runs through infinity to the opposite effect.",
)
PERSON_TIME_NEEDED = remark("person_time_needed", "With rates, the number needed is in units of person-time.")
PROTECTIVE = remark(
    "protective", "One exposure alone lowers the risk, but this measure is meant for harmful exposures."
)
INTERACTION_TERM = remark(
    "interaction_term",
    "An interaction's estimate is a ratio of ratios, and its main effects hold where the other factor is "
    "at 0 or its reference.",
)
SPLINE_BASIS = remark(
    "spline_basis",
    "One coefficient of a curve, which is no effect on its own.",
    advice="read overall_p_value, contrast() or dose_response",
)
WITHIN_INTERACTION = remark(
    "within_interaction",
    "An interaction with this term stays in the model, so the test is only where the other factor is at 0"
    " or its reference.",
)
RAISES_WITHOUT_WEIGHT = remark(
    "raises_without_weight",
    "An infinite ratio has no weight in the pooled mean, though its events raise the pooled estimate.",
)
REFERENCE = remark("reference", "Reference.")
LATE_START = remark(
    "late_start", "Follow-up counts from time {time:.4g}, so this is for people who reach it free of events."
)
AREA_UNDER_HALF = remark(
    "area_under_half",
    "The area is under 0.5, as if {direction} values meant disease.",
    advice="if they do, pass that as the direction",
)

# Missing values and multiple imputation

UNKNOWN_IS_A_LEVEL = caution(
    "unknown_is_a_level",
    "Levels that may mean unknown ({levels:and}) are not counted as missing in {column:name}.",
)
NOTHING_IMPUTED = remark(
    "nothing_imputed",
    "No column of this analysis was imputed, so it is of the complete cases.",
    Scope.SAMPLE,
    advice="List the incomplete columns in impute, or make them afterwards with assign.",
)
ABSENT_FROM_SOME = reason(
    "absent_from_some", "No pooled result: this level or group has no one in some of the imputations."
)
NOT_ESTIMATED_IN_SOME = reason(
    "not_estimated_in_some",
    "No pooled result: in some imputations the estimate is zero, infinite or undefined.",
)
NO_ERROR_IN_SOME = reason(
    "no_error_in_some", "No interval: in some imputations the estimate has no standard error to pool."
)
NOT_TESTED_IN_SOME = reason("not_tested_in_some", "No pooled p-value: some imputations give no test.")
NO_POOLED_LIKELIHOOD = reason(
    "no_pooled_likelihood",
    "A model that is pooled over imputations has no likelihood, and so no deviance or AIC.",
)
WALD_ON_LITTLE = caution(
    "wald_on_little", "Pooled limits are Wald's, which may be inaccurate with counts as extreme as these."
)
FEW_IMPUTATIONS = caution(
    "few_imputations",
    "The simulation error is over a tenth of the standard error; about {count:,} imputations would be enough.",
    counts_people=False,
)
LEFT_OUT_OF_IMPUTATION = caution(
    "left_out_of_imputation",
    "The imputation left out {columns:and}, so estimates may be biased towards no effect.",
    Scope.SAMPLE,
)
INTERACTION_NOT_IMPUTED = caution(
    "interaction_not_imputed",
    "The imputation left out the interaction {terms:and}, so differences between groups may be understated.",
    Scope.SAMPLE,
)
CLUSTERS_NOT_IMPUTED = caution(
    "clusters_not_imputed",
    "The imputation ignored the clusters, so the limits may be too narrow or too wide.",
    Scope.SAMPLE,
)
REDUNDANT_PREDICTORS = decision(
    "redundant_predictors",
    "Some imputation models left out all or part of {columns:and}, as constant or collinear with other predictors.",
    Scope.SAMPLE,
)
PERFECT_PREDICTION = decision(
    "perfect_prediction",
    "Some levels of {columns:and} were predicted perfectly, so the imputation added weighted pseudo-observations.",
    Scope.SAMPLE,
)
ONE_OBSERVED_VALUE = caution(
    "one_observed_value",
    "Only one value of {columns:and} was observed, overall or in a group, so every missing value was given that one "
    "and the limits are too narrow.",
    Scope.SAMPLE,
    advice="if a blank means no, fill it in before imputing",
)
NEVER_OBSERVED = caution(
    "never_observed",
    "No value of {columns:and} was observed where {level}, so what was imputed there rests only on other people, and "
    "says nothing of that group.",
    Scope.SAMPLE,
    advice="leave that group out of analyses that use those values",
)
FEW_OBSERVED_VALUES = caution(
    "few_observed_values",
    "The imputation of {columns:and} rests on few observed values for the number of predictors.",
    Scope.SAMPLE,
    advice="list fewer columns, or impute in larger groups",
)
CHAINS_NOT_SETTLED = caution(
    "chains_not_settled",
    "The imputed values of {columns:and} had not settled by the last iteration.",
    Scope.SAMPLE,
    advice="raise iterations=, or leave out a column that is made from others",
)
DESIGN_NOT_IMPUTED = caution(
    "design_not_imputed",
    "The imputation left out {columns:and} of the survey's design, whose groups are too many or too small.",
    Scope.SAMPLE,
)

# Each says that a row's own method stands in for the usual one.
FALLBACKS = (
    EXACT_INSTEAD,
    SCORE_INSTEAD,
    SCORE_FOR_NARROW,
    POISSON_FOR_ZERO,
    POISSON_FOR_ALL,
    PENALIZED_INSTEAD,
    KORN_GRAUBARD_INSTEAD,
    SCORE_FOR_SURVEY,
    EXACT_AT_EDGE,
    SCORE_AT_EDGE,
)
