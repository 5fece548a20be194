"""Estimating one proportion or rate for each row."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy

from pandas_epi.errors import check_choice
from pandas_epi.pipeline.options import check_correction
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.pipeline.tables.comparisons import Comparisons
from pandas_epi.pipeline.tables.estimation import estimate
from pandas_epi.pipeline.tables.measures import RISK_RATIO
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOG, LOGIT, Estimates, Inference
from pandas_epi.stats.rates import rates
from pandas_epi.stats.tables import proportion
from pandas_epi.stats.tables.two_by_two import Tables

PROPORTION_METHODS = {
    "wilson": proportion.wilson,
    "exact": proportion.exact,
    "midp": proportion.midp,
    "wald": proportion.wald,
}
_RATE_METHODS: dict[str, Callable[[Floats, Floats, Inference], Estimates]] = {
    "exact": rates.poisson,
    "midp": partial(rates.poisson, observed_share=0.5),
    "wald": rates.wald,
}


def choose_proportion_method(method: str | None, inference: Inference) -> str:
    name = (
        "wilson"
        if method is None
        else check_choice("method", method, PROPORTION_METHODS, " for a proportion")
    )
    check_correction(inference, name, ("wilson", "wald"))
    return name


def estimate_proportions(
    rows: Rows,
    events: Floats,
    total: Floats,
    method: str,
    inference: Inference,
    empty: Template = notes.NO_PEOPLE,
) -> Rows:
    rows.describe(method, inference).set(events=events, total=total)
    rows.set_wald(LOGIT, np.sqrt(1 / events + 1 / (total - events)))
    rows.note(total == 0, empty)
    known = total > 0
    if known.any():
        found = PROPORTION_METHODS[method](events[known], total[known], inference)
        rows.fill_estimates(known, found)
        degenerate = widen(known, np.isnan(found.conf_low))
        if degenerate.any():
            rows.fill_estimates(
                degenerate, proportion.wilson(events[degenerate], total[degenerate], inference)
            )
            rows.fill(degenerate, method="wilson")
            rows.note(degenerate, notes.SCORE_INSTEAD)
    if method in ("wilson", "wald"):
        rows.note_small_expected(known, total[known] * min(inference.null, 1 - inference.null))
    return rows


def choose_rate_method(method: str | None) -> str:
    return "exact" if method is None else check_choice("method", method, _RATE_METHODS, " for a rate")


def estimate_poisson(
    rows: Rows, events: Floats, base: Floats, method: str, inference: Inference, empty: Template
) -> Rows:
    """A count of events over a known ``base``: person-time, or the events expected."""
    rows.describe(method, inference).set(events=events).set_wald(LOG, 1 / np.sqrt(events))
    known = base > 0
    rows.note(~known, empty)
    for name, where in ((method, known), ("exact", known & (events == 0) & (method == "wald"))):
        rows.fill_estimates(where, _RATE_METHODS[name](events[where], base[where], inference))
        rows.fill(where, method=name)
    rows.note(known & (events == 0) & (method == "wald"), notes.EXACT_INSTEAD)
    rows.note(
        known & (events == 0) & (inference.alternative == "two-sided"),
        notes.ONE_SIDED(percent=100 * (1 - inference.tail)),
    )
    rows.note_small_expected(
        known & (rows["method"] == "wald"), (base * inference.null)[known & (rows["method"] == "wald")]
    )
    return rows


def estimate_by_bayes(
    rows: Rows, shares: Tables, prior: float, conf_level: float, sign: int = 1, method: str | None = None
) -> Rows:
    """The chance of being a case (or with ``sign`` −1, of not) given a finding, from its share of each."""
    estimate(rows, shares, RISK_RATIO, method, RISK_RATIO.inference(conf_level), reason=notes.NO_ONE_TO_COUNT)
    rows.transform(lambda ratio: scipy.special.expit(sign * (scipy.special.logit(prior) + np.log(ratio))))
    # The logit of the chance moves one for one with the log of the ratio.
    rows.set_wald(LOGIT, rows["wald_std_error"])
    rows.set(statistic=np.nan, dof=np.nan, p_value=np.nan, null=np.nan)
    rows.drop("events", "total", "events_ref", "total_ref", "n_strata")
    rows.note(True, notes.AT_OVERALL(percent=100 * prior))
    return rows


def frequency_rows(comparisons: Comparisons, measure: str, inference: Inference) -> list[Rows]:
    """The crude risk or rate at the reference, and at each level."""
    crude, per = comparisons.crude, comparisons.counts.study.per
    first = np.arange(0, crude.size, len(comparisons.levels))
    reference, levels = comparisons.rows(first).set(level=comparisons.reference), comparisons.rows()
    for rows, events, total in ((reference, crude.c[first], crude.n0[first]), (levels, crude.a, crude.n1)):
        rows.set(measure=measure, strata="").rank = 0
        if measure == "rate":
            rows.set(time=total, per=per)
            estimate_poisson(rows, events, total / per, choose_rate_method(None), inference, notes.NO_TIME)
        else:
            estimate_proportions(rows, events, total, choose_proportion_method(None, inference), inference)
    return [reference, levels]


def share_exposed_rows(comparisons: Comparisons, inference: Inference) -> list[Rows]:
    """Each level's share of all the cases, and of all the controls."""
    a, b, c, d = comparisons.crude.cells
    parts, method = [], choose_proportion_method(None, inference)
    for measure, exposed, unexposed, empty in (
        ("exposed_among_cases", a, c, notes.NO_EVENTS),
        ("exposed_among_controls", b, d, notes.ONLY_EVENTS),
    ):
        rows = comparisons.rows().set(measure=measure, strata="")
        rows.rank = 0
        total = np.bincount(rows.group, exposed)[rows.group] + unexposed
        parts.append(estimate_proportions(rows, exposed, total, method, inference, empty))
    return parts
