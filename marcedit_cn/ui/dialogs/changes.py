"""The numbers that have changed, and handing them over to the library's system."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QPlainTextEdit, QWidget

from marcedit_cn.document.changes import marked_spans
from marcedit_cn.document.convert import target_for
from marcedit_cn.document.document import Document, Progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.stream import OPENED_EXTENSIONS
from marcedit_cn.ui.dialogs.export import new_file, write_records
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Dropdown, announce, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.failures import guarded
from marcedit_cn.ui.widgets.marks import Index, Mark, Marked
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import DISPLAY, ROOT, HeadedModel, Table, cell_data
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.changes.cautions import Output
from marcedit_cn.workflows.changes.numbers import NumberRow
from marcedit_cn.workflows.changes.summary import Summary, since_file, since_originals, write_table
from marcedit_cn.workflows.record_list.facets import Topic

_ORIGINALS = ""  # the other choices of the dropdown are paths


class ChangesModel(HeadedModel):
    def __init__(self) -> None:
        super().__init__(
            (_("Old number"), _("New number"), _("Tag"), _("Barcode"), _("Location"), _("Title"), _("Record"))
        )
        self.rows: list[NumberRow] = []

    def show(self, rows: list[NumberRow]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def data(self, index: Index, role: int = DISPLAY) -> object:
        if not index.isValid():
            return None
        row, column = self.rows[index.row()], index.column()
        if column < 2:
            spans, kind = marked_spans(row.old, row.new)[column], ("removed", "added")[column]
            return cell_data(Marked((row.old, row.new)[column], (Mark(*span, kind) for span in spans)), role)
        cells = (row.tag, row.barcode, row.location, row.title, str(row.record + 1))
        return cell_data(readable(cells[column - 2]), role)


class ChangesDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Hand Over Changes"), None)
        self._page, self._file, self._earlier = page, page.file, _ORIGINALS
        self.summary = self._compare(page, _ORIGINALS)
        self.earlier, self.totals, self.model = (
            Dropdown(_("Compared with")),
            plain_label(wrap=True),
            ChangesModel(),
        )
        self.table = Table(_("Changed numbers"), self.model, (26, 26, 4, 16, 14, 0, 7), marked=(0, 1))
        self.table.placeholder = _("No call number differs.")
        self.cautions = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.cautions.setAccessibleName(_("Before you load them"))
        self.cautions.setMaximumHeight(self.fontMetrics().lineSpacing() * 6)
        self.save_table = button(_("Save the table…"), self._save_table)
        self.save_records = button(_("Save the changed records…"), self._save_records)
        self.labels = button(_("Print labels…"), self._print_labels)
        self.hand_over = button(_("They have been handed over"), self._hand_over)
        self.choose_file = button(_("An earlier file…"), self._choose_file)
        choice, row = QHBoxLayout(), QHBoxLayout()
        choice.addWidget(self.earlier, 1)
        choice.addWidget(self.choose_file)
        self.form.addRow(_("{label}:", label=_("Compared with")), choice)
        for each in (self.save_table, self.save_records, self.labels):
            row.addWidget(each)
        row.addStretch()
        self.body.addWidget(self.totals)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.cautions)
        self.body.addLayout(row)
        self.buttons.addButton(self.hand_over, QDialogButtonBox.ButtonRole.ActionRole)
        self.earlier.activated.connect(lambda: self._compare_with(self.earlier.value()))
        self.table.doubleClicked.connect(self._go_to_row)
        self.size_for(140, 32)
        self._show()
        self.table.setFocus()

    def _compare(self, parent: QWidget, earlier: str) -> Summary:
        document = self._file.document

        def work(progress: Progress) -> Summary:
            if earlier == _ORIGINALS:
                return since_originals(document, progress)
            with closing(Document(Path(earlier), document.overlay.practice)) as old:
                return since_file(old, document, progress)

        return run_with_progress(parent, _("Comparing…"), work)

    def _choose_file(self) -> None:
        marc = " ".join(f"*{extension}" for extension in (*OPENED_EXTENSIONS, ".bak"))
        kinds = [_("MARC files") + f" ({marc})"]
        for path in prompts.files_to_open(self, _("An Earlier File"), self._file.beside("").parent, kinds):
            self._compare_with(str(path))

    def _compare_with(self, earlier: str) -> None:
        with guarded(self):
            if earlier != self._earlier:
                self.summary, self._earlier = self._compare(self, earlier), earlier
        self._show()

    def _show(self) -> None:
        summary, is_own = self.summary, self._earlier == _ORIGINALS
        files = dict.fromkeys(filter(None, (*self.earlier.values(), self._earlier)))
        originals = (_ORIGINALS, _("The originals of the edited records"))
        self.earlier.offer([originals, *((name, name) for name in files)], self._earlier)
        self.totals.setText(" ".join((summary.totals(), *summary.remarks)))
        self.model.show(summary.rows)
        self.cautions.setPlainText("\n".join(summary.cautions.messages(*Output)))
        self.cautions.setVisible(bool(self.cautions.toPlainText()))
        self.save_table.setEnabled(bool(summary.rows))
        self.save_records.setEnabled(bool(summary.records))
        self.labels.setEnabled(is_own and bool(summary.records))
        has_changes = bool(summary.records or self._file.account.missing)
        self.hand_over.setEnabled(is_own and has_changes and self._file.is_users_own)

    def _go_to_row(self, index: Index) -> None:
        self._file.go_to(self.model.rows[index.row()].record)
        self.accept()

    def _new_file(self, title: str, suffix: str, kinds: dict[str, Sequence[str]]) -> Path | None:
        path = new_file(self._page, title, f"-{_('changes')}{suffix}", kinds, self)
        if path and self._earlier and path.resolve() == Path(self._earlier).resolve():
            raise InputError(
                _("{file} is one of the files that are compared. Choose another name.", file=path.name)
            )
        return path

    def _save_table(self) -> None:
        with guarded(self):
            if path := self._new_file(
                _("Save the Table"), ".xlsx", {_("Excel workbook"): [".xlsx"], "CSV": [".csv"]}
            ):
                rows = self.summary.rows
                run_with_progress(
                    self, _("Writing {file}…", file=path.name), lambda _progress: write_table(path, rows)
                )
                self._say(_("Wrote {file}", file=path))

    def _save_records(self) -> None:
        document = self._file.document
        suffix = document.overlay.format.extensions[0] if self._file.is_users_own else ".mrc"
        with guarded(self):
            if path := self._new_file(_("Save the Changed Records"), suffix, prompts.marc_kinds(suffix)):
                target = target_for(document.overlay.format, document.path, path)
                if write_records(self._page, path, target, self.summary.records) is not None:
                    self._say(_("Wrote {file}", file=path))

    def _print_labels(self) -> None:
        records = self._page.records  # the labels open on a selection, or else on the count that is chosen
        records.table.selectRow(records.table.currentIndex().row())
        records.show_topic(Topic.EDITED)
        self._page.commanded.emit("labels")
        self.activateWindow()

    def _say(self, message: str) -> None:
        """The window's own line for messages is behind the dialog."""
        self.totals.setText(f"{self.summary.totals()} {message}")
        announce(self, message)

    def _hand_over(self) -> None:
        """What is handed over must be on disk, or closing without saving would bring the old numbers back."""
        file, count = self._file, len(self.summary.records)
        question = _("Have these changes reached your library system, and the books their new labels?")
        more = [
            _("The file will be saved first.") * bool(file.document.unsaved()),
            _("The list of edited records, the copies to update and the labels to reprint start afresh."),
        ]
        listing = file.copies.notice()
        if prompts.ask(
            self,
            question,
            [_("Yes, clear the list"), _("Cancel")],
            " ".join(more).strip(),
            listing,
            grave=bool(listing),
        ):
            return
        self.accept()
        if file.document.unsaved():
            self._page.commanded.emit("save")
        if self._page.isVisible() and not file.document.unsaved():
            file.hand_over_changes()
            fault, file.account.fault = file.account.fault, ""
            done = counted(
                "{n} record is no longer counted as edited.",
                "{n} records are no longer counted as edited.",
                count,
            )
            self._page.said.emit(fault or done)


def show_changes(page: FilePage) -> None:
    page.file.end_typing()
    page.file.follow_other_windows()
    prompts.run_dialog(ChangesDialog(page))
