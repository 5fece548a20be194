import io

import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.report.user_labels import label_pairs

VALUES = {"male": {0: "Female", 1: "Male"}, "dead": {0: "Alive", 1: "Dead"}}


@pytest.fixture
def path(tmp_path):
    frame = pd.DataFrame({"male": [0, 1, 1], "age": [40, 50, 60], "dead": [1, 0, 1]})
    frame.to_stata(tmp_path / "people.dta", write_index=False, value_labels=VALUES)
    return tmp_path / "people.dta"


def value_labels(reader):
    return {column: labels for column, labels in label_pairs(reader) if isinstance(labels, dict)}


@pytest.mark.parametrize("columns", [None, ["dead"], ["dead", "male"], ["dead", "age", "male"]])
@pytest.mark.parametrize("in_memory", [False, True])
def test_each_column_keeps_its_own_labels_whichever_are_read(path, columns, in_memory):
    file = io.BytesIO(path.read_bytes()) if in_memory else path
    with pd.read_stata(file, iterator=True, convert_categoricals=False) as reader:
        reader.read(1, columns=columns)
        assert value_labels(reader) == VALUES
        assert reader.read(2, columns=columns).dead.tolist() == [0, 1]
    assert value_labels(reader) == VALUES


def test_labels_that_can_not_be_placed_are_left_out_with_a_warning(path):
    with pd.read_stata(path, iterator=True) as reader:
        reader.read(columns=["dead", "age", "male"])
    path.unlink()
    with pytest.warns(pe.EpiWarning, match="which value labels belong to which column"):
        assert value_labels(reader) == {}
