"""Our numbers for all the records of a file that lack one."""

from collections.abc import Sequence
from functools import partial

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

_FINDING = 0.2  # the share of the work that finding the records takes


def _survey(wishes: Wishes, parcel: Parcel) -> tuple[list[int], dict[int, list[Change]]]:
    """The records that lack our number; and for those that have it, what their copies lack."""
    lacking, copies = [], {}
    for index, record, profile in parcel.records():
        if not record.tags or not targets.tags_for(profile):
            continue
        tag = wishes.tag or targets.usual_tag(record, profile, wishes.rules or profile.house_rules)
        book = Book(record, profile.kind)
        ours = [
            each for each in entries(record, profile) if each.field.tag == tag and is_finished(each, book)
        ]
        if not ours:
            lacking.append(index)
        elif not record.locked and ours[0].number.scheme in targets.SCHEME_IDS:
            copies[index] = list(numbered_copies(record, profile, ours[0].number, ours[0].position))
    return lacking, {index: changes for index, changes in copies.items() if changes}


class Batch:
    """Nothing is changed. No two of the `proposals` have one number."""

    def __init__(
        self,
        document: Document,
        shelf: ShelfList,
        wishes: Wishes,
        indexes: Sequence[int] | None = None,
        progress: Progress = no_progress,
    ) -> None:
        self._document, self._shelf, self._wishes = document, shelf, wishes
        self._made: list[ShelvedBook] = []
        self._copies_of_the_ready: dict[int, list[Change]] = {}
        lacking: list[int] = []
        for some, copies in document.run(
            partial(_survey, wishes), indexes, lambda done: progress(done * _FINDING)
        ):
            lacking += some
            self._copies_of_the_ready |= copies
        # The sure numbers are shelved first, so that none is crowded out by one that may never be used.
        sure: dict[int, Proposal] = {}
        for done, index in enumerate(lacking):
            progress(_FINDING + (1 - _FINDING) * done / len(lacking) / 2)
            if proposal := self._proposal(index, only_if_sure=True):
                sure[index] = proposal
        self.proposals: list[Proposal] = []
        for done, index in enumerate(lacking):
            progress(_FINDING + (1 - _FINDING) * (1 + done / len(lacking)) / 2)
            proposal = sure.get(index) or self._proposal(index, only_if_sure=False)
            assert proposal
            self.proposals.append(proposal)

    def _proposal(self, index: int, only_if_sure: bool) -> Proposal | None:
        try:
            numbering = Numbering(self._document, self._shelf, index, self._wishes, self._made)
        except InputError as error:
            return None if only_if_sure else Proposal(index, self._wishes.tag, refusals=(str(error),))
        if only_if_sure and not numbering.may_be_sure:
            return None
        proposal = numbering.proposal()
        if only_if_sure and not proposal.sure:
            return None
        numbering.shelve(proposal)
        return proposal

    def _wants_copies(self, index: int) -> bool:
        profile = self._document.overlay.profile(index, self._document.record(index))
        return (self._wishes.rules or profile.house_rules).copies

    def sure_changes(self, with_copies: bool = False) -> dict[int, list[Change]]:
        """By record. Copies that have no number get ours if that is asked for, here or in the house rules."""
        ours = {each.record: [each.change] for each in self.proposals if each.change and each.sure}
        copies = self._copies_of_the_ready | {
            each.record: [*each.copies] for each in self.proposals if each.sure
        }
        for index, changes in copies.items():
            if changes and (with_copies or self._wants_copies(index)):
                ours[index] = ours.get(index, []) + changes
        return dict(sorted(ours.items()))

    def summary(self) -> str:
        sure = sum(each.sure for each in self.proposals)
        made = sum(bool(each.field) for each in self.proposals)
        return _(
            "Sure: {sure}. For a cataloger to look at: {unsure}. With no number: {none}.",
            sure=number(sure),
            unsure=number(made - sure),
            none=number(len(self.proposals) - made),
        )
