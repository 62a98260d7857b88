"""Whatever its rule believes, a fix must bring no new problem, and a safe one must move nothing."""

from collections import Counter
from functools import cached_property

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import local_prefix, numbers_in
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.families.record import may_recur
from marcedit_cn.rules.families.undivided import UNDIVIDED
from marcedit_cn.rules.record_check import RecordCheck
from marcedit_cn.rules.registry import Finding, Fix
from marcedit_cn.schemes import SCHEMES

_MOST_STEPS = 3  # fixes that are joined into one, each uncovered by the last
_DELETION = Fix(None)


def _shelf_keys(field: Field, definition: FieldDefinition) -> list[str]:
    usage = definition.usage(field)
    numbers = numbers_in(field, usage) if usage.scheme in SCHEMES else ()
    return [SCHEMES[usage.scheme].key(each.text[local_prefix(each.text, definition) :]) for each in numbers]


class Vetting:
    def __init__(self, check: RecordCheck) -> None:
        self._check = check

    @cached_property
    def _fields(self) -> set[Field]:
        return set(self._check.record.fields(self._check.profile.tags))

    def vetted(self, position: int, finding: Finding, findings: list[Finding]) -> Finding:
        """The finding with the fixes that hold. `findings` are all those of its field."""
        if finding.rule == UNDIVIDED.id:
            return finding  # it only places what was typed, which no further fix may alter unsaid
        others = Counter(
            each.rule
            for each in findings
            if each is not finding and (each.is_problem or each.rule == finding.rule)
        )
        tried = (self._tried(position, finding, fix, others) for fix in finding.fixes)
        fixes, message = tuple(dict.fromkeys(filter(None, tried))), finding.message
        if fixes == (_DELETION,) and _DELETION not in finding.fixes:
            message += " " + _("The record has that field already, so this one can go.")
        return finding._replace(fixes=fixes, message=message)

    def _tried(self, position: int, finding: Finding, fix: Fix, others: Counter[str]) -> Fix | None:
        """`others` counts the findings that the field may keep."""
        field = self._check.record.field(position)
        definition = self._check.profile.fields[field.tag]
        for _step in range(_MOST_STEPS):
            if fix.field == field:
                break  # the next fix has undone it
            if not fix.field or (fix.field in self._fields and not may_recur(field, definition)):
                return _DELETION
            after = self._check.findings_with(position, fix.field, hints=not finding.is_problem)
            after = [each for each in after if each.is_problem or each.rule == finding.rule]
            excess = Counter(each.rule for each in after) - others
            if not excess:
                is_safe = fix.safe and _shelf_keys(fix.field, definition) == _shelf_keys(field, definition)
                return Fix(fix.field, is_safe)
            uncovered = next(each for each in after if each.rule in excess)
            if finding.indicator or not (further := uncovered.batch_fix):
                break
            fix = Fix(further.field, fix.safe and further.safe)
        return None
