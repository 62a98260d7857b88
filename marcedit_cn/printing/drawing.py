"""Drawing spine labels, the same on screen, on a printer and in a PDF."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPagedPaintDevice, QPageLayout, QPageSize, QPainter

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.printing.stock import POINTS, Corner, Lettering, Lines, Page, Stock

UNITS = 40  # to the millimetre, so that text measures the same on every device
_PADDING = 1.5 * UNITS
# In each of these, 1, l and I differ, and so do 0 and O.
_FAMILIES = "Cascadia Mono,Consolas,Menlo,DejaVu Sans Mono,Noto Sans Mono,Liberation Mono"
_WRAP_BELOW = 0.7  # a line is broken only to save the type from shrinking further than this
_WORD = re.compile(r" ?[^ /]*/*")  # with the space before it, or the slash that ends it


class Fitted(NamedTuple):
    lines: Lines
    scale: float


class Typesetter:
    """Fits lines to a label. Make it on the thread that uses it."""

    def __init__(self, stock: Stock, lettering: Lettering) -> None:
        self.stock, self.lettering = stock, lettering
        self._font = QFont(_FAMILIES.split(","))
        self._font.setStyleHint(QFont.StyleHint.Monospace)
        self._font.setBold(True)
        self._font.setPixelSize(round(lettering.points * 25.4 / 72 * UNITS))
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        metrics = QFontMetricsF(self._font)
        self._width: Callable[[str], float] = lru_cache(maxsize=4096)(metrics.horizontalAdvance)
        self._height, self._ascent = metrics.height(), metrics.ascent()
        self.reach = QRectF(QPointF(), QSizeF(*stock.page) * UNITS) - QMarginsF(*stock.unreachable) * UNITS
        self._padded = QRectF(0, 0, stock.width * UNITS, stock.height * UNITS) - QMarginsF(*[_PADDING] * 4)
        self.room = self.room_at(next(iter(stock.places()), (0, 0)), self.reach)

    def room_at(self, corner: Corner, reach: QRectF) -> QRectF:
        """The part of a label that may be printed on, measured from its corner."""
        return (self._padded & reach.translated(-QPointF(*corner) * UNITS)) or self._padded

    def _scale(self, lines: Lines, room: QRectF) -> float:
        widest = max(map(self._width, lines), default=0)
        return min(1, room.width() / (widest or 1), room.height() / (len(lines) * self._height or 1))

    def _wrapped(self, lines: Lines, width: float) -> Lines:
        wrapped = []
        for line in lines:
            first, *words = _WORD.findall(line)
            wrapped.append(first)
            for word in words:
                if self._width(longer := wrapped[-1] + word) <= width or not word:
                    wrapped[-1] = longer
                else:
                    wrapped.append(word.removeprefix(" "))
        return wrapped

    def fit(self, lines: Lines, room: QRectF | None = None) -> Fitted:
        """Every line is kept: the type shrinks, and a long line breaks at its spaces and slashes."""
        room = room or self.room
        best, tried = Fitted(lines, self._scale(lines, room)), 1.0
        if best.scale < _WRAP_BELOW:
            while tried > best.scale:
                wrapped = self._wrapped(lines, room.width() / tried)
                best = max(best, Fitted(wrapped, self._scale(wrapped, room)), key=lambda each: each.scale)
                tried *= 0.9
        return best

    def points(self, lines: Lines) -> float:
        return self.lettering.points * self.fit(lines).scale

    def is_legible(self, lines: Lines) -> bool:
        return self.points(lines) >= POINTS[0]

    def remark(self, lines: Lines) -> str:
        """What to say of a label whose type is much smaller than was asked for; otherwise nothing."""
        scale = self.fit(lines).scale
        if (points := self.lettering.points * scale) < POINTS[0]:
            return _("The type would be too small to read.")
        if scale < _WRAP_BELOW:
            return _("The type shrinks to about {points} pt, so that the text fits.", points=round(points))
        return ""

    def draw(self, painter: QPainter, lines: Lines, room: QRectF | None = None) -> None:
        """The painter's origin is the label's corner, and its unit is one of UNITS."""
        room = room or self.room
        lines, scale = self.fit(lines, room)
        painter.save()
        painter.setFont(self._font)
        painter.setPen(Qt.GlobalColor.black)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        painter.translate(room.topLeft())
        painter.scale(scale, scale)
        for at, line in enumerate(lines):
            indent = (room.width() / scale - self._width(line)) / 2 if self.lettering.centred else 0
            painter.drawText(QPointF(indent, self._ascent + at * self._height), line)
        painter.restore()


def page_layout(stock: Stock) -> QPageLayout:
    size = QPageSize(QSizeF(*stock.page), QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    layout = QPageLayout(size, QPageLayout.Orientation.Portrait, QMarginsF())
    layout.setMode(QPageLayout.Mode.FullPageMode)
    return layout


def paint_pages(
    device: QPagedPaintDevice,
    pages: Sequence[Page],
    typesetter: Typesetter,
    progress: Callable[[float], None],
    abandon: Callable[[], object] = lambda: None,
) -> None:
    """If this stops part-way, `abandon` is called before the device gets what was drawn."""
    layout, painter = device.pageLayout(), QPainter()
    layout.setUnits(QPageLayout.Unit.Millimeter)
    paper = layout.fullRect()
    # A PDF knows nothing of the printer that it will be sent to, so the stock's own margins always apply.
    reach = QRectF(paper.topLeft(), paper.size() * UNITS) - layout.minimumMargins() * UNITS
    reach &= typesetter.reach
    if not painter.begin(device):
        raise InputError(_("The printer could not be started."))
    try:
        for done, page in enumerate(pages):
            progress(done / len(pages))
            if done and not device.newPage():
                raise InputError(_("The printer stopped taking pages."))
            for (x, y), lines in page:
                painter.resetTransform()
                painter.scale(device.logicalDpiX() / 25.4 / UNITS, device.logicalDpiY() / 25.4 / UNITS)
                painter.translate(x * UNITS, y * UNITS)
                typesetter.draw(painter, lines, typesetter.room_at((x, y), reach))
        progress(1)
    except BaseException:
        abandon()
        raise
    finally:
        painter.end()
