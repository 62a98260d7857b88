"""An open file: the snapshot, the edits laid over it, and saving the two together."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple, TypeVar

from marcedit_cn.document import workers
from marcedit_cn.document.atomic import Signature, replacing, signature_of
from marcedit_cn.document.parcel import Overlay, Parcel
from marcedit_cn.document.snapshot import Snapshot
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


class EarlierEdits(NamedTuple):
    """What was done to a record before its file was reloaded or converted."""

    digests: tuple[bytes, ...] = ()  # of its bytes in each state
    touched: frozenset[str] = frozenset()  # tags
    opened: Revision | None = None  # takes our edits out again


def no_progress(fraction: float) -> None:
    pass


class Document:
    def __init__(self, path: Path, practice: Practice | None = None) -> None:
        """Raises OSError or InputError."""
        self.path = path.absolute()
        self.snapshot = Snapshot(self.path)
        self.overlay = Overlay(self.snapshot.stream.format, practice or Practice())
        self.saved: dict[int, Revision] = {}  # the edits that the file on disk has
        self.superseded: dict[int, list[Revision]] = {}  # those that it had after earlier saves
        self.earlier_edits: dict[int, EarlierEdits] = {}
        self.on_disk = self.snapshot.signature
        self.written: dict[Path, Signature | None] = {}  # each file saved to, as it was left
        self._read = lru_cache(maxsize=256)(
            lambda at, encoding: self.overlay.format.read(self.snapshot.raw(at), encoding)
        )

    def __len__(self) -> int:
        """The number of records loaded so far."""
        return len(self.snapshot)

    def load(self, progress: Progress = no_progress) -> None:
        while self.snapshot.load_more():
            progress(self.snapshot.fraction_loaded)

    def original(self, index: int) -> Record:
        return self._read(index, self.overlay.encoding_of(index))

    def record(self, index: int) -> Record:
        return self.overlay.revised(index, self.original(index))

    def as_opened(self, index: int) -> Record:
        """The record without any of the user's edits, even those from before a reload or a conversion."""
        original, opened = self.original(index), self.earlier_edits.get(index, EarlierEdits()).opened
        return Revised(original, opened) if opened else original

    def edited(self) -> list[int]:
        """The records that may differ from what they were as opened."""
        return sorted({*self.overlay.edits, *self.earlier_edits})

    def is_edited(self, index: int) -> bool:
        return index in self.overlay.edits or index in self.earlier_edits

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

    def changed_outside(self) -> bool:
        return signature_of(self.path) != self.on_disk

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
        self, path: Path | None = None, progress: Progress = no_progress, overwrite: bool = False
    ) -> bool:
        """Write the snapshot with the edited records spliced in. On any failure the target is untouched.

        False if the file is so already. What is replaced is kept as a backup, unless we wrote it
        ourselves, and no backup that we have made is replaced.
        """
        path = (path or self.path).absolute()
        target = path.resolve()
        same_file = target == self.path.resolve()
        if same_file and not self.unsaved() and not self.changed_outside():
            return False
        self.load(lambda fraction: progress(0))
        edits, guarded = dict(self.overlay.edits), same_file and not overwrite
        again = target in self.written
        ours = again and self.written[target] == signature_of(path)
        with replacing(path, backup=not ours, spare_backup=again) as file:
            self._guard(guarded)
            self.snapshot.stream.write_copy(file, path, self._pieces(sorted(edits), progress))
            self._guard(guarded)
        for index, revision in self.saved.items():
            if edits.get(index) != revision:
                self.superseded.setdefault(index, []).append(revision)
        self.path, self.saved, self.on_disk = path, edits, signature_of(path)
        self.written[target] = self.on_disk
        return True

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
