"""Simulated data, for examples that need more columns than a published table has."""

from typing import Any

import numpy as np
import pandas as pd


def simulated_cohort(size: int = 3000, seed: int = 2) -> pd.DataFrame:
    """A simulated cohort followed for up to ten years for heart disease. No real person is in it.

    Columns: `age`, `sex`, `education`, `smoking`, `diabetes`, `bmi` (some missing), `triglycerides` (mg/dL,
    skewed), `clinic`, `years` of follow-up and `heart_disease`; the dates of `birth`, `entry` and `exit`; and the
    `ending` of follow-up ("heart disease", "other death" or "censored"). Age, sex, smoking, diabetes and the log of
    triglycerides raise the rate, and diabetes does so more in women.
    Source: simulated.
    """
    # The legacy generator's stream is frozen, so the data are the same under every numpy.
    random = np.random.RandomState(seed)
    age = np.clip(np.round(random.normal(56, 9, size)), 35, 80).astype(np.int64)
    male = random.random_sample(size) < 0.48
    education = np.digitize(random.normal(-(age - 56) / 30, 1), [-0.6, 0.6])
    smoking = np.digitize(random.normal(0.35 * male - 0.25 * education - (age - 56) / 35, 1), [-0.1, 0.65])
    bmi = np.round(np.exp(random.normal(3.28, 0.15, size)), 1)
    diabetes = random.logistic(-2 + 0.12 * (bmi - 27) + 0.04 * (age - 56)) > 0
    triglycerides = np.round(np.exp(random.normal(4.85 + 0.02 * (bmi - 27) + 0.2 * diabetes, 0.55))).astype(
        np.int64
    )
    log_rate = -4.9 + 0.06 * (age - 56) + 0.55 * male + np.array([0, 0.3, 0.8])[smoking]
    log_rate += diabetes * np.where(male, 0.3, 1.1) + 0.7 * np.log(triglycerides / 130)
    onset, leaving = random.exponential(np.exp(-log_rate)), np.minimum(random.exponential(80, size), 10)
    people = pd.DataFrame(
        {
            "age": age,
            "sex": np.where(male, "male", "female"),
            "education": _ordered(education, ["primary", "secondary", "university"]),
            "smoking": _ordered(smoking, ["never", "former", "current"]),
            "diabetes": np.where(diabetes, "yes", "no"),
            "bmi": np.where(random.random_sample(size) < 0.03, np.nan, bmi),
            "triglycerides": triglycerides,
            "clinic": random.randint(1, 41, size).astype(np.int64),
            "years": np.round(np.minimum(onset, leaving), 2),
            "heart_disease": onset < leaving,
        }
    )
    entry = np.datetime64("2000-01-01") + random.randint(0, 3653, size).astype("timedelta64[D]")
    has_died = (leaving < 10) & (random.logistic(0.08 * (age - 56)) > 0)
    return people.assign(
        birth=entry - _days(age + random.uniform(0.01, 0.99, size)),
        entry=entry,
        exit=entry + _days(np.minimum(onset, leaving)),
        ending=np.select([onset < leaving, has_died], ["heart disease", "other death"], "censored"),
    )


def simulated_incomplete_cohort(size: int = 2000, seed: int = 1, complete: bool = False) -> pd.DataFrame:
    """A simulated cohort with missing values, followed for up to ten years for death. No real person is in it.

    Columns: `age`, `sex`, `education`, `smoking` and `bmi` (the last three with missing values), `diabetes`, `years` of
    follow-up and `died`. Current smoking multiplies the hazard by 2.2, and former smoking by 1.35. Values are missing
    at random, most often for men who died, so complete cases are biased. With
    `complete`, the same people have all their values.
    Source: simulated.
    """
    random = np.random.RandomState(seed)
    age = np.clip(np.round(random.normal(62, 9, size)), 40, 85).astype(np.int64)
    male = random.random_sample(size) < 0.48
    education = np.digitize(random.normal(-(age - 62) / 30, 1), [-0.6, 0.6])
    smoking = np.digitize(random.normal(0.9 * male - 0.3 * education - (age - 62) / 30, 1), [0.1, 0.8])
    bmi = np.round(np.exp(random.normal(3.32 - 0.02 * education - 0.02 * smoking, 0.15)), 1)
    diabetes = random.logistic(-1.8 + 0.15 * (bmi - 27) + 0.03 * (age - 62)) > 0
    log_rate = -4.1 + 0.07 * (age - 62) + 0.4 * male + np.log([1, 1.35, 2.2])[smoking]
    death = random.exponential(np.exp(-log_rate - 0.03 * (bmi - 27) - 0.4 * diabetes))
    leaving = np.minimum(random.exponential(60, size), 10)
    died = death < leaving
    people = pd.DataFrame(
        {
            "age": age,
            "sex": np.where(male, "male", "female"),
            "education": _ordered(education, ["primary", "secondary", "university"]),
            "smoking": _ordered(smoking, ["never", "former", "current"]),
            "bmi": bmi,
            "diabetes": np.where(diabetes, "yes", "no"),
            "years": np.ceil(100 * np.minimum(death, leaving)) / 100,
            "died": died,
        }
    )
    log_odds = {
        "education": np.full(size, -2.8),
        "smoking": -2.2 + 2.2 * (died & male),
        "bmi": -1.9 + 1.4 * (died & male) - 0.8 * diabetes,
    }
    gaps = {name: people[name].mask(random.logistic(each) > 0) for name, each in log_odds.items()}
    return people if complete else people.assign(**gaps)


def _days(years: Any) -> Any:
    return np.round(365.25 * years).astype("timedelta64[D]")


def _ordered(codes: Any, labels: list[str]) -> Any:
    return pd.Categorical.from_codes(codes, dtype=pd.CategoricalDtype(labels, ordered=True))


def simulated_survey(seed: int = 5) -> pd.DataFrame:
    """A simulated national health survey of 4,800 adults, which oversamples the old. No real person is in it.

    Columns: the design's `stratum`, `psu` (numbered within each stratum) and `weight`; `age`, `age_group`, `sex`,
    `education`, `smoker`, `bmi` (some missing) and `diabetes`. People in one PSU are alike in education, BMI and
    diabetes.
    Source: simulated.
    """
    random, size = np.random.RandomState(seed), 4800
    stratum, psu = np.divmod(np.arange(size) // 60, 4)
    wealth, diet = np.repeat(random.normal(0, 0.4, (2, size // 60)), 60, axis=1)
    age, male = random.randint(20, 85, size).astype(np.int64), random.random_sample(size) < 0.47
    education = np.digitize(random.normal(wealth - (age - 50) / 60, 1), [-0.5, 0.7])
    bmi = np.round(np.exp(random.normal(3.29 + 0.08 * diet, 0.16)), 1)
    smoker = random.logistic(-1.1 + 0.4 * male - 0.45 * education - (age - 50) / 70) > 0
    log_odds = -2.2 + 0.045 * (age - 50) + 0.1 * (bmi - 27) + 0.4 * smoker - 0.25 * education + diet
    weight = 9000 * np.exp(-(age - 50) / 45 + 0.03 * stratum + random.normal(0, 0.3, size))
    return pd.DataFrame(
        {
            "stratum": stratum.astype(np.int64) + 1,
            "psu": psu.astype(np.int64) + 1,
            "weight": np.round(weight, 1),
            "age": age,
            "age_group": _ordered(np.digitize(age, [40, 60]), ["20-39", "40-59", "60+"]),
            "sex": np.where(male, "male", "female"),
            "education": _ordered(education, ["primary", "secondary", "university"]),
            "smoker": np.where(smoker, "yes", "no"),
            "bmi": np.where(random.random_sample(size) < 0.04, np.nan, bmi),
            "diabetes": np.where(random.logistic(log_odds) > 0, "yes", "no"),
        }
    )


def simulated_trial(seed: int = 1) -> pd.DataFrame:
    """A simulated trial of a drug against placebo in 1,600 people with heart failure. No real person is in it.

    Columns: `arm`, `age`, `sex`, `region`, `diabetes`, `severity`, `months` of follow-up and `admitted` to hospital.
    The drug lowers the hazard by 30% in every subgroup.
    Source: simulated.
    """
    random, size = np.random.RandomState(seed), 1600
    treated, age = (
        random.permutation(size) < size // 2,
        np.round(random.normal(66, 10, size)).astype(np.int64),
    )
    severity, diabetes = (
        np.digitize(random.normal((age - 66) / 30), [-0.3, 0.9]),
        random.random_sample(size) < 0.35,
    )
    log_rate = -4.7 + np.log(0.7) * treated + 0.02 * (age - 66) + 0.45 * severity + 0.3 * diabetes
    onset, leaving = random.exponential(np.exp(-log_rate)), random.uniform(12, 36, size)
    return pd.DataFrame(
        {
            "arm": np.where(treated, "drug", "placebo"),
            "age": age,
            "sex": np.where(random.random_sample(size) < 0.65, "male", "female"),
            "region": random.choice(["Americas", "Asia", "Europe"], size, p=[0.35, 0.2, 0.45]),
            "diabetes": np.where(diabetes, "yes", "no"),
            "severity": _ordered(severity, ["mild", "moderate", "severe"]),
            "months": np.ceil(10 * np.minimum(onset, leaving)) / 10,
            "admitted": np.where(onset < leaving, "yes", "no"),
        }
    )
