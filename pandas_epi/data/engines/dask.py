"""Dask's frames, whose partitions are pandas'."""

from typing import Any

import pandas as pd

from pandas_epi.data.engines.adapter import Adapter


class Dask(Adapter):
    mark_of_frames = "select_dtypes"

    def empty(self) -> pd.DataFrame:
        return super().empty().rename_axis(self.native.index.name)

    def renamed(self, aliases: list[str]) -> Any:
        frame = self.native
        # pandas can't group by float16.
        if wider := {name: "float32" for name, dtype in frame.dtypes.items() if dtype == "float16"}:
            frame = frame.astype(wider)
        return frame.rename(columns=dict(zip(self.names(), aliases, strict=True))).reset_index(drop=True)

    def to_pandas(self, grouped: Any, ungrouped: Any) -> pd.DataFrame:
        found, before = grouped.collect().to_native().reset_index(drop=True), ungrouped.to_native()
        for name in found.select_dtypes("category"):
            # Categories that Dask doesn't know beforehand come in the order of its partitions.
            if not (before[name].cat.known or found[name].cat.ordered):
                found[name] = found[name].astype(object).infer_objects()
        return found
