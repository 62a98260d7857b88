"""Draws the cells of a grid of subfields."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QAbstractItemView, QStyleOptionViewItem

from marcedit_cn.ui.form.subfield_model import CODE
from marcedit_cn.ui.form.words import WRAPPED, wrapped_size
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import MARGIN, Index, MarkedDelegate
from marcedit_cn.ui.widgets.text import visible_value

_ARROW = 16
CODE_MARGINS = MARGIN + _ARROW


def shown_width(value: str) -> int:
    return wrapped_size(theme.data_font(), "".join(visible_value(value[:300]))).width() + 2 * MARGIN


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
        painter.setClipRect(rect)
        painter.setPen(theme.colour("text"))
        if closed or index.column() == CODE:
            painter.fillRect(rect, theme.colour("selection" if closed else "stripe"))
        if index.column() == CODE:
            arrow = rect.adjusted(rect.width() - _ARROW, 0, -3, 0)
            painter.drawText(rect.adjusted(MARGIN, 0, -_ARROW, 0), WRAPPED, index.data())
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                theme.icon("down").paint(painter, arrow)
        elif current and self.composing:
            painter.setFont(theme.data_font())
            painter.drawText(rect.adjusted(MARGIN, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.composing)
        elif not opened:
            inner = QStyleOptionViewItem(option)
            if shown_width(index.data()) > rect.width():
                inner.rect = rect.adjusted(0, 0, -painter.fontMetrics().horizontalAdvance("…"), 0)
                painter.drawText(rect, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, "…")
            super().paint(painter, inner, index)
        edge = theme.colour("border")
        painter.setPen(QColor(edge.red(), edge.green(), edge.blue(), 150))
        painter.drawRect(rect.adjusted(-index.column(), -bool(index.row()), -1, -1))
        if opened:
            painter.setPen(QPen(theme.colour("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))
        elif closed:
            painter.setPen(QPen(theme.colour("accent"), 1, Qt.PenStyle.DotLine))
            painter.drawRect(rect.adjusted(0, 0, -1, -1))
        painter.restore()
