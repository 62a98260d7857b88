"""The list in which the user ticks the sources to search. It is remembered, and sends nothing."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.supply.address_dialog import ask_for_server, needs_password
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import button
from marcedit_cn.ui.widgets.text import tooltip, visible
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import PRESET_NAMES, is_server, is_z3950, server_named

_NAME = Qt.ItemDataRole.UserRole


def source_label(name: str) -> str:
    if name in PRESET_NAMES:
        return _(PRESET_NAMES[name])
    if not is_server(name):
        return f"{Path(name).name} ({Path(name).parent})"
    try:
        return server_named(name).name + " (Z39.50)" * is_z3950(name)
    except InputError:  # the settings were edited by hand
        return passwords.without_secrets(name)


def password_warnings(names: Sequence[str]) -> list[str]:
    brief = ", ".join(source_label(name) for name in names if passwords.is_kept_until_closing(name))
    exposed = ", ".join(source_label(name) for name in names if passwords.has_secret(name))
    warnings = []
    if brief:
        text = _(
            "No password store can be used on this computer, so the password for {servers} "
            "is kept only until you close the program.",
            servers=brief,
        )
        warnings.append(text)
    if exposed:
        text = _(
            "The password for {servers} could not be moved to a password store, so it is still in "
            "settings.json. Remove the server to erase it.",
            servers=exposed,
        )
        warnings.append(text)
    return warnings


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
        item = QListWidgetItem(visible(source_label(name)))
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
        if name := ask_for_server(self.window()):
            self._add(name)

    def ask_for_passwords(self) -> bool:
        """For the ticked servers that lack one. False if the user would rather not go on."""
        for item in self._items():
            if (name := item.data(_NAME)) in self.ticked() and needs_password(name):
                if not (answer := ask_for_server(self.window(), name)):
                    return False
                self.list.takeItem(self.list.row(item))
                self._add(answer)
        return True

    def password_warnings(self) -> list[str]:
        return password_warnings([each.data(_NAME) for each in self._items()])

    def _allow_removing(self, row: int) -> None:
        self.remove.setEnabled(row >= 0 and self.list.item(row).data(_NAME) not in PRESET_NAMES)

    def _remove(self) -> None:
        self.list.setFocus()
        passwords.forget(self.list.takeItem(self.list.currentRow()).data(_NAME))
        self._allow_removing(self.list.currentRow())
        self._remember()

    def _remember(self) -> None:
        settings = self._preferences.settings
        settings.sources = [name for each in self._items() if (name := each.data(_NAME)) not in PRESET_NAMES]
        settings.ticked_sources = self.ticked()
        settings.save()
        self.changed.emit()
