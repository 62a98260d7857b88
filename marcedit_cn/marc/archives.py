"""A file in gzip, or alone in a zip: reading it as if it were not, and writing it so again."""

import os
import time
import zlib
from collections.abc import Iterable
from pathlib import PurePath
from typing import IO, BinaryIO, NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import foreign

EXTENSIONS = (".gz", ".zip")
# Real records shrink by 3 to 30 times. A file made to fill the disk shrinks by a thousand.
MAX_RATIO, ALWAYS_ALLOWED = 100, 100 * 2**20
_STEP = 2**20
_GZIP = 16 + zlib.MAX_WBITS  # zlib's name for a gzip header and trailer
_PACKED_STEP = 2**16
_LINE_ENDS = b" \t\r\n\x1a"  # what a download script, FTP or DOS adds to a file
_LITTER = ("__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini")


class Packing(NamedTuple):
    kind: str = ""  # one of EXTENSIONS, or none
    member: str = ""  # the name inside


def inner_path(path: PurePath) -> PurePath:
    """copy.mrc for copy.mrc.gz; any other path as it is."""
    return path.with_suffix("") if path.suffix.lower() in EXTENSIONS else path


def packing_for(path: PurePath, extension: str) -> Packing:
    """The packing that a name asks for. `extension` ends the name inside, if that would have none."""
    inner = inner_path(path)
    return (
        Packing()
        if inner == path
        else Packing(path.suffix.lower(), inner.name + ("" if inner.suffix else extension))
    )


def write(file: BinaryIO, packing: Packing, pieces: Iterable[bytes]) -> None:
    if packing.kind == ".gz":
        from gzip import GzipFile

        with GzipFile("", "wb", 6, file, mtime=0) as packed:
            packed.writelines(pieces)
    elif packing.kind == ".zip":
        from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

        entry = ZipInfo(packing.member, time.localtime()[:6])
        entry.compress_type, entry.external_attr = ZIP_DEFLATED, 0o644 << 16
        with ZipFile(file, "w") as archive, archive.open(entry, "w", force_zip64=True) as member:
            member.writelines(pieces)
    else:
        file.writelines(pieces)


class _Counted:
    """The file itself, with the opening that was taken from it put back, since a pipe cannot seek."""

    def __init__(self, file: BinaryIO, opening: bytes) -> None:
        self._file, self._opening, self.count = file, opening, 0

    def read(self, size: int) -> bytes:
        data, self._opening = self._opening[:size], self._opening[size:]
        data += self._file.read(size - len(data))
        self.count += len(data)
        return data


class _Gunzipped:
    """The parts of a gzip file in turn. The gzip module would refuse a line end after one."""

    def __init__(self, source: _Counted) -> None:
        self._source, self._part, self._packed = source, zlib.decompressobj(_GZIP), b""

    def read(self, size: int) -> bytes:
        """Raises zlib.error or EOFError."""
        data = bytearray()
        while len(data) < size:
            packed = self._packed or self._source.read(_PACKED_STEP)
            if not self._part.eof:
                piece = self._part.decompress(packed, size - len(data))
                if not (packed or piece or self._part.eof):
                    raise EOFError
                data += piece
                self._packed = self._part.unused_data if self._part.eof else self._part.unconsumed_tail
            elif packed:
                self._packed = packed.lstrip(_LINE_ENDS + b"\0")
                if self._packed:
                    self._part = zlib.decompressobj(_GZIP)
            else:
                break
        return bytes(data)


class Unpacked:
    """Reads any file, packed or not. Its packing is told by its content."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self._name = file, name
        opening = file.read(4)
        self.packing = Packing()
        self.stated_size = 0  # what a packed file says that it holds
        self._counted = _Counted(file, opening)
        self._source: _Counted | IO[bytes] | _Gunzipped = self._counted
        self._failures: tuple[type[Exception], ...] = ()
        self._given = self._packed_size = 0
        self._vetted = False
        if opening.startswith(b"\x1f\x8b\x08"):
            self._open_gzip()
        elif opening in (b"PK\x03\x04", b"PK\x05\x06"):
            self._open_zip()

    @property
    def position(self) -> int:
        """How many of the file's own bytes have been read."""
        if self.packing.kind == ".zip":
            return self._packed_size * self._given // max(self.stated_size, 1)
        return self._counted.count

    def _open_gzip(self) -> None:
        self.packing, self._failures = Packing(".gz"), (zlib.error, EOFError)
        self._source = _Gunzipped(self._counted)
        if self._file.seekable() and (size := self._file.seek(0, os.SEEK_END)) > 8:
            self._file.seek(size - 8)
            # It is wrong for a file that is cut short, is in several parts, or holds over 4 GB.
            stated = int.from_bytes(self._file.read(8).rstrip(_LINE_ENDS)[-4:], "little")
            self.stated_size = min(max(stated, size), size * MAX_RATIO)
            if _is_excessive(stated, size):
                self._vet()
        if self._file.seekable():
            self._file.seek(4)

    def _open_zip(self) -> None:
        from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

        if not self._file.seekable():
            raise InputError(_("{file} is a zip, which cannot be read from a pipe.", file=self._name))
        self._failures = (BadZipFile, zlib.error, EOFError, OSError, ValueError)
        try:
            archive = ZipFile(self._file)
            entries = [each for each in archive.infolist() if each.filename and not each.is_dir()]
            entries = [
                each for each in entries if not any(part in _LITTER for part in each.filename.split("/"))
            ]
            self._require_one([each.filename for each in entries])
            (entry,) = entries
            if entry.flag_bits & 1:
                raise InputError(_("{file} needs a password. Unpack it first.", file=self._name))
            if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise NotImplementedError  # zipfile unpacks the others without a bound on memory
            # zipfile gives no more than the stated size, so that can be trusted.
            self._packed_size = self._file.seek(0, os.SEEK_END)
            if _is_excessive(entry.file_size, self._packed_size):
                raise self._excess()
            self._source = archive.open(entry)
        except InputError:
            raise
        except NotImplementedError:
            raise InputError(
                _("{file} is packed by a method that cannot be read here. Unpack it first.", file=self._name)
            ) from None
        except self._failures:
            raise self._damage() from None
        self.packing, self.stated_size = Packing(".zip", entry.filename), entry.file_size

    def _require_one(self, names: list[str]) -> None:
        if not names:
            raise InputError(_("{file} is empty.", file=self._name))
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError(foreign.office_document(self._name))
        if len(names) > 1:
            raise InputError(
                _(
                    "{file} holds {count} files ({names}). Unpack it, and open the one that you want.",
                    file=self._name,
                    count=len(names),
                    names=", ".join(names[:3] + ["…"] * (len(names) > 3)),
                )
            )

    def read(self, size: int) -> bytes:
        try:
            data = self._source.read(size)
        except self._failures:
            raise self._damage() from None
        self._given += len(data)
        if self.packing.kind == ".gz" and self._given > MAX_RATIO * self._counted.count:
            if self._given > ALWAYS_ALLOWED:
                raise self._excess()
            self._vet()
        return data

    def _vet(self) -> None:
        """Unpack ahead, keeping nothing, which is far quicker than reading records up to the limit."""
        if self._vetted or not self._file.seekable():
            return
        self._vetted, resume = True, self._file.tell()
        self._file.seek(0)
        counted, given = _Counted(self._file, b""), 0
        ahead = _Gunzipped(counted)
        try:
            while given <= ALWAYS_ALLOWED and (data := ahead.read(_STEP)):
                given += len(data)
        except self._failures:
            raise self._damage() from None
        if _is_excessive(given, counted.count):
            raise self._excess()
        self._file.seek(resume)

    def _damage(self) -> InputError:
        return InputError(
            _("{file} is packed, and is damaged or cut short. Ask for a fresh copy.", file=self._name)
        )

    def _excess(self) -> InputError:
        return InputError(
            _(
                "{file} unpacks past the limit: to over {limit} MB, and {ratio} times its own size. "
                "If you trust it, unpack it first.",
                file=self._name,
                limit=ALWAYS_ALLOWED >> 20,
                ratio=MAX_RATIO,
            )
        )


def hold_the_same(first: BinaryIO, second: BinaryIO) -> bool:
    """Whether two files are packed alike and unpack to the same bytes. Raises InputError."""
    one, other = Unpacked(first, ""), Unpacked(second, "")
    while (data := one.read(_STEP)) == other.read(_STEP):
        if not data:
            return one.packing == other.packing
    return False


def _is_excessive(unpacked: int, packed: int) -> bool:
    return unpacked > max(ALWAYS_ALLOWED, MAX_RATIO * packed)
