"""The middle of the window: the field in hand, the record's other numbers, and its items."""

from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.rules.registry import ERROR, Finding
from marcedit_cn.ui.form.blanks import Blanks
from marcedit_cn.ui.form.cell_table import CellTable
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.finding_box import FindingBox
from marcedit_cn.ui.form.form_focus import FormFocus
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.middle_column import MiddleColumn
from marcedit_cn.ui.form.panel import Panel
from marcedit_cn.ui.form.record_heading import RecordHeading
from marcedit_cn.ui.state.cursor import Cursor, FocusDepth
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import announce_focus, holds_focus
from marcedit_cn.ui.widgets.keys import key_of
from marcedit_cn.ui.widgets.text_box import typed_text


class RecordEditor(QWidget):
    """It shows the field of the file's cursor. `FormFocus` says where the keyboard is."""

    commanded = Signal(str)
    said = Signal(str)

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self.blanks = Blanks(file)
        self._index = -1
        self._state: object = None
        self._lines: set[str] = set()  # the tags that are edited as one line
        self._heading = heading = RecordHeading(file)
        self._column = column = MiddleColumn(file, self.commanded.emit)
        self.title, self.about, self.profile = heading.title, heading.about, heading.profile
        self.card, self.numbers, self.message, self.add = (
            column.card,
            column.numbers,
            column.message,
            column.add,
        )
        self.empty = column.empty
        self.focus = focus = FormFocus(file, column, self.blanks, self.profile)
        self.go_to, self.go_to_finding, self.edit_first = focus.go_to, focus.go_to_finding, focus.edit_first
        self.move_on = focus.move_on
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(heading)
        layout.addWidget(column, 1)
        self._connect()
        stops = [
            self.profile,
            *self.card.message.buttons,
            *self.card.form.tab_stops(),
            *self.message.buttons,
            self.add,
            *column.offers,
            column.items.table,
        ]
        for before, after in pairwise(stops):
            QWidget.setTabOrder(before, after)
        self._restyle()

    def _connect(self) -> None:
        file, form, table = self._file, self.card.form, self._column.items.table
        for source in (self._heading, self.card, self.message):
            source.commanded.connect(self.commanded)
        for signal in (form.typed, table.typed):
            signal.connect(self._typed)
        for signal in (form.moved, table.moved):
            signal.connect(self.focus.settle_soon)
        for signal in (form.finished, table.closed):
            signal.connect(file.end_typing)
        for editor in (form.line, form.grid.box, table.box):
            editor.declined.connect(self.said)
        for watched in (form, self._column.items, self.add):
            watched.installEventFilter(self)
        form.edited.connect(self._edited)
        form.grid.opened_empty.connect(file.await_typing)
        self.card.cursor_chosen.connect(self.focus.go_by_mouse)
        self.numbers.reached.connect(lambda position: self.go_to(file.number_at(position), edit=False))
        file.shown.connect(self.refresh)
        file.shown_in_full.connect(self._show_record)
        file.leaving.connect(self.close_editors)
        file.cursor_changed.connect(self._turn_to_cursor)
        file.leaving.connect(self.close_panel)
        file.preferences.look_changed.connect(self._restyle)

    def _restyle(self) -> None:
        # Widgets hear of a new font by an event, and are about to be measured.
        QApplication.sendPostedEvents(None, QEvent.Type.ApplicationFontChange)
        self.close_editors()
        self._heading.restyle()
        self.card.restyle()
        self.refresh()
        self._show_record()
        self._column.arrange(anew=True)

    @property
    def positions(self) -> list[int]:
        return self._column.positions

    @property
    def form(self) -> FieldForm | None:
        return self._column.form

    @property
    def items(self) -> ItemForm | None:
        """The table of the record's items, if it has any."""
        return self._column.items if self._column.items.positions else None

    @property
    def holder(self) -> FieldForm | ItemForm | None:
        return self._column.holder

    @property
    def current_message(self) -> FindingBox:
        """The record's own, if that has the focus or the field in hand has nothing to say."""
        own = self.card.message
        return own if self.positions and own.finding and not holds_focus(self.message) else self.message

    @property
    def finding(self) -> Finding | None:
        """The one that the buttons and their keys would answer."""
        return self.current_message.finding

    def _typed(self, cursor: Cursor, field: Field) -> None:
        if field != self._file.record.field(cursor.position):
            with self.blanks.watching(self._file.record.field(cursor.position), field):
                self._file.type_in(cursor, field)

    def _edited(self, cursor: Cursor, field: Field, text: str) -> None:
        editing = self.card.form.grid.is_open
        with self.blanks.watching(self._file.record.field(cursor.position), field):
            self._file.edit_field(cursor, field, text)
        empty = any(at == cursor.subfield and not value for at, (_code, value) in enumerate(field.subfields))
        self.go_to(cursor, edit=editing or empty)

    def _turn_to_cursor(self) -> None:
        cursor = self._file.cursor
        if cursor and cursor.position != self.card.position:
            self.card.form.close_editors()
            self._column.show_fields(self._lines, moved=False)
            self.card.show_label()

    def refresh(self) -> None:
        """The focus is moved only if the user has turned or changed the record, or its widget has gone."""
        file, focus, depth = self._file, self.window().focusWidget(), self.focus.depth
        moved, self._index = file.index != self._index, file.index
        before, self._state = self._state, (file.record.revision, file.profile.id)
        self._column.show_fields(self._lines, moved)
        is_stale = before != self._state or (focus and not focus.isVisibleTo(self.window()))
        if (moved and depth >= FocusDepth.RECORD) or (is_stale and depth >= FocusDepth.FIELD):
            self.focus.follow()
        if moved and focus and self.isAncestorOf(focus):
            focus.announce_cell() if isinstance(focus, CellTable) else announce_focus(focus)

    def _show_record(self) -> None:
        """What can wait until a keystroke is on the screen."""
        file, record = self._file, self._file.record
        self._heading.refresh()
        if file.cursor:
            self.card.show_label()
        elif record.locked:
            self.empty.show_words(_("This record cannot be edited."), _("It is saved just as it came."))
        else:
            self.empty.show_words(
                _("This record has no call number."),
                _("Add one, take it from another catalog, or have one worked out from this file."),
            )
        findings = [each for each in file.findings if each.position not in self.positions]
        try:
            record.to_bytes()
        except InputError as error:
            findings.insert(
                0, Finding("", ERROR, _("This record cannot be saved as it is. {cause}", cause=error))
            )
        if holds_focus(self.message) and not findings:
            self.focus.wait_outside()
        self.message.show_findings(findings)
        self._column.arrange()

    def close_gaps(self) -> None:
        """Room is kept while a record is worked on, so that nothing moves under the pointer."""
        self._column.arrange(anew=True)

    def close_editors(self) -> None:
        self.card.form.close_editors()
        self._column.items.table.close_editor()

    @property
    def proposed(self) -> Field | None:
        return self._column.proposed

    def show_panel(self, panel: Panel) -> None:
        """In the place of the card, until the record is changed or turned. It is then deleted."""
        self.move_on()
        self._column.show_panel(panel)

    def close_panel(self) -> None:
        if self._column.close_panel():
            self._file.point_at(self._file.cursor)
            self.focus.follow()

    def switch_line(self) -> None:
        """The choice is for the tag, so that it holds from record to record."""
        form, cursor = self.form, self._file.cursor
        if not form or not cursor:
            self.commanded.emit("edit-record")  # an item's line is in the record pane
            return
        if form.editor:
            cursor = cursor._replace(span=form.editor.span())
        self._file.end_typing()
        self._lines ^= {form.model.field.tag}
        self._column.show_fields(self._lines, moved=False)
        self.go_to(cursor)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """An arrow that a field has no use for goes on to the next."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if watched is self.add:
            return self._refuses_typing(typed_text(event))
        if event.key() not in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return False
        self.focus.step(down=event.key() == Qt.Key.Key_Down)
        event.accept()
        return True

    def _refuses_typing(self, text: str) -> bool:
        """The keyboard waits on the Add button when it has no field. A space there presses the button."""
        if text.strip():
            keys = {"add": key_of(self, "add-field"), "edit": key_of(self, "edit")}
            self.said.emit(_("No field is open for typing. {add} adds one, and {edit} opens one.", **keys))
        return bool(text.strip())

    def focusNextPrevChild(self, forward: bool) -> bool:
        focus = self.window().focusWidget()
        if not focus or not focus.isVisible():  # Qt also calls this for a widget that it hides
            return super().focusNextPrevChild(forward)
        if not self.focus.holds_tab(forward):
            self.close_editors()
            return super().focusNextPrevChild(forward)
        if isinstance(focus, FieldEditor):
            focus.go_on_at_end()
        self.said.emit(
            _(
                "This is the end of the field. The arrows go to other fields, and {key} to the next panel.",
                key=key_of(self, "next-panel"),
            )
        )
        return True

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.move_on()
