"""A box for one line of a record, which may be long enough to wrap many times."""

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtGui import QKeyEvent, QTextCursor, QTextOption
from PySide6.QtWidgets import QPlainTextEdit

from marcedit_cn.marc.field_line import FieldLine
from marcedit_cn.marc.notation import from_notation, storable
from marcedit_cn.ui.widgets import theme

_ROWS = 5


class LineBox(QPlainTextEdit):
    entered = Signal()
    escaped = Signal()

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True, undoRedoEnabled=False)
        self.delimiter = "$"
        self.setAcceptDrops(False)
        option = QTextOption()
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.document().setDefaultTextOption(option)

    def line(self) -> str:
        """toPlainText would make a space of a no-break space."""
        return self.document().toRawText().replace("\u2029", " ")

    def put(self, text: str, delimiter: str) -> None:
        """Change the text without a signal."""
        self.delimiter = delimiter
        self.setFont(theme.data_font())
        self.setFixedHeight(self.fontMetrics().lineSpacing() * _ROWS + 12)
        blocked = self.blockSignals(True)
        self.setPlainText(text)
        self.moveCursor(QTextCursor.MoveOperation.End)
        self.blockSignals(blocked)

    def insertFromMimeData(self, source: QMimeData) -> None:
        """A field that is pasted over all of the line may be in the notation of any other tool."""
        text = storable(source.text())
        whole = self.textCursor().selectedText() == self.line()
        field = from_notation(source.text()) if whole and text[:4].lstrip("=") >= "010" else None
        self.insertPlainText(f"{field.tag} {FieldLine(field, self.delimiter).text}" if field else text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.escaped.emit()
        else:
            super().keyPressEvent(event)
