"""The accuracy of a test against a reference standard."""

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_inference, check_probability
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.estimation import estimate
from pandas_epi.pipeline.tables.frequencies import (
    PROPORTION_METHODS,
    choose_proportion_method,
    estimate_by_bayes,
    estimate_proportions,
)
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, RISK_RATIO, Measure
from pandas_epi.pipeline.tables.pairs import Pairs, pairs_of
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats import mover
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOGIT, Inference
from pandas_epi.stats.tables.two_by_two import Tables


@analysis(exposure="test", outcome="truth", supports=["imputations"])
def diagnostic_accuracy(
    study: Study,
    test: Columns,
    truth: Column,
    *,
    prevalence: float | None = None,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """Sensitivity, specificity, predictive values, likelihood ratios, accuracy and the diagnostic odds ratio.

    Methods, for the proportions: ``wilson``, ``exact``, ``midp`` or ``wald``, as in `risk`. Likelihood ratios
    and the odds ratio have limits on the log scale, or at a zero cell score and exact limits. ``score`` gives
    score limits throughout, and ``wald`` keeps those on the log scale wherever they exist.

    Parameters
    ----------
    test
        The column of test results, or a list of columns.
    truth
        The column of true states.
    prevalence
        The prevalence at which to give the predictive values and the accuracy. By default the sample's own, which means
        nothing if the diseased and the healthy were sampled separately.
    event
        The level or levels that count as positive or diseased, or a dict of them by column.

    Returns
    -------
    Result
        A row for each `measure`. `exposure` is the test's column and `outcome` the truth's.

    Examples
    --------
    >>> df = pd.DataFrame({"test": [1, 1, 0, 0], "ill": [1, 0, 1, 0], "n": [90, 30, 10, 170]})
    >>> df.epi.diagnostic_accuracy("test", "ill", weights="n")[["measure", "estimate", "conf_low", "conf_high"]]
                         measure estimate conf_low conf_high
    0                sensitivity      0.9   0.8256    0.9448
    1                specificity     0.85   0.7939    0.8929
    2  positive_predictive_value     0.75   0.6656    0.8189
    3  negative_predictive_value   0.9444   0.9008    0.9695
    4  positive_likelihood_ratio        6    4.286     8.399
    5  negative_likelihood_ratio   0.1176  0.06516    0.2124
    6                   accuracy   0.8667   0.8235    0.9005
    7      diagnostic_odds_ratio       51    23.85       109
    """
    inference = check_inference(conf_level, correction=correction)
    if method is not None:
        check_choice("method", method, (*PROPORTION_METHODS, "score"))
    of_proportions = choose_proportion_method(None if method == "score" else method, inference)
    of_ratios = method if method in ("wald", "score") else None
    if prevalence is not None:
        prevalence = check_probability("prevalence", prevalence, 0.1)
    parts: list[Rows] = []
    for counts in count_cells(study):
        parts += _accuracy_rows(pairs_of(counts), of_proportions, of_ratios, inference, prevalence)
    return build(parts, Family.DIAGNOSTIC)


def _accuracy_rows(
    pairs: Pairs, method: str, of_ratios: str | None, inference: Inference, prevalence: float | None
) -> list[Rows]:
    true_positive, false_positive, false_negative, true_negative = pairs.cells()
    ill, well = true_positive + false_negative, false_positive + true_negative
    positive, negative = true_positive + false_positive, false_negative + true_negative

    def labelled() -> Rows:
        return pairs.rows().set(
            level=pairs.first.label, reference=pairs.first.other_label, event=pairs.second.label
        )

    def proportion(events: Floats, total: Floats) -> Rows:
        return estimate_proportions(labelled(), events, total, method, inference, notes.NO_ONE_TO_COUNT)

    def in_the_sample(events: Floats, total: Floats) -> Rows:
        """A proportion that depends on how many of the people are ill."""
        if pairs.counts.study.design != "case_control":
            return proportion(events, total)
        rows = labelled().describe(method, inference)
        rows.note(True, notes.NEEDS_PREVALENCE)
        return rows

    def accuracy() -> Rows:
        if prevalence is None:
            return in_the_sample(true_positive + true_negative, ill + well)
        parts = proportion(true_positive, ill), proportion(true_negative, well)
        numbers = (np.array([each[name] for each in parts]) for name in ("estimate", "conf_low", "conf_high"))
        value, low, high = mover.weighted_sum(np.array([prevalence, 1 - prevalence]), *numbers)
        rows = labelled().describe("mover", inference).set(estimate=value, conf_low=low, conf_high=high)
        rows.set_error(np.hypot(prevalence * parts[0].error, (1 - prevalence) * parts[1].error), LOGIT)
        rows.note(np.isnan(value), notes.NO_ONE_TO_COUNT)
        rows.note(True, notes.AT_OVERALL, percent=100 * prevalence)
        return rows

    def ratio(measure: Measure, among_ill: Floats, among_well: Floats) -> Rows:
        rows, tables = labelled(), Tables.separate(among_ill, ill, among_well, well)
        estimate(
            rows,
            tables,
            measure,
            of_ratios,
            measure.inference(inference.conf_level),
            reason=notes.NO_ONE_TO_COUNT,
        )
        return rows.drop("n_strata")

    def predictive(right: Floats, total: Floats, among_ill: Floats, among_well: Floats, sign: int) -> Rows:
        if prevalence is None:
            return in_the_sample(right, total)
        shares = Tables.separate(among_ill, ill, among_well, well)
        return estimate_by_bayes(labelled(), shares, prevalence, inference.conf_level, sign, of_ratios)

    by_measure = {
        "sensitivity": proportion(true_positive, ill),
        "specificity": proportion(true_negative, well),
        "positive_predictive_value": predictive(true_positive, positive, true_positive, false_positive, 1),
        "negative_predictive_value": predictive(true_negative, negative, false_negative, true_negative, -1),
        "positive_likelihood_ratio": ratio(RISK_RATIO, true_positive, false_positive),
        "negative_likelihood_ratio": ratio(RISK_RATIO, false_negative, true_negative),
        "accuracy": accuracy(),
        "diagnostic_odds_ratio": ratio(ODDS_RATIO, true_positive, false_positive),
    }
    return [rows.set(measure=measure) for measure, rows in by_measure.items()]
