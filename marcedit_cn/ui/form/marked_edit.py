"""A box for typing record text, which underlines faults as they are typed and notices delimiters."""

import re

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent, QInputMethodEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field_line import DELIMITERS
from marcedit_cn.marc.format import MAX_RECORD_BYTES
from marcedit_cn.marc.notation import is_whole_field, storable
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import Mark, draw_marks
from marcedit_cn.ui.widgets.text import python_length, qt_length

_Key = QKeySequence.StandardKey
# Switching to another program, or opening a menu, leaves the cursor where it is.
PASSING = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)


def is_code(text: str) -> bool:
    return bool(re.fullmatch("[a-z0-9]", text))


def typed_text(event: QKeyEvent) -> str:
    """Nothing, for the keys of a command. Windows reports AltGr as Ctrl with Alt."""
    held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return event.text() if event.text().isprintable() and held.value.bit_count() != 1 else ""


class MarkedEdit(QLineEdit):
    """Its owner makes each change an edit of the record, so there is never any text left to commit."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.delimiter = "$"  # the one shown; the usual ones can be typed as well
        self.skips_space = False  # as in “ǂb .R63”, where the space only sets the code apart
        self._marks: list[Mark] = []
        self._first = self._to_delimiter = ""
        self.setFont(theme.data_font())
        self.setMaxLength(MAX_RECORD_BYTES)
        self.setAcceptDrops(False)

    def start_subfield(self, before: str, code: str, after: str) -> None:
        """A delimiter and a code have been typed between two parts of the text."""
        raise NotImplementedError

    def keep_typing(self) -> None:
        """From now on, this is the text that Esc goes back to."""
        self._first = self.text()

    def take_back_typing(self) -> None:
        """The cursor goes to where the typing was, which tells whose run of typing this ends."""
        pairs = enumerate(zip(self._first, self.text(), strict=False))
        shorter = min(len(self._first), len(self.text()))
        self.put(self._first, next((at for at, (old, new) in pairs if old != new), shorter))
        self.textChanged.emit(self._first)

    def stored_text(self) -> str:
        """The text, less any character newly entered that a record cannot hold."""
        text = self.text()
        if not text.isprintable():
            self.put("".join(char if char in self._first else storable(char) for char in text))
        return self.text()

    def put(self, text: str, cursor: int | None = None) -> None:
        """Change the text without a signal. With no `cursor`, that keeps its distance from the end."""
        if text != self.text():
            cursor = len(text) - len(self.around()[1]) if cursor is None else cursor
            blocked = self.blockSignals(True)
            self.setText(text)
            self.setCursorPosition(qt_length(text[: max(cursor, 0)]))
            self.blockSignals(blocked)

    def mark(self, marks: list[Mark]) -> None:
        self._marks = marks
        self.update()

    def select(self, start: int, end: int) -> None:
        self.setCursorPosition(qt_length(self.text()[:start]))
        self.setSelection(self.cursorPosition(), qt_length(self.text()[start:end]))

    def around(self, selection: bool = False) -> tuple[str, str]:
        """The text before and after the cursor, or the selection."""
        text, start, end = self.text(), self.cursorPosition(), self.cursorPosition()
        if selection and self.hasSelectedText():
            start, end = self.selectionStart(), self.selectionEnd()
        return text[: python_length(text, start)], text[python_length(text, end) :]

    def takes(self, pasted: str) -> bool:
        """If not, the window pastes it as fields."""
        return not is_whole_field(pasted)

    def entered(self, text: str) -> None:
        """Only a delimiter that was typed starts a subfield: one that the record had is data."""
        before, after = self.around()
        self.skips_space = False
        if marks := [mark for mark in DELIMITERS + self.delimiter if mark in text]:
            self._to_delimiter = before[: max(map(before.rfind, marks)) + 1]
        if self._to_delimiter and before[:-1] == self._to_delimiter and is_code(before[-1]):
            self._to_delimiter = ""
            self.start_subfield(before[:-2], before[-1], after)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            copies_field = event.matches(_Key.Copy) and not self.hasSelectedText()
            if copies_field or (
                event.matches(_Key.Paste) and not self.takes(QApplication.clipboard().text())
            ):
                event.ignore()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        text, skips_space = typed_text(event), self.skips_space
        self.skips_space = False
        if event.matches(_Key.Paste):
            self.paste()
        elif event.matches(_Key.Undo) or event.matches(_Key.Redo) or (skips_space and text == " "):
            pass  # only the file's own history counts
        else:
            super().keyPressEvent(event)
            if text and not self.isReadOnly():
                self.entered(text)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        super().inputMethodEvent(event)
        if event.commitString() and not self.isReadOnly():
            self.entered(event.commitString())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, action in ((_("Cut"), self.cut), (_("Copy"), self.copy), (_("Paste"), self.paste)):
            menu.addAction(text, action)
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._marks:
            text, metrics, cursor = self.text(), self.fontMetrics(), self.cursorRect()
            # The cursor is the one point whose place on screen is known, however the text has scrolled.
            origin = cursor.center().x() + 1 - metrics.horizontalAdvance(self.around()[0])
            with QPainter(self) as painter:
                draw_marks(
                    painter,
                    self._marks,
                    lambda at: origin + metrics.horizontalAdvance(text[:at]),
                    cursor.top(),
                    min(cursor.bottom(), self.height() - 2),
                )
