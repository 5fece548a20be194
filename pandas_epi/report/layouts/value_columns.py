"""The columns that are one number of a result, and how each is written."""

import math
from collections.abc import Callable
from typing import NamedTuple

from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import ABSENT, Style

Format = Callable[[Style, float], str]


class Number(NamedTuple):
    name: str
    header: str
    write: Format
    spanner: str = ""

    def text(self, row: Row, style: Style) -> str:
        # The side that a one-sided test lacks has no critical count to randomise at.
        is_unused = self.name.startswith("gamma") and math.isinf(
            getattr(row, self.name.replace("gamma", "critical"))
        )
        value = getattr(row, self.name)
        if self.name == "weight" and value == 0 and row.estimate == math.inf:
            return ABSENT  # its events do count
        return self.write(style, value) if known(value) and not is_unused else ""


def _decimals(places: int) -> Format:
    return lambda style, value: style.number(value, places)


def _imbalance(style: Style, value: float) -> str:
    """It is flagged beyond 0.1, so it must not round onto that."""
    return style.number(value, 2, (-0.1, 0.1))


def _critical(style: Style, value: float) -> str:
    return "" if math.isinf(value) else style.count(value)


BEFORE_ESTIMATE = (
    Number("both", "Both", Style.count, "Pairs with the event"),
    Number("first_only", "First only", Style.count, "Pairs with the event"),
    Number("second_only", "Second only", Style.count, "Pairs with the event"),
    Number("neither", "Neither", Style.count, "Pairs with the event"),
    Number("log_likelihood", "Log-likelihood", _decimals(1)),
    Number("aic", "AIC", _decimals(1)),
    Number("deviance", "Deviance", _decimals(1)),
    Number("r_squared", "R²", _decimals(3)),
    Number("residual_dof", "Residual df", Style.count),
    Number("expected", "Expected", _decimals(1)),
    Number("observed_agreement", "Observed", Style.percent, "Agreement"),
    Number("expected_agreement", "Expected", Style.percent, "Agreement"),
)
AFTER_ESTIMATE = (
    Number("fitted", "Fitted", _decimals(3)),
    Number("residual", "Pearson", _decimals(2), "Residual"),
    Number("deviance_residual", "Deviance", _decimals(2), "Residual"),
    Number("leverage", "Leverage", _decimals(3)),
    Number("displacement", "Displacement", _decimals(3)),
    Number("correlation", "Correlation", _decimals(2)),
    Number("difference_before", "Before weighting", _decimals(2), "Standardised difference"),
    Number("difference_after", "After weighting", _imbalance, "Standardised difference"),
    Number("percent_change", "Change, %", _decimals(1)),
    Number("weight", "Weight", Style.percent),
    Number("critical_low", "Count", _critical, "Reject below"),
    Number("gamma_low", "γ", _decimals(3), "Reject below"),
    Number("critical_high", "Count", _critical, "Reject above"),
    Number("gamma_high", "γ", _decimals(3), "Reject above"),
    Number("rejection_probability", "Probability of rejecting", _decimals(3)),
    Number("against", "Against", Style.short),
    Number("power", "Power", Style.percent),
)
AFTER_TESTS = (
    Number("e_value", "Estimate", _decimals(2), "E-value"),
    Number("e_value_limit", "Limit", _decimals(2), "E-value"),
)

# Shown for tests, and beside estimates only when asked for.
ON_REQUEST = (
    Number("coefficient", "Coefficient", _decimals(3)),
    Number("std_error", "SE", _decimals(3)),
    Number("statistic", "χ²", _decimals(2)),
    Number("dof", "df", lambda style, value: style.short(round(value, 2))),
    Number("denominator_dof", "Denominator df", lambda style, value: style.short(round(value, 1))),
)
# Shown only when asked for.
OF_SURVEYS = (
    Number("weighted_count", "Weighted total", Style.count),
    Number("design_effect", "Design effect", _decimals(2)),
    Number("design_dof", "Design df", Style.count),
    Number("missing_information", "Missing information", Style.percent),
)
