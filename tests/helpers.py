"""Frames from tables of counts, and other things that many tests need."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of, with_notes

DATA = Path(__file__).parent / "reference" / "data"
NUMBERS = ["estimate", "conf_low", "conf_high", "p_value"]


def read(name):
    return pd.read_csv(DATA / f"{name}.csv")


def counted(*tables):
    """Strata of (a, b, c, d) as a frame with x, y, s and the weights n."""
    return pd.DataFrame(
        [
            (1 - cell // 2, 1 - cell % 2, s, n)
            for s, table in enumerate(tables)
            for cell, n in enumerate(table)
        ],
        columns=["x", "y", "s", "n"],
    )


def gridded(*tables):
    """Strata of r×s tables as a frame with x, y, s and the weights n. Levels count from 2."""
    cells = np.array(tables)
    return pd.DataFrame(
        [(x + 2, y + 2, s, n) for (s, x, y), n in np.ndenumerate(cells)], columns=["x", "y", "s", "n"]
    )


def expand(frame, weights="n", seed=0):
    """One shuffled row a person, with a repeating index."""
    return (
        frame.loc[frame.index.repeat(frame[weights])].drop(columns=weights).sample(frac=1, random_state=seed)
    )


def only(result):
    assert len(result) == 1
    return result.iloc[0]


def run(call, *tables, **options):
    """The one row that a call gives on strata of (a, b, c, d); several tables are adjusted for."""
    strata = ["s"] if len(tables) > 1 else []
    return only(getattr(counted(*tables).epi, call)("x", "y", *strata, weights="n", **options))


def close(expected, rel=1e-9, abs=0.0):
    """Unlike pytest's default, no absolute slack, so that tiny p-values are really compared."""
    return pytest.approx(expected, rel=rel, abs=abs, nan_ok=False)


def random_tables(seed, count, most=25, least=0):
    return [
        tuple(int(n) for n in cells)
        for cells in np.random.default_rng(seed).integers(least, most, (count, 4))
    ]


def same(left, right):
    # The absolute slack is for a true zero, which shares and logarithms near 1 leave as a few times 1e-16.
    pd.testing.assert_frame_equal(
        pd.DataFrame(left).reset_index(drop=True),
        pd.DataFrame(right).reset_index(drop=True),
        rtol=1e-9,
        atol=1e-12,
    )


def same_but_for_overdispersion(left, right):
    """Only rows that are groups can show that counts vary too much."""
    same(
        *(
            with_notes(
                each,
                [own.without(notes.OVERDISPERSED_RATES, notes.OVERDISPERSED_RISKS) for own in notes_of(each)],
            )
            for each in (left, right)
        )
    )


def with_jackknife(frame, strata, cluster, weights):
    """The frame with the stratified jackknife's replicate weights, and their survey. Cluster labels don't repeat."""
    columns, scales = {}, []
    for label, stratum in frame.groupby(cluster)[strata].first().items():
        size = frame[cluster][frame[strata] == stratum].nunique()
        ratio = np.where(frame[strata] == stratum, (frame[cluster] != label) * size / (size - 1), 1)
        columns[f"r{len(columns)}"] = frame[weights] * ratio
        scales.append((size - 1) / size)
    frame = frame.assign(**columns)
    return frame, frame.epi.survey(weights=weights, replicates=list(columns), scale=scales)
