import csv
import shutil

import openpyxl
import pytest

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.errors import CancelledError
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.widgets import progress
from tests.records import CORPUS, iso, needs_shared, read_all
from tests.ui import counts


@pytest.fixture
def page(user):
    return user.start(SAMPLE)


def test_search_filters_and_sorting(user, page, qtbot):
    records = page.records
    user.press("Ctrl+F")
    user.type("orchard")
    qtbot.waitUntil(lambda: user.listed() == [3, 4, 5, 6, 7, 8, 9, 10, 22])
    assert page.file.index == 2
    user.press("Ctrl+Shift+P")
    assert user.listed() == [3, 4, 5]
    user.press("Ctrl+Shift+A")
    user.will(lambda dialog: (user.type("070"), user.choose(dialog.kind, "not"), user.press("Return")))
    user.menu("filter-by-tag")
    assert (user.listed(), records.marks.text()) == ([20, 21, 23, 24, 25], "Has no 070")
    user.will(lambda dialog: (user.choose(dialog.kind, "nal"), user.press("Return")))
    user.menu("filter-by-tag")
    user.choose(records.order, "call_number")
    assert user.listed()[:4] == [22, 3, 6, 7]
    user.will(lambda dialog: (user.type("650"), user.press("Return")))
    user.menu("filter-by-tag")
    assert user.listed() == [3, 2, 1]
    user.click(records.marks)
    assert len(user.listed()) == 25


def test_one_book_after_another_is_scanned_into_the_list(user, make_file):
    books = (iso(f"070 0#$aSF{n}", f"949 ##$i3123400{n}", number=f"r{n}") for n in (11, 12, 13))
    page = user.start(make_file(*books, iso("070 0#$aHCl06")))
    user.press("Ctrl+Shift+P")
    for barcode, index in (("312340013", 2), ("312340012", 1)):
        user.type(barcode)
        user.press("Return")
        assert (user.listed(), page.file.index) == ([index + 1], index)
        assert f"949: {barcode}" in page.records.model.index(0, 0).data()


def test_f8_walks_the_problems_and_a_fix_is_one_step(user, page):
    user.press("F8")
    assert (page.file.index, user.focus.selectedText()) == (1, "l")
    user.press("F1")
    assert "[letter-for-digit]" in page.help.toPlainText()
    assert "https://www.loc.gov" in page.help.toHtml()
    user.press("Ctrl+.")
    assert user.focus.activeAction().text().startswith("070 0#$aHC106$b.F37 1984")
    user.press("Return")
    assert (user.fields("070"), page.file.undo.count()) == (["070 0#$aHC106$b.F37 1984"], 1)
    visited = []
    for key in ("F8",) * 6 + ("Shift+F8",) * 2:
        user.press(key)
        visited.append(page.file.index + 1)
    assert visited == [3, 4, 5, 11, 12, 12, 12, 11]
    user.go_to(2)
    user.press("Shift+F8")
    assert page.file.index == 24


def test_a_dismissal_is_remembered_outside_the_file(user, page):
    user.press("F8", "Ctrl+.", "Up", "Return")
    assert (user.rules(), page.file.modified) == ([], False)
    user.press("Ctrl+Q")
    user.window.deleteLater()
    user.start(SAMPLE)
    user.go_to(2)
    assert user.rules() == []
    user.menu("restore-dismissed")
    assert user.rules() == ["letter-for-digit"]
    user.press("Ctrl+Z")
    assert user.rules() == []


def test_undo_takes_back_it_is_right_and_not_the_edit_before_it(user, page):
    user.press("Ctrl+L")
    user.type("SF488")
    user.press("F8", "Alt+Shift+Return", "Alt+Right", "Ctrl+Z")
    assert (page.file.index, user.rules(), page.file.document.edited()) == (1, ["letter-for-digit"], [0])
    user.press("Ctrl+Y")
    assert user.rules() == []


def test_it_is_right_leaves_the_file_saved_until_the_next_edit(user, page):
    user.press("F8", "Alt+Shift+Return")
    assert not user.window.isWindowModified()
    user.press("F8", "Alt+Return")
    assert user.window.isWindowModified()
    user.press("Ctrl+Z")
    assert not user.window.isWindowModified()


def test_a_batch_is_one_step_that_leaves_other_edits_alone(user, page):
    user.press("Ctrl+L")
    user.type("SF488")

    def replace(dialog):
        user.type(r"no\.(2\d)")
        user.press("Tab")
        user.type(r"no. \1")
        user.click_button(dialog, dialog.is_pattern.text())
        assert not dialog.ok.isEnabled()
        user.click(dialog.show_preview)
        assert [dialog.model.index(0, column).data() for column in (0, 2, 3)] == [
            "3",
            "070 0#$a1$bAg84F no.25",
            "070 0#$a1$bAg84F no. 25",
        ]
        user.press("Down", "Space", "Return")

    user.will(replace)
    user.press("Ctrl+H")
    assert page.file.document.unsaved() == [0, 2, 6]
    user.press("Ctrl+Z")
    assert page.file.document.unsaved() == [0]


@pytest.mark.parametrize(
    ("command", "text", "expected"),
    [
        ("set-indicator", "", ["070 ##$aHCl06$b.F37 1984", "086 0#$aA 1.107:512"]),
        ("delete-from-records", "", ["086 0#$aA 1.107:512"]),
        ("add-to-records", "099 ##$aWEB", ["070 0#$aHCl06$b.F37 1984", "086 0#$aA 1.107:512", "099 ##$aWEB"]),
    ],
)
def test_batches_on_the_selected_records(user, page, command, text, expected):
    user.press("Shift+Down")
    user.will(lambda dialog: (user.type(text), user.click(dialog.show_preview), user.click(dialog.ok)))
    user.menu(command)
    assert (page.file.document.unsaved(), user.fields()) == ([0, 1], expected)


def test_a_case_slip_is_fixed_from_its_siblings(user, page):
    counts.choose(user, rule="sibling-case")
    user.settle()
    user.will(lambda dialog: (user.qtbot.waitUntil(dialog.ok.isEnabled), user.press("Return")))
    counts.take(user, "Fix these…")
    assert user.fields() == ["070 0#$a1$bAg84F no.31"]


def test_the_shelf_follows_the_typing_and_opens_a_neighbour(user, page, qtbot, make_file):
    def around():
        rows = page.shelf.model.rows
        own = next((at for at, row in enumerate(rows) if row.bold), 0)
        return [row.cells[0].text for row in rows[own - 1 : own + 2]]

    user.will(make_file(iso("070 0#$aSF300$b.A1")))
    user.menu("shelf-list")
    user.press("Ctrl+2", "Ctrl+L")
    user.type("SF280")
    qtbot.waitUntil(lambda: around() == ["SF271", "SF280.K44 1921", "SF300.A1"])
    user.click_cell(page.shelf.table, page.shelf.table.currentIndex().row() - 1)
    assert page.file.index == 11


def test_the_shelf_has_a_neighbour_once_however_many_fields_hold_its_number(user, make_file, qtbot):
    thrice = iso("050 00$aSF2$b.A1", "090 ##$aSF2$b.A1", "999 ##$aSF2 .A1$wLC$iX1", number="r2")
    page = user.start(make_file(iso("050 00$aSF1"), thrice), profiles=["symphony"])
    user.press("Ctrl+2")
    qtbot.waitUntil(lambda: [row.cells[2] for row in page.shelf.model.rows] == ["1", "2"])


def test_typing_another_titles_number_is_reported(user, page):
    user.press("Ctrl+L")
    user.type("SF968")
    user.press("Tab")
    user.type(".S54 1972")
    user.settle()
    assert "same-number" in user.rules()


def test_a_cutter_is_proposed_and_a_field_derived(user, page):
    user.go_to(19)
    user.press("Ctrl+T", "Esc")
    assert not page.file.modified
    user.press("Ctrl+L", "Ctrl+T", "Return", "Ctrl+R", "Return")
    assert (user.fields(), page.file.document.unsaved()) == (
        ["070 0#$aTS850$b.S63 1955", "090 ##$aTS850$b.S63 1955"],
        [18],
    )


@pytest.mark.parametrize(("kind", "first", "count"), [("problems", "2", 15), ("shelf", "636.5/083", 35)])
def test_reports(user, page, tmp_path, kind, first, count):
    user.will(lambda dialog: (user.choose(dialog.kind, kind), user.click(dialog.ok)), tmp_path / "report.csv")
    user.press("Ctrl+Shift+E")
    with (tmp_path / "report.csv").open(encoding="utf-8-sig") as file:
        _headings, *rows = csv.reader(file)
    assert (first in [row[0] for row in rows], len(rows)) == (True, count)


def test_long_work_shows_progress_and_can_be_cancelled(user, page, qtbot):
    def endless(progress):
        while True:
            progress(0.5)

    def cancel():
        dialog = user.window.findChild(progress.ProgressDialog)
        if dialog and dialog.bar.value() == 50:
            user.press("Esc")

    timer = progress.QTimer(interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    with pytest.raises(CancelledError):
        progress.run_with_progress(user.window, "Working", endless)
    timer.stop()


@needs_shared
def test_the_whole_errand(user, tmp_path):
    path = shutil.copyfile(CORPUS / "nal" / "nal-catalog-usda-serials.mrc", tmp_path / "serials.mrc")
    before, page, intended = read_all(path), user.start(path), {}

    counts.choose(user, rule="sibling-case")
    assert user.listed() == [203, 591, 830, 996, 1249]

    def fix_all_but_one(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        user.click_cell(dialog.table, 2, 1)
        user.press("Space")
        intended.update(
            {row.record + 1: to_notation(row.change.new) for row in dialog.model.rows if row.record != 829}
        )
        user.click(dialog.ok)

    user.will(fix_all_but_one)
    counts.take(user, "Fix these…")
    assert user.listed() == [830]

    user.press("Ctrl+Shift+A")
    user.go_to(308)
    user.press("F8")
    user.type("8")
    intended[308] = "070 0#$aaSD11.U5936$bno.8"

    def derive(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled, timeout=60_000)
        assert any("old USDA" in row.change.note for row in dialog.model.rows)
        user.click(dialog.ok)

    user.will(derive)
    user.press("Ctrl+Shift+R")
    assert sum("090" in page.file.document.record(at).tags for at in page.file.document.unsaved()) > 50
    user.press("Ctrl+Z", "Ctrl+S")
    user.will(
        lambda dialog: (user.choose(dialog.kind, "changes"), user.click(dialog.ok)), tmp_path / "changes.xlsx"
    )
    user.press("Ctrl+Shift+E")

    pairs = list(enumerate(zip(before, read_all(path), strict=True), 1))
    changed = {
        at: [to_notation(new) for old, new in zip(a.fields(), b.fields(), strict=True) if old != new]
        for at, (a, b) in pairs
        if a.raw != b.raw
    }
    assert changed == {at: [notation] for at, notation in intended.items()}
    assert len(intended) == 5
    _headings, *rows = openpyxl.load_workbook(tmp_path / "changes.xlsx").active.values
    assert {int(row[0]): row[4] for row in rows} == intended
