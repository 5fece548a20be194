"""A reader who knows the totals can't solve for a small count: two studies that differ in it print the same table.

The people are simulated. Each call is found by inspection, so a new one is tested without being listed.
"""

import itertools
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.options.cases import Case, cases_of, find_calls

LEAST = 5
# [group, exposed, ill]. The first group has 2 exposed people who are ill.
TABLES = np.array([[[44, 26], [41, 2]], [[43, 26], [19, 26]], [[70, 35], [52, 46]]])
SWAP = np.array([[1, -1], [-1, 1]])


def people(tables):
    """The columns beside exposure and outcome are fixed within each arm, so that their totals stay as they are."""
    arms = list(itertools.product(range(len(tables)), range(2)))
    sizes = tables.sum(axis=2).ravel()
    group, exposed = np.repeat(arms, sizes, axis=0).T
    place = np.concatenate([np.arange(size) for size in sizes])
    ill = (place < tables[group, exposed, 1]) * 1
    halves, thirds = place // 4 % 2, 1 + place // 4 % 3
    return pd.DataFrame(
        {
            "region": np.array(list("abc"))[group],
            "exposed": exposed,
            "positive": exposed,
            "ill": ill,
            "level": ill,
            "grade": np.where(ill, 1, 2 + (sizes[2 * group + exposed] - place <= 9)),
            "visits": ill,
        }
        | {
            "smoker": halves,
            "sex": halves,
            "band": thirds,
            "age": 40.5 + place % 17,
            "wave": 2001 + place % 3,
        }
        | {"years": 2.0, "days": np.where(ill, 2, 8), "start": pd.Timestamp("2020-01-01")}
    )


def cases():
    for name, function in find_calls().items():
        for case in cases_of(function):
            # Other tests cover the calls that make no comparison of exposure and outcome.
            if (
                not case.is_main
                or name in ("split_time", "epidemic_curve", "dose_response")
                or case.mode in ("marker", "categories")
            ):
                continue
            arguments = dict(case.arguments)
            for parameter, value in (
                ("terms", ["exposed"]),
                ("adjust", ["age"]),
                ("columns", "ill"),
                ("position", "exposed"),
            ):
                if arguments.get(parameter) is not None and not (
                    parameter == "terms" and case.takes("exposure")
                ):
                    arguments[parameter] = value
            if case.takes("joinpoints"):
                arguments["period"] = "wave"
            if case.takes("second") and not case.takes("outcome"):
                arguments["second"] = "ill"
            if case.takes("adjust") and not case.takes("outcome"):
                arguments["adjust"] = ["ill"]
            yield pytest.param(Case(function, arguments), id=f"{name}-{case.mode}")


def results_of(found):
    """A model has several, and refuses those that its family lacks."""
    if not isinstance(found, pe.Model):
        return [found]
    results, term = [found.tidy(), found.glance()], found.tidy().term.iloc[-1]
    for more in (
        lambda: found.test(term),
        lambda: found.contrast({"exposed": 1}, {"exposed": 0}),
        found.diagnostics,
    ):
        try:
            results.append(more())
        except pe.InputError:
            continue
    return results


def printed(case, frame, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        results = results_of(case.function(frame, **case.arguments | options))
    return [text_of(result) for result in results]


def text_of(result):
    """A refusal shows nothing."""
    try:
        return result.epi.report(suppress=LEAST).to_text()
    except pe.InputError as refusal:
        if not re.search("suppress=|small count", str(refusal)):
            raise
        return str(refusal)


def assert_ambiguous(truth, others):
    for at, text in enumerate(truth):
        assert any(other[at] == text for other in others), f"{text}\n\n{others[0][at]}"


@pytest.mark.parametrize("case", list(cases()))
def test_the_totals_do_not_give_a_small_count(case):
    options = {"by": "exposed"} if compares_nothing(case) else {}
    truth, *others = (printed(case, people(TABLES[:1] + step * SWAP), **options) for step in (0, 1, -1))
    assert_ambiguous(truth, others)


def imputed(frame):
    """Two imputations, which differ in whether one unexposed person is ill."""
    other = frame.copy()
    other.iloc[60] = frame.iloc[0]
    return pd.concat([frame.assign(number=1), other.assign(number=2)]).epi.imputations("number")


@pytest.mark.exhaustive
@pytest.mark.parametrize("case", list(cases()))
def test_nor_do_averages_over_imputations(case):
    options = {"by": "exposed"} if compares_nothing(case) else {}
    frames = [imputed(people(TABLES[:1] + step * SWAP)) for step in (0, 1, -1)]
    try:
        truth, *others = (printed(case, frame, **options) for frame in frames)
    except pe.InputError as refusal:
        if "imputations" not in str(refusal):
            raise
        pytest.skip("It can't be pooled.")
    assert_ambiguous(truth, others)


def compares_nothing(case):
    """Such a call has the exposure's levels as its groups."""
    return case.takes("by") and not any(
        map(case.takes, ("exposure", "exposures", "position", "terms", "first", "test"))
    )


@pytest.mark.parametrize("case", [each for each in cases() if each.values[0].takes("by")])
def test_nor_do_the_other_groups(case):
    """Each group's totals are known, and so is the table of all the groups together."""
    if compares_nothing(case):
        moves = [
            np.array([[[0, 0], [-1, 1]], [[0, 0], [1, -1]], [[0, 0], [0, 0]]])[order]
            for order in ([0, 1, 2], [0, 2, 1])
        ]
        frames = [people(TABLES + move).query("exposed == 1") for move in (0, *moves)]
    else:
        moves = [np.multiply.outer(signs, SWAP) for signs in ([1, -1, 0], [1, 0, -1])]
        frames = [people(TABLES + move) for move in (0, *moves)]
    truth, *others = (printed(case, frame, by="region") for frame in frames)
    assert_ambiguous(truth, others)


@pytest.mark.parametrize("case", [each for each in cases() if "band" in each.values[0].arguments.values()])
def test_nor_do_the_other_strata(case):
    """The crude table has no small count, and is known."""
    frames = [people(TABLES[:2] + step * np.multiply.outer([1, -1], SWAP)) for step in (0, 1, -1)]
    truth, *others = (printed(case, each.assign(band=1 + (each.region == "b"))) for each in frames)
    assert_ambiguous(truth, others)


@pytest.mark.parametrize("case", list(cases()))
def test_a_large_study_loses_nothing(case):
    frame = people(4 * TABLES[1:])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        results = results_of(case.function(frame, **case.arguments))
    for result in results:
        if "roc" in set(result.get("result_family", ())) or result.index.nlevels > 1:
            continue
        assert result.epi.report(suppress=LEAST).to_frame().equals(result.epi.report().to_frame())
