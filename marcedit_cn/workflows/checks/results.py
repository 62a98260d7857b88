"""A record's findings, as a command reports them."""

from typing import NamedTuple

from marcedit_cn.marc.record import Record
from marcedit_cn.rules.registry import Finding


class Checked(NamedTuple):
    """A record's findings, with all that is needed to report them once the record is gone."""

    at: int
    id: str
    findings: list[Finding]
    codes: list[str | None]  # of each finding's subfield


def checked(index: int, record: Record, findings: list[Finding]) -> Checked:
    return Checked(index, record.control("001"), findings, [each.code(record) for each in findings])
