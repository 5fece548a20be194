"""Which measures each study design can support."""

from collections.abc import Collection, Mapping
from typing import Any

from pandas_epi.data.contents.kinds import are_amounts
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice, listing

_FOLLOW_UP = ("risk", "risk_ratio", "risk_difference", "odds_ratio")
MEANS = ("mean", "mean_difference")
_RATES = ("rate", "rate_ratio", "rate_difference")
_MEASURES = {
    "cohort": _FOLLOW_UP,
    "trial": _FOLLOW_UP,
    "case_control": ("odds_ratio",),
    "cross_sectional": ("prevalence", "prevalence_ratio", "prevalence_difference", "odds_ratio"),
    "poisson": ("odds_ratio",),
}
_REASONS = {
    "cohort": "it counts new events, not existing cases",
    "trial": "it counts new events, not existing cases",
    "case_control": "the investigator chose the numbers of cases and controls, so their shares say nothing of "
    "how common the outcome is (with a known overall risk, see absolute_risk)",
    "cross_sectional": "no one is followed, so it shows existing cases, not new events",
    "poisson": "no group's size was fixed, and no one was followed",
}


def measures_of(study: Study) -> tuple[str, ...]:
    """The design's measures, in the order that a summary shows them. With none stated, a cohort's."""
    name = check_choice("design", study.design or "cohort", _MEASURES)
    if study.time is None:
        return _MEASURES[name]
    if _MEASURES[name] is not _FOLLOW_UP:
        raise InputError(f"design={name!r} gives no rates: {_REASONS[name]}. Leave out time=.")
    return _RATES


def check_risks(study: Study, what: str) -> None:
    """Refuse something made of risks, prevalences or rates where the design gives none."""
    if study.design is not None and measures_of(study) == ("odds_ratio",):
        raise InputError(f"design={study.design!r} can't support {what}: {_REASONS[study.design]}.")


def usual_ratio(study: Study) -> str:
    return next(name for name in measures_of(study) if name.endswith("_ratio"))


def check_design(study: Study, measure: str, needs: str | None = None) -> None:
    """Refuse a measure that a stated design can't support. ``needs`` is the measure that it derives from."""
    needs = needs or measure
    if study.design is None or needs in (allowed := measures_of(study)):
        return
    if study.time is not None:
        reason = "with time=, outcomes are rates"
    elif needs in _RATES and "risk" in allowed:
        reason = "rates need time="
    else:
        reason = _REASONS[study.design]
    raise InputError(
        f"design={study.design!r} can't support {measure}: {reason}. It supports {listing(allowed)}."
    )


def is_measured(study: Study, measures: Collection[object]) -> bool:
    """Whether the outcome is to be averaged: by the measures asked for, or else by what the column holds."""
    if measures:
        return any(each in MEANS for each in measures)
    has_event = study.names_levels or study.trials is not None or study.time is not None
    return not has_event and study.source.has_many_numbers(study.outcome, are_amounts)


def needs_own_time(options: Mapping[str, Any]) -> bool:
    """Whether the measure or a correlation needs each row's own time, which an engine must then not add up."""
    measure = options.get("measure")
    is_negative_binomial = isinstance(measure, str) and measure == "negative_binomial"
    return asks_for_hazards(options) or is_negative_binomial or bool(options.get("correlation"))


def asks_for_hazards(options: Mapping[str, Any]) -> bool:
    """Whether a call that has several measures is to give hazard ratios: by name, or by a keyword of theirs alone."""
    measure = options.get("measure")
    if measure is None:
        return options.get("entry") is not None or options.get("competing") is not None
    return isinstance(measure, str) and measure == "hazard_ratio"
