"""Values from R, from publications and from direct evaluation; each case names its source."""

import json

import pytest

from tests.helpers import DATA, close, expand, only, read

CASES = [
    json.loads(line)
    for name in ("cases", "from_r")
    for line in (DATA.parent / f"{name}.jsonl").read_text().splitlines()
]


def case_id(case):
    return "-".join(map(str, [case["data"], case["call"], *dict(case["kwargs"]).values()]))


def marked(case):
    source = (
        "published figure"
        if "printed" in case["source"]
        else case["source"].replace("direct evaluation", "formula")
    )
    return pytest.param(case, id=case_id(case), marks=pytest.mark.independent(source, case["call"]))


ALIASES = {"risk": "prevalence", "risk_ratio": "prevalence_ratio", "risk_difference": "prevalence_difference"}
CASES += [case | {"call": ALIASES[case["call"]]} for case in CASES if case["call"] in ALIASES]


@pytest.mark.parametrize("case", [marked(case) for case in CASES])
def test_agrees_on_counts_and_on_rows(case):
    frame, options = read(case["data"]), dict(case["kwargs"])
    layouts = [(frame, options)]
    if "weights" in options and frame["count"].sum() < 20_000:
        layouts.append((expand(frame, "count"), options | {"weights": None}))
    for data, keywords in layouts:
        result = getattr(data.epi, case["call"])(*case["args"], **keywords)
        for column, value in case.get("where", {}).items():
            result = result[result[column].astype(str) == str(value)]
        row = only(result)
        for column, expected in case["expect"].items():
            assert row[column] == close(float(expected), case["rtol"], abs=1e-8 * (expected == 0)), column
