"""The events and people, or the means, at the levels that a model's rows compare."""

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.setup import Index, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.stats.arrays import Floats, Ints, sums_at
from pandas_epi.stats.descriptive import Moments, moments


def set_level_counts(
    rows: Rows, setup: Setup, groups: Ints, lines: list[tuple[Term | None, str, str]]
) -> None:
    """Each line is a term, a level and its reference. One without levels has the whole model's counts."""
    parts, count = [setup.group_cells[group] for group in groups], len(groups)
    cells = parts[0] if count == 1 else np.concatenate(parts)
    people, sample = setup.total[cells], setup.counts.sample
    weights = 1.0 if sample is None else sample.weights[cells]
    lengths = [len(people)] if count == 1 else [np.size(each) for each in parts]
    events = setup.events[cells]

    def summaries(levels: Ints | int, width: int) -> Floats:
        """``[level, group, number]``."""
        codes, size = levels * count + np.repeat(np.arange(count), lengths), width * count
        n = sums_at(codes, people, size)
        if setup.is_linear:
            values = setup.counts.measured[setup.counts.study.outcome][cells]
            # Within each level the weights are scaled to add up to its people.
            scaled = people * weights * (n / sums_at(codes, people * weights, size))[codes]
            found = [n, *moments(values, scaled, codes, size)[1:]]
        else:
            found = [sums_at(codes, events, size), n]
            if sample:
                found.append(
                    100 * sums_at(codes, events * weights, size) / sums_at(codes, people * weights, size)
                )
        return np.transpose(found).reshape(width, count, -1)

    if setup.is_linear or sample or count > 1:
        overall, nobody = summaries(0, 2)
    else:
        overall, nobody = np.array([[events.sum(), people.sum()]]), np.zeros((1, 2))
    by_level: dict[str, dict[str, Floats]] = {}
    for name, own_term in {term.name: term for term, _, _ in lines if term}.items():
        if found := _levels_of(setup, cells, len(people), own_term):
            labels, codes = found
            by_level[name] = dict(zip(labels, summaries(codes, len(labels)), strict=True))
    at_level, at_reference = [], []
    for term, level, reference in lines:
        known = by_level.get(term.name) if term else None
        at_level.append(known.get(level, nobody) if known else overall)
        at_reference.append(known.get(reference, nobody) if known else nobody)
    width = nobody.shape[1]
    own, other = (
        np.reshape(each, (-1, count, width)).T.reshape(width, -1) for each in (at_level, at_reference)
    )
    if setup.is_linear:
        rows.set_moments(Moments(*own), Moments(*other))
    else:
        rows.set_counts(*own[:2], *other[:2])
        if sample and setup.baseline in ("odds", "risk"):
            rows.set(weighted_percent=own[2], weighted_percent_ref=other[2])
    if not setup.counts.study.is_of_records:
        rows.set(n=np.repeat(overall[:, 0 if setup.is_linear else 1], len(lines)))


def _levels_of(setup: Setup, cells: Index, length: int, term: Term) -> tuple[list[str], Ints] | None:
    """The term's levels, and each cell's."""
    variable = term.variable
    if variable is None and term.reference:
        indicators = setup.matrix(cells, length, [term])[int(not setup.conditional) :]
        codes = np.arange(1, len(indicators) + 1) @ indicators
        return [term.reference, *(level for level, _ in term.contrasts)], codes.astype(np.intp)
    if variable is None or not (variable.reference or variable.is_flag):
        return None
    labels = variable.levels.labels if variable.levels else list(term.contrasts[0][::-1])
    return labels, setup.values[variable.name][cells].astype(np.intp)
