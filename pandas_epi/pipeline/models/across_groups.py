"""How a model's coefficients are compared between its ``by`` groups."""

from collections.abc import Hashable
from typing import cast

import numpy as np

from pandas_epi.pipeline.across_groups import Compared, Comparison, SharedSampling, Shown
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.result import notes
from pandas_epi.stats.across_groups import likelihood_ratio
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.pooling import between_covariance


def comparison_of(fits: Fits, name: Hashable) -> Comparison:
    """For one term's coefficients: by likelihood ratio where there is one, and otherwise by Wald's F."""

    def by_likelihood(shown: Shown) -> Compared:
        own = [cast(Fit, fits.by_group[group]) for group in shown.groups.tolist()]
        test = likelihood_ratio(own, _places(fits, name, shown.event)[shown.level], shown.estimates)
        return Compared(test.p_value[0], "likelihood_ratio", notes.INTERACTION_ALL_EXTREME)

    def by_wald(shown: Shown) -> Compared:
        compare = _shared_sampling(fits, name, shown.event)
        if not fits.pooled:
            return compare(shown)
        place = _places(fits, name, shown.event)[shown.level]
        estimates = np.transpose([fits.pooled[group].values[:, place] for group in shown.groups.tolist()])
        return compare(shown, between_covariance(estimates))

    return by_likelihood if fits.setup.sampling.has_likelihood and not fits.pooled else by_wald


def _shared_sampling(fits: Fits, name: Hashable, event: str) -> SharedSampling:
    setup, place_of = fits.setup, _places(fits, name, event)
    return SharedSampling(
        setup.sampling,
        [problem.cells for problem in setup.problems],
        lambda group, level: cast(Fit, fits.by_group[group]).movement(place_of[level]),
        lambda group, level: cast(Fit, fits.by_group[group]).coefficients[place_of[level]],
    )


def _places(fits: Fits, name: Hashable, event: str) -> dict[str, int]:
    """Each level's parameter, in the equation of this event if the model has several."""
    (term,), events = fits.find([name]), [each.event for each in fits.parameters.equations]
    equation = 0 if events == [""] else events.index(event)
    places = fits.parameters.in_equation(equation, fits.parameters.columns[term.name]).tolist()
    return {level: at for (level, _), at in zip(term.contrasts, places, strict=True)}
