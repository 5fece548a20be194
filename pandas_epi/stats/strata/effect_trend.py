"""Tests that an effect changes along ordered strata."""

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.exact import configurations
from pandas_epi.stats.exact.distribution import ROUNDING_DEPTH
from pandas_epi.stats.exact.family import Family
from pandas_epi.stats.exact.weights import Weights
from pandas_epi.stats.inference import Inference, Test, exact_test, excess_test, simulated_tails
from pandas_epi.stats.tables.two_by_two import Tables


def slope(tables: Tables, weights: Weights, scores: Floats) -> tuple[Floats, Floats]:
    """The score for a slope in the log effect, at the common conditional estimate, and its variance."""
    family = Family.of(weights, tables.owner)
    rows = weights.distributions(family.centre[tables.owner], ROUNDING_DEPTH)
    scores = scores - tables.smallest(scores)[tables.owner]
    centred = scores - (tables.total(scores * rows.variance) / tables.total(rows.variance))[tables.owner]
    is_free = family.extreme == 0
    return -tables.total(centred * rows.mean) * is_free, tables.total(centred**2 * rows.variance) * is_free


def score_test(tables: Tables, weights: Weights, scores: Floats, inference: Inference) -> Test:
    return excess_test(inference, *slope(tables, weights, scores))


def exact(tables: Tables, weights: Weights, scores: Floats, inference: Inference) -> Test:
    centre = Family.of(weights, tables.owner).centre
    tails = [
        configurations.trend_tails(
            [(weights.take(strata), theta, scores[strata])], "The exact test of trend in the effect"
        )
        for strata, theta in zip(tables.each(), centre, strict=True)
    ]
    return exact_test(inference.p_value(*np.transpose(tails)))


def simulated(
    tables: Tables, weights: Weights, scores: Floats, inference: Inference, draws: int, seed: int
) -> Test:
    centre = Family.of(weights, tables.owner).centre
    hits = [
        configurations.simulated_hits(weights.take(strata), theta, scores[strata], draws, seed)
        for strata, theta in zip(tables.each(), centre, strict=True)
    ]
    return simulated_tails(inference, np.array(hits, dtype=float), draws)
