"""Drawing spine labels, on screen, on a printer or into a PDF."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from marcedit_cn.bundled import NAME
from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.document import Progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import theme
from marcedit_cn.workflows.labels import Label, Stock

UNITS = 40  # to the millimetre, so that text measures the same on every device
_PADDING = 1.5 * UNITS


def label_font(stock: Stock) -> QFont:
    font = theme.data_font(bold=True)
    font.setPixelSize(round(stock.points * 25.4 / 72 * UNITS))
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def misfits(labels: Sequence[Label], stock: Stock, font: QFont) -> list[Label]:
    metrics = QFontMetricsF(font)
    width, height = stock.width * UNITS - 2 * _PADDING, stock.height * UNITS - 2 * _PADDING
    return [
        label
        for label in labels
        if len(label.lines) * metrics.height() > height
        or max(map(metrics.horizontalAdvance, label.lines)) > width
    ]


def draw_label(painter: QPainter, lines: Sequence[str], stock: Stock, font: QFont) -> None:
    """The painter's origin is the label's corner, and its unit is one of UNITS."""
    metrics = QFontMetricsF(font)
    painter.save()
    painter.setClipRect(
        QRectF(0, 0, stock.width * UNITS, stock.height * UNITS), Qt.ClipOperation.IntersectClip
    )
    painter.setFont(font)
    painter.setPen(Qt.GlobalColor.black)
    for at, line in enumerate(lines):
        painter.drawText(QPointF(_PADDING, _PADDING + metrics.ascent() + at * metrics.height()), line)
    painter.restore()


def page_layout(stock: Stock) -> QPageLayout:
    size = QPageSize(QSizeF(*stock.page), QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    layout = QPageLayout(size, QPageLayout.Orientation.Portrait, QMarginsF())
    layout.setMode(QPageLayout.Mode.FullPageMode)
    return layout


def print_labels(
    device: QPagedPaintDevice,
    labels: Sequence[Label],
    stock: Stock,
    font: QFont,
    skip: int,
    progress: Progress,
) -> None:
    """`skip` is how many labels of the first sheet have been used already."""
    places, painter = stock.places(), QPainter()
    if not painter.begin(device):
        raise InputError(_("The printer could not be started."))
    try:
        for done, label in enumerate(labels):
            progress(done / len(labels))
            at = (done + skip) % len(places)
            if done and not at:
                device.newPage()
            painter.resetTransform()
            painter.scale(device.logicalDpiX() / 25.4 / UNITS, device.logicalDpiY() / 25.4 / UNITS)
            painter.translate(places[at][0] * UNITS, places[at][1] * UNITS)
            draw_label(painter, label.lines, stock, font)
    finally:
        painter.end()


def save_pdf(
    path: Path, labels: Sequence[Label], stock: Stock, font: QFont, skip: int, progress: Progress
) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator(NAME)
    writer.setPageLayout(page_layout(stock))
    print_labels(writer, labels, stock, font, skip, progress)
    with replacing(path) as file:
        file.write(buffer.data().data())
