"""The options of a report, and numbers and labels as text under them."""

import math
import numbers
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, cached_property
from typing import Any

from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import COMMA, split_names
from pandas_epi.report.journals import JOURNALS, USUAL, Journal
from pandas_epi.report.language.wording import UNIT_OF_WORD
from pandas_epi.report.suppression.hidden import Hidden, is_hidden
from pandas_epi.report.user_labels import label_pairs
from pandas_epi.result.note import FIXED_MARGINS, Note, fields_of, fill

ABSENT = "—"
_PORTUGUESE_SEPARATORS = str.maketrans(",.", ".,")
_FIELD = re.compile(r"\{(\w*)\}")
_WHOLE_NUMBER = re.compile(r"(?<![\w.,])\d+(?![.,]?\d)")
_OF_PEOPLE = re.compile(r"^(persons?|pessoas?)[- _]|[- _]pessoas?$")
_MOST_DIGITS, _MOST_LISTED = 12, 12
# Beyond this, a double has no digit for the units.
_MOST_EXACT = 1e16
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


class Default(float):
    """An option's usual value, which unlike the same number from the user gives way to a journal's."""


P_FLOOR = Default(0.001)


@dataclass(frozen=True)
class Style:
    digits: int | None = None
    labels: Any = None
    interval_format: str | None = None
    p_floor: float = P_FLOOR
    language: str = "en"
    time_unit: str | None = None
    journal_name: str | None = None
    reference_rows: bool = True
    percent_of: str | None = None
    show_missing: str = "count"
    suppress: int | None = None
    # The columns whose 0 and 1 are No and Yes.
    flags: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if self.digits is not None and (isinstance(self.digits, bool) or self.digits not in range(11)):
            raise InputError(f"digits must be a whole number from 0 to 10, not {self.digits!r}.")
        # Readers give an empty label to a column that has none.
        given_labels = [
            {key: text} for key, text in label_pairs(self.labels) if text is not None and text != ""
        ]
        object.__setattr__(self, "labels", given_labels)
        if self.time_unit is not None:
            if not isinstance(self.time_unit, str) or not self.time_unit.strip():
                raise InputError(f"time_unit takes a word such as 'days' or 'years', not {self.time_unit!r}.")
            word = _OF_PEOPLE.sub("", unicodedata.normalize("NFC", self.time_unit).strip().lower())
            object.__setattr__(self, "time_unit", UNIT_OF_WORD.get(word, self.time_unit))
        if self.journal_name is not None:
            check_choice("style", self.journal_name, JOURNALS)
        if not isinstance(self.reference_rows, bool):
            raise InputError(f"reference_rows must be True or False, not {self.reference_rows!r}.")
        if self.percent_of is not None:
            check_choice("percent", self.percent_of, ("column", "row"))
        check_choice("show_missing", self.show_missing, ("count", "percent", "hide"))
        if self.suppress is not None and not (
            isinstance(self.suppress, numbers.Integral) and self.suppress >= 3
        ):
            raise InputError(
                f"suppress takes the smallest count to show, from 3 up, such as 5; not {self.suppress!r}."
            )
        check_choice("language", self.language, ("en", "pt"))
        if (
            isinstance(self.p_floor, bool)
            or not isinstance(self.p_floor, numbers.Real)
            or not 1e-12 <= self.p_floor <= 0.05
        ):
            raise InputError(
                f"p_floor must be a number from 1e-12 to 0.05, such as 0.001, not {self.p_floor!r}."
            )
        given = self.interval_format
        if given is not None and not (
            isinstance(given, str)
            and {"low", "high"} <= set(_FIELD.findall(given)) <= {"estimate", "low", "high"}
        ):
            raise InputError(
                f"interval must have {{low}} and {{high}}, and may have {{estimate}}; not {given!r}. "
                "Pass, for example, '{low} to {high}'."
            )

    def say(self, template: str, /, **values: object) -> str:
        """Fill in one of the report's own phrases."""
        return self.phrase(template).format(**values)

    def phrase(self, text: str) -> str:
        """One of the report's own phrases. Any other text comes back as it is."""
        if self.language == "en":
            return text
        # The catalogue is long, and most programs never need it.
        from pandas_epi.report.language.portuguese import PORTUGUESE

        return PORTUGUESE.get(text, text)

    def note(self, note: Note) -> str:
        """A result's note, in this language and with these labels."""
        if note.template is None:
            is_small = 0 < note.people < (self.suppress or 0)
            return (
                _WHOLE_NUMBER.sub(lambda found: self.safe_count(int(found[0])), note.text)
                if is_small
                else note.text
            )
        sentence, fillings = self.note_parts(note)
        return fill(sentence, {name: text for name, _, text in fillings}, lambda text, _: text)

    def note_parts(self, note: Note) -> tuple[str, list[tuple[str, str, str]]]:
        """The sentence of a note that has a template, and each field's name, format and text."""
        assert note.template
        sentence, values = note.template.without_advice, dict(note.values)
        if self.language == "pt":
            from pandas_epi.report.language.portuguese_notes import NOTES

            sentence = NOTES.get(note.template, sentence)
        if self.suppress and not isinstance(values.get("count"), str) and 0 < note.people < self.suppress:
            values["count"] = self.safe_count(note.people)
        forms = fields_of(sentence)
        return sentence, [(name, form, self._filling(values[name], form)) for name, form in forms.items()]

    def safe_count(self, people: int) -> str:
        """A count for a sentence, unless it is one to hide."""
        return f"<{self.suppress}" if 0 < people < (self.suppress or 0) else self.count(people)

    def _filling(self, value: Any, form: str) -> str:
        if form in ("and", "or"):
            return self._some([self.name(name) for name in value], form)
        if form == "name":
            return self.name(value)
        if not form:
            return self.say("higher" if value == "higher" else "lower")
        if form == "margins":
            return self.phrase(FIXED_MARGINS[value])
        return value if isinstance(value, str) else self._separated(format(value, form))

    def name(self, column: str) -> str:
        """A column's label."""
        return self._of_names.get(column, column)

    def names(self, cell: str) -> list[str]:
        """The labels of the columns that a result lists in one cell."""
        # Format 1 stored a name with a comma unquoted.
        names = [cell] if cell in self._of_names else split_names(cell)
        return [self.name(column) for column in names]

    def level(self, column: str, level: str) -> str:
        """A level's label: the one given for this column, else the one given for that text anywhere."""
        if (column, level) in self._of_levels:
            return self._of_levels[column, level]
        is_flag = level in ("True", "False") or (column in self.flags and level in ("1", "0"))
        if is_flag and level not in self._of_names:
            return self.say("Yes" if level in ("True", "1") else "No")
        return self.name(level)

    def is_labelled(self, column: str, level: str) -> bool:
        return (column, level) in self._of_levels or level in self._of_names

    def levels(self, columns: Sequence[str], cell: str, joint: str = COMMA) -> str:
        """The label of a combination of some columns' levels."""
        if len(columns) == 1:
            return self.level(columns[0], cell)
        levels = split_names(cell, joint)
        joint = joint if joint == COMMA else " × "
        if len(levels) == len(columns):
            return joint.join(map(self.level, columns, levels))
        # The numbers in an interaction have no level.
        owners = [[column for column in columns if (column, level) in self._of_levels] for level in levels]
        return joint.join(
            self.level(own[0] if own else "", level) for own, level in zip(owners, levels, strict=True)
        )

    def listing(self, words: Sequence[str], conjunction: str = "and") -> str:
        if len(words) < 2:
            return "".join(words)
        template = "{first} or {last}" if conjunction == "or" else "{first} and {last}"
        return self.say(template, first=", ".join(words[:-1]), last=words[-1])

    def _some(self, words: Sequence[str], conjunction: str) -> str:
        """A long list is cut short."""
        if len(words) <= _MOST_LISTED:
            return self.listing(words, conjunction)
        rest = self.say("{count} more", count=self.count(len(words) - _MOST_LISTED))
        return self.listing([*words[:_MOST_LISTED], rest])

    @cached_property
    def journal(self) -> Journal:
        return JOURNALS[self.journal_name] if self.journal_name else USUAL

    @cached_property
    def _of_names(self) -> dict[str, str]:
        pairs = [pair for each in self.labels for pair in each.items()]
        return {as_text(key): str(label) for key, label in pairs if not isinstance(label, Mapping)}

    @cached_property
    def _of_levels(self) -> dict[tuple[str, ...], str]:
        found: dict[tuple[str, ...], str] = {}
        for key, label in (pair for each in self.labels for pair in each.items()):
            if isinstance(label, Mapping):
                found |= {(as_text(key), as_text(level)): str(text) for level, text in label.items()}
            elif isinstance(key, tuple):
                found[tuple(map(as_text, key))] = str(label)
        return found

    def _separated(self, number: str) -> str:
        if self.language == "pt":
            return number.translate(_PORTUGUESE_SEPARATORS)
        return number.replace(".", self.journal.decimal_mark) if self.journal_name else number

    def number(self, value: float, digits: int, apart_from: Sequence[float] = ()) -> str:
        """Rounded half up, with more digits where it would otherwise reach or cross a value that matters."""
        if isinstance(value, Hidden):
            return value.mark
        if not abs(value) < _MOST_EXACT:
            if math.isinf(value):
                return "∞" if value > 0 else "−∞"
            return ABSENT if math.isnan(value) else self.scientific(value)
        places = places_for(value, digits, apart_from) if apart_from else digits
        scaled = abs(value) * 10**places
        # Away from a tie, Python's own rounding is the same, and far quicker.
        is_plain = (scaled < 1e5 and abs(scaled % 1 - 0.5) > 1e-5) or not value % 1
        text = f"{abs(value):,.{places}f}" if is_plain else f"{_rounded(_decimal(abs(value)), places):,f}"
        return self._separated(f"−{text}" if value < 0 and text.strip("0.") else text)

    def scientific(self, value: float) -> str:
        digits, _, power = f"{value:.2e}".partition("e")
        digits = digits.replace("-", "−")
        raised = f"10{str(int(power)).translate(_RAISED)}"
        return raised if digits == "1.00" else f"{self._separated(digits)} × {raised}"

    def count(self, value: float) -> str:
        if type(value) is float and 0 < value < _MOST_EXACT and value.is_integer():
            return self._separated(f"{value:,.0f}")
        # A small average over imputations, if it were rounded, would not fit the percentage beside it.
        if 1e-9 < value < 10 and abs(value - round(value)) > 1e-9:
            return self.number(value, 1) if value >= 0.05 else f"<{self.number(0.1, 1)}"
        return self.number(value, 0)

    def short(self, value: float) -> str:
        """A setting such as a confidence level, with no more digits than it has."""
        return self.number(value, max(-int(_decimal(value).normalize().as_tuple().exponent), 0))

    def among(self, value: float, spread: float) -> str:
        """One of some values that span so much: in full if it is short, or else to three digits of their span."""
        places = max(2 - math.floor(math.log10(spread or abs(value) or 1)), 0)
        text = self.short(value if round(value, places + 1) == value else round(value, places))
        # It may be a calendar year.
        return text.replace(self._separated(","), "") if abs(value) < 10_000 else text

    def exact(self, value: Decimal) -> str:
        """With every digit that it has."""
        return self._separated(f"{value.normalize() + 0:,f}".replace("-", "−"))

    def percent(self, share: float) -> str:
        if math.isnan(share):
            return ABSENT
        if 0 < share < 0.0005:
            return f"<{self.number(0.1, 1)}%"
        return f">{self.number(99.9, 1)}%" if 0.9995 <= share < 1 else f"{self.number(100 * share, 1)}%"

    def fraction(self, events: float, total: float, with_percent: bool = True) -> str:
        text = f"{self.count(events)}/{self.count(total)}"
        if is_hidden(events, total):
            return text
        return f"{text} ({self.percent(events / total)})" if total and with_percent else text

    def p_value(self, value: float, conf_level: float = math.nan) -> str:
        if isinstance(value, Hidden):
            return value.mark
        journal = self.journal
        floor = journal.p_floor if isinstance(self.p_floor, Default) else self.p_floor
        if value < floor:
            text = f"<{self.short(floor)}"
        elif value > journal.p_ceiling:
            text = f">{self.short(journal.p_ceiling)}"
        else:
            digits = max(journal.p_decimals(value), -math.floor(math.log10(value)))
            text = self.number(value, digits, (0.05, 1 - conf_level))
        return text if journal.p_has_zero else text.replace("0", "", 1)

    def p_header(self, text: str) -> str:
        """A header that begins with the letter p, which some journals set as a capital."""
        return self.journal.p_letter + text[1:]

    def interval(self, estimate: str, low: str, high: str, signed: bool) -> str:
        template = self.interval_format or self.usual_interval(signed)
        return _with_estimate(template).format(estimate=estimate, low=low, high=high)

    def usual_interval(self, signed: bool) -> str:
        if self.language == "pt":
            return "{low}; {high}"
        # A dash would be misread beside a minus sign, so measures that can be negative use a word.
        return "{low} to {high}" if signed else f"{{low}}{self.journal.joint}{{high}}"


@cache
def _with_estimate(template: str) -> str:
    """For str.format, to which any other brace of the user's is plain text."""
    if "{estimate}" not in template:
        template = f"{{estimate}} {template}" if template[0] in "([" else f"{{estimate}} ({template})"
    return re.sub(
        r"\{(?:estimate|low|high)\}|[{}]",
        lambda found: found[0] if len(found[0]) > 1 else 2 * found[0],
        template,
    )


def places_for(value: float, digits: int, apart_from: Sequence[float]) -> int:
    """The decimals, from ``digits`` up, that keep a finite value on its own side of each of some others."""
    unit = 10.0**-digits
    near = [_decimal(mark) for mark in apart_from if abs(value - mark) <= unit]
    if not near:
        return digits
    exact = _decimal(value)
    for places in range(digits, max(digits, _MOST_DIGITS) + 1):
        rounded = _rounded(exact, places)
        if all(rounded.compare(mark) == exact.compare(mark) for mark in near):
            return places
    return digits


def as_text(value: object) -> str:
    """A label as text, also after a CSV file has turned "1" into 1.0 and "" into NaN."""
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else str(value)
    if isinstance(value, tuple):
        return ", ".join(str(part) for part in value if part != "")
    text = str(value)
    if not isinstance(value, str):
        return "" if text in ("None", "<NA>", "NaT") else text.removesuffix(" 00:00:00")
    return text


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalized(text: str) -> str:
    """For use inside a sentence; an abbreviation keeps its capitals."""
    return text if text[:2].isupper() else text[:1].lower() + text[1:]


def _decimal(value: float) -> Decimal:
    # Twelve digits drop binary noise, so that 2.675 is a tie and rounds up; whole numbers stay exact.
    return Decimal(int(value)) if float(value).is_integer() else Decimal(f"{value:.12g}")


def _rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), context=_ROUNDING)
