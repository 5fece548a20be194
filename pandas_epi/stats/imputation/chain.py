"""Chained equations in one group of people. Every imputed value is that of a donor, a row in which it was observed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.imputation.levels import LevelsModel, normal_draw
from pandas_epi.stats.imputation.matching import linear_draw, match

# A predictor adds nothing if the earlier ones leave less than this share of its sum of squares.
_ALIASED = 1e-9
# With fewer observed values than this for each coefficient, or in all, a model rests on little.
_ROWS_FOR_A_COEFFICIENT, _FEWEST_ROWS = 3, 10


@dataclass(frozen=True)
class Variable:
    # Numbers, or levels numbered from 0; NaN where they are missing.
    values: Floats
    method: str = "pmm"
    # With levels, it predicts the others through an indicator of each but the first. With none, it does as a number.
    n_levels: int = 0
    # Added to the log odds of its last draw.
    shift: float = 0.0

    @property
    def width(self) -> int:
        return max(self.n_levels - 1, 1)


@dataclass
class Findings:
    """What the models met. Variables are given by their positions."""

    # Pairs of an imputed variable and a predictor that its model could not use, or not all of.
    redundant: set[tuple[int, int]] = field(default_factory=set)
    perfectly_predicted: set[int] = field(default_factory=set)
    # Those with one observed value, and with few observed values for their predictors.
    constant: set[int] = field(default_factory=set)
    sparse: set[int] = field(default_factory=set)


class Run(NamedTuple):
    """One imputation. The dicts are by incomplete variable, and their arrays follow its missing rows."""

    donors: dict[int, Ints]
    # The donors with which the chain began.
    starts: dict[int, Ints]
    # ``[sum or sum of squares, iteration]`` of the imputed values.
    sums: dict[int, Floats]
    # ``[iteration, column, column]``: the cross-products of the completed design.
    products: Floats


class _Target:
    """An incomplete variable."""

    def __init__(self, place: int, variable: Variable, is_missing: Mask) -> None:
        self.place, self.variable = place, variable
        self.missing, self.observed = np.flatnonzero(is_missing), np.flatnonzero(~is_missing)
        self.pattern = len(self.missing), np.packbits(is_missing).tobytes()
        values = variable.values[self.observed]
        self.is_constant = values.min() == values.max()
        self.model: LevelsModel | None = None
        if variable.method != "pmm" and not self.is_constant:
            _, first, level = np.unique(values, return_index=True, return_inverse=True)
            self.examples = self.observed[first]
            self.model = LevelsModel(level, len(first), variable.method == "ordinal")


class Chain:
    """The design has a constant and then each variable's columns. Of collinear predictors, the earlier are kept."""

    def __init__(self, variables: Sequence[Variable], findings: Findings) -> None:
        self._findings = findings
        self._owner = np.repeat(np.arange(-1, len(variables)), [1, *(each.width for each in variables)])
        self._x = np.ones((len(self._owner), len(variables[0].values)))
        targets = []
        for place, variable in enumerate(variables):
            self._x[self._owner == place] = columns_of(variable)
            if (is_missing := np.isnan(variable.values)).any():
                targets.append(_Target(place, variable, is_missing))
        self._targets = sorted(targets, key=lambda target: target.pattern)
        self._candidates = {target.place: self._predictors_of(target) for target in targets}
        self._products = self._x @ self._x.T

    def run(self, iterations: int, random: np.random.Generator) -> Run:
        starts: dict[int, Ints] = {
            each.place: random.choice(each.observed, len(each.missing)) for each in self._targets
        }
        for target in self._targets:
            self._fill(target, starts[target.place])
        sums: dict[int, Floats] = {place: np.empty((2, iterations)) for place in starts}
        run = Run({}, starts, sums, np.empty((iterations, *self._products.shape)))
        for iteration in range(iterations):
            for target in self._targets:
                # A shift never enters the chain, where the other columns would feed it back and enlarge it.
                donors, run.donors[target.place] = self._draw(target, random)
                self._fill(target, donors)
                values = target.variable.values[donors]
                sums[target.place][:, iteration] = values.sum(), values @ values
            run.products[iteration] = self._products
        return run

    def _predictors_of(self, target: _Target) -> Ints:
        """Variables that are missing in just the same rows are drawn together, each given only the earlier ones.

        Otherwise two that determine each other, such as a weight in two units, would never leave their first values.
        """
        later = [
            each.place
            for each in self._targets
            if each.place >= target.place and each.pattern == target.pattern
        ]
        return np.flatnonzero(~np.isin(self._owner, later))

    def _fill(self, target: _Target, donors: Ints) -> None:
        for at in np.flatnonzero(self._owner == target.place):
            column = self._x[at]
            column[target.missing] = column[donors]
            self._products[at] = self._products[:, at] = self._x @ column

    def _draw(self, target: _Target, random: np.random.Generator) -> tuple[Ints, Ints]:
        """The donors, and those after the variable's shift."""
        if target.is_constant:
            self._findings.constant.add(target.place)
            return (np.full(len(target.missing), target.observed[0]),) * 2
        wanting = self._x.take(target.missing, axis=1)
        products = self._products - wanting @ wanting.T
        kept = self._usable(target, products)
        if (model := target.model) is None:
            return (self._matched(target, products, kept, wanting[kept], random),) * 2
        z = np.empty((len(kept), len(target.observed)))
        for row, at in zip(z, kept, strict=True):
            self._x[at].take(target.observed, out=row, mode="clip")
        drawn = normal_draw(*model.posterior(z, kept), random)
        if model.is_augmented:
            self._findings.perfectly_predicted.add(target.place)
        given, shift = (drawn, wanting[kept], random.random(len(target.missing))), target.variable.shift
        donors = target.examples[model.levels(*given)]
        return donors, target.examples[model.levels(*given, shift)] if shift else donors

    def _matched(
        self, target: _Target, products: Floats, kept: Ints, wanting: Floats, random: np.random.Generator
    ) -> Ints:
        own = np.flatnonzero(self._owner == target.place)
        # Levels are matched on their ranks, which are a sum of their indicators.
        scores = np.arange(1.0, len(own) + 1)
        with_target = products[:, own] @ scores
        estimate = np.zeros(len(products))
        estimate[kept], drawn = linear_draw(
            products[kept][:, kept],
            with_target[kept],
            with_target[own] @ scores,
            len(target.observed),
            random,
        )
        fitted = estimate @ self._x
        return target.observed[
            match(fitted[target.observed], drawn @ wanting, fitted[target.missing], random)
        ]

    def _usable(self, target: _Target, products: Floats) -> Ints:
        """The columns that can predict a variable, given their cross-products in the rows that have it."""
        candidates, n_rows = self._candidates[target.place], len(target.observed)
        own, floor = products[candidates][:, candidates], _ALIASED * np.diag(self._products)[candidates]
        is_kept = independent_columns(own, floor)
        kept = candidates[is_kept]
        if n_rows < max(_FEWEST_ROWS, _ROWS_FOR_A_COEFFICIENT * len(kept)):
            self._findings.sparse.add(target.place)
        elif not is_kept.all():
            # A level that none of these rows has is no loss, so long as the rest of its variable is used.
            varies, owner = np.diag(own) - own[0] ** 2 / n_rows > floor, self._owner[candidates]
            lost = owner[~is_kept & (varies | ~np.isin(owner, owner[is_kept]))]
            self._findings.redundant.update((target.place, place) for place in lost.tolist())
        # Some degrees of freedom must be left for the residual variance.
        return kept[: max(n_rows - 2, 1)]


def columns_of(variable: Variable) -> Floats:
    """Numbers are standardised and indicators are not, so a coefficient of 1 is a large effect in either.

    Where a value is missing they hold 0.
    """
    values = variable.values
    if variable.n_levels:
        return (values == np.arange(1, variable.width + 1)[:, None]).astype(float)
    if np.nanmin(values) == np.nanmax(values):
        return np.zeros(len(values))
    return np.nan_to_num((values - np.nanmean(values)) / np.nanstd(values))


def independent_columns(products: Floats, floor: Floats) -> Mask:
    """Those whose sum of squares is still above its floor, once the earlier ones are allowed for."""
    try:
        if (np.diag(np.linalg.cholesky(products)) ** 2 > floor).all():
            return np.ones(len(floor), dtype=bool)
    except np.linalg.LinAlgError:
        pass
    lower, is_kept = np.zeros(products.shape), np.zeros(len(floor), dtype=bool)
    for at in range(len(floor)):
        left = products[at:, at] - lower[at:, :at] @ lower[at, :at]
        if left[0] > floor[at]:
            lower[at:, at], is_kept[at] = left / np.sqrt(left[0]), True
    return is_kept
