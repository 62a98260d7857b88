"""The grid of a field's subfields: a code dropdown and a value in each row."""

from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QUndoStack, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.field_line import Span
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.form.cell_painter import GridPainter, box_in, code_margins, row_height
from marcedit_cn.ui.form.cell_table import CellTable
from marcedit_cn.ui.form.code_completer import CodeCompleter
from marcedit_cn.ui.form.field_editor import is_code
from marcedit_cn.ui.form.form_rows import row_of, rows_of, without_empty
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.subfield_model import CODE, VALUE, SubfieldModel
from marcedit_cn.ui.form.wrapped_label import wrapped_size
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.tables import EDIT, SPOKEN
from marcedit_cn.ui.widgets.text import menu_text

_LEAST_ROWS, _MOST_ROWS = 2, 8  # that there is room for


def code_width(width: int) -> int:
    """Of the names, in a form that is so wide. The values have the rest."""
    return min(width * 45 // 100, 20 * theme.line_height())


def _opens_list(event: QKeyEvent) -> bool:
    alt = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier == Qt.KeyboardModifier.AltModifier
    return event.key() == (Qt.Key.Key_Down if alt else Qt.Key.Key_F4)


class SubfieldGrid(CellTable):
    opened_empty = Signal(object)  # its Cursor

    def __init__(self, history: QUndoStack) -> None:
        self.subfields = subfields = SubfieldModel()
        super().__init__("", subfields, (0, 0), history)
        self._completer = CodeCompleter(self.box)
        self.setItemDelegate(GridPainter(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().hide()
        self._is_filling_in = False  # whether the value in the editor was empty when it was reached
        self._has_typed = False  # since then
        self._left_open: Field | None = None  # as Enter has just left it, if typing is to go on in this row
        self.box.typed.connect(self._typed)
        self.box.entered.connect(self._await_next_part)
        self.moved.connect(self._forget_left_open)

    def _share(self) -> None:
        self.setColumnWidth(CODE, code_width(self.width()))
        self.setColumnWidth(VALUE, self.viewport().width() - self.columnWidth(CODE))

    def fit_rows(self, width: int) -> int:
        """A long name wraps. Gives the height of the grid."""
        model, room = self.subfields, code_width(width) - code_margins()
        names = {code: model.code_name(code) for code in {row.code for row in model.rows}}
        needed = {
            code: row_height(wrapped_size(self.font(), name, room).height()) for code, name in names.items()
        }
        heights = [needed[row.code] for row in model.rows]
        for row, height in enumerate(heights):
            self.setRowHeight(row, height)
        self.refresh_box()
        return max(sum(heights[:_MOST_ROWS]), _LEAST_ROWS * row_height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.subfields.rowCount() > _MOST_ROWS:
            super().wheelEvent(event)
        else:
            event.ignore()

    def row(self) -> int:
        return self.currentIndex().row()

    def record_cursor(self) -> Cursor:
        if self.row() < 0:
            return Cursor(self.box.position)
        code, _value, at = self.subfields.rows[self.row()]
        if at is None:
            return Cursor(self.box.position, code=code)
        return Cursor(self.box.position, at if at >= 0 else None)

    def go_to_last(self) -> None:
        self.go_to(self.subfields.rowCount() - 1, VALUE, edit=False)

    def _open(self, cell: QModelIndex, span: Span | None) -> None:
        if cell.column() == CODE:
            self.setFocus()
            self._offer_codes(cell)
        else:
            self._forget_left_open()
            super()._open(cell, span)
            self._is_filling_in, self._has_typed = not self.box.text(), False
            self._await_value()

    def _fill_box(self, cell: QModelIndex, span: Span | None) -> None:
        self.box.open_value(*self.subfields.with_row(cell.row()), span)

    def _cell_of_box(self) -> QModelIndex:
        return self.subfields.index(min(self._row_of_box(), self.subfields.rowCount() - 1), VALUE)

    def _row_of_box(self) -> int:
        """The editor's field has the empty subfield that it is in, and the record's may not."""
        return row_of(rows_of(self.box.field, self.subfields.codes.definition), self.box.part()[0] or 0)

    def _describe_box(self) -> None:
        row = self._cell_of_box().row()
        self.box.setAccessibleName(self.subfields.index(row, CODE).data(SPOKEN) or "")
        self.box.mark_findings(self.subfields.findings_at(row))

    def _box_rect(self) -> QRect:
        return box_in(super()._box_rect())

    def _follow_box(self) -> None:
        super()._follow_box()
        self._await_value()

    def _await_value(self) -> None:
        if self.is_open and not self.box.text():
            self.opened_empty.emit(self.record_cursor())
            if not self.box.asking:
                self._complete()

    def _complete(self) -> None:
        self._completer.offer(
            self.subfields.codes.defined.get(self.subfields.rows[self._cell_of_box().row()].code)
        )

    def _typed(self, cursor: Cursor, typed: Field) -> None:
        definition = self.subfields.codes.definition
        assert definition
        self._has_typed = True
        field = without_empty(typed, self.subfields.field, definition)
        code, _value, at = rows_of(field, definition)[self._row_of_box()]
        self.typed.emit(Cursor(cursor.position, at, code=code), field)
        if self.is_open and not self.box.asking:
            self._complete()

    def _await_next_part(self) -> None:
        """Some press Enter between the parts of a new field, and the next part must not replace this one."""
        here, *below = self.subfields.rows[self.row() :]
        if not here.value:
            return
        if self._is_filling_in and below and not below[0].value and not self._awaits_class(here.value):
            self.go_to(self.row() + 1, VALUE, edit=False)
        elif self._has_typed:
            self._left_open = self.subfields.field

    def _awaits_class(self, value: str) -> bool:
        """On a spine, LC's class letters have a line to themselves."""
        definition = self.subfields.codes.definition
        scheme = definition and SCHEMES.get(definition.usage(self.subfields.field).scheme)
        return bool(scheme and value.isalpha() and scheme.read(value + "1").part("letters") == value)

    def _forget_left_open(self) -> None:
        self._left_open = None

    def _open_for(self, event: QEvent, span: Span | None = None) -> None:
        """Typing replaces a value, unless it is the next part of one that is being filled in."""
        if span or self._left_open != self.subfields.field:
            super()._open_for(event, span)
            return
        self.go_to(self.row(), VALUE)
        self._is_filling_in = True
        self.box.go_on_at_end(with_space=not self._awaits_class(self.box.text()))
        QApplication.sendEvent(self.box, event)

    def add_subfield(self, row: int) -> None:
        """After a row, whether or not that can be typed in."""
        self.close_editor()
        self.is_open = True
        self.box.open_new_value(self.subfields.field, self.subfields.subfields_before(row + 1))
        self._show_box()

    def _offer_codes(self, cell: QModelIndex) -> None:
        menu, row = Popup(self), cell.row()
        menu.setAccessibleName(_("Subfield code"))
        for code, text in self.subfields.code_choices(row):
            action = menu.addAction(menu_text(text), partial(self._set_code, row, code))
            if code == cell.data(EDIT):
                own = action
        menu.popup(self.viewport().mapToGlobal(self.visualRect(cell).bottomLeft()))
        menu.setActiveAction(own)

    def _set_code(self, row: int, code: str) -> None:
        self.subfields.setData(self.subfields.index(row, CODE), code)
        self.go_to(row, VALUE)

    def _type(self, text: str, event: QEvent) -> None:
        if self.currentIndex().column() == VALUE:
            self._open_for(event)
        elif text == " ":
            self.go_to(self.row(), CODE)
        elif is_code(text.lower()):
            self._set_code(self.row(), text.lower())

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes from value to value; Shift+Tab stops at the codes as well."""
        if self.is_open and self.isVisible():
            self.box.divide()
        row, on_code = self.row(), self.currentIndex().column() == CODE
        if not self.isVisible() or row < 0:
            return QWidget.focusNextPrevChild(self, forward)
        if forward and (on_code or row + 1 < self.subfields.rowCount()):
            self.go_to(row + (not on_code), VALUE, edit=on_code or self.is_open)
        elif not forward and (row or not on_code):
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

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.ActiveWindowFocusReason:  # the next part may be copied from there
            self._forget_left_open()
        super().focusOutEvent(event)

    def _asks_for_list(self, event: QEvent) -> bool:
        on_code = self.box.asking if self.is_open else self.currentIndex().column() == CODE
        return isinstance(event, QKeyEvent) and _opens_list(event) and on_code

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._asks_for_list(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._asks_for_list(event):
            self.go_to(self.row(), CODE)
        else:
            super().keyPressEvent(event)
