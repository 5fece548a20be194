"""What an exposure costs or saves, and absolute risks from case-control data."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import fold, split_code
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_design, measures_of, usual_ratio
from pandas_epi.pipeline.options import check_inference, check_probability, choose_some
from pandas_epi.pipeline.rows import Rows, build, widen
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.estimation import effect_rows, keep_informative, set_counts
from pandas_epi.pipeline.tables.frequencies import (
    estimate_by_bayes,
)
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, RISK_RATIO, Measure, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOG, Inference, wald
from pandas_epi.stats.rates import impact as formulas
from pandas_epi.stats.tables.two_by_two import Tables

# Each measure from the ratio, and its derivative by the ratio.
_OF_RATIO: dict[str, tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]] = {
    "attributable_fraction_exposed": (lambda ratio: 1 - 1 / ratio, lambda ratio: 1 / ratio**2),
    "prevented_fraction": (lambda ratio: 1 - ratio, np.ones_like),
    "excess_relative_risk": (lambda ratio: ratio - 1, np.ones_like),
}
_DIFFERENCES = ("risk_difference", "rate_difference", "prevalence_difference")
_POPULATION = "attributable_fraction_population"
_NEEDED = ("number_needed_to_treat", "number_needed_to_harm")
_MEASURES = (
    "attributable_fraction_exposed",
    _POPULATION,
    "prevented_fraction",
    "excess_relative_risk",
    _NEEDED[0],
)

# Whole names of events, without their accents, that leave no doubt whether the event is good or bad.
_GOOD = (
    "improved improvement better cured cure recovered recovery healed healing remission response responded responder "
    "success successful survived survivor alive living well healthy quit abstinent abstinence resolved "
    "melhora melhorou curado curada cura recuperado recuperada recuperacao cicatrizado remissao resposta sucesso "
    "sobreviveu sobrevivente vivo viva sadio"
)
_BAD = (
    "died death deaths dead deceased mortality ill illness sick disease diseased case cases infected infection "
    "relapse relapsed recurrence failure failed cancer stroke "
    "morte mortes morreu morto morta obito obitos doente doenca caso casos infeccao recidiva falha"
)
_IS_GOOD = dict.fromkeys(_GOOD.split(), True) | dict.fromkeys(_BAD.split(), False)


@analysis(supports=["imputations"])
def impact(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    design: str | None = None,
    measure: str | Sequence[str] | None = None,
    time: PersonTime = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    missing: str = "drop",
    desirable: bool | None = None,
) -> Result:
    """Attributable and prevented fractions, the excess relative risk, and the number needed to treat or harm.

    With R the risk, rate, prevalence or (in a case-control study) odds ratio, adjusted if there are strata:

    - ``attributable_fraction_exposed``: 1 − 1/R.
    - ``attributable_fraction_population``: that, times the share of all cases who are at this level.
    - ``prevented_fraction``, or vaccine efficacy: 1 − R.
    - ``excess_relative_risk``: R − 1.
    - ``number_needed_to_treat`` if the exposure does good, else ``number_needed_to_harm``: one over the
      difference. Where the difference's interval spans 0, `conf_high` is infinite, and the interval goes on
      from infinity down to `opposite_limit` in the other direction.

    Limits are those of the ratio or difference, transformed. The population fraction's come from the delta
    method on log(1 − fraction). All of these read the association as causal.

    Parameters
    ----------
    design
        "cohort", "trial", "case_control" or "cross_sectional". With `time` it may be left out.
    measure
        One of the names above, or a difference such as "risk_difference", or a list. By default, all those
        above that the design supports.
    method
        A method of the ratio, also used for the difference where that has it.
    desirable
        Whether the event is a good one, such as a cure, so that more of it is a benefit. By default it is taken as
        good only if its whole name is a word such as "cured" or "improved", and a note says what was assumed.

    Returns
    -------
    Result
        A row for each `measure` and level. `basis` names the ratio or difference that it comes from.

    Examples
    --------
    >>> result = pe.datasets.azt().epi.impact("treatment", "died", design="trial")
    >>> result[["measure", "estimate", "conf_low", "conf_high"]]
                                measure estimate conf_low conf_high
    0     attributable_fraction_exposed   -15.93     -125    -1.276
    1  attributable_fraction_population  -0.9373   -1.271   -0.6527
    2                prevented_fraction   0.9409   0.5607    0.9921
    3              excess_relative_risk  -0.9409  -0.9921   -0.5607
    4            number_needed_to_treat      9.1    6.048     18.37
    """
    if design is None and time is None:
        raise InputError("impact needs design=: 'cohort', 'trial', 'case_control' or 'cross_sectional'.")
    if desirable is not None and not isinstance(desirable, (bool, np.bool_)):
        raise InputError(f"desirable must be True or False, not {desirable!r}.")
    study = replace(study, design=design or "cohort")
    allowed = measures_of(study)
    ratio = choose_measure(usual_ratio(study), study)
    difference_name = "risk_difference" if time is None else "rate_difference"
    wanted = [name for name in _MEASURES if difference_name in allowed or name not in _NEEDED]
    if measure is not None:
        wanted = choose_some("measure", measure, (*_MEASURES, _NEEDED[1], *_DIFFERENCES))
        for name in set(wanted) & {*_NEEDED, *_DIFFERENCES}:
            check_design(study, name, difference_name if name in _NEEDED else name)
    pooled = bool(study.strata)
    ratio.check_method(method, pooled, ratio.inference(conf_level))

    parts = []
    for comparisons in compare(study):
        is_good = (
            _is_good(comparisons.counts.outcome, comparisons.event.label) if desirable is None else desirable
        )
        for name in wanted:
            if name in (*_OF_RATIO, _POPULATION):
                basis = ratio
            else:
                basis = choose_measure(difference_name if name in _NEEDED else name, study)
            inference = basis.inference(conf_level)
            if name == _POPULATION:
                rows = _population_rows(comparisons, ratio, inference)
                rows.note(method not in (None, "wald", "mantel_haenszel"), notes.DEFAULT_RATIO)
            else:
                own = method if method in basis.methods(pooled) else None
                rows = effect_rows(comparisons, basis, own, inference).set(measure=name)
            if name in _OF_RATIO:
                formula, slope = _OF_RATIO[name]
                error = rows.error * slope(rows["estimate"])
                rows.transform(formula)
                rows.set_error(error)
            elif name in _NEEDED:
                _as_number_needed(rows, bool(is_good), timed=time is not None)
                rows.note(is_good is None, notes.ADVERSE_EVENT)
            rows.note(bool(is_good), notes.DESIRABLE_EVENT)
            rows.note(basis is ODDS_RATIO, notes.ODDS_AS_RISK)
            parts.append(rows.set(basis=basis.name))
    return build(parts, Family.ESTIMATE)


def _is_good(outcome: Levels, event: str) -> bool | None:
    """By the event's own word, or for a yes or a no by the column's name. None where they don't say."""
    own = _IS_GOOD.get(fold(split_code(event)[1]))
    if own is not None:
        return own
    of_column = _IS_GOOD.get(fold(column_label(outcome.name)))
    # With counts of events, no level is the event.
    if of_column is None or not event:
        return of_column
    pair = outcome.known_pair
    if pair is None or "yes" not in pair.vocabulary.written or event not in (pair.positive, pair.negative):
        return None
    return of_column == (pair.positive == event)


def _population_rows(comparisons: Comparisons, ratio: Measure, inference: Inference) -> Rows:
    rows = comparisons.rows().describe("delta", replace(inference, null=0.0)).set(measure=_POPULATION)
    tables, crude = comparisons.tables, comparisons.crude
    set_counts(rows, crude)
    seen = comparisons.strata_seen if comparisons.is_stratified else None
    usable, estimable = keep_informative(rows, tables, ratio.informative(tables), ratio, seen)
    all_cases = np.bincount(rows.group, crude.a)[rows.group] + crude.c
    of_risks = ratio.per_stratum is RISK_RATIO.per_stratum
    found = formulas.population_fraction(
        ratio.pooled["mantel_haenszel"].estimator(usable, inference),
        crude.a[estimable],
        all_cases[estimable],
        formulas.risk_elasticities(usable) if of_risks else (np.ones(usable.size), -np.ones(usable.size)),
        inference,
    )
    rows.fill_estimates(estimable, found)
    rows.note(widen(estimable, np.isnan(found.conf_low)), notes.DELTA_METHOD_UNDEFINED)
    rows.note_small_counts(crude.a, crude.c, *(() if ratio.timed else (crude.b, crude.d)))
    rows.note(estimable, notes.SAMPLE_AS_POPULATION)
    return rows


def _as_number_needed(rows: Rows, is_good: bool, timed: bool) -> None:
    harms = rows["estimate"] < 0 if is_good else rows["estimate"] > 0
    number, low, high, opposite = formulas.number_needed(
        rows["estimate"], rows["conf_low"], rows["conf_high"]
    )
    rows.set_error(rows.error * number**2)
    rows.set(estimate=number, conf_low=low, conf_high=high, opposite_limit=opposite, null=np.inf)
    rows.set(measure=np.where(harms, _NEEDED[1], _NEEDED[0]))
    rows.note(~np.isnan(opposite), notes.THROUGH_INFINITY)
    rows.note(timed, notes.PERSON_TIME_NEEDED)


@analysis(supports=["imputations"])
def absolute_risk(
    study: Study,
    exposure: Columns,
    outcome: Column,
    *,
    population_risk: float,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """Risks and their ratio from case-control data and a known overall risk, by Bayes' rule (Cornfield 1951).

    With P the overall risk, and f and g a level's shares of the cases and of the controls, its risk is
    P·f/(P·f + (1 − P)·g). Limits come from the delta method and take P as known. The controls must represent
    the population's non-cases, which matched controls do not.

    Parameters
    ----------
    population_risk
        The risk of the outcome in the whole population that the cases and controls come from.

    Returns
    -------
    Result
        A ``"risk"`` row for each level, then a ``"risk_ratio"`` row for each but the reference.

    Examples
    --------
    >>> result = pe.datasets.wynder().epi.absolute_risk("smoker", "lung_cancer", population_risk=0.002)
    >>> result[["level", "measure", "estimate", "conf_low", "conf_high"]]
       level     measure  estimate  conf_low conf_high
    0  False        risk 0.0003729 0.0001105  0.001257
    1   True        risk  0.002558   0.00213  0.003072
    2   True  risk_ratio      6.86     1.786     26.36
    """
    overall = check_probability("population_risk", population_risk, 0.01)
    inference = check_inference(conf_level)
    parts: list[Rows] = []
    for comparisons in compare(study):
        parts += _absolute_rows(comparisons, overall, inference)
    return build(parts, Family.ESTIMATE)


def _absolute_rows(comparisons: Comparisons, overall: float, inference: Inference) -> list[Rows]:
    a, b, c, d = comparisons.crude.cells
    ratio = comparisons.rows().describe("delta", replace(inference, null=1.0)).set(measure="risk_ratio")
    cases, controls = (np.bincount(ratio.group, x)[ratio.group] + y for x, y in ((a, c), (b, d)))
    first = np.arange(0, len(ratio), len(comparisons.levels))
    reference = comparisons.rows(first).set(level=comparisons.reference)
    levels = comparisons.rows()
    for rows, shares in (
        (reference, Tables.separate(c[first], cases[first], d[first], controls[first])),
        (levels, Tables.separate(a, cases, b, controls)),
    ):
        estimate_by_bayes(rows, shares, overall, inference.conf_level)
        rows.set(measure="risk")

    risk, base = levels["estimate"], reference["estimate"][ratio.group]
    shared = 1 / cases + 1 / controls
    variance = (
        (1 - risk) ** 2 * (1 / a + 1 / b) + (1 - base) ** 2 * (1 / c + 1 / d) - (risk - base) ** 2 * shared
    )
    ratio.fill_estimates(
        np.ones(len(ratio), dtype=bool), wald(risk / base, variance, replace(inference, null=1.0), LOG)
    )
    ratio.note(np.isnan(ratio["conf_low"]), notes.DELTA_METHOD_UNDEFINED)
    ratio.note_small_counts(a, b, c, d)
    ratio.note(True, notes.AT_OVERALL, percent=100 * overall)
    for rows in (reference, levels, ratio):
        rows.rank = 0
    ratio.family = Family.EFFECT
    return [reference, levels, ratio]
