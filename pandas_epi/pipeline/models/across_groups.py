"""How a model's coefficients are compared between its ``by`` groups."""

from collections.abc import Hashable
from typing import cast

from pandas_epi.pipeline.across_groups import Compared, Comparison, SharedSampling, Shown
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.result import notes
from pandas_epi.stats.across_groups import likelihood_ratio
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.fit import Fit


def comparison_of(fits: Fits, name: Hashable) -> Comparison:
    """For one term's coefficients: by likelihood ratio for independent people, and otherwise by Wald's F."""
    tests = {each.event: _in_equation(fits, name, at) for at, each in enumerate(fits.parameters.equations)}
    return tests[""] if "" in tests else lambda shown: tests[shown.event](shown)


def _in_equation(fits: Fits, name: Hashable, equation: int) -> Comparison:
    (term,), setup = fits.find([name]), fits.setup
    places = fits.parameters.in_equation(equation, fits.parameters.columns[term.name]).tolist()
    place_of = {level: at for (level, _), at in zip(term.contrasts, places, strict=True)}

    def fit_of(group: int) -> Fit:
        return cast(Fit, fits.by_group[group])

    def by_likelihood(shown: Shown) -> Compared:
        own = list(map(fit_of, shown.groups.tolist()))
        test = likelihood_ratio(own, place_of[shown.level], shown.estimates)
        return Compared(test.p_value[0], "likelihood_ratio", notes.INTERACTION_ALL_EXTREME)

    def movement(group: int, level: str) -> Floats:
        return fit_of(group).movement(place_of[level])

    if setup.sampling.has_likelihood:
        return by_likelihood
    return SharedSampling(setup.sampling, lambda group: setup.problems[group].cells, movement)
