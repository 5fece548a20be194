"""A call written as the architecture page shows is right, and one that forgets a case is refused."""

import doctest
import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.arguments import Column
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.engines import grouping
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.report.language import portuguese, wording
from pandas_epi.stats.inference import LOG, Inference, wald
from tests.helpers import close, only, same
from tests.options.cases import cases_of, find_calls
from tests.options.jobs import ENGINES, MAIN_OPTIONS
from tests.options.verdicts import singles, verdicts_on

LIMITS = ["estimate", "conf_low", "conf_high"]


def from_the_page(name):
    page = (Path(__file__).parents[2] / "docs" / "project" / "architecture.md").read_text(encoding="utf-8")
    names = {"pe": pe}
    for block in re.findall(r"```pycon\n(.*?)```", page, flags=re.DOTALL):
        for example in doctest.DocTestParser().get_examples(block):
            exec(example.source, names)
    return names[name]


geometric_mean = from_the_page("geometric_mean")


def sample(size=240):
    """Simulated people whose weights rise with the measurement, in unequal clusters."""
    random = np.random.default_rng(3)
    psu = random.choice(24, size, p=np.arange(1, 25) / 300)
    logs = random.normal(size=24)[psu] + random.normal(size=size)
    frame = pd.DataFrame(
        {"lead": np.exp(logs), "log": logs, "psu": psu, "area": psu % 3, "sex": random.integers(0, 2, size)}
    )
    return frame.assign(
        w=np.exp(logs / 2), **{f"r{at}": np.exp(logs / 2) * random.uniform(0.5, 1.5, size) for at in range(9)}
    )


def careless(**declared):
    """It uses neither a survey's weights nor clusters, and names no family."""

    @analysis(**declared)
    def call(study, outcome: Column, *, survey=None, cluster: Column = None) -> pe.Result:
        (counts,) = count_cells(study.measured())
        logs, people = np.log(counts.measured[outcome]), counts.count.sum(keepdims=True)
        rows = Rows(counts, np.arange(1)).describe("wald", Inference()).set(measure="mean", total=people)
        found = wald(np.exp(counts.count @ logs / people), logs.var() / people, Inference(), LOG)
        rows.fill_estimates(people > 0, found)
        return build([rows])

    return call


def test_independent_people_get_the_t_interval_of_the_logs():
    frame = sample()
    for row, (_, own) in zip(
        geometric_mean(frame, "lead", by="sex").itertuples(), frame.groupby("sex"), strict=True
    ):
        limits = stats.ttest_1samp(own.log, 0).confidence_interval()
        assert [row.estimate, row.conf_low, row.conf_high] == close(np.exp([own.log.mean(), *limits]))


@pytest.mark.parametrize(
    "design",
    [{"strata": "area", "cluster": "psu"}, {"replicates": [f"r{at}" for at in range(9)], "scale": 0.4}],
)
def test_a_survey_gets_the_design_based_mean_of_the_logs(design):
    frame = sample()
    options = {"by": "sex", "survey": frame.epi.survey(weights="w", **design)}
    found = geometric_mean(frame, "lead", **options)
    assert found[LIMITS].to_numpy() == close(np.exp(frame.epi.mean("log", **options)[LIMITS].to_numpy()))
    assert "survey's design" in found.epi.methods_text()


def test_clusters_get_the_robust_intercept_of_the_logs_in_each_group():
    frame = sample()
    found, model = (
        geometric_mean(frame, "lead", by="sex", cluster="psu"),
        frame.epi.linear("log", [], by="sex", cluster="psu"),
    )
    assert found[LIMITS].to_numpy() == close(np.exp(model[LIMITS].to_numpy()))
    assert "clustered by psu" in " ".join(found.epi.report().to_text().split())
    assert "Few clusters" in geometric_mean(frame.query("psu < 9"), "lead", cluster="psu").note[0]


def test_an_engine_gives_the_real_values_or_refuses(monkeypatch):
    frame = sample(3000)
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 10_000)
    same(geometric_mean(pl.from_pandas(frame), "lead", by="sex"), geometric_mean(frame, "lead", by="sex"))
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 500)
    with pytest.raises(pe.LimitError, match="engine"):
        geometric_mean(pl.from_pandas(frame), "lead")
    assert only(pe.mean(pl.from_pandas(frame), "lead")).estimate == close(frame.lead.mean())


def test_it_is_suppressed_and_translated(monkeypatch):
    title = "Geometric mean"
    monkeypatch.setitem(
        wording.QUANTITIES, "geometric_mean", wording.QUANTITIES["mean"]._replace(title=title)
    )
    monkeypatch.setitem(portuguese.PORTUGUESE, title, "Média geométrica")
    frame = sample().assign(
        ward=lambda people: np.minimum(np.arange(len(people)) // 3, 1) + (people.index > 99)
    )
    result = geometric_mean(frame, "lead", by="ward")
    small = f"{result.estimate[0]:.2f}".replace(".", ",")
    assert small in result.epi.report(language="pt", digits=2).to_text()
    hidden = result.epi.report(language="pt", digits=2, suppress=5).to_text()
    assert small not in hidden
    assert "Média geométrica: limites robustos" in hidden


@pytest.mark.parametrize("keyword", ["survey", "cluster"])
def test_a_way_of_sampling_is_refused_unless_it_is_both_declared_and_used(keyword):
    frame = sample()
    option = {keyword: frame.epi.survey(weights="w") if keyword == "survey" else "psu"}
    with pytest.raises(pe.InputError, match=f"takes no {keyword}="):
        careless()(frame, "lead", **option)
    with pytest.raises(pe.InputError, match=f"no variance that allows for the {keyword} design"):
        careless(supports=[keyword])(frame, "lead", **option)


def test_a_result_with_no_family_is_reported_but_not_suppressed():
    result = careless()(sample(), "lead")
    assert f"{result.estimate[0]:.2f}" in result.epi.report(digits=2).to_text()
    with pytest.raises(pe.InputError, match="which counts its numbers are made from"):
        result.epi.report(suppress=5)


def test_a_row_that_holds_no_counts_is_hidden_if_it_rests_on_few():
    def shown(cases):
        frame = pe.from_counts([[cases, 40], [20, 50]])
        return frame.epi.fit.logistic("outcome", "exposure").test().epi.report(suppress=5).to_frame()["p"][0]

    assert (shown(2), shown(30)[0]) == ("*", "0")


def test_a_column_argument_without_its_type_is_refused_when_the_call_is_defined():
    def call(study, outcome: str) -> pe.Result: ...

    with pytest.raises(TypeError, match="outcome names columns"):
        analysis(call)


def test_the_suite_of_options_finds_it_right(monkeypatch):
    monkeypatch.setattr(pe, "geometric_mean", geometric_mean, raising=False)
    case = cases_of(find_calls()["geometric_mean"])[0]
    kinds = {verdict.options[0]: verdict.kind for verdict in verdicts_on(case, singles(MAIN_OPTIONS))}
    assert {option for option, kind in kinds.items() if kind != "right"} <= set(ENGINES)
    assert "fault" not in kinds.values()
