"""Each interval's coverage and each test's size, on small, sparse and large designs.

Usage, from the project's root: python -m tests.validation.coverage [joint]
With ``joint`` it prints only the tables of interactions, joint tests and replicate domains.
Figures are percentages of the data sets that get an interval or a p-value. A star marks a simulated one.
Where over 10% are errors, brackets hold the percentage of those whose row has a note of caution.
"""

import sys
import warnings
from collections import defaultdict
from typing import NamedTuple

import numpy as np

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note import Kind
from pandas_epi.result.note_cells import notes_of
from tests.validation import joint_tests
from tests.validation.designs import SIZES, arms, fixed_arms, fixed_total
from tests.validation.hard_designs import CASES
from tests.validation.methods import every_method

REPLICATES, FEWER_REPLICATES = 10_000, 1_000
_MODELS = ("logistic", "poisson", "odds_ratio_regression", "exposure_model")


class Job(NamedTuple):
    call: str
    setting: str
    method: str
    columns: tuple
    # Which rows of the result to follow, as a query.
    rows: str = ""
    options: tuple = ()

    @property
    def label(self):
        extras = [self.setting, *(name for name, value in self.options if value is True)]
        return ", ".join(filter(None, [f"`{self.call}`", *extras]))


def _is_doubt(note):
    """Whether it tells a reader to doubt an interval. One that only says what was done does not count."""
    return note.kind is Kind.CAUTION or note.is_any(notes.TRUNCATED)


def _jobs(call, columns, rows="", **options):
    return [
        Job(call, setting, method, columns, rows, tuple(options.items()))
        for (name, setting), methods in every_method().items()
        if name == call
        for method in methods
    ]


_STANDARD = {0: 0.1, 1: 0.2, 2: 0.3}
_EFFECTS = ("odds_ratio", "risk_ratio", "risk_difference", "rate_ratio", "rate_difference")
_ONE_TERM = "term == 'x'"
INTERVALS = [
    *_jobs("risk", ("y",)),
    *_jobs("rate", ("y",)),
    *(job for call in _EFFECTS for job in _jobs(call, ("x", "y")) if job.method != "indirect"),
    *_jobs("matched", ("x", "y", "s")),
    *_jobs("smr", ("y", "s"), standard=_STANDARD),
    *_jobs("standardize", ("y", "s"), standard=_STANDARD),
    *_jobs("logistic", ("y", "x"), _ONE_TERM),
    *(job for job in _jobs("logistic", ("y", "x"), _ONE_TERM, firth=True) if not job.setting),
    *_jobs("poisson", ("y", "x"), _ONE_TERM),
    *_jobs("odds_ratio_regression", ("x", "y", "s", "s"), "term == 's'"),
]
# These need a sample in which no margin is fixed. A result with several measures gives a line for each.
CROSS_SECTIONAL = [
    *_jobs("mcnemar", ("x", "y")),
    *_jobs("kappa", ("x", "y")),
    Job("diagnostic_accuracy", "", "", ("x", "y"), "measure.str.contains('ratio')"),
    Job("diagnostic_accuracy", "score", "score", ("x", "y"), "measure.str.contains('ratio')"),
    Job("impact", "", "", ("x", "y"), "measure.str.contains('population')", (("design", "cohort"),)),
    Job("impact", "strata", "", ("x", "y"), "measure.str.contains('population')", (("design", "cohort"),)),
    Job("absolute_risk", "", "", ("x", "y"), "level == '1'", (("population_risk", 0.01),)),
    Job("relative_difference", "", "", ("x", "y")),
    Job("interaction", "", "", ("x", "z", "y"), "kind == 'interaction'"),
    Job("interaction", "mover", "mover", ("x", "z", "y"), "measure == 'reri'"),
]
TESTS = [
    *_jobs("association_test", ("x", "y")),
    *_jobs("trend_test", ("x", "y")),
    *_jobs("homogeneity_test", ("x", "y", "s")),
    *_jobs("effect_trend_test", ("x", "y", "s")),
]


def sample_for(job, size):
    parts = job.setting.split(", ")
    measure = next((name for name in (job.call, parts[0]) if name in _EFFECTS), "odds_ratio")
    timed = "time" in parts or measure.startswith("rate") or job.call == "rate"
    has_strata = "strata" in parts or "s" in job.columns or "z" in job.columns
    levels = 3 if job.call == "trend_test" else 2 if "x" in job.columns else 1
    has_effect = job.call not in ("association_test", "trend_test")
    cells = arms(size, "risk_ratio" if job.call == "poisson" else measure, has_strata, levels, has_effect)
    options = dict(job.options) | {"by": "g"} | ({"strata": "s"} if "strata" in parts else {})
    # A default has fallbacks that the same method lacks when it is named.
    is_default = job.method == every_method().get((job.call, job.setting), [None])[0]
    options |= {"method": job.method} if job.method and not is_default else {}
    options |= {"measure": parts[0]} if parts[0] in _EFFECTS else {}
    options |= {"alternative": "greater"} if job.method.startswith("isotonic") else {}
    options |= {"draws": 199} if job.method == "monte_carlo" else {}
    if job in CROSS_SECTIONAL:
        return fixed_total(cells.assign(z=cells.s == 2), REPLICATES), options | {"weights": "n"}
    options |= {"time": "n", "event": "count"} if timed else {"trials": "n"}
    is_slow = job.call in _MODELS or job.method == "monte_carlo"
    may_enumerate = job.method != "monte_carlo" and not (
        job.call in _MODELS and (has_strata or size == "large")
    )
    return fixed_arms(cells, timed, FEWER_REPLICATES if is_slow else REPLICATES, may_enumerate), options


def run(job, frame, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        result = getattr(pe, job.call)(frame, *job.columns, **options)
    return result.query(job.rows, engine="python") if job.rows else result


class Figure(NamedTuple):
    """The percentage covered or rejected; and where over 10% are errors, the percentage of those with a caution."""

    percent: float
    noted: float = np.nan


def _errors(known, is_error, chances):
    weights, is_error = chances[known.g], is_error.to_numpy()
    percent = 100 * np.average(is_error, weights=weights)
    if percent <= 10:
        return Figure(percent)
    is_noted = [any(map(_is_doubt, own)) for own in notes_of(known[is_error])]
    return Figure(percent, 100 * np.average(is_noted, weights=weights[is_error]))


def covered(result, truth, chances):
    known = result[result.conf_low.notna() & result.conf_high.notna()]
    missed = _errors(known, (truth < known.conf_low) | (known.conf_high < truth), chances)
    return missed._replace(percent=100 - missed.percent)


def measure(job, size):
    """A figure for each measure in the result; and whether it is exact."""
    sample, options = sample_for(job, size)
    result = run(job, sample.frame, options)
    if job in TESTS:
        known = result[result.p_value.notna()]
        return {"": _errors(known, known.p_value < 0.05, sample.chances)}, sample.is_enumerated
    # What a method estimates is what it gives in a very large study.
    truths, found = run(job, sample.population, options), {}
    for name, truth in zip(truths.measure, truths.estimate, strict=True):
        figure = covered(result[result.measure == name], truth, sample.chances)
        found[name if job in CROSS_SECTIONAL and job.rows else ""] = figure
    return found, sample.is_enumerated


def measure_hard(case, replicates):
    frame = case.simulate(np.random.default_rng(0), replicates)
    return covered(run(case, frame, case.options | {"by": "g"}), case.truth, np.ones(replicates))


def _text(figure, is_enumerated=False):
    text = f"{figure.percent:.1f}" + "\\*" * (not is_enumerated)
    return f"{text} ({figure.noted:.0f})" if not np.isnan(figure.noted) else text


def table(jobs):
    cells = defaultdict(list)
    for job in jobs:
        for size in SIZES:
            try:
                found, is_enumerated = measure(job, size)
            except pe.LimitError:
                cells[job.label, job.method].append("refused")
                continue
            for name, figure in found.items():
                cells[job.label, name or job.method].append(_text(figure, is_enumerated))
    return _markdown(["call", "method or measure", *SIZES], [(*key, *each) for key, each in cells.items()])


def hard_table():
    lines = [(case.design, case.label, _text(measure_hard(case, FEWER_REPLICATES))) for case in CASES]
    return _markdown(["design", "call", "coverage"], lines)


def joint_tables(count=500):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        interactions = joint_tests.size_lines(joint_tests.interaction_p_values, joint_tests.OUTCOMES, count)
        terms = joint_tests.size_lines(joint_tests.joint_p_values, joint_tests.MODELS, count)
        trials = [
            (
                name,
                *(
                    f"{joint_tests.cluster_trial_size(clusters, count, each):.1f}"
                    for each in (None, "satterthwaite")
                ),
            )
            for name, clusters in joint_tests.CLUSTER_TRIALS.items()
        ]
    domains = [(str(strata), *joint_tests.domain_coverage(strata, count)) for strata in (2, 4, 8, 30)]
    return [
        _markdown(["interaction", *joint_tests.SAMPLINGS], interactions),
        _markdown(["clusters in the subgroups", "rejected", "with `satterthwaite`"], trials),
        _markdown(["joint test", *joint_tests.SAMPLINGS], terms),
        _markdown(["strata in the domain", "mean", "difference"], domains),
    ]


def _markdown(header, rows):
    lines, last = [f"| {' | '.join(header)} |", "| --- " * len(header) + "|"], ""
    for label, *rest in rows:
        lines.append(f"| {label * (label != last)} | {' | '.join(rest)} |")
        last = label
    return "\n".join(lines)


if __name__ == "__main__":
    if sys.argv[1:] != ["joint"]:
        print(table([*INTERVALS, *CROSS_SECTIONAL]), hard_table(), table(TESTS), sep="\n\n", end="\n\n")
    print(*joint_tables(), sep="\n\n")
