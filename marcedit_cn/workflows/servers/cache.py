"""What servers have answered lately, kept by the question, so that none is asked the same thing twice."""

import hashlib
import json
import logging
import sqlite3
import time
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from marcedit_cn.document.snapshot import scratch_folder
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.servers.protocol import Explanation, Query

T = TypeVar("T")
CACHE_VERSION = 1  # in the file's name, so that releases with different formats do not meet
KEPT_SECONDS = 24 * 3600
_log = logging.getLogger(__name__)


def _record(encoding: str, raw: str) -> Record:
    return (MarcXml() if raw.startswith("<") else Iso2709()).read(raw.encode("latin-1"), encoding)


class Cache:
    """A cache that cannot be read or written is done without."""

    def __init__(self, address: str, fresh: bool) -> None:
        """With `fresh` it gives nothing, and still takes the new answers."""
        self._address, self._fresh, folder = address, fresh, scratch_folder()
        self._path = Path(folder, f"sru-{CACHE_VERSION}.sqlite") if folder else None
        self._database: sqlite3.Connection | None = None
        with suppress(sqlite3.Error):
            self._database = sqlite3.connect(self._path or ":memory:", timeout=1, isolation_level=None)
        self._run("PRAGMA synchronous = OFF")
        self._run("CREATE TABLE IF NOT EXISTS answers (question BLOB PRIMARY KEY, time REAL, records BLOB)")
        now = time.time()
        self._run("DELETE FROM answers WHERE time NOT BETWEEN ? AND ?", now - KEPT_SECONDS, now + 60)

    def _run(self, statement: str, *values: object) -> list[tuple[bytes]]:
        try:
            return self._database.execute(statement, values).fetchall() if self._database else []
        except sqlite3.Error as error:
            _log.warning("Doing without %s: %s", self._path, error)
            self.close()
            if self._path and not isinstance(error, sqlite3.OperationalError):  # damaged, not just busy
                with suppress(OSError):
                    self._path.unlink()
            return []

    def _key(self, question: str) -> bytes:
        return hashlib.sha256(f"{self._address}\n{question}".encode("utf-8", "replace")).digest()

    def _get(self, question: str, read: Callable[[Any], T]) -> T | None:
        statement = "SELECT records FROM answers WHERE question = ?"
        for (packed,) in [] if self._fresh else self._run(statement, self._key(question)):
            with suppress(zlib.error, ValueError, TypeError):
                return read(json.loads(zlib.decompress(packed)))
        return None

    def _put(self, question: str, answer: object) -> None:
        row = self._key(question), time.time(), zlib.compress(json.dumps(answer).encode())
        self._run("INSERT OR REPLACE INTO answers VALUES (?, ?, ?)", *row)

    def records(self, query: Query) -> list[Record] | None:
        return self._get(json.dumps(query), lambda stored: [_record(*each) for each in stored])

    def put_records(self, query: Query, records: Sequence[Record]) -> None:
        self._put(json.dumps(query), [(record.encoding, record.raw.decode("latin-1")) for record in records])

    def explanation(self) -> Explanation | None:
        return self._get("explain", lambda stored: Explanation(*stored))

    def put_explanation(self, explanation: Explanation) -> None:
        self._put("explain", explanation)

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None
