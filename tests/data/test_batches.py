"""With too many patterns to bring back, engines still give what pandas gives. The limit is lowered to show it."""

import pickle
import warnings

import dask
import dask.dataframe as dd
import distributed
import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy.special import expit

import pandas_epi as pe
from pandas_epi.data.engines import adapter, grouping
from pandas_epi.result import notes

SIZE = 3000


@pytest.fixture(autouse=True)
def low_limit(monkeypatch):
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 1500)


def people():
    rng = np.random.default_rng(0)

    def gaps(values, blank=np.nan):
        return pd.Series(values).mask(rng.random(SIZE) < 0.02, blank)

    age, lab = rng.normal(5000, 10, SIZE), rng.lognormal(0, 1, SIZE)
    dose, exposed = rng.integers(0, 3, SIZE), rng.random(SIZE) < expit((age - 5000) / 20)
    risk = expit(-1 + (age - 5000) / 15 + 0.5 * exposed + 0.2 * dose)
    start = pd.Timestamp("2000-01-01") + pd.to_timedelta(rng.integers(0, 10**8, SIZE), unit="s")
    columns = {
        "age": gaps(age),
        "lab": gaps(lab),
        "zeros": lab * (rng.random(SIZE) < 0.6),
        "twice": 2 * age + 1,
        "dose": gaps(np.array(["low", "mid", "top"], dtype=object)[dose], None),
        "x": gaps(np.where(exposed, rng.choice(["Yes", "yes "], SIZE), "NO").astype(object), None),
        "y": gaps((rng.random(SIZE) < risk) * 1.0),
        "level": gaps(age / 10 + dose + rng.normal(size=SIZE)),
        "g": gaps(rng.choice(["north", "south"], SIZE).astype(object), None),
        "n": rng.integers(0, 3, SIZE),
        "years": gaps(rng.exponential(2, SIZE) * (rng.random(SIZE) < 0.98)),
        "days": rng.integers(1, 12, SIZE),
        "visits": rng.poisson(rng.gamma(1, 2, SIZE)),
        "cases": rng.binomial(3, risk),
        "trials": np.full(SIZE, 3),
        "site": rng.integers(0, 6, SIZE),
        "stratum": rng.integers(0, 2, SIZE),
        "w": rng.lognormal(5, 1, SIZE) * (rng.random(SIZE) < 0.98),
        "start": gaps(start, pd.NaT),
        "end": start + pd.to_timedelta(rng.integers(0, 3000, SIZE), unit="D"),
        "birth": gaps(
            start.normalize() - pd.to_timedelta(rng.integers(9000, 25_000, SIZE), unit="D"), pd.NaT
        ).dt.date,
        "onset": pd.Timestamp("2020-03-01") + pd.to_timedelta(rng.integers(0, 300_000, SIZE), unit="s"),
    }
    frame = pd.DataFrame(columns)
    return frame.assign(
        safe=(frame.y == 0) & (frame.n == 0),
        **{f"r{at}": frame.w * rng.uniform(0, 2, SIZE) for at in range(12)},
    )


PEOPLE = people()
DESIGNS = {
    "clusters": {"weights": "w", "strata": "stratum", "cluster": "site"},
    "people": {"weights": "w", "strata": "stratum"},
    "replicates": {"weights": "w", "replicates": [f"r{at}" for at in range(12)], "scale": 1 / 3, "dof": 11},
}
CLUSTERS, SINGLES, REPLICATES = (PEOPLE.epi.survey(**design) for design in DESIGNS.values())
TERMS = ["x", "age", "lab"]

EVERY_ENGINE = [
    "logistic(f, 'y', [*TERMS, 'dose', ('x', 'age')], increment={'lab': 'sd'})",
    "poisson(f, 'y', TERMS, survey=CLUSTERS)",
    "adjusted_effect(f, 'x', 'y', ['age', 'lab'])",
    "table_one(f, ['age', 'dose'], by='x', p_values=True)",
    "prevalence(f, 'y', by='x', survey=SINGLES)",
    "split_time(f, 'y', 'start', 'end', birth='birth', age=[40, 60], period=[2003], by='g', weights='n')",
    "epidemic_curve(f, 'onset', '6h', by='g')",
]
IN_DUCKDB = [
    "logistic(f, 'y', TERMS, by='g', weights='n', method='profile')",
    "logistic(f, 'y', ['age', 'twice', 'x'])",
    "logistic(f, 'y', ['age', 'safe'])",
    "logistic(f, 'cases', TERMS, trials='trials', cluster='site')",
    "logistic(f, 'y', TERMS, survey=SINGLES, increment={'age': 'sd'})",
    "poisson(f, 'y', TERMS, weights='n')",
    "poisson(f, 'cases', TERMS, trials='trials', weights='n')",
    "poisson(f, 'y', TERMS, time='years', per=1000)",
    "poisson(f, 'y', TERMS, time='years', cluster='dose')",
    "poisson(f, 'visits', TERMS, time='years', event='count', weights='n')",
    "poisson(f, 'visits', TERMS, time='years', event='count', robust=True)",
    "poisson(f, 'visits', TERMS, time='years', event='count', survey=SINGLES)",
    "poisson(f, 'y', 'x', time='years', survey=CLUSTERS)",
    "linear(f, 'level', [*TERMS, 'twice'], weights='n', by='g')",
    "linear(f, 'level', 'dose', cluster='site')",
    "linear(f, 'level', TERMS, survey=SINGLES)",
    "linear(f, 'days', TERMS, survey=CLUSTERS)",
    "fit.logistic(f, 'y', TERMS).test()",
    "fit.logistic(f, 'y', [*TERMS, 'dose']).select().steps",
    "fit.poisson(f, 'y', TERMS, time='years').glance()[['log_likelihood', 'aic', 'bic', 'n']]",
    "fit.linear(f, 'level', TERMS).glance()",
    "fit.logistic(f, 'y', TERMS).predict_interval(PEOPLE)",
    "fit.logistic(f, 'y', TERMS).contrast({'age': 5010}, {'age': 5000})",
    "compare_models(*(pe.fit.logistic(f, 'y', t) for t in (TERMS, [*TERMS, 'site'])))[['statistic', 'p_value']]",
    "adjusted_effect(f, ['dose', 'x'], 'y', ['age', 'lab'], target='exposed', cluster='site', by='g')",
    "adjusted_effect(f, 'x', 'level', ['age', ('x', 'age')], survey=SINGLES)",
    "adjusted_effect(f, 'x', 'cases', 'age', trials='trials')",
    "adjusted_effect(f, 'safe', 'y', 'age')",
    "effect_table(f, ['x', 'dose', 'lab'], 'y', adjust=['age', 'g'], p_values=['overall'])",
    "effect_table(f, ['x', 'days'], 'y', adjust='age', categorical='days', p_values='trend', time='years')",
    "effect_table(f, ['x', 'dose'], 'level', adjust='age')",
    "effect_table(f, 'x', 'y', adjust='age', measure='risk_difference', survey=CLUSTERS)",
    "subgroups(f, 'x', 'y', ['g', 'dose'], adjust='age')",
    "odds_ratio(f, ['x', 'dose', 'site', 'days', 'n', 'stratum'], 'y', by='g', reference={'dose': 'mid'})",
    "mean_difference(f, 'x', 'level', by='g')",
    "mean(f, 'level', by='g', survey=CLUSTERS)",
    "table_one(f, ['lab', 'zeros', 'days', 'y'], by='g', weights='n')",
    "table_one(f, ['dose', 'days'], by='g', survey=CLUSTERS, p_values=True)",
    "risk_ratio(f, 'dose', 'y', survey=REPLICATES)",
    "crosstab(f, 'dose', 'y', survey=SINGLES)",
    "association_test(f, 'dose', 'y', survey=SINGLES)",
    "survival(f, 'y', time='days', by='x', at=5, survey=SINGLES)",
    "cox(f, 'y', 'x', time='days', survey=CLUSTERS)",
    "split_time(f, 'y', 'start', 'end', follow_up=[1, 5], by=[])",
]


def run(call, frame):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pe.EpiWarning)
        result = eval(f"pe.{call}", globals() | {"f": frame})
    return result, sorted(str(each.message) for each in caught)


def check(call, native):
    (result, said), (expected, expected_said) = run(call, native), run(call, PEOPLE)
    assert said == expected_said
    labels = [name for name in ("g", "x") if name in expected]
    result, expected = (
        each.assign(**{name: each[name].fillna("") for name in labels}) for each in (result, expected)
    )
    pd.testing.assert_frame_equal(result, expected, rtol=1e-8, atol=1e-10, check_dtype=False)


@pytest.fixture(scope="module")
def native(load):
    return load(PEOPLE)


@pytest.fixture(scope="module")
def relation():
    return duckdb.from_arrow(pa.table(PEOPLE))


@pytest.mark.parametrize("call", EVERY_ENGINE)
def test_every_engine_equals_pandas(native, call):
    check(call, native)


@pytest.mark.parametrize("call", IN_DUCKDB)
def test_every_option_equals_pandas(relation, call, monkeypatch):
    monkeypatch.setattr("pandas_epi.data.engines.duckdb.BATCH_ROWS", 1100)
    check(call, relation)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_a_survey_is_declared_in_the_engine(relation, design):
    assert pe.survey(relation, **design) == PEOPLE.epi.survey(**design)


def test_a_rank_test_in_bins_is_close_and_says_so(relation):
    result, expected = (
        pe.table_one(each, ["lab", "zeros"], by="g", p_values=True) for each in (relation, PEOPLE)
    )
    # Under this low limit a bin holds up to 2% of the people; under the real one, 0.02%.
    np.testing.assert_allclose(result.p_value, expected.p_value, atol=0.02)
    assert notes.BINNED_RANKS(column="lab").text in result.note[0]


@pytest.fixture
def passes(monkeypatch):
    """The groupings and the passes over the rows that a call makes."""
    made = []
    for owner, name in (
        (grouping, "collect_patterns"),
        (pe.pipeline.call, "collect_patterns"),
        (adapter.Adapter, "total"),
    ):
        original = getattr(owner, name)
        monkeypatch.setattr(
            owner, name, lambda *a, _name=name, _own=original, **k: made.append(_name) or _own(*a, **k)
        )
    return made


def test_a_fit_takes_few_passes(relation, passes):
    pe.logistic(relation, "y", ["age", "lab"])
    assert 2 <= passes.count("total") <= 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("cox(f, 'y', 'age', time='days')", "over 1,500 distinct combinations"),
        ("survival(f, 'y', time='years')", "Round or band"),
        ("auc(f, 'age', 'y')", "Round or band"),
        ("logistic(f, 'y', 'age', firth=True)", "Firth's penalty can't be summed"),
        ("logistic(f, 'y', 'age', strata='site')", "A conditional model can't"),
        ("logistic(f, 'y', formula='age')", "A formula can't"),
        ("logistic(f, 'y', 'age', survey=REPLICATES)", "each replicate can't"),
        ("split_time(f, 'y', 'start', 'end', follow_up=[1])", "needs a pandas frame"),
    ],
)
def test_what_cannot_be_summed_is_refused_before_any_pass(relation, passes, call, message):
    with pytest.raises(pe.EpiError, match=message):
        run(call, relation)
    assert passes == []


def test_bad_values_are_refused_as_in_pandas():
    for name, value, message in (
        ("age", np.inf, "infinite"),
        ("years", -1.0, "negative"),
        ("w", -1.0, "negative"),
    ):
        frame = PEOPLE.assign(**{name: PEOPLE[name].mask(PEOPLE.index == 2000, value)})
        with pytest.raises(pe.InputError, match=message):
            pe.poisson(pa.table(frame), "y", "age", time="years", survey=CLUSTERS)
    with pytest.raises(pe.InputError, match=r"'age' \(\d+ rows\)"):
        pe.logistic(pa.table(PEOPLE), "safe", "age", missing="raise")


def test_rows_that_change_between_passes_are_refused(relation):
    with pytest.raises(pe.InputError, match="changed between two passes"):
        pe.linear(
            relation.project("x, level, age + random() as age, random() < 0.5 as z").filter(
                "z or age > 5000"
            ),
            "level",
            "age",
        )


def test_a_saved_model_keeps_all_that_needs_no_rows(relation):
    model = pe.fit.logistic(relation, "y", TERMS)
    saved = pickle.loads(pickle.dumps(model))
    assert repr(saved) == repr(model)
    pd.testing.assert_series_equal(saved.predict(PEOPLE), model.predict(PEOPLE))
    with pytest.raises(pe.InputError, match="saved model no longer has"):
        saved.test()
    with pytest.raises(pe.LimitError, match="each covariate pattern"):
        model.diagnostics()


def test_the_workers_of_a_cluster_do_the_passes():
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "scheduler_port": 0}
    options |= {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster),
        dask.config.set(scheduler="distributed"),
    ):
        check(EVERY_ENGINE[2], dd.from_pandas(PEOPLE[["x", "y", "age", "lab"]], 3))


@pytest.mark.parametrize(
    "early", [np.nan, 0.0, np.arange(SIZE) % 3 * 1.0], ids=["missing", "constant", "codes"]
)
@pytest.mark.parametrize("engine", [pa.table, lambda frame: dd.from_pandas(frame, 3)], ids=["arrow", "dask"])
def test_first_rows_that_mislead(early, engine):
    frame = PEOPLE[["y", "x", "lab", "age"]].assign(lab=PEOPLE.lab.where(PEOPLE.index >= 200, early))
    for call in (lambda f: pe.logistic(f, "y", "lab"), lambda f: pe.table_one(f, ["age", "lab"])):
        with dask.config.set(scheduler="synchronous"):
            pd.testing.assert_frame_equal(call(engine(frame)), call(frame), rtol=1e-8, check_dtype=False)


def test_dates_that_start_out_missing_and_fractional_weights(relation):
    frame = PEOPLE.assign(birth=PEOPLE.birth.mask(PEOPLE.index < 200, None)).dropna(subset=["y", "start"])
    found = [
        pe.split_time(each, "y", "start", "end", birth="birth", age=[50], by=[])
        for each in (pa.table(frame), frame)
    ]
    pd.testing.assert_frame_equal(*found, rtol=1e-8)
    with pytest.raises(pe.InputError, match="survey="):
        pe.logistic(relation, "y", "x", weights="w")


def test_a_formula_beside_many_exposures_keeps_its_patterns():
    frame = PEOPLE.assign(level=(PEOPLE.level * 4).round() / 4 + 0.1)
    found = [
        pe.adjusted_effect(each, ["x", "dose", "safe"], "level", formula="site")
        for each in (pa.table(frame), frame)
    ]
    pd.testing.assert_frame_equal(*found, rtol=1e-8)
