import json

import pytest

from marcedit_cn.document import recovery
from marcedit_cn.document.document import Document
from marcedit_cn.document.settings import Settings, change_dismissed, load_dismissed
from marcedit_cn.errors import InputError
from tests.document.test_saving import DATA, RECORDS, edit
from tests.records import field, iso, notations


def journaled(document, *indexes):
    journal = recovery.Journal(document)
    journal.note(indexes)
    journal.flush()
    return journal


def recovered(journal):
    path, edits = recovery.read_journal(journal)
    document = Document(path)
    placed, lost = recovery.place(document, edits)
    document.apply(placed)
    return document, lost


def test_edits_made_after_a_save_are_recovered_against_the_saved_file(make_file):
    document = Document(make_file(DATA))
    document.apply({0: document.record(0).inserted(0, field("090 ##$aSAVED")).revision})
    document.save()
    document.apply({0: document.record(0).replaced(0, None).inserted(1, field("099 ##$aé")).revision})
    again, lost = recovered(journaled(document, 0).path)
    assert (again.record(0).to_bytes(), lost) == (document.record(0).to_bytes(), [])


def test_an_undone_edit_and_a_torn_line_are_passed_over(make_file):
    document = edit(edit(Document(make_file(DATA)), 0), 1)
    journal = journaled(document, 0, 1)
    with journal.path.open("a") as file:
        file.write('\n{"record": 1, "dig')
    document.apply({0: None})
    journal.note([0])
    journal.flush()
    assert recovered(journal.path)[0].unsaved() == [1]


def test_an_edit_follows_its_record_and_never_lands_on_another(make_file):
    document = edit(edit(Document(make_file(DATA)), 0), 1)
    journal = journaled(document, 0, 1)
    make_file(iso("070 0#$aQA1", number="r0"), RECORDS[2], RECORDS[1])
    again, (lost,) = recovered(journal.path)
    assert (again.unsaved(), notations(again.record(2), "070")) == ([2], ["070 0#$aSF999"])
    assert lost.describe() == "Record 1 (r0)\n    070 0#$aSF999"


@pytest.mark.parametrize(
    ("text", "cause"), [("junk", "damaged"), ('{"version": 2, "file": "x"}', "newer version")]
)
def test_an_unusable_journal_is_reported(tmp_path, text, cause):
    (tmp_path / "1.jsonl").write_text(text)
    with pytest.raises(InputError, match=cause):
        recovery.read_journal(tmp_path / "1.jsonl")


@pytest.mark.parametrize(
    "text",
    ["", "{", "[1]", "\x00\x00", '{"zoom": 9000, "theme": 3, "recent": [1], "keys": [], "delimiter": "x"}'],
)
def test_corrupt_settings_give_the_defaults(home, text):
    (home / "config").mkdir(parents=True)
    (home / "config" / "settings.json").write_text(text)
    assert Settings.load() == Settings()


def test_version_1_of_the_settings_is_read_and_unknown_keys_are_kept(home):
    (home / "config").mkdir(parents=True)
    (path := home / "config" / "settings.json").write_text(
        '{"version": 1, "zoom": 120, "rules_off": ["class-space"], "later": 1}'
    )
    settings, other = Settings.load(), Settings.load()
    settings.theme, other.organization = "dark", "DNAL"
    settings.save()
    other.save()
    assert Settings.load() == Settings(zoom=120, rules_off=["class-space"], theme="dark", organization="DNAL")
    assert json.loads(path.read_text())["later"] == 1


def test_dismissals_are_added_and_removed(home):
    change_dismissed({("r1", "a", "x"), ("r2", "b", "y")}, set())
    change_dismissed(set(), {("r1", "a", "x")})
    assert load_dismissed() == {("r2", "b", "y")}
    assert json.loads((home / "config" / "dismissed.json").read_text()) == {
        "version": 1,
        "dismissed": [["r2", "b", "y"]],
    }
