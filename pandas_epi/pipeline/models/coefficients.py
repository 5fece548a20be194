"""A model's coefficients as tidy rows."""

from typing import Any, NamedTuple

import numpy as np

from pandas_epi.data.design.increments import Spread, SpreadOfRows
from pandas_epi.data.design.terms import Term
from pandas_epi.names import INTERCEPT, join_names
from pandas_epi.pipeline.models.cautions import note_cautions
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.level_counts import set_level_counts
from pandas_epi.pipeline.models.parameters import Equation
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.models.splines import fill_joint_test, overall_tests
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.pipeline.sampling import note_no_limits
from pandas_epi.result import notes
from pandas_epi.result.note import Note
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference, normal_test
from pandas_epi.stats.models.fit import Fit

# Each separated coefficient takes several refits to examine, so past this many they are only flagged.
_MOST_EXAMINED = 20
# Groups whose rows are made at once.
_MOST_TOGETHER = 500


class _Line(NamedTuple):
    term: Term | None
    level: str
    reference: str
    parameter: int  # −1 for a reference row


class _Section(NamedTuple):
    """The lines of one equation, or those of the family's own parameters."""

    lines: list[_Line]
    # By column, the labels of each line.
    labels: dict[str, list[Any]]
    equation: Equation
    # The equation's place, which is 0 for the family's own parameters.
    number: int


def tidy_rows(fits: Fits, inference: Inference, only: list[Term] | None = None) -> list[Rows]:
    sections = [_equation_section(fits, number, only) for number in range(len(fits.parameters.equations))]
    if only is None and fits.parameters.own:
        sections.append(_own_section(fits))
    blocks = np.array_split(np.arange(len(fits.by_group)), len(fits.by_group) // _MOST_TOGETHER + 1)
    parts = [_block_rows(fits, groups, section, inference) for groups in blocks for section in sections]
    if any(term.splines for term in fits.setup.design.terms):
        _test_splines(parts, fits, fits.terms if only is None else only)
    return parts


def _test_splines(parts: list[Rows], fits: Fits, terms: list[Term]) -> None:
    """The coefficients of a basis mean nothing alone, so each carries the test of them all."""
    for rows in parts:
        rows.set(overall_p_value=np.nan, association_method="")
    for term in (term for term in terms if term.splines):
        tests = overall_tests(fits, term)
        for rows in parts:
            is_own = np.asarray(rows.columns["term"], dtype=object) == term.name
            rows.note(is_own, notes.SPLINE_BASIS)
            fill_joint_test(rows, is_own, "overall_p_value", tests)


def _equation_section(fits: Fits, number: int, only: list[Term] | None) -> _Section:
    parameters, lines = fits.parameters, []
    if only is None and parameters.has_intercept:
        lines.append(_Line(None, "", "", int(parameters.intercepts[number])))
    for term in fits.terms if only is None else only:
        if term.reference:
            lines.append(_Line(term, term.reference, term.reference, -1))
        places = parameters.in_equation(number, parameters.columns[term.name]).tolist()
        lines += [_Line(term, *contrast, at) for contrast, at in zip(term.contrasts, places, strict=True)]
    names = [line.term.name if line.term else INTERCEPT for line in lines]
    labels = {"term": names, **fits.setup.family.term_labels(names)}
    return _Section(lines, labels, parameters.equations[number], number)


def _own_section(fits: Fits) -> _Section:
    own, places = fits.parameters.own, fits.parameters.own_places.tolist()
    lines = [_Line(None, each.level, "", at) for each, at in zip(own, places, strict=True)]
    labels = {"term": [each.term for each in own], "measure": [each.measure for each in own]}
    return _Section(lines, labels, Equation("", fits.setup.events), 0)


def _before_reference(line: _Line) -> str:
    levels = line.term.variable.levels if line.term and line.term.variable else None
    # Only the reference's own line is placed by it.
    return join_names(levels.before(line.reference)) if levels and line.parameter < 0 else ""


def _block_rows(fits: Fits, groups: Ints, section: _Section, inference: Inference) -> Rows:
    """Each group's lines in turn."""
    setup, family, terms, count, lines = fits.setup, fits.setup.family, fits.terms, len(groups), section.lines
    method = setup.method if setup.method != "wald" else setup.wald_name
    rows = (
        setup.rows(groups, len(lines), terms, section.equation).describe(method, inference).drop("correction")
    )
    by_line = section.labels | {
        "level": [line.level for line in lines],
        "reference": [line.reference for line in lines],
        "before_reference": [_before_reference(line) for line in lines],
    }
    if any(term.increment for term in setup.design.terms):
        sizes = [line.term.increment if line.term else None for line in lines]
        by_line |= {
            "increment": [size or np.nan for size in sizes],
            "increment_kind": list(map(_kind_of, sizes)),
        }
    rows.set(**{name: values * count for name, values in by_line.items()})
    is_of_rows = [isinstance(line.term and line.term.increment, SpreadOfRows) for line in lines]
    rows.note(np.array(is_of_rows * count, dtype=bool), notes.SD_OF_ROWS)
    rows.set(coefficient=np.nan, std_error=np.nan, separated=False, **setup.blank_test)
    set_level_counts(rows, setup, section.equation.events, groups, [line[:3] for line in lines])
    if setup.counts.strata.levels:
        strata = [family.stratum_counts(setup.problems[group]) for group in groups]
        rows.set(**{name: np.repeat([each[name] for each in strata], len(lines)) for name in strata[0]})

    has_parameter = np.array([line.parameter >= 0 for line in lines], dtype=bool)
    is_reference = np.tile(~has_parameter, count)
    rows.fill(is_reference, estimate=family.scale.inverse(np.zeros(1)), coefficient=0.0)
    rows.note(is_reference, notes.REFERENCE)
    has_fit = np.array([fits.by_group[group] is not None for group in groups])
    for at in np.flatnonzero(has_fit):
        if reason := family.why_no_equation(setup.problems[groups[at]], section.number):
            has_fit[at] = False
            rows.note((rows.group == groups[at]) & ~is_reference, reason)
    family.describe_fits(rows, fits)
    if has_fit.any() and has_parameter.any():
        places = np.array([line.parameter for line in lines if line.parameter >= 0], dtype=np.intp)
        fitted = np.outer(has_fit, has_parameter).ravel()
        _fill_estimates(rows, fitted, places, fits, groups[has_fit].tolist(), inference)
        has_limits = np.isfinite(rows["coefficient"]) & ~np.isnan(rows["conf_low"])
        note_cautions(rows, has_limits, fits, list(places[:, None]), fitted, section.number)
    # A baseline rate is stated per so much person-time.
    per = np.tile([setup.counts.study.per if name == INTERCEPT else 1.0 for name in by_line["term"]], count)
    rows.set(**{name: rows[name] * per for name in ("estimate", "conf_low", "conf_high", "null")})
    is_product = [bool(line.term and _has_margins(line.term, terms, setup)) for line in lines]
    family.note_interactions(rows, np.array(is_product * count, dtype=bool))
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
    """One group's, with a value for each parameter asked for."""

    coefficient: Floats
    variance: Floats
    separated: Mask


def _found_in(rows: Rows, fitted: Mask, places: Ints, fits: Fits, group: int) -> _Found:
    setup, fit, support = fits.setup, fits.by_group[group], fits.support[group]
    assert fit is not None
    if fit.is_regular and setup.sampling.has_likelihood:
        mapped = fit.basis.transform[places]
        return _Found(
            mapped @ fit.gamma, (mapped @ fit.spread * mapped).sum(axis=1), fit.is_separated[places]
        )
    unknown, reasons = _collinear(fits, fit)
    for where, reason in reasons:
        rows.note(widen(fitted & (rows.group == group), where[places]), reason)
    coefficient = np.where(unknown, np.nan, fit.coefficients)[places]
    variance = np.where(unknown | support.lacks_variance, np.nan, np.diag(fit.covariance))
    # The intercept is the fit where all else is 0.
    if support.is_bare(np.zeros((1, fits.parameters.width)))[0]:
        variance[fits.parameters.intercepts] = np.nan
    separated = (fit.is_separated & ~unknown)[places]
    for at in np.flatnonzero(separated & ~support.is_blank[places]):
        coefficient[at] = fit.escape(int(places[at]), separated.sum() <= _MOST_EXAMINED)
    return _Found(coefficient, variance[places], separated)


def _fill_estimates(
    rows: Rows, fitted: Mask, places: Ints, fits: Fits, groups: list[int], inference: Inference
) -> None:
    """``places`` are the parameters of each group's rows that are ``fitted``."""
    setup, own = fits.setup, [fit for group in groups if (fit := fits.by_group[group])]
    family, has_likelihood = setup.family, setup.sampling.has_likelihood
    found = [_found_in(rows, fitted, places, fits, group) for group in groups]
    coefficient, variance, separated = (np.concatenate(each) for each in zip(*found, strict=True))

    def of_each(values: list[Any]) -> Any:
        return np.repeat(values, len(places))

    dof, picked = None, np.eye(fits.parameters.size)[places]
    if own[0].limits_dof is not None:
        dof = np.concatenate([np.broadcast_to(np.asarray(fit.dof_of(picked)), len(places)) for fit in own])
    rows.fill_estimates(fitted, family.limits(coefficient, variance, dof, inference))
    rows.fill(fitted, coefficient=coefficient, std_error=np.sqrt(variance), separated=separated)
    examined = of_each(separated.reshape(len(own), -1).sum(axis=1) <= _MOST_EXAMINED)
    profiled = np.isinf(coefficient) & examined & has_likelihood
    profiled |= np.isfinite(coefficient) & (setup.method == "profile")
    if profiled.any():
        on_scale, inverse = family.on_scale(inference), family.scale.inverse
        profiles = [
            own[at // len(places)].profile(int(places[at % len(places)]), coefficient[at], on_scale)
            for at in np.flatnonzero(profiled)
        ]
        low, high, deviate = np.transpose(profiles)
        rows.fill(widen(fitted, profiled), conf_low=inverse(low), conf_high=inverse(high), method="profile")
        rows.fill_test(widen(fitted, profiled), normal_test(inference, deviate))
    rows.note(widen(fitted, np.isinf(coefficient)), notes.SEPARATED)
    no_variance = family.why_no_variance(setup.sampling)
    is_far = np.isfinite(coefficient) & np.isinf(family.scale.inverse(np.abs(coefficient)))
    rows.note(widen(fitted, is_far), notes.OUT_OF_RANGE)
    rows.note(widen(fitted, separated & np.isnan(coefficient)), notes.UNDETERMINED)
    if setup.sampling.has_design:
        is_bare = np.isfinite(rows["coefficient"]) & np.isnan(rows["conf_low"])
        note_no_limits(rows, fitted & is_bare, _spread_over(fitted, np.asarray(dof)), rows["std_error"] ** 2)
    else:
        rows.note(widen(fitted, np.isfinite(coefficient) & ~(variance > 0)), no_variance)


def _spread_over(fitted: Mask, values: Floats) -> Floats:
    """Infinite in the other rows."""
    found = np.full(len(fitted), np.inf)
    found[fitted] = values
    return found


def _collinear(fits: Fits, fit: Fit) -> tuple[Mask, list[tuple[Mask, Note]]]:
    """The coefficients that have no meaning of their own, and the notes for all that dropped columns affect."""
    basis, names = fit.basis, np.array(fits.parameters.term_names, dtype=object)
    is_intercept, unknown, reasons = names == INTERCEPT, ~basis.kept, []
    explained = np.zeros(len(names), dtype=bool)
    with_levels = [term.name for term in fits.terms if any(level for level, _ in term.contrasts)]
    with_reference = [term.name for term in fits.terms if any(reference for _, reference in term.contrasts)]
    for column, alias in zip(np.flatnonzero(~basis.kept), basis.aliases.T, strict=True):
        involved = (np.abs(alias) > 1e-7) & ~is_intercept
        # Without its reference level, a term's other levels would silently be compared with the dropped one.
        own = involved & (names == names[column])
        partners, term = involved & ~own, [names[column]]
        moves_intercept = is_intercept & (np.abs(basis.scaling @ alias) > 1e-7)
        if partners.any():
            reason = notes.COLLINEAR(terms=dict.fromkeys(names[partners]))
            reasons.append((partners | moves_intercept, notes.ABSORBS(terms=term)))
        elif own.sum() > 1 and names[column] not in with_reference:
            reason = notes.REDUNDANT_COLUMNS(terms=term)
            own = own | moves_intercept
        else:
            reason = fits.setup.family.constant_note()
            # A constant measurement only drops out, but a baseline for a level that no one is in would be false.
            no_baseline = moves_intercept & (names[column] in with_levels)
            reasons.append((no_baseline, notes.NO_BASELINE(terms=term)))
            unknown = unknown | no_baseline
        reasons.append((own & ~explained, reason))
        unknown, explained = unknown | own, explained | own
    return unknown, reasons
