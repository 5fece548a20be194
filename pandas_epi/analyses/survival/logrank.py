"""The log-rank test: the Cochran–Mantel–Haenszel test with a stratum for each risk set."""

from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_inference
from pandas_epi.pipeline.rows import Rows, build, widen
from pandas_epi.pipeline.survival.follow_up import follow_up_of
from pandas_epi.pipeline.tables.comparisons import levels_to_compare
from pandas_epi.pipeline.tables.grid import MOST_CELLS
from pandas_epi.pipeline.tables.scores import choose_scores, direction
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Ints, sums_at
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.strata import general_cmh
from pandas_epi.stats.survival.risk_sets import RiskSets
from pandas_epi.stats.tables.grids import Grids

# Each has two cells: the people who are spared, and those who have the event.
_MOST_TIMES_BY_LEVELS = MOST_CELLS // 2


@analysis(supports=["imputations"])
def logrank_test(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    time: Column,
    entry: Column = None,
    competing: object = None,
    scores: Any = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    alternative: str = "two-sided",
    missing: str = "drop",
) -> Result:
    """The log-rank test that the exposure's levels share one survival curve.

    At each time with an event, the people at risk make a table of level by event, and this is the
    Cochran–Mantel–Haenszel test over those tables. With `competing` it compares the cause-specific hazards; to compare
    the risks themselves, use `cox` or `survival_effect`.

    Parameters
    ----------
    scores
        For a test of trend: a number for each level, as a mapping or a list; or "values" for a numeric column's own,
        else 1…k in category order.
    alternative
        "two-sided"; or for two levels or a trend, "greater" or "less", which are about the hazard.

    Returns
    -------
    Result
        A row for each exposure column, with `statistic`, `dof` and `p_value`.

    Examples
    --------
    >>> pe.datasets.freireich().epi.logrank_test("treatment", "relapsed", time="weeks")[["statistic", "dof", "p_value"]]
      statistic dof  p_value
    0     16.79   1 4.17e-05
    """
    inference = check_inference(alternative=alternative)
    if isinstance(scores, str) and scores != "values":
        raise InputError(f"scores must be {{level: number}}, a list or 'values', not {scores!r}.")
    return build(
        [_test_rows(counts, scores, inference) for counts in count_cells(study.to_event())], Family.TEST
    )


def _test_rows(counts: Counts, scores: Any, inference: Inference) -> Rows:
    reference, levels = levels_to_compare(counts)
    labels = [reference, *levels] if len(levels) == 1 else counts.exposure.labels
    is_linear = len(labels) == 2 or scores is not None
    if not is_linear and inference.alternative != "two-sided":
        raise InputError(
            f"A one-sided test needs two levels or scores=, but {counts.exposure.name!r} has {len(labels)} levels."
        )
    rows = Rows(counts, np.arange(len(counts.groups)), event=counts.event)
    rows.describe_test("logrank", inference).drop("correction").set(
        hypothesis="survival", strata=counts.strata.name
    )
    rows.set(level=levels[0] if len(levels) == 1 else "", reference=reference if len(levels) == 1 else "")
    events, total = map(counts.per_group, counts.events_and_total(counts.event))
    rows.set_counts(events, total)
    values = None
    if scores is not None:
        rows.set(hypothesis="trend", direction="", scores="")
        if not counts.is_idle:
            chosen = choose_scores(counts.exposure, None if isinstance(scores, str) else scores, labels)
            values = chosen.values
            rows.set(scores=str(chosen))

    level = np.array([labels.index(label) for label in counts.exposure.labels], dtype=np.intp)[counts.row]
    tables = _risk_tables(counts, level, len(labels))
    varies = (tables.cells.any(axis=2).sum(axis=1) > 1) & tables.cells[:, :, 0].any(axis=1)
    usable, testable = tables.select(varies)
    rows.note(total == 0, notes.NO_PEOPLE)
    rows.note((total > 0) & (events == 0), notes.NO_EVENTS)
    rows.note((events > 0) & ~testable, notes.NEVER_TOGETHER)
    rows.note(counts.study.competing is not None, notes.CAUSE_SPECIFIC)
    if not usable.size:
        return rows

    shape = usable.cells.shape
    of_levels = None if values is None else np.broadcast_to(values, shape[:2])
    contrasts = general_cmh.Contrasts(usable, of_levels, np.broadcast_to([0.0, 1.0], shape[::2]))
    test = (
        general_cmh.linear_test(contrasts, inference) if is_linear else general_cmh.quadratic_test(contrasts)
    )
    rows.fill_test(testable, test)
    rows.note_small_expected(testable, general_cmh.smallest_expected(usable))
    rows.note(widen(testable, np.isnan(test.p_value)), notes.EQUAL_SCORES)
    if values is not None:
        rows.fill(testable, direction=direction(contrasts.observed()[:, 0], contrasts.covariance()[:, 0, 0]))
    return rows


def _risk_tables(counts: Counts, level: Ints, n_levels: int) -> Grids:
    """For each risk set, each level's people who are spared and who have the event."""
    follow_up, is_followed = follow_up_of(counts)
    follow_up, level = follow_up.take(is_followed), level[is_followed]
    block, group, _ = counts.blocks(is_followed)
    sets = RiskSets(follow_up, block)
    if n_levels * sets.size > _MOST_TIMES_BY_LEVELS:
        raise LimitError(
            f"{sets.size:,} event times × {n_levels:,} levels is over the limit of {_MOST_TIMES_BY_LEVELS:,}. Merge "
            "levels, or round the times."
        )
    cell = sets.own_set * n_levels + level[sets.event_rows]
    events = sums_at(cell, follow_up.people[sets.event_rows], sets.size * n_levels).reshape(-1, n_levels)
    at_risk = np.transpose([sets.over_rows(follow_up.people * (level == each)) for each in range(n_levels)])
    return Grids(np.stack([at_risk - events, events], axis=2), group[sets.stratum], len(counts.groups))
