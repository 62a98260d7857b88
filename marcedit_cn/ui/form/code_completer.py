"""Completes a source or language code from its list, and shows what each stands for."""

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _
from marcedit_cn.profiles.profile import SubfieldDefinition
from marcedit_cn.ui.widgets.text_box import ENTER, TextBox


def _completions(subfield: SubfieldDefinition | None) -> dict[str, str]:
    if not subfield:
        return {}
    if subfield.syntax == "dewey-edition":
        languages = code_table("languages").items()
        return {f"{edition}/{code}": row[-1] for edition in (23, 22, 15, 14) for code, row in languages}
    if isinstance(subfield.codes, str):
        return {code: row[-1] for code, row in code_table(subfield.codes).items()}
    return {code: _(meaning.label) for code, meaning in subfield.codes.items()}


class CodeCompleter(QCompleter):
    def __init__(self, box: TextBox) -> None:
        super().__init__(box)
        self._box, self._codes = box, QStringListModel(self)
        self._subfield: SubfieldDefinition | None = None
        self.setModel(self._codes)
        self.setWidget(box)
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.activated.connect(self._take)

    def offer(self, subfield: SubfieldDefinition | None) -> None:
        """For the box's text, which is a value of this subfield."""
        if subfield is not self._subfield:
            self._subfield = subfield
            self._codes.setStringList([f"{code} – {label}" for code, label in _completions(subfield).items()])
        if not self._codes.rowCount():
            return
        text = self._box.text()
        # An edition alone is complete, so a language is offered only after its slash.
        is_complete = subfield and subfield.syntax == "dewey-edition" and "/" not in text
        if text and not is_complete:
            self.setCompletionPrefix(text)
            self.complete()
        else:
            self._hide()

    def _hide(self) -> None:
        if popup := self.popup():
            popup.hide()

    def _take(self, entry: str) -> None:
        self._box.selectAll()
        self._box.insertPlainText(entry.partition(" – ")[0])
        self._hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Qt gives the list's keys to the box first, where Enter and Esc would end the typing."""
        popup = self.popup() if watched is not self._box else None
        if popup and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in ENTER and popup.currentIndex().isValid():
                self._take(popup.currentIndex().data())
                return True
            if event.key() == Qt.Key.Key_Escape:
                self._hide()
                return True
            if event.key() in (*ENTER, Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
                self._hide()
        return super().eventFilter(watched, event)
