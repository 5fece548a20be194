"""What is read from a Cox model's baseline hazard: risks by a time, and checks of proportional hazards."""

from typing import cast

import numpy as np
import pandas as pd

from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, warn
from pandas_epi.names import write_term
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.prediction import design_of
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.result.build import by_name
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference, chi_square_test, wald, wald_or_student
from pandas_epi.stats.survival import proportional
from pandas_epi.stats.survival.baseline import log_cumulative_hazard
from pandas_epi.stats.survival.cox import CoxFit
from pandas_epi.stats.survival.follow_up import shortest_reaching


def predicted_risks(fits: Fits, source: Source, at: float, inference: Inference) -> Floats:
    """``[estimate or limit, row]``: the risk by a time, with limits from the log of the cumulative hazard."""
    setup = fits.setup
    design, complete = design_of(fits, source)
    group, stratum = (each.of_rows(source)[complete] for each in (setup.counts.groups, setup.counts.strata))
    logs, variance = np.full((2, len(design)), np.nan)
    for own_group, own_stratum in np.unique([group, stratum], axis=1).T:
        fit = _fit_of(fits, own_group)
        if min(own_group, own_stratum) < 0 or fit is None:
            continue
        rows, sets = (group == own_group) & (stratum == own_stratum), fit.plain.sets
        follow_up = sets.follow_up
        own = follow_up.take(sets.stratum_of_row == own_stratum)
        first_entry = 0.0 if own.entry is None else own.times[own.entry].min(initial=np.inf)
        if first_entry > 0 and at <= first_entry < np.inf:
            warn("Some risks are NaN, since no one in their group and stratum is yet followed at that time.")
        elif not (own.exit > follow_up.rank_before(shortest_reaching(at))).any():
            warn("Some risks are NaN, since no one in their group and stratum is followed until that time.")
        elif (within := (sets.stratum == own_stratum) & (sets.rank <= follow_up.rank_through(at))).any():
            sampling = None if setup.sampling.has_likelihood else setup.sampling_in(setup.problems[own_group])
            logs[rows], variance[rows] = log_cumulative_hazard(fit, design[rows], within, sampling)
            variance[rows & fits.support[own_group].is_bare(design)] = np.nan
        else:
            logs[rows] = -np.inf
    dofs = [fit.limits_dof if fit else np.nan for fit in fits.by_group]
    dof = None if None in dofs else np.array(dofs, dtype=float)[group]
    limits = wald_or_student(logs, variance, dof, Inference(inference.conf_level))
    found = np.full((3, len(complete)), np.nan)
    found[:, complete] = -np.expm1(-np.exp([logs, limits.conf_low, limits.conf_high]))
    return found


def proportionality_rows(fits: Fits, group: int) -> Rows:
    setup, fit, parameters = fits.setup, _fit_of(fits, group), fits.parameters
    every = [term.labels for term in fits.terms]
    if not every:
        raise InputError("There are no terms to test. Fit a model with some.")
    rows = setup.rows(group, len(every) + 1, fits.terms).set(
        hypothesis="proportional_hazards", method="score"
    )
    rows.set(
        term=[*(write_term([labels], every) for labels in every), ""],
        statistic=np.nan,
        dof=np.nan,
        p_value=np.nan,
    )
    if fit:
        found = proportional.score_tests(fit, [*parameters.columns.values(), parameters.of_terms(fits.terms)])
        rows.fill_test(np.ones(len(rows), dtype=bool), chi_square_test(*found.T))
        rows.note(np.isnan(rows["p_value"]), notes.NO_CHANGE_TO_TEST)
        rows.note(setup.counts.study.cluster is not None, notes.IGNORES_CLUSTERS)
    return rows


def residual_frame(fits: Fits, inference: Inference) -> pd.DataFrame:
    labels = [(term.name, level) for term in fits.terms for level, _ in term.contrasts]
    groups, frames = fits.setup.counts.groups, []
    for group in range(len(groups)):
        if (fit := _fit_of(fits, group)) is None:
            continue
        found = proportional.scaled_residuals(fit)
        by = groups.columns(np.full(len(found.time), group))
        for at in np.flatnonzero(~np.isnan(fit.coefficients)):
            limits = wald(found.smooth[at], found.variance[at], Inference(inference.conf_level))
            columns = {by_name(name, list(by), ["time_column"]): values for name, values in by.items()}
            columns |= {"term": labels[at][0], "level": labels[at][1], "at": found.time}
            columns |= {
                "scaled_time": found.scaled_time,
                "residual": found.residual[at],
                "smooth": found.smooth[at],
            }
            columns |= {
                "conf_low": limits.conf_low,
                "conf_high": limits.conf_high,
                "coefficient": fit.coefficients[at],
            }
            frames.append(pd.DataFrame(columns))
    if not frames:
        raise InputError("The model has no finite coefficient, and so no residuals to look at.")
    return pd.concat(frames, ignore_index=True)


def _fit_of(fits: Fits, group: int) -> CoxFit | None:
    return cast("CoxFit | None", fits.by_group[group])
