"""Direct and indirect standardisation."""

from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.cells.standard import (
    Standard,
    count_for_standard,
    holds_rows,
    read_standard,
    with_strata_of,
)
from pandas_epi.data.columns import column_label, column_list
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_risks
from pandas_epi.pipeline.options import check_tested
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.surveys.estimates import standardized_rows
from pandas_epi.pipeline.tables.frequencies import (
    choose_rate_method,
    estimate_poisson,
)
from pandas_epi.pipeline.tables.standards import note_standard, shares_of
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import LOG, LOGIT, Inference
from pandas_epi.stats.rates import rates

# The standard's variance, as a share of that of the observed count.
_NEGLIGIBLE = 0.01
# An SMR outside these is more likely a mistake of units than a finding.
_LEAST_SMR, _MOST_SMR = 0.05, 100
# These calls give the study its strata themselves, since a column of ``by`` may be among them.
_NO_ARGUMENT = ""


@analysis(supports=["survey", "imputations"], strata=_NO_ARGUMENT)
def standardize(
    study: Study,
    outcome: Column,
    strata: Columns,
    *,
    standard: Any,
    time: PersonTime = None,
    per: float = 1,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """The rate, or without `time` the risk, that each group would have with the standard's mix of strata.

    The limits are Fay and Feuer's gamma limits. They take the counts as Poisson, which is conservative for
    common risks. Strata of the standard that are nowhere in the data are left out and noted. A group that
    lacks one of the others has no estimate, since it would not be comparable. With `survey` the limits are
    design-based, on the logit scale.

    Parameters
    ----------
    strata
        The column or columns to standardise for.
    standard
        A built-in population by age: "who" (2000–2025), "segi", "european" (2013) or "us2000". `strata` is then
        one column of ages, as labels such as "0-4" and "85+", intervals or single years.
        Or your own population's sizes or shares: a dict or Series by stratum, with tuples for several
        columns; a DataFrame of the `strata` columns and one of numbers; or a frame laid out as the data are,
        such as the data themselves. It may differ by a column of `by`, which it or `strata` then names.
    null
        A value to test against. By default there is no test.

    Returns
    -------
    Result
        A row for each group, with the standardised `estimate`, its limits and `std_error`, and the `crude`.

    Examples
    --------
    >>> df = pe.datasets.doctors()
    >>> result = df.epi.standardize("deaths", "age_group", standard=df, time="person_years", per=1000, by="smoker")
    >>> result[["smoker", "crude", "estimate", "conf_low", "conf_high"]]
       smoker crude estimate conf_low conf_high
    0   False 4.846    4.877    3.959     5.951
    1    True 6.656    6.627    6.107     7.181
    """
    check_risks(study, "standardisation")
    if time is not None:
        study.refuse_survey(
            "Standardising rates by this method", "Use poisson(time=), with the strata among its terms."
        )
    most = 1.0 if time is None else np.inf
    inference = check_tested(conf_level, alternative, null, np.nan, 0, most)
    (counts,) = count_for_standard(study, column_list(study.frame, strata), standard)
    rows, group, stratum, events, base = _by_stratum(counts)
    population = read_standard(counts, standard, as_rates=False)
    shares = shares_of(population)
    if survey:
        return _standardized_in_survey(counts, population, shares, inference)
    note_standard(rows, population, shares)

    def total(values: Any) -> Floats:
        return np.bincount(group, values, minlength=len(rows)) * 1.0

    weight = np.where(base > 0, shares[stratum] / base, 0.0)
    largest = np.zeros(len(rows))
    np.maximum.at(largest, group, weight)
    needed = np.bincount(population.part_of_stratum, shares > 0, minlength=len(population.unused))
    lacking = needed[population.part_of_group] - total(weight > 0)
    known = (lacking == 0) & (total(weight > 0) > 0)
    variance = total(weight**2 * events)
    found = rates.gamma(total(weight * events)[known], variance[known], largest[known], inference)
    rows.describe("gamma", inference).fill_estimates(known, found)
    rows.set(measure="standardized_risk" if time is None else "standardized_rate", n_strata=total(weight > 0))
    rows.set(crude=total(events) / total(base), std_error=np.where(known, np.sqrt(variance), np.nan))
    rows.set_error(rows["std_error"], LOGIT if time is None else LOG)
    rows.note((rows["conf_high"] > most) & (inference.alternative != "greater"), notes.TRUNCATED)
    rows.set(conf_high=np.minimum(rows["conf_high"], most))
    rows.note(lacking > 0, notes.LACKS_STRATA, lacking)
    rows.note(~known & (lacking == 0), notes.NO_PEOPLE)
    return build([rows], Family.ESTIMATE)


@analysis(strata=_NO_ARGUMENT, supports=["imputations"])
def smr(
    study: Study,
    outcome: Column,
    strata: Columns,
    *,
    standard: Any,
    time: PersonTime = None,
    per: float = 1,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """The standardised mortality or morbidity ratio: observed events over those expected at standard rates.

    Methods: ``exact`` (Poisson), ``midp`` or ``wald``, as in `rate`. They take the expected count as known.
    If the standard is a frame of counts whose own error matters, and no method is named, the limits allow for
    it: they are those of the exact ratio of two counts, and `method` is ``sampled_standard``.

    Parameters
    ----------
    strata
        The column or columns to standardise for.
    standard
        The standard rates per `per`, or without `time` the standard risks: a dict or Series by stratum, with
        tuples for several columns; a DataFrame of the `strata` columns and one of numbers; or a frame laid out
        as the data are, from which they are worked out. They may differ by a column of `by`, such as sex, which
        the standard or `strata` then names.
    per
        The person-time that the standard rates are stated per.

    Returns
    -------
    Result
        A row for each group, with `estimate`, its limits and test, `events` and `expected`.

    Examples
    --------
    >>> df = pe.datasets.doctors()
    >>> result = df[df.smoker].epi.smr("deaths", "age_group", standard=df[~df.smoker], time="person_years")
    >>> result[["events", "expected", "estimate", "conf_low", "conf_high"]]
       events expected estimate conf_low conf_high
    0     598    438.8    1.363    1.098     1.706
    """
    check_risks(study, "standardisation")
    inference = check_tested(conf_level, alternative, null, 1.0, 0)
    name = choose_rate_method(method)
    (counts,) = count_cells(with_strata_of(study, column_list(study.frame, strata), standard))
    rows, group, stratum, _, base = _by_stratum(counts)
    standard_rates, variances, *_ = read_standard(counts, standard, as_rates=True)
    if time is None and standard_rates.max() > 1:
        raise InputError(
            f"standard has the risk {standard_rates.max():g}, but risks are from 0 to 1. For rates, pass time=."
        )
    expected = np.bincount(group, base * standard_rates[stratum], minlength=len(rows)) * 1.0
    rows.set(measure="smr", expected=expected, n_strata=np.bincount(group, base > 0, minlength=len(rows)))
    events = rows["events"] * 1.0
    variance = np.bincount(group, base**2 * variances[stratum], minlength=len(rows)) * 1.0
    is_sampled = variance / expected**2 > _NEGLIGIBLE / np.maximum(events, 1)
    # Against a whole that it is part of, a group's error is no larger than Poisson's.
    if is_sampled.any() and holds_rows(standard, study.frame):
        rows.note(is_sampled & (standard is not study.frame), notes.STANDARD_HOLDS_DATA)
        is_sampled[:] = False
    estimate_poisson(rows, events, expected, name, inference, notes.NONE_EXPECTED)
    if method is None:
        found = rates.against_estimated(
            events[is_sampled], expected[is_sampled], variance[is_sampled], inference
        )
        rows.fill_estimates(is_sampled, found)
        rows.fill(is_sampled, method="sampled_standard")
    rows.note(is_sampled & (method is not None), notes.STANDARD_AS_KNOWN)
    rows.note(_is_implausible(events, expected), notes.IMPLAUSIBLE_SMR)
    return build([rows], Family.SMR)


def _is_implausible(events: Floats, expected: Floats) -> Mask:
    """Judged by 95% limits whatever the call's own, so that chance in a small group is not taken for a mistake.

    A mistake of units touches every group, so the groups' total can show it where no single one does.
    """
    known = expected > 0
    observed, base = (np.append(each, each[known].sum()) for each in (events, expected))
    limits = rates.gamma(observed, observed, np.ones(len(base)), Inference())
    is_far = (limits.conf_low > base * _MOST_SMR) | (limits.conf_high < base * _LEAST_SMR)
    return known & (is_far[:-1] | is_far[-1])


def _standardized_in_survey(
    counts: Counts, population: Standard, shares: Floats, inference: Inference
) -> Result:
    """Each part of the standard gives the rows of its own groups."""
    pieces = []
    for part in range(len(population.unused)):
        rows, is_own = _by_stratum(counts)[0], population.part_of_stratum == part
        note_standard(rows, population, shares)
        # A part with no one in the data lacks every stratum of the others.
        own = shares * is_own if is_own.any() else shares
        result = build([standardized_rows(rows, own, inference)], Family.ESTIMATE)
        pieces.append(result[population.part_of_group == part])
    return Result(pd.concat(pieces).sort_index().reset_index(drop=True))


def _by_stratum(counts: Counts) -> tuple[Rows, Ints, Ints, Floats, Floats]:
    """A row for each group; then for each (group, stratum): those two, its events, and its people or time."""
    study = counts.study
    event = counts.event
    block, group, stratum = counts.blocks(np.ones(len(counts.count), dtype=bool))
    amounts = counts.events_and_total(event)
    events, base = (np.bincount(block, amount) * 1.0 for amount in amounts)
    if ((events > 0) & (base == 0)).any():
        label = counts.strata.labels()[stratum[np.argmax((events > 0) & (base == 0))]]
        raise InputError(
            f"Stratum {label!r} has events but no time in {study.time!r}. Merge it with a neighbour."
        )
    adjusted = [name for name in study.strata if name not in study.by] or study.strata
    rows = Rows(counts, np.arange(len(counts.groups)), event=event)
    rows.set(strata=join_names(map(column_label, adjusted)))
    rows.set_counts(*map(counts.per_group, amounts))
    return rows, group, stratum, events, base / study.per
