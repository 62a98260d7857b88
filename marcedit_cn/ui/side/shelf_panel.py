"""The number in focus among its neighbours on the shelf."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QVBoxLayout, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.entries import Entry, entry_at
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.ui.form.record_editor import RecordEditor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import prompts, theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, button
from marcedit_cn.ui.widgets.marks import Marked
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.shelf_list.filing import as_filed, key_of, name_of_run
from marcedit_cn.workflows.shelf_list.rows import ShelfRow

_EACH_SIDE = 50


def _each_once(rows: list[ShelfRow]) -> list[ShelfRow]:
    """A record often has one number in its 050, its 090 and its items."""
    first: dict[object, ShelfRow] = {}
    for row in rows:
        first.setdefault((row.n, row.title, row.shown.replace(" ", "")), row)
    return list(first.values())


def _why_not_filed(entry: Entry | None) -> str:
    if not entry or not entry.number.text:
        return _("There is no number here that can be filed.")
    return _("This {tag} does not give a place on the shelf.", tag=entry.field.tag)


class ShelfPanel(QWidget):
    def __init__(self, file: OpenFile, editor: RecordEditor) -> None:
        super().__init__()
        self._file, self._editor = file, editor
        self.model = RowsModel[ShelfRow | None](_("Call number"), _("Title"), _("No."))
        self.table = Table(_("Shelf list"), self.model, (0, 0, 5), marked=[0])
        self._about, self._source = ElidedLabel(muted=True), ElidedLabel(muted=True)
        self._unload = button(_("Unload"), lambda: file.preferences.set_shelf_list(None))
        foot, layout = QHBoxLayout(), QVBoxLayout(self)
        foot.addWidget(button(_("Load library's list…"), self.choose_list))
        foot.addWidget(self._unload)
        foot.addWidget(self._source, 1)
        layout.setContentsMargins(0, 4, theme.GAP // 2, 4)
        layout.addWidget(self._about)
        layout.addWidget(self.table)
        layout.addLayout(foot)
        self._soon = QTimer(self, singleShot=True, interval=10)
        self._soon.timeout.connect(self._ask)
        for signal in (file.shown_in_full, file.cursor_changed, file.preferences.shelf_list_changed):
            signal.connect(self._soon.start)
        self.table.chosen.connect(self._open)

    def choose_list(self) -> None:
        preferences = self._file.preferences
        for path in prompts.files_to_open(self, _("Load the Library's Shelf List"), preferences.folder()):
            preferences.set_shelf_list(path)

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def _ask(self) -> None:
        if not self.isVisible():
            return
        file, cursor, name = self._file, self._file.cursor, self._file.preferences.settings.shelf_list
        self._source.show_text(Path(name).name, name)
        self._unload.setVisible(bool(name))
        entry = entry_at(file.record, file.profile, cursor.position) if cursor else None
        if not entry or not (number := as_filed(entry)):
            self._about.show_text(_why_not_filed(entry))
            self.model.show([])
            return
        index, number = file.index, number._replace(text=number.text[:300])
        file.indexer.ask(
            self,
            lambda file_index: file_index.shelf.neighbours(number, index, _EACH_SIDE),
            lambda near: self._show(number, *map(_each_once, near)),
        )

    def _show(self, number: ShelfNumber, before: list[ShelfRow], after: list[ShelfRow]) -> None:
        def rows(neighbours: list[ShelfRow]) -> list[TableRow[ShelfRow | None]]:
            return [
                TableRow(
                    row, (Marked(row.shown), readable(row.title), str(row.n + 1) if row.n >= 0 else _("list"))
                )
                for row in neighbours
            ]

        file = self._file
        own = (
            Marked(number.shown),
            readable(title_of(file.record, file.profile.kind)[:80]),
            str(file.index + 1),
        )
        self._about.show_text(_("Scheme: {name}", name=name_of_run(key_of(number))))
        self.model.show([*rows(before), TableRow(None, own, bold=True), *rows(after)])
        self.table.selectRow(len(before))
        self.table.scrollTo(self.model.index(len(before), 0), QAbstractItemView.ScrollHint.PositionAtCenter)

    def _open(self, at: int) -> None:
        row = self.model.rows[at].subject
        if row and row.n >= 0:
            self._file.go_to(row.n)
            self._editor.go_to(self._file.number_at(row.position), edit=False)
