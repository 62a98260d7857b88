"""One open file as the window works on it: the current record and cursor, and every edit with its undo."""

from collections.abc import Collection
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.account import Account
from marcedit_cn.document.document import Document, Edits, stamped, time_stamp
from marcedit_cn.document.recovery import UnfinishedText
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.record import Record, Revision
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Dismissal, identity_of
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.state.cursor import Cursor, FieldAddress, FocusDepth, at_number
from marcedit_cn.ui.state.history import Effect, UndoStep, has_unsaved_edits
from marcedit_cn.ui.state.index_queue import IndexQueue
from marcedit_cn.ui.state.indexer import Indexer
from marcedit_cn.ui.state.keystrokes import Keystrokes, TypingRun
from marcedit_cn.ui.state.locked_journal import LockedJournal
from marcedit_cn.ui.state.long_records import LongRecords
from marcedit_cn.ui.state.outdated_copies import OutdatedCopies
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.workflows.pasting.scratch import is_scratch
from marcedit_cn.workflows.record_list.facets import Topic, shown_entry


class OpenFile(QObject):
    turning = Signal()  # the user is about to go to another record
    leaving = Signal()  # the current record is about to be another, or to be changed from outside its form
    shown = Signal()  # the current record, or what is found in it, has changed
    shown_in_full = Signal()  # the same, but held back for a moment by typing, which it would slow
    cursor_changed = Signal()  # or the depth
    records_changed = Signal(object)  # their indexes; None for all
    replayed = Signal(object)  # the Cursor that an undo or redo changed, or None
    batch_applied = Signal()
    unfinished_changed = Signal()
    closing = Signal()

    def __init__(self, document: Document, preferences: Preferences, account: Account | None = None) -> None:
        super().__init__()
        self.document, self.preferences = document, preferences
        self.account = account or Account(document)
        self.index = 0
        self.record: Record
        self.profile: Profile
        self.findings: list[Finding] = []
        self.unfinished: dict[int, str] = {}  # by record: what was typed and cannot yet be read as fields
        self.depth = FocusDepth.OUTSIDE
        self._address: FieldAddress | None = None
        self.undo = QUndoStack(self)
        self.indexer, self.journal = Indexer(document), LockedJournal(document)
        self.copies = OutdatedCopies(document, self.indexer)
        self._index_queue, self._keys = IndexQueue(self.indexer, preferences), Keystrokes()
        self._keys.due.connect(self._note_typing)
        self._keys.finished.connect(self._judge_again)
        self._long = LongRecords(document.overlay, self.indexer)
        self._long.checked.connect(self._checked)
        self.indexer.updated.connect(self._indexed)
        preferences.practice_changed.connect(self.reread)
        preferences.my_fields_changed.connect(self._lead_anew)
        self._refresh()

    @property
    def modified(self) -> bool:
        """Pasted records go back by the clipboard, and so never need saving."""
        return has_unsaved_edits(self.undo) and not is_scratch(self.document.path)

    @property
    def is_users_own(self) -> bool:
        """The sample and pasted records are not: they can only be saved under a new name."""
        return self.document.path != SAMPLE and not is_scratch(self.document.path)

    @property
    def typing(self) -> bool:
        return self._keys.ahead

    @property
    def chosen(self) -> Cursor | None:
        """Where the user has gone, if this record has such a field."""
        return self._address.cursor_in(self.record, self.profile) if self._address else None

    @cached_property
    def lead(self) -> Cursor | None:
        """The field whose number the record list shows; with no number, the first that could hold one."""
        shown = shown_entry(self.record, self.profile, self.preferences.my_fields)
        position = shown.position if shown else next(iter(self.record.positions(self.profile.tags)), None)
        return None if position is None else Cursor(position)

    def number_at(self, position: int) -> Cursor:
        return at_number(position, self.record, self.profile)

    @cached_property
    def changed_fields(self) -> dict[int, Field | None]:
        """What each changed field of the current record was, by its position; None for one that is new."""
        if not self.document.is_edited(self.index):
            return {}
        from marcedit_cn.document.changes import earlier_fields  # not needed at start-up

        return earlier_fields(self.document.baseline(self.index), self.record)

    @property
    def cursor(self) -> Cursor | None:
        """What every command and panel works on. None if the record has no call-number field."""
        return self.chosen or self.lead

    @property
    def field(self) -> Field | None:
        return self.record.field(cursor.position) if (cursor := self.cursor) else None

    def point_at(self, cursor: Cursor | None) -> None:
        """None goes back to the leading field."""
        address = FieldAddress.at(cursor, self.record) if cursor else None
        if address != self._address:
            self._address = address
            self.cursor_changed.emit()

    def set_depth(self, depth: FocusDepth) -> None:
        if depth != self.depth:
            self.depth = depth
            self.cursor_changed.emit()

    def records_of(self, topic: Topic) -> Collection[int]:
        """Those of a count that the file's index does not know of."""
        if topic is Topic.EDITED:
            return self.document.edited()
        return {Topic.COPIES: self.copies.known, Topic.UNFINISHED: self.unfinished.keys()}.get(topic, ())

    def beside(self, ending: str) -> Path:
        """A name to propose for a file made from this one."""
        path = self.document.path
        return (path.parent if self.is_users_own else self.preferences.folder()) / (path.stem + ending)

    def _refresh(self, edited: Cursor | None = None) -> None:
        overlay = self.document.overlay
        self.record = self.document.record(self.index)
        self.profile = overlay.profile(self.index, self.record)
        for cached in ("lead", "changed_fields"):
            vars(self).pop(cached, None)
        if edited and edited.position in self.record.positions(self.profile.tags):
            self._address = FieldAddress.at(edited, self.record)
        self.findings = self.findings_of(self.index, self.record, self.profile)
        self.shown.emit()
        if not self.typing:
            self.shown_in_full.emit()

    def findings_of(self, index: int, record: Record, profile: Profile) -> list[Finding]:
        """A record's findings, less those that may only mean that a value is still being typed.

        At the very start, only the current record has any.
        """
        if index != self.index and not self.indexer.warm:
            return []
        findings = self._long.findings(index, record, profile)
        return self._keys.spare(findings, record) if index == self.index else findings

    def check_in_full(self) -> None:
        """For a command that goes by the findings, which in a long record may be a moment behind."""
        self.end_typing()
        if self._long.findings(self.index, self.record, self.profile, in_full=True) != self.findings:
            self._judge_again()

    def _checked(self, index: int) -> None:
        self._judge_again() if index == self.index else self.records_changed.emit([index])

    def go_to(self, index: int) -> None:
        if index != self.index and 0 <= index < len(self.document):
            self.turning.emit()
            self._leave()
            self._turn_to(index)
            self._refresh()

    def _turn_to(self, index: int) -> None:
        """The tag and subfield go along only with the keyboard, which shows where they are."""
        self.index, self._address = index, self._address if self.depth else None

    def _leave(self) -> None:
        self.end_typing()
        self.leaving.emit()

    def now(self) -> str:
        """The 005 for a record edited now, if the user wants it kept up."""
        return time_stamp() if self.preferences.settings.update_005 else ""

    def edit(self, record: Record, text: str, cursor: Cursor | None = None) -> None:
        """Make `record` the new state of the current one, as one undo step."""
        if record.revision != self.record.revision and not self.record.locked:
            self._leave()
            self._push(text, {self.index: stamped(record, self.now()).revision}, cursor)

    def edit_field(self, cursor: Cursor, field: Field | None, text: str) -> None:
        self.edit(replace_field(self.record, cursor.position, field), text, cursor)

    def edit_many(self, edits: Edits, text: str, effect: Effect | None = None) -> None:
        if edits:
            self._leave()
            self._push(text, edits, effect=effect)

    def type_in(self, cursor: Cursor, field: Field) -> None:
        run = self._keys.strike(cursor, self.record)
        self.document.overlay.note_typed(self.index, field.tag)
        record = stamped(replace_field(run.base, cursor.position, field), self.now())
        if field == run.base.field(cursor.position):
            record = run.base
        self._push(_("typing"), {self.index: record.revision}, cursor, run)

    def type_record(self, record: Record) -> None:
        """A keystroke in a line that may be any field, or none yet."""
        run = self._keys.strike(Cursor(-1), self.record)
        record = run.base if record.revision == run.base.revision else stamped(record, self.now())
        if record.revision != self.record.revision:
            for slot in set(record.slots()).difference(self.record.slots()):
                if isinstance(slot, Field):
                    self.document.overlay.note_typed(self.index, slot.tag)
            self._push(_("typing"), {self.index: record.revision}, None, run)

    def set_unfinished(self, index: int, text: str) -> None:
        """No text means that the record has none any more."""
        if text != self.unfinished.get(index, ""):
            if text:
                self.unfinished[index] = text
            else:
                del self.unfinished[index]
            self.journal.note_unfinished(self.unfinished_texts())
            self.unfinished_changed.emit()

    def unfinished_texts(self) -> list[UnfinishedText]:
        texts = sorted(self.unfinished.items())
        return [UnfinishedText(at, self.document.original(at).control("001"), text) for at, text in texts]

    def await_typing(self, cursor: Cursor) -> None:
        """An empty cell has been opened: it is not a fault yet."""
        self._keys.expect(cursor)
        self._judge_again()

    def end_typing(self) -> None:
        self._keys.end()

    def catch_up(self) -> None:
        """Do now what the last keystroke has put off for a moment."""
        self._keys.catch_up()

    def _note_typing(self) -> None:
        self._note([self.index])
        self.shown_in_full.emit()

    def _judge_again(self) -> None:
        self.records_changed.emit([self.index])
        self._refresh()

    def _push(
        self,
        text: str,
        edits: Edits,
        cursor: Cursor | None = None,
        run: TypingRun | None = None,
        effect: Effect | None = None,
    ) -> None:
        known = self.document.overlay.edits
        before: dict[int, Revision | None] = dict.fromkeys(
            edits
        )  # far quicker than a loop over a large batch
        before |= {at: known[at] for at in known.keys() & edits.keys()}
        self.undo.push(UndoStep(text, self._put, before, edits, cursor, run, effect))

    def _put(self, edits: Edits, cursor: Cursor | None, replay: bool) -> None:
        if replay:
            self._leave()
            if self.index not in edits:
                self._turn_to(min(edits))
        self.document.apply(edits)
        if not self.typing:
            self._note(edits.keys())
        self._refresh(cursor)
        if replay:
            self.replayed.emit(cursor)
        if len(edits) > 1:
            self.batch_applied.emit()

    def _note(self, indexes: Collection[int]) -> None:
        self.journal.note(indexes)
        self.copies.note(indexes)
        self._changed(indexes)

    def _changed(self, indexes: Collection[int]) -> None:
        self._index_queue.add(indexes)
        self.records_changed.emit(indexes)

    def recheck_edits(self) -> None:
        self.catch_up()
        self._index_queue.hand_over()
        self.copies.hand_over()

    @property
    def settled(self) -> bool:
        parts = (self._long, self.copies, self.indexer)
        return not self.typing and self._index_queue.empty and all(part.settled for part in parts)

    def _indexed(self, indexes: list[int] | None) -> None:
        if indexes is None or indexes:
            self.records_changed.emit(indexes)
            self._refresh()

    def _lead_anew(self) -> None:
        self._leave()
        self._refresh()

    def reread(self) -> None:
        """The profiles, rules or encoding of the whole file have changed."""
        overlay = self.document.overlay
        overlay.practice = self.preferences.practice._replace(forced=overlay.practice.forced)
        self._leave()
        self._index_queue.start_again()
        self.copies.note(self.document.edited())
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

    def dismiss(self, found: set[Dismissal], indexes: Collection[int], edits: Edits, text: str) -> None:
        """Note that findings of these records are no faults, in one undo step with any edits."""
        found = found - self.preferences.practice.dismissed
        self._leave()
        self._push(text, edits, effect=partial(self._set_dismissed, found, indexes))

    def restore_dismissed(self, only: set[Dismissal] | None = None) -> None:
        """Those of the current record."""
        found, indexes = only or self.dismissed(), [self.index]
        self._leave()
        self._push(
            _("restoring of findings"), {}, effect=lambda done: self._set_dismissed(found, indexes, not done)
        )

    def _set_dismissed(self, found: set[Dismissal], indexes: Collection[int], dismissed: bool) -> None:
        self.preferences.change_dismissed(*((found, set()) if dismissed else (set(), found)))
        overlay = self.document.overlay
        overlay.practice = overlay.practice._replace(dismissed=self.preferences.practice.dismissed)
        self.copies.note([at for at in indexes if self.document.is_edited(at)])
        self._changed(indexes)
        if len(indexes) == 1:
            self.go_to(*indexes)  # an undo shows what it took back
        self._refresh()

    def hand_over_changes(self) -> None:
        """Make the file, as it is saved, the original, in one undo step."""
        self._leave()

        def effect(done: bool) -> None:
            self.account.hand_over() if done else self.account.take_back()
            self._baselines_changed()

        self._push(_("handing over"), {}, effect=effect)

    def follow_other_windows(self) -> None:
        if self.account.follow():
            self._baselines_changed()

    def _baselines_changed(self) -> None:
        self.copies.note(list(self.document.saved_changes))
        self.copies.changed.emit()  # the count of edited records goes by it too
        self.records_changed.emit(None)
        self.batch_applied.emit()
        self._refresh()

    def mark_saved(self) -> None:
        self.undo.setClean()
        self.journal.clear()
        if self.unfinished:
            self.journal.note_unfinished(self.unfinished_texts())

    def close(self) -> None:
        self._keys.close()
        self._index_queue.close()
        self._long.close()
        self.copies.close()
        self.closing.emit()
        self.blockSignals(True)
        self.undo.blockSignals(True)
        self.preferences.practice_changed.disconnect(self.reread)
        self.preferences.my_fields_changed.disconnect(self._lead_anew)
        self.indexer.updated.disconnect(self._indexed)
        self.indexer.close()
        self.journal.close()
        self.document.close()
