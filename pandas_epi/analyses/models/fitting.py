"""From a regression's arguments and its family to the fitted model."""

from typing import Any

from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Columns, Formula, Increments, Terms
from pandas_epi.data.columns import column_list
from pandas_epi.data.study import Study
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.reading import read_model
from pandas_epi.pipeline.models.setup import Setup, choose_limits, reasons_for_patterns
from pandas_epi.stats.inference import Inference


def fit_regression(
    study: Study,
    family: ModelFamily[Any],
    terms: Terms,
    inference: Inference,
    *,
    formula: Formula,
    categorical: Columns,
    increment: Increments,
    patterns: Columns = None,
    method: str | None = None,
) -> Model:
    family.check_study(study)
    method = choose_limits(study, method, family.is_robust)
    keys = column_list(study.frame, patterns)
    counts, design = read_model(
        study,
        terms,
        formula=formula,
        categorical=categorical,
        increment=increment,
        reference=study.reference,
        keys=[*study.cluster_keys, *keys, *family.keys(study)],
        within_sets=bool(study.strata),
        needs_patterns=family.batch_obstacle
        or reasons_for_patterns(study)
        or (None if patterns is None else "patterns="),
    )
    events, total = family.events_and_total(counts)
    setup = Setup(
        family=family,
        counts=counts,
        design=design,
        events=events,
        total=total,
        method=method,
        inference=inference,
        patterns=None if patterns is None else keys,
    )
    return Model(Fits.of(setup.checked()))
