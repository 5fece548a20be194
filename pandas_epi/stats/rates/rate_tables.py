"""Tests on the rates of several exposure levels. Column 0 of each table is person-time, and column 1 events."""

from dataclasses import dataclass

import numpy as np

from pandas_epi.errors import LimitError
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.exact import configurations
from pandas_epi.stats.exact.weights import Poisson
from pandas_epi.stats.inference import Inference, Test, exact_test, simulated_tails
from pandas_epi.stats.strata.general_cmh import MOST_SIMULATED_CELLS, Contrasts, spread_of
from pandas_epi.stats.tables.grids import Grids


def is_informative(cells: Floats) -> Mask:
    time, events = cells[..., 0], cells[..., 1]
    return ((time > 0).sum(axis=-1) > 1) & events.any(axis=-1) & ~((events > 0) & (time == 0)).any(axis=-1)


def expected_events(cells: Floats) -> Floats:
    return cells[..., 0] * (cells[..., 1].sum(axis=-1) / cells[..., 0].sum(axis=-1))[..., None]


def smallest_expected(grids: Grids) -> Floats:
    expected = grids.total(expected_events(grids.cells))
    return np.where(expected > 0, expected, np.inf).min(axis=1)


@dataclass(frozen=True)
class RateContrasts(Contrasts):
    """Given a stratum's events, they fall on its levels in proportion to time."""

    def observed(self) -> Floats:
        excess = self.grids.cells[:, :, 1] - expected_events(self.grids.cells)
        return self.grids.total(self.project(excess[:, :, None]))

    def covariance(self, lost: int = 1) -> Floats:
        return self.grids.total(spread_of(expected_events(self.grids.cells), self.row_scores))


def exact_trend(grids: Grids, scores: Floats, inference: Inference) -> Test:
    tails = []
    for strata in grids.each():
        parts = []
        for cells, own in zip(grids.cells[strata], scores[strata], strict=True):
            used = cells[:, 0] > 0
            events = cells[used, 1]
            weights = Poisson(np.array([events, events.sum() - events, expected_events(cells)[used]]))
            parts.append((weights, 0.0, own[used]))
        tails.append(configurations.trend_tails(parts, "The exact trend test"))
    return exact_test(inference.p_value(*np.transpose(tails)))


def simulated_trend(grids: Grids, scores: Floats, inference: Inference, draws: int, seed: int) -> Test:
    hits = []
    for strata in grids.each():
        cells = grids.cells[strata]
        if draws * cells[:, :, 0].size > MOST_SIMULATED_CELLS:
            raise LimitError(
                f"The simulation would draw over {MOST_SIMULATED_CELLS:,} cells. Pass fewer draws, or use the "
                "default method."
            )
        generator = np.random.default_rng(seed)
        gap = np.zeros(draws)
        for (time, events), own in zip(cells.transpose(0, 2, 1), scores[strata], strict=True):
            drawn = generator.multinomial(int(events.sum()), time / time.sum(), draws)
            gap += (drawn - events) @ (own - own.min())
        slack = 1e-9 * np.ptp(scores[strata])
        hits.append([(gap <= slack).sum(), (gap >= -slack).sum()])
    return simulated_tails(inference, np.array(hits, dtype=float), draws)
