"""The indicators and subfields of the field in hand, as a form or as one line."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import DOLLAR
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.cell_painter import box_in, row_height
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.form.form_rows import row_of
from marcedit_cn.ui.form.indicator_box import INDICATOR_NAMES, IndicatorBox, indicator_choices
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.subfield_grid import SubfieldGrid, code_width
from marcedit_cn.ui.form.subfield_model import VALUE, in_words
from marcedit_cn.ui.form.wrapped_label import WrappedLabel
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import holds_focus
from marcedit_cn.ui.widgets.keys import with_key
from marcedit_cn.ui.widgets.text import menu_text


class FieldForm(QWidget):
    """One form serves every field in turn."""

    typed = Signal(object, object)  # a Cursor, and the field as it would be
    edited = Signal(object, object, str)  # the same, and the name of the undo step
    moved = Signal()  # to another element
    finished = Signal()  # typing

    def __init__(self, parent: QWidget, history: QUndoStack) -> None:
        super().__init__(parent)
        self.position, self.as_line = -1, False
        self._indicators: tuple[object, ...] = ()
        self._findings: Sequence[Finding] = ()
        # A screen reader goes through them in the order in which they get their parent.
        self.captions, self.boxes = dict[int, WrappedLabel](), dict[int, IndicatorBox]()
        for which in (1, 2):
            self.captions[which], self.boxes[which] = WrappedLabel(self, "muted"), IndicatorBox()
            self.boxes[which].setParent(self)
            self.boxes[which].picked.connect(partial(self._set_indicator, which))
            self.captions[which].setBuddy(self.boxes[which])  # on Linux, Qt names a dropdown by its value
        self.grid = SubfieldGrid(history)
        self.grid.setParent(self)
        self.model = self.grid.subfields
        self.line, self.legend = FieldEditor(self, history), WrappedLabel(self, "muted")
        self.legend.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.line.hide()
        self.legend.hide()
        self.model.restructured.connect(
            lambda field, at, text: self.edited.emit(Cursor(self.position, at), field, text)
        )
        for source in (self.grid, self.line):
            source.typed.connect(self.typed)
            source.moved.connect(self.moved)
        self.grid.closed.connect(self.finished)
        self.line.finished.connect(self._finish_line)

    def tab_stops(self) -> list[QWidget]:
        return [*self.boxes.values(), self.grid, self.line]

    def row(self) -> int:
        """The subfield that commands act on. From an indicator's dropdown, it is the last."""
        if self.as_line:
            at = self.line.part()[0]
            return -1 + bool(self.model.field.text) if at is None else row_of(self.model.rows, at)
        if any(map(holds_focus, self.boxes.values())):
            return row_of(self.model.rows, len(self.model.field.subfields) - 1)
        return self.grid.row()

    @property
    def editor(self) -> FieldEditor | None:
        """What is open for typing."""
        return self.line if self.as_line else self.grid.editor

    def start_subfield(self) -> None:
        """At the caret if a value is open, and otherwise after the current one."""
        if editor := self.editor:
            editor.setFocus()
            editor.start_subfield()
        else:
            self.grid.add_subfield(self.row())

    def offer_subfields(self, under: QWidget) -> None:
        """Those that the form has no row for, or that may be repeated."""
        menu = Popup(self)
        menu.setAccessibleName(_("Subfield code"))
        for code in self.model.addable():
            menu.addAction(menu_text(self.model.code_text(code)), partial(self.model.add, code))
        menu.addSeparator()
        menu.addAction(with_key(self, _("Type any code"), "add-subfield"), self.start_subfield)
        menu.open_below(under)

    def close_editors(self) -> None:
        self.grid.close_editor()
        if self.as_line:
            self._tidy_line()

    def _tidy_line(self) -> None:
        """Spell the field in the usual way, whichever delimiters and blanks were typed."""
        self.line.open_line(self.model.field)
        self.line.mark_findings(self._findings)

    def _finish_line(self) -> None:
        self._tidy_line()
        self.finished.emit()

    def show_as_line(self, as_line: bool) -> None:
        if as_line != self.as_line:
            self.as_line, focused = as_line, holds_focus(self)
            self.close_editors()
            line: list[QWidget] = [self.line, self.legend]
            form: list[QWidget] = [self.grid, *self.boxes.values(), *self.captions.values()]
            shown, hidden = (line, form) if as_line else (form, line)
            for widget in shown:
                widget.show()
            if focused:
                shown[0].setFocus()
            for widget in hidden:
                widget.hide()

    def _set_indicator(self, which: int, value: str) -> None:
        field = self.model.field.with_indicator(which, value)
        self.edited.emit(Cursor(self.position, None, which), field, _("change of indicator"))

    def show_field(
        self,
        position: int,
        field: Field,
        definitions: Mapping[str, FieldDefinition],
        findings: Sequence[Finding],
        delimiter: str,
        locked: bool,
    ) -> None:
        definition, self._findings = definitions[field.tag], findings
        is_other = (position, field, delimiter) != (self.line.position, self.line.field, self.line.delimiter)
        self.position = position
        for editor in (self.line, self.grid.box):
            editor.position, editor.definitions, editor.delimiter = position, definitions, delimiter
        self.model.show(field, definition, findings, delimiter, locked)
        self.grid.refresh_box()
        if self.as_line:
            self._tidy_line() if is_other else self.line.mark_findings(findings)
        indicators = (
            definition,
            locked,
            delimiter,
            field.ind1,
            field.ind2,
            [each for each in findings if each.indicator],
        )
        if indicators != self._indicators:
            self._indicators = indicators
            self._show_definition(definition, delimiter, locked)
            self._show_indicators(field, definition, findings)

    def _show_indicators(
        self, field: Field, definition: FieldDefinition, findings: Sequence[Finding]
    ) -> None:
        for which, box in self.boxes.items():
            own = field.indicator(which)
            box.offer(indicator_choices(definition.indicators[which - 1], own), own)
            found = [each for each in findings if each.indicator == which]
            box.severity = found[0].severity if found else ""
            box.update()
            box.setAccessibleDescription(" ".join(map(in_words, found)))

    def _show_definition(self, definition: FieldDefinition, delimiter: str, locked: bool) -> None:
        for widget in (self.grid, self.line):
            widget.setAccessibleName(f"{definition.tag} {_(definition.label)}")
        self.line.setReadOnly(locked)
        self.legend.setText(
            _(
                "Two indicators (# is a blank), then each subfield after {delimiter} and its code. "
                "{name} stands for a dollar sign.",
                delimiter=delimiter,
                name=DOLLAR,
            )
        )
        for which, box in self.boxes.items():
            meaning = _(definition.indicators[which - 1].label)
            self.captions[which].setText(_("Ind. {which}: {meaning}", which=which, meaning=meaning))
            name = _("{name}: {parts}", name=_(INDICATOR_NAMES[which]), parts=meaning)
            for named in (box, self.captions[which]):
                named.setAccessibleName(f"{definition.tag} {name}")
            box.setEnabled(not locked)

    def shape(self) -> object:
        """What its height depends on. Typing in a value does not change that."""
        codes = [row.code for row in self.model.rows]
        return self.model.codes, codes, [box.currentText() for box in self.boxes.values()]

    def arrange(self, width: int) -> int:
        """Long names wrap. Gives the height, which is the same for the form and for the line."""
        top, left = 0, code_width(width)
        for which, box in self.boxes.items():
            caption, room = self.captions[which], left - 2 - theme.GAP
            height = row_height(max(caption.height_at(room), box.text_height(width - left)))
            caption.setGeometry(2, top, room, height)
            box.setGeometry(box_in(QRect(left, top, width - left, height)))
            top += height
        self.grid.setGeometry(0, top, width, self.grid.fit_rows(width))
        height = self.grid.geometry().bottom() + 1
        self.line.setGeometry(box_in(QRect(0, 0, width, row_height() + theme.GAP)))
        below = self.line.geometry().bottom() + theme.GAP
        self.legend.setGeometry(2, below, width - 2, height - below)
        return height

    def cursor_of(self, widget: QWidget | None) -> Cursor:
        """The element that a widget of this form stands for."""
        if self.as_line:
            return self.line.record_cursor()
        for which, box in self.boxes.items():
            if widget is box:
                return Cursor(self.position, None, which)
        return self.grid.record_cursor()

    def go_to(self, cursor: Cursor, edit: bool = True) -> None:
        if self.as_line:
            self.line.go_to(cursor, select=edit)
        elif cursor.indicator and self.boxes[cursor.indicator].isEnabled():
            self.grid.close_editor()
            self.boxes[cursor.indicator].setFocus()
        elif cursor.subfield is None and not cursor.code:
            self.grid.go_to(0, VALUE, edit=False)
        else:
            self.grid.go_to(row_of(self.model.rows, cursor.subfield, cursor.code), VALUE, edit, cursor.span)
