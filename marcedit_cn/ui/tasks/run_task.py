"""The dialog that shows a task's steps, previews them, and applies them as one step of undo."""

from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QHBoxLayout

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.tasks.preview import AFTER, BEFORE, TaskPreviewModel
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, announce, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.tasks import storage, trials
from marcedit_cn.workflows.tasks.steps import NAME_MARK, described
from marcedit_cn.workflows.tasks.task import Task


class RunTaskDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Run a Task"), _("Apply"))
        self._page, self._file = page, page.file
        self._task: Task | None = None
        self._trial: trials.Trial | None = None
        self._paths: dict[int, Path] = {}
        settings = page.file.preferences.settings
        self.choice = Dropdown(
            _("Task"), [(str(path), visible(path.stem)) for path in storage.saved_tasks()], width=24
        )
        self.steps, self.model = (
            RowsModel[None](_("Step"), _("Does"), _("Result")),
            TaskPreviewModel(settings.delimiter),
        )
        self.step_table = Table(_("Steps"), self.steps, (7, 0, 48))
        self.table = Table(_("Changes"), self.model, (7, 8, 24, 0, 0), marked=(BEFORE, AFTER))
        self.table.placeholder = _("Each change is listed here, for you to check before it is made.")
        self.step_table.placeholder = _("A task does again, on any file, the batch steps that you did once.")
        self.table.setAlternatingRowColors(True)
        self.notice, self.summary = plain_label(wrap=True), ElidedLabel(2)
        self.show_preview = button(_("Preview"), self.preview)
        self._lay_out()
        self.choice.activated.connect(self._load)
        self.step_table.selectionModel().currentRowChanged.connect(self._go_to_step)
        self.size_for(150, 44)
        if settings.task and Path(settings.task).is_file():
            self._offer(Path(settings.task))
        self._load()
        (self.choice if self.choice.pairs else self.from_file).setFocus()

    def _lay_out(self) -> None:
        top, middle = QHBoxLayout(), QHBoxLayout()
        self.from_file, folder = (
            button(_("From a File…"), self._choose_file),
            button(_("Open the tasks folder"), self._open_folder),
        )
        for widget in (self.choice, self.from_file, folder):
            top.addWidget(widget, widget is self.choice)
        self.form.addRow(_("{label}:", label=_("Task")), top)
        middle.addWidget(self.show_preview)
        middle.addWidget(self.summary, 1)
        self.body.addWidget(self.step_table, 2)
        self.body.addWidget(self.notice)
        self.body.addLayout(middle)
        self.body.addWidget(self.table, 3)
        stops = self.choice, self.from_file, folder, self.step_table, self.show_preview, self.table
        for first, second in pairwise((*stops, *self.buttons.buttons())):
            self.setTabOrder(first, second)

    def _offer(self, path: Path) -> None:
        pairs = dict(self.choice.pairs)
        pairs.setdefault(str(path), visible(str(path)))
        self.choice.offer(pairs.items(), str(path))

    def _choose_file(self) -> None:
        kinds = [_("Tasks") + " (*.json)"]
        for path in prompts.files_to_open(self, self.windowTitle(), self._file.preferences.folder(), kinds):
            self._offer(path)
            self._load()
            self.choice.setFocus()

    def _open_folder(self) -> None:
        storage.tasks_folder().mkdir(parents=True, exist_ok=True)
        QDesktopServices.openUrl(QUrl.fromLocalFile(storage.tasks_folder()))

    def _load(self) -> None:
        """Only reads the task's own file."""
        self._task = None
        said = _("No task is saved yet. Do its steps once, and then choose Tools > Save Steps as a Task.")
        try:
            if self.choice.pairs:
                self._task = storage.load(Path(self.choice.value()))
                said = _("Nothing changes until you have seen the preview and applied it.")
        except InputError as error:
            said = str(error)
        task = self._task
        notices = ["⚠ " + trials.server_notice(task.servers)] if task and task.servers else []
        self.notice.setText(
            "\n".join(map(visible, [*notices, *([" ".join(task.conditions())] if task else [])])).strip()
        )
        self.notice.setVisible(bool(self.notice.text()))
        self.show_preview.setText(_("Ask the servers and preview") if notices else _("Preview"))
        self.show_preview.setAccessibleDescription(self.notice.text())
        self.show_preview.setEnabled(bool(task))
        self._show(None, said)
        announce(self, " ".join(notices))

    def _show(self, trial: trials.Trial | None, said: str) -> None:
        self._trial, rows = trial, []
        for at, step in enumerate(self._task.steps if self._task else ()):
            result, icon = (
                ("", "")
                if not step.servers
                else (_("Asks {servers}", servers=", ".join(step.servers)), "warning")
            )
            if trial:
                outcome = trial.outcomes[at]
                replaces = [_("It replaces the file that is there.")] * bool(
                    outcome.write and self._paths[at].exists()
                )
                result = " – ".join(
                    filter(None, (outcome.summary, *outcome.failures, *outcome.remarks, *replaces))
                )
                icon = "error" if outcome.failures else "warning" if replaces else ""
            does = described(step)
            if file := getattr(step, "file", ""):
                does = does.replace(file, file.replace(NAME_MARK, trials.stem_of(self._file.document.path)))
            rows.append(TableRow(None, (str(at + 1), visible(does), visible(result)), icon))
        self.steps.show(rows)
        self.model.show(trial.outcomes if trial else ())
        has_work = bool(trial and (trial.edits or any(each.write for each in trial.outcomes)))
        self.ok.setEnabled(has_work)
        (self.ok if has_work else self.show_preview).setDefault(True)
        self.summary.show_text(visible(said))
        announce(self, said)

    def _go_to_step(self) -> None:
        if (row := self.model.first_row_of(self.step_table.currentIndex().row())) >= 0:
            self.table.selectRow(row)
            self.table.scrollTo(self.model.index(row, 0), Table.ScrollHint.PositionAtTop)

    def preview(self) -> None:
        task, file = self._task, self._file
        assert task
        file.end_typing()
        try:
            self._paths = trials.destinations(task, file.beside("").parent / file.document.path.name)
            trial = run_with_progress(
                self,
                _("Working out the changes…"),
                lambda progress: trials.try_out(task, file.document, progress),
            )
        except InputError as error:
            self._show(None, str(error))
        except CancelledError:
            return
        else:
            said = [counted("{n} record would change.", "{n} records would change.", len(trial.edits))]
            if paths := [self._paths[at] for at, each in enumerate(trial.outcomes) if each.write]:
                said.append(
                    counted(
                        "{n} file would be written in {folder}.",
                        "{n} files would be written in {folder}.",
                        len(paths),
                        folder=paths[0].parent,
                    )
                )
            self._show(
                trial,
                " ".join([*said, *(failure for each in trial.outcomes for failure in each.failures)]),
            )
            self.step_table.setFocus()
            self.step_table.selectRow(0)

    def accept(self) -> None:
        if not (trial := self._trial):
            return
        there = [str(path) for at, path in self._paths.items() if trial.outcomes[at].write and path.exists()]
        question = _("These files already exist. Replace them?")
        if there and prompts.ask(
            self, question, [_("Replace"), _("Cancel")], listing="\n".join(there), default=1
        ):
            return
        try:
            said = run_with_progress(
                self,
                _("Applying the changes…"),
                lambda progress: list(trial.write(self._paths, progress)),
            )
        except CancelledError:
            return
        except (
            InputError
        ) as error:  # such as a report that is open in Excel; the preview stands for another try
            prompts.tell(self, str(error), _("The records have not been changed."))
            return
        self._file.edit_many(trial.edits, _("task {name}", name=visible(trial.task.name)))
        self._file.preferences.use_task(trial.task.path)
        self._page.said.emit(
            " – ".join([counted("Changed {n} record.", "Changed {n} records.", len(trial.edits)), *said])
        )
        super().accept()
