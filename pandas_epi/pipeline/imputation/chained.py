"""Running every chain in every group, and saying what they met."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from pandas_epi.data.columns import column_label
from pandas_epi.pipeline.imputation.variables import Read
from pandas_epi.progress import track
from pandas_epi.result import notes
from pandas_epi.result.note import Note
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.imputation.chain import Chain, Findings
from pandas_epi.stats.imputation.settling import drifts, earlier_iteration, remembers_start


class Chains:
    """Its dicts are by the position of an incomplete variable. Rows in none of the groups are left alone."""

    def __init__(self, reads: list[Read], groups: list[Ints], m: int, iterations: int, seed: int) -> None:
        self._reads, self._iterations, self._findings = reads, iterations, Findings()
        rows = np.sort(np.concatenate(groups))
        gaps = (rows[np.isnan(each.variable.values[rows])] for each in reads)
        self.missing = {at: each for at, each in enumerate(gaps) if len(each) and reads[at].is_returned}
        # ``[imputation, missing row]``: the rows whose values are copied, at the end and at the start.
        self.donors, self._starts = (
            {at: np.empty((m, len(each)), dtype=np.int32) for at, each in self.missing.items()}
            for _ in range(2)
        )
        self._sums = {at: np.zeros((2, m, iterations)) for at in self.missing}
        self._owner = np.repeat(np.arange(-1, len(reads)), [1, *(each.variable.width for each in reads)])
        self._is_watched = np.isin(self._owner, list(self.missing))
        # The imputed columns' cross-products with all the others, at an earlier iteration and at the last.
        self._products = np.zeros((2, m, self._is_watched.sum(), len(self._owner)))
        if self.missing:
            self._run(groups, m, seed)

    def _run(self, groups: list[Ints], m: int, seed: int) -> None:
        compared = [earlier_iteration(self._iterations), -1]
        for step in track(range(len(groups) * m), "imputations"):
            group, number = divmod(step, m)
            rows = groups[group]
            if not number:
                own = [replace(each.variable, values=each.variable.values[rows]) for each in self._reads]
                chain = Chain(own, self._findings)
                places = {
                    at: np.searchsorted(missing, rows[np.isnan(own[at].values)])
                    for at, missing in self.missing.items()
                }
            # Each chain has its own stream, so asking for more imputations leaves the first ones as they were.
            run = chain.run(self._iterations, np.random.default_rng([seed, group, number]))
            self._products[:, number] += run.products[compared][:, self._is_watched]
            for at in places.keys() & run.donors.keys():
                self.donors[at][number, places[at]] = rows[run.donors[at]]
                self._starts[at][number, places[at]] = rows[run.starts[at]]
                self._sums[at][:, number] += run.sums[at]

    def trace(self, at: int) -> Floats:
        """``[mean or SD, imputation, iteration]`` of a variable's imputed values."""
        count, (total, squares) = len(self.missing[at]), self._sums[at]
        return np.array(
            [total / count, np.sqrt(np.maximum(squares - total**2 / count, 0) / max(count - 1, 1))]
        )

    def unsettled(self) -> list[int]:
        drifting = self._owner[self._is_watched][drifts(*self._products).any(axis=1)]
        return [at for at in self.missing if at in drifting or self._is_stuck(at)]

    def _is_stuck(self, at: int) -> bool:
        values = self._reads[at].variable.values
        return remembers_start(values[self._starts[at]], values[self.donors[at]])

    def remarks(self, unremarkable: Iterable[Hashable]) -> list[Note]:
        """``unremarkable`` are predictors that often repeat others, as a survey's weights repeat its strata."""
        found, imputed, quiet = self._findings, self.missing.keys(), set(unremarkable)
        redundant = {
            predictor
            for target, predictor in found.redundant
            if target in imputed and self._reads[predictor].name not in quiet
        }
        about = {
            notes.REDUNDANT_PREDICTORS: redundant,
            notes.PERFECT_PREDICTION: found.perfectly_predicted & imputed,
            notes.ONE_OBSERVED_VALUE: found.constant & imputed,
            notes.FEW_OBSERVED_VALUES: found.sparse & imputed,
            notes.CHAINS_NOT_SETTLED: set(self.unsettled()),
        }
        return [
            template(columns=dict.fromkeys(column_label(self._reads[at].name) for at in sorted(places)))
            for template, places in about.items()
            if places
        ]
