"""Small counts along a survival curve. Two times give the events between them, so a time may go and the rest stay."""

from itertools import groupby

from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.counts import grouped
from pandas_epi.report.suppression.groups import size_of, with_a_partner
from pandas_epi.report.suppression.hidden import Hidden
from pandas_epi.report.suppression.made_from import smallest_held
from pandas_epi.report.suppression.withheld import without_counts


def of_curves(rows: list[Row], least: int) -> dict[Row, Row | None]:
    """What to show for each row of one outcome's curves, or None for a row to leave out."""
    curves = [sorted(own, key=lambda row: row.at) for own in grouped(rows, lambda row: row.key(*row.groups))]
    small = {row: count for curve in curves for row, count in _small_along(curve, least).items()}
    hidden = set(small)
    # The groups add up at each time, and their last rows add up to all the events.
    for own in [*grouped(rows, lambda row: row.at), [curve[-1] for curve in curves]]:
        hidden |= with_a_partner(
            {row: small[row] for row in own if row in small}, {row: size_of([row]) for row in own}, least
        )
    # A curve for all the groups is their sum, also between two times.
    if hidden and not all(all(row.groups.values()) for row in rows):
        hidden |= {row for row in rows if all(row.groups.values())}
    return {row: shown for curve in curves for row, shown in _shown(curve, hidden, least).items()}


def _small_along(curve: list[Row], least: int) -> dict[Row, float]:
    """The rows that can't be shown, each with its small count. The last row's events may be a known total."""
    found, so_far, censored = {}, 0.0, 0.0
    for row in curve:
        since, censored = row.cumulative_events - so_far, censored + row.n_censored
        # Until people are censored, the estimate itself gives the events so far.
        to_come = 0 if censored >= least else curve[-1].cumulative_events - row.cumulative_events
        count = min((each for each in (smallest_held(row), since, to_come) if each > 0), default=least)
        if count < least:
            found[row] = count
        else:
            so_far = row.cumulative_events
    return found


def _shown(curve: list[Row], hidden: set[Row], least: int) -> dict[Row, Row | None]:
    shown: dict[Row, Row | None] = {}
    censored, at_risk, events = 0.0, curve[0].total, 0.0
    for is_hidden, run in groupby(curve, hidden.__contains__):
        own = list(run)
        for row in own:
            censored += row.n_censored if known(row.n_censored) else 0
            # Those who left the risk set without the event follow from two numbers at risk.
            lost = at_risk - row.at_risk - (row.cumulative_events - events)
            if is_hidden:
                shown[row] = without_counts(row)
            elif 0 < curve[-1].cumulative_events - row.cumulative_events < least:
                shown[row] = row.but(events=Hidden(), cumulative_events=Hidden(), at_risk=Hidden())
            elif 0 < censored < least or 0 < lost < least:
                shown[row] = row.but(at_risk=Hidden())
            else:
                shown[row], censored, at_risk, events = row, 0.0, row.at_risk, row.cumulative_events
        # Where there is a row for each event's time, a reader could count the rows.
        if is_hidden and all(0 < row.events < least for row in own):
            shown |= dict.fromkeys(own[:-1])
    return shown
