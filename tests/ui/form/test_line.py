"""A field as one line of text."""

import pytest
from PySide6.QtCore import Qt

from marcedit_cn.ui.form.field_editor import FieldEditor
from tests.records import field, iso

HENS = iso("050 00$aQA76", "070 0#$aSF485$b.R63", number="r1")
SLIP = iso("070 0#$aHCl06$b.U53", number="r2")


@pytest.fixture
def page(user, make_file):
    page = user.start(make_file(HENS, SLIP))
    user.press("Ctrl+L", "Ctrl+Shift+L")
    return page


def line(user):
    return user.fields("070")[0]


def test_a_field_is_switched_by_key_and_by_button_and_keeps_the_cursor(user, page):
    assert (user.focus.text(), user.focus.selectedText()) == ("0#$aSF485$b.R63", "SF485")
    assert not user.form.grid.isVisible()
    user.press("End", "Left")
    user.field_menu("one-line")
    user.type("x")
    assert (user.focus.text(), user.form.line.isVisible()) == (".R6x3", False)


def test_a_slip_is_underlined_at_its_character_and_fixed(user, page):
    def tinted():
        image = user.focus.viewport().grab().toImage()
        columns = [
            x
            for x in range(image.width())
            for y in range(image.height())
            if image.pixelColor(x, y).red() - image.pixelColor(x, y).blue() > 90
        ]
        return sum(columns) / len(columns) if columns else None

    user.press("Alt+Right")
    user.focus.select(*[len("0#$aHC")] * 2)
    left = user.focus.cursorRect().center().x()
    user.press("Right")
    assert left < tinted() < user.focus.cursorRect().center().x()
    assert "HC106" in user.card.message.line.text()
    assert "HC106" in user.focus.accessibleDescription()
    user.press("Ctrl+.", "Return")
    assert (user.focus.text(), user.card.message.finding) == ("0#$aHC106$b.U53", None)
    user.press("Ctrl+Z")
    assert user.focus.text() == "0#$aHCl06$b.U53"


def test_f8_selects_the_fault(user, page):
    user.press("F8", "1", "Ctrl+S")
    assert page.file.document.path.read_bytes() == HENS + SLIP.replace(b"HCl06", b"HC106")


def test_indicators_are_typed_and_checked(user, page):
    user.press("Home", "Del")
    user.type("7")
    assert (line(user), user.rules()) == ("070 7#$aSF485$b.R63", ["undefined-indicator"])


def test_all_of_it_can_be_typed_or_pasted_again(user, page):
    user.press("Ctrl+A")
    user.type("070 1\\ǂa 407 ǂb G29B")
    user.press("Return")
    assert (line(user), user.focus.text()) == ("070 1#$a407$bG29B", "1#$a407$bG29B")
    user.press("Ctrl+A")
    user.paste("=070  0\\$aSF1$b.A1\r\n")
    user.paste(" ǂ8 1")
    assert user.fields("070") == ["070 0#$aSF1$b.A1$81"]


def test_commands_act_on_the_subfield_at_the_cursor(user, page):
    user.press("End", "Alt+Up")
    assert line(user) == "070 0#$b.R63$aSF485"
    user.press("Ctrl+Shift+D", "End", "Ctrl+K")
    assert line(user) == "070 0#$b.R63$b.R63"
    user.press("Home", "Ctrl+K", "Alt+Shift+Up")
    assert user.fields() == ["070 0#$b.R63$b.R63", "050 00$aQA76"]
    assert user.focus is user.form.line
    user.press(*["Ctrl+Z"] * 4)
    assert page.file.record.revision is None


def test_escape_takes_back_what_was_typed_since_the_save(user, page):
    user.type("SF1")
    user.press("Ctrl+S")
    user.type("23")
    user.press("Esc", "Esc")
    assert (line(user), page.file.modified) == ("070 0#$aSF1$b.R63", False)


def test_escape_does_not_reach_into_another_record(user, page):
    user.type("SF1")
    user.press("Alt+Right", "Esc")
    assert line(user) == "070 0#$aHCl06$b.U53"


def test_what_is_not_touched_keeps_its_bytes(user, make_file):
    data = iso("099 \\_ x$a 5{dollar}a ǂb\u200b $Bz$$aend")
    page = user.start(make_file(data))
    user.press("Ctrl+L", "Ctrl+Shift+L", "End", "1", "Backspace", "Backspace", "Shift+S", "Ctrl+S")
    assert page.file.document.path.read_bytes().lower() == data.replace(b"end", b"ens").lower()


def test_retyping_a_linked_field_keeps_its_880(user, make_file):
    user.start(make_file(iso("070 0#$6880-01$aSF485", "880 0#$6070-01$aSF485")))
    user.press("Ctrl+L", "Ctrl+Shift+L", "Ctrl+A")
    user.type("0#$6880-01$aSF9")
    user.press("Left")
    user.type("12")
    assert user.fields("070", "880") == ["070 0#$6880-01$aSF129", "880 0#$6070-01$aSF129"]


def test_a_damaged_record_is_shown_and_cannot_be_edited(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF1", "500 ##$aA long note")[:-8], SLIP))
    user.press("Alt+Right", "Ctrl+L", "Ctrl+Shift+L", "Alt+Left")
    user.type("x$b")
    assert page.file.undo.count() == 0


@pytest.mark.parametrize(
    ("notation", "typed", "result"),
    [("245 10$aHens", " $c by me", "245 10$aHens$cby me"), ("001 a1", " $b", "001 a1 {dollar}b")],
)
def test_the_editor_alone_edits_a_field_of_any_tag(qtbot, notation, typed, result):
    editor, fields = FieldEditor(), []
    qtbot.addWidget(editor)
    editor.typed.connect(lambda _cursor, typed: fields.append(typed))
    editor.open_line(field(notation))
    qtbot.keyClick(editor, Qt.Key.Key_End)
    qtbot.keyClicks(editor, typed)
    assert fields[-1] == field(result.replace("{dollar}", "$"))
    qtbot.keyClick(editor, Qt.Key.Key_Escape)
    assert fields[-1] == editor.field == field(notation)
