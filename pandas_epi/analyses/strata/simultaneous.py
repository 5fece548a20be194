"""Odds ratios cut from an r×s table, with limits that hold for all of them together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.choices import choose_reference, find_all
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.estimation import keep_informative, set_counts
from pandas_epi.pipeline.tables.grid import grid_of
from pandas_epi.pipeline.tables.measures import ODDS_RATIO
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.strata import simultaneous
from pandas_epi.stats.tables import independence
from pandas_epi.stats.tables.two_by_two import Tables

_PARTS = ("level", "reference", "event", "nonevent")
Contrast = tuple[list[str], ...]


@analysis
def simultaneous_odds_ratios(
    study: Study,
    exposure: Columns,
    outcome: Column,
    *,
    contrasts: Sequence[Mapping[str, Any]] | Mapping[str, Any] | None = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    conf_level: float = 0.95,
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """Each exposure level against the reference, for each disease category against the non-cases.

    The limits are Cornfield's score limits on each 2×2 table, taken at the χ² quantile on (r − 1)(s − 1)
    degrees of freedom. They hold together for every contrast of the r×s table, also ones chosen after seeing
    it. The p-values are on the same degrees of freedom.

    Parameters
    ----------
    contrasts
        A list of dicts with any of the keys "level", "reference", "event" and "nonevent", each a level or a
        list of levels to merge. A key left out keeps its default.
    event
        The outcome level or levels to merge into the only disease category. By default each is one.
    nonevent
        The outcome level or levels of the non-cases. By default chosen as a reference level is.

    Returns
    -------
    Result
        A row for each `level` and `event`.

    Examples
    --------
    >>> df = pe.datasets.histology()
    >>> result = df.epi.simultaneous_odds_ratios("smoking", "diagnosis", contrasts=[{"level": ["cigarette", "mixed"]}])
    >>> result[["level", "event", "estimate", "conf_low", "conf_high"]]
                    level           event estimate conf_low conf_high
    0  cigarette or mixed  adenocarcinoma    1.421   0.2484     7.899
    1  cigarette or mixed      epidermoid    4.207    1.513     11.65
    """
    inference = ODDS_RATIO.inference(conf_level, null=null)
    return build(
        [_contrast_rows(counts, contrasts, inference) for counts in count_cells(study)], Family.EFFECT
    )


def _contrast_rows(counts: Counts, contrasts: Any, inference: Inference) -> Rows:
    if counts.is_idle:
        return _idle_rows(counts, inference)
    study, outcome = counts.study, counts.outcome
    if study.event is None:
        grid = grid_of(replace(counts, study=replace(study, nonevent=None)))
        usable = np.bincount(counts.column, minlength=len(outcome)) > 0
        controls = find_all(outcome, study.nonevent, "nonevent") or [choose_reference(outcome, None, usable)]
    else:
        grid = grid_of(counts)
        controls = grid.column_labels[:1]
    cells = np.zeros((grid.tables.size, *grid.tables.cells.shape[1:]))
    cells[grid.tables.owner] = grid.tables.cells
    is_control = np.isin(grid.column_labels, controls)
    dof = independence.degrees_of_freedom(
        np.dstack([cells[:, :, ~is_control], cells[:, :, is_control].sum(axis=2)])
    )

    chosen: list[Contrast] = []
    for contrast in _check_contrasts(contrasts):
        named = {
            part: find_all(levels, contrast.get(part), part)
            for part, levels in zip(_PARTS, (counts.exposure, counts.exposure, outcome, outcome), strict=True)
        }
        if study.event is not None and (named["event"] or named["nonevent"]):
            raise InputError(
                "event= merges the outcome's levels before contrasts= can name them. Pass only one."
            )
        sides = (
            _against(
                named["level"], named["reference"] or [grid.reference], grid.row_labels, counts.exposure.name
            ),
            _against(named["event"], named["nonevent"] or controls, grid.column_labels, outcome.name),
        )
        chosen += [(*rows, *columns) for columns, rows in product(*sides[::-1])]

    level, reference, event, nonevent = (
        np.array([np.isin(labels, contrast[at]) for contrast in chosen]) * 1.0
        for at, labels in enumerate([grid.row_labels] * 2 + [grid.column_labels] * 2)
    )
    a, n1, c, n0 = (
        np.einsum("grs,kr,ks->gk", cells, arm, outcomes, optimize=True).ravel()
        for arm, outcomes in product((level, reference), (event, event + nonevent))
    )
    tables = Tables.separate(a, n1, c, n0)
    group, which = np.divmod(np.arange(tables.size), len(chosen))
    rows = Rows(counts, group, event=grid.event).describe("simultaneous", inference).set(measure="odds_ratio")
    for at, part in enumerate(_PARTS):
        rows.set(**{part: np.array([" or ".join(contrast[at]) for contrast in chosen], dtype=object)[which]})
    set_counts(rows, tables)
    informative, estimable = keep_informative(rows, tables, ODDS_RATIO.informative(tables), ODDS_RATIO, None)
    rows.drop("n_strata")
    # A contrast may split the merged non-cases, which then count separately.
    if any("nonevent" in contrast or "event" in contrast for contrast in _check_contrasts(contrasts)):
        dof = independence.degrees_of_freedom(cells)
    rows.fill_estimates(estimable, simultaneous.odds_ratios(informative, dof[group][estimable], inference))
    rows.note_small_expected(estimable, ODDS_RATIO.smallest_expected(informative))
    return rows


def _idle_rows(counts: Counts, inference: Inference) -> Rows:
    rows = Rows(counts, np.arange(len(counts.groups))).describe("simultaneous", inference)
    rows.set(measure="odds_ratio", **dict.fromkeys(_PARTS, ""))
    rows.note(True, notes.NO_VARIATION if len(counts.count) else notes.NO_PEOPLE)
    return rows


def _check_contrasts(contrasts: Any) -> list[Mapping[str, Any]]:
    listed = [contrasts or {}] if contrasts is None or isinstance(contrasts, Mapping) else contrasts
    if (
        not isinstance(listed, (list, tuple))
        or not listed
        or not all(isinstance(each, Mapping) for each in listed)
    ):
        raise InputError(
            f"contrasts must be a list of dicts such as [{{'level': ['a', 'b'], 'reference': 'c'}}], not {contrasts!r}."
        )
    for contrast in listed:
        for key in contrast:
            check_choice("key of a contrast", key, _PARTS)
    return list(listed)


def _against(
    named: list[str], base: list[str], labels: list[str], column: object
) -> list[tuple[list[str], list[str]]]:
    """The named levels against the base, or else each other level against it."""
    if shared := set(named) & set(base):
        raise InputError(
            f"Level {min(shared)!r} of {column!r} is on both sides of a contrast. List it on one."
        )
    pairs = [(named, base)] if named else [([label], base) for label in labels if label not in base]
    if not pairs:
        raise InputError(
            f"{column!r} has no level besides {' or '.join(base)}, so there is nothing to compare."
        )
    return pairs
