"""The tidy result of an analysis. Pickles name this module, so these two classes stay in it."""

from typing import Any

import pandas as pd

from pandas_epi.result import display


class _Frame(pd.DataFrame):
    """Keeps its class, and so its display, through pandas' own methods."""

    @property
    def _constructor(self) -> Any:
        return type(self)

    if pd.__version__ in ("2.2.0", "2.2.1"):
        # These two versions warn of their own way of building a subclass.
        def _constructor_from_mgr(self, mgr: Any, axes: Any) -> Any:
            plain: Any = pd.DataFrame
            return type(self)(plain._from_mgr(mgr, axes=axes))


class Result(_Frame):
    """A DataFrame that differs only in how it displays itself.

    It holds no state of its own: all that is needed to read a row is in its columns, and numbers are
    unrounded. ``result.epi.report()`` formats it for a manuscript.
    """

    def __repr__(self) -> str:
        return display.as_text(pd.DataFrame(self))

    def _repr_html_(self) -> str | None:
        return display.as_html(pd.DataFrame(self))


class Crosstab(_Frame):
    """A DataFrame that shows the remarks in its columns' name under the table, where they take no width."""

    def __repr__(self) -> str:
        return display.crosstab_text(pd.DataFrame(self))
