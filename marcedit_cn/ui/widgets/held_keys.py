"""Keys that are pressed while the window must wait are kept, and given to it afterwards in their order."""

from collections import deque

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QWidget

_Type = QEvent.Type
_POINTING = (
    _Type.MouseButtonPress,
    _Type.MouseButtonDblClick,
    _Type.Wheel,
    _Type.ContextMenu,
    _Type.DragEnter,
    _Type.Drop,
)


def _application() -> QObject:
    application = QApplication.instance()
    assert application
    return application


class HeldKeys(QObject):
    """It also keeps the mouse from all but `panel`, so the window is as closed as behind a dialog."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.panel: QDialog | None = None  # which shows the wait, and which Esc cancels
        self._window = window
        self._held: deque[QEvent] = deque()
        self._is_waiting, self._giving = True, 0
        _application().installEventFilter(self)

    def release(self) -> None:
        """The keys follow once the command that waited has ended, and later ones queue behind them."""
        self._is_waiting, self.panel = False, None
        QTimer.singleShot(0, self, self._give) if self._held else self._end()

    def _end(self) -> None:
        _application().removeEventFilter(self)
        self.deleteLater()

    def _give(self) -> None:
        """A key may open a dialog, which then has a loop of its own, and takes the keys that follow."""
        while self._held:
            QTimer.singleShot(0, self, self._give)
            opened = QApplication.activeModalWidget() if self._giving else None
            window = QApplication.activePopupWidget() or opened or self._window
            self._giving += 1
            QApplication.sendEvent(window.focusWidget() or window, self._held.popleft())
            self._giving -= 1
        if not self._giving:
            self._end()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        is_key = kind in (_Type.KeyPress, _Type.ShortcutOverride, _Type.InputMethod)
        if not (is_key or (kind in _POINTING and self._is_waiting)) or not isinstance(watched, QWidget):
            return False
        if self._giving or QApplication.activeModalWidget():
            return False
        if not is_key:
            return not (self.panel and self.panel.isAncestorOf(watched))
        if isinstance(event, QInputMethodEvent) and event.commitString():
            self._held.append(commit := QInputMethodEvent())
            commit.setCommitString(event.commitString())
        elif isinstance(event, QKeyEvent) and kind == _Type.KeyPress:
            if event.key() == Qt.Key.Key_Escape and self.panel:
                self.panel.reject()
            else:
                self._held.append(QKeyEvent(kind, event.key(), event.modifiers(), event.text()))
        event.accept()  # so the key of a command comes as a key too
        return True
