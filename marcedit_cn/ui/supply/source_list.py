"""The list in which the user ticks the sources to search. It is remembered, and sends nothing."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import ElidedLabel, announce, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.text import tooltip, visible
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import PRESET_NAMES, is_server, server_named

_NAME = Qt.ItemDataRole.UserRole
_without_password: set[str] = set()  # servers that take a name alone, so that the user is asked only once


class AddressDialog(FormDialog):
    def __init__(self, parent: QWidget, known: str = "") -> None:
        """`known` is the address of a server that lacks its password or key."""
        super().__init__(parent, _("Password of the Server") if known else _("Add an SRU Server"))
        self.address, self.user, self.password = QLineEdit(), QLineEdit(), QLineEdit()
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self.remark = ElidedLabel(2)
        self.add(_("Address"), self.address)
        self.add(_("User name"), self.user)
        self.add(_("Password"), self.password)
        self.body.addWidget(self.remark)
        if known:
            address, user = passwords.split_login(known)
            self.address.setText(address)
            self.user.setText(user)
            self.remark.show_text(
                _("This computer has no password or key for the server. A key goes in the address.")
            )
        else:
            self.user.setPlaceholderText(_("If the server asks for one"))
            self.remark.show_text(
                _("Only identifiers and titles are sent, and only when you choose Look up.")
            )
        self.size_for(80)
        (self.password if self.user.text() else self.address).setFocus()

    def source(self) -> str:
        address = self.address.text().strip()
        if address.lower() in PRESET_NAMES:
            return address.lower()
        return passwords.with_login(address, self.user.text().strip(), self.password.text())

    def accept(self) -> None:
        try:
            server_named(self.source())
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
        return passwords.without_secrets(name)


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
            self._add(passwords.keep(dialog.source()))

    def ask_for_passwords(self) -> bool:
        """For the ticked servers that lack one. False if the user would rather not go on."""
        for item in self._items():
            name = item.data(_NAME)
            lacking = name in self.ticked() and passwords.lacks_secret(passwords.with_secrets(name))
            if lacking and name not in _without_password:
                if not prompts.run_dialog(dialog := AddressDialog(self.window(), name)):
                    return False
                if dialog.source() == name:
                    _without_password.add(name)
                self.list.takeItem(self.list.row(item))
                self._add(passwords.keep(dialog.source()))
        return True

    def password_warnings(self) -> list[str]:
        names = [each.data(_NAME) for each in self._items()]
        brief = ", ".join(_label(name) for name in names if passwords.is_kept_until_closing(name))
        exposed = ", ".join(_label(name) for name in names if passwords.has_secret(name))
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
