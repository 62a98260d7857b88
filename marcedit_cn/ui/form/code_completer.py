"""Completes a code from its list, by the code or by its meaning, and shows what each stands for."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _
from marcedit_cn.profiles.profile import SubfieldDefinition
from marcedit_cn.ui.widgets.text_box import ENTER, TextBox, typed_text

_Key = Qt.Key
_OF_THE_LIST = (
    _Key.Key_Up,
    _Key.Key_Down,
    _Key.Key_PageUp,
    _Key.Key_PageDown,
    _Key.Key_Escape,
    _Key.Key_Shift,
)


class _Choice(NamedTuple):
    code: str
    names: list[str]  # a language's two letters, and last its meaning

    def is_named(self, typed: str) -> bool:
        return bool(typed) and typed in map(str.casefold, self.names)

    def rank(self, typed: str) -> int | None:
        """The likeliest is the lowest. None if it is not meant."""
        meaning = self.names[-1].casefold()
        ways = (
            self.code.casefold() == typed,
            self.is_named(typed),
            self.code.casefold().startswith(typed),
            meaning.startswith(typed),
            len(typed) > 2 and f" {typed}" in meaning,
        )
        return ways.index(True) if any(ways) else None


def _choices(subfield: SubfieldDefinition, text: str) -> tuple[str, list[_Choice]]:
    """With what stands before the code: a language may follow a Dewey edition and a slash."""
    edition, slash, _language = text.partition("/")
    if subfield.syntax == "dewey-edition":
        return edition + slash, [_Choice(*row) for row in code_table("languages").items() if slash]
    if isinstance(subfield.codes, str):  # too long a list to show before a key narrows it
        return "", [_Choice(*row) for row in code_table(subfield.codes).items() if text]
    return "", [_Choice(code, [_(meaning.label)]) for code, meaning in subfield.codes.items()]


class CodeCompleter(QCompleter):
    def __init__(self, box: TextBox) -> None:
        super().__init__(box)
        self._box, self._entries = box, QStringListModel(self)
        self._named = ""  # the entry whose very name has been typed, which Enter and Tab take
        self.setModel(self._entries)
        self.setWidget(box)
        self.activated.connect(self._take)

    def offer(self, subfield: SubfieldDefinition | None) -> None:
        """For the box's text, which is a value of this subfield."""
        lead, choices = _choices(subfield, self._box.text()) if subfield else ("", [])
        typed = self._box.text()[len(lead) :].casefold()
        ranks = {at: rank for at, each in enumerate(choices) if (rank := each.rank(typed)) is not None}
        found = [choices[at] for at in sorted(ranks, key=ranks.__getitem__)]
        entries = [f"{lead}{code} – {names[-1]}" for code, names in found]
        self._named = entries[0] if found and found[0].is_named(typed) else ""
        if entries:
            self._entries.setStringList(entries)
            self.complete()
        else:
            self._hide()

    def _hide(self) -> None:
        if self._entries.rowCount() and (popup := self.popup()):
            popup.hide()

    def _take(self, entry: str) -> None:
        self._box.selectAll()
        self._box.insertPlainText(entry.partition(" – ")[0])
        self._hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Qt gives the list's keys to the box first, where Enter and Esc would end the typing."""
        popup = self.popup() if watched is not self._box and isinstance(event, QKeyEvent) else None
        if not popup or not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return super().eventFilter(watched, event)
        ends = event.key() in (*ENTER, _Key.Key_Tab, _Key.Key_Backtab)
        if event.type() == QEvent.Type.ShortcutOverride:
            if not (ends or typed_text(event) or event.key() in _OF_THE_LIST):
                self._hide()  # no command's key works while a list is open
        elif event.key() == _Key.Key_Escape:
            self._hide()
            return True
        elif ends:
            chosen = popup.currentIndex().data()
            self._take(chosen or self._named) if chosen or self._named else self._hide()
        return super().eventFilter(watched, event)
