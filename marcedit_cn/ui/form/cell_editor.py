"""The editor of a subfield's value, which underlines faults while they are being typed."""

import re
from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QMenu, QWidget

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _
from marcedit_cn.marc.format import MAX_RECORD_BYTES
from marcedit_cn.marc.notation import is_whole_field, storable
from marcedit_cn.profiles.profile import SubfieldDefinition
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import Mark, Marked, draw_marks
from marcedit_cn.ui.widgets.text import python_length, qt_length

_Key = QKeySequence.StandardKey


class CodeCompleter(QCompleter):
    """Completes a code from its list, and shows what each stands for."""

    def __init__(self, codes: dict[str, str], parent: QWidget) -> None:
        super().__init__([f"{code} – {label}" for code, label in codes.items()], parent)
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)

        self._after_slash = "/" in next(iter(codes))

    def splitPath(self, path: str) -> list[str]:
        """An edition alone is complete, so a language is offered only after its slash."""
        return ["/"] if self._after_slash and "/" not in path else [path]

    def pathFromIndex(self, index: object) -> str:
        return super().pathFromIndex(index).partition(" – ")[0]  # type: ignore[arg-type]


def completions(subfield: SubfieldDefinition | None) -> dict[str, str]:
    if not subfield:
        return {}
    if subfield.syntax == "dewey-edition":
        languages = code_table("languages").items()
        return {f"{edition}/{code}": row[-1] for edition in (23, 22, 15, 14) for code, row in languages}
    if isinstance(subfield.codes, str):
        return {code: row[-1] for code, row in code_table(subfield.codes).items()}
    return {code: _(meaning.label) for code, meaning in subfield.codes.items()}


class CellEditor(QLineEdit):
    def __init__(self, parent: QWidget, value: str, split: Callable[[str, str, str], bool]) -> None:
        """`split` takes the text before the selection, the pasted text and the text after, if it can."""
        super().__init__(parent)
        self.first_value, self._split = value, split
        self._marks: list[Mark] = []
        self.setFont(theme.data_font())
        self.setFrame(False)
        self.setProperty("marks_focus", True)
        self.setTextMargins(2, 0, 0, 0)
        self.setMaxLength(MAX_RECORD_BYTES)
        self.setAcceptDrops(False)
        self.setText(value)

    def value(self) -> str:
        """The text, less any character newly entered that a record cannot hold."""
        text = self.text()
        if not text.isprintable():
            text = "".join(char if char in self.first_value else storable(char) for char in text)
            if text != self.text():
                self._put(text)
        return text

    def _put(self, text: str) -> None:
        from_end = qt_length(self.text()) - self.cursorPosition()
        blocked = self.blockSignals(True)
        self.setText(text)
        self.setCursorPosition(qt_length(text) - from_end)
        self.blockSignals(blocked)

    def show_value(self, marked: Marked) -> None:
        if marked.text != self.text():
            self._put(marked.text)
        self._marks = marked.marks
        self.update()

    def select(self, start: int, end: int) -> None:
        self.setSelection(qt_length(self.text()[:start]), qt_length(self.text()[start:end]))

    def paste(self) -> None:
        pasted, text = QApplication.clipboard().text(), self.text()
        ends = (
            (self.selectionStart(), self.selectionEnd())
            if self.hasSelectedText()
            else (self.cursorPosition(),) * 2
        )
        start, end = (python_length(text, units) for units in ends)
        if not self._split(text[:start], pasted, text[end:]):
            self.insert(storable(pasted))

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self._is_for_window(event)
        ):
            event.ignore()
            return True
        return super().event(event)

    def _is_for_window(self, event: QKeyEvent) -> bool:
        """A line edit would keep Ctrl+Z, Ctrl+D and others for itself."""
        if event.matches(_Key.Copy) or event.matches(_Key.Cut):
            return not self.hasSelectedText()
        if event.matches(_Key.Paste):
            return is_whole_field(QApplication.clipboard().text())
        if (
            re.fullmatch(r"[^\x00-\x1f]", event.text())
            and not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
        ):
            return False
        pressed = QKeySequence(event.keyCombination())
        return any(pressed in action.shortcuts() for action in self.window().actions())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(_Key.Paste):
            self.paste()
        elif not event.matches(_Key.Undo) and not event.matches(
            _Key.Redo
        ):  # only the file's own history counts
            super().keyPressEvent(event)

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
            origin = (
                cursor.center().x()
                + 1
                - metrics.horizontalAdvance(text[: python_length(text, self.cursorPosition())])
            )
            with QPainter(self) as painter:
                draw_marks(
                    painter,
                    self._marks,
                    lambda at: origin + metrics.horizontalAdvance(text[:at]),
                    cursor.top(),
                    cursor.bottom(),
                )
