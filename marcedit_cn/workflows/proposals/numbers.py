"""Choosing each record's proposal, and putting it through the checks."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.headings import main_entry, numbering_of, places_of, series_of, subject_of
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.cutter import search_form
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.proposals import cutters
from marcedit_cn.workflows.proposals.series import Series
from marcedit_cn.workflows.proposals.subjects import class_in, usual_class
from marcedit_cn.workflows.shelf_list.number_traits import kin_id
from marcedit_cn.workflows.shelf_list.rows import ShelfRow, key_of, rows_of
from marcedit_cn.workflows.shelf_list.shelf import ShelfList

TAGS = ("070", "090", "050", "092", "680")
# The indicators claim nothing of a national library: neither that it has the item, nor that it classed it.
_EMPTY = {tag: Field(tag, " ", "4" if tag == "050" else " ") for tag in TAGS}


class Proposal(NamedTuple):
    """With no `ground` there is none, and the change is refused with the reason."""

    record: int
    title: str
    ground: str  # series, class (the record has one) or subject
    change: Change  # its note is the reason

    def row(self) -> previews.Row:
        return previews.Row(self.record, self.title, self.change, None)


class _Wanted(NamedTuple):
    at: int
    scheme: str
    series: int
    topic: int


class _Candidate(NamedTuple):
    ground: str
    fields: list[Field]  # spellings of one number
    reason: str


def proposable_tags(profile: Profile) -> list[str]:
    if not profile.kind.endswith("bib"):
        return []
    usages = {tag: profile.fields[tag].usage(field) for tag, field in _EMPTY.items() if tag in profile.fields}
    return [tag for tag, usage in usages.items() if usage.item and usage.scheme in ("lc", "nal", "dewey")]


def _is_ours(field: Field) -> bool:
    """A Cutter added to a national library's own field would pass for that library's."""
    return field.tag != "070" and (field.tag != "050" or field.ind2 == "4")


def _is_bare_class(field: Field, definition: FieldDefinition) -> bool:
    own = shelved(field, definition)
    reading = SCHEMES[own.scheme].read(own.text) if own.scheme in SCHEMES else None
    return bool(reading and reading.parts and reading.well_formed and reading.parts[-1].name == "class")


def _wanted_in(tag: str, parcel: Parcel) -> list[_Wanted]:
    wanted = []
    for at, record, profile in parcel.records():
        if record.tags and tag in proposable_tags(profile):
            definition, present = profile.fields[tag], record.fields((tag,))
            if all(_is_ours(field) and _is_bare_class(field, definition) for field in present):
                scheme = definition.usage(_EMPTY[tag]).scheme
                subject = search_form(subject_of(record, profile.kind))
                places = search_form(places_of(record, profile.kind))
                texts = search_form(series_of(record)), subject and subject + places
                series, topic = (kin_id(scheme, text) if text else 0 for text in texts)
                wanted.append(_Wanted(at, scheme, series, topic))
    return wanted


class _Proposer:
    def __init__(
        self, document: Document, shelf: ShelfList, tag: str, book_mark: str, wanted: Sequence[_Wanted]
    ) -> None:
        self._document, self._shelf, self._tag, self._book_mark = document, shelf, tag, book_mark
        volumes = shelf.kin("by_series", {each.series for each in wanted})
        books = shelf.kin("topic", {each.topic for each in wanted})
        self._series = cache(lambda series, scheme: Series(volumes.get(series, ()), scheme))
        self._usual = cache(lambda topic, scheme: usual_class(books.get(topic, ()), scheme))
        self._classes: dict[str, list[ShelfRow]] = {}  # each with what has been proposed in it
        self._made: dict[str, list[ShelfRow]] = {}  # by shelf key

    def _field(self, text: str, definition: FieldDefinition) -> Field:
        usage, (first, _boundary, item) = definition.usage(_EMPTY[self._tag]), text.partition(BOUNDARY)
        pairs = (usage.number[0], first), (usage.item, item.replace(BOUNDARY, " "))
        return _EMPTY[self._tag].with_subfields(pair for pair in pairs if pair[1])

    def _under(self, field: Field, definition: FieldDefinition) -> list[ShelfRow]:
        classed = cutters.class_of(field, definition)
        if (key := key_of(classed)) not in self._classes:
            self._classes[key] = self._shelf.under(classed, len(self._document))
        return self._classes[key]

    def _cuttered(
        self, ground: str, field: Field, reason: str, record: Record, profile: Profile
    ) -> _Candidate:
        definition = profile.fields[self._tag]
        entry, date = main_entry(record, profile.kind), cutters.date_for(field, definition, record)
        made = cutters.propose(
            field, definition, entry, date, self._under(field, definition), self._book_mark
        )
        return _Candidate(ground, [made.field], f"{reason} {made.reason}")

    def _own_numbers(self, scheme: str, record: Record, profile: Profile) -> Iterator[_Candidate]:
        """What the record's other fields have in a scheme."""
        definition = profile.fields[self._tag]
        for _position, field, role, own in entries(record, profile):
            if (
                own.scheme == scheme
                and role in ("call", "class")
                and (text := class_in(own.text, own.scheme))
            ):
                reason = _("The class is that of the record's {tag}.", tag=field.tag)
                if own.scheme == "dewey" or _is_bare_class(field, profile.fields[field.tag]):
                    yield self._cuttered("class", self._field(text, definition), reason, record, profile)
                else:
                    reason = _("It is the number in the record's {tag}.", tag=field.tag)
                    yield _Candidate("class", [self._field(own.text, definition)], reason)

    def _candidates(self, wanted: _Wanted, record: Record, profile: Profile) -> Iterator[_Candidate]:
        """The surest first. Raises InputError with the reason for there being no more."""
        definition = profile.fields[self._tag]
        if present := record.first(self._tag):
            yield self._cuttered("class", present, _("The field has only a class."), record, profile)
            return
        series, numbering = self._series(wanted.series, wanted.scheme), numbering_of(record)
        if volume := series.volume(numbering):
            reason = counted(
                "{n} volume of its series is numbered so: {example}.",
                "{n} volumes of its series are numbered so, such as {example}.",
                volume.siblings,
                example=volume.example,
            )
            yield _Candidate("series", [self._field(text, definition) for text in volume.texts], reason)
            return
        yield from self._own_numbers(wanted.scheme, record, profile)
        if series.is_together(numbering):
            raise InputError(
                _("Its series is classed together, but the other volumes do not show how to number it.")
            )
        if wanted.scheme == "nal":  # which has classed new books by LC's schedules
            yield from self._own_numbers("lc", record, profile)
        if usual := self._usual(wanted.topic, wanted.scheme):
            reason = _(
                "{times} of {titles} titles on “{subject}” are in {number}.",
                times=number(usual.times),
                titles=number(usual.titles),
                subject=subject_of(record, profile.kind).rstrip(" ."),
                number=usual.text,
            )
            yield self._cuttered("subject", self._field(usual.text, definition), reason, record, profile)

    def _vet(self, at: int, record: Record, profile: Profile, change: Change) -> list[ShelfRow]:
        """The shelf rows that it would add. Raises InputError with what is wrong with it."""
        changed, new = applied(record, [change]), change.new
        changed.to_bytes()
        position = next(each for each in changed.positions((self._tag,)) if changed.field(each) == new)
        for finding in self._document.overlay.checker.check(changed, profile, hints=False):
            if finding.position == position and finding.is_problem:
                raise InputError(finding.message)
        field = changed.field(position)
        entry = Entry(position, field, "call", shelved(field, profile.fields[self._tag]))
        rows = rows_of(at, changed, profile, [entry])
        # Letters of a name are meant to be shared.
        for row in rows if entry.number.scheme != "dewey" or self._book_mark != "letters" else ():
            for other in (*self._shelf.at(row.key), *self._made.get(row.key, ())):
                if row.work and other.work and other.work not in row.work and row.work not in other.work:
                    raise InputError(_("Another title has that number: {title}", title=other.title))
        return rows

    def _shelve(self, rows: list[ShelfRow]) -> None:
        """So that two proposals do not take one place."""
        for row in rows:
            self._made.setdefault(row.key, []).append(row)
            for end in (at for at, char in enumerate(row.key) if char == " "):
                self._classes.get(row.key[:end], []).append(row)

    def proposal(self, wanted: _Wanted) -> Proposal:
        record = self._document.record(wanted.at)
        profile = self._document.overlay.profile(wanted.at, record)
        title, old = title_of(record, profile.kind)[:80], record.first(self._tag)
        position, refusals = (
            record.tags.index(self._tag) if old else None,
            [record.locked] * bool(record.locked),
        )
        try:
            for ground, fields, reason in () if record.locked else self._candidates(wanted, record, profile):
                for field in fields:
                    change = Change(position, old, field, reason)
                    try:
                        self._shelve(self._vet(wanted.at, record, profile, change))
                    except InputError as error:
                        shown = shelved(field, profile.fields[self._tag]).shown
                        refusals.append(_("{number} is not proposed. {cause}", number=shown, cause=error))
                    else:
                        return Proposal(wanted.at, title, ground, change)
        except InputError as error:
            refusals.append(str(error))
        why = refusals[0] if refusals else _("Neither its series nor its subject shows a usual number.")
        return Proposal(wanted.at, title, "", Change(None, old, None, why, refused=True))


def propose(
    document: Document,
    shelf: ShelfList,
    tag: str,
    book_mark: str = "letters",
    indexes: Sequence[int] | None = None,
    progress: Progress = no_progress,
) -> list[Proposal]:
    """One for each record that lacks the tag, or has only a class in a local one. Nothing is changed."""
    parts = document.run(partial(_wanted_in, tag), indexes, lambda done: progress(done * 0.3))
    wanted = [each for part in parts for each in part]
    proposer, proposals = _Proposer(document, shelf, tag, book_mark, wanted), []
    for done, each in enumerate(wanted):
        progress(0.3 + 0.7 * done / len(wanted))
        proposals.append(proposer.proposal(each))
    return proposals
