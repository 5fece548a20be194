"""What a result's notes add to a methods paragraph: decisions and cautions, each said once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property

from pandas_epi.report import cells, times
from pandas_epi.report.flags import is_yes_against_no
from pandas_epi.report.language.estimators import is_profiled_for_separation
from pandas_epi.report.language.imputations import analysis_name
from pandas_epi.report.language.sentences import method_text
from pandas_epi.report.language.wording import method_name
from pandas_epi.report.remarks import (
    Field,
    Joining,
    Place,
    kinds_of,
    merged,
    namer,
    needs_places,
    note_remark,
    remark,
    written,
)
from pandas_epi.report.rows import Row, known, original_name
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.result import notes
from pandas_epi.result.families import Family
from pandas_epi.result.note import Kind, Note, Scope

_MOST_LISTED, _MOST_PLACED = 4, 6
# No paper has more rows than this, and naming some among so many is slow.
_MOST_SEARCHED = 500
# The notes that say what was done, as against why one row has no number.
_DECISIONS = {
    template.key
    for template in (
        *notes.FALLBACKS,
        notes.UNGROUPED,
        notes.LEVELS_LEFT_OUT,
        notes.PAIRS_LEFT_OUT,
        notes.STRATA_SKIPPED,
        notes.STANDARD_TRUNCATED,
        notes.STANDARDIZED_FIRST,
        notes.INCOMPLETE_PERIODS,
        notes.GAPS_IN_SERIES,
        *notes.BUILT_IN_STANDARDS.values(),
        notes.VARIANCE_ADDED,
        notes.POISSON_FOR_RISKS,
        notes.BLANK_ARM,
        notes.WEIGHTLESS,
        notes.NO_FOLLOW_UP,
        notes.EVENTS_WITHOUT_FOLLOW_UP,
        notes.CAUSE_SPECIFIC,
        notes.E_VALUE_RARE,
        notes.E_VALUE_COMMON,
        notes.STANDARD_HOLDS_DATA,
        notes.RECORDS_UNGROUPED,
        notes.RECORDS_LEFT_OUT,
        notes.PEOPLE_SKIPPED,
        notes.LIKELIHOOD_RATIO_INSTEAD,
        notes.HALF_ADDED,
        notes.SIMULATED,
        notes.AT_OVERALL,
        notes.ODDS_AS_RISK,
        notes.READING,
        notes.CONSTANT_IN_SUBGROUP,
        notes.SUBGROUPS_SKIPPED,
        notes.TERMS_SKIPPED,
        notes.NOT_ADJUSTED,
        notes.BINNED_RANKS,
        notes.DESIRABLE_EVENT,
        notes.ADVERSE_EVENT,
        notes.REDUNDANT_PREDICTORS,
        notes.PERFECT_PREDICTION,
        *notes.OUTCOME_UNITS.values(),
    )
}
# Without their rows, these would seem to be about the whole analysis.
_OF_SOME_ROWS = (notes.CONSTANT_IN_SUBGROUP, notes.NOT_ADJUSTED, notes.HALF_ADDED)


class Caveats:
    """Says each kind of sentence once for all of a paragraph's rows, and names the rows that it is about."""

    def __init__(self, rows: Sequence[Row], style: Style) -> None:
        self.rows, self.style = [row for row in rows if not row.is_reference], style

    def settings(self, sentence_of: Callable[[Row, Style], str], rows: Sequence[Row]) -> list[str]:
        rows_of: dict[str, list[Row]] = {}
        for row in rows:
            if text := sentence_of(row, self.style):
                rows_of.setdefault(text, []).append(row)
        return [self._merged(kind, rows_of) for kind in kinds_of(rows_of)]

    def of_notes(self, rows: Sequence[Row]) -> list[str]:
        """Decisions first, and then cautions."""
        said = cache(self._sentence)
        rows_of: dict[str, list[Row]] = {}
        note_of: dict[str, Note] = {}
        for row in rows:
            for note in row.notes.shown if row.notes else ():
                if _belongs(note, row):
                    rows_of.setdefault(said(note), []).append(row)
                    note_of[said(note)] = note
        decisions: list[str] = []
        cautions: dict[str, list[str]] = defaultdict(list)
        for kind in kinds_of(rows_of):
            text, note = self._merged(kind, rows_of), note_of[kind[0]]
            own = [row for each in kind for row in rows_of[each]]
            if note.is_any(notes.SEPARATED) and all(map(is_profiled_for_separation, own)):
                text = f"{text} {self.style.say('Its limits are from the profile likelihood.')}"
            if note.kind in (Kind.CAUTION, Kind.REASON):
                cautions[self._which(note, own)].append(text)
            else:
                decisions.append(self._decision(text, note, own))
        return decisions + [self._applied(cautions[which], which) for which in sorted(cautions, key=bool)]

    def _sentence(self, note: Note) -> str:
        style = self.style
        if not note.is_any(notes.UNGROUPED, notes.RECORDS_UNGROUPED):
            return note_remark(note, style)
        texts = {name: text for name, _, text in style.note_parts(note)[1]}
        template = "Those with no value of {columns} (n = {count}) are in no group."
        return remark(
            style.phrase(template),
            Field("columns", texts["columns"], Joining.ALTERNATIVES),
            Field("count", texts["count"]),
        )

    def _merged(self, kind: list[str], rows_of: dict[str, list[Row]]) -> str:
        if not needs_places(kind) or len(kind) > _MOST_PLACED or len(self.rows) > _MOST_SEARCHED:
            return merged(kind, None, self.style)
        names = {each: written(self._names(rows_of[each])) for each in kind}
        is_few = sum(map(len, names.values())) <= _MOST_PLACED
        return merged(kind, names.__getitem__ if is_few else None, self.style)

    def _decision(self, text: str, note: Note, own: list[Row]) -> str:
        style = self.style
        which = self._which(note, own) if note.is_any(*notes.FALLBACKS, *_OF_SOME_ROWS) else ""
        if not (which and note.is_any(*notes.FALLBACKS)):
            return self._applied([text], which)
        if own[0].has_method and not note.is_any(notes.PENALIZED_INSTEAD):
            text = f"{text[:-1]} ({method_text(own[0], style, with_adjustment=False)})."
        return style.say("For {rows}, {sentence}", rows=which, sentence=text[0].lower() + text[1:])

    def _applied(self, sentences: list[str], which: str) -> str:
        if not which:
            return " ".join(sentences)
        if len(sentences) > 1 and which == self.style.say("some of the results"):
            return " ".join(
                [*sentences, self.style.say("Each of these cautions applies to some of the results.")]
            )
        if len(sentences) == 1:
            return f"{sentences[0]} {self.style.say('This applies to {rows}.', rows=which)}"
        first, rest = sentences[0], sentences[1:]
        also = (self.style.say("There too, {sentence}", sentence=uncapitalized(each)) for each in rest)
        return " ".join([self._applied([first], which), *also])

    def _which(self, note: Note, own: list[Row]) -> str:
        """The rows that a note holds for, unless that is all of them or it names them itself."""
        own = [row for row in dict.fromkeys(own) if not row.is_reference]
        if note.scope is Scope.FRAME or "column" in dict(note.values) or not 0 < len(own) < len(self.rows):
            return ""
        # A note that a table hides would tell which count is the small one.
        is_hidden = any(row.hides_notes for row in own)
        names = [] if is_hidden or len(self.rows) > _MOST_SEARCHED else self._names(own)
        if not 0 < len(names) <= _MOST_LISTED:
            return self.style.say("some of the results")
        last = names[0][-1]
        if len(names) > 1 and all(len(name) > 1 and name[-1] == last for name in names):
            return f"{self.style.listing(written(name[:-1] for name in names))} ({last})"
        return self.style.listing(written(names))

    def _names(self, rows: Sequence[Row]) -> list[Place]:
        return self._namer([self._places[row] for row in rows if row in self._places])

    @cached_property
    def _places(self) -> dict[Row, Place]:
        return {row: _place(row, self.style) for row in self.rows}

    @cached_property
    def _namer(self) -> Callable[[Collection[Place]], list[Place]]:
        return namer(self._places.values())


def _belongs(note: Note, row: Row) -> bool:
    if note.kind is Kind.REASON and not note.columns:
        # The paragraph speaks of intervals, so it must say where an estimate has none.
        has_limits = known(row.conf_low) or known(row.conf_high)
        return known(row.estimate) and not (has_limits or row.is_reference or row.is_test)
    if note.kind in (Kind.CAUTION, Kind.REASON):
        # A test that was not made is not in the paragraph, and nor are the doubts about it.
        return not row.hypothesis or known(row.p_value) or known(row.rejection_probability)
    return note.key in _DECISIONS


def _place(row: Row, style: Style) -> Place:
    """Enough to find the row in its table."""
    groups = " / ".join(
        f"{style.name(original_name(name))} {style.level(original_name(name), level)}"
        for name, level in row.groups.items()
        if level
    )
    column = row.variable or row.term or row.exposure
    subject = style.name(row.variable or row.candidate) or cells.subject_text(row, style)
    if row.hypothesis in cells.OF_EACH_TERM and not row.term:
        subject = style.say("the test of all terms")
    level = ""
    if row.level and not (row.variable or is_yes_against_no(column, row.level, row.reference, style)):
        whose = cells.subject_text(row, style) or f"{style.name(row.first)}, {style.name(row.second)} ="
        level = f"{whose} {cells.level_text(row, style, row.level)}"
    strata = ", ".join(style.names(row.strata)) if row.stratum else ""
    stratum = f"{strata} {style.levels(row.strata_names, row.stratum)}" if row.stratum else ""
    kind = {
        "crude": style.say("the crude analysis"),
        "adjusted": style.say("the adjusted analysis"),
        "overall": style.say("the overall analysis"),
    }.get(row.kind, "")
    has_title = row.family not in (Family.DESCRIPTIVE, Family.EPIDEMIC, Family.MISSING)
    title = style.say("the {name}", name=uncapitalized(cells.title(row, style, with_unit=False)))
    method = style.phrase(method_name(row.method)) if row.is_test and has_title and row.method else ""
    when = times.when_text(row, style) if known(row.at) else row.period
    outcome = cells.outcome_text(row, style)
    analysis = style.say("the analysis “{name}”", name=analysis_name(row, style))
    return (
        outcome,
        title if has_title else "",
        groups,
        subject,
        level,
        kind,
        strata,
        stratum,
        when,
        method,
        analysis,
    )
