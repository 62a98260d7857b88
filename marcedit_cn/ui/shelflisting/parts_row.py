"""A proposed number in large type. Under each part stands what it is for, and the rule that made it."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.shelflisting.parts import Parts, shown_texts, text_of

_SCALES = (2.2, 1.8, 1.5, 1.2, 1.0)  # of the type, tried in turn until the number fits
_SMALL = 0.9
_WIDEST_LABEL = 18  # characters


class PartsRow(QLabel):
    """It is a label so that a screen reader has the number in words."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: Parts = ()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_parts(self, parts: Parts) -> None:
        self.parts = parts
        self.setAccessibleName(text_of(parts) or _("No number yet"))
        codes = _(
            "Codes such as G 63 name sections and tables of LC's Classification and Shelflisting Manual."
        )
        self.setToolTip(codes * any(part.rule[-1:].isdigit() for part in parts))
        self.update()

    def sizeHint(self) -> QSize:
        large, small = QFontMetrics(theme.data_font(True, _SCALES[0])), QFontMetrics(theme.font(_SMALL))
        return QSize(40, large.height() + 2 * small.height() + 6)

    minimumSizeHint = sizeHint

    def _widths(self, font: QFont) -> list[int]:
        large, small = QFontMetrics(font), QFontMetrics(theme.font(_SMALL))
        widest = small.averageCharWidth() * _WIDEST_LABEL
        return [
            max(
                large.horizontalAdvance(text),
                *(min(small.horizontalAdvance(each), widest) for each in (part.label, part.rule)),
            )
            + 4
            for part, text in zip(self.parts, shown_texts(self.parts), strict=True)
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        for scale in _SCALES:
            widths = self._widths(font := theme.data_font(True, scale))
            if sum(widths) + theme.GAP * len(widths) <= self.width():
                break
        small, left = theme.font(_SMALL), 0
        line = (metrics := QFontMetrics(small)).height()
        rule = self.height() - 2 * line - 4
        above = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
        with QPainter(self) as painter:
            if not self.parts:
                painter.setPen(theme.colour("muted"))
                painter.setFont(theme.font(_SCALES[2]))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, _("No number yet"))
            for part, text, width in zip(self.parts, shown_texts(self.parts), widths, strict=True):
                painter.setPen(theme.colour("text"))
                painter.setFont(font)
                painter.drawText(QRect(left, 0, width, rule - 2), above, text)
                painter.fillRect(left, rule, width, 1, theme.colour("outline"))
                painter.setPen(theme.colour("muted"))
                painter.setFont(small)
                for row, words in enumerate((part.label, part.rule)):
                    words = metrics.elidedText(readable(words), Qt.TextElideMode.ElideRight, width)
                    painter.drawText(QRect(left, rule + 2 + row * line, width, line), above, words)
                left += width + theme.GAP
