"""Numbers for ordered levels."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.doubts import warn_of_order
from pandas_epi.data.contents.levels import Levels
from pandas_epi.errors import InputError, check_choice, listing
from pandas_epi.pipeline.options import check_number
from pandas_epi.pipeline.tables.grid import Grid
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.strata.general_cmh import Contrasts
from pandas_epi.stats.tables.grids import Grids

RANKS = ("rank", "pooled_rank")


@dataclass(frozen=True)
class Scores:
    """A number for each level. Where ``ranks`` is set, the numbers give only the order."""

    labels: list[str]
    values: Floats
    ranks: str = ""

    def __str__(self) -> str:
        pairs = zip(self.labels, self.values, strict=True)
        if self.ranks or all(label == f"{value:.10g}" for label, value in pairs):
            return self.ranks or "values"
        return "; ".join(
            f"{label} = {value:.10g}" for label, value in zip(self.labels, self.values, strict=True)
        )

    def of(self, totals: Floats) -> Floats:
        """The scores, given ``totals[..., level]``: with ranks, each level's midrank over the total."""
        if not self.ranks:
            return np.broadcast_to(self.values, totals.shape)
        order = np.argsort(self.values)
        ranked = np.cumsum(totals[..., order], axis=-1) - (totals[..., order] - 1) / 2
        return ranked[..., np.argsort(order)] / totals.sum(axis=-1, keepdims=True)

    def by_stratum(self, tables: Grids, pooled: Floats, axis: int) -> Floats:
        cells = pooled[tables.owner] if self.ranks == "pooled_rank" else tables.cells
        return self.of(cells.sum(axis=axis))


def choose_scores(
    levels: Levels, given: Any, labels: list[str] | None = None, directed: bool = False
) -> Scores:
    """``labels`` are the table's, where they differ from the column's. ``directed`` means that signs matter."""
    as_in_column = labels is None
    labels = labels or levels.labels
    if given is not None and not isinstance(given, str):
        return Scores(labels, _stated(levels, given, labels))
    ranks = "" if given is None else check_choice("scores", given, RANKS)
    numbers = levels.numbers if labels == levels.labels else None
    # A table's two levels are already in the order reference, exposed or non-event, event.
    if numbers is not None and (as_in_column or len(labels) != 2 or numbers[0] < numbers[1]):
        return Scores(labels, numbers, ranks)
    if levels.pair and as_in_column:
        return Scores(labels, np.array([label == levels.pair.positive for label in labels]) * 1.0, ranks)
    if len(labels) > 2 or directed:
        check_ordered(levels)
    return Scores(labels, np.arange(len(labels)) + (1.0 if len(labels) > 2 else 0.0), ranks)


def check_ordered(levels: Levels, other_fix: str = "pass scores={level: number}") -> None:
    warn_of_order(levels)
    if not levels.has_order:
        raise InputError(
            f"{levels.name!r} has {levels.describe()}, which have no order. Make it an ordered categorical "
            f"with pd.Categorical(..., categories=[...], ordered=True), or {other_fix}."
        )


def split_scores(given: Any, main: Hashable, names: list[Hashable]) -> dict[Hashable, Any]:
    """Scores by column. A kind of rank applies to all columns, and numbers for levels to the main one."""
    if (
        isinstance(given, Mapping)
        and given
        and not any(pd.api.types.is_number(each) for each in given.values())
    ):
        for name in given:
            if name not in names:
                raise InputError(
                    f"scores has the key {name!r}, which is not among {listing(map(repr, names))}. "
                    "Pass {level: number}, or such a mapping for each column."
                )
        return dict(given)
    return dict.fromkeys(names, given) if isinstance(given, str) else {main: given}


def scored_contrasts(
    grid: Grid, tables: Grids, testable: Any, rows: Scores | None, columns: Scores
) -> Contrasts:
    pooled = grid.tables.total(grid.tables.cells)[testable]
    return Contrasts(
        tables, rows.by_stratum(tables, pooled, 2) if rows else None, columns.by_stratum(tables, pooled, 1)
    )


def grid_scores(grid: Grid, given: Any, of_exposure: bool, directed: bool) -> tuple[Scores | None, Scores]:
    """The exposure's scores, if it is scored, and the outcome's."""
    exposure, outcome, study = grid.counts.exposure, grid.counts.outcome, grid.counts.study
    main = exposure.name if of_exposure else outcome.name
    by_column = split_scores(given, main, [*study.exposures, outcome.name])
    rows = choose_scores(exposure, by_column.get(exposure.name), grid.row_labels) if of_exposure else None
    return rows, choose_scores(
        outcome, by_column.get(outcome.name), grid.column_labels, directed and not grid.event
    )


def outcome_scores_text(grid: Grid, scores: Scores) -> str:
    """An event needs no scores to say which way is up."""
    return "" if grid.event and (scores.values[0] < scores.values[1]) else str(scores)


def _stated(levels: Levels, given: Any, labels: list[str]) -> Floats:
    if isinstance(given, (Mapping, pd.Series)):
        by_label = {}
        for level, value in given.items():
            # A mapping may cover levels that these data lack.
            if (label := levels.lookup(level)) is not None:
                by_label[label] = value
        if lacking := [levels.quoted(label) for label in labels if label not in by_label]:
            raise InputError(
                f"scores has no number for {listing(lacking)} in {levels.name!r}. Give every level one."
            )
        values = [by_label[label] for label in labels]
    elif pd.api.types.is_list_like(given) and len(given) == len(levels) and set(labels) == set(levels.labels):
        check_ordered(levels)
        values = [list(given)[levels.labels.index(label)] for label in labels]
    else:
        raise InputError(
            f"scores must be {{level: number}}, 'rank', 'pooled_rank', or a list with a number for each of the "
            f"{len(levels)} levels of {levels.name!r}; not {given!r}."
        )
    scores = np.array([check_number("Each score", value, -np.inf, np.inf) for value in values])
    if len(scores) > 1 and np.ptp(scores) == 0:
        raise InputError(
            f"scores gives every level of {levels.name!r} the same number. At least two must differ."
        )
    return scores


def direction(excess: Floats, variance: Floats) -> Any:
    is_flat = ~(np.abs(excess) > 1e-9 * np.sqrt(variance)) | (variance == 0)
    return np.where(is_flat, "none", np.where(excess > 0, "increasing", "decreasing"))
