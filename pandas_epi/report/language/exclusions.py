"""Who was left out for missing values, for a methods paragraph."""

import math

from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.report.suppression.hidden import is_hidden
from pandas_epi.result.families import Family
from pandas_epi.result.note import Scope

# The totals of these are of other people than those analysed.
_WITHOUT_SIZE = (Family.DIAGNOSTIC, Family.INTERACTION, Family.PATTERN, Family.BALANCE, Family.CONFOUNDING)


def exclusion_sentences(results: list[list[Row]], style: Style) -> list[str]:
    imputed = [[row for row in rows if row.is_imputed] for rows in results]
    if not any(imputed):
        return _left_out(results, style)
    complete = [[row for row in rows if not row.is_imputed] for rows in results]
    # That no one was left out would read as if nothing had been missing.
    return [
        style.say("{where}, {sentence}", where=where, sentence=uncapitalized(sentence))
        for where, own in (
            (style.say("Without imputation"), complete),
            (style.say("After imputation"), imputed),
        )
        if own is complete or any(row.n_missing > 0 for rows in own for row in rows)
        for sentence in _left_out(own, style)
    ]


def _left_out(results: list[list[Row]], style: Style) -> list[str]:
    samples = [sample for rows in results for sample in _samples(rows)]
    every = [row for rows in results for row in rows]
    if not samples:
        return []
    if is_hidden(*(row.n_missing for row in every)):
        return [style.say("We left out those with missing values.")]
    fewest, most = (pick(missing for missing, _ in samples) for pick in (min, max))
    if not most:
        is_any_ungrouped = any(note.scope is Scope.FRAME for row in every for note in row.notes)
        template = "No one was left out for missing values."
        if any(row.cluster for row in every):
            template = "No record was left out for missing values."
        return [] if is_any_ungrouped else [style.say(template)]
    are_records = any(row.leaves_out_records and row.n_missing > 0 for row in every)
    template = "{count} records" if are_records else "{count} people"
    if most == 1:
        template = "{count} record" if are_records else "{count} person"
    who = style.say(template, count=style.count(most))
    shares = {
        round(missing / (missing + size), 6) for missing, size in samples if missing == most and known(size)
    }
    # A percentage gives the number analysed, which may be small, or the sum of a hidden count and others.
    if len(shares) == 1 and not style.suppress:
        who = f"{who} ({style.percent(shares.pop())})"
    if fewest == most:
        return [style.say("We left out {who} with missing values.", who=who)]
    return [style.say("Each analysis left out those with missing values, at most {who}.", who=who)]


def _samples(rows: list[Row]) -> list[tuple[float, float]]:
    """For each analysis, the people left out and the people analysed."""
    analyses: dict[tuple[str, ...], dict[tuple[str, ...], list[Row]]] = {}
    for row in rows:
        # Subgroups share out the people of the overall row.
        if known(row.n_missing) and row.kind != "subgroup":
            key = row.key(
                "exposure",
                "outcome",
                "first",
                "candidate",
                "terms",
                "strata",
                "adjusted_for",
                "imputation_data",
            )
            analyses.setdefault(key, {}).setdefault(row.key(*row.groups), []).append(row)
    found = []
    for groups in analyses.values():
        # A row for all the groups together is no further group.
        own = [each for key, each in groups.items() if all(key)] or list(groups.values())
        found.append((sum(each[0].n_missing for each in own), sum(map(_size, own))))
    return found


def _size(rows: list[Row]) -> float:
    first = rows[0]
    if first.is_of_records:
        return first.n_missing * (100 / first.missing_percent - 1)
    if known(first.n):
        return first.n
    if any(row.family in _WITHOUT_SIZE or row.measure.startswith("exposed_") for row in rows):
        return math.nan
    whole = [row for row in rows if row.is_overall or not row.level or row.marker_direction]
    if whole:
        return whole[0].total + (whole[0].total_ref if known(whole[0].total_ref) else 0)
    arms = {row.level: row.total for row in rows if not row.stratum}
    arms |= {row.reference: row.total_ref for row in rows if known(row.total_ref) and not row.stratum}
    return sum(arms.values()) or math.nan
