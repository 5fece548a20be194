"""Compares two results column by column, so that a new column is compared without being listed."""

import numpy as np
import pandas as pd

# Two routes add the same numbers in different orders, and may stop their searches at different steps. Searches stop
# within about 1e-9, and a small p-value magnifies its statistic's error up to a hundred times.
SAME = 1e-7
# A number that is 0 but for rounding, such as the residual of a margin, is the difference of sums of up to 1e5.
ROUNDING = 1e-10
NOTES = ("note", "note_data")


class Mismatch(AssertionError):
    """A call's answer is not that of an independent route."""


def require(condition, message):
    if not condition:
        raise Mismatch(message)


def numbers(table, name):
    """A column that the result lacks is blank."""
    if name not in table:
        return np.full(len(table), np.nan)
    return table[name].to_numpy(dtype=float, na_value=np.nan)


def numeric_columns(table):
    return [name for name, dtype in table.dtypes.items() if dtype.kind in "iuf"]


def require_close(name, found, expected, tolerance=SAME):
    require(np.shape(found) == np.shape(expected), f"{name} has {len(found)} rows, not {len(expected)}")
    slack = 0 if str(name).endswith("p_value") else ROUNDING
    if not np.allclose(found, expected, rtol=tolerance, atol=slack, equal_nan=True):
        raise Mismatch(f"{name} is {found}, not {expected}")


def require_same(found, expected, but=()):
    names = [name for name in found.columns if name not in but]
    differing = set(names) ^ (set(expected.columns) - set(but))
    require(not differing, f"only one of the results has {differing}")
    numeric = set(numeric_columns(found))
    for name in names:
        if name in numeric:
            require_close(name, numbers(found, name), numbers(expected, name))
        else:
            own, other = (_texts(table[name]) for table in (found, expected))
            require(own == other, f"{name} is {own}, not {other}")


def _texts(column):
    return [None if pd.isna(value) else str(value) for value in column.tolist()]
