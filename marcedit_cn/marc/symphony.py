"""SirsiDynix Symphony's flat text. Its leader is cut down to the codes, and long lines are wrapped.

*** DOCUMENT BOUNDARY ***
FORM=MARC
.000. |aam a0n a
.070. 0 |aSF485|b.R63
"""

import re

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc import encodings
from marcedit_cn.marc.detection import detect
from marcedit_cn.marc.field import Field, from_pieces
from marcedit_cn.marc.format import Span, listed
from marcedit_cn.marc.lines import LINE_START, Export, ExportRecord, spans_from, unpadded
from marcedit_cn.marc.record import Damage, Decoded, Record

_BOUNDARY = re.compile(rb"\*\*\* DOCUMENT BOUNDARY \*\*\*")
# Lists of patrons and orders have the boundary too, but no numbered tags.
OPENING = re.compile(_BOUNDARY.pattern + rb"\s++(?:FORM=\S*+\s++)?\.\d{3,4}\. ")
_TAG = rb"[ \t]{0,8}+\.(\w{3}|\d{4})\.(?: |\xc2?\xa0|(?=[\r\n]|\Z))"
# A field runs on to the next tag, or to a blank line.
_TAGGED = re.compile(
    LINE_START
    + _TAG
    + rb"([^\r\n\x1a]*+(?:(?:\r\n|\r|\n)(?!"
    + _TAG
    + rb")(?![ \t]*+[\r\n])[^\r\n\x1a]++)*+)"
)
_FRAME = re.compile(_BOUNDARY.pattern + rb"\s*(?:FORM=\S*)?")
_DELIMITER = re.compile(r"\|(?=[0-9A-Za-z])")
_HIDDEN_TAG = re.compile(r"\.\d{3}\.\s[\d\s]{0,2}\|")
_BREAK = re.compile(r"[ \t]*(?:\r\n|\r|\n)[ \t]*(?=(\|\w)?)")
# Where each code of the short leader stands in the full one. The fifth, always 0, has no place there.
_PLACES = (6, 7, 17, 18, None, 5, 8, 9)


class Symphony(Export):
    name = later("Symphony flat text")
    extensions = (".flat",)
    encodings = ("marc-8", *encodings.TEXT_ENCODINGS)

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        return spans_from([match.start() for match in _BOUNDARY.finditer(data)], data, final)

    def read(self, raw: bytes, encoding: str = "") -> Record:
        return SymphonyRecord(raw, encoding, self.file_encoding)


def _full_leader(text: str) -> str:
    if len(text.rstrip()) > len(_PLACES):
        return text[:24] + text[24:].rstrip()
    leader = list("00000     2200000   4500")
    for place, code in zip(_PLACES, text, strict=False):
        if place:
            leader[place] = code
    return "".join(leader)


class SymphonyRecord(ExportRecord):
    def __init__(self, raw: bytes, override: str, of_file: encodings.FileEncoding) -> None:
        lines = list(_TAGGED.finditer(raw))
        first = next((line for line in lines if line[1] == b"000"), None)
        self._stored_leader = first[2].decode("latin-1").removeprefix("|a") if first else ""
        leader = _full_leader(self._stored_leader) if first else ""
        leader_span = (first.end(2) - len(self._stored_leader), first.end(2)) if first else None
        self.encoding, remarks = encodings.choose_for_text(raw, override, of_file)
        if override == "marc-8" or (
            not override
            and leader[9:10] != "a"
            and detect(raw, Decoded(leader, []), of_file).encoding == "marc-8"
        ):
            self.encoding, remarks = "marc-8", ()
        # Tags of four digits hold Symphony's own keys.
        kept = [line for line in lines if line is not first and len(line[1]) == 3]
        tags = [line[1].decode() for line in kept]
        # MARC-8 is decoded later, a subfield at a time.
        whole = "latin-1" if self.encoding == "marc-8" else self.encoding
        texts = [_BREAK.sub(_rejoin, encodings.decode(line[2], whole)) for line in kept]
        texts = unpadded([""] * len(tags), texts)
        fields = [self._read_field(tag, text) for tag, text in zip(tags, texts, strict=True)]
        super().__init__(raw, leader, leader_span, fields, [(line.start(1) - 1, line.end()) for line in kept])
        self.note_strays([encodings.decode(_FRAME.sub(b"", _TAGGED.sub(b"", raw)), whole)])
        self.asides = self.asides or any(len(line[1]) > 3 for line in lines)
        if joined := {tag for tag, text in zip(tags, texts, strict=True) if _HIDDEN_TAG.search(text)}:
            message = _("Another field seems to have run into {tags}.", tags=listed(joined))
            self.damage += (Damage("field-damage", message),)
        self.damage += remarks

    def _read_field(self, tag: str, text: str) -> Field:
        if tag < "010":
            return Field(tag, text=self._decoded(text.removeprefix("|a")))
        lead, *pieces = _DELIMITER.split(text)
        if lead[2:].strip():
            pieces.insert(0, "a" + lead[2:])  # the public catalog leaves out the first |a
        return from_pieces(tag, [lead[:2].replace("\xa0", " ").ljust(2), *map(self._decoded, pieces)])

    def _decoded(self, text: str) -> str:
        return encodings.decode(text.encode("latin-1"), "marc-8") if self.encoding == "marc-8" else text

    def spell(self, field: Field) -> bytes:
        if field.is_control:
            return self.one_line(f".{field.tag}. |a") + self.one_line(field.text)
        pieces = ["".join(pair) for pair in field.subfields]
        if field.text or any(
            _DELIMITER.search(piece) or not _DELIMITER.match("|" + piece) for piece in pieces
        ):
            raise InputError(
                _("Field {tag}: “{mark}” cannot be stored as data here.", tag=field.tag, mark="|")
            )
        head = f".{field.tag}. {field.ind1 or ' '}{field.ind2 or ' '}"
        return b"|".join(map(self.one_line, (head, *pieces)))

    def spell_leader(self, leader: str) -> bytes:
        if len(self._stored_leader.rstrip()) > len(_PLACES):
            return self.one_line(leader)
        stored = self._stored_leader.ljust(len(_PLACES))
        return self.one_line(
            "".join(leader[place] if place else stored[at] for at, place in enumerate(_PLACES))
        )


def _rejoin(line_break: re.Match[str]) -> str:
    """Symphony breaks a line at a space, or before a delimiter."""
    return "" if line_break[1] else " "
