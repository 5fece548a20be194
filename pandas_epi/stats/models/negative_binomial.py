"""The negative binomial likelihood, with variance μ + αμ².

It is a function of the coefficients alone: α is at its best for each value of them, which may be 0. So tests, profiles
and a survey's replicates all estimate α afresh, and its bound needs no care of theirs.
"""

from functools import cached_property, partial

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask, ratio_or_zero, sums_at
from pandas_epi.stats.models.basis import row_blocks
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Evaluation, Likelihood, maximize, solve
from pandas_epi.stats.models.responses import LogLinear, RowLikelihood

# Sums of more terms than this are finished by the Euler–Maclaurin formula, which is then right to 3e-12.
_MOST_SUMMED = 1000
_MOST_STEPS = 100
# A variance is clearly too small when it is off by this share of itself, and by this many standard errors.
_CLEAR_EXCESS, _CLEAR_DEVIATE = 0.25, 2.0
# The series of log(1 + u)/u, highest power first, for u under 0.01.
_SERIES = np.array([(-1) ** power / (power + 1) for power in range(10)][::-1])


def _log_over(u: Floats) -> Floats:
    """log(1 + u)/u and its first two derivatives, also at and near 0."""
    inverse, value = 1 / (1 + u), np.log1p(u) / u
    slope = (inverse - value) / u
    found = np.array([value, slope, -(inverse**2 + 2 * slope) / u])
    if (is_small := u < 0.01).any():
        found[:, is_small] = [np.polyval(np.polyder(_SERIES, order), u[is_small]) for order in range(3)]
    return found


def _rising_logs(counts: Floats, alpha: float) -> Floats:
    """The sum of log(1 + jα) over j below each count, and its first two derivatives in α.

    Differences of log-gamma functions give the same, but lose every digit as α nears 0.
    """

    def terms(j: Floats) -> Floats:
        ratio = j / (1 + j * alpha)
        return np.array([np.log1p(j * alpha), ratio, -(ratio**2)])

    def antidifference(x: Floats) -> Floats:
        whole, (value, slope, curve) = 1 + x * alpha, _log_over(x * alpha)
        integral = [
            x * (whole * value - 1),
            x**2 * (value + whole * slope),
            x**3 * (2 * slope + whole * curve),
        ]
        along = [alpha / whole, whole**-2, -2 * x / whole**3]
        return np.array(integral) - terms(x) / 2 + np.array(along) / 12

    summed = np.minimum(counts, _MOST_SUMMED)
    sums = np.cumsum(terms(np.maximum(np.arange(-1, summed.max(initial=0)), 0)), axis=1)
    found = sums[:, summed.astype(np.intp)]
    if (is_large := counts > summed).any():
        found[:, is_large] += antidifference(counts[is_large]) - antidifference(summed[is_large])
    return found


class NegativeBinomial(Likelihood):
    """Each row is a count in some time, and stands for its weight of such rows. The first column of ``z`` is constant.

    The log-likelihood leaves out the same constant as the Poisson one does.
    """

    def __init__(self, z: Floats, counts: Floats, time: Floats, weights: Floats) -> None:
        self.z, self.counts, self.time, self.weights = z, counts, time, weights
        self._distinct, self._of_row = np.unique(counts, return_inverse=True)
        self._frequencies = sums_at(self._of_row, weights, len(self._distinct))
        self._guess = 1.0

    def start(self) -> Floats:
        """The Poisson fit."""
        poisson = RowLikelihood(self.z, LogLinear(np.array([self.counts, self.time]) * self.weights))
        return maximize(poisson, poisson.start()).gamma

    def reweighted(self, ratios: Floats) -> "NegativeBinomial":
        rows = np.flatnonzero(ratios)
        return NegativeBinomial(
            self.z[:, rows], self.counts[rows], self.time[rows], (self.weights * ratios)[rows]
        )

    def means(self, gamma: Floats) -> Floats:
        return self.time * np.exp(gamma @ self.z)

    def dispersion(self, means: Floats) -> float:
        """The best α for these means, by Newton's method within a bracket."""
        if not self.weights @ ((self.counts - means) ** 2 - self.counts) > 0:
            return 0.0
        alpha, low, high = self._guess, 0.0, np.inf
        for _ in range(_MOST_STEPS):
            _, slope, curve = self._along_alpha(means, alpha)
            low, high = (alpha, high) if slope > 0 else (low, alpha)
            step = -slope / curve
            if curve < 0 and abs(step) < 1e-7 * alpha:
                self._guess = alpha + step
                return self._guess
            if curve < 0 and low < alpha + step < high:
                alpha += step
            else:
                alpha = 4 * low if np.isinf(high) else np.sqrt(low * high) or high / 8
        return alpha

    def _along_alpha(self, means: Floats, alpha: float) -> Floats:
        """The part of the log-likelihood that depends on α, and its first two derivatives."""
        found = _rising_logs(self._distinct, alpha) @ self._frequencies
        for block in row_blocks(self.z[:1]):
            found += _of_means(self.counts[block], means[block], alpha) @ self.weights[block]
        return found

    def evaluate(self, gamma: Floats) -> Evaluation:
        eta, z, counts, weights = gamma @ self.z, self.z, self.counts, self.weights
        means = self.time * np.exp(eta)
        alpha = self.dispersion(means)
        value, _, curve = self._along_alpha(means, alpha)
        spread = 1 + alpha * means
        residual = weights * (counts - means) / spread
        information = _gram(z, weights * means * (1 + alpha * counts) / spread**2)
        if alpha > 0 and curve < 0:
            cross = z @ (residual * means / spread)
            # Far from the maximum, the likelihood need not be concave in α and the coefficients together.
            if cross @ solve(information, cross) < -0.99 * curve:
                information += np.outer(cross, cross) / curve
        return Evaluation(float(value + weights * counts @ eta), z @ residual, information)

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        """Each row's score along its linear predictor, and the variance of that."""
        means = self.means(gamma)
        shrunk = self.weights / (1 + self.dispersion(means) * means)
        return shrunk * (self.counts - means), shrunk * means

    def row_scores(self, gamma: Floats) -> Floats:
        """``[coefficient, row]``, with what each row adds by moving α."""
        means = self.means(gamma)
        alpha = self.dispersion(means)
        spread = 1 + alpha * means
        residual = self.weights * (self.counts - means) / spread
        if not alpha:
            return self.z * residual
        along = _rising_logs(self._distinct, alpha)[1, self._of_row] + _of_means(self.counts, means, alpha)[1]
        cross = self.z @ (residual * means / spread) / self._along_alpha(means, alpha)[2]
        return self.z * residual + np.outer(cross, self.weights * along)


def _of_means(counts: Floats, means: Floats, alpha: float) -> Floats:
    """−(y + 1/α)·log(1 + αμ) for each row, and its first two derivatives in α."""
    u = alpha * means
    (value, slope, curve), ratio, squares = _log_over(u), means / (1 + u), means**2
    return -np.array(
        [
            (counts * u + means) * value,
            counts * ratio + squares * slope,
            squares * means * curve - counts * ratio**2,
        ]
    )


def _gram(z: Floats, weights: Floats) -> Floats:
    return sum(
        (z[:, block] * weights[block] @ z[:, block].T for block in row_blocks(z)), np.zeros((len(z),) * 2)
    )


class NegativeBinomialFit(Fit):
    """Its errors are from the expected information at the fitted α, as in R's ``glm.nb``."""

    plain: NegativeBinomial

    def __init__(self, x: Floats, counts: Floats, time: Floats, weights: Floats) -> None:
        super().__init__(x, partial(NegativeBinomial, counts=counts, time=time, weights=weights), True)

    def _invert(self, directions: tuple[Floats, Floats] | None = None) -> None:
        self.dispersion = self.plain.dispersion(self.plain.means(self.gamma))
        self.at = self.at._replace(information=_gram(self.plain.z, self.variance))
        super()._invert(directions)

    def scores(self) -> Floats:
        """A row moves the estimates by the observed information, so this undoes the expected one in ``bread``."""
        axes = self._unit_axes
        moves = axes @ solve(axes.T @ self.maximum.at.information @ axes, axes.T)
        return self.at.information @ moves @ self.plain.row_scores(self.gamma)

    @cached_property
    def has_small_error(self) -> Mask:
        """For each coefficient, whether the rows that inform it vary clearly more than the one α allows."""
        units = self.plain.weights
        squares, count = ratio_or_zero(self.residual**2, self.variance * units), units.sum()
        excess = squares * count / (units @ squares) - 1
        shares = self.information_along(self.basis.transform @ self.bread)
        shares /= shares.sum(axis=1, keepdims=True)
        variance = units @ excess**2 / count * (shares**2 @ (1 / units) - 1 / count)
        return shares @ excess > np.maximum(_CLEAR_EXCESS, _CLEAR_DEVIATE * np.sqrt(np.abs(variance)))
