"""A fitted model."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_label
from pandas_epi.data.design.terms import INTERCEPT, Term
from pandas_epi.errors import InputError, check_choice, did_you_mean, listing, warn
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.models import checks, prediction
from pandas_epi.pipeline.models.coefficients import coefficient_names, coefficient_rows
from pandas_epi.pipeline.models.selection import stepwise
from pandas_epi.pipeline.models.setup import Setup, term_columns
from pandas_epi.pipeline.options import check_probability, check_whole
from pandas_epi.pipeline.rows import build
from pandas_epi.progress import track
from pandas_epi.result import Result, notes, with_columns
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOG, LOGIT, Inference, chi_square_test, wald
from pandas_epi.stats.models.families import Logistic
from pandas_epi.stats.models.fit import Fit


class Model:
    """A fitted regression, as from ``df.epi.fit.logistic(...)``. With `by`, each group has its own fit.

    Attributes
    ----------
    steps
        For a model from `select`, a row for each step. Otherwise None.
    """

    def __init__(self, setup: Setup, terms: list[Term] | None = None) -> None:
        self._setup = setup
        self._terms = setup.design.terms if terms is None else terms
        self._fits = [setup.fit(problem, self._terms) for problem in track(setup.problems, "fitting")]
        self._tidy: dict[float, Result] = {}
        self.steps: Result | None = None
        if any(fit and (fit.is_separated.any() or not fit.maximum.converged) for fit in self._fits):
            self._warn()

    def __repr__(self) -> str:
        return repr(self.tidy())

    def _repr_html_(self) -> str | None:
        return self.tidy()._repr_html_()

    @quiet
    def tidy(self, conf_level: float | None = None) -> Result:
        """A row for each coefficient and each reference level, with its ratio as the `estimate`."""
        inference = self._inference(conf_level)
        if inference.conf_level not in self._tidy:
            parts = [
                coefficient_rows(self._setup, group, self._terms, fit, inference)
                for group, fit in self._each()
            ]
            self._tidy[inference.conf_level] = build(parts)
        return self._tidy[inference.conf_level].copy()

    @quiet
    def glance(self) -> Result:
        """One row: `n`, `events`, `log_likelihood`, `deviance` and its `dof`, `pearson`, `aic`, `bic`, `converged`.

        The deviance and Pearson's χ² are over covariate patterns. A conditional model's deviance is −2 × its
        log-likelihood.
        """
        return build(
            [checks.glance_rows(self._setup, group, self._terms, fit) for group, fit in self._each()]
        )

    def covariance(self) -> pd.DataFrame:
        """The coefficients' covariance matrix; robust where the model's errors are. With `by`, stacked."""
        names = coefficient_names(self._setup, self._terms)
        frames = [pd.DataFrame(fit.covariance if fit else np.nan, names, names) for fit in self._fits]
        groups = self._setup.counts.groups.columns(np.arange(len(frames)))
        if not groups:
            return frames[0]
        keys = list(zip(*groups.values(), strict=True))
        return pd.concat(frames, keys=keys, names=[*groups, None])

    def predict(self, frame: pd.DataFrame) -> "pd.Series[float]":
        """The fitted risk, rate or odds ratio for each row; NaN where a value is missing.

        A conditional model has no intercept, so it gives the odds relative to all terms at 0 or their reference.
        """
        return self.predict_interval(frame)["estimate"]

    @quiet
    def predict_interval(self, frame: pd.DataFrame, conf_level: float | None = None) -> pd.DataFrame:
        """As `predict`, with Wald limits from the link scale: `estimate`, `conf_low` and `conf_high`."""
        design, complete = prediction.design_of(self._setup, self._terms, frame)
        groups = prediction.groups_of(self._setup, frame)
        found = np.full((3, len(frame)), np.nan)
        for group, fit in self._each():
            if fit:
                found[:, complete & (groups == group)] = self._fitted(
                    fit, design[groups[complete] == group], conf_level
                )
        if self._setup.is_robust and (found[0] > 1).any():
            warn("Some predicted risks are above 1, as a Poisson model allows. For risks, use logistic().")
        return pd.DataFrame(found.T, index=frame.index, columns=["estimate", "conf_low", "conf_high"])

    @quiet
    def fitted(self, conf_level: float | None = None) -> Result:
        """A row for each covariate pattern, or stratum of an odds-ratio regression, with its fitted value."""
        setup, parts, cells = self._setup, [], []
        for group, fit, patterns in self._patterns():
            design = setup.matrix(patterns.cells, len(patterns.cells), self._terms).T
            estimate, low, high = self._fitted(fit, design, conf_level)
            share = "share_exposed" if setup.roles else "risk"
            measure = (
                "odds_ratio" if setup.conditional else share if setup.baseline == "odds" else setup.baseline
            )
            rows = checks.pattern_rows(setup, group, self._terms, patterns).set(
                measure=measure, method="wald"
            )
            parts.append(
                rows.set(
                    estimate=estimate,
                    conf_low=low,
                    conf_high=high,
                    conf_level=self._inference(conf_level).conf_level,
                )
            )
            cells.append(patterns.cells)
        return with_columns(build(parts), checks.pattern_columns(setup, np.concatenate(cells)))

    @quiet
    def contrast(
        self,
        setting: Mapping[Hashable, Any],
        reference: Mapping[Hashable, Any],
        conf_level: float | None = None,
    ) -> Result:
        """The ratio between two covariate settings, with Wald limits.

        Each is a dict by column. A column named in only one has that value in both, and columns named in
        neither are held equal: ``contrast({"smoker": 1, "age": 60}, {"smoker": 0})``.
        """
        setup, inference = self._setup, self._inference(conf_level)
        vector = prediction.contrast_of(setup, self._terms, setting, reference)
        parts = []
        for group, fit in self._each():
            rows = setup.rows(group, 1, self._terms).describe(self._wald_name(), inference).drop("correction")
            rows.set(term="contrast", measure=setup.measure, coefficient=np.nan, std_error=np.nan)
            rows.set(level=prediction.describe_setting({**reference, **setting}))
            parts.append(rows.set(reference=prediction.describe_setting({**setting, **reference})))
            if fit:
                value, variance, finite = fit.combine(vector)
                value = np.where(finite, value, np.nan)
                rows.set(coefficient=value, std_error=np.sqrt(variance))
                rows.fill_estimates(np.ones(1, dtype=bool), wald(np.exp(value), variance, inference, LOG))
                rows.note(np.isnan(value), notes.CONTRAST_UNKNOWN)
        return build(parts)

    @quiet
    def test(self, terms: Any = None, method: str | None = None) -> Result:
        """Test that some terms' coefficients are all zero.

        Parameters
        ----------
        terms
            A term or a list of terms, tested jointly. By default each term in turn; for an exposure model,
            its confounders, its modifiers, and both.
        method
            "likelihood_ratio" (the default), "wald" or "score". With robust errors, only "wald".
        """
        setup = self._setup
        default = "wald" if setup.uses_sandwich else "likelihood_ratio"
        method = check_choice("method", method or default, ("likelihood_ratio", "wald", "score"))
        if method != "wald":
            self._require_likelihood(f"Method {method!r}")
        if terms is not None:
            sets = [self._find(terms)]
        elif setup.roles:
            by_role = [
                [t for t in self._terms if setup.roles[t.name][0] == role]
                for role in ("confounder", "modifier")
            ]
            sets = [each for each in by_role if each] + [by_role[0] + by_role[1]] * all(by_role)
        else:
            sets = [[term] for term in self._terms]
        if not sets or not all(sets):
            raise InputError("There are no terms to test. Fit a model with some, and name them in terms=.")
        columns = term_columns(self._terms, not setup.conditional)
        within = np.array(
            [any(t.factors < o.factors and o not in each for t in each for o in self._terms) for each in sets]
        )
        parts = []
        for group, fit in self._each():
            found = [
                fit.test(np.concatenate([columns[t.name] for t in each]), method) if fit else (np.nan, 0)
                for each in sets
            ]
            rows = setup.rows(group, len(sets), self._terms).set(hypothesis="terms", method=method)
            rows.set(term=[", ".join(term.name for term in each) for each in sets])
            rows.fill_test(np.ones(len(sets), dtype=bool), chi_square_test(*np.transpose(found)))
            rows.note(np.isnan(rows["p_value"]) & bool(fit), notes.TERMS_UNTESTABLE)
            rows.note(within, notes.WITHIN_INTERACTION)
            parts.append(rows)
        return build(parts)

    @quiet
    def select(self, direction: str = "backward", keep: Any = None, alpha: float = 0.05) -> "Model":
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
        alpha = check_probability("alpha", alpha, 0.05)
        self._require_likelihood("Selection")
        setup, fit = self._setup, self._fits[0]
        if setup.counts.study.by_columns or fit is None:
            problem = (
                "Each group could choose other terms"
                if setup.counts.study.by_columns
                else setup.problems[0].reason[:-1]
            )
            raise InputError(f"{problem}. Select on one group that can be fitted, without by=.")
        kept = self._find(keep) + [
            t for t in self._terms if setup.roles.get(t.name, ("",))[0] == "association"
        ]
        chosen, steps = stepwise(
            fit, self._terms, term_columns(self._terms, not setup.conditional), kept, direction, alpha
        )
        model = Model(replace(setup, note=notes.SELECTED), chosen)
        rows = setup.rows(0, len(steps), chosen).set(
            hypothesis="terms", method="likelihood_ratio", alpha=alpha
        )
        rows.set(step=np.arange(len(steps)) + 1, term=[step.term.name for step in steps])
        rows.set(
            **{
                name: [getattr(step, name) for step in steps]
                for name in ("action", "statistic", "dof", "p_value")
            }
        )
        model.steps = build([rows])
        return model

    @quiet
    def diagnostics(self) -> Result:
        """Pregibon's (1981) diagnostics, with a row for each covariate pattern.

        `fitted`, the Pearson `residual` χ, `deviance_residual`, `leverage` h, `displacement` χ²h/(1 − h)², and
        for each coefficient ``delta_beta_NAME``: the one-step change that the pattern makes to it, over its
        standard error.
        """
        setup, parts, cells, changes = self._setup, [], [], []
        for group, fit, patterns in self._patterns():
            rows, change = checks.diagnostic_rows(setup, group, self._terms, fit, patterns)
            parts.append(rows)
            cells.append(patterns.cells)
            changes.append(change)
        after = dict(zip(checks.delta_beta_names(setup, self._terms), np.hstack(changes), strict=True))
        return with_columns(build(parts), checks.pattern_columns(setup, np.concatenate(cells)), after)

    @quiet
    def goodness_of_fit(self, groups: int = 10) -> Result:
        """The deviance and Pearson's χ² over covariate patterns, and for logistic models Hosmer–Lemeshow.

        Hosmer–Lemeshow cuts the fitted risks into up to `groups` groups, keeps ties together, and takes its
        degrees of freedom from the groups that there really are.
        """
        if self._setup.conditional or self._setup.is_robust:
            raise InputError(
                "These tests don't hold for a conditional model, nor for Poisson regression of a yes/no outcome. "
                "Test added terms with test(), or look at diagnostics()."
            )
        count = check_whole("groups", groups, 3)
        return build(
            [checks.goodness_rows(self._setup, group, self._terms, fit, count) for group, fit in self._each()]
        )

    def _each(self) -> Iterator[tuple[int, Fit | None]]:
        return enumerate(self._fits)

    def _patterns(self) -> list[tuple[int, Fit, checks.Patterns]]:
        setup = self._setup
        found = [
            (at, fit, checks.Patterns.of(setup, setup.problems[at], fit)) for at, fit in self._each() if fit
        ]
        if not found:
            raise InputError(f"The model has no fit to look at. {setup.problems[0].reason}")
        return found

    def _inference(self, conf_level: float | None) -> Inference:
        inference = self._setup.inference
        return (
            inference
            if conf_level is None
            else replace(inference, conf_level=check_probability("conf_level", conf_level, 0.95))
        )

    def _wald_name(self) -> str:
        return "cluster" if self._setup.cluster is not None else "robust" if self._setup.is_robust else "wald"

    def _fitted(self, fit: Fit, design: Floats, conf_level: float | None) -> Floats:
        setup = self._setup
        value, variance, finite = fit.combine(design)
        # Separation leaves a fitted pattern far out, and a new one between them anywhere.
        value = np.where(finite, value, np.where(np.abs(value) > 15, value * np.inf, np.nan))
        is_risk = isinstance(setup.problems[0].response, Logistic) and not setup.conditional
        found = wald(value, variance, replace(self._inference(conf_level), alternative="two-sided"))
        return (LOGIT if is_risk else LOG).inverse(
            np.array([value, found.conf_low, found.conf_high])
        ) * setup.counts.study.per

    def _find(self, given: Any) -> list[Term]:
        by_name = {term.name: term for term in self._terms}
        found = []
        for each in [] if given is None else given if isinstance(given, list) else [given]:
            matches = [
                t
                for t in self._terms
                if t.name == column_label(each) or (isinstance(each, tuple) and t.factors == set(each))
            ]
            if not matches:
                raise InputError(
                    f"The model has no term {each!r}.{did_you_mean(each, by_name)} "
                    f"It has {listing(map(repr, by_name))}."
                )
            found += [term for term in matches if term not in found]
        return found

    def _require_likelihood(self, what: str) -> None:
        if self._setup.uses_sandwich:
            raise InputError(
                f"{what} needs a true likelihood, and this model has robust errors. Use test(method='wald')."
            )

    def _warn(self) -> None:
        tidy = self.tidy()
        if not tidy["separated"].any():
            warn("The model did not converge, so its estimates may be wrong. Try fewer terms.")
            return
        infinite = tidy["term"][np.isinf(tidy["coefficient"]) & (tidy["term"] != INTERCEPT)]
        terms = listing(map(repr, (infinite if len(infinite) else tidy["term"][tidy["separated"]]).unique()))
        fix = "Pass firth=True for finite estimates, or merge" if self._setup.baseline == "odds" else "Merge"
        warn(
            f"Separation: {terms} predicts the outcome perfectly in some rows, so its estimate is not finite. "
            f"{fix} sparse levels."
        )
