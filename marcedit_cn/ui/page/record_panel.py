"""The record list with its search, filters and progress."""

from array import array
from collections.abc import Collection, Iterator, Sequence
from time import monotonic

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.rules import RULES
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.page.record_list import NUMBER, RecordListModel
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import Choice, Line
from marcedit_cn.ui.widgets.tables import Table
from marcedit_cn.workflows.catalog import SORT_COLUMNS, Catalog, Query
from marcedit_cn.workflows.summary import Status

_STATUSES = {"problems": Status.WARNING, "errors": Status.ERROR, "findings": Status.HINT}


class RecordPanel(QWidget):
    entered = Signal()  # Enter on a record: the user wants to edit it

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self.query = self.listed = Query()  # as asked for, and as answered
        self._rule = self._severity = ""
        self._mended = 0  # records that are still listed, though the filter no longer finds them
        self._following = False
        self._asked_at = 0.0
        self._anchor = -1  # the row that the current record had when it dropped out of the list
        self.model = RecordListModel(file.document)
        self.model.findings_of = file.findings_of
        self.search = QLineEdit(placeholderText=_("Search titles, numbers and ids"), clearButtonEnabled=True)
        self.search.setAccessibleName(_("Search"))
        self.status = Choice(_("Filter by status"), width=8)
        self.field = Choice(_("Filter by field or scheme"), width=8)
        self.table = Table(_("Records"), self.model, (4, 2, 20, 0, 9))
        self.count = Line(muted=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(self.count.sizeHint().height())
        self.progress.setAccessibleName(_("Progress"))
        self._offer_filters()
        self._lay_out()
        self._connect()
        self._follow()
        self._progressed()

    def _lay_out(self) -> None:
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.setAlternatingRowColors(True)
        header = self.table.horizontalHeader()
        header.setSortIndicator(NUMBER, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        filters, foot, layout = QGridLayout(), QHBoxLayout(), QVBoxLayout(self)
        filters.addWidget(self.search, 0, 0, 1, 2)
        filters.addWidget(self.status, 1, 0)
        filters.addWidget(self.field, 1, 1)
        foot.addWidget(self.count, 3)
        foot.addWidget(self.progress, 1)
        layout.setContentsMargins(6, 6, 3, 2)
        layout.addLayout(filters)
        layout.addWidget(self.table)
        layout.addLayout(foot)

    def _connect(self) -> None:
        self._typing = QTimer(self, singleShot=True, interval=100)
        self._typing.timeout.connect(self._refilter)
        self.search.textChanged.connect(self._typing.start)
        self.search.returnPressed.connect(self.table.setFocus)
        self.status.activated.connect(self._refilter)
        self.field.activated.connect(self._refilter)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._refilter)
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        self.table.doubleClicked.connect(self.entered)
        self.table.entered_row.connect(self.entered)
        self._file.shown_in_full.connect(self._follow)
        self._file.records_changed.connect(self._records_changed)
        self._file.batch_applied.connect(self._ask)
        self._file.indexer.progressed.connect(self._progressed)
        self._file.indexer.updated.connect(self._indexed)

    def _offer_filters(self) -> None:
        statuses = [("", _("All records")), ("problems", _("With problems")), ("errors", _("With errors"))]
        statuses += [("findings", _("With problems or hints")), ("edited", _("Edited"))]
        self.status.offer(statuses + ([("rule", _(RULES[self._rule].title))] if self._rule else []))
        tags = sorted(
            {
                *self._file.profile.fields,
                *(value[4:] for value in self.field.values() if value.startswith("has ")),
            }
        )
        self.field.offer(
            [("", _("Any field"))]
            + [(f"has {tag}", _("Has {tag}", tag=tag)) for tag in tags]
            + [(f"not {tag}", _("Has no {tag}", tag=tag)) for tag in tags]
            + [(f"use {name}", _("Scheme: {name}", name=_(scheme.name))) for name, scheme in SCHEMES.items()]
        )
        self._offered = self._file.profile

    def filter_by_rule(self, rule: str, severity: str) -> None:
        """List just the records that a row of the file's problems counts."""
        self._rule, self._severity = rule, severity
        self.search.clear()
        self.field.choose("")
        self._offer_filters()
        self.status.choose("rule")
        self._refilter()

    def filter_by_tag(self, tag: str, present: bool) -> None:
        """Any tag, and not only those of call numbers."""
        self.field.offer([(value, "") for value in (*self.field.values(), f"has {tag}")])
        self._offer_filters()
        self.field.choose(f"{'has' if present else 'not'} {tag}")
        self._refilter()

    def toggle_problems(self) -> None:
        self.status.choose("" if self.status.value() == "problems" else "problems")
        self._refilter()

    def clear_filters(self) -> None:
        self.search.clear()
        self.status.choose("")
        self.field.choose("")
        self._refilter()

    def sort_by(self, column: int) -> None:
        """Choosing the same column again reverses it, as a click on its heading does."""
        again = SORT_COLUMNS[column] == self.query.sort and not self.query.descending
        self.table.horizontalHeader().setSortIndicator(column, Qt.SortOrder(again))

    def _refilter(self) -> None:
        self._typing.stop()
        header, status, (kind, _space, value) = (
            self.table.horizontalHeader(),
            self.status.value(),
            self.field.value().partition(" "),
        )
        self.query = Query(
            text=self.search.text().strip(),
            status=_STATUSES.get(status, Status.UNKNOWN),
            edited=status == "edited",
            rule=self._rule if status == "rule" else "",
            severity=self._severity if status == "rule" else "",
            has_tag=value if kind == "has" else "",
            lacks_tag=value if kind == "not" else "",
            scheme=value if kind == "use" else "",
            sort=SORT_COLUMNS[header.sortIndicatorSection()],
            descending=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
        )
        self._ask()

    def _ask(self) -> None:
        """Single edits do not ask again, so that a record stays listed while it is being mended."""
        query, self._asked_at = self.query, monotonic()
        if query != Query():
            self._file.recheck_edits()
            self._file.indexer.ask(
                self, lambda catalog: catalog.select(query), lambda found: self._show(query, found)
            )
        elif self.listed != query:
            self._show(query, None)

    def _show(self, query: Query, indexes: "array[int] | None") -> None:
        if query != self.query:
            return
        renewed, self.listed, self._mended = query != self.listed, query, 0
        if indexes is not None and indexes == self.model.indexes:
            self._progressed()
            return
        scrolled, self._anchor = self.table.verticalScrollBar().value(), -1
        self.model.show(indexes)
        if renewed and indexes and self.model.row_of(self._file.index) < 0:
            self._file.go_to(indexes[0])
        self._follow()
        if not renewed:
            self.table.verticalScrollBar().setValue(scrolled)
        self._progressed()

    def _indexed(self, indexes: list[int] | None) -> None:
        if indexes is None:
            self._ask()
        elif self.query == self.listed and (self.query.rule or self.query.status):
            self._recount()

    def _recount(self) -> None:
        """After an edit, keep the list's count in step with that of the problems."""
        query, listed = self.query, self.model.indexes

        def count(catalog: Catalog) -> "tuple[array[int], bool]":
            found = catalog.select(query)
            return found, set(listed).issuperset(found)

        def show(answer: "tuple[array[int], bool]") -> None:
            found, all_listed = answer
            if not all_listed or listed is not self.model.indexes:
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
                words += " · " + counted("{n} more is now mended", "{n} more are now mended", self._mended)
        if indexer.activity:
            words += f" · {_(indexer.activity)} {indexer.fraction:.0%}"
            if monotonic() - self._asked_at > 1 + total / 100_000:
                self._ask()
        self.count.show_text(words)
        self.progress.setVisible(bool(indexer.activity))
        self.progress.setValue(int(indexer.fraction * 100))
        needed = self.fontMetrics().horizontalAdvance(f"{total}**") + 12
        self.table.setColumnWidth(NUMBER, max(self.table.columnWidth(NUMBER), needed))

    def _records_changed(self, indexes: Collection[int] | None) -> None:
        self.model.forget(indexes, self.table.currentIndex().row())

    def _row_chosen(self, current: QModelIndex) -> None:
        if current.isValid() and not self._following:
            self._file.go_to(self.model.indexes[current.row()])

    def _follow(self) -> None:
        """Keep the current record's row current."""
        if self._file.profile is not self._offered:
            self._offer_filters()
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
