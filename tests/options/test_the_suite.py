"""The suite finds a call that it was not told of, and catches calls that are wrong on purpose."""

import functools
from unittest.mock import patch

import numpy as np
import pytest

import pandas_epi as pe
from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.engines.stand_ins import StandIns
from pandas_epi.data.engines.stream import Stream
from pandas_epi.data.study import Study
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_inference
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.stats.inference import LOG, wald
from tests.options.cases import cases_of, find_calls, frame_functions
from tests.options.jobs import ENGINES, MAIN_OPTIONS, Job
from tests.options.people import PEOPLE
from tests.options.verdicts import singles, singles_and_pairs, verdicts_on


@analysis
def odds(
    study: Study, outcome: Column, *, by: Columns = None, event: object = None, weights: Column = None
) -> pe.Result:
    """The odds of the event."""
    (counts,), inference = count_cells(study), check_inference(0.95)
    events, total = map(counts.per_group, counts.events_and_total(counts.event))
    rows = Rows(counts, np.arange(len(total)), event=counts.event).describe("wald", inference)
    rows.set(measure="odds").set_counts(events, total)
    others = total - events
    rows.fill_estimates(total > 0, wald(events / others, 1 / events + 1 / others, inference, LOG))
    return build([rows])


@pytest.fixture
def judge(monkeypatch):
    """Attaches a call to the package, and gives the suite's verdict on each set of options."""

    def judged(function, option_sets):
        monkeypatch.setattr(pe, "newcomer", function, raising=False)
        plain = cases_of(find_calls()["newcomer"])[0]
        return {verdict.options: verdict.kind for verdict in verdicts_on(plain, option_sets)}

    return judged


def altered(call, change):
    """A call with the same signature, which is `change` of the true call, the frame and the arguments."""
    return functools.wraps(call)(lambda frame, **arguments: change(call, frame, arguments))


def ignoring(parameter):
    return lambda call, frame, arguments: call(frame, **arguments | {parameter: None})


def ignoring_clusters(call, frame, arguments):
    weights_alone = "survey" in arguments and pe.survey(PEOPLE, weights="w")
    found = call(frame, **arguments | {"survey": weights_alone or None})
    # The degrees of freedom are left right, so that only the variance gives the call away.
    return found.assign(design_dof=call(frame, **arguments).get("design_dof", np.nan))


def ignoring_weights_in_groups(call, frame, arguments):
    return call(frame, **arguments | ({"weights": None} if arguments.get("by") else {}))


def hiding_the_missing(call, frame, arguments):
    return call(frame, **arguments).assign(n_missing=0)


def reading_one_batch(call, frame, arguments):
    return call(frame if hasattr(frame, "iloc") else frame.head(400), **arguments)


def refusing(parameter, message):
    def change(call, frame, arguments):
        if parameter in arguments:
            raise pe.InputError(message)
        return call(frame, **arguments)

    return change


def test_a_new_call_is_found_and_checked(judge):
    verdicts = judge(odds, singles_and_pairs(MAIN_OPTIONS))
    supported = {"by", "weights", "missing", "polars"}
    assert len(verdicts) == 27
    assert verdicts == {options: "right" if set(options) <= supported else "refused" for options in verdicts}


@pytest.mark.parametrize(
    ("call", "change", "options"),
    [
        (odds, ignoring("weights"), ("weights",)),
        (odds, ignoring("by"), ("by",)),
        (odds, ignoring_weights_in_groups, ("by", "weights")),
        (odds, hiding_the_missing, ("missing",)),
        (odds, reading_one_batch, ("polars",)),
        (odds, refusing("weights", "Leave out weights=."), ("weights",)),
        (odds, refusing("survey", "This can't be done."), ("survey",)),
        (pe.mean, refusing("survey", "Leave out survey=."), ("survey",)),
        (pe.mean, ignoring("survey"), ("survey",)),
        (pe.mean, ignoring("survey"), ("replicates",)),
        (pe.mean, ignoring_clusters, ("survey",)),
        (pe.mean, ignoring_clusters, ("replicates",)),
        (pe.association_test, ignoring_clusters, ("survey",)),
        (pe.linear, ignoring("cluster"), ("cluster",)),
    ],
)
def test_a_wrong_call_is_caught(judge, call, change, options):
    option_sets = list(dict.fromkeys([*singles(options), options]))
    assert judge(call, option_sets)[options] != "fault"
    assert judge(altered(call, change), option_sets)[options] == "fault"


def test_a_call_that_is_always_refused_is_caught(judge):
    assert judge(altered(odds, refusing("outcome", "No.")), singles(MAIN_OPTIONS)) == {(): "fault"}


def test_an_unknown_required_parameter_is_named(judge):
    def nearest(frame, outcome: Column, latitude: Column) -> pe.Result:
        raise NotImplementedError

    with pytest.raises(LookupError, match="needs 'latitude'"):
        judge(nearest, [])


def test_only_calls_that_take_no_people_are_passed_over():
    # These estimate nothing, and their own tests cover their options.
    apart = {"survey", "impute", "imputations", "missing_values"}
    for name in frame_functions().keys() - find_calls().keys() - apart:
        with pytest.raises(pe.EpiError, match="result"):
            frame_functions()[name](PEOPLE)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_lowered_limit_brings_stand_ins_and_passes_over_the_rows(engine):
    case = cases_of(pe.logistic)[0]
    with (
        patch.object(StandIns, "rows", autospec=True, side_effect=StandIns.rows) as stand_ins,
        patch.object(Stream, "total", autospec=True, side_effect=Stream.total) as passes,
    ):
        Job(case.function, case.arguments).with_option(engine).answer()
    assert stand_ins.called
    assert passes.called
