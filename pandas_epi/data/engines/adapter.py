"""What an engine must say about itself. Narwhals does the rest."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from pandas_epi.data.contents.dates import CALENDAR
from pandas_epi.errors import InputError, columns_that, require_extra, warn_of_column
from pandas_epi.progress import stage

BATCH_ROWS = 500_000
# A column's alias is this and its position.
KEY = "_key_"
_IN_A_DAY = {"s": 86_400, "ms": 86_400 * 10**3, "us": 86_400 * 10**6, "ns": 86_400 * 10**9}

# What a pass makes of some rows. The values of two parts add up: numbers and arrays as such, and lists end to end.
Sums = dict[str, Any]
Job = Callable[[pd.DataFrame], Sums]


def added(parts: Iterable[Sums]) -> Sums:
    total: Sums = {}
    for part in parts:
        for name, value in part.items():
            total[name] = total[name] + value if name in total else value
    return total


def changed_rows() -> InputError:
    return InputError(
        "The engine's rows changed between two passes over them. Use a table that stays as it is: save the query's "
        "result first if it has a random sample, a random number or a limit, or reads from a stream."
    )


class Adapter(ABC):
    # An attribute that the engine's whole frames have, and its single columns lack.
    mark_of_frames = "select"
    # Whether an enum's order was declared by someone.
    enums_are_ordered = False
    # For an engine that shows every time with a zone in its session's zone: how to get local times instead.
    to_local_times = ""

    def __init__(self, native: Any) -> None:
        if not hasattr(native, self.mark_of_frames):
            raise InputError(f"The data must be a whole frame or table, not a {type(native).__name__}.")
        self.native = native
        self.narwhals = require_extra("narwhals", "engines")
        self._totals: dict[Hashable, float] = {}

    def check_unchanged(self, what: Hashable, total: float) -> None:
        """Refuse a total that an earlier pass found to be another. Sums of floats depend a little on their order."""
        before = self._totals.setdefault(what, total)
        if not (before == total if isinstance(total, int) else math.isclose(before, total, rel_tol=1e-7)):
            raise changed_rows()

    def names(self) -> list[Hashable]:
        return list(self.native.columns)

    def empty(self) -> pd.DataFrame:
        """A pandas frame with the same columns and no rows."""
        return pd.DataFrame(columns=self.names())

    @abstractmethod
    def renamed(self, aliases: list[str]) -> Any:
        """Engines have their own rules for names that repeat, differ only in case, or look like a pattern."""

    def select(self, aliases: list[str], wanted: list[str]) -> Any:
        """A narwhals frame of some columns, ready to group by."""
        return self.narwhals.from_native(self.renamed(aliases)).select(wanted)

    def arrow_batches(self, selected: Any) -> Iterator[Any]:
        """The rows of an engine that works in this process, a few at a time."""
        raise NotImplementedError

    def restored(self, found: pd.DataFrame) -> pd.DataFrame:
        """With anything undone that `select` did for the engine's sake."""
        return found

    def first_rows(self, selected: Any, count: int) -> pd.DataFrame:
        return self.to_pandas(selected.head(count), selected)

    def count_rows(self, selected: Any) -> int:
        return int(self.to_pandas(selected.select(self.narwhals.len()), selected).iloc[0, 0])  # type: ignore[arg-type]

    def total(self, selected: Any, job: Job) -> Sums:
        """One pass, in which only each batch's sums are kept."""

        def parts() -> Iterator[Sums]:
            done = 0
            for batch in self.arrow_batches(selected):
                with stage(f"reading row {done:,}"):
                    yield job(self.restored(from_batch(batch)))
                done += len(batch)

        return added(parts())

    def to_pandas(self, grouped: Any, ungrouped: Any) -> pd.DataFrame:
        nw, schema = self.narwhals, grouped.collect_schema()
        table = (grouped.collect() if isinstance(grouped, nw.LazyFrame) else grouped).to_arrow()
        columns = {}
        for (name, dtype), column in zip(schema.items(), table.columns, strict=True):
            if dtype == nw.Enum:
                columns[name] = pd.Categorical(
                    column.to_pylist(), list(dtype.categories), self.enums_are_ordered
                )
            else:
                finite = _finite(column)
                if finite is not column:
                    warn_of_column(_infinite_dates, self.names()[int(name.removeprefix(KEY))])
                columns[name] = _from_arrow(finite)
        return self.restored(pd.DataFrame(columns))


def from_batch(batch: Any) -> pd.DataFrame:
    """Its values equal those of the patterns, in types that are quicker to make."""
    types, columns = require_extra("pyarrow", "engines").types, {}
    for name, column in zip(batch.schema.names, map(_finite, batch.columns), strict=True):
        has_gaps = column.null_count and (types.is_integer(column.type) or types.is_boolean(column.type))
        stays = has_gaps or types.is_date(column.type)
        columns[name] = pd.arrays.ArrowExtensionArray(column) if stays else _from_arrow(column)
    return pd.DataFrame(columns, copy=False)


def _infinite_dates(found: Mapping[Hashable, None]) -> str:
    return f"{columns_that(found, 'has', 'have')} infinite dates, which count as missing."


def _finite(column: Any) -> Any:
    """The same column, or a new one with nulls for the infinite dates of DuckDB and PostgreSQL."""
    arrow, kind = require_extra("pyarrow", "engines"), column.type
    if not (arrow.types.is_date(kind) or arrow.types.is_timestamp(kind)):
        return column
    compute, is_days = require_extra("pyarrow.compute", "engines"), arrow.types.is_date32(kind)
    ticks = column.cast("int32" if is_days else "int64")
    in_a_day = 1 if is_days else _IN_A_DAY[getattr(kind, "unit", "ms")]
    low, high = max(CALENDAR[0] * in_a_day, 2 - 2**63), min(CALENDAR[1] * in_a_day, 2**63 - 1)
    is_infinite = compute.or_(compute.less(ticks, low), compute.greater_equal(ticks, high))
    return compute.if_else(is_infinite, None, column) if compute.any(is_infinite).as_py() else column


def _from_arrow(column: Any) -> Any:
    arrow = require_extra("pyarrow", "engines")
    kind, types = column.type, arrow.types
    if types.is_dictionary(kind) and not kind.ordered:
        # An unordered dictionary lists its values as they first came, which is no order.
        kind = arrow.large_string() if str(kind.value_type) == "string_view" else kind.value_type
        column = column.cast(arrow.dictionary(arrow.int32(), kind)).cast(kind)
    if types.is_interval(kind):
        return _durations(column.to_pylist())
    if column.null_count and (types.is_integer(kind) or types.is_boolean(kind)):
        # Floats would merge identifiers above 2**53.
        return pd.array(column.to_pylist())
    return column.to_pandas()


def _durations(spans: list[Any]) -> Any:
    if any(span and span.months for span in spans):
        raise InputError(
            "An interval holds months, whose length is ambiguous. Pass person-time as a number, such as "
            "datediff('day', entry, exit) / 365.25."
        )
    return pd.to_timedelta(
        [pd.Timedelta(days=span.days, nanoseconds=span.nanoseconds) if span else None for span in spans]
    )
