"""A record's findings, as a command reports them."""

from typing import NamedTuple

from marcedit_cn.marc.record import Record
from marcedit_cn.rules.registry import Finding


class RecordFindings(NamedTuple):
    """A record's findings, with all that is needed to report them once the record is gone."""

    at: int
    id: str
    findings: list[Finding]
    codes: list[str | None]  # of each finding's subfield


def record_findings(index: int, record: Record, findings: list[Finding]) -> RecordFindings:
    return RecordFindings(index, record.control("001"), findings, [each.code(record) for each in findings])
