"""The results of all the imputations, with each row beside its counterparts in the others."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.result.build import columns_of, label_columns
from pandas_epi.result.glossary import BLANKS, GLOSSARY
from pandas_epi.result.note import Notes
from pandas_epi.result.note_cells import notes_of
from pandas_epi.stats.arrays import Floats, Mask

# With the ``by`` columns, these say what a row is about.
_SUBJECT = (
    *(
        "exposure",
        "variable",
        "term",
        "role",
        "level",
        "reference",
        "outcome",
        "event",
        "outcome_level",
        "kind",
    ),
    *("strata", "stratum", "stratum_ref", "first", "second", "measure", "hypothesis", "at", "exposure_value"),
)


class Aligned:
    """Arrays are ``[imputation, row]``. A row is here if any imputation has it."""

    def __init__(self, results: Sequence[pd.DataFrame]) -> None:
        keys = [_keys_of(result) for result in results]
        order = _merged(keys)
        number = {key: at for at, key in enumerate(order)}
        # Each row's place among all the results' rows end to end, or −1.
        self._places, start = np.full((len(results), len(order)), -1), 0
        for own, places in zip(keys, self._places, strict=True):
            places[[number[key] for key in own]] = start + np.arange(len(own))
            start += len(own)
        self._results, self._columns = results, [columns_of(result) for result in results]
        self.is_present: Mask = self._places >= 0
        self._examples = self._places[self.is_present.argmax(axis=0), np.arange(len(order))]

    def __len__(self) -> int:
        return len(self._examples)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for own in self._columns for name in own))

    @property
    def labels(self) -> dict[Hashable, Any]:
        """The user's own columns, such as those of ``by``."""
        stacked = pd.concat([result[label_columns(result)] for result in self._results], ignore_index=True)
        return {name: column.take(self._examples).reset_index(drop=True) for name, column in stacked.items()}

    def numbers(self, name: str) -> Floats:
        """NaN where an imputation lacks the row or the column."""
        stacked = pd.array(self._stacked(name), dtype="Float64").to_numpy(dtype=float, na_value=np.nan)
        return np.append(stacked, np.nan)[self._places]

    def words(self, name: str) -> Any:
        return np.append(self._stacked(name).astype(object), "")[self._places]

    def usual(self, name: str) -> Any:
        """Each row's commonest value that is not blank."""
        stacked, blank = self._stacked(name), BLANKS[GLOSSARY[name].kind]
        found, every = stacked[self._examples], stacked[self._places]
        for row in np.flatnonzero(((every != found) & self.is_present).any(axis=0)):
            counts = Counter(value for value in every[self.is_present[:, row], row] if value != blank)
            found[row] = counts.most_common(1)[0][0]
        return found

    @cached_property
    def notes(self) -> list[list[Notes]]:
        """``[row][imputation]``, of the imputations that have the row."""
        stacked = [own for result in self._results for own in notes_of(result)]
        return [[stacked[at] for at in places if at >= 0] for places in self._places.T.tolist()]

    def _stacked(self, name: str) -> Any:
        blank = BLANKS[GLOSSARY[name].kind] if name in GLOSSARY else np.nan
        pairs = zip(self._columns, self._results, strict=True)
        return np.concatenate(
            [own[name] if name in own else np.full(len(result), blank) for own, result in pairs]
        )


def _keys_of(result: pd.DataFrame) -> list[Hashable]:
    """Rows that are about the same thing are told apart by their order."""
    labels = label_columns(result)
    names = [*labels, *(name for name in _SUBJECT if name in result and name not in labels)]
    if "opposite_limit" in result:
        # A number needed is to treat in one imputation and to harm in the next, if its difference changes sign.
        result = result.assign(
            measure=result["measure"].replace("number_needed_to_harm", "number_needed_to_treat")
        )
    # As text, one missing value equals another.
    subjects = list(zip(*(map(repr, result[name].tolist()) for name in names), strict=True)) or [()] * len(
        result
    )
    seen: Counter[Hashable] = Counter()
    keys: list[Hashable] = []
    for subject in subjects:
        keys.append((subject, seen[subject]))
        seen[subject] += 1
    return keys


def _merged(keys: list[list[Hashable]]) -> list[Hashable]:
    """The fullest result's order. A row that it lacks goes after the one that it follows elsewhere."""
    order = sorted(keys, key=len, reverse=True)[0].copy()
    known = set(order)
    for own in keys:
        for at, key in enumerate(own):
            if key not in known:
                order.insert(order.index(own[at - 1]) + 1 if at else 0, key)
                known.add(key)
    return order
