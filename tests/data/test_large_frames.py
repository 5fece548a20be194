"""Counting in blocks and on sparse grids, against pandas' own grouping."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.data.contents import codes, tally


@pytest.fixture
def small_blocks(monkeypatch):
    for module in (codes, tally):
        monkeypatch.setattr(module, "BLOCK_ROWS", 4096)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize(
    "dtype", ["int64", "int32", "float64", "Int64", "int64[pyarrow]", "string", "object", "category"]
)
@pytest.mark.parametrize(
    ("low", "levels"), [(0, 100), (-70_000, 127), (10**6, 129), (5, 2_000), (-3, 20_000)]
)
def test_blocks_count_as_groupby_does(dtype, low, levels):
    rng = np.random.default_rng(levels)
    # Sorted, so that later blocks bring new values.
    frame = pd.DataFrame({"s": low + np.sort(rng.integers(0, levels, 30_000)), "y": rng.random(30_000) < 0.3})
    frame = frame.astype({"s": dtype}).assign(n=rng.integers(1, 200, 30_000).astype("uint8"))
    if dtype not in ("int64", "int32"):
        frame.loc[::97, "s"] = None
    expected = (
        frame.assign(events=frame.n * frame.y)
        .astype({"n": int, "events": int})
        .groupby("s", observed=True)
        .sum()
    )
    frame = frame.rename(columns={"n": "count"})
    result = frame.epi.risk("y", by="s", weights="count").set_index("s").loc[expected.index]
    assert result[["events", "total"]].to_numpy().tolist() == expected[["events", "n"]].to_numpy().tolist()


def test_three_columns_of_a_thousand_levels_need_no_grid():
    rng = np.random.default_rng(0)
    sets = pd.DataFrame(rng.integers(0, 1000, (5000, 3)), columns=list("abc")).drop_duplicates()
    frame = pd.concat([sets.assign(y=y, x=rng.random(len(sets)) < 0.3 + 0.2 * y) for y in (1, 0)])
    case, control = frame.x.to_numpy().reshape(2, -1)
    found = pe.mantel_haenszel(frame, "x", "y", list("abc")).estimate[0]
    # Each pair adds 0 or a half, so both sums are exact in any order and only the last few steps round.
    assert found == pytest.approx((case & ~control).sum() / (control & ~case).sum(), rel=1e-12)


@pytest.mark.usefixtures("small_blocks")
def test_towns_within_regions_are_counted_in_blocks():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"town": rng.integers(0, 120, 50_000), "y": rng.random(50_000) < 0.3, "n": rng.integers(1, 9, 50_000)}
    )
    frame = frame.assign(region=frame.town // 2, events=frame.n * frame.y)
    expected = frame.groupby(["region", "town"])[["events", "n"]].sum()
    result = frame.epi.risk("y", by=["region", "town"], weights="n")
    assert result[["events", "total"]].to_numpy().tolist() == expected.to_numpy().tolist()
