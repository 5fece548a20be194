"""A model that is fitted to each of several imputations."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from pandas_epi.analyses.models.model import Model
from pandas_epi.errors import InputError
from pandas_epi.pipeline.imputation.runs import Runs
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.pooled import Estimated, Estimates
from pandas_epi.result import Result, notes
from pandas_epi.result.note_cells import noted
from pandas_epi.stats import pooling
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference

# Fits whose designs hold more numbers than this in all are not kept, and are made again when they are needed.
_MOST_KEPT = 20_000_000
_OF_THE_LIKELIHOOD = ("log_likelihood", "deviance", "dof", "pearson", "aic", "bic")


class PooledModel(Model):
    """Its estimates, contrasts and predictions follow Rubin's rules, and its joint tests are D1."""

    def __init__(self, first: Model, runs: Runs) -> None:
        self._runs, self._family, self._tidy, self.steps = runs, first._family, {}, None
        if runs.is_of_user and runs.arguments.get("method"):
            runs.check_method(first.tidy())
        size = len(runs) * len(first._fits.setup.events) * first._fits.parameters.size
        self._kept: list[Fits] | None = [] if size <= _MOST_KEPT else None
        self._estimates = Estimates()
        fullest = first._fits
        for model in runs.after(first):
            fullest = max(fullest, model._fits, key=lambda fits: len(fits.by_group))
            self._estimates.every.append(Estimated.of(model._fits))
            if self._kept is not None:
                self._kept.append(model._fits)
        self._fits = self._estimates.given_to(fullest)

    def _each(self) -> Iterator[Fits]:
        every: Iterable[Fits] = self._kept or (model._fits for model in self._runs)
        return map(self._estimates.given_to, every)

    def _result(self, make: Callable[[Fits], Result]) -> Result:
        return self._runs.pooled(map(make, self._each()))

    def _covariances(self) -> list[Floats | None]:
        return [each.covariance for each in self._fits.pooled or ()]

    def _predicted(self, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        """The limits of each imputation give its error, with whatever its sampling adds to them."""
        scale, inference = self._family.prediction_scale, Inference(inference.conf_level)
        every = np.array(
            [scale.link(self._family.predict(fits, frame, inference, at)) for fits in self._each()]
        )
        values, errors = every[:, 0], (every[:, 2] - every[:, 1]) / (2 * inference.critical)
        found = pooling.rubin(values, errors**2)
        # A prediction that is certain in every imputation stays so.
        estimate = np.where((values == values[0]).all(axis=0), values[0], found.estimate)
        reach = pooling.critical_values(found.dof, inference) * np.sqrt(found.variance)
        return scale.inverse(np.array([estimate, estimate - reach, estimate + reach]))

    def _detach(self) -> None:
        """Imputations are already the model's own copy."""

    def _single_fit(self, what: str) -> NoReturn:
        raise InputError(
            f"{what} can't be pooled over imputations. Test terms with test(); or look at single imputations, as in "
            "`for frame in imputed: frame.epi.fit...`."
        )

    def glance(self) -> Result:
        """One row, with the averages of what describes the fit. A pooled model has no likelihood, and so no AIC."""
        rows = super().glance()
        blank = dict.fromkeys(rows.columns.intersection([*_OF_THE_LIKELIHOOD]), np.nan)
        return noted(rows.assign(**blank), notes.NO_POOLED_LIKELIHOOD())
