"""Notes are data, so nothing but their wording depends on their words."""

import io
import json
import warnings
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.report.language.portuguese_notes import NOTES
from pandas_epi.result import note_cells, notes
from pandas_epi.result.note import TEMPLATES, fields_of
from pandas_epi.result.note_cells import note_columns, notes_of
from pandas_epi.result.released_notes import parse_released
from tests.calls import ONE_OF_EACH, cohort
from tests.helpers import same

EXAMPLES = {
    "and": ["Age, years", "b"],
    "or": ["don't know. Really", "9"],
    "name": "a. b",
    "margins": "total",
    "": "lower",
}
RELEASED = json.loads(files("pandas_epi.result").joinpath("released_notes.json").read_text(encoding="utf-8"))


def filled(template):
    return template(**{name: EXAMPLES.get(form, 1234) for name, form in fields_of(template.english).items()})


def through_csv(result):
    return pd.read_csv(io.StringIO(result.to_csv(index=False)))


def reword(monkeypatch):
    """No word of any sentence stays, and its values come in another order."""
    for number, template in enumerate(TEMPLATES.values()):
        fields = "".join(
            f"{{{name}:{form}}} " for name, form in reversed(fields_of(template.english).items())
        )
        monkeypatch.setattr(template, "english", f"Lorem {fields}ipsum-{number:03x}!")


def untidy():
    frame = cohort(1, 60).astype(float)
    frame.loc[:2, "g"] = np.nan
    return frame


def left_out():
    frame = pd.DataFrame(
        {"x": [0, 1] * 40, "y": ["ill", "well", "well", "ill", "well"] * 15 + ["?"] * 3 + ["ill"] * 2}
    )
    return frame.epi.risk_ratio("x", "y", event="ill", nonevent="well")


def all_that_follows_from(result):
    """What a reader gets, but for the words of the English notes."""
    found = [result.epi.methods_text(language="pt"), result.epi.report().to_frame().shape]
    for options in ({}, {"suppress": 5}):
        try:
            found.append(result.epi.report(language="pt", **options).to_text())
        except pe.InputError as error:
            found.append(str(error))
    for at in range(min(len(result), 4)):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            try:
                found.append((result.iloc[[at]].epi.inline(), len(said)))
            except pe.InputError:
                found.append(None)
    return found


@pytest.mark.filterwarnings("ignore::pandas_epi.EpiWarning")
@pytest.mark.parametrize("call", {call.name: call for call in ONE_OF_EACH}.values(), ids=str)
def test_rewording_every_note_changes_only_the_wording(call, monkeypatch):
    before = call(untidy(), by="g")
    expected = all_that_follows_from(before)
    reword(monkeypatch)
    after = call(untidy(), by="g")
    assert after.note.str.contains("Lorem").all()
    same(*(each.drop(columns=["note", "note_data"]) for each in (before, after)))
    assert all_that_follows_from(after) == expected
    # A result saved with the old words reads as one made with the new.
    assert all_that_follows_from(before) == expected
    assert before.epi.report().to_text() == after.epi.report().to_text()


def test_a_reworded_count_is_still_hidden(monkeypatch):
    saved, earlier = through_csv(left_out()), left_out().drop(columns="note_data")
    reword(monkeypatch)
    for result in (saved, earlier, left_out()):
        assert "Lorem 3 ?" in result.epi.report().to_text()
        assert "Lorem <5 ?" in result.epi.report(suppress=5).to_text()


def test_every_note_survives_csv_and_has_portuguese():
    every = [(filled(template),) for template in TEMPLATES.values()]
    assert notes_of(through_csv(pd.DataFrame(note_columns(every)))) == every
    assert {template: fields_of(text) for template, text in NOTES.items()} == {
        template: fields_of(template.english) for template in TEMPLATES.values()
    }


def test_every_released_sentence_is_read_among_others(monkeypatch):
    for key, sentence in RELEASED.items():
        monkeypatch.setattr(TEMPLATES[key], "english", sentence)
    every = [filled(TEMPLATES[key]) for key in RELEASED]
    reword(monkeypatch)
    note_cells.read_notes.cache_clear()
    assert list(parse_released(" ".join(note.text for note in every))) == every


def test_the_data_is_plain_json():
    assert json.loads(left_out().note_data[0]) == [
        {
            "key": "levels_left_out",
            "kind": "left_out",
            "values": {"count": 3, "levels": ["?"]},
            "text": left_out().note[0],
        }
    ]


def test_a_users_own_text_is_shown_and_kept():
    result = left_out().assign(note=lambda rows: "Site 2 only. " + rows.note + " Provisional.")
    for frame in (result, through_csv(result), result.epi.e_value()):
        text = " ".join(frame.epi.report(language="pt", suppress=5).to_text().split())
        assert "Pessoas excluídas porque o desfecho é ?: <5. Site 2 only. Provisional." in text


def test_a_note_that_a_user_removes_goes_and_one_that_they_edit_stays_safe():
    for result in (left_out().assign(note=""), left_out().drop(columns="note")):
        assert "left out" not in result.epi.report().to_text()
    edited = left_out().assign(note="We could not trace 3 of the 80.")
    assert "trace 3 of the 80." in edited.epi.report().to_text()
    assert "trace <5 of the 80." in edited.epi.report(suppress=5).to_text()


def test_a_note_from_a_later_version_is_shown_as_it_was_written():
    data = json.dumps(
        [{"key": "new", "kind": "caution", "values": {"count": 2}, "text": "Only 2 were seen twice."}]
    )
    result = left_out().assign(note_data=data, note="Only 2 were seen twice.")
    assert "Only <5 were seen twice." in result.epi.report(suppress=5).to_text()
    with pytest.warns(pe.EpiWarning, match="Only 2"):
        result.epi.inline()


def test_notes_that_read_alike_are_equal():
    assert (
        notes.EXTREME_WEIGHTS(ratio=24.2)
        == notes.EXTREME_WEIGHTS(ratio=23.9)
        != notes.EXTREME_WEIGHTS(ratio=25)
    )
