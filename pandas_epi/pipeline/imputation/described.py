"""The columns in which a pooled row says how its imputations were made."""

from typing import Any

from pandas_epi.pipeline.imputation.origin import Origin


def origin_columns(origin: Origin) -> dict[str, Any]:
    """Each must be in the glossary's ``OF_IMPUTATIONS``."""
    return {}
