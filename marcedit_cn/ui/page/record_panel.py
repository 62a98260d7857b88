"""The left column: the search, the counts, and the list of the records that they pick."""

from array import array
from collections.abc import Collection, Iterator, Sequence
from time import monotonic
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QProgressBar, QSplitter, QVBoxLayout, QWidget

from marcedit_cn.i18n import _, counted, later, number
from marcedit_cn.ui.page.counts_panel import CountsPanel
from marcedit_cn.ui.page.record_list import RecordListModel
from marcedit_cn.ui.page.record_table import RecordTable
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, Look, announce, button
from marcedit_cn.ui.widgets.pending_jump import PendingJump
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.text import tooltip
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, Facet, Topic
from marcedit_cn.workflows.record_list.query import Query

if TYPE_CHECKING:
    from marcedit_cn.workflows.record_list.file_index import FileIndex

_ORDERS = {
    "n": later("File order"),
    "call_number": later("Shelf order"),
    "status": later("Gravest first"),
    "title": later("By title"),
    "id": later("By id"),
}
_TYPING_MS = 100


class RecordPanel(QWidget):
    entered = Signal()  # Enter on a record: the user wants to edit it
    relisted = Signal()

    def __init__(self, file: OpenFile, counts: CountsPanel) -> None:
        super().__init__()
        self._file, self._counts, self.preferences = file, counts, file.preferences
        self.query = Query(facet=Facet(fields=counts.fields))  # as asked for
        self._mended = 0  # records that are still listed, though the filter no longer finds them
        self._following = False
        self._jump = PendingJump(self)  # to the first record that a new query finds
        self._asked_at = 0.0
        self._anchor = -1  # the row that the current record had when it dropped out of the list
        self.model = RecordListModel(file)
        self.search = QLineEdit(placeholderText=_("Search, or scan a barcode"), clearButtonEnabled=True)
        self.search.setAccessibleName(_("Search"))
        self.search.setToolTip(
            tooltip(_("A barcode, an ISBN, an OCLC number, a call number, an author, or any words."))
        )
        self.order = Dropdown(_("Order"), [(column, _(name)) for column, name in _ORDERS.items()])
        self.order.setProperty("look", Look.QUIET.value)
        self.table = RecordTable(self.model)
        self.count = ElidedLabel(muted=True)
        self.marks = button("", self.filter_by_marks, Look.QUIET)
        self.marks.setAccessibleName(_("End the filter by tag or scheme"))
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(theme.GAP // 2)
        self.progress.setAccessibleName(_("Progress"))
        self._lay_out()
        self._connect()
        self._change()

    @property
    def listed(self) -> Query:
        """The query as it has been answered."""
        return self.model.query

    def _lay_out(self) -> None:
        lower, head, layout = QWidget(), QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(self.count, 1)
        head.addWidget(self.order)
        column = QVBoxLayout(lower)
        column.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
        column.setSpacing(2)
        column.addLayout(head)
        column.addWidget(self.marks, 0, Qt.AlignmentFlag.AlignLeft)
        column.addWidget(self.table, 1)
        column.addWidget(self.progress)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(self._counts)
        self.splitter.addWidget(lower)
        layout.setContentsMargins(theme.GAP, theme.GAP, 2, 0)
        layout.setSpacing(2)
        layout.addWidget(self.search)
        layout.addWidget(self.splitter, 1)

    def _connect(self) -> None:
        file = self._file
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing.timeout.connect(self._search)
        self.search.textChanged.connect(self._typing.start)
        self.search.returnPressed.connect(self._search)
        self.search.returnPressed.connect(self.table.setFocus)
        self.order.activated.connect(lambda: self._change(sort=self.order.value(), descending=False))
        self._counts.table.facet_chosen.connect(self.filter_by)
        self._counts.table.entered_row.connect(self.table.setFocus)
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        self.table.doubleClicked.connect(self.entered)
        self.table.entered_row.connect(self.entered)
        self.table.typed.connect(self._begin_search)
        file.shown_in_full.connect(self._follow)
        file.records_changed.connect(self._records_changed)
        file.batch_applied.connect(self._ask)
        file.indexer.progressed.connect(self._progressed)
        file.indexer.updated.connect(self._indexed)
        self._counts.fields_changed.connect(self._fields_changed)
        for signal in (file.copies.changed, file.unfinished_changed):
            signal.connect(self._waiting_changed)

    def _begin_search(self, text: str) -> None:
        self.search.setFocus()
        self.search.setText(text)

    def _search(self) -> None:
        """The book in hand is looked for in the whole file, whatever count was chosen."""
        self._typing.stop()
        if (text := self.search.text().strip()) != self.query.text:
            facet = Facet(fields=self.query.facet.fields) if text else self.query.facet
            self._change(text=text, facet=facet)
        elif text and (self.query != self.listed or not self.model.indexes):
            self._jump.begin()  # Enter, which is a key like any other, has just called it off

    def filter_by(self, facet: Facet) -> None:
        """List just the records that a count counts."""
        self.search.clear()
        self.query = Query(facet=facet, sort=self.query.sort, descending=self.query.descending)
        self._change()

    def show_topic(self, topic: Topic) -> None:
        self.filter_by(Facet(topic, self._counts.fields))

    def filter_by_marks(self, has_tag: str = "", lacks_tag: str = "", scheme: str = "") -> None:
        """Any tag, and not only those of call numbers."""
        self._change(has_tag=has_tag, lacks_tag=lacks_tag, scheme=scheme)

    def toggle_problems(self) -> None:
        problems = Facet(Topic.PROBLEMS, self._counts.fields)
        self._change(facet=problems._replace(topic=Topic.ALL) if self.query.facet == problems else problems)

    def clear_filters(self) -> None:
        self.show_topic(Topic.ALL)

    def _fields_changed(self) -> None:
        topic = self.query.facet.topic
        self._change(facet=Facet(Topic.PROBLEMS if topic is Topic.ELSEWHERE else topic, self._counts.fields))

    def sort_by(self, column: str) -> None:
        """Choosing the same order again reverses it."""
        self.order.choose(column)
        self._change(sort=column, descending=column == self.query.sort and not self.query.descending)

    def _change(self, **parts: Any) -> None:
        self.query = self.query._replace(**parts)
        self._jump.begin()
        self._counts.table.show_facet(self.query.facet)
        self._counts.refresh()
        self.marks.setText(", ".join(self.query.marks_in_words()))
        self.marks.setIcon(theme.icon("delete"))
        self.marks.setVisible(bool(self.marks.text()))
        self._ask()

    def given(self) -> list[int]:
        """What the file's index must be told, to answer the query."""
        return list(self._file.records_of(self.query.facet.topic))

    @property
    def is_growing(self) -> bool:
        """Whether the list may lack records, which the check has not reached."""
        return bool(self._file.indexer.activity)

    def complete_list(self, parent: QWidget) -> Sequence[int]:
        """What will be listed once the file is checked. Raises CancelledError."""
        query, given, indexer = self.listed, self.given(), self._file.indexer
        self._file.recheck_edits()
        return run_with_progress(
            parent,
            _("Checking"),
            lambda progress: indexer.consult(lambda file_index: file_index.select(query, given), progress),
        )

    def _ask(self) -> None:
        """Single edits do not ask again, so that a record stays listed while it is being mended."""
        query, given, self._asked_at = self.query, self.given(), monotonic()
        if not query.is_whole_file:
            self._file.recheck_edits()
            self._file.indexer.ask(
                self,
                lambda file_index: file_index.select(query, given),
                lambda found: self._show(query, found),
            )
        elif self.listed != query or not self.count.text():
            self._show(query, None)
        else:
            self._jump.end()

    def _show(self, query: Query, indexes: "array[int] | None") -> None:
        if query != self.query:
            return
        renewed, self._mended = query != self.listed, 0
        if not renewed and indexes is not None and indexes == self.model.indexes:
            if indexes or not self._file.indexer.activity:
                self._jump.end()
            self._progressed()
            return
        scrolled, self._anchor = self.table.verticalScrollBar().value(), -1
        self.model.show(query, indexes)
        if self._jump.is_wanted and indexes and self.model.row_of(self._file.index) < 0:
            self._file.go_to(indexes[0])
        if indexes or not query.text or not self._file.indexer.activity:
            self._jump.end()
        self._follow()
        if not renewed:
            self.table.verticalScrollBar().setValue(scrolled)
        self._progressed()
        self.relisted.emit()
        if renewed and query.filters:
            announce(self, self.count.text())

    def _waiting_changed(self) -> None:
        """Once nothing is left to see to, the list is the whole file again, where F8 has somewhere to go."""
        self.model.forget()
        if self.query.facet.topic in (Topic.COPIES, Topic.UNFINISHED) and not self.given():
            self.clear_filters()
        else:
            self._indexed([])

    def _indexed(self, indexes: list[int] | None) -> None:
        if indexes is None:
            self._ask()
        elif self.query == self.listed and self.query.facet.topic is not Topic.ALL:
            self._recount()

    def _recount(self) -> None:
        """After an edit, keep the list in step with the count that it stands for."""
        query, given, listed = self.query, self.given(), self.model.indexes

        def count(file_index: "FileIndex") -> "tuple[array[int], bool]":
            found = file_index.select(query, given)
            return found, set(listed).issuperset(found)

        def show(answer: "tuple[array[int], bool]") -> None:
            found, all_listed = answer
            if not all_listed or listed is not self.model.indexes or query.facet.topic is Topic.EDITED:
                self._show(query, found)
            elif query == self.query:
                self._mended = len(listed) - len(found)
                self._progressed()

        self._file.indexer.ask(self.count, count, show)

    def _progressed(self) -> None:
        indexer, total = self._file.indexer, len(self._file.document)
        self.model.grow()
        words = counted("{n} record", "{n} records", total)
        if self.listed.filters:
            found = len(self.model.indexes) - self._mended
            words = _("{listed} of {records}", listed=number(found), records=words)
            if self._mended:
                words += " · " + counted("{n} done", "{n} done", self._mended)
        if indexer.activity:
            words += f" · {_(indexer.activity)} {indexer.fraction:.0%}"
            if monotonic() - self._asked_at > 1 + total / 100_000:
                self._ask()
        self.count.show_text(words)
        self.progress.setVisible(bool(indexer.activity))
        self.progress.setValue(int(indexer.fraction * 100))
        self.table.empty.setVisible(not self.model.indexes)
        if not self.model.indexes:
            self.table.empty.show_words(*self._why_empty())

    def _why_empty(self) -> tuple[str, str]:
        if self._file.indexer.activity:
            return _("Nothing so far"), _("The file is still being read.")
        if self.listed.narrows_facet:
            return _("No record matches"), _("Try fewer words, or a part of the number.") * bool(
                self.listed.text
            )
        heading = _("Nothing to see to") if self.listed.facet.topic in OF_FINDINGS else _("No records")
        return heading, _("Choose All records to list the whole file.")

    def _records_changed(self, indexes: Collection[int] | None) -> None:
        self.model.forget(indexes, self.table.currentIndex().row())

    def _row_chosen(self, current: QModelIndex) -> None:
        if current.isValid() and not self._following:
            self._file.go_to(self.model.indexes[current.row()])

    def _follow(self) -> None:
        """Keep the current record's row current."""
        self.model.grow()
        was = self.table.currentIndex().row()
        row = self.model.row_of(self._file.index, was)
        if row != was:
            self._following, self._anchor = True, max(was, row)
            selection, flags = self.table.selectionModel(), self.table.selectionModel().SelectionFlag
            selection.setCurrentIndex(self.model.index(row, 0), flags.ClearAndSelect | flags.Rows)
            self._following = False

    def following(self, step: int, wrap: bool = False) -> Iterator[int]:
        """The listed records after the current one, or before it."""
        indexes, row = self.model.indexes, self.table.currentIndex().row()
        if row < 0:
            row = self._anchor if self._anchor >= 0 or step > 0 else len(indexes)
        rows = range(row + step, len(indexes) if step > 0 else -1, step)
        yield from (indexes[at] for at in rows)
        if wrap:
            rows = (
                range(min(row + 1, len(indexes)))
                if step > 0
                else range(len(indexes) - 1, max(row, 0) - 1, -1)
            )
            yield from (indexes[at] for at in rows)

    def step(self, step: int) -> None:
        self._file.go_to(next(self.following(step), self._file.index))

    def selected_count(self) -> int:
        return sum(span.height() for span in self.table.selectionModel().selection().toList())

    def selected(self) -> Sequence[int]:
        chosen = array("i")
        for span in sorted(self.table.selectionModel().selection().toList(), key=lambda span: span.top()):
            chosen.extend(self.model.indexes[span.top() : span.bottom() + 1])
        return chosen
