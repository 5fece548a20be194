"""Coverage of standardised ratios and differences, against Wald limits, in simulated age-confounded groups.

Usage, from the project's root: python -m tests.validation.standardized [SAMPLES]
"""

import sys
from itertools import product

import numpy as np
from tabulate import tabulate

from pandas_epi.data.cells.built_in_standards import POPULATIONS
from pandas_epi.stats.inference import Inference, wald
from pandas_epi.stats.rates import standardized

SHARES = np.array(POPULATIONS["segi"].sizes) / 100_000
AGE = np.arange(len(SHARES))
# How much older than the standard each of the two groups is.
AGEING = {
    "like the standard": (0.02, -0.02),
    "older and younger": (0.15, -0.05),
    "both much older": (0.2, 0.15),
}
# Whether they are risks, how fast they rise with age, and the events expected at the reference.
OUTCOMES = [*product([False], (0.0, 0.3), (3, 10, 100)), *product([True], [0.1], (10, 100, 1000))]


def arm(rng, samples, ageing, truth, total, is_risk):
    base = SHARES * np.exp(ageing * AGE)
    base = np.ceil(total * base / base.sum())
    shape = (samples, len(AGE))
    events = rng.binomial(base.astype(int), truth, shape) if is_risk else rng.poisson(base * truth, shape)
    owner = np.repeat(np.arange(samples), len(AGE))
    return standardized.standardized(
        events.ravel() * 1.0, np.tile(base, samples), np.tile(SHARES, samples), owner, samples, is_risk
    )


def coverage(rng, samples, ageing, is_risk, rise, expected, times):
    truth = np.exp(rise * AGE) / np.exp(rise * AGE[-1]) * (0.45 if is_risk else 0.001)
    mix = SHARES * np.exp(ageing[1] * AGE)
    total = expected / np.average(truth, weights=mix)
    first = arm(rng, samples, ageing[0], times * truth, total / 2, is_risk)
    second = arm(rng, samples, ageing[1], truth, total, is_risk)
    for compare, true in (
        (standardized.ratio, times),
        (standardized.difference, (times - 1) * SHARES @ truth),
    ):
        found = compare(first, second, Inference())
        for each in (found, wald(found.estimate, found.std_error**2, Inference(), found.scale)):
            has_limits = ~np.isnan(each.conf_low + found.estimate)
            yield 100 * ((each.conf_low <= true) & (true <= each.conf_high))[has_limits].mean()


def main(samples):
    rng, lines = np.random.default_rng(0), []
    for (name, ageing), outcome, times in product(AGEING.items(), OUTCOMES, (1, 2)):
        is_risk, rise, expected = outcome
        found = coverage(rng, samples, ageing, *outcome, times)
        lines.append([name, "risk" if is_risk else "rate", rise, expected, times, *found])
    headers = ["ages", "of", "rise", "events", "true ratio", "ratio", "Wald", "difference", "Wald"]
    print(tabulate(lines, headers, floatfmt=".1f"))


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 4000)
