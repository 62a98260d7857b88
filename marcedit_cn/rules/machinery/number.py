"""A number in its field."""

from collections.abc import Iterable

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import local_prefix
from marcedit_cn.rules.machinery.field_layout import Plan
from marcedit_cn.rules.machinery.file_facts import Case
from marcedit_cn.rules.machinery.mending import fits
from marcedit_cn.rules.registry import Finding, Fix, Rule
from marcedit_cn.schemes.reading import BOUNDARY, Fault, display, pattern
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold

Origins = dict[int, list[int]]  # where the characters of each tidied subfield came from


def _shape(text: str) -> str:
    """Aa9 for Ag84: each run of capitals, small letters or digits as one character."""
    for run, sign in ((r"[A-Z]+", "A"), (r"[a-z]+", "a"), (r"\d+", "9")):
        text = pattern(run).sub(sign, text)
    return display(text)


class NumberPlace:
    """Reads the number, and turns spans and edits of its text into those of subfields."""

    __slots__ = (
        *("_field", "_offset", "_origins", "_whole", "at", "case", "is_legible", "is_own", "last"),
        *("plan", "reading", "record", "scheme", "subfields", "text", "usage"),
    )

    def __init__(
        self,
        case: Case,
        at: int,
        field: Field | None,
        plan: Plan,
        subfields: tuple[int, ...],
        text: str,
        origins: Origins | None,
    ) -> None:
        """`text` joins those `subfields` of the field `at`, or of a `field` that stands in for it."""
        assert plan.scheme
        self.case, self.record = case, case.record
        self.at, self._field = at, field
        self.plan, self.scheme, self.usage = plan, plan.scheme, plan.usage
        self.subfields, self._whole, self._origins = subfields, text, origins
        self._offset, self.is_own = 0, True
        if plan.has_affixes:
            self._offset = local_prefix(text, plan.definition)
            self._offset += self.scheme.start_of(text[self._offset :]) if self.usage.whole else 0
            is_closed = self.usage.role == "copy" and text[-2:-1].isdigit()
            text = text[self._offset :].removesuffix("." if is_closed else "")
        self.text = text
        self.reading = reading = self.scheme.read_afresh(text, self.usage.style)
        self.last = reading.last
        self.is_legible = not reading.faults or all(fault.why.grade for fault in reading.faults)

    def alternative(self, subfields: tuple[int, ...], text: str) -> "NumberPlace":
        """A later number of the same field."""
        other = NumberPlace(self.case, self.at, self._field, self.plan, subfields, text, self._origins)
        other.is_own = False
        return other

    @property
    def tag(self) -> str:
        return self.plan.definition.tag

    @property
    def field(self) -> Field:
        return self._field or self.record.field(self.at)

    @property
    def folded(self) -> str:
        return fold(self.text)

    @property
    def is_cuttered(self) -> bool:
        return ("cutter" in self.last or "mark" in self.last) and is_classed(self.reading)

    def note(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.case.found[self.at].append(finding)

    def reason(self, fault: Fault) -> str:
        return _(fault.why.reason, text=display(self.text[fault.start : fault.end]))

    @property
    def may_split(self) -> bool:
        """Whether the field has room for an item number that the text lacks."""
        return self.plan.lacks_item and len(self.subfields) == 1

    def fixed(self, text: str) -> Field | None:
        if not fits(self.text, text, self.may_split):
            return None
        whole, field, indexes = self._whole, self.field, self.subfields
        values = (whole[: self._offset] + text + whole[self._offset + len(self.text) :]).split(BOUNDARY)
        if len(values) > len(indexes):
            field = field.spliced(indexes[0] + 1, indexes[0] + 1, (self.usage.item, values.pop()))
        for at, value in zip(indexes, values, strict=True):
            field = field.with_value(at, value)
        return field

    def found(
        self, by: Rule, message: str, start: int, end: int, *fixes: Fix, fault: Fault | None = None
    ) -> Finding:
        whole = self._whole
        start, end = start + self._offset, end + self._offset
        if whole[start : start + 1] == BOUNDARY:
            start += 1
        start = min(start, len(whole) - 1)
        opening = whole.rfind(BOUNDARY, 0, start) + 1
        at = self.subfields[whole.count(BOUNDARY, 0, start)]
        stop = min(max(end, start + 1) - opening, len(self.field.subfields[at].value))
        start -= opening
        if self._origins and (origin := self._origins.get(at)):
            start, stop = origin[min(start, len(origin) - 1)], origin[max(stop, 1) - 1] + 1
        finding = by.found(message, at, (start, stop), *fixes)
        return (
            finding._replace(shape=_shape(self.text[fault.start : fault.end]))
            if fault and not fault.why.grade
            else finding
        )

    def fixes(self, *texts: str, safe: bool = False) -> list[Fix]:
        return [Fix(field, safe) for field in map(self.fixed, texts if self.case.with_fixes else ()) if field]
