"""A pytest plugin that records which methods each test marked ``independent`` really runs."""

import functools
import inspect
import json
from pathlib import Path

import pytest

import pandas_epi as pe
from pandas_epi import accessor
from tests.validation.methods import ANALYSES, CONVERSIONS, MODEL_CALLS, setting_of

_running, _checked = [], set()


def pytest_addoption(parser):
    parser.addoption("--record-to")


def _recording(name, function):
    @functools.wraps(function)
    def recorded(*args, **kwargs):
        given = inspect.signature(function).bind(*args, **kwargs).arguments
        result = function(*args, **kwargs)
        setting, method = setting_of(name, given) if name in ANALYSES else "", given.get("method") or ""
        _running.extend((name, setting, each) for each in ([method] if isinstance(method, str) else method))
        return result

    return recorded


def pytest_configure():
    for owner, prefix, names in (
        (pe, "", [*ANALYSES, "compare_models", "from_counts", "e_value"]),
        (pe.fit, "", pe.fit.__all__),
        (pe.Model, "Model.", MODEL_CALLS),
        (pe.convert, "convert.", CONVERSIONS),
        (pe.plan, "plan.", pe.plan.__all__),
    ):
        for name in names:
            setattr(owner, name, _recording(prefix + name, getattr(owner, name)))
    for namespace, owner, names in (
        (accessor.EpiAccessor, pe, [*ANALYSES, "e_value"]),
        (accessor._Fit, pe.fit, pe.fit.__all__),
    ):
        for name in names:
            setattr(namespace, name, accessor._Bound(getattr(owner, name)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    _running.clear()
    outcome = yield
    for mark in item.iter_markers("independent"):
        source, *calls = mark.args
        _checked.update((*method, source) for method in _running if method[0] in calls)
    return outcome


def pytest_sessionfinish(session):
    Path(session.config.getoption("--record-to")).write_text(json.dumps(sorted(_checked)))
