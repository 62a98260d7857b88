"""The dialog that proposes numbers from the series, the subject and the shelf."""

from collections.abc import Callable, Sequence

from marcedit_cn.document.document import Progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.ui.batch.dialog import PreviewDialog
from marcedit_cn.ui.batch.preview import NOTE
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, announce, plain_label
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.proposals.numbers import proposable_tags, propose


class ProposalsDialog(PreviewDialog):
    complete_at_once = True
    widths = (8, 0, 20, 44, 0)

    def __init__(self, page: FilePage, indexes: Sequence[int] | None = None, tag: str = "") -> None:
        """Raises InputError if the record is of a kind that gets no proposals."""
        profile, settings = page.file.profile, page.file.preferences.settings
        if tag and tag not in proposable_tags(profile):
            profile = page.file.document.overlay.checker.named("marc21-bib")
        if not (tags := proposable_tags(profile)):
            raise InputError(_("Numbers are proposed for bibliographic records only."))
        self._single = indexes is not None and len(indexes) == 1
        super().__init__(page, _("Propose a Number") if self._single else _("Propose Missing Numbers"))
        self.tag = Dropdown("", [(each, f"{each} {_(profile.fields[each].label)}") for each in tags])
        self.tag.choose(tag or page.records.listed.facet.lacking or settings.proposed_tag)
        self.add(_("Field"), self.tag)
        if indexes is not None:
            self.scope.only(*indexes)
        self.reason = ElidedLabel(2)
        self.finish()
        self.body.addWidget(self.reason)
        caution = _(
            "These are proposals, worked out from the file and the library's list. No source confirms them."
        )
        self.body.insertWidget(0, plain_label(caution, wrap=True))
        self.table.selectionModel().currentRowChanged.connect(self._explain)
        if self._single:
            self.size_for(150, 18)

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        file, tag, indexes = self.file, self.tag.value(), self.scope.indexes()
        book_mark = file.preferences.settings.book_mark

        def work(progress: Progress) -> list[previews.Row]:
            made = file.indexer.consult(
                lambda file_index: propose(
                    file.document, file_index.shelf, tag, book_mark, indexes, progress
                ),
                progress,
            )
            return [each.row() for each in sorted(made, key=lambda each: not each.ground)]

        return work

    def preview(self) -> None:
        super().preview()
        rows = self.model.rows
        self.table.setColumnHidden(2, not any(row.change.old for row in rows))
        self.table.setColumnHidden(NOTE, self._single or self.table.isColumnHidden(NOTE))
        if self._single:
            self.model.tick_all(True)  # it is the one that was asked for
        self.table.selectRow(0)
        self._explain()
        if self._single and rows:
            announce(self, self.reason.text())

    def count(self) -> None:
        super().count()
        if not self.model.rows:
            text = _("The record already has a {tag}.") if self._single else _("No record lacks a {tag}.")
            self.summary.show_text(text.format(tag=self.tag.value()))
        elif none := sum(row.change.refused for row in self.model.rows):
            more = counted("{n} record has no proposal.", "{n} records have no proposal.", none)
            self.summary.show_text(more if none == len(self.model.rows) else f"{self.summary.text()} {more}")

    def _explain(self) -> None:
        at = self.table.currentIndex().row()
        self.reason.show_text(readable(self.model.rows[at].change.note) if at >= 0 else "")

    def accept(self) -> None:
        self.file.preferences.settings.proposed_tag = self.tag.value()
        self.file.preferences.settings.save()
        super().accept()


def propose_one(page: FilePage) -> ProposalsDialog:
    return ProposalsDialog(page, [page.file.index])
