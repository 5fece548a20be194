"""Stepwise selection by likelihood ratio, keeping the hierarchy of terms."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.errors import InputError
from pandas_epi.names import write_term
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.parameters import Parameters
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.models.fit import Fit


class Step(NamedTuple):
    action: str
    term: Term
    statistic: float
    dof: int
    p_value: float
    denominator_dof: float


def select(fits: Fits, direction: str, keep: Any, alpha: float) -> tuple[Fits, Rows]:
    """The model chosen, and a row for each step."""
    fits.require_likelihood("Selection")
    setup, fit = fits.setup, fits.by_group[0]
    if setup.counts.study.by or fit is None:
        problem = (
            "Each group could choose other terms."
            if setup.counts.study.by
            else setup.problems[0].reason().text
        )
        raise InputError(f"{problem} Select on one group that can be fitted, without by=.")
    setup.family.check_selection(fit)
    kept = fits.find(keep) + setup.family.always_selected(fits.terms)
    chosen, steps = _stepwise(fit, fits.parameters, kept, direction, alpha)
    labels = [term.labels for term in chosen]
    rows = setup.rows(0, len(steps), chosen).set(
        hypothesis="terms", method=setup.family.tests[0], alpha=alpha
    )
    rows.set(step=np.arange(len(steps)) + 1, term=[write_term([step.term.labels], labels) for step in steps])
    for name in ("action", *setup.family.test_columns):
        rows.set(**{name: [getattr(step, name) for step in steps]})
    unused = frozenset(setup.design.variables) - {name for term in chosen for name in term.columns}
    return Fits.of(replace(setup, note=notes.SELECTED, unused=unused), chosen), rows


def _stepwise(
    fit: Fit, parameters: Parameters, keep: list[Term], direction: str, alpha: float
) -> tuple[list[Term], list[Step]]:
    """The terms chosen, and each step. The last step is the best move that was not made, if there was one."""
    terms = parameters.terms

    @cache
    def loss(names: frozenset[str]) -> tuple[float, int]:
        left_out = parameters.of_terms([term for term in terms if term.name not in names])
        statistic, dof = fit.test(left_out, "likelihood_ratio")
        return (statistic if dof else 0.0), dof

    def step(action: str, term: Term) -> Step:
        (without, fewer), (having, more) = loss(chosen - {term.name}), loss(chosen | {term.name})
        if fewer == more:
            return Step(action, term, max(without - having, 0.0), 0, 1.0, np.nan)
        test = fit.joint_test(np.array([without - having]), np.array([fewer - more]), (having, more))
        below = np.nan if test.denominator_dof is None else test.denominator_dof[0]
        return Step(action, term, test.statistic[0], fewer - more, test.p_value[0], below)

    fixed = frozenset(term.name for term in terms if any(term.factors <= kept.factors for kept in keep))
    chosen = frozenset(term.name for term in terms) if direction != "forward" else fixed
    steps: list[Step] = []
    visited = {chosen}
    while True:
        inside = [term for term in terms if term.name in chosen]
        outside = [term for term in terms if term.name not in chosen]
        drops = [
            step("drop", term)
            for term in inside
            if direction != "forward"
            and term.name not in fixed
            and not any(term.factors < other.factors for other in inside)
        ]
        adds = [
            step("add", term)
            for term in outside
            if direction != "backward" and not any(other.factors < term.factors for other in outside)
        ]
        # P-values that underflow to 0 are told apart by their statistics.
        best = (
            sorted(drops, key=lambda s: -s.p_value)[:1]
            + sorted(adds, key=lambda s: (s.p_value, -s.statistic))[:1]
        )
        moves = [
            s
            for s in best
            if (s.p_value < alpha) == (s.action == "add") and chosen ^ {s.term.name} not in visited
        ]
        if not moves:
            return inside, steps + [s._replace(action="stop") for s in best[:1]]
        steps.append(moves[0])
        chosen ^= {moves[0].term.name}
        visited.add(chosen)
