"""What the formats with a line for each field share: an edit replaces lines, and leaves all between them."""

import re
from abc import abstractmethod
from collections import Counter
from copy import copy

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.format import Format, Span, check_fields
from marcedit_cn.marc.leader import check_leader
from marcedit_cn.marc.record import Damage, Decoded, Record, Revision

SPACES = " \t\xa0"
LINE_START = rb"(?<![^\r\n\xbf])(?<![^\xbb]\xbf)"  # or just after a byte-order mark
_FIXED_LENGTHS = {"LDR": 24, "008": 40}
_LAST_BREAK = re.compile(rb"(?:\r\n|\r|\n)[^\r\n]*\Z")


class LineRecord(Decoded):
    asides = False  # whether it has lines that are no part of any field

    def __init__(
        self, raw: bytes, leader: str, leader_span: Span | None, fields: list[Field], spans: list[Span]
    ) -> None:
        """`leader_span` is that of the leader's text; each of `spans`, that of a field's lines."""
        super().__init__(leader, fields)
        self.raw, self._leader_span, self._spans = raw, leader_span, spans
        self.damage = check_leader(leader) + check_fields(fields)
        if not fields:
            self.locked = _("It has no fields.")

    def note_strays(self, texts: list[str]) -> None:
        """Report what stands between the fields, unless it is blank or a comment."""
        lines = [
            line
            for text in texts
            for each in text.splitlines()
            if (line := each.strip(SPACES + "\ufeff\x1a"))
        ]
        self.asides = self.asides or bool(lines)
        if stray := next((line for line in lines if not line.startswith("#")), ""):
            self.damage += (
                Damage("stray-line", _("A line belongs to no field: “{line}”.", line=stray[:60])),
            )

    @abstractmethod
    def spell(self, field: Field) -> bytes:
        """A new field's line, or InputError."""

    @abstractmethod
    def spell_leader(self, leader: str) -> bytes: ...

    def rewrite(self, revision: Revision) -> bytes:
        raw, spans, slots = self.raw, self._spans, revision.slots
        # Before each field stand any comments, and then a line break with any indentation.
        gaps = [raw[end:start] for (_start, end), (start, _end) in zip([(0, 0), *spans], spans, strict=False)]
        if revision.leader != self.leader and self._leader_span:
            start, end = self._leader_span
            at = sum(span[0] < start for span in spans)
            if at < len(gaps):
                opening = spans[at - 1][1] if at else 0
                gaps[at] = raw[opening:start] + self.spell_leader(revision.leader) + raw[end : spans[at][0]]
        breaks = [found[0] if (found := _LAST_BREAK.search(gap)) else b"" for gap in gaps]
        comments = [gap.removesuffix(lead) for gap, lead in zip(gaps, breaks, strict=True)]
        usual, kept = breaks[-1] or b"\r\n", set(slots)
        pieces, passed = [comments[0]], 0  # `passed` counts the original fields that are behind us
        for place, slot in enumerate(slots):
            if isinstance(slot, int):
                origin: int | None = slot
            else:
                origin = passed if passed < len(spans) and passed not in kept else None
            if origin is not None:
                pieces += comments[max(passed, 1) : origin + 1]
                passed = max(passed, origin + 1)
            lead = usual if origin is None else breaks[origin] or usual
            pieces.append(lead if place else breaks[0])
            pieces.append(raw[slice(*spans[slot])] if isinstance(slot, int) else self.spell(slot))
        return b"".join([*pieces, *comments[max(passed, 1) :], raw[spans[-1][1] :]])


class ExportRecord(LineRecord):
    def one_line(self, text: str) -> bytes:
        if "\r" in text or "\n" in text:
            raise InputError(_("Delimiter and terminator characters cannot be stored as data."))
        return encodings.encode(text, self.encoding)


class Export(Format):
    """A library system's own text. It is edited in place, but not made from other formats.

    A load would go by system numbers and form names that only that system can give.
    """

    separator = footer = b"\n"
    is_unicode = True

    def write(self, record: Record, encoding: str) -> bytes:
        original = record.original
        assert isinstance(original, ExportRecord)
        if encoding == original.encoding:
            return record.to_bytes()
        recoded = copy(original)
        recoded.encoding = encoding
        return recoded.rewrite(Revision(record.leader, tuple(record.fields())))


def spans_from(starts: list[int], data: bytes, final: bool) -> tuple[list[Span], int]:
    """Each record runs to the last line before the next."""
    ends = [*starts[1:], len(data)] if final else starts[1:]
    spans = [(start, start + _length(data[start:end])) for start, end in zip(starts, ends, strict=False)]
    return spans, len(data) if final else starts[-1] if starts else 0


def _length(raw: bytes) -> int:
    """Leave out what follows a record, but not what ends the line of its last field."""
    end = len(raw.removesuffix(b"\xef\xbb\xbf").rstrip(b" \t\f>\r\n\x1a"))
    return len(raw) - len(raw[end:].lstrip(b" \t>"))


def unpadded(tags: list[str], texts: list[str]) -> list[str]:
    """A space that ends one line is data. Spaces that end many lines are not."""
    tails, overlong = Counter[str](), False
    for tag, text in zip(tags, texts, strict=True):
        if text[-1:] in SPACES:
            fixed = _FIXED_LENGTHS.get(tag, 0)
            if tail := text[max(len(text.rstrip(SPACES)), fixed) :]:
                tails[tail] += 1
                overlong = overlong or fixed > 0
    if tails.total() < (2 if overlong else max(2, 0.75 * len(texts))):
        return [text.rstrip("\t") for text in texts] if tails else texts
    ((tail, count),) = tails.most_common(1)
    if count >= 0.75 * len(texts):
        return [text.removesuffix(tail) for text in texts]
    return [
        text.rstrip(SPACES).ljust(min(len(text), _FIXED_LENGTHS.get(tag, 0)))
        for tag, text in zip(tags, texts, strict=True)
    ]
