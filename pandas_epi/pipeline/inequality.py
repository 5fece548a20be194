"""Indices of inequality as tidy rows, with limits for independent people, clusters or a survey."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.doubts import warn_of_codes
from pandas_epi.data.contents.kinds import MOST_NUMERIC_LEVELS, is_measurement
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.outcomes import has_true_order
from pandas_epi.errors import InputError, listing
from pandas_epi.names import join_names
from pandas_epi.pipeline.clusters import name_clusters, note_few_clusters
from pandas_epi.pipeline.models.support import FEW_UNITS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import note_few_units, note_no_limits, sampling_of
from pandas_epi.progress import track
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at
from pandas_epi.stats.descriptive import Moments, moments
from pandas_epi.stats.inference import IDENTITY, LOG, Inference, wald_or_student
from pandas_epi.stats.influence import Estimator, variances
from pandas_epi.stats.leverage import Leverage
from pandas_epi.stats.rates.inequality import CONCENTRATION, RELATIVE, SLOPE, Gradient, Ladder
from pandas_epi.stats.surveys.means import WeightedMeans

# With fewer events, non-events, measured people or clusters than these, the limits are often too narrow.
_FEW_EVENTS, _FEW_MEASURED, _FEW_CLUSTERS = 20, 100, 20
# Under this many there are no limits at all.
_FEWEST = 5
# An error this small beside the outcome's own size is rounding.
_ROUNDING = 1e-12
_NEIGHBOURS = 4


def check_order(position: Levels) -> None:
    name = position.name
    if position.unknown:
        raise InputError(
            f"Position {name!r} has {listing(map(repr, position.unknown))}, which can't be ranked. Make that "
            f"missing, as in df[{name!r}].mask(df[{name!r}].isin({position.unknown!r}))."
        )
    if len(position) > 1 and not has_true_order(position):
        raise InputError(
            f"Position {name!r} has {position.describe()}, with no order to rank people by. Give it one, from the "
            f"lowest to the highest, as in pd.Categorical(df[{name!r}], categories=[...], ordered=True)."
        )
    if position.numbers is not None:
        warn_of_codes(name, position.numbers, False)


class Inequality:
    """Every group's indices. Each group's people are ranked among themselves."""

    def __init__(self, counts: Counts) -> None:
        self.counts, self.study, self.size = counts, counts.study, len(counts.groups)
        sums, people = counts.events_and_total(counts.event)
        kept = np.flatnonzero(people > 0)
        self.sampling, self.group = sampling_of(counts).take(kept), counts.group[kept]
        rung, example = number_combinations([self.group, counts.row[kept]], [self.size, len(counts.exposure)])
        is_measured = self.study.is_measured
        outcome = counts.measured[self.study.outcome][kept] if is_measured else sums[kept] / people[kept]
        self.ladder = Ladder(self.group[example], self.size, rung, outcome, not is_measured)
        self.gradient = Gradient(self.ladder, self.sampling.mass)
        self.events, self.people = counts.per_group(sums), counts.per_group(people)

    def rows(self, name: str, inference: Inference) -> Rows:
        rows, value = self._labelled(name, inference), self.gradient.index(name)
        variance, dof = self._variance_and_dof(name)
        noise = _ROUNDING * (np.abs(self.gradient.ends).max(axis=0) if name == SLOPE else 1)
        variance = np.where(variance <= noise**2, 0.0, variance)
        withheld = {
            notes.TOO_FEW_TO_RANK: self._fewest < _FEWEST,
            notes.EVENTS_AT_ONE_END: self.gradient.is_separated,
            notes.TOO_FEW_CLUSTERS: (self._clusters < _FEWEST) & bool(self.study.clusters),
        }
        variance = np.where(np.any(list(withheld.values()), axis=0), np.nan, variance)
        scale = LOG if name == RELATIVE else IDENTITY
        bounds = (-np.inf, np.inf) if name == SLOPE and self.study.is_measured else (-1.0, 1.0)
        found = wald_or_student(scale.inverse(value), variance, dof, inference, scale, bounds)
        rows.fill_estimates(np.ones(self.size, dtype=bool), found)

        has_limits = ~np.isnan(found.conf_low)
        self._note_no_estimate(rows, np.isnan(value))
        unexplained = ~(has_limits | np.isnan(value))
        for reason, where in withheld.items():
            rows.note(unexplained & where, reason)
            unexplained &= ~where
        if self.study.survey and dof is not None:
            note_no_limits(rows.set(design_dof=dof), unexplained, dof, variance)
        else:
            rows.note(
                unexplained, notes.WITHIN_ONE_CLUSTER if self.study.clusters else notes.NO_RESIDUAL_VARIANCE
            )
        self._note_support(rows, name, has_limits)
        return rows

    @cached_property
    def _described(self) -> Counts:
        """Overdispersion shows among rows of one position. Where each area has its own, neighbours are compared."""
        counts = self.counts
        if counts.has_counted_events and len(counts.exposure) > MOST_NUMERIC_LEVELS:
            return replace(counts, row=counts.row // _NEIGHBOURS)
        return counts

    def _labelled(self, name: str, inference: Inference) -> Rows:
        study, position = self.study, self.counts.exposure
        rows = Rows(self._described, np.arange(self.size), event=self.counts.event)
        method = self.sampling.wald_name("robust")
        name_clusters(rows).describe("robust" if method == "cluster" else method, inference).drop(
            "correction"
        )
        # A measurement's extremes are single people's values, and its direction is plain without them.
        is_plain = is_measurement(position) or not len(position)
        rows.set(position_ends="" if is_plain else join_names([position.labels[0], position.labels[-1]]))
        rows.set(measure=name, model="linear" if study.is_measured else "logistic")
        if study.is_measured:
            rows.set_moments(self._moments)
        else:
            rows.set_counts(self.events, self.people)
            if study.survey:
                rows.set(weighted_percent=100 * self.gradient.mean)
        return rows

    @cached_property
    def _moments(self) -> Moments:
        outcome, sampling = self.ladder.outcome, self.sampling
        if not sampling.has_design:
            return moments(outcome, sampling.units, self.group, self.size)
        weighted = WeightedMeans(outcome, sampling, self.group, 0 * self.group, (self.size, 1))
        return Moments(*(each[:, 0] for each in weighted.moments))

    @cached_property
    def _fewest(self) -> Floats:
        return self.people if self.study.is_measured else np.minimum(self.events, self.people - self.events)

    @cached_property
    def _clusters(self) -> Floats:
        return self.sampling.count_clusters(self.group, self.size)

    @cached_property
    def _refits(self) -> list[dict[str, Floats]]:
        """Each of a survey's replicates ranks its people afresh."""
        assert self.sampling.replicates
        ratios = track(list(self.sampling.replicates.ratios), "replicates")
        refits = (Gradient(self.ladder, self.gradient.mass * each) for each in ratios)
        return [{name: each.index(name) for name in (SLOPE, RELATIVE, CONCENTRATION)} for each in refits]

    def _variance_and_dof(self, name: str) -> tuple[Floats, Floats | None]:
        sampling, gradient = self.sampling, self.gradient
        dof = sampling.dof(self.group, self.size) if sampling.has_design else None
        if sampling.replicates:
            changes = np.array([each[name] for each in self._refits]) - gradient.index(name)
            return sampling.replicates.scales @ changes**2, dof
        if sampling.is_independent:
            # A yes/no outcome varies far more than its ranks do, so its model keeps the usual robust errors.
            influence = gradient.influence(name, self.ladder.is_logistic and name != CONCENTRATION)
            return sums_at(self.group, influence**2 / sampling.units, self.size), None
        influence = gradient.influence(name)
        if sampling.is_satterthwaite:
            return self._satterthwaite(name, influence)
        estimator = Estimator(
            sampling, self.group, lambda mass: Gradient(self.ladder, mass).index(name), influence
        )
        return variances(estimator, self.size), dof

    def _satterthwaite(self, name: str, influence: Floats) -> tuple[Floats, Floats]:
        """To first order each index is a contrast of the model's two coefficients."""
        assert self.sampling.clusters is not None
        gradient, rung = self.gradient, self.ladder.rung
        weights, loading = gradient.mass * gradient.unit_variance[rung], gradient.loading(name)[rung]
        variance, dof = np.full((2, self.size), np.nan)
        order = np.argsort(self.group, kind="stable")
        for group, cells in enumerate(
            np.split(order, np.searchsorted(self.group[order], range(1, self.size)))
        ):
            if len(cells) and np.isfinite(weights[cells] * loading[cells]).all():
                _, clusters = np.unique(self.sampling.clusters[cells], return_inverse=True)
                leverage, contrast = _leverage(
                    gradient.rank[rung[cells]], weights[cells], loading[cells], clusters
                )
                variance[group] = leverage.variance(contrast, np.bincount(clusters, influence[cells]) * 1.0)
                dof[group] = leverage.dof(contrast[None])
        return variance, dof

    def _note_no_estimate(self, rows: Rows, unexplained: Mask) -> None:
        gradient, is_flag = self.gradient, self.ladder.is_logistic
        reasons = {
            notes.NO_PEOPLE: self.people == 0,
            notes.ONE_POSITION: ~gradient.has_ranks,
            notes.NO_EVENTS: (self.events == 0) & is_flag,
            notes.ONLY_EVENTS: (self.events == self.people) & is_flag,
            notes.NO_FINITE_GRADIENT: np.full(self.size, is_flag),
            notes.NEGATIVE_OUTCOME: gradient.has_negatives,
            notes.END_NOT_POSITIVE: gradient.total > 0,
            notes.ONE_OUTCOME_LEVEL: unexplained,
        }
        for reason, where in reasons.items():
            rows.note(unexplained & where, reason)
            unexplained = unexplained & ~where

    def _note_support(self, rows: Rows, name: str, has_limits: Mask) -> None:
        if self.study.is_measured:
            rows.note(has_limits & (self._fewest < _FEW_MEASURED), notes.FEW_RANKED_PEOPLE)
        else:
            rows.note(has_limits & (self._fewest < _FEW_EVENTS), notes.FEW_RANKED_EVENTS)
        if self.study.clusters:
            note_few_clusters(rows, has_limits, self._effective_clusters(name))
            # Satterthwaite's correction is for the fit, and does not make up for ranks from few clusters.
            is_few = self.study.is_satterthwaite & (self._clusters < _FEW_CLUSTERS)
            rows.note(has_limits & is_few, notes.FEW_RANKED_CLUSTERS)
        elif self.sampling.shows_clusters:
            note_few_units(rows, has_limits & (self._clusters < FEW_UNITS), self._clusters, self.sampling)

    def _effective_clusters(self, name: str) -> Floats:
        """From each cluster's share of the index's variance, which is greatest at the ends of the ranks."""
        gradient, sampling = self.gradient, self.sampling
        shares = gradient.mass * (gradient.unit_variance * gradient.loading(name) ** 2)[self.ladder.rung]
        return replace(sampling, units=shares).effective_clusters(self.group, self.size)


def _leverage(rank: Floats, weights: Floats, loading: Floats, clusters: Ints) -> tuple[Leverage, Floats]:
    z = np.array([np.ones(len(rank)), rank])
    values, vectors = np.linalg.eigh((z * weights) @ z.T)
    axes = (vectors / np.sqrt(values)).T
    return Leverage.of(lambda along: (along @ z) ** 2 * weights, axes, clusters), axes @ (
        z @ (weights * loading)
    )
