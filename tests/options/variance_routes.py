"""Routes to a survey's or a clustered answer, from the call's plain estimates under other frequencies."""

import numpy as np
import pandas as pd

import pandas_epi as pe
from pandas_epi.result.glossary import GLOSSARY, OF_CLUSTERS
from tests.options.comparison import SAME, numbers, numeric_columns, require, require_close
from tests.options.inference import check_inference
from tests.options.people import PEOPLE, REPLICATE_SCALES, STRATUM_OF_CLUSTER
from tests.options.row_routes import rows_behind

# A derivative is taken by making one cluster's frequencies larger by one part in this many.
PARTS = 1_000_000
# That forward difference is off by about 1/PARTS of itself, and it multiplies a fit's own error by PARTS. A factor of
# N/(N − 1) too many in a variance would change the error by 5e-4.
DERIVED = 2e-5
# Two sandwiches are derivatives only in large samples. Firth's leaves out the penalty, whose share is about the
# coefficients over the events, 5/330. Fine and Gray's takes the censoring curve as continuous, though times are tied.
NEARLY_DERIVED = 0.015

# These follow from the variance. Any other column must be an estimate or a count of people.
_OF_THE_VARIANCE = {"conf_low", "conf_high", "std_error", "wald_std_error", "design_effect", "statistic"}
_OF_THE_VARIANCE |= {"dof", "denominator_dof", "design_dof", "survey_replicates", "wald_estimate"}
# Like counts of people, these describe the sample and not the population.
_OF_THE_SAMPLE = ("time", "time_ref", "missing_percent")
_QUARTILES = {"q1": 0.25, "median": 0.5, "q3": 0.75}


def linearised(job):
    weights = job.frame["w"]
    _check_estimates(job, weights)

    def variance(changes):
        total = 0
        for stratum in STRATUM_OF_CLUSTER.unique():
            own = changes[STRATUM_OF_CLUSTER.eq(stratum).to_numpy()]
            total += len(own) / (len(own) - 1) * ((own - own.mean(axis=0)) ** 2).sum(axis=0)
        return total

    is_held = _clusters_held(job)
    strata = pd.DataFrame(is_held).groupby(STRATUM_OF_CLUSTER.to_numpy()).any().sum().to_numpy()
    errors = _errors(_derivatives(job, weights), variance)
    check_inference(job.table(), errors, is_held.sum(axis=0) - strata, _derived_tolerance(job))
    _check_survey_tests(job)


def replicated(job):
    full = _check_estimates(job, job.frame["w"])
    refits = [_with_frequencies(job, job.frame[name]) for name in REPLICATE_SCALES]
    scales = np.array(list(REPLICATE_SCALES.values()))

    def changes(read):
        return np.array([read(refit) - read(full) for refit in refits])

    errors = _errors(changes, lambda changes: scales @ changes**2)
    check_inference(job.table(), errors, _replicate_dof(job), SAME)
    _check_survey_tests(job)


def clustered(job):
    found, plain = job.table(), job.given(cluster=None).table()
    for name in _columns_free_of_the_variance(found):
        require_close(name, numbers(found, name), numbers(plain, name))
    is_held = _clusters_held(job)
    count = is_held.sum(axis=0)
    errors = _errors(_derivatives(job, 1), lambda changes: count / (count - 1) * (changes**2).sum(axis=0))
    # A row that names its degrees of freedom takes t on one less than the clusters, and the others take z.
    dof = np.where(np.isnan(numbers(found, "denominator_dof")), np.inf, count - 1)
    check_inference(found, errors, dof, _derived_tolerance(job))
    if _joint_tests(found):
        _require_other_tests(found, job.given(cluster="person").table(), "with each person a cluster")


def _derived_tolerance(job):
    return NEARLY_DERIVED if job.arguments.keys() & {"firth", "competing"} else DERIVED


def _with_frequencies(job, weights):
    """The call's result where each row stands for so many people, sampled simply."""
    frame = job.frame.assign(frequency=weights)
    plain = job.given(survey=None, cluster=None, weights=None)
    if _has_efron_ties(job):
        return plain.on(frame).given(survey=pe.survey(frame, weights="frequency")).table()
    return plain.on(frame).given(weights="frequency").table()


def _has_efron_ties(job):
    """Efron's method takes a row's copies for tied people, so only a survey can reweight it."""
    is_hazard = "measure" in job.table() and (job.table()["measure"] == "hazard_ratio").any()
    return is_hazard and job.arguments.get("ties") != "breslow"


def _columns_free_of_the_variance(table):
    # A table and a model each bound the smallest count by what their own numbers give away.
    apart = {*_OF_THE_VARIANCE, *OF_CLUSTERS, "smallest_count"}
    return [name for name in numeric_columns(table) if name not in apart and not _is_p_value(name)]


def _is_p_value(name):
    return str(name).endswith("p_value")


def _check_estimates(job, weights):
    """Counts stay those of the people sampled. All else is as if the weights were frequencies."""
    found, sampled = job.table(), job.given(survey=None).table()
    weighted = _with_frequencies(job, weights)
    for name in _columns_free_of_the_variance(found):
        with np.errstate(all="ignore"):
            expected = _quartiles(job, name) if name in _QUARTILES else _expected(name, sampled, weighted)
        # This divides by standard deviations, which are on n − 1 of the people sampled.
        tolerance = 1 / sampled["total"].min() if name == "standardized_difference" else SAME
        require_close(name, numbers(found, name), expected, tolerance)
    return weighted


def _quartiles(job, name):
    """A survey's are not interpolated: each is the least value at which the weights reach its share."""
    found, weights = job.table(), job.frame["w"].to_numpy()
    expected = numbers(found, name).copy()
    for at, rows in enumerate(rows_behind(job, job.frame)):
        if not np.isnan(expected[at]):
            copies = np.repeat(job.frame[found["variable"][at]].to_numpy(), weights * rows)
            expected[at] = np.quantile(copies, _QUARTILES[name], method="inverted_cdf")
    return expected


def _expected(name, sampled, weighted):
    arm = "_ref" if name.endswith("_ref") else ""
    if name in weighted and name.startswith("weighted_"):
        return numbers(weighted, name)
    if name == "weighted_count":
        return numbers(weighted, "count" if "count" in weighted else "events")
    if name == f"weighted_percent{arm}":
        return 100 * numbers(weighted, f"events{arm}") / numbers(weighted, f"total{arm}")
    if name == f"sd{arm}":
        # A standard deviation is on n − 1 of the people sampled.
        people, population = numbers(sampled, f"total{arm}"), numbers(weighted, f"total{arm}")
        return numbers(weighted, name) * np.sqrt((1 - 1 / population) / (1 - 1 / people))
    if name == "coefficient" and name not in weighted:
        return np.log(numbers(weighted, "estimate"))
    require(name in weighted, f"no route gives the column {name!r}")
    is_of_sample = name in GLOSSARY and (GLOSSARY[name].kind == "count" or name in _OF_THE_SAMPLE)
    return numbers(sampled if is_of_sample else weighted, name)


def _derivatives(job, weights):
    """A function that gives the derivatives of any of a result's numbers by each cluster's weights.

    A result without limits needs none.
    """
    if "conf_low" not in job.table():
        return None
    base = _with_frequencies(job, weights * PARTS)
    moved = [
        _with_frequencies(job, weights * (PARTS + job.frame["site"].isin([site])))
        for site in STRATUM_OF_CLUSTER.index
    ]
    return lambda read: np.array([read(each) - read(base) for each in moved]) * PARTS


def _errors(changes, variance):
    """A function that gives the standard errors of whatever is read from a result."""
    return lambda read: np.sqrt(variance(changes(read)))


def _replicate_dof(job):
    """For each row of the result, the rank of its people's replicate weights less one."""
    weights = job.frame[list(REPLICATE_SCALES)].to_numpy(dtype=float)
    return np.array([np.linalg.matrix_rank(weights[own]) - 1 for own in rows_behind(job, job.frame)])


def _clusters_held(job):
    """[cluster, row of the result]"""
    behind = rows_behind(job, job.frame)
    return np.array(
        [behind[:, job.frame["site"].isin([site])].any(axis=1) for site in STRATUM_OF_CLUSTER.index]
    )


def _joint_tests(table):
    """The p-values that are not those of an estimate."""
    has_estimate = ~np.isnan(numbers(table, "estimate"))
    tests = {name: numbers(table, name) for name in table.columns if _is_p_value(name)}
    if "p_value" in tests:
        tests["p_value"] = np.where(has_estimate, np.nan, tests["p_value"])
    return {name: values for name, values in tests.items() if not np.isnan(values).all()}


def _require_other_tests(found, other, what):
    for name, values in _joint_tests(found).items():
        require(not np.isclose(values, numbers(other, name), rtol=SAME, atol=0).any(), f"{name} is as {what}")


def _check_survey_tests(job):
    """No one formula gives every joint test. Each must need the design, and take a weight as that many copies."""
    found, survey = job.table(), job.arguments["survey"]
    if not _joint_tests(found):
        return
    _require_other_tests(
        found, job.given(survey=pe.survey(PEOPLE, weights="w")).table(), "with weights alone"
    )
    if _has_efron_ties(job):
        return
    frame = job.frame
    shares = frame.assign(**{name: frame[name] / frame["w"] for name in ("w", *survey.replicates)})
    copies = job.on(shares.loc[frame.index.repeat(frame["w"])]).table()
    for name in _joint_tests(found):
        require_close(name, numbers(found, name), numbers(copies, name))
