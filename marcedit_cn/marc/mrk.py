"""MarcEdit text (.mrk), as text editors really save it."""

import re

from marcedit_cn.i18n import _, later
from marcedit_cn.marc import encodings, mnemonics
from marcedit_cn.marc.field import Field, from_pieces
from marcedit_cn.marc.format import Format, Span, check_fields
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.leader import check_leader
from marcedit_cn.marc.record import Damage, Decoded, Record, Revision

_LINE_START = rb"(?:\A|(?<=[\r\n])|(?<=\xef\xbb\xbf))[ \t]{0,8}"
FIELD_LINE = re.compile(_LINE_START + rb"=(?:LDR|\d{3})[ \t\xa0\xc2]", re.IGNORECASE)
_OPENING = re.compile(rb"=(LDR|ldr|000|001)")
_TAGGED = re.compile(_LINE_START + rb"=(\w[\w ]\w)(?:\t|(?: |\xc2\xa0|\xa0){1,2}|(?=[\r\n]|\Z))")
_BREAK = re.compile(r"\r\n|\r|\n")
_BLANK_LINE = re.compile(rb"(?:\r\n|\n|\r(?!\n))[ \t]*(?:\r\n|\n|\r)")


class Mrk(Format):
    name = later("MarcEdit text")
    extensions = (".mrk", ".mrk8", ".txt")
    separator = footer = b"\r\n\r\n"

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        starts: list[int] = []
        numbered = False
        for match in _OPENING.finditer(data):
            before = data[max(match.start() - 12, 0) : match.start()]
            if before.rstrip(b" \t")[-1:] not in (b"", b"\r", b"\n", b"\xbf"):
                continue
            # After a blank line, a second 001 opens a record that has lost its leader.
            if match[1] != b"001" or not starts or (numbered and _BLANK_LINE.search(before)):
                starts.append(match.start())
            numbered = match[1] == b"001"
        if not starts and final and (line := FIELD_LINE.search(data)):
            starts.append(line.start())
        ends = [*starts[1:], len(data)] if final else starts[1:]
        spans = [(start, start + _length(data[start:end])) for start, end in zip(starts, ends, strict=False)]
        return spans, len(data) if final else starts[-1] if starts else 0

    def read(self, raw: bytes, encoding: str = "") -> Record:
        return MrkRecord(raw, encoding if encoding in ("latin-1", "cp1252") else encodings.text_encoding(raw))

    def write(self, record: Record, encoding: str) -> bytes:
        lines = [f"=LDR  {record.leader}", *(_line(field, encoding == "marc-8") for field in record.fields())]
        return "\r\n".join(lines).encode()


def _length(raw: bytes) -> int:
    """Leave out what follows the record, but not spaces that end its last field."""
    end = len(raw.removesuffix(b"\xef\xbb\xbf").rstrip(b" \t\r\n\x1a"))
    return len(raw) - len(raw[end:].lstrip(b" \t"))


def _line(field: Field, as_marc8: bool) -> str:
    head, *subfields = (mnemonics.encode(piece, as_marc8) for piece in field.content().split("\x1f"))
    blanks = len(head) if field.is_control else 2
    head = head[:blanks].replace(" ", "\\") + head[blanks:]
    return f"={field.tag}  " + "$".join((head, *subfields))


class MrkRecord(Decoded):
    def __init__(self, raw: bytes, text_encoding: str) -> None:
        self.raw, self._text_encoding = raw, text_encoding
        self._leader_span = (0, 0)
        self._spans: list[Span] = []
        marks = list(_TAGGED.finditer(raw))
        leader, fields, wrapped = "", [], False
        for mark, end in zip(marks, [*(mark.start() for mark in marks[1:]), len(raw)], strict=False):
            span = (mark.start(), mark.start() + _length(raw[mark.start() : end]))
            lines = _BREAK.split(encodings.decode(raw[mark.end() : span[1]], text_encoding))
            wrapped |= len(lines) > 1
            text, tag = " ".join(filter(None, lines)), mark[1].decode()
            if tag.upper() in ("LDR", "000"):
                leader = text.replace("\\", " ")
                leader, self._leader_span = leader[:24] + leader[24:].rstrip(), (mark.end(), span[1])
            else:
                fields.append(_read_field(tag, text, references=leader[9:10] == " "))
                self._spans.append(span)
        super().__init__(leader, fields)
        # An all-ASCII record that does not claim Unicode spells its diacritics as mnemonics.
        says_marc8 = leader[9:10] != "a" and not is_unimarc(self)
        self.encoding = "marc-8" if says_marc8 and (raw.isascii() or text_encoding != "utf-8") else "utf-8"
        self.damage = check_leader(leader) + check_fields(fields)
        if wrapped:
            self.damage += (
                Damage("field-damage", _("A line that has no tag is read as part of the field above it.")),
            )
        self.damage += encodings.undecodable(raw, text_encoding)
        if not fields:
            self.locked = _("It has no fields.")

    def rewrite(self, revision: Revision) -> bytes:
        raw, spans = self.raw, self._spans
        line_break = re.search(rb"\r\n|\r|\n", raw)
        newline = line_break[0] if line_break else b"\r\n"
        head = raw[: spans[0][0]]
        if revision.leader != self.leader:
            head = head[: self._leader_span[0]] + revision.leader.encode() + head[self._leader_span[1] :]
        body = []
        for place, slot in enumerate(revision.slots):
            if place:
                body.append(raw[spans[place - 1][1] : spans[place][0]] if place < len(spans) else newline)
            body.append(raw[slice(*spans[slot])] if isinstance(slot, int) else self._new_line(slot))
        return head + b"".join(body) + raw[spans[-1][1] :]

    def _new_line(self, field: Field) -> bytes:
        return encodings.encode(_line(field, self.encoding == "marc-8"), self._text_encoding)


def _read_field(tag: str, text: str, references: bool) -> Field:
    if (tag < "010" and text[2:3] != "$") or (not tag.isdigit() and "$" not in text):
        return Field(tag, text=mnemonics.decode(text.replace("\\", " "), references))
    head, *pieces = text.split("$")
    head = head[:2].replace("\\", " ") + head[2:]
    return from_pieces(tag, [mnemonics.decode(piece, references) for piece in (head, *pieces)])
