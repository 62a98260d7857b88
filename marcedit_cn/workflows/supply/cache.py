"""What servers have answered lately, kept by the question, so that none is asked the same thing twice."""

import hashlib
import json
import logging
import sqlite3
import time
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from marcedit_cn.document.snapshot import scratch_folder
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.record import Record

CACHE_VERSION = 1  # in the file's name, so that releases with different formats do not meet
KEPT_SECONDS = 24 * 3600
_log = logging.getLogger(__name__)


class Cache:
    """A cache that cannot be read or written is done without."""

    def __init__(self, address: str) -> None:
        self._address, folder = address, scratch_folder()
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

    def _question(self, clause: str) -> bytes:
        """Hashed, since an address may hold a key."""
        return hashlib.sha256(f"{self._address}\n{clause}".encode("utf-8", "replace")).digest()

    def get(self, clause: str) -> list[Record] | None:
        for (packed,) in self._run("SELECT records FROM answers WHERE question = ?", self._question(clause)):
            with suppress(zlib.error, ValueError, TypeError):
                stored = json.loads(zlib.decompress(packed))
                return [MarcXml().read(raw.encode("latin-1"), encoding) for encoding, raw in stored]
        return None

    def put(self, clause: str, records: Sequence[Record]) -> None:
        stored = json.dumps([(record.encoding, record.raw.decode("latin-1")) for record in records])
        row = self._question(clause), time.time(), zlib.compress(stored.encode())
        self._run("INSERT OR REPLACE INTO answers VALUES (?, ?, ?)", *row)

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None
