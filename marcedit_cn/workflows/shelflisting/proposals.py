"""Our number for one book: where it starts from, how it is built, and whether it can be taken unseen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.book import Book
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import storable
from marcedit_cn.profiles.entries import Entry
from marcedit_cn.profiles.house_rules import HouseRules
from marcedit_cn.profiles.numbers import ShelfNumber, is_status, shelved
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.workflows.shelf_list.books import ShelvedBook
from marcedit_cn.workflows.shelf_list.rows import rows_of
from marcedit_cn.workflows.shelf_list.shelf import ShelfList
from marcedit_cn.workflows.shelflisting import dewey_marks, starts, targets
from marcedit_cn.workflows.shelflisting.building import AS_IT_CAME, Builder, Choice
from marcedit_cn.workflows.shelflisting.class_suggestions import Suggestion, suggestions
from marcedit_cn.workflows.shelflisting.neighbours import Neighbours
from marcedit_cn.workflows.shelflisting.parts import Part, Parts, divided, text_of, with_number
from marcedit_cn.workflows.shelflisting.starts import Ground, Start, Starts, UnusableError
from marcedit_cn.workflows.shelflisting.unnumbered_copies import numbered_copies


@dataclass(frozen=True)
class Wishes:
    """What the cataloger has said. Whatever is empty is left to the house rules and the record."""

    tag: str = ""
    position: int | None = None  # of the very field to write, in place of a tag
    start: str = ""  # the name of a Start
    only_from: str = ""  # the tag of the one field that may be copied
    class_number: str = ""
    stands_for: str = ""  # the id of a Choice
    words: str = ""  # that were typed for the Cutter to stand for
    date: str | None = None
    rules: HouseRules | None = None  # in place of the profile's
    organization: str = ""  # for a new 852


@dataclass(frozen=True)
class Proposal:
    """With no `field`, no number could be made, and the `refusals` say why."""

    record: int
    tag: str = ""
    scheme: str = ""
    change: Change | None = None
    copies: tuple[Change, ...] = ()  # that would give the number to the copies which have none
    parts: Parts = ()
    classed: str = ""  # the number's class, with any Cutter that belongs to that
    start: Start | None = None
    starts: tuple[Start, ...] = ()
    stands_for: str = ""
    choices: tuple[Choice, ...] = ()
    doubts: tuple[str, ...] = ()  # of the number as a whole
    refusals: tuple[str, ...] = ()
    passed_over: tuple[str, ...] = ()  # why some of the record's numbers were of no use
    classes: tuple[Suggestion, ...] = ()

    @property
    def field(self) -> Field | None:
        return self.change.new if self.change else None

    @property
    def number(self) -> str:
        return text_of(self.parts)

    @property
    def questions(self) -> list[str]:
        return [*(part.question for part in self.parts if part.question), *self.doubts]

    @property
    def explanation(self) -> list[str]:
        """A sentence or two for each part that a rule has made or changed."""
        return [_("{name}: {parts}", name=part.text, parts=part.reason) for part in self.parts if part.reason]

    @property
    def reasons(self) -> list[str]:
        """All that there is to say."""
        if not self.change:
            return [*self.refusals]
        is_only_new = not self.sure and not self.questions
        unsure = _("It is not sure, since its Cutter or mark did not come with the record.")
        return [*[unsure] * is_only_new, *self.explanation, *self.questions]

    @property
    def sure(self) -> bool:
        """Whether its class and Cutter came from copy or the series, and nothing speaks against it."""
        return bool(self.change) and self.stands_for == AS_IT_CAME and not self.questions


class Numbering:
    """The work on one book."""

    def __init__(
        self,
        document: Document,
        shelf: ShelfList,
        index: int,
        wishes: Wishes,
        made: list[ShelvedBook] | None = None,
    ) -> None:
        """`made` holds the numbers of a batch so far. Raises InputError if the record cannot be given one."""
        self._overlay, self._index, self._wishes = document.overlay, index, wishes
        self._record = record = document.record(index)
        if record.locked:
            raise InputError(record.locked)
        self._profile = profile = document.overlay.profile(index, record)
        self._rules = wishes.rules or profile.house_rules
        tag = targets.usual_tag(record, profile, self._rules)
        if wishes.position is None:
            self._target = targets.target_for(wishes.tag or tag, record, profile, wishes.organization)
        else:
            self._target = targets.target_at(wishes.position, record, profile)
        our_tags = profile.copy_tags | {self._target.field.tag}
        self.shelf = Neighbours(
            shelf,
            [] if made is None else made,
            index,
            Book(record, profile.kind),
            self._target.usage.scheme,
            our_tags,
        )
        self._starts = Starts(self.shelf, profile, self._target, self._rules, wishes.only_from)

    @property
    def may_be_sure(self) -> bool:
        return any(start.is_whole for start in self._starts.all[:1])

    def _start(self, wishes: Wishes) -> Start | None:
        """Raises UnusableError for a class that was mistyped."""
        if wishes.class_number:
            return starts.chosen(storable(wishes.class_number), self.shelf.scheme)
        found = self._starts.all
        start = next((each for each in found if each.name == wishes.start), next(iter(found), None))
        if (
            SCHEMES[self.shelf.scheme].is_decimal
            and not wishes.start
            and not (start and start.ground is Ground.OURS)
        ):
            copied = start.parts[0].text if start else ""
            if parts := dewey_marks.house_class(self.shelf.book, self._rules, copied):
                return Start(Ground.CHOSEN, _("your house rules"), parts, False)
        return start

    def _prefix(self, start: Start) -> Parts:
        """The library's own, which stands before the number and does not file."""
        if own := self._target.number.prefix.strip(" " + BOUNDARY):
            return (Part("prefix", own, _("prefix")),)
        is_new = SCHEMES[self.shelf.scheme].is_decimal and not start.is_whole
        return dewey_marks.prefix_for(self.shelf.book, self._rules) if is_new else ()

    def _field(self, start: Start, parts: Parts) -> Field:
        target = self._target
        if start.ground is Ground.OURS and [each.text for each in parts if each.kind != "prefix"] == [
            each.text for each in start.parts if each.kind != "prefix"
        ]:
            return target.field
        number, item = divided(parts)
        if start.spelling and parts == start.parts:
            number, _boundary, item = start.spelling.partition(BOUNDARY)
        return with_number(target.field, target.usage, number, item)

    def _doubts(self, start: Start) -> Iterator[str]:
        starts, own = self._starts, self._target.number
        if start.ground is Ground.OURS:
            return
        if starts.doubt:
            yield starts.doubt
        is_usable = any(each.ground is Ground.OURS for each in starts.all)
        if own.text.strip() and not is_status(own.text) and not is_usable:
            yield _(
                "Is this to replace “{number}” in the {tag}?", number=own.shown, tag=self._target.field.tag
            )
        if start.question:
            yield start.question

    def _problems(self, start: Start, change: Change) -> Iterator[str]:
        """What the checks have against the number that was copied, or against ours."""
        overlay, record, profile = self._overlay, self._record, self._profile
        if start.entry and start.ground is Ground.COPY:
            for finding in overlay.findings(self._index, record, profile, hints=False):
                if (
                    finding.position == start.entry.position
                    and finding.is_problem
                    and _is_of_the_number(finding)
                ):
                    yield _("{name}: {parts}", name=start.entry.field.tag, parts=finding.message)
                    return
        changed = applied(record, [change])
        for finding in overlay.checker.check(changed, profile, hints=False, fixes=False):
            is_ours = finding.position is not None and changed.field(finding.position) == change.new
            if is_ours and finding.is_problem and finding.subfield is not None:
                yield finding.message
                return

    def number_in(self, made: Field) -> ShelfNumber:
        return shelved(made, self._profile.fields[made.tag])

    def proposal(self, wishes: Wishes | None = None) -> Proposal:
        """`wishes` may differ from those that the work began with in all but the field and the rules."""
        wishes, target = wishes or self._wishes, self._target
        empty = Proposal(
            self._index,
            target.field.tag,
            self.shelf.scheme,
            starts=tuple(self._starts.all),
            passed_over=tuple(self._starts.refusals),
        )
        try:
            start = self._start(wishes)
        except UnusableError as error:
            return replace(empty, refusals=(str(error),))
        if not start:
            refusals = (
                *self._starts.refusals,
                self._starts.doubt or _("The record has no class to start from."),
            )
            return replace(empty, refusals=refusals, classes=tuple(suggestions(self.shelf)))
        builder = Builder(start, self.shelf, self._rules, Path(self._profile.id).parent)
        begun = replace(empty, start=start, classed=builder.placing.text, choices=tuple(builder.choices()))
        try:
            date = wishes.date and storable(wishes.date)
            parts, stands_for = builder.build(wishes.stands_for, storable(wishes.words), date)
        except InputError as error:
            return replace(begun, refusals=(str(error),), stands_for=wishes.stands_for)
        parts = self._prefix(start) + parts
        new = self._field(start, parts)
        old = None if target.position is None else self._record.field(target.position)
        change = Change(target.position, old, new)
        return replace(
            begun,
            change=change,
            copies=tuple(numbered_copies(self._record, self._profile, self.number_in(new), target.position)),
            parts=parts,
            stands_for=stands_for,
            doubts=(*self._doubts(start), *self._problems(start, change)),
        )

    def others(self, first: Proposal) -> list[Proposal]:
        """What it could be instead: from another start, or with the Cutter for something else."""
        wishes = [replace(self._wishes, start=each.name) for each in first.starts]
        if first.start and not first.start.is_whole:
            wishes += [replace(self._wishes, stands_for=each.id) for each in first.choices]
        by_field = {each.field: each for each in reversed([*map(self.proposal, wishes)])}
        return [each for made, each in reversed(by_field.items()) if made and made != first.field]

    def shelve(self, proposal: Proposal) -> None:
        if made := proposal.field:
            entry = Entry(-1, made, "call", self.number_in(made))
            for row in rows_of(self._index, self._record, self._profile, [entry]):
                self.shelf.shelve(ShelvedBook(row, self.shelf.own))


def _is_of_the_number(finding: Finding) -> bool:
    return finding.subfield is not None and finding.rule not in starts.OF_SPACING


def propose(document: Document, shelf: ShelfList, index: int, wishes: Wishes | None = None) -> list[Proposal]:
    """The likeliest first. If no number can be made, there is one, with no field, that says why."""
    try:
        numbering = Numbering(document, shelf, index, wishes or Wishes())
    except InputError as error:
        return [Proposal(index, refusals=(str(error),))]
    first = numbering.proposal()
    return [first, *numbering.others(first)] if first.field else [first]
