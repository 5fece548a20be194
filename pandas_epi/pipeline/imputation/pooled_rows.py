"""One result from those of all the imputations. It goes by their columns alone, so it serves every analysis."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.pipeline.imputation.aligned import Aligned
from pandas_epi.pipeline.imputation.estimates import pool_estimates
from pandas_epi.pipeline.imputation.p_values import pool_tests
from pandas_epi.pipeline.imputation.pooled_columns import PooledColumns
from pandas_epi.result import Result, notes
from pandas_epi.result.build import make_result
from pandas_epi.result.note import Kind, Note, Notes
from pandas_epi.result.note_cells import note_columns
from pandas_epi.result.scaled import as_proportions, per_people

# The simulation error should be under this share of the standard error (White, Royston and Wood 2011).
_SIMULATION_SHARE = 0.1


def pooled_result(
    results: Sequence[pd.DataFrame], shared: Mapping[str, Any], said: Sequence[Note], has_named_method: bool
) -> Result:
    """``shared`` and ``said`` are columns and notes for every row."""
    aligned = Aligned([as_proportions(result) for result in results])
    pooled = PooledColumns(aligned)
    if "wald_scale" in aligned:
        pool_estimates(pooled, has_named_method)
        _note_simulation_error(pooled, len(results))
    pool_tests(pooled)
    if "smallest_count" in aligned:
        counts = aligned.numbers("smallest_count")
        pooled["smallest_count"] = np.nan_to_num(np.fmin.reduce(np.where(counts > 0, counts, np.nan)))
    if "converged" in aligned:
        pooled["converged"] = aligned.words("converged").astype(bool).all(axis=0)
    is_absent = np.asarray(~aligned.is_present.all(axis=0))
    pooled.withhold(is_absent, notes.ABSENT_FROM_SOME)
    every = [
        Notes([*_usual_notes(pooled, row), *pooled.added[row]]).plus(*said) for row in range(len(aligned))
    ]
    columns = {**pooled.columns, **shared, "imputations": len(results), **note_columns(every)}
    return per_people(make_result([(len(aligned), columns)], np.arange(len(aligned)), aligned.labels))


def _usual_notes(pooled: PooledColumns, row: int) -> Iterator[Note]:
    """Those that half of the imputations have, with the middle one's numbers; and any failure."""
    every = pooled.aligned.notes[row]
    if len(set(every)) == 1 and not (pooled.is_by_rubin[row] or pooled.is_withheld[row]):
        yield from every[0]
        return
    by_subject: dict[object, list[Note]] = {}
    for own in every:
        for note in own:
            words = tuple(value for _, value in note.values if not isinstance(value, (int, float)))
            by_subject.setdefault((note.key, words), []).append(note)
    for alike in by_subject.values():
        note = sorted(alike, key=lambda each: each.values)[len(alike) // 2]
        is_replaced = pooled.is_by_rubin[row] or pooled.is_withheld[row]
        if note.is_any(*notes.FALLBACKS, notes.TRUNCATED, notes.THROUGH_INFINITY) and is_replaced:
            continue
        is_why_blank = note.kind is Kind.REASON and (
            pooled.is_withheld[row] or np.isnan(pooled["conf_high"][row])
        )
        if 2 * len(alike) >= len(every) or is_why_blank or note.is_any(notes.NOT_CONVERGED):
            yield note


def _note_simulation_error(pooled: PooledColumns, count: int) -> None:
    """The rows share one number of imputations to ask for, since one run must serve them all."""
    shares = np.nan_to_num(pooled["simulation_error"] / pooled["wald_std_error"])
    is_noisy = shares > _SIMULATION_SHARE
    if is_noisy.any():
        needed = 10 * math.ceil(count * (shares.max() / _SIMULATION_SHARE) ** 2 / 10)
        pooled.note(is_noisy, notes.FEW_IMPUTATIONS(count=needed))
