"""Unsaved edits: writing them to a journal, and laying them over a file that is opened again.

A journal is JSON lines: a header, then one line for each state of a record. The last line for a
record wins, as does the last that lists unfinished text. A line cut short by a kill is passed over.
"""

import json
import logging
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread, current_thread
from typing import Any, NamedTuple

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.versions import digest
from marcedit_cn.errors import InputError
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record, Revision, Slot

JOURNAL_VERSION = 1
_PAUSE = 0.25  # seconds between writes


class PendingEdit(NamedTuple):
    """An unsaved edit, stated against the record as the file on disk has it."""

    record: int
    digest: str
    id: str
    encoding: str  # the user's override
    revision: Revision

    def describe(self) -> str:
        fields = [to_notation(slot) for slot in self.revision.slots if isinstance(slot, Field)]
        heading = _("Record {record} ({id})", record=self.record + 1, id=self.id)
        return "\n    ".join(
            [heading, *(fields or [_("Fields were deleted or moved, or the leader was changed.")])]
        )


class UnfinishedText(NamedTuple):
    """What was typed in a record and is not a field yet."""

    record: int
    id: str
    text: str  # its first line is what the user sees

    def describe(self) -> str:
        heading = _("Record {record} ({id})", record=self.record + 1, id=self.id)
        return f"{heading}\n    " + self.text.partition("\n")[0]

    def belongs_in(self, document: Document) -> bool:
        return 0 <= self.record < len(document) and document.original(self.record).control("001") == self.id


def restated(record: Record, stored: Record) -> Revision:
    """One state of a record, as a revision of another that has been written and will be read again."""
    free: list[Slot | None] = list(stored.slots())
    slots: list[Slot] = []
    for position, slot in enumerate(record.slots()):
        if slot in free:
            slots.append(at := free.index(slot))
            free[at] = None
        else:
            slots.append(record.field(position))
    return Revision(record.leader, tuple(slots))


def pending_edit(document: Document, index: int) -> PendingEdit | None:
    current, stored = document.record(index), document.stored(index)
    if current.revision == stored.revision:
        return None
    name, encoding = current.original.control("001"), document.overlay.encoding_of(index)
    return PendingEdit(index, document.digest_on_disk(index), name, encoding, restated(current, stored))


def _base_of(document: Document, index: int, edit: PendingEdit) -> Record | None:
    """The version of a record that an edit was made on, if it is one that is still at hand."""
    if digest(document.snapshot.raw(index)) == edit.digest:
        if edit.encoding:
            document.overlay.encodings[index] = edit.encoding
        return document.original(index)
    kept = document.saved_changes.get(index)
    if kept and edit.digest in kept.digests:  # it has been saved with other edits since
        versions = (document.stored(index), document.baseline(index))
        return next((each for each in versions if digest(each.to_bytes()) == edit.digest), None)
    return None


def _put_back(edit: PendingEdit, base: Record, current: Record) -> Record | None:
    """`current`, which may have other edits of `base`, with this one too. None if they disagree."""
    leader, slots = edit.revision
    if not all(isinstance(slot, Field) or 0 <= slot < len(base.tags) for slot in slots):
        return None
    own = base.slots()
    edited = base.revised((slot if isinstance(slot, Field) else own[slot] for slot in slots), leader)
    if current.revision == base.revision:
        return edited
    from marcedit_cn.document.merging import merged  # not needed at start-up

    return merged(base, current, edited)


def place(
    document: Document, edits: Iterable[PendingEdit], progress: Progress = no_progress
) -> tuple[dict[int, Revision | None], list[PendingEdit]]:
    """Find each edit's record by its bytes, wherever it now is. Also return the edits left over."""
    document.load(progress)
    placed: dict[int, Revision | None] = {}
    moved: dict[str, list[PendingEdit]] = {}
    lost: list[PendingEdit] = []

    def put(edit: PendingEdit, index: int, base: Record | None) -> None:
        if base and (record := _put_back(edit, base, document.record(index))):
            placed[index] = record.revision
        else:
            lost.append(edit)

    for edit in edits:
        progress(1)
        is_there = edit.record < len(document)
        if is_there and (base := _base_of(document, edit.record, edit)):
            put(edit, edit.record, base)
        elif not is_there or not _has(document.original(edit.record), edit):
            moved.setdefault(edit.digest, []).append(edit)
    for index in range(len(document) if moved else 0):
        progress(index / len(document))
        if index not in placed and (waiting := moved.get(digest(document.snapshot.raw(index)))):
            edit = waiting.pop(0)
            put(edit, index, _base_of(document, index, edit))
    placed = {at: revision for at, revision in placed.items() if revision != document.overlay.edits.get(at)}
    return placed, lost + [edit for waiting in moved.values() for edit in waiting]


def _has(record: Record, edit: PendingEdit) -> bool:
    """Whether the edit was saved after all, as when a kill came just after the rename."""
    slots = edit.revision.slots
    new = [(at, slot) for at, slot in enumerate(slots) if isinstance(slot, Field)]
    same_record = record.control("001") == edit.id and len(record.tags) == len(slots)
    return same_record and bool(new) and all(record.field(at) == slot for at, slot in new)


class Journal:
    """Writes a document's unsaved edits on a thread of its own, so that a slow disk never delays typing."""

    def __init__(self, document: Document, pause: Callable[[], None] = lambda: None) -> None:
        """`pause` is called now and then during a long write."""
        self._pause = pause
        self.path = folder("state") / "recovery" / f"{os.urandom(8).hex()}.jsonl"
        self.failure: OSError | None = None
        self._document, self._clearing = document, False
        self._noted: list[Iterable[int]] = []
        self._unfinished: list[UnfinishedText] | None = None  # until there has been some
        self._writing, self._closing = Lock(), Event()
        self._thread = Thread(target=self._keep_writing, name="journal", daemon=True)

    @property
    def written(self) -> bool:
        return not self._noted

    def make_folder(self) -> None:
        with suppress(OSError):  # writing will report it
            self.path.parent.mkdir(parents=True, exist_ok=True)

    def note(self, indexes: Iterable[int]) -> None:
        self._noted.append(indexes)
        if self._thread.ident is None:
            self._thread.start()

    def note_unfinished(self, texts: list[UnfinishedText]) -> None:
        self._unfinished = texts
        self.note(())

    def _keep_writing(self) -> None:
        while not self._closing.wait(_PAUSE):
            self.flush()

    def flush(self) -> None:
        with self._writing:
            count = len(self._noted)
            if not count:
                return
            try:
                self._append(sorted({index for indexes in self._noted[:count] for index in indexes}))
            except OSError as error:
                if not self.failure:
                    logging.getLogger(__name__).warning("Cannot write %s: %s", self.path, error)
                self.failure = error
            else:
                self.failure = None
                del self._noted[:count]

    def _append(self, indexes: list[int]) -> None:
        self.make_folder()
        with self.path.open("a", encoding="ascii") as file:
            if not file.tell():
                file.write(json.dumps({"version": JOURNAL_VERSION, "file": str(self._document.path)}))
            if self._unfinished is not None:
                file.write("\n" + json.dumps({"unfinished": self._unfinished}))
            for done, index in enumerate(indexes, 1):
                if self._clearing:
                    return
                if not done % 10 and current_thread() is self._thread:
                    self._pause()
                # The break comes first, so that a line cut short cannot spoil the next.
                file.write("\n" + json.dumps(_to_json(index, pending_edit(self._document, index))))
            file.flush()
            os.fsync(file.fileno())

    def clear(self) -> None:
        """Forget everything: it has been saved, or given up."""
        self._clearing = True  # cuts a long write short
        with self._writing:
            self._clearing = False
            self._noted.clear()
            try:
                self.path.unlink(missing_ok=True)
            except OSError as error:
                logging.getLogger(__name__).warning("Cannot remove %s: %s", self.path, error)

    def close(self) -> None:
        self._closing.set()
        self.clear()


def _to_json(index: int, edit: PendingEdit | None) -> dict[str, Any]:
    if not edit:
        return {"record": index}
    leader, slots = edit.revision
    return {
        "record": index,
        "digest": edit.digest,
        "id": edit.id,
        "encoding": edit.encoding,
        "leader": leader,
        "fields": slots,
    }


def field_from_json(value: Any) -> Field:
    tag, ind1, ind2, subfields, text = value
    return Field(str(tag), str(ind1), str(ind2), (), str(text)).with_subfields(
        (str(code), str(data)) for code, data in subfields
    )


def _slot(value: Any) -> Slot:
    return value if isinstance(value, int) else field_from_json(value)


def revision_from_json(entry: dict[str, Any]) -> Revision:
    return Revision(str(entry["leader"]), tuple(map(_slot, entry["fields"])))


def journals() -> list[Path]:
    return sorted((folder("state") / "recovery").glob("*.jsonl"))


def read_journal(path: Path) -> tuple[Path, list[PendingEdit]]:
    """The file that a journal belongs to, and its edits."""
    edits: dict[int, PendingEdit] = {}
    with path.open(encoding="ascii", errors="replace") as file:
        try:
            header = json.loads(file.readline())
            version, source = header["version"], Path(header["file"])
        except (ValueError, KeyError, TypeError):
            raise InputError(_("The recovery file {file} is damaged.", file=path)) from None
        if version != JOURNAL_VERSION:
            raise InputError(
                _("The recovery file {file} is from a newer version of this program.", file=path)
            )
        for line in file:
            try:
                entry = json.loads(line)
                index = abs(int(entry["record"]))
                if "digest" in entry:
                    revision = revision_from_json(entry)
                    edits[index] = PendingEdit(
                        index, entry["digest"], entry["id"], entry["encoding"], revision
                    )
                else:
                    edits.pop(index, None)
            except (ValueError, KeyError, TypeError):
                continue
    return source, sorted(edits.values(), key=lambda edit: edit.record)


def read_unfinished(journal: Path) -> list[UnfinishedText]:
    texts: list[UnfinishedText] = []
    with journal.open(encoding="ascii", errors="replace") as file:
        for line in (each for each in file if each.startswith('{"unfinished"')):
            with suppress(ValueError, TypeError):
                rows = json.loads(line)["unfinished"]
                texts = [UnfinishedText(int(at), str(name), str(text)) for at, name, text in rows]
    return texts
