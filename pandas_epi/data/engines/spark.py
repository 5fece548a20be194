"""Spark's frames."""

import pickle
from collections.abc import Iterator
from functools import partial
from typing import Any

from pandas_epi.data.engines.adapter import Adapter, Job, Sums, added, from_batch
from pandas_epi.errors import require_extra


class Spark(Adapter):
    to_local_times = "convert each column to a timestamp_ntz in the zone that you need"

    def renamed(self, aliases: list[str]) -> Any:
        return self.native.toDF(*aliases)

    def total(self, selected: Any, job: Job) -> Sums:
        parts = selected.to_native().mapInArrow(partial(_of_partition, job), "sums binary")
        return added(pickle.loads(row.sums) for row in parts.collect())


def _of_partition(job: Job, batches: Iterator[Any]) -> Iterator[Any]:
    arrow = require_extra("pyarrow", "engines")
    sums = added(job(from_batch(batch)) for batch in batches)
    yield arrow.record_batch([arrow.array([pickle.dumps(sums)])], names=["sums"])
