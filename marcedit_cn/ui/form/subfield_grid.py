"""The grid of a field's subfields: a code dropdown and a value in each row."""

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QSizePolicy,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from marcedit_cn.i18n import _
from marcedit_cn.ui.form.cell_editor import CellEditor, CodeCompleter, completions
from marcedit_cn.ui.form.subfield_model import CODE, VALUE, SubfieldModel
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Choice
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, MarkedDelegate
from marcedit_cn.ui.widgets.tables import DESCRIPTION, EDIT, SPOKEN

_Hint = QAbstractItemDelegate.EndEditHint
_MOST_ROWS = 12  # shown without scrolling


class _Delegate(MarkedDelegate):
    def __init__(self, grid: "SubfieldGrid") -> None:
        super().__init__(grid)
        self._grid, self._model = grid, grid.subfields

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect = option.rect
        if index.column() == CODE:
            painter.fillRect(rect, theme.colour("stripe"))
            arrow, narrower = rect.adjusted(rect.width() - 16, 0, -4, 0), QStyleOptionViewItem(option)
            narrower.rect = rect.adjusted(0, 0, -16, 0)
            narrower.state &= ~narrower.state.State_HasFocus
            super().paint(painter, narrower, index)
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                theme.icon("down").paint(painter, arrow)
        else:
            super().paint(painter, option, index)
        if index == self._grid.currentIndex() and (self._grid.hasFocus() or self._grid.editor):
            painter.setPen(QPen(theme.colour("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, cell = self._model, QPersistentModelIndex(index)
        if index.column() == CODE:
            box = Choice(_("Subfield code"), model.code_choices(index.row()))
            box.choose(index.data(EDIT))
            box.activated.connect(lambda: self._grid.set_code(cell.row(), box.value()))
            self._grid.editor = box
            return box
        editor = CellEditor(parent, index.data(EDIT), lambda *texts: model.paste(cell.row(), *texts))
        editor.setAccessibleName(index.model().index(index.row(), CODE).data(SPOKEN))
        if codes := completions(model.subfield_definition(model.pair(index.row()).code)):
            editor.setCompleter(CodeCompleter(codes, editor))
        # Each keystroke is an edit of the record, so there is never a cell left to commit.
        editor.textChanged.connect(lambda: model.setData(cell, editor.value()))
        self._grid.editor = editor
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, CellEditor):
            editor.show_value(index.data(MARKED_ROLE))
            editor.setAccessibleDescription(index.data(DESCRIPTION))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        pass

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        if not editor.parentWidget():
            editor.setParent(self._grid.viewport())
        editor.setGeometry(option.rect.adjusted(2, 2, -2, -2) if index.column() == VALUE else option.rect)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, CellEditor) and isinstance(event, QFocusEvent):
            # Switching to another program, or opening a menu, leaves the cursor where it is.
            passing = (
                Qt.FocusReason.ActiveWindowFocusReason,
                Qt.FocusReason.PopupFocusReason,
                Qt.FocusReason.MenuBarFocusReason,
            )
            if event.reason() in passing:
                return False
        if (
            isinstance(editor, CellEditor)
            and isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
        ):
            if event.key() == Qt.Key.Key_Escape:
                editor.setText(editor.first_value)
            elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._grid.close_editor()
                return True
        return super().eventFilter(editor, event)


class SubfieldGrid(QTableView):
    moved = Signal()  # to another cell
    opened_empty = Signal(int)  # a subfield
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.subfields = SubfieldModel()
        self.editor: CellEditor | Choice | None = None
        self.setModel(self.subfields)
        self.setItemDelegate(_Delegate(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setProperty("marks_focus", True)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)

    def fit(self) -> None:
        height, rows = theme.line_height() + 12, self.subfields.rowCount()
        self.verticalHeader().setDefaultSectionSize(height)
        self.setFixedHeight(height * min(max(rows, 1), _MOST_ROWS) + 2 * self.frameWidth())
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if rows > _MOST_ROWS else policy.ScrollBarAlwaysOff
        )

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setColumnWidth(CODE, min(self.width() * 45 // 100, self.fontMetrics().averageCharWidth() * 42))
        super().resizeEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.subfields.rowCount() > _MOST_ROWS:
            super().wheelEvent(event)
        else:
            event.ignore()

    def row(self) -> int:
        return self.currentIndex().row()

    def go_to(
        self, row: int, column: int = VALUE, edit: bool = True, span: tuple[int, int] | None = None
    ) -> None:
        """Focus a cell. If it is opened, `span` or else all of its text is selected."""
        index = self.subfields.index(max(min(row, self.subfields.rowCount() - 1), 0), column)
        self.close_editor()
        self.setCurrentIndex(index)
        self.setFocus()
        if not edit or not index.flags() & Qt.ItemFlag.ItemIsEditable:
            return
        self.edit(index)
        if isinstance(self.editor, Choice):
            self.editor.showPopup()
        elif self.editor and span:
            self.editor.select(*span)
        if column == VALUE and not index.data(EDIT):
            self.opened_empty.emit(index.row() - self.subfields.offset)

    def set_code(self, row: int, code: str) -> None:
        self.close_editor()
        self.subfields.setData(self.subfields.index(row, CODE), code)
        self.go_to(row)

    def close_editor(self) -> None:
        if self.editor:
            self.closeEditor(self.editor, _Hint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if editor is not self.editor:
            return
        self.editor = None
        editor.blockSignals(True)
        super().closeEditor(editor, _Hint.NoHint)
        self.viewport().update()
        self.closed.emit()
        if hint == _Hint.EditPreviousItem and self.currentIndex().column() == VALUE:
            self.go_to(self.row(), CODE, edit=False)
        elif hint in (_Hint.EditNextItem, _Hint.EditPreviousItem):
            self.focusNextPrevChild(hint == _Hint.EditNextItem)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes from value to value; Shift+Tab stops at the codes as well."""
        row, on_code = self.row(), self.currentIndex().column() == CODE
        if row >= 0 and forward and (on_code or row + 1 < self.subfields.rowCount()):
            self.go_to(row + (not on_code))
        elif row >= 0 and not forward and (row or not on_code):
            self.go_to(row - on_code, VALUE if on_code else CODE, edit=on_code)
        else:
            return QWidget.focusNextPrevChild(self, forward)
        return True

    def focusInEvent(self, event: QFocusEvent) -> None:
        tabbed = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        if tabbed or not self.currentIndex().isValid():
            last = event.reason() == Qt.FocusReason.BacktabFocusReason
            self.setCurrentIndex(self.subfields.index(self.subfields.rowCount() - 1 if last else 0, VALUE))
        super().focusInEvent(event)

    def currentChanged(self, current: Index, previous: Index) -> None:
        self.close_editor()
        super().currentChanged(current, previous)
        self.moved.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index: QModelIndex = self.indexAt(event.position().toPoint())
        if not index.isValid():
            return
        left = event.button() == Qt.MouseButton.LeftButton
        self.go_to(index.row(), index.column(), edit=left)
        if isinstance(editor := self.editor, CellEditor):
            editor.setCursorPosition(
                editor.cursorPositionAt(editor.mapFrom(self.viewport(), event.position().toPoint()))
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, text, row, column = event.key(), event.text(), self.row(), self.currentIndex().column()
        # Windows reports AltGr as Ctrl with Alt.
        held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
        typed = len(text) == 1 and text.isprintable() and held.value.bit_count() != 1
        if row < 0:
            super().keyPressEvent(event)
        elif self.editor:
            if key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
                self.go_to(row + (1 if key == Qt.Key.Key_Down else -1))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2) or (
            key == Qt.Key.Key_Space and column == CODE
        ):
            self.go_to(row, column)
        elif typed and column == CODE:
            if text.isascii() and text.isalnum():
                self.set_code(row, text.lower())
        elif typed:
            self.go_to(row)
            if self.editor:
                QApplication.sendEvent(self.editor, event)
        else:
            super().keyPressEvent(event)
