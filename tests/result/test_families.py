"""A row stores its family, and only a row that stores none has it inferred."""

import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.report.rows import rows_of
from tests import surface


def test_every_result_stores_the_family_that_its_columns_would_imply():
    results = {name: each for name, each in surface.results().items() if isinstance(each, pe.Result)}
    assert len(results) > 200
    for name, result in results.items():
        inferred = [row.family.value for row in rows_of(result.drop(columns="result_family"))]
        assert result.result_family.tolist() == inferred, name


@pytest.mark.parametrize("column", ["outcome_level", "variable", "candidate", "hypothesis"])
def test_another_filled_cell_does_not_change_the_layout(column):
    result = pe.datasets.tolbutamide().epi.logistic("died", "treatment")
    assert "1.51 (0.83–2.74)" in result.assign(**{column: "yes"}).epi.report().to_text()


def test_old_rows_stack_with_new_and_a_later_family_gets_the_general_layout():
    result = pe.datasets.tolbutamide().epi.odds_ratio("treatment", "died", by="age_group")
    mixed = pd.concat([result[:1].drop(columns=["result_family", "note_data"]), result[1:]])
    assert mixed.epi.report().to_text() == result.epi.report().to_text()
    later = result.assign(result_family="not_yet_invented")
    assert f"{result.estimate[0]:.2f}" in later.epi.report().to_text()
    with pytest.raises(pe.InputError, match="suppress="):
        later.epi.report(suppress=5)
