"""A box for one line of record text, which counts characters as Python does and underlines some of them."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent, QTextCursor, QTextLine, QTextOption
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import Mark, draw_marks
from marcedit_cn.ui.widgets.text import python_length, qt_length

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_MOST_ACCENTS = 100  # Qt takes seconds to draw thousands


def typed_text(event: QKeyEvent) -> str:
    """Nothing, for the keys of a command. Windows reports AltGr as Ctrl with Alt."""
    held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return event.text() if event.text().isprintable() and held.value.bit_count() != 1 else ""


def left_to_right() -> QTextOption:
    """For a line that opens with a tag, whatever its script, and that may have no space to wrap at."""
    option = QTextOption()
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option


class TextBox(QPlainTextEdit):
    def __init__(self, parent: QWidget | None = None, wraps: bool = False) -> None:
        super().__init__(parent, tabChangesFocus=True, undoRedoEnabled=False)
        self._wraps, self._marks = wraps, list[Mark]()
        self.setProperty("look", "typed")
        self.setProperty("wraps", wraps)
        self.setProperty("marks_focus", True)
        self.setAcceptDrops(False)
        self.setFont(theme.data_font())
        self.document().setDefaultTextOption(left_to_right())
        self.document().setDocumentMargin(0 if wraps else 1)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        if not wraps:
            self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)

    def text(self) -> str:
        """toPlainText would make a space of a no-break space."""
        return self.document().toRawText().replace("\u2029", " ")

    def put(self, text: str) -> None:
        """Change the text without a signal. The caret keeps its distance from the end."""
        if self.font() != (font := theme.data_font()):
            self.setFont(font)
        if text != (old := self.text()):
            caret, blocked = max(len(text) - len(old) + self.selection()[1], 0), self.blockSignals(True)
            self.setPlainText(text)
            self.select(caret, caret)
            self.blockSignals(blocked)

    def _cursor(self, text: str, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(qt_length(text[:start]))
        cursor.setPosition(qt_length(text[:end]), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def select(self, start: int, end: int) -> None:
        self.setTextCursor(self._cursor(self.text(), start, end))

    def selection(self) -> tuple[int, int]:
        """With nothing selected, both ends are the caret."""
        text, cursor = self.text(), self.textCursor()
        return python_length(text, cursor.selectionStart()), python_length(text, cursor.selectionEnd())

    def selectedText(self) -> str:
        return self.text()[slice(*self.selection())]

    def mark(self, marks: list[Mark]) -> None:
        self._marks = marks
        self.viewport().update()

    def accent(self, spans: Sequence[tuple[int, int]]) -> None:
        spans = spans[:_MOST_ACCENTS]
        selections = [QTextEdit.ExtraSelection() for _span in spans]
        text = self.text()
        for selection, span in zip(selections, spans, strict=True):
            selection.cursor = self._cursor(text, *span)
            selection.format.setForeground(theme.colour("accent"))
        self.setExtraSelections(selections)

    def needed_height(self) -> int:
        """At its present width."""
        text = self.blockBoundingRect(self.document().firstBlock()).height()
        return int(text) + self.height() - self.viewport().height() + 1

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not self._wraps:
            spare = self.contentsRect().height() - self.fontMetrics().height() - 2
            self.setViewportMargins(0, max(spare // 2, 0), 0, 0)
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and not self._wraps:
            event.ignore()  # they are for the table that it is in
        else:
            super().keyPressEvent(event)

    def _marks_by_row(self) -> Iterator[tuple[QTextLine, list[Mark]]]:
        """In Qt's units."""
        text, layout = self.text(), self.document().firstBlock().layout()
        marks = [
            Mark(qt_length(text[:start]), qt_length(text[:end]), kind) for start, end, kind in self._marks
        ]
        for row in map(layout.lineAt, range(layout.lineCount())):
            first, last = row.textStart(), row.textStart() + row.textLength()
            within = (each for each in marks if each.start <= last and each.end >= first)
            yield row, [Mark(max(start, first), min(end, last), kind) for start, end, kind in within]

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._marks:
            with QPainter(self.viewport()) as painter:
                painter.translate(self.contentOffset())
                for row, marks in self._marks_by_row():
                    # A tint would hide that the marked characters are selected.
                    draw_marks(painter, marks, row, tinted=not self.textCursor().hasSelection())
