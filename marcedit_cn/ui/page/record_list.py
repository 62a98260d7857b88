"""The model of the record list. A record is read only when its row is looked at."""

from array import array
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.rules.registry import SEVERITY_NAMES
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import DISPLAY, ROOT, TOOLTIP, HeadedModel
from marcedit_cn.ui.widgets.text import readable, tooltip, visible
from marcedit_cn.workflows.record_list.facets import Topic, shown_entry
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.search import match_in, terms_of
from marcedit_cn.workflows.record_list.status import status_of

_CACHED = 2000
_LONGEST = 300


class Summary(NamedTuple):
    """What a row says."""

    record_number: str
    number: str
    title: str
    severity: str  # of the findings that F8 would stop at
    tags: str  # where those are, if not in the number shown
    state: str  # such as edited
    match: str  # where the words searched for stand

    @property
    def words(self) -> list[str]:
        severity = _(SEVERITY_NAMES[self.severity]) if self.severity else ""
        remarks = ", ".join(filter(None, (f"{severity} {self.tags}".strip(), self.state)))
        number = self.number or _("No call number")
        return list(
            filter(None, (number, self.title, self.match, remarks, f"{_('Record')} {self.record_number}"))
        )


class RecordListModel(HeadedModel):
    def __init__(self, file: OpenFile) -> None:
        super().__init__([_("Records")])
        self._file, self._document = file, file.document
        self._summaries: dict[int, Summary] = {}
        self.query = Query()
        self.indexes: Sequence[int] = range(len(file.document))  # of the records listed, in order

    def show(self, query: Query, indexes: "array[int] | None") -> None:
        """None lists the whole file in its own order."""
        self.beginResetModel()
        self.query, self.indexes = query, range(len(self._document)) if indexes is None else indexes
        self._summaries.clear()
        self.endResetModel()

    def grow(self) -> None:
        """Take in the records that have been loaded since."""
        count = len(self._document)
        if isinstance(self.indexes, range) and len(self.indexes) < count:
            self.beginInsertRows(ROOT, len(self.indexes), count - 1)
            self.indexes = range(count)
            self.endInsertRows()

    def row_of(self, index: int, hint: int = -1) -> int:
        """-1 if the record is not listed. `hint` is where it probably is, which saves a search."""
        if 0 <= hint < len(self.indexes) and self.indexes[hint] == index:
            return hint
        try:
            return self.indexes.index(index)
        except ValueError:
            return -1

    def forget(self, indexes: Collection[int] | None = None, hint: int = -1) -> None:
        """These records, or all, have changed."""
        first, last = 0, len(self.indexes) - 1
        if indexes is not None and len(indexes) == 1:
            (index,) = indexes
            self._summaries.pop(index, None)
            first = last = self.row_of(index, hint)
        else:
            self._summaries.clear()
        if 0 <= first <= last:
            self.dataChanged.emit(self.index(first, 0), self.index(last, 0))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.indexes)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TOOLTIP) or not index.isValid():
            return None
        words = self.summary(index.row()).words
        return ", ".join(words) if role == DISPLAY else tooltip("\n".join(words))

    def summary(self, row: int) -> Summary:
        at = self.indexes[row]
        if at not in self._summaries:
            if len(self._summaries) > _CACHED:
                self._summaries.clear()
            self._summaries[at] = self._summarize(at)
        return self._summaries[at]

    def _state(self, at: int) -> str:
        """The most pressing, unless the list is of just those records."""
        states = (
            (Topic.UNFINISHED, at in self._file.unfinished, _("unfinished")),
            (Topic.COPIES, at in self._file.copies.known, _("copies to update")),
            (Topic.EDITED, self._document.is_edited(at), _("edited")),
        )
        topic, words = next(((topic, words) for topic, holds, words in states if holds), (None, ""))
        return "" if topic is self.query.facet.topic else words

    def _summarize(self, at: int) -> Summary:
        record = self._document.record(at)
        profile = self._document.overlay.profile(at, record)
        stops = list(filter(self.query.facet.stops.covers, self._file.findings_of(at, record, profile)))
        lead, terms = shown_entry(record, profile, self.query.facet.fields), terms_of(self.query.text)
        faulty, shown = dict.fromkeys(each.tag for each in stops), lead.field.tag if lead else ""
        tags = visible(", ".join([tag for tag in faulty if tag and tag != shown][:2]))
        where = _("also in {tags}", tags=tags) if shown in faulty else _("in {tags}", tags=tags)
        match = match_in(record, profile, terms) if terms else None
        return Summary(
            str(at + 1),
            visible(lead.number.shown[:_LONGEST]) if lead else "",
            readable(title_of(record, profile.kind)[:_LONGEST] or record.locked),
            status_of(stops).name.lower() if stops else "",
            where if tags else "",
            self._state(at),
            _("{name}: {parts}", name=visible(match.name), parts=readable(match.text[:_LONGEST]))
            if match
            else "",
        )
