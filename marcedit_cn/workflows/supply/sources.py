"""What a source is, and the source that is a file of records."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from marcedit_cn.document import workers
from marcedit_cn.document.document import Progress
from marcedit_cn.document.parcel import Overlay, Parcel, stream_parcels
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.supply.description import title_key
from marcedit_cn.workflows.supply.identifiers import TITLE, Key, keys_of
from marcedit_cn.workflows.supply.matching import Matcher, WantedRecord

KIND = "marc21-bib"  # in the other formats, the same tags mean other things


@dataclass
class Search:
    """One source's search. What it has found and settled holds even if it is then cut short."""

    wanted: Sequence[WantedRecord]
    matcher: Matcher
    progress: Progress
    helping: bool = False  # as for workers.run
    settled: set[int] = field(default_factory=set)  # the records for which the source has said all it has
    failures: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


class Source(ABC):
    name: str

    @abstractmethod
    def search(self, search: Search) -> None:
        """Give the matcher the records found. It raises nothing but what `search.progress` raises."""


def _keys_in(titles: bool, parcel: Parcel) -> tuple[list[list[Key]], int]:
    """Each record's keys, and how many records cannot be read."""
    read, data = parcel.overlay.format.read, parcel.data
    keys: list[list[Key]] = []
    unread = 0
    for start, end in parcel.spans:
        record = read(data[start:end])
        # Half a record may lack the very field that tells it from ours.
        broken = bool(record.damage) and any(each.kind == "unreadable-record" for each in record.damage)
        unread += broken
        if broken or kind_of(record) != KIND:
            keys.append([])
        else:
            keys.append(keys_of(record))
            if titles:
                keys[-1].append((TITLE, title_key(record)))
    return keys, unread


class FileSource(Source):
    """It is read once, as a stream, and only the records that match are kept."""

    def __init__(self, path: Path) -> None:
        """Raises OSError or InputError if it is not a file of records."""
        self._path, self.name = path, path.name
        if path.exists() and not path.is_file():
            raise InputError(_("{file} is not a file.", file=path))
        with path.open("rb") as file:
            RecordStream(file, self.name)

    def search(self, search: Search) -> None:
        try:
            unread = self._read(search)
        except (OSError, InputError) as error:
            search.failures.append(describe(error))
            return
        search.settled.update(each.at for each in search.wanted)
        if unread:
            search.notices.append(
                counted(
                    "{n} record of {file} cannot be read.",
                    "{n} records of {file} cannot be read.",
                    unread,
                    file=self.name,
                )
            )

    def _read(self, search: Search) -> int:
        wanted, unread = search.matcher.keys, 0
        job = partial(_keys_in, any(kind == TITLE for kind, _number in wanted))
        with self._path.open("rb") as file:
            stream, size = RecordStream(file, self.name), self._path.stat().st_size
            parcels = stream_parcels(stream, Overlay(stream.format, Practice()))
            with closing(workers.run(job, parcels, stream.unpacked_size or size, search.helping)) as results:
                for parcel, (keys, broken) in results:
                    unread += broken
                    for (start, end), its_keys in zip(parcel.spans, keys, strict=True):
                        if not wanted.isdisjoint(its_keys):
                            search.matcher.add(self.name, stream.format.read(parcel.data[start:end]))
                    search.progress(min(stream.bytes_read / max(size, 1), 1))
        return unread
