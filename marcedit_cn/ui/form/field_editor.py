"""The one editor of record text: in a cell, an item, a field's line and the Record pane."""

import re
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QMimeData, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QUndoStack,
)
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.caret import Caret
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.field_line import DELIMITERS, NAME, FieldLine, FieldValue, Span
from marcedit_cn.marc.notation import DOLLAR, from_notation, is_whole_field, split_subfields, storable
from marcedit_cn.profiles.dividing import division
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.pasted_text import has_lines, is_for_the_window, too_much
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.subfield_codes import SubfieldCodes
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.history import Bookmark
from marcedit_cn.ui.widgets.keys import gives
from marcedit_cn.ui.widgets.marks import Mark
from marcedit_cn.ui.widgets.text_box import ENTER, TextBox, typed_text

_Key, _Standard = Qt.Key, QKeySequence.StandardKey
# Switching to another program, or opening a menu, leaves the caret where it is.
_PASSING = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)
_MOST_MARKS = 50


def is_code(text: str) -> bool:
    return bool(re.fullmatch("[a-z0-9]", text))


class FieldEditor(TextBox):
    """It shows one value of a field, or all of the field as a line.

    Its owner makes each change an edit of the record, so there is never any text left to commit.
    """

    typed = Signal(object, object)  # a Cursor, and the field as it would be
    moved = Signal()  # to another subfield or indicator, or on from a proposed code
    escaped = Signal()  # the typing is about to be taken back
    finished = Signal()  # by Enter, Esc or the focus going elsewhere
    entered = Signal()  # after that, if it was Enter
    declined = Signal(str)  # why a paste was not taken

    def __init__(
        self, parent: QWidget | None = None, history: QUndoStack | None = None, wraps: bool = False
    ) -> None:
        """`history` is where the edits go. Esc then leaves no trace of them there."""
        super().__init__(parent, wraps)
        self.position, self.delimiter = 0, "$"  # the one shown; the usual ones can be typed as well
        self.definitions: Mapping[str, FieldDefinition] = {}
        self.asking = False  # whether a code that is typed now replaces the one proposed
        self._shown: FieldLine | FieldValue = FieldLine(Field(""))
        self._kept = self.field  # as it was before the typing
        self._bookmark = Bookmark(history) if history else None
        self._part = self.part()
        self._before_delimiter: tuple[str, Span] | None = (
            None  # the text and selection, if it was the last key
        )
        self._skips_space = False  # as in “ǂb .R63”, where the space only sets the code apart
        self._owes_space = False  # since Tab, which found no other value to go to
        self._retyped: int | None = None  # the subfield whose whole value has been typed since it was opened
        self.textChanged.connect(self._read)
        self.cursorPositionChanged.connect(self._note_part)
        if history:
            history.cleanChanged.connect(self._saved)

    @property
    def field(self) -> Field:
        return self._shown.field

    @property
    def is_line(self) -> bool:
        return isinstance(self._shown, FieldLine)

    @property
    def _is_tagged(self) -> bool:
        return isinstance(self._shown, FieldLine) and self._shown.tagged

    @property
    def _codes(self) -> SubfieldCodes:
        return SubfieldCodes(self.definitions.get(self.field.tag))

    def open_value(self, field: Field, subfield: int, span: Span | None = None) -> None:
        """`span`, or else all of the value, is selected."""
        self._open(FieldValue(field, subfield))
        self.select(*self._shown.span(subfield, 0, span))

    def open_line(self, field: Field, tagged: bool = False, text: str | None = None) -> None:
        """`text` is what had been typed for the field before."""
        self._open(FieldLine(field, self.delimiter, text, tagged))

    def _open(self, shown: FieldLine | FieldValue) -> None:
        self._show(shown)
        self.keep_typing()
        self._part = self.part()

    def _show(self, shown: FieldLine | FieldValue) -> None:
        self._shown = shown
        self.put(shown.text)
        self.accent(shown.codes())

    def show_as(self, line: bool) -> None:
        """Change between the value at the caret and the whole line, in the middle of typing."""
        if line != self.is_line and (caret := self._caret()):
            self._show(
                FieldLine(self.field, self.delimiter) if line else FieldValue(self.field, caret.subfield)
            )
            self._select(caret)

    def mark_findings(self, findings: Sequence[Finding]) -> None:
        at = self.part()[0]
        seen = [each for each in findings if self.is_line or each.subfield == at][:_MOST_MARKS]
        self.mark(
            [
                Mark(*self._shown.span(each.subfield, each.indicator, each.span), each.severity)
                for each in seen
            ]
        )
        self.setAccessibleDescription(" ".join(map(in_words, seen)))

    def keep_typing(self) -> None:
        """From now on, this is the field that Esc goes back to."""
        self._kept, self.asking, self._skips_space, self._before_delimiter = self.field, False, False, None
        self._retyped, self._owes_space = None, False
        if self._bookmark:
            self._bookmark.clear()

    def _saved(self, is_clean: bool) -> None:
        """Esc takes back nothing that is in the file."""
        if is_clean and self._bookmark and self._bookmark.is_behind:
            self._bookmark.clear()

    def take_back_typing(self) -> None:
        kept, self._retyped = self._kept, None
        self.escaped.emit()
        if self._bookmark:
            self._bookmark.go_back()
        elif kept != self.field:
            self._show(self._shown.rewritten(kept, self.part()[0] or 0))
            self.typed.emit(self.record_cursor(), kept)

    def part(self) -> tuple[int | None, int]:
        """The subfield, or else the indicator, that the caret is in."""
        return self._shown.part_at(self.selection()[1])

    def record_cursor(self) -> Cursor:
        return Cursor(self.position, *self.part())

    def _note_part(self) -> None:
        before, self._part = self._part, self.part()
        if before != self._part:
            self.moved.emit()

    def _caret(self) -> Caret | None:
        """None outside the subfields."""
        if (at := self.part()[0]) is None:
            return None
        start, end = (len(self._shown.value_before(at, each)) for each in self.selection())
        return Caret(self.field, at, start, end)

    def span(self) -> Span | None:
        """What is selected of the value that the caret is in."""
        return (caret.start, caret.end) if (caret := self._caret()) else None

    def offset_of(self, cursor: Cursor) -> int:
        """Where a cursor's span starts in the text. Outside the subfields, it counts from the tag."""
        start = cursor.span[0] if cursor.span else 0
        if cursor.subfield is None:
            return min(start, self._shown.codes()[0][0]) if self._shown.codes() else start
        return self._shown.span(cursor.subfield, 0, (start, start))[0]

    def cursor_of_caret(self) -> Cursor:
        """The converse of `offset_of`."""
        return Cursor(self.position, self.part()[0], span=self.span() or self.selection())

    def go_to(self, cursor: Cursor, select: bool = True) -> None:
        start, end = self._shown.span(cursor.subfield, cursor.indicator, cursor.span)
        if cursor.indicator and not select:
            self.select(start, start)
        elif select and (cursor.indicator or cursor.subfield is not None):
            self.select(start, end)
        elif (cursor.subfield, cursor.indicator) != self.part() or self.selectedText():
            self.select(end, end)
        self.setFocus()

    def _read(self) -> None:
        if self.text() == self._shown.text:
            return
        before, shown = self._shown, self._shown.retyped(storable(self.text()))
        is_refused = not self._is_tagged and self._codes.supplied(shown.field) != self._codes.supplied(
            self.field
        )
        self._show(before if is_refused else shown)
        if not is_refused:
            self._propose()

    def _propose(self) -> None:
        if self._bookmark:
            self._bookmark.set()
        # A linked field is one run of typing, or its 880 would be let go while $6 was being retyped.
        is_linked = self.is_line and self._kept.values("6")
        self.typed.emit(Cursor(self.position) if is_linked else self.record_cursor(), self.field)

    def _select(self, caret: Caret) -> None:
        blocked = self.blockSignals(True)
        start, end = self._shown.span(caret.subfield, 0, (caret.start, caret.end))
        self.select(start - (self.asking and self.is_line), end)
        self.blockSignals(blocked)
        self._part = self.part()

    def _go_on(self, caret: Caret, asking: bool = False) -> None:
        self.asking = asking
        self._show(self._shown.rewritten(caret.field, caret.subfield))
        self._select(caret)
        self._propose()
        self.moved.emit()

    def start_subfield(self) -> None:
        """At the caret, with the code that is likeliest."""
        if caret := self._caret():
            self._go_on(caret.split(self._codes.likeliest(self.field, caret.subfield + 1)), asking=True)
        elif not self.field.is_control:
            self._go_on(self._inserted(self.field, 0), asking=True)

    def _note_retyping(self) -> None:
        if (caret := self._caret()) and caret.selects_all:
            self._retyped = caret.subfield

    def divide(self) -> None:
        """Put a number that was typed whole into its subfields, as a step of its own, if there is no doubt.

        A tagged line is left as it is, since its subfields were spelled out. Nor are items divided, which
        systems keep in their own ways.
        """
        at, definition = self._retyped, self.definitions.get(self.field.tag)
        if at is None or at != self.part()[0] or self._is_tagged or not definition:
            return
        found = division(self.field, at, definition)
        if found and found.is_sure and definition.usage(self.field).role != "item":
            self.put_field(found.field, found.item)

    def put_field(self, field: Field, subfield: int = -1) -> None:
        """As if it were typed, up to the end of a subfield."""
        self._retyped, at = None, subfield % len(field.subfields)
        end = len(field.subfields[at].value)
        self._go_on(Caret(field, at, end, end))

    def go_on_at_end(self, with_space: bool = True) -> None:
        """What is typed next is another part of the number, so it is not run into the last."""
        self.select(len(self.text()), len(self.text()))
        self._owes_space = with_space and self.text()[-1:].isalnum()

    def open_new_value(self, field: Field, at: int) -> None:
        """Of a subfield that is put in at `at`."""
        self._open(FieldLine(field))
        caret = self._inserted(field, at)
        self._shown = FieldValue(caret.field, at)
        self._go_on(caret, asking=True)

    def _inserted(self, field: Field, at: int) -> Caret:
        return Caret(field.spliced(at, at, (self._codes.likeliest(field, at), "")), at)

    def _delete_subfield(self) -> None:
        if (at := self.part()[0]) is not None and self.field.subfields[1:]:
            self.put_field(self.field.spliced(at, at + 1), max(at - 1, 0))

    def stop_asking(self) -> None:
        if self.asking:
            self.asking = False
            self.select(*[self.selection()[1]] * 2)
            self.moved.emit()

    def _start(self, caret: Caret, code: str) -> None:
        self._go_on(caret.with_subfield(code, self._codes.repeats(code)))
        self._skips_space = True

    def _take_code(self, code: str, text: str, selection: Span) -> bool:
        """A delimiter was typed over a selection of `text`, and now its code. False if they are only text."""
        start, end = selection
        delimiter, rest = self.text()[start], self._shown.retyped(text[:start] + text[end:])
        at = rest.part_at(start)[0]
        if at is None or self._codes.is_supplied(code):
            self._skips_space = at is None and not self.field.is_control
            return False
        if delimiter == "$" and not rest.field.subfields[at].value and self._codes.opens_price(code):
            self._go_on(Caret(rest.field, at).with_text(delimiter + code))
            return True
        # The value that was selected whole is not given up for another subfield.
        whole = self._shown.retyped(text)
        is_kept = whole.span(at) == selection
        self._show(whole if is_kept else rest)
        self.select(start, end if is_kept else start)
        self._propose()  # so that undo never brings the delimiter back as data
        caret = self._caret()
        assert caret
        self._start(caret, code)
        return True

    def _enter(self, char: str) -> None:
        """Only a delimiter that was typed starts a subfield: one that the record had is data."""
        before, self._before_delimiter = self._before_delimiter, None
        skips_space, self._skips_space = self._skips_space, False
        owes_space, self._owes_space = self._owes_space, False
        if self.asking and is_code(char) and not self._codes.is_supplied(char) and (caret := self._caret()):
            self._start(caret, char)
            return
        self.stop_asking()
        if (skips_space and char == " ") or (before and is_code(char) and self._take_code(char, *before)):
            return
        state = self.text(), self.selection()
        self._note_retyping()
        self.insertPlainText(" " + char if owes_space and char.isalnum() else char)
        if char in DELIMITERS + self.delimiter and self.text() != state[0]:
            self._before_delimiter = state

    def _forget_keys(self) -> None:
        """The caret has been moved, or the text changed, by other means than typing."""
        self._before_delimiter, self._skips_space, self._owes_space = None, False, False
        self.stop_asking()

    def _replacement(self, pasted: str) -> Field | None:
        """A whole field that can take the place of a line's."""
        field = from_notation(pasted.strip()) if self.is_line and not has_lines(pasted) else None
        fits = field and (field.tag >= "010" if self._is_tagged else field.tag == self.field.tag)
        return field if fits else None

    def _is_all_selected(self) -> bool:
        return self.selection() == (0, len(self.text()))

    def _refusal(self, pasted: str) -> str:
        if reason := too_much(pasted):
            return reason
        if is_whole_field(pasted) and not self._is_tagged and not self._replacement(pasted):
            return _("Nothing was pasted, since the clipboard holds another field.")
        return ""

    def insertFromMimeData(self, source: QMimeData) -> None:
        self._forget_keys()
        if refusal := self._refusal(pasted := source.text()):
            self.declined.emit(refusal)
            return
        lead, subfields = split_subfields(pasted)
        if (self._is_all_selected() or is_whole_field(pasted)) and (field := self._replacement(pasted)):
            self.selectAll()
            self.insertPlainText(FieldLine(field, self.delimiter, tagged=self._is_tagged).text)
        elif not subfields or self.field.is_control:
            self._note_retyping()
            self.insertPlainText(self._shown.spelled(storable(pasted).replace(DOLLAR, "$")))
            self.divide()
        else:
            self._paste_subfields(
                storable(lead), [each for each in subfields if not self._codes.is_supplied(each.code)]
            )

    def _paste_subfields(self, lead: str, subfields: list[Subfield]) -> None:
        """As if they were typed."""
        start = self.selection()[0]
        at = self._shown.part_at(start)[0]
        caret = self._caret()
        if at is None or not caret or at != caret.subfield:
            rest = FieldLine(Field(self.field.tag, subfields=tuple(subfields)), self.delimiter).text
            indicators = max(
                self._shown.span(None, 2)[0] + 1 - start, 2 * (not start)
            )  # a space there is a blank
            self.insertPlainText(lead[:indicators] + lead[indicators:].rstrip(" ") + rest)
            return
        if lead.strip() or not caret.selects_all:
            caret = caret.with_text(lead.replace(DOLLAR, "$"))
        for code, value in subfields:
            caret = caret.with_subfield(code, self._codes.repeats(code)).with_text(value)
        self._go_on(caret)

    def event(self, event: QEvent) -> bool:
        """The window copies and pastes whole fields."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            pasted = QApplication.clipboard().text() if event.matches(_Standard.Paste) else ""
            if (event.matches(_Standard.Copy) and not self.selectedText()) or (
                is_for_the_window(pasted) and not (self._is_all_selected() and self._replacement(pasted))
            ):
                event.ignore()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (*ENTER, _Key.Key_Escape):
            if key == _Key.Key_Escape:
                self.take_back_typing()
            self.finish()
            if key in ENTER:
                self.entered.emit()
        elif self.isReadOnly():
            super().keyPressEvent(event)
        elif text := typed_text(event):
            for char in text:
                self._enter(char)
        elif gives(self, event, "add-subfield"):
            self.start_subfield()
        elif gives(self, event, "delete-subfield"):
            self._delete_subfield()
        elif key not in (_Key.Key_Shift, _Key.Key_Control, _Key.Key_Alt, _Key.Key_AltGr):
            self._forget_keys()
            if key in (_Key.Key_Backspace, _Key.Key_Delete):
                self._select_name(forward=key == _Key.Key_Delete)
            super().keyPressEvent(event)

    def _select_name(self, forward: bool) -> None:
        """A character that is spelled out is erased whole."""
        start, end = self.selection()
        for name in NAME.finditer(self.text()) if start == end else ():
            if start == (name.start() if forward else name.end()):
                self.select(*name.span())

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString() and not event.replacementLength() and not self.isReadOnly():
            if self.document().firstBlock().layout().preeditAreaText():
                super().inputMethodEvent(QInputMethodEvent())  # which ends the composition
            for char in event.commitString():
                self._enter(char)
            if not event.preeditString():
                return
            event.setCommitString("")
        super().inputMethodEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab keeps a code that is proposed, and goes on to its value; in a line, to the next value."""
        if self.asking and forward:
            self.stop_asking()
            return True
        if self.is_line and forward and self.isVisible():
            self._forget_keys()
            self.divide()
            at = self.part()[0]
            if (following := 0 if at is None else at + 1) < len(self.field.subfields):
                self.go_to(Cursor(self.position, following))
                return True
        return super().focusNextPrevChild(forward)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._forget_keys()
        super().mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = Popup(self)
        for text, action in ((_("Cut"), self.cut), (_("Copy"), self.copy), (_("Paste"), self.paste)):
            menu.addAction(text, action)
        if not self.isReadOnly():
            menu.addSeparator()
            menu.addAction(_("Start a subfield here"), self.start_subfield)
            menu.addAction(_("Insert a dollar sign"), lambda: self.insertPlainText(self._shown.spelled("$")))
        menu.popup(event.globalPos())

    def finish(self) -> None:
        self._forget_keys()
        self.divide()
        self.finished.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _PASSING:
            self.finish()
