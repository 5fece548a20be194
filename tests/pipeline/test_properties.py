"""Seeded properties that every table analysis must have."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.calls import CALLS, EFFECT_METHODS, ONE_OF_EACH, RATE_METHODS, cohort
from tests.helpers import close, counted, random_tables, same, same_but_for_overdispersion

each_call = pytest.mark.parametrize("call", CALLS, ids=str)
# How rows are read does not depend on the method.
each_kind = pytest.mark.parametrize("call", ONE_OF_EACH, ids=str)
KEYS = ["x", "y", "s", "g"]


@each_call
def test_rows_weights_and_trials_agree(call):
    frame = cohort(1)
    expected = call(frame)
    same(call(frame.groupby(KEYS).size().rename("n").reset_index(), weights="n"), expected)
    if call.takes("trials"):
        grouped = frame.groupby(["x", "s", "g"]).y.agg(y="sum", n="size").reset_index()
        same_but_for_overdispersion(call(grouped, trials="n"), expected)


@each_kind
def test_order_index_and_other_columns_play_no_part(call):
    frame = cohort(2)
    shuffled = frame.sample(frac=1, random_state=1).set_axis([7] * len(frame)).assign(unused=np.nan)
    same(call(shuffled), call(frame))


@pytest.mark.parametrize(
    "dtype",
    [
        "int8",
        "uint8",
        "uint64",
        "float32",
        "float64",
        "Int64",
        "Float64",
        "int64[pyarrow]",
        "double[pyarrow]",
        "category",
        "object",
        "str",
        "string",
        "string[pyarrow]",
        "Sparse[int]",
    ],
)
def test_dtype_plays_no_part(dtype):
    frame = cohort(3)
    # In a model, numbers enter linearly and categories don't.
    for call in [
        call for call in CALLS[::4] if not call.takes("categorical") and call.name != "effect_table"
    ]:
        same(call(frame.astype(dtype)), call(frame))


@each_call
def test_by_equals_separate_calls(call):
    frame = cohort(4)
    result = call(frame, by="g")
    assert result.columns[0] == "g"
    for group, part in frame.groupby("g"):
        same(result[result.g == group].drop(columns="g"), call(part))


@each_kind
def test_input_is_unchanged_and_missing_rows_are_counted(call):
    frame = cohort(5).astype(float)
    frame.loc[:6, "y"] = np.nan
    before = frame.copy()
    result = call(frame)
    pd.testing.assert_frame_equal(frame, before)
    # Subgroups share them out.
    counted = result.groupby("strata").n_missing.sum() if call.name == "subgroups" else result.n_missing
    assert (counted == 7).all()
    same(
        *(
            each.drop(columns=["n_missing", "missing_percent"], errors="ignore")
            for each in (result, call(frame.dropna()))
        )
    )


@each_call
def test_columns_and_dtypes_do_not_depend_on_the_data(call):
    usual = call(cohort(6))
    for odd in (
        cohort(6).assign(y=0),
        cohort(6).assign(y=lambda frame: (frame.x > 0) * 1),
        cohort(6).assign(s=1),
    ):
        pd.testing.assert_series_equal(call(odd).dtypes, usual.dtypes)


@each_call
def test_what_has_no_number_has_a_reason(call):
    # A composite's parts each have all 60 groups.
    groups = 20 if call.name in ("effect_table", "subgroups") else 60
    cells = np.random.default_rng(7).choice([0, 0, 1, 3], (groups * 3, 4))
    frame = counted(*cells).assign(g=lambda frame: frame.s // 3, s=lambda frame: frame.s % 3 + 1)
    frame.loc[frame.g.isin(range(0, 60, 2)) & (frame.x == 1), "x"] = 2
    result = call(frame, by="g", weights="n")
    numbers = result[
        [name for name in ("estimate", "p_value", "count", "gamma_low", "difference_after") if name in result]
    ]
    assert (result.note[numbers.isna().all(axis=1)] != "").all()
    if "conf_low" in result:
        assert (result.note[result.estimate.notna() & result.conf_low.isna()] != "").all()
        # A limit meets its estimate only at the edge of the range, such as 0 or 1, where rounding is about 1e-16.
        assert not (result.conf_low > result.estimate + 1e-12).any()
        assert not (result.conf_high < result.estimate - 1e-12).any()


def many(call, method, pooled, **options):
    tables = random_tables(8, 150, most=9) + random_tables(9, 60, most=400)
    frame = counted(*tables).assign(g=lambda frame: frame.s // (3 if pooled else 1))
    if call.startswith("rate"):
        frame, options = frame.assign(years=1 + frame.s % 5 * frame.x / 3), options | {"time": "years"}
    return getattr(frame.epi, call)(
        "x", "y", "s" if pooled else None, by="g", weights="n", method=method, **options
    )


@pytest.mark.parametrize(
    ("call", "method", "pooled"),
    [each for each in EFFECT_METHODS + RATE_METHODS if each[1] not in ("arithmetic", "harmonic")],
)
def test_swapping_the_reference_inverts_the_effect(call, method, pooled):
    usual, swapped = many(call, method, pooled), many(call, method, pooled, reference=1)
    back = -swapped[["estimate", "conf_high", "conf_low"]] if "difference" in call else None
    back = 1 / swapped[["estimate", "conf_high", "conf_low"]] if back is None else back
    # The absolute slack is for a difference that is truly 0, which equal risks or rates leave as about 1e-16.
    np.testing.assert_allclose(back, usual[["estimate", "conf_low", "conf_high"]], rtol=1e-8, atol=1e-12)
    np.testing.assert_allclose(swapped.p_value, usual.p_value, rtol=1e-6)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("conf_level", [0.95, 0.6])
@pytest.mark.parametrize(("call", "method", "pooled"), EFFECT_METHODS + RATE_METHODS)
def test_p_is_below_alpha_exactly_when_the_interval_excludes_the_null(
    call, method, pooled, conf_level, alternative
):
    for null in (0, -0.07) if "difference" in call else (1, 0.71):
        if method == "indirect" or (method == "mantel_haenszel" and null in (0, 1)):
            continue
        result = many(call, method, pooled, null=null, conf_level=conf_level, alternative=alternative)
        result = result[result.p_value.notna() & ~np.isclose(result.p_value, 1 - conf_level, rtol=1e-9)]
        excluded = (result.conf_low > null) | (result.conf_high < null)
        assert 0 < excluded.sum() < len(result)
        assert (excluded == (result.p_value < 1 - conf_level)).all()


def test_a_list_of_exposures_stacks_separate_calls():
    frame = cohort(10).astype(float)
    frame.loc[:9, "g"] = np.nan
    stacked = frame.epi.mantel_haenszel(["x", "g"], "y", "s", reference={"x": 2})
    separate = [
        frame.epi.mantel_haenszel("x", "y", "s", reference=2),
        frame.epi.mantel_haenszel("g", "y", "s"),
    ]
    same(stacked, pd.concat(separate))
    assert stacked.n_missing.tolist() == [0, 0, 10]


def test_each_level_is_compared_with_the_reference_alone():
    frame = cohort(11)
    result = frame.epi.risk_ratio("x", "y", "s")
    for at, level in enumerate((1, 2)):
        same(result.iloc[[at]], frame[frame.x.isin([0, level])].epi.risk_ratio("x", "y", "s"))


def test_several_strata_columns_act_as_their_combinations():
    frame = cohort(12)
    joined = frame.assign(both=frame.s * 10**12 + frame.g).epi.odds_ratio("x", "y", "both")
    assert frame.epi.odds_ratio("x", "y", ["s", "g"]).estimate.tolist() == close(joined.estimate.tolist())


def test_counts_span_blocks_and_sparse_grids():
    rng = np.random.default_rng(13)
    size = 150_000
    frame = pd.DataFrame({name: rng.integers(-3, 400, size) for name in "abc"})
    frame = frame.assign(x=rng.integers(0, 2, size), y=rng.random(size) < 0.3, n=rng.integers(0, 3, size))
    for by in (["a"], ["a", "b", "c"]):
        expected = frame[frame.n > 0].assign(events=frame.y * frame.n).groupby(by)[["events", "n"]].sum()
        result = pe.risk(frame, "y", by=by, weights="n", method="wald")
        np.testing.assert_array_equal(result[[*by, "events", "total"]], expected.reset_index())
