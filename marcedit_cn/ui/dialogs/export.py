"""Writing records or reports from an open file to a new one."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from marcedit_cn.document.convert import Target, target_for
from marcedit_cn.document.document import Progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Dropdown
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.reports import reports
from marcedit_cn.workflows.reports.export import LossError, export
from marcedit_cn.workflows.tasks import steps


def write_records(
    page: FilePage, path: Path, target: Target, indexes: Sequence[int] | None = None
) -> bool | None:
    """Whether all was written; None if the user would not have anything lost."""
    document, whole = page.file.document, True

    def attempt() -> int:
        return run_with_progress(
            page,
            _("Writing {file}…", file=path.name),
            lambda progress: export(document, path, target, indexes, not whole, progress),
        )

    try:
        count = attempt()
    except LossError as error:
        heading = _("{format} cannot hold everything in these records.", format=_(target.format.name))
        if prompts.ask(
            page,
            heading,
            [_("Write it all the same"), _("Cancel")],
            _("Nothing has been written yet."),
            str(error),
            default=1,
        ):
            return None
        whole = False
        count = attempt()
    page.said.emit(counted("Wrote {n} record to {file}.", "Wrote {n} records to {file}.", count, file=path))
    return whole


def new_file(
    page: FilePage, title: str, ending: str, kinds: dict[str, Sequence[str]], parent: QWidget | None = None
) -> Path | None:
    path = prompts.file_to_write(parent or page, title, page.file.beside(ending), kinds)
    if path and path.resolve() == page.file.document.path.resolve():
        raise InputError(_("{file} is the file that is open. Choose another name.", file=path.name))
    return path


class ExportDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Export Records"), _("Export…"))
        self._page = page
        self.scope, self.to_utf8 = (
            ScopeBox(page.records, len(page.file.document)),
            QCheckBox(_("Convert to UTF-8")),
        )
        self.format = Dropdown(
            "",
            [
                (extensions[0], f"{name} ({extensions[0]})")
                for name, extensions in prompts.marc_kinds().items()
            ],
        )
        self.format.choose(page.file.document.overlay.format.extensions[0])
        self._edited = page.file.document.edited()
        if self._edited:
            is_counted = page.records.listed.facet.topic is Topic.EDITED and page.records.selected_count() < 2
            edited = ("edited", _("What I changed ({count})", count=number(len(self._edited))))
            self.scope.offer([*self.scope.pairs, edited], "edited" if is_counted else self.scope.value())
        self.add(_("Records"), self.scope)
        self.add(_("Format"), self.format)
        self.form.addRow("", self.to_utf8)
        self.scope.setFocus()

    def write(self) -> None:
        page, document = self._page, self._page.file.document
        indexes = self._edited if self.scope.value() == "edited" else self.scope.indexes()
        to_utf8 = self.to_utf8.isChecked()
        if path := new_file(
            page, self.windowTitle(), f"-{_('export')}{self.format.value()}", prompts.marc_kinds()
        ):
            write_records(
                page, path, target_for(document.overlay.format, document.path, path, to_utf8), indexes
            )


class ReportDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Export a Report"), _("Export…"))
        self._page = page
        self.kind = Dropdown("", [(kind, _(name)) for kind, name in reports.REPORT_NAMES.items()])
        self.scope = ScopeBox(page.records, len(page.file.document))
        self.format = Dropdown("", [(".xlsx", _("Excel workbook") + " (.xlsx)"), (".csv", "CSV (.csv)")])
        for label, box in ((_("Report"), self.kind), (_("Records"), self.scope), (_("Format"), self.format)):
            self.add(label, box)
        if page.records.listed.facet.topic is Topic.EDITED:
            self.kind.choose("changes")
        self.kind.setFocus()

    def write(self) -> None:
        page, file, kind, indexes = self._page, self._page.file, self.kind.value(), self.scope.indexes()
        stem = f"-{self.kind.currentText().lower().replace(' ', '-')}"
        ending = stem + self.format.value()
        path = new_file(page, self.windowTitle(), ending, {_("Excel workbook"): [".xlsx"], "CSV": [".csv"]})
        if not path:
            return

        def work(progress: Progress) -> None:
            document, chosen = file.document, None if indexes is None else set(indexes)
            if kind == "changes":
                edited = [at for at in document.edited() if chosen is None or at in chosen]
                reports.write_changes(path, document, edited, progress)
            elif kind == "problems":
                file.indexer.consult(lambda file_index: None, progress)  # the clashes must be known
                reports.write_problems(path, document, indexes, progress)
            else:
                file.indexer.consult(
                    lambda file_index: reports.write_shelf(path, file_index.shelf, chosen, progress), progress
                )

        file.recheck_edits()
        run_with_progress(page, _("Writing {file}…", file=path.name), work)
        suffix = ".xlsx" if path.suffix.lower() == ".xlsx" else ".csv"
        step = steps.Report(kind, f"{steps.NAME_MARK}{stem}{suffix}")
        has_all = indexes is None or (kind == "changes" and set(indexes).issuperset(file.document.edited()))
        file.preferences.note_step(step, on_selection=not has_all)
        page.said.emit(_("Wrote {file}", file=path))


def export_records(page: FilePage) -> None:
    if prompts.run_dialog(dialog := ExportDialog(page)):
        dialog.write()


def export_report(page: FilePage) -> None:
    if prompts.run_dialog(dialog := ReportDialog(page)):
        dialog.write()
