"""Reading a file of any format as blocks of whole records, in bounded memory."""

import codecs
import re
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import BinaryIO

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import aleph, archives, encodings, foreign, iso2709, mrk, symphony
from marcedit_cn.marc.file_encoding import learning_the_encoding
from marcedit_cn.marc.format import MAX_RECORD_BYTES, Block, Format
from marcedit_cn.marc.marcjson import MarcJson, MarcJsonLines
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.text_records import TextRecords, notations_of

FORMATS: tuple[type[Format], ...] = (iso2709.Iso2709, MarcXml, mrk.Mrk, MarcJson, MarcJsonLines)
EXPORTS: tuple[type[Format], ...] = (aleph.Aleph, symphony.Symphony, TextRecords)  # never converted to
OPENED_EXTENSIONS = (
    *(each for known in FORMATS + EXPORTS for each in known.extensions),
    *archives.EXTENSIONS,
)
BLOCK_BYTES = 2**19
_HEAD_BYTES = 2**16
_JSON_LINE = re.compile(rb'\s*\{ ?"(?:leader|fields)"[^\n]*\}[ \r]*(?:\n|\Z)')
_JSON_RECORD = re.compile(rb'(?:\[\s*)?\{\s*"(?:leader|fields)"\s*:')
_XML_RECORD = re.compile(rb"<(?:\w{1,40}:)?(?:leader>|datafield\s)")


def format_for(path: PurePath) -> Format | None:
    """The format that a file name's extension asks for."""
    suffix = archives.inner_path(path).suffix.lower()
    return next((known() for known in FORMATS if suffix in known.extensions), None)


def _recognise(head: bytes) -> Format | None:
    opening = head.removeprefix(codecs.BOM_UTF8).lstrip()[:1]
    if b"\x1e" in head and (iso2709.LEADER.search(head) or (head[:5].isdigit() and b"\x1f" in head)):
        return iso2709.Iso2709()
    if opening == b"<":
        return MarcXml(head)
    if mrk.FIELD_LINE.search(head):
        return mrk.Mrk()
    if aleph.OPENING.search(head):
        return aleph.Aleph()
    if symphony.OPENING.search(head):
        return symphony.Symphony()
    if opening in (b"{", b"["):
        return MarcJsonLines() if _JSON_LINE.match(head.removeprefix(codecs.BOM_UTF8)) else MarcJson()
    if iso2709.LEADER.match(head):
        return iso2709.Iso2709()
    # A comment, a greeting or a server's warning may stand before the records.
    if found := _JSON_RECORD.search(head):
        return MarcJsonLines() if _JSON_LINE.match(head, found.start()) else MarcJson()
    if _XML_RECORD.search(head):
        return MarcXml()
    notations = notations_of(head.decode("utf-8-sig", "replace").splitlines())
    return TextRecords(notations[0]) if notations else None


class RecordStream:
    """Recognises a file's format and packing from its content. UTF-16 and UTF-32 are read as UTF-8."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self.name = archives.Unpacked(file, name), name
        self.unpacked_size = self._file.stated_size  # 0 if it is not packed
        head = self._file.read(_HEAD_BYTES)
        self.wide = encodings.wide_encoding(head)
        self._decoder = codecs.getincrementaldecoder(self.wide)("surrogatepass") if self.wide else None
        self._head = self._narrow(head)
        if cause := foreign.disguise(self._head, name):
            raise InputError(cause)
        found = _recognise(self._head)
        if not self._head.removeprefix(codecs.BOM_UTF8).strip():
            raise InputError(_("{file} is empty.", file=name))
        if found is None:
            raise InputError(
                foreign.wrapper(self._head, name)
                or _(
                    "{file} is not a MARC file: it is not ISO 2709, MARCXML, MarcEdit text, MARC-in-JSON, "
                    "Aleph sequential or Symphony flat text.",
                    file=name,
                )
            )
        self.format = found

    @property
    def bytes_read(self) -> int:
        """Of the file as it is on disk."""
        return self._file.position

    def _narrow(self, data: bytes) -> bytes:
        try:
            return self._decoder.decode(data).encode("utf-8", "surrogatepass") if self._decoder else data
        except UnicodeError:
            raise InputError(
                _("{file} is not valid {encoding}.", file=self.name, encoding=self.wide.upper())
            ) from None

    def write_copy(self, file: BinaryIO, path: PurePath, pieces: Iterable[bytes]) -> None:
        """Write in this file's encoding; packed as it was under its own name, and else as `path` asks."""
        own, wanted = self._file.packing, archives.packing_for(path, self.format.extensions[0])
        same_kind = own.kind == wanted.kind and not archives.inner_path(path).suffix
        as_it_was = path.name == PurePath(self.name).name or same_kind
        archives.write(file, own if as_it_was else wanted, self.widened(pieces))

    def widened(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        """Turn the pieces of a copy back into the file's own encoding."""
        if not self._decoder:
            yield from pieces
            return
        for text in codecs.iterdecode(pieces, "utf-8", "surrogatepass"):
            yield text.encode(self.wide, "surrogatepass")
        yield self._decoder.getstate()[0]  # half a character at the end of the file

    def blocks(self) -> Iterator[Block]:
        return learning_the_encoding(self.format, self._blocks())

    def _blocks(self) -> Iterator[Block]:
        data, count, final = self._head, 0, False
        while True:
            try:
                spans, used = self.format.split(data, final)
                if len(data) - used > MAX_RECORD_BYTES or any(
                    end - at > MAX_RECORD_BYTES for at, end in spans
                ):
                    raise InputError(
                        _("It is larger than the limit of {limit} MB.", limit=MAX_RECORD_BYTES >> 20)
                    )
            except InputError as error:
                raise InputError(at_record(self.name, count, error)) from None
            if final and not count + len(spans):
                cause = foreign.wrapper(self._head, self.name)
                raise InputError(cause or _("{file} holds no MARC records.", file=self.name))
            if used:
                yield Block(data[:used], spans, count)
            if final:
                return
            count += len(spans)
            # Doubling keeps the search through one huge record linear.
            more = self._file.read(max(BLOCK_BYTES, min(len(data) - used, MAX_RECORD_BYTES // 4)))
            data, final = data[used:] + self._narrow(more), not more


def at_record(file: object, index: int, cause: object) -> str:
    return _("{file}, record {record}: {cause}", file=file, record=index + 1, cause=cause)
