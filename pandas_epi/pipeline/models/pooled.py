"""A model's coefficients in all the imputations, for its joint tests and its covariance."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.pooled import PooledCoefficients


@dataclass(frozen=True)
class Estimated:
    """What is kept of one imputation's fits."""

    names: list[str]
    # By the labels of each group that has a fit.
    by_group: dict[Hashable, tuple[Floats, Floats]]

    @classmethod
    def of(cls, fits: Fits) -> "Estimated":
        pairs = zip(fits.setup.counts.groups.labels(), fits.by_group, strict=True)
        return cls(
            fits.parameters.names, {label: (fit.coefficients, fit.covariance) for label, fit in pairs if fit}
        )

    def for_names(self, group: Hashable, names: tuple[str, ...]) -> tuple[Floats, Floats]:
        """NaN for what this imputation lacks."""
        values, covariance = self.by_group.get(group, (np.full(len(self.names), np.nan), np.nan))
        padded = np.full((len(values) + 1,) * 2, np.nan)
        padded[:-1, :-1] = covariance
        place = {name: at for at, name in enumerate(self.names)}
        places = [place.get(name, -1) for name in names]
        return np.append(values, np.nan)[places], padded[np.ix_(places, places)]


class Estimates:
    """Those of all the imputations."""

    def __init__(self) -> None:
        self.every: list[Estimated] = []
        self._pooled: dict[tuple[Hashable, tuple[str, ...]], PooledCoefficients] = {}

    def given_to(self, fits: Fits) -> Fits:
        """One imputation's fits, whose joint tests are now those of all the imputations."""
        names = tuple(fits.parameters.names)
        return replace(fits, pooled=[self._of(group, names) for group in fits.setup.counts.groups.labels()])

    def _of(self, group: Hashable, names: tuple[str, ...]) -> PooledCoefficients:
        if (group, names) not in self._pooled:
            values, covariances = zip(*(each.for_names(group, names) for each in self.every), strict=True)
            self._pooled[group, names] = PooledCoefficients(np.array(values), np.array(covariances))
        return self._pooled[group, names]
