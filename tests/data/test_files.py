"""Frames that pandas reads from files as people save them: the clean result, or a message with the cause."""

import io

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import NUMBERS

CLEAN = pe.datasets.simulated_cohort(300).pipe(
    lambda df: pd.DataFrame(
        {
            "smoker": (df.smoking != "never") * 1,
            "died": (df.heart_disease * 1).mask(df.index == 3),
            "band": (df.age > 55) + 1,
            "bmi": df.bmi,
            "years": df.years.round(2),
        }
    )
)
# As a questionnaire codes it: the exposed and the event come first.
LABELLED = CLEAN.assign(
    smoker=pd.Categorical.from_codes(1 - CLEAN.smoker, ["Sim", "Não"]),
    died=pd.Categorical.from_codes((1 - CLEAN.died).fillna(-1).astype(int), ["Dead", "Alive"]),
    band=pd.Categorical.from_codes(CLEAN.band - 1, ["up to 55", "56+"]),
)


def through(frame, kind, write=None, **read):
    file = io.BytesIO()
    index = "write_index" if kind == "stata" else "index"
    getattr(frame, f"to_{kind}")(file, **{index: False}, **write or {})
    return getattr(pd, f"read_{kind}")(io.BytesIO(file.getvalue()), **read)


def numbers(frame):
    results = [
        frame.epi.mantel_haenszel("smoker", "died", "band", measure="risk_ratio"),
        frame.epi.rate_ratio("smoker", "died", time="years"),
        frame.epi.logistic("died", ["smoker", "bmi"]).dropna(subset="p_value"),
    ]
    table = frame.epi.table_one("bmi")
    return [*pd.concat(results)[[*NUMBERS, "n_missing"]].to_numpy(float).ravel(), table["mean"][0]]


BRAZILIAN = {"sep": ";", "decimal": ","}
READINGS = {
    "csv": lambda frame: through(frame, "csv"),
    "csv as text": lambda frame: through(frame, "csv", dtype=str),
    "csv with blanks kept": lambda frame: through(frame, "csv", keep_default_na=False),
    "csv as categories": lambda frame: through(
        frame, "csv", dtype=dict.fromkeys(["smoker", "died", "band"], "category")
    ),
    "csv, nullable": lambda frame: through(frame, "csv", dtype_backend="numpy_nullable"),
    "csv, Arrow": lambda frame: through(frame, "csv", dtype_backend="pyarrow"),
    "decimal commas": lambda frame: through(frame, "csv", BRAZILIAN, sep=";"),
    "byte-order mark": lambda frame: through(frame, "csv", {"encoding": "utf-8-sig"}),
    "excel": lambda frame: through(frame, "excel"),
    "excel as objects": lambda frame: through(frame, "excel", dtype=object),
    "stata": lambda frame: through(frame, "stata", {"version": 118}),
    "parquet": lambda frame: through(frame, "parquet"),
    "parquet, Arrow": lambda frame: through(frame, "parquet", dtype_backend="pyarrow"),
}


@pytest.mark.parametrize("frame", [CLEAN, LABELLED], ids=["coded", "labelled"])
@pytest.mark.parametrize("reading", READINGS)
def test_the_clean_result(reading, frame):
    np.testing.assert_allclose(numbers(READINGS[reading](frame)), numbers(CLEAN), rtol=1e-8)


@pytest.mark.parametrize(
    ("read", "message"),
    [
        (lambda: through(CLEAN, "csv", {"sep": ";"}), "Read it with sep=';'"),
        (lambda: through(CLEAN, "excel", {"startrow": 2}), "title stands above the header"),
        (
            lambda: through(LABELLED, "stata", {"version": 118}, convert_categoricals=False).eval(
                "died = died + 1"
            ),
            "ambiguous",
        ),
        (
            lambda: through(CLEAN.assign(bmi=CLEAN.bmi.astype(object).fillna("not done")), "excel"),
            "has 'not done'",
        ),
    ],
)
def test_a_message_names_the_cause(read, message):
    with pytest.raises(pe.EpiError, match=message):
        numbers(read())
