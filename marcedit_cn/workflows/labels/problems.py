"""The errors and warnings that the checker has about the number on a label."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

from marcedit_cn.i18n import _
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.labels.label import Notice
from marcedit_cn.workflows.labels.sources import Source

_UNSEEN_ON_A_SPINE = ("stray-space", "class-space")


class CheckLevel(Enum):
    """Checking every record takes longer than making its labels."""

    EVERY_NUMBER = auto()
    ILL_FORMED = auto()  # a well-formed number is not weighed against its record


def problem(finding: Finding) -> Notice:
    return Notice(_("The number has a problem: {problem}", problem=finding.message))


def _is_well_formed(source: Source) -> bool:
    scheme, _prefix, text = source.copy.number
    scheme, start = (scheme, 0) if scheme in SCHEMES else scheme_by_shape(text)
    if scheme not in SCHEMES or not text.isascii() or len(source.field.values("b")) > 1:
        return False
    return SCHEMES[scheme].read(text[start:]).well_formed


class Problems:
    """A record is checked once, when the first of its labels calls for that."""

    def __init__(
        self,
        record: Record,
        check: Callable[[], Sequence[Finding]],
        level: CheckLevel = CheckLevel.EVERY_NUMBER,
    ) -> None:
        self._record, self._check, self._level = record, check, level

    @cached_property
    def _by_position(self) -> dict[int | None, list[Finding]]:
        found: dict[int | None, list[Finding]] = {}
        for finding in self._check():
            if finding.is_problem and finding.rule not in _UNSEEN_ON_A_SPINE:
                found.setdefault(finding.position, []).append(finding)
        return found

    def of(self, source: Source) -> Iterator[Notice]:
        """Those in the text of its number. A wrong indicator does not show on a spine."""
        if self._level is CheckLevel.ILL_FORMED and _is_well_formed(source):
            return
        usage = source.usage
        codes = usage.number + usage.item + "b" * (usage.role == "location")  # typed for $i
        for finding in self._by_position.get(source.position, ()):
            if (code := finding.code(self._record)) and code in codes:
                yield problem(finding)
