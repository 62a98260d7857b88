"""Our numbers for all the records of a file that lack one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from marcedit_cn.document.changes import Change
from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, number
from marcedit_cn.marc.book import Book
from marcedit_cn.profiles.entries import entries
from marcedit_cn.workflows.shelf_list.books import ShelvedBook
from marcedit_cn.workflows.shelf_list.shelf import ShelfList
from marcedit_cn.workflows.shelflisting import targets
from marcedit_cn.workflows.shelflisting.proposals import Numbering, Proposal, Wishes
from marcedit_cn.workflows.shelflisting.readiness import is_finished
from marcedit_cn.workflows.shelflisting.unnumbered_copies import numbered_copies

_SURVEYING = 0.2  # of the work


class _Survey(NamedTuple):
    lacking: list[int]  # the records that have no finished number of ours
    numbered: list[int]  # the others
    copies: dict[int, list[Change]]  # of those, that have no number
    with_copies: set[int]  # the records whose house rules give our number to copies


def _survey(wishes: Wishes, parcel: Parcel) -> _Survey:
    found = _Survey([], [], {}, set())
    for index, record, profile in parcel.records():
        if not record.tags or not targets.tags_for(profile):
            continue
        rules, book = wishes.rules or profile.house_rules, Book(record, profile.kind)
        tag = wishes.tag or targets.usual_tag(record, profile, rules)
        fields = (each for each in entries(record, profile) if each.field.tag == tag)
        if not (ours := next((each for each in fields if is_finished(each, book)), None)):
            found.lacking.append(index)
        else:
            found.numbered.append(index)
        if ours and not record.locked and ours.number.scheme in targets.SCHEME_IDS:
            copies = list(numbered_copies(record, profile, ours.number, ours.position))
            found.copies.update({index: copies} if copies else {})
        if rules.copies:
            found.with_copies.add(index)
    return found


@dataclass(frozen=True)
class Batch:
    """No two of its proposals have one number."""

    proposals: list[Proposal]
    _survey: _Survey

    def sure_changes(self, with_copies: bool = False) -> dict[int, list[Change]]:
        """By record. Copies that have no number get ours if that is asked for, here or in the house rules."""
        sure = [each for each in self.proposals if each.sure]
        changes = {each.record: [each.change] for each in sure if each.change}
        for index, copies in (self._survey.copies | {each.record: [*each.copies] for each in sure}).items():
            if copies and (with_copies or index in self._survey.with_copies):
                changes[index] = changes.get(index, []) + copies
        return dict(sorted(changes.items()))

    def summary(self) -> str:
        sure = sum(each.sure for each in self.proposals)
        made = sum(bool(each.field) for each in self.proposals)
        return _(
            "Sure: {sure}. For a cataloger to look at: {unsure}. With no number: {none}. "
            "Numbered already: {done}.",
            sure=number(sure),
            unsure=number(made - sure),
            none=number(len(self.proposals) - made),
            done=number(len(self._survey.numbered)),
        )


def propose_all(
    document: Document,
    shelf: ShelfList,
    wishes: Wishes,
    indexes: Sequence[int] | None = None,
    progress: Progress = no_progress,
) -> Batch:
    """Nothing is changed. The sure numbers are shelved first, so that no doubtful one crowds them out."""
    survey, made, proposals = _Survey([], [], {}, set()), list[ShelvedBook](), dict[int, Proposal]()
    for part in document.run(partial(_survey, wishes), indexes, lambda done: progress(done * _SURVEYING)):
        survey.lacking.extend(part.lacking)
        survey.numbered.extend(part.numbered)
        survey.copies.update(part.copies)
        survey.with_copies.update(part.with_copies)
    turns = [(index, only_sure) for only_sure in (True, False) for index in survey.lacking]
    for done, (index, only_sure) in enumerate(turns):
        progress(_SURVEYING + (1 - _SURVEYING) * done / len(turns))
        if index in proposals:
            continue
        try:
            numbering = Numbering(document, shelf, index, wishes, made)
        except InputError as error:
            proposals[index] = Proposal(index, wishes.tag, refusals=(str(error),))
            continue
        if numbering.may_be_sure or not only_sure:
            proposal = numbering.proposal()
            if proposal.sure or not only_sure:
                numbering.shelve(proposal)
                proposals[index] = proposal
    return Batch([proposals[index] for index in survey.lacking], survey)
