"""The line of Review all in which a field is corrected by hand, and what is then found in it."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QGridLayout, QSizePolicy, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.families.undivided import UNDIVIDED
from marcedit_cn.rules.registry import LEADER_TAG, Finding
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, announce, plain_label
from marcedit_cn.ui.widgets.first_key import FirstKey
from marcedit_cn.ui.widgets.keys import gives, key_of
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.ui.widgets.text_box import ENTER, typed_text
from marcedit_cn.workflows.batch.previews import Row


class CorrectionLine(QWidget):
    typed = Signal(object)  # the field as it now is; None once it is as it began
    entered = Signal()
    left = Signal()

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self._row: Row | None = None
        self._subfield: int | None = None  # the one at fault
        self._field = Field("")  # as the line began
        self._has_typed = False
        self._division: Field | None = None  # that is on offer for what has been typed
        self.label, self.editor, self.verdict = plain_label(), FieldEditor(), ElidedLabel()
        self.editor.setAccessibleName(_("Correction"))
        self.editor.setFixedHeight(theme.line_height() + theme.MARGIN)
        self.editor.delimiter = file.preferences.settings.delimiter
        self.editor.installEventFilter(self)
        self.editor.typed.connect(self._edited)
        self.editor.declined.connect(self._say)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        layout = QGridLayout(self)
        layout.setRowMinimumHeight(0, self.editor.maximumHeight())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.label, 0, 0)
        layout.addWidget(self.editor, 0, 1)
        layout.addWidget(self.verdict, 1, 1)

    def listen_to(self, table: QWidget) -> None:
        """What is typed or pasted in a list of rows begins a correction."""
        table.installEventFilter(self)
        FirstKey(table, self.enter)

    def show_row(self, row: Row | None, findings: list[Finding]) -> None:
        """It begins with the proposal, or else with the field as it is."""
        document, self._row, self._field, self._division = self._file.document, None, Field(""), None
        self._has_typed = False
        if row and not (record := document.record(row.record)).locked:
            position, proposal = row.change.position, row.change.new
            field = proposal or (None if position is None else record.field(position))
            if field and field.tag != LEADER_TAG:
                self._row, self._field = row, field
                self.editor.definitions = document.overlay.profile(row.record, record).fields
        at_fault = next((each.subfield for each in findings if each.subfield is not None), 0)
        self._subfield = min(at_fault, len(self._field.subfields) - 1) if self._field.subfields else None
        self.label.setText(
            _("{label}:", label=_("Make the {tag}", tag=visible(self._field.tag))) if self._row else ""
        )
        self.editor.open_line(self._field)
        if (at := self._subfield) is not None:  # so that it is plain what typing would replace
            ends = (0, len(self._field.subfields[at].value))
            self.editor.select(*(self.editor.offset_of(Cursor(0, at, span=(end, end))) for end in ends))
        self.editor.mark_findings([])
        self.editor.setVisible(bool(self._row))
        self.verdict.show_text("")

    def enter(self, key: QEvent | None = None) -> None:
        """The subfield at fault is selected, so that typing replaces it."""
        if self._row:
            self.editor.go_to(Cursor(0, self._subfield))
            if key:
                QApplication.sendEvent(self.editor, key)

    def _edited(self, _cursor: Cursor, field: Field) -> None:
        self._has_typed = True
        self.typed.emit(None if field == self._field else field)
        self._judge(field)

    def _judge(self, field: Field) -> None:
        """Each keystroke has been made an edit of the record."""
        assert self._row
        index, overlay = self._row.record, self._file.document.overlay
        record = self._file.document.record(index)
        findings = [
            each
            for each in overlay.findings(index, record, overlay.profile(index, record))
            if each.position is not None and record.field(each.position) == field
        ]
        faults = [each for each in findings if each.is_problem]
        self._division = next(
            (each.fixes[0].field for each in findings if each.rule == UNDIVIDED.id and each.fixes), None
        )
        self.editor.mark_findings(faults)
        if self._division:
            divided = to_notation(self._division, self.editor.delimiter)
            words = _("{key} divides it as {field}.", key=key_of(self, "use-fix"), field=divided)
        elif faults:
            words = f"⚠ {faults[0].message}"
        else:
            words = _("Nothing is wrong with it now.") if field in record.fields((field.tag,)) else ""
        self.verdict.show_text(visible(words))

    def _say(self, words: str) -> None:
        self.verdict.show_text(words)
        announce(self, words)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab does not carry typing to the buttons, which a space would press."""
        if forward and self.editor.hasFocus() and self.editor.isVisible() and self._has_typed:
            self.editor.go_on_at_end()
            return True
        return super().focusNextPrevChild(forward)

    def _take_key_of_list(self, event: QKeyEvent) -> bool:
        if event.key() == Qt.Key.Key_F2:
            self.enter()
        elif typed_text(event) or event.matches(QKeySequence.StandardKey.Paste):
            self.enter(event)
        else:
            return False
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if watched is not self.editor:
            return self._take_key_of_list(event)
        if self._division and gives(self, event, "use-fix"):
            self.editor.put_field(self._division)
        elif event.key() in ENTER:
            self.editor.divide()
            self.entered.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.editor.take_back_typing()
            self.left.emit()
        else:
            return False
        return True
