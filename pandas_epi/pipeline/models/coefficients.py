"""A model's coefficients as tidy rows."""

from typing import NamedTuple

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
from pandas_epi.stats.arrays import Ints, Mask
from pandas_epi.stats.inference import Inference, normal_test
from pandas_epi.stats.models.fit import Fit

# Each separated coefficient takes several refits to examine, so past this many they are only flagged.
_MOST_EXAMINED = 20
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
    return [_group_rows(fits, group, lines, inference) for group, _ in fits.each()]


def _group_rows(fits: Fits, group: int, lines: list[_Line], inference: Inference) -> Rows:
    setup, terms, fit = fits.setup, fits.terms, fits.by_group[group]
    names = [line.term.name if line.term else INTERCEPT for line in lines]
    method = setup.method if setup.method != "wald" else setup.wald_name
    rows = setup.rows(group, len(lines), terms).describe(method, inference).drop("correction")
    rows.set(term=names, level=[line.level for line in lines], reference=[line.reference for line in lines])
    if setup.uses_t:
        rows.set(denominator_dof=np.nan)
    roles = [
        setup.roles.get(name, ("", setup.baseline if name == INTERCEPT else setup.measure)) for name in names
    ]
    rows.set(measure=[measure for _, measure in roles], coefficient=np.nan, std_error=np.nan, separated=False)
    if any(term.increment for term in setup.design.terms):
        sizes = [line.term.increment if line.term else None for line in lines]
        rows.set(increment=[size or np.nan for size in sizes], increment_kind=list(map(_kind_of, sizes)))
    if setup.roles:
        rows.set(role=[role for role, _ in roles])
    set_level_counts(rows, setup, setup.group_cells[group], [line[:3] for line in lines])
    problem = setup.problems[group]
    if setup.counts.strata.levels:
        rows.set(n_strata=problem.n_strata)
        if not setup.is_cox:
            rows.set(n_uninformative=problem.n_skipped)

    fitted = np.array([line.column >= 0 for line in lines], dtype=bool)
    rows.fill(~fitted, estimate=0.0 if setup.is_linear else 1.0, coefficient=0.0)
    rows.note(~fitted, notes.REFERENCE)
    if fit is not None:
        columns = np.array([line.column for line in lines if line.column >= 0], dtype=np.intp)
        _fill_estimates(rows, fitted, columns, fits, group, inference)
        _note_support(rows, fitted, columns, fits, group)
    if setup.baseline == "rate":
        per = np.where(np.array(names) == INTERCEPT, setup.counts.study.per, 1.0)
        rows.set(**{name: rows[name] * per for name in ("estimate", "conf_low", "conf_high", "null")})
    is_product = np.array(
        [bool(line.term and _has_margins(line.term, terms, setup)) for line in lines], dtype=bool
    )
    rows.note(
        is_product & (not setup.roles),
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


def _fill_estimates(
    rows: Rows, fitted: Mask, columns: Ints, fits: Fits, group: int, inference: Inference
) -> None:
    """``columns`` are those of the rows that are ``fitted``."""
    setup, fit, support = fits.setup, fits.by_group[group], fits.support[group]
    assert fit is not None
    unknown, reasons = _collinear(fits, fit)
    for where, reason in reasons:
        rows.note(widen(fitted, where[columns]), reason)
    coefficient = np.where(unknown, np.nan, fit.coefficients)[columns]
    variance = np.where(unknown | support.lacks_variance, np.nan, np.diag(fit.covariance))
    # The intercept is the fit where all else is 0.
    if not setup.conditional and support.is_bare(np.zeros((1, len(variance))))[0]:
        variance[0] = np.nan
    variance = variance[columns]
    separated = (fit.is_separated & ~unknown)[columns]
    examined = separated.sum() <= _MOST_EXAMINED
    for at in np.flatnonzero(separated & ~support.is_blank[columns]):
        coefficient[at] = fit.escape(int(columns[at]), examined)

    rows.fill_estimates(fitted, fit.limits(coefficient, variance, inference))
    rows.fill(fitted, coefficient=coefficient, std_error=np.sqrt(variance), separated=separated)
    profiled = np.isinf(coefficient) & examined & (not setup.uses_sandwich)
    profiled |= np.isfinite(coefficient) & (setup.method == "profile")
    if profiled.any():
        profiles = [
            fit.profile(int(columns[at]), coefficient[at], inference) for at in np.flatnonzero(profiled)
        ]
        low, high, deviate = np.transpose(profiles)
        rows.fill(widen(fitted, profiled), conf_low=np.exp(low), conf_high=np.exp(high), method="profile")
        rows.fill_test(widen(fitted, profiled), normal_test(inference, deviate))
    rows.note(widen(fitted, np.isinf(coefficient)), notes.SEPARATED)
    no_variance = notes.NO_ROBUST_VARIANCE if setup.uses_sandwich else notes.NO_RESIDUAL_VARIANCE
    is_far = np.isfinite(coefficient) & (np.abs(coefficient) > _LARGEST_LOG) & (not setup.is_linear)
    rows.note(widen(fitted, is_far), notes.OUT_OF_RANGE)
    rows.note(widen(fitted, separated & np.isnan(coefficient)), notes.UNDETERMINED)
    if fit.design_dof is None:
        rows.note(widen(fitted, np.isfinite(coefficient) & ~(variance > 0)), no_variance)
    else:
        is_bare = np.isfinite(rows["coefficient"]) & np.isnan(rows["conf_low"])
        note_no_limits(rows, fitted & is_bare, fit.design_dof, rows["std_error"] ** 2)
    rows.note(fitted & (not fit.maximum.converged), notes.NOT_CONVERGED)


def _note_support(rows: Rows, fitted: Mask, columns: Ints, fits: Fits, group: int) -> None:
    """Say which rows rest on little."""
    setup, problem, support = fits.setup, fits.setup.problems[group], fits.support[group]
    has_limits = np.isfinite(rows["coefficient"]) & ~np.isnan(rows["conf_low"])
    is_few = widen(fitted, support.fewest[columns] < FEW_EVENTS)
    rows.note(is_few & has_limits, notes.FEW_IN_LEVEL)
    n_coefficients = max(len(support.fewest) - (not setup.conditional), 1)
    is_stretched = outcome_counts(setup, problem).sum(axis=1).min() < FEW_EVENTS * n_coefficients
    rows.note(has_limits & ~is_few & is_stretched, notes.FEW_PER_COEFFICIENT)

    clusters, units = setup.clusters(problem), np.full(len(rows), np.inf)
    units[fitted] = support.fewest_units[columns]
    if setup.cluster is not None and (count := setup.sampling(problem).n_clusters) < FEW_CLUSTERS:
        rows.note(fitted, notes.FEW_CLUSTERS.format(count=count))
    text = notes.FEW_ROWS_IN_LEVEL if clusters is None else notes.FEW_CLUSTERS_IN_LEVEL
    rows.note(has_limits & (units < FEW_UNITS), text, units)
    rows.note(has_limits & widen(fitted, support.has_added_variance[columns]), notes.VARIANCE_ADDED)
    rows.note(has_limits & (setup.baseline == "risk") & (not setup.uses_sandwich), notes.POISSON_FOR_RISKS)
    note_overdispersion(rows, fits, group)


def note_overdispersion(rows: Rows, fits: Fits, group: int) -> None:
    setup, problem, fit = fits.setup, fits.setup.problems[group], fits.by_group[group]
    allows_for_it = (
        setup.is_survey or setup.cluster is not None or (setup.is_robust and setup.baseline == "rate")
    )
    if (
        fit
        and setup.counts.has_counted_events
        and setup.name in ("logistic", "poisson")
        and not allows_for_it
    ):
        rows.note_overdispersion(np.full(len(rows), overdispersion(setup, problem, fit)))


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
