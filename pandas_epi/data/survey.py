"""A survey's design, and where a frame's rows stand in it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from pandas_epi.data.columns import position_of
from pandas_epi.data.contents.amounts import check_amounts, check_finite, read_numbers
from pandas_epi.data.contents.codes import Floats, Ints, Mask
from pandas_epi.data.contents.patterns import Hidden, hidden_column
from pandas_epi.data.source import Source
from pandas_epi.errors import ColumnError, InputError, listing, plural

_REDECLARE = "Use rows of the frame that the survey was made from, or make a survey of this one."


@dataclass(frozen=True, repr=False, kw_only=True)
class Survey:
    """A complex survey's design, as from ``df.epi.survey(...)``. Pass it to an analysis as ``survey=``.

    It holds the names of the design's columns and the number of clusters in each stratum of the full sample, and no
    rows. So any part of the frame is analysed as a subpopulation, with the right errors.
    """

    weights: Hashable
    strata: tuple[Hashable, ...] = ()
    cluster: Hashable = None
    population: Hashable = None
    replicates: tuple[Hashable, ...] = ()
    scale: tuple[float, ...] = ()
    lonely: str = "raise"
    # For each stratum: its clusters in the full sample, and their share of the population's.
    sizes: tuple[int, ...] = ()
    fractions: tuple[float, ...] = ()
    # The labels in each of the columns of strata and clusters, and the keys of the strata and clusters they make.
    labels: tuple[tuple[str, ...], ...] = ()
    stratum_keys: tuple[int, ...] = ()
    cluster_keys: tuple[int, ...] = ()
    # The degrees of freedom that the survey's manual gives, if any.
    dof: float | None = None
    # The rank of the full sample's replicate weights, where it is known. It is no part of what was declared.
    rank: int | None = field(default=None, compare=False)
    # For one call on an engine's frame: whether each row's replicate weights are sums over many people.
    has_summed_replicates: bool = False

    @property
    def design_dof(self) -> float:
        """The full sample's degrees of freedom."""
        if self.dof is not None:
            return self.dof
        return (
            (self.rank or len(self.replicates)) - 1 if self.replicates else sum(self.sizes) - len(self.sizes)
        )

    @property
    def columns(self) -> list[Hashable]:
        """Those that an analysis reads."""
        return list(dict.fromkeys([self.weights, *self.nesting, *self.replicates]))

    @property
    def nesting(self) -> list[Hashable]:
        return [*self.strata, *([] if self.cluster is None else [self.cluster])]

    def __repr__(self) -> str:
        lines = [f"Survey weighted by {self.weights!r}"]
        if self.replicates:
            lines.append(
                f"{len(self.replicates):,} replicates: {listing(map(repr, self.replicates), most=3)}"
            )
        else:
            if self.strata:
                lines.append(f"{len(self.sizes):,} strata of {listing(map(repr, self.strata))}")
            units = "people, without clusters" if self.cluster is None else f"clusters of {self.cluster!r}"
            spread = (
                f"{min(self.sizes):,} to {max(self.sizes):,}"
                if len(set(self.sizes)) > 1
                else f"{self.sizes[0]:,}"
            )
            lines.append(f"{sum(self.sizes):,} {units}" + (f"; {spread} in a stratum" if self.strata else ""))
        if self.population is not None:
            lines.append(f"finite populations of {self.population!r}")
        if self.lonely != "raise" and 1 in self.sizes:
            lines.append(f"{self.sizes.count(1):,} with one cluster, taken as {self.lonely!r}")
        return "\n  ".join([*lines, f"{self.design_dof:,.10g} design degrees of freedom"])


@dataclass(frozen=True)
class Sample:
    """Each row's weight, and its stratum and cluster by the survey's own numbering."""

    weights: Floats
    stratum: Ints
    cluster: Ints | None
    # [replicate, row]
    replicates: Floats | None

    def take(self, rows: Ints | Mask | slice) -> "Sample":
        return Sample(
            self.weights[rows],
            self.stratum[rows],
            None if self.cluster is None else self.cluster[rows],
            None if self.replicates is None else self.replicates[:, rows],
        )


def declared(frame: pd.DataFrame, survey: Survey) -> Survey:
    """The survey with the strata and clusters of this frame, which is its full sample."""
    frame = frame[~is_blank] if (is_blank := _blank_rows(frame, survey)).any() else frame
    if frame.empty:
        raise InputError("No usable rows: the frame is empty. Check any filter applied before this call.")
    source = Source(frame)
    survey = replace(survey, labels=tuple(tuple(source.levels(name).labels) for name in survey.nesting))
    if math.prod(map(len, survey.labels)) >= 2**63:
        raise InputError("The columns of strata have too many combinations. Join them into one column.")
    weights, replicates = _weights_of(source, survey)
    if not weights.any():
        raise InputError(f"Survey weights {survey.weights!r} are all 0. Check that column.")
    if replicates is not None and not 0.5 < (ratio := np.median(replicates.sum(axis=1)) / weights.sum()) < 2:
        raise InputError(
            f"The replicates add up to {ratio:.3g} times {survey.weights!r}, but each must be a full weight. If they "
            "are multipliers, multiply them by the weights first."
        )
    strata, clusters = _keys_of(source, survey)
    stratum, stratum_keys = pd.factorize(strata, sort=True)
    if survey.cluster is None:
        sizes = np.bincount(stratum, hidden_column(frame, Hidden.REPEATS)).astype(np.int64)
    else:
        cluster_keys = np.sort(pd.unique(clusters))
        sizes = np.unique(cluster_keys // len(survey.labels[-1]), return_counts=True)[1]
        survey = replace(survey, cluster_keys=tuple(cluster_keys.tolist()))
    survey = replace(survey, stratum_keys=tuple(stratum_keys.tolist()), sizes=tuple(sizes.tolist()))
    fractions = (
        np.zeros(len(sizes)) if survey.population is None else sizes / _populations(source, survey, stratum)
    )
    # A stratum whose every cluster was taken has no variance, however few they are.
    if (
        survey.lonely == "raise"
        and not survey.replicates
        and (is_lonely := (sizes == 1) & (fractions < 1)).any()
    ):
        raise InputError(
            f"{_named(survey, is_lonely)} only one cluster, which can't show how clusters vary. Make the survey from "
            "the full sample, before any filter; or merge strata; or pass lonely='certainty' or lonely='center'."
        )
    return replace(survey, fractions=tuple(fractions.tolist()))


def sample_of(source: Source, survey: Survey) -> Sample:
    """Of a frame that must be part of the survey's."""
    if id(survey) not in source.samples:
        check_columns(source.frame, survey)
        source.samples[id(survey)] = _placed_with_blanks(source.frame, survey)
    return source.samples[id(survey)]


def check_columns(frame: pd.DataFrame, survey: Survey) -> None:
    if not isinstance(survey, Survey):
        raise InputError(
            f"survey must be a Survey, as from df.epi.survey(weights=...), not {type(survey).__name__}."
        )
    for name in survey.columns:
        try:
            position_of(frame, name, "survey")
        except ColumnError:
            raise ColumnError(
                f"No column {name!r}, which the survey needs. Keep its columns in the frame."
            ) from None


def _blank_rows(frame: pd.DataFrame, survey: Survey) -> Mask:
    """The rows with nothing in any column, as spreadsheets leave them. They are no part of the sample."""
    is_blank = np.ones(len(frame), dtype=bool)
    columns = (column for name, column in frame.items() if not isinstance(name, Hidden))
    for column in (Source(frame).column(survey.weights), *columns):
        if not is_blank.any():
            break
        own = column if is_blank.all() else column[is_blank]
        is_empty = (
            own.isna() if own.dtype.kind in "biuf" else own.isna() | (own.astype(str).str.strip() == "")
        )
        is_blank[is_blank] = is_empty.to_numpy(dtype=bool)
    return is_blank


def _placed_with_blanks(frame: pd.DataFrame, survey: Survey) -> Sample:
    """Rows of no weight are in the design too, so their labels are read. Blank rows are not."""
    is_blank = _blank_rows(frame, survey)
    if not is_blank.any() or is_blank.all():
        return _placed(Source(frame), survey)
    sample = _placed(Source(frame[~is_blank]), survey)
    # A blank row borrows a real row's place, and every analysis then leaves it out for its missing values.
    return sample.take(np.where(is_blank, np.argmax(sample.weights > 0), np.cumsum(~is_blank) - 1))


def _placed(source: Source, survey: Survey) -> Sample:
    strata, clusters = _keys_of(source, survey)
    stratum = pd.Index(survey.stratum_keys).get_indexer(pd.Index(strata))
    cluster = (
        None if survey.cluster is None else pd.Index(survey.cluster_keys).get_indexer(pd.Index(clusters))
    )
    if (is_foreign := (stratum if cluster is None else cluster) < 0).any():
        at = int(np.argmax(is_foreign))
        where = listing(f"{name!r} = {source.column(name).iloc[at]}" for name in survey.nesting)
        raise InputError(f"The survey has no rows with {where}. {_REDECLARE}")
    if cluster is None and not survey.replicates:
        rows = np.bincount(stratum, hidden_column(source.frame, Hidden.REPEATS), len(survey.sizes))
        if (is_over := rows > survey.sizes).any():
            raise InputError(f"{_named(survey, is_over)} more rows here than in the survey. {_REDECLARE}")
    weights, replicates = _weights_of(source, survey)
    return Sample(weights, stratum, cluster, replicates)


def _keys_of(source: Source, survey: Survey) -> tuple[Ints, Ints]:
    """Each row's stratum and cluster, as integers made from the survey's labels."""
    keys = [np.zeros(len(source.frame), dtype=np.int64)]
    for name, known in zip(survey.nesting, survey.labels, strict=True):
        labels, level = source.levels(name).labels, source.level_of_rows(name)
        if level.min(initial=0) < 0:
            count = int((level < 0).sum())
            raise InputError(
                f"{name!r} is missing in {count:,} {plural(count, 'row')}, but a survey needs every row's stratum and "
                "cluster. Fill it in, or drop those rows before making the survey."
            )
        if tuple(labels) != known:
            place = pd.Index(known).get_indexer(pd.Index(labels))
            if (place < 0).any():
                raise InputError(
                    f"The survey has no rows with {name!r} = {labels[int(np.argmin(place))]}. {_REDECLARE}"
                )
            level = place[level]
        keys.append(keys[-1] * len(known) + level)
    return keys[len(survey.strata)], keys[-1]


def _weights_of(source: Source, survey: Survey) -> tuple[Floats, Floats | None]:
    def read(name: Hashable) -> Floats:
        numbers = read_numbers(source.column(name), name, "Survey weights")
        check_finite(numbers, f"Survey weights column {name!r}", source.column(name))
        return numbers

    weights = read(survey.weights)
    check_amounts(weights, f"Survey weights column {survey.weights!r}", source.column(survey.weights))
    # A row outside the sample needs no replicate weights.
    columns = {survey.weights: weights.copy()}
    columns |= {name: np.where(weights > 0, read(name), 0.0) for name in survey.replicates}
    for name, numbers in columns.items():
        if count := int(np.isnan(numbers).sum()):
            raise InputError(
                f"Survey weights {name!r} are missing in {count:,} {plural(count, 'row')}. If those people are outside "
                f"the sample that these weights are for, give them 0 with df.fillna({{{name!r}: 0}})."
            )
    weights, *replicates = columns.values()
    return weights, np.array(replicates) if replicates else None


def _populations(source: Source, survey: Survey, stratum: Ints) -> Floats:
    name = survey.population
    numbers, found = read_numbers(source.column(name), name, "Population"), np.zeros(len(survey.sizes))
    found[stratum] = numbers
    if (is_mixed := np.bincount(stratum, numbers != found[stratum]) > 0).any():
        raise InputError(
            f"{_named(survey, is_mixed)} several or missing values of {name!r}. Give each stratum one."
        )
    if (is_short := found < survey.sizes).any():
        raise InputError(
            f"{_named(survey, is_short)} more clusters in the sample than {name!r} gives it. population= is the number "
            "of a stratum's clusters in the population, not a sampling fraction."
        )
    return found


def _named(survey: Survey, strata: Mask) -> str:
    """Some strata as the subject of a sentence, with its verb."""
    if not survey.strata:
        return "The sample has"
    labels = survey.labels[: len(survey.strata)]
    places = np.unravel_index(np.array(survey.stratum_keys)[strata], [len(each) for each in labels])
    names = [
        "/".join(each[at] for each, at in zip(labels, place, strict=True))
        for place in zip(*places, strict=True)
    ]
    columns = listing(map(repr, survey.strata))
    return (
        f"Stratum {names[0]} of {columns} has"
        if len(names) == 1
        else f"Strata {listing(names)} of {columns} have"
    )
