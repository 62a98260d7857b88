"""The whole record, with a box under it in which any of its lines is edited."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QTextCursor
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.side.line_box import LineBox
from marcedit_cn.ui.side.record_view import RecordView
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import Line, announce, button, holds_focus
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.record_lines import LEADER, RecordLine, field_at

_Key = Qt.Key


class _Draft(NamedTuple):
    """Text that was left before it had become a field."""

    position: int | None
    field: Field | None  # that it was to replace
    text: str


class RecordPane(QWidget):
    """Each keystroke that leaves a field is an edit. While the text is no field, the old one stands."""

    def __init__(self, file: OpenFile, view: RecordView, say: Callable[[str], None]) -> None:
        super().__init__()
        self._file, self._view, self._say = file, view, say
        self._line: RecordLine | None = None  # that is open
        self._at: int | None = None  # where it now stands in the record
        self._fault, self._typing = "", False
        self._state: tuple[int, object] = (file.index, file.record.revision)
        self._drafts: dict[int, _Draft] = {}
        self.box, self.note = LineBox(), Line(3)
        self.box.setAccessibleName(_("Field as a line of text"))
        self._edit, self._add, self._delete = (
            button("", self.edit),
            button(_("Add…"), self.add),
            button("", self.delete),
        )
        self._done, self._cancel = button(_("Done"), self._finish), button(_("Cancel"), self._take_back)
        self._lay_out()
        self.box.textChanged.connect(self._typed)
        self.box.entered.connect(self._finish)
        self.box.escaped.connect(self._take_back)
        view.cursorPositionChanged.connect(self._name_buttons)
        view.installEventFilter(self)
        view.viewport().installEventFilter(self)
        view.setAccessibleDescription(_("Enter edits a field, Insert adds one, and Delete deletes it."))
        file.shown_in_full.connect(self._follow)
        file.undo.cleanChanged.connect(self._keep_typing)
        self._show_box(False)

    def _lay_out(self) -> None:
        layout, row = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(2, 0, 2, 0)
        layout.setSpacing(2)
        layout.addWidget(self._view, 1)
        layout.addWidget(self.box)
        layout.addWidget(self.note)
        layout.addLayout(row)
        for each in (self._edit, self._add, self._delete, self._done, self._cancel):
            each.setMinimumWidth(1)  # the pane may be narrower than they would like
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key
            row.addWidget(each)

    def _show_box(self, shown: bool) -> None:
        if not shown and holds_focus(self.box):
            self._view.setFocus()
        for widget in (self.box, self.note, self._done, self._cancel):
            widget.setVisible(shown)
        for widget in (self._edit, self._add, self._delete):
            widget.setVisible(not shown)
        self._name_buttons()

    def _position(self) -> int | None:
        """Of the line that the cursor is in."""
        at, record = self._view.textCursor().blockNumber() - 1, self._file.record
        return at if record.tags and at < self._view.fields_shown() else None

    def _name_buttons(self) -> None:
        at, record = self._position(), self._file.record
        tag = "" if at is None else visible(field_at(record, at).tag).replace("&", "&&")
        _label(self._edit, _("Edit {tag}", tag=tag), bool(tag) and not record.locked)
        _label(self._delete, _("Delete {tag}", tag=tag), at not in (None, LEADER) and not record.locked)
        self._add.setEnabled(not record.locked)

    def point_at(self, position: int) -> None:
        self._view.show_as_far_as(position)
        last = self._view.fields_shown() - 1
        self._view.setTextCursor(
            QTextCursor(self._view.document().findBlockByNumber(min(position, last) + 1))
        )

    def enter(self) -> None:
        """Take the focus, at the field that the user is working on."""
        if not self._line and not holds_focus(self) and (place := self._file.place):
            self.point_at(place.position)
        (self.box if self._line else self._view).setFocus()
        self._say(self.note.text() if self._line else self._view.accessibleDescription())

    def _line_at(self, position: int | None) -> RecordLine:
        file, overlay = self._file, self._file.document.overlay
        delimiter = file.preferences.settings.delimiter
        return RecordLine(file.record, position, overlay.format, overlay.encoding_of(file.index), delimiter)

    def _is_free(self) -> bool:
        """Whether another line may be worked on. If not, the user is told why."""
        if self._file.record.locked:
            self._say(self._file.record.locked)
            return False
        self._finish()
        return not self._line

    def edit(self) -> None:
        if (at := self._position()) is not None and self._is_free():
            self._open(at)
            self.point_at(at)
            self.box.setFocus()

    def add(self) -> None:
        if self._is_free():
            self._open(None)
            self.box.setFocus()

    def delete(self) -> None:
        if (at := self._position()) is None or not self._is_free():
            return
        field = field_at(self._file.record, at)
        try:
            self._file.edit(self._line_at(at).deleted(), _("deletion"))
        except InputError as error:
            self._say(str(error))
        else:
            self.point_at(at)
            self._say(_("Deleted {field}", field=to_notation(field)))

    def _open(self, position: int | None, text: str | None = None) -> None:
        self._file.end_typing()
        self._line, self._at = self._line_at(position), position
        self.box.put(self._line.text if text is None else text, self._file.preferences.settings.delimiter)
        self._show_box(True)
        self._read(apply=False)

    def _typed(self) -> None:
        self._read(apply=True)

    def _read(self, apply: bool) -> None:
        if not (line := self._line):
            return
        try:
            (record, self._at, remark), self._fault = line.changed_to(self.box.line()), ""
        except InputError as error:
            record, self._at, remark, self._fault = line.record, line.position, "", str(error)
        words = self._fault or remark or _("Enter closes the line. Esc takes back your typing.")
        self.note.show_text(visible(words))
        self.box.setAccessibleDescription(words)
        if apply or record is not line.record:
            self._typing = True
            try:
                self._file.type_record(record)
            finally:
                self._typing, self._state = False, (self._file.index, self._file.record.revision)

    def _is_unfinished(self) -> bool:
        return bool(self._line and self._fault and self.box.line().strip())

    def _finish(self) -> None:
        if self._is_unfinished():
            self.box.setFocus()
            self._say(_("This is not a field yet. {cause}", cause=self._fault))
            announce(self.box, self._fault)
        elif self._line:
            self._close()

    def _take_back(self) -> None:
        if self._line:
            self.box.put(self._line.text, self.box.delimiter)
            self._typed()
            self._close()

    def _close(self) -> None:
        self._line = None
        self._file.end_typing()
        self._show_box(False)
        if self._at is not None:
            self.point_at(self._at)

    def _keep_typing(self, saved: bool) -> None:
        """Esc takes back nothing that is in the file."""
        if saved and self._line and not self._typing and not self._fault and not self._is_stale():
            self._line = self._line_at(self._at)

    def _is_stale(self) -> bool:
        return self._state != (self._file.index, self._file.record.revision)

    def _follow(self) -> None:
        """The record is another, or has been changed from elsewhere."""
        file, line, index = self._file, self._line, self._state[0]
        if self._typing:
            return
        if self._is_stale() or (line and line.record.original is not file.record.original):
            self._state, self._at = (file.index, file.record.revision), None
            if line and self._is_unfinished():
                self._drafts[index] = _Draft(line.position, line.field, self.box.line())
                if index != file.index:
                    self._say(_("The line that is not a field yet waits in record {n}.", n=index + 1))
            self._line = None
            if draft := self._drafts.pop(file.index, None):
                self._open(self._place_of(draft), draft.text)
            elif line:
                self._show_box(False)
        self._name_buttons()

    def _place_of(self, draft: _Draft) -> int | None:
        """If its field has gone, it is a new one."""
        if not draft.field or draft.position in (None, LEADER):
            return draft.position
        record = self._file.record
        same = [at for at in record.positions({draft.field.tag}) if record.field(at) == draft.field]
        return draft.position if draft.position in same else next(iter(same), None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonDblClick:
            self.edit()
            return True
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        keys: dict[int, Callable[[], None]] = {
            **dict.fromkeys((_Key.Key_Return, _Key.Key_Enter, _Key.Key_F2), self.edit),
            _Key.Key_Insert: self.add,
            _Key.Key_Delete: self.delete,
        }
        if event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier or event.key() not in keys:
            return False
        if not event.isAutoRepeat():
            keys[event.key()]()
        return True


def _label(target: QPushButton, text: str, enabled: bool) -> None:
    if target.text() != text:
        target.setText(text)
    target.setEnabled(enabled)
