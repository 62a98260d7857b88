"""A move to another record that the user has asked for, and that must wait for background work."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtWidgets import QApplication

_MODIFIERS = (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_AltGr, Qt.Key.Key_Meta)


def _is_input(watched: QObject, event: QEvent) -> bool:
    if isinstance(event, QInputMethodEvent):
        return bool(event.commitString() or event.preeditString())
    if isinstance(event, QKeyEvent):
        # The key that asked for the jump may still be on its way up through its widget's parents.
        is_new = watched.isWindowType() or watched is QApplication.focusWidget()
        return is_new and event.type() == QEvent.Type.KeyPress and event.key() not in _MODIFIERS
    return event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.Shortcut)


class PendingJump(QObject):
    """Any key or click calls it off, since the user is then at work where they are."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_wanted = False
        application = QApplication.instance()
        assert application
        self._application = application

    def begin(self) -> None:
        """A filter on the application slows every repaint, so it is there only while a jump waits."""
        self.is_wanted = True
        self._application.installEventFilter(self)

    def end(self) -> None:
        self.is_wanted = False
        self._application.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if _is_input(watched, event):
            self.end()
        return False
