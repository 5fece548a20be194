"""A methods paragraph, from a result's own columns."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from pandas_epi.report import cells
from pandas_epi.report.footnotes import split_note
from pandas_epi.report.language.sentences import SETTINGS, comparison_text, homogeneity_text, method_text
from pandas_epi.report.language.wording import description
from pandas_epi.report.layout import records_of
from pandas_epi.report.layouts.descriptive import SUMMARIES
from pandas_epi.report.records import Record, key_of, known, original_name
from pandas_epi.report.results import with_one_adjustment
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
    notes.LIKELIHOOD_RATIO_INSTEAD,
    notes.HALF_ADDED,
    notes.SIMULATED,
    notes.AT_OVERALL,
    notes.ODDS_AS_RISK,
    notes.SELECTED,
    notes.READING,
)


def methods_text(
    frame: pd.DataFrame, *, labels: Mapping[Hashable, Any] | None = None, language: str = "en"
) -> str:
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
    everything, by = records_of(frame)
    records = [record for record in everything if not record["variable"] and not cells.is_baseline(record)]
    sentences = _descriptive([record for record in everything if record["variable"]], style)
    sentences += _subjects(records, style) + _estimators(records, style)
    for record in records:
        sentences += filter(None, (sentence(record, style) for sentence in SETTINGS))
        if known(record["homogeneity_p_value"]):
            sentences.append(
                style.say(
                    "Homogeneity across strata was assessed ({method}).",
                    method=homogeneity_text(record, style),
                )
            )
    groups = [name for name in by if any(record[name] and not known(record["pattern"]) for record in records)]
    if groups:
        columns = style.listing([style.name(original_name(name)) for name in groups])
        sentences.append(
            style.say("The analysis was repeated within each level of {columns}.", columns=columns)
        )
    sentences += _exclusions(records, by, style)
    decisions = [
        each
        for record in everything
        for each in split_note(record["note"])
        if any(notes.matches(t, each) for t in _DECISIONS)
    ]
    sentences += [style.phrase(sentence) for sentence in decisions]
    if {record["alternative"] for record in records if known(record["p_value"])} == {"two-sided"}:
        sentences.append(style.say("P-values are two-sided."))
    return " ".join(dict.fromkeys([*sentences, style.say("Analyses used pandas_epi.")]))


def _subjects(records: list[Record], style: Style) -> list[str]:
    outcomes = list(
        dict.fromkeys(cells.outcome_text(record, style) for record in records if record["outcome"])
    )
    template = "The outcome was {outcome}." if len(outcomes) == 1 else "The outcomes were {outcome}."
    sentences = [style.say(template, outcome=style.listing(outcomes))] * bool(outcomes)
    sentences += [
        comparison_text(record, style) for record in records if record["comparison"] and record["term"]
    ]
    references = {
        style.say(
            "{level} for {column}", level=style.level(column, record["reference"]), column=style.name(column)
        ): None
        for record in records
        if (column := record["term"] or record["exposure"])
        and record["reference"]
        and ":" not in record["term"]
    }
    template = "The reference was {levels}." if len(references) == 1 else "The references were {levels}."
    return sentences + [style.say(template, levels=style.listing(list(references)))] * bool(references)


def _estimators(records: list[Record], style: Style) -> list[str]:
    sentences = []
    for record in with_one_adjustment(records):
        if not record["method"] or record["note"].startswith(notes.REFERENCE):
            continue
        method, measure = (
            method_text(record, style),
            uncapitalized(cells.title(record, style, with_unit=False)),
        )
        if cells.is_test(record):
            sentences.append(
                style.say(
                    "The analysis included a test ({measure}: {method}).", measure=measure, method=method
                )
            )
            continue
        template = {
            "stratum": "Within each stratum we estimated the {measure} with its {interval} ({method}).",
            "crude": "Without adjustment we estimated the {measure} with its {interval} ({method}).",
        }.get(record["kind"], "We estimated the {measure} with its {interval} ({method}).")
        sentences.append(
            style.say(template, measure=measure, interval=cells.interval_header(record, style), method=method)
        )
    return sentences


def _exclusions(records: list[Record], by: list[str], style: Style) -> list[str]:
    samples: dict[tuple[str, ...], dict[tuple[str, ...], float]] = {}
    for record in records:
        if known(record["n_missing"]):
            analysis = key_of(
                record, ("exposure", "outcome", "first", "candidate", "terms", "strata", "adjusted_for")
            )
            samples.setdefault(analysis, {})[key_of(record, by)] = record["n_missing"]
    counts = sorted({sum(groups.values()) for groups in samples.values()})
    if not counts:
        return []
    if counts == [0]:
        return (
            []
            if any(notes.matches(notes.UNGROUPED, s) for r in records for s in split_note(r["note"]))
            else [style.say("No one was left out for missing values.")]
        )
    if len(counts) == 1:
        return [
            style.say("People with missing values were left out (n = {count}).", count=style.count(counts[0]))
        ]
    template = "People with missing values were left out of each analysis (n = {low} to {high})."
    return [style.say(template, low=style.count(counts[0]), high=style.count(counts[-1]))]


def _descriptive(records: list[Record], style: Style) -> list[str]:
    if not records:
        return []
    kinds = [style.phrase(SUMMARIES[kind]) for kind in dict.fromkeys(record["measure"] for record in records)]
    sentences = [
        style.say(
            "Characteristics are summarised as {summaries}, among the people with a known value.",
            summaries=style.listing(kinds),
        )
    ]
    if any(known(record["standardized_difference"]) for record in records):
        sentences.append(style.say("Groups were compared by standardised differences."))
    by_test: dict[str, dict[str, None]] = {}
    for record in records:
        if known(record["p_value"]):
            by_test.setdefault(record["method"], {})[style.name(record["variable"])] = None
    tests = [
        f"{style.phrase(description('association', method))} ({style.listing(list(names))})"
        for method, names in by_test.items()
    ]
    return sentences + [style.say("P-values are from {tests}.", tests=style.listing(tests))] * bool(tests)
