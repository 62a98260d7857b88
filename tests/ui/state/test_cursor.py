"""Every command works on one cursor, wherever the focus happens to be."""

import pytest
from PySide6.QtWidgets import QApplication

from marcedit_cn.bundled import SAMPLE
from tests.records import iso

BOTH = iso("050 00$aQA76$b.A1", "070 0#$aSF485$b.R63", number="r1")
NAL = iso("070 0#$aSF505$b.D8", "082 04$a636.597$223", number="r2")
LC = iso("050 00$aQA9$b.B2", number="r3")
LATE = iso("050 00$aQA1$b.C3", "060 00$aW1", "070 0#$aSF1$aSF2$b.E5", number="r4")
EDITING_KEYS = ["Ctrl+K", "Ctrl+Shift+K", "Ctrl+D", "Ctrl+Shift+D", "Ctrl+Shift+Return", "Ctrl+V"]
EDITING_KEYS += ["Alt+Up", "Alt+Down", "Alt+Shift+Up", "Alt+Shift+Down"]


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(BOTH, NAL, LC, LATE))


def cell(user):
    """The tag and value that have the keyboard, by the widgets alone."""
    assert user.form.isAncestorOf(user.focus)
    return user.card.tag.text(), user.form.grid.currentIndex().data()


@pytest.mark.parametrize("key", ["Ctrl+L", "Return", "F6"])
def test_editing_starts_in_the_field_that_the_list_shows(user, page, key):
    user.press(key)
    assert cell(user) == ("070", "SF485")


def test_the_shelf_and_the_clipboard_take_the_field_that_the_list_shows(user, page, qtbot):
    user.click_value(0)
    user.press("Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "QA76.A1"
    user.click_cell(page.records.table, 0)
    user.press("Ctrl+2", "Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "SF485.R63"
    qtbot.waitUntil(lambda: [row.cells[0].text for row in page.shelf.model.rows if row.bold] == ["SF485.R63"])


def test_a_label_is_of_the_field_that_the_list_shows(user, page):
    def look(dialog):
        assert dialog.preview.lines[0] == "SF"
        user.press("Esc")

    user.will(look)
    user.press("Ctrl+P")


def test_a_fault_in_another_field_does_not_take_the_lead(user, make_file):
    page = user.start(make_file(NAL, iso("050 00$aQAl76", "070 0#$aSF485")))
    user.press("Down")
    assert (user.rules() != [], page.file.field.tag) == (True, "070")


def test_the_tag_and_subfield_go_from_record_to_record(user, page):
    user.press("Ctrl+L", "Tab", "Alt+Right")
    assert cell(user) == ("070", ".D8")
    user.press("Alt+Right")
    user.type("x")
    assert (user.focus, page.file.modified) == (page.editor.add, False)
    user.press("Alt+Right")
    assert cell(user) == ("070", ".E5")
    user.press("Alt+Left", "Alt+Left", "Alt+Left")
    assert cell(user) == ("070", ".R63")


def test_the_focus_stays_with_its_field_when_a_batch_adds_one_before_it(user, page):
    user.press("Ctrl+L", "Tab")
    user.will(
        lambda dialog: (user.type("060 00$aW2"), user.click(dialog.show_preview), user.click(dialog.ok))
    )
    user.menu("add-to-records")
    assert (len(user.fields()), cell(user)) == (3, ("070", ".R63"))
    user.press("Ctrl+Z")
    assert (len(user.fields()), cell(user)) == (2, ("070", ".R63"))


def panels(page):
    records = page.records
    return [
        records.search,
        records.order,
        records.table,
        page.editor.profile,
        page.view,
        page.counts.table,
    ]


def test_editing_keys_do_nothing_outside_the_forms(user, page):
    QApplication.clipboard().setText("099 ##$aWEB")
    for widget in set(panels(page)) - {page.view}:  # which is an editor too
        for key in EDITING_KEYS:
            user.press("Ctrl+L")
            widget.setFocus()
            user.press(key)
            if popup := QApplication.activePopupWidget():
                user.press("Esc")
            assert page.file.undo.count() == 0, (widget, key, popup)


def test_keys_for_a_subfield_do_nothing_on_an_indicator(user, page):
    user.form.boxes[1].setFocus()
    user.press("Ctrl+K", "Ctrl+Shift+D", "Alt+Up")
    assert page.file.undo.count() == 0


def test_a_menu_opened_by_keyboard_acts_on_the_subfield(user, page):
    user.press("Ctrl+L", "Tab", "Alt+E", "E")
    assert user.fields("070") == ["070 0#$aSF485"]


def test_undo_and_redo_work_from_every_panel(user):
    page = user.start(SAMPLE)
    user.will(lambda dialog: (user.qtbot.waitUntil(dialog.ok.isEnabled), user.click(dialog.ok)))
    user.press("Ctrl+Shift+F")
    for widget in panels(page):
        for key, modified in (("Ctrl+Z", False), ("Ctrl+Y", True)):
            widget.setFocus()
            user.press(key)
            assert page.file.modified == modified, (widget, key)
