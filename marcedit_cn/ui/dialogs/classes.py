"""Find a Class: a search of LC's outline, whose choice goes into the current field."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, announce
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.editing.class_search import Topic, search, with_class

_FOR_THE_LIST = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class ClassDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Find a Class"), _("Use it"))
        self._page = page
        self.words = QLineEdit(placeholderText=_("English words, or a class: forest soils, SD390"))
        self.model = RowsModel[Topic](_("Class"), _("Subject"))
        self.table = Table(_("Classes"), self.model, (17, 0))
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # the last caption says most
        self.count, self.outcome, credit = ElidedLabel(muted=True), ElidedLabel(), ElidedLabel(2, muted=True)
        self.outcome.setFont(theme.data_font())
        credit.show_text(
            _(
                "From the Library of Congress Classification Outline (2015), as extracted by Matt Miller. "
                "The full schedules give the exact number within a range."
            )
        )
        self.add(_("Find"), self.words)
        for widget in (self.count, self.table, self.outcome, credit):
            self.body.addWidget(widget)
        self.words.textChanged.connect(self._search)
        self.words.installEventFilter(self)
        self.table.selectionModel().currentRowChanged.connect(self._propose)
        self.table.doubleClicked.connect(self.ok.click)
        self._propose()
        self.size_for(120, 32)
        self.words.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows choose a row while the keyboard stays in the search box."""
        if (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and event.key() in _FOR_THE_LIST
        ):
            QApplication.sendEvent(self.table, event)
            return True
        return False

    def _search(self, text: str) -> None:
        self.model.show([TableRow(each, (each.classes, each.path)) for each in search(text)])
        self.table.selectRow(0)
        self.table.scrollToTop()
        found = counted("{n} range found.", "{n} ranges found.", len(self.model.rows))
        self.count.show_text(found if text.strip() else "")
        self._propose()

    def _topic(self) -> Topic | None:
        row = self.table.currentIndex().row()
        return self.model.rows[row].subject if 0 <= row < len(self.model.rows) else None

    def _changed(self) -> tuple[Field, Cursor]:
        """Raises InputError if there is nowhere to put a class."""
        file, cursor, topic = self._page.file, self._page.file.cursor, self._topic()
        if file.record.locked or not cursor:
            raise InputError(
                file.record.locked or _("This record has no call-number field to put a class in.")
            )
        field = file.record.field(cursor.position)
        new, at, end = with_class(
            field, file.profile.fields[field.tag], cursor.subfield, topic.first if topic else ""
        )
        return new if topic else field, Cursor(cursor.position, at, span=(end, end))

    def _propose(self) -> None:
        topic, delimiter = self._topic(), self._page.file.preferences.settings.delimiter
        try:
            text, usable = to_notation(self._changed()[0], delimiter), bool(topic)
        except InputError as error:
            text, usable = str(error), False
        self.outcome.show_text(visible(text))
        self.ok.setEnabled(usable)
        if self.words.hasFocus():
            announce(self, f"{topic.classes} {topic.path}" if topic else self.count.text())

    def accept(self) -> None:
        field, cursor = self._changed()
        super().accept()
        self._page.file.edit_field(cursor._replace(span=None), field, _("class"))
        self._page.editor.go_to(cursor)
