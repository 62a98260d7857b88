"""The line of Review all in which a field is corrected by hand, and what is then found in it."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QVBoxLayout, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.notation import from_notation, to_notation
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Line
from marcedit_cn.ui.widgets.text import qt_length, visible
from marcedit_cn.workflows.batch import Row


class Correction(QWidget):
    typed = Signal(object)  # the field as it now is; None once it is as it began
    entered = Signal()
    left = Signal()

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self._row: Row | None = None
        self._field, self._subfield = Field(""), 0
        self.editor, self.verdict = QLineEdit(), Line()
        self.editor.setAccessibleName(_("Correction"))
        self.editor.setFont(theme.data_font())
        self.editor.installEventFilter(self)
        self.editor.textEdited.connect(self._edited)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 0)  # room for the focus ring
        layout.addWidget(self.editor)
        layout.addWidget(self.verdict)

    def show_row(self, row: Row | None, findings: list[Finding]) -> None:
        """It begins with the proposal, or else with the field as it is."""
        editable = (
            row and row.change.position is not None and not self._file.document.record(row.record).locked
        )
        self._row = row if editable else None
        self._field = (row and editable and (row.change.new or row.change.old)) or Field("")
        at_fault = next((each.subfield for each in findings if each.subfield is not None), 0)
        self._subfield = min(at_fault, len(self._field.subfields) - 1)
        self.setEnabled(bool(editable))
        self._begin()

    def _begin(self) -> None:
        """The subfield at fault is selected, so that typing replaces it."""
        field, at = self._field, self._subfield
        self.editor.setText(to_notation(field) if field.tag else "")
        self.verdict.show_text("")
        if field.subfields:
            upto = field.spliced(at + 1, len(field.subfields))
            start, end = (qt_length(to_notation(each)) for each in (upto.with_value(at, ""), upto))
            self.editor.setSelection(start, end - start)

    def enter(self, key: QKeyEvent | None = None) -> None:
        if self._row:
            self.editor.setFocus()
            if not self.editor.isModified():
                self._begin()
            if key:
                QApplication.sendEvent(self.editor, key)

    def _edited(self, text: str) -> None:
        field = from_notation(text)
        if not field or field.tag != self._field.tag:
            self.verdict.show_text(
                _("Enter the whole field, as in {example}.", example=to_notation(self._field))
            )
            self.typed.emit(None)
            return
        self.typed.emit(None if field == self._field else field)
        self._judge(field)

    def _judge(self, field: Field) -> None:
        row, document = self._row, self._file.document
        assert row and row.change.position is not None
        record = replace_field(document.record(row.record), row.change.position, field)
        findings = document.overlay.findings(
            row.record, record, document.overlay.profile(row.record, record), False
        )
        fault = next((each for each in findings if each.position == row.change.position), None)
        self.verdict.show_text(f"⚠ {visible(fault.message)}" if fault else _("Nothing is wrong with it now."))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self._begin()
            self.typed.emit(None)
            self.left.emit()
        else:
            return False
        return True
