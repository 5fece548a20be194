"""χ² tests of independence on r×s tables, held in the last two axes. Empty rows and columns don't count."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pandas_epi.errors import LimitError
from pandas_epi.progress import track
from pandas_epi.stats.arrays import Floats, ratio_or_zero
from pandas_epi.stats.inference import Inference, Test, chi_square_test, normal_test
from pandas_epi.stats.tables.fitted import deviance_terms

Statistic = Callable[[Floats], Floats]

MARGINS = ("both", "exposure", "outcome", "total", "none")
MOST_PEOPLE_PERMUTED = 999_999_999  # numpy's limit for hypergeometric draws
_CELLS_AT_ONCE = 1_000_000


def expected_counts(tables: Floats) -> Floats:
    rows, columns = tables.sum(axis=-1, keepdims=True), tables.sum(axis=-2, keepdims=True)
    return ratio_or_zero(rows * columns, rows.sum(axis=-2, keepdims=True))


def degrees_of_freedom(tables: Floats) -> Floats:
    rows, columns = (np.maximum(tables.any(axis=axis).sum(axis=-1) - 1.0, 0) for axis in (-1, -2))
    return rows * columns


def smallest_expected(tables: Floats) -> Floats:
    expected = expected_counts(tables)
    return np.where(expected > 0, expected, np.inf).min(axis=(-2, -1))


def pearson(tables: Floats) -> Floats:
    expected = expected_counts(tables)
    return ratio_or_zero((tables - expected) ** 2, expected).sum(axis=(-2, -1))


def likelihood_ratio(tables: Floats) -> Floats:
    return deviance_terms(tables, expected_counts(tables)).sum(axis=(-2, -1))


def neyman(tables: Floats) -> Floats:
    """NaN where a cell is empty though its row and column are not."""
    statistic = ratio_or_zero((tables - expected_counts(tables)) ** 2, tables).sum(axis=(-2, -1))
    return np.where(np.isfinite(statistic), statistic, np.nan)


def chi_square(tables: Floats, statistic: Statistic, inference: Inference) -> Test:
    """One-sided tests, for 2×2 tables, take the signed root: positive if the last cell is in excess."""
    test = chi_square_test(statistic(tables), degrees_of_freedom(tables))
    if inference.alternative != "two-sided":
        sign = np.sign((tables - expected_counts(tables))[:, -1, -1])
        test = normal_test(inference, sign * np.sqrt(test.statistic))
    return replace(test, smallest_expected=smallest_expected(tables))


def simulated_hits(
    table: Floats, statistic: Statistic, fixed: str, alternative: str, draws: int, seed: int
) -> int:
    """How many tables drawn under independence have a statistic as extreme as this one's."""

    def extremity(tables: Floats) -> Floats:
        if alternative == "two-sided":
            return statistic(tables)
        sign = np.sign((tables - expected_counts(tables))[..., -1, -1])
        return statistic(tables) * (sign if alternative == "greater" else -sign)

    generator = np.random.default_rng(seed)
    observed = float(extremity(table))
    threshold = observed - 1e-9 * (1 + abs(observed))
    batch = max(_CELLS_AT_ONCE // table.size, 1)
    return sum(
        int((extremity(draw_tables(table, fixed, min(batch, draws - done), generator)) >= threshold).sum())
        for done in track(range(0, draws, batch), "simulating")
    )


def draw_tables(table: Floats, fixed: str, draws: int, generator: np.random.Generator) -> Floats:
    """Tables under independence, keeping the margins that the design fixed."""
    rows, columns = table.sum(axis=1).astype(np.int64), table.sum(axis=0).astype(np.int64)
    people = int(rows.sum())
    if fixed == "exposure":
        return generator.multinomial(rows, columns / people, size=(draws, len(rows))).astype(float)
    if fixed == "outcome":
        return draw_tables(table.T, "exposure", draws, generator).swapaxes(1, 2)
    if fixed == "total":
        shares = (expected_counts(table) / people).ravel()
        return generator.multinomial(people, shares, size=draws).reshape(draws, *table.shape).astype(float)
    if fixed == "none":
        return generator.poisson(expected_counts(table), size=(draws, *table.shape)).astype(float)
    if people > MOST_PEOPLE_PERMUTED:
        raise LimitError(
            f"Simulation with both margins fixed takes up to {MOST_PEOPLE_PERMUTED:,} people, and this "
            f"table has {people:,}. Pass fixed='total', or use method='pearson'."
        )
    # scipy.stats.random_table has the same law, but would change the p-value that a released seed gives.
    drawn = np.zeros((draws, *table.shape))
    left = np.tile(columns, (draws, 1))
    for row, total in enumerate(rows):
        to_place = np.full(draws, total)
        later = left.sum(axis=1)
        for column in range(len(columns)):
            later -= left[:, column]
            cell = generator.hypergeometric(left[:, column], later, to_place)
            drawn[:, row, column] = cell
            left[:, column] -= cell
            to_place -= cell
    return drawn
