"""The words that mean yes and no, and how a value becomes a label."""

import datetime
import decimal
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

# Pairs in one family may be mixed in one column. The first of each pair is the event or the exposed.
_FAMILIES = (
    "yes/no, sim/não, sí/no, oui/non, ja/nein, ja/nee, true/false, verdadeiro/falso, verdadero/falso, vrai/faux, "
    "wahr/falsch, waar/onwaar, vero/falso, 1/0, y/n, s/n, j/n, o/n, t/f, v/f",
    "case/control, cases/controls, caso/controle, caso/control, casos/controles, case/non-case, case/noncase, "
    "cas/témoin, fall/kontrolle, geval/controle, caso/controllo",
    "positive/negative, positivo/negativo, positiva/negativa, positif/négatif, positiv/negativ, positief/negatief, "
    "pos/neg",
    "+/-",
    "exposed/unexposed, exposed/not exposed, exposed/non-exposed, exposed/nonexposed, exposto/não exposto, "
    "exposta/não exposta, expuesto/no expuesto, expuesta/no expuesta",
    "checked/unchecked",
    "dead/alive, died/survived, deceased/living, morto/vivo, morta/viva, óbito/vivo, muerto/vivo, "
    "muerta/viva, fallecido/vivo, mort/vivant, décédé/vivant, tot/lebend, verstorben/lebend, dood/levend, "
    "overleden/levend, deceduto/vivo",
    "present/absent, presente/ausente, presente/assente, aanwezig/afwezig",
    "diseased/healthy, ill/well, doente/sadio, enfermo/sano, malade/sain, krank/gesund, ziek/gezond, malato/sano",
)
# What goes before X to negate it, and what may then go before X itself.
_NEGATIONS = {
    **dict.fromkeys(("non ", "non", "not ", "no ", "un", "nao ", "nicht ", "nicht", "kein ", "keine "), ""),
    **dict.fromkeys(("niet ", "geen ", "pas ", "pas de "), ""),
    **{"without ": "with ", "sem ": "com ", "sin ": "con ", "senza ": "con "},
    **{"sans ": "avec ", "ohne ": "mit ", "zonder ": "met "},
}
_ZERO = "never none nunca nenhum nenhuma ninguno ninguna jamais aucun aucune nie keine nooit geen nessuno"
ZERO_WORDS = frozenset(_ZERO.split())
_UNKNOWN = (
    "n/a, n.a., #n/a, <na>, nan, null, #null!, missing, unknown, unk, not known, don't know, dont know, do not know, "
    "dk, don't know/not sure, refused, no answer, no data, not stated, not recorded, not reported, not applicable, "
    "ignorado, ignorada, nao sabe, nao sei, nao informado, nao informada, sem informacao, nao se aplica, "
    "desconhecido, desconhecida, desconocido, desconocida, no sabe, ns/nc, sin dato, sin datos, inconnu, inconnue, "
    "ne sait pas, manquant, unbekannt, weiss nicht, keine angabe, onbekend, weet niet, sconosciuto, non so, non noto"
)
_UNKNOWN_WORDS = frozenset(_UNKNOWN.split(", "))
# Stata and SAS write their missing values as . and .a to .z.
_UNKNOWN_SIGN = re.compile(r"[.?*_–—-]+|\.[a-zA-Z]|NA")
_CODE = re.compile(r"[(\[]?(-?\d+)(?:\s*[.,):=_\]–-]\s*|\s+)(?=[^\W\d_]{2})")
_CODE_AFTER = re.compile(r"(?<=[^\W\d_]{2}) ?[(\[](-?\d+)[)\]]$")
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
_REFERENCE_WORDS = {no for family in VOCABULARIES for _, no in family.pairs if len(no) > 1}
_NO_EVENT_WORDS = _REFERENCE_WORDS | {"survivor", "survivors", "sobrevivente", "superviviente", "survivant"}
_REFERENCE_WORDS |= ZERO_WORDS | {"placebo"}


@dataclass(frozen=True)
class Pair:
    """The labels of a recognised yes/no column. One of the two need not occur."""

    positive: str
    negative: str
    vocabulary: Vocabulary

    @property
    def is_yes_or_no(self) -> bool:
        """Whether the labels answer the column's name, as 1/0 do and dead/alive don't."""
        return "yes" in self.vocabulary.written


def split_code(label: str) -> tuple[str, str]:
    """The code of a label such as "1. Yes", "0_no" or "Yes (1)", if any, and the rest."""
    if found := _CODE.match(label):
        return found[1], label[found.end() :]
    if label.endswith((")", "]")) and (found := _CODE_AFTER.search(label)):
        return found[1], label[: found.start()]
    return "", label


def masking(labels: Sequence[str]) -> str:
    """The code that sets these labels to missing, also where the values have spaces around them."""
    return f".mask(lambda column: column.astype(str).str.strip().isin({list(labels)!r}))"


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def words_in_name(name: str) -> list[str]:
    """The folded words of a column's name, such as is_censored, isCensored or "N. deaths"."""
    return re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def unknown_among(labels: Sequence[str]) -> list[str]:
    """The labels that mark a missing value. Beside a plus, a minus is a result."""
    has_plus = any(label.startswith("+") for label in labels) or {"1+", "2+"} <= set(labels)
    return [label for label in labels if _means_unknown(label) and not (has_plus and label == "-")]


def _means_unknown(label: str) -> bool:
    if label[-1:].isdigit():
        return False
    word = fold(split_code(label)[1]).replace("’", "'")
    return bool(_UNKNOWN_SIGN.fullmatch(label)) or word in _UNKNOWN_WORDS


def pair_of(labels: Sequence[str]) -> Pair | None:
    """The pair that one or two labels make, also behind codes, or as a word and its negation."""
    if not 0 < len(labels) <= 2:
        return None
    words = [split_code(label)[1] for label in labels]
    vocabulary = vocabulary_of(words) or _negation(words)
    if vocabulary is None:
        return None
    sides = {vocabulary.is_positive(fold(word)): label for word, label in zip(words, labels, strict=True)}
    if len(sides) < len(labels):
        return None
    opposite = vocabulary.opposite(fold(words[0]))
    if words[0].istitle() or words[0].isupper():
        opposite = opposite.capitalize() if words[0].istitle() else opposite.upper()
    return Pair(sides.get(True, opposite), sides.get(False, opposite), vocabulary)


def _negation(words: list[str]) -> Vocabulary | None:
    # In Healthy/Unhealthy the negation is what is usually counted, so neither reading is safe.
    if len(words) != 2 or unknown_among(words) or any(fold(word) in _NO_EVENT_WORDS for word in words):
        return None
    for yes, no in (words, words[::-1]):
        for prefix, partner in _NEGATIONS.items():
            rest = fold(no).removeprefix(prefix)
            if rest != fold(no) and len(rest) > 1 and fold(yes) in (rest, partner + rest):
                return Vocabulary({fold(yes): yes, fold(no): no}, ((fold(yes), fold(no)),))
    return None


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
    """The labels that mean unexposed: first one whose opposite is there too, then lone words such as never."""
    words = [fold(split_code(label)[1]) for label in labels]
    # Single letters and signs have other meanings in a longer list.
    pairs = [pair for family in VOCABULARIES for pair in family.pairs if len(pair[1]) > 1 or len(labels) <= 4]
    opposed = {no for yes, no in pairs if yes in words and not no.isdigit()}
    found = [label for label, word in zip(labels, words, strict=True) if word in opposed]
    return found or [label for label in labels if fold(label) in _REFERENCE_WORDS]
