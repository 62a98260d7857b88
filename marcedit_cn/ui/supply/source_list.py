"""The list in which the user ticks the sources to search. It is remembered, and sends nothing."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Line, announce, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.text import tooltip, visible
from marcedit_cn.workflows.supply.queries import PRESET_NAMES, is_server, server_named

_NAME = Qt.ItemDataRole.UserRole


class AddressDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, _("Add an SRU Server"))
        self.address, self.remark = QLineEdit(), Line(2)
        self.add(_("Address"), self.address)
        self.body.addWidget(self.remark)
        self.remark.show_text(_("Only identifiers and titles are sent, and only when you choose Look up."))
        self.size_for(80)
        self.address.setFocus()

    def accept(self) -> None:
        try:
            server_named(self.address.text())
        except InputError as error:
            self.remark.show_text(str(error))
            announce(self, str(error))
        else:
            super().accept()


def _label(name: str) -> str:
    if name in PRESET_NAMES:
        return _(PRESET_NAMES[name])
    try:
        return server_named(name).name if is_server(name) else f"{Path(name).name} ({Path(name).parent})"
    except InputError:  # the settings were edited by hand
        return name


class SourceList(QWidget):
    changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences, settings = preferences, preferences.settings
        self.list = QListWidget()
        self.list.setAccessibleName(_("Sources"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.remove = button(_("Remove"), self._remove)
        buttons = QVBoxLayout()
        for each in (
            button(_("Add a file…"), self._add_files),
            button(_("Add a server…"), self._add_server),
            self.remove,
        ):
            buttons.addWidget(each)
        row = QHBoxLayout(self)
        row.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
        row.addWidget(self.list, 1)
        row.addLayout(buttons)
        self.setFixedHeight(buttons.sizeHint().height() + 4)
        self.setFocusProxy(self.list)
        for name in dict.fromkeys((*settings.sources, *PRESET_NAMES, *settings.ticked_sources)):
            self._insert(self.list.count(), name, name in settings.ticked_sources)
        self.list.currentRowChanged.connect(self._allow_removing)
        self.list.setCurrentRow(0)
        self.list.itemChanged.connect(self._remember)

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(row) for row in range(self.list.count())]

    def ticked(self) -> list[str]:
        return [each.data(_NAME) for each in self._items() if each.checkState() == Qt.CheckState.Checked]

    def _insert(self, row: int, name: str, ticked: bool) -> None:
        item = QListWidgetItem(visible(_label(name)))
        item.setData(_NAME, name)
        item.setToolTip(tooltip(item.text()))
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.list.insertItem(row, item)

    def _add(self, name: str) -> None:
        names = [each.data(_NAME) for each in self._items()]
        row = names.index(name) if name in names else 0
        if name in names:
            self.list.item(row).setCheckState(Qt.CheckState.Checked)
        else:
            self._insert(row, name, True)
        self.list.setCurrentRow(row)
        self.list.setFocus()
        self._remember()

    def _add_files(self) -> None:
        for path in prompts.files_to_open(
            self.window(), _("Add a File of Records"), self._preferences.folder(), several=True
        ):
            self._add(str(path))

    def _add_server(self) -> None:
        if prompts.run_dialog(dialog := AddressDialog(self.window())):
            name = dialog.address.text().strip()
            self._add(name.lower() if name.lower() in PRESET_NAMES else name)

    def _allow_removing(self, row: int) -> None:
        self.remove.setEnabled(row >= 0 and self.list.item(row).data(_NAME) not in PRESET_NAMES)

    def _remove(self) -> None:
        self.list.setFocus()
        self.list.takeItem(self.list.currentRow())
        self._allow_removing(self.list.currentRow())
        self._remember()

    def _remember(self) -> None:
        settings = self._preferences.settings
        settings.sources = [name for each in self._items() if (name := each.data(_NAME)) not in PRESET_NAMES]
        settings.ticked_sources = self.ticked()
        settings.save()
        self.changed.emit()
