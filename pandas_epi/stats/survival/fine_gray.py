"""Fine and Gray's risk sets, in which people stay after a competing event, as far as they would not be censored."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask, cumulative, ratio_or_zero, remaining, sums_at
from pandas_epi.stats.survival.cox import CoxLikelihood, Hazards
from pandas_epi.stats.survival.curves import Curves
from pandas_epi.stats.survival.follow_up import FollowUp
from pandas_epi.stats.survival.risk_sets import RiskSets, Spans


class SubdistributionSets(RiskSets):
    """Someone whose competing event is at T has the weight G(t−)/G(T−) at t, with G their stratum's censoring curve.

    Late entry counts as negative censoring, which gives Geskus's (2011) weights.
    """

    def __init__(self, follow_up: FollowUp, stratum: Ints) -> None:
        super().__init__(follow_up, stratum)
        self._curves = curves = Curves(follow_up, stratum, int(stratum.max()) + 1)
        self._loss = np.where(curves.at_risk > 0, curves.lost / curves.at_risk, 0.0)
        # No one is carried over a stretch of time with nobody at risk.
        begins = curves.at_risk == 0
        begins[curves.starts] = True
        self._stretches = np.flatnonzero(begins)
        logs = np.log1p(-np.where(self._loss < 1, self._loss, 0.0))
        uncensored = np.exp(cumulative(logs, self._stretches) - logs)

        self._step_of_set = np.flatnonzero(curves.events)
        self._carried = np.flatnonzero(follow_up.is_competing)
        stretch, own_step = np.cumsum(begins), curves.exit[self._carried]
        ends = np.searchsorted(stretch[self._step_of_set], stretch[own_step], side="right")
        self._after = Spans(self.spans.last[self._carried], ends, self.size)
        self._at_set, self._at_exit = uncensored[self._step_of_set], uncensored[own_step]
        # The stretches are set far apart, so that the running maximum stays within each.
        ahead = np.maximum.accumulate((np.log(uncensored) - 1e3 * stretch)[::-1])[::-1] + 1e3 * stretch
        self.largest_weight = float((np.exp(ahead[own_step]) / self._at_exit).max(initial=1))

    def over_rows(self, values: Floats, careful: bool = False) -> Floats:
        carried = self._after.over_rows(values[self._carried] / self._at_exit, careful)
        return super().over_rows(values, careful) + self._at_set * carried

    def over_sets(self, values: Floats, careful: bool = False) -> Floats:
        found = super().over_sets(values, careful)
        found[self._carried] += self._after.over_sets(values * self._at_set, careful) / self._at_exit
        return found

    def links(self) -> Mask:
        first, last = self.spans.first, self.spans.last.copy()
        last[self._carried] = self._after.last
        return Spans(first, last, self.size).links()

    def set_of_row(self) -> Ints:
        found = super().set_of_row()
        is_carried = self._after.first < self._after.last
        found[self._carried[is_carried]] = self._after.first[is_carried]
        return found

    def censoring_scores(self, z: Floats, risk: Floats, hazard: Floats, mean: Floats) -> Floats:
        """Each row's influence on the score through the censoring curve: Fine and Gray's ψ."""
        curves, follow_up, size = self._curves, self.follow_up, len(self._loss)

        def before(values: Floats) -> Floats:
            own = sums_at(curves.exit[self._carried], values[self._carried] / self._at_exit, size)
            return cumulative(own, self._stretches) - own

        def from_then(values: Floats) -> Floats:
            return remaining(sums_at(self._step_of_set, values * self._at_set, size), self._stretches)

        carried, ahead = before(risk), from_then(hazard)
        is_censored = ~(follow_up.is_event | follow_up.is_competing)
        scores: Floats = np.empty(z.shape)
        for at, column in enumerate(z):
            pull: Floats = before(risk * column) * ahead - carried * from_then(hazard * mean[at])
            pull = ratio_or_zero(np.where(curves.at_risk > 0, pull, 0.0), curves.at_risk)
            expected = np.cumsum(pull * self._loss)
            scores[at] = is_censored * pull[curves.exit] - pull[curves.entry]
            scores[at] -= expected[curves.exit] - expected[curves.entry]
        return scores * follow_up.mass


class FineGrayLikelihood(CoxLikelihood):
    sets: SubdistributionSets

    def scores(self, at: Hazards) -> Floats:
        """They allow for estimating the censoring curve."""
        return super().scores(at) + self.sets.censoring_scores(self.z, at.risk, at.u / at.total, at.mean)
