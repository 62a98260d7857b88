"""The dialog of a batch change: its options, its preview, and applying the rows that are ticked."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QWidget

from marcedit_cn.document.document import Edits, Progress
from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.ui.batch.preview import NOTE, PreviewModel
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox, within
from marcedit_cn.ui.state.history import CompletedStep
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, announce, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import Table
from marcedit_cn.workflows.batch import operations, previews
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.tasks.steps import step_for

Candidates = Callable[[FileIndex], Sequence[int]]


class PreviewDialog(FormDialog):
    """A subclass adds its options, and says how they are made into rows."""

    complete_at_once = False  # whether the options need no typing, so that the preview can follow them
    widths = (10, 22, 0, 0, 28)

    def __init__(self, page: FilePage, title: str) -> None:
        super().__init__(page, title, _("Apply"))
        self.page, self.file = page, page.file
        self.scope = ScopeBox(page.records, len(self.file.document))
        self.model = PreviewModel(self.file.preferences.settings.delimiter)
        self.table = Table(_("Changes"), self.model, self.widths, marked=(2, 3))
        self.table.placeholder = _("Each change is listed here, for you to check before it is made.")
        self.table.setAlternatingRowColors(True)
        self.table.installEventFilter(self)
        self.table.hideColumn(NOTE)
        self.summary = ElidedLabel()
        self.show_preview = button(_("Preview"), self.preview)
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self.preview)
        self._now = ""
        self.model.ticks_changed.connect(self.count)

    def finish(self) -> None:
        """Called by a subclass once its options are added."""
        self.add(_("Records"), self.scope)
        row, tools = QHBoxLayout(), self.tools()
        for each in (self.show_preview, self.summary, *tools):
            row.addWidget(each, each is self.summary)
        self.body.addLayout(row)
        self.body.addWidget(self.table)
        for pair in pairwise((self.scope, self.show_preview, *tools, self.table, *self.buttons.buttons())):
            QWidget.setTabOrder(*pair)
        self.size_for(150, 40)
        self._outdate()
        if (first := self.form.itemAt(0, self.form.ItemRole.FieldRole)) and (widget := first.widget()):
            widget.setFocus()

    def tools(self) -> list[QWidget]:
        return [
            button(_("Tick all"), lambda: self.model.tick_all(True)),
            button(_("Tick none"), lambda: self.model.tick_all(False)),
        ]

    def add(self, label: str, widget: QWidget) -> None:
        super().add(label, widget)
        self.watch(widget)

    def watch(self, widget: QWidget) -> None:
        if isinstance(widget, QComboBox):
            widget.activated.connect(self._outdate)
        elif isinstance(widget, QLineEdit):
            widget.textChanged.connect(self._outdate)
        elif isinstance(widget, QCheckBox):
            widget.toggled.connect(self._outdate)

    def tag_box(self) -> Dropdown:
        fields, current = self.file.profile.fields, self.file.field
        box = Dropdown(
            _("Field"), [(tag, f"{tag} {_(definition.label)}") for tag, definition in fields.items()]
        )
        box.choose(current.tag if current else "070")
        return box

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        """Raises InputError if the options are not complete."""
        raise NotImplementedError

    def note_step(self) -> CompletedStep | None:
        """Remember what is being applied, if a task can do it."""
        return None

    def _outdate(self) -> None:
        self.model.show((), bytearray())
        self.summary.show_text(_("Nothing changes until you have seen the preview and applied it."))
        self.show_preview.setDefault(True)
        if self.complete_at_once:
            self._soon.start()

    def preview(self) -> None:
        file, self._now = self.file, self.file.now()

        def work(progress: Progress) -> tuple[list[previews.Row], bytearray, bool]:
            rows = plan(progress)
            return (
                rows,
                bytearray(row.ticked for row in rows),
                any(row.change.note and not row.change.refused for row in rows),
            )

        try:
            plan = self.planner()
            file.recheck_edits()
            rows, ticks, has_notes = run_with_progress(self, _("Working out the changes…"), work)
        except InputError as error:
            self.summary.show_text(str(error))
        except CancelledError:
            return
        else:
            self.model.show(rows, ticks)
            self.table.setColumnHidden(NOTE, not has_notes)
            if rows and not self.complete_at_once:
                self.table.setFocus()
                self.table.selectRow(0)
        announce(self, self.summary.text())

    def count(self) -> None:
        ticked, rows = self.model.ticks.count(1), len(self.model.rows)
        self.ok.setEnabled(bool(ticked))
        (self.ok if ticked else self.show_preview).setDefault(True)
        words = counted(
            "{n} change ticked, of {rows} listed.",
            "{n} changes ticked, of {rows} listed.",
            ticked,
            rows=number(rows),
        )
        self.summary.show_text(words if rows else _("Nothing would change."))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Space ticks the row, from any of its cells."""
        pressed = (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and event.key() == Qt.Key.Key_Space
        )
        if pressed and self.table.currentIndex().isValid():
            self.model.toggle(self.table.currentIndex().row())
            return True
        return False

    def accept(self) -> None:
        document, rows, ticks = self.file.document, self.model.rows, self.model.ticks
        try:
            edits = run_with_progress(
                self,
                _("Applying the changes…"),
                lambda progress: previews.edits_for(document, rows, ticks, self._now, progress),
            )
        except CancelledError:
            return
        self.page.said.emit(self.apply(edits))
        super().accept()

    def apply(self, edits: Edits) -> str:
        """Returns what to say."""
        done = self.note_step()
        self.file.edit_many(edits, self.windowTitle(), done.set_standing if done else None)
        return counted("Changed {n} record.", "Changed {n} records.", len(edits))


class BatchDialog(PreviewDialog):
    """A subclass says what operation its options make."""

    def operation(self) -> operations.Operation:
        """Raises InputError if the options are not complete."""
        raise NotImplementedError

    def candidates(self) -> Candidates | None:
        """For an operation that goes by the findings: how to ask the index which records have them."""
        return None

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        file, operation, candidates, scope = (
            self.file,
            self.operation(),
            self.candidates(),
            self.scope.indexes(),
        )

        def work(progress: Progress) -> list[previews.Row]:
            indexes = within(file.indexer.consult(candidates, progress), scope) if candidates else scope
            return previews.plan(file.document, operation, indexes, self._now, progress)

        return work

    def note_step(self) -> CompletedStep | None:
        return self.scope.note_step(step_for(self.operation()))
