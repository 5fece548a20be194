"""Every public call pools over imputations, with each shared option, or says what to use instead."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import pandas_epi as pe
from tests.helpers import close
from tests.options.cases import cases_of, find_calls
from tests.options.jobs import Job

CALLS = {name: call for name, call in find_calls().items() if not name.startswith("fit.")}
# These stand for imputed values, by being shuffled among a tenth of the people.
IMPUTED = ["exposed", "dose", "ill", "positive", "smoker", "level", "age", "sex", "grade"]
INVERSES = {
    "identity": np.asarray,
    "log": np.exp,
    "logit": special.expit,
    "log_log": lambda x: np.exp(-np.exp(x)),
}
# Their limits come from a ratio, a difference or a band, which the tests of pooling check.
DERIVED = ("attributable", "prevented", "excess_relative", "number_needed", "median")


def completed_frames(frame):
    rng, frames = np.random.default_rng(4), []
    for _ in range(3):
        places = np.arange(len(frame))
        places[::10] = rng.permutation(places[::10])
        frames.append(frame.assign(**{name: frame[name].to_numpy()[places] for name in IMPUTED}))
    return frames


def by_hand(tables):
    """Rubin's rules, as his book and Barnard's paper have them."""
    values, errors = (
        np.array([each[name] for each in tables]) for name in ("wald_estimate", "wald_std_error")
    )
    complete = np.mean([each.get("denominator_dof", np.nan * values[0]) for each in tables], axis=0)
    between = (1 + 1 / len(tables)) * values.var(axis=0, ddof=1)
    total = (errors**2).mean(axis=0) + between
    observed = np.nan_to_num((complete + 1) / (complete + 3) * complete * (1 - between / total), nan=np.inf)
    dof = 1 / ((between / total) ** 2 / (len(tables) - 1) + 1 / observed)
    dof = np.where(between > 1e-18 * total, dof, np.nan_to_num(complete, nan=np.inf))
    return values.mean(axis=0), stats.t.ppf(0.975, np.minimum(dof, 1e10)) * np.sqrt(total)


def check_pooled(job):
    frames = completed_frames(job.frame)
    try:
        tables = [job.on(frame).table() for frame in frames]
    except pe.EpiError:
        return
    imputed = (
        pd.concat(frames, keys=[1, 2, 3], names=["number"]).reset_index("number").epi.imputations("number")
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pe.EpiWarning)
            pooled = job.function(imputed, **job.arguments)
    except pe.InputError as error:
        if "can't be pooled over imputations" in str(error) or "differ between imputations" in str(error):
            return
        raise
    if not isinstance(pooled, pe.Result):
        assert pooled.to_numpy().ravel().tolist() == close(
            (sum(each.iloc[:, -pooled.shape[1] :] for each in tables) / 3).to_numpy().ravel().tolist()
        )
        return
    assert set(pooled.imputations) == {3}
    assert pooled.epi.report().to_markdown()
    for name in pooled.columns.intersection(["events", "total", "count", "n_missing"]):
        average = np.mean([each[name].astype(float) for each in tables], axis=0)
        np.testing.assert_allclose(pooled[name], average, rtol=1e-12, err_msg=name)
    for name in (each for each in pooled if str(each).endswith("p_value")):
        is_tested = np.all([each[name].notna() for each in tables], axis=0)
        assert pooled[name].notna().tolist() == is_tested.tolist(), name
    if "wald_scale" in pooled:
        with np.errstate(all="ignore"):
            value, reach = by_hand(tables)
        is_derived = pooled.get("measure", pooled.wald_scale).str.startswith(DERIVED)
        for at in np.flatnonzero(np.isfinite(reach) & ~is_derived):
            row, inverse = pooled.iloc[at], INVERSES[pooled.wald_scale.iloc[at]]
            expected = sorted(inverse(value[at] + np.array([-1, 0, 1]) * reach[at]))
            is_cut = "truncated" in row.note_data
            assert is_cut or row[["conf_low", "estimate", "conf_high"]].tolist() == close(
                expected, 1e-7, 1e-12
            )


def check_cases(cases, options):
    for case in cases:
        plain = Job(case.function, case.arguments).given()
        for option in options:
            if (
                option is None
                or option == "missing"
                or case.takes("survey" if option == "replicates" else option)
            ):
                check_pooled(plain.with_option(option) if option else plain)


@pytest.mark.parametrize("name", CALLS)
def test_each_call_with_each_option(name):
    check_cases(cases_of(CALLS[name])[:1], [None, "by", "survey", "cluster"])


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", CALLS)
def test_the_other_modes_and_options(name):
    plain, *others = cases_of(CALLS[name])
    check_cases([plain], ["weights", "replicates", "missing"])
    check_cases(others, [None])
    check_cases([case for case in others if case.is_main], ["by", "survey", "cluster"])
