"""The notes under a table: what was done, and what the reader must know about particular rows."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Sequence

from pandas_epi.report import cells
from pandas_epi.report.language.sentences import homogeneity_text, method_text
from pandas_epi.report.records import Record, known, varies
from pandas_epi.report.style import Style, capitalized, uncapitalized
from pandas_epi.result import notes


class Footnotes:
    """Sentences about the whole table, which share a paragraph, and lettered notes about some rows."""

    def __init__(self, records: Sequence[Record], style: Style) -> None:
        self.records, self.style = records, style
        self.general: list[str] = []
        self.by_row: list[list[str]] = [[] for _ in records]

    def add(self, sentence: str, rows: Sequence[int] | None = None) -> None:
        if rows is None:
            self.general.append(sentence)
        for row in rows or ():
            self.by_row[row].append(sentence)

    def add_each(self, sentence_of: Callable[[Record], str]) -> None:
        """A sentence for each row, said once if it is the same for all the rows that have one."""
        sentences = {row: text for row, record in enumerate(self.records) if (text := sentence_of(record))}
        same = len(set(sentences.values())) == 1
        for row, sentence in sentences.items():
            self.add(sentence, None if same else [row])

    def add_methods(self, with_adjustment: bool) -> None:
        """A measure's commonest method is stated for the table, and the rows that differ get a note."""
        style = self.style
        titles = [cells.title(record, style, with_unit=False) for record in self.records]
        adjusted = [row for row, record in enumerate(self.records) if cells.is_adjusted(record)]
        adjusted_titles = list(dict.fromkeys(titles[row] for row in adjusted))
        # Where several measures share one adjustment, it is said once.
        said_once = (
            with_adjustment
            and not cells.is_across_strata(self.records[0])
            and len(adjusted_titles) > 1
            and not any(record["term"] for record in self.records)
            and not varies([self.records[row] for row in adjusted], "strata")
            and sum(title in adjusted_titles for title in titles) == len(adjusted)
        )
        by_title: dict[str, dict[int, str]] = {}
        for row, record in enumerate(self.records):
            if record["method"] and not record["note"].startswith(notes.REFERENCE):
                text = method_text(record, style, with_adjustment and not said_once)
                by_title.setdefault(titles[row], {})[row] = text
        by_method: dict[str, list[str]] = {}
        for title, texts in by_title.items():
            usual = Counter(texts.values()).most_common(1)[0][0]
            by_method.setdefault(usual, []).append(title)
            for row, text in texts.items():
                if text != usual:
                    self.add(f"{capitalized(text)}.", [row])
        for text, sharing in by_method.items():
            self.add(f"{capitalized(style.listing([uncapitalized(title) for title in sharing]))}: {text}.")
        if said_once:
            columns = style.listing(style.names(self.records[adjusted[0]]["strata"]))
            measures = style.listing([uncapitalized(title) for title in adjusted_titles])
            self.add(style.say("Adjusted for {columns}: {measures}.", columns=columns, measures=measures))

    def add_row_notes(self, several_samples: bool) -> None:
        rows_of: dict[str, list[int]] = {}
        for row, record in enumerate(self.records):
            for sentence in split_note(record["note"]):
                rows_of.setdefault(sentence, []).append(row)
        rows_of.pop(notes.REFERENCE, None)
        for sentence, rows in rows_of.items():
            # A count that happens to be the same in each group is not a count for the whole table.
            is_per_sample = (
                several_samples and sentence[-2:-1].isdigit() and not notes.matches(notes.UNGROUPED, sentence)
            )
            everywhere = len(rows) == len(self.records) and not is_per_sample
            self.add(self.style.phrase(sentence), None if everywhere else rows)

    def add_missing(self, by_row: bool = False) -> None:
        for row, record in enumerate(self.records):
            if record["n_missing"] > 0:
                count = self.style.count(record["n_missing"])
                sentence = self.style.say("People left out for missing values: {count}.", count=count)
                self.add(sentence, [row] if by_row else None)


def add_homogeneity(footnotes: Footnotes, as_column: bool) -> None:
    style = footnotes.style
    tested = {row: r for row, r in enumerate(footnotes.records) if known(r["homogeneity_p_value"])}
    one_method = not varies(list(tested.values()), "homogeneity_method")
    for row, record in tested.items():
        method, p = homogeneity_text(record, style), cells.p_text(record, style, "homogeneity_p_value")
        if as_column:
            footnotes.add(style.say("Homogeneity: {method}.", method=method), None if one_method else [row])
        else:
            p = f"{p[0]} {p[1:]}" if p[0] in "<>" else f"= {p}"
            sentence = style.say("Homogeneity across strata: p {p} ({method}).", p=p, method=method)
            footnotes.add(sentence, None if len(tested) == 1 else [row])


def split_note(note: str) -> list[str]:
    """A note's sentences. Ours are found by their templates, since labels in them may hold full stops."""
    return [part.strip() for part in _sentence_pattern().split(note) if part.strip()]


@functools.cache
def _sentence_pattern() -> re.Pattern[str]:
    templates = [text for name, text in vars(notes).items() if name.isupper() and isinstance(text, str)]
    return re.compile(f"({'|'.join(notes.pattern(text) for text in templates if text.endswith('.'))})")
