"""A family is one object: the shared code never asks which it has, and serves one that it has never seen."""

import ast
import importlib
import pkgutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import logsumexp, softmax
from scipy.stats import chi2

import pandas_epi as pe
from pandas_epi.arguments import Column, Columns, Terms
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.models import families
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.parameters import Equation, OwnParameter
from pandas_epi.pipeline.models.reading import read_model
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.models.equations import EquationsFit, EquationsLikelihood
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Evaluation, Likelihood
from pandas_epi.stats.models.responses import Response

LEVELS = ["none", "mild", "severe"]


class Counted(Response):
    """The people at each level. The likelihood reads them itself."""

    terms = deviance = None


class ThreeLevels(EquationsLikelihood):
    """The multinomial likelihood of the second and third level against the first."""

    n_equations = 2

    def __init__(self, z, counts):
        self.z, self.counts, self.people = z, counts, counts.sum(axis=0)

    def linear(self, gamma):
        return np.vstack([np.zeros(len(self.people)), self.split(gamma)[0]])

    def residuals(self, gamma):
        chance = softmax(self.linear(gamma), axis=0)[1:]
        return self.counts[1:] - self.people * chance, self.people * chance * (1 - chance)

    def evaluate(self, gamma):
        eta = self.linear(gamma)
        chance = softmax(eta, axis=0)[1:]
        information = [
            [(self.z * self.people * chance[i] * ((i == j) - chance[j])) @ self.z.T for j in range(2)]
            for i in range(2)
        ]
        return Evaluation(
            (self.counts * (eta - logsumexp(eta, axis=0))).sum(),
            self.scores(self.residuals(gamma)[0]).sum(axis=1),
            np.block(information),
        )


class Multinomial(ModelFamily):
    name = "three_levels"
    measure = "odds_ratio"
    baseline = "odds"

    def people_at(self, setup, level):
        return setup.total * (setup.counts.column == setup.counts.outcome.labels.index(level))

    def equations(self, setup):
        return [Equation(level, self.people_at(setup, level)) for level in LEVELS[1:]]

    def problems(self, setup):
        counts = np.array([self.people_at(setup, level) for level in LEVELS])
        return [Problem(cells, Counted(counts[:, cells])) for cells in setup.group_cells]

    def fit(self, x, problem):
        return EquationsFit(x, lambda z: ThreeLevels(z, problem.response.data), has_intercept=True)

    def outcome_counts(self, data, equation):
        return data[[0, equation + 1]]


class TwoSteps(EquationsLikelihood):
    """One logistic equation for any illness, and a parameter of its own for the log odds that illness is severe."""

    n_own = 1

    def __init__(self, z, counts):
        ill = counts[1:].sum(axis=0)
        self.z, self.events, self.people = z, np.array([ill, counts[2]]), np.array([counts.sum(axis=0), ill])

    def linear(self, gamma):
        (eta,), (own,) = self.split(gamma)
        return np.array([eta, np.full(len(eta), own)])

    def residuals(self, gamma):
        chance = 1 / (1 + np.exp(-self.linear(gamma)))
        return self.events - self.people * chance, self.people * chance * (1 - chance)

    def evaluate(self, gamma):
        eta, (residual, variance) = self.linear(gamma), self.residuals(gamma)
        information = np.pad((self.z * variance[0]) @ self.z.T, (0, 1))
        information[-1, -1] = variance[1].sum()
        log_likelihood = (self.events * eta - self.people * np.logaddexp(0, eta)).sum()
        return Evaluation(log_likelihood, self.scores(residual).sum(axis=1), information)


class WithSeverity(Multinomial):
    equations = ModelFamily.equations

    def own_parameters(self, setup):
        return [OwnParameter("(Severity)", "odds")]

    def fit(self, x, problem):
        return EquationsFit(x, lambda z: TwoSteps(z, problem.response.data), has_intercept=True)


def fit(family, frame, terms, **options):
    @analysis(supports=["survey", "cluster"])
    def call(
        study,
        outcome: Column,
        terms: Terms,
        *,
        event: object,
        nonevent: object,
        by: Columns = None,
        cluster: Columns = None,
        survey: object = None,
    ) -> pe.Model:
        """A model of the family."""
        counts, design = read_model(study, terms, keys=study.cluster_keys)
        events, total = counts.events_and_total(counts.event)
        shared = {"method": "wald", "inference": Inference(null=1.0)}
        setup = Setup(family=family, counts=counts, design=design, events=events, total=total, **shared)
        return pe.Model(Fits.of(setup.checked()))

    return call(frame, "illness", terms, event=LEVELS[1:], nonevent=LEVELS[0], **options)


@pytest.fixture(scope="module")
def people():
    rng = np.random.default_rng(0)
    age, dose = rng.normal(50, 10, 600), rng.choice(["a", "b", "c"], 600)
    liability = [0 * age, (age - 50) / 20 + (dose == "b"), (50 - age) / 30 + (dose == "c") - 0.5]
    code = np.argmax(liability + rng.gumbel(size=(3, 600)), axis=0)
    columns = {"age": age, "dose": dose, "code": code, "illness": np.array(LEVELS)[code]}
    return pd.DataFrame(
        columns | {"clinic": rng.integers(0, 30, 600), "half": np.arange(600) % 2, "one": 1.0}
    )


def peer(frame, with_dose=True):
    columns = [frame.one, frame.age, *([frame.dose == "b", frame.dose == "c"] if with_dose else [])]
    return sm.MNLogit(frame.code.to_numpy(), np.column_stack(columns)).fit(disp=0, tol=1e-12)


def test_two_equations_get_their_own_coefficients_and_counts(people):
    model, expected = fit(Multinomial(), people, ["age", "dose"]), peer(people)
    tidy = model.tidy()
    assert tidy.event.tolist() == ["mild"] * 5 + ["severe"] * 5
    assert tidy.term.tolist() == ["(Intercept)", "age", "dose", "dose", "dose"] * 2
    fitted = tidy[tidy.level != "a"]
    np.testing.assert_allclose(fitted.estimate, np.exp(expected.params.T.ravel()), rtol=1e-8)
    np.testing.assert_allclose(fitted.std_error, expected.bse.T.ravel(), rtol=1e-8)
    at_level = pd.crosstab(people.illness, people.dose).loc[LEVELS[1:]]
    assert tidy.query("term == 'dose'").events.tolist() == at_level.to_numpy().ravel().tolist()
    assert model.glance().aic[0] == pytest.approx(expected.aic, rel=1e-10)
    assert model.covariance().loc["mild: age", "severe: dose[c]"] == pytest.approx(
        expected.cov_params()[1, 7], rel=1e-8
    )


def test_a_term_is_tested_in_both_equations_at_once(people):
    model, whole = fit(Multinomial(), people, ["age", "dose"]), peer(people)
    gain = 2 * (whole.llf - peer(people, with_dose=False).llf)
    of_dose = [2, 3, 6, 7]
    values = whole.params.T.ravel()[of_dose]
    wald = values @ np.linalg.solve(whole.cov_params()[np.ix_(of_dose, of_dose)], values)
    table = pe.compare_models(fit(Multinomial(), people, "age"), model)
    for found, statistic in (
        (model.test("dose"), gain),
        (model.test("dose", method="wald"), wald),
        (model.select(keep="age").steps, gain),
        (table[1:], gain),
    ):
        np.testing.assert_allclose(
            found[["statistic", "dof", "p_value"]], [[statistic, 4, chi2.sf(statistic, 4)]], rtol=1e-7
        )


def test_a_contrast_has_a_row_for_each_equation(people):
    found = fit(Multinomial(), people, ["age", "dose"]).contrast(
        {"age": 60, "dose": "c"}, {"age": 50, "dose": "b"}
    )
    expected, vectors = peer(people), np.kron(np.eye(2), [0, 10, -1, 1])
    assert found.event.tolist() == LEVELS[1:]
    np.testing.assert_allclose(found.coefficient, vectors @ expected.params.T.ravel(), rtol=1e-8)
    np.testing.assert_allclose(
        found.std_error**2, np.diag(vectors @ expected.cov_params() @ vectors.T), rtol=1e-8
    )


def test_a_new_family_gets_clusters_surveys_and_groups(people):
    expected = peer(people)
    sums = pd.DataFrame(expected.model.score_obs(expected.params.T.ravel())).groupby(people.clinic).sum()
    robust = expected.cov_params() @ (sums.T @ sums).to_numpy() @ expected.cov_params() * 30 / 29
    for options in ({"cluster": "clinic"}, {"survey": people.epi.survey(weights="one", cluster="clinic")}):
        np.testing.assert_allclose(
            fit(Multinomial(), people, ["age", "dose"], **options).covariance(), robust, rtol=1e-6
        )
    halves = fit(Multinomial(), people, ["age", "dose"], by="half").tidy().query("level != 'a'")
    alone = [peer(half).params.T.ravel() for _, half in people.groupby("half")]
    np.testing.assert_allclose(halves.coefficient, np.concatenate(alone), rtol=1e-8)


def test_separation_is_of_one_equation_and_collinearity_of_both(people):
    frame = people.query("not (dose == 'b' and illness == 'severe')").assign(months=lambda own: own.age * 12)
    with pytest.warns(pe.EpiWarning, match="Separation: 'dose'"):
        tidy = fit(Multinomial(), frame, ["age", "months", "dose"]).tidy()
    assert tidy.query("separated")[["event", "level", "estimate"]].to_numpy().tolist() == [
        ["severe", "b", 0.0]
    ]
    assert tidy.term[tidy.estimate.isna()].tolist() == ["months", "months"]


def test_a_parameter_of_its_own_has_a_row_and_is_in_no_term(people):
    model = fit(WithSeverity(), people, ["age", "dose"])
    logistic = people.epi.fit.logistic("illness", ["age", "dose"], event=LEVELS[1:], nonevent="none")
    (mild, severe), tidy = people.illness.value_counts()[LEVELS[1:]], model.tidy()
    assert tidy.term.iloc[-1] == "(Severity)"
    np.testing.assert_allclose(tidy.estimate, [*logistic.tidy().estimate, severe / mild], rtol=1e-8)
    assert tidy.std_error.iloc[-1] == pytest.approx(np.sqrt(1 / mild + 1 / severe), rel=1e-8)
    np.testing.assert_allclose(
        model.test()[["statistic", "dof"]], logistic.test()[["statistic", "dof"]], rtol=1e-8
    )


@pytest.mark.parametrize("ability", ["fitted", "diagnostics", "goodness_of_fit"])
def test_what_a_family_does_not_supply_is_refused(people, ability):
    with pytest.raises(ValueError, match="The three_levels model has no"):
        getattr(fit(Multinomial(), people, "age"), ability)()


def descendants(kind):
    return {each for child in kind.__subclasses__() for each in {child} | descendants(child)}


ROOT = Path(pe.__file__).parent
for each in pkgutil.iter_modules(families.__path__):
    importlib.import_module(f"{families.__name__}.{each.name}")
FAMILIES = [kind for kind in descendants(ModelFamily) if kind.__module__.startswith(families.__name__)]
NAMES = {kind.name for kind in FAMILIES if hasattr(kind, "name")}
CLASSES = {
    kind.__name__ for base in (ModelFamily, Response, Likelihood, Fit, Problem) for kind in descendants(base)
}
# These choose a family for a call, and hand it to the shared code.
CHOOSERS = {
    "analyses/models/case_control.py",
    "analyses/models/hazards.py",
    "analyses/models/outcomes.py",
    "analyses/models/regression.py",
    "pipeline/adjusted/arms.py",
}
MODEL_CODE = (
    "stats/models",
    "stats/survival",
    "pipeline/models",
    "pipeline/adjusted",
    "analyses/models",
    "analyses/adjusted",
)


def imports_a_family(node):
    return isinstance(node, ast.ImportFrom) and any(
        f"{node.module}.{each.name}".startswith(families.__name__) for each in node.names
    )


def asks_for_a_class(node):
    is_check = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("isinstance", "issubclass")
    return (is_check or isinstance(node, ast.Compare)) and any(
        getattr(each, "id", getattr(each, "attr", "")) in CLASSES for each in ast.walk(node)
    )


def compares_a_name(node):
    def is_name(each):
        is_label = getattr(each, "attr", "") in ("name", "measure", "baseline", "fitted_measure", "wald_name")
        return (is_label and ast.unparse(each.value).endswith("family")) or (
            isinstance(each, ast.Constant) and each.value in NAMES
        )

    return isinstance(node, ast.Compare) and any(map(is_name, ast.walk(node)))


def reads_a_flag(node):
    flags = {"firth", "conditional", *(f"is_{name}" for name in NAMES)}
    return isinstance(node, ast.Attribute) and node.attr in flags


@pytest.mark.parametrize(
    ("habit", "example"),
    [
        (imports_a_family, "from pandas_epi.pipeline.models.families.cox import Cox"),
        (asks_for_a_class, "isinstance(fit, LinearFit)"),
        (asks_for_a_class, "type(response) in (Logistic, LogLinear)"),
        (compares_a_name, "name in ('logistic', 'poisson')"),
        (compares_a_name, "setup.family.baseline == 'rate'"),
        (reads_a_flag, "setup.is_cox"),
    ],
)
def test_no_module_outside_the_families(habit, example):
    assert any(map(habit, ast.walk(ast.parse(example))))
    paths = {path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.py")}
    paths = {path for path in paths if not path.startswith("pipeline/models/families/")}
    if habit is imports_a_family:
        paths -= CHOOSERS
    else:
        paths = {path for path in paths if path.startswith(MODEL_CODE)}
    found = [
        f"{path}:{node.lineno}"
        for path in sorted(paths)
        for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8")))
        if habit(node)
    ]
    assert found == []
