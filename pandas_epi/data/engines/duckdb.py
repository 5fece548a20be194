"""DuckDB's relations. It makes an enum of any categorical, so an enum's order is not taken as declared."""

from typing import Any

from pandas_epi.data.engines.adapter import Adapter


class DuckDB(Adapter):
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
