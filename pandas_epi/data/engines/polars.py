"""Polars' eager and lazy frames."""

from collections.abc import Hashable, Iterator
from typing import Any

from pandas_epi.data.engines.adapter import BATCH_ROWS, Adapter


class Polars(Adapter):
    enums_are_ordered = True

    def names(self) -> list[Hashable]:
        return list(self.native.collect_schema().names())

    def renamed(self, aliases: list[str]) -> Any:
        return self.native.rename(dict(zip(self.names(), aliases, strict=True)))

    def arrow_batches(self, selected: Any) -> Iterator[Any]:
        lazy = selected.to_native().lazy()
        if hasattr(lazy, "collect_batches"):
            parts = lazy.collect_batches(chunk_size=BATCH_ROWS)
        else:
            starts = range(0, self.count_rows(selected), BATCH_ROWS)
            parts = (lazy.slice(start, BATCH_ROWS).collect() for start in starts)
        return (part.to_arrow() for part in parts)
