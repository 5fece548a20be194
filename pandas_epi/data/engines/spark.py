"""Spark's frames."""

from typing import Any

from pandas_epi.data.engines.adapter import Adapter


class Spark(Adapter):
    def renamed(self, aliases: list[str]) -> Any:
        return self.native.toDF(*aliases)
