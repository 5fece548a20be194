"""A result's rows as typed values, whether it is fresh, concatenated or read back from a file."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any

import pandas as pd

from pandas_epi.errors import InputError
from pandas_epi.names import (
    AT_LEAST,
    INTERCEPT,
    Product,
    Spline,
    read_splines,
    read_term,
    split_names,
    split_terms,
)
from pandas_epi.report.inferred_family import inferred_family
from pandas_epi.report.language.wording import OF_EXISTING_CASES, OF_GOOD_EVENTS, Quantity, quantity_of
from pandas_epi.report.style import as_text
from pandas_epi.result import notes
from pandas_epi.result.families import OF_PAPERS, Family
from pandas_epi.result.glossary import GLOSSARY, Fields, own_columns
from pandas_epi.result.imputed import Imputed, read_imputed
from pandas_epi.result.note import Kind, Note, Notes
from pandas_epi.result.note_cells import read_notes
from pandas_epi.result.scaled import SHARES

_MAIN_COLUMNS = {
    "estimate",
    "p_value",
    "rejection_probability",
    "log_likelihood",
    "leverage",
    "count",
    "difference_after",
    "marker_direction",
    "solved_for",
}
_TESTS = (
    Family.TEST,
    Family.CRITICAL_REGION,
    Family.MODEL_TEST,
    Family.MODEL_FIT,
    Family.BALANCE,
    Family.ROC,
    Family.EPIDEMIC,
    Family.PLAN,
)
_OF_RECORDS = {
    notes.UNGROUPED.key: notes.RECORDS_UNGROUPED,
    notes.LEVELS_LEFT_OUT.key: notes.RECORDS_LEFT_OUT,
}


@dataclass(frozen=True, init=False, eq=False, repr=False, kw_only=True)
class Row(Fields):
    # The columns that are not the glossary's, such as the ``by`` columns.
    groups: Mapping[str, str] = field(default_factory=dict)
    # The size of number that sets the decimals of its estimate.
    size: float = 0
    is_whole: bool = False
    # Its time, where a layout has moved that from the title to a column.
    line_time: float = math.nan
    # A reference line that a layout added, where the result has no row for it.
    is_added: bool = False
    # Whether ``adjusted_for`` lists the row's own exposure too.
    is_mutual: bool = False
    # Where counts are hidden, the people without the event, whom no subtraction can then give.
    stated_others: float = math.nan
    stated_others_ref: float = math.nan
    # Whether its table hides its notes, so that a methods paragraph must not say which row they are about.
    hides_notes: bool = False

    @cached_property
    def family(self) -> Family:
        return Family(self.result_family) if self.result_family else inferred_family(self)

    @cached_property
    def notes(self) -> Notes:
        found = read_notes(self.note_data, self.note)
        return Notes(map(_about_records, found)) if self.cluster else found

    @property
    def is_imputed(self) -> bool:
        return self.imputations > 0

    @property
    def imputed(self) -> Imputed:
        return read_imputed(self.imputation_data)

    @cached_property
    def quantity(self) -> Quantity:
        quantity = quantity_of(self.true_name(self.measure), self.basis)
        if self.is_per_people:
            return quantity._replace(unit="per", factor=1, digits=0, significant=3)
        return quantity

    @property
    def is_per_people(self) -> bool:
        """Whether it is a proportion stated per so many people, and not as a percentage."""
        return self.measure in SHARES and self.per > 1

    def true_name(self, measure: str) -> str:
        """What a measure is in this study, such as a prevalence ratio for a ``risk_ratio`` of existing cases."""
        if measure in OF_GOOD_EVENTS and self.notes.has(notes.DESIRABLE_EVENT):
            return OF_GOOD_EVENTS[measure]
        if measure == "slope_index" and self.model == "linear":
            return "mean_slope_index"
        # standardize has no name for a prevalence, which is what a survey usually has.
        is_of_survey = measure == "standardized_risk" and bool(self.survey_weights) and not self.design
        is_existing = is_of_survey or (self.design == "cross_sectional" and not self.time_column)
        return OF_EXISTING_CASES.get(measure, measure) if is_existing else measure

    @cached_property
    def model_terms(self) -> list[Product]:
        return split_terms(self.terms)

    @cached_property
    def own_terms(self) -> list[Product]:
        """The term that the row is about, or for a joint test the terms."""
        return read_term(self.term, self.model_terms)

    @cached_property
    def model_splines(self) -> list[Spline]:
        return read_splines(self.splines)

    @property
    def own_splines(self) -> list[Spline]:
        """Those in the term or the exposure that the row is about."""
        if not self.splines:
            return []
        labels = self.own_terms[0] if self.term else (self.exposure,)
        return [each for each in self.model_splines if each.label in labels]

    @property
    def is_spline(self) -> bool:
        """Whether it is about a whole curve, which has a test but no one estimate."""
        return bool(self.own_splines) and self.family in (Family.COEFFICIENT, Family.EFFECT_TABLE)

    @property
    def cautions(self) -> Notes:
        """Those about its own estimate and p-value, and not about a test of strata or of a whole term beside them."""
        return self.notes.only(lambda note: note.kind is Kind.CAUTION and (self.is_test or not note.columns))

    @property
    def others(self) -> float:
        """The people without the event."""
        return self.stated_others if known(self.stated_others) else self.total - self.events

    @property
    def strata_names(self) -> list[str]:
        return split_names(self.strata)

    @property
    def is_test(self) -> bool:
        """Whether the row has no estimate to show, as for a test or a model's statistics."""
        return self.family in _TESTS or (self.family is Family.PATTERN and not self.measure)

    @property
    def is_overall(self) -> bool:
        """A test of a whole table, where levels are not compared one by one."""
        return self.family is Family.TEST and self.measure in ("", "association")

    @property
    def is_across_strata(self) -> bool:
        """A test that compares the strata, where others adjust for them."""
        return self.family is Family.TEST and not self.is_overall

    @property
    def is_comparison(self) -> bool:
        """An estimate for one exposure level against another."""
        compares = self.quantity.no_effect is not None and self.family is not Family.DIAGNOSTIC
        return compares and bool(self.reference) and not self.term and not self.is_test

    @property
    def is_adjusted(self) -> bool:
        """For its ``strata``. A stratified result also names them on its stratum and crude rows."""
        has_parts = self.family in (Family.STRATIFIED, Family.SUBGROUP)
        return bool(self.strata) and (not has_parts or self.kind == "adjusted")

    @property
    def is_slope(self) -> bool:
        is_of_model = self.family is Family.COEFFICIENT or (self.family in OF_PAPERS and bool(self.model))
        return is_of_model and not self.level and self.term != INTERCEPT and not self.own_splines

    @property
    def is_standardized(self) -> bool:
        """Whether it is from adjusted_effect."""
        return self.method in ("standardization", "ipw", "doubly_robust")

    @property
    def is_measured(self) -> bool:
        return self.quantity.family == "mean"

    @property
    def is_ordinal(self) -> bool:
        """Whether it is about all the cuts of an ordered outcome, and so has no one event."""
        return bool(self.outcome_order) and not self.event.startswith(AT_LEAST)

    @property
    def is_multinomial(self) -> bool:
        """Whether its model compares each of the outcome's levels with ``nonevent``."""
        return bool(self.nonevent and self.model)

    @property
    def is_of_records(self) -> bool:
        """A row of person-time may be part of one person's follow-up, or the sum of many people's."""
        return (known(self.per) and not self.is_per_people) or bool(self.entry_column)

    @property
    def leaves_out_records(self) -> bool:
        """Whether ``n_missing`` may be of other things than people, as a cluster's rows may be one person's visits."""
        return bool(self.cluster) or (self.is_of_records and not known(self.missing_percent))

    @property
    def is_baseline(self) -> bool:
        """An intercept that is no ratio, which papers leave out."""
        return self.term == INTERCEPT and self.measure in ("odds", "risk", "rate", "mean")

    @property
    def is_reference(self) -> bool:
        is_own_reference = self.level == self.reference != "" and not known(self.conf_low)
        return (
            self.is_added
            or self.notes.has(notes.REFERENCE)
            or (is_own_reference and self.estimate == self.quantity.no_effect)
        )

    @property
    def has_method(self) -> bool:
        """Whether a method gave it anything."""
        numbers = (self.estimate, self.conf_low, self.p_value, self.statistic, self.rejection_probability)
        return bool(self.method) and not self.is_reference and any(map(known, numbers))

    @property
    def in_matched_sets(self) -> bool:
        return known(self.n_uninformative)

    @property
    def has_sampled_cases(self) -> bool:
        """Where cases and controls were sampled apart, events over the total is not a risk."""
        is_matched = (
            bool(self.strata) and self.model.endswith("logistic") and self.family is not Family.SUBGROUP
        )
        return self.design == "case_control" or is_matched

    @property
    def has_own_counts(self) -> bool:
        """Slopes, splines and interactions carry the whole model's, and an exposure model's are of the exposed."""
        if (
            not (self.level and self.reference)
            or self.comparison
            or self.family in (Family.CONTRAST, Family.DIAGNOSTIC)
        ):
            return False
        return not self.term or len(self.own_terms[0]) == 1 or self.total_ref > 0 or self.time_ref > 0

    def but(self, **changes: Any) -> "Row":
        """A copy with other values in columns that don't decide its family, notes or terms."""
        other = object.__new__(Row)
        other.__dict__.update(self.__dict__, **changes)
        return other

    def key(self, *names: str) -> tuple[Any, ...]:
        """Some columns' values in a form that compares equal, NaN included."""
        groups = self.groups
        if len(names) == 1 and names[0] in groups:
            return (groups[names[0]],)
        values = [groups[name] if name in groups else getattr(self, name) for name in names]
        return tuple([value if value == value else "" for value in values])


def _about_records(note: Note) -> Note:
    """Results saved by version 0.1 or 0.2 call clustered rows people."""
    if note.key not in _OF_RECORDS:
        return note
    return _OF_RECORDS[note.key](**dict(note.values))._replace(is_shown=note.is_shown)


def rows_of(frame: pd.DataFrame) -> list[Row]:
    present = _MAIN_COLUMNS & set(check_result(frame).columns)
    if not present or (
        present == {"count"} and not {"outcome_level", "variable", "period_length"} & set(frame.columns)
    ):
        raise InputError(
            "This frame is not a result: it has no 'estimate' or 'p_value' column. Run an analysis first, "
            "as in df.epi.odds_ratio(...).epi.report()."
        )
    if any(name is not None for name in frame.index.names):
        unnamed: list[Hashable] = [at for at, name in enumerate(frame.index.names) if name is None]
        frame = (frame.droplevel(unnamed) if unnamed else frame).reset_index(allow_duplicates=True)
    if not frame.columns.is_unique:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"Several columns are named {twice!r}. Stack results with pd.concat along the rows.")
    ours = own_columns(frame.columns)
    own = {str(name): _values(str(name), column) for name, column in frame.items() if name in ours}
    labels = {
        as_text(name): _texts(column)
        for name, column in frame.items()
        if name not in ours and _is_label(name, frame)
    }
    # The columns that a result lacks stay with the class.
    blank = Row()
    of_labels = zip(*labels.values(), strict=True) if labels else repeat(())
    return [
        blank.but(groups=dict(zip(labels, texts, strict=True)), **dict(zip(own, values, strict=True)))
        for values, texts in zip(zip(*own.values(), strict=True), of_labels, strict=False)
    ]


def check_result(frame: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"A report needs a result, which is a DataFrame, not {type(frame).__name__}. For a model, call tidy()."
        )
    if frame.empty:
        raise InputError("The result has no rows to report. Check any filter applied to it.")
    return frame


def _is_label(name: Any, frame: pd.DataFrame) -> bool:
    is_row_number = name == "Unnamed: 0" and frame[name].dtype.kind == "i"  # as to_csv writes them
    is_delta_beta = str(name).startswith("delta_beta_") and "leverage" in frame.columns
    return not (is_row_number or is_delta_beta)


def _texts(column: "pd.Series[Any]") -> list[str]:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return [value if type(value) is str else as_text(value) for value in column.tolist()]
    # With a missing value beside them, pandas would turn the bands (0, 30] into (0.0, 30.0].
    texts = [*map(as_text, column.cat.categories.tolist()), ""]
    return [texts[code] for code in column.cat.codes]


def _values(name: str, column: "pd.Series[Any]") -> list[Any]:
    kind = GLOSSARY[name].kind
    if kind in ("text", "date"):
        return _texts(column)
    if kind == "flag":
        return [as_text(value) in ("True", "1") for value in column.tolist()]
    try:
        return pd.to_numeric(column).to_numpy(dtype=float, na_value=math.nan).tolist()
    except (TypeError, ValueError):
        raise InputError(
            f"Column {name!r} of a result must hold numbers. Report the unformatted result, and read "
            "a saved one with the decimal mark that it was written with."
        ) from None


def columns_of(rows: Iterable[Row]) -> set[str]:
    """Those that some row has been given, which spares looking through the rest of the glossary."""
    return set().union(*map(vars, rows))


def known(value: float) -> bool:
    return not math.isnan(value)


def varies(rows: Sequence[Row], *names: str) -> bool:
    # Most columns hold one value throughout, which this finds quickly.
    if rows and rows[0].groups.keys().isdisjoint(names) and len(set(map(attrgetter(*names), rows))) == 1:
        return False
    first = rows[0].key(*names) if rows else ()
    return any(row.key(*names) != first for row in rows)


def distinct(texts: Iterable[str]) -> list[str]:
    """In the order that they come, without the empty ones."""
    return [text for text in dict.fromkeys(texts) if text]


def original_name(by: str) -> str:
    """The name that a ``by`` column had in the user's frame."""
    return by.removeprefix("by_") if by.removeprefix("by_") in GLOSSARY else by
