"""Routes that do without an option by changing the rows: splitting, repeating, dropping or moving them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

import pandas_epi as pe
from tests.options.comparison import NOTES, numbers, require, require_close, require_same
from tests.options.people import PEOPLE

# A table that sets its groups side by side has these from comparing them.
_BETWEEN_GROUPS = ("kind", "standardized_difference", "p_value", "dof", "method")
# Under the lowered limit a bin holds up to 2% of the people, so no rank moves by more than 1% of their number.
_BINNED = 0.01


def each_group_alone(job):
    found, by = job.table(), job.arguments["by"]
    require(by in found, f"there is no column {by!r}")
    is_side_by_side = "kind" in found and (found["kind"] == "group").any()
    ignored = [by, *(_BETWEEN_GROUPS if is_side_by_side else ())]
    # Only the whole frame's notes can tell of the people who are in no group.
    ignored += NOTES if job.frame[by].isna().any() else ()
    for label, rows in job.frame.groupby(by):
        alone = job.given(by=[]).on(rows).table()
        require_same(found[found[by] == label], alone, but=ignored)


def expanded_rows(job):
    rows = job.frame.loc[job.frame.index.repeat(job.frame[job.arguments["weights"]])]
    require_same(job.table(), job.given(weights=None).on(rows).table())


def complete_rows(job):
    """Someone who misses only their group is in none, which the route for `by` shows."""
    found, frame = job.answer(), job.frame
    is_lost = frame[job.columns_named(but=["by"])].isna().any(axis=1)
    complete = job.on(frame[~is_lost]).table()
    counting = ["n_missing", "missing_percent", *NOTES]
    # Where a result gives both, `n` is the size of the whole group and `total` those with a value.
    counting += ["n"] if "variable" in complete else []
    require_same(found.table, complete, but=counting)
    if "n_missing" not in complete:
        require(any("missing" in remark for remark in found.remarks), "it is silent on the people left out")
        return
    lost = _people_by_row(job, frame[is_lost])
    require_close("n_missing", numbers(found.table, "n_missing"), lost)
    if "n" in counting:
        require_close("n", numbers(found.table, "n"), numbers(complete, "n") + lost)
    percent = numbers(found.table, "missing_percent")
    is_given = ~np.isnan(percent)
    if is_given.any():
        expected = 100 * lost / _people_by_row(job, frame)
        require_close("missing_percent", percent[is_given], expected[is_given])


def in_pandas(job):
    found, expected = job.answer(), replace(job, engine=None).answer()
    remarks = [each for each in found.remarks if "from the replicate weights" not in str(each)]
    if _has_binned_ranks(found.table):
        require_same(found.table, expected.table, but=["p_value", *NOTES])
        deviates = (stats.norm.isf(numbers(each.table, "p_value") / 2) for each in (found, expected))
        require_close("the deviate of p_value", *deviates, _BINNED)
    else:
        # Replicate weights that an engine has summed show no clusters, so a warning stands for their cautions.
        require_same(found.table, expected.table, but=NOTES if len(remarks) < len(found.remarks) else ())
    require(remarks == list(expected.remarks), f"it says {found.remarks}, not {expected.remarks}")


def _has_binned_ranks(table):
    """A result must say that its test of ranks is approximate."""
    return "note" in table and table["note"].str.contains("bins").all()


def each_person_a_cluster(job):
    survey = job.arguments["survey"]
    clustered = pe.survey(PEOPLE, weights=survey.weights, strata=list(survey.strata), cluster="person")
    require_same(job.table(), job.given(survey=clustered).table(), but=["survey_cluster", *NOTES])


def rows_behind(job, frame):
    """For each row of the result, which of a frame's rows are in its group and its subgroup."""
    table, by, groups = job.table(), job.arguments.get("by"), job.arguments.get("groups")
    behind = np.ones((len(table), len(frame)), dtype=bool)
    if by:
        labels, own = table[by].to_numpy(dtype=object, na_value="")[:, None], frame[by].fillna("").to_numpy()
        behind &= (own != "") & ((labels == own) | (labels == ""))
    if groups:
        labels = table["stratum"].to_numpy()[:, None]
        behind &= (labels == frame[groups].to_numpy()) | (labels == "")
    return behind


def _people_by_row(job, frame):
    people = pd.Series(1, frame.index)
    for parameter in job.arguments.keys() & {"weights", "trials"}:
        people = people * frame[job.arguments[parameter]]
    return rows_behind(job, frame) @ people.to_numpy(dtype=float)
