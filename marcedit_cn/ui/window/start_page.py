"""What the window shows when no file is open."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from marcedit_cn.bundled import NAME
from marcedit_cn.document.account import outstanding_files
from marcedit_cn.i18n import _, counted
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Look, button, plain_label
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow


class StartPage(QWidget):
    commanded = Signal(str)
    path_chosen = Signal(object)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.recent = RowsModel[Path](_("Recent files"), _("Changes to hand over"), _("Folder"))
        self.table = Table(_("Recent files"), self.recent, (28, 20, 0))
        self.table.chosen.connect(self._choose)
        self.open = button(_("Open a MARC file…"), lambda: self.commanded.emit("open"), Look.PRIMARY)
        self.paste = button(_("Paste a record"), lambda: self.commanded.emit("paste"))
        self.get = button(_("Get a record…"), lambda: self.commanded.emit("get-record"))
        self.sample = button(_("Try the sample"), lambda: self.commanded.emit("open-sample"))
        self.manual = button(_("Read the manual"), lambda: self.commanded.emit("manual"), Look.QUIET)
        self._logo, name, font = QLabel(), plain_label(NAME), theme.bold_font()
        font.setPointSizeF(QApplication.font().pointSizeF() * 2.4)
        name.setFont(font)
        heading, buttons, column, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        heading.addWidget(self._logo)
        heading.addWidget(name, 1)
        for each in (self.open, self.paste, self.get, self.sample, self.manual):
            each.setAutoDefault(True)  # so that Enter presses it
            each.setMinimumSize(each.sizeHint().width() + 30, each.sizeHint().height() + 12)
            buttons.addWidget(each)
        buttons.addStretch()
        drop = plain_label(
            _("You can also drop files here: ISO 2709 (.mrc), MARCXML, MarcEdit text or MARC-in-JSON."),
            wrap=True,
        )
        drop.setForegroundRole(self.palette().ColorRole.PlaceholderText)
        column.setSpacing(14)
        column.addStretch(2)
        column.addLayout(heading)
        column.addWidget(
            plain_label(
                _(
                    "Find the call numbers that are wrong, fix them, and save. Nothing else in the file "
                    "changes."
                ),
                wrap=True,
            )
        )
        column.addLayout(buttons)
        column.addWidget(drop)
        column.addWidget(self.table, 4, Qt.AlignmentFlag.AlignTop)
        column.addStretch(3)
        layout.addStretch(1)
        layout.addLayout(column, 2)
        layout.addStretch(1)

    def _choose(self, row: int) -> None:
        self.path_chosen.emit(self.recent.rows[row].subject)
        self._list_files()  # the changes of a file that has gone may have been discarded

    def _list_files(self) -> None:
        """A file with changes outstanding comes first, however long ago it was opened."""
        outstanding, recent = outstanding_files(), [Path(name) for name in self._preferences.settings.recent]
        rows = []
        for path in sorted(dict.fromkeys((*recent, *outstanding)), key=lambda each: each not in outstanding):
            count = outstanding.get(path, 0)
            changes = counted("{n} record", "{n} records", count) if count else ""
            rows.append(TableRow(path, (path.name, changes, str(path.parent)), bold=bool(count)))
        self.recent.show(rows)
        self.table.setColumnHidden(1, not outstanding)
        self.table.setVisible(bool(rows))

    def showEvent(self, event: QShowEvent) -> None:
        self._list_files()
        self._logo.setPixmap(QApplication.windowIcon().pixmap(56, 56))
