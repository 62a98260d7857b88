"""A ring round the widget that has the focus, since Fusion's own sign of it is too faint to follow."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QFocusFrame, QTabBar, QWidget
from shiboken6 import isValid

from marcedit_cn.ui.widgets import theme

_MARGIN = 2
_RADIUS = 3  # nothing of the ring is drawn over its widget, so rounder corners would have gaps
_CHANGES = (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide)


class FocusRing(QFocusFrame):
    """It does without setWidget, after which PySide calls a widget deleted once the ring is."""

    def __init__(self) -> None:
        super().__init__()
        self._framed: QWidget | None = None

    def go_round(self, widget: QWidget | None) -> None:
        if self._framed and isValid(self._framed):
            self._framed.removeEventFilter(self)
        self._framed = widget
        if not widget:
            self.hide()
            return
        widget.installEventFilter(self)
        self.setParent(widget.parentWidget())
        self.stackUnder(widget)
        self._follow(widget)

    def _follow(self, widget: QWidget) -> None:
        self.setGeometry(widget.geometry().adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN))
        inside = self.rect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        self.setMask(QRegion(self.rect()).subtracted(QRegion(inside)))  # so that typing does not repaint it
        self.setVisible(not widget.isHidden())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _CHANGES and isinstance(watched, QWidget):
            self._follow(watched)
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("accent"), 2))
            painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), _RADIUS, _RADIUS)


def _is_ringed(widget: QWidget) -> bool:
    """A subfield grid marks its own current cell, and a tab bar its own tab."""
    is_inside = not widget.isWindow() and widget.window().windowType() != Qt.WindowType.Popup
    return is_inside and not widget.property("marks_focus") and not isinstance(widget, QTabBar)


def ring(widget: QWidget | None) -> None:
    """Move the ring to a widget."""
    if _rings and not isValid(_rings[0]):
        _rings.clear()  # it went with the dialog that it was in
    if not _rings:
        _rings.append(FocusRing())
    _rings[0].go_round(widget if widget and _is_ringed(widget) else None)


_rings: list[FocusRing] = []
