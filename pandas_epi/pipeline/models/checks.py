"""How well a model fits, pattern by pattern and overall."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.errors import InputError, LimitError
from pandas_epi.pipeline.models.coefficients import coefficient_names
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.prediction import fitted_values
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.surveys.sampling import note_no_limits
from pandas_epi.result import Result, notes
from pandas_epi.result.build import with_columns
from pandas_epi.stats.arrays import Floats, Ints, Mask, ratio_or_zero
from pandas_epi.stats.inference import Inference, chi_square_test
from pandas_epi.stats.models import checks
from pandas_epi.stats.models.families import Logistic, LogLinear, Response
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.linear import LinearFit
from pandas_epi.stats.tables.fitted import deviance_terms


@dataclass(frozen=True)
class Patterns:
    """A fit seen by covariate pattern."""

    cells: Ints
    z: Floats
    response: Response
    fitted: Floats
    residual: Floats
    variance: Floats
    deviance: Floats

    @classmethod
    def of(cls, setup: Setup, problem: Problem, fit: Fit) -> "Patterns":
        if setup.counts.stream:
            raise LimitError(
                "This looks at each covariate pattern, and the engine has too many to bring back. Fit a sample of the "
                "rows in pandas for it, or band the numbers."
            )
        pattern, example = setup.pattern_of(problem)
        cells = np.arange(len(setup.events))[problem.cells][example]
        whole = fit.response if isinstance(fit, LinearFit) and not setup.is_survey else problem.response
        z, response = fit.plain.z[:, example], whole.pooled(pattern)
        if problem.sets is None:
            eta = fit.gamma @ z
            _, residual, variance = response.terms(eta)
            return cls(
                cells,
                z,
                response,
                response.inverse_link(eta),
                residual,
                variance,
                np.maximum(response.deviance(eta), 0),
            )
        # With one case a set, the fit is a log-linear one with an intercept for each set.
        sets, (events, people) = problem.sets[example], response.data
        if np.bincount(sets, events).max() > 1:
            raise InputError(
                "Diagnostics of a conditional model need one case in each set. With larger strata, fit them as a "
                "categorical term instead."
            )
        residual = np.bincount(pattern, fit.residual) * 1.0
        expected = np.maximum(events - residual, 0)
        means = np.array([np.bincount(sets, row * expected)[sets] for row in z]).reshape(z.shape)
        return cls(
            cells,
            z - means,
            response,
            expected / people,
            residual,
            expected,
            deviance_terms(events, expected),
        )

    @property
    def is_timeless(self) -> Mask:
        """Events on day 0 can be a pattern of their own, which no rate fits."""
        return isinstance(self.response, LogLinear) & (self.response.data[1] == 0)


class Discrepancy(NamedTuple):
    """How far the data are from the fit, over ``size`` patterns or rows."""

    deviance: float
    pearson: float
    size: int
    leaves_out_events: bool

    @classmethod
    def of(cls, setup: Setup, problem: Problem, fit: Fit, patterns: Patterns) -> "Discrepancy":
        if not setup.is_checked_by_row:
            used = ~patterns.is_timeless
            pearson = ratio_or_zero(patterns.residual**2, patterns.variance)[used].sum()
            return cls(patterns.deviance[used].sum(), pearson, int(used.sum()), not used.all())
        sums, (events, time), eta = setup.row_sums(problem), problem.response.data, fit.gamma @ fit.plain.z
        timed, expected = sums["events_with_time"], time @ np.exp(eta)
        deviance = 2 * (sums["saturated"].sum() - timed @ eta + expected)
        pearson = ratio_or_zero(sums["squares_over_time"], np.exp(eta)).sum() - 2 * timed.sum() + expected
        return cls(
            max(deviance, 0.0), max(pearson, 0.0), int(sums["units"].sum()), timed.sum() < events.sum()
        )


def pattern_columns(setup: Setup, cells: Ints) -> dict[Any, Any]:
    counts, columns = setup.counts, {}
    for name in setup.pattern_columns:
        if name in counts.coded:
            levels, codes = counts.coded[name]
            columns[name] = levels.column(codes[cells])
        else:
            dtype = counts.study.source.column(name).dtype
            columns[name] = pd.Series(counts.measured[name][cells]).astype(
                dtype if dtype.kind in "biuf" else float
            )
    return columns


def _pattern_rows(fits: Fits) -> list[tuple[Fit, Patterns, Rows]]:
    """For each group that has a fit, a labelled row for each of its patterns."""
    setup, found = fits.setup, []
    if setup.is_cox:
        raise InputError(
            "A Cox model has no fitted value for a pattern. For risks use predict(frame, at=), and to check the model "
            "proportional_hazards() or plot.schoenfeld()."
        )
    for group, fit in fits.each():
        if fit:
            patterns = Patterns.of(setup, setup.problems[group], fit)
            size, data = len(patterns.cells), patterns.response.data
            rows = setup.rows(group, size, fits.terms).set(pattern=np.arange(size) + 1)
            if len(data) == 2:
                setup.set_counts(rows, *data)
            else:
                rows.set_counts(data[0], data[0] + data[1], data[2], data[2] + data[3])
            found.append((fit, patterns, rows))
    if not found:
        raise InputError(f"The model has no fit to look at. {setup.problems[0].reason}")
    return found


def _by_pattern(fits: Fits, parts: list[tuple[Fit, Patterns, Rows]], more: dict[str, Floats]) -> Result:
    cells = np.concatenate([patterns.cells for _, patterns, _ in parts])
    return with_columns(build([rows for *_, rows in parts]), pattern_columns(fits.setup, cells), more)


def fitted_result(fits: Fits, inference: Inference) -> Result:
    setup, parts = fits.setup, _pattern_rows(fits)
    if setup.conditional:
        measure = "odds_ratio"
    elif setup.baseline == "odds":
        measure = "share_exposed" if setup.roles else "risk"
    else:
        measure = setup.baseline
    for fit, patterns, rows in parts:
        design = setup.matrix(patterns.cells, len(patterns.cells), fits.terms).T
        estimate, low, high = fitted_values(fits, rows.group[0], design, inference)
        rows.set(measure=measure, method="t" if setup.is_linear else "wald", conf_level=inference.conf_level)
        rows.set(estimate=estimate, conf_low=low, conf_high=high)
        if fit.design_dof is not None:
            note_no_limits(rows, np.isnan(low) & ~np.isnan(estimate), fit.design_dof, low)
        rows.note(measure == "risk" and setup.counts.study.design == "case_control", notes.SAMPLED_CASES)
    return _by_pattern(fits, parts, {})


def diagnostics_result(fits: Fits) -> Result:
    fits.setup.counts.study.refuse_survey(
        "Pregibon's method", "Look at a fit without survey= for outlying rows."
    )
    parts, changes = _pattern_rows(fits), []
    for fit, patterns, rows in parts:
        timeless = patterns.is_timeless
        found = checks.influence(
            fit, patterns.z, np.where(timeless, np.nan, patterns.residual), patterns.variance
        )
        deviance = np.where(timeless, np.nan, np.maximum(patterns.deviance, 0))
        rows.set(
            fitted=patterns.fitted * fits.setup.counts.study.per,
            residual=found.residual,
            deviance_residual=np.sign(patterns.residual) * np.sqrt(deviance),
            leverage=found.leverage,
            displacement=found.displacement,
        )
        rows.note(np.isnan(found.displacement) & ~timeless, notes.FULL_LEVERAGE)
        rows.note(timeless, notes.EVENTS_WITHOUT_TIME)
        changes.append(found.delta_beta)
    names = [f"delta_beta_{name}" for name in coefficient_names(fits)]
    return _by_pattern(fits, parts, dict(zip(names, np.hstack(changes), strict=True)))


def glance_rows(fits: Fits, group: int) -> Rows:
    setup, terms, fit = fits.setup, fits.terms, fits.by_group[group]
    cells, problem = setup.group_cells[group], setup.problems[group]
    rows = setup.rows(group, 1, terms)
    setup.set_counts(rows, setup.events[cells].sum(), setup.total[cells].sum())
    n, constant = setup.people_by_group[group], setup.counts.constant
    rows.set(**dict.fromkeys(("log_likelihood", "deviance", "dof", "pearson", "aic", "bic"), np.nan))
    rows.set(n=n, n_patterns=0, n_coefficients=0, iterations=0, converged=False, separated=False)
    if setup.is_linear:
        rows.drop("pearson", "n_patterns").set(sd=np.nan, r_squared=np.nan)
    if fit is None:
        return rows
    rows.set(n_coefficients=fit.rank, iterations=fit.maximum.iterations)
    rows.set(converged=fit.maximum.converged, separated=fit.is_separated.any())
    if setup.is_survey:
        rows.note(True, notes.NO_LIKELIHOOD)
        return rows
    # A linear model estimates its variance too.
    size = fit.rank + setup.is_linear
    log_likelihood = fit.at.log_likelihood + (
        0 if constant is None else constant[cells] @ (setup.events[cells] > 0)
    )
    rows.set(
        log_likelihood=log_likelihood,
        aic=2 * size - 2 * log_likelihood,
        bic=size * np.log(setup.events[cells].sum() if setup.is_cox else n) - 2 * log_likelihood,
    )
    if isinstance(fit, LinearFit):
        total, people = problem.response.data
        about_mean = people @ (total / people - total.sum() / n) ** 2
        rows.set(sd=np.sqrt(np.divide(fit.squares, fit.residual_dof)), r_squared=1 - fit.squares / about_mean)
        return rows.set(deviance=fit.squares, dof=fit.residual_dof)
    if setup.conditional:
        return rows.set(deviance=-2 * log_likelihood)
    if setup.counts.stream:
        rows.note(True, notes.NO_PATTERNS)
        return rows.drop("n_patterns")
    found = Discrepancy.of(setup, problem, fit, Patterns.of(setup, problem, fit))
    rows.note(found.leaves_out_events, notes.EVENTS_WITHOUT_TIME)
    return rows.set(
        deviance=found.deviance, dof=found.size - fit.rank, pearson=found.pearson, n_patterns=found.size
    )


def goodness_rows(fits: Fits, group: int, groups: int) -> Rows:
    setup, terms, fit = fits.setup, fits.terms, fits.by_group[group]
    problem = setup.problems[group]
    methods = ["deviance", "pearson"]
    if isinstance(problem.response, Logistic):
        methods.append("hosmer_lemeshow")
    rows = setup.rows(group, len(methods), terms).set(hypothesis="goodness_of_fit", method=methods)
    rows.set(statistic=np.nan, dof=np.nan, p_value=np.nan, n_patterns=0)
    if fit is None:
        return rows
    patterns = Patterns.of(setup, problem, fit)
    data, overall = patterns.response.data, Discrepancy.of(setup, problem, fit, patterns)
    count = overall.size
    expected = data[0] - patterns.residual
    if isinstance(problem.response, LogLinear):
        smallest = min(expected[~patterns.is_timeless].min(), expected.sum() / count)
    elif isinstance(problem.response, Logistic):
        smallest = np.minimum(expected, data[1] - expected).min()
    else:
        smallest = (data - np.outer([1, -1, -1, 1], patterns.residual)).min()
    tests = [
        (overall.deviance, count - fit.rank, smallest, count),
        (overall.pearson, count - fit.rank, smallest, count),
    ]
    if isinstance(problem.response, Logistic):
        statistic, found, least = checks.hosmer_lemeshow(data[0], data[1], patterns.fitted, groups)
        # The groups can't leave more freedom than the patterns that they are made of.
        tests.append((statistic, min(found - 2, count - fit.rank), least, found))
    statistics, dof, least_expected, sizes = np.transpose(tests)
    everywhere = np.ones(len(methods), dtype=bool)
    rows.set(n_patterns=sizes).fill_test(everywhere, chi_square_test(statistics, dof))
    rows.note_small_expected(everywhere, least_expected)
    # With about one person a pattern, the two statistics are not χ² at all.
    by_pattern = (np.arange(len(methods)) < 2) & (dof > 0)
    lacks_events = data[0].sum() < count
    lacks_others = isinstance(problem.response, Logistic) and (data[1] - data[0]).sum() < count
    rows.fill(by_pattern & (lacks_events or lacks_others), p_value=np.nan)
    rows.note(
        by_pattern & (lacks_events or lacks_others),
        notes.SPARSE_PATTERNS if lacks_events else notes.FEW_NONEVENTS,
    )
    rows.note(overall.leaves_out_events, notes.EVENTS_WITHOUT_TIME)
    rows.note(dof <= 0, notes.NO_RESIDUAL_DOF)
    rows.note(setup.cluster is not None, notes.IGNORES_CLUSTERS)
    return rows
