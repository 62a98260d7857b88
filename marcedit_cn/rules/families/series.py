"""Series authority records: call numbers, their ranges, and the classification practice in 646."""

import re
from collections.abc import Iterator, Mapping

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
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
    "Fields are never reordered for you: use Move Field Up.",
)
RANGES = rule(
    "several-ranges",
    WARNING,
    "Two ranges in one field",
    "Each range of volumes or dates takes a field of its own, with the current one first.",
)

_RANGE = re.compile(r"\d\s*-")
_START = re.compile(r"(\D*)(\d{1,9})")
_COPY = re.compile(r"(?i)\b(?:cop|c\.|set|ex)")


def _start(field: Field) -> tuple[str, int] | None:
    """The caption and first number of the field's range."""
    match = None if _COPY.search(field.get("d")) else _START.match(field.get("d"))
    return (match[1].strip(" .<").lower(), int(match[2])) if match else None


def _is_earlier(first: Field, second: Field) -> bool:
    if (first.tag, first.values("5"), first.ind2) != (second.tag, second.values("5"), second.ind2):
        return False
    mine, theirs = _start(first), _start(second)
    if mine and not second.values("d"):
        return bool(re.search(r"-\D*\d", first.get("d")))  # a closed range, before a number with no limit
    return bool(mine and theirs and mine[0] == theirs[0] and mine[1] < theirs[1])


def check_series(
    record: Record, profile: Profile, fields: Mapping[int, Field]
) -> Iterator[tuple[int, Finding]]:
    roles = {position: profile.fields[field.tag].series for position, field in fields.items()}
    numbers = {position: fields[position] for position, role in roles.items() if role == "number"}
    practices = {
        position: fields[position].get("a") for position, role in roles.items() if role == "practice"
    }
    collected = [position for position, code in practices.items() if code in ("c", "m")]
    if record.control("008")[12:13] in ("c", "n"):
        for position in (*numbers, *practices):
            yield position, NOT_A_SERIES.found(_("008/12 says that this heading is not a series."))
    if collected and not numbers:
        message = _("The series is classed together, but has no call number.")
        yield collected[0], PRACTICE.found(message, severity=HINT)
    for position, field in numbers.items():
        if not practices:
            yield (
                position,
                PRACTICE.found(
                    _("The series has a call number, but no 646 to say that it is classed together."),
                    severity=HINT,
                ),
            )
        elif all(code == "s" for code in practices.values()):
            yield (
                position,
                PRACTICE.found(_("646 says that the volumes are classed separately. It should be c or m.")),
            )
        at = next((at for at, (code, _value) in enumerate(field.subfields) if code == "d"), None)
        if at is None:
            continue
        value = field.subfields[at].value
        if sum(bool(_RANGE.search(part)) for part in re.split(r"[;,&]| and | et ", value)) > 1:
            yield (
                position,
                RANGES.found(_("$d holds two ranges. Give each a field of its own."), at, (0, len(value))),
            )
        if any(_is_earlier(field, other) for place, other in numbers.items() if place > position):
            message = _(
                "This range is earlier than that of a later {tag}, which belongs before it.",
                tag=field.tag,
            )
            yield position, ORDER.found(message, at, (0, len(value)))
