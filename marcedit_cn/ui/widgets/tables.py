"""The plain, read-only tables of the panels and dialogs."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, Marked, MarkedDelegate
from marcedit_cn.ui.widgets.text import tooltip

T = TypeVar("T")
ROOT = QModelIndex()
_CENTRED = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
# Views ask for several roles of every cell, and looking an enum up each time is slow.
DISPLAY, EDIT, TOOLTIP, ICON, FONT, CHECK, SPOKEN, DESCRIPTION = (
    getattr(Qt.ItemDataRole, f"{name}Role").value
    for name in (
        "Display",
        "Edit",
        "ToolTip",
        "Decoration",
        "Font",
        "CheckState",
        "AccessibleText",
        "AccessibleDescription",
    )
)


class HeadedModel(QAbstractTableModel):
    """A flat table with fixed columns."""

    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__()
        self._headings = headings

    def _refill(self, rows: list[T], new: Sequence[T]) -> None:
        """Put new contents in the model's list of rows without a reset, so that a view keeps its place."""
        if len(new) < len(rows):
            self.beginRemoveRows(ROOT, len(new), len(rows) - 1)
            del rows[len(new) :]
            self.endRemoveRows()
        elif len(new) > len(rows):
            self.beginInsertRows(ROOT, len(rows), len(new) - 1)
            rows += new[len(rows) :]
            self.endInsertRows()
        rows[:] = new

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> str | None:
        if (
            role == DISPLAY
            and orientation == Qt.Orientation.Horizontal
            and 0 <= section < len(self._headings)
        ):
            return self._headings[section]
        return None


def cell_data(cell: str | Marked, role: int) -> Any:
    text = cell if isinstance(cell, str) else cell.text
    if role == DISPLAY:
        return text
    if role == TOOLTIP:
        return tooltip(text)
    return cell if role == MARKED_ROLE and isinstance(cell, Marked) else None


class TableRow(NamedTuple, Generic[T]):
    subject: T
    cells: Sequence[str | Marked]
    icon: str = ""
    bold: bool = False
    icon_words: str = ""


class RowsModel(HeadedModel, Generic[T]):
    def __init__(self, *headings: str) -> None:
        super().__init__(headings)
        self.rows: list[TableRow[T]] = []

    def show(self, rows: list[TableRow[T]]) -> None:
        self._refill(self.rows, rows)
        if rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, self.columnCount() - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        row = self.rows[index.row()]
        if role == ICON:
            return theme.icon(row.icon) if row.icon and not index.column() else None
        if role == FONT:
            return theme.bold_font() if row.bold else None
        if role in (SPOKEN, TOOLTIP) and row.icon_words and not index.column():
            words = ", ".join(filter(None, (row.icon_words, cell_data(row.cells[0], DISPLAY))))
            return words if role == SPOKEN else tooltip(words)
        return cell_data(row.cells[index.column()], role)


class Table(QTableView):
    """`widths` are in characters, so that they follow the zoom; 0 shares what is left."""

    chosen = Signal(int)  # a row, by click or Enter
    entered_row = Signal()  # by Enter alone

    def __init__(
        self, name: str, model: QAbstractItemModel, widths: Sequence[int], marked: Sequence[int] = ()
    ) -> None:
        super().__init__()
        self._widths, self._model = widths, model
        self.placeholder = ""  # what it says while it has no rows
        self._least = 11  # characters in a column that shares
        self.setAccessibleName(name)
        self.setModel(model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        for column in marked:
            self.setItemDelegateForColumn(column, MarkedDelegate(self))
        self.clicked.connect(self._choose)
        self._fit()
        self.horizontalHeader().sectionResized.connect(self._column_resized)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(index.row())

    def _fit(self) -> None:
        metrics, header = self.fontMetrics(), self.horizontalHeader()
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 8)
        for column, width in enumerate(self._widths):
            if width:
                heading = (
                    metrics.horizontalAdvance(self._model.headerData(column, Qt.Orientation.Horizontal)) + 14
                )
                header.resizeSection(column, max(metrics.horizontalAdvance("0") * width + 8, heading))
        self._share()

    def _share(self) -> None:
        """Columns with no width of their own share the rest, down to a width that can still be read."""
        sharing, spare = self._sharing(), max(self.viewport().width() - self.least_width(), 0)
        for column in sharing:
            self.horizontalHeader().resizeSection(column, self._least_shared() + spare // len(sharing))

    def _sharing(self) -> list[int]:
        return [at for at, width in enumerate(self._widths) if not width and not self.isColumnHidden(at)]

    def _least_shared(self) -> int:
        return self.fontMetrics().horizontalAdvance("0") * self._least

    def least_width(self) -> int:
        """That shows every column."""
        taken = sum(self.columnWidth(at) for at, width in enumerate(self._widths) if width)
        return taken + len(self._sharing()) * self._least_shared()

    def setColumnHidden(self, column: int, hide: bool) -> None:
        super().setColumnHidden(column, hide)
        self._share()

    def _column_resized(self, column: int) -> None:
        if self._widths[column]:
            self._share()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share()
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid()
        if entered and not self.window().isModal():
            self._choose(self.currentIndex())
            self.entered_row.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Holds the interpreter for the whole repaint, or each cell would wait behind other threads."""
        super().paintEvent(event)
        if self.placeholder and not self._model.rowCount():
            room = self.viewport().rect().adjusted(theme.MARGIN, 0, -theme.MARGIN, 0)
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                painter.drawText(room, _CENTRED, self.placeholder)
