"""How some journals write p-values, intervals and decimals, by their guidance for authors."""

import math
from collections.abc import Callable
from typing import NamedTuple


class Journal(NamedTuple):
    p_letter: str = "p"
    p_floor: float = 0.001
    # A p-value above this is shown as above it.
    p_ceiling: float = 0.999
    p_decimals: Callable[[float], int] = lambda p: 3
    p_has_zero: bool = True
    decimal_mark: str = "."
    # Between limits that can't be negative.
    joint: str = "–"
    # In a sentence: after "95% CI", and on each side of the sign that follows the p.
    after_interval: str = " "
    around_sign: str = " "


def _two_or_three(p: float) -> int:
    return 3 if p < 0.01 else 2


def _two_figures(p: float) -> int:
    return min(1 - math.floor(math.log10(float(f"{p:.2g}"))), 4)


USUAL = Journal()
JOURNALS = {
    "jama": Journal("P", 0.001, 0.99, _two_or_three, p_has_zero=False, joint="-", after_interval=", "),
    "lancet": Journal("p", 0.0001, 0.99, _two_figures, decimal_mark="·", around_sign=""),
    "nejm": Journal("P", 0.001, 0.99, _two_or_three, joint=" to ", after_interval=", ", around_sign=""),
}
