"""No edit is lost unannounced when the file is replaced, removed or converted."""

import csv

import pytest

from marcedit_cn.marc.marcxml import MarcXml
from tests.records import file_of, iso, notations, read_all


def book(name, number, *more):
    return iso(f"070 0#$a{number}", *more, number=name)


A, B, C = book("a", "SF1"), book("b", "SF2"), book("c", "SF3")


def retype(user, record, number):
    user.go_to(record)
    user.press("Ctrl+L")
    user.type(number)


def numbers(user):
    document = user.page.file.document
    return [document.record(at).first("070").get("a") for at in range(len(document))]


def changes(user, folder):
    (folder / "changes.csv").unlink(missing_ok=True)
    user.will(
        lambda dialog: (user.choose(dialog.kind, "changes"), user.click(dialog.ok)), folder / "changes.csv"
    )
    user.press("Ctrl+Shift+E")
    with (folder / "changes.csv").open(encoding="utf-8-sig") as file:
        return [(row[1], *row[3:]) for row in list(csv.reader(file))[1:]]


BOTH = [("a", "070 0#$aSF1", "070 0#$aQA10"), ("b", "070 0#$aSF2", "070 0#$aQA20")]


@pytest.fixture
def path(user, make_file):
    """One edit is saved, and a second is not."""
    user.start(made := make_file(A, B, C))
    retype(user, 1, "QA10")
    user.press("Ctrl+S")
    retype(user, 2, "QA20")
    return made


@pytest.mark.parametrize(
    "theirs",
    [A, book("a", "QA10"), book("a", "QA10", "949 ##$atheirs")],
    ids=["as opened", "as saved", "as saved, and more"],
)
def test_reloading_keeps_saved_edits_too(user, path, theirs):
    path.write_bytes(C + theirs + B)
    user.menu("reload")
    assert (numbers(user), user.window.tabs.count()) == (["SF3", "QA10", "QA20"], 1)
    assert (b"theirs" in user.page.file.document.record(1).to_bytes()) == (b"theirs" in theirs)
    assert changes(user, path.parent) == BOTH


def test_they_are_kept_through_a_second_reload_and_from_an_earlier_save(user, path):
    retype(user, 1, "QA111")
    user.press("Ctrl+S")
    for theirs in (path.read_bytes(), C + book("a", "QA10") + B, A + B + C):
        path.write_bytes(theirs)
        user.menu("reload")
        assert sorted(numbers(user)) == ["QA111", "QA20", "SF3"]
    user.press("Ctrl+S")
    assert path.with_name("copy.mrc.bak").read_bytes() == A + B + C


@pytest.mark.parametrize("theirs", [b"", book("a", "SF9"), book("a", "SF1", "949 ##$atheirs")])
def test_a_saved_edit_that_has_no_place_is_listed(user, path, theirs):
    path.write_bytes(theirs + B + C)
    user.will("OK")
    user.menu("reload")
    assert ("070 0#$aSF1 → 070 0#$aQA10" in user.told[0], "QA20" in user.told[0]) == (True, False)
    assert (user.window.tabs.count(), numbers(user)[-2:]) == (2, ["QA20", "SF3"])


def test_a_saved_edit_does_not_land_on_the_records_twin(user, make_file):
    user.start(path := make_file(A, A))
    retype(user, 1, "QA10")
    user.press("Ctrl+S")
    path.write_bytes(book("a", "QA10", "949 ##$atheirs") + A)
    user.menu("reload")
    assert (numbers(user), user.page.file.modified) == (["QA10", "SF1"], False)


def test_a_file_rewritten_with_our_edits_raises_no_alarm(user, path):
    user.press("Ctrl+S")
    path.write_bytes(file_of(MarcXml(), read_all(path)))
    user.menu("reload")
    assert (numbers(user), user.page.file.modified, user.told) == (["QA10", "QA20", "SF3"], False, [])


@pytest.mark.parametrize("ending", [".xml", ".mrk", ".json"])
def test_the_report_of_changes_outlives_save_as(user, path, ending):
    for name in (ending, ".jsonl"):
        user.will(path.with_suffix(name))
        user.press("Ctrl+Shift+S")
        assert (user.page.file.document.path.suffix, changes(user, path.parent)) == (name, BOTH)
    retype(user, 1, "SF1")
    assert changes(user, path.parent) == BOTH[1:]


@pytest.mark.parametrize("key", ["Ctrl+W", "Ctrl+Q"])
def test_closing_asks_when_the_file_is_gone(user, make_file, key):
    user.start(path := make_file(A, B))
    path.unlink()
    user.will("Cancel", "Save")
    user.press(key)
    assert (user.window.tabs.count(), "only copy" in user.told[0]) == (1, True)
    user.press(key)
    assert (user.window.tabs.count(), path.read_bytes()) == (0, A + B)


def test_closing_asks_when_saved_edits_have_been_overwritten(user, path):
    user.press("Ctrl+S")
    path.write_bytes(A)
    user.will("Save", "Overwrite")
    user.press("Ctrl+W")
    assert notations(read_all(path)[1], "070") == ["070 0#$aQA20"]


def test_closing_does_not_ask_about_a_replaced_file_that_was_never_edited(user, make_file):
    user.start(path := make_file(A, B))
    path.write_bytes(C)
    user.press("Ctrl+W")
    assert (user.window.tabs.count(), user.told) == (0, [])
