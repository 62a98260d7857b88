"""The forms, measured in the whole window."""

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QPushButton

from marcedit_cn.profiles.loader import BUNDLED
from marcedit_cn.profiles.numbers import Shelved
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.launch import use_language
from tests.records import iso

FIVE = ["050 00$aSD390$b.F67 1984", "060 00$aWB 100$bA512 1984", "070 0#$aSD390$b.F67 1984"]
FIVE += ["082 04$a634.9$223", "090 ##$aSD390$b.F67 1984"]
CAPTIONS = {
    "en": "NAL, LC style: class letters SD, class 390 (Forestry > Forest soils), Cutter .F67, date 1984",
    "fr": "NAL, style LC : lettres de classe SD, indice 390 (Foresterie > Forest soils), Cutter .F67, "
    "date 1984",
}


def start(user, path, **settings):
    page = user.start(path, **settings)
    user.window.resize(1366, 768)
    user.settle()
    return page


def in_window(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def overflows(widget, text, room):
    needed = widget.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap.value, text)
    return needed.width() > room.width() or needed.height() > room.height()


def clipped(page):
    """The texts of the middle panel that have no room in their widgets, or stick out of their parents."""
    editor, found = page.editor, []
    for kind in (QLabel, QComboBox, QPushButton):
        for widget in filter(kind.isVisible, editor.findChildren(kind)):
            text = getattr(widget, "shown_text", widget.currentText)() if kind is QComboBox else widget.text()
            margin = {QLabel: 0, QComboBox: 20, QPushButton: 6}[kind]
            outside = not widget.parentWidget().rect().contains(widget.geometry())
            if text and (outside or overflows(widget, text, widget.rect().adjusted(0, 0, -margin, 0))):
                found.append(text)
    for form in editor.forms:
        assert in_window(form).right() <= in_window(editor).right()
        for row in range(form.model.rowCount()):
            code = form.model.index(row, 0)
            if overflows(form.grid, code.data(), form.grid.visualRect(code).adjusted(0, 0, -20, 0)):
                found.append(code.data())
    return found


def places(page):
    return [
        in_window(widget) for form in page.editor.forms for widget in (form, form.grid, *form.boxes.values())
    ]


@pytest.mark.parametrize("second", [FIVE[1], "086 0#$aA 13.88:PNW-GTR-123$2sudocs"])
@pytest.mark.parametrize(("language", "caption"), CAPTIONS.items(), ids=CAPTIONS)
def test_five_fields_show_at_once_with_their_parts_and_a_finding(
    user, qapp, make_file, monkeypatch, second, language, caption
):
    use_language(qapp, language)
    monkeypatch.setattr(Shelved, "explanation", lambda _self: caption)
    page = start(user, make_file(iso(FIVE[0], second, *FIVE[2:4], "090 ##$aSD39O$b.F67 1984")))
    assert [form.visibleRegion().boundingRect() for form in page.editor.forms] == [
        form.rect() for form in page.editor.forms
    ]
    assert [form.parts.text() for form in page.editor.forms] == [caption] * 5
    assert "SD390" in page.editor.forms[4].message.line.text()
    assert clipped(page) == []


@pytest.mark.parametrize("count", [1, 5])
@pytest.mark.parametrize(("language", "zoom"), [("en", 100), ("fr", 150)])
def test_nothing_moves_as_findings_come_and_go(user, qapp, make_file, count, language, zoom):
    use_language(qapp, language)
    page = start(user, make_file(iso(*FIVE[:count])), zoom=zoom)
    user.press("Ctrl+L")
    before, said = places(page), set()
    for typed in ["SD39O", "sd390", "SD 390 (", "x" * 10_000, "SD390"]:
        user.press("Ctrl+A")
        user.paste(typed)
        user.press("Return", "Return")
        user.settle()
        message = user.form.message.line
        said.add(message.text())
        assert places(page) == before
        assert len(typed) > 99 or message.text() not in clipped(page)
    assert len(said) >= 4


@pytest.mark.parametrize("profile", [name for name in BUNDLED if "marc" in name or "oclc" in name])
@pytest.mark.parametrize(("language", "zoom"), [("en", 100), ("fr", 100), ("fr", 150)])
def test_no_name_in_any_profile_is_clipped(user, qapp, make_file, profile, language, zoom):
    """Every indicator value and subfield code, among enough fields to be shown densely."""
    fields = []
    for tag, definition in load_profile(profile).fields.items():
        first, second = (list(each.codes) or [" "] for each in definition.indicators)
        codes = list(definition.subfields)
        for at in range(max(len(first), len(second), len(codes) // 4 + 1)):
            subfields = "".join(f"${code}A1" for code in codes[4 * at :][:4] or codes[:1])
            fields.append(f"{tag} {first[at % len(first)]}{second[at % len(second)]}{subfields}")
    records = [iso(*fields[at : at + 12], kind=profile) for at in range(0, len(fields), 12)]
    use_language(qapp, language)
    page = start(user, make_file(*records), zoom=zoom, profiles=[profile])
    for _record in records:
        assert page.editor.forms
        assert clipped(page) == []
        user.press("Alt+Right")
        QApplication.processEvents()


def test_a_long_value_gets_the_width_of_the_form(user, make_file):
    value = "G29B no.2000-O rev. 1961 suppl. 2"
    start(user, make_file(iso(*FIVE[:2], f"070 0#$a407$b{value}", *FIVE[3:])))
    user.press("Ctrl+L", "Tab")
    assert user.focus.fontMetrics().horizontalAdvance(value) < user.focus.width()


def test_the_buttons_that_a_dense_form_has_no_room_for_are_in_its_menu(user, make_file):
    page = start(user, make_file(iso(*FIVE)))
    user.click_button(page.editor.forms[0], "More commands")
    user.press("Up", "Return")
    assert user.fields()[:2] == [FIVE[1], FIVE[0]]


def test_with_few_fields_the_indicators_have_their_captions(user, make_file):
    start(user, make_file(iso(*FIVE[2:4]), iso(*FIVE)))
    assert user.form.captions[1].isVisible()
    user.press("Alt+Right", "Ctrl+L", "Shift+Tab", "Shift+Tab", "Shift+Tab")
    assert not user.form.captions[1].isVisible()
    assert user.form.parts.text() == "First indicator: Existence in NAL collection"
