"""The smallest count behind a row. For a row that stores none, as in a result of 0.2.0, signs of one stand in."""

import math
from statistics import NormalDist

from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.made_from import MADE_FROM
from pandas_epi.result.families import Family
from pandas_epi.result.note import Kind

# A test of fewer people than this many times the smallest count to show may well have a small cell.
_PEOPLE_PER_COUNT = 100
# What a sign of a small count stands for. It is the value that is hardest to cover.
_SUSPECTED = 1.0
_FROM_UNHELD_CELLS = (
    Family.TEST,
    Family.CRITICAL_REGION,
    Family.BALANCE,
    Family.MODEL_TEST,
    Family.MODEL_FIT,
)


def smallest_behind(row: Row, least: int) -> float:
    # A conditional model rests on its discordant sets, which no one counts.
    if row.term and row.in_matched_sets and row.level and _is_imprecise(row, least):
        return _SUSPECTED
    # An estimate that has lost its counts, or was never given any, shows no other sign of them.
    if (
        row.family is Family.ESTIMATE
        and not (row.exposure or row.smallest_count > 0)
        and _holds_no_count(row)
    ):
        return _SUSPECTED
    if known(row.smallest_count):
        return row.smallest_count or math.inf
    if row.is_measured:
        return min(
            rarer_count(row.mean, row.sd, row.total), rarer_count(row.mean_ref, row.sd_ref, row.total_ref)
        )
    return _SUSPECTED if _may_rest_on_few(row, least) else math.inf


def rarer_count(mean: float, sd: float, people: float, median: float = math.nan) -> float:
    """The people at the rarer value of a column that has two; infinite for any other.

    The commoner is the median. Without that, only neighbouring whole numbers, such as 0 and 1, can be told.
    """
    if not (people > 1 and sd > 0):
        return math.inf
    variance = sd**2 * (people - 1) / people
    gap = mean - (median if known(median) else round(mean))
    count = people * gap**2 / (gap**2 + variance)
    has_two = math.isclose(count, round(count), abs_tol=1e-4) and round(count) > 0
    is_told = known(median) or math.isclose(variance, abs(gap) * (1 - abs(gap)), rel_tol=1e-4)
    return round(count) if has_two and is_told else math.inf


def _holds_no_count(row: Row) -> bool:
    return not any(map(known, MADE_FROM[row.family].counts(row)))


def _may_rest_on_few(row: Row, least: int) -> bool:
    holds_none = _holds_no_count(row)
    has_caution = any(note.kind is Kind.CAUTION for note in row.notes)
    if row.family in _FROM_UNHELD_CELLS or row.measure == "kappa":
        people = sum(filter(known, (row.total, row.total_ref))) or row.n
        people = people if known(people) else 4 * row.events
        agreeing = row.total * row.observed_agreement
        is_near_an_end = (
            0 < round(min(agreeing, row.total - agreeing), 6) < 2 * least if known(agreeing) else False
        )
        return has_caution or is_near_an_end or people < _PEOPLE_PER_COUNT * least
    if holds_none or row.in_matched_sets or row.family in (Family.CONTRAST, Family.CONFOUNDING):
        return (has_caution and holds_none) or _is_imprecise(row, least)
    return False


def _is_imprecise(row: Row, least: int) -> bool:
    """A log ratio's variance is at least about 1 over its smallest count, so narrow limits rule a small one out."""
    if row.quantity.no_effect != 1 or row.is_reference or not known(row.conf_low + row.conf_level):
        return False
    if not 0 < row.estimate < math.inf:
        return True
    # A one-sided interval has one finite limit.
    reaches = [
        abs(math.log(limit / row.estimate)) for limit in (row.conf_low, row.conf_high) if 0 < limit < math.inf
    ]
    level = row.conf_level if row.alternative in ("less", "greater") else (1 + row.conf_level) / 2
    return (max(reaches, default=math.inf) / NormalDist().inv_cdf(level)) ** 2 > 1 / least
