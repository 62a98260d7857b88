"""The words to print for each location's code."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets.controls import plain_label
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import DISPLAY, EDIT, ROOT, HeadedModel, Table, cell_data
from marcedit_cn.workflows.labels.lines import printable
from marcedit_cn.workflows.labels.options import location_pairs, location_text

_WORDS = 1  # the column that is typed in


class LocationModel(HeadedModel):
    """The codes that have words, and those of the labels in the list."""

    edited = Signal()

    def __init__(self, text: str) -> None:
        super().__init__((_("Code"), _("Words to print")))
        self._words = dict(location_pairs(text))
        self._codes = sorted(self._words, key=str.casefold)

    def add_codes(self, codes: Iterable[str]) -> None:
        known = {code.casefold() for code in self._codes}
        new = {code.casefold(): code for code in codes if code.isprintable() and "=" not in code}
        if added := [new[key] for key in new.keys() - known]:
            self.beginResetModel()
            self._codes = sorted(self._codes + added, key=str.casefold)
            self.endResetModel()

    def text(self) -> str:
        return location_text(self._words.items())

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._codes)

    def flags(self, index: Index) -> Qt.ItemFlag:
        typed_in = index.isValid() and index.column() == _WORDS
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if typed_in else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        code = self._codes[index.row()]
        return cell_data((code, self._words.get(code, ""))[index.column()], DISPLAY if role == EDIT else role)

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role != EDIT or not index.isValid() or index.column() != _WORDS:
            return False
        code = self._codes[index.row()]
        self._words.pop(code, None)
        if words := printable(value):
            self._words[code] = words
        self.dataChanged.emit(index, index)
        self.edited.emit()
        return True


class LocationsForm(QWidget):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.model = LocationModel(text)
        self.table = Table(_("Locations"), self.model, (18, 0))
        self.table.placeholder = _("These copies have no location codes.")
        self.table.setEditTriggers(
            QAbstractItemView.EditTrigger.AllEditTriggers ^ QAbstractItemView.EditTrigger.CurrentChanged
        )
        self.table.selectionModel().currentChanged.connect(self._go_to_words)
        advice = _(
            "Type the words to print for the places of these copies. They go on top, "
            "unless the Content tab puts them elsewhere. “ / ” starts a line."
        )
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(advice, wrap=True))
        layout.addWidget(self.table, 1)

    def _go_to_words(self, index: Index) -> None:
        if index.isValid() and index.column() != _WORDS:
            self.table.setCurrentIndex(self.model.index(index.row(), _WORDS))
