"""PyArrow's tables and record batches."""

from collections.abc import Hashable
from typing import Any

from pandas_epi.data.engines.adapter import Adapter
from pandas_epi.errors import require_extra


class Arrow(Adapter):
    mark_of_frames = "column_names"

    def names(self) -> list[Hashable]:
        return list(self.native.column_names)

    def renamed(self, aliases: list[str]) -> Any:
        return require_extra("pyarrow", "engines").table(self.native).rename_columns(aliases)

    def select(self, aliases: list[str], wanted: list[str]) -> Any:
        # Chunks may each have their own dictionary, which grouping can't handle.
        return self.narwhals.from_native(self.renamed(aliases).select(wanted).unify_dictionaries())
