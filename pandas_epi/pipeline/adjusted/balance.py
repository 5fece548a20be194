"""One group's standardised differences, before and after weighting."""

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.errors import InputError
from pandas_epi.pipeline.adjusted import overlap
from pandas_epi.pipeline.adjusted.arms import Arms
from pandas_epi.pipeline.models.setup import Index
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.adjusted import Weights, effective_size
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.descriptive import moments

_NUMBERS = (
    *("mean", "mean_ref", "difference_before", "difference_after"),
    *("smallest_weight", "largest_weight", "effective_size", "effective_size_ref"),
)
_IMBALANCE = 0.1


def balance_rows(arms: Arms, group: int) -> Rows:
    if not arms.confounders:
        raise InputError("balance needs covariates other than the exposure. Name them in adjust.")
    problem = arms.setup.problems[group]
    arm, people = arms.of_cell[problem.cells], problem.response.data[1]
    terms, levels, covariates = _covariates(arms, problem.cells, problem.length)
    sizes = np.bincount(arm, people, 2) * 1.0
    rows = _labelled(arms.rows(group, len(terms), with_outcome=False), sizes).set(term=terms, level=levels)
    rows.set(comparison=f"{arms.labels[1]} vs {arms.labels[0]}")
    if not sizes.all():
        rows.note(True, notes.EMPTY_ARM if sizes.any() else notes.NO_PEOPLE)
        return rows

    fit = arms.exposure_model(problem.cells, arm == 1, people)
    own, other = (Weights.of(fit, arm == 1, each, arms.target == "exposed") for each in (True, False))
    weights = own.values + other.values
    means, before, after = zip(
        *(_differences(each, people, weights, arm) for each in covariates), strict=True
    )
    rows.set(mean=np.array(means)[:, 1], mean_ref=np.array(means)[:, 0], difference_before=before)

    found = overlap.from_fit(arms, fit, arm, people)
    if found.is_absent.any():
        rows.note(True, notes.NO_OVERLAP)
        return rows
    by_arm = [(weights[arm == level], people[arm == level]) for level in (0, 1)]
    rows.set(difference_after=after, smallest_weight=weights.min(), largest_weight=weights.max())
    rows.set(effective_size=effective_size(*by_arm[1]), effective_size_ref=effective_size(*by_arm[0]))
    overlap.note_overlap(rows, found, np.repeat([[0], [1]], len(rows), axis=1))
    largest = np.full(len(rows), max(overlap.largest_extreme_weight(*each) for each in by_arm))
    rows.note(largest > 0, notes.EXTREME_WEIGHTS, ratio=largest)
    rows.note(np.abs(after) > _IMBALANCE, notes.STILL_UNBALANCED)
    rows.note(np.isnan(before), notes.NO_SPREAD)
    return rows


def idle_balance_rows(counts: Counts, target: str) -> Rows:
    """For an exposure that has nothing to compare."""
    rows = _labelled(Rows(counts, np.arange(len(counts.groups))), np.zeros(2)).set(target_population=target)
    rows.note(True, notes.EMPTY_ARM if len(counts.count) else notes.NO_PEOPLE)
    return rows


def _labelled(rows: Rows, sizes: Floats) -> Rows:
    rows.drop("outcome").set(**dict.fromkeys(_NUMBERS, np.nan))
    return rows.set(measure="balance", method="ipw", total=sizes[1], total_ref=sizes[0])


def _covariates(arms: Arms, cells: Index, length: int) -> tuple[list[str], list[str], list[Floats]]:
    """The design's columns. A category of over two levels has one for its reference too."""
    terms, levels, covariates = [], [], []
    for term in arms.confounders:
        own, labels = (
            list(arms.setup.matrix(cells, length, [term])[1:]),
            [level for level, _ in term.contrasts],
        )
        if term.reference and len(own) != 1:
            own, labels = [1 - np.sum(own, axis=0) * np.ones(length), *own], [term.reference, *labels]
        terms += [term.name] * len(own)
        levels += labels
        covariates += own
    return terms, levels, covariates


def _differences(values: Floats, people: Floats, weights: Floats, arm: Ints) -> tuple[Floats, float, float]:
    """Each arm's mean, and the standardised difference before and after weighting."""
    plain, weighted = (moments(values, each, arm, 2) for each in (people, people * weights))
    is_share = ((values == 0) | (values == 1)).all()
    variance = plain.mean * (1 - plain.mean) if is_share else plain.variance
    before, after = (np.diff(each.mean)[0] / np.sqrt(variance.mean()) for each in (plain, weighted))
    return plain.mean, before, after
