"""The words that mean yes and no, and how a value becomes a label."""

import datetime
import decimal
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

# Pairs in one family may be mixed in one column. The first of each pair is the event or the exposed.
_FAMILIES = (
    "yes/no, sim/não, sí/no, true/false, verdadeiro/falso, verdadero/falso, 1/0, y/n, s/n, t/f, v/f",
    "case/control, cases/controls, caso/controle, caso/control, casos/controles, case/non-case, case/noncase",
    "positive/negative, positivo/negativo, positiva/negativa, pos/neg",
    "+/-",
    "exposed/unexposed, exposed/not exposed, exposed/non-exposed, exposed/nonexposed, exposto/não exposto, "
    "exposta/não exposta, expuesto/no expuesto, expuesta/no expuesta",
    "dead/alive, died/survived, deceased/living, morto/vivo, morta/viva, óbito/vivo, muerto/vivo, "
    "muerta/viva, fallecido/vivo",
    "present/absent, presente/ausente",
    "diseased/healthy, ill/well, doente/sadio, enfermo/sano",
)
_OTHER_REFERENCE_WORDS = "placebo, never, none, nunca, nenhum, nenhuma, ninguno, ninguna"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad")) | dict.fromkeys(
    map(ord, "\u00a0\u202f"), " "
)


def clean_text(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


def label_of(value: object) -> str:
    """A value as the text that results show. 1, 1.0 and "1" have one label; blank text has an empty one."""
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, bytes):
        try:
            return clean_text(value.decode())
        except UnicodeDecodeError:
            return clean_text(value.decode("latin-1"))
    if isinstance(value, (float, np.floating, decimal.Decimal)):
        if float(value).is_integer() and abs(float(value)) < 1e18:
            return str(int(value))
        return "" if value != value else str(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)


def fold(label: str) -> str:
    """A label without its case, accents or inner punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    word = re.sub(r"(?<=[a-z])[\s_-]+(?=[a-z])", " ", letters.casefold().strip())
    return re.sub(r"^([01])[.,]0+$", r"\1", word)


@dataclass(frozen=True)
class Vocabulary:
    """One family of pairs, each as written and folded."""

    written: dict[str, str]
    pairs: tuple[tuple[str, str], ...]

    @classmethod
    def parse(cls, text: str) -> "Vocabulary":
        pairs = [pair.split("/") for pair in text.split(", ")]
        written = {fold(word): word for pair in pairs for word in pair}
        return cls(written, tuple((fold(yes), fold(no)) for yes, no in pairs))

    def is_positive(self, word: str) -> bool:
        return any(word == yes for yes, _ in self.pairs)

    def usual_spelling(self, words: set[str]) -> str:
        return next(written for word, written in self.written.items() if word in words)

    def opposite(self, word: str) -> str:
        return self.written[next(pair[pair[0] == word] for pair in self.pairs if word in pair)]

    def covers(self, words: set[str]) -> bool:
        """Whether these are all words of this family, with no letter that could mean something else."""
        if not words or not words <= self.written.keys():
            return False
        positive = {word for word in words if self.is_positive(word)}
        sides = positive, words - positive
        return self._letters_agree(*sides) and self._letters_agree(*sides[::-1])

    def _letters_agree(self, side: set[str], other: set[str]) -> bool:
        initials = {word[0] for word in side if len(word) > 1}
        letters = {word for word in side if len(word) == 1 and word.isalpha()} - initials
        if len(letters) != 1:
            return not letters
        (letter,) = letters
        if side == letters and not other:
            return letter in "yn"
        partners = {pair[pair[0] == letter] for pair in self.pairs if letter in pair}
        return bool(partners & ({word[0] for word in other} if side == letters else other))


VOCABULARIES = tuple(Vocabulary.parse(family) for family in _FAMILIES)
_REFERENCE_WORDS = {no for family in VOCABULARIES for _, no in family.pairs if len(no) > 1} | set(
    _OTHER_REFERENCE_WORDS.split(", ")
)


def vocabulary_of(labels: Iterable[str]) -> Vocabulary | None:
    words = {fold(label) for label in labels}
    return next((family for family in VOCABULARIES if family.covers(words)), None)


def pair_spellings(labels: Iterable[str]) -> dict[str, str]:
    """One spelling for each word of a pair that stands among other labels, as in Yes, yes, no, unknown."""
    folded = {label: fold(label) for label in labels}
    for family in VOCABULARIES:
        found = {
            label: word
            for label, word in folded.items()
            if word in family.written and (len(word) > 1 or word in "yn")
        }
        words = set(found.values())
        if len({family.is_positive(word) for word in words}) == 2 and len(words) < len(found):
            return {label: family.written[word] for label, word in found.items()}
    return {}


def reference_words(labels: list[str]) -> list[str]:
    """The labels that mean unexposed: words such as never, or the N of Y/N/unknown."""
    words = [fold(label) for label in labels]
    letters = {
        no
        for yes, no in VOCABULARIES[0].pairs
        if len(no) == 1 and no.isalpha() and yes in words and len(words) <= 4
    }
    return [label for label, word in zip(labels, words, strict=True) if word in _REFERENCE_WORDS | letters]
