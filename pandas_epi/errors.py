"""The package's errors and warning, and the wording that their messages share."""

import difflib
import importlib
import sys
import warnings
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType
from typing import Any


class EpiError(Exception):
    """Base of every error that the package raises on purpose."""


class ColumnError(EpiError, KeyError):
    """A named column is not in the frame."""

    def __str__(self) -> str:
        # KeyError would wrap the message in quotes.
        return str(self.args[0])


class InputError(EpiError, ValueError):
    """An argument or a column holds a value that can't be analysed."""


class LimitError(InputError):
    """The job would pass a stated limit on size or work."""


class ArgumentError(InputError, TypeError):
    """A call was given an argument that it does not take, or lacks one that it needs."""


class MissingExtraError(EpiError, ImportError):
    """An optional package is needed and not installed."""


class EpiWarning(UserWarning):
    """The analysis ran, but the data may not mean what was intended."""


_NOT_THE_CALLER = ("pandas_epi", "pandas", "contextlib")

# One kind of warning: its message, from what was found in each column.
Wording = Callable[[Mapping[Hashable, Any]], str]


@dataclass
class _CallWarnings:
    said: set[str] = field(default_factory=set)
    waiting: dict[Wording, dict[Hashable, Any]] = field(default_factory=dict)


_of_call: ContextVar[_CallWarnings | None] = ContextVar("warnings", default=None)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Within one call, whose parts may read the same column. Warnings about columns wait for its end."""
    if _of_call.get() is not None:
        yield
        return
    own = _CallWarnings()
    token = _of_call.set(own)
    try:
        yield
    except KeyboardInterrupt:
        own.waiting.clear()
        raise
    finally:
        _of_call.reset(token)
        # A call that fails warns too, since a misread column may be why.
        for wording, found in own.waiting.items():
            warn(wording(found))


_withheld: ContextVar[tuple[str, ...]] = ContextVar("withheld", default=())


@contextmanager
def warnings_withheld(beginning: str) -> Iterator[None]:
    """For a composite that deals with the matter itself."""
    token = _withheld.set((*_withheld.get(), beginning))
    try:
        yield
    finally:
        _withheld.reset(token)


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep the call, and also through ``df.pipe``."""
    if message.startswith(_withheld.get()):
        return
    if (call := _of_call.get()) is not None:
        if message in call.said:
            return
        call.said.add(message)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_CALLER:
        frame = frame.f_back
        level += 1
    warnings.warn(message, EpiWarning, stacklevel=level)


def warn_of_column(wording: Wording, name: Hashable, finding: Any = None) -> None:
    """Add a column to the call's one warning of a kind. The function that words it is the kind."""
    call, withheld = _of_call.get(), _withheld.get()
    if call is None:
        warn(wording({name: finding}))
    elif not (withheld and wording({name: finding}).startswith(withheld)):
        call.waiting.setdefault(wording, {}).setdefault(name, finding)


def columns_that(names: Collection[Hashable], singular: str, several: str) -> str:
    """The start of a sentence that names them all: ``Columns 'a' and 'b' have``."""
    verb = singular if len(names) == 1 else several
    return f"{plural(len(names), 'Column')} {listing(map(repr, names), most=len(names))} {verb}"


def found_in_columns(found: Mapping[Hashable, Iterable[str]]) -> str:
    """Each finding once, with its columns: ``Columns 'a' and 'b' have 9; column 'c' has 98 and 99``."""
    alike: dict[str, list[Hashable]] = {}
    for name, items in found.items():
        alike.setdefault(listing(items), []).append(name)
    first, *rest = (f"{columns_that(names, 'has', 'have')} {items}" for items, names in alike.items())
    return "; ".join([first, *(clause[0].lower() + clause[1:] for clause in rest)])


def listing(items: Iterable[str], conjunction: str = "and", most: int = 12) -> str:
    """Join words as a sentence does: ``a, b and c``."""
    words = list(items)
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def plural(count: float, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def did_you_mean(wanted: object, choices: Iterable[object]) -> str:
    """A sentence that names the nearest choice, with a leading space; empty if none is near."""
    by_text = {str(choice).casefold(): choice for choice in choices}
    near = difflib.get_close_matches(str(wanted).casefold(), by_text, n=1)
    return f" Did you mean {by_text[near[0]]!r}?" if near else ""


def check_choice(argument: str, value: object, choices: Collection[str], context: str = "") -> str:
    """Return ``value`` if it is one of ``choices``."""
    if isinstance(value, str) and value in choices:
        return value
    raise InputError(
        f"Unknown {argument} {value!r}{context}.{did_you_mean(value, choices)} "
        f"Choose {listing(map(repr, choices), 'or', most=30)}."
    )


def require_extra(module: str, extra: str) -> Any:
    """Import an optional package on first use."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module.partition('.')[0]}, which comes with the {extra!r} extra. In the project's folder, "
            f'run: pip install ".[{extra}]"'
        ) from error
