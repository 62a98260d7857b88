"""MarcEdit text (.mrk), as text editors, word processors and mail programs really leave it."""

import re
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.marc import encodings, mnemonics
from marcedit_cn.marc.field import Field, from_pieces
from marcedit_cn.marc.format import Format, Span, listed
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.lines import LINE_START, SPACES, LineRecord, spans_from, unpadded
from marcedit_cn.marc.record import Damage, Record

_MARGIN = rb"(?:[ \t\f>]|\xc2?\xa0){0,24}+"  # indentation, and the marks of a quoted reply
FIELD_LINE = re.compile(LINE_START + _MARGIN + rb"=(?:LDR|\d{3})[ \t\xa0\xc2]", re.IGNORECASE)
_OPENING = re.compile(rb"=(LDR|ldr|Ldr|000|001)(?![!-~])")
_TAGGED = re.compile(
    LINE_START + b"(" + _MARGIN + rb")=(\w[\w ]\w)(?:\t|(?: |\xc2\xa0|\xa0){1,2}|(?=[\r\n]|\Z))"
)
_LINE = re.compile(rb"[^\r\n]*")
_NEXT_LINE = re.compile(rb"(?:\r\n|\r|\n)([^\r\n]*)")
_BLANK_LINE = re.compile(rb"(?:\r\n|\n|\r(?!\n))[ \t>]*(?:\r\n|\n|\r)")
_SPOILED_FIELD = re.compile(r"\W{0,2}\d{3}\s{1,2}[\d\\]{2}\$")  # its = is lost, or has become something else
_NARROWEST, _WIDEST = 60, 80  # the columns at which mail programs wrap


class Mrk(Format):
    name = later("MarcEdit text")
    extensions = (".mrk", ".mrk8", ".txt")
    separator = footer = b"\r\n\r\n"

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        starts: list[int] = []
        numbered = False
        for match in _OPENING.finditer(data):
            before = data[max(match.start() - 32, 0) : match.start()]
            if before.rstrip(b" \t\f>\xc2\xa0")[-1:] not in (b"", b"\r", b"\n", b"\xbf"):
                continue
            # After a blank line, a second 001 opens a record that has lost its leader.
            if match[1] != b"001" or not starts or (numbered and _BLANK_LINE.search(before)):
                starts.append(match.start())
            numbered = match[1] == b"001"
        if not starts and final and (line := FIELD_LINE.search(data)):
            starts.append(line.start())
        return spans_from(starts, data, final)

    def read(self, raw: bytes, encoding: str = "") -> Record:
        return MrkRecord(raw, encoding, self.file_encoding)

    def write(self, record: Record, encoding: str) -> bytes:
        lines = [f"=LDR  {record.leader}", *(_line(field, encoding == "marc-8") for field in record.fields())]
        return "\r\n".join(lines).encode()


def _line(field: Field, as_marc8: bool) -> str:
    head, *subfields = (mnemonics.encode(piece, as_marc8) for piece in field.content().split("\x1f"))
    blanks = len(head) if field.is_control else 2
    head = head[:blanks].replace(" ", "\\") + head[blanks:]
    return f"={field.tag}  " + "$".join((head, *subfields))


class _Entry(NamedTuple):
    """A line with a tag, and those that continue it."""

    tag: str
    lines: list[str]
    start: int
    text_start: int
    end: int


class MrkRecord(LineRecord):
    def __init__(self, raw: bytes, override: str, of_file: encodings.FileEncoding) -> None:
        self._text_encoding, remarks = encodings.choose_for_text(raw, override, of_file)
        self.raw, self._strays = raw, list[str]()
        entries = self._entries(raw)
        texts = unpadded([entry.tag for entry in entries], _texts(entries))
        leader, leader_span, fields, spans = "", None, [], []
        for entry, text in zip(entries, texts, strict=True):
            if entry.tag == "LDR":
                leader, leader_span = _read_leader(text), (entry.text_start, entry.end)
            else:
                fields.append(_read_field(entry.tag, text, references=leader[9:10] == " "))
                spans.append((entry.start, entry.end))
        super().__init__(raw, leader, leader_span, fields, spans)
        # An all-ASCII record that does not claim Unicode spells its diacritics as mnemonics.
        says_marc8 = leader[9:10] != "a" and not is_unimarc(self)
        is_unicode = self._text_encoding in ("utf-8", "cesu-8") and not raw.isascii()
        self.encoding = "marc-8" if says_marc8 and not is_unicode else "utf-8"
        if wrapped := {entry.tag for entry in entries if len(entry.lines) > 1}:
            message = _("Lines were wrapped, and are read as joined, in {tags}.", tags=listed(wrapped))
            self.damage += (Damage("wrapped-line", message),)
        self.note_strays(self._strays)
        self.damage += remarks

    def _entries(self, raw: bytes) -> list[_Entry]:
        marks = list(_TAGGED.finditer(raw))
        entries = []
        # Some mail programs put a blank line after every line.
        doubled = len(marks) > 1 and bool(_BLANK_LINE.search(raw, 0, marks[1].start()))
        quotes = marks[-1][1].count(b">") if marks else 0
        for mark, stop in zip(marks, [*(mark.start() for mark in marks[1:]), len(raw)], strict=False):
            start = mark.end()
            end = line.end() if (line := _LINE.match(raw, start, stop)) else start
            lines = [encodings.decode(raw[start:end], self._text_encoding)]
            if stop - end > 2:
                end = self._continue(lines, raw, end, stop, quotes, doubled)
            tag = mark[2].decode()
            tag = "LDR" if tag.upper() in ("LDR", "000") else tag
            entries.append(_Entry(tag, lines, mark.end(1), start, end))
        return entries

    @cached_property
    def _width(self) -> int:
        """Two lines that would fit in this together were not parted by a program."""
        return min(_NARROWEST, max(map(len, self.raw.splitlines())) - 4)

    def _continue(self, lines: list[str], raw: bytes, end: int, stop: int, quotes: int, doubled: bool) -> int:
        """Add the lines that go on with a field, and return where the last of them ends."""
        margin, blanks, ended = re.compile(rf"(?:[ \t]*>){{0,{quotes}}} ?" if quotes else ""), 0, False
        for match in _NEXT_LINE.finditer(raw, end, stop):
            line = margin.sub("", encodings.decode(match[1], self._text_encoding), 1)
            text = line.strip(SPACES + "\f\x1a\ufeff")
            if not text.strip(">"):
                blanks += 1
                continue
            reach = len("=245  ") + len(lines[-1]) + len(match[1])
            was_full = len(lines) > 1 or reach >= self._width
            goes_on = (was_full or "$" in text or line[0] in SPACES) and not _SPOILED_FIELD.match(text)
            ended = ended or blanks > (doubled and was_full) or line == "-- " or not goes_on
            is_comment = text[0] == "#" and (ended or not was_full or not text[1:2].isdigit())
            if ended or is_comment:
                self.asides = ended = True
                self._strays += [] if is_comment else [text]
            else:
                lines.append(line)
                end, blanks = match.end(), 0
        return end

    def spell(self, field: Field) -> bytes:
        return encodings.encode(_line(field, self.encoding == "marc-8"), self._text_encoding)

    def spell_leader(self, leader: str) -> bytes:
        return encodings.encode(leader, self._text_encoding)


def _texts(entries: list[_Entry]) -> list[str]:
    """Each entry's lines as one."""
    broken = [
        ("" if at else "=245  ") + line for entry in entries for at, line in enumerate(entry.lines[:-1])
    ]
    if not broken or _breaks_took_nothing(entries, broken):
        return ["".join(entry.lines) for entry in entries]
    widest = max(map(len, broken))
    return [_joined(entry.lines, widest if _NARROWEST <= widest <= _WIDEST else 0) for entry in entries]


def _breaks_took_nothing(entries: list[_Entry], broken: list[str]) -> bool:
    """Whether each line was cut at one column, even inside a word; or keeps the space that it was cut at."""
    if len(broken) > 2 and any(len(set(map(len, each))) == 1 for each in (broken, map(str.encode, broken))):
        return not any(line.endswith("   ") for line in broken)  # those were padded to a column
    is_padded = sum(entry.lines[-1].endswith(" ") for entry in entries) * 2 > len(entries)
    return not is_padded and sum(line.endswith(" ") for line in broken) * 2 >= len(broken)


def _joined(lines: list[str], width: int) -> str:
    """`width` is the column at which a word too long for any line was cut."""
    if len(lines) == 1:
        return lines[0]
    pieces = [lines[0].rstrip(SPACES)]
    for at, line in enumerate(lines[1:], 2):
        text = line.lstrip(SPACES) if at == len(lines) else line.strip(SPACES)
        # A person breaks a line before a delimiter; a program, only where there was a space.
        by_hand = text.startswith("$") and len(pieces[-1]) + len(text.partition(" ")[0]) < _NARROWEST
        in_word = len(pieces[-1]) == width and " " not in pieces[-1]
        pieces += ("" if by_hand or in_word or not pieces[-1] else " ", text)
    return "".join(pieces)


def _with_blanks(text: str) -> str:
    return text.replace("\\", " ").replace("\xa0", " ")


def _read_leader(text: str) -> str:
    leader = _with_blanks(text)
    # UNIMARC's ends in blanks, which editors trim.
    return (
        leader.ljust(24)
        if leader[20:] in ("45", "450") and leader[10:12] == "22"
        else leader[:24] + leader[24:].rstrip()
    )


def _read_field(tag: str, text: str, references: bool) -> Field:
    if (tag < "010" and text[2:3] != "$") or (not tag.isdigit() and "$" not in text):
        return Field(tag, text=mnemonics.decode(_with_blanks(text), references))
    head, *pieces = text.split("$")
    head = _with_blanks(head[:2]) + head[2:]
    return from_pieces(tag, [mnemonics.decode(piece, references) for piece in (head, *pieces)])
