"""The completed frames: what is kept of them, and the steps that act on them all."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from tests.helpers import read

LONG = read("simulated_imputations")
IMPUTED = LONG.epi.imputations(".imp")


def require_frames(found, expected):
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected, strict=True):
        pd.testing.assert_frame_equal(ours, theirs)


def test_the_long_form_goes_in_and_comes_back():
    pd.testing.assert_frame_equal(IMPUTED.to_frame(".imp", observed=True).reset_index(drop=True), LONG)
    assert IMPUTED.origin.n_imputed == LONG[LONG[".imp"] == 0][["x", "z", "k"]].isna().sum().to_dict()
    assert repr(IMPUTED).startswith("5 imputations of 120 rows\n  x: ")
    shuffled = LONG.sample(frac=1, random_state=0).epi.imputations(".imp")
    assert shuffled.epi.mean("z").conf_low[0] == pytest.approx(IMPUTED.epi.mean("z").conf_low[0], rel=1e-12)


STEPS = {
    "assign": lambda d: d.assign(high=lambda d: d.z > 0, one=1),
    "bands": lambda d: d.assign(band=lambda d: pd.cut(d.z, [-9, 0, 9]), k=lambda d: d.k.astype("category")),
    "other categories": lambda d: d.assign(top=lambda d: d.z.round(1).astype("category")),
    "query": lambda d: d.query("z > 0").query("k != 'a'"),
    "assign after query": lambda d: d.query("z > 0").assign(rank=lambda d: d.z.rank(), n=lambda d: d.y + 1),
    "filter by pipe": lambda d: d.pipe(lambda d, least: d[d.z > least].sort_values(["z", "v"]), 0),
    "new index": lambda d: d.pipe(lambda d: d[d.z > 0].reset_index(drop=True)),
    "summary": lambda d: d.pipe(lambda d: d.groupby("k").v.mean().reset_index()),
    "other dtypes": lambda d: d.pipe(pd.DataFrame.convert_dtypes),
    "arrow": lambda d: d.pipe(pd.DataFrame.convert_dtypes, dtype_backend="pyarrow").query("z > 0"),
}


@pytest.mark.parametrize("repeats_labels", [False, True])
@pytest.mark.parametrize("step", STEPS)
def test_a_step_acts_on_each_frame_as_pandas_does(step, repeats_labels):
    imputed = LONG.set_axis(LONG.index % 7).epi.imputations(".imp") if repeats_labels else IMPUTED
    found = pickle.loads(pickle.dumps(STEPS[step](imputed)))
    require_frames(list(found), [STEPS[step](frame) for frame in imputed])


def test_only_the_cells_that_differ_are_kept_more_than_once():
    rng, size = np.random.default_rng(0), 5000
    frame = pd.DataFrame(rng.normal(size=(size, 10))).add_prefix("c")
    long = pd.concat(
        [frame.assign(number=at, c0=frame.c0.mask(frame.index < 100, at)) for at in range(1, 21)]
    )
    imputed = long.epi.imputations("number").assign(twice=lambda d: 2 * d.c0)
    assert len(pickle.dumps(imputed)) < 3 * len(pickle.dumps(frame))


def test_no_frame_is_changed_from_outside_or_inside():
    long = LONG.copy()
    imputed = long.epi.imputations(".imp")
    before = list(imputed)
    long.loc[:, "v"] = 0.0
    first = next(iter(imputed))
    first.loc[:, "v"] = 1.0

    def spoil(frame):
        frame.loc[:, "v"] = 2.0
        return frame

    imputed.pipe(spoil)
    require_frames(list(imputed), before)


def test_pipe_pools_an_analysis_and_refuses_to_stack_results():
    pd.testing.assert_frame_equal(IMPUTED.pipe(pe.risk_ratio, "x", "y"), IMPUTED.epi.risk_ratio("x", "y"))
    assert IMPUTED.pipe(pe.fit.logistic, "y", "x").tidy().imputations[0] == 5
    with pytest.raises(pe.InputError, match="call it on the imputations themselves"):
        IMPUTED.pipe(lambda d: d.epi.risk_ratio("x", "y"))


def test_bands_that_move_get_a_warning():
    with pytest.warns(pe.EpiWarning, match="'third' have other limits"):
        IMPUTED.assign(third=lambda d: pd.qcut(d.z, 3))


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda: LONG[LONG[".imp"] < 2].epi.imputations(".imp"), "two imputations or more"),
        (lambda: LONG[:-3].epi.imputations(".imp"), "from 117 to 120 rows"),
        (
            lambda: LONG.assign(number=LONG[".imp"].mask(LONG.index < 4)).epi.imputations("number"),
            "missing in 4 rows",
        ),
        (lambda: pe.imputations(pl.DataFrame({"number": [1, 2]}), "number"), "pandas frame"),
        (lambda: IMPUTED["z"], "several frames"),
        (lambda: IMPUTED.query("z + 1"), "true or false"),
        (lambda: IMPUTED.query("z > 0").to_frame(observed=True), "not at hand"),
    ],
)
def test_refusals(run, message):
    with pytest.raises(pe.InputError, match=message):
        run()
