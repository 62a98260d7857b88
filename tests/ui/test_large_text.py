"""French at 150% on a small screen, outside the forms."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QPushButton, QTabBar, QToolButton

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.ui.launch import use_language
from marcedit_cn.ui.widgets.tables import Table
from tests.ui.form.test_layout import start
from tests.ui.test_access import DIALOGS


@pytest.fixture
def page(user, qapp):
    use_language(qapp, "fr")
    return start(user, SAMPLE, zoom=150)


def clipped(window, but=None):
    found = []
    for kind, margin in ((QLabel, 0), (QPushButton, 4), (QToolButton, 0), (QCheckBox, 16)):
        for widget in window.findChildren(kind):
            is_icon = (
                kind is QToolButton and widget.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly
            )
            if (
                not is_icon
                and widget.isVisible()
                and widget.text()
                and not (but and but.isAncestorOf(widget))
            ):
                room = widget.rect().adjusted(0, 0, -margin, 0)
                wraps = Qt.TextFlag.TextWordWrap.value * (kind is QLabel and widget.wordWrap())
                needed = widget.fontMetrics().boundingRect(room, wraps, widget.text().replace("&", ""))
                is_markup = kind is QLabel and widget.text().startswith("<")
                if not is_markup and (needed.width() > room.width() or needed.height() > room.height()):
                    found.append(widget.text())
    for table in filter(Table.isVisible, window.findChildren(Table)):
        for column in range(table.model().columnCount()):
            heading = table.model().headerData(column, Qt.Orientation.Horizontal)
            if not table.isColumnHidden(column) and (
                table.fontMetrics().horizontalAdvance(heading) > table.columnWidth(column)
            ):
                found.append(heading)
    for bar in filter(QTabBar.isVisible, window.findChildren(QTabBar)):
        found += [bar.tabText(at) for at in range(bar.count()) if bar.tabRect(at).right() > bar.width()]
    return found


def test_the_window(user, page):
    for key in ("Ctrl+1", "Ctrl+2", "F1"):
        user.press(key)
        assert (clipped(user.window, page.editor), user.window.width()) == ([], 1366)
    toolbar = user.window.toolbar
    assert all(toolbar.widgetForAction(action).isVisible() for action in toolbar.actions())


def test_the_problems_can_be_read(user, page):
    table = page.counts.table
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("Pas de point avant le Cutter")
    assert table.model().index(2, 0).data(Qt.ItemDataRole.AccessibleTextRole).startswith("Erreur, ")


def test_the_dialogs(user, page):
    found = {}
    user.press("Ctrl+L")
    user.type("SF1")
    for command in DIALOGS:

        def inspect(dialog, command=command):
            least = dialog.minimumSizeHint()
            found[command] = clipped(dialog) + [least] * (least.boundedTo(user.window.size()) != least)
            user.press("Esc")

        user.will(inspect)
        user.menu(command)
    assert {command: texts for command, texts in found.items() if texts} == {}
