"""Counts as 2×2 strata: each exposure level against the reference, within each group."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.choices import Event, check_discrete, choose_reference
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.smallest import smallest_in_strata
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.tables.two_by_two import Tables


@dataclass(frozen=True)
class Comparisons:
    """Comparison ``i`` is of level ``i % len(levels)`` within group ``i // len(levels)``."""

    counts: Counts
    event: Event
    levels: list[str]
    reference: str
    tables: Tables
    stratum: Ints  # of each table
    strata_seen: Floats  # by each comparison's group, with or without information

    @cached_property
    def crude(self) -> Tables:
        return self.tables.crude()

    @property
    def is_stratified(self) -> bool:
        return bool(self.counts.strata.levels)

    def rows(self, comparison: Ints | None = None) -> Rows:
        """Labelled rows: one for each comparison, or for each one listed."""
        comparison = np.arange(self.tables.size) if comparison is None else comparison
        group, level = np.divmod(comparison, len(self.levels))
        labels: Any = np.array(self.levels, dtype=object)
        return Rows(self.counts, group, level, self.event).set(
            level=labels[level],
            reference=self.reference,
            strata=self.counts.strata.name,
            smallest_count=self._smallest_count[comparison],
        )

    @cached_property
    def _smallest_count(self) -> Floats:
        return smallest_in_strata(self.tables, self.counts.study.is_of_records)


def compare(study: Study) -> list[Comparisons]:
    """The comparisons of each exposure."""
    return [comparisons_of(counts) for counts in count_cells(study)]


def levels_to_compare(counts: Counts) -> tuple[str, list[str]]:
    """The exposure's reference, and its other levels."""
    exposure = counts.exposure
    check_discrete(exposure, "Exposure")
    used = np.bincount(counts.row[counts.event.is_kept[counts.column]], minlength=len(exposure)) > 0
    reference = choose_reference(exposure, counts.reference, used)
    levels = [label for label in exposure.possible if label != reference]
    if not (levels or counts.is_idle):
        raise InputError(
            f"Exposure {exposure.name!r} has only {exposure.describe()}, so there is nothing to compare. "
            "Check any filter applied before this call."
        )
    return reference, levels or [""]


def comparisons_of(counts: Counts) -> Comparisons:
    event, exposure = counts.event, counts.exposure
    reference, levels = levels_to_compare(counts)
    kept = event.is_kept[counts.column]
    row = counts.row[kept]
    index_of = {label: index for index, label in enumerate(levels)}
    level = np.array([index_of.get(label, -1) for label in exposure.labels], dtype=np.intp)[row]
    events, total = (amount[kept] for amount in counts.events_and_total(event))

    block, block_group, block_stratum = counts.blocks(kept)
    n_blocks, n_levels = len(block_group), len(levels)
    is_reference = level < 0
    c, n0 = (np.bincount(block[is_reference], x[is_reference], minlength=n_blocks) for x in (events, total))

    # A table exists where either of its levels occurs, so sparse strata never fill the whole grid.
    with_reference = np.flatnonzero(np.bincount(block[is_reference], minlength=n_blocks))
    blocks = np.concatenate([block[~is_reference], np.repeat(with_reference, n_levels)])
    which = np.concatenate([level[~is_reference], np.tile(np.arange(n_levels), len(with_reference))])
    size = len(counts.groups) * n_levels
    owner = block_group[blocks] * n_levels + which
    table, example = number_combinations([owner, block_stratum[blocks]], [size, len(counts.strata)])
    table = table[: (~is_reference).sum()]
    a, n1 = (np.bincount(table, x[~is_reference], minlength=len(example)) * 1.0 for x in (events, total))
    blocks = blocks[example]
    return Comparisons(
        counts,
        event,
        levels,
        reference,
        Tables(a, n1, c[blocks] * 1.0, n0[blocks] * 1.0, owner[example], size),
        block_stratum[blocks],
        np.repeat(np.bincount(block_group, minlength=len(counts.groups)), n_levels) * 1.0,
    )
