"""A whole field as one line of text. It knows nothing of profiles, so it can edit a field of any tag."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.field_line import FieldLine
from marcedit_cn.marc.notation import from_notation, split_subfields, storable
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.marked_edit import PASSING, MarkedEdit, is_code, typed_text
from marcedit_cn.ui.widgets.marks import Mark
from marcedit_cn.ui.widgets.text import qt_length


class LineEditor(MarkedEdit):
    """It proposes a field at each keystroke, and keeps the text as typed if it is then shown that field."""

    typed = Signal(object)  # the field as it would be
    moved = Signal()  # to another subfield or indicator
    finished = Signal()  # by Enter, Esc or the focus going elsewhere

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._written = self._line = self._before = FieldLine(Field(""))
        self._findings: Sequence[Finding] = ()
        self._part = self.part()
        self._proposed_code = -1  # where it stands
        self.textChanged.connect(self._read)
        self.cursorPositionChanged.connect(self._note_part)

    def show_field(self, field: Field, findings: Sequence[Finding] = (), delimiter: str = "$") -> None:
        self._findings = findings
        if (field, delimiter) != (self._line.field, self.delimiter):
            self.delimiter = delimiter
            self._write(field)
        spans = (self._line.span(each.subfield, each.indicator, each.span) for each in findings)
        self.mark([Mark(*span, each.severity) for span, each in zip(spans, findings, strict=True)])

    def _write(self, field: Field) -> None:
        self._written = self._line = FieldLine(field, self.delimiter)
        self.put(self._line.text)
        self.keep_typing()
        self._part = self.part()

    @property
    def original(self) -> Field:
        """The field before the typing that is under way."""
        return self._written.field

    def tidy(self) -> None:
        """Spell the field in the usual way, whichever delimiters and blanks were typed."""
        self._write(self._line.field)
        self.show_field(self._line.field, self._findings, self.delimiter)

    def _read(self) -> None:
        text, self._proposed_code = self.stored_text(), -1
        self._before, self._line = self._line, FieldLine(self._written.field, self.delimiter, text)
        if self._line.field != self._before.field:
            self.typed.emit(self._line.field)
        else:
            self.show_field(self._line.field, self._findings, self.delimiter)

    def refuse(self) -> None:
        """Take back the keystroke that has just been proposed."""
        self._line = self._before
        self.put(self._line.text)

    def part(self) -> tuple[int | None, int]:
        """The subfield, or else the indicator, that the cursor is in."""
        return self._line.part_at(len(self.around()[0]))

    def _note_part(self) -> None:
        before, self._part = self._part, self.part()
        if before != self._part:
            self.moved.emit()

    def halves(self) -> tuple[str, str] | None:
        """The value that the cursor is in, before and after it."""
        at = self.part()[0]
        if at is None:
            return None
        head = self._line.value_before(at, len(self.around()[0]))
        return head, self._line.field.subfields[at].value[len(head) :]

    def go_to(
        self,
        subfield: int | None,
        indicator: int = 0,
        span: tuple[int, int] | None = None,
        select: bool = True,
    ) -> None:
        start, end = self._line.span(subfield, indicator, span)
        if indicator and not select:
            self.select(start, start)
        elif select and (indicator or subfield is not None):
            self.select(start, end)
        elif (subfield, indicator) != self.part() or self.hasSelectedText():
            self.select(end, end)
        self.setFocus()

    def ask_code(self, subfield: int) -> None:
        """Select a code, so that typing one replaces it. Any other character starts the value."""
        start = self._line.span(subfield)[0]
        self.select(start - 1, start)
        self._proposed_code = qt_length(self.text()[: start - 1])
        self.setFocus()

    def start_subfield(self, before: str, code: str, after: str) -> None:
        at = self.part()[0]
        if at is not None:
            # Spaces round a delimiter only set it apart; but one among the indicators is a blank.
            start = before[: self._line.span(at - 1)[0] if at else 2]
            head = start + before[len(start) :].rstrip(" ") + self.delimiter + code
            self.put(head + after.lstrip(" "), len(head))
            self._read()
            self.skips_space = True

    def takes(self, pasted: str) -> bool:
        return super().takes(pasted) or bool(self._replacement(pasted))

    def _replacement(self, pasted: str) -> Field | None:
        """A field of this tag that is pasted over all of the line."""
        field = from_notation(pasted.strip()) if self.around(selection=True) == ("", "") else None
        return field if field and field.tag == self._line.field.tag else None

    def paste(self) -> None:
        pasted = QApplication.clipboard().text()
        if field := self._replacement(pasted):
            self.insert(FieldLine(field, self.delimiter).text)
            return
        lead, subfields = split_subfields(pasted)
        if not subfields or self._line.field.is_control:
            self.insert(storable(pasted))
            return
        rest = FieldLine(Field(self._line.field.tag, subfields=tuple(subfields)), self.delimiter).text
        indicators = max(2 - len(self.around(selection=True)[0]), 0)  # where a space is a blank
        self.insert(storable(lead[:indicators] + lead[indicators:].rstrip(" ")) + rest)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        text = typed_text(event)
        asked = len(self.selectedText()) == 1 and self.selectionStart() == self._proposed_code
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            if event.key() == Qt.Key.Key_Escape:
                self.take_back_typing()
            self._finish()
        elif asked and text:
            if not is_code(text):
                self.deselect()
            self._proposed_code = -1
            super().keyPressEvent(event)
            self.skips_space = is_code(text)
        else:
            super().keyPressEvent(event)

    def _finish(self) -> None:
        self.tidy()
        self.finished.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in PASSING:
            self._finish()
