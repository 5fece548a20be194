"""The logistic likelihood given each set's number of cases, exactly, for sets of any size."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask, run_starts
from pandas_epi.stats.exact.distribution import ROUNDING_DEPTH, reach
from pandas_epi.stats.models.newton import Evaluation, Likelihood
from pandas_epi.stats.models.responses import Logistic
from pandas_epi.stats.roots import find_root

# A part's evaluation, with each row's residual and variance.
_Terms = tuple[Evaluation, Floats, Floats]


def within_sets(x: Floats, sets: Ints) -> Floats:
    """Each row less the first of its set, which makes a term that is constant within sets exactly zero."""
    starts = run_starts(sets)
    return x - np.repeat(x[:, starts], np.diff(starts, append=len(sets)), axis=1)


class ConditionalLikelihood(Likelihood):
    """Rows are in order of ``sets``, and every set has both cases and controls."""

    def __init__(self, z: Floats, events: Floats, people: Floats, sets: Ints) -> None:
        self.z, self.sets = z, sets
        one_case = (np.bincount(sets, events) == 1)[sets]
        self.parts = [
            (rows, kind(z if rows.all() else z[:, rows], events[rows], people[rows], sets[rows]))
            for rows, kind in ((one_case, _OneCase), (~one_case, _AnySets))
            if rows.any()
        ]

    def evaluate(self, gamma: Floats) -> Evaluation:
        totals, scores, informations = zip(*(part.terms(gamma)[0] for _, part in self.parts), strict=True)
        return Evaluation(sum(totals), np.sum(scores, axis=0), np.sum(informations, axis=0))

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        residual, variance = np.zeros((2, len(self.sets)))
        for rows, part in self.parts:
            _, residual[rows], variance[rows] = part.terms(gamma)
        return residual, variance

    def information_along(self, directions: Floats, gamma: Floats, variance: Floats) -> Floats:
        """A row informs by its distance from the mean of its set. This is exact for one case, and near for more."""
        found = directions @ self.z
        for rows, part in self.parts:
            weight = part.weight_of_rows(gamma)
            means = part.total(found[:, rows] * weight) / np.maximum(part.total(weight), 1e-300)
            found[:, rows] = (found[:, rows] - np.repeat(means, part.sizes, axis=1)) ** 2 * weight
        return found

    def varying(self, rows: Mask) -> Floats:
        return within_sets(self.z[:, rows], self.sets[rows])


class _OneCase:
    """With one case a set, its chance of being each person is a softmax."""

    def __init__(self, z: Floats, events: Floats, people: Floats, sets: Ints) -> None:
        self.z, self.events, self.people = z, events, people
        self.starts = run_starts(sets)
        self.sizes = np.diff(self.starts, append=len(sets))
        # Sets of one size, as in 1:M matching, are summed faster as a matrix.
        self.size = int(self.sizes[0]) if (self.sizes == self.sizes[0]).all() else 0

    def total(self, values: Floats) -> Floats:
        if self.size:
            return values.reshape(*values.shape[:-1], len(self.starts), self.size) @ np.ones(self.size)
        return np.add.reduceat(values, self.starts, axis=-1)

    def weight_of_rows(self, gamma: Floats) -> Floats:
        """In the information of their set."""
        return np.maximum(self.events - self.terms(gamma)[1], 0)

    def spread(self, values: Floats) -> Floats:
        return np.repeat(values, self.sizes)

    def terms(self, gamma: Floats) -> _Terms:
        eta = gamma @ self.z
        eta -= self.spread(np.maximum.reduceat(eta, self.starts))
        weight = self.people * np.exp(eta)
        norm = self.total(weight)
        chance = weight / self.spread(norm)
        weighted = self.z * chance
        mean, residual = self.total(weighted), self.events - chance
        log_likelihood = float(self.events @ eta - np.log(norm).sum())
        return (
            Evaluation(log_likelihood, self.z @ residual, weighted @ self.z.T - mean @ mean.T),
            residual,
            chance * (1 - chance),
        )


class _AnySets(_OneCase):
    """Sets with any number of cases.

    Give each set the intercept at which it expects its own number of cases. Its conditional likelihood is then
    the ordinary one over the chance of that number, which is a Fourier sum of the characteristic function. At
    that intercept the sum needs about 30 terms at most, however large the set, and nothing cancels. The usual
    recursion takes people × cases steps, and overflows.
    """

    def weight_of_rows(self, gamma: Floats) -> Floats:
        return self.terms(gamma)[2]

    def terms(self, gamma: Floats) -> _Terms:
        people, cases, size = self.people, self.total(self.events), self.total(self.people)
        eta = gamma @ self.z
        eta -= self.spread(self.total(people * eta) / size)
        spread = np.sqrt(size / (cases * (size - cases)))

        def shortfall(intercept: Floats) -> Floats:
            gap = (cases - self.total(people * scipy.special.expit(eta + self.spread(intercept)))) * spread
            return np.where(np.abs(gap) < 1e-3, 0.0, gap)

        eta += self.spread(find_root(shortfall, np.log(cases / (size - cases)), spread, bound=1e300))
        p, q = scipy.special.expit(eta), scipy.special.expit(-eta)
        ordinary, residual, variance = Logistic(np.array([self.events, people])).terms(eta)
        set_variance = self.total(variance)
        # An odd period longer than the count's reach leaves no aliasing, and never lands on a zero at π.
        period = (
            2
            * np.ceil(
                np.minimum(np.maximum(cases, size - cases), reach(ROUNDING_DEPTH, set_variance) + 1) / 2
            )
            + 1
        )

        norm, shift, curvature, pairs = np.ones(len(cases)), np.zeros(len(eta)), p * q, []
        for harmonic in range(1, int(period.max()) // 2 + 1):
            angle = 2 * np.pi * harmonic / period
            used = (2 * harmonic < period) & (set_variance * (1 - np.cos(angle)) < ROUNDING_DEPTH + 5)
            if not used.any():
                break
            turn = self.spread(np.exp(1j * angle * used))
            factor = q + p * turn
            # Twice the real part counts the negative harmonic too.
            weight = 2 * used * np.exp(self.total(people * np.log(factor)) - 1j * angle * cases)
            moved = p * q * (turn - 1) / factor
            norm += weight.real
            shift += (self.spread(weight) * moved).real
            curvature = curvature + (self.spread(weight) * p * q * turn / factor**2).real
            pairs.append((weight, self.total(self.z * (people * moved))))

        shift, curvature = (people * each / self.spread(norm) for each in (shift, curvature))
        mean_shift = self.total(self.z * shift)
        information = (self.z * curvature) @ self.z.T - mean_shift @ mean_shift.T
        for weight, sums in pairs:
            information += ((sums * (weight / norm)) @ sums.T).real
        log_likelihood = float(ordinary.sum() - np.log(norm / period).sum())
        return (
            Evaluation(log_likelihood, self.z @ (residual - shift), information),
            residual - shift,
            variance,
        )
