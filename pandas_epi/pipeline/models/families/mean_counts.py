"""Counts with no time, whose ratios are of mean counts. It goes before a family of rates among a class's bases."""

from typing import Any, ClassVar

import scipy

from pandas_epi.errors import InputError
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.level_counts import Parts
from pandas_epi.pipeline.models.setup import Index, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.descriptive import Moments


class MeanCounts(ModelFamily[Any]):
    measure = "mean_ratio"
    baseline = "mean"
    fitted_measure = "mean"
    batch_obstacle: ClassVar[str | None] = "A model of counts with no time"

    def check_setup(self, setup: Setup) -> None:
        counts = _counts(setup)
        if len(bad := counts[(counts < 0) | (counts % 1 != 0)]):
            raise InputError(
                f"Outcome {setup.counts.study.outcome!r} must count events in whole numbers from 0 up, but has "
                f"{bad.min():g}. For a measurement, use linear(); for a rate, pass its events and time=."
            )

    def constant(self, setup: Setup, cells: Index) -> float:
        return -float(setup.total[cells] @ scipy.special.gammaln(_counts(setup)[cells] + 1))

    def set_counts(self, rows: Rows, events: Floats, total: Floats) -> None:
        rows.set(total=total)

    def summarize(self, setup: Setup, parts: Parts, events: Floats) -> list[Floats]:
        return parts.moments(setup)

    def set_summaries(self, rows: Rows, own: Floats, at_reference: Floats) -> None:
        rows.set_moments(Moments(*own), Moments(*at_reference))


def _counts(setup: Setup) -> Floats:
    return setup.counts.measured[setup.counts.study.outcome]
