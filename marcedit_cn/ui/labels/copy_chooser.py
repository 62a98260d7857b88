"""What gets labels: the copies of some records, those that were changed or scanned, or a typed list."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPlainTextEdit, QWidget

from marcedit_cn.i18n import _, later
from marcedit_cn.rules.checker import checker_for
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.labels.file_labels import FileLabels
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Dropdown, button
from marcedit_cn.ui.widgets.dialog import FormDialog, add_row
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.workflows.labels.barcodes import barcodes_in, read_barcodes
from marcedit_cn.workflows.labels.label import LabelSet
from marcedit_cn.workflows.labels.list_labels import read_numbers, typed_labels
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.spreadsheets.reader import NoColumnError

TYPED = "typed"
_LISTS = later("Lists and tables"), " (*.txt *.csv *.tsv *.xlsx)"


class _ListBox(QPlainTextEdit):
    def __init__(self, name: str, advice: str, lines: int = 3) -> None:
        super().__init__(placeholderText=advice, tabChangesFocus=True)
        self.setAccessibleName(name)
        self.setFixedHeight(self.fontMetrics().lineSpacing() * lines + 12)


class _ScanBox(_ListBox):
    def event(self, event: QEvent) -> bool:
        """Some scanners end a barcode with Tab or a line feed. On an empty line, Tab still moves on."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            cursor = self.textCursor()
            if event.text() in ("\t", "\n") and cursor.atEnd() and cursor.block().text():
                self.insertPlainText("\n")
                self.ensureCursorVisible()
                return True
        return super().event(event)


class ColumnDialog(FormDialog):
    def __init__(self, parent: QWidget, path: Path, headings: list[str]) -> None:
        super().__init__(parent, path.name)
        self.column = Dropdown("", ((heading, heading) for heading in headings), width=30)
        self.add(_("Column of call numbers"), self.column)
        self.column.setFocus()


class CopyChooser(QWidget):
    changed = Signal()

    def __init__(self, preferences: Preferences, page: FilePage | None, content: Content) -> None:
        super().__init__()
        self._preferences = preferences
        self._file_labels = FileLabels(page, content) if page else None
        self.scope = self._file_labels.scope if self._file_labels else Dropdown("")
        self.scope.offer([*self.scope.pairs, (TYPED, _("A typed list, or a column of a spreadsheet"))])
        self.barcodes = _ScanBox(_("Barcodes"), _("Scan or paste barcodes, one to a line."))
        self.numbers = _ListBox(
            _("Call numbers"),
            _("Type or paste call numbers, one to a line. “ / ” starts a line of the label."),
            5,
        )
        schemes = ((name, _(scheme.name)) for name, scheme in SCHEMES.items())
        self.scheme = Dropdown("", [("", _("As each number looks")), *schemes])
        self.file_button = button(_("From a File…"), self._load_barcodes)
        self.table_button = button(_("From a File…"), self._load_numbers)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(2, 2, 2, 2)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        add_row(self._form, _("Labels for"), self.scope)
        self._rows = {"barcodes": QHBoxLayout(), TYPED: QHBoxLayout()}
        boxes = (self.barcodes, self.file_button), (self.numbers, self.table_button)
        for row, (box, loader) in zip(self._rows.values(), boxes, strict=True):
            row.addWidget(box)
            row.addWidget(loader)
            self._form.addRow(_("{label}:", label=box.accessibleName()), row)
            box.textChanged.connect(self.changed)
        add_row(self._form, _("Scheme"), self.scheme)
        self.scope.activated.connect(self._scope_chosen)
        self.scheme.activated.connect(self.changed)
        self._scope_chosen()

    @property
    def is_typed(self) -> bool:
        return self.scope.value() == TYPED

    def _scope_chosen(self) -> None:
        for scope, row in self._rows.items():
            self._form.setRowVisible(row, self.scope.value() == scope)
        self._form.setRowVisible(self.scheme, self.is_typed)
        self.changed.emit()

    def _files(self, title: str) -> list[Path]:
        return prompts.files_to_open(self, title, self._preferences.folder(), [_(_LISTS[0]) + _LISTS[1]])

    def _load_barcodes(self) -> None:
        for path in self._files(_("Barcodes")):
            self.barcodes.appendPlainText("\n".join(read_barcodes(path)))

    def _load_numbers(self) -> None:
        for path in self._files(_("Call numbers")):
            read = partial(read_numbers, path.read_bytes(), str(path))
            try:
                numbers = read()
            except NoColumnError as error:
                if not prompts.run_dialog(dialog := ColumnDialog(self, path, list(error.headings))):
                    return
                numbers = read(dialog.column.value())
            self.numbers.appendPlainText("\n".join(filter(None, numbers)))

    def make(self, content: Content) -> LabelSet:
        """Raises CancelledError if the user stops it."""
        if self._file_labels and not self.is_typed:
            return self._file_labels.make(self, content, barcodes_in(self.barcodes.toPlainText()))
        texts, checker = self.numbers.toPlainText().split("\n"), checker_for(self._preferences.practice)
        work = partial(typed_labels, texts, content, checker, self.scheme.value())
        return run_with_progress(self, _("Making the labels…"), lambda _progress: work())
