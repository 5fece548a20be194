"""Imputations that another program made."""

import pandas as pd

from pandas_epi.arguments import Column, with_short_types
from pandas_epi.data.columns import check_frame
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.pipeline.imputation.long_form import from_long_form
from pandas_epi.pipeline.imputation.refusals import refuse_engines


@with_short_types
@quiet
def imputations(frame: pd.DataFrame, column: Column) -> Imputations:
    """Read the completed frames that mice, Stata, SAS or a survey's publisher stacked in one long frame.

    Every analysis of the result is then pooled, as for `impute`. Which columns the other program used is not known, so
    nothing warns if an analysis uses one that it left out.

    Parameters
    ----------
    frame
        Each imputation's rows, in any order. Imputation 0, if there is one, is the data as observed, and tells reports
        how much was missing.
    column
        The column that numbers the imputations, such as ".imp", "_mi_m" or "_Imputation_".

    Returns
    -------
    Imputations

    Examples
    --------
    >>> long = pd.DataFrame({"imputation": [1, 1, 1, 2, 2, 2], "weight": [61, 70, 82, 61, 74, 82]})
    >>> long.epi.imputations("imputation").epi.mean("weight")[["estimate", "total"]]
      estimate total
    0    71.67     3
    """
    refuse_engines(frame)
    check_frame(frame)
    return from_long_form(frame, column)
