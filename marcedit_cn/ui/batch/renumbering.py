"""Giving records the new numbers of a spreadsheet, with a preview."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from marcedit_cn.document.document import Edits, Progress
from marcedit_cn.errors import CancelledError, InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.ui.batch.dialog import PreviewDialog
from marcedit_cn.ui.labels.layout_dialog import read_items
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Dropdown, button, plain_label
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.renumbering import table as tables
from marcedit_cn.workflows.renumbering.plan import Left, Plan, plan
from marcedit_cn.workflows.spreadsheets import reader


def renumber(page: FilePage) -> "RenumberDialog | None":
    """Ask for the table, and make the dialog if it can be read."""
    kinds = [_("Lists and tables") + " (*.xlsx *.csv *.tsv *.txt)"]
    paths = prompts.files_to_open(
        page, _("New Numbers from a Spreadsheet"), page.file.beside("").parent, kinds
    )
    if not paths:
        return None
    try:
        table = run_with_progress(page, _("Reading the file…"), lambda _progress: _read(paths[0]))
    except CancelledError:
        return None
    except (InputError, OSError) as error:
        prompts.tell(page, _("The file cannot be opened."), describe(error))
        return None
    return RenumberDialog(page, paths[0].name, table)


def _read(path: Path) -> reader.Table:
    """A table without the usual headings is taken to have its own in its widest row, to be chosen from."""
    data = path.read_bytes()
    try:
        return tables.open_table(data, path.name, {})
    except reader.NoColumnError as error:
        if len(error.headings) < 2:
            raise
        return reader.find_table(data, path.name, *error.headings)


class RenumberDialog(PreviewDialog):
    complete_at_once = True

    def __init__(self, page: FilePage, name: str, table: reader.Table) -> None:
        super().__init__(page, _("New Numbers from a Spreadsheet"))
        self._name, self._table, self._plan = name, table, Plan()
        usual = tables.columns_of(table, name, {})
        headings = [("", _("None")), *((each, each) for each in dict.fromkeys(table.headings) if each)]
        self.columns = {role: Dropdown("", headings, width=30) for role in tables.CHOOSABLE}
        for role, box in self.columns.items():
            box.choose(usual[role])
            self.add(_(tables.CHOOSABLE[role]), box)
        self.left = RowsModel[Left](_("Row"), _("Found by"), _("New number"), _("Why it is skipped"))
        self.left_table = Table(_("Skipped rows"), self.left, (8, 24, 26, 0))
        self.left_table.hide()
        self.read_items = button(_("Read the items"), self._read_items)
        self.read_items.hide()
        scope = _(
            "A row with a barcode changes that copy alone. Any other changes the title's items, holdings "
            "and 09X. An 050 or 082 changes only if its second indicator is 4, if the title has no other "
            "number, or if a column “tag” names it."
        )
        self.body.addWidget(plain_label(scope, wrap=True))
        self.finish()
        self.body.addWidget(self.left_table)
        self.body.setStretchFactor(self.table, 2)
        self.body.setStretchFactor(self.left_table, 1)
        self.setTabOrder(self.table, self.left_table)
        self.scope.choose("all")  # the table says which records are meant

    def tools(self) -> list[QWidget]:
        return [self.read_items, *super().tools()]

    def _read_items(self) -> None:
        if dialog := read_items(self.page):
            prompts.run_dialog(dialog)
        self.preview()

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        self._plan = Plan()
        self._show_left()
        chosen = {role: box.value() for role, box in self.columns.items()}
        if not chosen["new"] or sum(map(bool, chosen.values())) < 2:
            raise InputError(_("Choose the column of new numbers, and one to find each book by."))
        rows = tables.rows_of(self._table, self._name, tables.columns_of(self._table, self._name, chosen))
        document, indexes = self.file.document, self.scope.indexes()

        def work(progress: Progress) -> list[previews.Row]:
            self._plan = plan(document, rows, indexes, self._now, progress)
            return self._plan.changes

        return work

    def _show_left(self) -> None:
        self.left.show(
            [
                TableRow(each, (str(each.row.line), each.row.name, each.row.new, each.why))
                for each in self._plan.left
            ]
        )
        self.read_items.setVisible(self._plan.lacks_items)
        self.left_table.setVisible(bool(self._plan.left))

    def preview(self) -> None:
        super().preview()
        self._show_left()

    def count(self) -> None:
        super().count()
        self.summary.show_text(" ".join([self.summary.text(), *self._plan.remarks()]))

    def apply(self, edits: Edits) -> str:
        return " ".join([super().apply(edits), *self._plan.remarks()])
