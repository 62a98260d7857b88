"""The sheet of keyboard shortcuts, on which they can be reassigned."""

from collections.abc import Sequence

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QKeySequenceEdit, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets.controls import ElidedLabel, announce, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.keys import Command, keys_for, plain_name
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow


class KeysDialog(FormDialog):
    def __init__(
        self, parent: QWidget, commands: Sequence[tuple[str, Command]], chosen: dict[str, str]
    ) -> None:
        """`commands` pairs each with the name of its menu."""
        super().__init__(parent, _("Keyboard Shortcuts"))
        self._commands, self.chosen = commands, dict(chosen)
        self.model = RowsModel[Command](_("Menu"), _("Command"), _("Keys"))
        self.table = Table(_("Keyboard Shortcuts"), self.model, (10, 0, 32))
        self.recorder, self.remark = QKeySequenceEdit(maximumSequenceLength=1), ElidedLabel(2, muted=True)
        self.recorder.setAccessibleName(_("New keys"))
        self.remark.show_text(
            _(
                "In a form, Tab moves on, Enter opens or closes a cell, Esc takes back its typing, and a "
                "code typed in a dropdown chooses it."
            )
        )
        row = QHBoxLayout()
        row.addWidget(plain_label(_("{label}:", label=_("New keys"))))
        row.addWidget(self.recorder, 1)
        row.addWidget(button(_("No keys"), lambda: self._assign(QKeySequence())))
        row.addWidget(button(_("Restore all"), self._restore))
        self.body.addWidget(self.table)
        self.body.addLayout(row)
        self.body.addWidget(self.remark)
        self.recorder.editingFinished.connect(self._recorded)
        self._show()
        self.table.selectRow(0)
        self.size_for(90, 38)
        self.table.setFocus()

    def _recorded(self) -> None:
        if not (keys := self.recorder.keySequence()).isEmpty():
            self.recorder.clear()
            self._assign(keys)

    def _show(self) -> None:
        rows = []
        for menu, command in self._commands:
            keys = ", ".join(
                dict.fromkeys(
                    each.toString(QKeySequence.SequenceFormat.NativeText)
                    for each in keys_for(command, self.chosen)
                )
            )
            rows.append(
                TableRow(
                    command,
                    (plain_name(menu), plain_name(command.text), keys),
                    bold=command.id in self.chosen,
                )
            )
        self.model.show(rows)

    def _assign(self, keys: QKeySequence) -> None:
        command, text = self.model.rows[self.table.currentIndex().row()].subject, keys.toString()
        if (
            text
            and not any(name in text for name in ("Ctrl+", "Alt+", "Meta+"))
            and not text.removeprefix("Shift+")[1:].isdigit()
        ):
            self._say(_("Use a function key, or add Ctrl or Alt, so that typing is not disturbed."))
            return
        self._say("")
        for _menu, other in self._commands:
            if other is not command and keys in (theirs := keys_for(other, self.chosen)):
                self.chosen[other.id] = "; ".join(each.toString() for each in theirs if each != keys)
                self._say(
                    _("{keys} has been taken from “{command}”.", keys=text, command=plain_name(other.text))
                )
        self.chosen[command.id] = text
        self._show()
        self.table.setFocus()

    def _say(self, text: str) -> None:
        self.remark.show_text(text)
        announce(self, text)

    def _restore(self) -> None:
        self.chosen = {}
        self._show()
