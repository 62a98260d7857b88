"""One label as it will print."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _
from marcedit_cn.printing.drawing import UNITS, Typesetter
from marcedit_cn.printing.stock import Lettering, Lines, Stock
from marcedit_cn.ui.widgets import theme


class LabelPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines: Lines = []
        self._typesetter = Typesetter(Stock(), Lettering())
        self.setMinimumSize(180, 120)
        self.setAccessibleName(_("Preview"))

    def show_label(self, lines: Lines, typesetter: Typesetter) -> None:
        self.lines, self._typesetter = lines, typesetter
        self.setAccessibleDescription(", ".join(lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self._typesetter.stock.width * UNITS, self._typesetter.stock.height * UNITS
        scale = min((self.width() - 8) / width, (self.height() - 8) / height, 8 / UNITS)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate((self.width() - width * scale) / 2, (self.height() - height * scale) / 2)
            painter.setPen(theme.colour("border"))
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawRoundedRect(QRectF(0, 0, width * scale, height * scale), 6, 6)
            painter.scale(scale, scale)
            self._typesetter.draw(painter, self.lines)
