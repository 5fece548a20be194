"""What was estimated and tested, and how, in an author's sentences that name each method once."""

import re
from typing import NamedTuple

from pandas_epi.report import cells
from pandas_epi.report.language.sentences import (
    homogeneity_text,
    interaction_text,
    method_text,
    whole_exposure_text,
)
from pandas_epi.report.language.splines import joint_test_text, purposes_of_joint_test
from pandas_epi.report.language.wording import KINDS_OF_SEVERAL, PURPOSES
from pandas_epi.report.rows import Row, distinct, known, original_name
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.result import notes
from pandas_epi.result.families import OF_PAPERS, Family


class _Setting(NamedTuple):
    """What the estimates of one sentence share. Those from tables have no model."""

    model: str
    adjustment: str
    interval: str
    outcomes: str
    groups: str


# By method, then by measure: whether they are crude, adjusted or in strata.
_Measures = dict[str, dict[str, set[str]]]


def estimate_sentences(results: list[list[Row]], style: Style) -> list[str]:
    clauses: dict[_Setting, _Measures] = {}
    estimates = [{row: _adjustment(row, style) for row in _estimates(rows)} for rows in results]
    is_any_adjusted = any(text and not row.in_matched_sets for own in estimates for row, text in own.items())
    for own in estimates:
        own |= _in_turn(list(own), style)
        # A result's crude rows go with its adjusted ones, and a row without limits with those that have them.
        usual = {_model(row, style): text for row, text in own.items() if text and not row.term}
        intervals = distinct(_interval(row, style) for row in own) or [""]
        for row, adjustment in own.items():
            model, kind = _model(row, style), _kind(row, bool(adjustment), is_any_adjusted)
            adjustment = adjustment or ("" if row.term else usual.get(model, ""))
            interval = _interval(row, style) or intervals[0]
            setting = _Setting(
                model, adjustment, interval, cells.outcome_text(row, style), _groups(row, style)
            )
            method = (
                ""
                if model
                else method_text(row.but(adjusted_for="", alternative=""), style, with_adjustment=False)
            )
            # It will stand in parentheses itself.
            method = method.replace(" (", "; ").replace(")", "")
            kinds = (
                clauses.setdefault(setting, {}).setdefault(method, {}).setdefault(_measure(row, style), set())
            )
            kinds.add(kind)

    sentences, earlier = [], _Setting("", "", "", "", "")
    for at, (setting, measures) in enumerate(_by_outcomes(clauses, style)):
        measures, adjustment = _with_kinds_last(measures, setting.adjustment, style)
        what = _measures(measures, style)
        if setting.outcomes:
            what = style.say("{what} for {outcomes}", what=what, outcomes=setting.outcomes)
        if setting.interval not in ("", earlier.interval):
            template = "{what}, all with {intervals}" if len(measures) > 1 else "{what} with {intervals}"
            what = style.say(template, what=what, intervals=setting.interval)
        if setting.model:
            has_own_by = style.say("{what} by {model}", what="", model="") in setting.model
            template = "{what} using {model}" if has_own_by else "{what} by {model}"
            if (setting.model, setting.adjustment) == (earlier.model, earlier.adjustment):
                template = "{what} in the same way"
            what = style.say(template, what=what, model=setting.model)
        template = {0: "We estimated {what}.", 1: "We also estimated {what}."}.get(
            at, "The analysis also gave {what}."
        )
        sentences.append(
            style.say(template, what=", ".join(filter(None, (what, adjustment, setting.groups))))
        )
        earlier = setting
    return sentences


def _with_kinds_last(measures: _Measures, adjustment: str, style: Style) -> tuple[_Measures, str]:
    """Where all are adjusted, "crude and adjusted for age" says it once, in place of "adjusted…, adjusting for age"."""
    kinds = {frozenset(each) for own in measures.values() for each in own.values()}
    lead = style.say("adjusting for {columns}", columns="")
    if kinds not in (
        {frozenset(["adjusted"])},
        {frozenset(["crude", "adjusted"])},
    ) or not adjustment.startswith(lead):
        return measures, adjustment
    template = "crude and adjusted for {columns}" if "crude" in kinds.pop() else "adjusted for {columns}"
    plain: _Measures = {method: {name: set() for name in own} for method, own in measures.items()}
    return plain, style.say(template, columns=adjustment.removeprefix(lead))


def _by_outcomes(clauses: dict[_Setting, _Measures], style: Style) -> list[tuple[_Setting, _Measures]]:
    """Outcomes that were analysed alike share a sentence, which names them unless it is about them all."""
    every = distinct(setting.outcomes for setting in clauses)
    merged: list[tuple[_Setting, _Measures, list[str]]] = []
    for setting, measures in clauses.items():
        shared = setting._replace(outcomes=""), measures
        alike = next((each for each in merged if each[:2] == shared), None)
        if alike:
            alike[2].append(setting.outcomes)
        else:
            merged.append((*shared, [setting.outcomes]))
    return [
        (setting._replace(outcomes=style.listing(own) if len(own) < len(every) else ""), measures)
        for setting, measures, own in merged
    ]


def _groups(row: Row, style: Style) -> str:
    names = [style.name(original_name(name)) for name, level in row.groups.items() if level]
    if not names or row.family is Family.PATTERN:
        return ""
    return style.say("within each level of {columns}", columns=style.listing(names))


def _estimates(rows: list[Row]) -> list[Row]:
    """A row whose method stands in for the usual one has a sentence of its own."""
    found = [row for row in rows if row.has_method and not row.is_test]
    usual = [row for row in found if not (row.notes.has(*notes.FALLBACKS) or is_profiled_for_separation(row))]
    covered = {row.key("measure", "kind") for row in usual}
    return usual + [row for row in found if row.key("measure", "kind") not in covered]


def is_profiled_for_separation(row: Row) -> bool:
    """An infinite estimate has no Wald limits, whatever the other rows have."""
    return row.method == "profile" and row.notes.has(notes.SEPARATED) and not row.notes.has(*notes.FALLBACKS)


def _interval(row: Row, style: Style) -> str:
    if not known(row.conf_low) and not known(row.conf_high):
        return ""
    is_one_sided = row.alternative in ("less", "greater")
    template = "one-sided {level}% confidence intervals" if is_one_sided else "{level}% confidence intervals"
    return style.say(template, level=style.short(100 * row.conf_level))


def _model(row: Row, style: Style) -> str:
    if not (row.model and (row.term or row.time_column or row.is_standardized or row.family in OF_PAPERS)):
        return ""
    text = method_text(row.but(adjusted_for="", alternative=""), style)
    # Readers take these for granted.
    for limits in ("Wald limits", "t limits"):
        usual = style.say("{model} with {method}", model="", method=style.phrase(limits))
        if row.model == "cox":
            text = text.replace(f"{usual}, ", style.say("{model} with {method}", model="", method=""), 1)
        text = re.sub(f"{usual}(?=,|$)", "", text)
    return style.say("the {name}", name=text) if "kaplan" in row.model or "aalen" in row.model else text


def _adjustment(row: Row, style: Style) -> str:
    if row.term and not row.comparison and len(row.model_terms) > 1:
        terms = [cells.terms_text([term], style) for term in row.model_terms]
        return style.say("with {terms} as terms", terms=style.listing(terms))
    is_pooled = row.is_adjusted and not _model(row, style)
    names = style.names(row.adjusted_for) if row.adjusted_for else []
    names += style.names(row.strata) if is_pooled else []
    if not names:
        return ""
    template = (
        "adjusting for {columns} (other than the exposure itself)"
        if row.is_mutual
        else "adjusting for {columns}"
    )
    if row.in_matched_sets:
        template = "within sets of {columns}"
    return style.say(template, columns=style.listing(names))


def _in_turn(rows: list[Row], style: Style) -> dict[Row, str]:
    """One adjustment for all the candidates that were screened as confounders."""
    screened = [row for row in rows if row.strata_names == [row.candidate]]
    names = distinct(style.name(row.candidate) for row in screened)
    template = "adjusting for {columns} in turn"
    return dict.fromkeys(
        screened if len(names) > 1 else [], style.say(template, columns=style.listing(names))
    )


def _measure(row: Row, style: Style) -> str:
    name = uncapitalized(cells.title(row, style, with_unit=False))
    if row.quantity.plural and name == uncapitalized(style.phrase(row.quantity.title)):
        return style.phrase(row.quantity.plural)
    return name if row.measure == "survival" else style.say("the {name}", name=name)


def _kind(row: Row, has_adjustment: bool, is_any_adjusted: bool) -> str:
    """Whether it is crude, adjusted or of a stratum. Beside any adjusted estimate, one that is not must say so."""
    if row.is_standardized and has_adjustment:
        return "adjusted"
    if not (row.quantity.plural and row.quantity.no_effect is not None):
        return ""
    if row.family is Family.STRATIFIED:
        return row.kind
    if has_adjustment:
        return "" if row.term or row.in_matched_sets else "adjusted"
    # A subgroup that drops its only adjuster belongs to an adjusted analysis, and its note says so.
    if row.notes.has(notes.CONSTANT_IN_SUBGROUP):
        return "adjusted"
    is_conditional = row.is_adjusted or bool(row.comparison)
    return "crude" if row.kind == "crude" or (is_any_adjusted and not is_conditional) else ""


def _measures(by_method: _Measures, style: Style) -> str:
    words = {kind: style.say(KINDS_OF_SEVERAL[kind], measures="").strip() for kind in KINDS_OF_SEVERAL}
    parts = []
    for method, measures in by_method.items():
        # Measures that are alike crude or adjusted say so once.
        alike: dict[tuple[str, ...], list[str]] = {}
        for name, kinds in measures.items():
            alike.setdefault(tuple(words[kind] for kind in words if kind in kinds), []).append(name)
        names = []
        for kinds_of, own in alike.items():
            # One article serves a whole list.
            rest = [name.removeprefix("the ") for name in own[1:]] if own[0].startswith("the ") else own[1:]
            text = style.listing([own[0], *rest])
            names.append(
                style.say("{kinds} {measures}", kinds=style.listing(kinds_of), measures=text)
                if kinds_of
                else text
            )
        parts.append(f"{style.listing(names)} ({method})" if method else style.listing(names))
    return style.listing(parts)


def tested_sentences(rows: list[Row], style: Style) -> list[str]:
    purposes: dict[str, list[str]] = {}
    for row in rows:
        found = []
        if row.is_test and row.has_method and (known(row.p_value) or known(row.rejection_probability)):
            found.append((method_text(row, style), style.phrase(PURPOSES.get(row.hypothesis, "association"))))
        if known(row.homogeneity_p_value):
            found.append((homogeneity_text(row, style), style.phrase(PURPOSES["homogeneity"])))
        if known(row.interaction_p_value):
            found.append((interaction_text(row, style), style.say("interaction")))
        if known(row.overall_p_value) and row.family is not Family.DOSE_RESPONSE:
            found.append((whole_exposure_text(row, style), style.say("whole exposures")))
        found += [(joint_test_text(row, style), purpose) for purpose in purposes_of_joint_test(row, style)]
        if known(row.trend_p_value):
            found.append((whole_exposure_text(row, style), style.phrase(PURPOSES["trend"])))
        for method, purpose in found:
            purposes.setdefault(method, []).append(purpose)
    tests: dict[str, list[str]] = {}
    for method, own in purposes.items():
        # Portuguese has no one article for every name, but a test's is masculine.
        is_masculine = style.language == "pt" and method.startswith("teste ")
        named = f"o {method}" if is_masculine else with_article(method, style)
        tests.setdefault(style.listing(distinct(own)), []).append(named)
    parts = []
    for purpose, own in tests.items():
        # A clause such as "adjusted for age" must end before the purpose begins.
        test = style.listing(own) + ("," if "," in own[-1] else "")
        parts.append(style.say("{test} for {purpose}", test=test, purpose=purpose))
    return [style.say("We used {tests}.", tests=style.listing(parts))] if parts else []


def with_article(method: str, style: Style) -> str:
    """As in "the log-rank test", but "Fisher's exact test"."""
    return method if method.split()[0].endswith("'s") else style.say("the {name}", name=method)
