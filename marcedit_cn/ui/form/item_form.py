"""A record's items: how many there are, and their table."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.ui.form.item_model import NUMBER
from marcedit_cn.ui.form.item_table import ItemTable
from marcedit_cn.ui.form.panel import Panel, title_height
from marcedit_cn.ui.form.wrapped_label import WrappedLabel
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import holds_focus

_LEAST_ROWS = 3


class ItemForm(QWidget):
    def __init__(self, parent: QWidget, file: OpenFile) -> None:
        super().__init__(parent)
        self._file = file
        self.name, self._panel = WrappedLabel(self, "muted"), Panel(self)
        self.table = ItemTable(file.undo)
        self.table.setParent(self._panel)
        self.model = self.table.items
        self.name.setFont(theme.bold_font())

    @property
    def positions(self) -> list[int]:
        return self.model.positions

    def _row(self) -> int:
        return min(max(self.table.currentIndex().row(), 0), len(self.positions) - 1)

    @property
    def position(self) -> int:
        return self.positions[self._row()]

    def show_items(self, positions: list[int], moved: bool) -> None:
        """The current item is the field in hand, or else the first with a problem."""
        file, table = self._file, self.table
        blocked = table.blockSignals(True)  # rows come and go before the model is whole again
        self.model.show(file.record, file.profile, positions, file.findings)
        table.box.definitions, table.box.delimiter = file.profile.fields, file.preferences.settings.delimiter
        if positions:
            problems = {each.position for each in file.findings if each.is_problem}
            faulty = [row for row, at in enumerate(positions) if at in problems]
            in_hand = file.cursor.position if file.cursor and file.cursor.position in positions else None
            if in_hand is not None and not holds_focus(table):
                self._point_at(positions.index(in_hand))
            elif moved or not table.currentIndex().isValid():
                self._point_at(faulty[0] if faulty else 0)
            if table.painter.shades_row != (in_hand is not None):
                table.painter.shades_row = in_hand is not None
                table.viewport().update()
            if not table.is_open:
                table.fit_columns()
            table.refresh_box()
            tags = ", ".join(dict.fromkeys(file.record.tags[at] for at in positions))
            name = counted("{n} item ({tags})", "{n} items ({tags})", len(positions), tags=tags)
            self.name.setText(
                _("{items}, {n} with a problem", items=name, n=number(len(faulty))) if faulty else name
            )
        table.blockSignals(blocked)

    def _point_at(self, row: int) -> None:
        if row != self.table.currentIndex().row():
            self.table.setCurrentIndex(self.model.index(row, NUMBER))
        self.table.scrollTo(self.table.currentIndex())

    def heights(self, width: int) -> tuple[int, int]:
        """The least that it can do with, and what all of its rows would take."""
        if not self.positions:
            return 0, 0
        rest, count, width = title_height() + 2 * Panel.EDGE, len(self.positions), width - 2 * Panel.EDGE
        least, most = (self.table.height_for(rows, width) for rows in (min(count, _LEAST_ROWS), count))
        return rest + least, rest + most

    def resizeEvent(self, event: QResizeEvent) -> None:
        top = title_height()
        self.name.setGeometry(2, 0, self.width() - 2, top)
        self._panel.setGeometry(0, top, self.width(), self.height() - top)
        self.table.setGeometry(self._panel.inside())
        self.table.scrollTo(self.table.currentIndex())

    def record_cursor(self) -> Cursor:
        column = max(self.table.currentIndex().column(), 0)
        return Cursor(self.position, self.model.subfield(self._row(), column))

    def start_subfield(self) -> None:
        """At the caret if a cell is open, and otherwise after the current one."""
        cell = self.table.currentIndex()
        if not self.table.is_open:
            self.table.go_to(cell.row(), cell.column())
        if editor := self.table.editor:
            editor.start_subfield()

    def go_to(self, cursor: Cursor, edit: bool = True) -> None:
        """A subfield with no column of its own is shown by its item's number."""
        row, current = self.positions.index(cursor.position), self.table.currentIndex()
        at = cursor.subfield
        column = None if at is None else self.model.column_in(row, self.model.field(row), at)
        if column is not None:
            self.table.go_to(row, column, edit, cursor.span)
        elif edit or at is not None:
            self.table.go_to(row, NUMBER, edit and at is None)
        else:
            self.table.go_to(row, max(current.column(), NUMBER), edit=False)
