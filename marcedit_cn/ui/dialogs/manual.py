"""The manual, read from the Markdown pages that ship with the program."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFragment,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QTextBrowser, QVBoxLayout, QWidget

from marcedit_cn.bundled import MANUAL, NAME
from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import announce, button, plain_label
from marcedit_cn.ui.widgets.failures import guarded

CONTENTS = MANUAL / "index.md"
_COLUMNS, _LINES = 115, 46


class Bookmark(NamedTuple):
    page: Path
    scrolled: int


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _fragments(document: QTextDocument) -> list[QTextFragment]:
    return [each.fragment() for block in _blocks(document) for each in block.begin()]  # type: ignore[attr-defined]


def _anchor(heading: str) -> str:
    """As GitHub makes it, since the same pages are read there."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class PageView(QTextBrowser):
    """Shows one page. Qt reads the Markdown, but gives it no spacing, no anchors and full-size pictures."""

    def __init__(self) -> None:
        super().__init__()
        self.page = CONTENTS
        self._pictures: list[tuple[QTextCursor, QImage]] = []
        self.setOpenLinks(False)
        self.setAccessibleName(_("Manual"))
        self.document().setDocumentMargin(theme.line_height())

    def show_page(self, page: Path) -> None:
        text = page.read_text(encoding="utf-8")
        self.page, self._pictures = page, []
        self.setMarkdown(text)
        editing = QTextCursor(self.document())
        editing.beginEditBlock()
        self._space_out()
        self._style_text()
        editing.endEditBlock()
        self._fit_pictures()
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def bookmark(self) -> Bookmark:
        return Bookmark(self.page, self.verticalScrollBar().value())

    def return_to(self, bookmark: Bookmark) -> None:
        self.show_page(bookmark.page)
        self.document().size()  # lays it all out, so that the bar has its range
        self.verticalScrollBar().setValue(bookmark.scrolled)

    def show_heading(self, anchor: str) -> None:
        for block in _blocks(self.document()):
            if block.blockFormat().headingLevel() and _anchor(block.text()) == anchor:
                self.setTextCursor(QTextCursor(block))
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top))
                return

    def _space_out(self) -> None:
        line = theme.line_height()
        for block in _blocks(self.document()):
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(line * 1.25 if block.blockNumber() else 0)
                style.setBottomMargin(line / 2)
            elif style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                style.setBackground(theme.colour("window"))
                style.setNonBreakableLines(False)
            elif not (block.textList() or QTextCursor(block).currentTable()):
                style.setTopMargin(line * 0.6)
            QTextCursor(block).setBlockFormat(style)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                grid = frame.format()
                grid.setCellPadding(line / 4)
                grid.setBorderCollapse(True)
                grid.setBorderBrush(theme.colour("border"))
                grid.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                grid.setTopMargin(line / 2)
                grid.setBottomMargin(line / 2)
                frame.setFormat(grid)

    def _style_text(self) -> None:
        code = QTextCharFormat()
        code.setFontFamilies(theme.data_font().families())
        code.setFontPointSize(self.font().pointSizeF())
        pieces = [(self._selection(each), each.charFormat()) for each in _fragments(self.document())]
        for selection, style in pieces:
            if style.isImageFormat():
                picture = QImage(str(self.page.parent / style.toImageFormat().name()))
                self._pictures += [] if picture.isNull() else [(selection, picture)]
            elif style.fontFixedPitch() or selection.blockFormat().hasProperty(
                QTextFormat.Property.BlockCodeLanguage
            ):
                selection.mergeCharFormat(code)

    def _selection(self, fragment: QTextFragment) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(fragment.position())
        cursor.setPosition(fragment.position() + fragment.length(), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _fit_pictures(self) -> None:
        document = self.document()
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 3 * document.documentMargin()
        for selection, picture in self._pictures:
            style = selection.charFormat().toImageFormat()
            style.setWidth(max(1, min(picture.width(), room)))
            dots = round(style.width() * self.devicePixelRatioF())
            scaled = picture.scaledToWidth(dots, Qt.TransformationMode.SmoothTransformation)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), scaled)
            selection.setCharFormat(style)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def changeEvent(self, event: QEvent) -> None:
        """The theme's colours and the size of text are set in the page itself."""
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and self.isVisible():
            self.return_to(self.bookmark())


class ManualWindow(QDialog):
    """It is not modal, so that its steps can be followed in the editor."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{_('Manual')} – {NAME}")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.view, self.words, self.notice = PageView(), QLineEdit(), plain_label()
        self._trail: list[Bookmark] = []
        self.back = button(_("Previous Page"), self._go_back)
        self.back.setShortcut(QKeySequence.StandardKey.Back)
        self.back.setEnabled(False)
        self.words.setPlaceholderText(_("Find on this page"))
        self.words.setAccessibleName(self.words.placeholderText())
        self.words.returnPressed.connect(self._find)
        self.words.textChanged.connect(self.notice.clear)
        self.view.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self, self.words.setFocus)
        bar, layout = QHBoxLayout(), QVBoxLayout(self)
        for widget in (
            self.back,
            button(_("Contents"), lambda: self.go_to(CONTENTS)),
            self.words,
            self.notice,
        ):
            bar.addWidget(widget)
        layout.addLayout(bar)
        layout.addWidget(self.view)
        metrics, room = self.fontMetrics(), self.screen().availableSize() * 0.9
        self.resize(
            min(metrics.horizontalAdvance("0") * _COLUMNS, room.width()),
            min(metrics.height() * _LINES, room.height()),
        )
        self.view.show_page(CONTENTS)
        self.view.setFocus()

    def go_to(self, page: Path, anchor: str = "") -> None:
        here = self.view.bookmark()
        with guarded(self):
            self.view.show_page(page)
            self.view.show_heading(anchor)
            self._trail.append(here)
            self.back.setEnabled(True)
            self.view.setFocus()

    def _go_back(self) -> None:
        self.view.return_to(self._trail.pop())
        self.view.setFocus()
        self.back.setEnabled(bool(self._trail))

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
        else:
            page = self.view.page.parent / link.path() if link.path() else self.view.page
            self.go_to(page.resolve(), link.fragment())

    def _find(self) -> None:
        document, words = self.view.document(), self.words.text()
        found = document.find(words, self.view.textCursor())
        if found.isNull():
            found = document.find(words)
        if not found.isNull():
            self.view.setTextCursor(found)
        elif words:
            self.notice.setText(_("Not on this page"))
            announce(self, self.notice.text())


def show_manual(parent: QWidget) -> None:
    window = parent.findChild(ManualWindow) or ManualWindow(parent)
    window.show()
    window.raise_()
    window.activateWindow()
