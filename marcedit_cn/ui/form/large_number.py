"""The number in hand in large type, with its parts named; and its spine label."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.cell_painter import draw_box
from marcedit_cn.ui.form.number_parts import NamedPart, ShownNumber
from marcedit_cn.ui.form.wrapped_label import WRAPPED, show_tip
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.clicks import ACTS_AT_ONCE
from marcedit_cn.ui.widgets.marks import Mark, Marked, draw_marked
from marcedit_cn.ui.widgets.text import visible, visible_value

_SCALES = (2.4, 2.0, 1.7, 1.4, 1.15)  # of the type, tried in turn until the number fits
_NAME_SCALE = 0.9
_NAMES_APART = 0.35
_LABEL_SCALES = (1.0, 0.9, 0.8, 0.7)
_Align = Qt.AlignmentFlag


class _Column(NamedTuple):
    part: NamedPart
    left: int
    text_width: int
    width: int


def _gap(before: NamedPart, part: NamedPart) -> float:
    """In characters. A space must not be mistaken for what only sets two names apart."""
    return 1 if part.start > before.end else _NAMES_APART if before.name and part.name else 0


class LargeNumber(QLabel):
    """It is a label so that a screen reader has its parts in words."""

    part_chosen = Signal(int, object)  # a subfield, and a span in it

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty(ACTS_AT_ONCE, True)
        self._number: ShownNumber | None = None
        self.marked, self.parts = Marked(""), list[NamedPart]()

    def show_number(self, number: ShownNumber, findings: Sequence[Finding]) -> None:
        self._number, self.marked, self.parts = number, number.marked(findings), number.parts()
        self.setAccessibleName(visible(number.words() or number.own.explanation() or number.text))
        self.update()

    @staticmethod
    def needed_height() -> int:
        large, small = QFontMetrics(theme.data_font(True, _SCALES[0])), QFontMetrics(theme.font(_NAME_SCALE))
        return large.height() + small.height() + 4

    def _columns(self, font: QFont) -> list[_Column]:
        large, small = QFontMetrics(font), QFontMetrics(theme.font(_NAME_SCALE))
        columns: list[_Column] = []
        for part in self.parts:
            text = (
                large.horizontalAdvance("".join(visible_value(self.marked.text[part.start : part.end]))) + 1
            )
            left = (
                columns[-1].left
                + columns[-1].width
                + int(large.averageCharWidth() * _gap(columns[-1].part, part))
                if columns
                else 0
            )
            columns.append(
                _Column(part, left, text, max(text, small.horizontalAdvance(part.name) + 4 * bool(part.name)))
            )
        return columns

    def arrangement(self) -> tuple[QFont, list[_Column]]:
        """In the largest type that fits."""
        for scale in _SCALES:
            columns = self._columns(font := theme.data_font(True, scale))
            if not columns or columns[-1].left + columns[-1].width <= self.width():
                break
        return font, columns

    def _piece(self, part: NamedPart) -> Marked:
        """A mark that falls between two parts goes to the end of the first."""
        following = next((each.start for each in self.parts if each.start > part.start), sys.maxsize)
        marks = [
            Mark(max(start - part.start, 0), end - part.start, kind)
            for start, end, kind in self.marked.marks
            if start < following and max(end, start + 1) > part.start
        ]
        return Marked(self.marked.text[part.start : part.end], marks)

    def paintEvent(self, event: QPaintEvent) -> None:
        font, columns = self.arrangement()
        small = theme.font(_NAME_SCALE)
        rule = self.height() - QFontMetrics(small).height() - 2
        top = rule - QFontMetrics(font).height() - 2
        with QPainter(self) as painter:
            if self._number and (words := self._number.words()):
                painter.setPen(theme.colour("text"))
                painter.setFont(theme.font(_SCALES[3], bold=True))
                painter.drawText(self.rect(), WRAPPED, words)
                return
            if not columns:
                painter.setPen(theme.colour("muted"))
                painter.setFont(theme.font(_SCALES[2]))
                painter.drawText(self.rect(), _Align.AlignVCenter, _("No number in this field"))
            painter.setFont(small)
            for part, left, text_width, width in columns:
                if left < self.width():
                    painter.setPen(theme.colour("text"))
                    start = left + (width - text_width) // 2
                    draw_marked(
                        painter,
                        QRect(start, top, self.width() - start, rule - 2 - top),
                        self._piece(part),
                        font,
                    )
                if part.name and left + width <= self.width():
                    painter.fillRect(left, rule, width, 1, theme.colour("outline"))
                    painter.setPen(theme.colour("muted"))
                    painter.drawText(
                        QRect(left, rule + 2, width + 1, self.height()), _Align.AlignHCenter, part.name
                    )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x, columns = event.position().x(), self.arrangement()[1]
        part = next((each.part for each in columns if each.left <= x <= each.left + each.width), None)
        if part and self._number and (source := self._number.source_of(part)):
            self.part_chosen.emit(*source)
        else:
            event.ignore()


class SpineLabel(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.lines: list[str] = []
        self._reason = ""

    def show_lines(self, lines: list[str], reason: str = "") -> None:
        """`reason` is why there are none."""
        self.lines, self._reason = lines, reason
        self.setAccessibleName(_("{name}: {parts}", name=_("Spine label"), parts=", ".join(lines) or reason))
        self.update()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            return show_tip(self, event, "\n".join([_("Spine label"), *(self.lines or [self._reason])]))
        return super().event(event)

    def _font_for(self, room: QRect) -> QFont:
        for scale in _LABEL_SCALES:
            metrics = QFontMetrics(font := theme.data_font(scale=scale))
            widest = max(map(metrics.horizontalAdvance, self.lines))
            if widest <= room.width() and metrics.height() * len(self.lines) <= room.height():
                break
        return font

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(theme.GAP, 5, -4, -5)
        with QPainter(self) as painter:
            draw_box(painter, self.rect(), *(("stripe", "outline") if self.lines else ("base", "rule")))
            if not self.lines:
                painter.setPen(theme.colour("muted"))
                painter.setFont(theme.font(_NAME_SCALE))
                painter.drawText(
                    room.adjusted(-4, 0, 0, 0),
                    _Align.AlignCenter | Qt.TextFlag.TextWordWrap,
                    _("No spine label"),
                )
                return
            painter.setFont(self._font_for(room))
            painter.setPen(theme.colour("text"))
            metrics = painter.fontMetrics()
            rows = max(room.height() // metrics.height(), 1)
            lines = self.lines if len(self.lines) <= rows else [*self.lines[: rows - 1], "…"]
            for row, line in enumerate(lines):
                shown = metrics.elidedText(line, Qt.TextElideMode.ElideRight, room.width())
                painter.drawText(room.left(), room.top() + row * metrics.height() + metrics.ascent(), shown)
            room.setTop(room.top() + len(lines) * metrics.height())
            self._name(painter, room)

    def _name(self, painter: QPainter, room: QRect) -> None:
        """Where the lines leave room for it."""
        painter.setFont(theme.font(_LABEL_SCALES[2]))
        painter.setPen(theme.colour("muted"))
        if painter.fontMetrics().height() <= room.height():
            painter.drawText(room.adjusted(0, 0, -2, 0), _Align.AlignBottom | _Align.AlignRight, _("label"))
