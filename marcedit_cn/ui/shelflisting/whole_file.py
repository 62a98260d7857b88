"""The preview of our numbers for every record that lacks one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _
from marcedit_cn.ui.batch.dialog import PreviewDialog
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.shelflisting.commands import usual_wishes
from marcedit_cn.ui.state.history import CompletedStep
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.shelflisting import targets
from marcedit_cn.workflows.shelflisting.whole_file import Batch, propose_all
from marcedit_cn.workflows.tasks import steps
from marcedit_cn.workflows.tasks.number_rows import number_rows


class NumbersDialog(PreviewDialog):
    complete_at_once = True
    widths = (8, 0, 20, 40, 0)

    def __init__(
        self, page: FilePage, indexes: Sequence[int] | None = None, tag: str = "", only_from: str = ""
    ) -> None:
        profile, self._wishes = page.file.profile, usual_wishes(page)
        if tag not in ("", *targets.tags_for(profile)) or not targets.tags_for(profile):
            profile = page.file.document.overlay.checker.named("marc21-bib")
        super().__init__(page, _("Make Our Numbers"))
        tags = [(each, f"{each} {_(profile.fields[each].label)}") for each in targets.tags_for(profile)]
        rules, lacking = self._wishes.rules or profile.house_rules, page.records.listed.facet.lacking
        self.tag = Dropdown("", tags)
        self.tag.choose(tag or ("" if only_from else lacking) or rules.tag)
        self.source = Dropdown(
            "", [("", _("The series, or any imported number")), ("070", _("The 070 only"))]
        )
        self.source.choose(only_from)
        self.copies = QCheckBox(_("Also give our number to the copies that have none"))
        self.copies.setChecked(rules.copies)
        self.add(_("Field"), self.tag)
        self.add(_("From"), self.source)
        self.form.addRow("", self.copies)
        self.watch(self.copies)
        if indexes is not None:
            self.scope.only(*indexes)
        self.tally, self.reason = ElidedLabel(), ElidedLabel(2)
        self._batch: Batch | None = None
        self.body.addWidget(self.tally)
        self.finish()
        self.body.addWidget(self.reason)
        self.table.selectionModel().currentRowChanged.connect(self._explain)

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        file, indexes, with_copies = self.file, self.scope.indexes(), self.copies.isChecked()
        rules = replace(self._wishes.rules or file.profile.house_rules, copies=with_copies)
        wishes = replace(self._wishes, tag=self.tag.value(), only_from=self.source.value(), rules=rules)

        def work(progress: Progress) -> list[previews.Row]:
            def make(file_index: FileIndex) -> Batch:
                return propose_all(file.document, file_index.shelf, wishes, indexes, progress)

            self._batch = file.indexer.consult(make, progress)
            return number_rows(file.document, self._batch, with_copies, self._now)

        return work

    def preview(self) -> None:
        super().preview()
        self.table.setColumnHidden(2, not any(row.change.old for row in self.model.rows))
        self.tally.show_text(self._batch.summary() if self._batch else "")
        self.table.selectRow(0)
        self._explain()

    def _explain(self) -> None:
        at = self.table.currentIndex().row()
        record = self.model.rows[at].record if 0 <= at < len(self.model.rows) else None
        found = (each for each in (self._batch.proposals if self._batch else ()) if each.record == record)
        self.reason.show_text(readable(" ".join(reason for each in found for reason in each.reasons)))

    def note_step(self) -> CompletedStep:
        tag, organization = self.tag.value(), self._wishes.organization
        step = steps.Shelflist(
            tag, self.source.value(), self.copies.isChecked(), organization * (tag == "852")
        )
        return self.scope.note_step(step)


def from_nal(page: FilePage) -> NumbersDialog:
    return NumbersDialog(page, only_from="070")
