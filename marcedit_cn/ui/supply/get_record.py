"""The dialog that gets one record from a server, by a number that is typed or scanned."""

from functools import partial
from itertools import pairwise
from textwrap import shorten

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPlainTextEdit, QWidget

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import kind_of, title_of
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.supply.address_dialog import ask_for_server, needs_password
from marcedit_cn.ui.supply.source_list import password_warnings, source_label
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, announce, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import readable, visible
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import PRESET_NAMES, is_server, server_named
from marcedit_cn.workflows.supply import one_record

_CALL_NUMBER_TAGS = ("050", "060", "070", "082", "090", "092", "099")


def _row(hit: one_record.Hit) -> TableRow[Record]:
    record, kind = hit.record, kind_of(hit.record)
    author = " ".join(record.values(("100", "110", "111"), "ab"))
    published = " ".join([*record.values(("250",), "a"), *record.values(("260", "264"), "bc")])
    numbers = (" ".join(field.values("ab")) for field in record.fields(_CALL_NUMBER_TAGS))
    cells = (title_of(record, kind), author, published, " | ".join(numbers), hit.found_by)
    return TableRow(record, [readable(cell[:200]) for cell in cells])


def _beside(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget, widget is widgets[0])
    return row


class GetRecordDialog(FormDialog):
    """Once it is accepted, `record` is the one to open, and `tab_name` names it."""

    record: Record

    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, _("Get a Record"), _("Open"))
        self._settings, self.tab_name = preferences.settings, ""
        self._add_question()
        self._add_hits()
        self.size_for(130, 34)
        self._list_servers(self._settings.record_server)
        (self.number if self.server.value() else self.server).setFocus()

    def _add_question(self) -> None:
        self.server, self.number = Dropdown(_("Server"), width=24), QLineEdit()
        self.number.setAccessibleName(_("ISBN, OCLC number or LCCN"))
        self.add_server = button(_("Add a server…"), self._add_server)
        self.edit = button(_("Edit…"), self._edit_server)
        self.remove = button(_("Remove"), self._remove_server)
        self.go = button(_("Get it"), self._get)
        self.form.addRow(
            _("{label}:", label=_("Server")), _beside(self.server, self.add_server, self.edit, self.remove)
        )
        self.form.addRow(_("{label}:", label=self.number.accessibleName()), _beside(self.number, self.go))
        self.server.activated.connect(self._start_over)
        self.number.textEdited.connect(self._start_over)

    def _add_hits(self) -> None:
        self.remark, self.text = ElidedLabel(2), QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.model = RowsModel[Record](
            _("Title"), _("Author"), _("Published"), _("Call number"), _("Found by")
        )
        self.table = Table(_("Records found"), self.model, (0, 20, 0, 20, 18))
        self.table.placeholder = _(
            "A sure match opens at once. Other records are listed here, to choose from."
        )
        self.table.installEventFilter(self)
        self.table.selectionModel().currentRowChanged.connect(self._show_record)
        self.table.doubleClicked.connect(self.accept)
        self.text.setAccessibleName(_("Record"))
        for widget, share in ((self.remark, 0), (self.table, 2), (self.text, 3)):
            self.body.addWidget(widget, share)
        stops = (
            self.server,
            self.add_server,
            self.edit,
            self.remove,
            self.number,
            self.go,
            self.table,
            self.text,
        )
        for before, after in pairwise((*stops, *self.buttons.buttons())):
            QWidget.setTabOrder(before, after)

    def _list_servers(self, chosen: str) -> None:
        """A scanner presses Enter, so no server is chosen that the user has not added or chosen before."""
        own = [name for name in self._settings.sources if is_server(name)]
        pairs = [(name, visible(source_label(name))) for name in dict.fromkeys((*own, *PRESET_NAMES))]
        if not own and chosen not in PRESET_NAMES:
            pairs.insert(0, ("", _("Choose a server, or add your library's")))
        self.server.offer(pairs, chosen)
        self._start_over()

    def _add_server(self) -> None:
        if name := ask_for_server(self):
            self._replace_server("", name)
            self.number.setFocus()

    def _edit_server(self) -> bool:
        """False on Cancel."""
        if answer := ask_for_server(self, name := self.server.value()):
            self._replace_server(name, answer)
            self.number.setFocus()
        return bool(answer)

    def _remove_server(self) -> None:
        self.server.setFocus()
        passwords.forget(name := self.server.value())
        self._replace_server(name, "")

    def _replace_server(self, old: str, new: str) -> None:
        """In the one list of sources, which look-ups share."""
        settings = self._settings
        added = [new] if new and new not in PRESET_NAMES else []
        settings.sources = added + [name for name in settings.sources if name not in (old, new)]
        ticked = (new if name == old else name for name in settings.ticked_sources)
        settings.ticked_sources, settings.record_server = list(filter(None, ticked)), new
        settings.save()
        self._list_servers(new)

    def _start_over(self) -> None:
        name = self.server.value()
        for each in (self.edit, self.remove):
            each.setEnabled(name in self._settings.sources)
        self.remark.show_text(" ".join(password_warnings([name])) or _("Only this number is sent."))
        self._list([])

    def _list(self, hits: list[one_record.Hit]) -> None:
        self.model.show(list(map(_row, hits)))
        self.table.selectRow(0)
        self._show_record()
        self.ok.setEnabled(bool(hits))
        (self.ok if hits else self.go).setDefault(True)

    def _current(self) -> Record | None:
        row = self.table.currentIndex().row()
        return self.model.rows[row].subject if 0 <= row < len(self.model.rows) else None

    def _show_record(self) -> None:
        fields = record.fields() if (record := self._current()) else []
        self.text.setPlainText(
            "\n".join(readable(to_notation(field, self._settings.delimiter)) for field in fields)
        )

    def _tell(self, text: str, focus: QWidget) -> None:
        self.remark.show_text(text)
        self.activateWindow()
        self.number.selectAll()  # so that the next scan replaces it
        focus.setFocus()
        announce(self, text)

    def _get(self) -> None:
        if not self.server.value():
            self._tell(_("Choose a server first."), self.server)
        elif not self.number.text().strip():
            self._tell(_("Type or scan a number."), self.number)
        elif not needs_password(self.server.value()) or self._edit_server():
            self._settings.record_server = self.server.value()
            self._settings.save()
            self._start_over()
            self._ask()

    def _ask(self) -> None:
        try:
            work = partial(one_record.find, server_named(self.server.value()), self.number.text())
            found = run_with_progress(self, _("Asking the server…"), work)
        except InputError as error:
            self._tell(str(error), self.number)
        except CancelledError:
            self._tell(_("The search was stopped."), self.number)
        else:
            self._list(found.hits)
            if found.is_sure:
                self.accept()
            else:
                self._tell(found.summary(), self.table if found.hits else self.number)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The next book's scan must start a new search, or its Enter would open a record of the last."""
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.text().isalnum():
            self.number.setFocus()
            self.number.selectAll()
            self.number.insert(event.text())
            return True
        return False

    def accept(self) -> None:
        if record := self._current():
            self.record = record
            self.tab_name = (
                shorten(title_of(record, kind_of(record)), 40, placeholder="") or self.number.text()
            )
            super().accept()
