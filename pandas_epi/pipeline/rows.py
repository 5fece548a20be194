"""Result rows while they are being built."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import Event
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, listing, warn
from pandas_epi.names import join_names
from pandas_epi.pipeline.smallest import HOLD_THEIR_COUNTS, SmallestCounts
from pandas_epi.pipeline.wald import wald_columns
from pandas_epi.result import Result, notes
from pandas_epi.result.build import make_result
from pandas_epi.result.families import Family
from pandas_epi.result.note import Note, Template
from pandas_epi.result.note_cells import note_columns
from pandas_epi.stats import dispersion
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.descriptive import Moments
from pandas_epi.stats.inference import IDENTITY, WALD_SCALES, Estimates, Inference, Scale, Test

# A little under 5, since fitted counts carry rounding error.
SMALL_EXPECTED_COUNT = 5 - 1e-9
# From this many skipped strata, the cause is likely a column that should not be stratified on.
_MANY_STRATA = 5
# Their tables give the reference a line among the other levels. A model's rows say themselves where it goes.
_WITH_REFERENCE_LINES = (Family.EFFECT, Family.ESTIMATE)


class Rows:
    """Rows of one exposure. ``group`` is each row's ``by`` group, and ``rank`` orders rows within it."""

    def __init__(self, counts: Counts, group: Ints, rank: Ints | int = 0, event: Event | None = None) -> None:
        self.counts, self.group, self.rank, self.event = counts, group, rank, event
        # For rows of another family than the rest of their result.
        self.family: Family | None = None
        self.notes = np.empty(len(group), dtype=object)
        self.notes.fill(())
        self.columns: dict[str, Any] = {
            "outcome": column_label(counts.outcome.name),
            "n_missing": counts.n_missing[group],
        }
        if counts.study.exposures:
            self.set(exposure=column_label(counts.exposure.name))
        if event and not counts.study.is_measured:
            self.set(event=event.label)
        if counts.study.end is not None:
            self._name_the_clock()
        if counts.study.time is not None:
            self.set(time_unit=counts.person_time_unit, missing_percent=counts.missing_percent[group])
        if counts.study.survey:
            self._name_the_survey(counts.study.survey)

    def _name_the_survey(self, survey: Survey) -> None:
        self.set(survey_weights=column_label(survey.weights), survey_replicates=len(survey.replicates))
        self.set(survey_strata=join_names(map(column_label, survey.strata)))
        for name in ("cluster", "population"):
            column = getattr(survey, name)
            self.set(**{f"survey_{name}": "" if column is None else column_label(column)})
        alone = sum(
            size == 1 and share < 1 for size, share in zip(survey.sizes, survey.fractions, strict=True)
        )
        self.set(survey_lonely=survey.lonely if alone and not survey.replicates else "")

    def _name_the_clock(self) -> None:
        study = self.counts.study
        self.set(time_column=column_label(study.end), time_unit=study.time_unit)
        if study.entry is not None:
            self.set(entry_column=column_label(study.entry))
        if study.competing is not None:
            self.set(competing_event=" or ".join(self.counts.event.competing))

    def __len__(self) -> int:
        return len(self.group)

    def __getitem__(self, name: str) -> Any:
        return np.broadcast_to(self.columns[name], len(self))

    def set(self, **columns: Any) -> "Rows":
        """Give columns a constant, or an array with a value for each row."""
        self.columns.update(columns)
        return self

    def drop(self, *names: str) -> "Rows":
        for name in names:
            del self.columns[name]
        return self

    def set_counts(self, events: Floats, total: Floats, *at_reference: Floats) -> None:
        """The events and the people or person-time behind the rows, and those at the reference if there is one."""
        study = self.counts.study
        size = "time" if study.is_of_records else "total"
        names = ("events", size, "events_ref", f"{size}_ref")
        self.set(**dict(zip(names, (events, total, *at_reference), strict=False)))
        if study.is_of_records:
            self.set(per=study.per)

    def set_moments(self, own: Moments, at_reference: Moments | None = None) -> None:
        """The same for a measured outcome."""
        self.set(total=own.n, mean=own.mean, sd=np.sqrt(own.variance))
        if at_reference:
            self.set(
                total_ref=at_reference.n, mean_ref=at_reference.mean, sd_ref=np.sqrt(at_reference.variance)
            )

    def set_wald(self, scale: Scale, std_error: Floats | float) -> "Rows":
        """Name the scale of the rows' Wald limits, and give the standard error on it."""
        return self.set(wald_scale=scale.name, wald_std_error=std_error)

    def set_error(self, std_error: Floats, scale: Scale = IDENTITY) -> "Rows":
        """The same from the standard error of the estimate itself, by the delta method."""
        return self.set_wald(scale, std_error * np.abs(scale.slope(self["estimate"])))

    @property
    def error(self) -> Floats:
        """The standard error of the estimate itself."""
        scale = WALD_SCALES[self.columns["wald_scale"]]
        return self["wald_std_error"] / np.abs(scale.slope(self["estimate"]))

    def transform(self, function: Callable[[Floats], Floats]) -> None:
        """Apply a monotone function to the estimate, its limits and the null."""
        limits = function(self["conf_low"]), function(self["conf_high"])
        self.set(estimate=function(self["estimate"]), null=function(self["null"]))
        self.set(conf_low=np.minimum(*limits), conf_high=np.maximum(*limits))

    def fill(self, where: Mask, **columns: Any) -> None:
        """Write some rows of columns; rows never written are NaN."""
        for name, values in columns.items():
            current = np.asarray(self.columns.get(name, np.nan))
            filled = np.full(len(self), current, dtype=object if current.dtype.kind == "U" else current.dtype)
            filled[where] = values
            self.columns[name] = filled

    def fill_test(self, where: Mask, test: Test) -> None:
        self.fill(where, statistic=test.statistic, dof=test.dof, p_value=test.p_value)
        if test.denominator_dof is not None:
            self.fill(where, denominator_dof=test.denominator_dof)
        if test.simulation_error is not None:
            self.fill(where, simulation_error=test.simulation_error)
        if test.smallest_expected is not None:
            self.note_small_expected(where, test.smallest_expected)

    def note_small_expected(self, where: Mask, smallest: Floats) -> None:
        small = widen(where, smallest < SMALL_EXPECTED_COUNT)
        self.note(small & ~np.isnan(self["p_value"]), notes.SMALL_EXPECTED)

    def note_small_counts(self, *cells: Floats) -> None:
        """For delta-method tests, which have no expected counts to go by."""
        self.note(
            (np.min(cells, axis=0) < SMALL_EXPECTED_COUNT) & ~np.isnan(self["p_value"]), notes.SMALL_COUNT
        )

    def fill_estimates(self, where: Mask, found: Estimates) -> None:
        self.fill(where, estimate=found.estimate, conf_low=found.conf_low, conf_high=found.conf_high)
        self.fill_test(where, found.test)
        if found.std_error is not None:
            self._fill_wald(where, found.estimate, found.std_error, found.scale)
        if found.truncated is not None:
            self.note(widen(where, found.truncated), notes.TRUNCATED)

    def _fill_wald(self, where: Mask, estimate: Floats, std_error: Floats, scale: Scale) -> None:
        """A method may find its limits on another scale than the one that the rows report."""
        reported = WALD_SCALES[self.columns.setdefault("wald_scale", scale.name or "identity")]
        if reported is not scale:
            std_error = std_error * np.abs(reported.slope(estimate) / scale.slope(estimate))
        self.fill(where, wald_std_error=std_error)

    def describe(self, method: str, inference: Inference) -> "Rows":
        """Record how estimates are made, and start them all as NaN."""
        self.set(**dict.fromkeys(("estimate", "conf_low", "conf_high"), np.nan))
        return self.describe_test(method, inference).set(conf_level=inference.conf_level, null=inference.null)

    def describe_test(self, method: str, inference: Inference) -> "Rows":
        self.set(**dict.fromkeys(("statistic", "dof", "p_value"), np.nan))
        return self.set(method=method, correction=inference.correction, alternative=inference.alternative)

    def note(
        self,
        where: Mask | bool,
        note: Template | Note | None,
        count: Floats | float | None = None,
        **values: Any,
    ) -> None:
        """Add a note to some rows. The count, or one other value, may be an array with a number for each row."""
        if note is None or not np.count_nonzero(where):
            return
        where = np.broadcast_to(where, len(self))
        values = values if count is None else values | {"count": count}
        field = next((name for name, value in values.items() if isinstance(value, np.ndarray)), None)
        if isinstance(note, Note) or field is None:
            added, index = [note if isinstance(note, Note) else note(**values)], np.zeros(1, dtype=np.intp)
        else:
            numbers, index = np.unique(values[field][where], return_inverse=True)
            added = [note(**values | {field: number}) for number in numbers]
        self.notes[where] += np.fromiter(zip(added), dtype=object)[index]

    def note_exclusions(self) -> None:
        counts = self.counts
        # A cluster's rows may be one person's visits.
        are_records = counts.study.is_of_records or counts.study.cluster is not None
        if self.event and self.event.left_out:
            people = counts.per_group(counts.count * ~self.event.is_kept[counts.column])[self.group]
            text = notes.RECORDS_LEFT_OUT if are_records else notes.LEVELS_LEFT_OUT
            self.note(people > 0, text, people, levels=self.event.left_out)
        if self.event and counts.study.entry is not None:
            unfollowed = counts.count * (counts.duration == 0) * self.event.is_kept[counts.column]
            events = unfollowed * self.event.is_event[counts.column]
            for text, each in ((notes.NO_FOLLOW_UP, unfollowed), (notes.EVENTS_WITHOUT_FOLLOW_UP, events)):
                count = counts.per_group(each)[self.group]
                self.note(count > 0, text, count)
        self.note(True, notes.OUTCOME_UNITS.get(counts.outcome_unit))
        self.note(counts.counts_may_be_codes, notes.READ_AS_COUNTS)
        if counts.n_ungrouped:
            columns = [column_label(name) for name in counts.study.by]
            text = notes.RECORDS_UNGROUPED if are_records else notes.UNGROUPED
            self.note(True, text, counts.n_ungrouped, columns=columns)
        self.note(counts.n_weightless > 0, notes.WEIGHTLESS, counts.n_weightless)
        self.note(counts.n_empty_rows > 0, notes.EMPTY_ROWS, counts.n_empty_rows)

    def note_overdispersion(self, ratio: Floats) -> None:
        """On the rows that have limits or a test. ``ratio`` is NaN where there is none to speak of."""
        are_risks = self.counts.time is None and not self.counts.study.is_measured
        text = notes.OVERDISPERSED_RISKS if are_risks else notes.OVERDISPERSED_RATES
        claims = [~np.isnan(self[name]) for name in ("conf_low", "p_value") if name in self.columns]
        self.note(np.any(claims, axis=0) & ~np.isnan(ratio), text, ratio=ratio)

    def note_skipped(self, where: Mask, n_skipped: Floats, skipped: Floats, whole: Floats) -> None:
        """The strata without information, and how much of the people or person-time is in them."""
        where = where & (n_skipped > 0)
        self.note(where, notes.STRATA_SKIPPED, n_skipped)
        self.note(where & (skipped > 0) & (self.counts.time is None), notes.PEOPLE_SKIPPED, skipped)
        is_most = where & (skipped > whole / 2)
        self.note(is_most, notes.MOST_SKIPPED, percent=np.floor(100 * skipped / whole))
        if (is_most & (n_skipped >= _MANY_STRATA)).any():
            warn(
                f"Most of the data are in strata of {listing(map(repr, self.counts.study.strata))} that have no "
                "information, and are skipped. Use fewer or wider strata, as with pd.cut. A model can "
                "adjust any measure but a rate difference without strata."
            )

    def finished(self, family: Family) -> dict[str, Any]:
        """The rows' columns, with those that every result has."""
        shared = wald_columns(self.columns) | note_columns(self.notes)
        reference = self.columns.get("reference")
        if family in _WITH_REFERENCE_LINES and isinstance(reference, str):
            shared["before_reference"] = join_names(self.counts.exposure.before(reference))
        return self.columns | shared | {"result_family": (self.family or family).value}


def widen(where: Mask, inner: Mask) -> Mask:
    """A mask over the rows at ``where``, as a mask over all rows."""
    outer = np.zeros(len(where), dtype=bool)
    outer[where] = inner
    return outer


def _within_cells(counts: Counts) -> Floats:
    """Each group's overdispersion: that of the rows which share a stratum and an exposure level."""
    keys = [counts.group, counts.stratum, counts.row]
    cell, example = number_combinations(keys, [len(counts.groups), len(counts.strata), len(counts.exposure)])
    events, size = (np.bincount(cell, each) * 1.0 for each in counts.events_and_total(counts.event))
    sums = {name: np.bincount(cell, each) * 1.0 for name, each in counts.row_sums.items()}
    fitted = events / size
    unit_variance = fitted * (1 - fitted) if counts.time is None else fitted
    varies = (sums["units"] > 1) & (unit_variance > 0) & (size > 0)

    def total(values: Floats) -> Floats:
        return np.bincount(counts.group[example][varies], values[varies], minlength=len(counts.groups)) * 1.0

    # Fitting the cell's own rate uses up some of the variation.
    left = 1 - sums["size_squared"] / size**2
    return dispersion.overdispersion(
        total(dispersion.squared_residuals(sums, fitted)),
        total(unit_variance * size * left),
        total(dispersion.variance_of_squares(unit_variance, size, sums["size_squared"]) * left),
        total(sums["units"] - 1),
    )


def _check_sampling(rows: Rows) -> None:
    """Numbers for a survey or for clusters must have come from code that allowed for them, which leaves a column."""
    study = rows.counts.study
    for keyword, is_given, proof, numbers in (
        ("survey", study.survey is not None, "design_dof", ("estimate", "p_value")),
        ("cluster", study.cluster is not None, "cluster", ("conf_low", "p_value")),
    ):
        if not is_given or proof in rows.columns:
            continue
        if any(name in rows.columns and not np.isnan(rows[name]).all() for name in numbers):
            raise InputError(
                f"This estimate has no variance that allows for the {keyword} design, so it would be wrong. Leave out "
                f"{keyword}=, or use a regression."
            )


def build(parts: Sequence[Rows], family: Family = Family.OTHER) -> Result:
    """One result, in order of group, exposure and rank; rows that tie keep the order given."""
    smallest = {id(rows.counts): SmallestCounts(rows.counts, rows.event) for rows in parts}
    for rows in parts:
        _check_sampling(rows)
        if family not in HOLD_THEIR_COUNTS:
            found = smallest[id(rows.counts)].of_rows(rows.columns, rows.group, family)
            rows.set(smallest_count=np.where(np.isinf(found), 0, found))
        # A model or a trend measures this about its own fit.
        if rows.counts.has_counted_events and "terms" not in rows.columns and family is not Family.TREND:
            rows.note_overdispersion(_within_cells(rows.counts)[rows.group])
        rows.note_exclusions()
    group = np.concatenate([rows.group for rows in parts])
    position = np.concatenate([np.full(len(rows), rows.counts.position) for rows in parts])
    rank = np.concatenate([np.broadcast_to(rows.rank, len(rows)) for rows in parts])
    order = np.lexsort((rank, position, group))
    study = parts[0].counts.study
    design = {"design": study.design or ""} if study.takes_design else {}
    return make_result(
        [(len(rows), rows.finished(family) | design) for rows in parts],
        order,
        parts[0].counts.groups.columns(group[order]),
    )
