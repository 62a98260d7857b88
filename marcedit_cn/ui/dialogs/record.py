"""The small dialogs about the current record."""

from PySide6.QtCore import QRegularExpression
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QSpinBox

from marcedit_cn.document.changes import differences
from marcedit_cn.i18n import _, number
from marcedit_cn.marc import encodings
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.form.record_heading import profile_choices
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets.comparison import compared
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow


class GoToDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Go to Record"))
        self._page, document = page, page.file.document
        # While the file is still being read, any number may turn out to be in it.
        complete = document.snapshot.complete
        self.number = QSpinBox(
            minimum=1, maximum=len(document) if complete else 10**9, value=page.file.index + 1
        )
        self.number.selectAll()
        self.add(
            _("Record (1 to {count})", count=number(len(document))) if complete else _("Record"), self.number
        )
        self.number.setFocus()

    def accept(self) -> None:
        super().accept()
        file, wanted = self._page.file, self.number.value()
        if wanted > len(file.document):
            run_with_progress(self._page, _("Reading the file…"), file.document.load)
        file.go_to(min(wanted, len(file.document)) - 1)


class TagFilterDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Filter by Tag or Scheme"))
        self._page = page
        schemes = [(name, _("Scheme: {name}", name=_(scheme.name))) for name, scheme in SCHEMES.items()]
        self.tag = QLineEdit()
        self.kind = Dropdown(
            "", [("has", _("Those that have it")), ("not", _("Those that lack it")), *schemes]
        )
        self.tag.setValidator(QRegularExpressionValidator(QRegularExpression("[0-9A-Z]{3}"), self))
        self.add(_("Tag"), self.tag)
        self.add(_("Records"), self.kind)
        self.tag.textChanged.connect(self._enable)
        self.kind.activated.connect(self._enable)
        self._enable()
        self.tag.setFocus()

    def _enable(self) -> None:
        self.tag.setEnabled(self.kind.value() not in SCHEMES)
        self.ok.setEnabled(self.kind.value() in SCHEMES or self.tag.hasAcceptableInput())

    def accept(self) -> None:
        kind, tag = self.kind.value(), self.tag.text()
        self._page.records.filter_by_marks(
            tag * (kind == "has"), tag * (kind == "not"), kind * (kind in SCHEMES)
        )
        super().accept()


class CompareDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Compare with Original"), None)
        record, delimiter = page.file.record, page.file.preferences.settings.delimiter
        self.model = RowsModel[None](_("Original"), _("Now"))
        self.model.show(
            [
                TableRow(None, compared(each.old, each.new, delimiter))
                for each in differences(page.file.document.baseline(page.file.index), record)
            ]
        )
        self.body.addWidget(Table(_("Changes"), self.model, (0, 0), marked=(0, 1)))
        self.revert = button(_("Revert record"), page.fields.revert)
        self.buttons.addButton(self.revert, QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setDefault(True)
        self.size_for(110, 16)


class ReadAsDialog(FormDialog):
    """Overrides the detection of format and encoding. It changes no bytes."""

    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Format and Encoding"))
        self._file, overlay = page.file, page.file.document.overlay
        self.scope = Dropdown("", [("record", _("This record")), ("file", _("The whole file"))])
        self.profile = Dropdown("", [("", _("As detected")), *profile_choices(overlay.practice.profiles)])
        self.encoding = Dropdown(
            "",
            [("", _("As detected")), *((name, encodings.name_of(name)) for name in overlay.format.encodings)],
        )
        for label, box in (
            (_("Records"), self.scope),
            (_("Format"), self.profile),
            (_("Read the bytes as"), self.encoding),
        ):
            self.add(label, box)
        note = ElidedLabel(2, muted=True)
        note.show_text(
            _(
                "This changes how records are read and checked, not the file. To convert, use File > Export "
                "Records."
            )
        )
        self.body.addWidget(note)
        self.scope.activated.connect(self._show)
        self._show()
        self.size_for(64)
        self.scope.setFocus()

    def _show(self) -> None:
        overlay, index, whole = self._file.document.overlay, self._file.index, self.scope.value() == "file"
        self.profile.choose(overlay.practice.forced if whole else overlay.profiles.get(index, ""))
        self.encoding.choose(overlay.encoding if whole else overlay.encodings.get(index, ""))

    def accept(self) -> None:
        file, overlay = self._file, self._file.document.overlay
        if self.scope.value() == "file":
            file.read_as(self.profile.value(), self.encoding.value())
        else:
            file.override(overlay.profiles, self.profile.value())
            file.override(overlay.encodings, self.encoding.value())
        super().accept()
