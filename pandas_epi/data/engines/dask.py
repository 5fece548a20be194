"""Dask's frames, whose partitions are pandas'."""

from typing import Any

import pandas as pd

from pandas_epi.data.engines.adapter import Adapter, Job, Sums, added
from pandas_epi.errors import require_extra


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

    def first_rows(self, selected: Any, count: int) -> pd.DataFrame:
        frame, parts = selected.to_native(), []
        for at in range(frame.npartitions):
            parts.append(frame.get_partition(at).map_partitions(pd.DataFrame.head, count).compute())
            count -= len(parts[-1])
            if not count:
                break
        return pd.concat(parts, ignore_index=True)

    def count_rows(self, selected: Any) -> int:
        return len(selected.to_native())

    def total(self, selected: Any, job: Job) -> Sums:
        delayed = require_extra("dask", "dask").delayed
        # One copy of the job goes to the workers, however many partitions there are.
        shared = delayed(job, traverse=False)
        parts = [delayed(_done)(shared, partition) for partition in selected.to_native().to_delayed()]
        while len(parts) > 1:
            parts = [delayed(added)(parts[at : at + 8]) for at in range(0, len(parts), 8)]
        return parts[0].compute()

    def to_pandas(self, grouped: Any, ungrouped: Any) -> pd.DataFrame:
        found, before = grouped.collect().to_native().reset_index(drop=True), ungrouped.to_native()
        for name in found.select_dtypes("category").columns.intersection(before.columns):
            # Categories that Dask doesn't know beforehand come in the order of its partitions.
            if not (before[name].cat.known or found[name].cat.ordered):
                found[name] = found[name].astype(object).infer_objects()
        return found


def _done(job: Job, partition: pd.DataFrame) -> Sums:
    return job(partition)
