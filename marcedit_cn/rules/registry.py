"""Rules, and the findings and fixes that they give."""

from typing import NamedTuple

from marcedit_cn.i18n import later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record

ERROR, WARNING, HINT = "error", "warning", "hint"
SEVERITY_NAMES = {ERROR: later("Error"), WARNING: later("Warning"), HINT: later("Hint")}
LEADER_TAG = "LDR"


class Fix(NamedTuple):
    """A replacement for the field of a finding. No field deletes it; tag LDR replaces the leader."""

    field: Field | None
    safe: bool = False

    @property
    def notation(self) -> str:
        return to_notation(self.field) if self.field else ""


class Ground(NamedTuple):
    """A clue to a doubt, in words, and what it multiplies the odds by."""

    words: str
    factor: float


class Finding(NamedTuple):
    rule: str
    severity: str
    message: str
    subfield: int | None = None  # an index into the field's subfields
    span: tuple[int, int] | None = None  # of characters in that subfield
    indicator: int = 0
    fixes: tuple[Fix, ...] = ()
    position: int | None = None  # of the field in the record; None for the record as a whole
    tag: str | None = None
    shape: str = ""  # what findings of one rule must share to be a habit
    times: int = 0  # if it is a habit, how many fields have it
    is_doubtful: bool = False  # whether the field may be right as it is, so that a person must look
    clues: tuple[Ground, ...] = ()  # if it comes of weighing the evidence
    is_slip: bool = False  # whether it is one person's slip of the fingers, and nothing that a system does
    unlike: str = ""  # if no fix can make it a number of its scheme, the scheme's name

    @property
    def is_problem(self) -> bool:
        return self.severity != HINT

    @property
    def batch_fix(self) -> Fix | None:
        """The fix that may be applied in bulk, when it is safe or its rule is named."""
        return self.fixes[0] if len(self.fixes) == 1 and not self.is_doubtful else None

    def code(self, record: Record) -> str | None:
        if self.position is None or self.subfield is None:
            return None
        return record.field(self.position).subfields[self.subfield].code

    def apply(self, record: Record, fix: Fix) -> Record:
        if fix.field and fix.field.tag == LEADER_TAG:
            return record.revised(record.slots(), fix.field.text)
        assert self.position is not None
        return replace_field(record, self.position, fix.field)


class Rule(NamedTuple):
    id: str
    severity: str
    title: str
    explanation: str
    unfinished: bool  # whether more typing at the end of a value can clear it

    def found(
        self,
        message: str,
        subfield: int | None = None,
        span: tuple[int, int] | None = None,
        *fixes: Fix,
        indicator: int = 0,
        severity: str = "",
        shape: str = "",
    ) -> Finding:
        return Finding(
            self.id, severity or self.severity, message, subfield, span, indicator, fixes, shape=shape
        )


RULES: dict[str, Rule] = {}


def rule(rule_id: str, severity: str, title: str, explanation: str, *, unfinished: bool = False) -> Rule:
    """Register a rule. Its title and explanation are translated where they are shown."""
    assert rule_id not in RULES
    RULES[rule_id] = Rule(rule_id, severity, title, explanation, unfinished)
    return RULES[rule_id]


def is_half_typed(finding: Finding, value: str) -> bool:
    """Whether a finding on the value being typed may only mean that it is not finished yet."""
    return RULES[finding.rule].unfinished and (finding.span is None or finding.span[1] >= len(value.rstrip()))
