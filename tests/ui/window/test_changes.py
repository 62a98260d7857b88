"""What was changed lasts, with its backup, until the cataloger says that it has been handed over."""

import csv
import os
from pathlib import Path

import pytest

from marcedit_cn.document.account import Account, outstanding_files
from marcedit_cn.document.document import Document
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.ui.page.scope import ScopeBox
from marcedit_cn.workflows.record_list.facets import Topic
from tests.records import field, file_of, iso, notations, read_all
from tests.ui import counts
from tests.ui.window.test_unfinished_work import crash, retype

ITEMS = [f"999 ##$aSF485 .R63 v.{n}$wLC$iX00{n}$lSTACKS$mMAIN" for n in (1, 2)]
BOOKS = (
    iso("050 00$aSF485$b.R63", *ITEMS, number="r1"),
    iso("050 00$aSB123$b.A1", "245 10$aApples", number="r2"),
    iso("050 00$aSB124$b.A1", "245 10$aPears", number="r3"),
)
FIRST = b"".join(BOOKS)
THEIRS = FIRST + iso("050 00$aQ1$b.A1", number="r4")


@pytest.fixture
def path(user, make_file):
    user.start(made := make_file(*BOOKS), profiles=["symphony"])
    return made


def recutter(user, cutter):
    user.press("Ctrl+L", "Return")
    user.click_value(0, 1)
    user.press("Ctrl+A")
    user.type(cutter)
    user.press("Return")
    user.settle()


def reopen(user, path):
    user.press("Ctrl+W")
    user.window.tabs.open(path)
    user.settle()


def waiting(user):
    shown = counts.shown(user)
    return shown["Edited records"], shown.get("Copies to update", 0)


def backups(path):
    return {each.name.removeprefix(path.name): each.read_bytes() for each in path.parent.glob("*.bak")}


def in_dialog(user, *steps):
    """Open Hand Over Changes. Each step is given the dialog. Return its rows at the end."""
    rows = []

    def work(dialog):
        for step in steps:
            step(dialog)
        rows.extend((row.barcode, row.old, row.new) for row in dialog.model.rows)
        if dialog.isVisible():
            user.press("Esc")

    user.will(work)
    user.press("Ctrl+Shift+H")
    return rows


def button(user, text, *answers):
    return lambda dialog: (user.will(*answers), user.click_button(dialog, text))


def hand_over(user):
    in_dialog(user, button(user, "They have been handed over", "Yes, clear the list"))


MOVES = [
    ("", "SF485.R63", "SF523.R63"),
    *((f"X00{n}", f"SF485 .R63 v.{n}", f"SF523 .R63 v.{n}") for n in (1, 2)),
]


def test_fridays_changes_are_there_on_monday_until_they_are_handed_over(user, path, tmp_path):
    retype(user, 1, "SF523")
    user.press("Ctrl+U", "Ctrl+S", "Ctrl+W")
    start = user.window.start
    assert [row.cells[:2] for row in start.recent.rows] == [(path.name, "1 record")]
    user.click_cell(start.table, 0)
    assert (waiting(user), user.page.file.modified) == ((1, 0), False)
    assert user.page.file.changed_fields[user.page.file.record.find("050")] == field("050 00$aSF485$b.R63")
    retype(user, 2, "SB200")
    table, records = tmp_path / "moves.csv", tmp_path / "load.mrc"
    rows = in_dialog(
        user, button(user, "Save the table…", table), button(user, "Save the changed records…", records)
    )
    assert rows == [("", "SB123.A1", "SB200.A1"), *MOVES]
    written = csv.DictReader(table.read_text("utf-8-sig").splitlines())
    assert [(row["barcode"], row["old"], row["new"]) for row in written] == rows
    hand_over(user)
    assert (waiting(user), user.page.file.changed_fields, outstanding_files()) == ((0, 0), {}, {})
    assert (path.read_bytes(), backups(path)) == (records.read_bytes() + BOOKS[2], {".bak": FIRST})
    user.press("Ctrl+Z")
    assert (waiting(user), outstanding_files()) == ((2, 0), {path: 2})
    user.press("Ctrl+Y")
    retype(user, 2, "SB123")
    user.press("Ctrl+S")
    reopen(user, path)
    assert in_dialog(user) == [("", "SB200.A1", "SB123.A1")]


def test_a_record_that_is_put_back_in_a_later_sitting_is_no_longer_edited(user, path):
    retype(user, 2, "SB200")
    retype(user, 3, "SB300")
    user.press("Ctrl+S")
    reopen(user, path)
    retype(user, 2, "SB123")
    user.go_to(3)
    user.menu("revert")
    assert waiting(user) == (0, 0)
    user.press("Ctrl+S")
    assert (path.read_bytes(), outstanding_files()) == (FIRST, {})


def test_any_earlier_file_can_be_compared_with(user, path, make_file):
    earlier = make_file(BOOKS[2], BOOKS[1].replace(b"SB123", b"SB100"), BOOKS[0], name="march.mrc")
    retype(user, 3, "SB300")

    def cannot_hand_over(dialog):
        assert not dialog.hand_over.isEnabled()

    rows = in_dialog(user, button(user, "An earlier file…", earlier), cannot_hand_over)
    assert rows == [("", "SB100.A1", "SB123.A1"), ("", "SB124.A1", "SB300.A1")]
    rows = in_dialog(user, button(user, "An earlier file…", make_file(b"\x00junk", name="junk.mrc"), "OK"))
    assert (rows, "junk.mrc" in user.told[-1]) == ([("", "SB124.A1", "SB300.A1")], True)


def test_the_table_of_changes_is_a_sound_model(user, path, qtmodeltester):
    retype(user, 1, "SF523")
    assert len(in_dialog(user, lambda dialog: qtmodeltester.check(dialog.model))) == 1


@pytest.mark.parametrize("then", ["more edits", "reload", "crash", "next day"])
def test_copies_that_followed_half_of_a_change_still_wait(user, path, home, then):
    retype(user, 1, "SF523")
    user.press("Ctrl+U")
    recutter(user, ".W66")
    if then == "more edits":
        file = user.page.file
        for n in range(10):
            file.edit(file.record.inserted(3, field(f"500 ##$aNote {n}")), "note")
    elif then == "reload":
        path.write_bytes(THEIRS)
        user.menu("reload")
    elif then == "crash":
        crash(user, home)
        user.will("Recover")
        user.start()
    else:
        user.press("Ctrl+S")
        user.will("Not now")
        reopen(user, path)
    assert waiting(user) == (1, 1)
    user.qtbot.waitUntil(user.page.copies.isVisible)
    assert user.page.copies.line.text() == "SF523 .R63 is still in 2 copies. Make it SF523.W66?"
    user.press("Ctrl+U")
    assert (user.fields("999"), waiting(user)) == (
        [each.replace("SF485 .R63", "SF523 .W66") for each in ITEMS],
        (1, 0),
    )


def test_copies_follow_a_number_that_is_typed_back(user, path):
    retype(user, 1, "SF523")
    user.press("Ctrl+U")
    retype(user, 1, "SF485")
    assert waiting(user) == (1, 1)
    user.qtbot.waitUntil(user.page.copies.isVisible)
    assert user.page.copies.line.text() == "SF523 .R63 is still in 2 copies. Make it SF485.R63?"
    user.press("Ctrl+U")
    assert (user.fields("999"), waiting(user)) == (ITEMS, (0, 0))


def test_copies_left_on_purpose_stay_left_until_the_number_changes_again(user, path):
    retype(user, 1, "SF523")
    user.qtbot.waitUntil(user.page.copies.isVisible)
    user.click_button(user.page.copies, "Leave them")
    user.press("Ctrl+Z")
    assert waiting(user) == (1, 1)
    user.press("Ctrl+Y", "Ctrl+S")
    reopen(user, path)
    assert waiting(user) == (1, 0)
    retype(user, 1, "SF524")
    assert waiting(user) == (1, 1)


def test_an_item_follows_a_number_written_with_apostrophes(user, make_file):
    item = "949 ##$aBR 842 G6 1922$wLC$i31$lCIRC$mMAIN"
    user.start(make_file(iso("050 00$aBR'842'G6'1922", item)), profiles=["symphony"])
    retype(user, 1, "BR'843'G6'1922")
    user.press("Ctrl+U")
    assert user.fields("949") == [item.replace("842", "843")]


def test_items_that_are_not_read_are_not_left_behind_in_silence(user, make_file):
    page = user.start(make_file(iso("090 ##$aL61$b.I5", "HLD 0#$bMAIN$hL61$i.I5", *["ITM ##$iL61 .I5"] * 2)))
    retype(user, 1, "L62")
    user.qtbot.waitUntil(page.copies.isVisible)
    unread = "2 fields (ITM) have the old number, but are not read as items. Read the items (Ctrl+I)"
    assert page.copies.line.text() == f"L61.I5 is still in the HLD. Make it L62.I5? {unread}"
    user.press("Ctrl+U")
    assert user.window.statusBar().currentMessage() == f"Updated the HLD. {unread}"


def test_items_that_are_not_read_wait_until_they_are_read_or_left(user, make_file):
    page = user.start(path := make_file(*BOOKS))
    retype(user, 1, "SF523")
    user.qtbot.waitUntil(page.copies.isVisible)
    assert page.copies.line.text() == "2 fields (999) have the old number, but are not read as items."
    user.click_button(page.copies, "Leave them")
    assert waiting(user) == (1, 0)
    user.press("Ctrl+Z", "Ctrl+S")
    assert (waiting(user), page.reminder.isVisible()) == ((1, 1), True)
    user.will("Not now")
    reopen(user, path)

    def look(dialog):
        dialog.preview()
        notes = [row.change.note for row in dialog.model.rows]
        assert (notes, dialog.ok.isEnabled()) == (
            ["It is not read as an item. Read the items (Ctrl+I)"] * 2,
            False,
        )
        user.press("Esc")

    counts.choose(user, Topic.COPIES)
    user.will(look)
    counts.take(user, "Update them all…")
    bar = user.page.copies
    user.qtbot.waitUntil(bar.isVisible)
    user.click_button(bar, "Read the items (Ctrl+I)")
    user.qtbot.waitUntil(lambda: "is still in 2 copies" in bar.line.text())
    user.click_button(bar, "Update (Ctrl+U)")
    assert (in_dialog(user), waiting(user)) == (MOVES, (1, 0))


def test_copies_that_carried_two_changed_numbers_are_left_by_one_click(user, make_file):
    page = user.start(
        make_file(iso("050 00$aSF485$b.R63", "090 ##$aSF485$b.R63", *ITEMS)), profiles=["symphony"]
    )
    for nth in (0, 1):
        user.click_value(nth)
        user.press("Ctrl+A")
        user.type("SF523")
    user.press("Return")
    user.qtbot.waitUntil(page.copies.isVisible)
    user.click_button(page.copies, "Leave them")
    assert waiting(user) == (1, 0)


def test_changed_records_go_back_in_their_own_format_without_a_warning(user, make_file, tmp_path):
    """Alma's own MARCXML has tags and codes that the schema forbids."""
    records = read_all(iso("090 ##$aL61$b.I5", "HLD 0#$bMAIN$@x", number="r1") + BOOKS[1])
    user.start(make_file(file_of(MarcXml(), records), name="alma.xml"))
    retype(user, 1, "L62")
    in_dialog(user, button(user, "Save the changed records…", tmp_path / "load.xml"))
    (written,) = read_all(tmp_path / "load.xml")
    assert (notations(written, "090", "HLD"), user.told) == (["090 ##$aL62$b.I5", "HLD 0#$bMAIN$@x"], [])


def test_the_backup_outlasts_a_recovery_that_was_put_off(user, path, home):
    retype(user, 2, "SB200")
    user.press("Ctrl+S")
    retype(user, 3, "SB300")
    crash(user, home)
    user.will("Ask me next time")
    user.start(path)
    user.press("Ctrl+W")
    user.will("Recover")
    user.start()
    user.press("Ctrl+S")
    assert (backups(path), waiting(user)) == ({".bak": FIRST}, (2, 0))


@pytest.mark.parametrize("answer", ["Reload and keep my edits", "Overwrite"])
def test_the_backup_is_the_file_as_first_opened_although_another_program_replaced_it(user, path, answer):
    retype(user, 2, "SB200")
    path.write_bytes(THEIRS)
    user.will(answer)
    user.press(*["Ctrl+S"] * (1 if answer == "Overwrite" else 2))
    assert "kept as copy.mrc.2.bak" in user.window.statusBar().currentMessage()
    assert (backups(path), b"SB200" in path.read_bytes()) == ({".bak": FIRST, ".2.bak": THEIRS}, True)


@pytest.mark.parametrize("saved", [False, True], ids=["killed", "saved"])
def test_two_journals_are_reconciled(user, path, home, saved):
    retype(user, 2, "SB200")
    crash(user, home)
    user.will("Ask me next time")
    user.start(path)
    user.go_to(2)
    recutter(user, ".W66")
    user.press(*["Ctrl+S"] * saved)
    crash(user, home)
    user.will(*["Recover"] * (2 - saved))
    user.start()
    assert notations(user.page.file.document.record(1), "050") == ["050 00$aSB200$b.W66"]


def test_of_two_journals_that_disagree_one_is_listed(user, path, home):
    retype(user, 2, "SB200")
    crash(user, home)
    user.will("Ask me next time")
    user.start(path)
    retype(user, 2, "SB201")
    crash(user, home)
    user.will("Recover", "Recover", "Discard")
    user.start()
    kept = user.page.file.document.record(1).first("050").get("a")
    (other,) = {"SB200", "SB201"} - {kept}
    assert ("could not be put back" in user.told[-1], other in user.told[-1]) == (True, True)


@pytest.mark.parametrize(
    "length", [len(BOOKS[0] + BOOKS[1]), len(FIRST) - 20], ids=["between records", "in the last"]
)
def test_the_only_whole_copy_stays_open(user, path, length):
    retype(user, 2, "SB200")
    path.write_bytes(FIRST[:length])
    user.will(lambda _box: user.press("Return"), "OK")
    user.press("Ctrl+S")
    assert "now has 2 whole records, and had 3" in user.told[-1]
    assert [page.file.document.snapshot.size for page in user.window.tabs.pages()] == [len(FIRST), length]
    assert backups(path) == {".bak": FIRST}


def test_a_new_time_on_the_same_bytes_is_no_change(user, path):
    for n, number in enumerate(("SB200", "SB201", "SB202")):
        Path(f"{path}.sync").write_bytes(path.read_bytes())
        os.replace(f"{path}.sync", path)
        os.utime(path, (1000 + n, 1000 + n))
        user.page.look_outside()
        assert user.page.banner.isHidden()
        retype(user, 2, number)
        user.press("Ctrl+S")
    assert (backups(path), user.told) == ({".bak": FIRST}, [])


def test_saved_changes_that_a_fresh_export_lacks_can_be_put_back(user, path):
    retype(user, 2, "SB200")
    retype(user, 3, "SB300")
    user.press("Ctrl+S", "Ctrl+W")
    path.write_bytes(BOOKS[1] + BOOKS[0])
    user.will("Ask me next time")
    user.window.tabs.open(path)
    assert "050 00$aSB124$b.A1 → 050 00$aSB300$b.A1" in user.told[-1]
    user.will("Recover", "Discard")
    reopen(user, path)
    assert ("SB300" in user.told[-1], "SB200" in user.told[-1]) == (True, False)
    user.press("Ctrl+S")
    reopen(user, path)
    assert in_dialog(user) == [("", "SB123.A1", "SB200.A1")]


def test_a_file_that_has_gone_can_be_taken_off_the_start_page(user, path):
    retype(user, 2, "SB200")
    user.press("Ctrl+S", "Ctrl+W")
    path.unlink()
    user.will("Discard")
    user.click_cell(user.window.start.table, 0)
    assert ("SB200" in user.told[-1], user.window.start.recent.rows[0].cells[1]) == (True, "")


def test_another_windows_handing_over_is_followed(user, path):
    retype(user, 2, "SB200")
    user.press("Ctrl+S")
    other = Account(Document(path))
    other.resume()
    other.hand_over()
    other.document.close()
    user.qtbot.waitUntil(lambda: not user.page.file.document.edited(), timeout=20_000)
    assert waiting(user) == (0, 0)


def test_labels_and_exports_open_on_the_edited_records(user, path, tmp_path):
    retype(user, 1, "SF523")
    user.press("Ctrl+U", "Ctrl+S")
    reopen(user, path)
    counts.choose(user, Topic.EDITED)
    seen = []

    def look(dialog):
        seen.extend(each.currentText() for each in dialog.findChildren(ScopeBox))
        user.press("Esc")

    user.will(look)
    counts.take(user, "Print labels…")
    counts.choose(user, Topic.ALL)
    user.page.records.table.selectAll()
    in_dialog(user, button(user, "Print labels…", look))
    counts.choose(user, Topic.EDITED)
    user.will("Export…", tmp_path / "edited.mrc")
    user.press("Ctrl+E")
    assert seen == ["What I changed (1)"] * 2
    assert [each.control("001") for each in read_all(tmp_path / "edited.mrc")] == ["r1"]
