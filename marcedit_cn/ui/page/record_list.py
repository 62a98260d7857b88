"""The model of the record list. A record is read only when its row is looked at."""

from array import array
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from marcedit_cn.document.document import Document
from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import SEVERITY_NAMES, Finding
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import DISPLAY, FONT, ICON, ROOT, SPOKEN, TOOLTIP, HeadedModel
from marcedit_cn.ui.widgets.text import readable, tooltip, visible
from marcedit_cn.workflows.summary import Status, leading_entry, status_of

NUMBER, STATUS, CALL_NUMBER, TITLE, IDENTIFIER = range(5)
_ROLES = frozenset((DISPLAY, FONT, ICON, SPOKEN, TOOLTIP))
_CACHED = 2000


class _Summary(NamedTuple):
    cells: tuple[str, ...]
    severity: str
    edited: bool
    status_words: str


class RecordListModel(HeadedModel):
    def __init__(self, document: Document) -> None:
        super().__init__([_("No."), "!", _("Call number"), _("Title"), _("Id")])
        self._document = document
        self.findings_of: Callable[[int, Record, Profile], list[Finding]] = document.overlay.findings
        self._summaries: dict[int, _Summary] = {}
        self.indexes: Sequence[int] = range(len(document))  # of the records listed, in order

    def show(self, indexes: "array[int] | None") -> None:
        """None lists the whole file in its own order."""
        self.beginResetModel()
        self.indexes = range(len(self._document)) if indexes is None else indexes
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

    def forget(self, indexes: Collection[int] | None, hint: int = -1) -> None:
        """These records, or all, have changed."""
        first, last = 0, len(self.indexes) - 1
        if indexes is not None and len(indexes) == 1:
            (index,) = indexes
            self._summaries.pop(index, None)
            first = last = self.row_of(index, hint)
        else:
            self._summaries.clear()
        if 0 <= first <= last:
            self.dataChanged.emit(self.index(first, 0), self.index(last, IDENTIFIER))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.indexes)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        at, column = self.indexes[index.row()], index.column()
        summary = self._summaries.get(at) or self._summarize(at)
        if role == DISPLAY:
            return summary.cells[column]
        if role == ICON:
            return theme.icon(summary.severity) if column == STATUS and summary.severity else None
        if role == FONT:
            if column == CALL_NUMBER:
                return theme.data_font(summary.edited)
            return theme.bold_font() if summary.edited else None
        words = summary.status_words if column == STATUS else summary.cells[column]
        return words if role == SPOKEN else tooltip(words)

    def _summarize(self, at: int) -> _Summary:
        if len(self._summaries) > _CACHED:
            self._summaries.clear()
        record, overlay = self._document.record(at), self._document.overlay
        profile = overlay.profile(at, record)
        status, lead = status_of(self.findings_of(at, record, profile)), leading_entry(record, profile)
        severity, edited = status.name.lower() if status > Status.CLEAN else "", record.revision is not None
        cells = (
            f"{at + 1}{'*' * edited}",
            "",
            visible(lead.number.shown[:200]) if lead else "",
            readable(title_of(record, profile.kind)[:300] or record.locked),
            readable(record.control("001")[:100]),
        )
        words = [_(SEVERITY_NAMES[severity]) if severity else _("No problems"), *[_("Edited")] * edited]
        summary = self._summaries[at] = _Summary(cells, severity, edited, ", ".join(words))
        return summary
