"""A private copy of a file as it was opened, with the place of each record.

Reading from a copy leaves the file itself free for Windows to replace, and means that
nothing another program does to it can mix up the records on screen.
"""

import io
import os
from array import array
from collections.abc import Iterator
from pathlib import Path
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import Any, BinaryIO

from marcedit_cn import system
from marcedit_cn.document.atomic import Signature, signature_of
from marcedit_cn.errors import InputError
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _
from marcedit_cn.marc.stream import RecordStream

_IN_MEMORY = 8 * 2**20
_CHUNK = 2**20
_GULP = 4 * 2**20  # most files are smaller, and so are opened only once


def scratch_folder() -> str | None:
    """A folder on disk: the system's temporary one is often held in memory."""
    try:
        folder("cache").mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder("cache")) if os.access(folder("cache"), os.W_OK) else None


def _changed(path: Path) -> InputError:
    return InputError(_("{file} was changed while it was being read. Open it again.", file=path.name))


class _BrieflyOpenFile(io.RawIOBase):
    """A file that is open only during each read: on Windows, no one can save a file that we hold open."""

    def __init__(self, path: Path, signature: Signature) -> None:
        self._path, self._signature, self._position = path, signature, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._signature.size}
        self._position = origins[whence] + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        if self._position >= self._signature.size:
            return 0
        with self._path.open("rb") as file:
            if signature_of(self._path) != self._signature:
                raise _changed(self._path)
            file.seek(self._position)
            count = file.readinto(buffer)
        self._position += count
        return count


def _open(path: Path, signature: Signature | None) -> BinaryIO:
    if system.WINDOWS and signature:
        return io.BufferedReader(_BrieflyOpenFile(path, signature), _GULP)
    return path.open("rb")


class Snapshot:
    """Only the first records are read at once. One thread may go on loading while others read."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise InputError(_("{file} is not a file.", file=path))
        self._path = path
        self.signature = signature_of(path)
        self.starts, self.ends = array("q"), array("q")
        self.size = 0
        self.complete = False
        self._failure: Exception | None = None
        self._reading, self._loading = Lock(), Lock()
        self._source = _open(path, self.signature)
        self._copy = SpooledTemporaryFile(_IN_MEMORY, dir=scratch_folder())  # noqa: SIM115
        try:
            self.stream = RecordStream(self._source, path.name)
            self._blocks = self.stream.blocks()
            while not len(self) and self.load_more():
                pass
        except BaseException:
            self.close()
            raise

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def failed(self) -> bool:
        return self._failure is not None

    @property
    def fraction_loaded(self) -> float:
        return min(self.stream.bytes_read / max(self.signature.size if self.signature else 1, 1), 1)

    def load_more(self) -> bool:
        """Read another block; False at the end. A failure is final, so that half a file is never saved."""
        with self._loading:
            if self._failure:
                raise self._failure
            try:
                return not self.complete and self._load_block()
            except (OSError, InputError) as error:
                self._failure = error
                self._source.close()
                raise

    def _load_block(self) -> bool:
        block = next(self._blocks, None)
        if block is None:
            self._source.close()
            now = signature_of(self._path)
            # A file that was replaced or removed has still been read whole; one written in place has not.
            if now and self.signature and now != self.signature and now.inode == self.signature.inode:
                raise _changed(self._path)
            self.complete = True
            return False
        with self._reading:
            self._copy.seek(self.size)
            self._copy.write(block.data)
        self.starts.extend([self.size + start for start, _end in block.spans])
        self.ends.extend([self.size + end for _start, end in block.spans])
        self.size += len(block.data)
        return True

    def read(self, start: int, end: int) -> bytes:
        with self._reading:
            self._copy.seek(start)
            return self._copy.read(end - start)

    def raw(self, index: int) -> bytes:
        return self.read(self.starts[index], self.ends[index])

    def chunks(self, start: int, end: int) -> Iterator[bytes]:
        for at in range(start, end, _CHUNK):
            yield self.read(at, min(at + _CHUNK, end))

    def close(self) -> None:
        self._source.close()
        self._copy.close()
