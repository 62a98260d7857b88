"""A file's problems as the rows of a batch: one for each field, with the reason and what it could become."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from marcedit_cn.document.changes import Change
from marcedit_cn.marc.field import Field
from marcedit_cn.rules.registry import LEADER_TAG, Finding, Fix
from marcedit_cn.workflows.batch.operations import BatchRecord, Operation
from marcedit_cn.workflows.record_list.facets import Facet


class Question(NamedTuple):
    """What there is to decide about one field, or about the record as a whole."""

    reason: str
    findings: list[Finding]
    proposals: list[Field | None]  # the likeliest first; None deletes the field
    reasons: tuple[str, ...] = ()  # of each proposal, if they differ
    sources: tuple[Field | None, ...] = ()  # that each is made from, where it is to be added
    blank: Field | None = None  # what typing begins with if there is no proposal, and maybe no field yet

    @property
    def is_settled(self) -> bool:
        return not self.reason


def reason_of(findings: list[Finding]) -> str:
    return " ".join(dict.fromkeys(each.message for each in findings))


@dataclass(frozen=True)
class Review(Operation):
    """Its changes only list the fields. What is proposed for one is worked out when it is looked at."""

    facet: Facet
    organization: str = ""  # for a new 852

    def _findings(self, target: BatchRecord) -> Iterator[Finding]:
        return filter(self.facet.covers, target.overlay.findings(target.at, target.record, target.profile))

    def question(self, target: BatchRecord, position: int | None) -> Question:
        findings = [each for each in self._findings(target) if each.position == position]
        return Question(reason_of(findings), findings, self._proposals(target, findings) if findings else [])

    def faults(self, subject: BatchRecord, position: int) -> list[Finding]:
        """What is still wrong with the field that a decision has made."""
        found = subject.overlay.findings(subject.at, subject.record, subject.profile, hints=False)
        return [each for each in found if each.position == position and each.is_problem]

    def following(self, listed: BatchRecord, change: Change) -> list[Change]:
        """What else a decision changes in its record."""
        return []

    @staticmethod
    def _proposals(target: BatchRecord, findings: list[Finding]) -> list[Field | None]:
        """Each fix of the first finding that has any, with the field's other faults mended too."""
        at, record, profile, overlay = target
        first = next((each for each in findings if each.fixes), findings[0])
        position, others = first.position, [each.rule for each in findings if each is not first]

        def completed(fix: Fix) -> Field | None:
            if not fix.field or not others or position is None:
                return fix.field
            begun = first.apply(record, fix)
            done = overlay.fixed(at, begun, profile, others, lambda each: each.position == position)
            return done.field(position) if len(done.tags) == len(record.tags) else fix.field

        return list(dict.fromkeys(map(completed, first.fixes)))

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        record, findings = target.record, list(self._findings(target))
        for position in dict.fromkeys(each.position for each in findings):
            own = [each for each in findings if each.position == position]
            if position is not None:
                old: Field | None = record.field(position)
            else:
                old = Field(LEADER_TAG, text=record.leader) if any(each.fixes for each in own) else None
            yield Change(position, old, None, reason_of(own))
