"""Drawing text with some of its characters marked."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QTextLayout, QTextOption
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import qt_length, visible_value

Index = QModelIndex | QPersistentModelIndex
MARGIN = 4
_LONGEST = 1000  # more than a cell can show


class Mark(NamedTuple):
    start: int
    end: int
    kind: str  # a severity, which underlines; or removed or added, which shade as well


class Marked:
    """What a model gives for MARKED_ROLE. It is no tuple, which Qt would turn into a list."""

    def __init__(self, text: str, marks: Iterable[Mark] = ()) -> None:
        self.text, self.marks = text, list(marks)


MARKED_ROLE = Qt.ItemDataRole.UserRole + 1


def draw_marks(
    painter: QPainter, marks: Iterable[Mark], x_of: Callable[[int], float], top: float, bottom: float
) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for start, end, kind in marks:
        left, right = sorted((x_of(start), x_of(end)))
        right = min(max(right, left + 6), left + 4000)  # an invisible character still needs a mark
        if kind in ("removed", "added"):
            painter.fillRect(QRectF(left, top, right - left, bottom - top), theme.colour(kind))
            painter.fillRect(QRectF(left, bottom - 1, right - left, 1.5), theme.colour("text"))
        elif kind == "hint":
            painter.setPen(QPen(theme.colour(kind), 1.6, Qt.PenStyle.DotLine))
            painter.drawLine(QPointF(left, bottom), QPointF(right, bottom))
        else:
            tint = theme.colour(kind)
            painter.setPen(QPen(tint, 1.6))
            painter.drawPolyline(
                [QPointF(left + 2 * at, bottom + (-1) ** at) for at in range(int(right - left) // 2 + 1)]
            )
            tint.setAlpha(45)
            painter.fillRect(QRectF(left, top, right - left, bottom - top), tint)
    painter.restore()


class MarkedDelegate(QStyledItemDelegate):
    """Draws a cell's MARKED_ROLE, if it has one, in the data font."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        marked: Marked | None = index.data(MARKED_ROLE)
        if marked is None:
            super().paint(painter, option, index)
            return
        QApplication.style().drawPrimitive(
            QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, option.widget
        )
        pieces, rect = visible_value(marked.text[:_LONGEST]), option.rect
        offsets = list(accumulate(map(qt_length, pieces), initial=0))
        layout, text_option = QTextLayout("".join(pieces), theme.data_font()), QTextOption()
        text_option.setTextDirection(Qt.LayoutDirection.LeftToRight)
        layout.setTextOption(text_option)
        layout.beginLayout()
        line = layout.createLine()
        layout.endLayout()
        origin = QPointF(rect.left() + MARGIN, rect.top() + (rect.height() - line.height()) // 2)

        def x_of(at: int) -> float:
            x, _position = line.cursorToX(offsets[min(at, len(pieces))])  # type: ignore[misc]
            return origin.x() + float(x)  # type: ignore[has-type]

        painter.save()
        painter.setClipRect(rect)
        draw_marks(painter, marked.marks, x_of, origin.y(), origin.y() + line.height())
        painter.setPen(theme.colour("text" if index.flags() & Qt.ItemFlag.ItemIsEnabled else "muted"))
        layout.draw(painter, origin)
        painter.restore()
