"""Small published studies, rebuilt from their printed counts as one row a person.

The person-time studies, `doctors` and `fluoroscopy`, stay aggregated, and four more are simulated.
Each call returns a new frame.
"""

from pandas_epi.datasets.outbreak import oswego
from pandas_epi.datasets.published import (
    alcohol,
    azt,
    breastfeeding,
    diazepam,
    doctors,
    dorn,
    dorn10,
    estrogen,
    fluoroscopy,
    framingham,
    framingham_weight,
    freireich,
    gart,
    halperin1,
    halperin2,
    histology,
    injection,
    mice,
    tea,
    tolbutamide,
    wynder,
)
from pandas_epi.datasets.simulated import (
    simulated_cohort,
    simulated_incomplete_cohort,
    simulated_survey,
    simulated_trial,
)

__all__ = [
    "alcohol",
    "azt",
    "breastfeeding",
    "diazepam",
    "doctors",
    "dorn",
    "dorn10",
    "estrogen",
    "fluoroscopy",
    "framingham",
    "framingham_weight",
    "freireich",
    "gart",
    "halperin1",
    "halperin2",
    "histology",
    "injection",
    "mice",
    "oswego",
    "simulated_cohort",
    "simulated_incomplete_cohort",
    "simulated_survey",
    "simulated_trial",
    "tea",
    "tolbutamide",
    "wynder",
]
