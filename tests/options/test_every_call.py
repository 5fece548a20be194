"""Every public call, with each shared option and each pair, equals an independent route or is refused clearly."""

import inspect

import pytest

from tests.options.cases import FURTHER_MODES, cases_of, find_calls
from tests.options.jobs import MAIN_OPTIONS, OPTIONS
from tests.options.verdicts import singles, singles_and_pairs, verdicts_on

CALLS = find_calls()
each_call = pytest.mark.parametrize("name", CALLS)


def require_no_fault(cases, option_sets):
    faults = [
        f"{case.mode} with {' and '.join(verdict.options) or 'no option'}: {verdict.reason}"
        for case in cases
        for verdict in verdicts_on(case, option_sets)
        if verdict.kind == "fault"
    ]
    assert not faults, "\n".join(faults)


def repeats_a_tidy_call(name):
    """Whether it returns the model of a function whose coefficients another call returns."""
    twin = CALLS.get(name.removeprefix("fit."))
    return name.startswith("fit.") and inspect.unwrap(twin) is inspect.unwrap(CALLS[name])


def is_made_of_other_calls(name):
    """A paper's table of an exposure is put together from the results of others."""
    return ".papers." in CALLS[name].__module__ and "outcome" in CALLS[name].__annotations__


@each_call
def test_each_option_and_each_pair(name):
    plain, *modes = (case for case in cases_of(CALLS[name]) if case.is_main)
    # Two kinds of call rest on others that are checked here, so some of their pairs wait for the exhaustive run.
    if repeats_a_tidy_call(name):
        require_no_fault([plain], singles(MAIN_OPTIONS))
    elif is_made_of_other_calls(name):
        require_no_fault([plain], singles_and_pairs(MAIN_OPTIONS))
        require_no_fault(modes, singles(MAIN_OPTIONS))
    else:
        require_no_fault([plain, *modes], singles_and_pairs(MAIN_OPTIONS))


@pytest.mark.exhaustive
@each_call
def test_the_other_modes_and_options(name):
    cases = cases_of(CALLS[name])
    require_no_fault([case for case in cases if case.is_main], singles_and_pairs(OPTIONS))
    if not repeats_a_tidy_call(name):
        further = [case for case in cases if not case.is_main]
        require_no_fault(
            [case for case in further if case.mode in FURTHER_MODES], singles_and_pairs(MAIN_OPTIONS)
        )
        # A choice of method or measure reads the rows as a mode above does.
        require_no_fault([case for case in further if case.mode not in FURTHER_MODES], singles(MAIN_OPTIONS))
