"""Any column as small integers, without a copy where it already is."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.errors import InputError, require_extra
from pandas_epi.progress import track

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

# Rows handled at a time, so that intermediate arrays stay in the processor's cache.
BLOCK_ROWS = 1 << 17
# What read_sas makes of a 0 in a transport file, such as NHANES's.
_SAS_ZERO = 16.0**-65
_AWKWARD_ARROW_TYPES = (
    "halffloat",
    "null",
    "string_view",
    "binary_view",
    "run_end",
    "decimal32",
    "decimal64",
)


@dataclass(frozen=True)
class Codes:
    """Each row's slot is ``codes − low``, from 0 to ``size`` − 1. A slot need not occur.

    With ``distinct``, slot 0 is missing and slot i holds ``distinct[i − 1]``. Without, a code is the value.
    """

    codes: Ints
    low: int
    size: int
    distinct: "pd.Index[Any] | None" = None
    dtype: Any = None
    categorical: bool = False
    ordered: bool = False
    # Whether unordered categories are listed just as the rows first show them, as Polars and Arrow list them.
    as_first_seen: bool = False

    @property
    def slots(self) -> Ints:
        slots = self.codes.astype(np.intp, copy=False)
        return slots - self.low if self.low else slots

    def values_at(self, slots: Ints) -> "pd.Index[Any]":
        """The values of slots that are not missing."""
        if self.distinct is None:
            return pd.Index((slots + self.low).astype(self.dtype))
        return self.distinct.take(slots - 1)


def encode(column: "pd.Series[Any]", name: Hashable) -> Codes:
    dtype, values = column.dtype, cast(Any, column.array)
    if isinstance(dtype, pd.ArrowDtype) and (plain := plain_from_arrow(values.__arrow_array__())) is not None:
        column, dtype = plain, plain.dtype
    if isinstance(dtype, pd.ArrowDtype) and hasattr(dtype.pyarrow_dtype, "index_type"):
        # An unordered dictionary lists its values as they first came, which is no order.
        arrow: Any = dtype.pyarrow_dtype
        column = (
            column.array.__arrow_array__().to_pandas()
            if arrow.ordered
            else column.astype(pd.ArrowDtype(arrow.value_type))
        )
    if isinstance(column.dtype, pd.CategoricalDtype):
        values = column.array
        categories = values.categories
        first_seen = not values.ordered and not holds_patterns(column) and _is_as_first_seen(values.codes)
        size = len(categories) + 1
        return Codes(values.codes, -1, size, categories, dtype, True, bool(values.ordered), first_seen)
    if isinstance(dtype, np.dtype) and dtype.kind in "biu" and dtype != np.uint64 and len(column):
        integers = column.to_numpy()
        low, high = _extremes(integers)
        if (
            high - low < max(len(integers) // 8, 256)
            and max(-low, high) < 2**40
            and _fills(integers, high - low)
        ):
            return Codes(integers, low, high - low + 1, dtype=dtype)
    try:
        codes, distinct = _factorize(_hashable(column))
    except (TypeError, NotImplementedError):
        raise InputError(
            f"Column {name!r} holds lists or other containers. Give each row one plain value."
        ) from None
    if dtype == np.float64 and (distinct == _SAS_ZERO).any():
        merged, distinct = pd.factorize(np.where(distinct == _SAS_ZERO, 0.0, distinct))
        codes = np.append(merged, -1)[codes]
    return Codes(codes, -1, len(distinct) + 1, pd.Index(distinct), dtype)


def as_floats(values: "pd.Series[Any] | pd.Index[Any]") -> Floats:
    """Numbers of any dtype, with NaN where they are missing. The result may be a view of the caller's data."""
    if isinstance(values.dtype, np.dtype):
        return np.asarray(values.to_numpy(), dtype=float)
    if isinstance(values.dtype, pd.ArrowDtype):
        # Arrow would refuse the integers that a float must round.
        arrow: Any = values.array
        return arrow.__arrow_array__().cast("float64", safe=False).to_numpy()
    return values.to_numpy(dtype=float, na_value=np.nan)


def plain_from_arrow(column: Any) -> "pd.Series[Any] | None":
    """A chunked array of a type that Arrow can't group by, such as the intervals of ``pd.cut``; else None."""
    arrow, kind = require_extra("pyarrow", "engines"), column.type
    if arrow.types.is_dictionary(kind) and isinstance(kind.value_type, arrow.ExtensionType):
        whole = arrow.concat_arrays(column.chunks)
        categories = arrow.table({"values": whole.dictionary}).to_pandas()["values"]
        return pd.Series(pd.Categorical.from_codes(whole.indices.fill_null(-1), categories, kind.ordered))
    if isinstance(kind, arrow.ExtensionType):
        return arrow.table({"values": column}).to_pandas()["values"]
    is_awkward = isinstance(kind, arrow.BaseExtensionType) or str(kind).startswith(_AWKWARD_ARROW_TYPES)
    return pd.Series(column.to_pylist()) if is_awkward else None


def _hashable(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if column.dtype == np.float16:
        return column.astype(np.float32)
    if column.dtype == object and pd.api.types.infer_dtype(column).startswith("mixed"):
        # read_stata(convert_missing=True) leaves an object of its own for each missing value.
        return column.mask(np.array([type(value).__name__ == "StataMissingValue" for value in column]))
    return column


def _is_as_first_seen(codes: Ints) -> bool:
    seen = pd.unique(codes[:10_000])
    seen = seen[seen >= 0]
    return len(seen) > 2 and bool((np.diff(seen) > 0).all())


def _fills(integers: Ints, span: int) -> bool:
    """Whether the values use much of their range. Postcodes don't, nor do ages with 999 for unknown."""
    if span < 128 or len(integers) <= BLOCK_ROWS:
        return True
    sample = integers[:: len(integers) // 16_000 + 1]
    return len(pd.unique(sample)) > min(span, len(sample)) / 4


def _factorize(column: "pd.Series[Any]") -> tuple[Ints, Any]:
    """A block at a time while the values are few, so that a row's code takes one or two bytes and not eight."""
    if len(column) <= BLOCK_ROWS:
        return pd.factorize(column)
    codes: Ints = np.empty(len(column), dtype=np.int8)
    blocks = [slice(start, start + BLOCK_ROWS) for start in range(0, len(column), BLOCK_ROWS)]
    found = []
    for block in track(blocks, "reading"):
        own, distinct = pd.factorize(column.iloc[block])
        if len(distinct) > BLOCK_ROWS // 16:
            return pd.factorize(column)
        codes = _wide_enough(codes, len(distinct))
        codes[block] = own
        found.append(pd.Series(distinct, dtype=column.dtype))
    merged, distinct = pd.factorize(pd.concat(found))
    codes = _wide_enough(codes, len(distinct))
    for block, renumbered in zip(
        blocks, np.split(merged, np.cumsum([len(each) for each in found])), strict=False
    ):
        codes[block] = np.append(renumbered, -1).astype(codes.dtype).take(codes[block])
    return codes, distinct


def _wide_enough(codes: Ints, size: int) -> Ints:
    return codes.astype(np.promote_types(codes.dtype, np.min_scalar_type(-size - 1)), copy=False)


def _extremes(integers: Ints) -> tuple[int, int]:
    if integers.dtype.kind == "b":
        return 0, 1
    # Read as unsigned, a negative number is huge. So one pass settles the usual case of small codes.
    if (high := int(integers.view(f"u{integers.itemsize}").max())) < 128:
        return 0, high
    blocks = (integers[start : start + BLOCK_ROWS] for start in range(0, len(integers), BLOCK_ROWS))
    lows, highs = zip(*((block.min(), block.max()) for block in blocks), strict=True)
    return int(min(lows)), int(max(highs))
