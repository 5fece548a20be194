"""What tables, figures and a methods paragraph say of multiple imputation."""

from collections.abc import Iterator, Sequence

from pandas_epi.report.language.wording import description
from pandas_epi.report.rows import Row, distinct, known, varies
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.result.families import Family
from pandas_epi.result.imputed import Imputed

_BESIDE_AN_ESTIMATE = ("overall_p_value", "trend_p_value", "nonlinearity_p_value")
# These compare the subgroups' pooled estimates, so nothing is left to pool.
_OF_POOLED_ESTIMATES = ("wald", "wald_f", "adjusted_wald")


class OfImputations(str):
    """A sentence that tables side by side say once for all those that share it."""


def imputation_sentences(rows: Sequence[Row], style: Style) -> dict[str, list[int]]:
    """Each sentence, with the places of the rows that it is about."""
    runs: dict[tuple[float, str], list[int]] = {}
    for at, row in enumerate(rows):
        if row.is_imputed:
            runs.setdefault((row.imputations, row.imputation_data), []).append(at)
    found: dict[str, list[int]] = {}
    for places in runs.values():
        for sentence in filter(None, _how_made(rows[places[0]], style)):
            found.setdefault(OfImputations(sentence), []).extend(places)
    every = [at for places in runs.values() for at in places]
    for sentence in filter(None, _how_pooled([rows[at] for at in every], style) if every else ()):
        found[OfImputations(sentence)] = every
    return found


def imputation_paragraph(rows: Sequence[Row], style: Style) -> list[str]:
    """With no marks to tie a sentence to its rows, one that holds for only some imputations names them."""
    rows = [row for row in rows if row.is_imputed]
    names, said = analysis_names(rows, style), []
    for sentence, places in imputation_sentences(rows, style).items():
        own = distinct(names[at] for at in places)
        if len(places) == len(rows):
            said.append(sentence)
            continue
        which = style.listing([style.say("the analysis “{name}”", name=name) for name in own])
        if sum(name in own for name in names) > len(places):
            which = style.say("some of the results")
        said.append(style.say("For {rows}, {sentence}", rows=which, sentence=uncapitalized(sentence)))
    return said


def imputation_caption(rows: Sequence[Row], style: Style) -> list[str]:
    """The short form, for under a figure."""
    pooled = list({row.key("imputations", "imputation_data"): row for row in rows if row.is_imputed}.values())
    if not pooled:
        return []
    template = "Pooled over {count} imputations."
    if all(row.family in (Family.COUNTS, Family.BALANCE) for row in pooled):
        template = "Values are averages over {count} imputations."
    elif not all(row.is_imputed for row in rows):
        template = "The imputed results are pooled over {count} imputations."
    counts = style.listing(distinct(style.count(row.imputations) for row in pooled), "or")
    # Where shifts differ, each result's name has its own.
    is_shared = not varies(rows, "imputation_shift")
    shift = _shift(pooled[0].imputed, style)
    if not is_shared:
        shift = style.say(
            "A signed number in a name is the shift of that column's imputed values or log odds."
        )
    return [f"{style.say(template, count=counts)} {shift}".strip()]


def analysis_name(row: Row, style: Style, with_count: bool = False) -> str:
    """How the row dealt with missing values."""
    if not row.is_imputed:
        # A Table 1 describes everyone who has each value.
        return style.say("As observed" if row.family is Family.DESCRIPTIVE else "Complete cases")
    name = style.say("{count} imputations" if with_count else "Imputed", count=style.count(row.imputations))
    shifts = (f"{style.name(column)} {_signed(each, style)}" for column, each in row.imputed.shift.items())
    return f"{name} ({', '.join(shifts)})" if row.imputed.shift else name


def analysis_names(rows: Sequence[Row], style: Style) -> list[str]:
    with_count = varies([row for row in rows if row.is_imputed], "imputations")
    return [analysis_name(row, style, with_count) for row in rows]


def with_analysis_names(rows: list[Row], style: Style) -> list[Row]:
    """Stacked results that dealt with missing values in different ways get a label, unless theirs tell them apart."""
    if not any(row.is_imputed for row in rows):
        return rows
    names, header = analysis_names(rows, style), style.say("Analysis")
    groups = [row.key(*row.groups) for row in rows]
    if len(set(zip(groups, names, strict=True))) == len(set(groups)):
        return rows
    return [row.but(groups={header: name, **row.groups}) for row, name in zip(rows, names, strict=True)]


def _how_made(row: Row, style: Style) -> Iterator[str]:
    made, count = row.imputed, style.count(row.imputations)
    yield _amounts(made, style)
    if not made.methods:
        yield style.say("There were {count} imputations.", count=count)
        return
    by_method: dict[str, list[str]] = {}
    for column, method in made.methods.items():
        by_method.setdefault(style.phrase(description("imputers", method)), []).append(style.name(column))
    ways = [
        style.say("{test} for {purpose}", test=way, purpose=style.listing(own))
        for way, own in by_method.items()
    ]
    template = "There were {count} imputations by chained equations ({iterations} iterations): {methods}."
    if made.iterations == 1:
        template = "There were {count} imputations by chained equations (1 iteration): {methods}."
    yield style.say(template, count=count, iterations=style.count(made.iterations), methods="; ".join(ways))
    used = [style.name(column) for column in made.predictors]
    if made.time:
        used.append(style.say("the Nelson–Aalen cumulative hazard at {time}", time=style.name(made.time)))
    if made.design:
        used.append(
            style.say("the survey's design ({columns})", columns=", ".join(map(style.name, made.design)))
        )
    yield style.say("The imputation models included {columns}.", columns=style.listing(used))
    if made.by:
        template = "Each level of {columns} was imputed separately."
        yield style.say(template, columns=" × ".join(map(style.name, made.by)))
    yield _shift(made, style)


def _amounts(made: Imputed, style: Style) -> str:
    if made.n_incomplete == 0:
        return style.say("No value needed imputing.")
    if made.n_incomplete is None or not made.n_imputed:
        return ""
    if style.suppress and _gives_small_count(made.n_incomplete, made, style.suppress):
        columns = style.listing([style.name(column) for column in made.n_imputed])
        return style.say("Missing values of {columns} were imputed.", columns=columns)

    def amount(count: int) -> str:
        return f"{style.count(count)} ({style.percent(count / made.n_rows)})"

    own = [
        style.say("{column} in {amount}", column=style.name(column), amount=amount(count))
        for column, count in made.n_imputed.items()
    ]
    template = "Missing values were imputed in {count} of all {total} records ({percent}): {columns}."
    return style.say(
        template,
        count=style.count(made.n_incomplete),
        total=style.count(made.n_rows),
        percent=style.percent(made.n_incomplete / made.n_rows),
        columns=style.listing(own) if len(own) > 1 else style.name(next(iter(made.n_imputed))),
    )


def _gives_small_count(incomplete: int, made: Imputed, least: int) -> bool:
    """Subtraction gives the records that miss only other columns, and those that miss several."""
    counts = [*made.n_imputed.values(), incomplete]
    derived = [whole - count for count in counts for whole in (made.n_rows, incomplete)]
    return any(0 < count < least for count in (*counts, *derived, sum(counts[:-1]) - incomplete))


def _shift(made: Imputed, style: Style) -> str:
    def moved(column: str, amount: float) -> str:
        is_number = made.methods.get(column) not in ("logistic", "ordinal", "multinomial")
        template = "values of {column} by {amount}" if is_number else "log odds of {column} by {amount}"
        return style.say(template, column=style.name(column), amount=_signed(amount, style))

    shifts = style.listing([moved(*each) for each in made.shift.items()])
    template = "To allow for data missing not at random, the imputation shifted the {shifts}."
    return style.say(template, shifts=shifts) if shifts else ""


def _signed(amount: float, style: Style) -> str:
    number = style.short(float(f"{amount:.4g}"))
    return f"+{number}" if amount > 0 else number


def _how_pooled(rows: Sequence[Row], style: Style) -> Iterator[str]:
    ways = {way for row in rows for way in _poolings(row) if way}
    if "rubin" in ways:
        yield style.say("Estimates were pooled by Rubin's rules.")
    if "d1" in ways:
        yield style.say("Joint tests of coefficients were pooled by Li, Raghunathan and Rubin's D1.")
    if "d2" in ways:
        template = "Tests were pooled by Li, Meng, Raghunathan and Rubin's D2."
        if ways - {"d2"}:
            template = (
                "Tests with no estimate of their own were pooled by Li, Meng, Raghunathan and Rubin's D2."
            )
        yield style.say(template)
    if "z" in ways:
        yield style.say("One-sided tests were pooled by Rubin's rules on their normal deviates.")
    families = {row.family for row in rows}
    if Family.DESCRIPTIVE in families:
        yield style.say("Counts, percentages and summaries are averages over the imputations.")
    elif not ways and families & {Family.BALANCE, Family.MODEL_FIT}:
        yield style.say("Values are averages over the imputations.")
    else:
        yield style.say("Counts are averages over the imputations.")


def _poolings(row: Row) -> Iterator[str]:
    """Those of the numbers that the row shows."""
    if row.is_spline:
        yield "d1" if known(row.p_value) else ""
    elif row.pooling == "rubin" or known(row.p_value):
        yield row.pooling
    if any(known(getattr(row, name)) for name in _BESIDE_AN_ESTIMATE):
        yield "d1" if row.association_method == "d1" else "d2"
    is_from_tables = known(row.interaction_p_value) and row.interaction_method not in _OF_POOLED_ESTIMATES
    if is_from_tables or known(row.homogeneity_p_value):
        yield "d2"
