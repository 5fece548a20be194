"""Curves whose steps fall at other times in each imputation, as when their groups are imputed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pandas_epi.result.build import group_numbers, label_columns


def shared_times(results: Sequence[pd.DataFrame]) -> list[float] | None:
    """All the times to read them at, if the results are such curves."""
    if "at_risk" not in results[0] or all(each["at"].equals(results[0]["at"]) for each in results):
        return None
    times = np.unique(np.concatenate([each["at"] for each in results]))
    return times[~np.isnan(times)].tolist()


def at_own_times(curve: pd.DataFrame, results: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Without the rows at which a group has no step in any imputation. Their censored people go to the next row."""
    names = [*label_columns(curve), "at"]
    steps = pd.MultiIndex.from_frame(pd.concat([each[names] for each in results]))
    is_kept, group = pd.MultiIndex.from_frame(curve[names]).isin(steps), group_numbers(curve)
    so_far = curve["n_censored"].groupby(group).cumsum()[is_kept]
    return curve[is_kept].assign(n_censored=so_far - so_far.groupby(group[is_kept]).shift(fill_value=0))
