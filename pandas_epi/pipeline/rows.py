"""Result rows while they are being built."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import Event
from pandas_epi.names import join_words
from pandas_epi.result import Result, notes
from pandas_epi.result.build import make_result
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Estimates, Inference, Test

# A little under 5, since fitted counts carry rounding error.
SMALL_EXPECTED_COUNT = 5 - 1e-9


class Rows:
    """Rows of one exposure. ``group`` is each row's ``by`` group, and ``rank`` orders rows within it."""

    def __init__(self, counts: Counts, group: Ints, rank: Ints | int = 0, event: Event | None = None) -> None:
        self.counts, self.group, self.rank, self.event = counts, group, rank, event
        self.notes = np.full(len(group), "", dtype=object)
        self.columns: dict[str, Any] = {
            "outcome": column_label(counts.outcome.name),
            "n_missing": counts.n_missing[group],
        }
        if counts.study.exposures:
            self.set(exposure=column_label(counts.exposure.name))
        if event:
            self.set(event=event.label)

    def __len__(self) -> int:
        return len(self.group)

    def __getitem__(self, name: str) -> Any:
        return np.broadcast_to(self.columns[name], len(self))

    def set(self, **columns: Any) -> "Rows":
        """Give columns a constant, or an array with a value for each row."""
        self.columns.update(columns)
        return self

    def drop(self, *names: str) -> "Rows":
        for name in names:
            del self.columns[name]
        return self

    def set_counts(self, events: Floats, total: Floats, *at_reference: Floats) -> None:
        """The events and the people or person-time behind the rows, and those at the reference if there is one."""
        study = self.counts.study
        size = "total" if study.time is None else "time"
        names = ("events", size, "events_ref", f"{size}_ref")
        self.set(**dict(zip(names, (events, total, *at_reference), strict=False)))
        if study.time is not None:
            self.set(per=study.per)

    def transform(self, function: Callable[[Floats], Floats]) -> None:
        """Apply a monotone function to the estimate, its limits and the null."""
        limits = function(self["conf_low"]), function(self["conf_high"])
        self.set(estimate=function(self["estimate"]), null=function(self["null"]))
        self.set(conf_low=np.minimum(*limits), conf_high=np.maximum(*limits))

    def fill(self, where: Mask, **columns: Any) -> None:
        """Write some rows of columns; rows never written are NaN."""
        for name, values in columns.items():
            current = np.asarray(self.columns.get(name, np.nan))
            filled = np.full(len(self), current, dtype=object if current.dtype.kind == "U" else current.dtype)
            filled[where] = values
            self.columns[name] = filled

    def fill_test(self, where: Mask, test: Test) -> None:
        self.fill(where, statistic=test.statistic, dof=test.dof, p_value=test.p_value)
        if test.simulation_error is not None:
            self.fill(where, simulation_error=test.simulation_error)
        if test.smallest_expected is not None:
            self.note_small_expected(where, test.smallest_expected)

    def note_small_expected(self, where: Mask, smallest: Floats) -> None:
        small = widen(where, smallest < SMALL_EXPECTED_COUNT)
        self.note(small & ~np.isnan(self["p_value"]), notes.SMALL_EXPECTED)

    def note_small_counts(self, *cells: Floats) -> None:
        """For delta-method tests, which have no expected counts to go by."""
        self.note(
            (np.min(cells, axis=0) < SMALL_EXPECTED_COUNT) & ~np.isnan(self["p_value"]), notes.SMALL_COUNT
        )

    def fill_estimates(self, where: Mask, found: Estimates) -> None:
        self.fill(where, estimate=found.estimate, conf_low=found.conf_low, conf_high=found.conf_high)
        self.fill_test(where, found.test)
        if found.truncated is not None:
            self.note(widen(where, found.truncated), notes.TRUNCATED)

    def describe(self, method: str, inference: Inference) -> "Rows":
        """Record how estimates are made, and start them all as NaN."""
        self.set(**dict.fromkeys(("estimate", "conf_low", "conf_high"), np.nan))
        return self.describe_test(method, inference).set(conf_level=inference.conf_level, null=inference.null)

    def describe_test(self, method: str, inference: Inference) -> "Rows":
        self.set(**dict.fromkeys(("statistic", "dof", "p_value"), np.nan))
        return self.set(method=method, correction=inference.correction, alternative=inference.alternative)

    def note(self, where: Mask | bool, text: str, count: Floats | None = None, **values: str) -> None:
        """Add a sentence to some rows, filled in with ``values`` and each row's own ``count``."""
        where = np.broadcast_to(where, len(self))
        if not where.any():
            return
        if count is None:
            sentence: Any = text.format(**values) if values else text
        else:
            distinct, index = np.unique(count[where], return_inverse=True)
            sentence = np.array([text.format(count=f"{n:,.0f}", **values) for n in distinct], dtype=object)[
                index
            ]
        earlier = self.notes[where]
        self.notes[where] = np.where(earlier == "", earlier, earlier + " ") + sentence

    def note_exclusions(self) -> None:
        counts = self.counts
        if self.event and self.event.left_out:
            people = counts.per_group(counts.count * ~self.event.is_kept[counts.column])[self.group]
            self.note(people > 0, notes.LEVELS_LEFT_OUT, people, levels=join_words(self.event.left_out, "or"))
        self.note(counts.counts_may_be_codes, notes.REPEAT_EVENTS)
        if counts.n_ungrouped:
            columns = join_words((column_label(name) for name in counts.study.by), "or")
            self.note(True, notes.UNGROUPED, columns=columns, count=np.full(len(self), counts.n_ungrouped))


def widen(where: Mask, inner: Mask) -> Mask:
    """A mask over the rows at ``where``, as a mask over all rows."""
    outer = np.zeros(len(where), dtype=bool)
    outer[where] = inner
    return outer


def build(parts: Sequence[Rows], **constants: str) -> Result:
    """One result, in order of group, exposure and rank; rows that tie keep the order given."""
    for rows in parts:
        rows.note_exclusions()
    group = np.concatenate([rows.group for rows in parts])
    position = np.concatenate([np.full(len(rows), rows.counts.position) for rows in parts])
    rank = np.concatenate([np.broadcast_to(rows.rank, len(rows)) for rows in parts])
    order = np.lexsort((rank, position, group))
    return make_result(
        [(len(rows), rows.columns | constants | {"note": rows.notes}) for rows in parts],
        order,
        parts[0].counts.groups.columns(group[order]),
    )
