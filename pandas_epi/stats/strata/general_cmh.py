"""Cochran–Mantel–Haenszel tests on r×s strata.

Each test is of the contrasts A·(observed − expected)·Bᵀ summed over strata. A and B are the identity for
unordered levels, or one row of scores for ordered ones.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pandas_epi.errors import LimitError
from pandas_epi.progress import track
from pandas_epi.stats.arrays import Floats, Ints, ratio_or_zero
from pandas_epi.stats.exact.network import Budget
from pandas_epi.stats.exact.permutation import distinct_strata, every_table, linear_tails
from pandas_epi.stats.inference import (
    Inference,
    Test,
    chi_square_test,
    exact_test,
    excess_test,
    simulated_tails,
    simulated_test,
)
from pandas_epi.stats.tables.grids import Grids
from pandas_epi.stats.tables.independence import draw_tables, expected_counts

MOST_CONTRASTS = 1024
MOST_SIMULATED_CELLS = 1_000_000_000
_MOST_TABLES_LISTED = 1000
_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Contrasts:
    """Strata with the scores of their rows and columns, ``[stratum, level]``; None for unordered levels."""

    grids: Grids
    row_scores: Floats | None = None
    column_scores: Floats | None = None

    def part(self, strata: slice) -> "Contrasts":
        owner = self.grids.owner[strata]
        return Contrasts(
            Grids(self.grids.cells[strata], owner - owner[0], int(owner[-1] - owner[0]) + 1),
            None if self.row_scores is None else self.row_scores[strata],
            None if self.column_scores is None else self.column_scores[strata],
        )

    def project(self, deviations: Floats) -> Floats:
        """The contrasts of ``deviations[..., stratum, row, column]``, as a vector in the last axis."""
        if self.row_scores is not None:
            deviations = (deviations * self.row_scores[:, :, None]).sum(axis=-2, keepdims=True)
        if self.column_scores is not None:
            deviations = (deviations * self.column_scores[:, None, :]).sum(axis=-1, keepdims=True)
        return deviations.reshape(*deviations.shape[:-2], deviations.shape[-2] * deviations.shape[-1])

    def observed(self) -> Floats:
        return self.grids.total(self.project(self.grids.cells - expected_counts(self.grids.cells)))

    def covariance(self, lost: int = 1) -> Floats:
        """Given the margins, with each stratum's n − ``lost`` as the divisor."""
        _, rows, columns = self.grids.cells.shape
        width = (rows if self.row_scores is None else 1) * (columns if self.column_scores is None else 1)
        if width > MOST_CONTRASTS or self.grids.size * width**2 > 50 * _NUMBERS_AT_ONCE:
            raise LimitError(
                f"This test would compare {width:,} cells at once in each of {self.grids.size:,} groups; the "
                f"limit is {MOST_CONTRASTS:,} cells, or fewer with many groups. Merge levels, or use "
                "method='pearson' (without strata) or method='correlation' (for ordered levels)."
            )
        covariance = np.zeros((self.grids.size, width, width))
        step = max(_NUMBERS_AT_ONCE // width**2, 1)
        for start in range(0, len(self.grids.owner), step):
            part, first = self.part(slice(start, start + step)), self.grids.owner[start]
            cells = part.grids.cells
            left = (
                spread_of(cells.sum(axis=2), part.row_scores) / (cells.sum(axis=(1, 2)) - lost)[:, None, None]
            )
            terms = np.einsum("kab,kcd->kacbd", left, spread_of(cells.sum(axis=1), part.column_scores))
            covariance[first : first + part.grids.size] += part.grids.total(terms.reshape(-1, width, width))
        return covariance

    def whitening(self) -> Floats:
        """Matrices that turn contrasts into independent unit deviates; a redundant one gets a zero column."""
        covariance = self.covariance()
        spread = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
        scale = np.where(spread > 0, 1 / spread, 0.0)
        values, vectors = np.linalg.eigh(covariance * scale[:, :, None] * scale[:, None, :])
        return scale[:, :, None] * vectors * np.where(values > 1e-11, values**-0.5, 0.0)[:, None, :]


def quadratic_test(contrasts: Contrasts) -> Test:
    """The χ² test; its degrees of freedom are the contrasts that the data can vary."""
    whitening = contrasts.whitening()
    deviates = np.einsum("gi,gij->gj", contrasts.observed(), whitening)
    return chi_square_test((deviates**2).sum(axis=1), whitening.any(axis=1).sum(axis=1) * 1.0)


def linear_test(contrasts: Contrasts, inference: Inference, step: float = 1.0, lost: int = 1) -> Test:
    """The test of the last contrast, which for 2×2 strata or for two sets of scores is the only free one."""
    return excess_test(inference, contrasts.observed()[:, -1], contrasts.covariance(lost)[:, -1, -1], step)


def exact_linear_test(contrasts: Contrasts, inference: Inference) -> Test:
    assert contrasts.row_scores is not None
    assert contrasts.column_scores is not None
    values = contrasts.row_scores[:, :, None] * contrasts.column_scores[:, None, :]
    tails = [linear_tails(contrasts.grids.cells[strata], values[strata]) for strata in contrasts.grids.each()]
    return exact_test(inference.p_value(*np.transpose(tails)))


def smallest_expected(grids: Grids) -> Floats:
    """The smallest expected count of each table summed over strata."""
    expected = grids.total(expected_counts(grids.cells))
    return np.where(expected > 0, expected, np.inf).min(axis=(1, 2))


def simulated(contrasts: Contrasts, inference: Inference, draws: int, seed: int) -> Test:
    """A permutation test within strata: of the signed contrast where it has a direction, else of the χ²."""
    signed = inference.alternative != "two-sided" or contrasts.row_scores is not None
    hits = (
        np.array([_simulated_hits(contrasts.part(k), signed, draws, seed) for k in contrasts.grids.each()])
        * 1.0
    )
    return simulated_tails(inference, hits, draws) if signed else simulated_test(hits[:, 1], draws)


def _simulated_hits(contrasts: Contrasts, signed: bool, draws: int, seed: int) -> tuple[int, int]:
    """For one analysis: how many draws have a statistic at most, and at least, the observed one.

    The statistic is the χ² of ``quadratic_test``, or if ``signed`` the last contrast.
    """
    whitening, cells = contrasts.whitening()[0], contrasts.grids.cells
    spread = np.sqrt(contrasts.covariance()[0, -1, -1])

    def statistic(values: Floats) -> Floats:
        return ratio_or_zero(values[:, -1], spread) if signed else ((values @ whitening) ** 2).sum(axis=1)

    plan = [
        (at, copies, _listed(cells[at], copies)) for at, copies in zip(*distinct_strata(cells), strict=True)
    ]
    work = draws * sum(len(listed[1]) if listed else copies * cells[0].size for _, copies, listed in plan)
    if work > MOST_SIMULATED_CELLS:
        raise LimitError(
            f"The simulation would draw {work:,} cells, and the limit is {MOST_SIMULATED_CELLS:,}. Pass "
            f"draws={draws * MOST_SIMULATED_CELLS // work} or fewer, or use the default method."
        )
    generator = np.random.default_rng(seed)
    observed = float(statistic(contrasts.observed())[0])
    slack = 1e-9 * (1 + abs(observed))
    less = greater = 0
    batch = max(_NUMBERS_AT_ONCE // max(cells[0].size, 100), 1)
    for done in track(range(0, draws, batch), "simulating"):
        size = min(batch, draws - done)
        values = np.zeros((size, len(whitening)))
        for at, copies, listed in plan:
            drawn: Any
            if listed:
                drawn = np.tensordot(generator.multinomial(copies, listed[1], size), listed[0], 1)
            else:
                drawn = sum(draw_tables(cells[at], "both", size, generator) for _ in range(copies))
            deviations = drawn - copies * expected_counts(cells[at])
            values += contrasts.part(slice(at, at + 1)).project(deviations[:, None])[:, 0]
        less += int((statistic(values) <= observed + slack).sum())
        greater += int((statistic(values) >= observed - slack).sum())
    return less, greater


def _listed(table: Floats, copies: int) -> tuple[Ints, Floats] | None:
    """Many small strata with equal margins, such as matched sets, are drawn at once from a list of tables."""
    cells = np.minimum.outer(table.sum(axis=1), table.sum(axis=0))[:-1, :-1] + 1
    few = copies > 10 and min(cells.prod(), len(table) ** min(table.sum(), 20)) <= _MOST_TABLES_LISTED
    return every_table(table, Budget("Listing tables", np.inf)) if few else None


def spread_of(totals: Floats, scores: Floats | None) -> Floats:
    """The sums of squares and products, over a stratum's people, of level indicators or of scores."""
    n = totals.sum(axis=1, keepdims=True)
    if scores is None:
        return (
            totals[:, :, None]
            * (np.eye(totals.shape[1]) * n[:, :, None] - totals[:, None, :])
            / n[:, :, None]
        )
    # Starting from a score that occurs makes the sum exactly zero when all the stratum's scores are equal.
    scores = scores - np.take_along_axis(scores, totals.argmax(axis=1)[:, None], axis=1)
    centred = scores - (totals * scores).sum(axis=1, keepdims=True) / n
    return (totals * centred**2).sum(axis=1)[:, None, None]
