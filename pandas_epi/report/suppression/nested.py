"""One column's subgroups may be sums of another's, as regions are of sites, which would give a hidden count away."""

from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.counts import grouped
from pandas_epi.report.suppression.hidden import is_hidden
from pandas_epi.report.suppression.withheld import without_counts
from pandas_epi.result.families import Family

_Counts = tuple[float, ...]
_NAMES = ("events", "total", "events_ref", "total_ref")
# A column with more levels than this has sums that match any subgroup by chance, so only its own rows are tried.
_MOST_LEVELS = 14


def without_sums_of_hidden(shown: dict[Row, Row]) -> dict[Row, Row]:
    """Hide every column that has a subgroup made of whole subgroups of a column with hidden counts."""
    found = dict(shown)
    subgroups = [row for row in shown if row.family is Family.SUBGROUP and row.stratum]
    for table in grouped(subgroups, lambda row: row.key(*row.groups, "exposure", "level", "measure")):
        columns = grouped(table, lambda row: row.strata)
        for guarded in columns:
            if not any(is_hidden(*(getattr(shown[row], name) for name in _NAMES)) for row in guarded):
                continue
            for other in columns:
                if other is not guarded and _has_a_sum(other, guarded):
                    found |= {row: without_counts(row) for row in other}
    return found


def _has_a_sum(rows: list[Row], of: list[Row]) -> bool:
    """Sums of none or of all of them tell nothing that the overall row does not."""
    parts, wholes = list(map(_counts, of)), set(map(_counts, rows))
    if len(parts) > _MOST_LEVELS:
        return any(part in wholes for part in parts if any(part))
    sums: list[_Counts] = [(0.0,) * len(_NAMES)]
    for part in parts:
        sums += [tuple(a + b for a, b in zip(each, part, strict=True)) for each in sums]
    return bool(wholes & (set(sums) - {sums[0], sums[-1]}))


def _counts(row: Row) -> _Counts:
    return tuple(value if known(value := getattr(row, name)) else 0.0 for name in _NAMES)
