"""What a kind of model is. The shared code asks these questions, and never which family it has.

A family must say which rows it takes and how it fits them. That gives it tidy coefficients, tests of terms, contrasts,
selection, AIC, clusters and surveys. Any other ability is refused until the family supplies it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.design.terms import Term
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.names import INTERCEPT
from pandas_epi.pipeline.models import comparison
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.level_counts import Parts
from pandas_epi.pipeline.models.parameters import Equation, OwnParameter
from pandas_epi.pipeline.models.setup import Index, Problem, Setup
from pandas_epi.pipeline.models.support import Support, TermCells
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import Result, notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import LOG, LOGIT, Estimates, Inference, Scale, wald_or_student
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models.batched import Batches, OverBatches, Overview
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Likelihood

P = TypeVar("P", bound=Problem)

_NO_HAZARDS = "Only a Cox model has hazards to check. Fit one with fit.cox(...)."


@dataclass(frozen=True, kw_only=True)
class ModelFamily(ABC, Generic[P]):
    """``P`` is the kind of `Problem` that holds one group's rows. Models compare only if their families are equal."""

    # What results call the model, a term's estimate, and the intercept's.
    name: ClassVar[str]
    measure: ClassVar[str]
    baseline: ClassVar[str] = ""
    # From an estimate to its coefficient.
    scale: ClassVar[Scale] = LOG
    # There is no intercept where each matched set or risk set has a baseline of its own.
    has_intercept: ClassVar[bool] = True
    # What its limits are called where the likelihood gives the errors.
    wald_name: ClassVar[str] = "wald"
    # The same where errors are robust, though people are independent.
    robust_name: ClassVar[str] = "robust"
    # Its joint tests with the default first, those of them that hold with robust errors, and their columns.
    tests: ClassVar[tuple[str, ...]] = ("likelihood_ratio", "wald", "score")
    robust_tests: ClassVar[tuple[str, ...]] = ("wald",)
    test_columns: ClassVar[tuple[str, ...]] = ("statistic", "dof", "p_value")
    # The note on a term that does not vary.
    constant_note: ClassVar[Template] = notes.CONSTANT_TERM
    # What a refusal names as unable to use an engine's batches. With None, the family has `fit_batches`.
    batch_obstacle: ClassVar[str | None] = "This model"

    # Whether errors are robust even for independent people.
    is_robust: bool = False

    # Its rows and parameters

    def check_study(self, study: Study) -> None:
        """Refuse a study that the family can't take, before any row is read."""

    def keys(self, study: Study) -> list[Hashable]:
        """Further columns in which rows must be alike to share a cell."""
        return []

    def events_and_total(self, counts: Counts) -> tuple[Floats, Floats]:
        return counts.events_and_total(counts.event)

    def outcome_labels(self) -> dict[str, str]:
        """The columns that say how its outcome was read, where that is not as one event."""
        return {}

    def check_setup(self, setup: Setup) -> None:
        """Refuse terms or data that it can't take."""

    @abstractmethod
    def problems(self, setup: Setup) -> list[P]:
        """Each group's rows, from `Setup.group_cells`."""

    def equations(self, setup: Setup) -> list[Equation]:
        return [Equation("", setup.events)]

    def why_no_equation(self, problem: P, equation: int) -> Template | None:
        """The note for an equation that a group's fit lacks, if it does."""
        return None

    def own_parameters(self, setup: Setup) -> list[OwnParameter]:
        """Like coefficients, they are fitted on the family's scale and have tidy rows."""
        return []

    # Its likelihood

    @abstractmethod
    def fit(self, x: Floats, problem: P) -> Fit:
        """This may overwrite the design ``x``. In a survey, the rows are already weighted."""

    def maximized(self, x: Floats, likelihood: Callable[[Floats], Likelihood]) -> Fit:
        """The fit of a likelihood with one equation, which is made from the standardised design."""
        return Fit(x, likelihood, self.has_intercept)

    def fit_batches(self, batches: Batches, overview: Overview) -> OverBatches:
        raise NotImplementedError

    def fit_together(self, setup: Setup, terms: list[Term]) -> dict[int, tuple[Fit, Support]]:
        """By group, the fits that it can find many at once. The other groups are fitted one by one."""
        return {}

    def remedy_for_separation(self, study: Study) -> str:
        return "Merge sparse levels."

    # What its coefficients rest on, and their variance

    @abstractmethod
    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        """From a response's data, the counts that an equation needs to be large, such as events and non-events."""

    def informative_rows(self, problem: P, cells: TermCells) -> Mask | bool:
        """The rows that say anything about a term."""
        return True

    def score_covariance(self, setup: Setup, problem: P, fit: Fit, sampling: Sampling) -> Floats:
        return fit.score_covariance(sampling)

    def thin_levels(self, problem: P, cells: TermCells) -> Mask:
        """The levels with so few people that a robust error would miss their variance."""
        return np.zeros(cells.size, dtype=bool)

    def units_by_level(self, setup: Setup, problem: P, cells: TermCells) -> Floats:
        """Without clusters, the units behind each level's robust error, if a unit can be more than one person."""
        return np.full(cells.size, np.inf)

    def unit_dispersion(self, setup: Setup, problem: P, fit: Fit) -> float:
        """How many times the model's variance such a unit has."""
        return 1.0

    def ignored_dispersion(self, setup: Setup, problem: P, fit: Fit) -> float:
        """How many times the model's variance counted events have, if that is clear and the errors ignore it."""
        return np.nan

    # Its tidy rows

    def on_scale(self, inference: Inference) -> Inference:
        """The same, with the null as a coefficient."""
        return replace(inference, null=float(self.scale.link(np.array(inference.null))))

    def limits(
        self, value: Floats, variance: Floats, dof: Floats | float | None, inference: Inference
    ) -> Estimates:
        """For coefficients, or combinations of them, as people report them."""
        found, inverse = wald_or_student(value, variance, dof, self.on_scale(inference)), self.scale.inverse
        limits = inverse(found.conf_low), inverse(found.conf_high)
        return Estimates(inverse(value), *limits, found.test, found.std_error, self.scale)

    def term_labels(self, names: list[str]) -> dict[str, list[str]]:
        """The columns that say what the coefficients of these terms are."""
        return {"measure": [self.baseline if name == INTERCEPT else self.measure for name in names]}

    def stratum_counts(self, problem: P) -> dict[str, int]:
        return {"n_strata": problem.n_strata, "n_uninformative": problem.n_skipped}

    def set_counts(self, rows: Rows, events: Floats, total: Floats) -> None:
        rows.set_counts(events, total)

    def summarize(self, setup: Setup, parts: Parts, events: Floats) -> list[Floats]:
        """The numbers that describe the outcome in each part of a model's cells."""
        return [parts.total(events), parts.total(parts.size_of_cell)]

    def set_summaries(self, rows: Rows, own: Floats, at_reference: Floats) -> None:
        """From ``[number, row]``, in the order of `summarize`."""
        rows.set_counts(*own, *at_reference)

    def describe_fits(self, rows: Rows, fits: Fits) -> None:
        """Add columns about each row's whole fit, whether or not its group has one."""

    def note_limits(
        self, rows: Rows, has_numbers: Mask, fits: Fits, lines: Sequence[Ints], fitted: Mask
    ) -> None:
        """Add the cautions that are its own. The arguments are those of `note_cautions`."""

    def why_no_variance(self, sampling: Sampling) -> Template:
        if sampling.is_satterthwaite:
            return notes.WITHIN_ONE_CLUSTER
        return notes.NO_RESIDUAL_VARIANCE if sampling.has_likelihood else notes.NO_ROBUST_VARIANCE

    def note_interactions(self, rows: Rows, where: Mask) -> None:
        rows.note(where, notes.INTERACTION_TERM)

    # Its tests and summaries

    def sets_to_test(self, terms: list[Term]) -> list[list[Term]]:
        """What `Model.test` tests where no terms are named."""
        return [[term] for term in terms]

    def always_selected(self, terms: list[Term]) -> list[Term]:
        return []

    def check_selection(self, fit: Fit) -> None:
        """Refuse to select among the terms of a fit whose tests don't exist."""

    def blank_glance(self, rows: Rows) -> None:
        """Add or drop columns of `Model.glance`, whether or not the group has a fit."""

    def constant(self, setup: Setup, cells: Index) -> float:
        """The part of the log-likelihood that no parameter changes."""
        of_cells = setup.counts.constant
        return 0.0 if of_cells is None else float(of_cells[cells] @ (setup.events[cells] > 0))

    def n_estimated(self, fit: Fit) -> int:
        """The parameters that AIC and BIC count."""
        return fit.rank

    def sample_size(self, setup: Setup, group: int) -> float:
        """The n of BIC."""
        return setup.people_by_group[group]

    def set_deviance(self, rows: Rows, setup: Setup, problem: P, fit: Fit) -> None:
        rows.set(deviance=-2 * rows["log_likelihood"])

    def check_comparison(self) -> None:
        """Refuse a deviance table, if its models' likelihoods don't compare."""

    def compare(self, models: list[Fits], group: int) -> list[Rows]:
        """One group's deviance table."""
        return comparison.tested(models, group, comparison.likelihood_steps(models, group))

    # What it can do only if it says how

    @property
    def prediction_scale(self) -> Scale:
        """The scale on which the limits of a prediction are symmetric."""
        return LOGIT

    def predict(self, fits: Fits, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        """``[estimate or limit, row]``, with NaN where a value is missing; and a last axis for `predicted_levels`."""
        raise self._lacks("predictions")

    def predicted_levels(self, setup: Setup) -> list[Any]:
        """The outcome's levels, where each has a prediction of its own."""
        return []

    def fitted(self, fits: Fits, inference: Inference) -> Result:
        raise self._lacks("fitted values")

    def diagnostics(self, fits: Fits) -> Result:
        raise self._lacks("diagnostics")

    def goodness_of_fit(self, fits: Fits, groups: int) -> list[Rows]:
        raise self._lacks("tests of fit")

    def proportional_hazards(self, fits: Fits) -> list[Rows]:
        raise InputError(_NO_HAZARDS)

    def proportional_odds(self, fits: Fits, cuts: bool, inference: Inference) -> Result:
        raise InputError("Only an ordinal model assumes proportional odds. Fit one with fit.ordinal(...).")

    def schoenfeld(self, fits: Fits, conf_level: float | None) -> pd.DataFrame:
        raise InputError(_NO_HAZARDS)

    def _lacks(self, what: str) -> InputError:
        return InputError(
            f"The {self.name} model has no {what}. Look at it with tidy(), contrast() or test()."
        )
