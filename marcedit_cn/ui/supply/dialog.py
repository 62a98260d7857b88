"""The dialog that looks numbers up, and applies those that are ticked as one step of undo."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn.document.document import Document, Progress
from marcedit_cn.errors import CancelledError, InputError, describe
from marcedit_cn.i18n import _, counted, later
from marcedit_cn.profiles.house_rules import TAGS as PROPOSED_TAGS
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox
from marcedit_cn.ui.shelflisting.commands import make_number
from marcedit_cn.ui.shelflisting.whole_file import NumbersDialog
from marcedit_cn.ui.supply.offers_model import OFFERED, PRESENT, OffersModel, Question, remark
from marcedit_cn.ui.supply.side_by_side import SideBySide
from marcedit_cn.ui.supply.source_list import SourceList
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, announce, button
from marcedit_cn.ui.widgets.dialog import FormDialog, add_row
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.prompts import run_dialog
from marcedit_cn.ui.widgets.tables import Table
from marcedit_cn.workflows.supply import lookup
from marcedit_cn.workflows.supply.offers import Answer, Outcome
from marcedit_cn.workflows.supply.sources import KIND
from marcedit_cn.workflows.tasks.steps import Supply

_LISTS = {
    "all": (later("Everything"), tuple(Outcome)),
    "doubtful": (later("To decide"), (Outcome.DOUBTFUL, Outcome.DIFFERENT)),
    "sure": (later("Sure"), (Outcome.SUPPLIED,)),
    "none": (later("Not found or failed"), (Outcome.NOT_FOUND, Outcome.FAILED, Outcome.STOPPED)),
}
# The rows that were left unticked when others were applied, for as long as the file is open.
_declined = WeakKeyDictionary[Document, list[Question]]()


class SupplyDialog(FormDialog):
    def __init__(self, page: FilePage, single: bool = False) -> None:
        super().__init__(page, _("Look Up the Number") if single else _("Supply Missing Numbers"), _("Apply"))
        self.page, self.file, self._single = page, page.file, single
        self._step = Supply(())  # the last look-up
        self._add_options()
        self._add_results()
        self.size_for(160, 52)
        self._count()
        self._options_changed()
        self.summary.show_text(_("Nothing is sent until you choose Look up."))
        self._tell_of_passwords()
        (self.go if self.sources.ticked() else self.sources).setFocus()

    def _add_options(self) -> None:
        file, profile = self.file, self.file.profile
        profile = profile if profile.kind == KIND else file.document.overlay.checker.named(KIND)
        self.sources = SourceList(file.preferences)
        tags = lookup.suppliable_tags(profile)
        self.tag = Dropdown("", [(tag, f"{tag} {_(profile.fields[tag].label)}") for tag in tags], width=24)
        wanted = self.page.records.listed.facet.lacking or file.preferences.settings.supply_tag
        self.tag.choose(wanted if wanted in tags else lookup.DEFAULT_TAG)
        self.scope = ScopeBox(self.page.records, len(file.document))
        self.compare = QCheckBox(_("Compare the numbers that are there"))
        self.fresh = QCheckBox(_("Ask servers again"))
        self.fresh.setToolTip(_("A server's answers are kept for a day."))
        if self._single:
            self.scope.only(file.index)
            self.compare.setChecked(True)
        left, right, boxes, row = QFormLayout(), QFormLayout(), QHBoxLayout(), QHBoxLayout()
        add_row(left, _("Sources"), self.sources)
        add_row(right, _("Field"), self.tag)
        add_row(right, _("Records"), self.scope)
        for box in (self.compare, self.fresh):
            boxes.addWidget(box)
        right.addRow(boxes)
        row.addLayout(left, 1)
        row.addSpacing(16)
        row.addLayout(right, 1)
        self.body.addLayout(row)
        self.passwords = ElidedLabel(2)
        self.body.addWidget(self.passwords)
        for signal in (
            self.sources.changed,
            self.tag.activated,
            self.scope.activated,
            self.compare.toggled,
            self.fresh.toggled,
        ):
            signal.connect(self._options_changed)
        self.sources.changed.connect(self._tell_of_passwords)

    def _add_results(self) -> None:
        delimiter = self.file.preferences.settings.delimiter
        self.go, self.summary, self.trouble = (
            button(_("Look up"), self.look_up),
            ElidedLabel(),
            ElidedLabel(2),
        )
        self.listed = Dropdown(_("Results to list"), [(name, _(each[0])) for name, each in _LISTS.items()])
        self.model = OffersModel(delimiter, _declined.get(self.file.document, ()))
        self.table = Table(_("Numbers found"), self.model, (10, 0, 11, 0, 0, 0), marked=(PRESENT, OFFERED))
        self.table.placeholder = _("The numbers that the ticked sources have are listed here.")
        self.table.setAlternatingRowColors(True)
        self.table.installEventFilter(self)
        self.remark, self.records = ElidedLabel(2), SideBySide(delimiter)
        self.records.setPlaceholderText(_("Your record and the source's are compared here."))
        self.tick_sure = button(_("Tick the sure ones"), lambda: self.model.tick_sure(True))
        self.tick_none = button(_("Tick none"), lambda: self.model.tick_sure(False))
        self.propose = button(
            _("Propose a number…") if self._single else _("Propose for those not found…"), self._propose
        )
        self.propose.setEnabled(False)
        self.buttons.addButton(self.propose, QDialogButtonBox.ButtonRole.ActionRole)
        row = QHBoxLayout()
        for widget in (self.go, self.summary, self.listed, self.tick_sure, self.tick_none):
            row.addWidget(widget, widget is self.summary)
        for widget in (self.listed, self.tick_sure, self.tick_none) if self._single else ():
            widget.hide()
        halves = QSplitter(Qt.Orientation.Vertical)
        for widgets in ([self.table], [self.remark, self.records]):
            halves.addWidget(half := QWidget())
            column = QVBoxLayout(half)
            column.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
            for each in widgets:
                column.addWidget(each)
        halves.setChildrenCollapsible(False)
        halves.setSizes([100, 300] if self._single else [200, 250])
        self.body.addLayout(row)
        self.body.addWidget(self.trouble)
        self.body.addWidget(halves, 1)
        self.trouble.hide()
        previous: QWidget = self.sources.remove
        options = (self.tag, self.scope, self.compare, self.fresh, self.go)
        results = (self.listed, self.tick_sure, self.tick_none, self.table, self.records)
        for stop in (*options, *results, *self.buttons.buttons()):
            QWidget.setTabOrder(previous, stop)
            previous = stop
        self.listed.activated.connect(lambda: self._list(self.model.answers))
        self.model.ticks_changed.connect(self._count)
        self.table.selectionModel().currentRowChanged.connect(self._show_records)

    def _options_changed(self) -> None:
        """What was found stays, with its ticks, until the next search."""
        self.go.setDefault(True)

    def _tell_of_passwords(self) -> None:
        warnings = self.sources.password_warnings()
        self.passwords.show_text(" ".join(warnings), "\n".join(warnings))
        self.passwords.setVisible(bool(warnings))
        if warnings:
            announce(self, self.passwords.text())

    def look_up(self) -> None:
        if not self.sources.ask_for_passwords():
            return
        file, names, tag, indexes = self.file, self.sources.ticked(), self.tag.value(), self.scope.indexes()
        compare, fresh = self.compare.isChecked(), self.fresh.isChecked()
        if not names:
            self._tell([_("Tick a source, or add one.")])
            self.sources.setFocus()
            return
        file.preferences.settings.supply_tag = tag
        file.preferences.settings.save()

        def work(progress: Progress) -> lookup.Results:
            sources = [lookup.source_named(name, fresh) for name in names]
            return lookup.look_up(file.document, sources, [tag], indexes, progress, compare)

        try:
            results = run_with_progress(self, _("Looking up the numbers…"), work)
        except (InputError, OSError) as error:
            self._tell([describe(error)])
        except CancelledError:
            return
        else:
            self._step = Supply(tuple(names), tag)
            self._show(results, tag)

    def _show(self, results: lookup.Results, tag: str) -> None:
        stopped = [_("The search was stopped. What it had found is listed.")] * results.cancelled
        self._tell([*stopped, *results.failures, *results.notices])
        nothing = _("No record lacks a {tag}.", tag=tag) * (not results.notices)
        self.summary.show_text(results.summary(applied=False) if results.answers else nothing)
        self.table.setColumnHidden(PRESENT, not any(each.present for each in results.answers))
        self.listed.choose("all")
        self._list(results.answers)
        self._offer_proposals()
        if results.answers:
            self.table.setFocus()
        announce(self, f"{self.summary.text()} {self.trouble.text()}")

    def _unfound(self) -> list[int]:
        """The records that no source has, and that still lack a field that can be proposed."""
        document, tag = self.file.document, self._step.tag
        missed = (each.record for each in self.model.answers if each.outcome is Outcome.NOT_FOUND)
        return [at for at in missed if tag in PROPOSED_TAGS and tag not in document.record(at).tags]

    def _propose(self) -> None:
        if self._single:
            self.reject()
            make_number(self.page, self._step.tag)
        else:
            run_dialog(NumbersDialog(self.page, self._unfound(), self._step.tag))
            self.activateWindow()
            self._offer_proposals()

    def _offer_proposals(self) -> None:
        self.propose.setEnabled(bool(self._unfound()))
        if self.propose.isEnabled() and not self.model.ticks:
            self.propose.setDefault(True)

    def _tell(self, messages: list[str]) -> None:
        self.trouble.show_text(" ".join(messages), "\n".join(messages))
        self.trouble.setVisible(bool(messages))
        announce(self, self.trouble.text())

    def _list(self, answers: Sequence[Answer]) -> None:
        self.model.show(answers, _LISTS[self.listed.value()][1])
        self.table.selectRow(0)
        self._show_records()

    def _show_records(self) -> None:
        if not self.table.currentIndex().isValid():
            self.remark.show_text("")
            self.records.clear()
            return
        answer, offer = self.model.at(self.table.currentIndex().row())
        self.remark.show_text(remark(answer, offer))
        offers = sorted(answer.offers, key=lambda each: each is not offer)
        self.records.compare(self.file.document.record(answer.record), answer.tag, offers)

    def _count(self) -> None:
        ticked = len(self.model.ticks)
        self.ok.setEnabled(bool(ticked))
        self.ok.setText(counted("Apply {n} number", "Apply {n} numbers", ticked) if ticked else _("Apply"))
        (self.ok if ticked else self.go).setDefault(True)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Space ticks the row, from any of its cells."""
        if (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and event.key() == Qt.Key.Key_Space
        ):
            if self.table.currentIndex().isValid():
                self.model.toggle(self.table.currentIndex().row())
            return True
        return False

    def accept(self) -> None:
        document, chosen, now = self.file.document, list(self.model.chosen()), self.file.now()
        try:
            edits = run_with_progress(
                self,
                _("Applying the changes…"),
                lambda progress: lookup.edits_for(document, chosen, now, progress),
            )
        except CancelledError:
            return
        self.file.edit_many(edits, self.windowTitle(), self.scope.note_step(self._step).set_standing)
        _declined[document] = self.model.declined()
        self.page.said.emit(counted("Changed {n} record.", "Changed {n} records.", len(edits)))
        super().accept()


def look_up_one(page: FilePage) -> SupplyDialog:
    return SupplyDialog(page, single=True)
