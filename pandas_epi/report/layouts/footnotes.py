"""The notes under a table: what was done, and what the reader must know about particular rows."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial

from pandas_epi.report import cells
from pandas_epi.report.language.imputations import imputation_sentences
from pandas_epi.report.language.sentences import (
    SETTINGS,
    comparison_text,
    homogeneity_text,
    method_text,
    missing_sentence,
    model_alone_text,
    outcome_sentence,
)
from pandas_epi.report.language.splines import joint_test_sentence, spline_sentences
from pandas_epi.report.remarks import Field, note_remark, remark
from pandas_epi.report.rows import Row, known, varies
from pandas_epi.report.style import Style, capitalized, uncapitalized
from pandas_epi.report.suppression.hidden import is_hidden
from pandas_epi.result import notes
from pandas_epi.result.note import Note, Scope

# These are printed once for a block, so a note about them goes on its estimates, and from there to its heading.
_ONCE_A_BLOCK = ("overall_p_value", "trend_p_value")


class Footnotes:
    """Sentences about the whole table, which share a paragraph, and lettered notes about some rows."""

    def __init__(self, rows: Sequence[Row], style: Style) -> None:
        self.rows, self.style = rows, style
        self.general: list[str] = []
        self.by_row: list[list[str]] = [[] for _ in rows]

    def add(self, sentence: str, places: Sequence[int] | None = None) -> None:
        if places is None:
            self.general.append(sentence)
        for at in places or ():
            self.by_row[at].append(sentence)

    def add_each(self, sentence_of: Callable[[Row], str]) -> None:
        """A sentence for each row, said once if it is the same for all the rows that have one."""
        sentences = {at: text for at, text in enumerate(map(sentence_of, self.rows)) if text}
        same = len(set(sentences.values())) == 1
        for at, sentence in sentences.items():
            self.add(sentence, None if same else [at])
            if same:
                break

    def add_methods(self, with_adjustment: bool) -> None:
        """A measure's commonest method is stated for the table, and the rows that differ get a note."""
        style = self.style
        titles = [cells.title(row, style, with_unit=False) for row in self.rows]
        adjusted = [at for at, row in enumerate(self.rows) if row.is_adjusted]
        adjusted_titles = list(dict.fromkeys(titles[at] for at in adjusted))
        # Where several measures share one adjustment, it is said once.
        said_once = (
            with_adjustment
            and not any(row.is_across_strata for row in self.rows)
            and len(adjusted_titles) > 1
            and not any(row.term for row in self.rows)
            and not varies([self.rows[at] for at in adjusted], "strata")
            and sum(title in adjusted_titles for title in titles) == len(adjusted)
        )
        by_title: dict[str, dict[int, str]] = {}
        for at, row in enumerate(self.rows):
            if row.has_method:
                text = method_text(row, style, with_adjustment and not said_once)
                by_title.setdefault(titles[at], {})[at] = text
        for at, row in enumerate(self.rows):
            if (
                titles[at] not in by_title
                and is_hidden(row.estimate)
                and (text := model_alone_text(row, style))
            ):
                by_title[titles[at]] = {at: text}
        by_method: dict[str, list[str]] = {}
        for title, texts in by_title.items():
            usual = Counter(texts.values()).most_common(1)[0][0]
            by_method.setdefault(usual, []).append(title)
            for at, text in texts.items():
                if text != usual:
                    self.add(f"{capitalized(text)}.", [at])
        for text, sharing in by_method.items():
            self.add(f"{capitalized(style.listing([uncapitalized(title) for title in sharing]))}: {text}.")
        if said_once:
            columns = style.listing(style.names(self.rows[adjusted[0]].strata))
            measures = style.listing([uncapitalized(title) for title in adjusted_titles])
            self.add(style.say("Adjusted for {columns}: {measures}.", columns=columns, measures=measures))

    def add_row_notes(self, several_samples: bool) -> None:
        places_of: dict[str, tuple[Note, list[int]]] = {}
        said = cache(lambda note: note_remark(note, self.style, _column_to_mark(note)))
        for at, row in enumerate(self.rows):
            for note in row.notes.shown.without(notes.REFERENCE) if row.notes else ():
                places_of.setdefault(said(note), (note, []))[1].append(at)
        for text, (note, places) in places_of.items():
            # A count that happens to be the same in each group is not a count for the whole table.
            is_per_sample = several_samples and note.counted > 0 and note.scope is not Scope.FRAME
            everywhere = len(places) == len(self.rows) and not is_per_sample
            self.add(text, None if everywhere else places)

    def add_imputations(self) -> None:
        for sentence, places in imputation_sentences(self.rows, self.style).items():
            marked = [at for at in places if not self.rows[at].is_reference]
            self.add(sentence, None if len(places) == len(self.rows) else marked)

    def add_missing(self, by_row: bool = False) -> None:
        for at, row in enumerate(self.rows):
            if row.n_missing > 0:
                self.add(missing_sentence(row, self.style), [at] if by_row else None)


def _column_to_mark(note: Note) -> str:
    return next((name for name in note.columns if name not in _ONCE_A_BLOCK), "")


def result_footnotes(
    rows: Sequence[Row],
    style: Style,
    *,
    labelled: set[str],
    homogeneity_as_column: bool,
    missing_as_column: bool,
    several_samples: bool,
) -> Footnotes:
    """All that a table of estimates or tests must say, bar what its label columns, ``labelled``, already do."""
    footnotes = Footnotes(rows, style)
    if "outcome" not in labelled:
        footnotes.add_each(partial(outcome_sentence, style=style))
    if "level" not in labelled or any(row.comparison for row in rows):
        footnotes.add_each(partial(comparison_text, style=style))
    footnotes.add_methods(with_adjustment=not {"strata", "candidate"} & labelled)
    # Where intervals are of several kinds, the header can't name them.
    if len(cells.interval_headers(rows, style)) > 1:
        footnotes.add_each(
            lambda row: "" if row.is_test else f"{capitalized(cells.interval_header(row, style))}."
        )
    for sentence_of in SETTINGS:
        footnotes.add_each(partial(sentence_of, style=style))
    footnotes.general += spline_sentences(rows, style)
    footnotes.add_each(partial(joint_test_sentence, style=style))
    _add_homogeneity(footnotes, homogeneity_as_column)
    footnotes.add_imputations()
    if not missing_as_column:
        footnotes.add_missing()
    footnotes.add_row_notes(several_samples)
    return footnotes


def _add_homogeneity(footnotes: Footnotes, as_column: bool) -> None:
    style = footnotes.style
    tested = {at: row for at, row in enumerate(footnotes.rows) if known(row.homogeneity_p_value)}
    one_method = not varies(list(tested.values()), "homogeneity_method")
    for at, row in tested.items():
        method, p = homogeneity_text(row, style), cells.p_relation(row.homogeneity_p_value, row, style)
        if as_column:
            template = "Homogeneity: {method}."
            sentence = remark(style.phrase(template), method=method, column="homogeneity_p_value")
            footnotes.add(sentence, None if one_method else [at])
        else:
            template = "Homogeneity across strata: {p} ({method})."
            sentence = remark(style.phrase(template), Field("p", p), method=method)
            footnotes.add(sentence, None if len(tested) == 1 else [at])
