"""A methods paragraph, from a result's own columns."""

import pandas as pd

from pandas_epi.arguments import Labels, with_short_types
from pandas_epi.report import cells, times
from pandas_epi.report.families import Family
from pandas_epi.report.language.plans import plan_sentence
from pandas_epi.report.language.sentences import (
    SETTINGS,
    comparison_text,
    homogeneity_text,
    method_text,
    survey_sentence,
    weeks_sentence,
    with_one_adjustment,
)
from pandas_epi.report.language.wording import SUMMARIES, description
from pandas_epi.report.rows import Row, distinct, known, original_name, rows_of
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.result import notes

# The notes that say what was done, as against why one row has no number.
_DECISIONS = (
    notes.UNGROUPED,
    notes.LEVELS_LEFT_OUT,
    notes.PAIRS_LEFT_OUT,
    notes.STRATA_SKIPPED,
    notes.STANDARD_TRUNCATED,
    notes.EXACT_INSTEAD,
    notes.SCORE_INSTEAD,
    notes.SCORE_FOR_NARROW,
    notes.PENALIZED_INSTEAD,
    notes.VARIANCE_ADDED,
    notes.POISSON_FOR_RISKS,
    notes.BLANK_ARM,
    notes.WEIGHTLESS,
    notes.KORN_GRAUBARD_INSTEAD,
    notes.SCORE_FOR_SURVEY,
    notes.NO_FOLLOW_UP,
    notes.EVENTS_WITHOUT_FOLLOW_UP,
    notes.EXACT_AT_EDGE,
    notes.SCORE_AT_EDGE,
    notes.CAUSE_SPECIFIC,
    notes.E_VALUE_RARE,
    notes.E_VALUE_COMMON,
    notes.STANDARD_HOLDS_DATA,
    notes.RECORDS_UNGROUPED,
    notes.RECORDS_LEFT_OUT,
    notes.PEOPLE_SKIPPED,
    notes.MOST_SKIPPED,
    notes.LIKELIHOOD_RATIO_INSTEAD,
    notes.HALF_ADDED,
    notes.SIMULATED,
    notes.AT_OVERALL,
    notes.ODDS_AS_RISK,
    notes.SELECTED,
    notes.READING,
)


@with_short_types
def methods_text(frame: pd.DataFrame, *, labels: Labels = None, language: str = "en") -> str:
    """A short methods paragraph that names the estimators, intervals, adjustment and exclusions actually used.

    Parameters
    ----------
    frame
        A result, or several stacked with ``pd.concat``.
    labels
        Text to show for columns and levels, as in `report`.
    language
        "en" or "pt".

    Examples
    --------
    >>> import textwrap
    >>> result = pe.datasets.tolbutamide().epi.mantel_haenszel("treatment", "died", "age_group")
    >>> print(textwrap.fill(result.epi.methods_text(), 100))
    The outcome was died. The reference was placebo for treatment. We estimated the odds ratio with its
    95% CI (Mantel–Haenszel estimate with Robins–Breslow–Greenland limits and Cochran–Mantel–Haenszel
    test, adjusted for age_group). Homogeneity across strata was assessed (Breslow–Day test with
    Tarone's correction). No one was left out for missing values. P-values are two-sided. Analyses used
    pandas_epi.
    """
    style = Style(labels={} if labels is None else labels, language=language)
    everything = rows_of(frame)
    if all(row.family is Family.PLAN for row in everything):
        return " ".join(distinct(plan_sentence(row, style) for row in everything))
    by = list(everything[0].groups)
    rows = [row for row in everything if row.family is not Family.DESCRIPTIVE and not row.is_baseline]
    sentences = _descriptive([row for row in everything if row.family is Family.DESCRIPTIVE], style)
    sentences += distinct(survey_sentence(row, style) for row in everything)
    sentences += distinct(weeks_sentence(row, style) for row in everything)
    sentences += _subjects(rows, style) + _estimators(rows, style) + _times(rows, style)
    for row in rows:
        sentences += filter(None, (sentence(row, style) for sentence in SETTINGS))
        if known(row.homogeneity_p_value):
            sentences.append(
                style.say(
                    "Homogeneity across strata was assessed ({method}).",
                    method=homogeneity_text(row, style),
                )
            )
    groups = [
        name for name in by if any(row.groups[name] and row.family is not Family.PATTERN for row in rows)
    ]
    if groups:
        columns = style.listing([style.name(original_name(name)) for name in groups])
        sentences.append(
            style.say("The analysis was repeated within each level of {columns}.", columns=columns)
        )
    sentences += _exclusions(rows, by, style)
    decisions = [
        each
        for row in everything
        for each in notes.sentences(row.note)
        if any(notes.matches(t, each) for t in _DECISIONS)
    ]
    sentences += [style.note(sentence) for sentence in decisions]
    if {row.alternative for row in rows if known(row.p_value)} == {"two-sided"}:
        sentences.append(style.say("P-values are two-sided."))
    return " ".join(dict.fromkeys([*sentences, style.say("Analyses used pandas_epi.")]))


def _subjects(rows: list[Row], style: Style) -> list[str]:
    sentences = []
    if outcomes := distinct(cells.outcome_text(row, style) for row in rows if row.outcome):
        template = "The outcome was {outcome}." if len(outcomes) == 1 else "The outcomes were {outcome}."
        sentences.append(style.say(template, outcome=style.listing(outcomes)))
    sentences += [comparison_text(row, style) for row in rows if row.comparison and row.term]
    if references := distinct(_reference(row, style) for row in rows):
        template = "The reference was {levels}." if len(references) == 1 else "The references were {levels}."
        sentences.append(style.say(template, levels=style.listing(references)))
    return sentences


def _reference(row: Row, style: Style) -> str:
    is_one_column = len(row.own_terms[0]) == 1 if row.term else bool(row.exposure)
    if not (row.reference and is_one_column) or row.marker_direction:
        return ""
    level = cells.level_text(row, style, row.reference)
    return style.say("{level} for {column}", level=level, column=cells.subject_text(row, style))


def _estimators(rows: list[Row], style: Style) -> list[str]:
    sentences, rows = [], with_one_adjustment(rows)
    # The measures of one standardisation share a sentence.
    together: dict[str, list[str]] = {}
    for row in rows:
        if row.is_standardized and row.has_method:
            together.setdefault(method_text(row, style), []).append(
                uncapitalized(cells.title(row, style, with_unit=False))
            )
    for row in rows:
        if row.family is Family.BALANCE:
            template = (
                "Balance was judged by standardised differences, before and after weighting ({method})."
            )
            sentences.append(style.say(template, method=method_text(row, style)))
        if not row.has_method:
            continue
        method, measure = method_text(row, style), uncapitalized(cells.title(row, style, with_unit=False))
        if row.is_test:
            sentences.append(
                style.say(
                    "The analysis included a test ({measure}: {method}).", measure=measure, method=method
                )
            )
            continue
        template = {
            "stratum": "Within each stratum we estimated the {measure} with its {interval} ({method}).",
            "crude": "Without adjustment we estimated the {measure} with its {interval} ({method}).",
        }.get(row.kind, "We estimated the {measure} with its {interval} ({method}).")
        if len(measures := distinct(together.get(method, []))) > 1:
            template = "We estimated the {measure}, each with its {interval} ({method})."
            measure = style.listing(measures)
        sentences.append(
            style.say(template, measure=measure, interval=cells.interval_header(row, style), method=method)
        )
    return sentences


def _times(rows: list[Row], style: Style) -> list[str]:
    """A whole curve has too many to list."""
    found = distinct(times.when_text(row, style) for row in rows if known(row.at))
    return (
        [style.say("Curves were read at {times}.", times=style.listing(found))] if 0 < len(found) <= 4 else []
    )


def _exclusions(rows: list[Row], by: list[str], style: Style) -> list[str]:
    samples: dict[tuple[str, ...], dict[tuple[str, ...], float]] = {}
    for row in rows:
        if known(row.n_missing):
            analysis = row.key("exposure", "outcome", "first", "candidate", "terms", "strata", "adjusted_for")
            samples.setdefault(analysis, {})[row.key(*by)] = row.n_missing
    counts = sorted({sum(groups.values()) for groups in samples.values()})
    if not counts:
        return []
    who = style.say("Records" if any(row.is_of_records for row in rows) else "People")
    low, high = style.count(counts[0]), style.count(counts[-1])
    if counts == [0]:
        is_any_ungrouped = any(
            notes.is_about_the_frame(each) for row in rows for each in notes.sentences(row.note)
        )
        return [] if is_any_ungrouped else [style.say("No one was left out for missing values.")]
    if len(counts) == 1:
        return [style.say("{who} with missing values were left out (n = {count}).", who=who, count=low)]
    template = "{who} with missing values were left out of each analysis (n = {low} to {high})."
    return [style.say(template, who=who, low=low, high=high)]


def _descriptive(rows: list[Row], style: Style) -> list[str]:
    if not rows:
        return []
    kinds = [style.phrase(SUMMARIES[kind]) for kind in dict.fromkeys(row.measure for row in rows)]
    sentences = [
        style.say(
            "Characteristics are summarised as {summaries}, among the people with a known value.",
            summaries=style.listing(kinds),
        )
    ]
    if any(known(row.standardized_difference) for row in rows):
        sentences.append(style.say("Groups were compared by standardised differences."))
    by_test: dict[str, dict[str, None]] = {}
    for row in rows:
        if known(row.p_value):
            by_test.setdefault(row.method, {})[style.name(row.variable)] = None
    tests = [
        f"{style.phrase(description('association', method))} ({style.listing(list(names))})"
        for method, names in by_test.items()
    ]
    if tests:
        sentences.append(style.say("P-values are from {tests}.", tests=style.listing(tests)))
    return sentences
