"""What was done for one row of a result, in words."""

from pandas_epi.report import cells
from pandas_epi.report.language.wording import description, quantity_of
from pandas_epi.report.records import Record, known
from pandas_epi.report.style import Style, uncapitalized


def method_text(record: Record, style: Style, with_adjustment: bool = True) -> str:
    if record["terms"] or record["term"] or record["adjustment"] == "model":
        return _model_text(record, style)
    quantity = quantity_of(record)
    adjusted = cells.is_adjusted(record) and not record["stratum"]
    pooled = adjusted or bool(record["adjusted_for"])
    basis = quantity_of(record | {"measure": record["basis"]}) if record["basis"] else quantity
    text = style.phrase(description(record["hypothesis"] or basis.family, record["method"], pooled))
    tests_no_effect = not known(record["null"]) or record["null"] == quantity.no_effect
    if record["method"] == "mantel_haenszel" and tests_no_effect and not record["candidate"]:
        text = style.say("{method} and Cochran–Mantel–Haenszel test", method=text)
    if record["basis"] and not record["kind"] and record["basis"] != record["measure"]:
        text = style.say(
            "from the {measure} ({method})", measure=uncapitalized(style.phrase(basis.title)), method=text
        )
    parts = [text]
    if record["former"]:
        parts.append(
            style.say(
                "with {level} as the formerly exposed",
                level=style.level(record["exposure"], record["former"]),
            )
        )
    if record["weighting"] not in ("", "none"):
        parts.append(style.say("with {weighting} weights", weighting=style.phrase(record["weighting"])))
    if record["correction"]:
        parts.append(style.say("with continuity correction"))
    if adjusted and with_adjustment:
        phrase = "across strata of {columns}" if cells.is_across_strata(record) else "adjusted for {columns}"
        phrase = (
            "within sets of {columns}" if known(record["n_uninformative"]) or record["adjustment"] else phrase
        )
        parts.append(style.say(phrase, columns=style.listing(style.names(record["strata"]))))
    parts += _adjusted_for(record, style)
    if not tests_no_effect:
        null = style.short(record["null"] * quantity.factor) + "%" * (quantity.factor == 100)
        parts.append(style.say("testing the value {null}", null=null))
    parts += _one_sided(record, style)
    return ", ".join(parts)


def _model_text(record: Record, style: Style) -> str:
    model, method = (
        style.phrase(description("models", record["model"])),
        style.phrase(description(record["hypothesis"] or "coefficients", record["method"])),
    )
    parts = [
        style.say(
            "{method} in {model}" if record["hypothesis"] else "{model} with {method}",
            model=model,
            method=method,
        )
    ]
    if record["cluster"] and not record["hypothesis"]:
        parts.append(style.say("clustered by {columns}", columns=style.name(record["cluster"])))
    if record["strata"]:
        parts.append(
            style.say(
                "across strata of {columns}"
                if record["model"] == "odds_ratio_regression"
                else "within sets of {columns}",
                columns=style.listing(style.names(record["strata"])),
            )
        )
    parts += _adjusted_for(record, style)
    parts += _one_sided(record, style)
    if known(record["null"]) and record["null"] != 1:
        parts.append(style.say("testing the value {null}", null=style.short(record["null"])))
    return ", ".join(parts)


def _one_sided(record: Record, style: Style) -> list[str]:
    if record["alternative"] not in ("less", "greater"):
        return []
    return [style.say("one-sided (less)" if record["alternative"] == "less" else "one-sided (greater)")]


def _adjusted_for(record: Record, style: Style) -> list[str]:
    template = (
        "each adjusted for the others among {columns}"
        if record.get("is_mutual")
        else "adjusted for {columns}"
    )
    return [style.say(template, columns=style.listing(style.names(record["adjusted_for"])))] * bool(
        record["adjusted_for"]
    )


def comparison_text(record: Record, style: Style) -> str:
    exposure = style.name(record["exposure"])
    if record["comparison"]:
        return style.say(
            "Exposure: {exposure}, {comparison} (reference).",
            exposure=exposure,
            comparison=record["comparison"],
        )
    if record["term"]:
        return ""
    if cells.is_diagnostic(record):
        return style.say(
            "Positive test: {test} = {level}.", test=exposure, level=cells.level_text(record, style)
        )
    if (
        not record["level"]
        or (record["scores"] and cells.is_overall(record))
        or (cells.is_overall(record) and record["alternative"] not in ("less", "greater"))
    ):
        return ""
    level, reference = (style.level(record["exposure"], record[name]) for name in ("level", "reference"))
    comparison = style.say("{level} vs {reference}", level=level, reference=reference)
    return style.say(
        "Exposure: {exposure}, {comparison} (reference).", exposure=exposure, comparison=comparison
    )


def homogeneity_text(record: Record, style: Style) -> str:
    return style.phrase(description("homogeneity", record["homogeneity_method"]))


def _model(record: Record, style: Style) -> str:
    if not record["terms"] or record["action"] or known(record["log_likelihood"]):
        return ""
    sentence = style.say("Model terms: {terms}.", terms=cells.term_text(record | {"term": ""}, style))
    return sentence + (f" n = {style.count(record['n'])}." if known(record["n"]) else "")


def _scores(record: Record, style: Style) -> str:
    scored = (
        record["strata"] if record["hypothesis"] == "effect_trend" else record["exposure"] or record["first"]
    )
    return " ".join(
        style.say(
            "Scores of {column}: {scores}.",
            column=style.name(column),
            scores=style.phrase(scores.replace("pooled_rank", "pooled rank")),
        )
        for column, scores in ((scored, record["scores"]), (record["outcome"], record["outcome_scores"]))
        if scores not in ("", "values")
    )


def _matched_sets(record: Record, style: Style) -> str:
    if not known(record["n_uninformative"]):
        return ""
    used, skipped = (style.count(record[name]) for name in ("n_strata", "n_uninformative"))
    return style.say("Sets with information: {used}; without: {skipped}.", used=used, skipped=skipped)


def _size(record: Record, style: Style) -> str:
    template = "At size {alpha}, it rejects beyond a critical count, and with probability γ at it."
    return (
        style.say(template, alpha=style.short(record["alpha"]))
        if record["hypothesis"] == "critical_region"
        else ""
    )


def _further_tests(record: Record, style: Style) -> str:
    if not record["association_method"]:
        return ""
    method = style.phrase(
        description("terms" if record["model"] else "association", record["association_method"])
    )
    if record["candidate"]:
        return style.say(
            "Association with the outcome (among the unexposed) and with the exposure: {method}.",
            method=method,
        )
    return style.say("P-values for whole exposures: {method}.", method=method)


# Each gives a sentence about the row, or nothing.
SETTINGS = (_model, _scores, _matched_sets, _size, _further_tests)
