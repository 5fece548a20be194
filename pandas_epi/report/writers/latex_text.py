"""Plain text as LaTeX that pdfLaTeX sets as typed, with no packages."""

import re
import unicodedata

from pandas_epi.report.table import one_line

_GREEK = (
    "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu µ mu ν nu "
    "ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta "
    "Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega"
)
_SIGNS = (
    "≥ geq ≤ leq ⩾ geq ⩽ leq ≧ geq ≦ leq ≠ neq ≈ approx ∼ sim ± pm × times ÷ div · cdot ∞ infty √ surd "
    "∆ Delta → rightarrow ← leftarrow ↔ leftrightarrow ↑ uparrow ↓ downarrow ∈ in ∑ Sigma « ll » gg ✓ surd"
)
_WORDS = f"{_GREEK} {_SIGNS}".split()
_REPLACEMENTS = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: f"$\\{name}$" for sign, name in zip(_WORDS[::2], _WORDS[1::2], strict=True)},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{raised: f"$^{{{plain}}}$" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{lowered: f"$_{{{plain}}}$" for lowered, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "<": "$<$",
    ">": "$>$",
    "−": "$-$",
    "′": "$'$",
    "″": "$''$",
    "–": "--",
    "—": "---",
    "‐": "-",
    "‑": "-",
    "⁄": "/",
    "‒": "--",
    "―": "---",
    "ʼ": "'",
    "ʻ": "`{}",
    "ħ": r"$\hbar$",
    "Ħ": r"H\llap{\raisebox{0.7ex}{--}\kern0.12em}",
    "ŧ": r"t\llap{-}",
    "Ŧ": r"T\llap{\raisebox{0.3ex}{-}\kern0.2em}",
    "ĸ": r"$\kappa$",
}
# Letters that LaTeX has only in its T1 font encoding, which need not be the document's.
_T1_ONLY = "ðÐþÞąĄęĘįĮųŲđĐŋŊ„‚‹›"
# What else it reads as typed: most of Europe's letters, and some signs.
_KNOWN = re.compile("[ -\u017e‘’“”†‡•…‰€™ȘșȚț]")
_ABOVE = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True)
)
_BELOW = {
    "\u0323": "d",
    "\u0324": "d",
    "\u0326": "c",
    "\u0327": "c",
    "\u0328": "c",
    "\u0331": "b",
    "\u032e": "b",
}
_HOOK, _HORN = "\u0309", "\u031b"


def escape(text: str) -> str:
    text = unicodedata.normalize("NFC", one_line(text))
    # Neighbouring dashes or apostrophes would join into one sign.
    parts = re.split(r"(?<=[-–—])(?=[-–—])|(?<=')(?=')", text)
    escaped = "{}".join("".join(map(_letter, part)) for part in parts)
    # After the \\ that ends a row, [ would open an optional argument and * would be swallowed.
    return f"{{{escaped[0]}}}{escaped[1:]}" if escaped.startswith(("[", "*")) else escaped


def needs_unicode_engine(latex: str) -> bool:
    return any(not (_KNOWN.match(letter) or letter in _T1_ONLY or letter == "\n") for letter in latex)


def _letter(letter: str) -> str:
    """A letter that pdfLaTeX lacks is put together from its base and its accents. Other scripts stay as they are."""
    if letter in _REPLACEMENTS:
        return _REPLACEMENTS[letter]
    if letter in _T1_ONLY:
        return rf"{{\fontencoding{{T1}}\selectfont {letter}}}"
    if _KNOWN.match(letter) and letter not in "ĿŀŉĲĳ":
        return letter
    parts = unicodedata.normalize("NFKD", letter)
    base = "".join(part for part in parts if not unicodedata.combining(part))
    marks = [part for part in parts if unicodedata.combining(part)]
    if not base or not all(part.isascii() or part in _REPLACEMENTS for part in base):
        return letter
    return _accented("".join(_REPLACEMENTS.get(part, part) for part in base), marks)


def _accented(base: str, marks: list[str]) -> str:
    above = [mark for mark in marks if mark in _ABOVE or mark == _HOOK]
    if base.startswith("$"):  # a Greek letter, whose accent modern spelling writes as an acute
        return rf"$\acute{{{base.strip('$')}}}$" if marks and marks != ["\u0308"] else base
    text = rf"\{base}{{}}" if base in "ij" and above else base
    if above:
        text = _with_accent(above[0], text)
    for mark in above[1:]:
        # A second accent stands over the first.
        height = "0.9ex" if base.isupper() else "0.45ex"
        text = rf"\mbox{{\rlap{{\raisebox{{{height}}}{{{_with_accent(mark, '{}')}}}}}{text}}}"
    for mark in marks:
        if mark in _BELOW:
            text = rf"\{_BELOW[mark]}{{{text}}}"
    return rf"{text}\kern-0.16em\raisebox{{-0.3ex}}{{'}}\kern-0.06em{{}}" if _HORN in marks else text


def _with_accent(mark: str, text: str) -> str:
    # LaTeX's own fonts have no hook, and their apostrophe has its shape.
    return rf"\mbox{{\accent39 {text}}}" if mark == _HOOK else rf"\{_ABOVE[mark]}{{{text}}}"
