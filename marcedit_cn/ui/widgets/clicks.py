"""Makes a double click on any button act once.

The first click may move or replace what is under the pointer, so the second would act on something else.
"""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QMouseEvent, QWindow
from PySide6.QtWidgets import QAbstractButton, QApplication

COUNTS = "counts_clicks"  # the property of a button, such as Next, that is meant to be clicked quickly
ACTS_AT_ONCE = "acts_at_once"  # that of a widget that is no button, but acts like one
_PRESSES = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)


def _acts_at_once(window: QObject, point: QPoint) -> bool:
    """Of what is at a point of the screen."""
    top = next((each for each in QApplication.topLevelWidgets() if each.windowHandle() is window), None)
    widget = top.childAt(top.mapFromGlobal(point)) if top else None
    if not widget or widget.property(COUNTS):
        return False
    return isinstance(widget, QAbstractButton) or bool(widget.property(ACTS_AT_ONCE))


class SingleClicks(QObject):
    """It watches windows, which get few events. A filter on the application would slow every repaint."""

    def __init__(self, application: QApplication, owner: QObject) -> None:
        super().__init__(owner)
        self._acted: tuple[int, QPoint] | None = None  # when and where
        self._swallowing = False
        application.focusWindowChanged.connect(self._watch)

    def _watch(self, window: QWindow | None) -> None:
        if window:
            window.installEventFilter(self)

    def _repeats(self, time: int, point: QPoint) -> bool:
        if not self._acted:
            return False
        then, there = self._acted
        is_near = (point - there).manhattanLength() <= QApplication.startDragDistance()
        return is_near and 0 <= time - then < QApplication.doubleClickInterval()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or event.button() != Qt.MouseButton.LeftButton:
            return False
        if event.type() in _PRESSES:
            time, point = event.timestamp(), event.globalPosition().toPoint()
            self._swallowing = self._repeats(time, point)
            if not self._swallowing:
                self._acted = (time, point) if _acts_at_once(watched, point) else None
        return self._swallowing
