"""Risks and prevalences stated per so many people."""

import io

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe

NUMBERS = ["estimate", "conf_low", "conf_high"]


def people():
    rng, n = np.random.default_rng(1), 300
    frame = pd.DataFrame(
        {"x": rng.normal(size=n), "w": rng.uniform(1, 3, n), "y": (rng.random(n) < 0.2) * 1.0}
    )
    return frame.assign(y=frame.y.mask(frame.index < 30))


@pytest.mark.parametrize("call", [pe.risk, pe.prevalence])
@pytest.mark.parametrize("sampling", ["simple", "survey", "imputed"])
def test_per_scales_the_estimate_and_null_and_nothing_else(call, sampling):
    frame = people()
    options = {"survey": frame.epi.survey(weights="w")} if sampling == "survey" else {}
    data = pe.impute(frame, ["x", "y"], m=3) if sampling == "imputed" else frame
    plain, scaled = call(data, "y", null=0.15, **options), call(data, "y", null=150, per=1000, **options)
    names = [name for name in (*NUMBERS, "null", "std_error") if name in plain]
    expected = plain.assign(**{name: 1000 * plain[name] for name in names})
    pd.testing.assert_frame_equal(scaled.drop(columns="per"), expected, rtol=1e-9)
    assert scaled["per"][0] == 1000


def test_reports_say_per_and_no_percentage_also_after_saving():
    result = pe.prevalence(
        pd.DataFrame({"cases": [37], "people": [250_000]}), "cases", trials="people", per=100_000
    )
    for each in (result, pd.read_csv(io.StringIO(result.to_csv(index=False)))):
        text = str(each.epi.report())
        assert "Prevalence per 100,000 (95% CI)" in text
        assert "14.8 (10.7–20.4)" in text
    assert "Prevalência por 100.000 (IC 95%)" in str(result.epi.report(language="pt"))


def test_those_left_out_are_still_people():
    frame = people()
    assert pe.risk(frame, "y", per=1000).epi.methods_text() == pe.risk(frame, "y").epi.methods_text()


@pytest.mark.parametrize("options", [{"per": 0}, {"per": 0.01}, {"per": "1000"}, {"per": 100, "null": 150}])
def test_impossible_values_are_refused(options):
    with pytest.raises(pe.InputError, match=r"per|null"):
        pe.risk(people(), "y", **options)
