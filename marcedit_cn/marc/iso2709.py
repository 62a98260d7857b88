"""ISO 2709: finding records in a file, reading their directories, and splicing edits in."""

import re
from collections.abc import Container, Sequence
from functools import cached_property, partial
from itertools import accumulate, pairwise

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, number
from marcedit_cn.marc import detection, encodings
from marcedit_cn.marc.directory import KEYS, TAGS, any_of, entries_of, sound_keys
from marcedit_cn.marc.field import STRUCTURAL, Field, from_pieces
from marcedit_cn.marc.format import Format, Span, check_fields
from marcedit_cn.marc.leader import check_leader, framed, framing_losses
from marcedit_cn.marc.record import Damage, Record, Revision, Unreadable

MAX_FIELD, MAX_RECORD = 9_999, 99_999
LEADER = re.compile(rb"[\d ]{5}[a-zA-Z ][^\x1d-\x1f]{6}\d{5}[^\x1d-\x1f]{7}\w{3}\d{9}")
_FILLER = re.compile(rb"(?:[\r\n\t\x00\x1a\x1d]|\xef\xbb\xbf| (?! {0,4}[a-z]))*+")
_ENTRIES = re.compile(rb"(?:\w{3}\d{9})+")
_INDICATORS = re.compile(rb"[ -~]{2}\x1f")
_ESCAPE = 0x1B
_STRUCTURAL = re.compile(f"[{STRUCTURAL}]")


def _skip_filler(data: bytes, at: int) -> int:
    match = _FILLER.match(data, at)
    return match.end() if match else at


def _next_leader(data: bytes, start: int, end: int) -> int | None:
    """Find a leader whose base address points just past its own directory."""
    while match := LEADER.search(data, start, end):
        at = match.start()
        base = int(data[at + 12 : at + 17])
        if base % 12 == 1 and data.find(b"\x1e", at, min(at + base, end)) == at + base - 1:
            return at
        start = at + 1
    return None


class Iso2709(Format):
    name = "ISO 2709"
    extensions = (".mrc", ".marc", ".dat", ".iso", ".bin", ".pan", ".marc21", ".mrc8", ".001")
    encodings = ("utf-8", "marc-8", "iso-5426", *encodings.TEXT_ENCODINGS[1:])

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        spans: list[Span] = []
        at, size = 0, len(data)
        while True:
            if not data[at : at + 1].isdigit():
                start = _skip_filler(data, at)
                if not final and size - start < 24:
                    return spans, at
                at = start
            if at >= size:
                return spans, size
            end = data.find(b"\x1d", at) + 1
            if not end or data[at : at + 5] != b"%05d" % (end - at):
                end = self._damaged_end(data, at, end, final)
                if not end:
                    return spans, at
            spans.append((at, end))
            at = end

    @staticmethod
    def _damaged_end(data: bytes, at: int, terminated: int, final: bool) -> int:
        """Where a record ends when its stated length and the next terminator disagree; 0 if unknown."""
        stated = at + int(data[at : at + 5]) if data[at : at + 5].isdigit() else 0
        if not final and stated > len(data):
            return 0
        # A stray terminator inside a record whose length is right.
        reach = stated if stated > terminated > 0 and data[stated - 2 : stated] == b"\x1e\x1d" else terminated
        following = _next_leader(data, at + 1, reach or len(data))
        if following is not None:
            return terminated if 0 < terminated <= following else following
        return reach or (len(data) if final else 0)

    def read(self, raw: bytes, encoding: str = "") -> Record:
        directory_end = raw.find(b"\x1e")
        if directory_end < 0:
            return Unreadable(raw, _("It ends before its first field: it was cut short, or is not MARC."))
        # Some exports drop or add a character in the leader; the directory shows where it starts.
        leader_length = 18 + (directory_end + 6) % 12
        record: Record
        if directory_end < 24 or (
            leader_length != 24 and not _ENTRIES.fullmatch(raw, leader_length, directory_end)
        ):
            record = Unreadable(raw, _("Its leader or directory has the wrong length."))
        else:
            record = IsoRecord(raw, leader_length, directory_end, encoding, self.file_encoding)
        if record.damage and (wide := _wide_leader(raw, directory_end)):
            return _WideLeaderRecord(raw, wide, directory_end, encoding, self.file_encoding)
        return record

    def write(self, record: Record, encoding: str) -> bytes:
        fields = record.fields()
        contents = [_encode(field, encoding, {}) for field in fields]
        return _assemble(framed(record), [field.tag for field in fields], contents, range(len(fields)))

    def losses(self, record: Record) -> list[str]:
        return framing_losses(record)


def _wide_leader(raw: bytes, directory_end: int) -> int:
    """The bytes that 24 characters of UTF-8 take, if the directory follows them; otherwise 0."""
    length = len(raw[:96].decode("utf-8", "surrogateescape")[:24].encode("utf-8", "surrogateescape"))
    return length if length > 24 and _ENTRIES.fullmatch(raw, length, directory_end) else 0


def _length_of(size: int) -> bytes:
    return b"%04d" % (size + 1)


def _offset_of(start: int) -> bytes:
    return b"%05d" % start


class IsoRecord(Record):
    _stored_order: Sequence[int] = ()  # where each field's data stands, if that may not be in order

    def __init__(
        self,
        raw: bytes,
        leader_length: int,
        directory_end: int,
        encoding: str,
        of_file: encodings.FileEncoding,
    ) -> None:
        self.raw, self.locked, self.encoding = raw, "", "utf-8"
        self.leader = raw[:leader_length].decode("latin-1")
        self.damage = check_leader(self.leader)
        self._contents = contents = raw.split(b"\x1e")
        directory = contents.pop(0)[leader_length:]
        self._fields: dict[int, Field] = {}
        tail = contents.pop()
        self._keys = sound_keys(directory, contents) if tail == b"\x1d" and len(raw) <= MAX_RECORD else ""
        if not self._keys:
            self._recover(entries_of(directory), tail)
        if not self.locked and raw[:5] + raw[12:17] != b"%010d" % (len(raw) * 100_000 + directory_end + 1):
            self._report_lengths()
        self._choose_encoding(encoding, of_file)
        if not self._keys:
            self.damage += check_fields(map(self.field, self._irregular_positions()))

    @cached_property
    def tags(self) -> Sequence[str]:  # type: ignore[override]
        return [TAGS[key] for key in self._keys]

    # Searching the keys, and not the list of tags, saves 7% of a check of real records.

    def find(self, tag: str) -> int | None:
        if not self._keys or tag not in KEYS:
            return super().find(tag)
        at = self._keys.find(KEYS[tag])
        return None if at < 0 else at

    def tag(self, position: int) -> str:
        return TAGS[self._keys[position]] if self._keys else self.tags[position]

    def positions(self, tags: Container[str]) -> list[int]:
        if self._keys and isinstance(tags, frozenset):
            return [key.start() for key in any_of(tags).finditer(self._keys)]
        return super().positions(tags)

    def _recover(self, entries: list[tuple[bytes, bytes, bytes]], tail: bytes) -> None:
        """Pair directory entries with fields when they are not simply one after the other."""
        self.tags = [tag.decode("latin-1") for tag, _length, _start in entries]
        lengths, stated = [entry[1] for entry in entries], [entry[2] for entry in entries]
        contents, count = self._contents, len(entries)
        last = tail.removesuffix(b"\x1d")
        if len(contents) == count - 1 and last and (tail != last or lengths[-1] == _length_of(len(last))):
            contents.append(last)
            self._framing(_("The last field has no terminator."))
        elif len(contents) < count and tail == last:
            self._lock(
                _("It is cut short: {read} of {count} fields are whole.", read=len(contents), count=count)
            )
            self.tags = self.tags[: len(contents)]
            return
        elif len(last.strip()) > 1 or (last.strip() and tail != last):
            self._lock(_("There are bytes after its last field that an edit would lose."))
        elif tail != b"\x1d":
            self._framing(_("The record terminator is missing or out of place."))
        starts = accumulate((len(content) + 1 for content in contents), initial=0)
        by_start = {_offset_of(start): at for at, start in zip(range(len(contents)), starts, strict=False)}
        places = [by_start.get(start, -1) for start in stated]
        if -1 not in places:
            # The directory may list the fields in any order.
            self._contents = [contents[place] for place in places]
            self._stored_order = places
        if len(contents) != count or (-1 not in places and len(set(places)) != count):
            self._lock(
                _("Its directory lists {count} fields, but it holds {read}.", count=count, read=len(contents))
            )
            self.tags = self.tags[: len(self._contents)]
        elif -1 in places or [_length_of(len(content)) for content in self._contents] != lengths:
            if len(self.raw) <= MAX_RECORD:
                self._framing(_("The lengths or positions in the directory are wrong."))
            if -1 in places and not self._in_order(stated):
                self._lock(
                    _("Its directory is both wrong and out of order, so its fields may be mismatched.")
                )

    def _irregular_positions(self) -> list[int]:
        """Alma adds fields with letters for tags. Leaving the rest undecoded saves 6% on real records."""
        return [
            at
            for at, (tag, content) in enumerate(zip(self.tags, self._contents, strict=False))
            if not (tag.isdigit() and _INDICATORS.match(content))
        ]

    def _in_order(self, starts: Sequence[bytes]) -> bool:
        """Whether the entries can be trusted to follow the fields, one bad number aside."""
        numbers = [int(start) for start in starts if start.isdigit()]
        falls = sum(after < before for before, after in pairwise(numbers))
        control_fields_agree = all(
            b"\x1f" not in content
            for tag, content in zip(self.tags, self._contents, strict=True)
            if tag == "008"
        )
        return len(self.raw) > MAX_RECORD or (falls <= 1 and control_fields_agree)

    def _report_lengths(self) -> None:
        if len(self.raw) > MAX_RECORD:
            self._lock(
                _(
                    "It has {size} bytes, and ISO 2709 allows 99,999. Export it as MARCXML to edit it.",
                    size=number(len(self.raw)),
                ),
                "oversize-record",
            )
        elif self.raw[:5] != b"%05d" % len(self.raw):
            self._framing(
                _(
                    "The leader gives a length of {stated}, not {size}.",
                    stated=self.leader[:5],
                    size=len(self.raw),
                )
            )
        else:
            self._framing(_("The base address in the leader is wrong."))

    def _framing(self, message: str) -> None:
        self.damage += (Damage("record-framing", message + " " + _("Editing the record repairs this.")),)

    def _lock(self, reason: str, kind: str = "unreadable-record") -> None:
        self.locked = reason
        self.damage = (Damage(kind, reason),)

    def _choose_encoding(self, override: str, of_file: encodings.FileEncoding) -> None:
        raw = self.raw if self.leader.isascii() else self.raw[24:]
        self.encoding = "latin-1"  # enough to read the declaration
        guess = detection.Guess(override) if override else detection.detect(raw, self, of_file)
        self.encoding, self.rival_encoding = guess
        self._fields.clear()
        if guess.rival:
            self.damage += (detection.doubt(raw, guess),)
        if not raw.isascii() or _ESCAPE in raw:
            self.damage += tuple(encodings.mislabelling(raw, self))

    def _content(self, position: int) -> str:
        content = self._contents[position]
        text = content.decode("utf-8", "replace")
        if self.encoding == "utf-8" or (text.isascii() and "&#x" not in text and "\x1b" not in text):
            return text
        # A code is decoded apart, so that a diacritic in its place cannot move into the value.
        decode = partial(encodings.decode, encoding=self.encoding)
        head, *pieces = content.split(b"\x1f")
        return "\x1f".join([decode(head), *[decode(piece[:1]) + decode(piece[1:]) for piece in pieces]])

    def field(self, position: int) -> Field:
        field = self._fields.get(position)
        if field is None:
            pieces = self._content(position).split("\x1f")
            field = self._fields[position] = from_pieces(self.tag(position), pieces)
        return field

    def contents(self) -> list[str]:
        """Building no fields saves a quarter of the time to index real records for the window."""
        return list(map(self._content, range(len(self.tags))))

    # Decoding one value, and not its whole field, saves 8% of a check of real records.

    def indicator(self, position: int, which: int) -> str:
        content = self._contents[position]
        is_plain = content[2:3] == b"\x1f" and content[:2].isdigit()
        return chr(content[which - 1]) if is_plain else super().indicator(position, which)

    def value(self, position: int, code: str) -> str:
        content = self._contents[position].partition(b"\x1f" + code.encode())[2].partition(b"\x1f")[0]
        return encodings.decode(content, self.encoding)

    def control(self, tag: str) -> str:
        text = "" if (at := self.find(tag)) is None else self._content(at)
        return text if tag < "010" and "\x1f" not in text else super().control(tag)

    def rewrite(self, revision: Revision) -> bytes:
        kept: dict[str, bytes] = {}  # the subfields of replaced fields keep their bytes too
        for position in set(range(len(self.tags))).difference(revision.slots):
            pieces = self._contents[position].split(b"\x1f")[1:]
            kept |= {
                "".join(pair): piece
                for pair, piece in zip(self.field(position).subfields, pieces, strict=True)
            }
        stored_order = self._stored_order or range(len(self.tags))
        tags, contents, ranks = [], [], [-1]
        for slot in revision.slots:
            if isinstance(slot, Field) and self.leader[10] == "3" and slot.subfields and not slot.text:
                slot = slot._replace(text=" ")  # danMARC's third indicator, which other readers count on
            tags.append(self.tags[slot] if isinstance(slot, int) else slot.tag)
            contents.append(
                self._contents[slot] if isinstance(slot, int) else _encode(slot, self.encoding, kept)
            )
            ranks.append(stored_order[slot] if isinstance(slot, int) else ranks[-1])
        order = list(range(len(tags)))
        if list(stored_order) != sorted(stored_order):
            order.sort(key=lambda at: ranks[at + 1])
        return _assemble(revision.leader, tags, contents, order)


class _WideLeaderRecord(IsoRecord):
    """A conversion to UTF-8 has made several bytes of one of the leader's characters."""

    def __init__(
        self,
        raw: bytes,
        leader_length: int,
        directory_end: int,
        encoding: str,
        of_file: encodings.FileEncoding,
    ) -> None:
        leader, extra = raw[:leader_length].decode("utf-8", "replace"), leader_length - 24
        narrow = bytearray(leader.encode("ascii", "replace") + raw[leader_length:])
        # The two lengths may have been counted before the conversion or after it.
        for at, size in ((0, len(narrow)), (12, directory_end + 1 - extra)):
            if narrow[at : at + 5] == b"%05d" % (size + extra) or not leader[at : at + 5].isascii():
                narrow[at : at + 5] = b"%05d" % (size % 100_000)
        super().__init__(bytes(narrow), 24, directory_end - extra, encoding, of_file)
        self.raw, self.leader = raw, leader
        self.damage = (*check_leader(leader), *(each._replace(leader="") for each in self.damage))

    def rewrite(self, revision: Revision) -> bytes:
        leader = revision.leader
        narrow = super().rewrite(revision._replace(leader=leader.encode("ascii", "replace").decode()))
        codes, more_codes = leader[5:12].encode(), leader[17:].encode()
        extra = len(codes + more_codes) - 14
        length, base = (b"%05d" % (int(narrow[at : at + 5]) + extra) for at in (0, 12))
        return length + codes + base + more_codes + narrow[24:]


def _encode(field: Field, encoding: str, kept: dict[str, bytes]) -> bytes:
    texts = [field.content().partition("\x1f")[0], *map("".join, field.subfields)]
    try:
        if _STRUCTURAL.search("".join((field.ind1, field.ind2, field.text, *texts[1:]))):
            raise InputError(_("Delimiter and terminator characters cannot be stored as data."))
        if (
            len(field.ind1) > 1
            or len(field.ind2) > 1
            or any(len(code) > 1 for code, _value in field.subfields)
        ):
            raise InputError(_("Indicators and subfield codes must be single characters."))
        pieces = [kept.get(text) if at else None for at, text in enumerate(texts)]
        return b"\x1f".join(
            piece
            or encodings.encode(text[: bool(at)], encoding) + encodings.encode(text[bool(at) :], encoding)
            for at, (piece, text) in enumerate(zip(pieces, texts, strict=True))
        )
    except InputError as error:
        raise InputError(_("Field {tag}: {cause}", tag=field.tag, cause=error)) from None


def _assemble(leader: str, tags: list[str], contents: list[bytes], order: Sequence[int]) -> bytes:
    """Frame a record whose directory lists `tags` and whose data is stored in `order`."""
    starts, size = {}, 0
    for at in order:
        starts[at] = size
        size += len(contents[at]) + 1
        if len(tags[at]) != 3:
            raise InputError(_("The tag “{tag}” does not have three characters.", tag=tags[at]))
        if len(contents[at]) >= MAX_FIELD:
            length = number(len(contents[at]) + 1)
            raise InputError(
                _("Field {tag} has {size} bytes, and ISO 2709 allows 9,999.", tag=tags[at], size=length)
            )
    base = len(leader) + 12 * len(tags) + 1
    total = base + size + 1
    if total > MAX_RECORD:
        raise InputError(_("The record has {size} bytes, and ISO 2709 allows 99,999.", size=number(total)))
    head = f"{total:05}{leader[5:12]}{base:05}{leader[17:]}"
    head += "".join(f"{tag}{len(contents[at]) + 1:04}{starts[at]:05}" for at, tag in enumerate(tags))
    return b"\x1e".join([encodings.encode(head, "latin-1"), *(contents[at] for at in order), b"\x1d"])
