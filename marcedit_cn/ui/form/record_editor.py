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
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.message import Message
from marcedit_cn.ui.form.number_list import NumberLine
from marcedit_cn.ui.form.record_heading import RecordHeading
from marcedit_cn.ui.form.sheet import Sheet
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.state.place import Depth, Place, place_to_mend
from marcedit_cn.ui.widgets.controls import holds_focus


class RecordEditor(QWidget):
    """The field in hand is that of the file's current place."""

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
        self._sheet = sheet = Sheet(file, self.commanded.emit)
        self.title, self.about, self.profile = heading.title, heading.about, heading.profile
        self.card, self.numbers, self.message, self.add = sheet.card, sheet.numbers, sheet.message, sheet.add
        self.empty = sheet.empty
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(heading)
        layout.addWidget(sheet, 1)
        self._connect()
        stops = [
            self.profile,
            *self._card_stops(),
            *self.message.buttons,
            self.add,
            *sheet.offers,
            sheet.items.table,
        ]
        for before, after in pairwise(stops):
            QWidget.setTabOrder(before, after)
        self._restyle()

    def _connect(self) -> None:
        file, form, table = self._file, self.card.form, self._sheet.items.table
        for source in (self._heading, self.card, self.message):
            source.commanded.connect(self.commanded)
        for signal in (form.typed, table.typed):
            signal.connect(self._typed)
        for signal in (form.moved, table.moved):
            signal.connect(self.note_focus)
        for signal in (form.finished, table.closed):
            signal.connect(file.end_typing)
        form.edited.connect(self._edited)
        form.grid.opened_empty.connect(lambda at: file.await_typing(Place(form.position, at)))
        self.card.place_chosen.connect(self._go_by_mouse)
        self.numbers.reached.connect(lambda position: self.go_to(Place(position, 0), edit=False))
        file.shown.connect(self.refresh)
        file.shown_in_full.connect(self._show_record)
        file.leaving.connect(self.close_editors)
        file.place_changed.connect(self._turn_to_place)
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
        self._sheet.arrange(anew=True)

    @property
    def form(self) -> FieldForm | None:
        """That of the field in hand. An item has none."""
        return self.card.form if self.card.position in self._formed else None

    @property
    def items(self) -> ItemForm | None:
        """The table of the record's items, if it has any."""
        return self._sheet.items if self._sheet.items.positions else None

    @property
    def holder(self) -> FieldForm | ItemForm | None:
        """Where the field in hand is edited."""
        return self.form or self.items

    @property
    def current_message(self) -> Message:
        """The record's own, if that has the focus or the field in hand has nothing to say."""
        own = self.card.message
        return own if self.positions and own.finding and not holds_focus(self.message) else self.message

    @property
    def finding(self) -> Finding | None:
        """The one that the buttons and their keys would answer."""
        return self.current_message.finding

    def _watching(self, place: Place, field: Field) -> AbstractContextManager[None]:
        adds = len(field.subfields) > len(self._file.record.field(place.position).subfields)
        return self.blanks.watching() if adds else nullcontext()

    def _typed(self, place: Place, field: Field) -> None:
        if field != self._file.record.field(place.position):
            with self._watching(place, field):
                self._file.type_in(place, field)

    def _edited(self, place: Place, field: Field, text: str) -> None:
        editing = self.card.form.grid.is_open
        with self._watching(place, field):
            self._file.edit_field(place, field, text)
        empty = any(at == place.subfield and not value for at, (_code, value) in enumerate(field.subfields))
        self.go_to(place, edit=editing or empty)

    def _drop_blanks(self, staying: Place | None) -> Place | None:
        """Drop what was added and left empty, but in one field. Gives that field's place afterwards."""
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

    def _turn_to_place(self) -> None:
        place = self._file.place
        if place and place.position != self.card.position and not self._tidying:
            with self._steer():
                if self.form:
                    self.form.close_editors()
                self._show_fields(moved=False)
                self.card.show_label()

    @contextmanager
    def _steer(self) -> Iterator[None]:
        """While the focus is made to follow the place, the place must not follow the focus."""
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
        with self._steer():
            if moved:
                self._sheet.scroll_to_top()
            self._show_fields(moved)
            if (moved or before != self._state) and file.depth >= (Depth.RECORD if moved else Depth.FIELD):
                self._follow_place()

    def _follow_place(self) -> None:
        """The form is reused, so it may now be showing another field."""
        place, holder = self._file.chosen, self.holder
        if not place or not holder:
            # Not in another tag's form, where the next key would change a number that was not meant.
            self._wait_outside()
        elif self._focused_place() != place and not self._file.typing:
            holder.go_to(place, edit=False)

    def _wait_outside(self) -> None:
        (self.add if self.add.isEnabled() else self.profile).setFocus()

    def _show_fields(self, moved: bool) -> None:
        record, profile, place = self._file.record, self._file.profile, self._file.place
        focus, card = self.window().focusWidget(), self.card
        was_inside = holds_focus(card) or holds_focus(self._sheet.items)
        self.positions = record.positions(profile.tags)
        self._formed = [at for at in self.positions if record.tags[at] not in profile.item_tags]
        for each in (self.add, *self._sheet.offers):
            each.setEnabled(not record.locked)
        self._sheet.items.show_items(record.positions(profile.item_tags), moved)
        if place:
            card.show_field(place.position, record.tags[place.position] in self._lines)
        else:
            card.clear()
        card.form.setVisible(bool(self.form))
        card.setVisible(bool(place))
        self.numbers.numbers.show(
            list(map(self._line_of, (at for at in self._formed if at != card.position)))
        )
        self._sheet.arrange(anew=moved)
        if was_inside and focus and not focus.isVisibleTo(self):
            self._follow_place()  # Qt has passed the focus along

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
        if file.place:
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
        self._sheet.arrange()

    def close_editors(self) -> None:
        if not self._tidying:
            with self._steer():
                self.card.form.close_editors()
                self._sheet.items.table.close_editor()

    def switch_line(self) -> None:
        """The choice is for the tag, so that it holds from record to record."""
        form, place = self.form, self._file.place
        if not form or not place:
            self.commanded.emit("edit-record")  # an item's line is in the record pane
            return
        if form.editor:
            place = place._replace(span=form.editor.span())
        self._file.end_typing()
        self._lines ^= {form.model.field.tag}
        with self._steer():
            self._show_fields(moved=False)
        self.go_to(place)

    def _focused_place(self) -> Place | None:
        if self.form and holds_focus(self.form):
            return self.form.place_of(self.window().focusWidget())
        if self.items and holds_focus(self.items):
            return self.items.place()
        return self._file.place if holds_focus(self.card) else None

    def note_focus(self) -> None:
        """Make the element in focus the file's current place."""
        if self._steering:
            return
        if (place := self._focused_place()) and place != self._file.chosen:
            self._file.point_at(place)
        self._note_depth()
        if not isinstance(focus := self.window().focusWidget(), QMenuBar):
            self._drop_blanks(place)
            self._sheet.reveal(focus)

    def _note_depth(self) -> None:
        # A menu opened by keyboard takes the focus, and its commands are meant for where that was.
        if self._steering or isinstance(self.window().focusWidget(), QMenuBar):
            return
        form = self.card.form
        if holds_focus(form.grid) or holds_focus(form.line):
            self._file.set_depth(Depth.SUBFIELD)
        elif holds_focus(self.card) or holds_focus(self._sheet.items):
            self._file.set_depth(Depth.FIELD)
        else:
            inside = holds_focus(self) and not holds_focus(self.profile)
            self._file.set_depth(Depth.RECORD if inside else Depth.OUTSIDE)

    def go_to(self, place: Place | None, edit: bool = True) -> None:
        if not place or not self.positions:
            self._wait_outside()
            return
        wanted = place.position
        place = self._drop_blanks(
            place._replace(position=min(self.positions, key=lambda at: abs(at - wanted)))
        )
        assert place
        with self._steer():
            self._file.point_at(place)
            assert self.holder
            self.holder.go_to(place, edit)
            self._file.point_at(self._focused_place() or place)
        self._sheet.reveal(self.window().focusWidget())

    def _go_by_mouse(self, place: Place | None, edit: bool) -> None:
        """A click beside the form leaves the caret where it is."""
        if edit or not (self.holder and holds_focus(self.holder)):
            self.go_to(place, edit)

    def go_to_finding(self, finding: Finding) -> None:
        """To its characters; or, where it has none that typing could replace, to its buttons."""
        place = place_to_mend(finding, self._file.record) if finding.position in self.positions else None
        message = self.card.message if place else self.message
        self.go_to(place) if place else self._file.point_at(None)
        message.turn_to(finding._replace(position=self.card.position) if place else finding)
        if not place or (place.subfield is None and not place.indicator):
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
        self.go_to(Place(position), edit=False)
        if forward:
            self._usable_stops()[0].setFocus(Qt.FocusReason.TabFocusReason)
        else:
            self.go_to(Place(self.card.position, len(self.card.form.model.field.subfields) - 1), edit=False)
        return True

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.move_on()

    def edit_first(self) -> None:
        lead = self._file.lead
        # An item's number need not be its first subfield.
        self.go_to(Place(lead.position, 0) if lead and lead.position in self._formed else lead)

    def _replayed(self, place: Place | None) -> None:
        if place and not self._tidying:
            with self._steer():  # nothing may be dropped from inside an undo
                self.go_to(place._replace(span=None), edit=False)
