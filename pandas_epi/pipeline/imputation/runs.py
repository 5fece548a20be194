"""Running a call on each imputation, and pooling whatever it gives."""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from pandas_epi.errors import InputError
from pandas_epi.pipeline.imputation.aligned import Aligned
from pandas_epi.pipeline.imputation.curves import at_own_times, shared_times
from pandas_epi.pipeline.imputation.described import origin_columns
from pandas_epi.pipeline.imputation.estimates import has_wald_limits
from pandas_epi.pipeline.imputation.pooled_rows import pooled_result
from pandas_epi.pipeline.imputation.source import ImputedSource
from pandas_epi.progress import track
from pandas_epi.result import Crosstab, Result, notes, remarks

# These are Wald's limits on another scale than that of the pooling, so they are no other method.
_ALSO_WALD = ("wald", "log")


@runtime_checkable
class Poolable(Protocol):
    """An answer that is no table, such as a fitted model."""

    def _pooled_with(self, runs: "Runs") -> Any: ...


@dataclass(frozen=True)
class Runs:
    """Each loop over it runs the call again, so that only one imputation's answer need be in memory."""

    call: Callable[..., Any]
    source: ImputedSource
    arguments: dict[str, Any]
    # Whether a user made the call, and not a composite, which has its own reasons for the methods that it names.
    is_of_user: bool
    # What the first imputation decided for them all.
    decisions: dict[Hashable, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.source.imputations)

    def __iter__(self) -> Iterator[Any]:
        return self.after(self.answer(0))

    def answer(self, number: int) -> Any:
        try:
            return self.call(self.source.completed(number, self.decisions), **self.arguments)
        except InputError as error:
            if not number:
                raise
            raise type(error)(f"In imputation {number + 1}: {error}") from None

    def after(self, first: Any) -> Iterator[Any]:
        """The answers of all the imputations, of which the first is known."""
        for number in track(range(len(self)), "imputations"):
            yield self.answer(number) if number and self.source.imputed else first

    def pooled(self, results: Iterable[pd.DataFrame]) -> Result:
        origin = self.source.imputations.origin
        said = (*origin.notes, *self.source.notes) if self.source.imputed else ()
        results = list(results)
        is_incomplete = "n_missing" in results[0] and (results[0]["n_missing"] > 0).any()
        said = (notes.NOTHING_IMPUTED(),) if is_incomplete and not self.source.imputed else said
        has_named_method = self.arguments.get("method") not in (None, *_ALSO_WALD)
        return pooled_result(results, origin_columns(origin), said, has_named_method)

    def check_method(self, result: pd.DataFrame) -> None:
        """Refuse a method that was asked for by name, if pooling would put another in its place."""
        method = self.arguments.get("method")
        is_named = isinstance(method, str) and method not in _ALSO_WALD and "method" in result
        if not (self.is_of_user and (is_named or self.arguments.get("correction"))):
            return
        rows = Aligned([result])
        low, high, p_value, dof = (
            rows.numbers(name)[0] for name in ("conf_low", "conf_high", "p_value", "dof")
        )
        has_limits = ~(np.isnan(low) & np.isnan(high))
        is_own = np.where(has_limits, ~has_wald_limits(rows), ~np.isnan(p_value) & np.isnan(dof))
        if is_named and (is_own & (result["method"] == method)).any():
            raise InputError(
                f"Method {method!r} can't be pooled over imputations, since Rubin's rules need a standard error or a "
                "χ² statistic. Leave out method=, for pooled Wald limits and large-sample tests."
            )
        if self.arguments.get("correction") and has_limits.any():
            raise InputError("Pooled limits have no continuity correction. Leave out correction=True.")


def pooled_answer(runs: Runs) -> Any:
    first = runs.answer(0)
    if isinstance(first, Poolable):
        return first._pooled_with(runs)
    if isinstance(first, Crosstab):
        return _average_table(list(runs.after(first)))
    if not isinstance(first, Result):
        if any(each != first for each in runs.after(first)):
            raise InputError(
                "This differs between the imputations. Make it from the frame as observed instead."
            )
        return first
    runs.check_method(first)
    results = list(runs.after(first))
    if (times := shared_times(results)) is not None:
        every = replace(runs, arguments=runs.arguments | {"at": times})
        return runs.pooled(at_own_times(each, results) for each in every)
    return runs.pooled(results)


def _average_table(tables: Sequence[Crosstab]) -> Crosstab:
    """A cell that an imputation lacks is empty there."""
    fullest = max(tables, key=lambda table: table.size)
    total = functools.reduce(lambda one, other: one.add(other, fill_value=0), tables)
    average = (total.reindex_like(fullest) if total.size == fullest.size else total) / len(tables)
    name, said = remarks.split_remarks(str(fullest.columns.name))
    average.columns.name = remarks.with_remarks(name, [*said, remarks.AVERAGES.format(count=len(tables))])
    return Crosstab(average)
