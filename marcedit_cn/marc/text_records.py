"""Records as plain text, a field to a line, in the notation of Connexion, Koha, Alma or this editor.

050 4QA76.73 ǂb .P98 2020
24510Python for libraries
"""

import re
from collections import Counter
from collections.abc import Collection
from itertools import chain

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc import encodings
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.format import Span
from marcedit_cn.marc.lines import Export, ExportRecord, spans_from
from marcedit_cn.marc.notation import (
    LEADER,
    OPENINGS,
    LineReading,
    Notation,
    control_field,
    delimiter_in,
    is_whole_field,
    readings,
)
from marcedit_cn.marc.record import Revision

_SAMPLE = 200  # lines, which settle the notation
_LINE = re.compile(rb"(?:\xef\xbb\xbf)?([^\r\n\x1a]*)\x1a*(?:\r\n|\r|\n|\Z)")
_TAG = re.compile(rb"\s*=?(LDR|LEADER|\d{3})")
_MARC21_NUMBER = re.compile(r"0[5-9]\d|245|852")
_UNIMARC_TAGS = {"200", "675", "676", "680", "686"}
_AUTHORITY_TAGS = {"053", "065", "087", "150", "151", "642", "644", "645", "646", "667", "670"}


def notations_of(lines: list[str]) -> list[Notation]:
    """Those that read the most of these lines, the likeliest first. None if they are not fields."""
    lines = [line for line in lines[:_SAMPLE] if line.strip() and not line.startswith("#")]
    if not any(map(is_whole_field, lines)):
        return []
    found = [readings(line) for line in lines]
    fields = sum(
        bool(each) or bool(control_field(line)) or line[0].isspace()
        for each, line in zip(found, lines, strict=True)
    )
    by_opening: dict[str, list[LineReading]] = {example: [] for example in OPENINGS}
    for reading in chain.from_iterable(found):
        by_opening[reading.notation.example].append(reading)
    ranked = sorted(by_opening.values(), key=lambda each: sum(one.is_odd for one in each) / 2 - len(each))
    best = ranked[0]
    if not best or (fields * 2 < len(lines) and all(each.field.tag != "245" for each in best)):
        return []
    return [_commonest(each) for each in ranked if len(each) >= len(best)]


def _commonest(found: list[LineReading]) -> Notation:
    """A line with one subfield says less about the spacing, and may not show the delimiter."""
    telling = [each for each in found if len(each.field.subfields) > 1] or found
    return Counter(each.notation for each in telling).most_common(1)[0][0]


def leader_for(tags: Collection[str]) -> str:
    """For fields that come without a leader: one of the format that their tags belong to."""
    if _UNIMARC_TAGS.intersection(tags) and not any(map(_MARC21_NUMBER.match, tags)) and "670" not in tags:
        return "00000nam0 2200000   450 "
    if _AUTHORITY_TAGS.intersection(tags) and "245" not in tags:
        return "00000nz  a2200000n  4500"
    return "00000nam a2200000   4500"


class TextRecords(Export):
    name = later("Fields as plain text")
    extensions = (".txt",)

    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        """A record begins at a leader, at a second 001, or after a blank line if the tags start again."""
        starts: list[int] = []
        last, is_parted, seen = b"", False, set[bytes]()
        whole = data if final else data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1]
        for line in _LINE.finditer(whole):
            if found := _TAG.match(line[1]):
                tag = found[1] if found[1].isdigit() else b"000"
                is_second = tag == b"000" or (tag in seen and tag in (b"001", b"245"))
                if not starts or is_second or (is_parted and tag <= last and tag < b"300"):
                    starts.append(line.start(1))
                    seen.clear()
                seen.add(tag)
                last = tag
            is_parted = not line[1].strip() or (is_parted and not found)
        return spans_from(starts, data, final)

    def read(self, raw: bytes, encoding: str = "") -> "TextRecord":
        return TextRecord(raw, encoding, self.file_encoding, self.notation)


class TextRecord(ExportRecord):
    def __init__(
        self, raw: bytes, override: str, of_file: encodings.FileEncoding, notation: Notation
    ) -> None:
        self.encoding, remarks = encodings.choose_for_text(raw, override, of_file)
        self._notation, self.strays = notation, list[str]()
        self._leader_opening = f"{LEADER} "
        leader, leader_span = "", None
        fields: list[Field] = []
        spans: list[Span] = []
        before = ""  # the text of the last field, if the next line could go on with it
        for line in _LINE.finditer(raw):
            text = encodings.decode(line[1], self.encoding)
            field = notation.read(text)
            if field and field.tag == LEADER:
                # Connexion's 000 has only some of a leader's codes.
                if 22 <= len(field.text.rstrip()) <= 24:
                    leader, leader_span = field.text.rstrip().ljust(24), line.span(1)
                    self._leader_opening = text[: -len(field.text)]
            elif field:
                fields.append(field)
                spans.append(line.span(1))
            elif before and _goes_on(text) and (field := notation.read(text := f"{before} {text.strip()}")):
                fields[-1], spans[-1] = field, (spans[-1][0], line.end(1))
            elif text.strip():
                self.strays.append(text.strip())
            before = text if field and not field.is_control else ""
        super().__init__(raw, leader or leader_for({each.tag for each in fields}), leader_span, fields, spans)
        self.note_strays(self.strays)
        self.damage += remarks

    def rewrite(self, revision: Revision) -> bytes:
        written = super().rewrite(revision)
        if self._leader_span or revision.leader == self.leader:
            return written
        line_break = b"\r\n" if b"\r\n" in self.raw else b"\n"
        return self.spell_leader(revision.leader) + line_break + written

    def spell(self, field: Field) -> bytes:
        line = self._notation.write(field)
        read = self._notation.read(line)
        if not read or _trimmed(read) != _trimmed(field):
            raise InputError(
                _(
                    "Field {tag} cannot be stored in this file’s notation. Save it in another format.",
                    tag=field.tag,
                )
            )
        return self.one_line(line)

    def spell_leader(self, leader: str) -> bytes:
        return self.one_line(self._leader_opening + leader)


def _goes_on(line: str) -> bool:
    """Whether a line with no tag is the rest of a field that was too long for one."""
    has_tag = re.match(r"\s*=?\d{3}\s", line)
    return bool(line.strip() and not has_tag and (line[0].isspace() or delimiter_in(line)))


def _trimmed(field: Field) -> Field:
    return field.with_subfields((code, value.strip()) for code, value in field.subfields)._replace(
        text=field.text.strip()
    )
