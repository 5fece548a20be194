"""Runs a case with each option and each pair, and says of each whether it is right, refused or at fault.

An option's route answers the job without that option. A pair composes two routes: the first leaves a job with the other
option alone, which has its own verdict by the second.
"""

import re
from itertools import combinations
from typing import NamedTuple

import pandas_epi as pe
from tests.options import row_routes, variance_routes
from tests.options.cases import INAPPLICABLE
from tests.options.comparison import Mismatch, require
from tests.options.jobs import ENGINES, SURVEYS, Job

# Of a pair, the option that comes first here is the one taken away.
ROUTES = {
    **dict.fromkeys(ENGINES, row_routes.in_pandas),
    "missing": row_routes.complete_rows,
    "weights": row_routes.expanded_rows,
    "by": row_routes.each_group_alone,
    "survey": variance_routes.linearised,
    "survey_of_people": row_routes.each_person_a_cluster,
    "replicates": variance_routes.replicated,
    "cluster": variance_routes.clustered,
}
# What a refusal must mention, for each option that can be the cause of one.
CAUSES = {
    "by": r"\bby\b",
    "weights": "weights",
    **dict.fromkeys(SURVEYS, "[Ss]urvey|robust errors"),
    "cluster": "cluster|robust errors",
    **dict.fromkeys(ENGINES, "engine"),
}


class Verdict(NamedTuple):
    options: tuple
    # "right", "refused" or "fault"
    kind: str
    reason: str = ""


def singles(options):
    return [(each,) for each in options]


def singles_and_pairs(options):
    """A job has at most one survey and one engine."""
    pairs = (
        pair
        for pair in combinations(options, 2)
        if not any(set(pair) <= set(kind) for kind in (SURVEYS, ENGINES))
    )
    return [*singles(options), *pairs]


def verdicts_on(case, sets):
    plain = Job(case.function, case.arguments).given()
    try:
        plain.answer()
    except pe.EpiError as error:
        if case.mode in INAPPLICABLE and INAPPLICABLE[case.mode] in str(error):
            return []
        return [Verdict((), "fault", f"the plain call is refused: {error}")]
    verdicts = {}
    for options in sets:
        job = plain
        for option in options:
            job = job.with_option(option)
        try:
            verdicts[options] = _judged(case, job, options, verdicts)
        except (Mismatch, pe.EpiError) as error:
            verdicts[options] = Verdict(options, "fault", str(error))
    return list(verdicts.values())


def _judged(case, job, options, earlier):
    try:
        job.answer()
    except pe.EpiError as error:
        causes = _possible_causes(case, options, earlier)
        require(causes, f"it is refused, though the call takes these options: {error}")
        is_clear = any(re.search(CAUSES[option], str(error)) for option in causes)
        require(is_clear, f"its refusal names none of {causes}: {error}")
        return Verdict(options, "refused", str(error))
    for option in _routed(options):
        try:
            ROUTES[option](job)
        except Mismatch as error:
            raise Mismatch(f"by the route for {option}, {error}") from None
    return Verdict(options, "right")


def _routed(options):
    """The options whose routes are taken."""
    # Only a survey's route shows that a group's absent clusters count. Only that of `by` shows who is in no group.
    if options[0] == "by" and options[-1] in (*SURVEYS, "missing"):
        return options
    return [min(options, key=list(ROUTES).index)]


def _possible_causes(case, options, earlier):
    """Without this, a call could pass by refusing everything."""
    causes = []
    for option in options:
        is_declared = case.takes("survey" if option in SURVEYS else option)
        if option in ENGINES:
            causes.append(option)
        elif option in ("by", "weights"):
            causes += [] if is_declared else [option]
        elif option != "missing":
            # A mode or a method may not hold for a survey or for clusters, and a survey has its own of both.
            is_refused_alone = len(options) > 1 and earlier[option,].kind == "refused"
            clashes = option in SURVEYS and {"weights", "cluster"} & set(options)
            is_special = len(options) == 1 and case.mode != "plain"
            causes += [option] if not is_declared or is_refused_alone or clashes or is_special else []
    return causes
