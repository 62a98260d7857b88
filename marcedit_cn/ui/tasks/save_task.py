"""The dialog in which steps that were done are chosen, ordered and saved as a task."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QLineEdit, QListView

from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.history import CompletedStep
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import ElidedLabel, announce, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.tasks import steps, storage
from marcedit_cn.workflows.tasks.task import Task, task_of

_PLACE = Qt.ItemDataRole.UserRole


class SaveTaskDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Save Steps as a Task"), _("Save"))
        self._page, self._preferences = page, page.file.preferences
        offered = list(self._preferences.done)
        if all(not isinstance(each.step, steps.Fixes) or each.step.rules for each in offered):
            # A file that needed no safe fix gives no chance to do that step.
            offered.append(
                CompletedStep(steps.Fixes(tags=tuple(sorted(self._preferences.my_fields))), stands=False)
            )
        self._steps = [each.step for each in offered]
        self.name, self.model, self.list, self.remark = (
            QLineEdit(),
            QStandardItemModel(self),
            QListView(),
            ElidedLabel(3),
        )
        for at, done in enumerate(offered):
            text, ticked = steps.described(done.step), done.stands and not done.on_selection
            if done.on_selection:
                text += " – " + _("You did this to chosen records only. A task would do it to all.")
            item = QStandardItem(visible(text))
            item.setEditable(False)
            item.setCheckable(True)
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            item.setData(at, _PLACE)
            self.model.appendRow(item)
        self.list.setAccessibleName(_("Steps"))
        self.list.setWordWrap(True)
        self.list.setModel(self.model)
        self.list.setCurrentIndex(self.model.index(0, 0))
        self._lay_out()
        self.model.itemChanged.connect(self._refresh)
        self.name.textChanged.connect(self._refresh)
        self._refresh()
        self.size_for(100, 26)
        self.name.setFocus()

    def _lay_out(self) -> None:
        self.add(_("Name"), self.name)
        note = _(
            "A task does again, on the next file, what you have just done to many records at once: fixes, "
            "replacements, look-ups, reports and labels. Do each step once, and it is listed here. "
            "Tick those to keep."
        )
        row = QHBoxLayout()
        for text, keys, step in ((_("Move up"), "Alt+Up", -1), (_("Move down"), "Alt+Down", 1)):
            row.addWidget(
                button(
                    f"{text} ({QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)})",
                    partial(self._move, step),
                )
            )
            QShortcut(QKeySequence(keys), self, partial(self._move, step))
        row.addStretch()
        self.body.addWidget(plain_label(note, wrap=True))
        self.body.addWidget(self.list)
        self.body.addLayout(row)
        self.body.addWidget(self.remark)
        self.elsewhere = button(_("Save to a file…"), self._save_elsewhere)
        self.buttons.addButton(self.elsewhere, QDialogButtonBox.ButtonRole.ActionRole)
        stops = [
            self.list,
            *(item.widget() for at in (0, 1) if (item := row.itemAt(at))),
            *self.buttons.buttons(),
        ]
        for first, second in zip([self.name, *stops], stops, strict=False):
            if first and second:
                self.setTabOrder(first, second)

    def _move(self, by: int) -> None:
        at = self.list.currentIndex().row()
        if at >= 0 and 0 <= at + by < self.model.rowCount():
            self.model.insertRow(at + by, self.model.takeRow(at))
            self.list.setCurrentIndex(self.model.index(at + by, 0))

    def _task(self, path: Path) -> Task:
        items = map(self.model.item, range(self.model.rowCount()))
        chosen = [
            self._steps[item.data(_PLACE)] for item in items if item.checkState() == Qt.CheckState.Checked
        ]
        return task_of(
            path,
            steps.with_own_files(chosen),
            self._preferences.practice.profiles,
            self._preferences.settings,
        )

    def _refresh(self) -> None:
        task = self._task(Path())
        self.ok.setEnabled(bool(task.steps and self.name.text().strip()))
        self.elsewhere.setEnabled(bool(task.steps))
        said = task.conditions() if task.steps else [_("Tick the steps to save.")]
        if any(isinstance(step, steps.Supply) and step.needs_password for step in task.steps):
            said.insert(
                0, _("A server's password or key is not saved in the task. Each computer keeps its own.")
            )
        self.remark.show_text(" ".join(said))

    def _save(self, path: Path) -> None:
        try:
            storage.save(self._task(path))
        except (InputError, OSError) as error:
            return self._refuse(error)
        self._preferences.use_task(path)
        self._page.said.emit(_("Wrote {file}", file=path))
        return super().accept()

    def _refuse(self, error: Exception) -> None:
        self.remark.show_text(describe(error))
        announce(self, self.remark.text())

    def _save_elsewhere(self) -> None:
        proposed = self._preferences.folder() / f"{self.name.text().strip() or _('task')}.json"
        if path := prompts.file_to_write(self, self.windowTitle(), proposed, {_("Tasks"): [".json"]}):
            self._save(path)

    def accept(self) -> None:
        name = self.name.text().strip()
        try:
            steps.require_plain_name(name)
        except InputError as error:
            return self._refuse(error)
        path = storage.tasks_folder() / f"{name}.json"
        question = _("{file} already exists. Replace it?", file=name)
        if not path.exists() or not prompts.ask(self, question, [_("Replace"), _("Cancel")], default=1):
            self._save(path)
        return None
