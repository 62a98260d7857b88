"""What the record list, the shelf list and the reports say of one record."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import Shelved, shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.cutter import filing_form

_NOT_SEARCHED = bytes(code for code in range(128) if not chr(code).isalnum())


class Status(IntEnum):
    """The worst of a record's findings. Names are those of the severities."""

    UNKNOWN = 0
    CLEAN = 1
    HINT = 2
    WARNING = 3
    ERROR = 4


def status_of(findings: Iterable[Finding]) -> Status:
    return max((Status[finding.severity.upper()] for finding in findings), default=Status.CLEAN)


class Checked(NamedTuple):
    """A record's findings, with all that is needed to report them once the record is gone."""

    at: int
    id: str
    findings: list[Finding]
    codes: list[str | None]  # of each finding's subfield


def checked(index: int, record: Record, findings: list[Finding]) -> Checked:
    return Checked(index, record.control("001"), findings, [each.code(record) for each in findings])


class Entry(NamedTuple):
    """A call-number field with its number."""

    position: int
    field: Field
    role: str
    number: Shelved


def entries(record: Record, profile: Profile) -> list[Entry]:
    found = []
    for at in record.positions(profile.tags):
        field = record.field(at)
        definition = profile.fields[field.tag]
        found.append(Entry(at, field, definition.usage(field).role, shelved(field, definition)))
    return found


def leading(found: Iterable[Entry]) -> Entry | None:
    """The number that stands for the record: NAL's, or else the first whole call number."""
    numbered = (entry for entry in found if entry.role != "practice" and entry.number.text)
    return min(
        numbered,
        key=lambda entry: (
            entry.number.scheme != "nal",
            entry.number.scheme == "none",
            entry.role in ("class", "copy"),
        ),
        default=None,
    )


def leading_entry(record: Record, profile: Profile) -> Entry | None:
    """The same, without reading the items that cannot outrank a number already found."""
    found: list[Entry] = []
    is_shelved = False
    for at in record.positions(profile.tags):
        definition = profile.fields[record.tags[at]]
        if is_shelved and definition.tag in profile.item_tags and not definition.may_be_nal:
            continue
        role = definition.usage(field := record.field(at)).role
        found.append(Entry(at, field, role, number := shelved(field, definition)))
        is_shelved |= bool(number.text) and number.scheme != "none" and role in ("call", "location", "item")
    return leading(found)


def search_form(text: str) -> str:
    """Text as it is searched: with no case, accents, punctuation or spaces."""
    if text.isascii():
        return text.encode().translate(None, _NOT_SEARCHED).decode().lower()
    return filing_form(text).replace(" ", "")
