"""The progress line."""

import io
import sys
import threading

import pytest

import pandas_epi as pe
from pandas_epi import progress
from pandas_epi.pipeline.models import fits
from tests.calls import cohort


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.halfway = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "50%" in text:
            self.halfway.set()
        return super().write(text)


def test_a_long_call_shows_its_progress_and_clears_it_when_interrupted(monkeypatch):
    terminal, fit, threads = Terminal(), fits.fit_group, threading.active_count()

    def interrupted_in_the_second_group(setup, problem, terms):
        if problem is setup.problems[1]:
            terminal.halfway.wait(30)
            raise KeyboardInterrupt
        return fit(setup, problem, terms)

    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(fits, "fit_group", interrupted_in_the_second_group)
    with pytest.raises(KeyboardInterrupt):
        pe.logistic(cohort(0), "y", "x", by="g")
    *_, shown, cleared, end = terminal.getvalue().split("\r")
    assert shown.startswith("logistic, fitting 50% (")
    assert (cleared, end) == (" " * len(shown), "")
    assert threading.active_count() <= threads


@pytest.mark.parametrize(("stream", "wait"), [(io.StringIO, 0), (Terminal, 600)])
def test_logs_and_quick_calls_get_no_line(monkeypatch, stream, wait):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "QUIET_SECONDS", wait)
    pe.logistic(cohort(0), "y", "x", by="g")
    assert sys.stderr.getvalue() == ""
