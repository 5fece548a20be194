"""The search for joinpoints, over every allowed choice of the observed periods."""

import math
from itertools import chain, combinations

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.trends.lines import Fit, Method, Series, inner, orthogonalize, prais_winsten, weighted
from pandas_epi.stats.trends.shapes import Season, Shape

# Two periods lie between one joinpoint and the next, or an end.
SPACING = 3
MOST_CHOICES, MOST_SEARCHED_PERIODS = 2_000_000, 2000
MOST_BY_BIC, _NUMBERS_AT_ONCE, _ROUNDS = 3, 250_000, 3
# A series shorter than this pays the same for a joinpoint, since its scatter is too poorly known to pay less.
# Estimating a correlation too leaves it less well known.
_SHORT, _SHORT_IF_CORRELATED = 20, 35


def fewest_periods(count: int) -> int:
    return SPACING * (count + 1) + 1


def n_choices(length: int, count: int) -> int:
    return math.comb(max(length - fewest_periods(count) + count, 0), count)


def most_to_try(length: int, n_seasonal: int) -> int:
    """One from 7 periods, two from 12 and three from 17, unless that would be too long a search."""
    most = min(max((length - n_seasonal - 2) // 5, 0), MOST_BY_BIC)
    return max(count for count in range(most + 1) if not count or n_choices(length, count) <= MOST_CHOICES)


def search(series: Series, method: Method, season: Season | None, count: int) -> tuple[Ints, Floats]:
    """Each series' best places for so many joinpoints, and its loss with them.

    Poisson weights and the correlation depend on the fit, so for those methods search and fit take turns.
    """
    size, length = series.years.shape
    line = Shape(series.years, np.empty((size, 0)), season).design()
    fit = method(series, line)
    if not count:
        return np.empty((size, 0), dtype=np.intp), np.nan_to_num(fit.loss, nan=np.inf)
    free = combinations(range(length - fewest_periods(count) + count), count)
    choices = np.fromiter(chain.from_iterable(free), np.intp).reshape(-1, count)
    choices += SPACING + (SPACING - 1) * np.arange(count)
    best, least = np.tile(choices[0], (size, 1)), np.full(size, np.inf)
    moving, batch = np.arange(size), max(_NUMBERS_AT_ONCE // max(len(choices), length**2), 1)
    for _ in range(1 if method is weighted else _ROUNDS):
        own = series.take(moving)
        parts = [slice(start, start + batch) for start in range(0, len(moving), batch)]
        places = np.concatenate(
            [_best(own.years[part], line[moving[part]], fit.take(part), choices) for part in parts]
        )
        fit = method(own, Shape(own.years, np.take_along_axis(own.years, places, 1), season).design())
        is_better = fit.loss < least[moving] * (1 - 1e-9)
        moving, fit = moving[is_better], fit.take(is_better)
        best[moving], least[moving] = places[is_better], fit.loss
        if not len(moving):
            break
    return best, least


def _best(years: Floats, line: Floats, fit: Fit, choices: Ints) -> Ints:
    """With the line taken out of every possible bend, each choice needs only a few of their inner products."""
    basis, _ = orthogonalize(fit.whiten(line))
    bends = np.maximum(years[:, None] - years[..., None], 0)
    columns = fit.whiten(np.concatenate([bends, fit.response[:, None]], axis=1))
    columns -= columns @ basis.transpose(0, 2, 1) @ basis
    products = columns @ columns.transpose(0, 2, 1)
    blocks = np.split(choices, range(_NUMBERS_AT_ONCE, len(choices), _NUMBERS_AT_ONCE))
    explained = np.concatenate([_explained(products, block) for block in blocks], axis=1)
    return choices[np.argmax(np.nan_to_num(explained, nan=-1, posinf=-1), axis=1)]


def _explained(products: Floats, choices: Ints) -> Floats:
    """The sum of squares that each choice of bends explains, by eliminating them in turn. The response is last."""
    places = [*choices.T, np.full(len(choices), -1)]
    count, explained = choices.shape[1], np.zeros((len(products), len(choices)))
    left = {(a, b): products[:, places[a], places[b]] for a in range(count) for b in range(a, count + 1)}
    for pivot in range(count):
        explained += left[pivot, count] ** 2 / left[pivot, pivot]
        for a, b in left:
            if a > pivot:
                left[a, b] -= left[pivot, a] * left[pivot, b] / left[pivot, pivot]
    return explained


def choose_by_bic(series: Series, method: Method, season: Season | None) -> list[tuple[Ints, Ints]]:
    """For each number of joinpoints, the series that it suits best and their places.

    A joinpoint counts as three parameters. With two, a search finds bends in too many straight series.
    """
    length, n_seasonal = series.years.shape[1], len(season.waves) if season else 0
    found = [search(series, method, season, count) for count in range(most_to_try(length, n_seasonal) + 1)]
    # Once the fit is exact, a smaller loss is only rounding error.
    floor = 1e-13 * (1 + inner(series.rate, series.size))
    # The season's columns use up periods that would otherwise show the scatter.
    free = length - n_seasonal
    short = _SHORT_IF_CORRELATED if method is prais_winsten else _SHORT
    scores = [
        free * np.log(np.maximum(loss, floor)) + 3 * count * np.log(max(free, short))
        for count, (_, loss) in enumerate(found)
    ]
    chosen = np.argmin(scores, axis=0)
    return [(np.flatnonzero(chosen == at), places[chosen == at]) for at, (places, _) in enumerate(found)]
