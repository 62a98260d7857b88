"""One open file as the window works on it: the current record and place, and every edit with its undo."""

from collections.abc import Collection
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.document import Document, Edits, stamped
from marcedit_cn.document.recovery import Journal
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Dismissal, identity_of
from marcedit_cn.rules.registry import Finding, is_half_typed
from marcedit_cn.ui.state.indexer import Indexer
from marcedit_cn.ui.state.place import Aim, Depth, Place, leading_position
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.state.priority import give_way

_PATIENCE_MS = 1500  # a value left this long is no longer being typed


def journal_lock(journal: Path) -> QLockFile:
    """Held while the journal's window lives, so that no other offers to recover it."""
    lock = QLockFile(str(journal.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class _Edit(QUndoCommand):
    def __init__(self, file: "OpenFile", text: str, edits: Edits, place: Place | None, run: object) -> None:
        super().__init__(text)
        self._file, self._place, self._run, self._after = file, place, run, edits
        known = file.document.overlay.edits
        self._before = {index: known.get(index) for index in edits}
        self._done = False

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._run is not self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        self._file.put(self._after, self._place, replay=self._done)
        self._done = True

    def undo(self) -> None:
        self._file.put(self._before, self._place, replay=True)


class _Run(NamedTuple):
    """A run of typing in one cell."""

    place: Place
    base: Record  # each keystroke applies to this, so that a half-typed $6 cannot unlink an 880


class OpenFile(QObject):
    leaving = Signal()  # the current record is about to be another, or to be changed from outside its form
    shown = Signal()  # the current record, or what is found in it, has changed
    shown_in_full = Signal()  # the same, but held back for a moment by typing, which it would slow
    place_changed = Signal()  # or the depth
    records_changed = Signal(object)  # their indexes; None for all
    replayed = Signal(object)  # the Place that an undo or redo changed, or None
    batch_applied = Signal()

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__()
        self.document, self.preferences = document, preferences
        self.index = 0
        self.record: Record
        self.profile: Profile
        self.findings: list[Finding] = []
        self.depth = Depth.OUTSIDE
        self._aim: Aim | None = None
        self.undo = QUndoStack(self)
        self.indexer, self.journal = Indexer(document), Journal(document, give_way)
        self._lock: QLockFile | None = None
        self._run: _Run | None = None
        self._lenient: Place | None = None
        self._unchecked: list[Collection[int]] = []
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._lose_patience)
        self._moment = QTimer(self, singleShot=True, interval=50)
        self._moment.timeout.connect(self._catch_up)
        self._behind = False  # whether typing has yet to reach the journal and the record list
        self._pause = QTimer(self, singleShot=True, interval=120)
        self._pause.timeout.connect(self.recheck_edits)
        # The first record goes on screen before anything competes with it.
        self._starter = QTimer(self, singleShot=True, interval=50)
        self._starter.timeout.connect(self._start)
        self._starter.start()
        self.indexer.updated.connect(self._indexed)
        preferences.practice_changed.connect(self.reread)
        preferences.shelf_list_changed.connect(self._use_shelf_list)
        self._refresh()

    @property
    def modified(self) -> bool:
        return not self.undo.isClean()

    @property
    def typing(self) -> bool:
        return self._behind

    @property
    def chosen(self) -> Place | None:
        """The place that the user has gone to, if this record has it."""
        return self._aim.place_in(self.record, self.profile) if self._aim else None

    @cached_property
    def lead(self) -> Place | None:
        position = leading_position(self.record, self.profile)
        return None if position is None else Place(position)

    @property
    def place(self) -> Place | None:
        """What every command and panel works on. None if the record has no call-number field."""
        return self.chosen or self.lead

    @property
    def field(self) -> Field | None:
        return self.record.field(place.position) if (place := self.place) else None

    def point_at(self, place: Place | None) -> None:
        """None goes back to the leading field."""
        aim = Aim.at(place, self.record) if place else None
        if aim != self._aim:
            self._aim = aim
            self.place_changed.emit()

    def set_depth(self, depth: Depth) -> None:
        if depth != self.depth:
            self.depth = depth
            self.place_changed.emit()

    def beside(self, ending: str) -> Path:
        """A name to propose for a file made from this one."""
        path = self.document.path
        return (self.preferences.folder() if path == SAMPLE else path.parent) / (path.stem + ending)

    def _shelf_list(self) -> Path | None:
        return Path(name) if (name := self.preferences.settings.shelf_list) else None

    def _start(self) -> None:
        self.indexer.start(self._shelf_list())

    def _use_shelf_list(self) -> None:
        self.indexer.use_shelf_list(self._shelf_list())

    def _refresh(self, edited: Place | None = None) -> None:
        overlay = self.document.overlay
        self.record = self.document.record(self.index)
        self.profile = overlay.profile(self.index, self.record)
        vars(self).pop("lead", None)
        if edited and edited.position in self.record.positions(self.profile.fields):
            self._aim = Aim.at(edited, self.record)
        self.findings = self.findings_of(self.index, self.record, self.profile)
        self.shown.emit()
        if not self._behind:
            self.shown_in_full.emit()

    def findings_of(self, index: int, record: Record, profile: Profile) -> list[Finding]:
        """A record's findings, less those that may only mean that a value is still being typed."""
        findings, cell = self.document.overlay.findings(index, record, profile), self._lenient
        if index != self.index or not cell or cell.subfield is None:
            return findings
        value = record.field(cell.position).subfields[cell.subfield].value
        return [
            each
            for each in findings
            if (each.position, each.subfield) != cell[:2] or not is_half_typed(each, value)
        ]

    def _catch_up(self) -> None:
        if self._behind:
            self._behind = False
            self._note([self.index])
            self.shown_in_full.emit()

    def go_to(self, index: int) -> None:
        if index != self.index and 0 <= index < len(self.document):
            self._leave()
            self._turn_to(index)
            self._refresh()

    def _turn_to(self, index: int) -> None:
        """The tag and subfield go along only with the keyboard, which shows where they are."""
        self.index, self._aim = index, self._aim if self.depth else None

    def _leave(self) -> None:
        self.end_typing()
        self.leaving.emit()

    def now(self) -> str:
        """The 005 for a record edited now, if the user wants it kept up."""
        return datetime.now().strftime("%Y%m%d%H%M%S.0") if self.preferences.settings.update_005 else ""

    def edit(self, record: Record, text: str, place: Place | None = None) -> None:
        """Make `record` the new state of the current one, as one undo step."""
        if record.revision != self.record.revision and not self.record.locked:
            self._leave()
            self.undo.push(_Edit(self, text, {self.index: stamped(record, self.now()).revision}, place, None))

    def edit_field(self, place: Place, field: Field | None, text: str) -> None:
        self.edit(replace_field(self.record, place.position, field), text, place)

    def edit_many(self, edits: Edits, text: str) -> None:
        if edits:
            self._leave()
            self.undo.push(_Edit(self, text, edits, None, None))

    def type_in(self, place: Place, field: Field) -> None:
        if not self._run or self._run.place != place:
            self._run = _Run(place, self.record)
        self._lenient = place
        self._patience.start()
        if not self._behind:
            self._behind = True
            self._moment.start()
        record = stamped(replace_field(self._run.base, place.position, field), self.now())
        if field == self._run.base.field(place.position):
            record = self._run.base
        self.undo.push(_Edit(self, _("typing"), {self.index: record.revision}, place, self._run))

    def await_typing(self, place: Place) -> None:
        """An empty cell has been opened: it is not a fault yet."""
        self._lenient = place
        self._patience.stop()
        self.records_changed.emit([self.index])
        self._refresh()

    def end_typing(self) -> None:
        self._run = None
        self._catch_up()
        self._lose_patience()

    def _lose_patience(self) -> None:
        if self._lenient:
            self._lenient = None
            self.records_changed.emit([self.index])
            self._refresh()

    def put(self, edits: Edits, place: Place | None, replay: bool) -> None:
        """For the undo stack alone."""
        if replay:
            self._leave()
            if self.index not in edits:
                self._turn_to(min(edits))
        self.document.apply(edits)
        if not self._behind:
            self._note(edits.keys())
        self._refresh(place)
        if replay:
            self.replayed.emit(place)
        if len(edits) > 1:
            self.recheck_edits()
            self.batch_applied.emit()

    def _note(self, indexes: Collection[int]) -> None:
        if not self._lock:
            self._lock = journal_lock(self.journal.path)
            self.journal.make_folder()
            self._lock.tryLock(0)
        self.journal.note(indexes)
        self._changed(indexes)

    def _changed(self, indexes: Collection[int]) -> None:
        self._unchecked.append(indexes)
        self._pause.start()
        self.records_changed.emit(indexes)

    def recheck_edits(self) -> None:
        self._catch_up()
        if self._starter.isActive():
            self._starter.stop()
            self._start()
        while self._unchecked:
            self.indexer.recheck(self._unchecked.pop())

    @property
    def settled(self) -> bool:
        return not self._behind and not self._unchecked and self.indexer.settled

    def _indexed(self, indexes: list[int] | None) -> None:
        if indexes is None or indexes:
            self.records_changed.emit(indexes)
            self._refresh()

    def reread(self) -> None:
        """The profiles, rules or encoding of the whole file have changed."""
        overlay = self.document.overlay
        overlay.practice = self.preferences.practice._replace(forced=overlay.practice.forced)
        self._leave()
        self._start()
        self.records_changed.emit(None)
        self._refresh()

    def read_as(self, profile: str, encoding: str) -> None:
        """Override detection for the whole file; empty values go back to it."""
        overlay = self.document.overlay
        overlay.practice, overlay.encoding = overlay.practice._replace(forced=profile), encoding
        self.reread()

    def override(self, overrides: dict[int, str], value: str) -> None:
        """Set the current record's entry in the overlay's profiles or encodings; empty removes it."""
        self._leave()
        if value:
            overrides[self.index] = value
        else:
            overrides.pop(self.index, None)
        self._changed([self.index])
        self._refresh()

    def dismissed(self) -> set[Dismissal]:
        """What has been dismissed in the current record."""
        dismissed = self.preferences.practice.dismissed
        identity = identity_of(self.record) if dismissed else ""
        return {each for each in dismissed if each[0] == identity}

    def change_dismissed(self, add: set[Dismissal], remove: set[Dismissal]) -> None:
        self.preferences.change_dismissed(add, remove)
        overlay = self.document.overlay
        overlay.practice = overlay.practice._replace(dismissed=self.preferences.practice.dismissed)
        self._changed([self.index])
        self._refresh()

    def mark_saved(self) -> None:
        self.undo.setClean()
        self.journal.clear()

    def close(self) -> None:
        for timer in (self._starter, self._pause, self._patience, self._moment):
            timer.stop()
        self.blockSignals(True)
        self.undo.blockSignals(True)
        self.preferences.practice_changed.disconnect(self.reread)
        self.preferences.shelf_list_changed.disconnect(self._use_shelf_list)
        self.indexer.updated.disconnect(self._indexed)
        self.indexer.close()
        self.journal.close()
        if self._lock:
            self._lock.unlock()
        self.document.close()
