"""Text that wraps within whatever room it is given."""

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QToolTip, QWidget

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import tooltip

WRAPPED = Qt.TextFlag.TextWordWrap.value | Qt.AlignmentFlag.AlignVCenter.value


def wrapped_size(font: QFont, text: str, width: int = 100_000) -> QSize:
    return QFontMetrics(font).boundingRect(QRect(0, 0, max(width, 1), 0), WRAPPED, text).size()


def show_tip(widget: QWidget, event: QEvent, text: str) -> bool:
    """A tooltip that is set on a widget is read out by a screen reader, markup and all."""
    if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
        QToolTip.showText(event.globalPos(), tooltip(text), widget)
        return True
    return False


class WrappedLabel(QLabel):
    """What will not fit ends in an ellipsis, and is given whole in a tooltip."""

    def __init__(self, parent: QWidget, colour: str = "text") -> None:
        super().__init__(parent)
        self.colour = colour
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)

    def height_at(self, width: int) -> int:
        return self.height_of(self.text(), width)

    def height_of(self, text: str, width: int) -> int:
        return wrapped_size(self.font(), text, width).height() if text else 0

    def _fits(self, text: str) -> bool:
        needed = wrapped_size(self.font(), text, self.width())
        return needed.width() <= self.width() and needed.height() <= max(
            self.height(), self.fontMetrics().lineSpacing() + 1
        )

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            return show_tip(self, event, "" if self._fits(self.text()) else self.text())
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, text = self.fontMetrics(), self.text()
        # Wrapping wastes part of each line, so shorten the text until it really fits.
        room = self.width() * max(self.height() // metrics.height(), 1)
        while room > 0 and not self._fits(text):
            text, room = metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, room), room - 20
        with QPainter(self) as painter:
            painter.setPen(theme.colour(self.colour))
            painter.drawText(self.rect(), Qt.TextFlag.TextWordWrap.value | self.alignment().value, text)
