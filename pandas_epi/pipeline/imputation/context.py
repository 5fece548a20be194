"""The predictors that are never imputed: follow-up, and a survey's design."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from pandas_epi.data.clock import on_one_clock, read_time
from pandas_epi.data.contents.censoring import names_censoring
from pandas_epi.data.contents.kinds import Kind, are_amounts
from pandas_epi.data.source import Source
from pandas_epi.data.survey import Survey, sample_of
from pandas_epi.pipeline.imputation.variables import Read, read_variable
from pandas_epi.stats.arrays import Ints
from pandas_epi.stats.imputation.chain import Variable, columns_of
from pandas_epi.stats.imputation.hazard import cumulative_hazard, own_hazard

# Each stratum or cluster gets an indicator only if they are this few, and this large on average.
MOST_DESIGN_UNITS, FEWEST_IN_A_UNIT = 100, 25


def follow_up(
    source: Source, outcome: Hashable, time: Hashable, entry: Hashable, groups: list[Ints], others: list[Read]
) -> list[Read]:
    """The outcome, and each group's cumulative hazard of it over each row's follow-up.

    The hazard enters twice: as it is, and times the row's relative risk from those of the ``others`` that are complete.
    Where it is not plain which level is the event, as with competing events, every level has its own hazard.
    """
    ends, starts = read_time(source, time), None
    if entry is not None:
        # This refuses an exit before its entry, and two columns on different scales.
        on_one_clock(source, time, entry)
        starts = read_time(source, entry, "Entry")
    length = ends if starts is None else ends - starts
    read = read_variable(source, outcome)
    values = read.variable.values
    if read.is_number and are_amounts(np.unique(values[~np.isnan(values)])):
        # A count of events goes with the person-time itself.
        return [replace(read, is_returned=False), Read(time, Variable(length), is_returned=False)]
    if read.is_number:
        read = read_variable(source, outcome, "multinomial")
        values = read.variable.values
    is_plain = source.content(outcome).kind is Kind.FLAG and not names_censoring(outcome)
    found = [replace(read, is_returned=False)]
    complete = [
        each.variable for each in others if not np.isnan(each.variable.values[np.concatenate(groups)]).any()
    ]
    for level in range(read.variable.n_levels)[-1 if is_plain else 0 :]:
        hazards = np.full((2 if complete else 1, len(ends)), np.nan)
        for group in groups:
            rows = group[~np.isnan(length[group] + values[group])]
            is_event = values[rows] == level
            hazards[0, rows] = cumulative_hazard(
                ends[rows], is_event, None if starts is None else starts[rows]
            )
            if complete and len(rows):
                x = np.vstack([columns_of(replace(each, values=each.values[rows])) for each in complete])
                hazards[1, rows] = own_hazard(hazards[0, rows], is_event, x)
        found += [Read(time, Variable(each), is_returned=False) for each in hazards]
    return found


def design_of(source: Source, survey: Survey) -> tuple[list[Read], list[Hashable]]:
    """The weight, and the clusters or else the strata if they are large enough; and the columns that these cover."""
    sample = sample_of(source, survey)
    found = [Read(survey.weights, Variable(sample.weights), is_returned=False)]
    for units, names in ((sample.cluster, survey.nesting), (sample.stratum, list(survey.strata))):
        if units is not None and names:
            distinct, unit = np.unique(units, return_inverse=True)
            if len(distinct) <= min(MOST_DESIGN_UNITS, len(unit) / FEWEST_IN_A_UNIT):
                found.append(Read(names[-1], Variable(unit * 1.0, n_levels=len(distinct)), is_returned=False))
                return found, [survey.weights, *names]
    return found, [survey.weights]
