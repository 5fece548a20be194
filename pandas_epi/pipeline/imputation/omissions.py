"""What an analysis uses that its imputation left out. Imputed values show no association with that."""

from collections.abc import Hashable, Mapping

from pandas_epi.data.columns import column_label
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, listing, warn
from pandas_epi.pipeline.imputation.source import ImputedSource
from pandas_epi.result import notes
from pandas_epi.result.note import Note

# The columns that these arguments name are related to no other by the analysis.
_NOT_MODELLED = ("weights", "cluster", "visit", "patterns", "columns")


def omissions(
    study: Study,
    source: ImputedSource,
    named: Mapping[str, list[Hashable]],
    products: list[tuple[Hashable, ...]],
) -> tuple[Note, ...]:
    """``named`` are the columns of each argument, and ``products`` those whose interactions are estimated."""
    origin, derived = source.imputations.origin, source.imputations._derived
    if not (origin.predictors and source.imputed):
        return ()
    if study.weights is not None:
        raise InputError(
            "Each row was imputed as one person, so it can't stand for several. Expand the rows before imputing; or "
            "for sampling weights, pass survey= both to impute and here."
        )
    used = [name for argument, names in named.items() if argument not in _NOT_MODELLED for name in names]
    used += [study.survey.weights] if study.survey else []
    found = []
    if absent := [name for name in dict.fromkeys(used) if name not in origin.predictors | derived]:
        warn(
            f"The imputation left out {listing(map(repr, absent))}, which this analysis uses, so estimates are biased "
            "towards no effect. Impute again with all that the analysis uses: the outcome as outcome=, follow-up as "
            "time=, a design as survey=, and other columns in the list."
        )
        found.append(notes.LEFT_OUT_OF_IMPUTATION(columns=map(column_label, absent)))
    # Each group of ``by`` has its own imputation model, which allows for every interaction with it.
    if ignored := [names for names in products if len(set(names) - set(origin.by)) > 1]:
        labels = list(dict.fromkeys(" × ".join(map(column_label, names)) for names in ignored))
        warn(
            f"The imputation left out the interaction {listing(labels)}, so differences between groups may be biased "
            "towards none. Impute within the groups of a complete column, as with impute(..., by=)."
        )
        found.append(notes.INTERACTION_NOT_IMPUTED(terms=labels))
    if study.clusters and not set(study.clusters) <= origin.predictors - set(origin.as_numbers):
        found.append(notes.CLUSTERS_NOT_IMPUTED())
    return tuple(found)
