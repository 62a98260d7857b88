"""The whole record, any line of which opens for typing where it stands."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import DOLLAR, is_whole_field, to_notation
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.wrapped_label import WrappedLabel
from marcedit_cn.ui.side.record_view import RecordView
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Look, announce, button, holds_focus
from marcedit_cn.ui.widgets.first_key import FirstKey
from marcedit_cn.ui.widgets.keys import gives, with_key
from marcedit_cn.ui.widgets.text import menu_text, visible
from marcedit_cn.ui.widgets.text_box import ENTER, typed_text
from marcedit_cn.workflows.editing.record_lines import LEADER, NEW_FIELD, RecordLine, field_at, position_of

_Key, _Standard = Qt.Key, QKeySequence.StandardKey
_NOTE_LINES = 3


class RecordPane(QWidget):
    """Each keystroke that leaves a field is an edit.

    While the text is no field, the old one stands, and the text is kept in the file's `unfinished`: what was
    typed and, on a second line, what it is to replace.
    """

    def __init__(self, file: OpenFile, view: RecordView, say: Callable[[str], None]) -> None:
        super().__init__()
        self._file, self._view, self._say = file, view, say
        self._line: RecordLine | None = None  # that is open
        self._at: int | None = None  # where it now stands in the record
        self._fault, self._typing = "", False
        self._state: object = None
        self.box, self.note = FieldEditor(self, file.undo, wraps=True), WrappedLabel(self, "muted")
        self.box.setAccessibleName(_("Field as a line of text"))
        self._delete = button("", self.delete, Look.QUIET)
        self._discard = button(_("Take back"), self.box.take_back_typing, Look.QUIET)
        self._lay_out()
        self.box.typed.connect(self._typed)
        self.box.declined.connect(say)
        self.box.escaped.connect(self._give_up)
        self.box.finished.connect(self._finish)
        view.cursorPositionChanged.connect(self._show_foot)
        view.verticalScrollBar().valueChanged.connect(self._place_box)
        FirstKey(view, lambda event: self.edit() and QApplication.sendEvent(self.box, event))
        view.installEventFilter(self)
        view.viewport().installEventFilter(self)
        view.setAccessibleDescription(_("Type in a field to change it. Insert adds a field."))
        file.shown_in_full.connect(self._follow)
        file.leaving.connect(self.box.keep_typing)  # Esc must not reach back past another edit
        file.unfinished_changed.connect(self._follow)
        file.undo.cleanChanged.connect(self._saved)
        file.preferences.look_changed.connect(self._restyle)
        self.box.hide()
        self._restyle()
        self._follow()

    def _lay_out(self) -> None:
        layout, row = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, theme.GAP // 2, 0)
        layout.setSpacing(2)
        layout.addWidget(self._view, 1)
        layout.addLayout(row)
        row.setContentsMargins(4, 0, 0, 0)
        self._foot = QWidget()  # the note is not in the layout, which would run again at every key
        self.note.setParent(self._foot)
        self._foot.installEventFilter(self)
        row.addWidget(self._foot, 1)
        for each in (self._delete, self._discard):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key
            row.addWidget(each)
        QWidget.setTabOrder(self._view, self.box)

    def _restyle(self) -> None:
        self._foot.setFixedHeight(_NOTE_LINES * theme.line_height() + 4)

    def _show_foot(self) -> None:
        at, record = self._view.position(), self._file.record
        has_caret = holds_focus(self._view)  # or nothing would show which field is meant
        may_delete = has_caret and not self._line and at not in (None, LEADER) and not record.locked
        if may_delete and at is not None:
            self._delete.setText(_("Delete {tag}", tag=menu_text(record.tags[at])))
            self._delete.setToolTip(with_key(self, _("Delete the field"), "delete-field"))
        self._delete.setVisible(may_delete)
        self._discard.setVisible(bool(self._line))
        if not self._line:
            self._note(record.locked or _("Click in any field and type to change it."))

    def _note(self, words: str, colour: str = "muted") -> None:
        self.note.colour = colour
        self.note.setText(visible(words))

    def _place_box(self) -> None:
        """Over its line. That of a new field is at the foot of the view."""
        if not self._line:
            return
        viewport = self._view.viewport()
        room = QRect(viewport.mapTo(self, viewport.rect().topLeft()), viewport.size())
        under = None if self._line.position is None else self._view.rect_of(self._line.position)
        self.box.resize(room.width(), self.box.height())
        height = min(max(self.box.needed_height(), under.height() + 2 if under else 0), room.height())
        lowest = room.height() - height
        top = min(max(under.top() - 1, 0), lowest) if under else lowest
        self.box.setGeometry(room.left(), room.top() + top, room.width(), height)

    def point_at(self, position: int) -> None:
        self._view.point_at(position)

    def enter(self) -> None:
        """Take the focus, at the unfinished line or the field that the user is working on."""
        if not self._line and not holds_focus(self) and (cursor := self._file.cursor):
            self.point_at(cursor.position)
        (self.box if self._line else self._view).setFocus()
        self._say(self._fault if self._line else self._view.accessibleDescription())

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
        if self._line:
            self.box.setFocus()
            self._say(_("Finish this line first, or press Esc to take it back."))
        return not self._line

    def edit(self, at_caret: bool = True) -> bool:
        """Open the line that the caret is in. False if that cannot be."""
        at, ends = self._view.position(), self._view.selection_ends()
        if at is None or not self._is_free():
            return False
        if at_caret and ends[0].position != ends[1].position:
            self._say(_("Select within one field to change it."))
            return False
        self._file.end_typing()
        self._open(at)
        if at_caret:
            self.box.select(*map(self.box.offset_of, ends))
        self.box.setFocus()
        if at in self._file.record.positions(self._file.profile.tags):
            self._file.point_at(Cursor(at))
        return True

    def add(self) -> bool:
        if self._is_free():
            self._file.end_typing()
            self._open(None)
            self.box.setFocus()
            return True
        return False

    def delete(self) -> None:
        if (at := self._view.position()) is None or not self._is_free():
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
        file = self._file
        self._line = line = self._line_at(position)
        self.box.definitions, self.box.delimiter = file.profile.fields, file.preferences.settings.delimiter
        self.box.open_line(line.field or NEW_FIELD, tagged=True, text=line.text if text is None else text)
        self.box.select(*[len(self.box.text())] * 2)
        if text is not None and position is not None:
            self._view.point_at(position)
        self.box.show()
        self.box.raise_()
        self._show_foot()
        self._typed()

    def _typed(self) -> None:
        if not (line := self._line):
            return
        file, text = self._file, self.box.text()
        try:
            (record, self._at, remark), self._fault = line.changed_to(text), ""
        except InputError as error:
            record, self._at, remark, self._fault = line.record, line.position, "", str(error)
        self._typing = True
        try:
            if record.revision != file.record.revision:
                file.type_record(record)
            file.set_unfinished(file.index, f"{text}\n{line.text}" if self._is_unfinished() else "")
        finally:
            self._typing, self._state = False, self._current_state()
        if DOLLAR in text:
            remark = remark or _("{name} stands for a dollar sign.", name=DOLLAR)
        words = self._fault or remark or _("Enter closes the line. Esc takes back your typing.")
        self._note(words, "error" if self._is_unfinished() else "text" if remark else "muted")
        self.box.mark_findings(
            [each for each in file.findings if each.position == self._at and not self._fault]
        )
        self.box.setAccessibleDescription(words)
        self._place_box()

    def _is_unfinished(self) -> bool:
        return bool(self._line and self._fault and self.box.text().strip())

    def _finish(self) -> None:
        if self._is_unfinished():
            announce(self.box, self._fault)
        elif self._line:
            caret = self.box.cursor_of_caret()
            self._close()
            if self._at is not None:
                self._view.point_at(self._at, caret)

    def _give_up(self) -> None:
        """The editor then takes back the edits."""
        if line := self._line:
            self._close()
            self._file.set_unfinished(self._file.index, "")
            if line.position is not None:
                self.point_at(line.position)

    def _close(self) -> None:
        self._shut()
        self._file.end_typing()

    def _shut(self) -> None:
        """Without ending a run of typing, which may be going on in the form."""
        self._line = None
        if holds_focus(self.box):
            self._view.setFocus()
        self.box.hide()
        self._show_foot()

    def _saved(self, is_clean: bool) -> None:
        """What is in the file is now what stands while the text is no field."""
        if (
            is_clean
            and self._line
            and not self._typing
            and not self._fault
            and self._state == self._current_state()
        ):
            self._line = self._line_at(self._at)

    def _current_state(self) -> object:
        file = self._file
        return file.index, file.record.revision, file.record.encoding, file.unfinished.get(file.index)

    def _follow(self) -> None:
        """The record is another, or has been changed from elsewhere."""
        if self._typing:
            return
        if self._state != self._current_state():
            self._state, had_focus = self._current_state(), holds_focus(self.box)
            if self._line:
                self._shut()
            if draft := self._file.unfinished.get(self._file.index):
                text, _break, replaced = draft.partition("\n")
                self._open(position_of(self._file.record, replaced), text)
                if had_focus:
                    self.box.setFocus()
        self._show_foot()
        self._place_box()

    def _opens_for(self, event: QKeyEvent) -> bool:
        """Open a line, if the key is one that changes text."""
        if event.matches(_Standard.Paste) and is_whole_field(QApplication.clipboard().text()):
            return self.add()
        erases = event.key() in (_Key.Key_Backspace, _Key.Key_Delete)
        commands = any(gives(self, event, command) for command in ("add-subfield", "delete-subfield"))
        changes = (
            typed_text(event)
            or erases
            or commands
            or any(map(event.matches, (_Standard.Paste, _Standard.Cut)))
        )
        return bool(changes) and self.edit()

    def _take_key(self, event: QKeyEvent) -> bool:
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if is_plain and event.key() in (*ENTER, _Key.Key_F2):
            if not event.isAutoRepeat():
                self.edit(at_caret=self._view.textCursor().positionInBlock() > 0)
        elif is_plain and event.key() == _Key.Key_Insert:
            self.add()
        elif gives(self, event, "delete-field"):
            if not event.isAutoRepeat():
                self.delete()
        elif self._opens_for(event):
            QApplication.sendEvent(self.box, event)
        else:
            return False
        return True

    def _offer_commands(self, event: QContextMenuEvent) -> None:
        view, menu = self._view, Popup(self)
        if not view.textCursor().hasSelection() and event.reason() == QContextMenuEvent.Reason.Mouse:
            view.setTextCursor(view.cursorForPosition(event.pos()))
        menu.addAction(_("Copy"), view.copy).setEnabled(view.textCursor().hasSelection())
        menu.addAction(_("Edit the field"), self.edit)
        menu.addAction(_("Delete the field"), self.delete)
        menu.popup(event.globalPos())

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab does not carry typing out of a line."""
        if forward and holds_focus(self.box) and self.box.isVisible():
            self.box.go_on_at_end()
            return True
        return super().focusNextPrevChild(forward)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Resize:
            self.note.setGeometry(self._foot.rect())
            self._place_box()
        elif watched is self._foot:
            return False
        elif kind in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self._show_foot()
        elif kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            return self._take_key(event)
        elif kind == QEvent.Type.MouseButtonDblClick:
            self.edit()
            return True
        elif isinstance(event, QContextMenuEvent):
            self._offer_commands(event)
            return True
        return False
