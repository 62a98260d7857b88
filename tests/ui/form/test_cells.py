"""A cell of the grid, open and closed, and the controls round it."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QApplication, QToolButton

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import Mark, Marked, with_mark_in_sight
from tests.records import iso

HENS = iso("070 0#$aSF485$b.R63", number="r1")
THREE = iso("050 00$aQA76", "060 00$aW1", "070 0#$aSF485", number="r2")


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(HENS, THREE))


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        (["End", "Backspace"], "SF489"),
        (["Backspace"], "SF489"),
        (["Home"], "9SF485"),
        (["Home", "Del"], "9F485"),
        (["Del"], "SF4859"),
        (["Shift+Left"], "SF489"),
        (["Ctrl+A"], "9"),
        (["Ctrl+Left"], "9SF485"),
    ],
)
def test_editing_keys_open_a_closed_cell(user, page, keys, value):
    user.press("F6", *keys)
    user.type("9")
    assert user.fields() == [f"070 0#$a{value}$b.R63"]


@pytest.mark.parametrize("name", theme.THEMES)
def test_open_and_closed_look_different(user, make_file, name):
    def ground():
        grid = user.form.grid
        cell = grid.visualRect(grid.currentIndex())
        return grid.viewport().grab().toImage().pixelColor(cell.right() - 10, cell.center().y()).name()

    user.start(make_file(HENS), theme=name)
    user.press("Ctrl+L")
    opened = ground()
    user.press("Return")
    assert (opened, ground()) == (theme.current.base, theme.current.selection)


def test_an_input_method_composes_in_a_closed_cell(user, page):
    user.press("F6")
    grid, committed = user.focus, QInputMethodEvent()
    before = grid.grab().toImage()
    assert grid.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    QApplication.sendEvent(grid, QInputMethodEvent("´", []))
    # A change of focus would end the composition.
    assert (user.focus, page.file.modified, grid.grab().toImage() == before) == (grid, False, False)
    committed.setCommitString("É")
    QApplication.sendEvent(grid, committed)
    user.type("1")
    assert user.fields() == ["070 0#$aÉ1$b.R63"]


@pytest.mark.parametrize("later", ["", "77"])
def test_escape_does_not_take_back_what_was_saved(user, page, later):
    user.press("Ctrl+L")
    user.type("SF9")
    user.press("Ctrl+S")
    user.type(later)
    user.press("Esc")
    assert (user.fields(), page.file.modified) == (["070 0#$aSF9$b.R63"], False)


def test_a_double_click_on_a_fix_takes_one(user, make_file):
    page = user.start(make_file(iso("070 5#$aSF485 $b.R63")))
    assert len(user.rules()) == 2
    user.double_click(user.card.message.right)
    assert (len(user.rules()), page.file.modified) == (1, False)


def test_a_double_click_on_a_number_opens_that_number(user, page):
    user.press("Alt+Right")
    numbers = page.editor.numbers
    user.double_click(numbers.viewport(), numbers.visualRect(numbers.model().index(0, 0)).center())
    assert user.card.tag.text() == "050"


def test_each_quick_click_on_next_record_counts(user, make_file):
    page = user.start(make_file(HENS, THREE, HENS))
    (button,) = [each for each in page.editor.findChildren(QToolButton) if each.toolTip() == "Next record"]
    user.double_click(button)
    assert page.file.index == 2


@pytest.mark.parametrize(("steps", "shown"), [(1, "$a"), (2, "# –"), (3, "0 –")])
def test_alt_down_opens_a_dropdown_and_moves_nothing(user, page, steps, shown):
    user.press("Ctrl+L", *["Shift+Tab"] * steps, "Alt+Down")
    assert QApplication.activePopupWidget()
    chosen = user.focus.activeAction().text() if steps == 1 else user.focus.currentIndex().data()
    assert chosen.startswith(shown)
    user.press("Esc")
    assert (QApplication.activePopupWidget(), page.file.undo.count()) == (None, 0)


def test_a_click_elsewhere_while_typing_takes_the_focus(user, page):
    user.press("Alt+Right", "Ctrl+L")
    user.type("SF1")
    user.click_value(0)
    user.press("End")
    user.type("5")
    assert user.fields() == ["050 00$aQA765", "060 00$aW1", "070 0#$aSF1"]
    user.click(page.records.search)
    assert user.focus is page.records.search


def test_the_focus_stays_in_a_field_whose_last_finding_is_dismissed_by_its_button(user, make_file):
    page = user.start(make_file(iso("050 00$aQAl76", "070 0#$aSF485")))
    user.open_field(0)
    user.click(user.card.message.right)
    assert (user.rules(), user.focus, page.file.field.tag) == ([], user.form.grid, "050")


def test_a_list_of_codes_that_is_dismissed_leaves_the_arrows_harmless(user, page):
    user.press("Ctrl+L", "Shift+Tab", "Return", "Esc", "Down")
    assert (user.focus, user.form.grid.row(), page.file.undo.count()) == (user.form.grid, 1, 0)


@pytest.mark.parametrize(("width", "start"), [(10_000, "xxx"), (200, "…xx")])
def test_a_long_text_gives_up_its_start_to_show_its_mark(qapp, width, start):
    shown = with_mark_in_sight(
        Marked("x" * 200 + "l06", [Mark(200, 201, "warning")]), theme.data_font(), width
    )
    assert (shown.text[:3], shown.text[slice(*shown.marks[0][:2])]) == (start, "l")
