"""A model's fit in each group."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pandas_epi.data.columns import column_label
from pandas_epi.data.design.terms import Term
from pandas_epi.errors import InputError, did_you_mean, listing
from pandas_epi.pipeline.models.fitting import fit_group
from pandas_epi.pipeline.models.parameters import Parameters
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.models.support import Support
from pandas_epi.pipeline.options import check_probability
from pandas_epi.progress import track
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.pooled import PooledCoefficients


@dataclass(frozen=True)
class Fits:
    setup: Setup
    terms: list[Term]
    # None for a group with nothing to fit.
    by_group: list[Fit | None]
    support: list[Support]
    # In one of several imputations, each group's coefficients in all of them.
    pooled: list[PooledCoefficients] | None = None

    @classmethod
    def of(cls, setup: Setup, terms: list[Term] | None = None) -> "Fits":
        terms = setup.design.terms if terms is None else terms
        usual, groups = setup.family.fit_together(setup, terms), range(len(setup.problems))
        found = [
            usual.get(group) or fit_group(setup, setup.problems[group], terms)
            for group in track(groups, "fitting")
        ]
        return cls(setup, terms, [fit for fit, _ in found], [support for _, support in found])

    def detached(self) -> "Fits":
        """The same fits, with their own copy of anything that was a view of the caller's frame."""
        return replace(self, setup=replace(self.setup, counts=self.setup.counts.detached()))

    def each(self) -> Iterator[tuple[int, Fit | None]]:
        return enumerate(self.by_group)

    @cached_property
    def parameters(self) -> Parameters:
        return self.setup.parameters(self.terms)

    def inference(self, conf_level: float | None) -> Inference:
        if conf_level is None:
            return self.setup.inference
        return replace(self.setup.inference, conf_level=check_probability("conf_level", conf_level, 0.95))

    def find(self, given: Any) -> list[Term]:
        """Terms as a user names them: by column, by a tuple of columns, or as results do."""
        if given is None:
            return []
        found = [self._find_one(each) for each in (given if isinstance(given, list) else [given])]
        return list({term.name: term for term in found}.values())

    def _find_one(self, given: Any) -> Term:
        ways = (
            lambda term: term.labels == (column_label(given),),
            lambda term: isinstance(given, tuple) and term.factors == set(given),
            lambda term: term.name == given,
        )
        for matches in ways:
            if found := next(filter(matches, self.terms), None):
                return found
        names = [term.name for term in self.terms]
        raise InputError(
            f"The model has no term {given!r}.{did_you_mean(given, names)} It has {listing(map(repr, names))}."
        )

    def require_likelihood(self, what: str) -> None:
        self.setup.counts.study.refuse_survey(
            f"{what} needs a true likelihood, and so", "Use test(), for Wald's F."
        )
        if not self.setup.sampling.has_likelihood:
            raise InputError(
                f"{what} needs a true likelihood, and this model has robust errors. Use test(method='wald')."
            )
