"""Programs and files from commit b49ace9 keep working. Nothing in this folder is ever remade."""

import functools
import io
import json
import re
import tarfile

import pandas as pd
import pytest

import pandas_epi as pe
from tests import surface
from tests.release.programs import CALLS, FOLDER, frames, run

DATA = frames()
SURFACE = json.loads((FOLDER / "surface.json").read_text(encoding="utf-8"))
WRITERS = [(2, 2), (3, 1)]
READERS = {"csv": pd.read_csv, "parquet": pd.read_parquet, "pickle": pd.read_pickle}
# The rows that were wrong, as docs/project/upgrading.md explains. Their right values have tests of their own.
CORRECTED = {"coded.epi.diagnostic_accuracy('t', 'y', prevalence=0.02)": "measure == 'accuracy'"}
EACH_CALL = pytest.mark.parametrize("number", range(len(CALLS)), ids=CALLS)


@functools.cache
def archive(version):
    (path,) = FOLDER.glob(f"pandas-{version[0]}.{version[1]}.*.tar.xz")
    with tarfile.open(path) as opened:
        return {entry.name: opened.extractfile(entry).read() for entry in opened}


def saved(number, ending, version=WRITERS[0]):
    return READERS[ending](io.BytesIO(archive(version)[f"{number}.{ending}"]))


def is_within(old, new):
    """Whether all of ``old`` is in ``new``, in the same order."""
    rest = iter(new)
    return all(each in rest for each in old)


def plain(column):
    """pandas 2 and 3 hold text in different dtypes."""
    return (
        column if pd.api.types.is_numeric_dtype(column) else column.astype(object).where(column.notna(), None)
    )


@EACH_CALL
def test_a_call_gives_the_released_columns_and_values(number):
    old, new = saved(number, "pickle"), run(CALLS[number], DATA)
    assert type(new) is type(old)
    assert (new.index.tolist(), new.columns.name) == (old.index.tolist(), old.columns.name)
    assert is_within(old.columns, new.columns)
    if CALLS[number] in CORRECTED:
        is_kept = ~old.eval(CORRECTED[CALLS[number]]).to_numpy(dtype=bool)
        old, new = old[is_kept], new[is_kept]
    for name in old.columns.drop("note", errors="ignore"):
        pd.testing.assert_series_equal(
            plain(new[name]), plain(old[name]), check_index=False, rtol=1e-7, atol=1e-10
        )
    # A note may say more, but never less.
    for before, after in zip(old.get("note", ()), new.get("note", ()), strict=True):
        assert set(re.split(r"(?<=\.) ", before)) - {""} <= set(re.split(r"(?<=\.) ", after))


@EACH_CALL
@pytest.mark.parametrize("version", WRITERS, ids=str)
def test_a_saved_result_opens_whole_and_reports_the_same_numbers(number, version):
    def numbers(text):
        return set(re.findall(r"\d+\.\d+|∞", text))

    def lost(old, new):
        """A number may gain decimals, to match its limits'."""
        return [each for each in old - new if not any(rounds_to(longer, each) for longer in new - {"∞"})]

    def rounds_to(longer, shorter):
        places = [len(each.partition(".")[2]) for each in (longer, shorter)]
        return places[0] > places[1] and abs(float(longer) - float(shorter)) <= 0.5001 * 10 ** -places[1]

    files = archive(version)
    # pandas reads the pickles of earlier versions only.
    is_readable = tuple(map(int, pd.__version__.split(".")[:2])) >= version
    endings = [each for each in READERS if f"{number}.{each}" in files and (each != "pickle" or is_readable)]
    for ending in endings:
        frame = saved(number, ending, version)
        assert len(frame) == len(saved(number, "pickle"))
        assert is_within(saved(number, "pickle").columns, frame.columns)
        if f"{number}.report" in files:
            shown = frame.epi.to_markdown()
            if ".impact(" in CALLS[number]:
                # A fraction of the wrong direction is shown only on its own.
                shown += "".join(own.epi.to_markdown() for _, own in frame.groupby("measure"))
            assert lost(numbers(files[f"{number}.report"].decode()), numbers(shown)) == []
            assert r"\toprule" in frame.epi.to_latex(language="pt")
        if f"{number}.csv" in files:
            assert "pandas_epi" in frame.epi.methods_text()


def test_signatures_classes_and_columns_have_only_grown():
    now = surface.surface()
    for name, old in SURFACE.items():
        if name.endswith("()"):
            positional, keywords = now[name]
            assert old[0].split() == positional.split()[: len(old[0].split())], name
            assert set(old[1].split()) <= set(keywords.split()), name
        elif name.startswith("columns of"):
            assert is_within(old.split(), now[name].split()), name
        else:
            assert set(old) <= set(now[name]), name


def test_released_modules_can_be_imported():
    from pandas_epi.errors import EpiError
    from pandas_epi.result import Crosstab, Result

    assert (EpiError, Result) == (pe.EpiError, pe.Result)
    assert {Result.__module__, Crosstab.__module__} == {"pandas_epi.result"}
