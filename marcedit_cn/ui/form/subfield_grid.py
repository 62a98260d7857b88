"""The grid of a field's subfields: a code dropdown and a value in each row."""

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QAccessible,
    QFocusEvent,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFrame,
    QHeaderView,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from marcedit_cn.i18n import _
from marcedit_cn.ui.form.cell_editor import CellEditor
from marcedit_cn.ui.form.cell_painter import CODE_MARGINS, CellPainter, shown_width
from marcedit_cn.ui.form.marked_edit import PASSING, is_code, typed_text
from marcedit_cn.ui.form.one_editor import Hint, OneEditor
from marcedit_cn.ui.form.subfield_model import CODE, VALUE, SubfieldModel
from marcedit_cn.ui.form.words import wrapped_size
from marcedit_cn.ui.widgets.controls import Choice
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index
from marcedit_cn.ui.widgets.tables import DESCRIPTION, EDIT

_MOST_ROWS = 12  # shown without scrolling
_Key, _ENTER = Qt.Key, (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def _edits_text(event: QKeyEvent) -> bool:
    """Plain arrows go from cell to cell."""
    if event.key() in (_Key.Key_Left, _Key.Key_Right):
        return bool(event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier)
    keys = (_Key.Key_Home, _Key.Key_End, _Key.Key_Backspace, _Key.Key_Delete)
    return event.key() in keys or event.matches(QKeySequence.StandardKey.SelectAll)


def _opens_list(event: QKeyEvent) -> bool:
    alt = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier == Qt.KeyboardModifier.AltModifier
    return event.key() == (_Key.Key_Down if alt else _Key.Key_F4)


class _CodeList(Choice):
    """It is there only while its list is open, or an arrow key would change the code unseen."""

    dismissed = Signal()

    def showPopup(self) -> None:
        super().showPopup()
        self.view().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide:
            QTimer.singleShot(0, self, self.dismissed.emit)  # after any choice has been reported
        return False


class _Delegate(CellPainter):
    def __init__(self, grid: "SubfieldGrid") -> None:
        super().__init__(grid)
        self._grid, self._model = grid, grid.subfields

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        grid, cell = self._grid, QPersistentModelIndex(index)
        if index.column() == CODE:
            grid.editor = box = _CodeList(_("Subfield code"), self._model.code_choices(index.row()))
            box.choose(index.data(EDIT))
            box.activated.connect(lambda: grid.set_code(cell.row(), box.value()))
            box.dismissed.connect(grid.close_editor)
        else:
            grid.editor = CellEditor(parent, self._model, cell, grid.start_value)
        return grid.editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, CellEditor):
            marked = index.data(MARKED_ROLE)
            editor.put(marked.text)
            editor.mark(marked.marks)
            editor.setAccessibleDescription(index.data(DESCRIPTION))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        pass

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        if not editor.parentWidget():
            editor.setParent(self._grid.viewport())
        editor.setGeometry(option.rect.adjusted(2, 2, -2, -2) if index.column() == VALUE else option.rect)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, CellEditor) and isinstance(event, QFocusEvent) and event.reason() in PASSING:
            return False
        if (
            isinstance(editor, CellEditor)
            and isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
        ):
            if event.key() == Qt.Key.Key_Escape:
                editor.take_back_typing()
            elif event.key() in _ENTER:
                self._grid.close_editor()
                return True
        return super().eventFilter(editor, event)


class SubfieldGrid(OneEditor, QTableView):
    moved = Signal()  # to another cell
    opened_empty = Signal(int)  # a subfield
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.subfields = SubfieldModel()
        self.editor: CellEditor | Choice | None = None
        self._asking = False  # for the code of a subfield that has just been started
        self._delegate = _Delegate(self)
        self.setModel(self.subfields)
        self.setItemDelegate(self._delegate)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)  # the cells draw their own lines: Fusion's are lost on a dark ground
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setProperty("marks_focus", True)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)

    def _code_sizes(self, width: int) -> list[QSize]:
        names = (
            self.subfields.code_text(self.subfields.pair(row).code)
            for row in range(self.subfields.rowCount())
        )
        return [wrapped_size(self.font(), name, width - CODE_MARGINS) for name in names]

    def code_width(self, at_most: int = 100_000) -> int:
        """What the names of the subfields need, when they wrap at a width."""
        return max((size.width() for size in self._code_sizes(at_most)), default=0) + CODE_MARGINS

    def value_width(self) -> int:
        values = (self.subfields.pair(row).value for row in range(self.subfields.rowCount()))
        return max(map(shown_width, values), default=0) + 2 * self.frameWidth()

    def heights_at(self, code_width: int, least: int) -> tuple[list[int], int]:
        """Of each row, and of the grid."""
        rows = [max(size.height() + 3, least) for size in self._code_sizes(code_width)]
        return rows, (sum(rows[:_MOST_ROWS]) or least) + 2 * self.frameWidth()

    def set_sizes(self, rows: list[int], code_width: int) -> None:
        for row, height in enumerate(rows):
            self.setRowHeight(row, height)
        self.setColumnWidth(CODE, code_width)
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if len(rows) > _MOST_ROWS else policy.ScrollBarAlwaysOff
        )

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

    def ask_code(self, row: int) -> None:
        """A code that is typed now replaces the one proposed. Any other character starts the value."""
        self.go_to(row, CODE, edit=False)
        self._asking = True
        if not self.subfields.pair(row).value:
            self.opened_empty.emit(row - self.subfields.offset)

    def set_code(self, row: int, code: str) -> None:
        go_on = self.start_value if self._asking else self.go_to
        self.close_editor()
        self.subfields.setData(self.subfields.index(row, CODE), code)
        go_on(row)

    def start_value(self, row: int) -> None:
        self.go_to(row, span=(0, 0))
        if isinstance(self.editor, CellEditor):
            self.editor.skips_space = True

    def _open_for(self, event: QEvent, span: tuple[int, int] | None = None) -> None:
        """Open the value, and let its editor have the event that asked for it."""
        self.go_to(self.row(), span=span)
        if self.editor:
            QApplication.sendEvent(self.editor, event)

    def _type(self, text: str, event: QEvent) -> None:
        if self.currentIndex().column() == VALUE:
            self._open_for(event)
        elif is_code(code := text if self._asking else text.lower()):
            self.set_code(self.row(), code)
        elif self._asking:
            self._open_for(event, (0, 0))

    def _after_closing(self, hint: Hint) -> None:
        self.viewport().update()
        self.closed.emit()
        if hint == Hint.EditPreviousItem and self.currentIndex().column() == VALUE:
            self.go_to(self.row(), CODE, edit=False)
        elif hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            self.focusNextPrevChild(hint == Hint.EditNextItem)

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
        if QAccessible.isActive():
            QTimer.singleShot(0, self, self._name_cell)

    def _name_cell(self) -> None:
        """Qt tells a screen reader of the focus coming to the grid, but not which cell has it."""
        if self.hasFocus():
            super().currentChanged(self.currentIndex(), self.currentIndex())

    def currentChanged(self, current: Index, previous: Index) -> None:
        self.close_editor()
        self._asking, self._delegate.composing = False, ""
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

    def event(self, event: QEvent) -> bool:
        overridden = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if overridden and self.currentIndex().column() == CODE and _opens_list(event):  # type: ignore[arg-type]
            event.accept()
            return True
        return super().event(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """The cell opens only once a character is whole: a change of focus would end its composition."""
        self._delegate.composing = "" if event.commitString() else event.preeditString()
        self.viewport().update()
        if event.commitString() and self.row() >= 0 and not self.editor:
            self._type(event.commitString(), event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, row, column = event.key(), self.row(), self.currentIndex().column()
        if row < 0:
            super().keyPressEvent(event)
        elif self.editor:
            if key in (_Key.Key_Up, _Key.Key_Down):
                self.go_to(row + (1 if key == _Key.Key_Down else -1))
        elif key in (*_ENTER, _Key.Key_F2) or (
            column == CODE and (key == _Key.Key_Space or _opens_list(event))
        ):
            self.go_to(row, column)
        elif text := typed_text(event):
            self._type(text, event)
        elif column == VALUE and _edits_text(event):
            self._open_for(event, (len(self.subfields.pair(row).value),) * 2)
        else:
            super().keyPressEvent(event)
