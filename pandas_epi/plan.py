"""Planning a study: its size, its power, or the effect that it can detect.

Arguments are keywords, and lists give a row for each combination. Tests are two-sided. ``.epi.methods_text()`` of a
result is a sentence for the protocol.
"""

import math
from collections.abc import Iterable
from typing import Annotated, Any

from pandas_epi.arguments import with_short_types
from pandas_epi.errors import InputError
from pandas_epi.pipeline.options import check_flag, check_number, check_probability
from pandas_epi.pipeline.planning import (
    Question,
    arms_of,
    as_result,
    combinations,
    left_out,
    round_up,
    with_arms,
)
from pandas_epi.result import Result, notes
from pandas_epi.stats.field import power as formulas

__all__ = ["case_control", "hazards", "means", "prevalence", "risks"]

Numbers = Annotated[float | Iterable[float] | None, "Numbers"]
_FEWEST_EXPECTED = 5
# A formula may overstate the power by this much before it gets a note.
_SLACK_IN_POWER = 0.03


@with_short_types
def risks(
    *,
    risk_ref: Numbers,
    risk_ratio: Numbers = None,
    n: Numbers = None,
    power: Numbers = None,
    ratio: Numbers = 1,
    alpha: Numbers = 0.05,
    design_effect: Numbers = 1,
    correction: bool = False,
    direction: str = "higher",
) -> Result:
    """A cohort or trial that compares two risks, by Fleiss's formula for Pearson's χ².

    Leave out one of `risk_ratio`, `n` and `power`.

    Parameters
    ----------
    risk_ref
        The risk among the unexposed, between 0 and 1.
    n
        The people in both arms together.
    ratio
        The unexposed for each exposed person.
    alpha
        The size of the two-sided test.
    design_effect
        How many times clustering or weighting multiplies the variance.
    correction
        Whether the test has a continuity correction.
    direction
        Whether to look for a "higher" or a "lower" effect, where that is left out.

    Returns
    -------
    Result
        A row for each plan, with the exposed as `total` and the unexposed as `total_ref`, each rounded up.

    Examples
    --------
    >>> pe.plan.risks(risk_ref=0.1, risk_ratio=[1.5, 2], power=0.8)[["risk_ratio", "total", "total_ref", "n"]]
      risk_ratio  total  total_ref     n
    0        1.5    686        686  1372
    1          2    199        199   398
    """
    plans = []
    for given in combinations(
        risk_ref=risk_ref,
        risk_ratio=risk_ratio,
        n=n,
        power=power,
        ratio=ratio,
        alpha=alpha,
        design_effect=design_effect,
    ):
        base = check_probability("risk_ref", given["risk_ref"], 0.1)
        if base * (given["risk_ratio"] or 0) >= 1:
            raise InputError(
                f"risk_ref={base:g} and risk_ratio={given['risk_ratio']:g} make a risk of 100% or more among the "
                f"exposed. The ratio must be under {1 / base:.3g}."
            )
        plans.append(_of_two_shares(given, "risk_ratio", base, correction, direction))
    return as_result(plans)


@with_short_types
def case_control(
    *,
    exposed_controls: Numbers,
    odds_ratio: Numbers = None,
    n: Numbers = None,
    power: Numbers = None,
    ratio: Numbers = 1,
    alpha: Numbers = 0.05,
    design_effect: Numbers = 1,
    correction: bool = False,
    direction: str = "higher",
) -> Result:
    """An unmatched case-control study, by Fleiss's formula. The other arguments are those of `risks`.

    Leave out one of `odds_ratio`, `n` and `power`.

    Parameters
    ----------
    exposed_controls
        The share of controls who are exposed, between 0 and 1.
    ratio
        The controls for each case.

    Returns
    -------
    Result
        A row for each plan, with the cases as `total` and the controls as `total_ref`.

    Examples
    --------
    >>> pe.plan.case_control(exposed_controls=0.3, odds_ratio=2, power=0.9, ratio=[1, 4])[["total", "total_ref"]]
       total  total_ref
    0    188        188
    1    116        462
    """
    plans = []
    for given in combinations(
        exposed_controls=exposed_controls,
        odds_ratio=odds_ratio,
        n=n,
        power=power,
        ratio=ratio,
        alpha=alpha,
        design_effect=design_effect,
    ):
        base = check_probability("exposed_controls", given["exposed_controls"], 0.3)
        plans.append(_of_two_shares(given, "odds_ratio", base, correction, direction))
    return as_result(plans)


def _of_two_shares(
    given: dict[str, Any], effect: str, base: float, correction: bool, direction: str
) -> dict[str, Any]:
    given = given | {"correction": check_flag("correction", correction), "method": "fleiss"}

    def share(value: float) -> float:
        return base * value if effect == "risk_ratio" else base * value / (1 - base + base * value)

    def power_at(value: float, n: float) -> float:
        return formulas.two_shares(
            share(value), base, *arms_of(n, given["ratio"]), given["alpha"], correction
        )

    plan = Question(given, effect, "n", power_at, 1 / base if effect == "risk_ratio" else math.inf).solved(
        direction
    )
    plan = with_arms(plan, plan["n"])
    pooled = (plan["total"] * share(plan[effect]) + plan["total_ref"] * base) / (
        plan["total"] + plan["total_ref"]
    )
    fewest = min(plan["total"], plan["total_ref"]) * min(pooled, 1 - pooled) / plan["design_effect"]
    return plan | {"notes": (notes.SMALL_PLAN(),) if fewest < _FEWEST_EXPECTED else ()}


@with_short_types
def means(
    *,
    sd: Numbers,
    difference: Numbers = None,
    n: Numbers = None,
    power: Numbers = None,
    ratio: Numbers = 1,
    alpha: Numbers = 0.05,
    design_effect: Numbers = 1,
    direction: str = "higher",
) -> Result:
    """A comparison of two means by the t-test, from the noncentral t. The other arguments are those of `risks`.

    Leave out one of `difference`, `n` and `power`.

    Parameters
    ----------
    sd
        The standard deviation within each arm.

    Returns
    -------
    Result
        A row for each plan, with the arms' sizes as `total` and `total_ref`.

    Examples
    --------
    >>> pe.plan.means(difference=5, sd=12, power=0.9)[["total", "total_ref", "n"]]
       total  total_ref
    0    123        123
    <BLANKLINE>
    n: 246
    """
    plans = []
    for given in combinations(
        difference=difference, sd=sd, n=n, power=power, ratio=ratio, alpha=alpha, design_effect=design_effect
    ):
        if given["difference"] is not None:
            check_number("difference", given["difference"], -math.inf, math.inf)
        if given["n"] is not None and check_number("n", given["n"], 1, math.inf) < 3 * given["design_effect"]:
            raise InputError(f"n={given['n']!r} leaves a t-test no degrees of freedom. Plan for more people.")

        def power_at(value: float, n: float, given: dict[str, Any] = given) -> float:
            return formulas.two_means(value / given["sd"], *arms_of(n, given["ratio"]), given["alpha"])

        plan = Question(given, "difference", "n", power_at, None).solved(direction)
        plans.append(with_arms(plan, plan["n"]) | {"method": "noncentral_t"})
    return as_result(plans)


@with_short_types
def hazards(
    *,
    hazard_ratio: Numbers = None,
    events: Numbers = None,
    power: Numbers = None,
    ratio: Numbers = 1,
    alpha: Numbers = 0.05,
    design_effect: Numbers = 1,
    risk: Numbers = None,
    direction: str = "higher",
) -> Result:
    """The events that a log-rank test needs. The other arguments are those of `risks`.

    Leave out one of `hazard_ratio`, `events` and `power`.

    Equal arms use Schoenfeld's formula. With unequal arms that can be ten points of power out, either way, so the
    power comes from the test's own mean and variance, with everyone followed until the last event. Those depend on
    `risk`; without it, the least favourable risk is assumed.

    Parameters
    ----------
    events
        The events in both arms together.
    risk
        The share of all the people who will have the event during follow-up, to turn events into people.

    Returns
    -------
    Result
        A row for each plan, with `events` rounded up; and with `risk`, the people as `n`, `total` and `total_ref`.

    Examples
    --------
    >>> pe.plan.hazards(hazard_ratio=0.7, power=0.8, risk=0.4)[["events", "n"]]
       events
    0     247
    <BLANKLINE>
    n: 618
    """
    plans = []
    for given in combinations(
        hazard_ratio=hazard_ratio,
        events=events,
        power=power,
        ratio=ratio,
        alpha=alpha,
        design_effect=design_effect,
        risk=risk,
    ):
        plans.append(_of_hazards(given, direction))
    return as_result(plans)


def _of_hazards(given: dict[str, Any], direction: str) -> dict[str, Any]:
    ratio, alpha, risk = given["ratio"], given["alpha"], given["risk"]
    risk = risk if risk is None or risk == 1 else check_probability("risk", risk, 0.3)

    def power_at(value: float, events: float) -> float:
        if ratio == 1:
            return formulas.two_hazards(value, events, alpha)
        return formulas.logrank(value, events, ratio, alpha, risk)

    plan = Question(given, "hazard_ratio", "events", power_at).solved(direction)
    plan |= {"events": round_up(plan["events"]), "method": "schoenfeld" if ratio == 1 else "logrank"}
    effect, events = plan["hazard_ratio"], plan["events"] / plan["design_effect"]
    said = [notes.LOWEST_POWER()] if ratio != 1 and risk is None else []
    if (
        ratio == 1
        and (power := formulas.logrank(effect, events, 1, alpha, risk)) < plan["power"] - _SLACK_IN_POWER
    ):
        said.append(notes.POWER_OVERSTATED(percent=100 * power))
    if min(arms_of(events, ratio)) < _FEWEST_EXPECTED:
        said.append(notes.SMALL_PLAN())
    plan |= {"notes": tuple(said)}
    return plan if risk is None else with_arms(plan, plan["events"] / risk)


@with_short_types
def prevalence(
    *,
    expected: Numbers,
    margin: Numbers = None,
    n: Numbers = None,
    design_effect: Numbers = 1,
    population: Numbers = None,
    conf_level: Numbers = 0.95,
) -> Result:
    """The people needed to estimate a prevalence within a Wald margin.

    Leave out one of `margin` and `n`. With n₀ = design effect × z²p(1 − p)/margin², n is n₀/(1 + (n₀ − 1)/population).

    Parameters
    ----------
    expected
        The prevalence, between 0 and 1.
    margin
        Half the width of the interval: 0.05 for ±5 percentage points.
    design_effect
        How many times clustering or weighting multiplies the variance.
    population
        The size of the population, if the sample is a noticeable part of it.

    Returns
    -------
    Result
        A row for each plan, with `n` rounded up.

    Examples
    --------
    >>> pe.plan.prevalence(expected=0.2, margin=[0.05, 0.03], design_effect=2)[["margin", "n"]]
      margin     n
    0   0.05   492
    1   0.03  1366
    """
    arguments = {"design_effect": design_effect, "population": population, "conf_level": conf_level}
    return as_result(
        [_of_prevalence(given) for given in combinations(expected=expected, margin=margin, n=n, **arguments)]
    )


def _of_prevalence(given: dict[str, Any]) -> dict[str, Any]:
    unknown, share = left_out(given, "margin", "n"), check_probability("expected", given["expected"], 0.2)
    whole = (
        math.inf
        if given["population"] is None
        else check_number("population", given["population"], 1, math.inf)
    )
    critical = formulas.critical(1 - check_probability("conf_level", given["conf_level"], 0.95))
    spread = given["design_effect"] * critical**2 * share * (1 - share)
    if unknown == "n":
        margin = check_probability("margin", given["margin"], 0.05)
        n = spread / margin**2
        n /= 1 + (n - 1) / whole
    else:
        n = check_number("n", given["n"], 0, whole, " A sample must be smaller than its population.")
        margin = math.sqrt(spread / n * (1 - (n - 1) / (whole - 1)))
    cautions = (notes.MARGIN_TOO_WIDE(),) if margin >= min(share, 1 - share) else ()
    found = {
        "n": round_up(n),
        "margin": margin,
        "solved_for": unknown,
        "measure": "prevalence",
        "method": "wald",
    }
    return given | found | {"notes": cautions}
