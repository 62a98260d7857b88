"""The counts of a file, and which of its findings the counted fixes are for."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from marcedit_cn.rules.registry import Finding


def has_counted_fix(finding: Finding) -> bool:
    """Whether Fix these would change it. A habit is changed only by its own button."""
    return bool(finding.batch_fix) and not finding.times


def has_safe_fix(finding: Finding) -> bool:
    """Whether Safe fixes would change it."""
    return finding.is_problem and has_counted_fix(finding) and finding.fixes[0].safe


class KindCount(NamedTuple):
    """The file's findings of one kind."""

    grade: str
    tag: str
    rule: str
    status: int  # of the gravest
    findings: int
    fixable: int  # those that have a counted fix
    safe: int  # the fields that the safe fixes would change
    habitual: int  # those that the file has throughout


class Triage(NamedTuple):
    kinds: list[KindCount]  # the gravest first, then the commonest
    unnumbered: int = 0
    not_ready: int = 0
    fields: Mapping[str, int] = MappingProxyType({})  # how many there are of each tag
    defined: frozenset[str] = frozenset()  # the tags that the formats of its records have
