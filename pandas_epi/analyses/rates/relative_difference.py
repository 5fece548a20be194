"""Sheps's models: an effect as a share of the people whom it could still affect."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_risks
from pandas_epi.pipeline.options import check_tested
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.grid import Grid, grid_of
from pandas_epi.pipeline.tables.scores import check_ordered
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.delta import linearize
from pandas_epi.stats.inference import Inference, wald

Formula = Callable[[Any, Any, Any], Any]


def _harmful(p: Any, base: Any, _third: Any = None) -> Any:
    return (p - base) / (1 - base)


def _baseline(_p: Any, base: Any, _third: Any) -> Any:
    return base


# Each model's estimate and the estimate that it builds on, from the risks at the level, at its base, and at a
# third level: the one before the base, or the formerly exposed.
_MODELS: dict[str, tuple[Formula, Formula]] = {
    "harmful": (_harmful, _baseline),
    "protective": (lambda p, base, _: 1 - p / base, _baseline),
    "graded": (_harmful, lambda _, base, third: _harmful(base, third)),
    "reversal": (lambda p, base, former: (p - former) / (p - base), _harmful),
}


@analysis(supports=["imputations"])
def relative_difference(
    study: Study,
    exposure: Columns,
    outcome: Column,
    *,
    model: str = "harmful",
    former: object = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """Sheps's (1959) relative differences, with delta-method errors and Wald limits.

    With p the risk at a level and p₀ that at the reference:

    - ``harmful``: (p − p₀)/(1 − p₀), the share of those who would have stayed well whom the exposure harms.
    - ``protective``: 1 − p/p₀, the share of those who would have fallen ill whom it protects.
    - ``graded``: as ``harmful``, for each ordered level against the one before.
    - ``reversal``: (p − p_former)/(p − p₀), the share of the harm that stopping undoes.

    Parameters
    ----------
    model
        One of the four above.
    former
        For ``reversal``, the level of the formerly exposed. The reference is the never exposed.

    Returns
    -------
    Result
        A row for each level. `correlation` is with the estimate that it builds on: p₀; for a later step of
        ``graded``, the step before; for ``reversal``, the ``harmful`` estimate.

    Examples
    --------
    >>> df = pe.datasets.framingham_weight()
    >>> result = df.epi.relative_difference("relative_weight", "heart_disease", model="graded")
    >>> result[["level", "reference", "estimate", "std_error", "correlation"]]
         level reference estimate std_error correlation
    0  100–112      <100   0.0101   0.01627     -0.6256
    1  113–119   100–112  0.05817   0.03528     -0.2671
    2     120+   113–119  0.02033   0.05345      -0.606
    """
    check_risks(study, "relative differences")
    check_choice("model", model, _MODELS)
    if (model == "reversal") != (former is not None):
        raise InputError(
            "model='reversal' and former=, the level of the formerly exposed, go together. Pass both or neither."
        )
    inference = check_tested(conf_level, alternative, null, 0.0)
    parts = []
    for counts in count_cells(study):
        grid = grid_of(counts, needs_event=True)
        parts += [_model_rows(grid, model, levels, inference) for levels in _steps(grid, model, former)]
    return build(parts, Family.ESTIMATE)


def _steps(grid: Grid, model: str, former: object) -> list[tuple[str, ...]]:
    """For each row: its level, its base, and the third level where it has one."""
    labels, exposure = grid.row_labels, grid.counts.exposure
    if grid.counts.is_idle:
        return [("", grid.reference, "")]
    if model == "graded" and len(labels) > 2:
        check_ordered(exposure, "use model='harmful'")
        if grid.counts.reference is not None and grid.reference != labels[0]:
            raise InputError(
                "model='graded' compares each level with the one before it. Leave out reference=."
            )
        return [tuple(labels[max(at - 2, 0) : at + 1][::-1]) for at in range(1, len(labels))]
    third = [exposure.find(former, "former")] if model == "reversal" else []
    levels = [label for label in labels if label not in (grid.reference, *third)]
    if not levels or third == [grid.reference]:
        needed = "never, current and former exposure as three levels" if third else "two levels"
        raise InputError(
            f"model={model!r} needs {needed}, but {exposure.name!r} has {exposure.describe()} with the reference "
            f"{grid.reference!r}. Check reference= and former=."
        )
    return [(level, grid.reference, *third) for level in levels]


def _model_rows(grid: Grid, model: str, levels: tuple[str, ...], inference: Inference) -> Rows:
    cells = grid.tables.total(grid.tables.cells)
    picked = np.array(
        [
            cells[:, [each == label for each in grid.row_labels]].sum(axis=1)
            for label in (*levels, levels[1])[:3]
        ]
    )
    events, total = picked[..., 1], picked.sum(axis=2)
    risks = events / total
    formula, builds_on = _MODELS["harmful" if model == "graded" and len(levels) == 2 else model]
    found, base = (linearize(each, risks, risks * (1 - risks) / total) for each in (formula, builds_on))
    value = np.where(np.isfinite(found.value), found.value, np.nan)

    rows = Rows(grid.counts, np.arange(len(cells)), event=grid.event).describe("delta", inference)
    rows.set(measure="relative_difference", model=model, level=levels[0], reference=levels[1])
    rows.set(former=levels[2] if model == "reversal" else "").set_counts(
        events[0], total[0], events[1], total[1]
    )
    bounds = (-np.inf, np.inf if model == "reversal" else 1.0)
    rows.fill_estimates(np.ones(len(rows), dtype=bool), wald(value, found.variance, inference, bounds=bounds))
    rows.set(std_error=np.where(np.isnan(value), np.nan, np.sqrt(found.variance)))
    rows.set(correlation=np.where(np.isnan(value), np.nan, found.correlation(base)))
    rows.note_small_counts(*events, *(total - events))
    rows.note(np.isnan(value), notes.NO_ONE_TO_COUNT)
    rows.note(~np.isnan(value) & np.isnan(rows["conf_low"]), notes.DELTA_METHOD_UNDEFINED)
    return rows
