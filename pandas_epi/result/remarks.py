"""A crosstab's remarks. It has no column for notes, so they stand in square brackets after its outcome's name.

Saved crosstabs are read by these phrases, so they are never reworded.
"""

import re

VALUES = {
    "count": "counts",
    "expected": "expected counts",
    "row_percent": "row percentages",
    "column_percent": "column percentages",
    "residual": "Pearson residuals",
}
WEIGHTED = "survey-weighted"
AVERAGES = "averages over {count} imputations"
MISSING = "{count} left out for missing values"
OTHER_LEVELS = "{count} left out for other outcomes"

_COUNT = r"\d[\d,]*"


def with_remarks(outcome: str, remarks: list[str]) -> str:
    return f"{outcome} [{'; '.join(remarks)}]" if remarks else outcome


def split_remarks(name: str) -> tuple[str, list[str]]:
    """A crosstab's outcome and remarks. The outcome's own name may end in square brackets too."""
    phrases = (
        each.format(count=_COUNT) for each in (*VALUES.values(), WEIGHTED, AVERAGES, MISSING, OTHER_LEVELS)
    )
    remark = f"(?:[^;]+: )?(?:{'|'.join(phrases)})"
    found = re.fullmatch(rf"(.*) \[({remark}(?:; {remark})*)\]", name, flags=re.DOTALL)
    return (found[1], found[2].split("; ")) if found else (name, [])


def split_count(remark: str) -> tuple[str, int]:
    """Of a remark that has a count: its phrase, and the count."""
    before, count, after = re.split(f"({_COUNT})", remark, maxsplit=1)
    return f"{before}{{count}}{after}", int(count.replace(",", ""))
