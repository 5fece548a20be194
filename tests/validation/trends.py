"""Coverage of time trends, and how often "bic" finds the right number of joinpoints. The series are simulated.

Usage, from the project's root: python -m tests.validation.trends
"""

import numpy as np
import pandas as pd
from tabulate import tabulate

import pandas_epi as pe

SERIES = 2000
METHODS = ("weighted", "poisson", "prais_winsten")
SLOPE = -0.02
# Every result of "bic" has this caution, so it says nothing of one series.
ALWAYS = "chosen_joinpoints"


def simulate(line, events, spread=0.0, rho=0.0):
    """Poisson counts that average ``events`` a period, around a log rate with autoregressive errors."""
    rng = np.random.default_rng(26)
    errors = rng.normal(0, spread, (SERIES, len(line)))
    for at in range(1, len(line)):
        errors[:, at] = rho * errors[:, at - 1] + np.sqrt(1 - rho**2) * errors[:, at]
    people = np.linspace(0.8e5, 1.2e5, len(line))
    expected = people * np.exp(line)
    cases = rng.poisson(events * expected / expected.mean() * np.exp(errors))
    series, period = np.indices(cases.shape).reshape(2, -1)
    return pd.DataFrame(
        {"series": series, "t": 2000 + period, "cases": cases.ravel(), "people": people[period]}
    )


def trend(frame, **options):
    return pe.time_trend(frame, "cases", "t", time="people", event="count", by="series", **options)


def coverage(rows, truth):
    """In percent: the coverage, and in brackets the rows with a caution."""
    rows = rows[rows["conf_low"].notna()]
    is_noted = rows["note_data"].str.count('"caution"') > rows["note_data"].str.count(ALWAYS)
    covers = (rows["conf_low"] <= truth) & (truth <= rows["conf_high"])
    return f"{100 * covers.mean():.1f} ({100 * is_noted.mean():.0f})"


def percent(slope):
    return 100 * np.expm1(slope)


def slopes():
    for length, events, spread, rho in [
        *((length, 200, 0.0, 0.0) for length in (8, 15, 30)),
        (20, 200, 0.15, 0.0),
        *((length, 2000, 0.1, 0.5) for length in (15, 30, 60, 120)),
        (60, 2000, 0.1, 0.8),
        *((20, events, 0.0, 0.0) for events in (10, 5, 2, 0.5)),
    ]:
        frame = simulate(SLOPE * np.arange(length), events, spread, rho)
        found = [coverage(trend(frame, method=method), percent(SLOPE)) for method in METHODS]
        yield [f"Slope, {length} periods", events, spread, rho, *found]


def interruptions():
    for length, events, spread, rho in [
        (24, 500, 0.1, 0),
        (24, 500, 0.1, 0.4),
        (60, 500, 0.1, 0.4),
        (120, 500, 0.1, 0.4),
        (60, 3, 0, 0),
    ]:
        t = np.arange(length)
        line = SLOPE * t / 12 + np.log(0.8) * (t >= length // 2) + 0.2 * np.cos(2 * np.pi * t / 12)
        frame = simulate(line, events, spread, rho)
        results = [
            trend(frame.assign(t=frame.t - 2000), method=method, interruption=length // 2, season=12)
            for method in METHODS
        ]
        found = [coverage(each[each["measure"] == "level_change"], 0.8) for each in results]
        yield [f"Level change with a season, {length} periods", events, spread, rho, *found]


def joinpoints():
    t = np.arange(25)
    for change, events, spread, rho, asked in [
        (0.06, 500, 0, 0, 1),
        (0.015, 500, 0, 0, 1),
        (0.06, 2000, 0.05, 0.5, 1),
        (0.06, 8, 0, 0, 1),
        (0.06, 500, 0, 0, "bic"),
        (0.015, 500, 0, 0, "bic"),
    ]:
        line = SLOPE * t + change * np.maximum(t - 15, 0)
        frame = simulate(line, events, spread, rho)
        results = [trend(frame, method=method, joinpoints=asked).groupby("series") for method in METHODS]
        for name, place, truth in (("Last segment", -2, SLOPE + change), ("Average", -1, line[-1] / t[-1])):
            found = [coverage(each.nth(place), percent(truth)) for each in results]
            yield [f"{name}, bend of {change}, `joinpoints={asked!r}`", events, spread, rho, *found]


def straight_series():
    for length, events, spread, rho in [
        *((length, 200, 0.05, 0.0) for length in (7, 10, 12, 17, 20, 30)),
        (20, 3, 0.0, 0.0),
        (20, 2000, 0.1, 0.5),
    ]:
        frame = simulate(SLOPE * np.arange(length), events, spread, rho)
        sizes = [trend(frame, method=method, joinpoints="bic").groupby("series").size() for method in METHODS]
        yield [length, events, spread, rho, *(f"{100 * (each == 2).mean():.1f}" for each in sizes)]


def main():
    headers = ["events a period", "extra SD", "ρ", *(f"`{method}`" for method in METHODS)]
    for first, rows in (
        ("estimate", [*slopes(), *interruptions(), *joinpoints()]),
        ("periods", straight_series()),
    ):
        print(tabulate(rows, [first, *headers], "github", disable_numparse=True), end="\n\n")


if __name__ == "__main__":
    main()
