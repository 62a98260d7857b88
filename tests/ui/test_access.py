"""Accessibility, French, preferences and keys."""

import re

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QAccessible, QColor, QHelpEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QToolTip, QWidget

from marcedit_cn import i18n
from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.form.middle_column import MiddleColumn
from marcedit_cn.ui.launch import use_language
from marcedit_cn.ui.widgets import controls, theme
from marcedit_cn.ui.widgets.keys import keys_for
from marcedit_cn.ui.widgets.text import END_ISOLATE, ISOLATE
from marcedit_cn.ui.window import menus
from tests.records import iso

DIALOGS = [
    "export",
    "report",
    "labels",
    "preferences",
    "go-to",
    "compare",
    "read-as",
    "safe-fixes",
    "house-rules",
    "propose-all",
    "run-task",
    "save-task",
]
DIALOGS += [
    "rule-fixes",
    "replace",
    "set-indicator",
    "add-to-records",
    "delete-from-records",
    "filter-by-tag",
    "keys",
    "about",
    "look-up",
    "supply",
]


def luminance(name):
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in QColor(name).getRgbF()[:3]
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(*colours):
    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("colours", theme.THEMES.values(), ids=theme.THEMES)
def test_contrast_meets_wcag_aa(colours):
    grounds = (colours.shade, colours.error_ground, colours.warning_ground)
    for back in (colours.window, colours.base, colours.stripe, *grounds):
        for fore in (
            colours.text,
            colours.muted,
            colours.accent,
            colours.error,
            colours.warning,
            colours.hint,
            colours.good,
        ):
            assert contrast(fore, back) >= 4.5, (fore, back)
    assert contrast(colours.on_accent, colours.accent) >= 4.5
    for back in (colours.selection, colours.removed, colours.added, colours.button):
        assert contrast(colours.text, back) >= 4.5
    assert (
        min(contrast(fore, colours.selection) for fore in (colours.error, colours.warning, colours.hint)) >= 3
    )


def is_named(widget):
    """By what a screen reader is told, which is not always what was set."""
    told = QAccessible.queryAccessibleInterface(widget)
    name = told.text(QAccessible.Text.Name).strip()
    if not isinstance(widget, QComboBox):
        return bool(name)
    widget.showPopup()
    list_is_named = is_named(widget.view())
    widget.hidePopup()
    # On Linux its name is only its value. What it is for must come from a label or a description.
    labelled = told.relations(QAccessible.RelationFlag.Label) or told.text(QAccessible.Text.Description)
    return list_is_named and bool(labelled or name not in ("", widget.currentText().strip()))


def unnamed(window):
    """Hidden controls count too, being on another tab or in a notice to come; but not the spare forms."""
    sheets = window.findChildren(MiddleColumn)
    return [
        f"{type(each).__name__} {each.accessibleName()!r} in {type(each.parentWidget()).__name__}"
        for each in window.findChildren(QWidget)
        if each.focusPolicy() != Qt.FocusPolicy.NoFocus
        and not each.focusProxy()
        and each.window() is window
        and (each.isVisible() or not any(sheet.isAncestorOf(each) for sheet in sheets))
        and not (isinstance(each, QLabel) and not each.text())
        and not is_named(each)
    ]


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_all_that_takes_the_focus_in_the_window_has_a_name(user, qapp, make_file, language):
    use_language(qapp, language)
    path = make_file(iso("050 00$aHCl06$b.U53", "999 ##$aHCl06 .U53$wLC$iX1"))
    page = user.start(SAMPLE, path, profiles=["symphony"])
    assert page.editor.items.table.isVisible()
    assert unnamed(user.window) == []
    for keys in (["Ctrl+L"], ["Ctrl+Shift+L"], ["Ctrl+Shift+M", "Down", "Down", "Down", "Return"]):
        user.press(*keys)
        assert is_named(user.focus), keys
    user.press("Esc")
    user.click_cell(page.editor.items.table, 0, 1)
    assert is_named(page.editor.items.table.editor)


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_every_dialog_opens_fits_the_screen_and_names_its_controls(user, qapp, language):
    def inspect(dialog):
        assert unnamed(dialog) == []
        assert dialog.minimumSizeHint().boundedTo(user.window.size()) == dialog.minimumSizeHint()
        user.press("Esc")

    use_language(qapp, language)
    user.start(SAMPLE)
    user.press("Ctrl+L")
    user.type("SF1")
    user.settle()
    for command in [*DIALOGS, "accepted"]:
        user.will(inspect)
        user.menu(command)


def test_the_window_and_qts_own_buttons_speak_french(user, qapp):
    use_language(qapp, "fr")
    user.start(SAMPLE)
    user.will("Annuler")
    user.press("F8", "Ctrl+G")
    assert user.card.name.text() == "Cote de la National Agricultural Library"
    assert user.card.message.line.text().startswith("La lettre l ou O")


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_no_menu_uses_a_letter_twice(language):
    i18n.set_language(language)
    entries = [
        [item[0] if type(item) is tuple else item.text for item in items if not isinstance(item, str)]
        for items in menus.MENUS.values()
    ]
    for texts in (list(menus.MENUS), *entries):
        letters = re.findall("&(.)", " ".join(map(i18n._, texts)).lower())
        assert len(letters) == len(set(letters)), texts


def test_no_two_commands_share_keys(qapp):
    keys = [each.toString() for _menu, command in menus.all_commands() for each in keys_for(command, {})]
    assert len(keys) == len(set(keys))
    assert all(keys)


def test_tab_goes_through_the_window_in_reading_order_and_comes_back(user):
    page = user.start(SAMPLE)
    page.records.search.setFocus()
    seen, form = [], page.editor.card.form
    for _press in range(40):
        seen.append((user.card.tag.text(), user.focus) if form.isAncestorOf(user.focus) else user.focus)
        user.press("Tab")
        if user.focus is page.records.search:
            break
    first = user.fields()[0][:3]
    wanted = [page.records.search, page.counts.my_fields, page.counts.table, page.records.table]
    wanted += [page.editor.profile, (first, form.boxes[1]), (first, form.grid)]
    wanted += [page.editor.add, page.view]
    assert list(dict.fromkeys(each for each in seen if each in wanted)) == wanted
    assert user.focus is page.records.search
    page.editor.add.setFocus()
    back = []
    while user.focus is not page.editor.profile and len(back) < 40:
        user.press("Shift+Tab")
        back.append(user.focus)
    assert (form.grid in back, form.boxes[1] in back, user.card.tag.text()) == (True, True, first)


def test_f6_goes_from_panel_to_panel(user):
    page, seen = user.start(SAMPLE), []
    for _press in range(4):
        user.press("F6")
        seen.append(user.focus)
    assert seen == [
        user.form.grid,
        page.side.tabBar(),
        page.counts.table,
        page.records.table,
    ]


def test_a_finding_is_announced_as_it_appears(user, monkeypatch):
    spoken = []

    class Reader:
        isActive = staticmethod(lambda: True)
        updateAccessibility = staticmethod(lambda event: spoken.append(event.message()))

    user.start(SAMPLE)
    monkeypatch.setattr(controls, "QAccessible", Reader)
    user.press("Ctrl+L")
    user.type("SF48l")
    QApplication.processEvents()
    assert spoken[-1].startswith("Warning: The letter l or O")


def test_record_text_is_shown_as_it_is(user, make_file):
    page = user.start(
        make_file(iso("070 0#$aSF1\u200b$b<img src=x>", "245 00$a<b>Hens</b>$bחקלאות 12$c\u202eevil"))
    )
    user.press("F1")
    assert "<b>Hens</b>" in page.editor.title.text()
    title = page.editor.title
    title.resize(40, title.height())
    QApplication.sendEvent(title, QHelpEvent(QEvent.Type.ToolTip, QPoint(), title.mapToGlobal(QPoint())))
    assert (title.textFormat(), "&lt;b&gt;" in QToolTip.text()) == (Qt.TextFormat.PlainText, True)
    assert "<img src" not in page.help.toHtml()
    assert f"$b{ISOLATE}חקלאות 12{END_ISOLATE} $c‹202E›evil" in page.view.toPlainText()
    assert "SF1‹200B›" in page.records.model.index(0, 0).data()


def test_text_zooms(user):
    page = user.start(SAMPLE)

    def sizes():
        user.settle()
        return (
            user.form.grid.rowHeight(0),
            page.records.table.rowHeight(0),
            page.view.font().pointSizeF(),
            user.card.name.font().pointSizeF(),
        )

    normal = sizes()
    user.press(*["Ctrl+="] * 5)
    assert all(large > small for large, small in zip(sizes(), normal, strict=True))
    user.press("Ctrl+0")
    assert sizes() == normal


def test_preferences_take_effect_and_are_kept(user):
    def choose(dialog):
        user.choose(dialog.theme, "dark")
        user.choose(dialog.delimiter, "ǂ")
        dialog.organization.setFocus()
        user.type("CaOON")
        dialog.tabs.setCurrentIndex(1)
        user.choose(dialog.defaults["marc21-bib"], "oclc-bib")
        dialog.tabs.setCurrentIndex(2)
        dialog.rule_list.setFocus()
        user.type("Letter")
        QApplication.processEvents()
        user.press("Select")
        user.click(dialog.ok)

    page = user.start(SAMPLE)
    user.will(choose)
    user.press("F8", "Ctrl+,")
    assert (page.file.profile.id, user.rules(), theme.current) == ("oclc-bib", [], theme.THEMES["dark"])
    assert "ǂaHCl06" in page.view.toPlainText()
    user.go_to(22)
    user.press("Ctrl+Return")
    user.type("055")
    user.press("Return")
    assert user.fields("055") == ["055 #4$a$5CaOON"]
    assert Settings.load().rules_off == ["letter-for-digit"]


def test_keys_can_be_reassigned(user):
    def reassign(dialog):
        user.click_cell(dialog.table, [row.subject.id for row in dialog.model.rows].index("next-record"))
        dialog.recorder.setFocus()
        user.press("F8")
        assert "Next Problem" in dialog.remark.text()
        user.click(dialog.ok)

    page = user.start(SAMPLE)
    user.go_to(6)
    user.will(reassign)
    user.press("Ctrl+/", "F8", "Alt+Right")
    assert (page.file.index, Settings.load().keys) == (6, {"next-record": "F8", "next-problem": ""})
    assert user.window.commands["next-record"][1].shortcut() == QKeySequence("F8")
