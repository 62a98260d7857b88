"""Which labels a record gets, and why any copy gets none."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import Copy, copy_of
from marcedit_cn.profiles.numbers import is_status
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.workflows.labels.lines import lines_of
from marcedit_cn.workflows.labels.options import ORDERS, Content

_OF_COPIES = ("item", "location")
_DIGIT = re.compile(r"\d")


class Label(NamedTuple):
    record: int
    id: str
    position: int  # of the copy's field, or else of the number's
    tag: str  # of the field that gave the number
    barcode: str
    lines: list[str]


class Skipped(NamedTuple):
    record: int | None  # None for a barcode that no record has
    barcode: str
    reason: str


class Made(NamedTuple):
    labels: list[Label]
    skipped: list[Skipped]


def together(parts: Iterable[Made]) -> Made:
    made = Made([], [])
    for labels, skipped in parts:
        made.labels.extend(labels)
        made.skipped.extend(skipped)
    return made


class _Source(NamedTuple):
    """A field that may give a label its number."""

    position: int
    tag: str
    role: str
    copy: Copy

    @property
    def has_number(self) -> bool:
        return bool(self.copy.number.text.strip() or self.copy.title)


def _objection(source: _Source) -> str:
    """Why what a field holds must not go on a spine."""
    number = source.copy.number
    # An agency's field with a word and no digit, such as LAW, says why it has no number.
    wordy = (
        source.role not in _OF_COPIES
        and number.scheme not in ("none", "dewey")
        and not _DIGIT.search(number.text)
        and "\x1f" not in number.text.strip("\x1f ")
    )
    text = " ".join((*source.copy.prefix, number.text)) if source.copy.prefix else number.text
    if wordy or is_status(text):
        return _(
            "{tag} has “{text}”, which is not a shelf number.", tag=source.tag, text=text.replace("\x1f", " ")
        )
    if "\ufffd" in text:
        return _("{tag} has characters that cannot be decoded.", tag=source.tag)
    return ""


class _Labeller:
    def __init__(self, index: int, record: Record, profile: Profile, content: Content) -> None:
        self._index, self._record, self._content = index, record, content
        self._definitions = definitions = profile.fields
        self._roles = {
            at: definitions[tag].usage(record.field(at)).role
            for at, tag in enumerate(record.tags)
            if tag in definitions and any(each.role in _OF_COPIES for each in definitions[tag].usages)
        }
        self._shared: dict[str, _Source | str] = {}

    def source(self, at: int) -> _Source:
        field = self._record.field(at)
        definition = self._definitions[field.tag]
        role = self._roles.get(at) or definition.usage(field).role
        return _Source(at, field.tag, role, copy_of(field, definition))

    def copies(self) -> list[_Source]:
        """Those of the tags asked for; or else the items; or else the locations, which items repeat."""
        tags, roles = self._record.tags, self._roles.items()
        for chosen in (
            [at for at, _role in roles if tags[at] in self._content.tags],
            [at for at, role in roles if role == "item"],
            self._roles,
        ):
            if found := [each for each in map(self.source, chosen) if each.has_number or any(each.copy[1:])]:
                return found
        return []

    def _of_record(self, tag: str) -> Iterator[_Source]:
        """The record's own fields of a tag. With no tag, all of them, whole call numbers first."""
        found = [
            self.source(at)
            for at, each in enumerate(self._record.tags)
            if (each == tag or not tag) and each in self._definitions and at not in self._roles
        ]
        found.sort(key=lambda each: (each.copy.number.scheme == "none", each.role != "call"))
        return (each for each in found if each.has_number and each.role != "practice")

    def _first_of_record(self, tag: str) -> _Source | str:
        """It is the same for each of 500 copies, so it is looked for once."""
        if tag not in self._shared:
            found = [(each, _objection(each)) for each in self._of_record(tag)]
            sound = (each for each, objection in found if not objection)
            self._shared[tag] = next(sound, found[0][1] if found else "")
        return self._shared[tag]

    def number_for(self, own: _Source | None) -> _Source | str:
        """The field to take the number from, or why there is none."""
        content, reason = self._content, ""
        if own and own.has_number and content.own_number:
            return _objection(own) or own
        for tag in content.tags or (*ORDERS["nal"], ""):
            if own and own.has_number and tag == own.tag:
                return _objection(own) or own
            if not tag or tag in self._record.tags:
                if isinstance(found := self._first_of_record(tag), _Source):
                    return found
                reason = reason or found
        if not reason and content.tags:
            return _("There is no number in {tags}.", tags=", ".join(content.tags))
        return reason or _("There is no call number.")

    def add(self, made: Made, own: _Source | None, source: _Source | str) -> None:
        barcode = own.copy.barcode if own else ""
        if isinstance(source, str):
            made.skipped.append(Skipped(self._index, barcode, source))
            return
        copy = source.copy
        if own and own is not source:
            copy = own.copy._replace(
                number=copy.number,
                title="",
                prefix=own.copy.prefix or copy.prefix,
                suffix=own.copy.suffix or copy.suffix,
            )
        if lines := lines_of(copy, self._content, source.role == "call" and self._is_free_text(source)):
            about = (self._index, self._record.control("001"), (own or source).position)
            made.labels.append(Label(*about, source.tag, barcode, lines))
        else:
            made.skipped.append(Skipped(self._index, barcode, _("There is no call number.")))

    def _is_free_text(self, source: _Source) -> bool:
        return not self._definitions[source.tag].usages


def _is_summary(own: _Source, profile: Profile, content: Content) -> bool:
    """A system that has item fields exports its holdings records too, for the same volumes."""
    return (
        profile.kind == "marc21-holdings"
        and own.tag not in content.tags
        and any(usage.role == "item" for each in profile.fields.values() for usage in each.usages)
    )


def _add_labels(made: Made, index: int, record: Record, profile: Profile, content: Content) -> None:
    labeller = _Labeller(index, record, profile, content)
    copies, before = labeller.copies(), len(made.skipped)
    # A field that loaded an item can stay in the record, above the one that the system exports for it.
    last = {own.copy.barcode: own for own in copies}
    for own in copies:
        if own.copy.barcode and (later := last[own.copy.barcode]) is not own:
            reason = _("{tag} has the barcode of a later {other}.", tag=own.tag, other=later.tag)
            made.skipped.append(Skipped(index, own.copy.barcode, reason))
        elif own.role == "location" and not own.copy.barcode and _is_summary(own, profile, content):
            reason = _("This {tag} is a holding. Its copies are in the item fields.", tag=own.tag)
            made.skipped.append(Skipped(index, "", reason))
        else:
            labeller.add(made, own, labeller.number_for(own))
    if not copies:
        labeller.add(made, None, labeller.number_for(None))
    if record.locked and any(damage.kind == "unreadable-record" for damage in record.damage):
        made.skipped[before:] = [*made.skipped[before:] * bool(copies), Skipped(index, "", record.locked)]


def lists_copies(record: Record, profile: Profile) -> bool:
    return bool(_Labeller(0, record, profile, Content()).copies())


def labels_of(index: int, record: Record, profile: Profile, content: Content) -> Made:
    """A label for each copy, or one for a record that lists no copies."""
    _add_labels(made := Made([], []), index, record, profile, content)
    return made


def label_of_field(index: int, record: Record, profile: Profile, content: Content, position: int) -> Made:
    labeller, made = _Labeller(index, record, profile, content), Made([], [])
    source = labeller.source(position)
    if source.has_number:
        labeller.add(made, source, _objection(source) or source)
    elif source.role in _OF_COPIES:
        labeller.add(made, source, labeller.number_for(source))
    else:
        labeller.add(made, source, _("There is no number in {tags}.", tags=source.tag))
    return made


def labels_in(content: Content, parcel: Parcel) -> Made:
    made = Made([], [])
    for index, record, profile in parcel.records():
        _add_labels(made, index, record, profile, content)
    return made


def _new(before: list[Label], after: list[Label]) -> Iterator[Label]:
    """The labels that are not on a book already. A copy that only got another barcode keeps its label."""
    old, now = (Counter((label.barcode, *label.lines) for label in labels) for labels in (before, after))
    barcodes = {label.barcode for label in after}
    renamed = Counter(key[1:] for key in (old - now).elements() if key[0] not in barcodes)
    known = {label.barcode for label in before}
    for label in after:
        if old[key := (label.barcode, *label.lines)]:
            old[key] -= 1
        elif label.barcode not in known and renamed[key[1:]]:
            renamed[key[1:]] -= 1
        else:
            yield label


def changed_labels_in(content: Content, parcel: Parcel) -> Made:
    """The labels that differ from those of the records as they were opened."""
    made = Made([], [])
    for index, record, profile in parcel.records():
        before, after = (labels_of(index, each, profile, content) for each in (record.original, record))
        labels = list(_new(before.labels, after.labels))
        skipped = [each for each in after.skipped if each not in before.skipped or not after.labels]
        if not labels and not skipped:
            tags = ", ".join(sorted({label.tag for label in after.labels}))
            skipped = [Skipped(index, "", _("Its labels come from {tags}, and have not changed.", tags=tags))]
        made.labels.extend(labels)
        made.skipped.extend(skipped)
    return made
