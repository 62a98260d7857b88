"""Findings for a record with so many items that checking them all would be felt at each key."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from marcedit_cn.document.parcel import Overlay
from marcedit_cn.marc.record import Record, Revised, Revision
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.state.indexer import Indexer

_MOST_ITEMS = 24  # that are all checked at once
_AT_ONCE = 6  # of more than that
_PAUSE_MS = 250  # longer than the gap between two keystrokes
_MOST_KEPT = 256


class _Checked(NamedTuple):
    state: object  # all that the findings depend on; None once the rest of the file has had its say
    record: Record
    findings: list[Finding]


class LongRecords(QObject):
    """The other fields, and the items just changed, are checked at once. The indexer then checks them all.

    Until it has, the remaining items keep the findings that they had.
    """

    checked = Signal(int)  # a record whose findings have turned out to be others

    def __init__(self, overlay: Overlay, indexer: Indexer) -> None:
        super().__init__()
        self._overlay, self._indexer = overlay, indexer
        self._known: dict[int, _Checked] = {}
        self._guessed: dict[int, _Checked] = {}
        self._waiting: dict[int, Profile] = {}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._hand_over)
        indexer.updated.connect(self._doubt)

    @property
    def settled(self) -> bool:
        return not self._guessed

    def _doubt(self, indexes: Collection[int] | None) -> None:
        for index in self._known.keys() & (self._known if indexes is None else indexes):
            self._known[index] = self._known[index]._replace(state=None)

    def findings(self, index: int, record: Record, profile: Profile, in_full: bool = False) -> list[Finding]:
        items = record.positions(profile.item_tags) if profile.item_tags else []
        if len(items) <= _MOST_ITEMS:
            self._guessed.pop(index, None)
            return self._overlay.findings(index, record, profile)
        state = (record.revision, record.encoding, profile, self._overlay.practice)
        known, guessed = self._known.get(index), self._guessed.get(index)
        if known and known.state == state:
            self._guessed.pop(index, None)
            return known.findings
        if in_full:
            self._keep(index, _Checked(state, record, self._overlay.findings(index, record, profile)))
            return self._known[index].findings
        if not guessed or guessed.state != state:
            found = self._guess(index, record, profile, items, guessed or known)
            guessed = self._guessed[index] = _Checked(state, record, found)
            self._waiting[index] = profile
            self._pause.start()
        return guessed.findings

    def _guess(
        self, index: int, record: Record, profile: Profile, items: list[int], last: _Checked | None
    ) -> list[Finding]:
        slots, before = record.slots(), last.record.slots() if last else []
        seen = set(before)
        left = set(items).difference([at for at in items if slots[at] not in seen][:_AT_ONCE])
        kept = [at for at in range(len(slots)) if at not in left]
        brief = Revised(record.original, Revision(record.leader, tuple(slots[at] for at in kept)))
        brief.damage = record.damage
        found = [
            each if each.position is None else each._replace(position=kept[each.position])
            for each in self._overlay.findings(index, brief, profile)
        ]
        if last and last.findings:
            where = {slots[at]: at for at in left}
            for each in last.findings:
                if (at := each.position) is not None and before[at] in where:
                    stays = at in left and slots[at] == before[at]  # two items may be just alike
                    found.append(each if stays else each._replace(position=where[before[at]]))
        return sorted(found, key=lambda each: -1 if each.position is None else each.position)

    def _hand_over(self) -> None:
        while self._waiting:
            index, profile = self._waiting.popitem()
            if guessed := self._guessed.get(index):
                check = partial(self._check, index, guessed.record, profile)
                self._indexer.ask((self, index), check, partial(self._hear, index, guessed))

    def _check(self, index: int, record: Record, profile: Profile, _file_index: object) -> list[Finding]:
        return self._overlay.findings(index, record, profile)

    def _hear(self, index: int, guessed: _Checked, findings: list[Finding]) -> None:
        if self._guessed.get(index) is guessed:
            self._keep(index, guessed._replace(findings=findings))
            if findings != guessed.findings:
                self.checked.emit(index)

    def _keep(self, index: int, checked: _Checked) -> None:
        self._guessed.pop(index, None)
        self._known.pop(index, None)
        self._known[index] = checked
        if len(self._known) > _MOST_KEPT:
            del self._known[next(iter(self._known))]

    def close(self) -> None:
        self._pause.stop()
        self._indexer.updated.disconnect(self._doubt)
