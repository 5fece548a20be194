"""Declaring a complex survey."""

import numbers
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.columns import check_roles, column_list
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey, declared, sample_of
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_number
from pandas_epi.stats.influence import Replicates


@analysis(supports=["cluster", "imputations"])
def survey(
    study: Study,
    *,
    weights: Column,
    strata: Columns = None,
    cluster: Column = None,
    population: Column = None,
    replicates: Columns = None,
    scale: Any = None,
    lonely: str = "raise",
    dof: float | None = None,
) -> Survey:
    """A complex survey's design, to pass to analyses as ``survey=``. Make it from the full sample.

    It remembers how many clusters each stratum has. A frame that is filtered afterwards, a `by` group and rows lost to
    missing values are then all analysed as subpopulations, with the right errors.

    Parameters
    ----------
    weights
        The column of sampling weights: any numbers from 0 up. Rows of weight 0 stay in the design, and out of analyses.
    strata
        The column or columns of design strata.
    cluster
        The column of primary sampling units, whose labels may repeat across strata. Without it each row is one.
    population
        A column with each stratum's number of clusters in the population, for the finite-population factor.
    replicates
        The columns of replicate weights, in place of `strata` and `cluster`. The variance is then Σ scale·(θᵣ − θ)².
    scale
        One number, or one a replicate. With R replicates: (R − 1)/R for the jackknife; 1/R for BRR and the bootstrap;
        1/(R(1 − ρ)²) for Fay's; 4/R for successive differences.
    lonely
        For a stratum with one cluster: "raise"; "certainty", which adds no variance; or "center", which measures it
        from the mean of all.
    dof
        The degrees of freedom, where the survey's manual gives a figure. By default each analysed group has its
        clusters less its strata, or the rank of its replicate weights less one.

    Returns
    -------
    Survey

    Examples
    --------
    >>> pe.datasets.simulated_survey().epi.survey(weights="weight", strata="stratum", cluster="psu")
    Survey weighted by 'weight'
      20 strata of 'stratum'
      80 clusters of 'psu'; 4 in a stratum
      60 design degrees of freedom
    """
    check_choice("lonely", lonely, ("raise", "certainty", "center"))
    repeated = column_list(study.frame, replicates)
    others = {
        name: [column]
        for name, column in (("cluster", cluster), ("population", population))
        if column is not None
    }
    check_roles(study.frame, {"weights": [weights], "strata": study.strata, "replicates": repeated} | others)
    if replicates is not None and (study.strata or others):
        raise InputError(
            "Replicate weights already hold the design. Leave out strata=, cluster= and population=."
        )
    if replicates is None and scale is not None:
        raise InputError("scale= belongs to replicates=. Pass both, or neither.")
    design = Survey(
        weights=weights,
        strata=tuple(study.strata),
        cluster=cluster,
        population=population,
        replicates=tuple(repeated),
        scale=() if replicates is None else _scales(scale, len(repeated)),
        lonely=lonely,
        dof=None if dof is None else check_number("dof", dof, 0, np.inf),
    )
    source = study.source
    if isinstance(source, SplitSource):
        source = source.without_sizes().part([] if population is None else [population], survey=design)
    design = declared(source.frame, design)
    if not repeated or isinstance(study.source, SplitSource):
        return design
    sample = sample_of(source, design)
    assert sample.replicates is not None
    ratios = sample.replicates[:, sample.weights > 0] / sample.weights[sample.weights > 0]
    (rank,) = Replicates(ratios, np.array(design.scale)).ranks(np.zeros(ratios.shape[1], dtype=np.intp), 1)
    return replace(design, rank=int(rank))


def _scales(given: Any, count: int) -> tuple[float, ...]:
    if count < 2:
        raise InputError("replicates must name two or more columns of weights.")
    scales = list(given) if pd.api.types.is_list_like(given) else [given] * count
    are_numbers = all(isinstance(each, numbers.Real) and 0 <= float(each) < np.inf for each in scales)
    if len(scales) != count or not (are_numbers and any(scales)):
        raise InputError(
            f"scale must be a number above 0, or {count} of them, not {given!r}. The survey's manual gives it: "
            f"{count - 1}/{count} for the jackknife, 1/{count} for BRR or the bootstrap, 1/({count}·(1 − ρ)²) for "
            f"Fay's, or 4/{count} for successive differences."
        )
    return tuple(map(float, scales))
