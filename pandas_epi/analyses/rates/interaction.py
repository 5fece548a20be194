"""How two binary exposures act together, on the multiplicative and the additive scale."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import per_column, two_levels
from pandas_epi.data.study import Study
from pandas_epi.errors import check_choice
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_design, usual_ratio
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.estimation import estimate
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, Measure, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats import mover
from pandas_epi.stats.delta import linearize
from pandas_epi.stats.inference import IDENTITY, LOG, Inference, Scale, wald
from pandas_epi.stats.tables.two_by_two import Tables

# Of the risks, odds or rates with neither exposure, the first only, the second only, and both.
_CONTRASTS: dict[str, tuple[Callable[[Any, Any, Any, Any], Any], Scale]] = {
    "multiplicative_interaction": (lambda r00, r10, r01, r11: r11 * r00 / (r10 * r01), LOG),
    "interaction_contrast": (lambda r00, r10, r01, r11: r11 - r10 - r01 + r00, IDENTITY),
    "reri": (lambda r00, r10, r01, r11: (r11 - r10 - r01 + r00) / r00, IDENTITY),
    "attributable_proportion": (lambda r00, r10, r01, r11: (r11 - r10 - r01 + r00) / r11, IDENTITY),
    "synergy_index": (lambda r00, r10, r01, r11: (r11 - r00) / (r10 + r01 - 2 * r00), LOG),
}
_PAIRS = {"joint": ((0, 0), (1, 0), (2, 0), (3, 0)), "within": ((1, 0), (3, 2), (2, 0), (3, 1))}


@analysis(exposure="first", strata="second", supports=["imputations"], modifiers="second")
def interaction(
    study: Study,
    first: Column,
    second: Column,
    outcome: Column,
    *,
    measure: str | None = None,
    design: str | None = None,
    time: PersonTime = None,
    per: float = 1,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """Two binary exposures together: joint effects, each within the other, and their interaction.

    Rows are told apart by `kind`. ``"joint"`` rows compare the four groups with the doubly unexposed, and
    ``"within"`` rows give each exposure's effect at each level of the other. With R the ratios against the
    doubly unexposed, the ``"interaction"`` rows are:

    - ``multiplicative_interaction``: R₁₁/(R₁₀·R₀₁).
    - ``interaction_contrast``: the difference of the risk or rate differences. Odds don't give one.
    - ``reri``, the relative excess risk due to interaction: R₁₁ − R₁₀ − R₀₁ + 1.
    - ``attributable_proportion``: RERI/R₁₁.
    - ``synergy_index``: (R₁₁ − 1)/(R₁₀ + R₀₁ − 2).

    Their limits come from the delta method, on the log scale for the two ratios. The last three are meant for
    harmful exposures, so make the lowest-risk group the reference.

    Parameters
    ----------
    first
        One exposure, with two levels.
    second
        The other.
    measure
        "risk_ratio", "prevalence_ratio", "odds_ratio" or "rate_ratio". By default the design's own ratio;
        with no design, the risk ratio, or with `time` the rate ratio.
    reference
        A dict of the two columns' unexposed levels, or one level for both.
    method
        The ratio's method, for the joint and within rows; or "mover", for Zou's limits for RERI, which follow the
        skew of the ratios and suit small studies better.

    Returns
    -------
    Result

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> result = df.epi.interaction("treatment", "age_group", "died").query("kind == 'interaction'")
    >>> result[["measure", "estimate", "conf_low", "conf_high"]]
                           measure estimate conf_low conf_high
    8   multiplicative_interaction   0.6584   0.1926      2.25
    9         interaction_contrast 0.002449    -0.13    0.1349
    10                        reri  0.05879   -3.106     3.224
    11     attributable_proportion  0.01091  -0.5765    0.5983
    12               synergy_index    1.014   0.4879     2.106
    """
    own, other = per_column(reference, [first, second], "reference")
    if measure is None:
        measure = usual_ratio(study)
    check_choice("measure", measure, ("risk_ratio", "prevalence_ratio", "odds_ratio", "rate_ratio"))
    check_design(study, measure)
    ratio = choose_measure(measure, study)
    inference = ratio.inference(conf_level)
    if method is not None:
        check_choice("method", method, [*ratio.crude, "mover"], f" for {ratio.name}")
    (comparisons,) = compare(replace(study, reference=own))
    return build(_interaction_rows(comparisons, other, ratio, method, inference), Family.INTERACTION)


def _interaction_rows(
    comparisons: Comparisons, reference: object, ratio: Measure, method: str | None, inference: Inference
) -> list[Rows]:
    counts, tables = comparisons.counts, comparisons.tables
    (second,) = counts.strata.levels
    unexposed, exposed = two_levels(second, reference)
    of_first = two_levels(counts.exposure, comparisons.reference)
    labels = [join_names([one, two]) for two in (unexposed, exposed) for one in of_first]
    cell = 2 * (counts.strata.labels() != unexposed)[comparisons.stratum]
    events, total = np.zeros((2, 4, tables.size))
    events[cell, tables.owner], total[cell, tables.owner] = tables.c, tables.n0
    events[cell + 1, tables.owner], total[cell + 1, tables.owner] = tables.a, tables.n1

    def labelled(kind: str) -> Rows:
        rows = Rows(counts, np.arange(tables.size), event=comparisons.event).drop("exposure")
        return rows.set(kind=kind, first=column_label(counts.exposure.name), second=column_label(second.name))

    parts = []
    for kind, pairs in _PAIRS.items():
        for at, base in pairs:
            rows = labelled(kind).set(level=labels[at], reference=labels[base])
            if at == base:
                rows.describe("", inference).set(measure=ratio.name, estimate=1.0).note(True, notes.REFERENCE)
                rows.set_counts(events[at], total[at], events[at], total[at])
            else:
                estimate(
                    rows,
                    Tables.separate(events[at], total[at], events[base], total[base]),
                    ratio,
                    None if method == "mover" else method,
                    inference,
                )
                rows.drop("n_strata")
            parts.append(rows)

    if ratio is ODDS_RATIO:
        values = events / (total - events)
        variances = values**2 * (1 / events + 1 / (total - events))
    else:
        values = events / total * counts.study.per
        variances = values * (counts.study.per if ratio.timed else 1 - values) / total
    protective = (values[1:3] < values[0]).any(axis=0)
    for name, (formula, scale) in _CONTRASTS.items():
        is_absolute = name == "interaction_contrast"
        if is_absolute and ratio is ODDS_RATIO:
            continue
        found = linearize(formula, values, variances)
        # A denominator that is zero but for rounding.
        found = found._replace(
            value=np.where(np.isfinite(found.value) & (np.abs(found.value) > 1e13), np.nan, found.value)
        )
        variance = found.variance / found.value**2 if scale is LOG else found.variance
        # A group without events adds no variance, which would make the limits look too good.
        variance = np.where(is_absolute | (events > 0).all(axis=0), variance, np.nan)
        tested = replace(inference, null=1.0 if scale is LOG else 0.0)
        rows = labelled("interaction").describe("delta", tested).set(measure=name, basis=ratio.name)
        if ratio.timed:
            rows.set(per=counts.study.per)
        limits = wald(found.value, variance, tested, scale)
        if name == "reri" and method == "mover":
            rows.set(method="mover")
            limits = replace(
                mover.reri(values, variances / values**2, tested),
                estimate=found.value,
                std_error=limits.std_error,
            )
        rows.fill_estimates(np.ones(len(rows), dtype=bool), limits)
        negative = (scale is LOG) & (found.value < 0)
        rows.note(negative, notes.NEGATIVE_INDEX)
        has_zero = (events == 0).any(axis=0) | (~np.isfinite(values)).any(axis=0) | (found.variance == 0)
        rows.note(np.isnan(rows["conf_low"]) & ~negative & has_zero, notes.DELTA_METHOD_UNDEFINED)
        rows.note(np.isnan(rows["conf_low"]) & ~negative & ~has_zero, notes.ZERO_DENOMINATOR)
        rows.note_small_counts(*events, *(() if ratio.timed else total - events))
        if name != "multiplicative_interaction" and not is_absolute:
            rows.note(protective, notes.PROTECTIVE)
            rows.note(ratio is ODDS_RATIO, notes.ODDS_AS_RISK)
        parts.append(rows)
    return parts
