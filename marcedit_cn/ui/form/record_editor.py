"""The middle of the window: the field in hand, the record's other numbers, and its items."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import pairwise

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QApplication, QMenuBar, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.rules.registry import ERROR, Finding
from marcedit_cn.ui.form.blanks import Blanks
from marcedit_cn.ui.form.cell_table import CellTable
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.finding_box import FindingBox
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.middle_column import MiddleColumn
from marcedit_cn.ui.form.number_list import NumberLine
from marcedit_cn.ui.form.record_heading import RecordHeading
from marcedit_cn.ui.state.cursor import Cursor, FocusDepth, cursor_to_mend
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import announce_focus, holds_focus


class RecordEditor(QWidget):
    """The field in hand is that of the file's cursor."""

    commanded = Signal(str)

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self.positions: list[int] = []  # of all the record's call-number fields
        self._formed: list[int] = []  # of those that are not items
        self._steering = self._tidying = False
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
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(heading)
        layout.addWidget(column, 1)
        self._connect()
        stops = [
            self.profile,
            *self._card_stops(),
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
            signal.connect(self.note_focus)
        for signal in (form.finished, table.closed):
            signal.connect(file.end_typing)
        form.edited.connect(self._edited)
        form.grid.opened_empty.connect(lambda at: file.await_typing(Cursor(form.position, at)))
        self.card.cursor_chosen.connect(self._go_by_mouse)
        self.numbers.reached.connect(lambda position: self.go_to(Cursor(position, 0), edit=False))
        file.shown.connect(self.refresh)
        file.shown_in_full.connect(self._show_record)
        file.leaving.connect(self.close_editors)
        file.cursor_changed.connect(self._turn_to_cursor)
        file.replayed.connect(self._replayed)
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
    def form(self) -> FieldForm | None:
        """That of the field in hand. An item has none."""
        return self.card.form if self.card.position in self._formed else None

    @property
    def items(self) -> ItemForm | None:
        """The table of the record's items, if it has any."""
        return self._column.items if self._column.items.positions else None

    @property
    def holder(self) -> FieldForm | ItemForm | None:
        """Where the field in hand is edited."""
        return self.form or self.items

    @property
    def current_message(self) -> FindingBox:
        """The record's own, if that has the focus or the field in hand has nothing to say."""
        own = self.card.message
        return own if self.positions and own.finding and not holds_focus(self.message) else self.message

    @property
    def finding(self) -> Finding | None:
        """The one that the buttons and their keys would answer."""
        return self.current_message.finding

    def _watching(self, cursor: Cursor, field: Field) -> AbstractContextManager[None]:
        adds = len(field.subfields) > len(self._file.record.field(cursor.position).subfields)
        return self.blanks.watching() if adds else nullcontext()

    def _typed(self, cursor: Cursor, field: Field) -> None:
        if field != self._file.record.field(cursor.position):
            with self._watching(cursor, field):
                self._file.type_in(cursor, field)

    def _edited(self, cursor: Cursor, field: Field, text: str) -> None:
        editing = self.card.form.grid.is_open
        with self._watching(cursor, field):
            self._file.edit_field(cursor, field, text)
        empty = any(at == cursor.subfield and not value for at, (_code, value) in enumerate(field.subfields))
        self.go_to(cursor, edit=editing or empty)

    def _drop_blanks(self, staying: Cursor | None) -> Cursor | None:
        """Drop what was added and left empty, but in one field. Gives that field's cursor afterwards."""
        changes = {} if self._steering else self.blanks.found(staying.position if staying else None)
        if not changes:
            return staying
        with self._steer():
            if self.card.position in changes and self.form:
                self.form.close_editors()
            if self.items and self.items.position in changes:
                self.items.table.close_editor()
            self._tidying = True
            try:
                self.blanks.drop(changes)
            finally:
                self._tidying = False
            if staying:
                gone = sum(at < staying.position for at, field in changes.items() if field is None)
                staying = staying._replace(position=staying.position - gone)
                self._file.point_at(staying)
            self.refresh()
            self._show_record()
        if not staying:
            self.blanks.forget()
        return staying

    def move_on(self) -> None:
        """The user is leaving the forms."""
        self._drop_blanks(None)

    def _turn_to_cursor(self) -> None:
        cursor = self._file.cursor
        if cursor and cursor.position != self.card.position and not self._tidying:
            with self._steer():
                if self.form:
                    self.form.close_editors()
                self._show_fields(moved=False)
                self.card.show_label()

    @contextmanager
    def _steer(self) -> Iterator[None]:
        """While the focus is made to follow the cursor, the cursor must not follow the focus."""
        was, self._steering = self._steering, True
        try:
            yield
        finally:
            self._steering = was
        self._note_depth()

    def refresh(self) -> None:
        if self._tidying:
            return
        file = self._file
        moved, self._index = file.index != self._index, file.index
        # Findings alone change as a cell closes, when the focus is on its way to where the user sent it.
        before, self._state = self._state, (file.record.revision, file.profile.id)
        focus = self.window().focusWidget()
        with self._steer():
            if moved:
                self._column.scroll_to_top()
            self._show_fields(moved)
            if (moved or before != self._state) and file.depth >= (
                FocusDepth.RECORD if moved else FocusDepth.FIELD
            ):
                self._follow_cursor()
        if moved and focus and self.isAncestorOf(focus):
            focus.announce_cell() if isinstance(focus, CellTable) else announce_focus(focus)

    def _follow_cursor(self) -> None:
        """The form is reused, so it may now be showing another field."""
        cursor, holder = self._file.chosen, self.holder
        if not cursor or not holder:
            # Not in another tag's form, where the next key would change a number that was not meant.
            self._wait_outside()
        elif self._focused_cursor() != cursor and not self._file.typing:
            holder.go_to(cursor, edit=False)

    def _wait_outside(self) -> None:
        (self.add if self.add.isEnabled() else self.profile).setFocus()

    def _show_fields(self, moved: bool) -> None:
        record, profile, cursor = self._file.record, self._file.profile, self._file.cursor
        focus, card = self.window().focusWidget(), self.card
        was_inside = holds_focus(card) or holds_focus(self._column.items)
        self.positions = record.positions(profile.tags)
        self._formed = [at for at in self.positions if record.tags[at] not in profile.item_tags]
        for each in (self.add, *self._column.offers):
            each.setEnabled(not record.locked)
        self._column.items.show_items(record.positions(profile.item_tags), moved)
        if cursor:
            card.show_field(cursor.position, record.tags[cursor.position] in self._lines)
        else:
            card.clear()
        card.form.setVisible(bool(self.form))
        card.setVisible(bool(cursor))
        self.numbers.numbers.show(
            list(map(self._line_of, (at for at in self._formed if at != card.position)))
        )
        self._column.arrange(anew=moved)
        if was_inside and focus and not focus.isVisibleTo(self):
            self._follow_cursor()  # Qt has passed the focus along

    def _line_of(self, position: int) -> NumberLine:
        file, field = self._file, self._file.record.field(position)
        findings = [each for each in file.findings if each.position == position]
        return NumberLine(position, field, file.profile.fields[field.tag], findings)

    def _show_record(self) -> None:
        """What can wait until a keystroke is on the screen."""
        if self._tidying:
            return
        file, record = self._file, self._file.record
        self._heading.refresh()
        if file.cursor:
            self.card.show_label()
        elif record.locked:
            self.empty.show_words(_("This record cannot be edited."), _("It is saved just as it came."))
        else:
            self.empty.show_words(
                _("This record has no call number."),
                _("Type one, take it from another catalog, or have one worked out from this file."),
            )
        findings = [each for each in file.findings if each.position not in self.positions]
        try:
            record.to_bytes()
        except InputError as error:
            findings.insert(
                0, Finding("", ERROR, _("This record cannot be saved as it is. {cause}", cause=error))
            )
        if holds_focus(self.message) and not findings:
            self._wait_outside()
        self.message.show_findings(findings)
        self._column.arrange()

    def close_gaps(self) -> None:
        """Room is kept while a record is worked on, so that nothing moves under the pointer."""
        self._column.arrange(anew=True)

    def close_editors(self) -> None:
        if not self._tidying:
            with self._steer():
                self.card.form.close_editors()
                self._column.items.table.close_editor()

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
        with self._steer():
            self._show_fields(moved=False)
        self.go_to(cursor)

    def _focused_cursor(self) -> Cursor | None:
        if self.form and holds_focus(self.form):
            return self.form.cursor_of(self.window().focusWidget())
        if self.items and holds_focus(self.items):
            return self.items.record_cursor()
        return self._file.cursor if holds_focus(self.card) else None

    def note_focus(self) -> None:
        """Make the element in focus the file's cursor."""
        if self._steering:
            return
        if (cursor := self._focused_cursor()) and cursor != self._file.chosen:
            self._file.point_at(cursor)
        self._note_depth()
        if not isinstance(focus := self.window().focusWidget(), QMenuBar):
            self._drop_blanks(cursor)
            self._column.reveal(focus)

    def _note_depth(self) -> None:
        # A menu opened by keyboard takes the focus, and its commands are meant for where that was.
        if self._steering or isinstance(self.window().focusWidget(), QMenuBar):
            return
        form = self.card.form
        if holds_focus(form.grid) or holds_focus(form.line):
            self._file.set_depth(FocusDepth.SUBFIELD)
        elif holds_focus(self.card) or holds_focus(self._column.items):
            self._file.set_depth(FocusDepth.FIELD)
        else:
            inside = holds_focus(self) and not holds_focus(self.profile)
            self._file.set_depth(FocusDepth.RECORD if inside else FocusDepth.OUTSIDE)

    def go_to(self, cursor: Cursor | None, edit: bool = True) -> None:
        if not cursor or not self.positions:
            self._wait_outside()
            return
        wanted = cursor.position
        cursor = self._drop_blanks(
            cursor._replace(position=min(self.positions, key=lambda at: abs(at - wanted)))
        )
        assert cursor
        with self._steer():
            self._file.point_at(cursor)
            assert self.holder
            self.holder.go_to(cursor, edit)
            self._file.point_at(self._focused_cursor() or cursor)
        self._column.reveal(self.window().focusWidget())

    def _go_by_mouse(self, cursor: Cursor | None, edit: bool) -> None:
        """A click beside the form leaves the caret where it is."""
        if edit or not (self.holder and holds_focus(self.holder)):
            self.go_to(cursor, edit)

    def go_to_finding(self, finding: Finding) -> None:
        """To its characters; or, where it has none that typing could replace, to its buttons."""
        cursor = cursor_to_mend(finding, self._file.record) if finding.position in self.positions else None
        message = self.card.message if cursor else self.message
        self.go_to(cursor) if cursor else self._file.point_at(None)
        message.turn_to(finding._replace(position=self.card.position) if cursor else finding)
        if not cursor or (cursor.subfield is None and not cursor.indicator):
            next((each for each in message.buttons if each.isVisible()), self.add).setFocus()

    def _card_stops(self) -> list[QWidget]:
        return [*self.card.message.buttons, *self.card.form.tab_stops()]

    def _usable_stops(self) -> list[QWidget]:
        return [each for each in self._card_stops() if each.isVisible() and each.isEnabled()]

    def _field_reached(self, forward: bool) -> int | None:
        """The position of the field that Tab now leads to, if that is another than the one in hand."""
        if holds_focus(self.profile if forward else self.add):
            return self._formed[0 if forward else -1] if self._formed else None
        if not self.form or not holds_focus(self._usable_stops()[-1 if forward else 0]):
            return None
        at = self._formed.index(self.card.position) + (1 if forward else -1)
        return self._formed[at] if 0 <= at < len(self._formed) else None

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes through all the fields in their order, and each opens as it is reached."""
        focus = self.window().focusWidget()
        is_key = (
            focus and focus.isVisible() and not self._steering
        )  # Qt also calls this for a widget that it hides
        if not is_key or (position := self._field_reached(forward)) is None:
            return super().focusNextPrevChild(forward)
        self.go_to(Cursor(position), edit=False)
        if forward:
            self._usable_stops()[0].setFocus(Qt.FocusReason.TabFocusReason)
        else:
            self.go_to(Cursor(self.card.position, len(self.card.form.model.field.subfields) - 1), edit=False)
        return True

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.move_on()

    def edit_first(self) -> None:
        lead = self._file.lead
        # An item's number need not be its first subfield.
        self.go_to(Cursor(lead.position, 0) if lead and lead.position in self._formed else lead)

    def _replayed(self, cursor: Cursor | None) -> None:
        if cursor and not self._tidying:
            with self._steer():  # nothing may be dropped from inside an undo
                self.go_to(cursor._replace(span=None), edit=False)
