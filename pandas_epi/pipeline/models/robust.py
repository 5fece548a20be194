"""A fit's errors from its sampling, and the levels in which those would rest on almost nobody."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pandas_epi.pipeline.models.parameters import Parameters
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.models.support import Support, TermCells
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models import sandwich
from pandas_epi.stats.models.fit import Fit


@dataclass(frozen=True)
class RobustErrors:
    """One group's. What is found out about each coefficient is written into ``support``."""

    setup: Setup
    problem: Problem
    parameters: Parameters
    support: Support

    @cached_property
    def sampling(self) -> Sampling:
        return self.setup.sampling_in(self.problem)

    def thin_levels(self, cells: TermCells, x: Floats) -> Mask:
        """The levels of a term whose variance the sandwich would miss, and which get the model's added."""
        sampling, family = self.sampling, self.setup.family
        if sampling.has_design:
            self._withhold_bare_levels(cells, x)
            return np.zeros(cells.size, dtype=bool)
        is_thin = family.thin_levels(self.problem, cells)
        if sampling.clusters is None:
            units = family.units_by_level(self.setup, self.problem, cells)
            self._set_fewest_units(cells, units)
            return is_thin | (units <= 1)
        if sampling.is_satterthwaite or self.setup.counts.study.correlation:
            self._withhold_bare_levels(cells, x)
            return is_thin
        return is_thin | (cells.count_distinct(sampling.clusters) <= (2 if sampling.n_clusters >= 10 else 1))

    def give_to(self, fit: Fit, thin: list[tuple[TermCells, Mask]]) -> None:
        setup, sampling, clusters = self.setup, self.sampling, self.sampling.clusters

        def score_covariance() -> Floats:
            added = [each for cells, is_thin in thin for each in self._added_variances(fit, cells, is_thin)]
            if clusters is not None and sampling.is_satterthwaite:
                return fit.enlarged_score_covariance(clusters) + sum(added)
            return setup.family.score_covariance(setup, self.problem, fit, sampling) + sum(added)

        self.support.lacks_variance[fit.allow_for(sampling, score_covariance)] = True
        if clusters is not None and not sampling.has_design:
            self.support.fewest_units[:] = np.nan_to_num(fit.effective_clusters(clusters), nan=np.inf)

    def _withhold_bare_levels(self, cells: TermCells, x: Floats) -> None:
        """A level within one cluster shows no variance, and only the usual robust errors borrow the model's."""
        clusters = self.sampling.count_clusters(cells.of_row, cells.size)
        bare = cells.columns[cells.least(clusters) < 2]
        self.support.lacks_variance[self.parameters.in_every_equation(bare)] = True
        if self.sampling.has_design and self.sampling.shows_clusters:
            self._set_fewest_units(cells, clusters)
        for cell in np.flatnonzero(clusters < 2):
            self.support.bare_levels.append(
                (cells.columns, x[cells.columns, np.argmax(cells.of_row == cell)])
            )

    def _set_fewest_units(self, cells: TermCells, units: Floats) -> None:
        fewest = np.tile(cells.least(units), len(self.parameters.equations))
        self.support.fewest_units[self.parameters.in_every_equation(cells.columns)] = fewest

    def _added_variances(self, fit: Fit, cells: TermCells, is_thin: Mask) -> Iterator[Floats]:
        for cell in np.flatnonzero(is_thin):
            rows = cells.of_row == cell
            if self.sampling.clusters is None:
                factor = self.setup.family.unit_dispersion(self.setup, self.problem, fit)
            else:
                factor = fit.cluster_dispersion(self.sampling.clusters, rows)
            affected = self.parameters.in_every_equation(cells.columns[cells.compared[:, cell]])
            if np.isnan(factor):
                self.support.lacks_variance[affected] = True
            else:
                self.support.has_added_variance[affected] = True
                yield sandwich.for_level(*fit.information_on(rows), factor)
