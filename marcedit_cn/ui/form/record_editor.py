"""The middle of the window: the current record's heading, and a form for each call-number field."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import pairwise

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QApplication, QMenuBar, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.field import Field
from marcedit_cn.rules.registry import ERROR, Finding
from marcedit_cn.ui.form.blanks import Blanks
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.record_heading import RecordHeading
from marcedit_cn.ui.form.sheet import Sheet
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.state.place import Depth, Place
from marcedit_cn.ui.widgets.controls import holds_focus

_SPARE_FORMS = 8
_FORMS_AT_ONCE = 16  # a record with hundreds of 852s shows them a page at a time


class RecordEditor(QWidget):
    commanded = Signal(str)

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self._pool: list[FieldForm] = []
        self.forms: list[FieldForm] = []  # those in use
        self.positions: list[int] = []  # of all the record's call-number fields
        self._formed: list[int] = []  # of those that are not items, and have a form each
        self._steering = self._tidying = False
        self.blanks = Blanks(file)
        self._page, self._index = 0, -1
        self._state: object = None
        self._lines: set[str] = set()  # the tags that are edited as one line
        self._shapes: list[tuple[object, object]] = []
        self._heading, self._sheet = RecordHeading(file), Sheet(self, self._turn_page)
        heading, sheet = self._heading, self._sheet
        self.title, self.about, self.add, self.profile = (
            heading.title,
            heading.about,
            heading.add,
            heading.profile,
        )
        self.message, self.more = sheet.message, sheet.more
        layout = QVBoxLayout(self)
        layout.setContentsMargins(3, 0, 3, 0)
        layout.setSpacing(0)
        layout.addWidget(heading)
        layout.addWidget(sheet, 1)
        heading.commanded.connect(self.commanded)
        self.message.fix_wanted.connect(lambda: self.commanded.emit("quick-fix"))
        file.shown.connect(self.refresh)
        file.shown_in_full.connect(self._show_record)
        file.leaving.connect(self.close_editors)
        file.place_changed.connect(self._turn_to_place)
        file.undo.cleanChanged.connect(self._keep_typing)
        file.replayed.connect(self._replayed)
        file.preferences.look_changed.connect(self._restyle)
        self._restyle()
        # Making a form is slow enough to be felt, so some are made before a record needs them.
        self._spares = QTimer(self, interval=60)
        self._spares.timeout.connect(
            lambda: self._new_form() if len(self._pool) < _SPARE_FORMS else self._spares.stop()
        )
        self._spares.start()

    def _restyle(self) -> None:
        # Widgets hear of a new font by an event, and are about to be measured.
        QApplication.sendPostedEvents(None, QEvent.Type.ApplicationFontChange)
        self._heading.restyle()
        for form in self._pool:
            form.restyle()
        self.refresh()
        self._show_record()
        self._sheet.arrange(self.forms, anew=True)

    def _new_form(self) -> None:
        form, file = FieldForm(self._sheet.column), self._file
        form.typed.connect(self._typed)
        form.edited.connect(self._edited)
        form.commanded.connect(self.commanded)
        form.grid.closed.connect(file.end_typing)
        form.line.finished.connect(file.end_typing)
        form.grid.moved.connect(self.note_focus)
        form.line.moved.connect(self.note_focus)
        form.grid.opened_empty.connect(lambda at: file.await_typing(Place(form.position, at)))
        self._pool.append(form)
        form.hide()
        form.ensurePolished()
        self._order()

    def _show_items(self, positions: list[int], moved: bool) -> None:
        file = self._file
        if positions and not self._sheet.items:
            self._sheet.items = items = ItemForm(self._sheet.column)
            items.model.typed.connect(file.type_in)
            items.commanded.connect(self.commanded)
            items.table.closed.connect(file.end_typing)
            items.table.moved.connect(self.note_focus)
            self._order()
        if self._sheet.items:
            self._sheet.items.show_items(file.record, file.profile, positions, file.findings, moved)

    @property
    def items(self) -> ItemForm | None:
        """The table of the record's items, if it has any."""
        return items if (items := self._sheet.items) and items.positions else None

    def _in_use(self) -> list[FieldForm | ItemForm]:
        return [*self.forms, *filter(None, [self.items])]

    def _focused(self) -> FieldForm | ItemForm | None:
        return next(filter(holds_focus, self._in_use()), None)

    def _order(self) -> None:
        """For Tab, and for a screen reader, which goes by the stacking order."""
        forms: list[FieldForm | ItemForm] = [*self._pool, *filter(None, [self._sheet.items])]
        for form in forms:
            form.stackUnder(self._sheet.none)
        stops = [self.add, self.profile, *(stop for form in forms for stop in form.tab_stops())]
        stops += [self.message.fix, self.more]
        for before, after in pairwise(stops):
            QWidget.setTabOrder(before, after)

    def _watching(self, place: Place, field: Field) -> AbstractContextManager[None]:
        adds = len(field.subfields) > len(self._file.record.field(place.position).subfields)
        return self.blanks.watching() if adds else nullcontext()

    def _typed(self, place: Place, field: Field) -> None:
        with self._watching(place, field):
            self._file.type_in(place, field)

    def _edited(self, place: Place, field: Field, text: str) -> None:
        editing = any(form.grid.editor for form in self.forms)
        with self._watching(place, field):
            self._file.edit_field(place, field, text)
        empty = any(at == place.subfield and not value for at, (_code, value) in enumerate(field.subfields))
        self.go_to(place, edit=editing or empty)

    def move_on(self, staying: FieldForm | ItemForm | None = None) -> None:
        """Drop what was added and left empty. The other forms keep their fields, and so the focus."""
        if self._steering or not (changes := self.blanks.found(staying.position if staying else None)):
            return
        file, forms = self._file, {form.position: form for form in self.forms}
        left = [forms[at] for at in changes if at in forms]
        in_items = self.items if self.items and self.items.position in changes else None
        with self._steer():
            for each in filter(None, (*left, in_items)):
                each.close_editors()
            self._tidying = True
            try:
                self.blanks.drop(changes)
            finally:
                self._tidying = False
            if len(file.record.positions(file.profile.tags)) < len(self.positions):
                self._pool.sort(key=lambda form: form in left and changes[form.position] is None)
                self._order()
            follow = any(map(holds_focus, filter(None, (*left, in_items))))
            self._show_forms(moved=False)
            self._show_record()
            if follow:
                self._follow_place(moved=False)
            elif place := self._focused_place():
                file.point_at(place)
        if not staying:
            self.blanks.forget()

    def _turn_page(self) -> None:
        first = (self._page + 1) * _FORMS_AT_ONCE
        self.go_to(Place(self._formed[first if first < len(self._formed) else 0]))

    def _turn_to_place(self) -> None:
        if self.positions and not self._holder and not self._tidying:
            with self._steer():
                self.close_editors()
                self._show_forms(moved=True)
                self._show_record()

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
            self._show_forms(moved)
            if moved:
                self._sheet.verticalScrollBar().setValue(0)
                faulty = {each.position for each in file.findings if each.is_problem}
                if first := next((form for form in self.forms if form.position in faulty), None):
                    self._sheet.reveal(first)
            if (moved or before != self._state) and file.depth >= (Depth.RECORD if moved else Depth.FIELD):
                self._follow_place(moved)

    def _follow_place(self, moved: bool) -> None:
        """Forms are reused, so the one with the focus may now be showing another field."""
        place, form = self._file.chosen, self._holder
        if not place or not form:
            # Not another tag's form, where the next key would change a number that was not meant.
            (self.add if self.add.isEnabled() else self.profile).setFocus()
            return
        # The cursor of a line is the user's to move.
        typing_line = self._file.typing and isinstance(form, FieldForm) and holds_focus(form.line)
        if self._focused_place() != place and not typing_line:
            form.go_to(place, edit=False)
        elif not moved:
            return
        self._sheet.reveal(form)

    def _show_forms(self, moved: bool) -> None:
        file, record, profile, place = self._file, self._file.record, self._file.profile, self._file.place
        self.positions = record.positions(profile.tags)
        tags = profile.item_tags
        self._formed = [at for at in self.positions if record.tags[at] not in tags]
        if place and place.position in self._formed:
            self._page = self._formed.index(place.position) // _FORMS_AT_ONCE
        elif moved or self._page * _FORMS_AT_ONCE >= len(self._formed):
            self._page = 0
        self._show_items(record.positions(tags), moved)
        self.add.setEnabled(not record.locked)
        shown = self._formed[self._page * _FORMS_AT_ONCE :][:_FORMS_AT_ONCE]
        while len(self._pool) < len(shown):
            self._new_form()
        self.forms = self._pool[: len(shown)]
        for form, at in zip(self.forms, shown, strict=True):
            field, findings = record.field(at), [each for each in file.findings if each.position == at]
            form.position = at
            form.show_as_line(field.tag in self._lines)
            form.show_field(
                field,
                profile.fields[field.tag],
                findings,
                file.preferences.settings.delimiter,
                bool(record.locked),
            )
            form.show()
        before, self._shapes = self._shapes, [form.shape() for form in self.forms]
        if self.items:
            self._shapes.append((ItemForm, len(self.items.positions)))
        elif self._sheet.items and holds_focus(self._sheet.items):
            self._follow_place(moved)
        if moved or before != self._shapes:
            others = [shape[0] for shape in before] != [shape[0] for shape in self._shapes]
            self._sheet.arrange(self.forms, anew=moved or others)
        for form in self._pool[len(shown) :]:
            if holds_focus(form):
                self._follow_place(moved)  # or Qt would pass it along, and a screen reader name each stop
            form.hide()

    def _show_record(self) -> None:
        file, record = self._file, self._file.record
        self._heading.refresh()
        findings = [each for each in file.findings if each.position is None]
        try:
            record.to_bytes()
        except InputError as error:
            findings.insert(
                0, Finding("", ERROR, _("This record cannot be saved as it is. {cause}", cause=error))
            )
        others = len(self._formed) - len(self.forms)
        self._sheet.show_foot(
            "" if self.positions or record.locked else _("This record has no call number."),
            findings,
            counted("{n} other field…", "{n} other fields…", others) if others else "",
        )

    def _keep_typing(self, saved: bool) -> None:
        """Esc takes back nothing that is in the file."""
        if saved and self._holder and self._holder.editor:
            self._holder.editor.keep_typing()

    def close_editors(self) -> None:
        with self._steer():
            for form in [] if self._tidying else self._in_use():
                form.close_editors()

    def switch_line(self) -> None:
        """The choice is for the tag, so that it holds from record to record."""
        form, place = self.form, self._file.place
        if not form or not place:
            self.commanded.emit("edit-record")  # an item's line is in the record pane
            return
        if form.editor and (halves := form.halves()) and not form.editor.hasSelectedText():
            place = place._replace(span=(len(halves[0]),) * 2)
        self._file.end_typing()
        self._lines ^= {form.model.field.tag}
        with self._steer():
            self._show_forms(moved=False)
        self.go_to(place)

    def _focused_place(self) -> Place | None:
        form = self._focused()
        return form.place_of(self.window().focusWidget()) if form else None

    def note_focus(self) -> None:
        """Make the element in focus the file's current place."""
        if not self._steering:
            if (place := self._focused_place()) and place != self._file.chosen:
                self._file.point_at(place)
            self._note_depth()
            for form in self.forms:
                form.show_notes()
            if holds_focus(self.message):
                self._sheet.reveal(self.message)
            if not isinstance(self.window().focusWidget(), QMenuBar):
                self.move_on(self._focused())

    def _note_depth(self) -> None:
        # A menu opened by keyboard takes the focus, and its commands are meant for where that was.
        if self._steering or isinstance(self.window().focusWidget(), QMenuBar):
            return
        if form := self._focused():
            in_subfields = isinstance(form, FieldForm) and (holds_focus(form.grid) or holds_focus(form.line))
            self._file.set_depth(Depth.SUBFIELD if in_subfields else Depth.FIELD)
        else:
            inside = holds_focus(self) and not holds_focus(self.profile)
            self._file.set_depth(Depth.RECORD if inside else Depth.OUTSIDE)

    @property
    def form(self) -> FieldForm | None:
        place = self._file.place
        return next((form for form in self.forms if place and form.position == place.position), None)

    @property
    def _holder(self) -> FieldForm | ItemForm | None:
        """What shows the current place."""
        place, items = self._file.place, self.items
        return items if place and items and place.position in items.positions else self.form

    def go_to(self, place: Place | None, edit: bool = True) -> None:
        if not place or not self.positions:
            (self.message.fix if self.message.isVisible() and self.positions else self.add).setFocus()
            return
        nearest = min(self.positions, key=lambda at: abs(at - place.position))
        with self._steer():
            self._file.point_at(place._replace(position=nearest))
            form = self._holder
            assert form
            form.go_to(place._replace(position=nearest), edit)
            box = form.boxes.get(place.indicator) if isinstance(form, FieldForm) else None
            self._file.point_at(form.place_of(box))
        self.move_on(form)
        self._sheet.reveal(form)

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
