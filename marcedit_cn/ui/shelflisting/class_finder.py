"""The box for a class or for words, and the classes that it offers."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets.controls import ElidedLabel, announce
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.shelflisting import starts
from marcedit_cn.workflows.shelflisting.class_search import search
from marcedit_cn.workflows.shelflisting.class_suggestions import Suggestion

_FOR_THE_LIST = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_MOST = 200


class ClassFinder(QObject):
    """With nothing typed, it lists the classes of the library's own books. Words search the captions."""

    chosen = Signal(str)  # a class; empty goes back to the record's own

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._scheme, self._suggestions = "lc", list[Suggestion]()
        self.box = QLineEdit(placeholderText=_("A class, or English words"))
        self.model = RowsModel[tuple[str, str]](_("Class"), _("Subject"), _("Our books"))
        self.table = Table(_("Classes"), self.model, (13, 0, 0))
        self.table.setTextElideMode(Qt.TextElideMode.ElideLeft)  # the last caption says most
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.remark = ElidedLabel(2, muted=True)
        self.box.textEdited.connect(self._search)
        self.box.installEventFilter(self)
        self.table.selectionModel().currentRowChanged.connect(self._choose)

    @property
    def question(self) -> str:
        """What is in doubt about a class that was picked from the list."""
        if not (index := self.table.currentIndex()).isValid():
            return ""
        if not self.table.isColumnHidden(2):
            return _("Is this the right class? It is only suggested by your other books.")
        row = self.model.rows[index.row()]
        if row.subject[0] == row.cells[0]:
            return ""
        return _(
            "Which class in {classes} is it? This is only the first. Type the right one.",
            classes=row.cells[0],
        )

    def suggest(self, suggestions: Sequence[Suggestion], scheme: str) -> None:
        self._scheme, self._suggestions = scheme, list(suggestions)
        self._list(self._suggested())

    def _suggested(self) -> list[TableRow[tuple[str, str]]]:
        self.table.showColumn(2)
        self.table.placeholder = _(
            "None of your books shares its subjects or its author. Type words to search."
        )
        return [
            TableRow((each.text, readable("; ".join(each.titles))), (each.text, each.caption, each.support))
            for each in self._suggestions
        ]

    def _list(self, rows: list[TableRow[tuple[str, str]]]) -> None:
        self.table.selectionModel().clear()
        self.model.show(rows)
        self.table.scrollToTop()
        self.remark.show_text("")

    def _search(self, text: str) -> None:
        if not text.strip():
            self._list(self._suggested())
            self.chosen.emit("")
            return
        caution = _("The captions are broad. The full schedules give the exact number within a range.")
        found = search(text, self._scheme)[:_MOST]
        self.table.hideColumn(2)
        self.table.placeholder = _("No caption has these words.")
        self._list([TableRow((each.first, caution), (each.classes, each.path, "")) for each in found])
        if found and not starts.is_class(text, self._scheme):
            self.choose_first()
        else:
            self.chosen.emit(text)

    def choose_first(self) -> None:
        self.table.setCurrentIndex(self.model.index(0, 0))

    def _choose(self) -> None:
        if (index := self.table.currentIndex()).isValid():
            row = self.model.rows[index.row()]
            text, remark = row.subject
            self.remark.show_text(remark)
            self.chosen.emit(text)
            announce(self.box, " ".join(map(str, row.cells)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows choose a row while the keyboard stays in the box."""
        if (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and event.key() in _FOR_THE_LIST
        ):
            if self.table.currentIndex().isValid():
                QApplication.sendEvent(self.table, event)
            else:
                self.choose_first()
            return True
        return False
