"""A methods paragraph, from a result's own columns."""

from collections.abc import Hashable, Mapping, Sequence

import pandas as pd

from pandas_epi.arguments import Labels, with_short_types
from pandas_epi.errors import InputError
from pandas_epi.report import cells, times
from pandas_epi.report.flags import is_yes_against_no, with_flags
from pandas_epi.report.language.estimators import (
    FALLBACKS,
    estimate_sentences,
    tested_sentences,
    with_article,
)
from pandas_epi.report.language.exclusions import exclusion_sentences
from pandas_epi.report.language.plans import plan_sentence
from pandas_epi.report.language.sentences import (
    SETTINGS_IN_PROSE,
    comparison_text,
    method_text,
    survey_sentence,
    with_one_adjustment,
)
from pandas_epi.report.language.wording import SUMMARIES, description
from pandas_epi.report.rows import Row, distinct, known, original_name, rows_of
from pandas_epi.report.shown import with_fitting_fractions
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.result import notes
from pandas_epi.result.families import Family
from pandas_epi.result.note import Note

_MOST_LISTED = 4
# The notes that say what was done, as against why one row has no number.
_DECISIONS = (
    *FALLBACKS,
    notes.UNGROUPED,
    notes.LEVELS_LEFT_OUT,
    notes.PAIRS_LEFT_OUT,
    notes.STRATA_SKIPPED,
    notes.STANDARD_TRUNCATED,
    notes.VARIANCE_ADDED,
    notes.POISSON_FOR_RISKS,
    notes.BLANK_ARM,
    notes.WEIGHTLESS,
    notes.NO_FOLLOW_UP,
    notes.EVENTS_WITHOUT_FOLLOW_UP,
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
def methods_text(
    frame: pd.DataFrame, *others: pd.DataFrame, labels: Labels = None, language: str = "en"
) -> str:
    """A methods paragraph that names the estimators, intervals, adjustment and exclusions actually used, each once.

    Parameters
    ----------
    frame, *others
        One result or several, which may also come as a list, or stacked with ``pd.concat``.
    labels
        Text to show for columns and levels, as in `report`.
    language
        "en" or "pt".

    Examples
    --------
    >>> import textwrap
    >>> result = pe.datasets.tolbutamide().epi.mantel_haenszel("treatment", "died", "age_group")
    >>> print(textwrap.fill(result.epi.methods_text(), 100))
    The outcome was died. We estimated odds ratios (Mantel–Haenszel estimate with
    Robins–Breslow–Greenland limits and Cochran–Mantel–Haenszel test) with 95% confidence intervals,
    adjusted for age_group. The reference was placebo for treatment. We used the Breslow–Day test with
    Tarone's correction for homogeneity across strata. No one was left out for missing values. P-values
    are two-sided. Analyses used pandas_epi.
    """
    frames = [*_listed(frame), *others]
    if not frames:
        raise InputError("methods_text needs at least one result, and the list is empty.")
    results = [with_one_adjustment(with_fitting_fractions(rows_of(each))) for each in frames]
    everything = [row for rows in results for row in rows]
    style = with_flags(Style(labels=labels, language=language), everything)
    sentences = distinct(plan_sentence(row, style) for row in everything if row.family is Family.PLAN)
    if all(row.family is Family.PLAN for row in everything):
        return " ".join(sentences)

    results = [[row for row in rows if _is_analysis(row)] for rows in results]
    rows = [row for own in results for row in own]
    sentences += _descriptive([row for row in everything if row.family is Family.DESCRIPTIVE], style)
    sentences += [_curve(row, style) for row in everything if row.family is Family.EPIDEMIC][:1]
    sentences += distinct(survey_sentence(row, style, in_prose=True) for row in everything)
    sentences += _outcomes(rows, style) + estimate_sentences(results, style) + _balance(rows, style)
    sentences += (
        _references(rows, style) + _times(rows, style) + _increments(rows, style) + _subgroups(rows, style)
    )
    sentences += tested_sentences(rows, style)
    sentences += distinct(sentence(row, style) for sentence in SETTINGS_IN_PROSE for row in rows)
    sentences += _decisions([row for row in everything if row.family is not Family.PLAN], style)
    sentences += exclusion_sentences(results, style)
    if {row.alternative for row in rows if known(row.p_value)} == {"two-sided"}:
        sentences.append(style.say("P-values are two-sided."))
    return " ".join(dict.fromkeys([*sentences, style.say("Analyses used pandas_epi.")]))


def _listed(
    given: pd.DataFrame | Sequence[pd.DataFrame] | Mapping[Hashable, pd.DataFrame],
) -> list[pd.DataFrame]:
    if isinstance(given, Mapping):
        return list(given.values())
    return list(given) if isinstance(given, (list, tuple)) else [given]  # type: ignore[list-item]


def _is_analysis(row: Row) -> bool:
    return row.family not in (Family.DESCRIPTIVE, Family.PLAN, Family.EPIDEMIC) and not row.is_baseline


def _curve(row: Row, style: Style) -> str:
    length = row.period_length
    period = style.phrase(description("periods", length)) if length.isalpha() else ""
    period = period or style.say("periods of {length}", length=length)
    return style.say(
        "We counted cases by {column}, in {periods}.", column=style.name(row.outcome), periods=period
    )


def _outcomes(rows: list[Row], style: Style) -> list[str]:
    def outcome(row: Row) -> str:
        text, name = cells.outcome_text(row, style), style.name(row.outcome)
        if text == name or row.nonevent:
            # "The outcome was outcome" says nothing.
            return "" if text.lower() in ("outcome", "desfecho") else text
        event = style.level(row.outcome, row.event)
        if event == text:
            return event if style.is_labelled(row.outcome, row.event) else f"“{event}”"
        return style.say("{column} recorded as “{event}”", column=name, event=event)

    is_standard = all(row.family is Family.DIAGNOSTIC or row.marker_direction for row in rows)
    found = distinct(outcome(row) for row in rows if row.outcome)
    template = "The outcome was {outcome}." if len(found) == 1 else "The outcomes were {outcome}."
    if is_standard:
        template = "The reference standard was {outcome}."
    return [style.say(template, outcome=style.listing(found))] if found else []


def _references(rows: list[Row], style: Style) -> list[str]:
    sentences = [comparison_text(row, style) for row in rows if row.comparison and row.term]
    if references := distinct(_reference(row, style) for row in rows):
        template = "The reference was {levels}." if len(references) == 1 else "The references were {levels}."
        sentences.append(style.say(template, levels=style.listing(references)))
    return sentences


def _reference(row: Row, style: Style) -> str:
    """That of a yes is no, which goes without saying."""
    is_one_column = len(row.own_terms[0]) == 1 if row.term else bool(row.exposure)
    if not (row.reference and is_one_column) or row.marker_direction or row.is_reference:
        return ""
    if row.family is Family.DIAGNOSTIC or is_yes_against_no(
        row.term or row.exposure, row.level, row.reference, style
    ):
        return ""
    level = cells.level_text(row, style, row.reference)
    return style.say("{level} for {column}", level=level, column=cells.subject_text(row, style))


def _balance(rows: list[Row], style: Style) -> list[str]:
    template = "We judged balance by standardised differences, before and after weighting ({method})."
    return distinct(
        style.say(template, method=method_text(row, style)) for row in rows if row.family is Family.BALANCE
    )


def _times(rows: list[Row], style: Style) -> list[str]:
    """A whole curve has too many to list."""
    found = distinct(times.when_text(row, style) for row in rows if known(row.at))
    is_few = 0 < len(found) <= _MOST_LISTED
    return [style.say("Curves were read at {times}.", times=style.listing(found))] if is_few else []


def _subgroups(rows: list[Row], style: Style) -> list[str]:
    names = distinct(name for row in rows if row.kind == "subgroup" for name in style.names(row.strata))
    template = "We repeated the comparison in subgroups of {columns}."
    return [style.say(template, columns=style.listing(names))] if names else []


def _increments(rows: list[Row], style: Style) -> list[str]:
    def amount(row: Row) -> str:
        if row.increment_kind == "sd":
            return style.say("per standard deviation of {term}", term=cells.subject_text(row, style))
        return style.say(
            "per {amount} units of {term}",
            amount=style.short(row.increment),
            term=cells.subject_text(row, style),
        )

    found = distinct(
        amount(row) for row in rows if known(row.increment) and row.increment != 1 and not row.level
    )
    return [style.say("Estimates are {amounts}.", amounts=style.listing(found))] if found else []


def _decisions(rows: list[Row], style: Style) -> list[str]:
    covered: dict[str, tuple[Note, list[Row]]] = {}
    for row in rows:
        for note in row.notes.shown:
            if note.is_any(*_DECISIONS):
                covered.setdefault(style.note(note), (note, []))[1].append(row)
    estimates, found = sum(row.has_method for row in rows), []
    for text, (note, own) in covered.items():
        if note.is_any(notes.UNGROUPED, notes.RECORDS_UNGROUPED):
            columns = style.listing([style.name(name) for name in dict(note.values)["columns"]], "or")
            template = "Those with no value of {columns} (n = {count}) are in no group."
            text = style.say(template, columns=columns, count=style.count(note.people))
        if note.is_any(*FALLBACKS) and len(own) < estimates:
            if own[0].has_method and not note.is_any(notes.PENALIZED_INSTEAD):
                text = f"{text[:-1]} ({method_text(own[0], style, with_adjustment=False)})."
            names = distinct(_row_name(row, style) for row in own)
            which = style.say("{count} estimates", count=len(own))
            if 0 < len(names) <= _MOST_LISTED:
                which = style.listing(names)
            text = style.say("For {rows}, {sentence}", rows=which, sentence=text[0].lower() + text[1:])
        found.append(text)
    return found


def _row_name(row: Row, style: Style) -> str:
    """Enough to find it in the table."""
    parts = [
        f"{style.name(original_name(name))} {style.level(original_name(name), level)}"
        for name, level in row.groups.items()
        if level
    ]
    if row.stratum:
        parts.append(f"{', '.join(style.names(row.strata))} {style.levels(row.strata_names, row.stratum)}")
    elif row.exposure or row.term:
        is_yes = is_yes_against_no(row.term or row.exposure, row.level, row.reference, style)
        level = "" if is_yes else cells.level_text(row, style, row.level)
        parts.append(f"{cells.subject_text(row, style)} {level}".strip())
    return " / ".join(parts) or uncapitalized(cells.title(row, style))


def _descriptive(rows: list[Row], style: Style) -> list[str]:
    if not rows:
        return []
    kinds = [style.phrase(SUMMARIES[kind]) for kind in dict.fromkeys(row.measure for row in rows)]
    template = "We summarised characteristics as {summaries}"
    text = style.say(template, summaries=style.listing(kinds, "or"))
    if any(row.n_missing > 0 for row in rows):
        text = style.say("{text}, among the people with a known value", text=text)
    by_test: dict[str, dict[str, None]] = {}
    for row in rows:
        if known(row.p_value):
            by_test.setdefault(row.method, {})[style.name(row.variable)] = None
    ways = (
        [style.say("standardised differences")]
        if any(known(row.standardized_difference) for row in rows)
        else []
    )
    for method, names in by_test.items():
        test = with_article(style.phrase(description("association", method)), style)
        ways.append(f"{test} ({style.listing(list(names))})" if len(by_test) > 1 else test)
    if ways:
        text = style.say("{text}, and compared groups by {ways}", text=text, ways=style.listing(ways))
    return [f"{text}."]
