"""The form of one call-number field."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.cell_editor import CellEditor
from marcedit_cn.ui.form.indicator_box import INDICATOR_NAMES, IndicatorBox, indicator_choices
from marcedit_cn.ui.form.message import Message
from marcedit_cn.ui.form.subfield_grid import SubfieldGrid
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.state.place import Place
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Line, holds_focus, plain_label
from marcedit_cn.ui.widgets.text import readable, tooltip

# By icon: the command that the button stands for, and its name.
_BUTTONS = {
    "add": ("add-subfield", later("Add subfield")),
    "duplicate": ("duplicate-field", later("Duplicate field")),
    "up": ("field-up", later("Move field up")),
    "down": ("field-down", later("Move field down")),
    "delete": ("delete-field", later("Delete field")),
}


class _Tool(QToolButton):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has moved the fields, so the second would act on another."""


class FieldForm(QWidget):
    """Forms are reused from record to record."""

    typed = Signal(object, object)  # a Place, and the field as it would be
    edited = Signal(object, object, str)  # the same, and the name of the undo step
    commanded = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.position = 0
        self._shown: tuple[object, ...] = ()
        self._indicators: tuple[object, ...] = ()
        self.tag, self.name, self.message, self.parts = plain_label(), Line(), Message(), Line(muted=True)
        self.grid = SubfieldGrid()
        self.model = self.grid.subfields
        self.boxes = {which: IndicatorBox() for which in (1, 2)}
        self._captions = {which: Line(muted=True) for which in (1, 2)}
        self._buttons = {name: self._tool_button(*each) for name, each in _BUTTONS.items()}
        self._lay_out()
        self.restyle()
        self.model.typed.connect(lambda field, at: self.typed.emit(Place(self.position, at), field))
        self.model.restructured.connect(
            lambda field, at, text: self.edited.emit(Place(self.position, at), field, text)
        )
        self.message.fix_wanted.connect(lambda: self._command("quick-fix"))
        for which, box in self.boxes.items():
            box.picked.connect(lambda value, which=which: self._set_indicator(which, value))

    def _tool_button(self, command: str, name: str) -> QToolButton:
        tool = _Tool(autoRaise=True)
        tool.setToolTip(_(name))
        tool.setAccessibleName(_(name))
        tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key, and would make Tab a long walk
        tool.clicked.connect(lambda: self._command(command))
        return tool

    def _lay_out(self) -> None:
        self.name.setFont(theme.bold_font())
        self.tag.setForegroundRole(self.palette().ColorRole.Link)
        heading, indicators, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        heading.setSpacing(0)
        heading.addWidget(self.tag)
        heading.addSpacing(8)
        heading.addWidget(self.name, 1)
        for tool in self._buttons.values():
            heading.addWidget(tool)
        self._indicator_row = indicators
        indicators.setSpacing(8)
        for which, box in self.boxes.items():
            column = QVBoxLayout()
            column.setSpacing(1)
            column.addWidget(self._captions[which])
            column.addWidget(box)
            indicators.addLayout(column, 1)
        layout.setContentsMargins(10, 4, 10, 2)
        layout.setSpacing(3)
        layout.addLayout(heading)
        layout.addLayout(indicators)
        for widget in (self.grid, self.parts, self.message):
            layout.addWidget(widget)

    def tab_stops(self) -> list[QWidget]:
        return [*self.boxes.values(), self.grid, self.message.fix]

    def _command(self, command: str) -> None:
        if not holds_focus(self):
            self.grid.go_to(self.model.rowCount() - 1, edit=False)
        if command == "add-subfield":
            self.start_subfield(split=False)
        else:
            self.commanded.emit(command)

    def row(self) -> int:
        """The subfield that commands act on. From an indicator, it is the last."""
        return self.model.rowCount() - 1 if any(map(holds_focus, self.boxes.values())) else self.grid.row()

    def start_subfield(self, split: bool = True) -> None:
        """At the cursor if a value is open, and otherwise after the current one."""
        if split and isinstance(self.grid.editor, CellEditor):
            row = self.model.split(self.row(), *self.grid.editor.around())
        else:
            row = self.model.add_after(self.row())
        self.grid.ask_code(row)

    def keep_typing(self) -> None:
        if isinstance(self.grid.editor, CellEditor):
            self.grid.editor.keep_typing()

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
        if not self._shown or look != self._shown[0]:
            self._show_definition(definition, locked)
        indicators = (look, field.ind1, field.ind2, [each for each in findings if each.indicator])
        if indicators != self._indicators:
            self._show_indicators(field, definition, findings)
        self._shown, self._indicators = shown, indicators
        self.model.show(field, definition, findings, delimiter, locked)
        self.grid.fit()
        self.message.show_findings(findings)
        constants = (
            f"{_(subfield.constant)} {value}"
            for code, value in field.subfields
            if (subfield := definition.subfields.get(code)) and subfield.constant and value
        )
        number = shelved(field, definition)
        explanation = number._replace(text=number.text[:200]).explanation()
        self.parts.show_text(readable(" · ".join(filter(None, (*constants, explanation)))))

    def _show_indicators(self, field: Field, definition: FieldDefinition, findings: list[Finding]) -> None:
        for which, box in self.boxes.items():
            own = field.indicator(which)
            box.offer(indicator_choices(definition.indicators[which - 1], own), own)
            found = [each for each in findings if each.indicator == which]
            for row in range(box.count()):
                flagged = found and row == box.currentIndex()
                box.setItemData(
                    row, theme.icon(found[0].severity) if flagged else None, Qt.ItemDataRole.DecorationRole
                )
            box.setAccessibleDescription(" ".join(map(in_words, found)))
            box.setToolTip(tooltip(box.accessibleDescription() or box.currentText()))

    def _show_definition(self, definition: FieldDefinition, locked: bool) -> None:
        self.tag.setText(definition.tag)
        self.name.show_text(_(definition.label))
        self.grid.setAccessibleName(f"{definition.tag} {_(definition.label)}")
        for which, box in self.boxes.items():
            caption = _(
                "{name}: {parts}",
                name=_(INDICATOR_NAMES[which]),
                parts=_(definition.indicators[which - 1].label),
            )
            self._captions[which].show_text(
                _("Ind. {which}: {meaning}", which=which, meaning=_(definition.indicators[which - 1].label)),
                caption,
            )
            box.setAccessibleName(f"{definition.tag} {caption}")
            box.setEnabled(not locked)
            self._indicator_row.setStretch(
                which - 1, 2 if len(definition.indicators[which - 1].codes) > 1 else 1
            )
        for tool in self._buttons.values():
            tool.setEnabled(not locked)

    def restyle(self) -> None:
        self._shown = self._indicators = ()
        self.tag.setFont(theme.data_font(bold=True))
        for name, tool in self._buttons.items():
            tool.setIcon(theme.icon(name))

    def place_of(self, widget: QWidget | None) -> Place:
        """The element that a widget of this form stands for."""
        for which, box in self.boxes.items():
            if widget is box:
                return Place(self.position, None, which)
        at = self.grid.row() - self.model.offset
        return Place(self.position, at if at >= 0 else None)

    def go_to(self, place: Place, edit: bool = True) -> None:
        if place.indicator and self.boxes[place.indicator].isEnabled():
            self.boxes[place.indicator].setFocus()
        elif place.subfield is None:
            self.grid.go_to(0, edit=False)
        else:
            self.grid.go_to(place.subfield + self.model.offset, edit=edit, span=place.span)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.grid.go_to(self.grid.row(), edit=False)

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
