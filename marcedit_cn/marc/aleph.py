"""Aleph sequential: each line has the record's system number, a tag, indicators, a script and the text.

000000012 0700  L $$aSF485$$b.R63
"""

import re

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc import encodings
from marcedit_cn.marc.field import Field, from_pieces
from marcedit_cn.marc.format import Span
from marcedit_cn.marc.lines import LINE_START, Export, ExportRecord, spans_from, unpadded
from marcedit_cn.marc.record import Record

_HEAD = rb"[ \t]{0,8}+(\w{1,20}) (\w{3})([^\r\n]{2}) ([A-Z])(?: |(?=[\r\n]|\Z))"
OPENING = re.compile(LINE_START + rb"[ \t]{0,8}+(?:\w{1,20} (?:FMT|LDR)  |\d{9} \d{3}[\w ]{2}) [A-Z] ")
_TAGGED = re.compile(LINE_START + _HEAD + rb"([^\r\n\x1a]*)")
_DELIMITER = re.compile(r"\$\$(?!\$)")  # of three, the first is a price's
_CONTINUED = re.compile(r"\$\$9\^(\^\$\$.)?(?(1)|(?=\$\$))")
_CODED = re.compile(r"\d{8}")


class Aleph(Export):
    name = later("Aleph sequential")
    extensions = (".seq", ".aleph", ".alephseq")

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        starts: list[int] = []
        number, seen = b"", set[bytes]()
        for line in _TAGGED.finditer(data):
            # Records that are yet to be loaded may all have the same number.
            if line[1] != number or line[2] in seen:
                starts.append(line.start(1))
                number, seen = line[1], set()
            if line[2] in (b"FMT", b"LDR"):
                seen.add(line[2])
        return spans_from(starts, data, final)

    def read(self, raw: bytes, encoding: str = "") -> Record:
        return AlephRecord(raw, encoding, self.file_encoding)


def _has_blanks(tag: str, value: str) -> bool:
    """Whether Aleph shows this subfield's blanks as ^: in an LCCN, and in UNIMARC's coded data."""
    return tag == "010" or (tag == "100" and bool(_CODED.match(value)))


class AlephRecord(ExportRecord):
    def __init__(self, raw: bytes, override: str, of_file: encodings.FileEncoding) -> None:
        self.encoding, remarks = encodings.choose_for_text(raw, override, of_file)
        lines = list(_TAGGED.finditer(raw))
        tags = [line[2].decode() for line in lines]
        self._number = lines[0][1] if lines else b""
        self._scripts = {tag: line[4] for tag, line in zip(tags[::-1], lines[::-1], strict=True)}
        leader, leader_span, end = "", None, 0
        entries: list[tuple[str, str, str]] = []
        spans: list[Span] = []
        strays = []
        texts = unpadded(tags, [encodings.decode(line[5], self.encoding) for line in lines])
        for tag, line, text in zip(tags, lines, texts, strict=True):
            strays.append(raw[end : line.start()])
            end = line.end()
            if tag == "LDR":
                leader, leader_span = re.sub("[-^]", " ", text[:24]) + text[24:].rstrip(), line.span(5)
            elif entries and entries[-1][0] == tag and (more := _CONTINUED.match(text)):
                # A field over 2,000 bytes goes on with $$9^, or in mid-subfield with $$9^^.
                before = entries[-1][2].removesuffix("^").rstrip(" ") + " " if more[1] else entries[-1][2]
                entries[-1], spans[-1] = (
                    (tag, entries[-1][1], before + text[more.end() :]),
                    (spans[-1][0], end),
                )
            elif tag != "FMT":  # Aleph's own note of what the leader says
                entries.append((tag, line[3].decode("latin-1"), text))
                spans.append((line.start(1), end))
        super().__init__(raw, leader, leader_span, [_read_field(*entry) for entry in entries], spans)
        self.note_strays([encodings.decode(each, self.encoding) for each in (*strays, raw[end:])])
        self.damage += remarks

    def spell(self, field: Field) -> bytes:
        if any("$$" in value or code in ("$", "") for code, value in field.subfields):
            raise InputError(
                _("Field {tag}: “{mark}” cannot be stored as data here.", tag=field.tag, mark="$$")
            )
        text = field.text.replace(" ", "^") if field.is_control else field.text
        for code, value in field.subfields:
            text += f"$${code}{value.replace(' ', '^') if _has_blanks(field.tag, value) else value}"
        head = f" {field.tag}{field.ind1 or ' '}{field.ind2 or ' '} "
        script = self._scripts.get(field.tag, b"L")
        return self._number + self.one_line(head) + script + self.one_line(" " + text)

    def spell_leader(self, leader: str) -> bytes:
        return self.one_line(leader.replace(" ", "^"))


def _read_field(tag: str, indicators: str, text: str) -> Field:
    if not text.startswith("$$") and (tag < "010" or not tag.isdigit()):
        return Field(tag, text=text.replace("^", " "))
    lead, *pieces = _DELIMITER.split(text)
    pieces = [piece.replace("^", " ") if _has_blanks(tag, piece[1:]) else piece for piece in pieces]
    return from_pieces(tag, [indicators + lead, *pieces])
