"""The dialog that takes a server's address and login, and tries them."""

import re
from functools import partial
from urllib.parse import unquote

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QWidget

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, announce, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.prompts import run_dialog
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import (
    PRESET_NAMES,
    Z3950_PORT,
    is_z3950,
    server_named,
    z3950_address,
)
from marcedit_cn.workflows.servers.protocol import RequestError
from marcedit_cn.workflows.servers.trial import try_out

_SRU, _Z3950 = "sru", "z3950"
# Libraries publish a server as host:port/database, with or without a protocol before it.
_WHOLE = re.compile(r"(?:[\w.]+://|tcp:)?(\[.*\]|[^:/@]+)(?::(\d*))?(?:/([^?]*))?")
_MADE_OF_PARTS = re.compile(
    rf"z3950://(\[.*\]|[^:/]+):(\d+)/([^?#]+)(?:\?encoding=({'|'.join(Iso2709.encodings)}))?"
)
_without_password: set[str] = set()  # servers that take a name alone, so that the user is asked only once


class AddressDialog(FormDialog):
    def __init__(self, parent: QWidget, known: str = "") -> None:
        """`known` is the address of a server that is to be changed, or that lacks its password or key."""
        lacks_password = needs_password(known)
        title = (
            _("Password of the Server")
            if lacks_password
            else _("Edit the Server")
            if known
            else _("Add a Server")
        )
        super().__init__(parent, title)
        self._advice = (
            _("This computer has no password or key for the server. A key goes in the address.")
            if lacks_password
            else _("Only identifiers and titles are sent, and only when you ask.")
        )
        self._add_rows()
        self.remark = ElidedLabel(4)
        self.body.addWidget(self.remark)
        self.trial = button(_("Try it"), self._try)
        self.buttons.addButton(self.trial, QDialogButtonBox.ButtonRole.ActionRole)
        QWidget.setTabOrder(self.password, self.trial)
        self._fill(passwords.with_secrets(known))
        self._show_rows()
        self.size_for(80)
        first = self.host if self.protocol.value() == _Z3950 else self.address
        (self.password if lacks_password and self.user.text() else first).setFocus()

    def _fill(self, source: str) -> None:
        address, user = passwords.split_login(source)
        self.user.setText(user)
        self.password.setText(passwords.password_in(source))
        # Only an address that the boxes would give back whole is taken apart.
        if parts := _MADE_OF_PARTS.fullmatch(address):
            self.protocol.choose(_Z3950)
            self.host.setText(parts[1])
            self.port.setText(parts[2])
            self.database.setText(unquote(parts[3]))
            self.encoding.choose(parts[4] or "")
        else:
            self.address.setText(address)

    def _add_rows(self) -> None:
        self.protocol = Dropdown("", [(_SRU, "SRU"), (_Z3950, "Z39.50")])
        self.address, self.host, self.port, self.database = (QLineEdit() for _box in range(4))
        named = [(encoding, encodings.name_of(encoding)) for encoding in Iso2709.encodings]
        self.encoding = Dropdown("", [("", _("Worked out from each record")), *named])
        self.user, self.password = QLineEdit(), QLineEdit()
        self.address.setPlaceholderText("https://…")
        self.user.setPlaceholderText(_("If the server asks for one"))
        self.port.setPlaceholderText(str(Z3950_PORT))
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self.add(_("Protocol"), self.protocol)
        self.add(_("Address"), self.address)
        self.add(_("Host"), self.host)
        self.add(_("Port"), self.port)
        self.add(_("Database"), self.database)
        self.add(_("Encoding"), self.encoding)
        self.add(_("User name"), self.user)
        self.add(_("Password"), self.password)
        self.protocol.currentIndexChanged.connect(self._show_rows)
        self.host.editingFinished.connect(self._spread_host)
        for box in (self.address, self.host, self.port, self.database, self.user, self.password):
            box.textEdited.connect(self._advise)  # what was said of other settings no longer holds

    def _show_rows(self) -> None:
        by_parts = self.protocol.value() == _Z3950
        self.form.setRowVisible(self.address, not by_parts)
        for widget in (self.host, self.port, self.database, self.encoding):
            self.form.setRowVisible(widget, by_parts)
        self._advise()

    def _advise(self) -> None:
        is_plain = self.protocol.value() == _Z3950 or is_z3950(self.address.text())
        self.remark.show_text(" ".join([self._advice, *[_(passwords.UNENCRYPTED)] * is_plain]))

    def _spread_host(self) -> None:
        if whole := _WHOLE.fullmatch(self.host.text().strip()):
            for box, part in zip((self.host, self.port, self.database), whole.groups(), strict=True):
                if part:
                    box.setText(part)

    def _from_parts(self) -> str:
        self._spread_host()
        host, port, database = (box.text().strip() for box in (self.host, self.port, self.database))
        for box, is_sound, complaint in (
            (
                self.host,
                re.fullmatch(r"[\w.:\[\]-]+", host),
                _("Give the host, such as catalog.example.org."),
            ),
            (
                self.port,
                re.fullmatch("[0-9]{0,5}", port) and 0 < int(port or 1) < 2**16,
                _("The port is a number, such as 210."),
            ),
            (self.database, database, _("Give the name of the database.")),
        ):
            if not is_sound:
                box.setFocus()
                raise InputError(complaint)
        return z3950_address(host, port, database, self.encoding.value())

    def source(self) -> str:
        """Raises InputError if it cannot be used."""
        address = self._from_parts() if self.protocol.value() == _Z3950 else self.address.text().strip()
        if address.lower() in PRESET_NAMES:
            return address.lower()
        source = passwords.with_login(address, self.user.text().strip(), self.password.text())
        server_named(source)
        return source

    def _tell(self, text: str) -> None:
        self.remark.show_text(text)
        announce(self, text)

    def _try(self) -> None:
        try:
            work = partial(try_out, server_named(self.source()))
            self._tell(run_with_progress(self, _("Trying the server…"), work))
        except (InputError, RequestError) as error:
            self._tell(str(error))
        except CancelledError:
            self._advise()

    def accept(self) -> None:
        try:
            self.source()
        except InputError as error:
            self._tell(str(error))
        else:
            super().accept()


def needs_password(name: str) -> bool:
    return name not in _without_password and passwords.lacks_secret(passwords.with_secrets(name))


def ask_for_server(parent: QWidget, known: str = "") -> str:
    """Its address as it may be written to a file, with any password put away; or nothing, on Cancel."""
    if not run_dialog(dialog := AddressDialog(parent, known)):
        return ""
    if dialog.source() == known:
        _without_password.add(known)
    passwords.forget(known)
    return passwords.keep(dialog.source())
