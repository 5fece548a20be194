import re

import pytest

import pandas_epi as pe
from tests.helpers import read

PERSON_TIME = ("doctors", "fluoroscopy")


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in pe.datasets.__all__
        if name
        not in (
            *PERSON_TIME,
            "simulated_cohort",
            "simulated_incomplete_cohort",
            "simulated_survey",
            "simulated_trial",
            "oswego",
            "freireich",
        )
    ],
)
def test_rows_add_up_to_the_published_counts(name):
    frame = getattr(pe.datasets, name)()
    counts = frame.groupby(list(frame), sort=False, observed=True).size()
    assert counts.tolist() == read(name)["count"].tolist()
    if "exposed" in read(name):
        *_, exposure, outcome = frame
        expected = read(name).epi.risk_ratio("exposed", "case", weights="count")
        assert frame.epi.risk_ratio(exposure, outcome).estimate[0] == expected.estimate[0]


@pytest.mark.parametrize("name", PERSON_TIME)
def test_person_time_studies_stay_aggregated(name):
    assert (getattr(pe.datasets, name)().iloc[:, -3:].to_numpy() == read(name).iloc[:, -3:].to_numpy()).all()


@pytest.mark.parametrize("name", pe.datasets.__all__)
def test_docstring_names_the_source_and_the_columns(name):
    load = getattr(pe.datasets, name)
    assert "Source: " in load.__doc__
    assert set(load()) <= set(re.findall(r"`(\w+)`", load.__doc__))


def test_simulated_dates_agree_with_the_ages_and_years():
    frame = pe.datasets.simulated_cohort()
    assert ((frame.entry - frame.birth).dt.days // 365.25 == frame.age).all()
    assert ((frame.exit - frame.entry).dt.days / 365.25 - frame.years).abs().max() < 0.01
    assert ((frame.ending == "heart disease") == frame.heart_disease).all()
