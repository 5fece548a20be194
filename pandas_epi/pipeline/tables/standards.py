"""What every directly standardised estimate needs of its standard: the shares, and the notes that name it."""

import numpy as np

from pandas_epi.data.cells.standard import Standard
from pandas_epi.data.columns import column_label
from pandas_epi.errors import InputError
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats


def shares_of(population: Standard) -> Floats:
    """Each stratum's share of its part of the standard."""
    part = population.part_of_stratum
    sizes = np.bincount(part, population.values)[part]
    if not (sizes > 0).all():
        raise InputError("standard has no one in any stratum of the data. Give at least one a size above 0.")
    return population.values / sizes


def note_standard(rows: Rows, population: Standard, shares: Floats) -> None:
    if (ages := population.built_in) is not None:
        rows.note(True, notes.BUILT_IN_STANDARDS[ages.standard], ages=ages.ranges)
        rows.note(bool(ages.incomplete), notes.PART_OF_BAND, ages=ages.incomplete)
    for part, unused in enumerate(population.unused):
        if unused:
            rows.note(population.part_of_group[rows.group] == part, notes.STANDARD_TRUNCATED, levels=unused)
    first, *others = (
        shares[population.part_of_stratum == part] for part in np.unique(population.part_of_stratum)
    )
    if not all(len(each) == len(first) and np.allclose(each, first) for each in others):
        study = rows.counts.study
        rows.note(
            True,
            notes.OWN_STANDARDS,
            columns=[column_label(name) for name in study.by if name in study.strata],
        )
