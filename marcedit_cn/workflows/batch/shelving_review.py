"""Review all for the records that are not ready to shelve: a row for each, with our number for it."""

from collections.abc import Iterator

from marcedit_cn.document.changes import Change
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.entries import leading_entry
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.rules.registry import WARNING, Finding
from marcedit_cn.workflows.batch.operations import BatchRecord
from marcedit_cn.workflows.batch.review import Question, Review
from marcedit_cn.workflows.shelf_list.shelf import ShelfList
from marcedit_cn.workflows.shelflisting import targets
from marcedit_cn.workflows.shelflisting.proposals import Proposal, Wishes, propose
from marcedit_cn.workflows.shelflisting.readiness import is_ready
from marcedit_cn.workflows.shelflisting.unnumbered_copies import numbered_copies


def _reason(proposal: Proposal) -> str:
    """What the cataloger must settle comes first."""
    if proposal.field:
        return " ".join(dict.fromkeys((*proposal.questions, *proposal.reasons)))
    classes = "; ".join(f"{each.text} ({each.support})" for each in proposal.classes)
    return " ".join(
        [*proposal.reasons, *[_("Classes to consider: {classes}", classes=classes)] * bool(classes)]
    )


class ShelvingReview(Review):
    """Its questions are put by `question_on_shelf`, on the thread that has the shelf."""

    def _target(self, subject: BatchRecord) -> targets.Target:
        """Raises InputError if the record cannot have a number."""
        record, profile = subject.record, subject.profile
        tag = targets.usual_tag(record, profile, profile.house_rules)
        return targets.target_for(tag, record, profile, self.organization)

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        """Where ours is yet to be added, the number that came with the copy stands in its place."""
        try:
            position = self._target(target).position
        except InputError:
            position = None
        lead = leading_entry(target.record, target.profile)
        old = target.record.field(position) if position is not None else lead.field if lead else None
        yield Change(position, old, None)

    def question_on_shelf(self, document: Document, shelf: ShelfList, subject: BatchRecord) -> Question:
        found = propose(document, shelf, subject.at, Wishes(organization=self.organization))
        made = [proposal for proposal in found if proposal.field]
        try:
            field, usage, position, _number = self._target(subject)
        except InputError:
            return Question(_reason(found[0]), [], [])
        sources: tuple[Field | None, ...] = ()
        if position is None:
            field = field.with_subfields([*field.subfields, (usage.number[0], "")])
            sources = tuple(
                each.start.entry.field if each.start and each.start.entry else None for each in made
            )
        fields, reasons = [proposal.field for proposal in made], tuple(map(_reason, made))
        return Question(_reason(found[0]), [], fields, reasons, sources, field)

    def faults(self, subject: BatchRecord, position: int) -> list[Finding]:
        unfinished = Finding(
            "", WARNING, _("The number is not finished: it does not go on beyond its class.")
        )
        return super().faults(subject, position) + [unfinished] * (
            not is_ready(subject.record, subject.profile)
        )

    def following(self, listed: BatchRecord, change: Change) -> list[Change]:
        profile, new = listed.profile, change.new
        if not profile.house_rules.copies or not new or new.tag not in profile.fields:
            return []
        number = shelved(new, profile.fields[new.tag])
        return list(numbered_copies(listed.record, profile, number, change.position)) if number.text else []
