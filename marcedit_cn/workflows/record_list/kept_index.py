"""The copy of a file's index that is kept in the cache between sittings.

It holds the text of records, so only the user may read it. A copy is written under another name, is named for
its checksum once it is whole, and is never changed. So neither a second window nor a crash can spoil one.
"""

import os
import sqlite3
from contextlib import closing, suppress
from hashlib import sha256
from pathlib import Path
from tempfile import mkstemp
from time import localtime, time
from typing import NamedTuple
from zlib import crc32

from marcedit_cn import i18n
from marcedit_cn.document.document import Document
from marcedit_cn.fingerprint import program_fingerprint
from marcedit_cn.folders import folder
from marcedit_cn.rules.checker import profile_source
from marcedit_cn.workflows.shelf_list.database import new_database

MOST_BYTES = 500_000_000  # for all files together
FEWEST_RECORDS = 100  # fewer are checked at once, so their text need not be left on the disk
_LONGEST_UNUSED = 60 * 24 * 3600  # seconds, like the next
_LONGEST_DRAFT = 600


def index_folder() -> Path:
    return folder("cache") / "indexes"


def _digest(value: object) -> str:
    return sha256(ascii(value).encode()).hexdigest()[:16]


def _checksum(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(2**20):
            checksum = crc32(chunk, checksum)
    return f"{checksum:08x}"


def _remove(path: Path) -> bool:
    """Windows refuses while another window is reading it."""
    with suppress(OSError):
        path.unlink(missing_ok=True)
    return not path.exists()


def _make_room(needed: int) -> bool:
    """Remove what a crash has left, what is long unused, and then those least lately used."""
    found = []
    for path in index_folder().iterdir():
        with suppress(OSError):  # another window may be doing the same
            found.append(((status := path.stat()).st_mtime, status.st_size, path))
    total = needed + sum(size for _used, size, _path in found)
    for used, size, path in sorted(found):
        is_draft = path.suffix == ".part"
        is_stale = time() - used > (_LONGEST_DRAFT if is_draft else _LONGEST_UNUSED)
        if (is_stale or (total > MOST_BYTES and not is_draft)) and _remove(path):
            total -= size
    return total <= MOST_BYTES


class KeptIndex(NamedTuple):
    """The place of one file's index. Each record's own state is in it: see `index_rows.source_digest`."""

    file: str
    conditions: str  # a digest of all that every record's rows depend on

    @staticmethod
    def of(document: Document) -> "KeptIndex | None":
        """For a document that is loaded. None if its index is not to be kept."""
        overlay, practice = document.overlay, document.overlay.practice
        profiles = [(name, profile_source(name)) for name in (*practice.profiles, practice.forced) if name]
        if len(document) < FEWEST_RECORDS or not all(source for _name, source in profiles):
            return None
        program = (program_fingerprint(), i18n.language(), localtime().tm_year)  # the year bounds a date
        reading = (overlay.format.name, vars(overlay.format), overlay.encoding)
        choices = (profiles, practice.forced, sorted(practice.rules_off))
        return KeptIndex(_digest(os.path.realpath(document.path)), _digest((program, reading, choices)))

    def opened(self) -> sqlite3.Connection | None:
        """None if there is none, or it is damaged."""
        with suppress(OSError, sqlite3.Error):
            for path in index_folder().glob(f"{self.file}-{self.conditions}-*.sqlite"):
                if path.stem.endswith(_checksum(path)):
                    os.utime(path)
                    return new_database(str(path))
        return None

    def store(self, database: sqlite3.Connection) -> None:
        """It takes the place of the file's earlier ones. Raises OSError or sqlite3.Error."""
        index_folder().mkdir(0o700, parents=True, exist_ok=True)
        for earlier in index_folder().glob(f"{self.file}-*.sqlite"):
            _remove(earlier)
        (size,) = database.execute(
            "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        ).fetchone()
        if size > MOST_BYTES or not _make_room(size):
            return
        handle, name = mkstemp(".part", dir=index_folder())  # which only the user can read
        os.close(handle)
        draft = Path(name)
        try:
            with closing(new_database(name)) as copy:
                database.backup(copy)
            draft.replace(draft.with_name(f"{self.file}-{self.conditions}-{_checksum(draft)}.sqlite"))
        finally:
            _remove(draft)
        _make_room(0)  # another window may have stored one meanwhile
