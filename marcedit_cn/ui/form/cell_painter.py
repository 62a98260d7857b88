"""Draws the cells of a grid of subfields."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QAbstractItemView, QStyleOptionViewItem

from marcedit_cn.ui.form.subfield_model import CODE
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import MARGIN, Index, MarkedDelegate


class CellPainter(MarkedDelegate):
    """The current cell is filled, like selected text, while it is closed, and framed while it is open."""

    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self._view = view
        self.composing = ""  # what an input method has so far for the current cell

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect, current = option.rect, index == self._view.currentIndex()
        opened = current and self._view.state() == QAbstractItemView.State.EditingState
        closed = current and self._view.hasFocus()
        painter.save()
        painter.setPen(theme.colour("text"))
        if closed or index.column() == CODE:
            painter.fillRect(rect, theme.colour("selection" if closed else "stripe"))
        if index.column() == CODE:
            arrow = rect.adjusted(rect.width() - 16, 0, -4, 0)
            painter.drawText(rect.adjusted(MARGIN, 0, -16, 0), Qt.AlignmentFlag.AlignVCenter, index.data())
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                theme.icon("down").paint(painter, arrow)
        elif current and self.composing:
            painter.setFont(theme.data_font())
            painter.drawText(rect.adjusted(MARGIN, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.composing)
        elif not opened:
            super().paint(painter, option, index)
        if opened:
            painter.setPen(QPen(theme.colour("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))
        elif closed:
            painter.setPen(QPen(theme.colour("accent"), 1, Qt.PenStyle.DotLine))
            painter.drawRect(rect.adjusted(0, 0, -1, -1))
        painter.restore()
