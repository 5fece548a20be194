"""How well a measured marker tells cases from others."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import per_column
from pandas_epi.data.markers import Marker, Tested, read_marker, read_tested
from pandas_epi.data.study import Study
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_inference
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.smallest import MOST_FREE_CELLS, as_levels, smallest_of
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.field import roc as curves
from pandas_epi.stats.inference import Inference, wald

# Wald limits for an area cover well under their level with fewer cases, or fewer others, than this.
_TOO_FEW, _FEW = 3, 20


@analysis(exposure="test", outcome="truth")
def roc(
    study: Study,
    test: Columns,
    truth: Column,
    *,
    direction: str | Mapping[Hashable, str] = "higher",
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    missing: str = "drop",
) -> Result:
    """The ROC curve: the sensitivity and specificity of calling people positive at or above each observed value.

    Parameters
    ----------
    test
        A column of numbers or ordered categories, or a list of columns, each analysed on its own complete rows.
    truth
        The column of true states.
    direction
        "higher"; or "lower", if low values mean disease, so that people are positive at or below the threshold. For
        several tests it may be a dict by column. It is never guessed.

    Returns
    -------
    Result
        A row for each `threshold`, with `sensitivity`, `specificity` and `youden`. An ordered category's threshold is
        its place from 1, and `level` its label.

    Examples
    --------
    >>> pe.datasets.alcohol().epi.roc("risk_score", "infarction")[["threshold", "sensitivity", "specificity", "youden"]]
       threshold  sensitivity  specificity    youden
    0        1.0     1.000000     0.000000  0.000000
    1        2.0     0.802005     0.695093  0.497098
    2        3.0     0.601504     0.869670  0.471174
    3        4.0     0.395990     0.950925  0.346915
    4        5.0     0.197995     0.986726  0.184721
    """
    parts = []
    for name, side in _sides(study, direction).items():
        marker = read_marker(study.source, name)
        tested = read_tested(study, {name: marker})
        found = [curves.curve(*pair) for pair in _sorted(tested, marker, side)]
        # A group with no one keeps a row.
        found = [each if len(each[0]) else (np.full(1, np.nan),) * 3 for each in found]
        rows = _rows(tested, np.repeat(np.arange(len(found)), [len(each[0]) for each in found]), name, side)
        _set_point(rows, marker, side, *map(np.concatenate, zip(*found, strict=True)))
        parts.append(rows)
    return build(parts, Family.ROC)


@analysis(exposure="test", outcome="truth", supports=["imputations"])
def auc(
    study: Study,
    test: Columns,
    truth: Column,
    *,
    direction: str | Mapping[Hashable, str] = "higher",
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """The area under the ROC curve: the chance that a case outranks a non-case, with ties as half.

    Its error is DeLong's, with Wald limits and a test against 0.5. The threshold is that with the highest Youden index,
    and of several the most sensitive. Having been chosen on these data, it will do a little worse in others.

    Parameters
    ----------
    test
        A column of numbers or ordered categories. For a list, each is also compared with the first, on the people who
        have both.
    truth
        The column of true states.
    direction
        "higher"; or "lower", if low values mean disease. For several tests it may be a dict by column. It is never
        guessed.

    Returns
    -------
    Result
        A row of the `measure` ``"auc"`` for each test, with `std_error`, `threshold`, `sensitivity` and `specificity`;
        then one of ``"auc_difference"`` for each but the first.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.auc(["age", "triglycerides"], "heart_disease")
    >>> result[["exposure", "measure", "estimate", "conf_low", "conf_high", "threshold"]]
            exposure         measure estimate conf_low conf_high threshold
    0            age             auc   0.6482   0.6216    0.6748        58
    1  triglycerides             auc   0.6336   0.6062     0.661       149
    2  triglycerides  auc_difference -0.01456 -0.05428   0.02517       NaN
    """
    inference, sides = check_inference(conf_level, null=0.5), _sides(study, direction)
    markers = {name: read_marker(study.source, name) for name in sides}
    parts = [_area_rows(study, name, markers[name], side, inference) for name, side in sides.items()]
    first, *others = sides
    for name in others:
        pair = {each: markers[each] for each in (first, name)}
        parts.append(_difference_rows(read_tested(study, pair), pair, sides, replace(inference, null=0.0)))
    return build(parts, Family.AREA)


def _sides(study: Study, direction: object) -> dict[Hashable, str]:
    given = zip(study.exposures, per_column(direction, study.exposures, "direction"), strict=True)
    return {name: check_choice("direction", side or "higher", ("higher", "lower")) for name, side in given}


def _oriented(values: Floats, side: str) -> Floats:
    return values if side == "higher" else 0.0 - values


def _sorted(tested: Tested, marker: Marker, side: str) -> Iterator[tuple[curves.Sorted, curves.Sorted]]:
    """Each group's cases, and its others."""
    values = _oriented(marker.values, side)
    for rows in tested.groups():
        people = None if tested.people is None else tested.people[rows]
        yield (
            curves.Sorted.of(values[rows], tested.is_case[rows], people),
            curves.Sorted.of(values[rows], tested.is_other[rows], people),
        )


def _rows(tested: Tested, group: Ints, name: Hashable, side: str) -> Rows:
    counts = tested.counts
    events, total = (counts.per_group(each)[group] for each in counts.events_and_total(counts.event))
    rows = Rows(counts, group, event=counts.event).set(exposure=column_label(name), marker_direction=side)
    rows.set_counts(events, total)
    rows.note(total == 0, notes.NO_PEOPLE)
    rows.note((total > 0) & (events == 0), notes.NO_EVENTS)
    rows.note((total > 0) & (events == total), notes.ONLY_EVENTS)
    return rows


def _set_point(
    rows: Rows, marker: Marker, side: str, threshold: Floats, sensitivity: Floats, specificity: Floats
) -> None:
    threshold = _oriented(threshold, side)
    rows.set(
        threshold=threshold,
        sensitivity=sensitivity,
        specificity=specificity,
        youden=sensitivity + specificity - 1,
    )
    labels = np.array(["", *(marker.labels or ())], dtype=object)
    rows.set(level=labels[np.nan_to_num(threshold).astype(np.intp)] if marker.labels else "")


def _area_rows(study: Study, name: Hashable, marker: Marker, side: str, inference: Inference) -> Rows:
    tested = read_tested(study, {name: marker})
    area, variance, *point = np.transpose([curves.area(*pair) for pair in _sorted(tested, marker, side)])
    rows = _rows(tested, np.arange(len(area)), name, side).set(measure="auc", reference="")
    _fill(rows, area, variance, inference, (0, 1))
    _set_point(rows, marker, side, *point)
    rows.set(smallest_count=_smallest_count(tested, marker))
    other = "lower" if side == "higher" else "higher"
    rows.note((rows["conf_high"] < 0.5) | (area == 0), notes.AREA_UNDER_HALF, direction=other)
    return rows


def _smallest_count(tested: Tested, marker: Marker) -> Floats:
    """With the totals, the area of a marker that has few values gives the cases and the others at each."""
    found = []
    for rows in tested.groups():
        is_used = tested.is_case[rows] | tested.is_other[rows]
        cells: Floats = np.zeros(1)
        if levels := as_levels(marker.values[rows][is_used], MOST_FREE_CELLS + 1):
            people = None if tested.people is None else tested.people[rows][is_used]
            cells = np.bincount(2 * levels[0] + tested.is_case[rows][is_used], people, 1) * 1.0
        found.append(smallest_of(cells).min())
    return np.array(found)


def _difference_rows(
    tested: Tested, pair: dict[Hashable, Marker], sides: dict[Hashable, str], inference: Inference
) -> Rows:
    (first, name), found = pair, []
    values = [_oriented(marker.values, sides[each]) for each, marker in pair.items()]
    people = np.ones(len(values[0])) if tested.people is None else tested.people
    for group in tested.groups():
        own = np.arange(len(people))[group]
        own = own[tested.is_case[own] | tested.is_other[own]]
        found.append(
            curves.paired_difference(values[0][own], values[1][own], tested.is_case[own], people[own])
        )
    rows = _rows(tested, np.arange(len(found)), name, sides[name])
    rows.set(smallest_count=smallest_of(*(_smallest_count(tested, marker) for marker in pair.values())))
    difference, variance = np.transpose(found)
    _fill(
        rows.set(measure="auc_difference", reference=column_label(first)),
        difference,
        variance,
        inference,
        (-1, 1),
    )
    return rows


def _fill(
    rows: Rows, value: Floats, variance: Floats, inference: Inference, bounds: tuple[float, float]
) -> None:
    fewest = np.minimum(rows["events"], rows["total"] - rows["events"])
    found = wald(value, np.where(fewest < _TOO_FEW, np.nan, variance), inference, bounds=bounds)
    rows.describe("delong", inference).drop("correction").set(std_error=found.std_error)
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)
    has_limits = ~np.isnan(found.conf_low)
    rows.note(~has_limits & ~np.isnan(value), notes.NO_AREA_VARIANCE)
    rows.note(has_limits & (fewest < _FEW), notes.FEW_FOR_AREA)
