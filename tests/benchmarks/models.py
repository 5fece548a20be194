"""Benchmarks of the regressions."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit
from statsmodels.discrete.conditional_models import ConditionalLogit

import pandas_epi as pe
from tests.benchmarks.job import InR, Job


def coefficients(result):
    return result.query("note != 'Reference.'")[["coefficient", "std_error"]].to_numpy()


def categorical():
    rng = np.random.default_rng(0)
    codes = {f"x{at}": rng.integers(0, size, 1_000_000) for at, size in enumerate((2, 2, 3, 3, 4, 4, 5))}
    y = rng.random(1_000_000) < expit(-2 + 0.1 * sum(codes.values()))
    frame = pd.DataFrame(codes).astype("category").assign(y=y.astype(int))

    def peer():
        fit = smf.logit("y ~ " + " + ".join(codes), frame).fit(disp=0)
        return np.column_stack([fit.params, fit.bse])

    return lambda: coefficients(pe.logistic(frame, "y", list(codes))), peer


def flags():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({f"x{at}": rng.integers(0, 2, 1_000_000) for at in range(5)})
    names = list(frame)
    frame["y"] = (rng.random(1_000_000) < expit(-2 + 0.2 * frame.sum(axis=1))).astype(int)

    def peer():
        fit = sm.Logit(frame.y, sm.add_constant(frame[names])).fit(disp=0)
        return np.column_stack([fit.params, fit.bse])

    return lambda: coefficients(pe.logistic(frame, "y", names)), peer


def continuous_frame():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(1_000_000, 10))).add_prefix("x")
    names = list(frame)
    frame["y"] = (rng.random(1_000_000) < expit(-1 + frame @ np.linspace(-0.5, 0.5, 10))).astype(int)
    return frame, names


def continuous():
    frame, names = continuous_frame()

    def peer():
        fit = sm.Logit(frame.y, sm.add_constant(frame[names])).fit(disp=0)
        return np.column_stack([fit.params, fit.bse])

    return lambda: coefficients(pe.logistic(frame, "y", names)), peer


def standardization():
    """The peer is the model alone. The two estimate different things, so only their counts are compared."""
    frame, names = continuous_frame()
    frame["a"] = (np.random.default_rng(1).random(len(frame)) < expit(frame.x0)).astype(int)

    def peer():
        return (
            pe.logistic(frame, "y", ["a", *names]).query("term == 'a'")[["events", "total"]].to_numpy(float)
        )

    def ours():
        return pe.adjusted_effect(frame, "a", "y", names)[-1:][["events", "total"]].to_numpy(float)

    return ours, peer


def matched_sets():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(100_000, 5))).add_prefix("x")
    utility = (frame @ np.linspace(0.1, 0.5, 5) + rng.gumbel(size=100_000)).to_numpy().reshape(-1, 5)
    return frame.assign(
        s=frame.index // 5, y=(utility == utility.max(axis=1, keepdims=True)).ravel().astype(int)
    )


def conditional(in_r=False):
    frame = matched_sets()
    names = list(frame)[:5]

    def peer():
        fit = ConditionalLogit(frame.y, frame[names], groups=frame.s).fit(disp=0)
        return np.column_stack([fit.params, fit.bse])

    clogit = f"coef(summary(clogit(y ~ {' + '.join(names)} + strata(s), d)))[, c(1, 3)]"
    in_survival = InR(frame, clogit, "library(survival)")
    return lambda: coefficients(pe.logistic(frame, "y", names, strata="s")), in_survival if in_r else peer


def five_levels(rows=50_000):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(rows, 10))).add_prefix("x")
    liability = frame @ np.linspace(-0.5, 0.5, 10) + rng.logistic(size=rows)
    return frame.assign(y=np.digitize(liability, [-1.5, -0.4, 0.6, 2.0])), list(frame)


def ordinal():
    frame, names = five_levels()
    clm = f"coef(summary(clm(factor(y) ~ {' + '.join(names)}, data = d)))[-(1:4), 1:2]"
    return lambda: coefficients(pe.ordinal(frame, "y", names))[:10], InR(frame, clm, "library(ordinal)")


def multinomial():
    frame, names = five_levels()

    def peer():
        fit = sm.MNLogit(frame.y, sm.add_constant(frame[names])).fit(disp=0)
        return np.column_stack([each.to_numpy().T.ravel() for each in (fit.params, fit.bse)])

    return lambda: coefficients(pe.multinomial(frame, "y", names)), peer


def spread_counts(rows=50_000):
    frame, names = five_levels(rows)
    rng = np.random.default_rng(1)
    means = np.exp(0.5 + frame[names] @ np.linspace(-0.2, 0.2, 10))
    return frame.assign(y=rng.poisson(rng.gamma(2, means / 2))), names


def negative_binomial():
    frame, names = spread_counts()
    glm_nb = InR(frame, f"coef(summary(glm.nb(y ~ {' + '.join(names)}, d)))[, 1:2]", "library(MASS)")
    return lambda: coefficients(pe.negative_binomial(frame, "y", names)), glm_nb


JOBS = [
    Job("ordinal, 50,000 rows, 10 terms, 5 levels", "R's clm", 3, ordinal, 1e-6),
    Job("multinomial, 50,000 rows, 10 terms, 5 levels", "statsmodels", 3, multinomial, 1e-6),
    Job("negative binomial, 50,000 rows, 10 terms", "R's glm.nb", 3, negative_binomial, 1e-4),
    Job("logistic, 1M rows, 7 categorical terms", "statsmodels", 10, categorical, 1e-6),
    Job("logistic, 1M rows, 5 terms of 0 and 1", "statsmodels", 10, flags, 1e-6),
    Job("logistic, 1M rows, 10 continuous terms", "statsmodels", 5, continuous, 1e-6),
    Job("standardisation, 1M rows, 10 covariates", "our own logistic", 0.5, standardization),
    # statsmodels stops its search early here.
    Job("conditional logistic, 20,000 1:4 sets", "statsmodels", 100, conditional, 5e-3),
    Job("conditional logistic, 20,000 1:4 sets", "R's clogit", 8, lambda: conditional(True), 1e-6),
]
