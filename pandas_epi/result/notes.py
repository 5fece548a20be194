"""Every sentence that can stand in a result's ``note`` column."""

import functools
import re
import string

# Who was left out
UNGROUPED = "People in no group because {columns} is missing: {count}."
LEVELS_LEFT_OUT = "People left out because the outcome is {levels}: {count}."
PAIRS_LEFT_OUT = "Pairs left out because {column} is {levels}: {count}."
STRATA_SKIPPED = "Strata skipped for lack of information: {count}."
PEOPLE_SKIPPED = "People in those strata: {count}."
MOST_SKIPPED = (
    "Most of the data, {percent}%, are in skipped strata, so the estimate or test rests on the rest."
)
EMPTY_ROWS = "Rows that are empty in every column, and may not be people, but count as missing: {count}."
# A row of person-time may be part of a person's follow-up, or that of many people.
RECORDS_UNGROUPED = "Records in no group because {columns} is missing: {count}."
RECORDS_LEFT_OUT = "Records left out because the outcome is {levels}: {count}."
NO_FOLLOW_UP = "Records left out because they end when they start: {count}."
EVENTS_WITHOUT_FOLLOW_UP = "Events in those records: {count}."
WEIGHTLESS = "People in the whole frame left out because their survey weight is 0: {count}."

# Why there is no number
NO_PEOPLE = "Not estimable: no one has complete data."
EMPTY_ARM = "Not estimable: one of the two exposure groups is empty."
NO_EVENTS = "Not estimable: there are no events."
ONLY_EVENTS = "Not estimable: everyone has the event."
NO_INFORMATIVE_STRATUM = "Not estimable: no stratum has information on this comparison."
NO_VARIATION = "No test: the exposure or the outcome has only one level."
NO_VARIATION_IN_STRATA = "No test: in every stratum, the exposure or the outcome has only one level."
NEYMAN_ZERO_CELL = "No test: Neyman's χ² divides by an empty cell; Pearson's does not."
NOT_COMPARABLE = "No test for {column}: it does not vary, or a group has too few values."
EQUAL_SCORES = "No test: the levels that have information all have the same score."
ONE_STRATUM = "No test across strata: fewer than two strata have information."
EXTREME_COMMON_EFFECT = "No test across strata: the common effect is zero or infinite."
WOOLF_TEST_UNDEFINED = (
    "No test: a zero cell leaves Woolf's weights undefined; method 'likelihood_ratio' copes."
)
PARTITION_UNDEFINED = (
    "No test: a zero cell leaves a log odds ratio undefined; 'standardized_difference' copes."
)
MEAN_UNDEFINED = "Not estimable: a zero cell leaves this mean undefined; method 'mantel_haenszel' copes."
DELTA_METHOD_UNDEFINED = "Zero cells leave the delta-method interval undefined."
UNINFORMATIVE_PAIR = "Not estimable: one of the two strata has an empty row or column."
BOTH_EXTREME = "Not estimable: both odds ratios are zero, or both are infinite."
NO_DISCORDANT_PAIRS = "Not estimable: there are no discordant pairs."
ONE_CATEGORY = "Not estimable: the ratings leave no room for disagreement by chance."
NO_KAPPA_VARIANCE = "No interval: the standard error is zero, as with perfect agreement or a constant rater."
NO_TIME = "Not estimable: there is no person-time."
NONE_EXPECTED = "Not estimable: no events are expected."
LACKS_STRATA = "Not estimable, since the group is empty in some strata of the standard: {count}."
NO_ONE_TO_COUNT = "Not estimable: the denominator is zero."
NO_ORDER = "No test for trend: the levels of {column} have no order."
NEEDS_PREVALENCE = "Not estimable: cases and controls were sampled apart, so this needs a stated prevalence."

NO_BASELINE = "Not estimable: no one is at the reference level of {terms}."
EVENTS_WITHOUT_TIME = (
    "Events with no person-time have no fitted count, and are left out of the checks of fit."
)
CONSTANT_TERM = "Not estimable: the term does not vary, or this level or the reference is empty."
CONSTANT_IN_SETS = "Not estimable: the term does not vary within any matched set that has information."
COLLINEAR = "Not estimable: collinear with {terms}."
ABSORBS = "The estimate can't be told apart from the effect of {terms}, which is collinear with it."
SEPARATED = "Separation: the term predicts some outcomes perfectly, so the estimate is zero or infinite."
UNDETERMINED = "Not estimable: separation leaves this coefficient undetermined."
NO_ROBUST_VARIANCE = "No interval: the robust variance is zero, or there is only one cluster."
NOT_CONVERGED = "The fit did not converge, so these numbers may be wrong."
CONTRAST_UNKNOWN = "Not estimable: the contrast involves a collinear or separated term."
TERMS_UNTESTABLE = "No test: the terms are collinear or separated, or have too few clusters."
FULL_LEVERAGE = "The pattern alone determines a coefficient, so leaving it out has no one-step effect."
SPARSE_PATTERNS = "No p-value: with fewer events than patterns, the statistic is far from χ²."
FEW_NONEVENTS = "No p-value: with fewer non-events than patterns, the statistic is far from χ²."
NO_RESIDUAL_DOF = "No test: there are too few distinct fitted values to leave a degree of freedom."
NOT_NESTED = (
    "No test: neither this model nor the one before is known to contain the other; compare their AIC."
)
OTHER_PATTERNS = "The deviance is over other covariate patterns, so it does not compare."

NO_RESIDUAL_VARIANCE = "No interval: the outcome does not vary about its fitted values."
ONE_UNIT = "No interval: one person or cluster alone can't show how much the outcome varies."
TOO_FEW_CLUSTERS = "No interval: under 5 clusters can't show how much clusters vary."
ONE_WEIGHT = "No interval: almost all of an arm's weight is on one person."
ALL_PREDICTED = (
    "No interval: the outcome model predicts a whole arm perfectly, so the effect is undetermined."
)
NO_OVERLAP = "Not estimable: the levels of exposure don't overlap in the covariates, or in a part that the model needs."
MOSTLY_EXTRAPOLATED = (
    "No interval: most of the estimate is the model's guess for people with no counterparts."
)
RISK_OUT_OF_RANGE = "No interval: an adjusted risk is outside 0 to 1, as extreme weights can make it."
NO_SPREAD = "No standardised difference: the covariate does not vary, or an arm has one person."
E_VALUE_NEEDS_RARE = "No E-value for an odds or hazard ratio, until rare= says whether the outcome is rare."
BEFORE_FOLLOW_UP = "Not estimable: no one is yet followed at this time."
AFTER_FOLLOW_UP = "Not estimable: this time is past the last follow-up."
MEDIAN_NOT_REACHED = "Not reached: the curve does not get to 50% during follow-up."
LIMIT_NOT_REACHED = "NR: the upper limit is not reached during follow-up."
MEDIAN_WITHOUT_LIMITS = "No interval: the curve ends in one step, before its limits reach 50%."
FOLLOW_UP_WITH_ENTRY = "Not estimable: with late entry, the time scale is not time in follow-up."
NO_LIMITS_AT_EDGE = "No interval: a curve at 0% or 100% has no standard error."
NO_SPREAD_IN_TIME = "No interval: a curve has no events before this time, or all of them at once."
NEVER_TOGETHER = "No test: at no event time are two levels at risk together, with someone spared."
CONSTANT_AT_RISK = "Not estimable: the term does not differ among people who are at risk together."
NO_CHANGE_TO_TEST = "No test: the term has no finite estimate, or informs at only one event time."
FOLLOW_UP_NOT_REACHED = "Not reached: too few are censored for the reverse curve to get to 50%."
COLLAPSED = (
    "No interval: the curve fell to 0 on the few who entered first, and ignores everyone later; start later."
)
NO_DESIGN_DOF = (
    "No interval: these people are in too few of the survey's clusters to leave a degree of freedom."
)
NO_DESIGN_VARIANCE = "No interval: the survey's clusters show no variation in this estimate."
TOO_THIN_FOR_DESIGN = (
    "No interval: a level is all in one cluster, or has no finite estimate in some replicate."
)
NO_DESIGN_TEST = "No test: the survey has too few clusters here to show how they vary."
NO_LIKELIHOOD = "A survey has no true likelihood, and so no deviance or AIC."
NO_INTERACTION_TEST = "No test of interaction: it needs two subgroups with finite estimates and limits."
NO_AREA_VARIANCE = (
    "No interval: the standard error is zero or unknown, as with a perfect or constant marker, or under 3 cases "
    "or others."
)
NOT_COMPARABLE_IN_SURVEY = (
    "No test for {column}: it does not vary, or a group is in too few of the survey's clusters."
)

# What was done instead
EXACT_INSTEAD = "A zero cell leaves the usual interval undefined, so the exact method is used."
SCORE_INSTEAD = "A zero cell leaves the usual interval undefined, so the score method is used."
SCORE_FOR_NARROW = "A zero cell makes the usual interval too narrow, so the score method is used."
LIKELIHOOD_RATIO_INSTEAD = (
    "A zero cell leaves Woolf's homogeneity test undefined, so the likelihood ratio is used."
)
PENALIZED_INSTEAD = (
    "Under separation the usual limit does not hold its level, so the finite limit and the p-value are from "
    "Firth's penalised profile likelihood."
)
VARIANCE_ADDED = (
    "A level compared has too few people or clusters to show its own variance, so the model's is added to the "
    "robust one."
)
WALD_TEST = "The p-value is from a Wald test, since the null is not that of no effect."
HALF_ADDED = "0.5 was added to all four cells."
TRUNCATED = "A limit was cut off at the edge of the possible range."
SIMULATED = "Simulated from {draws} tables with {fixed} fixed."
FIXED_MARGINS = {
    "both": "both margins",
    "exposure": "the exposure totals",
    "outcome": "the outcome totals",
    "total": "the grand total",
    "none": "nothing",
}

E_VALUE_RARE = "The E-value takes the outcome as rare."
E_VALUE_COMMON = "The E-value takes the outcome as common, and is from an approximate risk ratio."
BLANK_ARM = "A level has no events or only events, so its variance is taken from Wilson's limit."
EXACT_AT_EDGE = "A curve at 0% or 100% has no standard error, so the limits are exact, on its effective size."
SCORE_AT_EDGE = (
    "A curve at 0% or 100% has no standard error, so the score method is used on the effective sizes."
)
KORN_GRAUBARD_INSTEAD = "At 0% or 100% there is no standard error, so the limits are Korn and Graubard's."
SCORE_FOR_SURVEY = (
    "A level at 0% or 100% has no standard error, so the score method is used on the effective sizes."
)
CONSTANT_IN_SUBGROUP = "Not adjusted for {columns}, which is the same throughout the subgroup."
SUBGROUPS_SKIPPED = "The test of interaction leaves out the subgroups that have no information."

# Cautions
NO_COUNTERPARTS = (
    "No overlap: up to {percent}% of the target have covariates that no one at a level compared has, so the data say "
    "nothing of them."
)
POOR_OVERLAP = (
    "Poor overlap: {percent}% of the target have covariates that are very rare at a level compared, so the estimate "
    "leans on the model and the limits may be too narrow."
)
EXTREME_WEIGHTS = (
    "Extreme weights: the largest is {ratio} times its arm's mean, so the limits may be too narrow."
)
SEPARATED_OUTCOME_MODEL = (
    "Separation: the outcome model gives some people a risk of exactly 0 or 1, so the limits may be too "
    "narrow."
)
FEW_MEASURED = "Few people: a level compared has under 20, so the limits may be too narrow."
STILL_UNBALANCED = "The standardised difference is over 0.1 after weighting."
DIFFERENCE_OF_DIFFERENCES = (
    "An interaction's estimate is a difference of differences, and its main effects hold where the other factor is "
    "at 0 or its reference."
)
SMALL_STRATA = "With strata this small the estimate is biased; the Mantel–Haenszel estimate is not."
INDIRECT = "The indirect estimate is biased toward 1, so it has no interval."
ZELEN_ASYMPTOTIC = "This test is valid only when the common odds ratio is 1."
NO_SHARED_CATEGORY = "The two raters have no category in common."
NONCOLLAPSIBLE = "The odds ratio of a common outcome can change on adjustment without any confounding."
READING = (
    "Read as a modifier if homogeneity has p < {alpha}, else as a confounder if adjustment changes the "
    "estimate by {change}% or more; this describes the data and is not causal proof."
)
AT_OVERALL = "By Bayes' rule, at an assumed overall frequency of {percent}%."
ONE_SIDED = "With no events, the interval is one-sided, at {percent}%."
READ_AS_COUNTS = "The outcome is added up as a count of events; if its numbers are codes, this is wrong."
# No longer written, but results of stored format 1 have it.
REPEAT_EVENTS = (
    "The outcome is read as a count of events, as event='count' confirms; codes need event and nonevent."
)
OVERDISPERSED_RATES = (
    "Overdispersion: the rows' counts vary {ratio} times as much as Poisson counts, so the limits may be too "
    "narrow; adjust for what differs between rows, or use poisson with robust=True."
)
OVERDISPERSED_RISKS = (
    "Overdispersion: the rows' counts vary {ratio} times as much as binomial counts, so if the rows are clusters the "
    "limits may be too narrow; adjust for what differs between rows, or use a model with cluster=."
)
NOT_ADJUSTED = "Not adjusted, since this exposure is the only column to adjust for."
STANDARD_HOLDS_DATA = "The standard holds all these rows, so the expected count is taken as known."
ODDS_AS_RISK = "The odds ratio stands in for the risk ratio, which needs a rare outcome."
SAMPLE_AS_POPULATION = "The sample's share of cases exposed is taken as the population's."
THROUGH_INFINITY = (
    "The difference's interval spans 0, so this one runs through infinity to the opposite effect."
)
PERSON_TIME_NEEDED = "With rates, the number needed is in units of person-time."
PROTECTIVE = "One exposure alone lowers the risk, but this measure is meant for harmful exposures."
NEGATIVE_INDEX = "No interval: the index is negative and has no logarithm."
INTERACTION_TERM = (
    "An interaction's estimate is a ratio of ratios, and its main effects hold where the other factor is at 0 "
    "or its reference."
)
WITHIN_INTERACTION = (
    "An interaction with this term stays in the model, so the test is only where the other factor is at 0 or "
    "its reference."
)
FEW_CLUSTERS = "Robust errors are too small when clusters are few; there are {count}."
FEW_CLUSTERS_IN_LEVEL = (
    "Few clusters: a level compared is in only {count}, so robust errors may be too small."
)
FEW_ROWS_IN_LEVEL = "Few rows: a level compared has only {count}, so robust errors may be too small."
FEW_IN_LEVEL = (
    "Few events or people: a level compared has a count under 5, so the limits and p-value may be inaccurate."
)
FEW_IN_TERM = "A level of the term has a count under 5, so the test of the whole term may be inaccurate."
OUT_OF_RANGE = "The ratio per 1 is too far out for a number to hold; rescale the term."
FEW_PER_COEFFICIENT = (
    "Few events or people: there are under 5 for each coefficient, so the limits and p-value may be "
    "inaccurate."
)
SMALL_GROUP = "A group has under 5 values of {column}, so its test may be inaccurate."
POISSON_FOR_RISKS = "The Poisson likelihood overstates the variance of risks, so the limits are conservative."
SAMPLED_CASES = (
    "Cases and controls were sampled apart, so this is the share of cases in the sample, not a risk."
)
STANDARD_AS_KNOWN = "The standard is a sample, and its own error is ignored, so the limits are too narrow."
LEVEL_PAIRS = (
    "Each level is compared with the reference on their own people; for all levels in one model, use logistic with "
    "strata=."
)
RAISES_WITHOUT_WEIGHT = (
    "An infinite ratio has no weight in the pooled mean, though its events raise the pooled estimate."
)
IGNORES_CLUSTERS = "The test ignores the clustering."
SELECTED = "The terms were selected from these data, so p-values and limits overstate the evidence."
DEFAULT_RATIO = "The population fraction comes from the crude or Mantel–Haenszel ratio, whatever the method."
ZERO_DENOMINATOR = "No interval: the numerator or the denominator is zero."
REFERENCE = "Reference."
NO_PATTERNS = "No deviance: the engine has too many covariate patterns to bring back."
BINNED_RANKS = "The rank test of {column} is approximate: the engine ranks its values in narrow bins."
UNEQUAL_TIME_RATIOS = (
    "The ratio of unexposed to exposed time varies more than twofold, but this test assumes it is similar."
)
WEIGHTLESS_STRATA = "Strata without events in the group that has more have no weight in this test."
TIME_HAS_NO_TEST = "Person-time is not a count, so its association with the exposure has no test."
STANDARD_TRUNCATED = "The standard is cut down to the strata in the data, leaving out {levels}."
SMALL_EXPECTED = "An expected count is under 5, so the large-sample p-value may be inaccurate."
SMALL_COUNT = "A count is under 5, so the large-sample limits and p-value may be inaccurate."
SMALL_EXPECTED_HOMOGENEITY = (
    "An expected count in a stratum is under 5, so the homogeneity test may be inaccurate."
)
FEW_AT_RISK = "Few people: under 10 are at risk at this time, so the limits may be inaccurate."
FEW_AT_RISK_EARLIER = (
    "An earlier event had under 10 people at risk, which unsettles the curve from then on; consider a "
    "later start."
)
FEW_EVENTS_BY_THEN = "Few events: there are under 5 by this time, so the limits may be inaccurate."
GAP_IN_FOLLOW_UP = "No one is at risk for part of the time before this, and the curve assumes no events then."
LATE_START = "Follow-up counts from time {time}, so this is for people who reach it free of events."
CAUSE_SPECIFIC = "Competing events count as censored, so this compares cause-specific hazards, not risks."
HEAVY_EARLY_WEIGHT = (
    "An early competing event, among few at risk, counts for over 20 people later on; consider a later start."
)
UNRELIABLE = "Unreliable by NCHS's standards: the effective size is under 30, or the interval too wide."
FEW_DESIGN_DOF = "There are under 8 design degrees of freedom, so NCHS's standards call for review."
FEW_IN_STRATUM = "A stratum of the standard has under 5 people here, so the limits may be too narrow."
THIN_INTERACTION = "Some counts are under 5, so the test of interaction may be inaccurate."
STRAY_DATE = (
    "This date is far from the others, and may be mistyped; the empty periods in between are left out."
)
AREA_UNDER_HALF = "The area is under 0.5: if {direction} values mean disease, pass that as the direction."
FEW_FOR_AREA = "Few people: there are under 20 cases or under 20 others, so the limits may be too narrow."
SMALL_PLAN = "An expected count is under 5, so the formula may misjudge the power."
MARGIN_TOO_WIDE = "The margin reaches 0% or 100%, so the study could not tell this prevalence from that."

# A crosstab has no note column, so these stand in square brackets after its outcome's name.
CROSSTAB_VALUES = {
    "count": "counts",
    "expected": "expected counts",
    "row_percent": "row percentages",
    "column_percent": "column percentages",
    "residual": "Pearson residuals",
}
CROSSTAB_WEIGHTED = "survey-weighted"
CROSSTAB_MISSING = "{count} left out for missing values"
CROSSTAB_OTHER_LEVELS = "{count} left out for other outcomes"


def at_overall(frequency: float) -> str:
    return AT_OVERALL.format(percent=f"{100 * frequency:.10g}")


def one_sided(tail: float) -> str:
    return ONE_SIDED.format(percent=f"{100 * (1 - tail):.10g}")


def matches(template: str, sentence: str) -> bool:
    return bool(re.fullmatch(pattern(template), sentence, flags=re.DOTALL))


def pattern(template: str, named: bool = False) -> str:
    """A regular expression for the sentences that a template makes."""
    parts = []
    for text, name, _, _ in string.Formatter().parse(template):
        parts.append(re.escape(text))
        if name:
            filling = r"[\d,]+" if name == "count" else ".+?"
            parts.append(f"(?P<{name}>{filling})" if named else filling)
    return "".join(parts)


def sentences(note: str) -> list[str]:
    """A note's sentences. Ours are found by their templates, since labels in them may hold full stops."""
    return [part.strip() for part in _any_sentence().split(note) if part.strip()]


def merged(*notes: str) -> str:
    return " ".join(dict.fromkeys(each for note in notes for each in sentences(note)))


def is_overdispersion(sentence: str) -> bool:
    return matches(OVERDISPERSED_RATES, sentence) or matches(OVERDISPERSED_RISKS, sentence)


def is_about_the_frame(sentence: str) -> bool:
    """Its count is of no one group."""
    return any(
        matches(template, sentence) for template in (UNGROUPED, RECORDS_UNGROUPED, WEIGHTLESS, EMPTY_ROWS)
    )


def is_about_an_exposure(sentence: str) -> bool:
    """It holds for all of a column's levels, or for the test of them together."""
    templates = (
        NO_ORDER,
        FEW_IN_TERM,
        THIN_INTERACTION,
        NO_INTERACTION_TEST,
        SUBGROUPS_SKIPPED,
        CONSTANT_IN_SUBGROUP,
    )
    return any(matches(template, sentence) for template in (*templates, UNGROUPED, RECORDS_UNGROUPED))


def people_in(sentence: str) -> int:
    """The people, or their records, that it counts; 0 if it counts something else, or nothing."""
    template, values = parse(sentence)
    is_of_people = "count" in values and template not in (STRATA_SKIPPED, FEW_CLUSTERS, FEW_CLUSTERS_IN_LEVEL)
    return int(values["count"].replace(",", "")) if is_of_people else 0


def is_doubt(sentence: str) -> bool:
    """It warns that limits or a p-value may not hold."""
    is_of_another_test = sentence in (SMALL_EXPECTED_HOMOGENEITY, THIN_INTERACTION, FEW_IN_TERM)
    signs = ("may be inaccurate", "may be wrong", "too narrow.", "too narrow;", "too small", "Unreliable")
    return not is_of_another_test and any(words in sentence for words in signs)


def about_the_sample(note: str) -> list[str]:
    """The sentences that hold for all the rows of an analysis, whatever they estimate."""
    general = (
        LEVELS_LEFT_OUT,
        RECORDS_LEFT_OUT,
        UNGROUPED,
        RECORDS_UNGROUPED,
        WEIGHTLESS,
        EMPTY_ROWS,
        READ_AS_COUNTS,
    )
    return [each for each in sentences(note) if any(matches(template, each) for template in general)]


def parse(sentence: str) -> tuple[str, dict[str, str]]:
    """A sentence's template, and what fills it in. One that is not ours is its own template."""
    for template, expression in _filled_templates():
        if found := expression.fullmatch(sentence):
            return template, found.groupdict()
    return sentence, {}


@functools.cache
def _filled_templates() -> list[tuple[str, re.Pattern[str]]]:
    filled = [text for text in templates() if "{" in text]
    return [(text, re.compile(pattern(text, named=True), re.DOTALL)) for text in filled]


def templates() -> list[str]:
    return [text for name, text in globals().items() if name.isupper() and isinstance(text, str)]


@functools.cache
def _any_sentence() -> re.Pattern[str]:
    return re.compile(f"({'|'.join(pattern(text) for text in templates() if text.endswith('.'))})", re.DOTALL)


def split_remarks(name: str) -> tuple[str, list[str]]:
    """A crosstab's outcome and remarks. The outcome's own name may end in square brackets too."""
    remarks = (*CROSSTAB_VALUES.values(), CROSSTAB_WEIGHTED, CROSSTAB_MISSING, CROSSTAB_OTHER_LEVELS)
    remark = f"(?:[^;]+: )?(?:{'|'.join(map(pattern, remarks))})"
    found = re.fullmatch(rf"(.*) \[({remark}(?:; {remark})*)\]", name, flags=re.DOTALL)
    return (found[1], found[2].split("; ")) if found else (name, [])
