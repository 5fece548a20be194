"""Matched sets and paired observations."""

from dataclasses import replace

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_correction
from pandas_epi.pipeline.rows import build
from pandas_epi.pipeline.tables.comparisons import compare
from pandas_epi.pipeline.tables.estimation import estimate
from pandas_epi.pipeline.tables.measures import ODDS_RATIO
from pandas_epi.pipeline.tables.pairs import as_first_and_second, pairs_of
from pandas_epi.result import Result, families, notes
from pandas_epi.stats.exact import conditional
from pandas_epi.stats.exact.family import Family, rate_weights
from pandas_epi.stats.inference import LOG
from pandas_epi.stats.rates import rates
from pandas_epi.stats.tables.two_by_two import Tables


@analysis(strata="match", supports=["imputations"])
def matched(
    study: Study,
    exposure: Columns,
    outcome: Column,
    match: Columns,
    *,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The odds ratio within matched sets: 1:1, 1:M, or any mix of sizes.

    Each level is compared with the reference on their own people. With two levels that gives the estimate of
    conditional logistic regression; with more, ``logistic(..., strata=)`` fits all the levels jointly.

    Methods:

    - ``exact``: the conditional maximum-likelihood estimate, with exact limits and test.
    - ``midp``: the median-unbiased estimate, with mid-p limits and test.
    - ``mantel_haenszel``: with the Cochran–Mantel–Haenszel test, which for pairs is McNemar's.

    Parameters
    ----------
    frame
        One row a person. It is never changed.
    match
        The column or columns that identify each person's set.
    weights
        A column of whole numbers: one row stands for that many people **in the same set**. For counts of
        pairs, use `mcnemar`.

    Returns
    -------
    Result
        A row for each level but the reference. `n_strata` counts the sets used, and `n_uninformative` those
        in which everyone has the same exposure or the same outcome.

    Examples
    --------
    >>> df = pe.from_counts([[[1, 0], [0, 1]]] * 12 + [[[0, 1], [1, 0]]] * 4 + [[[1, 1], [0, 0]]] * 9)
    >>> result = df.epi.matched("exposure", "outcome", "stratum")
    >>> result[["estimate", "conf_low", "conf_high", "p_value"]]
      estimate conf_low conf_high p_value
    0        3   0.9092     12.76  0.0768
    """
    inference = ODDS_RATIO.inference(conf_level, alternative, null, correction)
    method = check_choice(
        "method", "exact" if method is None else method, ("exact", "midp", "mantel_haenszel")
    )
    check_correction(inference, method, ["mantel_haenszel"])
    parts = []
    for comparisons in compare(study):
        rows = comparisons.rows()
        # Sets without information are usual here, so they get a column and no note.
        estimate(rows, comparisons.tables, ODDS_RATIO, method, inference, np.zeros(len(rows)))
        rows.note(len(comparisons.levels) > 1, notes.LEVEL_PAIRS)
        parts.append(rows.set(n_uninformative=comparisons.strata_seen - rows["n_strata"]))
    return build(parts, families.Family.EFFECT)


@analysis(exposure="first", outcome="second", supports=["imputations"])
def mcnemar(
    study: Study,
    first: Columns,
    second: Column,
    *,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """McNemar's test and the odds ratio of the discordant pairs: (first only)/(second only).

    Methods:

    - ``score``: McNemar's χ², (b − c)²/(b + c), with the limits that invert it.
    - ``exact``: the binomial test and limits.
    - ``midp``: the same with half the observed count's probability in each tail.

    Parameters
    ----------
    frame
        One row a pair, or counts of pairs with `weights`. It is never changed.
    first
        A yes/no column, such as the case's exposure or the state after treatment; or a list of columns.
    second
        The same for the other member of the pair.
    event
        The level or levels that count as yes in both columns, or a dict of them by column.

    Returns
    -------
    Result
        With the `estimate`, its limits and test, and the pairs in `both`, `first_only`, `second_only` and
        `neither`.

    Examples
    --------
    >>> df = pd.DataFrame({"case": [1, 1, 0, 0], "control": [1, 0, 1, 0], "pairs": [27, 29, 3, 4]})
    >>> df.epi.mcnemar("case", "control", weights="pairs")[["estimate", "conf_low", "conf_high", "statistic"]]
      estimate conf_low conf_high statistic
    0    9.667    3.129     29.86     21.12
    """
    inference = ODDS_RATIO.inference(conf_level, alternative, null, correction)
    method = check_choice("method", "score" if method is None else method, ("score", "exact", "midp"))
    check_correction(inference, method, ["score"])
    parts = []
    for counts in count_cells(study):
        pairs = pairs_of(counts)
        both, b, c, neither = pairs.cells()
        rows = as_first_and_second(pairs.rows()).describe(method, inference)
        rows.set(measure="paired_odds_ratio", event=pairs.first.label, total=both + b + c + neither)
        rows.set(both=both, first_only=b, second_only=c, neither=neither)
        rows.set_wald(LOG, np.sqrt(1 / b + 1 / c))
        estimable = b + c > 0
        rows.note(~estimable, notes.NO_DISCORDANT_PAIRS)
        parts.append(rows)
        if not estimable.any():
            continue
        # Given their sum, the discordant pairs are binomial, as are two counts of events in equal time.
        equal = np.ones(estimable.sum())
        tables = Tables.separate(b[estimable], equal, c[estimable], equal)
        if method == "score":
            rows.fill_estimates(estimable, rates.ratio_score(tables, inference))
            rows.note_small_expected(estimable, tables.events * min(inference.null, 1) / (1 + inference.null))
        else:
            solve = conditional.exact if method == "exact" else conditional.midp
            found = solve(Family.of(rate_weights(tables), tables.owner), inference)
            rows.fill_estimates(estimable, replace(found, estimate=tables.a / tables.c))
    return build(parts, families.Family.PAIRED)
