"""A new analysis gets its study, engines and help from its signature alone."""

import inspect
import pydoc

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.rows import Rows, build
from tests import surface
from tests.calls import cohort
from tests.helpers import same


@analysis(outcome="finding")
def tally(
    study, finding: Column, *, among: Columns = None, by: Columns = None, weights: Column = None
) -> pe.Result:
    """Count the events.

    Parameters
    ----------
    finding
        A yes/no column.
    among
        Columns that a person must have.
    """
    assert set(among or ()) <= set(study.frame.columns)
    (counts,) = count_cells(study)
    events, _ = map(counts.per_group, counts.events_and_total(counts.event))
    return build([Rows(counts, np.arange(len(events))).set(events=events)])


def test_a_new_call_runs_by_group_on_any_engine():
    frame = cohort(0)
    result = tally(frame, "y", by="g", weights="s", among=["x"])
    assert result.events.tolist() == (frame.y * frame.s).groupby(frame.g).sum().tolist()
    same(tally(frame=pl.from_pandas(frame), finding="y", by="g", weights="s", among=["x"]), result)
    assert "\nweights\n    A column of whole-number frequencies" in tally.__doc__
    with pytest.raises(pe.InputError, match="given as both finding and by"):
        tally(frame, "y", by="y")


def test_help_shows_short_types():
    assert "exposure: Columns" in pydoc.render_doc(pd.DataFrame().epi.odds_ratio, renderer=pydoc.plaintext)
    for name, function in surface.functions().items():
        if not name.startswith(("Model.", "Report.")):
            assert "collections.abc" not in str(inspect.signature(function)), name
