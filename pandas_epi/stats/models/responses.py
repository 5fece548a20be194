"""Likelihoods that are a sum over independent rows, each with a canonical link."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask, ratio_or_zero
from pandas_epi.stats.exact.distribution import ROUNDING_DEPTH
from pandas_epi.stats.exact.family import Family
from pandas_epi.stats.exact.weights import Hypergeometric
from pandas_epi.stats.models.basis import row_blocks
from pandas_epi.stats.models.newton import LEAST_STEP, Evaluation, Likelihood, Maximum, maximize, solve
from pandas_epi.stats.tables.fitted import deviance_terms, fit_odds_ratio

_MANY_ROWS = 150_000
# A prime is unlikely to fall in step with a pattern in the rows.
_STRIDE = 23


@dataclass(frozen=True)
class Response(ABC):
    """One column of ``data`` a row of the model; its first row is the events."""

    data: Floats

    @abstractmethod
    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        """Each row's log-likelihood, observed minus expected events, and variance."""

    def rough_terms(self, eta: Floats) -> tuple[Floats, Floats]:
        """The last two of those, in a way that may lose digits where a fitted value is extreme."""
        return self.terms(eta)[1:]

    @abstractmethod
    def deviance(self, eta: Floats) -> Floats:
        """Each row's share of the deviance."""

    def inverse_link(self, eta: Floats) -> Floats:
        return np.exp(eta)

    def slope(self, fitted: Floats) -> Floats:
        """Of the fitted value, along the linear predictor."""
        return fitted

    def penalty_terms(self, eta: Floats) -> tuple[Floats, Floats]:
        """What a unit of a row's leverage adds to the score of Firth's likelihood, and roughly to its curvature."""
        return np.full(len(eta), 0.5), np.full(len(eta), 0.5)

    def overall(self) -> float:
        """A starting value for the intercept."""
        return float(self.overall_of(self.data.sum(axis=1)))

    def overall_of(self, totals: Floats) -> Floats:
        return np.zeros(totals.shape[1:])

    def summarized(self, x: Floats) -> tuple[Floats, Floats]:
        """The columns whose means and covariances a first pass over an engine's rows finds, and each row's weight."""
        return x, np.ones(x.shape[1])

    @property
    def is_timeless(self) -> Mask:
        """The rows with events on day 0 and no time, which no rate fits."""
        return np.zeros(self.data.shape[1], dtype=bool)

    def take(self, rows: slice | Ints) -> "Response":
        return replace(self, data=self.data[:, rows])

    def pooled(self, pattern: Ints) -> "Response":
        return replace(self, data=np.array([np.bincount(pattern, row) for row in self.data], dtype=float))


class Tallies(Response):
    """Only the counts that say what a fit rests on, where the likelihood is not one of a single linear predictor."""

    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        raise NotImplementedError

    def deviance(self, eta: Floats) -> Floats:
        raise NotImplementedError


class Logistic(Response):
    """Events and people."""

    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        events, people = self.data
        # Working from the likelier outcome keeps every digit as the fitted probability nears 0 or 1.
        odds = np.exp(-np.abs(eta))
        whole = 1 + odds
        gap, rarer = events - people * ~np.signbit(eta), odds / whole
        # A replicate's weight may be negative, so the sign is set before it is multiplied in.
        residual = gap + people * np.copysign(rarer, eta)
        return gap * eta - people * np.log1p(odds), residual, people * rarer / whole

    def rough_terms(self, eta: Floats) -> tuple[Floats, Floats]:
        chance = 1 / (1 + np.exp(-eta))
        expected = self.data[1] * chance
        return self.data[0] - expected, expected - expected * chance

    def deviance(self, eta: Floats) -> Floats:
        events, people = self.data
        return deviance_terms(events, people * scipy.special.expit(eta)) + deviance_terms(
            people - events, people * scipy.special.expit(-eta)
        )

    def inverse_link(self, eta: Floats) -> Floats:
        return scipy.special.expit(eta)

    def slope(self, fitted: Floats) -> Floats:
        return fitted * (1 - fitted)

    def penalty_terms(self, eta: Floats) -> tuple[Floats, Floats]:
        chance = scipy.special.expit(eta)
        return 0.5 - chance, chance * (1 - chance)

    def overall_of(self, totals: Floats) -> Floats:
        events, people = totals
        return np.log((events + 0.5) / (people - events + 0.5))


class LogLinear(Response):
    """Events, and person-time or people."""

    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        events, time = self.data
        expected = time * np.exp(eta)
        return events * eta - expected, events - expected, expected

    def deviance(self, eta: Floats) -> Floats:
        return deviance_terms(self.data[0], self.data[1] * np.exp(eta))

    def overall_of(self, totals: Floats) -> Floats:
        events, time = totals
        return np.log((events + 0.5) / time)

    @property
    def is_timeless(self) -> Mask:
        return self.data[1] == 0


class ExactOdds(Response):
    """The cells a, b, c and d of a stratum, given its margins; the linear predictor is the log odds ratio."""

    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        weights = Hypergeometric(self.data)
        rows = weights.distributions(eta, ROUNDING_DEPTH)
        return weights.log_likelihood(eta), -rows.mean, rows.variance

    def deviance(self, eta: Floats) -> Floats:
        alone = Family.of(Hypergeometric(self.data), np.arange(len(eta)))
        return np.maximum(2 * (alone.log_likelihood(alone.mle) - alone.log_likelihood(eta)), 0)


class FittedOdds(Response):
    """The same strata, with the fitted table in place of the conditional moments."""

    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        fit = fit_odds_ratio(tuple(self.data), np.exp(eta))
        arms = np.repeat(self.data[::2] + self.data[1::2], 2, axis=0)
        return (
            scipy.special.xlogy(self.data, ratio_or_zero(np.array(fit.cells), arms)).sum(axis=0),
            fit.excess,
            fit.variance,
        )

    def deviance(self, eta: Floats) -> Floats:
        return deviance_terms(self.data, np.array(fit_odds_ratio(tuple(self.data), np.exp(eta)).cells)).sum(
            axis=0
        )


class RowLikelihood(Likelihood):
    """The first column of ``z`` is constant."""

    def __init__(self, z: Floats, response: Response) -> None:
        self.z, self.response = z, response
        self.least_step = LEAST_STEP if z.shape[1] >= _MANY_ROWS else 0.0
        # The point last evaluated, and each row's residual and variance there.
        self._last: tuple[Floats, Floats] | None = None

    @cached_property
    def _blocks(self) -> list[tuple[slice, Response]]:
        return [(block, self.response.take(block)) for block in row_blocks(self.z)]

    def __getstate__(self) -> dict[str, object]:
        """The blocks are views, which a pickle would copy."""
        return {"z": self.z, "response": self.response, "least_step": self.least_step, "_last": None}

    def evaluate(self, gamma: Floats) -> Evaluation:
        total, sums = 0.0, np.zeros((len(gamma) + 1, len(gamma)))
        kept = np.empty((2, self.z.shape[1])) if self._last is None else self._last[1]
        for block, response in self._blocks:
            z = self.z[:, block]
            log_likelihood, kept[0, block], kept[1, block] = response.terms(gamma @ z)
            total += float(log_likelihood.sum())
            # One product gives the information and, in its last row, the score.
            both = np.empty((len(sums), z.shape[1]))
            np.multiply(z, kept[1, block], out=both[:-1])
            both[-1] = kept[0, block]
            sums += both @ z.T
        self._last = gamma, kept
        return Evaluation(total, sums[-1], sums[:-1])

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        if self._last is not None and np.abs(self._last[0] - gamma).max() <= self.least_step:
            (residual, variance), self._last = self._last[1], None
            return residual, variance
        residual, variance = np.empty((2, self.z.shape[1]))
        for block, response in self._blocks:
            _, residual[block], variance[block] = response.terms(gamma @ self.z[:, block])
        return residual, variance

    def reweighted(self, ratios: Floats) -> "RowLikelihood":
        rows = np.flatnonzero(ratios)
        return RowLikelihood(
            self.z[:, rows], replace(self.response, data=(self.response.data * ratios)[:, rows])
        )

    def start(self) -> Floats:
        """With many rows, the fit to a sample of them saves half of the passes."""
        gamma = np.zeros(len(self.z))
        gamma[0] = self.response.overall() / self.z[0, 0]
        sample = slice(None, None, _STRIDE)
        if self.z.shape[1] < _MANY_ROWS:
            return gamma
        found = maximize(RowLikelihood(self.z[:, sample].copy(), self.response.take(sample)), gamma)
        return self._nearer(found) if found.converged and found.iterations <= 8 else gamma

    def _nearer(self, of_sample: Maximum) -> Floats:
        """Two steps with the sample's information, which cost less together than one with that of all the rows."""
        gamma, information, gains = of_sample.gamma, _STRIDE * of_sample.at.information, [np.inf]
        for _ in range(2):
            score = np.zeros(len(gamma))
            for block, response in self._blocks:
                score += self.z[:, block] @ response.rough_terms(gamma @ self.z[:, block])[0]
            step = solve(information, score)
            # The sample may have missed what matters in some direction.
            if not (step @ score < gains[-1] / 10 and np.abs(step).max() < 0.5):
                return of_sample.gamma
            gamma, gains = gamma + step, [*gains, float(step @ score)]
        return gamma
