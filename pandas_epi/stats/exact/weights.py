"""The families of weights w(u), as functions of the offset from each stratum's observed count."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from pandas_epi.errors import LimitError
from pandas_epi.stats.arrays import Floats, Ints, log_sums, positions_within, running_sums, starts_of
from pandas_epi.stats.exact.distribution import UNDERFLOW_DEPTH, Distributions, reach
from pandas_epi.stats.tables.fitted import fit_odds_ratio

MOST_POINTS = 8_000_000


@dataclass(frozen=True)
class Weights(ABC):
    """One column of ``data`` a stratum."""

    data: Floats

    @abstractmethod
    def support(self) -> tuple[Floats, Floats]:
        """The least and greatest possible offsets."""

    @abstractmethod
    def log_step(self, offset: Floats) -> Floats:
        """log w(offset + 1) − log w(offset)."""

    @abstractmethod
    def log_weight(self, offset: Floats) -> Floats:
        """log w(offset) up to a constant; less accurate than summed steps when counts are huge."""

    @abstractmethod
    def rough_moments(self, theta: Floats) -> tuple[Floats, Floats]:
        """The offset's mean and variance, each to within 1."""

    @abstractmethod
    def rough_ratio(self) -> tuple[Floats, Floats]:
        """Terms whose sums over strata have about exp(θ) as their ratio."""

    def take(self, strata: Ints) -> "Weights":
        return type(self)(self.data[:, strata])

    def window(self, theta: Floats, depth: float) -> tuple[Floats, Floats]:
        mean, variance = self.rough_moments(theta)
        radius = reach(depth, variance + 1) + 1
        least, greatest = self.support()
        return np.maximum(np.floor(mean - radius), least), np.minimum(np.ceil(mean + radius), greatest)

    def distributions(self, theta: Floats, depth: float) -> Distributions:
        """Each stratum's distribution at its own finite θ."""
        first, last = self.window(theta, depth)
        widths = (last - first + 1).astype(np.intp)
        if widths.sum() > MOST_POINTS:
            raise LimitError(
                f"The exact distribution needs {widths.sum():,} points, and the limit is {MOST_POINTS:,}. "
                "With counts this large the default method is as accurate: leave method= out."
            )
        starts = starts_of(widths)
        before = np.repeat(first - 1, widths) + positions_within(widths)
        steps = type(self)(np.repeat(self.data, widths, axis=1)).log_step(before) + np.repeat(theta, widths)
        logs = running_sums(steps, starts)
        return Distributions(first, widths, logs - np.repeat(log_sums(logs, starts), widths))

    def log_likelihood(self, theta: Floats) -> Floats:
        """Each stratum's log probability of its observed count; θ may be infinite."""
        finite = np.where(np.isfinite(theta), theta, 0.0)
        rows = self.distributions(finite, UNDERFLOW_DEPTH)
        centre = np.round(rows.mean)
        at_centre = rows.log_p[(rows.starts + centre - rows.first).astype(np.intp)]
        distant = at_centre + self.log_weight(0 * centre) - self.log_weight(centre) - finite * centre
        near = rows.log_p_observed()
        least, greatest = self.support()
        certain = np.where(np.where(theta > 0, greatest, least) == 0, 0.0, -np.inf)
        return np.where(np.isfinite(theta), np.where(np.isfinite(near), near, distant), certain)


class Hypergeometric(Weights):
    """For an odds ratio. The rows of ``data`` are the cells a, b, c and d."""

    def support(self) -> tuple[Floats, Floats]:
        a, b, c, d = self.data
        return -np.minimum(a, d), np.minimum(b, c)

    def log_step(self, offset: Floats) -> Floats:
        a, b, c, d = self.data
        return np.log((b - offset) * (c - offset) / ((a + offset + 1) * (d + offset + 1)))

    def log_weight(self, offset: Floats) -> Floats:
        return -scipy.special.gammaln(self.data + 1 + np.outer([1, -1, -1, 1], offset)).sum(axis=0)

    def rough_moments(self, theta: Floats) -> tuple[Floats, Floats]:
        a, b, c, d = self.data
        fit = fit_odds_ratio((a, b, c, d), np.exp(np.clip(theta, -300, 300)))
        return -fit.excess, fit.variance

    def rough_ratio(self) -> tuple[Floats, Floats]:
        a, b, c, d = self.data
        return a * d / (a + b + c + d), b * c / (a + b + c + d)


class Binomial(Weights):
    """For a rate ratio or a proportion.

    The rows of ``data`` are the exposed events, the other events, and exposed over unexposed time.
    """

    def support(self) -> tuple[Floats, Floats]:
        a, c, _ = self.data
        return -a, c

    def log_step(self, offset: Floats) -> Floats:
        a, c, time_ratio = self.data
        return np.log(time_ratio * (c - offset) / (a + offset + 1))

    def log_weight(self, offset: Floats) -> Floats:
        a, c, time_ratio = self.data
        return (
            offset * np.log(time_ratio)
            - scipy.special.gammaln(a + offset + 1)
            - scipy.special.gammaln(c - offset + 1)
        )

    def rough_moments(self, theta: Floats) -> tuple[Floats, Floats]:
        a, c, time_ratio = self.data
        logit = theta + np.log(time_ratio)
        p, q = scipy.special.expit(logit), scipy.special.expit(-logit)
        return c * p - a * q, (a + c) * p * q

    def rough_ratio(self) -> tuple[Floats, Floats]:
        a, c, time_ratio = self.data
        return a / (1 + time_ratio), c * time_ratio / (1 + time_ratio)


class Poisson(Weights):
    """For the events at one of several levels, given the total of all.

    The rows of ``data`` are the level's events, the other levels' events, and its expected events.
    """

    def support(self) -> tuple[Floats, Floats]:
        return -self.data[0], self.data[1]

    def log_step(self, offset: Floats) -> Floats:
        return np.log(self.data[2] / (self.data[0] + offset + 1))

    def log_weight(self, offset: Floats) -> Floats:
        return offset * np.log(self.data[2]) - scipy.special.gammaln(self.data[0] + offset + 1)

    def rough_moments(self, theta: Floats) -> tuple[Floats, Floats]:
        mean = self.data[2] * np.exp(theta)
        return mean - self.data[0], mean

    def rough_ratio(self) -> tuple[Floats, Floats]:
        return self.data[0], self.data[2]
