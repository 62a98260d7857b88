"""New numbers from a spreadsheet, in the window."""

import pytest

from tests.records import iso, notations
from tests.workflows.spreadsheets.test_workbook import workbook


@pytest.fixture
def page(user, make_file):
    records = (iso(f"070 0#$aSF{at}$b.A1", number=f"b{at}") for at in (1, 2, 3))
    return user.start(make_file(*records))


def numbers(page):
    return [notations(page.file.document.record(at), "070")[0][8:] for at in range(3)]


def test_the_preview_lists_what_is_left_and_one_undo_takes_all_back(user, page, tmp_path, qtmodeltester):
    rows = [["ID", "New"], ["b1", "SF7 .B2"], ["b2", "SF8 .c3"], ["b3", "SF9 .D4"], ["b9", "SF1 .A1"]]
    (tmp_path / "t.xlsx").write_bytes(workbook(rows))

    def look(dialog):
        user.qtbot.waitUntil(lambda: bool(dialog.model.rows))
        assert [row.record for row in dialog.model.rows] == [0, 2]
        assert [row.cells[:2] for row in dialog.left.rows] == [("3", "b2"), ("5", "b9")]
        assert dialog.summary.text() == "2 changes ticked, of 2 listed. 2 rows are skipped."
        assert dialog.left_table.isVisible()
        qtmodeltester.check(dialog.left)
        assert not page.file.modified
        user.press("Return")

    user.will(tmp_path / "t.xlsx", look)
    user.menu("renumber")
    assert numbers(page) == ["SF7$b.B2", "SF2$b.A1", "SF9$b.D4"]
    user.press("Ctrl+Z")
    assert numbers(page) == ["SF1$b.A1", "SF2$b.A1", "SF3$b.A1"]


def test_columns_with_other_headings_are_chosen(user, page, tmp_path):
    (tmp_path / "t.csv").write_text("Title;Was;Is\nHens;SF2 .A1;SF5 .E5\n", encoding="utf-8")

    def choose(dialog):
        user.qtbot.waitUntil(lambda: dialog.summary.text().startswith("Choose the column"))
        assert not dialog.ok.isEnabled()
        user.choose(dialog.columns["new"], "Is")
        user.choose(dialog.columns["old"], "Was")
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        user.click(dialog.ok)

    user.will(tmp_path / "t.csv", choose)
    user.menu("renumber")
    assert numbers(page) == ["SF1$b.A1", "SF5$b.E5", "SF3$b.A1"]


def test_a_file_that_is_no_table_is_named(user, page, tmp_path):
    (tmp_path / "t.xlsx").write_bytes(b"PK\x03\x04....")
    user.will(tmp_path / "t.xlsx", "OK")
    user.menu("renumber")
    assert "t.xlsx is a workbook" in user.told[0]


def test_items_that_are_not_read_yet_can_be_read_from_the_dialog(user, make_file, tmp_path):
    records = [iso(f"952 ##$2lcc$aMAIN$oSF{at} .A1$p3123400{at}$yBK", number=f"b{at}") for at in range(1, 9)]
    user.start(make_file(*records))
    (tmp_path / "t.csv").write_text("barcode,new\n31234001,SF9 .B2\n", encoding="utf-8")

    def read_them(dialog):
        user.qtbot.waitUntil(dialog.read_items.isVisible)
        user.click(dialog.read_items)
        assert not dialog.read_items.isVisible()
        user.click(dialog.ok)

    user.will(tmp_path / "t.csv", read_them)
    user.menu("renumber")
    assert user.fields("952") == ["952 ##$2lcc$aMAIN$oSF9 .B2$p31234001$yBK"]


def test_copies_that_were_given_different_numbers_leave_the_rest_unticked(user, make_file, tmp_path):
    record = iso(*(f"952 ##$2lcc$aMAIN$oSF1 .A1$p{barcode}" for barcode in (11, 12, 13)))
    user.start(make_file(record), profiles=["koha"])
    (tmp_path / "t.csv").write_text("barcode,new\n11,SF2 .B2\n12,SF3 .C3\n", encoding="utf-8")

    def apply(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        user.click(dialog.ok)

    def look(dialog):
        user.qtbot.waitUntil(lambda: bool(dialog.model.rows))
        assert not any(dialog.model.ticks) and "different ones" in dialog.model.rows[0].change.note
        dialog.reject()

    user.will(tmp_path / "t.csv", apply)
    user.menu("renumber")
    user.settle()
    user.will(look)
    user.press("Ctrl+Shift+U")


@pytest.mark.parametrize(
    ("layout", "before", "after"),
    [
        ("koha", "952 ##$2ddc$oPR6068.O93 H37 1998$p1", "952 ##$2lcc$oPR6068.O93 H37 1998$p1"),
        ("symphony", "999 ##$aPR6068 .O93$wDEWEY$i1", "999 ##$aPR6068 .O93$wLC$i1"),
    ],
)
def test_a_reclassified_copy_is_offered_its_new_scheme(user, make_file, layout, before, after):
    user.start(make_file(iso(before)), profiles=[layout])
    user.press("F8", "Alt+Return")
    assert (user.fields(before[:3]), user.rules()) == ([after], [])
