"""The middle column, measured in the whole window."""

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QComboBox, QLabel, QPushButton

from marcedit_cn.profiles.loader import BUNDLED
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.form.cell_painter import ARROW, PADDING, code_margins
from marcedit_cn.ui.form.subfield_model import NAME_ROLE
from marcedit_cn.ui.launch import use_language
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from tests.records import iso

FIVE = ["050 00$aSD390$b.F67 1984", "060 00$aWB 100$bA512 1984", "070 0#$aSD390$b.F67 1984"]
FIVE += ["082 04$a634.9$223", "090 ##$aSD390$b.F67 1984"]
ITEMS = [f"999 ##$aSD390 .F67 1984$wLC$c{n}$i3100000000{n}$lSTACKS$mMAIN" for n in (1, 2, 3)]
SMALL_SCREEN = 1366, 697  # what 1366x768 leaves between a title bar and a task bar
USUAL_LINE = 14  # pixels: the height of DejaVu Sans, for which that screen is to be enough


def small_screen():
    """A font with taller lines, such as Noto Sans, is given a screen with as many lines."""
    width, height = SMALL_SCREEN
    return width, height * max(theme.line_height(), USUAL_LINE) // USUAL_LINE


def start(user, path, size=(1366, 768), **settings):
    page = user.start(path, **settings)
    user.window.resize(*size)
    user.settle()
    return page


def in_window(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def is_whole(widget):
    seen = in_window(widget)
    while widget := widget.parentWidget():
        if not in_window(widget).contains(seen):
            return False
    return True


def overflows(widget, text, room):
    needed = widget.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap.value, text)
    return needed.width() > room.width() or needed.height() > room.height()


def clipped(card):
    """The texts of the field in hand that have no room in their widgets, or stick out of their parents."""
    found = []
    for kind, margin in ((QLabel, 0), (QComboBox, ARROW + PADDING), (QPushButton, 6)):
        for widget in filter(kind.isVisible, card.findChildren(kind)):
            text = widget.currentText() if kind is QComboBox else widget.text()
            outside = not widget.parentWidget().rect().contains(widget.geometry())
            is_cut = overflows(widget, text, widget.rect().adjusted(0, 0, -margin, 0))
            if text and widget is not card.caption and (outside or is_cut):
                found.append(text)
    grid = card.form.grid
    for row in range(grid.model().rowCount()):
        code = grid.model().index(row, 0)
        if overflows(grid, code.data(NAME_ROLE), grid.visualRect(code).adjusted(0, 0, -code_margins(), 0)):
            found.append(code.data())
    return found


def places(page):
    card, editor = page.editor.card, page.editor
    return [in_window(each) for each in (card, card.form.grid, *card.form.boxes.values(), editor.add)]


@pytest.fixture(params=["", "Liberation Sans", "DejaVu Serif"])
def any_font(request, qapp):
    """One that is not installed gives way to another, which is as good a test."""
    usual = qapp.font()
    qapp.setFont(QFont(request.param) if request.param else usual)
    yield
    qapp.setFont(usual)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_four_fields_and_three_items_fit_a_small_screen(user, qapp, make_file, any_font, language):
    use_language(qapp, language)
    fields = FIVE[0], FIVE[1], "070 0#$aSD39O$b.F67 1984", FIVE[3]
    page = start(user, make_file(iso(*fields, *ITEMS)), profiles=["symphony"])
    user.window.resize(*small_screen())
    user.settle()
    editor = page.editor
    for table in (editor.numbers, editor.items.table):
        last = table.visualRect(table.model().index(2, 0))
        assert is_whole(table) and table.viewport().rect().contains(last)
    assert (is_whole(editor.card), clipped(editor.card)) == (True, [])
    assert [each.isVisible() for each in editor.findChildren(QComboBox)].count(True) == 3


def test_no_barcode_or_volume_is_cut_off(user, make_file):
    item = "999 ##$aSD390 .F67$wLC$vv.12, pt.3 1984$i31924000123456789$lSTACKS"
    table = start(user, make_file(iso(item)), profiles=["symphony"]).editor.items.table
    for column in range(2, table.model().columnCount()):
        text = table.model().index(0, column).data()
        assert not text or table.fontMetrics().horizontalAdvance(text) + PADDING < table.columnWidth(column)


def test_the_number_is_large_with_its_parts_named_and_its_label(user, make_file):
    start(user, make_file(iso(*FIVE[:2], "070 0#$a1$bAg84F no.31")))
    number = user.card.number
    assert [(part.name, number.marked.text[part.start : part.end]) for part in number.parts] == [
        ("class", "1"),
        ("mark", "Ag84F"),
        ("volume", "no.31"),
    ]
    assert number.arrangement()[0].pointSizeF() > 2 * number.font().pointSizeF()
    assert (user.card.label.lines, user.card.caption.text()) == (["1", "Ag84F", "no.31"], "USDA scheme")
    column = number.arrangement()[1][2]
    user.click(number, QPoint(column.left + 5, 10))
    user.type("no.32")
    user.settle()
    assert (user.fields("070"), user.card.label.lines[-1]) == (["070 0#$a1$bAg84F no.32"], "no.32")


def test_a_finding_stands_once_and_its_buttons_answer_it(user, make_file):
    page = start(user, make_file(iso("050 00$aQAl76$b.A1", "070 0#$aHCl06$b.U53")))
    user.press("F8")
    words = page.editor.finding.message
    labels = [each.text() for each in user.window.findChildren(QLabel) if each.isVisible()]
    assert [*labels, user.window.statusBar().currentMessage()].count(words) == 1
    user.click_button(user.card, "It is right")
    user.open_field(1)
    user.click_button(user.card, "Use HC106.U53")
    assert (user.fields(), user.rules()) == (["050 00$aQAl76$b.A1", "070 0#$aHC106$b.U53"], [])


def test_one_key_takes_the_fix_and_one_says_that_it_is_right(user, make_file):
    start(user, make_file(iso("050 00$aQAl76$b.A1", "070 0#$aHCl06$b.U53")))
    user.press("F8", "Alt+Shift+Return", "F8", "Alt+Return", "Alt+Return")
    assert (user.fields(), user.rules()) == (["050 00$aQAl76$b.A1", "070 0#$aHC106$b.U53"], [])


def test_each_finding_of_a_field_can_be_turned_to(user, make_file):
    page = start(user, make_file(iso("070 5#$aHCl06$b.U53")))
    seen = []
    for _turn in range(2):
        seen.append(page.editor.finding)
        user.click(user.card.message.next)
    assert seen == page.file.findings


@pytest.mark.parametrize(
    ("field", "typed", "mended"),
    [("050 00$aHC106$bU52", ".", "050 00$aHC106$b.U52"), ("070 0#$aHCl06$b.U5", "1", "070 0#$aHC106$b.U5")],
)
def test_what_is_missing_gets_a_caret_and_what_is_wrong_a_selection(user, make_file, field, typed, mended):
    page = start(user, make_file(iso(field)))
    page.go_to_finding(page.file.findings[0])
    user.type(typed)
    assert user.fields() == [mended]


def test_typing_at_a_missing_subfield_replaces_no_other(user, make_file):
    page = start(user, make_file(iso("070 0#$b.U5")))
    user.press("F8", "x")
    assert (page.file.modified, user.card.message.isAncestorOf(user.focus)) == (False, True)


def test_the_layout_is_the_same_from_record_to_record(user, make_file):
    page = start(user, make_file(iso(FIVE[2]), iso(*FIVE), iso("050 00$aHCl06"), iso(FIVE[4])))
    first = places(page)
    for _record in range(3):
        user.press("Alt+Right")
        assert places(page) == first


def test_the_items_stay_where_they_are_when_one_is_clicked(user, make_file):
    page = start(user, make_file(iso(*FIVE[:3], *ITEMS)), profiles=["symphony"])
    table = page.editor.items.table
    before = in_window(table)
    user.click_cell(table, 1, 1)
    assert (in_window(table), user.card.tag.text(), user.card.label.lines[-1]) == (before, "999", "c.2")


def test_the_items_stay_in_sight_under_many_fields(user, make_file):
    page = start(user, make_file(iso(*FIVE * 3, *ITEMS)), SMALL_SCREEN, profiles=["symphony"], zoom=130)
    assert is_whole(page.editor.items.table)


@pytest.mark.parametrize(("language", "zoom"), [("en", 100), ("fr", 150)])
def test_nothing_moves_as_findings_come_and_go(user, qapp, make_file, language, zoom):
    use_language(qapp, language)
    page = start(user, make_file(iso(*FIVE)), zoom=zoom)
    user.press("Ctrl+L")
    before, said = places(page)[:-1], set()
    for typed in ["SD39O", "sd390", "SD 390 (", "x" * 10_000, "SD390"]:
        user.press("Ctrl+A")
        user.paste(typed)
        user.press("Return", "Return")
        user.settle()
        said.add(user.card.message.line.text())
        assert places(page)[:-1] == before
    assert len(said) >= 4


@pytest.mark.parametrize("profile", [name for name in BUNDLED if "marc" in name or "oclc" in name])
@pytest.mark.parametrize(("language", "zoom"), [("en", 100), ("fr", 150)])
def test_no_name_in_any_profile_is_clipped(user, qapp, make_file, profile, language, zoom):
    """Every indicator value and subfield code."""
    fields = []
    for tag, definition in load_profile(profile).fields.items():
        first, second = (list(each.codes) or [" "] for each in definition.indicators)
        codes = list(definition.subfields)
        for at in range(max(len(first), len(second), len(codes) // 4 + 1)):
            subfields = "".join(f"${code}A1" for code in codes[4 * at :][:4] or codes[:1])
            fields.append(f"{tag} {first[at % len(first)]}{second[at % len(second)]}{subfields}")
    use_language(qapp, language)
    page = start(user, make_file(iso(*fields, kind=profile)), zoom=zoom, profiles=[profile])
    assert len(page.editor.positions) >= len(fields)
    for position in page.editor.positions:
        page.file.point_at(Cursor(position))
        assert clipped(user.card) == []


def test_a_record_with_no_number_says_so_and_offers_to_add_one(user, make_file):
    page = start(user, make_file(iso("245 00$aGeese")))
    assert (page.editor.empty.isVisible(), user.card.isVisible()) == (True, False)
    user.click(page.editor.add)
    user.press("Return")
    user.type("SF505")
    assert (user.fields(), page.editor.empty.isVisible()) == (["070 ##$aSF505"], False)
