"""Hidden counts can't be worked out. The solver here reads only the printed table."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import pandas_epi as pe
from tests.calls import ONE_OF_EACH, cohort

LEAST = 5


class Solver:
    """Whole-number unknowns in a table of a known shape, under all that a reader is told."""

    def __init__(self, shape):
        self.shape, self.lines, self.hidden = shape, [], []

    def cells(self, *where):
        chosen = np.zeros(self.shape)
        chosen[where] = 1
        return chosen.ravel()

    def read(self, text, cells, denominator=None):
        count, percent = re.fullmatch(r"([<*\d,]+)(?: \(([\d.]+)%\))?", text).groups()
        if count == "<5":
            self.lines.append((cells, 1, LEAST - 1))
            self.hidden.append(cells)
        elif count == "*":
            self.hidden.append(cells)
        else:
            assert not 0 < int(count) < LEAST
            self.lines.append((cells, int(count), int(count)))
        if percent:
            for edge, low, high in ((-0.0501, 0, np.inf), (0.0501, -np.inf, 0)):
                self.lines.append((100 * cells - (float(percent) + edge) * denominator, low, high))

    def range_of(self, cells):
        rows, low, high = zip(*self.lines, strict=True)
        options = {
            "constraints": LinearConstraint(rows, low, high),
            "integrality": 1,
            "bounds": Bounds(0, 1000),
        }
        return [round(sign * milp(sign * cells, **options).fun) for sign in (1, -1)]

    def check(self, truth):
        for cells in self.hidden:
            if 0 < cells @ truth.ravel() < LEAST:
                low, high = self.range_of(cells)
                assert low <= cells @ truth.ravel() <= high
                assert low < high


def random_table(seed, shape):
    return np.random.default_rng(seed).choice([0, 1, 1, 2, 4, 4, 5, 5, 9, 20, 30, 45, 60], shape)


def people(table, *names):
    index = pd.MultiIndex.from_product(
        [[f"{name}{at}" for at in range(size)] for name, size in zip(names, table.shape, strict=True)],
        names=names,
    )
    return index.to_frame(index=False).assign(count=table.ravel())


def test_the_solver_does_find_a_count_that_is_hidden_alone():
    solver = Solver((2,))
    for text, cells in (("<5", solver.cells(0)), ("20", solver.cells(1)), ("23", solver.cells(slice(None)))):
        solver.read(text, cells)
    assert solver.range_of(solver.cells(0)) == [3, 3]


@pytest.mark.parametrize("options", [{}, {"percent": "row"}, {"show_missing": "percent"}])
@pytest.mark.parametrize("seed", range(25))
def test_a_table_1(seed, options):
    truth = random_table(seed, (4, 2 + seed % 2))
    # No level or group is empty.
    truth[0] += truth[0] == 0
    truth[:, 0] += truth[:, 0] == 0
    truth[1:, -1] *= seed % 5 > 0
    frame = people(truth, "x", "g").replace({"x": {"x3": None}})
    result = frame.epi.table_one("x", by="g", weights="count", p_values=True)
    table, solver = result.epi.report(suppress=LEAST, **options).to_frame(), Solver(truth.shape)
    for header, group in zip(table.columns[1:], [slice(None), *range(truth.shape[1])], strict=False):
        solver.read(re.search(r"n = (.*)\)", header)[1], solver.cells(slice(None), group))
        for level, text in enumerate(table[header][1:]):
            whole = solver.cells(slice(3 if level < 3 else 4), group)
            whole = solver.cells(level, slice(None)) if "percent" in options else whole
            solver.read(text.replace("—", "0"), solver.cells(level, group), whole)
    solver.check(truth)
    assert not solver.hidden or not {"p", "SMD"} & set(table.columns)


@pytest.mark.parametrize("call", ["risk_ratio", "effect_table", "logistic", "risk"])
@pytest.mark.parametrize("seed", range(25))
def test_estimates(seed, call):
    truth = random_table(seed, (2 + seed % 3, 2))
    truth[:, 1] += 1
    truth[0] += 1
    frame, options = people(truth, "x", "y"), {"event": "y0", "weights": "count"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        columns = {"logistic": ("y", "x"), "risk": ("y",)}.get(call, ("x", "y"))
        result = getattr(pe, call)(frame, *columns, **options | ({"by": "x"} if call == "risk" else {}))
    table = result.epi.report(suppress=LEAST).to_frame().to_numpy()[-len(truth) :]
    solver = Solver(truth.shape)
    # The paper's text gives the totals.
    solver.lines += [
        (solver.cells(slice(None), at), total, total) for at, total in enumerate(truth.sum(axis=0))
    ]
    if truth.sum(axis=0).min() < LEAST:
        solver.lines = []
    for level, (_, counts, estimate, *_) in enumerate(table):
        events, total, percent = re.fullmatch(r"(.*)/(\S*)( .*)?", counts).groups("")
        solver.read(events + percent, solver.cells(level, 0), solver.cells(level, slice(None)))
        solver.read(total, solver.cells(level, slice(None)))
        solver.hidden.append(solver.cells(level, 1))
        is_hidden = re.search("[<*]", counts + ("" if call == "risk" else table[0][1]))
        assert not is_hidden or estimate == "*" or "reference" in estimate
    solver.check(truth)


@pytest.mark.parametrize("call", ["crosstab", "counts"])
@pytest.mark.parametrize("seed", range(15))
def test_counts(seed, call):
    truth = random_table(seed, (3, 3)) + np.eye(3, dtype=int)
    table = getattr(pe, call)(people(truth, "x", "y"), "x", "y", weights="count").epi.report(suppress=LEAST)
    texts, solver, every = table.to_frame().to_numpy()[:, 1:], Solver(truth.shape), [0, 1, 2, slice(None)]
    for (i, j), text in np.ndenumerate(texts):
        solver.read(text, solver.cells(every[i], every[j]), solver.cells(every[i], slice(None)))
    solver.check(truth)


@pytest.mark.parametrize("call", ONE_OF_EACH, ids=str)
def test_no_report_shows_a_small_count(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        result = call(cohort(1, 36))
    table = result.epi.report(suppress=LEAST).to_frame()
    counted = table.filter(regex="Events|Cases|n/N|Controls|Observed$|At risk|^n$|n = |Pairs")
    for text in counted.to_numpy().flat:
        numbers = re.match(r"(\d+)(?:/(\d+))?( \([\d.]+%\))?$", text)
        assert not numbers or not 0 < int(numbers[1]) < LEAST, text


def test_strata_hide_what_is_pooled_from_them():
    frame = pe.from_counts([[[3, 40], [12, 27]], [[14, 25], [6, 19]], [[30, 25], [26, 39]]])
    table = frame.epi.stratified("exposure", "outcome", "stratum").epi.report(suppress=LEAST)
    lines = table.to_frame().to_numpy().tolist()
    assert [line[1] for line in lines[:4]] == ["<5/43", "*/39", "30/55 (54.5%)", "47/137 (34.3%)"]
    assert [line[3] == "*" for line in lines] == [True, True, False, False, True]
    assert "omogeneity" not in table.to_text()


def test_large_counts_are_left_alone_and_bad_requests_refused():
    result = pe.datasets.tolbutamide().epi.odds_ratio("treatment", "died")
    assert result.epi.report(suppress=5).to_frame().equals(result.epi.report().to_frame())
    with pytest.raises(pe.InputError, match="from 3 up"):
        result.epi.report(suppress=True)
    with pytest.raises(pe.InputError, match="ROC curve"):
        cohort(0).epi.roc("x", "y").epi.report(suppress=5)
    with pytest.raises(pe.InputError, match="plain crosstab"):
        pe.datasets.tea().pipe(lambda df: df.epi.crosstab(*df.columns[:2], values="row_percent")).epi.report(
            suppress=5
        )


def test_a_whole_beside_its_parts_and_an_interaction_give_nothing_away():
    frame = pe.from_counts([[[19, 33], [4, 40]], [[11, 11], [25, 46]]])
    parts = {
        name: own.epi.risk_ratio("exposure", "outcome")
        for name, own in [("All", frame), *frame.groupby("stratum")]
    }
    assert not re.search(r"\d+/", pe.side_by_side(parts, suppress=LEAST).to_text())
    model = frame.epi.logistic(
        "outcome", ["exposure", "stratum", ("exposure", "stratum")], categorical="stratum"
    )
    table = model.epi.report(suppress=LEAST, columns=["estimate", "p_value"]).to_frame()
    assert set(table.iloc[:, 1:].to_numpy().flat) == {"", "*", "1.00 (reference)"}
