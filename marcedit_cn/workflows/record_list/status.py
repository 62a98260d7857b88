"""What the record list says of a record's findings."""

from collections.abc import Iterable
from enum import IntEnum

from marcedit_cn.rules.registry import Finding


class Status(IntEnum):
    """The worst of a record's findings. Names are those of the severities."""

    UNKNOWN = 0
    CLEAN = 1
    HINT = 2
    WARNING = 3
    ERROR = 4


def status_of(findings: Iterable[Finding]) -> Status:
    return max((Status[finding.severity.upper()] for finding in findings), default=Status.CLEAN)
