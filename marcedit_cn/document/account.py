"""The account of a file's changes, which lasts from sitting to sitting until they are handed over.

A `Document` has the originals of its changed records. This keeps them in step with the file's store.
"""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.document import old_saves, reload, store
from marcedit_cn.document.atomic import content_digest, store_path
from marcedit_cn.document.document import Document, Edits, Progress, no_progress
from marcedit_cn.document.reload import Found
from marcedit_cn.document.store import Header
from marcedit_cn.document.versions import ChangedRecord, Excerpt, digest
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.record import Revision

_log = logging.getLogger(__name__)


def outstanding_files() -> dict[Path, int]:
    """Each file that has saved changes which have not been handed over, with its count of changed records."""
    return {each.file: each.changed for each in (*old_saves.headers(), *store.headers()) if each.changed}


def changes_of(file: Path) -> list[ChangedRecord]:
    try:
        return store.read(file)[1]
    except (OSError, InputError):
        return []


def forget(file: Path) -> None:
    store.remove(file)
    old_saves.path_of(file).unlink(missing_ok=True)


class _Handed(NamedTuple):
    """What an account held before it was handed over."""

    round: str
    saved_changes: dict[int, ChangedRecord]
    missing: list[Found]


class Account:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.missing: list[Found] = []  # saved changes that the file no longer has
        self.fault = ""  # why the store could not be read or written, until the user has been told
        self._round = ""
        self._handed: list[_Handed] = []

    def resume(self, progress: Progress = no_progress) -> None:
        """Take up the changes that earlier sittings, or other windows, have saved."""
        document = self.document
        try:
            if not (stored := self._read(progress)):
                return
        except InputError as error:
            if document.snapshot.failed:
                raise
            self.fault = f"{error} " + _("It is set aside as {file}.", file=store.set_aside(document.path))
            self.keep()  # an empty store still guards the backup
            return
        except OSError as error:
            self.fault = _("The list of changes cannot be read. {cause}", cause=describe(error))
            return
        header, records = stored
        self._round = header.round
        document.written[document.path.resolve()] = header.ours
        if (unread := header.changed - len(records)) > 0:
            self.fault = counted(
                "The original of {n} changed record cannot be read, so it is not counted as edited.",
                "The originals of {n} changed records cannot be read, so they are not counted as edited.",
                unread,
            )
        for found in reload.find(document, records, progress):
            if found.at is None or found.edit:
                self.missing.append(found)
            else:
                document.saved_changes[found.at] = reload.as_found(document, found.at, found.changed)
        if header.file != document.path or not header.round:
            self._take_over(header.file)

    def _read(self, progress: Progress) -> tuple[Header, list[ChangedRecord]] | None:
        path = self.document.path
        if store_path(path).exists():
            header, records = store.read(path)
            return header._replace(file=path), records
        if old_saves.path_of(path).exists():
            self.document.load(progress)
            return old_saves.read(self.document)
        # A file that has been renamed or moved is known by its bytes.
        size = self.document.on_disk.size if self.document.on_disk else 0
        gone = [each for each in store.headers() if each.size == size and not os.path.exists(each.file)]
        content = content_digest(path) if gone else ""
        return next((store.read(each.file) for each in gone if content in each.ours), None)

    def _take_over(self, former: Path) -> None:
        """The changes were kept under another name, or by an earlier release."""
        if self.keep():
            with suppress(OSError):
                old_saves.path_of(former).unlink(missing_ok=True)
                if former != self.document.path:
                    store.remove(former)

    def _write(self, path: Path, ours: Iterable[str], size: int, originals: Iterable[ChangedRecord]) -> bool:
        """A failure does not stop the file itself from being saved."""
        records = [each for each in originals if each.differs] + [each.changed for each in self.missing]
        name = self._round or os.urandom(8).hex()
        try:
            store.write(Header(path, name, len(records), tuple(ours), size), records)
        except OSError as error:
            _log.warning("Cannot keep the changes of %s: %s", path, error)
            self.fault = _("The list of changes cannot be kept for next time. {cause}", cause=describe(error))
            if not os.path.exists(store_path(path)):
                self._round = ""  # or `follow` would take the changes for handed over
            return False
        self._round = name
        return True

    def keep(self) -> bool:
        document = self.document
        ours, size = document.written.get(document.path.resolve(), ()), document.on_disk
        return self._write(document.path, ours, size.size if size else 0, document.saved_changes.values())

    def save(self, path: Path, progress: Progress = no_progress, overwrite: bool = False) -> bool:
        """As `Document.save`. The store is written first, so that a kill cannot lose an original."""
        document = self.document
        self.follow()
        document.load(lambda _fraction: progress(0))
        originals = document.saved_changes | self._as_they_stand(document.unsaved(), progress)
        self.missing = [each for each in self.missing if not self._is_made_again(each)]
        undoing = ExitStack()

        def announce(ours: Iterable[str], size: int) -> None:
            undoing.callback(setattr, self, "_round", self._round)
            undoing.callback(store.restore, path, store.contents(path))
            self._write(path.absolute(), ours, size, originals.values())

        with undoing:
            written = document.save(path, progress, overwrite, announce)
            undoing.pop_all()
        document.saved_changes = originals
        return written

    def _is_made_again(self, missing: Found) -> bool:
        changed, at, _edit = missing
        return at is not None and changed.after.is_in(self.document.record(at), changed.changed_tags())

    def _as_they_stand(self, indexes: list[int], progress: Progress) -> dict[int, ChangedRecord]:
        changed = {}
        for done, index in enumerate(indexes):
            progress(done / len(indexes))
            changed[index] = self.document.changed_record(index)
        return changed

    def recover_missing(self) -> Edits:
        """The edits that put missing changes back. Those changes that have no place stay missing."""
        document, edits = self.document, {}
        for changed, at, edit in self.missing:
            if at is not None and at not in document.overlay.edits:
                document.saved_changes[at], edits[at] = reload.as_found(document, at, changed), edit
        self.missing = [each for each in self.missing if each.at not in edits]
        return edits

    def discard_missing(self) -> None:
        self.missing = []
        self.keep()

    def hand_over(self) -> None:
        """The file as it is saved becomes the original."""
        self._handed.append(_Handed(self._round, self.document.saved_changes, self.missing))
        try:
            forget(self.document.path)
        except OSError as error:
            self.fault = _("The list of changes cannot be cleared. {cause}", cause=describe(error))
        else:
            self._settle()

    def _settle(self) -> None:
        originals = self.document.saved_changes
        self.document.saved_changes = {at: each._replace(before=each.after) for at, each in originals.items()}
        self._round, self.missing = "", []

    def take_back(self) -> None:
        """Undo `hand_over`."""
        handed = self._handed.pop()
        self._round, self.missing = handed.round, handed.missing
        for at, earlier in handed.saved_changes.items():
            self._reach_back(at, earlier)
        self.keep()

    def _reach_back(self, at: int, earlier: ChangedRecord) -> None:
        """Add an earlier change to a record that has an original, which may be for other tags."""
        document, kept = self.document, self.document.saved_changes[at]
        before, tags = earlier.before.laid_over(document.baseline(at), earlier.tags), kept.tags | earlier.tags
        document.saved_changes[at] = kept._replace(
            digests=tuple(dict.fromkeys((*kept.digests, *earlier.digests))),
            tags=tags,
            before=Excerpt.of(before, tags),
            after=Excerpt.of(document.stored(at), tags),
        )

    def follow(self) -> bool:
        """Whether another window has handed the changes over since we last looked."""
        try:
            if not self._round or store.header_at(store_path(self.document.path)).round == self._round:
                return False
        except FileNotFoundError:
            pass
        except (OSError, InputError):
            return False
        self._settle()
        return True

    def _carried(self, progress: Progress) -> list[ChangedRecord]:
        document = self.document
        self.follow()
        unsaved = self._as_they_stand(document.unsaved(), progress)
        changed = sorted((document.saved_changes | unsaved).items())
        return [each for at, each in changed if each.differs or at in unsaved]

    def _unedited(self, changed: list[ChangedRecord]) -> Iterator[bytes]:
        edited = {each.record for each in changed}
        return (self.document.snapshot.raw(at) for at in range(len(self.document)) if at not in edited)

    def after_reload(self, old: "Account", progress: Progress = no_progress) -> tuple[Edits, list[int]]:
        """Take over from the same file as it was. Return the edits that it lacks, and `old`'s lost ones."""
        document, changed = self.document, old._carried(progress)
        if changed:
            try:
                old.document.back_up_first_opened()
            except OSError as error:
                self.fault = _(
                    "The file as you opened it cannot be backed up. {cause}", cause=describe(error)
                )
        document.written = dict(old.document.written)
        self.resume(progress)
        known = {version for each in changed for version in each.digests}
        self.missing = [each for each in self.missing if each.changed.digests[0] not in known]
        places = {version: at for at, each in document.saved_changes.items() for version in each.digests}
        edits, lost = dict[int, Revision | None](), []
        for each, at, edit in reload.find(document, changed, progress, old._unedited(changed)):
            if at is not None:
                if each.record in old.document.overlay.encodings:
                    document.overlay.encodings[at] = old.document.overlay.encodings[each.record]
                if at in document.saved_changes and not document.saved_changes[at].tags <= each.tags:
                    self._reach_back(at, each)  # another window has saved more changes in it
                else:
                    document.saved_changes[at] = reload.as_found(document, at, each)
                edits[at] = edit
            elif joined := self._joined(old.document, each, places):
                edits |= joined
            else:
                lost.append(each.record)
        if document.path.resolve() in document.written:
            self.keep()
        return {at: edit for at, edit in edits.items() if edit}, lost

    def _joined(self, old: Document, changed: ChangedRecord, places: dict[str, int]) -> Edits:
        """Our edit, merged with what another window has saved in the same record."""
        from marcedit_cn.document.merging import merged  # not needed at start-up

        index = changed.record
        for base in (old.stored(index), old.baseline(index)):
            if (at := places.get(digest(base.to_bytes()))) is not None:
                both = merged(base, self.document.original(at), old.record(index))
                return {at: both.revision} if both else {}
        return {}

    def after_conversion(self, old: "Account", progress: Progress = no_progress) -> None:
        """This file was written from `old`'s. Its records have the same originals, if it has them all."""
        document, changed = self.document, old._carried(progress)
        document.load(progress)
        for each in changed if len(document) == len(old.document) else ():
            progress(-1)
            converted = reload.as_found(document, each.record, each)
            document.saved_changes[each.record] = converted._replace(digests=converted.digests[:1])
        document.written[document.path.resolve()] = (content_digest(document.path),)
        self.keep()
