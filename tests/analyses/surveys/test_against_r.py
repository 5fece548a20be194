import numpy as np
import pytest
from scipy import special, stats

import pandas_epi as pe
from tests.analyses.surveys.data import DESIGNS, DOMAIN, IN_R, SAMPLE
from tests.helpers import NUMBERS, close, only

each_design = pytest.mark.parametrize("design", DESIGNS)
TERMS = ["arm", "x", "dose"]


def from_r(*calls):
    return pytest.mark.independent("R survey", *calls)


def has_t_limits(result, design, expected, back=np.asarray, part=slice(None), is_tested=True):
    """``expected`` are R's values and errors, on the scale that ``back`` comes from."""
    value, error = (np.array(expected[name])[part] for name in ("value", "error"))
    t, rows = stats.t(IN_R[design]["dof"]), result[~result.note.str.startswith("Reference")]
    numbers = [
        *map(back, (value, *(value + error * t.ppf(end) for end in (0.025, 0.975)))),
        2 * t.sf(abs(value) / error),
    ]
    np.testing.assert_allclose(rows[NUMBERS[: 3 + is_tested]].T, numbers[: 3 + is_tested], 2e-6)
    assert (rows.design_dof == IN_R[design]["dof"]).all()


def on_scale(expected, link, slope):
    value = np.array(expected["value"])
    return {"value": link(value), "error": expected["error"] * slope(value)}


def as_logit(expected):
    return on_scale(expected, special.logit, lambda p: 1 / (p * (1 - p)))


@from_r("prevalence", "risk")
@each_design
@pytest.mark.parametrize("call", ["prevalence", "risk"])
def test_proportions(design, call):
    def run(**options):
        return getattr(DOMAIN.epi, call)("sick", survey=DESIGNS[design], **options)

    expected, n = IN_R[design], len(DOMAIN)
    has_t_limits(run(null=0.5), design, as_logit(expected["prevalence"]), special.expit)
    has_t_limits(run(method="wald"), design, expected["prevalence"], is_tested=False)
    row, (p,), (error,) = only(run(method="korn_graubard", null=0.3)), *expected["prevalence"].values()
    size = min(
        n, p * (1 - p) / error**2 * (stats.t.ppf(0.975, n - 1) / stats.t.ppf(0.975, expected["dof"])) ** 2
    )
    below, above = stats.beta(p * size, size - p * size + 1), stats.beta(p * size + 1, size - p * size)
    assert list(row[NUMBERS[1:]]) == close([below.ppf(0.025), above.ppf(0.975), 2 * below.cdf(0.3)], 1e-8)
    assert [row.design_effect, row.weighted_count] == close([expected["design_effect"], expected["total"]])
    assert [row.events, row.total] == [DOMAIN.sick.sum(), n]


@from_r("odds_ratio", "risk_ratio", "risk_difference", "prevalence_ratio", "prevalence_difference")
@each_design
@pytest.mark.parametrize(
    "call", ["odds_ratio", "risk_ratio", "risk_difference", "prevalence_ratio", "prevalence_difference"]
)
def test_effects(design, call):
    result = getattr(DOMAIN.epi, call)("dose", "sick", survey=DESIGNS[design])
    has_t_limits(
        result,
        design,
        IN_R[design][call.replace("prevalence", "risk")],
        np.exp if "ratio" in call else np.asarray,
    )


@from_r("mean", "mean_difference", "standardize", "association_test")
@each_design
def test_means_standardisation_and_association(design):
    survey, expected = DESIGNS[design], IN_R[design]
    has_t_limits(DOMAIN.epi.mean("level", null=0, survey=survey), design, expected["mean"])
    has_t_limits(
        DOMAIN.epi.mean_difference("dose", "level", survey=survey), design, expected["mean_difference"]
    )
    standardized = DOMAIN.epi.standardize("sick", "site", standard={1: 3, 2: 7}, null=0.5, survey=survey)
    has_t_limits(standardized, design, as_logit(expected["standardize"]), special.expit)
    row, (statistic, dof) = (
        only(DOMAIN.epi.association_test("dose", "sick", survey=survey)),
        expected["rao_scott"],
    )
    assert [row.statistic, row.dof, row.p_value] == close(
        [statistic, dof, stats.f.sf(statistic, dof, dof * expected["dof"])]
    )


@from_r("logistic", "poisson", "linear", "cox", "effect_table")
@each_design
@pytest.mark.parametrize(
    ("name", "call", "options", "measure"),
    [
        ("logistic", "logistic", {}, "odds_ratio"),
        ("poisson", "poisson", {}, "risk_ratio"),
        ("rates", "poisson", {"time": "time"}, "rate_ratio"),
        ("linear", "linear", {}, "mean_difference"),
        ("cox", "cox", {"time": "time"}, "hazard_ratio"),
        ("cox_strata", "cox", {"time": "time", "strata": "site"}, "hazard_ratio"),
    ],
)
def test_models(design, name, call, options, measure):
    outcome, back = ("level", np.asarray) if call == "linear" else ("sick", np.exp)
    options = options | {"categorical": "dose", "survey": DESIGNS[design]}
    has_t_limits(getattr(DOMAIN.epi, call)(outcome, TERMS, **options), design, IN_R[design][name], back)
    table = DOMAIN.epi.effect_table("dose", outcome, adjust=TERMS, measure=measure, **options)
    has_t_limits(table.query("kind == 'adjusted'"), design, IN_R[design][name], back, slice(-2, None))


@from_r("effect_table")
@each_design
def test_crude_differences_in_an_effect_table(design):
    table = DOMAIN.epi.effect_table("dose", "sick", measure="risk_difference", survey=DESIGNS[design])
    has_t_limits(table, design, IN_R[design]["risk_difference"])


@each_design
def test_joint_tests_are_adjusted_wald(design):
    model, dof = (
        DOMAIN.epi.fit.logistic("sick", TERMS, categorical="dose", survey=DESIGNS[design]),
        IN_R[design]["dof"],
    )
    row, statistic = only(model.test("dose")), IN_R[design]["wald"] * (dof - 1) / (2 * dof)
    assert [row.statistic, row.p_value] == close([statistic, stats.f.sf(statistic, 2, dof - 1)], 1e-6)


@from_r("adjusted_effect")
@each_design
@pytest.mark.parametrize(("at", "method"), list(enumerate(["standardization", "ipw", "doubly_robust"])))
def test_adjusted_risks(design, at, method):
    result = DOMAIN.epi.adjusted_effect(
        "arm", "sick", "x", method=method, measure="risk", null=0, survey=DESIGNS[design]
    )
    has_t_limits(result, design, IN_R[design]["adjusted"], part=slice(2 * at, 2 * at + 2))


def test_standardised_risks_are_predictive_margins():
    result = SAMPLE.epi.adjusted_effect("arm", "sick", "x", measure="risk", survey=DESIGNS["linear"])
    assert sorted(result.estimate) == close(sorted(IN_R["predictive"]["value"]), 1e-7)


@from_r("survival")
@each_design
@pytest.mark.parametrize(
    ("method", "link", "slope", "back"),
    [
        ("wald", np.asarray, np.ones_like, np.asarray),
        ("log", np.log, np.reciprocal, np.exp),
        (
            "log_log",
            lambda s: -np.log(-np.log(s)),
            lambda s: -1 / (s * np.log(s)),
            lambda v: np.exp(-np.exp(-v)),
        ),
    ],
)
def test_curves(design, method, link, slope, back):
    options = {"time": "time", "at": [4, 10], "method": method, "survey": DESIGNS[design]}
    expected = on_scale(IN_R[design]["curves"], link, slope)
    has_t_limits(DOMAIN.epi.survival("sick", **options), design, expected, back, slice(2), False)
    has_t_limits(
        DOMAIN.epi.survival("status", event=1, competing=2, **options),
        design,
        expected,
        back,
        slice(2, 4),
        False,
    )


@from_r("table_one", "counts", "crosstab")
def test_table_one_and_counts():
    expected, survey = IN_R["table_one"], DESIGNS["linear"]
    options = {
        "summary": {"level": "median", "x": "mean"},
        "p_values": True,
        "overall": False,
        "survey": survey,
    }
    table = SAMPLE.epi.table_one(["level", "x", "arm"], by="dose", **options).set_index("variable")
    assert table.loc["level", ["q1", "median", "q3"]].to_numpy().ravel().tolist() == close(
        expected["quartiles"]
    )
    assert table.sd["x"].tolist() == close(expected["sd"])
    assert table.percent["arm"].tolist() == close(expected["percent"])
    assert table.p_value["arm"].iloc[0] == close(expected["rao_scott"])
    assert table.p_value["level"].iloc[0] == close(stats.f.sf(expected["kruskal"] * 11 / 24, 2, 11), 1e-7)
    two = SAMPLE.epi.table_one(["level", "x"], by="arm", **options).p_value[::2]
    assert two.tolist() == close(list(2 * stats.t.sf(np.abs([expected["ranks"], expected["t"]]), 12)), 1e-7)

    cells = SAMPLE.epi.counts("dose", "arm", survey=survey).sort_values(["level", "outcome_level"])
    assert cells.row_percent.tolist() == close(expected["percent"])
    assert cells["count"].tolist() == SAMPLE.groupby(["dose", "arm"]).size().tolist()
    totals = SAMPLE.groupby(["sick", "dose", "arm"])[survey.weights].sum()
    within = SAMPLE.epi.counts("dose", "arm", "sick", survey=survey).sort_values(
        ["stratum", "level", "outcome_level"]
    )
    assert within.weighted_count.tolist() == close(totals.tolist())
    wide = (
        pe.crosstab(SAMPLE, "dose", "arm", "sick", survey=survey)
        .drop(index="Total", level=1)
        .drop(columns="Total")
    )
    assert sorted(wide.to_numpy().flat) == close(sorted(totals))
    assert pe.crosstab(DOMAIN, "dose", "sick", survey=survey).loc["Total", "1"] == close(
        IN_R["linear"]["total"]
    )
