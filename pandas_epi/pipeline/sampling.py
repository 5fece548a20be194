"""How a study's cells were sampled: as independent people, in clusters or by a survey."""

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.errors import InputError
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.influence import Replicates, Sampling, Strata

DESIGN_BASED = "design_based"


def sampling_of(counts: Counts) -> Sampling:
    survey, sample = counts.study.survey, counts.sample
    if survey is None or sample is None:
        return Sampling(counts.people, counts.cluster, is_satterthwaite=counts.study.is_satterthwaite)
    if sample.replicates is not None:
        replicates = Replicates(
            sample.replicates / sample.weights, np.array(survey.scale), survey.has_summed_replicates
        )
        return Sampling(counts.people, None, sample.weights, replicates=replicates, stated_dof=survey.dof)
    sizes = np.array(survey.sizes, dtype=float)
    factors = np.where(sizes > 1, sizes / (sizes - 1), float(survey.lonely == "center"))
    strata = Strata(sample.stratum, sizes, factors * (1 - np.array(survey.fractions)))
    return Sampling(counts.people, sample.cluster, sample.weights, strata, stated_dof=survey.dof)


def check_design_based(method: str | None, inference: Inference) -> None:
    """There is one method, which is Wald's on the design's errors."""
    if method not in (None, "wald", DESIGN_BASED):
        raise InputError(
            f"Method {method!r} needs a true likelihood or an exact distribution, which a survey lacks. Choose "
            "'design_based', which is the default."
        )
    check_no_correction(inference)


def note_few_units(rows: Rows, where: Mask, fewest: Floats, sampling: Sampling) -> None:
    """Where a level compared is in only so many of a survey's clusters or, for independent people, rows."""
    if sampling.replicates:
        rows.note(where, notes.FEW_CLUSTERS_IN_REPLICATES)
    else:
        rows.note(
            where,
            notes.FEW_ROWS_IN_LEVEL if sampling.clusters is None else notes.FEW_CLUSTERS_IN_LEVEL,
            fewest,
        )


def check_no_correction(inference: Inference) -> None:
    if inference.correction:
        raise InputError(
            "A survey's limits and tests have no continuity correction. Leave out correction=True."
        )


def note_no_limits(rows: Rows, where: Mask, dof: Floats | float, variance: Floats) -> None:
    """Why some rows that have an estimate have no interval."""
    is_free = np.broadcast_to(dof, len(rows)) > 0
    rows.note(where & ~is_free, notes.NO_DESIGN_DOF)
    rows.note(where & is_free & (variance == 0), notes.NO_DESIGN_VARIANCE)
    rows.note(where & is_free & (variance != 0), notes.TOO_THIN_FOR_DESIGN)
