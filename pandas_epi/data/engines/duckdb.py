"""DuckDB's relations. It makes an enum of any categorical, so an enum's order is not taken as declared."""

from collections.abc import Iterator
from typing import Any

from pandas_epi.data.engines.adapter import BATCH_ROWS, Adapter


class DuckDB(Adapter):
    to_local_times = "select each column AT TIME ZONE 'America/Sao_Paulo', with the zone that you need"

    def renamed(self, aliases: list[str]) -> Any:
        # Under a collation, labels that differ would be grouped together, under whichever spelling came first.
        collations = [
            ' COLLATE "binary"' if str(kind).startswith("VARCHAR") else "" for kind in self.native.types
        ]
        columns = (
            f"#{at}{how} AS {alias}"
            for at, (alias, how) in enumerate(zip(aliases, collations, strict=True), 1)
        )
        return self.native.project(", ".join(columns))

    def arrow_batches(self, selected: Any) -> Iterator[Any]:
        relation = selected.to_native()
        # The method was renamed in DuckDB 1.5.
        name = "to_arrow_reader" if hasattr(type(relation), "to_arrow_reader") else "fetch_arrow_reader"
        return iter(getattr(relation, name)(BATCH_ROWS))
