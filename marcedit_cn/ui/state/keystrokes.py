"""What typing holds back: faults in a value that is not finished, and work that would slow the next key."""

from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from marcedit_cn.marc.record import Record
from marcedit_cn.rules.families.structure import MISSING_SUBFIELD
from marcedit_cn.rules.registry import Finding, is_half_typed
from marcedit_cn.ui.state.cursor import Cursor

_PATIENCE_MS = 1500  # a value left this long is no longer being typed
_MOMENT_MS = 50  # by now the keystroke is on screen


class TypingRun(NamedTuple):
    """A run of typing in one cell, which is one step of undo."""

    cursor: Cursor
    base: Record  # each keystroke applies to this, so that a half-typed $6 cannot unlink an 880


def _is_one_cell(first: Cursor, second: Cursor) -> bool:
    """A row's subfield comes and goes as the row is filled and emptied."""
    if first.code and None in (first.subfield, second.subfield):
        return (first.position, first.code) == (second.position, second.code)
    return first == second


class Keystrokes(QObject):
    due = Signal()  # the journal and the other panels should now catch up
    finished = Signal()  # the value is to be judged as it stands

    def __init__(self) -> None:
        super().__init__()
        self.ahead = False  # of the journal and the other panels
        self._run: TypingRun | None = None
        self._unfinished: Cursor | None = None
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._finish)
        self._moment = QTimer(self, singleShot=True, interval=_MOMENT_MS)
        self._moment.timeout.connect(self.catch_up)

    def strike(self, cursor: Cursor, record: Record) -> TypingRun:
        """Note a keystroke in `record`, and return the run that it is part of."""
        if not self._run or not _is_one_cell(self._run.cursor, cursor):
            self._run = TypingRun(cursor, record)
        self._unfinished = cursor
        self._patience.start()
        if not self.ahead:
            self.ahead = True
            self._moment.start()
        return self._run

    def expect(self, cursor: Cursor) -> None:
        """An empty cell is waited for as long as it stays open."""
        self._unfinished = cursor
        self._patience.stop()

    def spare(self, findings: list[Finding], record: Record) -> list[Finding]:
        """Leave out the findings that may only mean that the value is not finished."""
        cell = self._unfinished
        if cell and cell.code and cell.subfield is None:
            return [
                each
                for each in findings
                if (each.position, each.rule) != (cell.position, MISSING_SUBFIELD.id)
            ]
        if not cell or cell.subfield is None:
            return findings
        value = record.field(cell.position).subfields[cell.subfield].value
        return [
            each
            for each in findings
            if (each.position, each.subfield) != cell[:2] or not is_half_typed(each, value)
        ]

    def catch_up(self) -> None:
        if self.ahead:
            self.ahead = False
            self.due.emit()

    def end(self) -> None:
        self._run = None
        self.catch_up()
        self._finish()

    def _finish(self) -> None:
        if self._unfinished:
            self._unfinished = None
            self.finished.emit()

    def close(self) -> None:
        self._patience.stop()
        self._moment.stop()
        self.blockSignals(True)
