"""What a row says of its clusters, and the one rule for when they are too few."""

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.errors import warn
from pandas_epi.names import join_names
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Mask

# With this many equal clusters, the usual robust limits cover about 93%.
_ENOUGH_CLUSTERS = 20
# Under this, Satterthwaite's approximation can fail either way (Tipton 2015).
_ENOUGH_DOF = 4


def name_clusters(rows: Rows) -> Rows:
    """For rows whose errors allow for the study's clusters, if it has any."""
    study = rows.counts.study
    if not study.clusters:
        return rows
    clusters, records, _ = rows.counts.cluster_sizes[:, rows.group]
    rows.set(cluster=join_names(map(column_label, study.clusters)), n_clusters=clusters, n_records=records)
    rows.set(effective_clusters=np.nan)
    if len(study.clusters) > 1 and _has_one_row_a_cluster(rows.counts):
        warn(
            f"A cluster is a combination of all of {study.cluster!r}, so every row is a cluster of its own. For "
            "repeated measures, name only the columns that identify the person."
        )
    if study.correlation:
        rows.set(working_correlation=study.correlation, within_correlation=np.nan)
        rows.set(visit_column="" if study.visit is None else column_label(study.visit))
    return rows


def _has_one_row_a_cluster(counts: Counts) -> bool:
    """In the whole frame, since a group such as one visit may well have."""
    return counts.cluster is not None and np.bincount(counts.cluster, counts.people).max(initial=0) == 1


def note_few_clusters(rows: Rows, has_numbers: Mask, effective: Floats) -> None:
    """``effective`` is the number of equal clusters that each row in effect rests on."""
    rows.fill(has_numbers, effective_clusters=effective[has_numbers])
    study, is_few = rows.counts.study, has_numbers & (effective < _ENOUGH_CLUSTERS - 0.5)
    if not study.is_satterthwaite:
        rows.note(is_few, notes.FEW_EFFECTIVE_CLUSTERS)
        return
    is_rough = has_numbers & (rows["denominator_dof"] < _ENOUGH_DOF - 1e-6)
    rows.note(is_rough, notes.VERY_FEW_CLUSTERS)
    if not study.correlation:
        # The degrees of freedom are those of independent rows, but large clusters of alike rows weigh more than that.
        clusters, records, squares = rows.counts.cluster_sizes[:, rows.group]
        has_sd_above_mean = clusters * squares > 2 * records**2
        rows.note(is_few & ~is_rough & has_sd_above_mean, notes.UNEQUAL_CLUSTERS)
