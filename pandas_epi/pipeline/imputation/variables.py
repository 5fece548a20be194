"""A frame's columns as the variables of an imputation."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from pandas_epi.data.columns import column_label, frame_of
from pandas_epi.data.contents.doubts import warn_of_unknown
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.order import order_of
from pandas_epi.data.contents.words import masking, word_set, words_in_name
from pandas_epi.data.outcomes import MOST_ORDERED_LEVELS, MOST_UNORDERED_LEVELS
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, LimitError, check_choice, found_in_columns, warn_of_column
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.imputation.chain import Variable

METHODS = ("pmm", "logistic", "ordinal", "multinomial")
MOST_PREDICTOR_LEVELS = 200
# No more distinct values than these are taken for an identifier's, however few the rows.
_FEW_VALUES = 10
_IDENTIFIERS = word_set("id ids identifier identificador seqn subjid usubjid patid pid eid rownames")
_LONGEST_SIGN = 3


@dataclass(frozen=True)
class Read:
    """A variable, and the column that it stands for."""

    name: Hashable
    variable: Variable
    # Whether its missing values are filled in the completed frames, and not only within the chains.
    is_returned: bool = True
    # Whether its levels run from low to high, or from no to yes.
    has_direction: bool = False
    is_number: bool = False


def read_variable(source: Source, name: Hashable, method: str | None = None) -> Read:
    if method is not None:
        check_choice("method", method, METHODS, f" for {name!r}")
    if source.content(name).kind in (Kind.NUMBER, Kind.DATE, Kind.DURATION):
        return _read_numbers(source, name, method)
    if markers := _markers(source.levels(name)):
        warn_of_column(_markers_imputed, name, markers)
        is_marker = source.rows_at(name, np.isin(source.levels(name).labels, markers))
        return read_variable(Source(frame_of({name: source.column(name).mask(is_marker)})), name, method)
    return _read_levels(source, name, method)


def _read_numbers(source: Source, name: Hashable, method: str | None) -> Read:
    kind = source.content(name).kind
    if kind is Kind.NUMBER:
        values = source.numbers(name, "The")
    else:
        values = source.days(name) if kind is Kind.DATE else source.measurement(name)[0]
    distinct = np.unique(values[~np.isnan(values)])
    _refuse_empty(name, len(distinct))
    if kind is Kind.NUMBER and _are_serial_numbers(name, distinct, int((~np.isnan(values)).sum())):
        raise InputError(_identifier(name, len(distinct), "an identifier"))
    method = method or ("logistic" if len(distinct) == 2 else "pmm")
    if method == "pmm":
        return Read(name, Variable(values), is_number=True)
    ranks = np.where(np.isnan(values), np.nan, np.searchsorted(distinct, values))
    return Read(name, _with_levels(name, ranks, len(distinct), method), has_direction=True)


def _read_levels(source: Source, name: Hashable, method: str | None) -> Read:
    levels, level = source.levels(name), source.level_of_rows(name)
    count = len(levels)
    _refuse_empty(name, count)
    warn_of_unknown(levels)
    if count > max(_FEW_VALUES, (level >= 0).sum() / 2):
        raise InputError(_identifier(name, count, "an identifier or free text"))
    is_reversed = count == 2 and levels.pair is not None and levels.labels[0] == levels.pair.positive
    ranks = np.where(level < 0, np.nan, 1 - level if is_reversed else level)
    # An unordered categorical lists its levels in some order too, but that makes no scale of them.
    is_scale = levels.ordered or (not levels.unknown and _has_natural_order(levels))
    if method in ("pmm", "ordinal") and count > 2 and not is_scale:
        raise InputError(
            f"Method {method!r} needs an order, but {name!r} has {levels.describe()}. Give them one with "
            f"pd.Categorical(df[{name!r}], [...], ordered=True), or use 'multinomial'."
        )
    if is_scale and count > MOST_UNORDERED_LEVELS and method in (None, "pmm"):
        return Read(name, Variable(ranks))
    of_several = "ordinal" if is_scale else "multinomial"
    method = method or ("logistic" if count <= 2 else of_several)
    return Read(name, _with_levels(name, ranks, count, method), has_direction=is_scale or bool(levels.pair))


def _has_natural_order(levels: Levels) -> bool:
    return levels.are_numbers or order_of(levels.labels) == levels.labels


def _with_levels(name: Hashable, ranks: Floats, count: int, method: str) -> Variable:
    if method == "logistic" and count > 2:
        raise InputError(
            f"Method 'logistic' needs two levels, but {name!r} has {count:,}. Choose 'pmm', 'ordinal' or 'multinomial'."
        )
    most, use = MOST_PREDICTOR_LEVELS, "predict others"
    if np.isnan(ranks).any():
        most = MOST_UNORDERED_LEVELS if method == "multinomial" else MOST_ORDERED_LEVELS
        use = f"be imputed by {method} regression"
    if count > most:
        raise LimitError(
            f"Column {name!r} has {count:,} levels, and can have up to {most} to {use}. Merge the rare ones, or leave "
            "it out if it is an identifier or free text."
        )
    return Variable(ranks, method, count)


def _markers(levels: Levels) -> list[str]:
    """The labels to impute. A word such as "unknown" is often meant as a level, and a dash may mean "none"."""
    if not levels.unknown:
        return []
    if levels.numerals.is_number.sum() + len(levels.unknown) == len(levels):
        return levels.unknown
    signs = [label for label in levels.unknown if len(label) <= _LONGEST_SIGN]
    return [label for label in signs if label != "-" or levels.known_pair]


def _markers_imputed(found: Mapping[Hashable, list[str]]) -> str:
    markers = list(dict.fromkeys(marker for each in found.values() for marker in each))
    return (
        f"{found_in_columns({name: map(repr, each) for name, each in found.items()})}, which the imputation takes as "
        f"missing. To confirm that, use {masking(markers)}; to keep a level, give it another label."
    )


def _are_serial_numbers(name: Hashable, distinct: Floats, n_observed: int) -> bool:
    """Whole numbers that hardly repeat can be a measurement, unless they are consecutive or the name says otherwise."""
    if len(distinct) <= max(_FEW_VALUES, n_observed / 2) or (distinct % 1).any():
        return False
    is_consecutive = n_observed == len(distinct) == distinct[-1] - distinct[0] + 1 > 5 * _FEW_VALUES
    return bool(is_consecutive) or not _IDENTIFIERS.isdisjoint(words_in_name(column_label(name)))


def _identifier(name: Hashable, count: int, what: str) -> str:
    return (
        f"Column {name!r} has {count:,} distinct values and looks like {what}, which can't be imputed or predict "
        "other columns. Leave it out of the list; it stays in the completed frames."
    )


def _refuse_empty(name: Hashable, n_values: int) -> None:
    if not n_values:
        raise InputError(
            f"Column {name!r} has no values, so there is nothing to impute it from. Leave it out."
        )
