"""Drawing text with some of its characters marked."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QTextLayout, QTextLine, QTextOption
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import qt_length, visible_value

Index = QModelIndex | QPersistentModelIndex
MARGIN = 4
_TINT = 50  # of 255
_CONTEXT = 8  # the characters before a mark, and of it, that should be in sight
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


def _x_of(line: QTextLine, at: int) -> float:
    x, _position = line.cursorToX(at)  # type: ignore[misc]
    return float(x)  # type: ignore[has-type]


def draw_marks(painter: QPainter, marks: Iterable[Mark], line: QTextLine, tinted: bool = True) -> None:
    """The marks count in Qt's units, and the painter's origin is that of the line's layout."""
    top, bottom = line.y(), line.y() + line.height()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for start, end, kind in marks:
        left, right = sorted((_x_of(line, start), _x_of(line, end)))
        right = min(max(right, left + 6), left + 4000)  # an invisible character still needs a mark
        if kind in ("removed", "added"):
            painter.fillRect(QRectF(left, top, right - left, bottom - top), theme.colour(kind))
            painter.fillRect(QRectF(left, bottom - 1, right - left, 1.5), theme.colour("text"))
        elif kind == "hint":
            painter.setPen(QPen(theme.colour(kind), 1.6, Qt.PenStyle.DotLine))
            painter.drawLine(QPointF(left, bottom), QPointF(right, bottom))
        else:
            painter.setPen(QPen(theme.colour(kind), 1.6))
            painter.drawPolyline(
                [QPointF(left + 2 * at, bottom + (-1) ** at) for at in range(int(right - left) // 2 + 1)]
            )
            if tinted:
                tint = QColor.fromHsv(theme.colour(kind).hue(), 255, 255, _TINT)
                painter.fillRect(QRectF(left, top, right - left, bottom - top), tint)
    painter.restore()


def draw_marked(painter: QPainter, rect: QRect, marked: Marked, font: QFont) -> None:
    """In the painter's pen. What will not fit ends in an ellipsis."""
    pieces = visible_value(marked.text[:_LONGEST])
    offsets = list(accumulate(map(qt_length, pieces), initial=0))
    shown = QFontMetrics(font).elidedText("".join(pieces), Qt.TextElideMode.ElideRight, rect.width())
    layout, option = QTextLayout(shown, font), QTextOption()
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    layout.setTextOption(option)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    painter.save()
    painter.translate(rect.left(), rect.top() + (rect.height() - line.height()) // 2)
    last = len(pieces)
    marks = (
        Mark(offsets[min(start, last)], offsets[min(end, last)], kind) for start, end, kind in marked.marks
    )
    draw_marks(painter, marks, line)
    layout.draw(painter, QPointF())
    painter.restore()


def with_mark_in_sight(marked: Marked, font: QFont, width: int) -> Marked:
    """Less its start, if its first mark would be cut off."""
    first = min(marked.marks, default=Mark(0, 0, ""))
    dropped = first.start - _CONTEXT
    needed = marked.text[: min(first.end, first.start + _CONTEXT)] + "…"
    if dropped <= 1 or QFontMetrics(font).horizontalAdvance(needed) <= width:
        return marked
    marks = (Mark(start - dropped + 1, end - dropped + 1, kind) for start, end, kind in marked.marks)
    return Marked("…" + marked.text[dropped:], marks)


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
        painter.save()
        painter.setClipRect(option.rect)
        painter.setPen(theme.colour("text" if index.flags() & Qt.ItemFlag.ItemIsEnabled else "muted"))
        rect, font = option.rect.adjusted(MARGIN, 0, 0, 0), theme.data_font()
        draw_marked(painter, rect, with_mark_in_sight(marked, font, rect.width()), font)
        painter.restore()
