"""A methods paragraph, from a result's own columns."""

from collections.abc import Hashable, Mapping, Sequence

import pandas as pd

from pandas_epi.arguments import Labels, with_short_types
from pandas_epi.errors import InputError
from pandas_epi.report import cells, times
from pandas_epi.report.flags import is_yes_against_no, with_flags
from pandas_epi.report.language.caveats import Caveats
from pandas_epi.report.language.estimators import estimate_sentences, tested_sentences, with_article
from pandas_epi.report.language.exclusions import exclusion_sentences
from pandas_epi.report.language.imputations import imputation_paragraph
from pandas_epi.report.language.plans import plan_sentence
from pandas_epi.report.language.safe_counts import with_safe_counts
from pandas_epi.report.language.sentences import (
    SETTINGS_IN_PROSE,
    as_pooled,
    compares_own_estimates,
    comparison_text,
    method_text,
    survey_sentence,
    with_one_adjustment,
)
from pandas_epi.report.language.splines import spline_sentences
from pandas_epi.report.language.wording import SUMMARIES, description
from pandas_epi.report.rows import Row, distinct, known, rows_of
from pandas_epi.report.shown import shown_rows
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.result.families import Family

_MOST_LISTED = 4


@with_short_types
def methods_text(
    frame: pd.DataFrame,
    *others: pd.DataFrame,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
) -> str:
    """A methods paragraph that names the estimators, intervals, adjustment and exclusions actually used, each once.

    It also gives each caution that the results have, once, with the rows that it is about.

    Parameters
    ----------
    frame, *others
        One result or several, which may also come as a list, or stacked with ``pd.concat``.
    labels
        Text to show for columns and levels, as in `report`.
    language
        "en" or "pt".
    suppress
        The smallest count to show, as in `report`. The paragraph then gives no count from 1 to under it, and no
        number from which one follows.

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
    style = Style(labels=labels, language=language, suppress=suppress)
    results = [shown_rows(rows_of(each)) for each in frames]
    gaps = [_gaps(own, style) for rows in results if (own := [r for r in rows if r.family is Family.MISSING])]
    results = [with_one_adjustment(with_safe_counts(rows, style)) for rows in results]
    everything = [row for rows in results for row in rows]
    style = with_flags(style, everything)
    sentences = distinct(plan_sentence(row, style) for row in everything if row.family is Family.PLAN)
    if all(row.family is Family.PLAN for row in everything):
        return " ".join(sentences)

    results = [[row for row in rows if _is_analysis(row)] for rows in results]
    rows = [row for own in results for row in own]
    sentences += _descriptive([row for row in everything if row.family is Family.DESCRIPTIVE], style)
    sentences += [_curve(row, style) for row in everything if row.family is Family.EPIDEMIC][:1]
    sentences += gaps
    sentences += _surveys([row for row in everything if row.family is not Family.PLAN], style)
    sentences += _outcomes(rows, style) + estimate_sentences(results, style) + _balance(rows, style)
    sentences += (
        _references(rows, style) + _times(rows, style) + _increments(rows, style) + _subgroups(rows, style)
    )
    sentences += spline_sentences(rows, style, in_prose=True) + tested_sentences(rows, style)
    if any(known(row.interaction_p_value) and compares_own_estimates(row) for row in rows):
        sentences.append(style.say("The test of interaction compares the subgroups' own estimates."))
    # A table shows its intercept only where it has nothing else.
    reported = [row for row in everything if row.family is not Family.PLAN]
    reported = [row for row in reported if not row.is_baseline] or reported
    caveats = Caveats(reported, style)
    sentences += [text for sentence in SETTINGS_IN_PROSE for text in caveats.settings(sentence, rows)]
    sentences += imputation_paragraph(reported, style)
    sentences += caveats.of_notes(reported) + exclusion_sentences(results, style)
    if suppress and any(
        value == WITHHELD for row in reported for note in row.notes for _, value in note.values
    ):
        sentences.append(style.say("An asterisk stands for a number that could reveal a small count."))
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
    describes = row.family in (Family.DESCRIPTIVE, Family.PLAN, Family.EPIDEMIC, Family.MISSING)
    return not (describes or row.is_baseline)


def _gaps(rows: list[Row], style: Style) -> str:
    columns = style.listing(distinct(style.name(row.variable) for row in rows if row.kind == "column"))
    said = [style.say("We counted the missing values of {columns}.", columns=columns)] if columns else []
    complete = [
        row for row in (suppressed(rows, style) if style.suppress else rows) if row.kind == "complete"
    ]
    count, total = (sum(getattr(row, name) for row in complete) for name in ("count", "total"))
    if total and not is_hidden(count, total):
        template = "Of {total} people, {count} ({percent}) had no value missing."
        share = style.percent(count / total)
        said.append(style.say(template, total=style.count(total), count=style.count(count), percent=share))
    return " ".join(said)


def _curve(row: Row, style: Style) -> str:
    length = row.period_length
    period = style.phrase(description("periods", length)) if length.isalpha() else ""
    period = period or style.say("periods of {length}", length=length)
    return style.say(
        "We counted cases by {column}, in {periods}.", column=style.name(row.outcome), periods=period
    )


def _surveys(rows: list[Row], style: Style) -> list[str]:
    found = distinct(survey_sentence(row, style, in_prose=True) for row in rows)
    if found and not all(row.survey_weights for row in rows):
        found.append(style.say("Some of the analyses did not use this design."))
    return found


def _outcomes(rows: list[Row], style: Style) -> list[str]:
    def outcome(row: Row) -> str:
        text, name = cells.outcome_text(row, style), style.name(row.outcome)
        text = name if row.is_multinomial or row.outcome_order else text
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
    # A contrast's setting names its own columns.
    if row.family is Family.CONTRAST:
        return level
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
            test = as_pooled(style.phrase(description("association", row.method)), row, style)
            by_test.setdefault(test, {})[style.name(row.variable)] = None
    ways = (
        [style.say("standardised differences")]
        if any(known(row.standardized_difference) for row in rows)
        else []
    )
    for method, names in by_test.items():
        test = with_article(method, style)
        ways.append(f"{test} ({style.listing(list(names))})" if len(by_test) > 1 else test)
    if ways:
        text = style.say("{text}, and compared groups by {ways}", text=text, ways=style.listing(ways))
    return [f"{text}."]
