"""Series authority records: call numbers, their ranges, and the classification practice in 646."""

import re
from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules.registry import HINT, WARNING, Finding, rule

PRACTICE = rule(
    "series-practice",
    WARNING,
    "Call number and 646 disagree",
    "A series has a call number only if some of it is classed as a collection (646 $a c) or with its main "
    "series (m). A missing 646, or a missing number, is only a hint.",
)
NOT_A_SERIES = rule(
    "not-a-series",
    WARNING,
    "Heading is not a series",
    "008/12 says that the heading is a series-like phrase, or no series at all, so it has no volumes to "
    "class.",
)
ORDER = rule(
    "series-order",
    WARNING,
    "Current number is not first",
    "The field for the current call number precedes those for earlier ones. "
    "In the window, its fix puts all the fields of the tag in that order.",
)
OVERLAP = rule(
    "series-overlap",
    WARNING,
    "Ranges overlap",
    "Two call numbers of one library apply to the same volumes, so a cataloger cannot tell which to use. "
    "Fields for different copies, and alternative numbers for the very same range, are not reported.",
)
RANGES = rule(
    "several-ranges",
    WARNING,
    "Two ranges in one field",
    "Each range of volumes or dates takes a field of its own, with the current one first.",
)

_RANGE = re.compile(r"\d\s*-")
_START = re.compile(r"(\D*)(\d{1,9})")
_PLAIN_RANGE = re.compile(r"\D*\d{1,9}(?:\s*(-)\s*(?:[^\d\s,;]*\s?(\d{1,9}))?)?\.?")
_COPY = re.compile(r"(?i)\b(?:cop|c\.|set|ex)")


class _Range(NamedTuple):
    caption: str  # such as v or no; a range of years has none
    first: int
    last: float | None  # infinite if the range is open; None if it is too involved to read


def _range_of(field: Field) -> _Range | None:
    text = field.get("d")
    if _COPY.search(text) or not (start := _START.match(text)):
        return None
    first, last = int(start[2]), None
    if plain := _PLAIN_RANGE.fullmatch(text):
        last = int(plain[2]) if plain[2] else inf if plain[1] else first
    return _Range(start[1].strip(" .<").lower(), first, last)


def _are_of_one_shelf(first: Field, second: Field) -> bool:
    return (first.tag, first.values("5"), first.ind2) == (second.tag, second.values("5"), second.ind2)


def _is_earlier(first: Field, second: Field) -> bool:
    if not _are_of_one_shelf(first, second):
        return False
    mine, theirs = _range_of(first), _range_of(second)
    if mine and not second.values("d"):
        return bool(re.search(r"-\D*\d", first.get("d")))  # a closed range, before a number with no limit
    return bool(mine and theirs and mine.caption == theirs.caption and mine.first < theirs.first)


def _runs_into(first: Field, second: Field) -> bool:
    """Whether the second field's range starts inside the first one's."""
    mine, theirs = _range_of(first), _range_of(second)
    if not (mine and theirs and _are_of_one_shelf(first, second)) or mine.caption != theirs.caption:
        return False
    if mine.last is None or theirs.last is None or mine == theirs:
        return False
    shared_year = not mine.caption and theirs.first == mine.last  # a number may change within a year
    return mine.first <= theirs.first <= mine.last and not shared_year


def in_order(record: Record, position: int) -> Record:
    """With the fields of one tag rearranged, so that none precedes a later range of its library."""
    places, slots = record.positions({record.tags[position]}), record.slots()
    waiting, ordered = list(places), list(slots)
    for place in places:
        fields = [record.field(at) for at in waiting]
        current = next(
            at for at, field in enumerate(fields) if not any(_is_earlier(field, other) for other in fields)
        )
        ordered[place] = slots[waiting.pop(current)]
    return record.revised(ordered)


def _libraries(field: Field) -> set[str]:
    """$5 may go on to name a copy."""
    return {re.split("[ ,]", value)[0].lower() for value in field.values("5") if value}


def _applies(practice: Field, number: Field, definition: FieldDefinition) -> bool:
    """A 646 is another library's only if both libraries are known."""
    implied = {agency.code.lower() for agency in definition.agencies if agency.when.holds(number)}
    assigners, followers = _libraries(number) or implied, _libraries(practice)
    return not assigners or not followers or bool(assigners & followers)


def _check_practice(number: Field, definition: FieldDefinition, practices: list[Field]) -> Iterator[Finding]:
    own = [practice.get("a") for practice in practices if _applies(practice, number, definition)]
    if own and set(own) == {"s"}:
        yield PRACTICE.found(_("646 says that the volumes are classed separately. It should be c or m."))
    elif not own and all(practice.get("a") == "s" for practice in practices):
        message = (
            _("The library that assigned this number has no 646 of its own. Another library's may differ.")
            if practices
            else _("The series has a call number, but no 646 to say that it is classed together.")
        )
        yield PRACTICE.found(message, severity=HINT)


def _check_range(position: int, numbers: Mapping[int, Field]) -> Iterator[Finding]:
    field = numbers[position]
    at = next((at for at, (code, _value) in enumerate(field.subfields) if code == "d"), None)
    if at is None:
        return
    value = field.subfields[at].value
    whole = (0, len(value))
    if sum(bool(_RANGE.search(part)) for part in re.split(r"[;,&]| and | et ", value)) > 1:
        yield RANGES.found(_("$d holds two ranges. Give each a field of its own."), at, whole)
    if any(_is_earlier(field, other) for place, other in numbers.items() if place > position):
        message = _(
            "This range is earlier than that of a later {tag}, which belongs before it.", tag=field.tag
        )
        yield ORDER.found(message, at, whole)
    if overlapped := next((other for other in numbers.values() if _runs_into(field, other)), None):
        message = _(
            "“{range}” overlaps “{other}”, the range of another {tag}.",
            range=value,
            other=overlapped.get("d"),
            tag=field.tag,
        )
        yield OVERLAP.found(message, at, whole)


def check_series(
    record: Record, profile: Profile, fields: Mapping[int, Field]
) -> Iterator[tuple[int, Finding]]:
    numbers, practices = (
        {position: field for position, field in fields.items() if profile.fields[field.tag].series == role}
        for role in ("number", "practice")
    )
    collected = [position for position, field in practices.items() if field.get("a") in ("c", "m")]
    if record.control("008")[12:13] in ("c", "n"):
        for position in (*numbers, *practices):
            yield position, NOT_A_SERIES.found(_("008/12 says that this heading is not a series."))
    if collected and not numbers:
        message = _("The series is classed together, but has no call number.")
        yield collected[0], PRACTICE.found(message, severity=HINT)
    for position, field in numbers.items():
        findings = _check_practice(field, profile.fields[field.tag], list(practices.values()))
        yield from ((position, finding) for finding in (*findings, *_check_range(position, numbers)))
