"""Makes a command's keys work in a text box, which would otherwise keep Ctrl+Z and others for itself."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QTextEdit, QWidget

_Key = QKeySequence.StandardKey
_TYPING = (Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier)
_OF_THE_TEXT = (_Key.Copy, _Key.Cut, _Key.Paste)


class KeyPriority(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window

    def watch(self, widget: QWidget | None) -> None:
        """Only text boxes are watched: a filter on the application would be called for every event."""
        if isinstance(widget, QLineEdit | QPlainTextEdit | QTextEdit) and widget.window() is self._window:
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        if event.modifiers() in _TYPING or any(map(event.matches, _OF_THE_TEXT)):
            return False
        pressed = QKeySequence(event.keyCombination())
        if any(action.isEnabled() and pressed in action.shortcuts() for action in self._window.actions()):
            event.ignore()
            return True
        return False
