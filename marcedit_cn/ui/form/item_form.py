"""The one form of all a record's items: their table, and what is said of the current one."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.item_model import NUMBER
from marcedit_cn.ui.form.item_table import ItemTable
from marcedit_cn.ui.form.marked_edit import MarkedEdit
from marcedit_cn.ui.form.notes import Notes
from marcedit_cn.ui.form.words import Words
from marcedit_cn.ui.state.place import Place
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import holds_focus
from marcedit_cn.ui.widgets.text import readable

_LEAST_ROWS = 4
_SIDE = 4


class ItemForm(QWidget):
    commanded = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.name, self.table = Words(self), ItemTable()
        self.table.setParent(self)
        self.notes = Notes(self)
        self.model, self.message = self.table.items, self.notes.message
        self.name.setFont(theme.bold_font())
        self._visited = False  # whether the user has chosen a cell in this record
        self.table.moved.connect(self._visit)
        self.message.fix_wanted.connect(lambda: self.commanded.emit("quick-fix"))

    @property
    def positions(self) -> list[int]:
        return self.model.positions

    def _row(self) -> int:
        return min(max(self.table.currentIndex().row(), 0), len(self.positions) - 1)

    @property
    def position(self) -> int:
        return self.positions[self._row()]

    @property
    def editor(self) -> MarkedEdit | None:
        return self.table.editor

    def show_items(
        self, record: Record, profile: Profile, positions: list[int], findings: Sequence[Finding], moved: bool
    ) -> None:
        """Until the user chooses another, the current item is the first with a problem."""
        blocked = self.table.blockSignals(True)  # rows come and go before the model is whole again
        self.model.show(record, profile, positions, findings)
        if positions:
            problems = {each.position for each in findings if each.is_problem}
            faulty = [row for row, at in enumerate(positions) if at in problems]
            self._visited = (self._visited and not moved) or holds_focus(self)
            if moved or not self._visited or not self.table.currentIndex().isValid():
                self._point_at(faulty[0] if faulty else 0, NUMBER)
            if moved or not self.editor:
                self.table.fit_columns()
            self.table.mark_editor()
            tags = ", ".join(dict.fromkeys(record.tags[at] for at in positions))
            name = counted("{tags}  {n} item", "{tags}  {n} items", len(positions), tags=tags)
            self.name.setText(
                _("{items}, {n} with a problem", items=name, n=number(len(faulty))) if faulty else name
            )
        self.table.blockSignals(blocked)
        self.show_notes()

    def _visit(self) -> None:
        self._visited = True
        self.show_notes()

    def _point_at(self, row: int, column: int) -> None:
        self.table.setCurrentIndex(index := self.model.index(row, column))
        self.table.scrollTo(index)

    def show_notes(self) -> None:
        if not self.positions:
            return
        row = self._row()
        own, findings = shelved(self.model.field(row), self.model.definition(row)), self.model.findings(row)
        if holds_focus(self.message) and not findings:
            self.table.setFocus()
        self.notes.show_notes(readable(own._replace(text=own.text[:200]).explanation()), findings)

    def heights(self) -> tuple[int, int]:
        """The least that it can do with, and what all of its rows would take."""
        if not self.positions:
            return 0, 0
        rest, count = self._name_height() + self._notes_height(), len(self.positions)
        return rest + self.table.height_for(min(count, _LEAST_ROWS)), rest + self.table.height_for(count)

    def _name_height(self) -> int:
        return theme.line_height() + 6

    def _notes_height(self) -> int:
        return 3 * theme.line_height() + 6

    def resizeEvent(self, event: QResizeEvent) -> None:
        width, top, bottom = (
            self.width() - 2 * _SIDE,
            self._name_height(),
            self.height() - self._notes_height(),
        )
        self.name.setGeometry(_SIDE, 0, width, top)
        self.table.setGeometry(_SIDE, top, width, bottom - top)
        self.notes.setGeometry(_SIDE, bottom + 2, width, self._notes_height() - 2)
        self.table.scrollTo(self.table.currentIndex())

    def tab_stops(self) -> list[QWidget]:
        return [self.table, self.message.fix]

    def close_editors(self) -> None:
        self.table.close_editor()

    def place_of(self, widget: QWidget | None = None) -> Place:
        column = max(self.table.currentIndex().column(), 0)
        return Place(self.position, self.model.subfield(self._row(), column))

    def go_to(self, place: Place, edit: bool = True) -> None:
        """A subfield with no column of its own is shown by its item's number."""
        row, current = self.positions.index(place.position), self.table.currentIndex()
        if self.editor and not edit and row == current.row():
            return  # typing has added or removed the cell's subfield
        column = self.model.column_of(row, place.subfield)
        if column is not None:
            self.table.go_to(row, column, edit, place.span)
        elif edit or place.subfield is not None:
            self.table.go_to(row, NUMBER, edit and place.subfield is None)
        else:
            self.table.go_to(row, max(current.column(), NUMBER), edit=False)
