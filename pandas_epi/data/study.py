"""The arguments that say which columns to read, and how."""

import math
import numbers
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from pandas_epi.data.clock import on_one_clock, unit_of
from pandas_epi.data.columns import check_roles, get_column
from pandas_epi.data.contents.censoring import event_of_follow_up, names_censoring
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.source import Source
from pandas_epi.data.split import SplitSource
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice


@dataclass(frozen=True, kw_only=True)
class Study:
    """A frame and the roles of its columns. The fields are the shared keywords."""

    source: Source
    exposures: list[Hashable] = field(default_factory=list)
    outcome: Hashable = None
    strata: list[Hashable] = field(default_factory=list)
    by: list[Hashable] = field(default_factory=list)
    reference: object = None
    event: object = None
    nonevent: object = None
    weights: Hashable = None
    trials: Hashable = None
    time: Hashable = None
    entry: Hashable = None
    competing: object = None
    survey: Survey | None = None
    # The knots of each column that enters a model as a spline.
    splines: Mapping[Hashable, tuple[float, ...]] = field(default_factory=dict)
    # A column, or a list of several whose values together name a cluster.
    cluster: Hashable | list[Hashable] = None
    correlation: str | None = None
    visit: Hashable = None
    # Whether limits allow for few or unequal clusters.
    is_satterthwaite: bool = False
    per: float = 1
    # Whether ``per`` is a number of people, as in a call that takes no person-time.
    is_per_people: bool = False
    design: str | None = None
    takes_design: bool = False
    missing: str = "drop"
    # Whether the call's numbers stay right when an engine's many values are replaced by a few that summarise them.
    takes_stand_ins: bool = False
    # Whether the outcome is a number to average, and has no event.
    is_measured: bool = False
    # Whether the outcome's levels are modelled apart, and not merged into events and non-events.
    keeps_levels: bool = False
    # For a time to event, the column that `time` named, which is then no person-time to add up; and its unit.
    end: Hashable = None
    time_unit: str = ""
    # The call's own name for a role, where it has one, as kappa has "first" for "exposure".
    argument_names: Mapping[str, str] = field(default_factory=dict)

    @property
    def frame(self) -> pd.DataFrame:
        return self.source.frame

    @property
    def counts_events(self) -> bool:
        return self.time is not None and isinstance(self.event, str) and self.event == "count"

    @property
    def event_levels(self) -> object:
        """What ``event`` names, unless it says that the outcome is a count."""
        return None if self.counts_events else self.event

    @property
    def is_of_records(self) -> bool:
        """Whether a row may be part of a person's follow-up, so that person-time says more than a count of rows."""
        return self.time is not None or self.entry is not None

    @property
    def clock(self) -> list[Hashable]:
        """For a time to event, the columns of times."""
        return [name for name in (self.end, self.entry) if name is not None]

    @property
    def clusters(self) -> list[Hashable]:
        """The columns of clusters, if there are any. They may have another role too, as matched sets do."""
        if isinstance(self.cluster, list):
            return self.cluster
        return [] if self.cluster is None else [self.cluster]

    @property
    def cluster_keys(self) -> list[Hashable]:
        """The columns that place a row among the clusters. The visit may also be a term."""
        return self.clusters + ([self.visit] if self.clusters and self.visit is not None else [])

    @property
    def needs_own_time(self) -> bool:
        """Whether each row's own person-time matters, beside the total, so that rows can't be added up."""
        return bool(self.survey or self.correlation)

    @property
    def is_simple_sample(self) -> bool:
        """Whether people are independent and unweighted, as exact methods and likelihoods assume."""
        return self.survey is None and self.cluster is None

    @property
    def has_independent_groups(self) -> bool:
        """Whether the estimates of different groups are independent. Imputed values make them move together."""
        return self.is_simple_sample and not self.source.imputed

    @property
    def names_levels(self) -> bool:
        return self.event_levels is not None or self.nonevent is not None

    @property
    def columns(self) -> dict[str, list[Hashable]]:
        """The columns in each role, by the argument that names them."""
        single = {"outcome": self.outcome, "weights": self.weights, "trials": self.trials}
        single |= {"time": self.time if self.end is None else self.end, "entry": self.entry}
        roles = {role: [] if name is None else [name] for role, name in single.items()}
        roles = {"exposure": self.exposures, "outcome": [], "strata": self.strata, "by": self.by} | roles
        return {self.argument(role): names for role, names in roles.items()}

    def argument(self, role: str) -> str:
        return self.argument_names.get(role, role)

    def checked(self) -> "Study":
        check_choice("missing", self.missing, ("drop", "raise"))
        check_roles(self.frame, self.columns)
        self._check_clusters()
        if self.survey and (self.weights is not None or self.trials is not None):
            given = "trials" if self.weights is None else "weights"
            raise InputError(f"A survey has one row a person, and its own weights. Leave out {given}=.")
        if self.time is not None and self.trials is not None:
            raise InputError("trials= makes the outcome a risk and time= makes it a rate. Pass only one.")
        is_number = isinstance(self.per, numbers.Real) and not isinstance(self.per, bool)
        if not (is_number and 0 < self.per < math.inf):
            raise InputError(f"per must be a number above 0, such as 1000, not {self.per!r}.")
        if self.per != 1 and self.time is None and not self.is_per_people:
            raise InputError(
                "Here per= is the person-time that rates are stated per. Pass time= too, or leave it out."
            )
        if self.trials is not None and self.names_levels:
            raise InputError(
                f"With trials=, outcome {self.outcome!r} holds the number of events and has no levels. "
                "Leave out event= and nonevent=."
            )
        return self if self.time is None else self.followed()

    def _check_clusters(self) -> None:
        visits = [] if self.visit is None else [self.visit]
        check_roles(self.frame, {"cluster": self.clusters, "visit": visits})
        if self.survey and self.cluster is not None:
            raise InputError(
                "A survey has its own clusters. Leave out cluster=, or name it in df.epi.survey(...)."
            )
        if self.correlation is not None:
            check_choice(
                "correlation", self.correlation, ("exchangeable", "ar1"), " (or None, for independence)"
            )
        if self.correlation == "ar1" and not visits:
            raise InputError(
                "correlation='ar1' needs visit=, the column of each row's visit number, time or date."
            )
        if visits and self.correlation != "ar1":
            raise InputError("visit= is only for correlation='ar1'. Pass that too, or leave it out.")
        if self.correlation or self.is_satterthwaite:
            asked = "correlation=" if self.correlation else "method='satterthwaite'"
            self.refuse_survey(asked, "Leave it out, since the design already allows for its clusters.")
            if not self.clusters:
                raise InputError(f"{asked} needs cluster=, the column that says which rows belong together.")

    def followed(self) -> "Study":
        """The same study, for an outcome that ends follow-up, which may mark censoring in place of the event."""
        if self.outcome is None or self.event is not None or self.nonevent is not None:
            return self
        # Plain numbers can say so only by their name, which spares reading them.
        rows = self.source.glimpse.frame if isinstance(self.source, SplitSource) else self.frame
        if get_column(rows, self.outcome, "outcome").dtype.kind in "biuf" and not names_censoring(
            self.outcome
        ):
            return self
        event = event_of_follow_up(self.source.levels(self.outcome))
        return self if event is None else replace(self, event=event)

    def measured(self) -> "Study":
        """The same study, with its outcome read as a measurement."""
        others = {"event": self.event, "nonevent": self.nonevent, "trials": self.trials, "time": self.time}
        if given := [name for name, value in others.items() if value is not None]:
            raise InputError(f"The mean of {self.outcome!r} takes no {given[0]}=. Leave that out.")
        if self.source.content(self.outcome).kind is Kind.DATE:
            raise InputError(
                f"Outcome {self.outcome!r} holds dates. Subtract a starting date from it, to make it a duration."
            )
        return replace(self, is_measured=True)

    def to_event(self) -> "Study":
        """The same study, with its time read as when each row's follow-up ends."""
        if self.time is None:
            raise InputError(
                "This analysis needs time=, the column that says when each person's follow-up ends."
            )
        if self.counts_events:
            raise InputError(
                "A time to event takes one event a row, not event='count'. For counts, use poisson()."
            )
        source = self.source
        if isinstance(source, SplitSource):
            # Risk sets need each person's own time, beside all else that the call names.
            design = self.survey.columns if self.survey else []
            source = source.part(name for name in source.named if name not in design)
        unit, source = unit_of(source, self.time), on_one_clock(source, self.time, self.entry)
        return replace(self, source=source, time=None, end=self.time, time_unit=unit)

    def refuse_survey(self, what: str, instead: str) -> None:
        if self.survey:
            raise InputError(f"{what} does not hold for a survey. {instead}")

    def require_time(self, measure: str) -> "Study":
        if self.time is None:
            raise InputError(f"{measure} needs time=, the column of person-time.")
        return self
