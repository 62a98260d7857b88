"""A number against the others in its file. The shelf list finds the clashes; here they become findings."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in, shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import WARNING, Finding, Fix, rule

SAME_NUMBER = rule(
    "same-number",
    WARNING,
    "Same number on another title",
    "Two titles with one call number cannot be told apart on the shelf. Collected sets, serials, class-only "
    "numbers and shelf stems such as Fiche S-133 are expected to share a number, and are not reported.",
)
SIBLING_CASE = rule(
    "sibling-case",
    WARNING,
    "Case differs from its siblings",
    "Many records in the file have this class and mark, and this one differs from them only in the case of "
    "one letter.",
)


class Clash(NamedTuple):
    """It names its number, not a position, so that it lapses as soon as the number is edited."""

    tag: str
    number: str
    rule: str
    other: str  # the other record's title, or the mark that the siblings have
    figure: int  # the other record's number (0 in the library's own list), or how many siblings


def check_clashes(
    fields: dict[int, Field], profile: Profile, clashes: Sequence[Clash]
) -> Iterator[tuple[int, Finding]]:
    for at, field in fields.items():
        definition = profile.fields[field.tag]
        numbers = numbers_in(field, definition.usage(field))
        for clash in clashes:
            if numbers and clash[:2] == (field.tag, shelved(field, definition).shown):
                yield at, _finding(field, numbers[0].subfields, clash)


def _finding(field: Field, subfields: tuple[int, ...], clash: Clash) -> Finding:
    if clash.rule == SAME_NUMBER.id:
        if clash.figure:
            message = _(
                "Record {record} has the same number: {title}", record=clash.figure, title=clash.other
            )
        else:
            message = _("The library's shelf list has the same number: {title}", title=clash.other)
        return SAME_NUMBER.found(message, subfields[-1], (0, len(field.subfields[subfields[-1]].value)))
    message = _("{count} other numbers have {mark}.", count=clash.figure, mark=clash.other)
    for at in reversed(subfields):
        value = field.subfields[at].value
        start = value.lower().rfind(clash.other.lower()) if value.isascii() else -1
        if start >= 0:
            end = start + len(clash.other)
            fix = Fix(field.with_value(at, value[:start] + clash.other + value[end:]))
            return SIBLING_CASE.found(message, at, (start, end), fix)
    return SIBLING_CASE.found(message, subfields[-1])
