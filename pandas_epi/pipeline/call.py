"""From a call's arguments to its study, on any engine, going by the types in its signature."""

import functools
import inspect
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import replace
from typing import Any, Concatenate, Literal, ParamSpec, Protocol, TypeVar, overload

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns, Formula, PersonTime, Terms, with_short_types
from pandas_epi.data.columns import column_list, position_of
from pandas_epi.data.design.formula import formula_columns, formula_products
from pandas_epi.data.design.splines import settle_splines
from pandas_epi.data.design.terms import parse_terms
from pandas_epi.data.engines import adapter_for
from pandas_epi.data.engines.adapter import Adapter
from pandas_epi.data.engines.glimpse import Glimpse
from pandas_epi.data.engines.grouping import OverflowOfPatterns, collect_patterns
from pandas_epi.data.source import Source
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey, check_columns
from pandas_epi.errors import ArgumentError, InputError, did_you_mean, each_warning_once, warn
from pandas_epi.pipeline.designs import measures_of, needs_own_time
from pandas_epi.pipeline.help import with_parameters
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.pipeline.imputation.omissions import omissions
from pandas_epi.pipeline.imputation.refusals import refusal_to_pool
from pandas_epi.pipeline.imputation.runs import Runs, pooled_answer
from pandas_epi.pipeline.imputation.source import ImputedSource
from pandas_epi.pipeline.surveys.refusals import refusal_of
from pandas_epi.progress import watching

P = ParamSpec("P")
R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)

# The keywords that a composite hands on to its parts.
_HANDED_ON = (
    "by",
    "event",
    "nonevent",
    "weights",
    "trials",
    "time",
    "entry",
    "competing",
    "survey",
    "cluster",
    "splines",
    "correlation",
    "visit",
    "per",
    "design",
    "missing",
)
# What a call must declare before it is given any. The first three are also its keywords.
Support = Literal["survey", "cluster", "correlation", "stand_ins", "imputations", "imputed_parts"]


class Analysis(Protocol[P, R_co]):
    def __call__(self, frame: pd.DataFrame, *args: P.args, **kwargs: P.kwargs) -> R_co: ...


class _Decorator(Protocol):
    def __call__(self, function: Callable[Concatenate[Study, P], R]) -> Analysis[P, R]: ...


@overload
def analysis(function: Callable[Concatenate[Study, P], R], /) -> Analysis[P, R]: ...
@overload
def analysis(
    *, supports: Collection[Support] = (), summed_by: str | None = None, **argument_names: str
) -> _Decorator: ...
def analysis(
    function: Any = None,
    /,
    *,
    supports: Collection[Support] = (),
    summed_by: str | None = None,
    **argument_names: str,
) -> Any:
    """Make a public call of a function that takes a study where the call takes a frame.

    The shared keywords in the function's signature go into the study. Where the call has its own word for the
    exposure, the outcome, the strata or the terms, say so: ``@analysis(exposure="test", outcome="truth")``.

    A survey, clusters or a working correlation is refused unless ``supports`` has its keyword. With "stand_ins", an
    engine's measurements that have too many values may arrive as a few rows with the same number, mean and variance.
    With "imputations", the call is run on each of them and its answers are pooled. A composite has "imputed_parts"
    instead: it is run once, and the calls that it is made of are pooled. Any other call refuses imputations.
    A call that gives a row for each person runs on an engine only with its keyword ``summed_by``.
    """
    if function is None:
        return functools.partial(analysis, supports=supports, summed_by=summed_by, **argument_names)
    first, *others = inspect.signature(function).parameters.values()
    signature = inspect.Signature([first.replace(name="frame", annotation=pd.DataFrame), *others])

    _check_types(function.__name__, signature, argument_names)

    pools = "imputations" in supports or "imputed_parts" in supports

    @functools.wraps(function)
    def public(*args: Any, **kwargs: Any) -> Any:
        for keyword in ("survey", "cluster", "correlation"):
            if keyword not in supports and kwargs.pop(keyword, None) is not None:
                raise ArgumentError(refusal_of(function.__name__, keyword))
        try:
            bound = signature.bind(*args, **kwargs)
        except TypeError as error:
            stray = [name for name in kwargs if name not in signature.parameters]
            hint = did_you_mean(stray[0], signature.parameters) if stray else ""
            raise ArgumentError(f"{function.__name__}(): {error}.{hint}") from None
        given = dict(bound.arguments)
        frame = given.pop("frame")
        if isinstance(frame, (Imputations, ImputedSource)) and not pools:
            raise InputError(refusal_to_pool(function.__name__))
        if summed_by and given.get(summed_by) is None and adapter_for(frame):
            raise InputError(
                f"A row for each person needs a pandas frame. On another engine, pass {summed_by}=, which may be []."
            )

        def run(has_overflowed: bool) -> Any:
            source = _source_of(frame, signature, given, has_overflowed)
            study = _study_of(source, signature, given, argument_names, supports)
            if not isinstance(source, ImputedSource):
                return function(study, **given)
            if is_of_user := isinstance(frame, Imputations):
                named = _columns_by_argument(source.frame, signature, given)
                source.notes = omissions(study, source, named, _products(study, signature, given, named))
            if "imputed_parts" in supports:
                return function(study, **given)
            settled = {"splines": study.splines} if study.splines else {}
            return pooled_answer(Runs(call, source, given | settled, is_of_user))

        try:
            return run(has_overflowed=False)
        except OverflowOfPatterns:
            # A part of another call leaves it to that call to start again.
            if isinstance(frame, Source):
                raise
        return run(has_overflowed=True)

    call: Any = quiet(public)
    call.__signature__, call.takes_imputations = signature, pools
    call.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    call.__annotations__["return"] = function.__annotations__["return"]
    call.__doc__ = function.__doc__ and with_parameters(function.__doc__, signature.parameters)
    return with_short_types(call)


def _check_types(name: str, signature: inspect.Signature, argument_names: Mapping[str, str]) -> None:
    """An argument that names columns would be passed over in silence if its type did not say so."""
    roles = ("exposure", "outcome", "strata", "by", "weights", "trials", "time", "entry", "cluster", "visit")
    for argument in {argument_names.get(role, role) for role in roles} & signature.parameters.keys():
        if not any(
            signature.parameters[argument].annotation is each for each in (Column, Columns, PersonTime)
        ):
            raise TypeError(
                f"{name}'s argument {argument} names columns, so its type must be Column or Columns."
            )


def quiet(function: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(function)
    def wrapped(*args: P.args, **kwargs: P.kwargs) -> R:
        # Zero cells make infinities and NaNs on purpose; results explain them in their notes.
        with np.errstate(all="ignore"), watching(function.__name__), each_warning_once():
            return function(*args, **kwargs)

    return wrapped


def run_on(study: Study, call: Callable[..., R], *columns: Any, **options: Any) -> R:
    """Run another public call on a study's frame, with those of its shared keywords that the call takes."""
    takes = inspect.signature(call).parameters
    shared = {name: getattr(study, name) for name in _HANDED_ON if name in takes}
    # A call that takes no survey or clusters must refuse them, not ignore them.
    shared |= {"survey": study.survey, "cluster": study.cluster}
    if not study.clusters:
        shared = {name: value for name, value in shared.items() if name not in ("correlation", "visit")}
    elif study.correlation or study.is_satterthwaite:
        shared["correlation"] = study.correlation
        options["method"] = options.get("method") or ("satterthwaite" if study.is_satterthwaite else "wald")
    return call(study.source, *columns, **shared | options)


def _source_of(
    frame: Any, signature: inspect.Signature, given: Mapping[str, Any], has_overflowed: bool
) -> Source:
    if isinstance(frame, Source):
        return frame
    engine, survey = adapter_for(frame), given.get("survey")
    rows = frame._completed[0].shared if isinstance(frame, Imputations) else frame
    if survey is not None:
        check_columns(engine.empty() if engine else Source(rows).frame, survey)
    sizes = {name.capitalize(): given[name] for name in ("weights", "trials") if given.get(name) is not None}
    sizes = sizes if survey is None else {"Survey weights": survey.weights}
    if isinstance(frame, Imputations):
        named = [name for names in _columns_by_argument(rows, signature, given).values() for name in names]
        return ImputedSource(frame, list(dict.fromkeys([*named, *(survey.columns if survey else ())])), sizes)
    return _of_engine(engine, signature, given, sizes, has_overflowed) if engine else Source(frame, sizes)


def _of_engine(
    engine: Adapter,
    signature: inspect.Signature,
    given: Mapping[str, Any],
    sizes: dict[str, Hashable],
    has_overflowed: bool,
) -> Source:
    """The patterns of all the columns that the call names, unless they are too many."""
    empty, keys, time = engine.empty(), [], None
    for argument, names in _columns_by_argument(empty, signature, given).items():
        if signature.parameters[argument].annotation is PersonTime and not needs_own_time(given):
            time = given[argument]
        else:
            keys += names
    named = [*keys, *([] if time is None else [time])]
    if survey := given.get("survey"):
        # Each person's own time is part of their influence.
        keys = named = [*named, *survey.columns]
    glimpse = Glimpse(engine, named, is_spread=has_overflowed)
    if has_overflowed or glimpse.has_too_many(keys):
        return SplitSource(engine, glimpse, named, sizes, survey)
    return Source(collect_patterns(engine, keys, time), sizes)


def _columns_named(frame: pd.DataFrame, parameter: inspect.Parameter, value: Any) -> list[Hashable]:
    kind, is_required = parameter.annotation, parameter.default is parameter.empty
    names = []
    if kind is Columns:
        names = column_list(frame, value)
    elif kind is Terms:
        names = [name for term in parse_terms(frame, value, parameter.name) for name in term]
    elif kind is Formula and value is not None:
        names = formula_columns(value)
    elif (kind is Column or kind is PersonTime) and value is not None:
        names = [value]
    if is_required and not names and (kind is Column or kind is Columns):
        wanted = "a column" if kind is Column else "a column, or a list of columns"
        raise InputError(f"{parameter.name} is empty, but this analysis needs it. Name {wanted}.")
    return names


def _columns_by_argument(
    frame: pd.DataFrame, signature: inspect.Signature, given: Mapping[str, Any]
) -> dict[str, list[Hashable]]:
    named = {}
    for argument, value in given.items():
        named[argument] = _columns_named(frame, signature.parameters[argument], value)
        for name in named[argument]:
            position_of(frame, name, argument)
    return named


def _products(
    study: Study, signature: inspect.Signature, given: Mapping[str, Any], named: Mapping[str, list[Hashable]]
) -> list[tuple[Hashable, ...]]:
    """The columns of each interaction that a call estimates: among its terms, or of an exposure and a modifier."""
    products: list[tuple[Hashable, ...]] = [
        (exposure, name)
        for exposure in study.exposures
        for name in named.get(study.argument("modifiers"), ())
    ]
    for argument, value in given.items():
        if signature.parameters[argument].annotation is Terms:
            products += map(tuple, parse_terms(study.frame, value, argument))
        elif signature.parameters[argument].annotation is Formula and value is not None:
            products += formula_products(value)
    return products


def _with_summed_replicates(survey: Survey) -> Survey:
    if survey.dof is None:
        warn(
            "The engine has too many rows to find each group's degrees of freedom from the replicate weights, so "
            f"all take {survey.design_dof:g}, which is too many for a group in few clusters, and no note will "
            "mark such a group. Give the figure in the survey's manual as df.epi.survey(..., dof=)."
        )
    return replace(survey, dof=survey.design_dof, has_summed_replicates=True)


def _study_of(
    source: Source,
    signature: inspect.Signature,
    given: Mapping[str, Any],
    argument_names: Mapping[str, str],
    supports: Collection[Support],
) -> Study:
    def columns(role: str) -> list[Hashable]:
        argument = argument_names.get(role, role)
        if argument not in given:
            return []
        return _columns_named(source.frame, signature.parameters[argument], given[argument])

    keywords = {name: given[name] for name in (*_HANDED_ON, "reference") if name in given}
    keywords["by"], splines = columns("by"), keywords.pop("splines", None)
    clusters = columns("cluster")
    keywords["cluster"] = clusters if len(clusters) > 1 else next(iter(clusters), None)
    methods = given["method"] if isinstance(given.get("method"), (list, tuple)) else [given.get("method")]
    keywords["is_satterthwaite"] = "cluster" in supports and (
        "satterthwaite" in methods or (given.get("correlation") is not None and "wald" not in methods)
    )
    if isinstance(source, SplitSource) and (survey := given.get("survey")) and survey.replicates:
        keywords["survey"] = _with_summed_replicates(survey)
    study = Study(
        source=source,
        exposures=columns("exposure"),
        outcome=next(iter(columns("outcome")), None),
        strata=columns("strata"),
        is_per_people="time" not in signature.parameters,
        takes_design="design" in signature.parameters,
        takes_stand_ins="stand_ins" in supports,
        argument_names=argument_names,
        **keywords,
    ).checked()
    # This refuses an unknown design, and person-time in one that follows no one.
    measures_of(study)
    if splines is None:
        return study
    modelled = [
        name
        for argument, value in given.items()
        if argument == "adjust" or signature.parameters[argument].annotation in (Terms, Formula)
        for name in _columns_named(source.frame, signature.parameters[argument], value)
    ]
    return replace(
        study, splines=settle_splines(study, splines, list(dict.fromkeys(study.exposures + modelled)))
    )
