"""``df.epi``: the public functions, bound to a frame."""

import inspect
from collections.abc import Callable
from importlib import import_module
from types import MethodType, ModuleType
from typing import Any

import pandas as pd

from pandas_epi.after_import import after_import
from pandas_epi.pipeline.imputation.imputations import Imputations


class _Bound:
    """Binds a function to the accessor's frame, so both share one signature and one docstring."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __get__(self, accessor: "_Namespace | None", owner: type) -> Callable[..., Any]:
        return self._function if accessor is None else MethodType(self._function, accessor._frame)


class _Namespace:
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame


class _Fit(_Namespace):
    """Fitted models of this frame."""


class _Plot(_Namespace):
    """Figures of this frame or result."""


@pd.api.extensions.register_dataframe_accessor("epi")
class EpiAccessor(_Namespace):
    """Epidemiological analyses of this frame, and reports of their results."""

    @property
    def fit(self) -> _Fit:
        """The regressions, returning a model in place of its coefficients."""
        return _Fit(self._frame)

    @property
    def plot(self) -> _Plot:
        """Figures, which need the `plot` extra."""
        return _Plot(self._frame)


def bind(package: ModuleType) -> None:
    """Make a method of each public function that takes a frame first."""
    for namespace, module in ((EpiAccessor, package), (_Fit, package.fit), (_Plot, package.plot)):
        for name in module.__all__:
            function = getattr(module, name)
            if inspect.isfunction(function) and next(iter(inspect.signature(function).parameters)) == "frame":
                setattr(namespace, name, _Bound(function))


Imputations.epi = property(EpiAccessor)

after_import(
    "dask.dataframe",
    lambda dask: import_module(f"{dask.__name__}.extensions").register_dataframe_accessor("epi")(EpiAccessor),
)
