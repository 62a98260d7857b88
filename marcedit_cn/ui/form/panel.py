"""The rounded ground that each group of the middle column stands on."""

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.marc.field import Field
from marcedit_cn.ui.widgets import theme


def title_height() -> int:
    """Of the row above a panel."""
    return theme.line_height() + 12


class Panel(QWidget):
    EDGE = 3  # what a table keeps clear of, so that the corners stay round

    @property
    def proposed(self) -> Field | None:
        """What it shows in place of the field in hand, if it covers the card."""
        return None

    def inside(self) -> QRect:
        return self.rect().adjusted(self.EDGE, self.EDGE, -self.EDGE, -self.EDGE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.inside().contains(event.rect()):
                painter.fillRect(
                    event.rect(), theme.colour("base")
                )  # much quicker, and all that typing needs
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("rule"))
            painter.setBrush(theme.colour("base"))
            painter.drawRoundedRect(
                QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), theme.RADIUS, theme.RADIUS
            )
