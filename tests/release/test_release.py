"""Programs and files from each release keep working. The calls and archives in this folder are never remade."""

import csv
import functools
import json
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests import surface
from tests.release.programs import CALLS, FOLDER, READERS, RELEASES, WRITERS, archive, run, saved, saved_files

# What was wrong, as docs/project/upgrading.md explains: the rows of a query, or a list of columns. The right values
# have tests of their own.
CORRECTED = {
    "first": {
        "coded.epi.diagnostic_accuracy('t', 'y', prevalence=0.02)": "measure == 'accuracy'",
        "people.epi.effect_table('diabetes', 'heart_disease', adjust='age', cluster='clinic', p_values='overall')": [
            "overall_p_value",
            "association_method",
        ],
    },
    "second": {
        "trial.epi.subgroups('arm', 'admitted', ['sex', 'diabetes'], time='months', measure='hazard_ratio', "
        "adjust=['age', 'sex'])": ["interaction_p_value"],
    },
}
# 0.2.0 hid the whole of these curves, where now only the times that would reveal a count are hidden.
SHOWN_IN_PART = (
    "pe.datasets.freireich().epi.survival('relapsed', time='weeks', by='treatment')",
    "sparse.assign(start=sparse.years - 0.5).epi.survival('y', time='years', entry='start', at=[3, 8], by='g')",
)
_OF_FEW_CLUSTERS = re.compile("Few clusters: a level|Robust errors are too small")
# pandas reads the pickles of earlier versions only.
PICKLE_WRITERS = [each for each in WRITERS if each <= tuple(map(int, pd.__version__.split(".")[:2]))]


def each_call_with(ending):
    return pytest.mark.parametrize(
        ("release", "number"),
        [
            pytest.param(release, number, id=f"{release}-{call}")
            for release in RELEASES
            for number, call in enumerate(CALLS[release])
            if f"{number}.{ending}" in saved_files(release)
        ],
    )


def saved_copies(release, number):
    """The result as read from each of its files."""
    return [
        saved(release, number, ending, writer)
        for ending in READERS
        for writer in (PICKLE_WRITERS if ending == "pickle" else WRITERS)
        if f"{number}.{ending}" in saved_files(release, writer)
    ]


def barest_copy(release, number):
    """CSV keeps no dtypes, so it is the hardest to read. A crosstab has only a pickle."""
    return saved(release, number, "csv" if f"{number}.csv" in saved_files(release) else "pickle")


def is_within(old, new):
    """Whether all of ``old`` is in ``new``, in the same order."""
    rest = iter(new)
    return all(each in rest for each in old)


def plain(column):
    """pandas 2 and 3 hold text in different dtypes."""
    return (
        column if pd.api.types.is_numeric_dtype(column) else column.astype(object).where(column.notna(), None)
    )


def sentences(text):
    return set(re.split(r"(?<=\.) ", text)) - {""}


def footnotes(markdown):
    """The paragraphs under the table, without their marks."""
    return [
        re.sub(r"^[ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ]+ ", "", each) for each in markdown.strip().split("\n\n")[1:]
    ]


def numbers(text):
    return Counter(re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?|∞", text))


def rounds_to(longer, shorter):
    places = [len(each.partition(".")[2]) for each in (longer, shorter)]
    if not places[0] > places[1] > 0:
        return False
    gap = float(longer.replace(",", "")) - float(shorter.replace(",", ""))
    return abs(gap) <= 0.5001 * 10 ** -places[1]


def lost_decimals(old, new):
    """A number may gain decimals, to match its limits'."""
    shown = numbers(new)
    gone = [each for each in numbers(old) if ("." in each or each == "∞") and each not in shown]
    return [each for each in gone if not any(rounds_to(longer, each) for longer in shown)]


def assert_notes_say_no_less(old, new):
    """A note may say more, but never less. One that was reworded is recognised by its translation."""
    pairs = [(sentences(before), sentences(after)) for before, after in zip(old.note, new.note, strict=True)]
    # One note on the effective number of clusters stands for those on the clusters in all and in a level.
    # A row without limits has no need of it.
    is_replaced = new.note_data.str.contains("few_effective_clusters") | np.isnan(new.get("conf_low", 0.0))
    pairs = [
        ({each for each in before if not (has_new and _OF_FEW_CLUSTERS.match(each))}, after)
        for (before, after), has_new in zip(pairs, is_replaced, strict=True)
    ]
    if all(before <= after for before, after in pairs):
        return
    assert [before - after for before, after in pairs if len(after) < len(before)] == []
    before, after = (
        sentences(" ".join(footnotes(pe.to_markdown(each, language="pt")))) for each in (old, new)
    )
    assert before - after == set()


def assert_hides_no_less(result, release, number):
    """Commit 36c6200 is the measure: no number that it hid may be printed more often than it was then."""
    if CALLS[release][number] in SHOWN_IN_PART:
        return

    def printed(markdown):
        return numbers(markdown.replace("<5", "").replace("Counts from 1 to 4", ""))

    frozen = archive(release, "suppressed")
    if f"{number}.suppressed" not in frozen:
        with pytest.raises(pe.InputError):
            result.epi.to_markdown(suppress=5)
        return
    whole, allowed = (printed(frozen[f"{number}.{each}"].decode()) for each in ("whole", "suppressed"))
    hidden, added = whole - allowed, printed(result.epi.to_markdown(suppress=5)) - allowed
    revealed = [
        new for new in added for old in hidden if new == old or rounds_to(new, old) or rounds_to(old, new)
    ]
    assert revealed == []


@each_call_with("pickle")
def test_a_call_gives_the_released_columns_and_values(release, number):
    call = CALLS[release][number]
    # Replicate designs once had R − 1 degrees of freedom. Stating that figure must give the released numbers.
    stated = call.replace("**replicated", "**replicated, dof=len(replicated['replicates']) - 1")
    old, new = saved(release, number, "pickle"), run(stated)
    assert type(new) is type(old)
    assert (new.index.tolist(), new.columns.name) == (old.index.tolist(), old.columns.name)
    assert is_within(old.columns, new.columns)
    if isinstance(corrected := CORRECTED[release].get(call), list):
        old = old.drop(columns=corrected)
    elif corrected:
        is_kept = ~old.eval(corrected).to_numpy(dtype=bool)
        old, new = old[is_kept], new[is_kept]
    elif release != "first" and f"{number}.report" in saved_files(release):
        # The first release's results had fewer notes and columns to hide.
        assert_hides_no_less(new, release, number)
    for name in old.columns.drop("note", errors="ignore"):
        pd.testing.assert_series_equal(
            plain(new[name]), plain(old[name]), check_index=False, rtol=1e-7, atol=1e-10
        )
    if "note" in old:
        assert_notes_say_no_less(old, new)


@each_call_with("text")
def test_a_call_that_writes_text_gives_the_released_numbers(release, number):
    old = re.sub(r"pandas_epi \d+\.\d+\.\d+", "", saved_files(release)[f"{number}.text"].decode())
    assert numbers(old)
    assert set(numbers(old)) <= set(numbers(run(CALLS[release][number])))


@each_call_with("pickle")
def test_a_saved_result_opens_whole_and_reports_the_same_numbers(release, number):
    original, report = saved(release, number, "pickle"), saved_files(release).get(f"{number}.report")
    for frame in saved_copies(release, number):
        assert len(frame) == len(original)
        assert is_within(original.columns, frame.columns)
        if report:
            shown = frame.epi.to_markdown()
            if ".impact(" in CALLS[release][number]:
                # A fraction of the wrong direction is shown only on its own.
                shown += "".join(own.epi.to_markdown() for _, own in frame.groupby("measure"))
            cells = [cell for row in csv.reader(report.decode().splitlines()) for cell in row]
            assert lost_decimals(" ".join(cells), shown) == []
    if f"{number}.csv" in saved_files(release):
        # A plan's paragraph names no software.
        expected = "people|cases" if CALLS[release][number].startswith("pe.plan.") else "pandas_epi"
        assert re.search(expected, saved(release, number, "csv").epi.methods_text())


@each_call_with("report")
def test_a_saved_result_has_no_english_note_in_portuguese(release, number):
    def phrases(texts):
        """Every run of four words. Names and labels are shorter, and are not translated."""
        return {each for text in texts for each in re.findall(r"\b(?=((?:[A-Za-z']+ ){3}[A-Za-z']+))", text)}

    frame = barest_copy(release, number)
    english, portuguese = footnotes(frame.epi.to_markdown()), frame.epi.report(language="pt")
    stored = frame["note"].dropna().unique() if "note" in frame else []
    translated = portuguese.to_markdown()
    assert phrases([*stored, *english]) & phrases([translated]) == set()
    assert len(footnotes(translated)) == len(english)
    assert r"\toprule" in portuguese.to_latex()


@each_call_with("report")
def test_a_saved_result_shows_nothing_that_suppression_once_hid(release, number):
    assert_hides_no_less(barest_copy(release, number), release, number)


@functools.cache
def present_surface():
    return surface.surface()


@pytest.mark.parametrize("release", RELEASES)
def test_signatures_classes_and_columns_have_only_grown(release):
    now = present_surface()
    for name, old in json.loads((FOLDER / release / "surface.json").read_text(encoding="utf-8")).items():
        if name.endswith("()"):
            positional, keywords = now[name]
            # An argument that was required may gain a default, which no program can notice.
            pairs = zip(old[0].split(), positional.split()[: len(old[0].split())], strict=True)
            assert all(was in (same, same.partition("=")[0]) for was, same in pairs), name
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
