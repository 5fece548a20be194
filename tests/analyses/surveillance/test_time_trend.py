"""Time trends, against their defining equations worked with full matrices."""

import io
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pandas_epi as pe
from pandas_epi.result.series import read_course

METHODS = ("weighted", "poisson", "prais_winsten")
STANDARD = {"young": 0.7, "old": 0.3}


def simulated(seed=0, length=24, events=120, bend=0.07):
    rng, t = np.random.default_rng(seed), np.arange(length)
    people = np.round(rng.uniform(4e4, 9e4, length))
    line = -0.03 * t + bend * np.maximum(t - 14, 0) + rng.normal(0, 0.04, length)
    return pd.DataFrame(
        {"year": 1995 + t, "cases": rng.poisson(events * people / 6e4 * np.exp(line)), "people": people}
    )


def by_age():
    return pd.concat(
        [simulated(1, events=40).assign(age="young"), simulated(2, events=300).assign(age="old")]
    )


def trend(frame, period="year", strata=None, **options):
    return frame.epi.time_trend("cases", period, strata, **{"time": "people", "event": "count"} | options)


def least_squares(design, y, precision):
    inverse = np.linalg.inv(design.T @ precision @ design)
    beta = inverse @ design.T @ precision @ y
    errors = y - design @ beta
    return beta, inverse, errors @ precision @ errors


def by_definition(method, design, t, rate, variance, size):
    """The coefficients, their covariance and its degrees of freedom."""
    y, dof = np.log(rate), len(t) - design.shape[1]
    beta, inverse, squares = least_squares(design, y, np.diag(rate**2 / variance))
    if method == "poisson":
        beta = optimize.root(lambda b: design.T @ (size * (rate - np.exp(design @ b))), beta, tol=1e-13).x
        mean = size * np.exp(design @ beta)
        inverse, squares = np.linalg.inv(design.T * mean @ design), ((size * rate - mean) ** 2 / mean).sum()
    for _ in range(100 if method == "prais_winsten" else 0):
        errors, pairs = y - design @ beta, np.diff(t) == 1
        rho = errors[1:][pairs] @ errors[:-1][pairs] / (errors[:-1][pairs] @ errors[:-1][pairs])
        beta, inverse, squares = least_squares(design, y, np.linalg.inv(rho ** np.abs(t[:, None] - t)))
    return beta, inverse * squares / dof, dof


def check(row, contrast, beta, covariance, dof):
    slope, error = np.dot(contrast, beta), np.sqrt(np.dot(contrast, covariance) @ contrast)
    ratios = np.exp(slope + np.array([0, -1, 1]) * stats.t.ppf(0.975, dof) * error)
    expected = ratios if row.measure in ("level_change", "trend_change") else 100 * (ratios - 1)
    np.testing.assert_allclose([row.estimate, row.conf_low, row.conf_high], expected, rtol=1e-7)
    np.testing.assert_allclose(row.p_value, 2 * stats.t.sf(abs(slope) / error, dof), rtol=1e-6)


def has_note(result, key):
    return result["note_data"].str.contains(f'"{key}"').all()


@pytest.mark.independent("formula", "time_trend")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("is_rate", [True, False])
@pytest.mark.parametrize("is_standardized", [False, True])
def test_a_line_through_a_series_with_gaps(method, is_rate, is_standardized):
    frame = by_age().query("year not in [1999, 2006, 2007]")
    events, size = (
        frame.pivot(index="year", columns="age", values=name)[list(STANDARD)].to_numpy()
        for name in ("cases", "people")
    )
    shares = np.array(list(STANDARD.values()))
    if not is_standardized:
        events, size, shares = events.sum(1, keepdims=True), size.sum(1, keepdims=True), np.ones(1)
    rate, pooled = events / size @ shares, events.sum(0) / size.sum(0)
    variance = events / size**2 * (1 if is_rate else 1 - events / size) @ shares**2
    t = np.unique(frame.year) - 1995
    effective = pooled @ shares / (pooled / size @ shares**2)
    fit = by_definition(method, np.column_stack([t**0, t]), t, rate, variance, effective)
    options = {"time": "people", "event": "count"} if is_rate else {"trials": "people"}
    options |= {"strata": "age", "standard": STANDARD} if is_standardized else {}
    result = frame.epi.time_trend("cases", "year", method=method, **options)
    check(result.iloc[0], [0, 1], *fit)
    assert "gaps and not as zeros: 3" in result.note[0]


@pytest.mark.independent("formula", "time_trend")
@pytest.mark.parametrize("method", METHODS)
def test_an_interruption_with_a_season(method):
    frame, t = simulated(3, 50, bend=0.02).assign(year=np.arange(50)), np.arange(50)
    waves = [wave(2 * np.pi * k * t / 12) for k in (1, 2) for wave in (np.sin, np.cos)]
    design = np.column_stack([t**0, t / 12, t >= 31, np.maximum(t - 31, 0) / 12, *waves])
    rate = (frame.cases / frame.people).to_numpy()
    fit = by_definition(method, design, t, rate, rate / frame.people.to_numpy(), frame.people.to_numpy())
    result, unit = trend(frame, interruption=31, season=12, method=method), np.eye(8)
    for row, contrast in zip(
        result.itertuples(), (unit[2], unit[3], unit[1], unit[1] + unit[3]), strict=True
    ):
        check(row, contrast, *fit)
    assert result[["period_from", "period_to"]].to_numpy()[2:].tolist() == [["0", "30"], ["31", "49"]]
    course = read_course(result.series_data[0])
    np.testing.assert_allclose(course.fitted, np.exp(design @ fit[0]), rtol=1e-6)
    np.testing.assert_allclose(course.unchanged, np.exp(design[:, :2] @ fit[0][:2]), rtol=1e-6)


@pytest.mark.independent("brute force", "time_trend")
@pytest.mark.parametrize("count", [1, 2, 3])
def test_joinpoints_are_the_best_of_all_and_cost_their_own_error(count):
    frame, t = simulated(4), np.arange(24)
    y, weights = np.log(frame.cases / frame.people).to_numpy(), frame.cases.to_numpy()

    def fit(bends):
        return least_squares(
            np.column_stack([t**0, t, *(np.maximum(t - at, 0) for at in bends)]), y, np.diag(weights)
        )

    allowed = [each for each in combinations(t, count) if np.diff([0, *each, 23]).min() >= 3]
    best = min(allowed, key=lambda bends: fit(bends)[2])
    (beta, inverse, squares), edges = fit(best), [-1, *best, 24]
    result, dof = trend(frame, joinpoints=count), 24 - 2 - 2 * count
    assert result.period_to[:count].tolist() == [str(1995 + at) for at in best]
    for at in range(count + 1):
        own = slice(edges[at] + 1, edges[at + 1])
        spread = weights[own] @ (t[own] - np.average(t[own], weights=weights[own])) ** 2
        check(result.iloc[at], [1], [beta[1 : at + 2].sum()], [[squares / dof / spread]], dof)
    given = trend(frame, joinpoints=[1995 + at for at in best[::-1]])
    check(
        given.iloc[-1],
        [0, 1, *(1 - np.array(best) / 23)],
        beta,
        inverse * squares / (dof + count),
        dof + count,
    )
    assert result.estimate.iloc[-1] == pytest.approx(given.estimate.iloc[-1])
    assert result.std_error.iloc[-1] > given.std_error.iloc[-1]


@pytest.mark.parametrize("method", METHODS)
def test_bic_finds_a_clear_bend_and_no_other(method):
    bent, straight = (
        trend(simulated(5, events=900, bend=each), joinpoints="bic", method=method) for each in (0.15, 0)
    )
    assert bent.period_to.tolist() == ["2009", "2018", "2018"]
    assert straight.measure.tolist() == ["annual_percent_change", "average_annual_percent_change"]


@pytest.mark.parametrize(
    "options", [{}, {"joinpoints": "bic"}, {"joinpoints": 1}, {"joinpoints": [2004]}, {"interruption": 2008}]
)
def test_groups_fitted_together_are_as_if_alone(options):
    frames = [simulated(1), simulated(2, events=2), simulated(3).drop([2, 3]), simulated(4, bend=0)]
    broken = [simulated(5).head(2), simulated(6).assign(cases=0), simulated(7).assign(people=np.nan)]
    whole = pd.concat([each.assign(place=at) for at, each in enumerate(frames + broken)])
    result = trend(whole.sample(frac=1, random_state=0), by="place", **options)
    alone = pd.concat([trend(each, **options) for each in frames], ignore_index=True)
    pd.testing.assert_frame_equal(result.query("place < 4").drop(columns="place"), alone, rtol=1e-7)
    assert has_note(result.query("place == 1"), "poisson_for_zero")
    for place, key in ((4, "too_few_periods"), (5, "no_events"), (6, "no_people")):
        own = result[result.place == place]
        assert len(own)
        assert own.estimate.isna().all()
        assert has_note(own, key)
    assert "Not estimable" in result.epi.to_markdown()


MONTHS = pd.period_range("2015-01", periods=40, freq="M")


@pytest.mark.parametrize(
    ("months", "change"),
    [
        (MONTHS, "2016-09"),
        (MONTHS, pd.Period("2016-09")),
        (MONTHS.to_timestamp(), "2016-09-01"),
        (MONTHS.to_timestamp().tz_localize("UTC"), pd.Timestamp("2016-08-15")),
        (MONTHS.to_timestamp(how="end"), "2016-09"),
        (MONTHS.to_timestamp().date, "2016-09"),
        (MONTHS.astype(str), "2016-09"),
        (MONTHS.strftime("%m/%Y"), "09/2016"),
        (pd.Categorical(MONTHS.astype(str)), "2016-09"),
        (2015 + np.arange(40) / 12, 2016 + 8 / 12),
        (np.arange(40).astype(str), 20),
    ],
)
def test_months_however_they_are_written(months, change):
    frame = simulated(6, 40, bend=0)
    expected = trend(frame.assign(month=range(40)).drop(7), "month", interruption=20, season=12)
    found = trend(frame.assign(month=months).drop(7), "month", interruption=change, season=12)
    np.testing.assert_allclose(found[["estimate", "conf_low"]], expected[["estimate", "conf_low"]], rtol=1e-7)


@pytest.mark.parametrize(
    ("periods", "years"),
    [
        (pd.period_range("2001", periods=12, freq="Y"), 1),
        (pd.period_range("2001Q1", periods=12, freq="Q"), 0.25),
        (pd.period_range("2001-01-01", periods=12, freq="W"), 7 / 365.25),
        ([f"2020-W{week}" for week in range(45, 54)] + ["2021-W01", "2021-W02", "2021-W03"], 7 / 365.25),
        ([f"{year}-{year + 4}" for year in range(1950, 2010, 5)], 5),
        (pd.interval_range(1950, 2010, freq=5), 5),
    ],
)
def test_the_change_is_annual_whatever_the_period(periods, years):
    frame = simulated(7, 12)
    assert trend(frame.assign(year=periods)).coefficient[0] * years == pytest.approx(
        trend(frame).coefficient[0]
    )


def test_people_give_the_same_as_their_counts():
    counts = simulated(8, 10).assign(people=300)
    people = counts.loc[counts.index.repeat(300), ["year", "cases"]]
    people["ill"] = people.groupby("year").cumcount() < people.cases
    expected = counts.epi.time_trend("cases", "year", trials="people")
    assert people.epi.time_trend("ill", "year").conf_low[0] == pytest.approx(expected.conf_low[0])


def test_a_period_that_lacks_a_stratum_is_left_out_and_counted():
    frame = by_age()
    result = trend(frame.query("year != 2000 or age == 'old'"), strata="age", standard=STANDARD)
    assert has_note(result, "incomplete_periods")
    assert result.estimate[0] == pytest.approx(
        trend(frame.query("year != 2000"), strata="age", standard=STANDARD).estimate[0]
    )


def test_a_series_that_cannot_be_standardised_keeps_its_events():
    frame = pd.concat([by_age().assign(place=0), simulated().assign(age="old", place=1)])
    result = trend(frame, strata="age", standard=STANDARD, by="place")
    assert np.isnan(result.estimate[1])
    assert result.events[1] == simulated().cases.sum()


@pytest.mark.parametrize("method", METHODS)
def test_a_series_that_is_too_smooth_gets_the_sampling_variance(method):
    t = np.arange(6)
    frame = pd.DataFrame({"year": 2010 + t, "cases": 10, "people": np.round(1e5 * 1.01**t)})
    result = trend(frame, method=method)
    assert has_note(result, "little_scatter")
    # A slope is a weighted sum of the log counts, and no weights do better than Poisson's.
    least = (10 * 17.5) ** -0.5
    assert least * 0.9999 < result.std_error[0] < least * (1.3 if method == "prais_winsten" else 1.0001)
    few = trend(simulated(length=10).assign(cases=[0] * 8 + [1, 1]), method=method)
    assert has_note(few, "few_events_in_series")
    assert few[["conf_low", "conf_high", "p_value"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("months", "change"),
    [(MONTHS, "2016-09"), (MONTHS.to_timestamp(how="end").normalize(), "2016-09-30"), (range(40), 20)],
)
def test_an_interruption_in_a_gap_stays_where_it_is_named(months, change):
    whole = simulated(6, 40, bend=0).assign(year=months, place=0)
    holed, options = whole.drop(range(18, 25)).assign(place=1), {"interruption": change, "season": 12}
    beside = trend(pd.concat([whole, holed]), by="place", **options).query("place == 1")
    pd.testing.assert_frame_equal(
        trend(holed, **options), beside.drop(columns="place").reset_index(drop=True)
    )


def test_decimal_years_are_printed_short():
    result = trend(simulated().assign(year=1982 + np.arange(24) / 12), interruption=1983 + 1 / 12)
    assert result.interruption[0] == "1983.083"


def test_doubtful_series_say_so():
    frame = simulated()
    assert has_note(trend(frame), "autocorrelated")
    # With the right shape, the note is a false alarm in about one series in ten.
    sound = pd.concat([simulated(seed).assign(place=seed) for seed in range(100)])
    assert (trend(sound, joinpoints=[2009], by="place").note != "").mean() < 0.2
    assert has_note(trend(frame, method="prais_winsten"), "short_series")
    assert has_note(trend(simulated(events=3)), "low_counts")
    assert has_note(trend(simulated(bend=0), joinpoints=2), "unclear_joinpoint")
    assert has_note(trend(frame.assign(year=range(24))), "periods_in_year")
    flat, last = trend(frame.assign(cases=30, people=1e4)), trend(frame.assign(cases=[0] * 23 + [9]))
    assert has_note(flat, "exact_trend")
    assert np.isnan(flat.p_value[0])
    assert has_note(last, "no_finite_trend")
    assert np.isnan(last.estimate[0])


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (simulated().head(2), {}, "at least 3 periods"),
        (simulated().head(9), {"joinpoints": 2}, "at least 10 periods"),
        (simulated(), {"joinpoints": 2005}, "pass it in a list"),
        (simulated(), {"joinpoints": [2005, 2005.0]}, "2005 twice"),
        (simulated(), {"joinpoints": [2018]}, "between the first and the last"),
        (simulated(), {"joinpoints": "aic"}, "'bic'"),
        (simulated(length=300, bend=0), {"joinpoints": 5}, "too many"),
        (simulated(), {"interruption": 2030}, "runs from 1995 to 2018"),
        (simulated(), {"interruption": 2017}, "each side needs"),
        (simulated(), {"interruption": "law"}, "must name a period"),
        (simulated(), {"interruption": 2005, "joinpoints": 1}, "not both"),
        (simulated(), {"season": 12}, "has calendar years"),
        (
            simulated().assign(year=[19690 + 10 * (k // 4) + k % 4 + 1 for k in range(24)]),
            {},
            "and a quarter",
        ),
        (simulated().assign(year=MONTHS[:24].strftime("%Y.%m").astype(float)), {}, "quarter or month"),
        (simulated(), {"season": True}, "season=12"),
        (
            simulated().assign(year=pd.period_range("2001Q1", periods=24, freq="Q")),
            {"season": 12},
            "about 4 a year",
        ),
        (simulated().assign(year=MONTHS[:24].strftime("%Y%m").astype(int)), {}, "year and a month"),
        (simulated().assign(year=pd.date_range("2020", periods=24, freq="12h")), {}, "one period twice"),
        (simulated().assign(year=list("ab") * 12), {}, "period must hold"),
        (simulated().astype({"year": str}).replace("2018", "Total"), {}, "but also 'Total'"),
        (simulated().iloc[[*range(24), 5]], {}, "2000 is given more than once"),
        (simulated().assign(people=[0] + [5e4] * 23), {}, "1995 has events but no time"),
        (simulated(), {"time": None}, "needs time="),
        (simulated(), {"by": "year"}, "'year'"),
        (by_age(), {"strata": "age"}, "needs standard="),
        (by_age(), {"standard": STANDARD}, "needs strata"),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises((pe.InputError, pe.LimitError), match=message):
        trend(frame, **options)


def test_a_population_repeated_in_every_period_is_warned_of():
    with pytest.warns(pe.EpiWarning, match="same population"):
        trend(pd.concat([simulated(), simulated().assign(cases=7)]))


def test_a_saved_result_reports_and_draws_as_a_fresh_one():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    frame = by_age().replace({"age": {"young": "0-49", "old": "50+"}})
    result = trend(frame, strata="age", standard="who", per=1e5, interruption=2009)
    saved = pd.read_csv(io.StringIO(result.to_csv(index=False)))
    assert saved.epi.to_markdown(language="pt") == result.epi.to_markdown(language="pt")
    assert "WHO World Standard" in saved.epi.methods_text()
    ax = saved.epi.plot.time_trend(language="pt")
    rates = frame.epi.standardize(
        "cases", "age", standard="who", time="people", per=1e5, by="year", event="count"
    )
    np.testing.assert_allclose(ax.lines[0].get_xydata(), rates[["year", "estimate"]], rtol=1e-6)
    assert ax.get_ylabel() == "Taxa padronizada por 100.000"
    pyplot.close(ax.figure)


def test_a_series_with_a_small_count_is_neither_printed_nor_drawn():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    frame = pd.concat([simulated(at, events=each).assign(place=at) for at, each in enumerate((5, 100, 900))])
    result = trend(frame, by="place")
    table = result.epi.to_markdown(suppress=5)
    assert [f"{abs(each):.2f}" in table for each in result.estimate] == [False, False, True]
    ax = result.epi.plot.time_trend(suppress=5)
    assert sum(line.get_marker() == "o" for line in ax.lines) == 1
    pyplot.close(ax.figure)
