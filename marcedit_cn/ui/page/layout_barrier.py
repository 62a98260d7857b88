"""Keeps the changes of layout inside a widget from reaching the window."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget


class LayoutBarrier(QWidget):
    """Its `inside` fills it. A tab widget that hears of any change of layout repaints all of its page,
    which took a fifth of the time of going to another record.
    """

    def __init__(self) -> None:
        super().__init__()
        self.inside = QWidget(self)

    def minimumSizeHint(self) -> QSize:
        return self.inside.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.inside.resize(self.size())
        self.updateGeometry()

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.LayoutRequest
            and self.minimumSizeHint().expandedTo(self.size()) != self.size()
        ):
            self.updateGeometry()
        return super().event(event)
