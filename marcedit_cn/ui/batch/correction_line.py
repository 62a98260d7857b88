"""The line of Review all in which a field is corrected by hand, and what is then found in it."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QSizePolicy, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, plain_label
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.ui.widgets.text_box import ENTER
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
        self.label, self.editor, self.verdict = plain_label(), FieldEditor(), ElidedLabel()
        self.editor.setAccessibleName(_("Correction"))
        self.editor.setFixedHeight(theme.line_height() + theme.MARGIN)
        self.editor.delimiter = file.preferences.settings.delimiter
        self.editor.installEventFilter(self)
        self.editor.typed.connect(self._edited)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        layout = QGridLayout(self)
        layout.setRowMinimumHeight(0, self.editor.maximumHeight())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.label, 0, 0)
        layout.addWidget(self.editor, 0, 1)
        layout.addWidget(self.verdict, 1, 1)

    def show_row(self, row: Row | None, findings: list[Finding]) -> None:
        """It begins with the proposal, or else with the field as it is."""
        document, self._row, self._field = self._file.document, None, Field("")
        if row and row.change.position is not None and not (record := document.record(row.record)).locked:
            self._row, self._field = row, row.change.new or record.field(row.change.position)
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

    def enter(self, key: QKeyEvent | None = None) -> None:
        """The subfield at fault is selected, so that typing replaces it."""
        if self._row:
            self.editor.go_to(Cursor(0, self._subfield))
            if key:
                QApplication.sendEvent(self.editor, key)

    def _edited(self, _cursor: Cursor, field: Field) -> None:
        self.typed.emit(None if field == self._field else field)
        self._judge(field)

    def _judge(self, field: Field) -> None:
        row, document = self._row, self._file.document
        assert row and row.change.position is not None
        record = replace_field(document.record(row.record), row.change.position, field)
        findings = document.overlay.findings(
            row.record, record, document.overlay.profile(row.record, record), False
        )
        faults = [each for each in findings if each.position == row.change.position]
        self.editor.mark_findings(faults)
        self.verdict.show_text(
            f"⚠ {visible(faults[0].message)}" if faults else _("Nothing is wrong with it now.")
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() in ENTER:
            self.entered.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.editor.take_back_typing()
            self.left.emit()
        else:
            return False
        return True
