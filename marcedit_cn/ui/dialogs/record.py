"""The small dialogs about the current record."""

from PySide6.QtCore import QRegularExpression
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QSpinBox

from marcedit_cn.document.changes import differences
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, number
from marcedit_cn.marc import encodings
from marcedit_cn.marc.headings import main_entry
from marcedit_cn.marc.notation import storable, to_notation
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.form.record_heading import profile_choices
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.comparison import compared
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.workflows.proposals import cutters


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


class CutterDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        """Raises InputError if the field cannot take a Cutter."""
        assert page.file.cursor
        file, position = page.file, page.file.cursor.position
        field = file.record.field(position)
        definition = file.profile.fields[field.tag]
        number, index = cutters.class_of(field, definition), file.index
        file.recheck_edits()
        shelf = run_with_progress(
            page,
            _("Reading the shelf list…"),
            lambda progress: file.indexer.consult(
                lambda file_index: file_index.shelf.under(number, index), progress
            ),
        )
        super().__init__(page, _("Propose a Cutter"), _("Use it"))
        self._page, self._position, self._field, self._definition, self._shelf = (
            page,
            position,
            field,
            definition,
            shelf,
        )
        self.entry, self.date = (
            QLineEdit(main_entry(file.record, file.profile.kind)),
            QLineEdit(cutters.date_for(field, definition, file.record)),
        )
        self.entry.end(False)
        self.entry.home(True)  # selected, but showing its start, which is what counts
        self.old, self.new, self.remark = ElidedLabel(), ElidedLabel(), ElidedLabel(2, muted=True)
        self.old.setFont(theme.data_font())
        self.new.setFont(theme.data_font(bold=True))
        self.old.show_text(to_notation(field))
        self.book_mark = Dropdown("", [(name, _(text)) for name, text in cutters.BOOK_MARK_NAMES.items()])
        self.book_mark.choose(file.preferences.settings.book_mark)
        self.book_mark.activated.connect(self._propose)
        for label, widget in (
            (_("Cutter for"), self.entry),
            (_("Book mark"), self.book_mark),
            (_("Date"), self.date),
            (_("Now"), self.old),
            (_("Proposed"), self.new),
        ):
            self.add(label, widget)
        self.form.setRowVisible(self.book_mark, number.scheme == "dewey")
        self.body.addWidget(self.remark)
        self.entry.textChanged.connect(self._propose)
        self.date.textChanged.connect(self._propose)
        self._propose()
        self.size_for(76)
        self.entry.setFocus()

    def _propose(self) -> None:
        try:
            proposal = cutters.propose(
                self._field,
                self._definition,
                self.entry.text(),
                storable(self.date.text()),
                self._shelf,
                self.book_mark.value(),
            )
        except InputError as error:
            self.new.show_text("")
            self.remark.show_text(str(error))
        else:
            self._proposed = proposal.field
            self.new.show_text(to_notation(proposal.field))
            self.remark.show_text(proposal.reason)
        self.new.setAccessibleName(f"{_('Proposed')} {self.new.text()}")
        self.ok.setEnabled(bool(self.new.text()))

    def accept(self) -> None:
        self._page.file.edit_field(Cursor(self._position), self._proposed, _("Cutter"))
        super().accept()
