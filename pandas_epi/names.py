"""Several names in one cell of a result. A name is quoted only where it could not be read back otherwise."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pandas_epi.errors import listing

# It comes before an ordered level, for that level or a higher one.
AT_LEAST = "≥ "
INTERCEPT = "(Intercept)"
COMMA, COLON = ", ", ":"
_CONJUNCTIONS = (" and ", " or ")

# A model's term, as the names of its factors.
Product = tuple[str, ...]
RESTRICTED_CUBIC, POLYNOMIAL = "restricted_cubic", "polynomial"


class Spline(NamedTuple):
    # As the model's terms name it: a column, or a formula's expression.
    label: str
    kind: str
    knots: tuple[float, ...]


def join_names(names: Iterable[str], joint: str = COMMA) -> str:
    return joint.join(_quoted(name, joint) for name in names)


def split_names(cell: str, joint: str = COMMA) -> list[str]:
    return [_unquoted(part) for part in _split(cell, joint)]


def join_terms(terms: Iterable[Product]) -> str:
    return COMMA.join(COLON.join(_quoted(name, COMMA, COLON) for name in term) for term in terms)


def split_terms(cell: str) -> list[Product]:
    return [tuple(split_names(term, COLON)) for term in _split(cell, COMMA)]


def join_words(names: Iterable[str], conjunction: str = "and") -> str:
    """As a sentence of a note lists them: ``a, b and c``."""
    return listing((_quoted(name, COMMA, *_CONJUNCTIONS) for name in names), conjunction)


def split_words(text: str) -> tuple[list[str], str]:
    """The names, and the conjunction before the last."""
    for joint in _CONJUNCTIONS:
        if len(halves := _split(text, joint)) == 2:
            return [*split_names(halves[0]), _unquoted(halves[1])], joint.strip()
    return [_unquoted(text)], ""


def write_term(chosen: Sequence[Product], model: Sequence[Product]) -> str:
    """The ``term`` cell. A term keeps its bare name, to be queried by, if the model's terms show what it is."""
    if list(chosen) == [(INTERCEPT,)]:
        return f'"{INTERCEPT}"'
    bare = COMMA.join(COLON.join(term) for term in chosen)
    return bare if read_term(bare, model) == list(chosen) else join_terms(chosen)


def read_term(cell: str, model: Sequence[Product]) -> list[Product]:
    listed = split_terms(cell)
    if all(term in model for term in listed):
        return listed
    return [term for term in model if COLON.join(term) == cell][:1] or listed


def write_splines(splines: Iterable[Spline]) -> str:
    """As in ``age: restricted_cubic(36, 49, 61, 75)``."""
    return join_names(
        f"{label}: {kind}({COMMA.join(f'{knot:.10g}' for knot in knots)})" for label, kind, knots in splines
    )


def read_splines(cell: str) -> list[Spline]:
    found = []
    for entry in split_names(cell):
        label, _, call = entry.rpartition(": ")
        kind, _, knots = call.removesuffix(")").partition("(")
        found.append(Spline(label, kind, tuple(map(float, split_names(knots)))))
    return found


def _quoted(name: str, *joints: str) -> str:
    is_safe = bool(name) and not name.startswith('"')
    if is_safe and all(_split(f"{name}{joint}next", joint) == [name, "next"] for joint in joints):
        return name
    return '"' + name.replace('"', '""') + '"'


def _unquoted(part: str) -> str:
    is_quoted = len(part) > 1 and part[0] == part[-1] == '"'
    return part[1:-1].replace('""', '"') if is_quoted else part


def _split(cell: str, joint: str) -> list[str]:
    """At each joint outside quotes and brackets, so that the band (0, 30] needs no quotes."""
    parts, start, depth, at = [], 0, 0, 0
    while at < len(cell):
        if (
            depth == 0
            and cell[at] == '"'
            and (at == 0 or cell.endswith((COMMA, COLON, *_CONJUNCTIONS), 0, at))
        ):
            at = _end_of_quotes(cell, at)
        elif depth == 0 and cell.startswith(joint, at):
            parts.append(cell[start:at])
            start = at = at + len(joint)
        else:
            depth = max(depth + (cell[at] in "([{") - (cell[at] in ")]}"), 0)
            at += 1
    return [*parts, cell[start:]] if cell else []


def _end_of_quotes(cell: str, opening: int) -> int:
    at = cell.find('"', opening + 1)
    while at >= 0 and cell.startswith('""', at):
        at = cell.find('"', at + 2)
    return len(cell) if at < 0 else at + 1
