"""Many small groups' fits at once, where one by one they would spend their time in Python."""

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.parameters import Parameters
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.models.support import Support, cells_of_terms
from pandas_epi.progress import track
from pandas_epi.stats.arrays import Floats, Ints, Mask, starts_of, sums_at
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.many import fit_together

_FEWEST_GROUPS = 10
# The rows that are worked on at a time, so that they stay in the processor's cache.
_BLOCK_ROWS = 40_000


def usual_fits(setup: Setup, terms: list[Term]) -> dict[int, tuple[Fit, Support]]:
    """By group, of those with nothing unusual. The model has one equation, an intercept and independent rows."""
    problems = setup.problems
    if len(problems) < _FEWEST_GROUPS or setup.counts.stream or not setup.sampling.has_likelihood:
        return {}
    groups = np.flatnonzero([not each.reason and each.length < _BLOCK_ROWS / 2 for each in problems])
    block = np.cumsum([problems[group].length for group in groups]) // _BLOCK_ROWS
    found: dict[int, tuple[Fit, Support]] = {}
    guess = np.zeros(setup.parameters(terms).size)
    for own in track(np.split(groups, np.flatnonzero(np.diff(block)) + 1) if len(groups) else [], "fitting"):
        fits = _of_block(setup, terms, own, guess)
        found |= fits
        # Groups are often alike, and then the last ones' coefficients save the next ones a step or two.
        if fits:
            guess = np.median([fit.basis.transform @ fit.gamma for fit, _ in fits.values()], axis=0)
    return found


def _of_block(setup: Setup, terms: list[Term], groups: Ints, guess: Floats) -> dict[int, tuple[Fit, Support]]:
    problems = [setup.problems[group] for group in groups]
    cells, lengths = (
        np.concatenate([each.cells for each in problems]),
        np.array([each.length for each in problems]),
    )
    response = type(problems[0].response)(np.hstack([each.response.data for each in problems]))
    x = setup.matrix(cells, len(cells), terms)
    counts = setup.family.outcome_counts(response.data, 0)
    fewest, is_blank, is_usual = _supports(x, setup.parameters(terms), counts, lengths)
    unlimited, no = np.full(len(x), np.inf), np.zeros(len(x), dtype=bool)
    return {
        int(groups[at]): (fit, Support(fewest[at], unlimited, is_blank[at], no, no))
        for at, fit in fit_together(x, response, starts_of(lengths), guess)
        if is_usual[at]
    }


def _supports(x: Floats, parameters: Parameters, counts: Floats, lengths: Ints) -> tuple[Floats, Mask, Mask]:
    """``[group, coefficient]`` as in `Support`; and whether each group has the same levels as the whole block."""
    size, group = len(lengths), np.repeat(np.arange(len(lengths)), lengths)
    fewest, is_blank = np.full((size, len(x)), np.inf), np.zeros((size, len(x)), dtype=bool)
    # A number that is only ever 0 or 1 within a group has levels there.
    is_indicator = np.logical_and.reduceat(np.sign(x[1:]) == x[1:], starts_of(lengths), axis=1)
    is_usual = (is_indicator == is_indicator.all(axis=1, keepdims=True)).all(axis=0)
    for cells in cells_of_terms(x, parameters.terms, parameters.columns):
        width = cells.size
        place = group * width + cells.of_row
        totals = np.array([sums_at(place, each, size * width).reshape(size, width) for each in counts])
        is_usual &= np.bincount(place, minlength=size * width).reshape(size, width).all(axis=1)
        fewest[:, cells.columns] = np.where(cells.compared, totals.min(axis=0)[:, None], np.inf).min(axis=2)
        is_blank[:, cells.columns] = (totals @ cells.compared.T == 0).any(axis=0)
    return fewest, is_blank, is_usual
