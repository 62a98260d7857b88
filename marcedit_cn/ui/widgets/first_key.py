"""Lets dead keys and input methods work in a widget that opens an editor for the first character typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QInputMethodEvent, QInputMethodQueryEvent
from PySide6.QtWidgets import QWidget


class FirstKey(QObject):
    """Qt composes characters only for a widget that says it takes text. Lists and read-only views do not."""

    def __init__(self, widget: QWidget, composed: Callable[[QInputMethodEvent], object]) -> None:
        """`composed` is called once a character is whole: a change of focus would end its composition."""
        super().__init__(widget)
        self._composed = composed
        widget.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QInputMethodQueryEvent):
            watched.event(event)
            event.setValue(Qt.InputMethodQuery.ImEnabled, True)
        elif isinstance(event, QInputMethodEvent):
            if event.commitString():
                self._composed(event)
        else:
            return False
        return True
