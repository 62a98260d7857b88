"""Tab goes through a dialog's controls in the order that they are seen."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QTabWidget, QWidget


def tab_stops(item: QWidget | QLayout | None) -> Iterator[QWidget]:
    """The controls in the order that they are laid out, which is not the order that they were made in."""
    if isinstance(item, QTabWidget):
        yield item.tabBar()
        for at in range(item.count()):
            yield from tab_stops(item.widget(at))
    elif isinstance(item, QLayout):
        for each in filter(None, map(item.itemAt, range(item.count()))):
            yield from tab_stops(each.widget() or each.layout())
    elif item and item.layout():
        yield from tab_stops(item.layout())
    elif item and item.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield item


def order_tabs(dialog: QWidget) -> None:
    for first, second in pairwise(tab_stops(dialog)):
        dialog.setTabOrder(first, second)
