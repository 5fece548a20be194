"""What was done for one row of a result, in words."""

import re

from pandas_epi.names import join_names, split_names
from pandas_epi.report import cells
from pandas_epi.report.language.inequality import direction_sentence, index_text, ranking_sentence
from pandas_epi.report.language.trends import trend_sentence
from pandas_epi.report.language.wording import description, quantity_of
from pandas_epi.report.remarks import Field, Joining, remark
from pandas_epi.report.rows import Row, distinct, known
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.result.families import OF_MODELS, OF_PAPERS, Family

# The part of a method's description that names its test.
_TEST_OF_LIMITS = {"en": r" and (\S+ )?test$", "pt": r"(?<=limites) e teste| e teste de \S+$"}
# These use the same variance as a model's limits.
_ROBUST_TESTS = ("wald", "wald_f", "htz", "adjusted_wald", "brant_f")
_MOST_LEVELS_LISTED = 8


def method_text(row: Row, style: Style, with_adjustment: bool = True) -> str:
    if row.is_standardized:
        return _standardized_text(row, style)
    if row.family in OF_MODELS or (row.model and (row.family in OF_PAPERS or row.time_column)):
        return _model_text(row, style)
    quantity = row.quantity
    adjusted = row.is_adjusted
    pooled = adjusted or bool(row.adjusted_for)
    basis = quantity_of(row.true_name(row.basis)) if row.basis else quantity
    text = style.phrase(description(row.hypothesis or basis.family, row.method, pooled))
    if row.in_matched_sets and row.pooling and row.method == "wald":
        text = style.say("conditional maximum-likelihood estimate with Wald limits and test")
    tests_no_effect = not known(row.null) or row.null == quantity.no_effect
    if not (row.is_test or known(row.p_value)):
        text = re.sub(_TEST_OF_LIMITS[style.language], "", text)
    elif row.method == "mantel_haenszel" and tests_no_effect and not row.candidate:
        template = "{method} and Cochran–Mantel–Haenszel test"
        if row.pooling == "rubin":
            template = "{method} and Wald test"
        text = style.say(template, method=text)
    if row.is_test:
        text = as_pooled(text, row, style)
    if row.measure.startswith("standardized_") and (row.survey_weights or row.pooling):
        text = style.say("direct standardisation with {method}", method=text)
    if row.basis and not row.kind and row.basis != row.measure:
        text = style.say(
            "from the {measure} ({method})", measure=uncapitalized(style.phrase(basis.title)), method=text
        )
    parts = [index_text(row, style) if row.family is Family.INEQUALITY else text]
    if row.former:
        parts.append(
            style.say(
                "with {level} as the formerly exposed",
                level=style.level(row.exposure, row.former),
            )
        )
    if row.weighting not in ("", "none"):
        parts.append(style.say("with {weighting} weights", weighting=style.phrase(row.weighting)))
    if row.cluster:
        parts.append(_clustered_by(row, style))
    if row.correction:
        parts.append(style.say("with continuity correction"))
    if adjusted and with_adjustment:
        phrase = "across strata of {columns}" if row.is_across_strata else "adjusted for {columns}"
        if row.time_column:
            phrase = "stratified by {columns}"
        elif row.in_matched_sets or row.family is Family.EFFECT_TABLE:
            phrase = "within sets of {columns}"
        parts.append(style.say(phrase, columns=style.listing(style.names(row.strata))))
    parts += _adjusted_for(row, style)
    return ", ".join(parts + _other_null(row, style) + _one_sided(row, style))


def as_pooled(test: str, row: Row, style: Style) -> str:
    """A test is exact only within an imputation, and its pooled p-value is not."""
    is_exact = any(word in row.method for word in ("exact", "fisher", "monte_carlo"))
    return style.say("{test} in each imputation", test=test) if is_exact and row.pooling else test


def _standardized_text(row: Row, style: Style) -> str:
    how = style.say(description("adjusted", row.method), model=style.phrase(description("models", row.model)))
    parts = [f"{how}, {style.phrase(description('targets', row.target_population or 'everyone'))}"]
    if row.cluster_method:
        parts.append(style.say("with {limits}", limits=style.phrase(description("any", row.cluster_method))))
    elif row.family is not Family.BALANCE:
        parts.append(style.say("with design-based limits" if row.survey_weights else "with robust limits"))
    if row.cluster:
        parts.append(_clustered_by(row, style))
    return ", ".join(parts + _adjusted_for(row, style) + _other_null(row, style) + _one_sided(row, style))


def _other_null(row: Row, style: Style) -> list[str]:
    quantity = row.quantity
    if not known(row.null) or row.null == quantity.no_effect or not (row.is_test or known(row.p_value)):
        return []
    unit = "%" if quantity.factor == 100 else ""
    return [style.say("testing the value {null}", null=style.short(row.null * quantity.factor) + unit)]


def _model_text(row: Row, style: Style) -> str:
    model = style.phrase(description("models", row.model))
    if row.working_correlation:
        how = style.say(
            description("correlations", row.working_correlation), visit=style.name(row.visit_column)
        )
        model = f"{model} ({how})"
    limits = "to_event" if row.time_column else "coefficients"
    is_untested = row.hypothesis == "goodness_of_fit" and not known(row.p_value)
    method = style.phrase(description("untested" if is_untested else row.hypothesis or limits, row.method))
    template = "{method} in {model}" if row.hypothesis else "{model} with {method}"
    # Only one model has this test, and its name would say "proportional odds" twice.
    parts = [
        method if row.hypothesis == "proportional_odds" else style.say(template, model=model, method=method)
    ]
    if row.model == "cox" and not row.hypothesis:
        parts.append(style.phrase(description("ties", row.ties_method)))
    if row.cluster and (not row.hypothesis or row.method in _ROBUST_TESTS):
        parts.append(_clustered_by(row, style))
    if row.strata and row.family is not Family.SUBGROUP:
        phrase = (
            "across strata of {columns}"
            if row.model == "odds_ratio_regression"
            else "within sets of {columns}"
        )
        phrase = "stratified by {columns}" if row.time_column else phrase
        parts.append(style.say(phrase, columns=style.listing(style.names(row.strata))))
    parts += _adjusted_for(row, style) + _one_sided(row, style)
    if known(row.null) and row.null != (0 if row.quantity.signed else 1):
        parts.append(style.say("testing the value {null}", null=style.short(row.null)))
    return ", ".join(parts)


def model_alone_text(row: Row, style: Style) -> str:
    """For a hidden estimate. Its kind of limits could tell of an empty cell, but its model is the user's choice."""
    if not (row.model and row.family in (*OF_MODELS, *OF_PAPERS)):
        return ""
    return ", ".join([style.phrase(description("models", row.model)), *_adjusted_for(row, style)])


def _clustered_by(row: Row, style: Style) -> str:
    names = style.names(row.cluster)
    template = "clustered by {columns}" if len(names) < 2 else "clustered by the combination of {columns}"
    return style.say(template, columns=style.listing(names))


def _one_sided(row: Row, style: Style) -> list[str]:
    if row.alternative not in ("less", "greater"):
        return []
    return [style.say("one-sided (less)" if row.alternative == "less" else "one-sided (greater)")]


def _adjusted_for(row: Row, style: Style) -> list[str]:
    if not row.adjusted_for:
        return []
    template = "each adjusted for the others among {columns}" if row.is_mutual else "adjusted for {columns}"
    return [style.say(template, columns=style.listing(style.names(row.adjusted_for)))]


def with_one_adjustment(rows: list[Row]) -> list[Row]:
    """Exposures that are adjusted for one list, each less itself, share one sentence. So do subgroups, whose notes say
    what they drop.
    """
    overall = distinct(
        row.adjusted_for for row in rows if row.family is Family.SUBGROUP and row.kind == "overall"
    )
    if len(overall) == 1:
        return [
            row.but(adjusted_for=overall[0]) if row.family is Family.SUBGROUP and row.adjusted_for else row
            for row in rows
        ]
    lists = {row.exposure: tuple(split_names(row.adjusted_for)) for row in rows if row.adjusted_for}
    union = list(dict.fromkeys(name for names in lists.values() for name in names))
    if len(set(lists.values())) < 2 or any({*names, own} != {*union, own} for own, names in lists.items()):
        return rows
    return [
        row.but(adjusted_for=join_names(union), is_mutual=True) if row.adjusted_for else row for row in rows
    ]


def missing_sentence(row: Row, style: Style) -> str:
    template = "People left out for missing values: {count}."
    if row.leaves_out_records:
        template = "Records left out for missing values: {count}."
    return style.say(template, count=style.count(row.n_missing))


def outcome_sentence(row: Row, style: Style) -> str:
    if row.family is Family.PAIRED:
        sentence = style.say(
            "First: {first}. Second: {second}.", first=style.name(row.first), second=style.name(row.second)
        )
        is_plain = row.event in ("", "True", "1")
        return sentence if is_plain else f"{sentence} {style.say('Event: {event}.', event=row.event)}"
    # The sentence on how its levels are compared names it.
    if row.is_ordinal or row.is_multinomial:
        return ""
    template = (
        "Reference standard: {outcome}."
        if row.family is Family.DIAGNOSTIC or row.marker_direction
        else "Outcome: {outcome}."
    )
    return style.say(template, outcome=cells.outcome_text(row, style)) if row.outcome else ""


def comparison_text(row: Row, style: Style) -> str:
    exposure = style.name(row.exposure)
    if row.comparison:
        return style.say(
            "Exposure: {exposure}, {comparison} (reference).",
            exposure=exposure,
            comparison=row.comparison,
        )
    if row.term or row.marker_direction:
        return ""
    if row.is_slope and row.family is Family.SUBGROUP:
        return style.say("Exposure: {exposure}.", exposure=cells.heading_text(row, style))
    if row.family is Family.DIAGNOSTIC:
        template = "Positive test: {test}."
        positive = f"{exposure} = {cells.level_text(row, style, row.level)}"
        return remark(style.phrase(template), Field("test", positive, Joining.SERIES))
    if (
        not row.level
        or (row.scores and row.is_overall)
        or (row.is_overall and row.alternative not in ("less", "greater"))
    ):
        return ""
    level, reference = (style.level(row.exposure, each) for each in (row.level, row.reference))
    comparison = style.say("{level} vs {reference}", level=level, reference=reference)
    template = "Exposure: {exposure}, {comparison} (reference)."
    return remark(style.phrase(template), Field("comparison", comparison), exposure=exposure)


def homogeneity_text(row: Row, style: Style) -> str:
    return style.phrase(description("homogeneity", row.homogeneity_method))


def _has_terms(row: Row) -> bool:
    return bool(row.terms) and not row.action and row.family is not Family.MODEL_FIT


def _model(row: Row, style: Style) -> str:
    if not _has_terms(row):
        return ""
    template = "Model terms: {terms}."
    return remark(style.phrase(template), Field("terms", cells.terms_text(row.model_terms, style)))


def _model_size(row: Row, style: Style) -> str:
    is_said = _has_terms(row) and known(row.n) and not known(row.n_records)
    return remark("n = {n}.", Field("n", style.count(row.n))) if is_said else ""


def _clusters(row: Row, style: Style) -> str:
    if not known(row.n_clusters) or row.kind == "subgroup":
        return ""
    clusters = Field("clusters", style.count(row.n_clusters), number=row.n_clusters)
    if not style.suppress:
        records = Field("records", style.count(row.n_records), number=row.n_records)
        return remark(style.phrase("There were {records} records in {clusters} clusters."), records, clusters)
    # The number of records may be the sum of a hidden count and others, and a cluster may be a person.
    is_safe = row.n_clusters >= style.suppress and not row.hides_notes and not row.groups
    return remark(style.phrase("There were {clusters} clusters."), clusters) if is_safe else ""


def _within_correlation(row: Row, style: Style) -> str:
    if not known(row.within_correlation) or row.kind == "subgroup" or style.suppress:
        return ""
    template = "The estimated correlation within clusters was {value}."
    if row.working_correlation == "ar1":
        template = "The estimated correlation between successive visits was {value}."
    value = Field("value", style.number(row.within_correlation, 2), Joining.RANGE, row.within_correlation)
    return remark(style.phrase(template), value)


def _scores(row: Row, style: Style) -> str:
    scored = "".join(row.strata_names) if row.hypothesis == "effect_trend" else row.exposure or row.first
    return " ".join(
        style.say(
            "Scores of {column}: {scores}.",
            column=style.name(column),
            scores=style.phrase("pooled rank" if scores == "pooled_rank" else scores),
        )
        for column, scores in ((scored, row.scores), (row.outcome, row.outcome_scores))
        if scores not in ("", "values")
    )


def _weights(row: Row, style: Style) -> str:
    if row.family is not Family.BALANCE or not known(row.effective_size):
        return ""
    return style.say(
        "Inverse-probability weights, {target}: from {low} to {high}. Effective sample size: {own} of {total} exposed, "
        "and {other} of {total_ref} at the reference.",
        target=style.phrase(description("targets", row.target_population)),
        low=style.number(row.smallest_weight, 2, [0]),
        high=style.number(row.largest_weight, 2),
        own=style.number(row.effective_size, 0),
        total=style.count(row.total),
        other=style.number(row.effective_size_ref, 0),
        total_ref=style.count(row.total_ref),
    )


def _e_value(row: Row, style: Style) -> str:
    template = "E-values are VanderWeele and Ding's, for the estimate and for the limit nearer 1."
    return style.say(template) if known(row.e_value) else ""


def _matched_sets(row: Row, style: Style) -> str:
    if not row.in_matched_sets:
        return ""
    counts = {"used": row.n_strata, "skipped": row.n_uninformative}
    # Either count gives the other away to someone who knows how many sets there are.
    if row.hides_notes or any(0 < count < (style.suppress or 0) for count in counts.values()):
        return ""
    template = "Sets with information: {used}; without: {skipped}."
    fields = (Field(name, style.count(count), number=count) for name, count in counts.items())
    return remark(style.phrase(template), *fields)


def _size(row: Row, style: Style) -> str:
    template = "At size {alpha}, it rejects beyond a critical count, and with probability γ at it."
    return style.say(template, alpha=style.short(row.alpha)) if row.hypothesis == "critical_region" else ""


def whole_exposure_text(row: Row, style: Style) -> str:
    family = "terms" if row.adjustment == "model" else "association"
    method = style.phrase(description(family, row.association_method))
    if row.adjustment == "model" and row.quantity.family == "risk_difference":
        return style.say(
            "{method} in {model}", method=method, model=style.phrase(description("models", "logistic"))
        )
    return method


def _whole_exposures(row: Row, style: Style) -> str:
    if row.family is Family.DOSE_RESPONSE or not (known(row.overall_p_value) or known(row.trend_p_value)):
        return ""
    return style.say("P-values for whole exposures: {method}.", method=whole_exposure_text(row, style))


def _candidates(row: Row, style: Style) -> str:
    if not (known(row.outcome_p_value) or known(row.exposure_p_value)):
        return ""
    template = "Association with the outcome (among the unexposed) and with the exposure: {method}."
    if not known(row.exposure_p_value):
        template = "Association with the outcome (among the unexposed): {method}."
    elif not known(row.outcome_p_value):
        template = "Association with the exposure: {method}."
    return style.say(template, method=whole_exposure_text(row, style))


def _competing(row: Row, style: Style) -> str:
    if not row.competing_event:
        return ""
    event = f"{style.name(row.outcome)} = {style.level(row.outcome, row.competing_event)}"
    return style.say("Competing event: {event}.", event=event)


def outcome_levels_sentence(row: Row, style: Style) -> str:
    outcome = style.name(row.outcome)
    if row.is_multinomial:
        level = style.level(row.outcome, row.nonevent)
        return style.say("Each level of {outcome} is compared with {level}.", outcome=outcome, level=level)
    if not row.is_ordinal:
        return ""
    levels = [style.level(row.outcome, each) for each in split_names(row.outcome_order)]
    levels = levels if len(levels) <= _MOST_LEVELS_LISTED else [*levels[:2], "…", levels[-1]]
    template = "Odds are of a higher level of {outcome}, in the order {levels}."
    return style.say(
        template, outcome=outcome, levels="; ".join(levels) if "," in "".join(levels) else ", ".join(levels)
    )


def _dispersion(row: Row, style: Style) -> str:
    if not row.dispersion > 0:
        return ""
    return remark(
        style.phrase("The variance is μ + αμ², with α = {alpha}."),
        Field("alpha", style.number(row.dispersion, 2, [0])),
    )


def _all_equations(row: Row, style: Style) -> str:
    if row.is_multinomial and row.is_spline and known(row.p_value):
        return style.say("A curve's p-value is for all the outcome's levels together.")
    is_tested = row.is_multinomial and (known(row.overall_p_value) or known(row.trend_p_value))
    return (
        style.say("P-values for whole exposures are for all the outcome's levels together.")
        if is_tested
        else ""
    )


def _late_entry(row: Row, style: Style) -> str:
    if not row.entry_column:
        return ""
    entry, time = style.name(row.entry_column), style.name(row.time_column)
    return style.say("People were at risk from {entry} to {time}.", entry=entry, time=time)


def interaction_text(row: Row, style: Style) -> str:
    # Woolf's name would suggest a test of ratios.
    name = "wald" if row.interaction_method == "woolf" and row.quantity.signed else row.interaction_method
    return style.phrase(description("homogeneity" if name in ("tarone", "woolf") else "terms", name))


def compares_own_estimates(row: Row) -> bool:
    """Results saved without their family took the test from one model of all the subgroups."""
    return bool(row.result_family) or row.interaction_method in ("tarone", "woolf")


def _interaction(row: Row, style: Style) -> str:
    if not known(row.interaction_p_value):
        return ""
    template = "Interaction: {method}."
    if compares_own_estimates(row):
        template = "Interaction: {method}, comparing the subgroups' own estimates."
    return remark(style.phrase(template), method=interaction_text(row, style), column="interaction_p_value")


def _threshold(row: Row, style: Style) -> str:
    template = "The threshold is that with the highest Youden index in these data."
    if row.is_imputed:
        template = "The threshold and its accuracy are averages of those with each imputation's highest Youden index."
    return style.say(template) if row.family is Family.AREA and known(row.threshold) else ""


def weeks_sentence(row: Row, style: Style) -> str:
    if row.period_length not in ("week", "epiweek"):
        return ""
    return style.say(
        "Cases are counted in {weeks}.", weeks=style.phrase(description("periods", row.period_length))
    )


def survey_sentence(row: Row, style: Style, in_prose: bool = False) -> str:
    if not row.survey_weights:
        return ""
    design = [style.say("weights {columns}", columns=style.name(row.survey_weights))]
    if row.survey_replicates > 0:
        design.append(style.say("{count} replicate weights", count=style.count(row.survey_replicates)))
    if row.survey_strata:
        design.append(style.say("strata {columns}", columns=" × ".join(style.names(row.survey_strata))))
    if row.survey_cluster:
        design.append(style.say("clusters {columns}", columns=style.name(row.survey_cluster)))
    if row.survey_population:
        design.append(style.say("a finite-population correction"))
    template = (
        "Estimates and percentages allow for the survey's design ({design}); counts of people are unweighted."
    )
    if in_prose:
        template = "We allowed for the survey's design ({design}), and give counts of people unweighted."
    sentence = style.say(template, design=style.listing(design))
    if not row.survey_lonely:
        return sentence
    return f"{sentence} {style.phrase(description('lonely', row.survey_lonely))}"


# Each gives a sentence about the row, or nothing.
SETTINGS = (
    survey_sentence,
    outcome_levels_sentence,
    ranking_sentence,
    direction_sentence,
    _dispersion,
    _competing,
    _late_entry,
    trend_sentence,
    _model,
    _model_size,
    _clusters,
    _within_correlation,
    _scores,
    _matched_sets,
    _size,
    _whole_exposures,
    _all_equations,
    _candidates,
    _weights,
    _e_value,
    _interaction,
    _threshold,
)
# A methods paragraph has its own words for the others.
SETTINGS_IN_PROSE = tuple(
    each
    for each in SETTINGS
    if each not in (survey_sentence, _model, _model_size, _whole_exposures, _interaction)
)
