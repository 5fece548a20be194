"""A fitted model."""

import functools
import html
from collections.abc import Callable, Hashable, Mapping
from typing import Any, ParamSpec

import numpy as np
import pandas as pd

from pandas_epi.arguments import Terms
from pandas_epi.errors import InputError, check_choice, listing, warn
from pandas_epi.names import INTERCEPT
from pandas_epi.pipeline.across_groups import Comparison
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.imputation.runs import Runs
from pandas_epi.pipeline.models import coefficients, comparison, prediction, selection, term_tests
from pandas_epi.pipeline.models.across_groups import comparison_of
from pandas_epi.pipeline.models.dose_response import curve_rows
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.glance import glance_rows
from pandas_epi.pipeline.options import check_flag, check_probability
from pandas_epi.pipeline.rows import build
from pandas_epi.result import Result, display
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference

P = ParamSpec("P")


class Model:
    """A fitted regression, as from ``df.epi.fit.logistic(...)``. With `by`, each group has its own fit.

    It keeps its own copy of what it needs, so it can be pickled, and later edits to the frame don't reach it.

    Attributes
    ----------
    steps
        For a model from `select`, a row for each step. Otherwise None.
    """

    def __init__(self, fits: Fits) -> None:
        self._fits, self._family = fits, fits.setup.family
        self._tidy: dict[float, Result] = {}
        self.steps: Result | None = None
        if any(fit and fit.runaway.size and fit.is_separated.any() for fit in fits.by_group):
            self._warn_of_separation()
        if any(fit and not (fit.maximum.converged or fit.is_separated.any()) for fit in fits.by_group):
            warn("The model did not converge, so its estimates may be wrong. Try fewer terms.")

    def __repr__(self) -> str:
        return f"{self.tidy()!r}\n\n{display.fit_text(self.glance())}"

    def _repr_html_(self) -> str | None:
        table = self.tidy()._repr_html_()
        return table and f"{table}<pre>{html.escape(display.fit_text(self.glance()))}</pre>"

    @quiet
    def tidy(self, conf_level: float | None = None, terms: Terms = None) -> Result:
        """A row for each coefficient and each reference level, with its ratio or difference as the `estimate`.

        `terms` keeps only some, which saves working out the profile limits of the rest.
        """
        inference = self._fits.inference(conf_level)

        def rows(fits: Fits) -> Result:
            only = None if terms is None else fits.find(terms)
            return build(coefficients.tidy_rows(fits, inference, only), Family.COEFFICIENT)

        if terms is not None:
            return self._result(rows)
        if inference.conf_level not in self._tidy:
            self._tidy[inference.conf_level] = self._result(rows)
        return self._tidy[inference.conf_level].copy()

    @quiet
    def glance(self) -> Result:
        """One row: `n`, `events`, `log_likelihood`, `deviance` and its `dof`, `pearson`, `aic`, `bic`, `converged`.

        The deviance and Pearson's χ² are over covariate patterns, or over the rows where they count events in
        time and no `patterns` are named. A linear model's is the residual sum of squares, and it has `sd` and
        `r_squared`. That of a conditional, Cox, ordinal, multinomial or negative binomial model is −2 × its
        log-likelihood, and the last has its α as `dispersion`.
        """
        return self._result(
            lambda fits: build([glance_rows(fits, group) for group, _ in fits.each()], Family.MODEL_FIT)
        )

    def covariance(self) -> pd.DataFrame:
        """The coefficients' covariance matrix; robust where the model's errors are. With `by`, stacked."""
        fits = self._fits
        names = fits.parameters.names
        frames = [
            pd.DataFrame(np.nan if each is None else each, names, names, copy=True)
            for each in self._covariances()
        ]
        groups = fits.setup.counts.groups.columns(np.arange(len(frames)))
        if not groups:
            return frames[0]
        keys = list(zip(*groups.values(), strict=True))
        return pd.concat(frames, keys=keys, names=[*groups, None])

    def predict(self, frame: pd.DataFrame, *, at: Any = None) -> Any:
        """The fitted risk, rate, mean or odds ratio for each row; NaN where a value is missing.

        A conditional model has no intercept, so it gives the odds relative to all terms at 0 or their reference.
        A Cox model gives the risk by the time `at`, for someone whose terms stay as in the row. An ordinal or
        multinomial model gives a frame in place of a series, with a column for each level's probability.
        """
        return self.predict_interval(frame, at=at)["estimate"]

    @quiet
    def predict_interval(
        self, frame: pd.DataFrame, conf_level: float | None = None, *, at: Any = None
    ) -> pd.DataFrame:
        """As `predict`, with Wald limits from the link scale: `estimate`, `conf_low` and `conf_high`.

        For an ordinal or multinomial model each of those has a column for each level, with limits from the logit scale.
        """
        found = self._predicted(frame, self._fits.inference(conf_level), at)
        names, levels = ["estimate", "conf_low", "conf_high"], self._family.predicted_levels(self._fits.setup)
        if not levels:
            return pd.DataFrame(found.T, index=frame.index, columns=names)
        columns = pd.MultiIndex.from_product([names, pd.Index(levels, tupleize_cols=False)])
        return pd.DataFrame(np.hstack(list(found)), index=frame.index, columns=columns)

    @quiet
    def fitted(self, conf_level: float | None = None) -> Result:
        """A row for each covariate pattern, or stratum of an odds-ratio regression, with its fitted value."""
        return self._family.fitted(self._single_fit("Fitted values"), self._fits.inference(conf_level))

    @quiet
    def contrast(
        self,
        setting: Mapping[Hashable, Any],
        reference: Mapping[Hashable, Any],
        conf_level: float | None = None,
    ) -> Result:
        """The ratio between two covariate settings, with Wald limits; in a linear model the difference, with t limits.

        Each is a dict by column. A column named in only one has that value in both, and columns named in
        neither are held equal: ``contrast({"smoker": 1, "age": 60}, {"smoker": 0})``.
        """
        inference = self._fits.inference(conf_level)
        return self._result(
            lambda fits: build(prediction.contrast_rows(fits, setting, reference, inference), Family.CONTRAST)
        )

    @quiet
    def test(self, terms: Terms = None, method: str | None = None) -> Result:
        """Test that some terms' coefficients are all zero.

        Parameters
        ----------
        terms
            A term or a list of terms, tested jointly. By default each term in turn; for an exposure model,
            its confounders, its modifiers, and both.
        method
            "likelihood_ratio" (the default), "wald" or "score". With robust errors, only "wald",
            which with `cluster` is Wald's F on the clusters less one.
            For a linear model, only "f". For a survey, only the adjusted Wald F test.
        """
        return self._result(
            lambda fits: build(term_tests.joint_test_rows(fits, terms, method), Family.MODEL_TEST)
        )

    @quiet
    def select(self, direction: str = "backward", keep: Terms = None, alpha: float = 0.05) -> "Model":
        """The model that stepwise likelihood-ratio tests choose from these terms, on the same rows.

        A term never leaves before its interactions, nor enters after them. The new model's `steps` lists each
        move. Its p-values and limits ignore the selection, so they overstate the evidence.

        Parameters
        ----------
        direction
            "backward" from all the terms, "forward" from `keep`, or "both": backward, with re-entry.
        keep
            A term or terms that stay in, such as the exposure.
        alpha
            A term enters with p below this, and leaves otherwise.
        """
        check_choice("direction", direction, ("backward", "forward", "both"))
        chosen, steps = selection.select(
            self._single_fit("Stepwise selection"), direction, keep, check_probability("alpha", alpha, 0.05)
        )
        model = Model(chosen)
        model.steps = build([steps], Family.MODEL_TEST)
        return model

    @quiet
    def diagnostics(self) -> Result:
        """Pregibon's (1981) diagnostics, with a row for each covariate pattern.

        `fitted`, the Pearson `residual` χ, `deviance_residual`, `leverage` h, `displacement` χ²h/(1 − h)², and
        for each coefficient ``delta_beta_NAME``: the one-step change that the pattern makes to it, over its
        standard error.
        """
        self._fits.setup.counts.study.refuse_survey(
            "Pregibon's method", "Look at a fit without survey= for outlying rows."
        )
        self._refuse_correlation("Pregibon's method")
        return self._family.diagnostics(self._single_fit("Diagnostics"))

    @quiet
    def goodness_of_fit(self, groups: int = 10) -> Result:
        """The deviance and Pearson's χ² over covariate patterns, and for logistic models Hosmer–Lemeshow.

        Hosmer–Lemeshow cuts the fitted risks into up to `groups` groups, keeps ties together, and takes its
        degrees of freedom from the groups that there really are.
        """
        self._refuse_correlation("A test of fit")
        return build(
            self._family.goodness_of_fit(self._single_fit("Tests of fit"), groups), Family.MODEL_TEST
        )

    @quiet
    def proportional_hazards(self) -> Result:
        """For a Cox model, test that each term's hazard ratio stays the same over time.

        It is Grambsch and Therneau's score test against a coefficient that is linear in 1 − Kaplan–Meier, as R's
        ``cox.zph``. The last row, whose `term` is empty, tests all the terms together.
        """
        return self._result(lambda fits: build(self._family.proportional_hazards(fits), Family.MODEL_TEST))

    @quiet
    def proportional_odds(self, cuts: bool = False, conf_level: float | None = None) -> Result:
        """For an ordinal model, test that each term's odds ratio is the same at every cut of the outcome.

        It is Brant's (1990) test, which compares a logistic regression at each cut. The last row, whose `term` is
        empty, tests all the terms together. With `cluster` or `survey` it is Wald's F on a robust covariance.

        Parameters
        ----------
        cuts
            Whether to give the odds ratios at each cut in place of the tests. They show how large a departure is.
        conf_level
            That of their limits. By default the model's.
        """
        inference = self._fits.inference(conf_level)
        return self._result(
            lambda fits: self._family.proportional_odds(fits, check_flag("cuts", cuts), inference)
        )

    @quiet
    def schoenfeld(self, conf_level: float | None = None) -> pd.DataFrame:
        """For a Cox model, the scaled Schoenfeld `residual` of each coefficient at each event.

        Their `smooth`, a natural spline in the `scaled_time` of `proportional_hazards`, estimates the coefficient at
        that time. ``plot.schoenfeld`` draws them.
        """
        return self._family.schoenfeld(self._single_fit("Schoenfeld residuals"), conf_level)

    def _pooled_with(self, runs: Runs) -> "Model":
        """This model, as the first of those that are fitted to several imputations."""
        from pandas_epi.analyses.models.pooled import PooledModel  # it is a subclass

        return PooledModel(self, runs)

    # A pooled model does these in its own way.

    def _result(self, make: Callable[[Fits], Result]) -> Result:
        return make(self._fits)

    def _covariances(self) -> list[Floats | None]:
        return [fit.covariance if fit else None for fit in self._fits.by_group]

    def _predicted(self, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        return self._family.predict(self._fits, frame, inference, at)

    def _detach(self) -> None:
        self._fits = self._fits.detached()

    def _single_fit(self, what: str) -> Fits:
        """For what can't be pooled."""
        return self._fits

    def _refuse_correlation(self, what: str) -> None:
        if self._fits.setup.counts.study.correlation:
            raise InputError(
                f"{what} needs a likelihood, which a model with correlation= lacks. Look at a fit without it."
            )

    def _warn_of_separation(self) -> None:
        tidy = self.tidy()
        if not tidy["separated"].any():
            return
        infinite = tidy["term"][np.isinf(tidy["coefficient"]) & (tidy["term"] != INTERCEPT)]
        terms = listing(map(repr, (infinite if len(infinite) else tidy["term"][tidy["separated"]]).unique()))
        warn(
            f"Separation: {terms} predicts the outcome perfectly in some rows, so its estimate is not finite. "
            f"{self._family.remedy_for_separation(self._fits.setup.counts.study)}"
        )


def across_groups(model: Model, term: Hashable) -> Comparison:
    """For `subgroups`: the test that a term's coefficients are the same in some of the model's ``by`` groups."""
    return comparison_of(model._fits, term)


def along(model: Model, spline: Hashable, values: Floats, reference: float) -> Result:
    """For `dose_response`: each of a spline's values against one of them."""
    return model._result(
        lambda fits: build(curve_rows(fits, spline, values, reference), Family.DOSE_RESPONSE)
    )


def self_contained(fit: Callable[P, Model]) -> Callable[P, Model]:
    """For calls that hand the model to the user. Those that only take its rows are spared the copy."""

    @functools.wraps(fit)
    def fitted(*args: P.args, **kwargs: P.kwargs) -> Model:
        model = fit(*args, **kwargs)
        model._detach()
        return model

    fitted.__module__ = "pandas_epi.fit"
    return fitted


@quiet
def compare_models(*models: Model) -> Result:
    """The deviance table: each model, and the likelihood-ratio test against the one before it.

    The models must be of one kind and fitted on the same rows. Deviances are on the finest of their covariate
    patterns. A pair that is not nested gets no test; compare those by `aic`.

    Examples
    --------
    >>> df = pe.datasets.alcohol()
    >>> linear = df.epi.fit.logistic("infarction", "risk_score")
    >>> free = df.epi.fit.logistic("infarction", "risk_score", categorical="risk_score")
    >>> pe.compare_models(linear, free)[["deviance", "residual_dof", "statistic", "dof", "p_value"]].round(3)
      deviance residual_dof statistic dof p_value
    0    7.451            3       NaN NaN     NaN
    1        0            0     7.451   3   0.059
    """
    if len(models) < 2 or not all(isinstance(model, Model) for model in models):
        raise InputError("compare_models takes two or more fitted models, as from df.epi.fit.logistic(...).")
    return build(
        comparison.deviance_rows([model._single_fit("A deviance table") for model in models]),
        Family.MODEL_FIT,
    )
