"""Which of the things that a file does throughout is meant, when the user asks to fix or accept it."""

from collections.abc import Callable
from functools import partial

from marcedit_cn.i18n import _, later
from marcedit_cn.rules.habits import kind_of
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.record_editor import RecordEditor
from marcedit_cn.ui.state.open_file import OpenFile

WAYS_OUT = {"fix-habit": later("Fix them all…"), "accept-habit": later("Accept as our practice")}


class CurrentHabit:
    def __init__(self, file: OpenFile, editor: RecordEditor, command: Callable[[str], None]) -> None:
        self._file, self._editor, self._run = file, editor, command
        self._meant: Finding | None = None

    def ways_out(self, finding: Finding) -> dict[str, Callable[[], None]]:
        """For the menu of a finding's fixes."""
        return {_(text): partial(self.run, name, finding) for name, text in WAYS_OUT.items() if finding.times}

    def run(self, command: str, finding: Finding) -> None:
        self._meant = finding
        try:
            self._run(command)
        finally:
            self._meant = None

    def habit(self) -> Finding | None:
        """Of the record's habits: the one chosen or on show, at the cursor, or with a notice."""
        cursor, meant = self._file.cursor, self._meant or self._editor.finding
        return max(
            (each for each in self._file.findings if each.times),
            key=lambda each: (
                meant is not None and kind_of(each) == kind_of(meant),
                cursor is not None and each.position == cursor.position,
                each.is_problem,
            ),
            default=None,
        )
