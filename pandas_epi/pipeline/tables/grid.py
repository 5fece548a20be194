"""Counts as whole r×s tables, for the analyses that take any levels."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.choices import Event, check_discrete, choose_reference
from pandas_epi.errors import LimitError
from pandas_epi.pipeline.rows import Rows
from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at
from pandas_epi.stats.tables.grids import Grids

MOST_CELLS = 50_000_000


@dataclass(frozen=True)
class Grid:
    """A table for each (group, stratum) that has someone in it.

    A two-level exposure is in the order reference, exposed. Where the event is known, the outcome is in the
    order non-event, event. Other levels keep their own order. With time, person-time takes the non-events'
    place.
    """

    counts: Counts
    tables: Grids
    stratum: Ints  # of each table
    row_labels: list[str]
    column_labels: list[str]
    reference: str
    event: Event | None
    # The counts' cells that are in the tables, and the place of each.
    kept: Mask
    block: Ints
    row: Ints
    column: Ints

    @cached_property
    def people(self) -> Floats:
        return self.tables.total(self.tables.cells.sum(axis=(1, 2)))

    def weighted(self) -> "Grid":
        """For a survey, with the population's totals in place of the people."""
        shape = self.tables.cells.shape
        cell = np.ravel_multi_index((self.block, self.row, self.column), shape)
        cells = sums_at(cell, self.counts.mass[self.kept], math.prod(shape))
        return replace(self, tables=replace(self.tables, cells=cells.reshape(shape)))

    def rows(self) -> Rows:
        """A row for each group, for an overall test."""
        rows = Rows(self.counts, np.arange(self.tables.size), event=self.event)
        binary = len(self.row_labels) == 2
        if self.counts.time is None:
            rows.set(total=self.people)
        else:
            rows.set_counts(*self.tables.total(self.tables.cells.sum(axis=1)).T[::-1])
        return rows.set(
            level=self.row_labels[1] if binary else "",
            reference=self.reference if binary else "",
            event=self.event.label if self.event else "",
            strata=self.counts.strata.name,
        )


def grid_of(counts: Counts, needs_event: bool = False) -> Grid:
    study, exposure, outcome = counts.study, counts.exposure, counts.outcome
    check_discrete(exposure, "Exposure")
    event, column_labels, column = None, outcome.labels, counts.column
    kept = np.ones(len(column), dtype=bool)
    if needs_event or counts.time is not None or outcome.pair or study.names_levels:
        event = counts.event
        column_labels = [event.other_label or f"not {event.label}", event.label or f"not {event.other_label}"]
        kept, column = event.is_kept[column], event.is_event[column].astype(np.intp)
    else:
        check_discrete(outcome, "Outcome")

    usable = np.bincount(counts.row[kept], minlength=len(exposure)) > 0
    reference = choose_reference(exposure, counts.reference, usable)
    row_labels = exposure.possible or [""]
    others = [label for label in row_labels if label != reference]
    if len(others) == 1:
        row_labels = [reference, *others]
    index_of = {label: index for index, label in enumerate(row_labels)}
    row = np.array([index_of[label] for label in exposure.labels], dtype=np.intp)[counts.row[kept]]

    block, group, stratum = counts.blocks(kept)
    shape = (len(group), len(row_labels), len(column_labels))
    size = shape[0] * shape[1] * shape[2]
    if size > MOST_CELLS:
        raise LimitError(
            f"{shape[0]:,} tables of {shape[1]}×{shape[2]} make {size:,} cells, and the limit is "
            f"{MOST_CELLS:,}. Merge levels or strata, or compare each level with odds_ratio()."
        )
    cells = np.bincount(
        (block * shape[1] + row) * shape[2] + column[kept], counts.count[kept], minlength=size
    )
    if counts.time is not None:
        cells[::2] = np.bincount(block * shape[1] + row, counts.time[kept], minlength=size // 2)
    tables = Grids(cells.reshape(shape) * 1.0, group, len(counts.groups))
    return Grid(
        counts, tables, stratum, row_labels, column_labels, reference, event, kept, block, row, column[kept]
    )
