"""A model's coefficients as tidy rows."""

from typing import Any, NamedTuple

import numpy as np

from pandas_epi.data.design.increments import Spread
from pandas_epi.data.design.terms import Term
from pandas_epi.names import INTERCEPT, join_words
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.fitting import outcome_counts, overdispersion
from pandas_epi.pipeline.models.level_counts import set_level_counts
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.models.support import FEW_CLUSTERS, FEW_EVENTS, FEW_UNITS
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.pipeline.surveys.sampling import note_no_limits
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference, normal_test
from pandas_epi.stats.models.fit import Fit

# Each separated coefficient takes several refits to examine, so past this many they are only flagged.
_MOST_EXAMINED = 20
# Groups whose rows are made at once.
_MOST_TOGETHER = 500
_LARGEST_LOG = np.log(np.finfo(float).max)


class _Line(NamedTuple):
    term: Term | None
    level: str
    reference: str
    column: int  # −1 for a reference row


def coefficient_names(fits: Fits) -> list[str]:
    names = [] if fits.setup.conditional else [INTERCEPT]
    for term in fits.terms:
        is_plain = term.variable and not term.reference and len(term.contrasts) == 1
        names += [
            term.name if is_plain or not level else f"{term.name}[{level}]" for level, _ in term.contrasts
        ]
    return names


def tidy_rows(fits: Fits, inference: Inference, only: list[Term] | None = None) -> list[Rows]:
    has_intercept = only is None and not fits.setup.conditional
    lines, columns = [_Line(None, "", "", 0)] if has_intercept else [], fits.columns
    for term in fits.terms if only is None else only:
        if term.reference:
            lines.append(_Line(term, term.reference, term.reference, -1))
        for (level, reference), column in zip(term.contrasts, columns[term.name], strict=True):
            lines.append(_Line(term, level, reference, int(column)))
    blocks = np.array_split(np.arange(len(fits.by_group)), len(fits.by_group) // _MOST_TOGETHER + 1)
    return [_block_rows(fits, groups, lines, inference) for groups in blocks]


def _block_rows(fits: Fits, groups: Ints, lines: list[_Line], inference: Inference) -> Rows:
    """Each group's lines in turn."""
    setup, terms, count = fits.setup, fits.terms, len(groups)
    names = [line.term.name if line.term else INTERCEPT for line in lines]
    method = setup.method if setup.method != "wald" else setup.wald_name
    rows = setup.rows(groups, len(lines), terms).describe(method, inference).drop("correction")
    roles = [
        setup.roles.get(name, ("", setup.baseline if name == INTERCEPT else setup.measure)) for name in names
    ]
    by_line: dict[str, list[Any]] = {
        "term": names,
        "level": [line.level for line in lines],
        "reference": [line.reference for line in lines],
        "measure": [measure for _, measure in roles],
    }
    if any(term.increment for term in setup.design.terms):
        sizes = [line.term.increment if line.term else None for line in lines]
        by_line |= {
            "increment": [size or np.nan for size in sizes],
            "increment_kind": list(map(_kind_of, sizes)),
        }
    if setup.roles:
        by_line["role"] = [role for role, _ in roles]
    rows.set(**{name: values * count for name, values in by_line.items()})
    rows.set(coefficient=np.nan, std_error=np.nan, separated=False)
    if setup.uses_t:
        rows.set(denominator_dof=np.nan)
    set_level_counts(rows, setup, groups, [line[:3] for line in lines])
    if setup.counts.strata.levels:
        problems = [setup.problems[group] for group in groups]
        rows.set(n_strata=np.repeat([each.n_strata for each in problems], len(lines)))
        if not setup.is_cox:
            rows.set(n_uninformative=np.repeat([each.n_skipped for each in problems], len(lines)))

    has_column = np.array([line.column >= 0 for line in lines], dtype=bool)
    rows.fill(np.tile(~has_column, count), estimate=0.0 if setup.is_linear else 1.0, coefficient=0.0)
    rows.note(np.tile(~has_column, count), notes.REFERENCE)
    has_fit = np.array([fits.by_group[group] is not None for group in groups])
    if has_fit.any():
        columns = np.array([line.column for line in lines if line.column >= 0], dtype=np.intp)
        fitted = np.outer(has_fit, has_column).ravel()
        _fill_estimates(rows, fitted, columns, fits, groups[has_fit].tolist(), inference)
        _note_support(rows, fitted, columns, fits, groups[has_fit].tolist())
    if setup.baseline == "rate":
        per = np.where(np.array(names * count) == INTERCEPT, setup.counts.study.per, 1.0)
        rows.set(**{name: rows[name] * per for name in ("estimate", "conf_low", "conf_high", "null")})
    is_product = np.array(
        [bool(line.term and _has_margins(line.term, terms, setup)) for line in lines], dtype=bool
    )
    rows.note(
        np.tile(is_product, count) & (not setup.roles),
        notes.DIFFERENCE_OF_DIFFERENCES if setup.is_linear else notes.INTERACTION_TERM,
    )
    return rows


def _kind_of(increment: float | None) -> str:
    if increment is None:
        return ""
    return "sd" if isinstance(increment, Spread) else "units"


def _has_margins(term: Term, terms: list[Term], setup: Setup) -> bool:
    """Without one of its main effects, an interaction gives plain ratios within levels."""
    present = {each.factors for each in terms}
    margins = [term.factors - {factor} for factor in term.factors]
    return len(margins) > 1 and all(each in present or each <= setup.design.absorbed for each in margins)


class _Found(NamedTuple):
    """One group's, with a value for each column asked for."""

    coefficient: Floats
    variance: Floats
    separated: Mask


def _found_in(rows: Rows, fitted: Mask, columns: Ints, fits: Fits, group: int) -> _Found:
    setup, fit, support = fits.setup, fits.by_group[group], fits.support[group]
    assert fit is not None
    if fit.is_regular and not setup.uses_sandwich:
        mapped = fit.basis.transform[columns]
        return _Found(
            mapped @ fit.gamma, (mapped @ fit.spread * mapped).sum(axis=1), fit.is_separated[columns]
        )
    unknown, reasons = _collinear(fits, fit)
    for where, reason in reasons:
        rows.note(widen(fitted & (rows.group == group), where[columns]), reason)
    coefficient = np.where(unknown, np.nan, fit.coefficients)[columns]
    variance = np.where(unknown | support.lacks_variance, np.nan, np.diag(fit.covariance))
    # The intercept is the fit where all else is 0.
    if not setup.conditional and support.is_bare(np.zeros((1, len(variance))))[0]:
        variance[0] = np.nan
    separated = (fit.is_separated & ~unknown)[columns]
    for at in np.flatnonzero(separated & ~support.is_blank[columns]):
        coefficient[at] = fit.escape(int(columns[at]), separated.sum() <= _MOST_EXAMINED)
    return _Found(coefficient, variance[columns], separated)


def _fill_estimates(
    rows: Rows, fitted: Mask, columns: Ints, fits: Fits, groups: list[int], inference: Inference
) -> None:
    """``columns`` are those of each group's rows that are ``fitted``."""
    setup, own = fits.setup, [fit for group in groups if (fit := fits.by_group[group])]
    found = [_found_in(rows, fitted, columns, fits, group) for group in groups]
    coefficient, variance, separated = (np.concatenate(each) for each in zip(*found, strict=True))

    def of_each(values: list[Any]) -> Any:
        return np.repeat(values, len(columns))

    dof = of_each([fit.limits_dof for fit in own]) if setup.uses_t else None
    rows.fill_estimates(fitted, own[0].limits(coefficient, variance, inference, dof))
    rows.fill(fitted, coefficient=coefficient, std_error=np.sqrt(variance), separated=separated)
    examined = of_each(separated.reshape(len(own), -1).sum(axis=1) <= _MOST_EXAMINED)
    profiled = np.isinf(coefficient) & examined & (not setup.uses_sandwich)
    profiled |= np.isfinite(coefficient) & (setup.method == "profile")
    if profiled.any():
        profiles = [
            own[at // len(columns)].profile(int(columns[at % len(columns)]), coefficient[at], inference)
            for at in np.flatnonzero(profiled)
        ]
        low, high, deviate = np.transpose(profiles)
        rows.fill(widen(fitted, profiled), conf_low=np.exp(low), conf_high=np.exp(high), method="profile")
        rows.fill_test(widen(fitted, profiled), normal_test(inference, deviate))
    rows.note(widen(fitted, np.isinf(coefficient)), notes.SEPARATED)
    no_variance = notes.NO_ROBUST_VARIANCE if setup.uses_sandwich else notes.NO_RESIDUAL_VARIANCE
    is_far = np.isfinite(coefficient) & (np.abs(coefficient) > _LARGEST_LOG) & (not setup.is_linear)
    rows.note(widen(fitted, is_far), notes.OUT_OF_RANGE)
    rows.note(widen(fitted, separated & np.isnan(coefficient)), notes.UNDETERMINED)
    if setup.is_survey:
        is_bare = np.isfinite(rows["coefficient"]) & np.isnan(rows["conf_low"])
        note_no_limits(rows, fitted & is_bare, _spread_over(fitted, np.asarray(dof)), rows["std_error"] ** 2)
    else:
        rows.note(widen(fitted, np.isfinite(coefficient) & ~(variance > 0)), no_variance)
    rows.note(widen(fitted, of_each([not fit.maximum.converged for fit in own])), notes.NOT_CONVERGED)


def _spread_over(fitted: Mask, values: Floats) -> Floats:
    """Infinite in the other rows."""
    found = np.full(len(fitted), np.inf)
    found[fitted] = values
    return found


def _note_support(rows: Rows, fitted: Mask, columns: Ints, fits: Fits, groups: list[int]) -> None:
    """Say which rows rest on little."""
    setup, problems = fits.setup, [fits.setup.problems[group] for group in groups]

    def support(name: str) -> Floats:
        return _spread_over(
            fitted, np.array([getattr(fits.support[group], name) for group in groups])[:, columns].ravel()
        )

    has_limits = np.isfinite(rows["coefficient"]) & ~np.isnan(rows["conf_low"])
    is_few = support("fewest") < FEW_EVENTS
    rows.note(is_few & has_limits, notes.FEW_IN_LEVEL)
    n_coefficients = max(len(fits.support[groups[0]].fewest) - (not setup.conditional), 1)
    fewest = outcome_counts(setup, np.transpose([each.response.data.sum(axis=1) for each in problems]))
    is_stretched = widen(fitted, np.repeat(fewest.min(axis=0) < FEW_EVENTS * n_coefficients, len(columns)))
    rows.note(has_limits & ~is_few & is_stretched, notes.FEW_PER_COEFFICIENT)

    if setup.uses_sandwich:
        if setup.cluster is not None:
            counts = _spread_over(
                fitted, np.repeat([setup.sampling(each).n_clusters for each in problems], len(columns))
            )
            rows.note(counts < FEW_CLUSTERS, notes.FEW_CLUSTERS, counts)
        text = notes.FEW_ROWS_IN_LEVEL if setup.clusters(problems[0]) is None else notes.FEW_CLUSTERS_IN_LEVEL
        rows.note(has_limits & (support("fewest_units") < FEW_UNITS), text, support("fewest_units"))
        rows.note(has_limits & (support("has_added_variance") == 1), notes.VARIANCE_ADDED)
    else:
        rows.note(has_limits & (setup.baseline == "risk"), notes.POISSON_FOR_RISKS)
    note_overdispersion(rows, fits)


def note_overdispersion(rows: Rows, fits: Fits) -> None:
    setup = fits.setup
    allows_for_it = (
        setup.is_survey or setup.cluster is not None or (setup.is_robust and setup.baseline == "rate")
    )
    if setup.counts.has_counted_events and setup.name in ("logistic", "poisson") and not allows_for_it:
        groups, place = np.unique(rows.group, return_inverse=True)
        own = [(setup.problems[group], fits.by_group[group]) for group in groups]
        ratios = [overdispersion(setup, problem, fit) if fit else np.nan for problem, fit in own]
        rows.note_overdispersion(np.array(ratios)[place])


def _collinear(fits: Fits, fit: Fit) -> tuple[Mask, list[tuple[Mask, str]]]:
    """The coefficients that have no meaning of their own, and the notes for all that dropped columns affect."""
    basis, setup = fit.basis, fits.setup
    names = np.full(len(basis.kept), INTERCEPT, dtype=object)
    for name, own in fits.columns.items():
        names[own] = name
    is_intercept, unknown, reasons = names == INTERCEPT, ~basis.kept, []
    explained = np.zeros(len(names), dtype=bool)
    with_levels = [term.name for term in fits.terms if any(level for level, _ in term.contrasts)]
    for column, alias in zip(np.flatnonzero(~basis.kept), basis.aliases.T, strict=True):
        involved = (np.abs(alias) > 1e-7) & ~is_intercept
        # Without its reference level, a term's other levels would silently be compared with the dropped one.
        own = involved & (names == names[column])
        partners, term = involved & ~own, join_words([names[column]])
        moves_intercept = is_intercept & (abs(basis.scaling[0] @ alias) > 1e-7)
        if partners.any():
            reason = notes.COLLINEAR.format(terms=join_words(dict.fromkeys(names[partners])))
            reasons.append((partners | moves_intercept, notes.ABSORBS.format(terms=term)))
        else:
            in_sets = notes.CONSTANT_AT_RISK if setup.is_cox else notes.CONSTANT_IN_SETS
            reason = in_sets if setup.conditional else notes.CONSTANT_TERM
            # A constant measurement only drops out, but a baseline for a level that no one is in would be false.
            no_baseline = moves_intercept & (names[column] in with_levels)
            reasons.append((no_baseline, notes.NO_BASELINE.format(terms=term)))
            unknown = unknown | no_baseline
        reasons.append((own & ~explained, reason))
        unknown, explained = unknown | own, explained | own
    return unknown, reasons
