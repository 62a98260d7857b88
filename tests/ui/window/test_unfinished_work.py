"""Nothing is lost, or waits unseen: not through saving, closing, a crash, or a task."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.tasks import storage
from tests.records import iso, notations, read_all
from tests.ui import counts

ITEM = "999 ##$aSF485 .R63$wLC$iX001$lSTACKS$mMAIN"
BOOKS = (
    iso("050 00$aSF485$b.R63", ITEM, number="r1"),
    iso("050 00$aSB123$b.A1", "245 10$aApples", number="r2"),
    iso("050 00$aSB124$b.A1", "245 10$aPears", number="r3"),
)


@pytest.fixture
def path(user, make_file):
    user.start(made := make_file(*BOOKS), profiles=["symphony"])
    return made


def retype(user, record, number):
    user.go_to(record)
    user.press("Ctrl+L")
    user.type(number)
    user.press("Return")
    user.settle()


def crash(user, home):
    """What is on disk at this moment is what the next start finds."""
    user.page.file.journal.flush()
    left = shutil.copytree(
        home / "state", home.parent / "left", ignore=shutil.ignore_patterns("*.lock", "*.log")
    )
    user.leave()
    shutil.copytree(left, home / "state", dirs_exist_ok=True)
    shutil.rmtree(left)
    user._timer.start()


def changes(user, report):
    user.will(lambda dialog: (user.choose(dialog.kind, "changes"), user.click(dialog.ok)), report)
    user.press("Ctrl+Shift+E")
    return [
        (row["Before"], row["After"]) for row in csv.DictReader(report.read_text("utf-8-sig").splitlines())
    ]


@pytest.mark.parametrize("unsaved", [True, False])
def test_the_backup_and_the_changes_last_through_two_crashes(user, path, home, tmp_path, unsaved):
    retype(user, 2, "SB200")
    user.press("Ctrl+S")
    for number in ("SB300", "SB301"):
        if unsaved:
            retype(user, 3, number)
        crash(user, home)
        user.will(*["Recover"] * unsaved)
        user.start(path)
        if not unsaved:
            retype(user, 3, number)
        user.press("Ctrl+S")
    assert [each.name for each in path.parent.glob("*.bak")] == [f"{path.name}.bak"]
    assert Path(f"{path}.bak").read_bytes() == b"".join(BOOKS)
    assert counts.shown(user)["Edited records"] == 2
    assert changes(user, tmp_path / "changes.csv") == [
        ("050 00$aSB123$b.A1", "050 00$aSB200$b.A1"),
        ("050 00$aSB124$b.A1", "050 00$aSB301$b.A1"),
    ]
    user.press("Ctrl+W")
    user.window.tabs.open(path)
    assert counts.shown(user)["Edited records"] == 2


def test_after_a_crash_and_another_programs_change_the_first_backup_is_spared(user, path, home):
    retype(user, 2, "SB200")
    user.press("Ctrl+S")
    crash(user, home)
    path.write_bytes(b"".join(reversed(BOOKS[1:])))
    user.will("Discard")
    user.start(path)
    assert counts.shown(user)["Edited records"] == 0
    retype(user, 1, "SB9")
    user.press("Ctrl+S")
    assert Path(f"{path}.bak").read_bytes() == b"".join(BOOKS)
    assert Path(f"{path}.2.bak").read_bytes() == b"".join(reversed(BOOKS[1:]))


def test_copies_left_behind_are_counted_and_mentioned_on_saving_and_closing(user, path, home):
    retype(user, 1, "SF523")
    user.go_to(3)
    assert counts.shown(user)["Copies to update"] == 1
    assert user.page.records.model.summary(0).state == "copies to update"
    user.press("F8")
    assert user.page.file.index == 0
    user.press("Alt+Right", "Ctrl+S")
    assert "In 1 record" in user.page.reminder.line.text() and user.page.reminder.isVisible()
    crash(user, home)
    page = user.start(path, profiles=["symphony"])
    user.go_to(3)
    user.will("Show them")
    user.press("Ctrl+W")
    assert (user.listed(), page.file.index) == ([1], 0)
    user.will(counts.apply(user))
    counts.take(user, "Update them all…")
    assert (page.file.record.first("999").get("a"), user.listed()) == ("SF523 .R63", [1, 2, 3])
    assert "Copies to update" not in counts.shown(user)
    user.press("Ctrl+Z")
    assert counts.shown(user)["Copies to update"] == 1
    assert "Changed" not in user.window.statusBar().currentMessage()


def test_a_batch_spreads_no_faulty_number(user, path):
    def replace(dialog):
        user.choose(dialog.tag, "050")
        dialog.sought.setText("485")
        dialog.replacement.setText("4l5")
        user.click(dialog.show_preview)
        user.click_button(dialog, "Tick all")
        user.click(dialog.ok)

    user.will(
        replace, lambda dialog: (user.qtbot.waitUntil(lambda: bool(dialog.model.rows)), dialog.accept())
    )
    user.press("Ctrl+H", "Ctrl+Shift+U")
    assert user.fields() == ["050 00$aSF4l5$b.R63", ITEM]


def test_unfinished_text_does_not_cut_typing_in_the_form_into_steps_of_undo(user, path):
    file = user.page.file
    file.set_unfinished(0, "5 0 ##$aWords\n")
    user.press("Ctrl+L")
    for char in "SF523":
        user.type(char)
        user.qtbot.waitUntil(lambda: not file.typing)
    assert (file.record.first("050").get("a"), file.undo.count(), list(file.unfinished)) == ("SF523", 1, [0])


def test_unfinished_text_is_led_to_and_lasts_through_a_save_and_a_crash(user, path, home):
    user.page.file.set_unfinished(1, "5 0 ##$aWords\n")
    assert (counts.shown(user)["Unfinished text"], user.page.records.model.summary(1).state) == (
        1,
        "unfinished",
    )
    user.will("Save without it")
    user.press("Ctrl+S")
    crash(user, home)
    user.will("Recover")
    page = user.start(path)
    assert page.file.unfinished == {1: "5 0 ##$aWords\n"}
    for key in ("Ctrl+S", "Ctrl+W", "Ctrl+Q"):
        page.file.go_to(2)
        user.will("Go to the text")
        user.press(key)
        assert (user.page.file.index, page.pane.isAncestorOf(user.focus)) == (1, True)
        assert "5 0 ##$aWords" in user.told[-1]
    user.will("Discard the text")
    user.press("Ctrl+W")
    assert not user.page


def delete_the_050(user, scope):
    def delete(dialog):
        user.choose(dialog.tag, "050")
        user.choose(dialog.scope, scope)
        user.click(dialog.show_preview)
        user.click(dialog.ok)

    user.will(delete)
    user.menu("delete-from-records")


@pytest.mark.parametrize(("topic", "scope"), [(Topic.ALL, "selected"), (Topic.EDITED, "listed")])
def test_a_step_done_on_chosen_records_starts_unticked(user, path, topic, scope):
    retype(user, 2, "SB200")
    counts.choose(user, topic)
    delete_the_050(user, scope)

    def look(dialog):
        step = dialog.model.item(0)
        assert (step.checkState(), "chosen records only" in step.text()) == (Qt.CheckState.Unchecked, True)
        user.press("Esc")

    user.will(look)
    user.press("Shift+F9")


def test_a_step_done_on_a_filter_keeps_it(user, path, make_file):
    user.press("Ctrl+F")
    user.type("pears")
    user.press("Return")
    user.settle()
    delete_the_050(user, "listed")
    user.will(lambda dialog: (user.type("Weekly"), user.press("Return")))
    user.press("Shift+F9")
    stored = json.loads(storage.locate("Weekly").read_bytes())
    assert (stored["version"], stored["steps"][0]["only"]) == (2, {"search": "pears"})
    user.window.tabs.open(other := make_file(*reversed(BOOKS), name="next.mrc"))
    user.will(lambda dialog: (user.click(dialog.show_preview), user.click(dialog.ok)))
    user.press("F9", "Ctrl+S")
    assert [len(notations(each, "050")) for each in read_all(other)] == [0, 1, 1]


def test_another_tab_and_back_finds_the_cell_as_it_was(user, path, make_file):
    user.window.tabs.open(make_file(*BOOKS, name="other.mrc"))
    user.press("Ctrl+L")
    user.type("SF52")
    user.press("Left", "Ctrl+Tab", "Ctrl+Tab")
    user.type("1")
    assert user.fields("050") == ["050 00$aSF512$b.R63"]
