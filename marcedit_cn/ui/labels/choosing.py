"""Which copies get labels: those of some records, those that were changed, or those in a list of barcodes."""

from functools import partial

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPlainTextEdit, QWidget

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _, number
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import button
from marcedit_cn.ui.widgets.dialog import add_row
from marcedit_cn.ui.widgets.tasks import run_task
from marcedit_cn.workflows.labels import making
from marcedit_cn.workflows.labels.barcodes import BarcodeIndex, barcodes_in, read_barcodes
from marcedit_cn.workflows.labels.making import Made
from marcedit_cn.workflows.labels.options import Content


class _ScanBox(QPlainTextEdit):
    def event(self, event: QEvent) -> bool:
        """Some scanners end a barcode with Tab or a line feed. On an empty line, Tab still moves on."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            cursor = self.textCursor()
            if event.text() in ("\t", "\n") and cursor.atEnd() and cursor.block().text():
                self.insertPlainText("\n")
                self.ensureCursorVisible()
                return True
        return super().event(event)


class CopyChooser(QWidget):
    changed = Signal()

    def __init__(self, page: FilePage, content: Content) -> None:
        super().__init__()
        self._file = file = page.file
        self._position = place.position if (place := page.file.place) else None
        self._edited = sorted(file.document.overlay.edits)  # a save leaves them
        self._index: tuple[Content, BarcodeIndex] | None = None
        self.scope = ScopeBox(page.records, len(file.document))
        pairs = [("record", _("This record"))]
        pairs += [("field", _("Only the field in focus"))] * (self._position is not None)
        if self._edited:
            pairs.append(("changed", _("What I changed ({count})", count=number(len(self._edited)))))
        pairs.append(("barcodes", _("A list of barcodes")))
        start = "selected" if page.records.selected_count() > 1 else "record"
        self.scope.offer([*pairs, *self.scope.pairs], start)
        if start == "record" and self._field_is_meant(content):
            self.scope.choose("field")
        self.barcodes = _ScanBox(placeholderText=_("Scan or paste barcodes, one to a line."))
        self.barcodes.setAccessibleName(_("Barcodes"))
        self.barcodes.setTabChangesFocus(True)
        self.barcodes.setFixedHeight(self.fontMetrics().lineSpacing() * 3 + 12)
        self.file_button = button(_("From a File…"), self._load)
        self._form, self._row = QFormLayout(self), QHBoxLayout()
        self._form.setContentsMargins(2, 2, 2, 2)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._row.addWidget(self.barcodes)
        self._row.addWidget(self.file_button)
        add_row(self._form, _("Labels for"), self.scope)
        self._form.addRow(_("{label}:", label=_("Barcodes")), self._row)
        self._form.setRowVisible(self._row, False)
        self.scope.activated.connect(self._scope_chosen)
        self.barcodes.textChanged.connect(self.changed)

    def _field_is_meant(self, content: Content) -> bool:
        """With no copies to label and no order of tags to obey, the number in hand is the one wanted."""
        file = self._file
        if content.tags or self._position is None or making.lists_copies(file.record, file.profile):
            return False
        return bool(
            making.label_of_field(file.index, file.record, file.profile, content, self._position).labels
        )

    def _scope_chosen(self) -> None:
        self._form.setRowVisible(self._row, self.scope.value() == "barcodes")
        self.changed.emit()

    def _load(self) -> None:
        kinds = [_("Lists of barcodes") + " (*.txt *.csv *.tsv)"]
        for path in prompts.files_to_open(self, _("Barcodes"), self._file.beside("").parent, kinds):
            self.barcodes.appendPlainText("\n".join(read_barcodes(path)))

    def make(self, content: Content) -> Made:
        """Raises CancelledError if the user stops it."""
        file, scope = self._file, self.scope.value()
        if scope == "record":
            return making.labels_of(file.index, file.record, file.profile, content)
        if scope == "field" and self._position is not None:
            return making.label_of_field(file.index, file.record, file.profile, content, self._position)
        job = partial(making.changed_labels_in if scope == "changed" else making.labels_in, content)
        indexes = self._edited if scope == "changed" else self.scope.indexes()

        def work(progress: Progress) -> Made:
            return making.together(file.document.run(job, indexes, progress))

        if scope != "barcodes":
            return run_task(self, _("Making the labels…"), work)
        if not self._index or self._index[0] != content:  # kept, so that each scan is answered at once
            index = run_task(self, _("Making the labels…"), lambda progress: BarcodeIndex(work(progress)))
            self._index = content, index
        return self._index[1].pick(barcodes_in(self.barcodes.toPlainText()))
