"""From a study on a split source to one on the patterns of only the columns that a step needs."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study


def for_counts(study: Study, keys: Sequence[Hashable] = ()) -> Study:
    """The study's own columns and ``keys``. A measured outcome with too many values gets stand-ins."""
    source = study.source
    if not isinstance(source, SplitSource):
        return study
    keys = [*study.by, *study.strata, *study.exposures, *study.cluster_keys, *keys]
    is_averaged = study.takes_stand_ins and study.is_measured and study.outcome not in (None, *keys)
    # Stand-ins give a mean's variance too, unless a survey's units are single people.
    is_averaged &= not study.survey or study.survey.cluster is not None
    if is_averaged and source.is_measurement(study.outcome) and source.is_fine([*keys, study.outcome]):
        return replace(study, source=source.part(keys, averaged=[study.outcome]))
    return replace(study, source=source.part([*keys, *_outcome(study), *_own_time(study)], study.time))


def for_model(study: Study, keys: Sequence[Hashable], numbers: Sequence[Hashable]) -> Study:
    """The same with a model's ``numbers``, which where their patterns are many stay in the engine."""
    source = study.source
    if not isinstance(source, SplitSource):
        return study
    keys = [*study.by, *study.strata, *study.exposures, *study.cluster_keys, *keys]
    every = [*keys, *numbers, *_outcome(study)]
    measured = [*numbers, *(_outcome(study) if study.is_measured else ())]
    averaged = [name for name in measured if name not in keys and source.is_measurement(name)]
    if (
        study.takes_stand_ins
        and (averaged or _own_time(study))
        and source.is_fine([*every, *_own_time(study)])
    ):
        coarse = [name for name in every if name not in averaged]
        return replace(study, source=source.streamed(coarse, study.time, averaged))
    return replace(study, source=source.part([*every, *_own_time(study)], study.time))


def _outcome(study: Study) -> list[Hashable]:
    return [] if study.outcome is None else [study.outcome]


def _own_time(study: Study) -> list[Hashable]:
    return [study.time] if study.needs_own_time and study.time is not None else []
