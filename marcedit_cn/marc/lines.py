"""What the formats with a line for each field share: an edit replaces lines, and leaves all between them."""

import re
from abc import abstractmethod

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.format import Span, check_fields
from marcedit_cn.marc.leader import check_leader
from marcedit_cn.marc.record import Decoded, Revision

LINE_BREAK = re.compile(rb"\r\n|\r|\n")
LINE_START = rb"(?:\A|(?<=[\r\n])|(?<=\xef\xbb\xbf))"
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
