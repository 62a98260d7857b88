"""Labels as a PDF file."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QFont, QFontInfo, QGuiApplication, QPdfWriter

from marcedit_cn.bundled import NAME
from marcedit_cn.document.atomic import replacing
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.printing.drawing import Typesetter, page_layout, paint_pages
from marcedit_cn.printing.stock import Lettering, Page, Stock


def start_qt() -> None:
    """Fonts need an application. Only the native one finds those of Windows and macOS."""
    if not QGuiApplication.instance():
        native = sys.platform in ("win32", "darwin")
        QGuiApplication([NAME] if native else [NAME, "-platform", "offscreen", "-platformtheme", "none"])
    if not QFontInfo(QFont()).family():
        raise InputError(_("No font is installed, so the labels would be blank."))


def save_pdf(
    path: Path, pages: Sequence[Page], stock: Stock, lettering: Lettering, progress: Callable[[float], None]
) -> None:
    start_qt()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator(NAME)
    writer.setPageLayout(page_layout(stock))
    paint_pages(writer, pages, Typesetter(stock, lettering), progress)
    with replacing(path) as file:
        file.write(buffer.data().data())
