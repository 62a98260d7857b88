"""The before-and-after table of a batch change."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal

from marcedit_cn.i18n import _, later
from marcedit_cn.ui.widgets.comparison import compared
from marcedit_cn.ui.widgets.marks import Index, Marked
from marcedit_cn.ui.widgets.tables import CHECK, DISPLAY, EDIT, ROOT, HeadedModel, cell_data
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.batch.previews import Row

NOTE = 4


class PreviewModel(HeadedModel):
    ticks_changed = Signal()
    headings = (later("Record"), later("Title"), later("Before"), later("After"), later("Note"))

    def __init__(self, delimiter: str) -> None:
        super().__init__([_(each) for each in self.headings])
        self._delimiter = delimiter
        self.rows: Sequence[Row] = ()
        self.ticks = bytearray()

    def show(self, rows: Sequence[Row], ticks: bytearray) -> None:
        self.beginResetModel()
        self.rows, self.ticks = rows, ticks
        self.endResetModel()
        self.ticks_changed.emit()

    def tick_all(self, ticked: bool) -> None:
        if self.rows:
            self.ticks = bytearray([ticked and not row.change.refused for row in self.rows])
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, 0))
            self.ticks_changed.emit()

    def toggle(self, row: int) -> None:
        state = Qt.CheckState.Unchecked if self.ticks[row] else Qt.CheckState.Checked
        self.setData(self.index(row, 0), state, CHECK)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def is_tickable(self, row: int) -> bool:
        return not self.rows[row].change.refused

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        tickable = index.isValid() and not index.column() and self.is_tickable(index.row())
        return flags | Qt.ItemFlag.ItemIsUserCheckable if tickable else flags

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        row, column = self.rows[index.row()], index.column()
        change = row.change
        if role == CHECK:
            if column or change.refused:
                return None
            return Qt.CheckState.Checked if self.ticks[index.row()] else Qt.CheckState.Unchecked
        if column in (2, 3):
            before, after = compared(change.old, change.new, self._delimiter)
            if change.refused:
                return cell_data(Marked(before.text) if column == 2 else change.note, role)
            return cell_data(before if column == 2 else after if change.new else _("Delete the field"), role)
        note = "" if change.refused else change.note
        return cell_data({0: str(row.record + 1), 1: readable(row.title), NOTE: note}[column], role)

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role != CHECK or not self.flags(index) & Qt.ItemFlag.ItemIsUserCheckable:
            return False
        self.ticks[index.row()] = Qt.CheckState(value) == Qt.CheckState.Checked
        self.dataChanged.emit(index, index)
        self.ticks_changed.emit()
        return True
