"""A spline's contrasts along its column, with its two tests and the column's distribution."""

from collections.abc import Hashable

import numpy as np

from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.level_counts import set_level_counts
from pandas_epi.pipeline.models.prediction import blank_contrasts, fill_contrasts
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.models.splines import fill_joint_test, nonlinearity_tests, overall_tests
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.smallest import SmallestCounts
from pandas_epi.result import notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Mask

# The share of people who are beyond an outer knot.
_LONG_TAIL = 0.05
# With a larger standard error of its logarithm, a ratio's limits are over 300 million times apart.
_LARGEST_ERROR = 5
_OF_A_CONTRAST = (
    *("estimate", "conf_low", "conf_high", "coefficient", "std_error", "wald_std_error"),
    *("statistic", "dof", "denominator_dof", "p_value", "effective_clusters"),
)


def curve_rows(fits: Fits, name: Hashable, values: Floats, reference: float) -> list[Rows]:
    """The column is a spline that is in no interaction, and the values are in rising order."""
    setup, (term,) = fits.setup, fits.find([name])
    differences = _differences(fits, term, name, values, reference)
    tests = {
        "overall_p_value": overall_tests(fits, term),
        "nonlinearity_p_value": nonlinearity_tests(fits, term),
    }
    # A curve of a few values can give their counts away, as the contrasts between them would.
    smallest = SmallestCounts(setup.counts, setup.counts.event).of_rows(
        {"level": term.name}, np.arange(len(fits.by_group)), Family.CONTRAST
    )
    parts = []
    for group, fit in fits.each():
        below, above, ends = _shares_around(setup, group, name, values)
        is_reference, is_inside = values == reference, (ends[0] <= values) & (values <= ends[1])
        has_reference = ends[0] <= reference <= ends[1]
        for number, equation in enumerate(fits.parameters.equations):
            rows = blank_contrasts(fits, group, len(values), number, setup.inference)
            rows.set(exposure=column_label(name), exposure_value=values, reference=label_of(reference))
            rows.set(
                percent_below=below,
                percent_above=above,
                smallest_count=np.broadcast_to(smallest, len(fits.by_group))[group],
                association_method="",
            )
            set_level_counts(rows, setup, equation.events, np.array([group]), [(None, "", "")] * len(values))
            rows.drop(*(each for each in list(rows.columns) if each.endswith("_ref")))
            rows.fill(is_reference, estimate=setup.family.scale.inverse(np.zeros(1)), coefficient=0.0)
            rows.note(is_reference, notes.REFERENCE)
            has_curve = True
            if fit:
                # Beyond a group's own people, its curve would be a guess that looks like an estimate.
                rows.note(not has_reference, notes.REFERENCE_OUTSIDE_DATA)
                rows.note(has_reference & ~is_inside, notes.OUTSIDE_DATA)
                if (is_read := has_reference & is_inside & ~is_reference).any():
                    has_curve = _fill_curve(rows, is_read, fits, differences[is_read], number)
                low, high = _stretch_with_outcomes(setup, group, number, name)
                is_bare = (values < low) | (values > high) | (not low <= reference <= high)
                rows.note(is_bare & ~np.isnan(rows["conf_low"]), notes.BARE_TAIL)
            for column, own in tests.items():
                fill_joint_test(rows, np.full(len(rows), has_curve), column, own)
            parts.append(rows)
    return parts


def _fill_curve(rows: Rows, is_read: Mask, fits: Fits, differences: Floats, equation: int) -> bool:
    """Leave out the ratios that near separation makes absurd. False if that is most, and so the whole curve."""
    earlier = rows.notes.copy()
    fill_contrasts(rows, is_read, fits, differences, equation, fits.setup.inference)
    is_ratio = fits.setup.family.scale.inverse(np.zeros(1))[0] == 1
    if not is_ratio or "std_error" not in rows.columns:
        return True
    is_absurd = rows["std_error"] > _LARGEST_ERROR
    has_curve = bool(2 * is_absurd.sum() <= is_read.sum())
    is_absurd = is_absurd if has_curve else is_read
    if is_absurd.any():
        rows.fill(is_absurd, **{name: np.nan for name in _OF_A_CONTRAST if name in rows.columns})
        rows.notes[is_absurd] = earlier[is_absurd]
        rows.note(is_absurd, notes.CURVE_UNDETERMINED)
    return has_curve


def _stretch_with_outcomes(setup: Setup, group: int, equation: int, name: Hashable) -> tuple[float, float]:
    """Beyond these values, a long tail has no events or no one without. The curve there is its shape's alone."""
    problem = setup.problems[group]
    values, people = setup.values[name][problem.cells], setup.counts.people[problem.cells]
    having = [values[each > 0] for each in setup.family.outcome_counts(problem.response.data, equation)]
    low = max(each.min(initial=np.inf) for each in having)
    high = min(each.max(initial=-np.inf) for each in having)
    long = _LONG_TAIL * people.sum()
    return (
        low if people[values < low].sum() > long else -np.inf,
        high if people[values > high].sum() > long else np.inf,
    )


def _differences(fits: Fits, term: Term, name: Hashable, values: Floats, reference: float) -> Floats:
    """``[value, column of the design]``"""
    basis = fits.setup.design.matrix(
        {name: np.append(values, reference)}, len(values) + 1, [term], intercept=False
    )
    found = np.zeros((len(values), fits.parameters.width))
    found[:, fits.parameters.columns[term.name]] = (basis[:, :-1] - basis[:, -1:]).T
    return found


def _shares_around(setup: Setup, group: int, name: Hashable, values: Floats) -> tuple[Floats, Floats, Floats]:
    """The percentages of a group's people under and over each value, and their lowest and highest values."""
    cells, sample = setup.group_cells[group], setup.counts.sample
    own, people = setup.values[name][cells], setup.counts.people[cells]
    people = people if sample is None else people * sample.weights[cells]

    def by_place(side: str) -> Floats:
        places = np.searchsorted(values, own, side)  # type: ignore[call-overload]
        return np.bincount(places, people, len(values) + 1) * 1.0

    below, above = np.cumsum(by_place("right"))[:-1], np.cumsum(by_place("left")[::-1])[-2::-1]
    ends = np.array([own.min(initial=np.inf), own.max(initial=-np.inf)])
    return 100 * below / people.sum(), 100 * above / people.sum(), ends
