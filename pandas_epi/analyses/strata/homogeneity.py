"""Is the effect the same in every stratum, and if not, which strata differ?"""

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.study import Study
from pandas_epi.errors import LimitError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import DEFAULT_DRAWS, DEFAULT_SEED, check_simulation
from pandas_epi.pipeline.rows import Rows, build, widen
from pandas_epi.pipeline.smallest import smallest_in_strata
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.estimation import rows_for_test
from pandas_epi.pipeline.tables.homogeneity import EXACT_METHODS, homogeneity_columns
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import positions_within
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.strata import cmh, homogeneity, simultaneous
from pandas_epi.stats.tables import odds_ratio

MOST_PAIRS = 1_000_000


@analysis(supports=["imputations"], modifiers="strata")
def homogeneity_test(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns,
    *,
    measure: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    method: str | None = None,
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
    missing: str = "drop",
) -> Result:
    """Test whether an effect is the same in every stratum.

    Methods for odds ratios:

    - ``tarone``: Breslow and Day's χ² with Tarone's correction.
    - ``breslow_day``: Σ(a − fitted a)²/V at the Mantel–Haenszel estimate.
    - ``score``: the same sum at the maximum-likelihood estimate.
    - ``woolf``: weighted squares of the log ratios about their mean. A zero cell leaves it undefined.
    - ``likelihood_ratio``, ``conditional_likelihood_ratio``.
    - ``exact``: Zelen's test. Given all margins and Σa, the configurations no more probable than the observed.
    - ``monte_carlo``: the same by simulation, for data too large for ``exact``.
    - ``zelen_asymptotic``: the strata's Cochran–Mantel–Haenszel χ² less the pooled one. It is valid only
      when the common odds ratio is 1.

    Other measures have ``woolf`` and ``likelihood_ratio``, and rate ratios also ``exact`` and
    ``monte_carlo``. If no method is named and a zero cell
    leaves Woolf's test undefined, the likelihood ratio is used, with a note.

    Parameters
    ----------
    strata
        The column or columns whose levels are compared.
    measure
        The effect, as in `mantel_haenszel`.

    Returns
    -------
    Result
        A row for each level but the reference, with `statistic`, `dof` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.alcohol()
    >>> df.epi.homogeneity_test("daily_drinker", "infarction", "risk_score", method="exact")[["p_value"]]
      p_value
    0    0.88
    """
    chosen = choose_measure(measure, study)
    if method is not None:
        exact = EXACT_METHODS if chosen.weights else ()
        check_choice("method", method, [*chosen.homogeneity, *exact], f" for {chosen.name}")
    simulation = check_simulation(draws, seed)
    parts = []
    for comparisons in compare(study):
        rows, _ = rows_for_test(comparisons, chosen, "homogeneity", "", Inference())
        rows.set(simulation_error=np.nan)
        rows.set(**homogeneity_columns(rows, comparisons.tables, chosen, method, simulation))
        rows.note(method == "zelen_asymptotic", notes.ZELEN_ASYMPTOTIC)
        parts.append(rows)
    return build(parts, Family.TEST)


@analysis
def chi_square_partition(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns,
    *,
    measure: str = "odds_ratio",
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    missing: str = "drop",
) -> Result:
    """Fleiss's split of the strata's total χ² into association and homogeneity.

    With effects y and weights w in K strata, the total is Σwy² on K degrees of freedom, association is
    (Σwy)²/Σw on one, and homogeneity is the rest.

    Parameters
    ----------
    measure
        "odds_ratio", where y is its log and w the inverse of Woolf's variance; or "standardized_difference",
        Cochran's y = (p₁ − p₀)/(p̄q̄) with w = p̄q̄·n₁n₀/n, which copes with zero cells.

    Returns
    -------
    Result
        Three rows for each comparison, told apart by `hypothesis`.

    Examples
    --------
    >>> result = pe.datasets.dorn().epi.chi_square_partition("smoker", "lung_cancer", "study")
    >>> result[["hypothesis", "statistic", "dof"]]
        hypothesis statistic dof
    0        total     354.5  14
    1  association     309.7   1
    2  homogeneity     44.85  13
    """
    check_choice("measure", measure, ("odds_ratio", "standardized_difference"))
    parts = []
    for comparisons in compare(study):
        for hypothesis in ("total", "association", "homogeneity"):
            method = "woolf" if measure == "odds_ratio" else "cochran"
            rows, informative = rows_for_test(comparisons, ODDS_RATIO, hypothesis, method, Inference())
            usable, testable = comparisons.tables.select(informative)
            ratio, variance = odds_ratio.per_stratum(usable)
            effects = (
                (np.log(ratio), variance)
                if method == "woolf"
                else homogeneity.standardized_difference(usable)
            )
            tests = homogeneity.partition(usable, *effects)
            rows.set(measure=measure).fill_test(testable, tests[hypothesis])
            rows.note(widen(testable, np.isnan(tests["total"].statistic)), notes.PARTITION_UNDEFINED)
            rows.note((rows["n_strata"] == 1) & (hypothesis == "homogeneity"), notes.ONE_STRATUM)
            rows.note_small_expected(testable, usable.smallest(np.min(cmh.null_expected(usable), axis=0)))
            parts.append(rows)
    return build(parts, Family.TEST)


@analysis(supports=["imputations"], modifiers="strata")
def compare_strata(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns,
    *,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    conf_level: float = 0.95,
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """The ratio of odds ratios for each pair of strata, with Cornfield's simultaneous limits.

    δ is moved into the exposed cases of one table and out of the other's, with all margins fixed, until
    δ²·Σ(1/cell) over the eight cells reaches the χ² quantile on K − 1 degrees of freedom. The limits hold for
    all pairs together, and the p-values are on the same K − 1 degrees of freedom.

    Parameters
    ----------
    strata
        The column or columns whose levels are compared.

    Returns
    -------
    Result
        A row for each pair: the odds ratio of the later `stratum` over that of the earlier `stratum_ref`.

    Examples
    --------
    >>> result = pe.datasets.dorn().epi.compare_strata("smoker", "lung_cancer", "study")
    >>> result.query("conf_low > 1.5")[["stratum", "stratum_ref", "estimate", "conf_low", "conf_high"]]
       stratum stratum_ref estimate conf_low conf_high
    48      11           4    21.63    1.772     234.1
    51      11           7    32.73     1.84     585.2
    """
    inference = ODDS_RATIO.inference(conf_level, null=null)
    return build([_pair_rows(comparisons, inference) for comparisons in compare(study)], Family.STRATIFIED)


def _pair_rows(comparisons: Comparisons, inference: Inference) -> Rows:
    tables = comparisons.tables
    place = positions_within(tables.n_strata.astype(np.intp))
    if place.sum() > MOST_PAIRS:
        raise LimitError(
            f"These strata make {place.sum():,} pairs, and the limit is {MOST_PAIRS:,}. Merge strata, or use "
            "homogeneity_test()."
        )
    later = np.repeat(np.arange(len(place)), place)
    earlier = later - place[later] + positions_within(place)
    # A comparison with no pair of strata still gets a row, for its reason.
    owner = np.concatenate([tables.owner[later], np.flatnonzero(tables.n_strata < 2)])
    is_pair = np.arange(len(owner)) < len(later)
    informative = ODDS_RATIO.informative(tables)
    n_strata = tables.total(informative)[owner]
    labels = comparisons.counts.strata.labels()[comparisons.stratum]
    rows = comparisons.rows(owner).describe("score", inference)
    rows.set(measure="ratio_of_odds_ratios", n_strata=n_strata, stratum="", stratum_ref="")
    rows.set(smallest_count=smallest_in_strata(tables, is_timed=False, every_cell=True)[owner])
    rows.fill(is_pair, stratum=labels[later], stratum_ref=labels[earlier])

    both = informative[later] & informative[earlier]
    estimable = widen(is_pair, both)
    pair = tables.take(later[both]), tables.take(earlier[both])
    found = simultaneous.ratios_of_odds_ratios(*pair, n_strata[estimable] - 1, inference)
    rows.fill_estimates(estimable, found)
    rows.note(~is_pair, notes.ONE_STRATUM)
    rows.note(is_pair & ~estimable, notes.UNINFORMATIVE_PAIR)
    rows.note(widen(estimable, np.isnan(found.estimate)), notes.BOTH_EXTREME)
    rows.note_small_expected(estimable, np.minimum(*map(ODDS_RATIO.smallest_expected, pair)))
    return rows
