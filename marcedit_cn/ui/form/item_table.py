"""The table in which a record's items are edited."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import is_whole_field
from marcedit_cn.ui.form.cell_painter import shown_width
from marcedit_cn.ui.form.item_model import COLUMNS, ITEM_PART, NUMBER, ItemModel
from marcedit_cn.ui.form.marked_edit import PASSING, MarkedEdit, typed_text
from marcedit_cn.ui.form.one_editor import Hint, OneEditor
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, MarkedDelegate
from marcedit_cn.ui.widgets.tables import DESCRIPTION, EDIT, SPOKEN, Table

_Key = Qt.Key
_ENTER = (_Key.Key_Return, _Key.Key_Enter)
_NARROWEST, _WIDEST = 14, 52  # a number's column, in characters
_MEASURED = 20  # rows


class _Editor(MarkedEdit):
    def entered(self, text: str) -> None:
        """Each subfield has its column, so a delimiter starts none."""


def _pastes_value(event: QEvent) -> bool:
    pastes = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste)
    return pastes and not is_whole_field(QApplication.clipboard().text())


class _Delegate(MarkedDelegate):
    def __init__(self, table: "ItemTable") -> None:
        super().__init__(table)
        self._table = table

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, cell = self._table.items, QPersistentModelIndex(index)
        self._table.editor = editor = _Editor(parent)
        editor.setText(index.data(EDIT))
        editor.keep_typing()
        editor.setAccessibleName(index.data(SPOKEN))
        model.open_row(index.row())
        editor.textChanged.connect(lambda: model.setData(cell, editor.stored_text()))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, _Editor):
            marked = index.data(MARKED_ROLE)
            editor.put(index.data(EDIT))
            editor.mark(marked.marks if marked else [])
            editor.setAccessibleDescription(index.data(DESCRIPTION) or "")

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Each keystroke has been stored."""

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.reason() in PASSING:
            return False
        if (
            isinstance(editor, _Editor)
            and isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
        ):
            if event.key() == _Key.Key_Escape:
                editor.take_back_typing()
            elif event.key() in _ENTER:
                self._table.close_editor()
                return True
        return super().eventFilter(editor, event)


class ItemTable(OneEditor, Table):
    moved = Signal()  # to another cell
    closed = Signal()

    def __init__(self) -> None:
        items = ItemModel()
        self.items = items
        self.editor: MarkedEdit | None = None
        super().__init__(_("Items"), items, [column.width for column in COLUMNS])
        self._delegate = _Delegate(self)
        self.setItemDelegate(self._delegate)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setShowGrid(True)

    def fit_columns(self) -> None:
        """The number is shown whole, even if the other columns must then be scrolled to."""
        model = self.items
        for column in range(len(COLUMNS)):
            self.setColumnHidden(column, not model.has_column(column))
        rows = range(0, model.rowCount(), model.rowCount() // _MEASURED + 1)
        values = (model.index(row, column).data(EDIT) for row in rows for column in (NUMBER, ITEM_PART))
        needed = shown_width(max(values, key=len)) // self.fontMetrics().horizontalAdvance("0") + 3
        self._least = min(max(needed, _NARROWEST), _WIDEST)
        self._share()

    def mark_editor(self) -> None:
        if self.editor:
            self._delegate.setEditorData(self.editor, self.currentIndex())

    def height_for(self, rows: int) -> int:
        fixed = self.horizontalHeader().sizeHint().height() + self.horizontalScrollBar().sizeHint().height()
        return fixed + rows * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth()

    def go_to(self, row: int, column: int, edit: bool = True, span: tuple[int, int] | None = None) -> None:
        """Focus a cell. If it is opened, `span` or else all of its text is selected."""
        index = self.items.index(max(min(row, self.items.rowCount() - 1), 0), column)
        self.close_editor()
        self.setCurrentIndex(index)
        self.scrollTo(index)
        self.setFocus()
        if edit and index.flags() & Qt.ItemFlag.ItemIsEditable:
            self.edit(index)
            if self.editor and span:
                self.editor.select(*span)

    def _after_closing(self, hint: Hint) -> None:
        """Tab goes along the row, and from its end out of the table, which may have hundreds more."""
        self.items.open_row(None)
        self.closed.emit()
        if hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            forward, at = hint == Hint.EditNextItem, self.currentIndex()
            columns = range(at.column() + 1, len(COLUMNS)) if forward else range(at.column() - 1, 0, -1)
            if column := next((each for each in columns if not self.isColumnHidden(each)), None):
                self.go_to(at.row(), column)
            else:
                QWidget.focusNextPrevChild(self, forward)

    def currentChanged(self, current: Index, previous: Index) -> None:
        self.close_editor()
        super().currentChanged(current, previous)
        self.moved.emit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self.currentIndex().isValid():
            self.setCurrentIndex(self.items.index(0, NUMBER))
        super().focusInEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self.indexAt(point := event.position().toPoint())).isValid():
            self.go_to(index.row(), index.column(), edit=event.button() == Qt.MouseButton.LeftButton)
            if editor := self.editor:
                editor.setCursorPosition(editor.cursorPositionAt(editor.mapFrom(self.viewport(), point)))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and _pastes_value(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, at = event.key(), self.currentIndex()
        erases = key in (_Key.Key_Backspace, _Key.Key_Delete)
        if self.editor:
            if key in (_Key.Key_Up, _Key.Key_Down):
                self.go_to(at.row() + (1 if key == _Key.Key_Down else -1), at.column())
        elif at.isValid() and key in (*_ENTER, _Key.Key_F2):
            self.go_to(at.row(), at.column() or NUMBER)
        elif at.isValid() and (typed_text(event) or erases or _pastes_value(event)):
            self.go_to(at.row(), at.column(), span=(len(at.data(EDIT)),) * 2 if erases else None)
            if self.editor:
                QApplication.sendEvent(self.editor, event)
        else:
            QTableView.keyPressEvent(self, event)
