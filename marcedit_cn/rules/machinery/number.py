"""A number in its field."""

from collections.abc import Sequence
from functools import cached_property

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import local_prefix
from marcedit_cn.rules.machinery.field_rules import FieldRules
from marcedit_cn.rules.machinery.mending import Mending, fits, mendings
from marcedit_cn.rules.registry import Finding, Fix, Rule
from marcedit_cn.schemes.portions import Portions, fold
from marcedit_cn.schemes.reading import BOUNDARY, Fault, display, pattern
from marcedit_cn.schemes.scheme import is_classed

Origins = dict[int, Sequence[int]]  # where the characters of each tidied subfield came from


def _shape(text: str) -> str:
    """Aa9 for Ag84: each run of capitals, small letters or digits as one character."""
    for run, sign in ((r"[A-Z]+", "A"), (r"[a-z]+", "a"), (r"\d+", "9")):
        text = pattern(run).sub(sign, text)
    return display(text)


class FieldNumber:
    """Reads the number, and turns spans and edits of its text into those of subfields."""

    def __init__(
        self,
        position: int,
        field: Field,
        field_rules: FieldRules,
        subfields: tuple[int, ...],
        origins: Origins,
    ) -> None:
        """The number is in those `subfields` of a `field` that is, or might be put, at `position`."""
        assert field_rules.scheme
        self.position, self.field, self.field_rules = position, field, field_rules
        self.scheme, self.usage, self.is_own = field_rules.scheme, field_rules.usage, field_rules.is_own
        self.subfields, self._origins = subfields, origins
        self._whole = whole = BOUNDARY.join([field.subfields[at].value for at in subfields])
        self._start = local_prefix(whole, field_rules.definition) if field_rules.definition.prefixes else 0
        if self.usage.whole:
            self._start += self.scheme.start_of(whole[self._start :])
        self.text = whole[self._start :]
        if self.usage.role == "copy":  # its punctuation leads to the note on the copy
            self.text = pattern(r"(?<=\d)\.$|,$").sub("", self.text)
        self.reading = self.scheme.read(self.text, self.usage.style)
        self.last = self.reading.last
        self.is_legible = self.reading.is_legible

    @property
    def tag(self) -> str:
        return self.field.tag

    @property
    def folded(self) -> str:
        return fold(self.text)

    @cached_property
    def portions(self) -> Portions:
        return self.scheme.portions(self.reading)

    @property
    def is_cuttered(self) -> bool:
        return ("cutter" in self.last or "mark" in self.last) and is_classed(self.reading)

    @property
    def may_split(self) -> bool:
        """Whether the field has room for an item number that the text lacks."""
        return self.field_rules.lacks_item and len(self.subfields) == 1

    def mendings(self, tolerated: frozenset[str], mistyped_keys: bool) -> list[Mending]:
        return mendings(self.scheme, self.usage.style, self.text, tolerated, mistyped_keys, self.may_split)

    def fixed(self, text: str) -> Field | None:
        """The field with another text for this number, if its subfields can hold that."""
        if not fits(self.text, text, self.may_split):
            return None
        whole, field, indexes = self._whole, self.field, self.subfields
        values = (whole[: self._start] + text + whole[self._start + len(self.text) :]).split(BOUNDARY)
        if len(values) > len(indexes):
            field = field.spliced(indexes[0] + 1, indexes[0] + 1, (self.usage.item, values.pop()))
        for at, value in zip(indexes, values, strict=True):
            field = field.with_value(at, value)
        return field

    def fixes(self, *texts: str, safe: bool = False) -> list[Fix]:
        return [Fix(field, safe) for field in map(self.fixed, texts) if field]

    def found(
        self, by: Rule, message: str, start: int, end: int, *fixes: Fix, fault: Fault | None = None
    ) -> Finding:
        """A finding on a span of the number's text. A fault that the reader is unsure of gives its shape."""
        whole = self._whole
        start, end = start + self._start, end + self._start
        if whole[start : start + 1] == BOUNDARY:
            start += 1
        start = min(start, len(whole) - 1)
        opening = whole.rfind(BOUNDARY, 0, start) + 1
        at = self.subfields[whole.count(BOUNDARY, 0, start)]
        stop = min(max(end, start + 1) - opening, len(self.field.subfields[at].value))
        start -= opening
        if origin := self._origins.get(at):
            start, stop = origin[min(start, len(origin) - 1)], origin[max(stop, 1) - 1] + 1
        finding = by.found(message, at, (start, stop), *fixes)
        if not fault or fault.why.grade:
            return finding
        shape = _shape(self.text[fault.start : fault.end])
        return finding._replace(shape=shape, is_doubtful=by.id in self.field_rules.lesser)
