"""The one owner of the keyboard's place in the middle column, and of the file's cursor that stands for it.

The two never chase each other. `go_to` sets both at once. When the user moves the focus by other means, the
cursor is brought up to it only once Qt has come to rest, by `settle`, so the focus may pass through anything
while the form is rebuilt. Nothing here is called by background work.
"""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QMenuBar, QWidget

from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.blanks import Blanks
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.form.middle_column import MiddleColumn
from marcedit_cn.ui.state.cursor import Cursor, FocusDepth, cursor_to_mend
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import holds_focus


class FormFocus(QObject):
    def __init__(self, file: OpenFile, column: MiddleColumn, blanks: Blanks, entrance: QWidget) -> None:
        """`entrance` is the control before the column, by which Tab comes in."""
        super().__init__(column)
        self._file, self._column, self._blanks, self._entrance = file, column, blanks, entrance
        self._is_passing = False  # whether Tab came in from outside, and nothing has been typed since
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self.settle)
        file.turning.connect(self.move_on)
        file.closing.connect(self._rest.stop)
        file.undo.indexChanged.connect(self._stop_passing)

    @property
    def _widget(self) -> QWidget | None:
        return self._column.window().focusWidget()

    def _stop_passing(self) -> None:
        self._is_passing = False

    def _cursor_in_focus(self) -> Cursor | None:
        form, items = self._column.form, self._column.items
        if form and holds_focus(form):
            return form.cursor_of(self._widget)
        if items.positions and holds_focus(items):
            return items.record_cursor()
        return self._file.cursor if holds_focus(self._column.card) else None

    @property
    def depth(self) -> FocusDepth:
        form = self._column.card.form
        if isinstance(self._widget, QMenuBar):  # its commands are meant for where the focus was
            return self._file.depth
        if holds_focus(form.grid) or holds_focus(form.line):
            return FocusDepth.SUBFIELD
        if holds_focus(self._column.card) or holds_focus(self._column.items):
            return FocusDepth.FIELD
        return FocusDepth.RECORD if holds_focus(self._column) else FocusDepth.OUTSIDE

    def settle_soon(self) -> None:
        self._rest.start()

    def settle(self) -> None:
        """Make the element in focus the file's cursor, and drop what was left empty in other fields."""
        self._rest.stop()
        if isinstance(widget := self._widget, QMenuBar):
            return
        if cursor := self._cursor_in_focus():
            self._file.point_at(cursor)
        self._file.set_depth(self.depth)
        if not holds_focus(self._column):
            self._stop_passing()
        if cursor and self._blanks.found(cursor.position):
            is_typing = isinstance(widget, FieldEditor)
            self.go_to(
                cursor._replace(span=widget.span() if isinstance(widget, FieldEditor) else None), is_typing
            )
        elif not cursor:
            self._blanks.drop(None)
        self._column.reveal(self._widget)

    def move_on(self) -> None:
        """The user is leaving the forms, so what they typed there is finished."""
        if isinstance(editor := self._widget, FieldEditor) and holds_focus(self._column):
            editor.divide()
        self.settle()
        self._blanks.drop(None)

    def go_to(self, cursor: Cursor | None, edit: bool = True) -> None:
        """To the nearest field, if the cursor's has gone."""
        self._column.close_panel()
        if cursor and self._column.positions:
            wanted = cursor.position
            nearest = min(self._column.positions, key=lambda at: abs(at - wanted))
            self._place(cursor._replace(position=nearest - self._blanks.drop(nearest)), edit)
        else:
            self.wait_outside()

    def _place(self, cursor: Cursor, edit: bool) -> None:
        self._stop_passing()
        self._file.point_at(cursor)
        assert self._column.holder
        self._column.holder.go_to(cursor, edit)
        self._file.point_at(self._cursor_in_focus() or cursor)
        self._file.set_depth(self.depth)
        self._column.reveal(self._widget)

    def wait_outside(self) -> None:
        """Not in another tag's form, where the next key would change a number that was not meant."""
        (self._column.add if self._column.add.isEnabled() else self._entrance).setFocus()
        self._file.set_depth(self.depth)

    def follow(self) -> None:
        """The record has been changed or turned. The form is reused, so it may now show another field."""
        cursor, holder = self._file.chosen, self._column.holder
        if not cursor or not holder:
            self.wait_outside()
        elif self._cursor_in_focus() != cursor and not self._file.typing:
            holder.go_to(cursor, edit=False)

    def replay(self, undo_or_redo: Callable[[], None]) -> None:
        """Go to what the user's own undo or redo changes."""
        changed: list[Cursor | None] = [None]
        connection = self._file.replayed.connect(lambda cursor: changed.append(cursor))
        undo_or_redo()
        QObject.disconnect(connection)
        if changed[-1] and self._column.positions:
            self._place(self._file.cursor or changed[-1], edit=False)

    def go_by_mouse(self, cursor: Cursor | None, edit: bool) -> None:
        """A click beside the form leaves the caret where it is."""
        if edit or not (self._column.holder and holds_focus(self._column.holder)):
            self.go_to(cursor, edit)

    def go_to_finding(self, finding: Finding) -> None:
        """To its characters; or, where it has none that typing could replace, to its buttons."""
        column = self._column
        cursor = cursor_to_mend(finding, self._file.record) if finding.position in column.positions else None
        message = column.card.message if cursor else column.message
        self.go_to(cursor) if cursor else self._file.point_at(None)
        message.turn_to(finding._replace(position=column.card.position) if cursor else finding)
        if not cursor or (cursor.subfield is None and not cursor.indicator):
            next((each for each in message.buttons if each.isVisible()), column.add).setFocus()

    def edit_number(self) -> None:
        """A 646 has a form, but no number, so what is typed next must not go into it."""
        lead, fields = self._file.lead, self._file.profile.fields
        if lead and fields[self._file.record.tags[lead.position]].series == "practice":
            self.wait_outside()
        else:
            self.edit_first()

    def edit_first(self) -> None:
        lead = self._file.lead
        is_formed = lead and lead.position in self._column.formed  # an item has a column for its number
        self.go_to(self._file.number_at(lead.position) if lead and is_formed else lead)

    def step(self, down: bool) -> None:
        """An arrow has passed the end of a field or of the items. The next is not opened yet."""
        column = self._column
        stops = column.formed + column.items.positions[:1]
        here = column.card.position if holds_focus(column.card) and column.form else stops[-1]
        if not 0 <= (at := stops.index(here) + (1 if down else -1)) < len(stops):
            return
        if isinstance(editor := self._widget, FieldEditor):
            editor.divide()
        self.go_to(Cursor(stops[at]), edit=False)
        if column.form and not column.form.as_line and not down:
            column.form.grid.go_to_last()

    def holds_tab(self, forward: bool) -> bool:
        """Tab does not carry typing out of its field. It only passes through a form that it came into."""
        if holds_focus(self._entrance):
            self._is_passing = forward
        form = self._column.card.form
        is_in_value = any(map(holds_focus, (form.grid, form.line, self._column.items)))
        return forward and is_in_value and not self._is_passing
