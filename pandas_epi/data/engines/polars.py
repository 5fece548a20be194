"""Polars' eager and lazy frames."""

from collections.abc import Hashable
from typing import Any

from pandas_epi.data.engines.adapter import Adapter


class Polars(Adapter):
    enums_are_ordered = True

    def names(self) -> list[Hashable]:
        return list(self.native.collect_schema().names())

    def renamed(self, aliases: list[str]) -> Any:
        return self.native.rename(dict(zip(self.names(), aliases, strict=True)))
