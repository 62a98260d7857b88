"""The table in which a record's items are edited."""

from PySide6.QtCore import QModelIndex, QRect, Qt
from PySide6.QtGui import QFocusEvent, QUndoStack
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.field_line import Span
from marcedit_cn.ui.form.cell_painter import PADDING, ItemPainter
from marcedit_cn.ui.form.cell_table import CellTable
from marcedit_cn.ui.form.item_model import COLUMNS, ITEM_PART, NUMBER, ItemModel
from marcedit_cn.ui.form.wrapped_label import wrapped_size
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.tables import EDIT, SPOKEN

_WIDEST = 52  # a column, in characters
_MEASURED = 20  # rows


class ItemTable(CellTable):
    """Typing a delimiter goes to that subfield's column. For one that has none, the row opens as a line."""

    def __init__(self, history: QUndoStack) -> None:
        self.items = items = ItemModel()
        self._needed: dict[int, int] = {}  # the width of each column that is shown
        super().__init__(_("Items"), items, [0] * len(COLUMNS), history)
        self.painter = ItemPainter(self)
        self._lacking = ""  # the code of the open cell, if its item had no such subfield
        self.setItemDelegate(self.painter)
        self.box.typed.connect(self._typed)

    def fit_columns(self) -> None:
        """Each value is shown whole, even if the last columns must then be scrolled to."""
        model = self.items
        for column in range(len(COLUMNS)):
            if self.isColumnHidden(column) == model.has_column(column):
                self.setColumnHidden(column, not model.has_column(column))
        self._needed = {
            column: self._width_for(column)
            for column in range(len(COLUMNS))
            if not self.isColumnHidden(column)
        }
        self._share()

    def _width_for(self, column: int) -> int:
        model = self.items
        rows = range(0, model.rowCount(), model.rowCount() // _MEASURED + 1)
        longest = max((model.index(row, column).data(EDIT) for row in (*rows, model.rowCount() - 1)), key=len)
        font = theme.data_font() if column in (NUMBER, ITEM_PART) else theme.font()
        heading = wrapped_size(theme.font(bold=True), _(COLUMNS[column].heading))
        sign = 0 if column else theme.line_height()
        text = max(wrapped_size(font, longest[:_WIDEST]).width() + sign, heading.width())
        return max(text + 2 * PADDING, self.horizontalHeader().minimumSectionSize())

    def least_width(self) -> int:
        return sum(self._needed.values())

    def _scrolls(self, width: int) -> bool:
        return self.least_width() + self.verticalScrollBar().sizeHint().width() > width

    def _share(self) -> None:
        """The number has the room that is left, since it is what is typed in."""
        # Left to Qt, each scroll bar can call for the other, without end.
        policy = Qt.ScrollBarPolicy
        wanted = policy.ScrollBarAlwaysOn if self._scrolls(self.width()) else policy.ScrollBarAlwaysOff
        if wanted != self.horizontalScrollBarPolicy():
            self.setHorizontalScrollBarPolicy(wanted)
        spare = max(self.viewport().width() - self.least_width(), 0)
        for column, width in self._needed.items():
            self.setColumnWidth(column, width + spare * (column == NUMBER))

    def height_for(self, rows: int, width: int) -> int:
        scrolls = self._scrolls(width)
        fixed = (
            self.horizontalHeader().sizeHint().height()
            + self.horizontalScrollBar().sizeHint().height() * scrolls
        )
        return fixed + rows * self.verticalHeader().defaultSectionSize()

    def _fill_box(self, cell: QModelIndex, span: Span | None) -> None:
        model, row = self.items, cell.row()
        field, at = model.with_cell(row, cell.column())
        self._lacking = field.subfields[at].code if field != model.field(row) else ""
        self.box.position = model.positions[row]
        self.box.open_value(field, at, span)

    def _typed(self, cursor: Cursor, field: Field) -> None:
        """A subfield that typing adds goes again if it is emptied, and all of that is one run of typing."""
        if self._lacking:
            cursor = Cursor(cursor.position)
            field = field.with_subfields(pair for pair in field.subfields if pair != (self._lacking, ""))
        self.typed.emit(cursor, field)

    def _cell_of_box(self) -> QModelIndex:
        cell, at = self.currentIndex(), self.box.part()[0]
        column = None if at is None else self.items.column_in(cell.row(), self.box.field, at)
        self.box.show_as(line=column is None or self.box.asking)
        return cell if column is None or self.box.asking else cell.siblingAtColumn(column)

    def _describe_box(self) -> None:
        cell = self.currentIndex()
        self.box.setAccessibleName(cell.data(SPOKEN))
        is_stored = self.box.field == self.items.field(cell.row())
        self.box.mark_findings(self.items.findings(cell.row()) if is_stored else ())

    def _box_rect(self) -> QRect:
        cell = super()._box_rect()
        return QRect(0, cell.top(), self.viewport().width(), cell.height()) if self.box.is_line else cell

    def focusNextPrevChild(self, forward: bool) -> bool:
        """From an open cell, Tab goes along the row, and never into another item."""
        at = self.currentIndex()
        columns = range(at.column() + 1, len(COLUMNS)) if forward else range(at.column() - 1, 0, -1)
        column = next((each for each in columns if not self.isColumnHidden(each)), None)
        if self.is_open and column and self.isVisible():
            self.go_to(at.row(), column)
            return True
        return QWidget.focusNextPrevChild(self, forward)

    def go_to(self, row: int, column: int, edit: bool = True, span: Span | None = None) -> None:
        super().go_to(row, max(column, NUMBER) if edit else column, edit, span)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self.currentIndex().isValid():
            self.setCurrentIndex(self.items.index(0, NUMBER))
        super().focusInEvent(event)
