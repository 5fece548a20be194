"""A line that shows a long call's progress, on a terminal or in a notebook."""

import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

QUIET_SECONDS, _REFRESH_SECONDS = 2.0, 0.5

# What the running call is doing, outermost first. None outside a call that is watched.
_stages: ContextVar[list[str] | None] = ContextVar("stages", default=None)


@contextmanager
def watching(name: str) -> Iterator[None]:
    """A thread draws the line, so that it also moves while an engine or one large step is at work."""
    if _stages.get() is not None or not _is_interactive():
        yield
        return
    stages, finished = [name], threading.Event()
    token = _stages.set(stages)
    drawer = threading.Thread(target=_draw, args=(stages, finished), daemon=True)
    try:
        with suppress(RuntimeError):  # no threads, as in a browser
            drawer.start()
        yield
    finally:
        finished.set()
        _stages.reset(token)
        if drawer.is_alive():
            drawer.join()


@contextmanager
def stage(text: str) -> Iterator[None]:
    stages = _stages.get() or []
    depth = len(stages)
    stages.append(text)
    try:
        yield
    finally:
        del stages[depth:]


def track(steps: Sequence[T], what: str) -> Iterator[T]:
    """The steps, with the share done on the line."""
    if len(steps) < 2 or _stages.get() is None:
        yield from steps
        return
    for done, step in enumerate(steps):
        with stage(f"{what} {100 * done // len(steps)}%"):
            yield step


def _is_interactive() -> bool:
    stream = sys.stderr
    try:
        return type(stream).__module__.startswith("ipykernel") or stream.isatty()
    except Exception:  # closed, absent, or someone's own stand-in
        return False


def _draw(stages: list[str], finished: threading.Event) -> None:
    start, wait, width = time.monotonic(), QUIET_SECONDS, 0
    while not finished.wait(wait):
        line = f"{', '.join(stages[:2])} ({time.monotonic() - start:.0f} s)"
        wait, width = _REFRESH_SECONDS, max(width, len(line))
        _show(f"\r{line:{width}}")
    if width:
        _show(f"\r{'':{width}}\r")


def _show(text: str) -> None:
    with suppress(Exception):  # the stream may be closed by now
        print(text, end="", file=sys.stderr, flush=True)
