import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from marcedit_cn.document.recovery import journals
from marcedit_cn.workflows.reports.reports import change_rows
from tests.records import iso, read_all
from tests.ui.window.test_unfinished_work import crash

FIELDS = ("070 0#$a1$bAg84F no.52", "500 ##$aCafé", "830 #0$aFarmers' bulletin ;$vno. 25.")
BOOK, NEXT = iso(*FIELDS, encoding="marc-8"), iso("070 0#$aSB1$b.A1", number="t2")
CAFE = read_all(BOOK)[0].first("500").get("a")


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(BOOK, NEXT))


def go_to(user, tag):
    user.press("Ctrl+Shift+M", "Ctrl+Home")
    while not user.page.view.textCursor().block().text().startswith(tag):
        user.press("Down")


def said(user):
    return user.window.statusBar().currentMessage()


def test_mending_the_series_clears_the_finding_at_once(user, page):
    assert user.rules()
    go_to(user, "830")
    user.press("Return", *["Backspace"] * 3)
    user.type("52.")
    assert user.rules() == []
    user.press("Return", "Ctrl+S")
    assert user.focus is page.view
    assert page.file.document.path.read_bytes() == BOOK.replace(b"no. 25", b"no. 52") + NEXT
    user.press("Ctrl+Z")
    assert (page.file.record.revision, user.focus) == (None, page.view)


def test_fields_are_added_deleted_journalled_and_reported(user, page):
    go_to(user, "500")
    user.press("Ctrl+Shift+K", "Insert")
    user.type("246 3#$aPoulé")
    user.press("Return")
    assert page.view.textCursor().block().text().startswith("246")
    go_to(user, "LDR")
    user.press("F2", "Home", *["Right"] * 9, "Delete")
    user.type("c")
    rows = [row[3:] for row in change_rows(page.file.document, page.file.document.edited())]
    assert [(old[:3], new[:3]) for old, new in rows] == [("LDR", "LDR"), ("", "246"), ("500", "")]
    user.qtbot.waitUntil(lambda: any("Poul" in each.read_text() for each in journals()))
    user.press("Ctrl+S")
    saved = page.file.document.path.read_bytes()
    assert (saved[5:6], b"Poul\xe2e" in saved, b"Caf" in saved) == (b"c", True, False)
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert page.file.record.revision is None
    assert page.pane.box.isHidden()


def test_a_line_that_is_no_field_is_kept_and_changes_nothing(user, page):
    go_to(user, "500")
    user.press("Return")
    user.type(" $ 5")
    user.will("Save without it")
    user.press("Return", "Ctrl+S")
    assert "no subfield code" in page.pane.note.text()
    assert page.file.document.path.read_bytes() == BOOK + NEXT
    user.press("Alt+Right")
    assert (page.pane.box.isHidden(), list(page.file.unfinished)) == (True, [0])
    user.press("Alt+Left", "Ctrl+L")
    user.type("2")
    user.press("Ctrl+Shift+M", "Backspace", "Backspace", "Backspace")
    user.type("US5")
    user.press("Return")
    assert [each[:11] for each in user.fields("070", "500")] == ["070 0#$a2$b", "500 ##$aCaf"]
    assert user.fields("500")[0].endswith(" US5")
    assert (len(user.fields("500")), page.file.unfinished) == (1, {})


def damage_the_note(user):
    go_to(user, "500")
    user.press("Return")
    user.type(" and more words")
    user.press("Home", "Delete")


def test_closing_leads_to_unfinished_text_and_esc_gives_it_up(user, page):
    damage_the_note(user)
    user.press("Alt+Right")
    user.will("Go to the text")
    user.press("Ctrl+W")
    assert (page.file.index, user.focus.text()) == (0, f"00 ##$a{CAFE} and more words")
    user.press("Esc")
    assert (page.file.unfinished, page.file.modified, user.focus) == ({}, False, page.view)


def test_unfinished_text_finds_its_field_again_after_a_crash(user, page, home):
    damage_the_note(user)
    crash(user, home)
    user.will("Recover")
    page = user.start()
    user.press("Ctrl+Shift+M", "Home")
    user.type("5")
    assert (user.fields("500"), page.file.unfinished) == ([f"500 ##$a{CAFE} and more words"], {})


def click_before(user, words):
    view = user.page.view
    view.setTextCursor(view.document().find(words))
    cursor = view.textCursor()
    cursor.setPosition(cursor.selectionStart())
    user.click(view.viewport(), view.cursorRect(cursor).center())


def test_typing_and_delete_act_at_the_caret(user, page):
    click_before(user, "bulletin")
    user.type("new ")
    user.press("Delete", "Delete", "Delete", "Return", "Backspace")
    assert user.fields("830") == ["830 #0$aFarmers' newletin ;$vno. 25."]
    assert page.file.record.tags == page.file.record.original.tags


def test_the_caret_counts_an_accent_with_its_letter(user, page):
    go_to(user, "500")
    user.press("End")
    user.type("s")
    assert user.fields("500") == [f"500 ##$a{CAFE}s"]


def test_a_selection_is_typed_over_but_not_across_fields(user, page):
    page.view.setFocus()
    page.view.setTextCursor(page.view.document().find("25"))
    user.type("52")
    user.press("Return", "Ctrl+A", "Delete")
    assert (user.fields("830"), page.file.undo.count()) == (["830 #0$aFarmers' bulletin ;$vno. 52."], 1)


def test_a_double_click_on_delete_takes_one_field(user, page):
    go_to(user, "500")
    (button,) = [each for each in page.pane.findChildren(QPushButton) if each.text() == "Delete 500"]
    user.double_click(button)
    assert len(page.file.record.tags) == len(page.file.record.original.tags) - 1


def test_delete_is_offered_only_while_the_caret_shows_its_field(user, page):
    go_to(user, "500")
    (button,) = [each for each in page.pane.findChildren(QPushButton) if each.text() == "Delete 500"]
    assert button.isVisible()
    user.press("Ctrl+F")
    assert not button.isVisible()


@pytest.mark.parametrize("enter", ["type", "paste"])
@pytest.mark.parametrize("line", ["020 ##$a0803923546$c$22.95", "=020  \\\\$a0803923546$c{dollar}22.95"])
def test_a_price_is_kept_in_any_notation(user, page, enter, line):
    user.press("Ctrl+Shift+M", "Insert")
    getattr(user, enter)(line)
    assert page.file.record.first("020").subfields == (("a", "0803923546"), ("c", "$22.95"))
    assert "stands for a dollar sign" in page.pane.note.text()


def test_ctrl_d_starts_a_subfield_in_a_line_that_is_not_open(user, page):
    click_before(user, "bulletin")
    user.press("Ctrl+D", "p")
    assert user.fields("830") == ["830 #0$aFarmers'$pbulletin ;$vno. 25."]


def test_the_one_button_for_adding_leads_here_for_any_other_field(user, page):
    user.press("Ctrl+2")
    user.click(page.editor.add)
    user.focus.setActiveAction(user.focus.actions()[-1])
    user.press("Return")
    user.type("590 ##$aGift")
    assert user.fields("590") == ["590 ##$aGift"]


def test_esc_takes_back_only_what_is_not_saved(user, page):
    go_to(user, "830")
    user.press("Return")
    user.type("x")
    user.press("Escape")
    assert not page.file.modified
    user.press("Insert")
    user.type("590 ##$aOne")
    user.press("Ctrl+S")
    user.type(" two")
    user.press("Escape")
    assert (user.fields("590"), page.file.modified) == (["590 ##$aOne"], False)


def test_a_double_click_opens_a_line_and_a_paste_may_be_in_any_notation(user, page):
    go_to(user, "500")
    QTest.mouseDClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=page.view.cursorRect().center())
    user.press("Ctrl+A")
    user.paste("650  0 Poultry ǂx Feeding.\n")
    assert user.fields("500", "650") == ["650 #0$aPoultry$xFeeding."]


def test_a_call_number_field_stays_shaded_when_it_is_edited(user, page):
    user.press("Ctrl+L", "2", "Return")
    assert [each.cursor.selectedText()[:10] for each in page.view.extraSelections()] == ["070 0# $a2"]


def test_a_locked_record_says_why(user, make_file):
    page = user.start(make_file(BOOK, BOOK[:40] + b"\x1d", NEXT))
    user.press("Alt+Right", "Ctrl+Shift+M", "Insert")
    assert page.file.record.locked
    assert (said(user), page.pane.box.isHidden()) == (page.file.record.locked, True)


def test_esc_does_not_take_back_a_batch_made_while_a_line_waited(user, page):
    damage_the_note(user)
    other = page.file.document.record(1)
    page.file.edit_many({1: other.inserted(2, other.field(0)).revision}, "batch")
    user.press("Ctrl+Shift+M", "Esc")
    assert (list(page.file.document.overlay.edits), page.file.unfinished) == ([1], {})
