"""An open file: the snapshot, the edits laid over it, and saving the two together."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import TypeVar

from marcedit_cn import system
from marcedit_cn.document import workers
from marcedit_cn.document.atomic import content_digest, digest_of, replacing, signature_of, store_path
from marcedit_cn.document.parcel import Overlay, Parcel
from marcedit_cn.document.snapshot import Snapshot
from marcedit_cn.document.versions import STAMP, ChangedRecord, Excerpt, differing_tags, digest
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record, Revised, Revision
from marcedit_cn.marc.stream import BLOCK_BYTES, at_record
from marcedit_cn.rules.checker import Practice

T = TypeVar("T")
Progress = Callable[[float], None]  # takes the fraction done; may raise CancelledError
Edits = Mapping[int, Revision | None]  # None is the record as it was opened


class ChangedOutsideError(InputError):
    """Saving would overwrite what another program wrote."""


def no_progress(fraction: float) -> None:
    pass


class Document:
    def __init__(self, path: Path, practice: Practice | None = None) -> None:
        """Raises OSError or InputError."""
        self.path = path.absolute()
        self.snapshot = Snapshot(self.path)
        self.overlay = Overlay(self.snapshot.stream.format, practice or Practice())
        self.saved: dict[int, Revision] = {}  # the edits that the file on disk has
        # The records that have been saved with changes, in this sitting or an earlier one. See `Account`.
        self.saved_changes: dict[int, ChangedRecord] = {}
        self.on_disk = self.snapshot.signature
        self.written: dict[Path, tuple[str, ...]] = {}  # each file saved to, and the digests of what we wrote
        self._content = ""  # the digest of what the file should hold, once that is needed
        self._changed_to = self.on_disk  # the last signature under which it was seen to hold something else
        self._read = lru_cache(maxsize=256)(
            lambda at, encoding, _usual: self.overlay.format.read(self.snapshot.raw(at), encoding)
        )

    def __len__(self) -> int:
        """The number of records loaded so far."""
        return len(self.snapshot)

    def load(self, progress: Progress = no_progress) -> None:
        while self.snapshot.load_more():
            progress(self.snapshot.fraction_loaded)

    def original(self, index: int) -> Record:
        """The record as the file had it on opening."""
        # A record that is all ASCII takes its file's usual encoding, which may show only further on.
        return self._read(index, self.overlay.encoding_of(index), self.overlay.format.file_encoding.usual)

    def record(self, index: int) -> Record:
        return self.overlay.revised(index, self.original(index))

    def stored(self, index: int) -> Record:
        """The record as it was last saved."""
        original, saved = self.original(index), self.saved.get(index)
        return Revised(original, saved) if saved else original

    def baseline(self, index: int) -> Record:
        """The record before every change that has not been handed over. All lists of changes start here."""
        original, kept = self.original(index), self.saved_changes.get(index)
        return kept.before.laid_over(original, kept.tags) if kept else original

    def is_edited(self, index: int) -> bool:
        """Whether the record differs from its baseline."""
        revision, kept = self.overlay.edits.get(index), self.saved_changes.get(index)
        if not kept:
            return revision is not None
        if revision == self.saved.get(index):
            return kept.differs
        # This spares reading every record of a large batch: a new field that the baseline lacks settles it.
        new = (slot for slot in (revision.slots if revision else ()) if isinstance(slot, Field))
        if any(each.tag != STAMP and each not in kept.before.fields for each in new):
            return True
        return bool(differing_tags(self.baseline(index), self.record(index)) - {STAMP})

    def edited(self) -> list[int]:
        kept = set(self.saved_changes)
        return sorted((self.overlay.edits.keys() - kept).union(filter(self.is_edited, kept)))

    def digest_on_disk(self, index: int) -> str:
        return digest(self.stored(index).to_bytes())

    def changed_record(self, index: int) -> ChangedRecord:
        """What must be kept to know the record's baseline once the file has the record as it now is."""
        before, stored, now = self.baseline(index), self.stored(index), self.record(index)
        kept, digests = self.saved_changes.get(index), ["", self.digest_on_disk(index)]
        with suppress(InputError):  # one that is too long to write is in no file
            digests[0] = digest(now.to_bytes())
        tags = frozenset(
            differing_tags(before, now).union(kept.tags if kept else differing_tags(stored, now))
        )
        versions = tuple(dict.fromkeys((*digests, *(kept.digests if kept else ()))))
        return ChangedRecord(
            index, now.control("001"), versions, tags, Excerpt.of(before, tags), Excerpt.of(now, tags)
        )

    def apply(self, edits: Edits) -> None:
        for index, revision in edits.items():
            if revision:
                self.overlay.edits[index] = revision
            else:
                self.overlay.edits.pop(index, None)

    def unsaved(self) -> list[int]:
        edits = dict(self.overlay.edits)
        return sorted(
            index for index in edits.keys() | self.saved.keys() if edits.get(index) != self.saved.get(index)
        )

    def changed_outside(self, thorough: bool = False) -> bool:
        """Whether the file holds other bytes than we read or wrote. A new time or inode alone is no change.

        Unless `thorough`, the bytes are read only when the file's signature is new.
        """
        now = signature_of(self.path)
        if (
            not now
            or not self.snapshot.complete
            or (not thorough and now in (self.on_disk, self._changed_to))
        ):
            return now != self.on_disk
        if self.on_disk and now.size != self.on_disk.size:
            return True
        self._content = self._content or digest_of(self._opened_bytes())
        if content_digest(self.path) == self._content:
            self.on_disk = now
            return False
        self._changed_to, self.on_disk = now, None if now == self.on_disk else self.on_disk
        return True

    def _opened_bytes(self) -> Iterator[bytes]:
        return self.snapshot.stream.widened(self.snapshot.chunks(0, self.snapshot.size))

    def parcels(self, indexes: Sequence[int] | None = None) -> Iterator[Parcel]:
        """The chosen records; or all of them, loading the rest of the file as they are asked for."""
        return self._every_parcel() if indexes is None else self._chosen_parcels(indexes)

    def _every_parcel(self) -> Iterator[Parcel]:
        snapshot, first = self.snapshot, 0
        while first < len(self) or snapshot.load_more() or first < len(self):
            if first < len(self):
                base = snapshot.starts[first]
                indexes = range(first, bisect_left(snapshot.starts, base + BLOCK_BYTES, first, len(self)))
                spans = [(snapshot.starts[at] - base, snapshot.ends[at] - base) for at in indexes]
                yield Parcel(
                    self.overlay.part(indexes), snapshot.read(base, base + spans[-1][1]), spans, indexes
                )
                first = indexes.stop

    def _chosen_parcels(self, indexes: Sequence[int]) -> Iterator[Parcel]:
        raws: list[bytes] = []
        size = 0
        for done, index in enumerate(indexes, 1):
            raws.append(self.snapshot.raw(index))
            size += len(raws[-1])
            if size >= BLOCK_BYTES or done == len(indexes):
                ends, part = list(accumulate(map(len, raws))), indexes[done - len(raws) : done]
                yield Parcel(
                    self.overlay.part(part), b"".join(raws), list(zip([0, *ends], ends, strict=False)), part
                )
                raws, size = [], 0

    def run(
        self,
        job: Callable[[Parcel], T],
        indexes: Sequence[int] | None = None,
        progress: Progress = no_progress,
        helping: bool = False,
    ) -> Iterator[T]:
        """Do `job` on the chosen records, or on all, and yield its results in order."""
        snapshot = self.snapshot
        whole = max(
            snapshot.signature.size if snapshot.signature else 0, snapshot.size, snapshot.stream.unpacked_size
        )
        size = whole if indexes is None else snapshot.size * len(indexes) // len(self)
        done = 0
        for parcel, result in workers.run(job, self.parcels(indexes), size, helping):
            done += len(parcel.data)
            progress(min(done / max(size, 1), 1))
            yield result

    def save(
        self,
        path: Path | None = None,
        progress: Progress = no_progress,
        overwrite: bool = False,
        announce: Callable[[tuple[str, ...], int], None] | None = None,
    ) -> bool:
        """Write the snapshot with the edited records spliced in. On any failure the target is untouched.

        False if the file is so already. What is replaced is kept as a backup, unless we wrote it
        ourselves, and no backup that we have made is replaced. Just before the file is replaced, `announce`
        is given the digests of what we wrote that it may hold, and its new size.
        """
        path = (path or self.path).absolute()
        target = path.resolve()
        same_file = target == self.path.resolve()
        self.load(lambda fraction: progress(0))
        changed = same_file and self.changed_outside(thorough=True)
        if same_file and not changed and not self.unsaved():
            return False
        edits, guarded, content = dict(self.overlay.edits), same_file and not overwrite, ""
        self._guard(guarded)
        if changed:
            self.back_up_first_opened()
        again = target in self.written
        held = self._content if same_file and not changed else content_digest(path) if again else ""
        ours = (held,) if held in self.written.get(target, ()) else ()

        def ready(draft: Path) -> None:
            nonlocal content
            content = content_digest(draft)
            self._guard(guarded)
            if announce:
                announce((content, *ours), draft.stat().st_size)

        with replacing(path, backup=not ours, spare_backup=again, ready=ready) as file:
            self.snapshot.stream.write_copy(file, path, self._pieces(sorted(edits), progress))
        self.path, self.saved, self.on_disk, self._content = path, edits, signature_of(path), content
        self.written[target] = (content,)
        return True

    def back_up_first_opened(self) -> None:
        """Another program has replaced the file, so the snapshot alone has what was first opened."""
        target = self.path.resolve()
        is_backed_up = target in self.written or store_path(target).exists()
        if is_backed_up or not self.snapshot.complete or not self.changed_outside():
            return
        backup = Path(f"{target}.bak")
        with replacing(backup) as file:
            self.snapshot.stream.write_copy(file, self.path, self.snapshot.chunks(0, self.snapshot.size))
        if target.exists():
            system.copy_permissions(target, backup)
        self.written[target] = ()

    def _guard(self, guarded: bool) -> None:
        if guarded and self.changed_outside() and self.path.exists():
            raise ChangedOutsideError(_("{file} has been changed by another program.", file=self.path.name))

    def _pieces(self, edited: list[int], progress: Progress) -> Iterator[bytes]:
        snapshot, at = self.snapshot, 0
        for index in [*edited, None]:
            for chunk in snapshot.chunks(at, snapshot.size if index is None else snapshot.starts[index]):
                at += len(chunk)
                progress(at / snapshot.size)
                yield chunk
            if index is not None:
                at = snapshot.ends[index]
                progress(at / snapshot.size)
                try:
                    yield self.record(index).to_bytes()
                except InputError as error:
                    raise InputError(at_record(self.path.name, index, error)) from None

    def close(self) -> None:
        self.snapshot.close()


def time_stamp() -> str:
    """The 005 of a record that is edited now."""
    return datetime.now().strftime("%Y%m%d%H%M%S.0")


def stamped(record: Record, now: str) -> Record:
    """Set an edited record's 005 to `now`; or restore it, if nothing else differs from the original."""
    original = record.original.first("005") if now else None
    if not original or "005" not in record.tags:
        return record
    at = record.tags.index("005")
    restored = record.replaced(at, original)
    return record.replaced(at, Field("005", text=now)) if restored.revision else restored
