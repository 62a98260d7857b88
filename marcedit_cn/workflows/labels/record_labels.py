"""Which labels a record gets, with their notices, and why any copy gets none."""

from collections.abc import Iterator
from functools import cached_property, partial

from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.book import Book
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import Copy
from marcedit_cn.profiles.copy_status import Absence
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.workflows.labels import notices
from marcedit_cn.workflows.labels.label import Concern, Label, LabelSet, Notice, Skipped, together
from marcedit_cn.workflows.labels.lines import lines_of
from marcedit_cn.workflows.labels.options import ORDERS, Content
from marcedit_cn.workflows.labels.pieces import with_pieces
from marcedit_cn.workflows.labels.problems import CheckLevel, Problems
from marcedit_cn.workflows.labels.sources import (
    LOCAL_TAGS,
    OF_COPIES,
    Source,
    copy_fields,
    other_holder,
    record_numbers,
    source_at,
)

_USUAL_TAGS = {tag for order in ORDERS.values() for tag in order}
_ABSENT = {Absence.LOST: later("This copy is lost."), Absence.WITHDRAWN: later("This copy is withdrawn.")}


def _with_number_of(own: Copy, other: Copy) -> Copy:
    return own._replace(
        number=other.number,
        title=other.title,
        volume=" ".join(dict.fromkeys(filter(None, (other.volume, own.volume)))),
        prefix=(*own.prefix, *other.prefix),
        suffix=(*own.suffix, *other.suffix),
    )


class _Labeller:
    def __init__(
        self, index: int, record: Record, profile: Profile, content: Content, problems: Problems | None
    ) -> None:
        self._index, self._record, self._profile, self._content = index, record, profile, content
        self._problems = problems
        self.made = LabelSet([], [])
        self._items, self._locations, self._others = list[Source](), list[Source](), list[Source]()
        for source in copy_fields(record, profile):
            if source.usage.role == "item":
                self._items.append(source)
            else:
                is_others = other_holder(source, content.organization)
                (self._others if is_others else self._locations).append(source)

    def copies(self) -> list[Source]:
        """Those of the tags asked for; or else the items; or else the locations, which items repeat."""
        items, locations = (
            [each for each in sources if each.field.tag in self._content.tags]
            for sources in (self._items, self._locations)
        )
        if not items and not locations:
            items, locations = (self._items, []) if self._items else ([], self._locations)
        if items and not locations:
            return items
        # The pieces of another library's 852 are that library's too.
        pieces = with_pieces(self._record, locations + self._others, self._profile.pieces)
        return items + [each for each in pieces if not other_holder(each, self._content.organization)]

    def _first_sound(self, tag: str) -> Source | str:
        found = [(each, each.objection()) for each in record_numbers(self._record, self._profile, tag)]
        return next((each for each, objection in found if not objection), found[0][1] if found else "")

    @cached_property
    def _by_tag(self) -> dict[str, Source | str]:
        """The record's own numbers in the library's order, as far as the first that can be used."""
        found: dict[str, Source | str] = {}
        ours = filter(None, [self._profile.house_rules.tag])
        for tag in self._content.tags or (*ours, *ORDERS["nal"], ""):
            is_meant = tag in self._profile.fields or tag not in _USUAL_TAGS  # UNIMARC's 099 is no number
            found[tag] = self._first_sound(tag) if not tag or (is_meant and tag in self._record.tags) else ""
            if isinstance(found[tag], Source):
                break
        return found

    def _holding_for(self, item: Source) -> Source | None:
        """The 852 that an item with no number stands under: the one whose id it has, or that of its place."""
        values = {value.strip().casefold() for _code, value in item.field.subfields}

        def nearness(holding: Source) -> tuple[int, ...]:
            groups = holding.field.values("08"), holding.copy.location
            return tuple(len(values.intersection(map(str.casefold, group))) for group in groups)

        holdings = (each for each in self._locations if each.has_number and not each.objection())
        return max(holdings, key=nearness, default=None)

    def number_for(self, own: Source | None) -> Source | str:
        """The field to take the number from, or why there is none."""
        content, reason = self._content, ""
        if own and content.own_number:
            if own.has_number:
                return own.objection() or own
            if own.usage.role == "item" and (holding := self._holding_for(own)):
                return holding
        for tag, found in self._by_tag.items():
            if own and own.has_number and tag == own.field.tag:
                return own.objection() or own
            if isinstance(found, Source):
                return found
            reason = reason or found
        if not reason and content.tags:
            return _("There is no number in {tags}.", tags=", ".join(content.tags))
        if not reason and self._local_numbers:
            local = self._local_numbers[0]
            return _(
                "{tag} has “{text}”, but is not in the order of tags.",
                tag=local.field.tag,
                text=local.whole_text,
            )
        return reason or _("There is no call number.")

    @cached_property
    def _local_numbers(self) -> list[Source]:
        """They are a library's own, and so likelier than an agency's to be what is on the shelf."""
        positions = self._record.positions(LOCAL_TAGS) if self._profile.kind == "marc21-bib" else ()
        return [each for at in positions if (each := source_at(self._record, at, self._profile)).whole_text]

    def _fallback_notices(self, own: Source | None, source: Source, lines: list[str]) -> Iterator[Notice]:
        if own and not own.has_number:
            text = _("It has no number of its own, and takes that of the {tag}.", tag=source.field.tag)
            yield Notice(text, Concern.REMARK)
        elif own and not notices.is_on(own.shown, lines):
            yield notices.passed_over(own, Concern.REMARK)
        ours = "" if self._content.tags else self._profile.house_rules.tag
        if source.usage.role not in OF_COPIES and source.field.tag not in LOCAL_TAGS:
            if ours not in ("", source.field.tag):
                text = _(
                    "It has no number in your {ours}, and takes that of the {tag}.",
                    ours=ours,
                    tag=source.field.tag,
                )
                yield Notice(text)
            concern = Concern.REMARK if source.field.tag in self._content.tags else Concern.DOUBT
            for local in self._local_numbers:
                if not notices.opens(local.whole_text, source.shown):
                    yield notices.passed_over(local, concern)

    def _holder_notices(self, source: Source) -> Iterator[Notice]:
        """Imported copy brings other libraries' 852s. Only the library's own code tells them from its own."""
        holder, tag = source.field.get("a").strip(), self._profile.house_rules.tag
        if source.usage.role != "location" or not holder or not tag or self._content.organization:
            return
        ours = self._first_sound(tag)
        if isinstance(ours, Source) and not notices.opens(ours.shown, source.copy.number.shown):
            advice = _(
                "This {tag} is that of {library}. If that is not you, give your own code in Preferences.",
                tag=source.field.tag,
                library=holder,
            )
            yield Notice(f"{notices.passed_over(ours).text} {advice}")

    def _notices(self, own: Source | None, source: Source, copy: Copy, lines: list[str]) -> Iterator[Notice]:
        if own is not source:
            yield from self._fallback_notices(own, source, lines)
            yield from notices.left_out(own, lines) if own else ()
        yield from self._holder_notices(source)
        yield from notices.left_out(source, lines)
        yield from notices.unfinished(copy, Book(self._record, self._profile.kind))
        if self._content.omits_parts:
            yield from notices.unticked(copy, self._content)
        if self._problems:
            yield from self._problems.of(source)
        if copy.absence:
            yield Notice(_(_ABSENT[copy.absence]), Concern.REMARK)

    def skip(self, own: Source | None, reason: str) -> None:
        self.made.skipped.append(Skipped(self._index, own.copy.barcode if own else "", reason))

    def add(self, own: Source | None, source: Source | str) -> None:
        if own and own.copy.absence and self._content.skip_lost:
            return self.skip(own, _(_ABSENT[own.copy.absence]))
        if isinstance(source, str):
            return self.skip(own, source)
        copy = _with_number_of(own.copy, source.copy) if own and own is not source else source.copy
        if not (lines := lines_of(copy, self._content, source.is_free_text)):
            return self.skip(own, _("There is no call number."))
        subject = own or source
        return self.made.labels.append(
            Label(
                self._index,
                self._id,
                subject.position if subject.piece is None else subject.piece,
                source.field.tag,
                copy.barcode,
                lines,
                tuple(self._notices(own, source, copy, lines)),
                source.position,
                copy.location,
            )
        )

    @cached_property
    def _id(self) -> str:
        return self._record.control("001")

    def _is_summary(self, own: Source) -> bool:
        """A system that has item fields exports its holdings records too, for the same volumes."""
        return (
            own.usage.role == "location"
            and not own.copy.barcode
            and self._profile.kind == "marc21-holdings"
            and own.field.tag not in self._content.tags
            and bool(self._profile.item_tags)
        )

    def add_all(self) -> None:
        copies = self.copies()
        # A field that loaded an item can stay in the record, above the one that the system exports for it.
        last = {own.copy.barcode: own for own in copies}
        for own in copies:
            tag = own.field.tag
            if own.copy.barcode and (later_one := last[own.copy.barcode]) is not own:
                self.skip(
                    own, _("{tag} has the barcode of a later {other}.", tag=tag, other=later_one.field.tag)
                )
            elif self._is_summary(own):
                self.skip(own, _("This {tag} is a holding. Its copies are in the item fields.", tag=tag))
            else:
                self.add(own, self.number_for(own))
        if self._record.locked and any(damage.kind == "unreadable-record" for damage in self._record.damage):
            self.skip(None, self._record.locked)
        elif not copies:
            self.add(None, self.number_for(None))
        for other in () if self._items else self._others:
            holder = other_holder(other, self._content.organization)
            self.skip(other, _("This {tag} is that of {library}.", tag=other.field.tag, library=holder))


def lists_copies(record: Record, profile: Profile, content: Content) -> bool:
    return bool(_Labeller(0, record, profile, content, None).copies())


def labels_of(
    index: int, record: Record, profile: Profile, content: Content, problems: Problems | None = None
) -> LabelSet:
    """A label for each copy, or one for a record that lists no copies."""
    (labeller := _Labeller(index, record, profile, content, problems)).add_all()
    return labeller.made


def label_of_field(
    index: int,
    record: Record,
    profile: Profile,
    content: Content,
    position: int,
    problems: Problems | None = None,
) -> LabelSet:
    labeller = _Labeller(index, record, profile, content, problems)
    source = source_at(record, position, profile)
    if source.has_number:
        labeller.add(source, source.objection() or source)
    elif source.usage.role in OF_COPIES:
        labeller.add(source, labeller.number_for(source))
    else:
        labeller.skip(source, _("There is no number in {tags}.", tags=source.field.tag))
    return labeller.made


def with_problems(parcel: Parcel, level: CheckLevel) -> Iterator[tuple[int, Record, Profile, Problems]]:
    for index, record, profile in parcel.records():
        check = partial(parcel.overlay.findings, index, record, profile, False)
        yield index, record, profile, Problems(record, check, level)


def labels_in(content: Content, parcel: Parcel, level: CheckLevel = CheckLevel.EVERY_NUMBER) -> LabelSet:
    return together(
        labels_of(index, record, profile, content, problems)
        for index, record, profile, problems in with_problems(parcel, level)
    )
