"""Draws the cells of the subfield grid and of the item table."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPen
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from marcedit_cn.ui.form.cell_table import CellTable
from marcedit_cn.ui.form.subfield_model import CODE, MEANING_ROLE, NAME_ROLE, SIGN_ROLE
from marcedit_cn.ui.form.wrapped_label import WRAPPED, wrapped_size
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, draw_marked
from marcedit_cn.ui.widgets.tables import ICON

PADDING, ARROW = 6, 20
_APART = 2  # above and below a box, within its row


def row_height(text: int = 0) -> int:
    """Of a row of the form, whose text is so high."""
    return max(text, theme.line_height() + 4) + 4 + 2 * _APART


def box_in(row: QRect) -> QRect:
    return row.adjusted(0, _APART, 0, -_APART)


def sign_width() -> int:
    """Of the column in which $a, or an indicator's number, stands before its name."""
    return wrapped_size(theme.data_font(bold=True), "$W").width() + theme.GAP


def code_margins() -> int:
    return sign_width() + ARROW + theme.GAP


def draw_box(painter: QPainter, rect: QRect, fill: str, edge: str) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour(edge)))
    painter.setBrush(theme.colour(fill))
    painter.drawRoundedRect(QRectF(rect).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)


class CellPainter(QStyledItemDelegate):
    """The current cell is filled, like selected text, while it is closed. Open, the editor covers it."""

    def __init__(self, table: CellTable) -> None:
        super().__init__(table)
        self._table = table

    def _is_closed_with_focus(self, index: Index) -> bool:
        return self._table.hasFocus() and index == self._table.currentIndex()

    def _draw_value(self, painter: QPainter, rect: QRect, index: Index) -> None:
        if self._table.is_open and index == self._table.currentIndex():
            return
        rect = rect.adjusted(PADDING, 0, -2, 0)
        painter.setPen(theme.colour("text"))
        if self._table.composing and index == self._table.currentIndex():
            painter.setFont(theme.data_font())
            painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, self._table.composing)
        elif marked := index.data(MARKED_ROLE):
            draw_marked(painter, rect, marked, theme.data_font())
        else:
            text = painter.fontMetrics().elidedText(index.data(), Qt.TextElideMode.ElideRight, rect.width())
            painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)


class GridPainter(CellPainter):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect, is_closed = box_in(option.rect), self._is_closed_with_focus(index)
        is_editable = index.flags() & Qt.ItemFlag.ItemIsEditable
        painter.save()
        if index.column() == CODE:
            editor = self._table.editor
            is_asked = editor and editor.asking and index.row() == self._table.currentIndex().row()
            rect.adjust(0, 0, -theme.GAP // 2, 0)
            if is_closed or is_asked:
                draw_box(painter, rect, "selection", "accent")
            painter.setPen(theme.colour("text"))
            painter.drawText(rect.adjusted(sign_width() + 2, 0, -ARROW, 0), WRAPPED, index.data(NAME_ROLE))
            painter.setPen(theme.colour("accent"))
            painter.setFont(theme.data_font(bold=True))
            painter.drawText(rect.adjusted(2, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, index.data(SIGN_ROLE))
            if is_editable:
                theme.icon("down").paint(
                    painter, QRect(rect.right() - ARROW + 3, rect.top(), 14, rect.height())
                )
        else:
            fill = "selection" if is_closed else "base" if is_editable else "window"
            draw_box(painter, rect, fill, "accent" if is_closed else "outline")
            self._draw_value(painter, rect, index)
            self._draw_meaning(painter, rect, index, option.font)
        painter.restore()

    @staticmethod
    def _draw_meaning(painter: QPainter, rect: QRect, index: Index, font: QFont) -> None:
        """Beside a value that is a code."""
        if meaning := index.data(MEANING_ROLE):
            value = wrapped_size(theme.data_font(), index.data()).width()
            room = rect.adjusted(value + 3 * PADDING, 0, -PADDING, 0)
            painter.setFont(font)
            painter.setPen(theme.colour("muted"))
            text = painter.fontMetrics().elidedText(meaning, Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)


class ItemPainter(CellPainter):
    def __init__(self, table: CellTable) -> None:
        super().__init__(table)
        self.shades_row = False  # the current one, while its item is the field in hand

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect = option.rect
        painter.save()
        if self.shades_row and index.row() == self._table.currentIndex().row():
            painter.fillRect(rect, theme.colour("shade"))
        if self._is_closed_with_focus(index):
            draw_box(painter, rect, "selection", "accent")
        if not index.column() and (icon := index.data(ICON)):
            size = theme.line_height()
            icon.paint(painter, QRect(rect.right() - size, rect.top(), size, rect.height()))
        self._draw_value(painter, rect, index)
        painter.restore()
