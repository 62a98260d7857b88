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

    findings: list[Finding]
    proposals: list[Field | None]  # the likeliest first; None deletes the field


@dataclass(frozen=True)
class Review(Operation):
    """Every row has its reason for a note, so that none is ticked until a person has decided."""

    facet: Facet

    def questions(self, target: BatchRecord) -> dict[int | None, Question]:
        """By the position of the field."""
        at, record, profile, overlay = target
        by_field: dict[int | None, list[Finding]] = {}
        for finding in filter(self.facet.covers, overlay.findings(at, record, profile)):
            by_field.setdefault(finding.position, []).append(finding)
        return {
            position: Question(findings, self._proposals(target, findings))
            for position, findings in by_field.items()
        }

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
        record = target.record
        for position, (findings, proposals) in self.questions(target).items():
            if position is not None:
                old: Field | None = record.field(position)
            else:
                old = Field(LEADER_TAG, text=record.leader) if proposals else None
            reason = " ".join(dict.fromkeys(each.message for each in findings))
            yield Change(position, old, next(iter(proposals), None), reason, refused=not proposals)
