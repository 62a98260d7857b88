"""The records that have changed: since their originals, or since an earlier file."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.document.versions import STAMP, digest
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.workflows.copies.pairing import Pairing, is_local, number_fields

_SIERRA_RECORD = re.compile(r"\.[bc]\d{6,}[\dxa]")


class RecordPair(NamedTuple):
    """Two versions of a record that differ."""

    record: int  # its index in the later file
    before: Record | None  # None for a record that the earlier file lacks
    after: Record
    profile: Profile


def koha_id(record: Record) -> str:
    """Koha repeats its record number in 999 $c and $d. Symphony's 999 is an item, and has a $a."""
    ids = (field.get("c").strip() for field in record.fields(("999",)) if not field.get("a"))
    return next(filter(str.isdigit, ids), "")


def sierra_id(record: Record) -> str:
    return next(filter(_SIERRA_RECORD.fullmatch, map(str.strip, record.values(("907",), "a"))), "")


def system_id(record: Record) -> str:
    """The record's number in a library system that does not keep it in the 001."""
    return koha_id(record) or sierra_id(record)


def _pair(document: Document, index: int, before: Record | None) -> RecordPair:
    after = document.record(index)
    return RecordPair(index, before, after, document.overlay.profile(index, after))


def outstanding(document: Document, progress: Progress = no_progress) -> Iterator[RecordPair]:
    """The changes that have not been handed over."""
    edited = document.edited()
    for done, index in enumerate(edited):
        progress(done / len(edited))
        yield _pair(document, index, document.baseline(index))


class _Marks(NamedTuple):
    """What a record can be known by in another file."""

    record: int
    whole: str  # a digest that is the same in any format or encoding, and any order of the items
    description: str  # the same, without the call numbers and the local fields
    system_id: str
    id: str
    title: str
    other_id: str  # its first 035
    barcode: str  # the lowest


def _digest(lines: list[str]) -> str:
    return digest(unicodedata.normalize("NFC", "\x1e".join(lines)).encode("utf-8", "replace"))


def _marks_of(index: int, record: Record, profile: Profile) -> _Marks:
    lines = [
        tag + content for tag, content in zip(record.tags, record.contents(), strict=True) if tag != STAMP
    ]
    # Systems export items in no fixed order, but the order of two 070s or two 650s has a meaning.
    lines.sort(key=lambda line: line if line[:3] in profile.copy_tags or is_local(line[:3]) else line[:3])
    description = [line for line in lines if line[:3] not in profile.tags and not is_local(line[:3])]
    return _Marks(
        index,
        _digest([record.leader[5:9], record.leader[17:20], *lines]) if lines else digest(record.raw),
        _digest(description) if description else "",
        system_id(record),
        record.control("001").strip(),
        unicodedata.normalize("NFC", title_of(record, profile.kind)),
        record.control("035").strip(),
        min(filter(None, (each.barcode for each in number_fields(record, profile))), default=""),
    )


def _marks_in(parcel: Parcel) -> list[_Marks]:
    return [_marks_of(*each) for each in parcel.records()]


def _may_be_one(old: _Marks, new: _Marks) -> bool:
    """Two records in one system may have the same 001, as when both came from the same copy."""
    return not old.system_id or not new.system_id or old.system_id == new.system_id


def _lack_ids(old: _Marks, new: _Marks) -> bool:
    return _may_be_one(old, new) and not (old.id and new.id)


def _paired(olds: Sequence[_Marks], news: Sequence[_Marks]) -> Pairing[_Marks]:
    """The surest keys come first, so that records which share an id are told apart where they can be."""
    pairing = Pairing(olds, news)
    pairing.by(lambda each: each.whole)
    pairing.by(lambda each: each.system_id and (each.system_id, each.description))
    pairing.by(lambda each: each.system_id)
    pairing.by(lambda each: each.barcode and (each.barcode, each.id), _may_be_one)
    pairing.by(lambda each: each.description, _may_be_one)  # which includes the 001
    pairing.by(lambda each: each.id and (each.id, each.title), _may_be_one)
    pairing.by(lambda each: each.id, _may_be_one)
    pairing.by(lambda each: each.barcode, _may_be_one)
    pairing.by(lambda each: each.other_id and (each.other_id, each.title), _may_be_one)
    pairing.by(lambda each: each.title, _lack_ids)
    return pairing


class FileComparison:
    """Iterating gives the changed records, in the order of the later file."""

    def __init__(self, old: Document, new: Document, progress: Progress = no_progress) -> None:
        self._old, self._new, self._progress = old, new, progress
        for document in (old, new):
            document.load(lambda _fraction: progress(0))
        # Most records have the very same bytes in both, and need not be read.
        alike = Pairing(self._digests(old), self._digests(new))
        alike.by(lambda each: each[1])
        pairing = _paired(self._marks(old, alike.olds), self._marks(new, alike.news))
        self.matched = len(alike.pairs) + len(pairing.pairs)
        self.added, self.removed = (
            [each.record for each in pairing.news],
            [each.record for each in pairing.olds],
        )
        self._earlier = {new.record: old.record for old, new in pairing.pairs if old.whole != new.whole}

    def _digests(self, document: Document) -> Iterator[tuple[int, str]]:
        for index in range(len(document)):
            self._progress(0)
            yield index, "" if index in document.overlay.edits else digest(document.snapshot.raw(index))

    def _marks(self, document: Document, records: list[tuple[int, str]]) -> list[_Marks]:
        indexes = [index for index, _digest in records]
        return list(chain.from_iterable(document.run(_marks_in, indexes, self._progress)))

    def __iter__(self) -> Iterator[RecordPair]:
        changed = sorted((*self._earlier, *self.added))
        for done, index in enumerate(changed):
            self._progress(done / len(changed))
            was = self._earlier.get(index)
            yield _pair(self._new, index, None if was is None else self._old.record(was))

    def removed_records(self) -> Iterator[tuple[Record, Profile]]:
        for index in self.removed:
            self._progress(-1)
            yield (record := self._old.record(index)), self._old.overlay.profile(index, record)
