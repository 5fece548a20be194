"""DuckDB's relations. It makes an enum of any categorical, so an enum's order is not taken as declared."""

from typing import Any

from pandas_epi.data.engines.adapter import Adapter


class DuckDB(Adapter):
    def renamed(self, aliases: list[str]) -> Any:
        return self.native.project(", ".join(f"#{at} AS {alias}" for at, alias in enumerate(aliases, 1)))
