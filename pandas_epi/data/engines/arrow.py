"""PyArrow's tables and record batches."""

from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from pandas_epi.data.contents.codes import plain_from_arrow
from pandas_epi.data.engines.adapter import BATCH_ROWS, Adapter
from pandas_epi.errors import require_extra


class Arrow(Adapter):
    mark_of_frames = "column_names"

    def names(self) -> list[Hashable]:
        return list(self.native.column_names)

    def renamed(self, aliases: list[str]) -> Any:
        return require_extra("pyarrow", "engines").table(self.native).rename_columns(aliases)

    def select(self, aliases: list[str], wanted: list[str]) -> Any:
        arrow, table = require_extra("pyarrow", "engines"), self.renamed(aliases).select(wanted)
        self._distinct: dict[str, Any] = {}
        for at, alias in enumerate(wanted):
            if (values := plain_from_arrow(table[alias])) is not None:
                codes, self._distinct[alias] = pd.factorize(values)
                # As text, so that the codes of a column of person-time are not added up.
                table = table.set_column(at, alias, arrow.array(codes).cast("string"))
        # Chunks may each have their own dictionary, which grouping can't handle.
        return self.narwhals.from_native(table.unify_dictionaries())

    def arrow_batches(self, selected: Any) -> Iterator[Any]:
        return iter(selected.to_native().to_batches(BATCH_ROWS))

    def restored(self, found: pd.DataFrame) -> pd.DataFrame:
        for alias in self._distinct.keys() & set(found.columns):
            found[alias] = pd.Series(self._distinct[alias]).reindex(found[alias].astype(int)).array
        return found
