"""A table whose cells are values of subfields, with the one editor that opens over any of them."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractItemModel, QEvent, QModelIndex, QRect, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAccessible,
    QFocusEvent,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QUndoStack,
)
from PySide6.QtWidgets import QAbstractItemView, QApplication, QTableView

from marcedit_cn.marc.field_line import Span
from marcedit_cn.marc.notation import storable
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.form.pasted_text import is_for_the_window
from marcedit_cn.ui.widgets.controls import announce_focus
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import EDIT, Table
from marcedit_cn.ui.widgets.text_box import ENTER, typed_text

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier


def _edits_text(event: QKeyEvent) -> bool:
    """Plain arrows go from cell to cell, and Ctrl+Home and Ctrl+End to the ends of the table."""
    held = event.modifiers() & ~_Modifier.KeypadModifier
    if event.key() in (_Key.Key_Left, _Key.Key_Right):
        return bool(held)
    if event.key() in (_Key.Key_Home, _Key.Key_End):
        return held != _Modifier.ControlModifier
    return event.key() in (_Key.Key_Backspace, _Key.Key_Delete) or event.matches(
        QKeySequence.StandardKey.SelectAll
    )


def _pastes_value(event: QEvent) -> bool:
    if not isinstance(event, QKeyEvent) or not event.matches(QKeySequence.StandardKey.Paste):
        return False
    pasted = QApplication.clipboard().text()
    return bool(storable(pasted)) and not is_for_the_window(pasted)


class CellTable(Table):
    typed = Signal(object, object)  # a Cursor, and the field as it would be
    moved = Signal()  # to another cell
    closed = Signal()

    def __init__(
        self, name: str, model: QAbstractItemModel, widths: Sequence[int], history: QUndoStack
    ) -> None:
        self.is_open = self._following = False
        self.composing = ""  # what an input method has so far for the current cell
        super().__init__(name, model, widths)
        self.box = FieldEditor(self.viewport(), history)
        self.box.hide()
        self.box.moved.connect(self._follow_box)
        self.box.finished.connect(self.close_editor)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setProperty("look", "bare")
        self.setProperty("marks_focus", True)

    def _fill_box(self, cell: QModelIndex, span: Span | None) -> None:
        """Give the editor a cell's value."""
        raise NotImplementedError

    def _cell_of_box(self) -> QModelIndex:
        """That of the subfield which typing has led to."""
        raise NotImplementedError

    def _describe_box(self) -> None:
        """Give the editor its name and its findings."""
        raise NotImplementedError

    def _box_rect(self) -> QRect:
        return self.visualRect(self.currentIndex())

    @property
    def editor(self) -> FieldEditor | None:
        """What is open for typing."""
        return self.box if self.is_open else None

    def go_to(self, row: int, column: int, edit: bool = True, span: Span | None = None) -> None:
        """Focus a cell. If it is opened, `span` or else all of its text is selected."""
        self.close_editor()
        cell = self.model().index(max(min(row, self.model().rowCount() - 1), 0), column)
        self.setCurrentIndex(cell)
        self.scrollTo(cell)
        if edit and cell.flags() & Qt.ItemFlag.ItemIsEditable:
            self._open(cell, span)
        else:
            self.setFocus()

    def _open(self, cell: QModelIndex, span: Span | None) -> None:
        self._fill_box(cell, span)
        self._show_box()

    def _show_box(self) -> None:
        self.is_open = True
        self.refresh_box()
        self.box.show()
        self.box.setFocus()
        self.box.ensureCursorVisible()

    def refresh_box(self) -> None:
        if self.is_open:
            self.box.setGeometry(self._box_rect())
            name = self.box.accessibleName()
            self._describe_box()
            if self.box.accessibleName() != name:
                announce_focus(self.box)

    def _follow_box(self) -> None:
        if self.is_open:
            self._following = True
            self.setCurrentIndex(self._cell_of_box())
            self._following = False
            self.refresh_box()
            self.viewport().update()

    def close_editor(self) -> None:
        if self.is_open:
            self.is_open = False
            self.box.keep_typing()
            if self.window().focusWidget() is self.box:
                self.setFocus()
            self.box.hide()
            self.viewport().update()
            self.closed.emit()

    def _open_for(self, event: QEvent, span: Span | None = None) -> None:
        """Open the current cell, and let its editor have the event that asked for it."""
        self.go_to(self.currentIndex().row(), self.currentIndex().column(), span=span)
        if self.is_open:
            QApplication.sendEvent(self.box, event)

    def _type(self, text: str, event: QEvent) -> None:
        self._open_for(event)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if self.is_open:
            self.box.setGeometry(self._box_rect())

    def currentChanged(self, current: Index, previous: Index) -> None:
        if not self._following:
            self.close_editor()
        self.composing = ""
        super().currentChanged(current, previous)
        self.moved.emit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if QAccessible.isActive():
            QTimer.singleShot(0, self, self.announce_cell)

    def announce_cell(self) -> None:
        """Qt tells a screen reader of the focus coming to the table, but not which cell has it."""
        if self.hasFocus():
            super().currentChanged(self.currentIndex(), self.currentIndex())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (cell := self.indexAt(point := event.position().toPoint())).isValid():
            self.box.divide()
            self.go_to(cell.row(), cell.column(), edit=event.button() == Qt.MouseButton.LeftButton)
            if self.is_open:
                self.box.setTextCursor(
                    self.box.cursorForPosition(self.box.viewport().mapFrom(self.viewport(), point))
                )

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and _pastes_value(event):
            event.accept()
            return True
        return super().event(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """The cell opens only once a character is whole: a change of focus would end its composition."""
        self.composing = "" if event.commitString() else event.preeditString()
        self.viewport().update()
        if event.commitString() and self.currentIndex().isValid() and not self.is_open:
            self._type(event.commitString(), event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, cell = event.key(), self.currentIndex()
        if not cell.isValid():
            QTableView.keyPressEvent(self, event)
        elif self._is_past_the_end(event):
            event.ignore()  # it goes on to another field
        elif self.is_open:
            if key in (_Key.Key_Up, _Key.Key_Down):
                self.box.divide()
                self.go_to(cell.row() + (1 if key == _Key.Key_Down else -1), cell.column())
        elif key in (*ENTER, _Key.Key_F2):
            self.go_to(cell.row(), cell.column())
        elif text := typed_text(event):
            self._type(text, event)
        elif _pastes_value(event):
            self._open_for(event)
        elif _edits_text(event) and self._holds_value(cell):
            self._open_for(event, (len(cell.data(EDIT)),) * 2)
        else:
            QTableView.keyPressEvent(self, event)

    def _is_past_the_end(self, event: QKeyEvent) -> bool:
        last = self.model().rowCount() - 1
        return (event.key(), self.currentIndex().row()) in ((_Key.Key_Up, 0), (_Key.Key_Down, last))

    def _holds_value(self, cell: QModelIndex) -> bool:
        return bool(cell.column())
