"""Triage: the fields that the user looks after, the counts, and what can be done with the one chosen."""

from functools import partial
from time import monotonic

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QMenu, QSizePolicy, QVBoxLayout, QWidget

from marcedit_cn.i18n import _, later, number
from marcedit_cn.ui.page.count_rows import safe_fixes
from marcedit_cn.ui.page.count_table import CountTable
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Look, button
from marcedit_cn.ui.widgets.keys import key_of
from marcedit_cn.ui.widgets.text import menu_text, tooltip
from marcedit_cn.workflows.record_list.facets import OF_THE_SITTING, Topic
from marcedit_cn.workflows.record_list.triage import Triage

_REVIEW = ("review", later("Review these…"))
_LABELS = ("labels", later("Print labels…"))
_OUR_NUMBERS = ("propose-all", later("Make our numbers…"))
# The commands that are offered for the records of each count.
_OFFERS = {
    Topic.ALL: (("report", later("Export a report…")), _OUR_NUMBERS),
    Topic.UNNUMBERED: (("supply", later("Look them up…")), _OUR_NUMBERS),
    Topic.NOT_READY: (_REVIEW, _OUR_NUMBERS),
    Topic.EDITED: (("changes", later("Hand them over…")), _LABELS),
    Topic.COPIES: (("update-all-copies", later("Update them all…")),),
    Topic.UNFINISHED: (("edit-record", later("Go to the text")),),
}
_FIX, _FIX_HABIT = ("rule-fixes", later("Fix these…")), ("rule-fixes", later("Fix them all…"))
_SECONDS_BETWEEN_COUNTS = 1  # while the file is being checked


class CountsPanel(QWidget):
    commanded = Signal(str)
    counted = Signal()
    fields_changed = Signal()

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file, self._asked_at = file, 0.0
        self.triage, self.is_checking = Triage([]), True
        self.fields = self._fields_here()
        self.table = CountTable()
        self.my_fields = button("", self.choose_fields, Look.QUIET)
        self.my_fields.setLayoutDirection(Qt.LayoutDirection.RightToLeft)  # the arrow follows the words
        self.my_fields.setToolTip(
            tooltip(_("F8, the counts and the safe fixes keep to the fields that you look after."))
        )
        self._offered: list[tuple[str, str]] = []
        self.offers = [
            button(_(text), partial(self._take_offer, at))
            for at, (_name, text) in enumerate(_OFFERS[Topic.ALL])
        ]
        self._lay_out()
        file.indexer.updated.connect(self._ask)
        file.indexer.progressed.connect(self._progressed)
        file.preferences.my_fields_changed.connect(self._fields_chosen)
        file.preferences.look_changed.connect(self.refresh)
        for signal in (file.copies.changed, file.unfinished_changed):
            signal.connect(self.refresh)

    def _lay_out(self) -> None:
        layout, row = QVBoxLayout(self), QHBoxLayout()
        self._row = row
        layout.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
        layout.setSpacing(theme.GAP // 2)
        for each in (self.my_fields, *self.offers):
            each.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
            each.setMinimumWidth(theme.MARGIN)
        for each in self.offers:
            row.addWidget(each)
        row.addStretch()
        layout.addWidget(self.my_fields, 0, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        layout.addWidget(self.table, 1)
        layout.addLayout(row)

    @property
    def safe_fixes(self) -> int:
        return safe_fixes(self.triage, self.fields)

    def _fields_here(self) -> frozenset[str]:
        """The user's fields, less those that no format of this file has. None at all means every one."""
        return self._file.preferences.my_fields.intersection(self.triage.defined or self._file.profile.fields)

    def _fields_chosen(self) -> None:
        self.fields = self._fields_here()
        self.fields_changed.emit()
        self._ask()

    def _progressed(self) -> None:
        if self._file.indexer.activity:
            self.is_checking = True
            if monotonic() - self._asked_at > _SECONDS_BETWEEN_COUNTS:
                self._ask()
        elif self.is_checking:
            self._ask()

    def _ask(self) -> None:
        fields, self._asked_at = self.fields, monotonic()
        indexer = self._file.indexer
        indexer.ask(self, lambda file_index: (file_index.triage(fields), bool(indexer.activity)), self._hear)

    def _hear(self, answer: tuple[Triage, bool]) -> None:
        """The check has not ended until its last counts are here."""
        self.triage, self.is_checking = answer
        self.refresh() if self.fields == self._fields_here() else self._fields_chosen()

    def refresh(self) -> None:
        file = self._file
        records = {topic: len(file.records_of(topic)) for topic in OF_THE_SITTING}
        self.table.show_counts(self.triage, {Topic.ALL: len(file.document), **records})
        self.my_fields.setText(menu_text(self._fields_in_words()))
        self.my_fields.setIcon(theme.icon("down"))
        self._offer()
        self.counted.emit()

    def _fields_in_words(self) -> str:
        tags = ", ".join(sorted(self.fields or self._file.preferences.my_fields))
        if self.fields:
            return _("My fields: {tags}", tags=tags)
        return _("My fields: all (no {tags} in this format)", tags=tags) if tags else _("My fields: all")

    def _offer(self) -> None:
        count = self.table.count
        assert count
        fixes = [_FIX] if count.fixable else [_FIX_HABIT] * bool(count.throughout)
        offers = _OFFERS.get(count.facet.topic, (_REVIEW, *fixes))
        is_all_ready = count.facet.topic is Topic.ALL and not self.triage.not_ready
        self._offered = [each for each in offers if each != _OUR_NUMBERS or not is_all_ready]
        for at, each in enumerate(self.offers):
            if at < len(self._offered):
                command, text = self._offered[at]
                each.setText(_(text))
                each.setToolTip(key_of(self, command))
                each.setEnabled(bool(count.number))
            each.setVisible(at < len(self._offered))
        self._fit_offers()

    def _fit_offers(self) -> None:
        """One above the other, if large text leaves no room for both in a row."""
        needed = sum(each.sizeHint().width() + theme.GAP for each in self.offers[: len(self._offered)])
        directions = QBoxLayout.Direction
        self._row.setDirection(directions.LeftToRight if needed <= self.width() else directions.TopToBottom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_offers()

    def _take_offer(self, at: int) -> None:
        self.commanded.emit(self._offered[at][0])

    def choose_fields(self) -> None:
        preferences, known, menu = self._file.preferences, self._file.profile.fields, QMenu(self)
        mine = preferences.my_fields
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        choices = [(_("All fields"), frozenset[str](), not mine)]
        for tag in sorted({*self.triage.fields, *mine}):
            name = _(known[tag].label) if tag in known else ""
            text = f"{menu_text(f'{tag}  {name}')}\t{number(self.triage.fields.get(tag, 0))}"
            choices.append((text, mine ^ {tag}, tag in mine))
        for text, tags, ticked in choices:
            action = menu.addAction(text, partial(preferences.set_my_fields, tags))
            action.setCheckable(True)
            action.setChecked(ticked)
        menu.insertSeparator(menu.actions()[1]) if choices[1:] else None
        menu.popup(self.my_fields.mapToGlobal(self.my_fields.rect().bottomLeft()))
        menu.setActiveAction(menu.actions()[0])
