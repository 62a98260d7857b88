"""The two ways out of a habit, beside the findings of a record that has one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from marcedit_cn.i18n import _, number
from marcedit_cn.rules import RULES
from marcedit_cn.rules.habits import kind_of
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import Line, button
from marcedit_cn.ui.widgets.tables import Table


class HabitButtons(QWidget):
    commanded = Signal(str)

    def __init__(self, file: OpenFile, table: Table) -> None:
        """`table` lists the current record's findings."""
        super().__init__()
        self._file, self._table = file, table
        self._meant: Finding | None = None
        self.fix = button(_("Fix them all…"), lambda: self.commanded.emit("fix-habit"))
        self.accept = button(_("Accept as our practice"), lambda: self.commanded.emit("accept-habit"))
        self.about = Line(2, muted=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 2, 0)
        for widget in (self.fix, self.accept, self.about):
            layout.addWidget(widget)
        layout.addStretch()
        for signal in (file.shown_in_full, file.place_changed, table.selectionModel().currentRowChanged):
            signal.connect(self._show)
        self.hide()

    def ways_out(self, finding: Finding) -> dict[str, Callable[[], None]]:
        """For the menu of a finding's fixes."""
        commands = {self.fix.text(): "fix-habit", self.accept.text(): "accept-habit"} if finding.times else {}
        return {text: partial(self._command, command, finding) for text, command in commands.items()}

    def _command(self, command: str, finding: Finding) -> None:
        self._meant = finding
        try:
            self.commanded.emit(command)
        finally:
            self._meant = None

    def habit(self) -> Finding | None:
        """Of the record's habits: the one at the current place, on the row chosen, or with a notice."""
        findings, place, row = self._file.findings, self._file.chosen, self._table.currentIndex().row()
        return max(
            (each for each in findings if each.times),
            key=lambda each: (
                self._meant is not None and kind_of(each) == kind_of(self._meant),
                self._table.hasFocus() and each in findings[max(row, 0) : row + 1],
                place is not None and each.position == place.position,
                each in findings[max(row, 0) : row + 1],
                each.is_problem,
            ),
            default=None,
        )

    def _show(self) -> None:
        if habit := self.habit():
            title = _(RULES[habit.rule].title)
            about = _("{times} × {tag}: {rule}", times=number(habit.times), tag=habit.tag, rule=title)
            self.about.show_text(about)
            for each in (self.fix, self.accept):
                each.setAccessibleDescription(about)
        self.setVisible(bool(habit))
