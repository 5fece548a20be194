"""One warning for a kind in a call, whose advice works when followed. All data are simulated."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.errors import each_warning_once, warn_of_column, warnings_withheld

ROW = pd.Series(np.arange(240))
IS_ODD = ROW % 40 == 7
PEOPLE = pd.DataFrame({"y": (ROW % 7 < 3) * 1, "arm": ROW % 2, "t": 1 + ROW % 11 / 2})
FEW, MANY = ROW % 8 + 10, ROW % 60 + 20
# A column that raises each kind, and the kind of summary that it gets once the advice is followed.
DOUBTFUL = {
    "code": ((ROW % 2 + 1).mask(IS_ODD, 9), "mean"),
    "code in text": (MANY.mask(IS_ODD, 999).astype(str), "mean"),
    "marker among categories": (ROW.mod(3).map({0: "a", 1: "b", 2: "c"}).mask(IS_ODD, " . "), "count"),
    "marker among numbers": ((MANY.astype(str) + ",5").mask(IS_ODD, "? "), "mean"),
    "blank": ((FEW.astype(str) + ",5").mask(IS_ODD, " "), "mean"),
    "stray": (FEW.astype(str).mask(IS_ODD, "<5"), "mean"),
    "twins": (ROW.mod(2).map({0: "Rio", 1: "Recife"}).mask(IS_ODD, "Rio. "), "count"),
    "labelled": (MANY.astype(float).astype("category"), "mean"),
}
ADVICE = r"(?:use|with) ((?:\.mask|\.astype|\.str|pd\.to_numeric)\S*\(.*?\))(?:;|\.$|\. )"


def said(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert all(each.filename == __file__ for each in caught)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_one_warning_names_every_column(kind):
    names = [f"q{at}" for at in range(14)]
    frame = PEOPLE.assign(**dict.fromkeys(names, DOUBTFUL[kind][0]))
    (message,) = said(lambda: frame.pipe(pe.table_one, names, by="arm"))
    assert all(repr(name) in message for name in names)


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_following_the_advice_ends_the_warning(kind):
    column, measure = DOUBTFUL[kind]
    (message,) = said(lambda: PEOPLE.assign(x=column).epi.table_one("x"))
    code = re.search(ADVICE, message)[1]
    mended = eval(f"column{code}" if code.startswith(".") else code, {"pd": pd, "column": column})
    row = PEOPLE.assign(x=mended).epi.table_one("x").iloc[0]
    assert (row.measure, row.n_missing) == (measure, 0 if kind in ("twins", "labelled") else IS_ODD.sum())


@pytest.mark.parametrize("kind", ["blank", "stray"])
def test_a_categorical_confirms_that_numbers_are_categories(kind):
    assert not said(lambda: PEOPLE.assign(x=DOUBTFUL[kind][0].astype("category")).epi.table_one("x"))


def test_categorical_is_recommended_only_to_calls_that_take_it():
    frame = PEOPLE.assign(x=DOUBTFUL["code"][0])
    assert "categorical=['x']" in said(lambda: frame.epi.logistic("y", "x"))[0]
    assert not said(lambda: frame.epi.logistic("y", "x", categorical=["x"]))
    assert "categorical" not in said(lambda: frame.epi.mean("x"))[0]


def test_as_an_error_it_is_raised_once_and_leaves_nothing_behind():
    frame = PEOPLE.assign(a=DOUBTFUL["code"][0], b=DOUBTFUL["code in text"][0])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(pe.EpiWarning, match="Column 'a' has 9; column 'b' has 999"):
            frame.epi.effect_table(["a", "b"], "y")
        assert len(frame.epi.table_one("t")) == 1


def test_a_withheld_column_is_left_out_of_its_kind():
    def wording(found):
        return f"Odd: {list(found)}"

    def call():
        with each_warning_once():
            with warnings_withheld("Odd"):
                warn_of_column(wording, "a")
            warn_of_column(wording, "b")

    assert said(call) == ["Odd: ['b']"]


@pytest.mark.parametrize(
    "labels", [["0", "1", "2", "3", "4", "5", "6+"], ["<1", "1", "2", "3"], ["None", *"123"]]
)
def test_bands_hold_no_stray_text(labels):
    assert not said(lambda: pd.DataFrame({"x": labels}).epi.table_one("x"))


@pytest.mark.parametrize(
    ("outcome", "time", "size"),
    [("y", "person_years", 400), ("y", "pop", 400), ("y", "t", 30_000), ("deaths", "t", 400)],
)
def test_a_registry_table_is_not_taken_for_people_with_codes(outcome, time, size):
    frame = pd.DataFrame({outcome: np.random.default_rng(0).poisson(0.8, 600), time: size})
    row = frame.epi.rate(outcome, time=time).iloc[0]
    assert (row.events, row.note) == (frame[outcome].sum(), "")


@pytest.mark.parametrize(("outcome", "time"), [("status", "t"), ("deaths", "t"), ("events", "days")])
def test_people_followed_in_days_may_still_have_codes(outcome, time):
    frame = pd.DataFrame({outcome: [0, 1, 0, 9] * 60, time: 3000})
    assert "added up as a count" in said(lambda: frame.epi.rate(outcome, time=time))[0]


@pytest.mark.parametrize("counts", [MANY, FEW])
def test_a_marker_among_counts_is_missing_or_on_request_zero(counts):
    frame = PEOPLE.assign(deaths=counts.astype(str).mask(IS_ODD, "-"))
    with pytest.warns(pe.EpiWarning, match="'-' as missing.*stands for zero"):
        row = frame.epi.rate("deaths", time="t").iloc[0]
    assert (row.events, row.time, row.n_missing) == (counts[~IS_ODD].sum(), PEOPLE.t[~IS_ODD].sum(), 6)
    assert frame.replace("-", "0").epi.rate("deaths", time="t").time[0] == PEOPLE.t.sum()


def test_other_text_among_counts_is_named():
    with pytest.raises(pe.InputError, match="must hold numbers, but has 'Suppressed'"):
        PEOPLE.assign(deaths=MANY.astype(str).mask(IS_ODD, "Suppressed")).epi.rate("deaths", time="t")


@pytest.mark.parametrize("options", [{}, {"event": "count"}])
@pytest.mark.parametrize("counts", [MANY, FEW])
def test_counts_without_time_give_the_ratio_of_their_means(counts, options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Outcome 'deaths' is read as a count", pe.EpiWarning)
        found = PEOPLE.assign(deaths=counts).epi.poisson("deaths", "arm", **options)
    means = counts.groupby(PEOPLE.arm).mean()
    assert found.estimate[1] == pytest.approx(means[1] / means[0])


def test_a_mean_that_is_asked_for_leaves_a_marker_out():
    frame = PEOPLE.assign(x=FEW.astype(str).mask(IS_ODD, "."))
    with pytest.warns(pe.EpiWarning, match="as missing"):
        row = frame.epi.table_one("x", summary={"x": "mean"}).iloc[0]
    assert (row["mean"], row.n_missing) == (pytest.approx(FEW[~IS_ODD].mean()), 6)


def test_the_mean_of_yes_and_no_points_to_a_risk():
    frame = PEOPLE.assign(ill=PEOPLE.y.map({0: "no", 1: "yes"}))
    with pytest.raises(pe.InputError, match="use risk"):
        frame.epi.mean("ill")
    assert frame.epi.risk("ill").estimate[0] == pytest.approx(PEOPLE.epi.mean("y").estimate[0])
