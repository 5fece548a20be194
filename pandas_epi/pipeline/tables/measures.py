"""The measures of effect and their methods, as data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.options import check_correction, check_inference, check_number
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.exact import conditional
from pandas_epi.stats.exact.family import Family, odds_weights, rate_weights
from pandas_epi.stats.exact.weights import Weights
from pandas_epi.stats.inference import IDENTITY, LOG, Estimates, Inference, Scale, Test, wald
from pandas_epi.stats.rates import rates
from pandas_epi.stats.strata import cmh, homogeneity, pooled_odds
from pandas_epi.stats.tables import odds_ratio, risk_difference, risk_ratio
from pandas_epi.stats.tables.two_by_two import Tables

Estimator = Callable[[Tables, Inference], Estimates]
_TINY_ARM = 10


@dataclass(frozen=True)
class Method:
    estimator: Estimator
    corrects: bool = False
    large_sample: bool = True
    # Whether the measure's fallback takes over where this method has no interval.
    falls_back: bool = False
    # Where its interval exists but is too narrow, so that as a default it gives way to the fallback too.
    doubtful: Callable[[Tables], Mask] | None = None
    # Mantel–Haenszel rows test no effect by this, not by their own interval.
    no_effect_test: Callable[[Tables, Inference], Test] | None = None
    note: Template | None = None
    undefined_note: Template | None = None
    # In place of the measure's own rule for which strata to use.
    informative: Callable[[Tables], Mask] | None = None
    # Whether the estimate is biased when strata are many and small.
    needs_large_strata: bool = False


@dataclass(frozen=True)
class Measure:
    """In each mapping of methods, the first is the default."""

    name: str
    scale: Scale
    bounds: tuple[float, float]
    informative: Callable[[Tables], Mask]
    # Each stratum's estimate, and the variance of its transform to ``scale``.
    per_stratum: Callable[[Tables], tuple[Floats, Floats]]
    crude: Mapping[str, Method]
    pooled: Mapping[str, Method]
    fallback: str
    homogeneity: Mapping[str, Callable[[Tables], Test]]
    # How far each stratum's expected count, under no effect, lies from the two ends of its range.
    expected_room: Callable[[Tables], tuple[Floats, Floats]] = cmh.expected_room
    timed: bool = False
    # The exact engine's weights, for the measures that have a conditional distribution.
    weights: Callable[[Tables], Weights] | None = None

    @property
    def is_ratio(self) -> bool:
        return self.scale is LOG

    @property
    def no_effect(self) -> float:
        return 1.0 if self.is_ratio else 0.0

    def smallest_expected(self, tables: Tables) -> Floats:
        """Mantel and Fleiss's criterion for a pooled test. For one table it is the smallest expected count."""
        return np.minimum(*map(tables.total, self.expected_room(tables)))

    def smallest_in_a_stratum(self, tables: Tables) -> Floats:
        """The smallest expected count of any stratum, for tests that compare strata."""
        if self is ODDS_RATIO:
            return tables.smallest(np.min(odds_ratio.expected(tables), axis=0))
        return tables.smallest(np.minimum(*self.expected_room(tables)))

    def is_extreme(self, tables: Tables) -> Mask:
        """Whether the common ratio is 0 or infinite, which it is only if every stratum's is."""
        ratio = self.per_stratum(tables)[0]
        return self.is_ratio & ((tables.total(ratio > 0) == 0) | (tables.total(ratio < np.inf) == 0))

    def methods(self, pooled: bool) -> Mapping[str, Method]:
        return self.pooled if pooled else self.crude

    def usual_error(self, tables: Tables, pooled: bool) -> Floats:
        """The default method's standard error, which serves the exact and score methods too."""
        error = next(iter(self.methods(pooled).values())).estimator(tables, Inference()).std_error
        assert error is not None
        return error

    def check_method(self, method: str | None, pooled: bool, inference: Inference) -> None:
        """None is the default, which alone gives way where it is doubtful."""
        methods = self.methods(pooled)
        if isinstance(method, str) and method not in methods and method in self.methods(not pooled):
            fix = (
                f"Leave out strata=, or choose from {', '.join(map(repr, methods))}."
                if pooled
                else "Pass it."
            )
            raise InputError(f"Method {method!r} {'does not take' if pooled else 'needs'} strata=. {fix}")
        context = f" for {self.name} with strata" if pooled else f" for {self.name}"
        name = next(iter(methods)) if method is None else check_choice("method", method, methods, context)
        check_correction(inference, name, [other for other in methods if methods[other].corrects])

    def inference(
        self,
        conf_level: object = 0.95,
        alternative: object = "two-sided",
        null: object = None,
        correction: object = False,
    ) -> Inference:
        advice = f" No effect is null={self.no_effect:g}."
        value = self.no_effect if null is None else check_number("null", null, *self.bounds, advice)
        return check_inference(conf_level, alternative, value, correction)


def _conditional_methods(weights: Callable[[Tables], Weights]) -> dict[str, Method]:
    def on_tables(method: Callable[[Family, Inference], Estimates]) -> Estimator:
        return lambda tables, inference: method(Family.of(weights(tables), tables.owner), inference)

    return {
        "exact": Method(on_tables(conditional.exact), large_sample=False),
        "midp": Method(on_tables(conditional.midp), large_sample=False),
        "likelihood": Method(on_tables(conditional.likelihood)),
    }


def _mantel_haenszel(
    estimator: Estimator, test: Callable[[Tables, Inference], Test] = cmh.cmh_test
) -> Method:
    return Method(estimator, corrects=True, falls_back=True, no_effect_test=test)


def _woolf_test(
    per_stratum: Callable[[Tables], tuple[Floats, Floats]], scale: Scale
) -> Callable[[Tables], Test]:
    def test(tables: Tables) -> Test:
        effect, variance = per_stratum(tables)
        return homogeneity.woolf(tables, scale.link(effect), variance)

    return test


def _woolf(per_stratum: Callable[[Tables], tuple[Floats, Floats]]) -> Method:
    def estimator(tables: Tables, inference: Inference) -> Estimates:
        ratio, variance = per_stratum(tables)
        mean, mean_variance, weight = homogeneity.inverse_variance_mean(tables, np.log(ratio), variance)
        return replace(wald(np.exp(mean), mean_variance, inference, LOG), weights=weight)

    return _weighted_mean(estimator)


def _weighted_mean(estimator: Estimator) -> Method:
    return Method(estimator, undefined_note=notes.MEAN_UNDEFINED, needs_large_strata=True)


def _standardized(standard: str) -> Method:
    return Method(
        partial(pooled_odds.standardized, standard=standard),
        undefined_note=notes.DELTA_METHOD_UNDEFINED,
        informative=pooled_odds.has_cases_and_controls,
    )


def _an_arm_has_only_events(crude: Tables) -> Mask:
    """Wald's variance takes that arm's risk as certain."""
    return (crude.b == 0) | (crude.d == 0)


def _a_tiny_arm_is_all_alike(crude: Tables) -> Mask:
    return ((crude.a * crude.b == 0) & (crude.n1 < _TINY_ARM)) | (
        (crude.c * crude.d == 0) & (crude.n0 < _TINY_ARM)
    )


def _a_tiny_arm_has_no_events(crude: Tables) -> Mask:
    exposed, unexposed = rates.null_expected(crude)
    return ((crude.a == 0) & (exposed < 1)) | ((crude.c == 0) & (unexposed < 1))


def _odds_likelihood_ratio(tables: Tables) -> Test:
    fit = odds_ratio.fit_common(tables, odds_ratio.mle_estimate(tables))
    return homogeneity.likelihood_ratio(tables, tables.cells, fit.cells)


ODDS_RATIO = Measure(
    "odds_ratio",
    LOG,
    (0.0, np.inf),
    Tables.has_all_margins,
    odds_ratio.per_stratum,
    crude={
        "wald": Method(odds_ratio.wald, falls_back=True),
        "haldane": Method(odds_ratio.haldane, note=notes.HALF_ADDED),
        **_conditional_methods(odds_weights),
        "score": Method(odds_ratio.score, corrects=True),
    },
    pooled={
        "mantel_haenszel": _mantel_haenszel(odds_ratio.mantel_haenszel),
        **_conditional_methods(odds_weights),
        "mle": Method(pooled_odds.mle, falls_back=True, needs_large_strata=True),
        "score": Method(odds_ratio.score, corrects=True, needs_large_strata=True),
        "woolf": _woolf(odds_ratio.per_stratum),
        "arithmetic": _weighted_mean(partial(pooled_odds.power_mean, power=1)),
        "harmonic": _weighted_mean(partial(pooled_odds.power_mean, power=-1)),
        **{f"{standard}_standardized": _standardized(standard) for standard in ("case", "control", "total")},
        "indirect": Method(pooled_odds.indirect, note=notes.INDIRECT),
    },
    fallback="exact",
    homogeneity={
        "tarone": homogeneity.tarone,
        "breslow_day": lambda t: homogeneity.breslow_day(t, odds_ratio.mantel_haenszel_estimate(t)),
        "score": lambda t: homogeneity.breslow_day(t, odds_ratio.mle_estimate(t)),
        "woolf": _woolf_test(odds_ratio.per_stratum, LOG),
        "likelihood_ratio": _odds_likelihood_ratio,
        "conditional_likelihood_ratio": lambda t: homogeneity.conditional_likelihood_ratio(
            t, odds_weights(t)
        ),
        "zelen_asymptotic": homogeneity.zelen_asymptotic,
    },
    weights=odds_weights,
)

RISK_RATIO = Measure(
    "risk_ratio",
    LOG,
    (0.0, np.inf),
    Tables.has_events,
    risk_ratio.per_stratum,
    crude={
        "wald": Method(risk_ratio.wald, falls_back=True, doubtful=_an_arm_has_only_events),
        "score": Method(risk_ratio.score),
    },
    pooled={
        "mantel_haenszel": replace(
            _mantel_haenszel(risk_ratio.mantel_haenszel), doubtful=_an_arm_has_only_events
        ),
        "score": Method(risk_ratio.score),
        "mle": Method(risk_ratio.mle, falls_back=True, needs_large_strata=True),
        "woolf": _woolf(risk_ratio.per_stratum),
    },
    fallback="score",
    homogeneity={
        "woolf": _woolf_test(risk_ratio.per_stratum, LOG),
        "likelihood_ratio": lambda t: homogeneity.likelihood_ratio(t, t.cells, risk_ratio.fitted_at_mle(t)),
    },
)

RISK_DIFFERENCE = Measure(
    "risk_difference",
    IDENTITY,
    risk_difference.BOUNDS,
    Tables.has_both_arms,
    risk_difference.per_stratum,
    crude={
        "wald": Method(
            risk_difference.wald, corrects=True, falls_back=True, doubtful=_a_tiny_arm_is_all_alike
        ),
        "newcombe": Method(risk_difference.newcombe, corrects=True),
        "score": Method(risk_difference.score),
    },
    pooled={
        "mantel_haenszel": replace(
            _mantel_haenszel(risk_difference.mantel_haenszel), doubtful=_a_tiny_arm_is_all_alike
        ),
        "score": Method(risk_difference.score),
    },
    fallback="score",
    homogeneity={
        "woolf": _woolf_test(risk_difference.per_stratum, IDENTITY),
        "likelihood_ratio": lambda t: homogeneity.likelihood_ratio(
            t, t.cells, risk_difference.fitted_at_mle(t)
        ),
    },
)

RATE_RATIO = Measure(
    "rate_ratio",
    LOG,
    (0.0, np.inf),
    Tables.has_events,
    rates.ratio_per_stratum,
    crude={
        "wald": Method(rates.ratio_wald, falls_back=True),
        "score": Method(rates.ratio_score, corrects=True),
        **_conditional_methods(rate_weights),
    },
    pooled={
        "mantel_haenszel": _mantel_haenszel(rates.ratio_mantel_haenszel, rates.null_test),
        "mle": Method(rates.ratio_mle, falls_back=True),
        "score": Method(rates.ratio_score, corrects=True),
        **_conditional_methods(rate_weights),
    },
    fallback="exact",
    homogeneity={
        "woolf": _woolf_test(rates.ratio_per_stratum, LOG),
        "likelihood_ratio": rates.ratio_homogeneity,
    },
    expected_room=rates.null_expected,
    timed=True,
    weights=rate_weights,
)


def _rate_difference(per: float) -> Measure:
    def in_units(tables: Tables) -> Tables:
        return replace(tables, n1=tables.n1 / per, n0=tables.n0 / per)

    def wald_limits(tables: Tables, inference: Inference) -> Estimates:
        return rates.difference_wald(in_units(tables), inference)

    score = Method(lambda tables, inference: rates.difference_score(in_units(tables), inference))
    return Measure(
        "rate_difference",
        IDENTITY,
        (-np.inf, np.inf),
        Tables.has_both_arms,
        lambda tables: rates.difference_per_stratum(in_units(tables)),
        crude={
            "wald": Method(wald_limits, falls_back=True, doubtful=_a_tiny_arm_has_no_events),
            "score": score,
        },
        pooled={"mantel_haenszel": _mantel_haenszel(wald_limits, rates.null_test), "score": score},
        fallback="score",
        homogeneity={
            "woolf": _woolf_test(rates.difference_per_stratum, IDENTITY),
            "likelihood_ratio": rates.difference_homogeneity,
        },
        expected_room=rates.null_expected,
        timed=True,
    )


MEASURES = {
    measure.name: measure
    for measure in (
        ODDS_RATIO,
        RISK_RATIO,
        RISK_DIFFERENCE,
        replace(RISK_RATIO, name="prevalence_ratio"),
        replace(RISK_DIFFERENCE, name="prevalence_difference"),
        RATE_RATIO,
        _rate_difference(1),
    )
}


def choose_measure(name: object, study: Study, conditional: bool = False) -> Measure:
    """No name means the odds ratio, or with time the rate ratio. ``conditional`` asks for the exact engine's."""
    if name is None:
        return ODDS_RATIO if study.time is None else RATE_RATIO
    choices = [each for each, measure in MEASURES.items() if measure.weights or not conditional]
    measure = MEASURES[check_choice("measure", name, choices, " for this analysis" if conditional else "")]
    if measure.timed:
        study.require_time(measure.name)
    elif study.time is not None:
        raise InputError(f"measure={name!r} takes no time=. Leave that out, or pass measure='rate_ratio'.")
    return _rate_difference(study.per) if measure.name == "rate_difference" else measure
