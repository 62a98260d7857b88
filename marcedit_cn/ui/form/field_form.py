"""The form of one call-number field."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QStyle, QStyleOptionToolButton, QToolButton, QWidget

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.cell_editor import CellEditor
from marcedit_cn.ui.form.indicator_box import INDICATOR_NAMES, IndicatorBox, indicator_choices
from marcedit_cn.ui.form.line_editor import LineEditor
from marcedit_cn.ui.form.marked_edit import MarkedEdit
from marcedit_cn.ui.form.notes import Notes
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.subfield_grid import SubfieldGrid
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.form.words import Words
from marcedit_cn.ui.state.place import Place
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import holds_focus
from marcedit_cn.ui.widgets.text import readable

# By icon: the command that the button stands for, and its name.
_BUTTONS = {
    "add": ("add-subfield", later("Add subfield")),
    "duplicate": ("duplicate-field", later("Duplicate field")),
    "up": ("field-up", later("Move field up")),
    "down": ("field-down", later("Move field down")),
    "line": ("one-line", later("Edit as one line")),
    "more": ("", later("More commands")),
    "delete": ("delete-field", later("Delete field")),
}
_SIGNS = {"line": "$a", "more": "…"}  # in place of an icon
_UNDER_MORE = ("add", "duplicate", "up", "down")  # where there is little room


class _Tool(QToolButton):
    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would elide a sign in so small a button."""
        option = QStyleOptionToolButton()
        self.initStyleOption(option)
        option.text = ""
        with QPainter(self) as painter:
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ToolButton, option, painter, self)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())


class FieldForm(QFrame):
    """Forms are reused from record to record. `arrangement` gives their parts their places."""

    typed = Signal(object, object)  # a Place, and the field as it would be
    edited = Signal(object, object, str)  # the same, and the name of the undo step
    commanded = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.position, self.as_line = 0, False
        self._shown: tuple[object, ...] = ()
        self._indicators: tuple[object, ...] = ()
        self._parts, self._findings = "", list[Finding]()
        # A screen reader goes through them in the order in which they get their parent.
        self.tag, self.name = Words(self), Words(self)
        self.captions, self.boxes = dict[int, Words](), dict[int, IndicatorBox]()
        for which in (1, 2):
            self.captions[which], self.boxes[which] = Words(self, muted=True), IndicatorBox()
            self.boxes[which].setParent(self)
            self.captions[which].setBuddy(self.boxes[which])  # on Linux, Qt names a dropdown by its value
        self.grid = SubfieldGrid()
        self.grid.setParent(self)
        self.line = LineEditor(self)
        self.line.hide()
        self.notes = Notes(self)
        self.model, self.parts, self.message = self.grid.subfields, self.notes.parts, self.notes.message
        self.buttons = {name: self._tool_button(*each) for name, each in _BUTTONS.items()}
        self.buttons["line"].setCheckable(True)
        self.name.setFont(theme.bold_font())
        self.tag.setForegroundRole(self.palette().ColorRole.Link)
        self.restyle()
        self.model.typed.connect(lambda field, at: self.typed.emit(Place(self.position, at), field))
        self.model.restructured.connect(
            lambda field, at, text: self.edited.emit(Place(self.position, at), field, text)
        )
        self.line.typed.connect(self._typed_line)
        self.message.fix_wanted.connect(lambda: self._command("quick-fix"))
        for which, box in self.boxes.items():
            box.picked.connect(lambda value, which=which: self._set_indicator(which, value))

    def _tool_button(self, command: str, name: str) -> QToolButton:
        tool = _Tool(self, autoRaise=True)
        tool.setToolTip(_(name))
        tool.setAccessibleName(_(name))
        tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key, and would make Tab a long walk
        tool.clicked.connect(lambda: self._command(command) if command else self._offer_more())
        return tool

    def tools(self, few: bool) -> list[QToolButton]:
        return [
            tool for name, tool in self.buttons.items() if name not in (_UNDER_MORE if few else ("more",))
        ]

    def _offer_more(self) -> None:
        menu = Popup(self)
        for name in _UNDER_MORE:
            command, text = _BUTTONS[name]
            menu.addAction(theme.icon(name), _(text), partial(self._command, command))
        menu.open_below(self.buttons["more"])

    def tab_stops(self) -> list[QWidget]:
        return [*self.boxes.values(), self.grid, self.line, self.message.fix]

    def _command(self, command: str) -> None:
        if not holds_focus(self):
            self.go_to(Place(self.position, self.model.rowCount() - self.model.offset - 1), edit=False)
        if command == "add-subfield":
            self.start_subfield(split=False)
        else:
            self.commanded.emit(command)

    def row(self) -> int:
        """The subfield that commands act on. From an indicator's dropdown, it is the last."""
        if self.as_line:
            at = self.line.part()[0]
            return self.model.offset - 1 if at is None else at + self.model.offset
        return self.model.rowCount() - 1 if any(map(holds_focus, self.boxes.values())) else self.grid.row()

    @property
    def editor(self) -> MarkedEdit | None:
        """What is open for typing."""
        return (
            self.line
            if self.as_line
            else self.grid.editor
            if isinstance(self.grid.editor, CellEditor)
            else None
        )

    def halves(self) -> tuple[str, str] | None:
        """The value that is being typed in, before and after the cursor."""
        return self.line.halves() if self.as_line else self.editor.around() if self.editor else None

    def start_subfield(self, split: bool = True) -> None:
        """At the cursor if a value is open, and otherwise after the current one."""
        halves = self.halves() if split else None
        row = self.model.split(self.row(), *halves) if halves else self.model.add_after(self.row())
        if self.as_line:
            self.line.ask_code(row - self.model.offset)
        else:
            self.grid.ask_code(row)

    def close_editors(self) -> None:
        self.grid.close_editor()
        self.line.tidy()

    def _typed_line(self, field: Field) -> None:
        def supplied(of: Field) -> list[Subfield]:
            return [pair for pair in of.subfields if self.model.is_supplied(pair.code)]

        if supplied(field) == supplied(self.model.field):
            # A linked field is one run of typing, or its 880 would be let go while $6 was being retyped.
            linked = self.line.original.values("6")
            self.typed.emit(
                Place(self.position) if linked else Place(self.position, *self.line.part()), field
            )
        else:
            self.line.refuse()

    def show_as_line(self, as_line: bool) -> None:
        self.buttons["line"].setChecked(as_line)
        if as_line != self.as_line:
            self.as_line, self._shown, focused = as_line, (), holds_focus(self)
            self.close_editors()
            shown: list[QWidget] = [self.line] if as_line else [self.grid, *self.boxes.values()]
            for widget in shown:
                widget.show()
            if focused:
                shown[0].setFocus()
            for widget in {self.line, self.grid, *self.boxes.values()} - set(shown):
                widget.hide()

    def _set_indicator(self, which: int, value: str) -> None:
        self.edited.emit(
            Place(self.position, None, which),
            self.model.field.with_indicator(which, value),
            _("change of indicator"),
        )

    def show_field(
        self, field: Field, definition: FieldDefinition, findings: list[Finding], delimiter: str, locked: bool
    ) -> None:
        look = (definition, locked)
        shown = (look, field, findings, delimiter)
        if shown == self._shown:
            return
        self.model.show(field, definition, findings, delimiter, locked)
        if self.as_line:
            self.line.show_field(field, findings, delimiter)
            self.line.setAccessibleDescription(" ".join(map(in_words, findings)))
        if not self._shown or look != self._shown[0]:
            self._show_definition(definition, locked)
        indicators = (look, field.ind1, field.ind2, [each for each in findings if each.indicator])
        if indicators != self._indicators:
            self._show_indicators(field, definition, findings)
        self._shown, self._indicators, self._findings = shown, indicators, findings
        constants = (
            f"{_(subfield.constant)} {value}"
            for code, value in field.subfields
            if (subfield := definition.subfields.get(code)) and subfield.constant and value
        )
        number = shelved(field, definition)
        explanation = number._replace(text=number.text[:200]).explanation()
        self._parts = readable(" · ".join(filter(None, (*constants, explanation))))
        self.grid.setAccessibleDescription(self._parts)
        if holds_focus(self.message) and not findings:
            self.go_to(self.place_of(None), edit=False)  # or Qt would pass the focus to the next field
        self.show_notes()

    def shape(self) -> tuple[object, object]:
        """The kind of field, and what else the arrangement depends on. Typing in a value changes neither."""
        codes = [self.model.pair(row).code for row in range(self.model.rowCount())]
        meanings = [box.currentText() for box in self.boxes.values()]
        return self.model.definition, self.as_line or (codes, meanings)

    def show_notes(self) -> None:
        """An indicator with no room for its caption is named here while it has the focus."""
        named = (
            self._indicator_name(which)
            for which, box in self.boxes.items()
            if holds_focus(box) and self.captions[which].isHidden()
        )
        self.notes.show_notes(next(named, self._parts), self._findings)

    def _indicator_name(self, which: int) -> str:
        assert self.model.definition
        label = self.model.definition.indicators[which - 1].label
        return _("{name}: {parts}", name=_(INDICATOR_NAMES[which]), parts=_(label))

    def _show_indicators(self, field: Field, definition: FieldDefinition, findings: list[Finding]) -> None:
        for which, box in self.boxes.items():
            own = field.indicator(which)
            box.offer(indicator_choices(definition.indicators[which - 1], own), own)
            found = [each for each in findings if each.indicator == which]
            box.severity = found[0].severity if found else ""
            box.update()
            box.setAccessibleDescription(" ".join(map(in_words, found)))

    def _show_definition(self, definition: FieldDefinition, locked: bool) -> None:
        self.tag.setText(definition.tag)
        self.name.setText(_(definition.label))
        for widget in (self, self.grid, self.line):
            widget.setAccessibleName(f"{definition.tag} {_(definition.label)}")
        self.line.setReadOnly(locked)
        for which, box in self.boxes.items():
            self.captions[which].setText(
                _("Ind. {which}: {meaning}", which=which, meaning=_(definition.indicators[which - 1].label))
            )
            for named in (box, self.captions[which]):
                named.setAccessibleName(f"{definition.tag} {self._indicator_name(which)}")
            box.setEnabled(not locked)
        for name, tool in self.buttons.items():
            tool.setEnabled(name == "line" or not locked)

    def restyle(self) -> None:
        self._shown = self._indicators = ()
        self.tag.setFont(theme.data_font(bold=True))
        self.line.setFont(theme.data_font())
        for name, tool in self.buttons.items():
            tool.setIcon(QIcon() if name in _SIGNS else theme.icon(name))
            tool.setText(_SIGNS.get(name, ""))
            tool.setIconSize(QSize(theme.line_height(), theme.line_height()))

    def place_of(self, widget: QWidget | None) -> Place:
        """The element that a widget of this form stands for."""
        if self.as_line:
            return Place(self.position, *self.line.part())
        for which, box in self.boxes.items():
            if widget is box:
                return Place(self.position, None, which)
        at = self.grid.row() - self.model.offset
        return Place(self.position, at if at >= 0 else None)

    def go_to(self, place: Place, edit: bool = True) -> None:
        if self.as_line:
            self.line.go_to(place.subfield, place.indicator, place.span, select=edit)
        elif place.indicator and self.boxes[place.indicator].isEnabled():
            self.boxes[place.indicator].setFocus()
        elif place.subfield is None:
            self.grid.go_to(0, edit=False)
        else:
            self.grid.go_to(place.subfield + self.model.offset, edit=edit, span=place.span)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.go_to(self.place_of(None), edit=False)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.rect().adjusted(4, 2, -4, -2).contains(event.rect()):
                painter.fillRect(
                    event.rect(), theme.colour("base")
                )  # much quicker, and all that typing needs
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            edge = theme.colour("border")
            edge.setAlpha(120)
            painter.setPen(edge)
            painter.setBrush(theme.colour("base"))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
