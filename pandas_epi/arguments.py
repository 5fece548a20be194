"""The types of the arguments that name columns. The study, the engines and the help all go by them."""

import inspect
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

Column = Annotated[Hashable, "Column"]
Columns = Annotated[Hashable | Sequence[Hashable], "Columns"]
# A column that is added up, where the others are grouped by.
PersonTime = Annotated[Hashable, "PersonTime"]
# A column or a list of columns, with a tuple for an interaction.
Terms = Annotated[Any, "Terms"]
Formula = Annotated[str | None, "Formula"]
# By column, a number or "sd".
Increments = Annotated[Mapping[Hashable, float | str] | None, "Increments"]
# A column or a list of columns; or by column, a number of knots or a list of them.
Splines = Annotated[Any, "Splines"]
# Text to show for columns and levels.
Labels = Annotated[Any, "Labels"]

F = TypeVar("F", bound=Callable[..., Any])


class _ShortType:
    def __init__(self, annotation: Any) -> None:
        if hasattr(annotation, "__metadata__"):
            self._text = annotation.__metadata__[0]
        else:
            self._text = re.sub(r"(\w+\.)+", "", inspect.formatannotation(annotation))

    def __repr__(self) -> str:
        return self._text


def with_short_types(function: F) -> F:
    """Have ``help()`` show ``Columns`` for what Python spells out as lines of ``collections.abc.Hashable``."""
    hints = function.__annotations__
    signature = inspect.signature(function)
    parameters = [
        each.replace(annotation=_ShortType(hints[name])) for name, each in signature.parameters.items()
    ]
    short = signature.replace(parameters=parameters, return_annotation=_ShortType(hints["return"]))
    function.__signature__ = short  # type: ignore[attr-defined]
    return function
