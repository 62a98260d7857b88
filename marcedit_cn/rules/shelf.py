"""A number against the others in its file. The shelf list finds the clashes; here they become findings."""

from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.rules.registry import WARNING, Finding, Fix, rule

SAME_NUMBER = rule(
    "same-number",
    WARNING,
    "Same number on another title",
    "Two titles with one call number cannot be told apart on the shelf. Collected sets, serials, class-only numbers "
    "and shelf stems such as Fiche S-133 are expected to share a number, and are not reported.",
)
SIBLING_CASE = rule(
    "sibling-case",
    WARNING,
    "Case differs from its siblings",
    "Many records in the file have this class and mark, and this one differs from them only in the case of one letter.",
)


class Clash(NamedTuple):
    position: int
    rule: str
    other: str  # the other record's title, or the mark that the siblings have
    count: int  # the other record's index, or the number of siblings


def clash_finding(field: Field, subfields: tuple[int, ...], clash: Clash) -> Finding:
    if clash.rule == SAME_NUMBER.id:
        message = _("Record {record} has the same number: {title}", record=clash.count + 1, title=clash.other[:60])
        return SAME_NUMBER.found(message, subfields[-1], (0, len(field.subfields[subfields[-1]].value)))
    message = _("{count} other numbers in this file have {mark}.", count=clash.count, mark=clash.other)
    for at in reversed(subfields):
        value = field.subfields[at].value
        start = value.lower().rfind(clash.other.lower()) if value.isascii() else -1
        if start >= 0:
            end = start + len(clash.other)
            fix = Fix(field.with_value(at, value[:start] + clash.other + value[end:]))
            return SIBLING_CASE.found(message, at, (start, end), fix)
    return SIBLING_CASE.found(message, subfields[-1])
