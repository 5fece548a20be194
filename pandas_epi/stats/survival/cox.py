"""Cox's partial likelihood. It needs only sums by time, and no matrix for each row."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask, sums_at
from pandas_epi.stats.models.basis import row_blocks
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Evaluation, Likelihood
from pandas_epi.stats.survival.risk_sets import RiskSets
from pandas_epi.stats.survival.ties import tied_terms


class Hazards(NamedTuple):
    """A fit, seen by risk set.

    Efron takes d tied events one at a time. Before the k-th, the share f = k/d of each is gone from the set, which
    leaves 1/u of its risk. With Breslow's ties f is 0 and u is 1.
    """

    log_likelihood: float
    # Each row's people times their hazard ratio, which is divided by exp(shift); and each set's sum of those.
    risk: Floats
    shift: float
    total: Floats
    careful: bool
    # [coefficient, set]: the sums of risk × z over the set and over its events, both divided by the total.
    mean: Floats
    tied: Floats
    # For each set, sums over its events.
    u: Floats
    fu: Floats
    uu: Floats
    fuu: Floats
    ffuu: Floats


class CoxLikelihood(Likelihood):
    def __init__(self, z: Floats, sets: RiskSets, efron: bool) -> None:
        self.z, self.sets, self.efron = z, sets, efron
        self._z_events, self._events = z[:, sets.event_rows], sets.follow_up.mass[sets.event_rows]
        n_events = sets.over_events(sets.follow_up.people[sets.event_rows])
        self._has_ties = efron and bool((n_events > 1).any())
        # Tied events each take their mean weight.
        terms = tied_terms(n_events if self._has_ties else n_events[:0])
        self._terms = terms._replace(weight=terms.weight * (sets.events / n_events)[terms.set])

    def reweighted(self, ratios: Floats) -> "CoxLikelihood":
        weights, rows = self.sets.follow_up.weights, ratios != 0
        assert weights is not None
        return type(self)(self.z[:, rows], self.sets.weighted(weights * ratios, rows), self.efron)

    def hazards(self, gamma: Floats) -> Hazards:
        sets, eta = self.sets, gamma @ self.z
        shift = float(eta.max(initial=-np.inf))
        eta -= shift
        risk = sets.follow_up.mass * np.exp(eta)
        total = sets.over_rows(risk)
        if careful := not total.min(initial=np.inf) * 1e3 * len(risk) > total.max(initial=0):
            total = sets.over_rows(risk, careful)
        mean, tied = np.zeros((2, len(gamma), sets.size))
        for at, column in enumerate(self.z):
            mean[at] = sets.over_rows(risk * column, careful) / total
        log_likelihood = float(self._events @ eta[sets.event_rows] - sets.events @ np.log(total))
        sums = [sets.events, 0 * total, sets.events, 0 * total, 0 * total]
        if self._has_ties:
            own = risk[sets.event_rows]
            for at, column in enumerate(self._z_events):
                tied[at] = sets.over_events(own * column) / total
            of_term, f, weight = self._terms
            u = 1 / (1 - f * np.minimum(sets.over_events(own) / total, 1)[of_term])
            log_likelihood += float(weight @ np.log(u))
            fu = f * u
            sums = [sums_at(of_term, weight * each, sets.size) for each in (u, fu, u * u, fu * u, fu * fu)]
        # A set whose whole risk has underflowed must turn the search back.
        log_likelihood = log_likelihood if total.min(initial=1) > 1e-290 else -np.inf
        return Hazards(log_likelihood, risk, shift, total, careful, mean, tied, *sums)

    def while_at_risk(self, at: Hazards, whole: Floats, gone: Floats) -> Floats:
        """Each row's risk times the sum over its sets of ``whole``, less ``gone`` in the set of its own event."""
        found = self.sets.over_sets(whole / at.total, at.careful)
        if self._has_ties:
            found[self.sets.event_rows] -= (gone / at.total)[self.sets.own_set]
        return at.risk * found

    def moments(self, at: Hazards, weight: Floats) -> tuple[Floats, Floats]:
        """The score and the information, with a weight for each set."""
        expected = self.while_at_risk(at, weight * at.u, weight * at.fu)
        score = self._z_events @ (self._events * weight[self.sets.own_set]) - self.z @ expected
        information = -(at.mean * (weight * at.uu)) @ at.mean.T
        if self._has_ties:
            cross = (at.mean * (weight * at.fuu)) @ at.tied.T
            information += cross + cross.T - (at.tied * (weight * at.ffuu)) @ at.tied.T
        for block in row_blocks(self.z):
            information += (self.z[:, block] * expected[block]) @ self.z[:, block].T
        return score, information

    def evaluate(self, gamma: Floats) -> Evaluation:
        at = self.hazards(gamma)
        self._latest = gamma, at
        return Evaluation(at.log_likelihood, *self.moments(at, np.ones(self.sets.size)))

    def at(self, gamma: Floats) -> Hazards:
        """The search has usually just been there."""
        latest, found = getattr(self, "_latest", (None, None))
        return found if latest is gamma and found else self.hazards(gamma)

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        at, follow_up = self.at(gamma), self.sets.follow_up
        expected = self.while_at_risk(at, at.u, at.fu)
        return follow_up.mass * follow_up.is_event - expected, expected

    def schoenfeld(self, at: Hazards) -> Floats:
        """``[coefficient, event row]``: its z less the mean that its set expects."""
        expected = (at.mean * at.u - at.tied * at.fu) / self.sets.events
        return self._z_events - expected[:, self.sets.own_set]

    def scores(self, at: Hazards) -> Floats:
        """``[coefficient, row]``: each row's influence on the score."""
        scores = self.z * -self.while_at_risk(at, at.u, at.fu)
        for row, mean, tied in zip(scores, at.mean, at.tied, strict=True):
            row += self.while_at_risk(at, mean * at.uu - tied * at.fuu, mean * at.fuu - tied * at.ffuu)
        scores[:, self.sets.event_rows] += self._events * self.schoenfeld(at)
        return scores


class CoxFit(Fit):
    plain: CoxLikelihood

    def __init__(self, x: Floats, sets: RiskSets, likelihood: type[CoxLikelihood], efron: bool) -> None:
        """This overwrites ``x``."""
        # Sets that share rows form a chain. Measuring from one row of each chain turns a term that never differs
        # among people at risk together into exact zeros.
        chain, own = np.append(0, np.cumsum(~sets.links())), sets.set_of_row()
        example = np.zeros(chain[-1] + 1, dtype=np.intp)
        example[chain[sets.own_set]] = sets.event_rows
        self.chain, self.origins = chain, x[:, example]
        x -= self.origins if len(example) == 1 else self.origins[:, chain[own]]
        x[:, own < 0] = 0
        super().__init__(x, partial(likelihood, sets=sets, efron=efron), has_intercept=False)

    @cached_property
    def hazards(self) -> Hazards:
        return self.plain.at(self.gamma)

    def directions(self) -> tuple[Floats, Floats]:
        """A row can inform in one set and be predicted perfectly in another, so this goes by the information."""
        return self._directions_by_information(lambda change: float(np.ptp(change @ self.plain.z)))

    def scores(self) -> Floats:
        return self.plain.scores(self.hazards)

    def baseline_scores(self) -> Floats:
        """The level of the baseline hazard is fitted too, and draws the fit towards a cluster as an intercept does."""
        return self.residual[None] / np.sqrt(self.variance.sum())

    def information_along(self, directions: Floats) -> Floats:
        """A row's is its squared distance from the mean of each risk set, times the events expected of it there."""
        plain, at, along = self.plain, self.hazards, directions[:, : self.rank]
        shift = directions[:, self.rank :].sum(axis=1, keepdims=True) / np.sqrt(self.variance.sum())
        found = along @ plain.z + shift
        for own, mean in zip(found, along @ at.mean, strict=True):
            first, second = (plain.while_at_risk(at, each * at.u, each * at.fu) for each in (mean, mean**2))
            own[:] = own * (own * self.variance - 2 * first) + second
        return found

    def information_on(self, rows: Mask) -> tuple[Floats, float]:
        wider = CoxLikelihood(np.vstack([self.plain.z, rows]), self.plain.sets, self.plain.efron)
        information = wider.evaluate(np.append(self.gamma, 0)).information
        return information[-1, :-1], float(information[-1, -1])
