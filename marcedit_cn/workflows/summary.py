"""What the record list, the shelf list and the reports say of one record."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import Shelved, shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.cutter import filing_form

_TITLE_TAGS = {"marc21-bib": "245", "unimarc-bib": "200"}


class Status(IntEnum):
    """The worst of a record's findings. Names are those of the severities."""

    UNKNOWN = 0
    CLEAN = 1
    HINT = 2
    WARNING = 3
    ERROR = 4


def status_of(findings: Iterable[Finding]) -> Status:
    return max((Status[finding.severity.upper()] for finding in findings), default=Status.CLEAN)


class Entry(NamedTuple):
    """A call-number field with its number."""

    position: int
    field: Field
    role: str
    number: Shelved


def entries(record: Record, profile: Profile) -> list[Entry]:
    found = []
    for at, tag in enumerate(record.tags):
        if definition := profile.fields.get(tag):
            field = record.field(at)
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


def filing_title(record: Record, profile: Profile) -> str:
    """The title less its nonfiling characters."""
    field = record.first(_TITLE_TAGS.get(profile.kind, ""))
    text = field.get("a") if field else ""
    if not field or not text:
        return title_of(record, profile.kind)
    if profile.kind == "unimarc-bib":
        return text.rpartition("\x9c")[2].rpartition("\x89")[2].rpartition(">>")[2]
    return _without_article(text, field.ind2)


def _without_article(text: str, count: str) -> str:
    return text[int(count) :] or text if count.isdecimal() else text


def main_entry(record: Record, profile: Profile) -> str:
    """What a Cutter is made from: the main entry, or else the title."""
    tags = {"marc21-bib": ("100", "110", "111", "130"), "unimarc-bib": ("700", "710", "720")}.get(
        profile.kind, ()
    )
    for tag in tags:
        if (field := record.first(tag)) and field.get("a"):
            return (
                _without_article(field.get("a"), field.ind1) if tag == "130" else " ".join(field.values("ab"))
            )
    return filing_title(record, profile)


def search_form(text: str) -> str:
    """Text as it is searched: with no case, accents, punctuation or spaces."""
    return filing_form(text).replace(" ", "")
