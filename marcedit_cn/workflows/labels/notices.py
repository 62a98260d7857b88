"""What a label leaves out, and what speaks against its number."""

import re
from collections.abc import Iterator, Mapping, Sequence

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.book import Book
from marcedit_cn.profiles.copies import Copy
from marcedit_cn.profiles.numbering import is_copy_number, is_volume
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.shelf_marks import is_prefix, scheme_by_shape
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import display
from marcedit_cn.workflows.copies.sync import CopyUpdate
from marcedit_cn.workflows.labels.label import Concern, Label, LabelSet, Notice
from marcedit_cn.workflows.labels.lines import is_first_copy
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.sources import LOCAL_TAGS, Source
from marcedit_cn.workflows.shelflisting.readiness import stops_at_class

Lagging = Mapping[int, Sequence[CopyUpdate]]  # by record: the fields that still carry an old number

_PRICE = re.compile(r"\d+\.\d\d")
_NOT_SPELLING = re.compile(r"[\W_]+")
_UNTICKED = {
    "prefix": later("The prefix “{text}” is not among the parts that you print."),
    "volume": later("The volume “{text}” is not among the parts that you print."),
    "copy": later("The copy number “{text}” is not among the parts that you print."),
    "suffix": later("The suffix “{text}” is not among the parts that you print."),
}


def _spelling(text: str) -> str:
    return _NOT_SPELLING.sub("", text).casefold()


def is_on(text: str, lines: Sequence[str]) -> bool:
    return _spelling(text) in _spelling("".join(lines))


def opens(text: str, number: str) -> bool:
    """Whether a number is this text, or goes on from it."""
    return _spelling(number).startswith(_spelling(text))


def _is_shelf_text(value: str) -> bool:
    """Whether a subfield that the profile does not describe seems to hold some of a shelf mark."""
    is_number = scheme_by_shape(value)[0] != "none" and not _PRICE.fullmatch(value)
    return is_number or is_volume(value) or is_copy_number(value) or is_prefix(value)


def _unread_numbers(source: Source) -> Iterator[int]:
    """The subfields that are meant for a number, and are no part of the one that was read."""
    field, usage = source.field, source.usage
    numbers = numbers_in(field, usage)
    is_own = usage.role == "location" or field.tag in LOCAL_TAGS
    # In free text each number is a line. In an agency's field, a second is an alternative for others to use.
    is_all_read = not is_own or (usage.scheme, usage.role) == ("none", "call")
    read = {at for number in (numbers if is_all_read else numbers[:1]) for at in number.subfields}
    codes = usage.number + usage.item + usage.control_number
    for at, (code, value) in enumerate(field.subfields):
        if code and code in codes and at not in read and (numbers or value.strip() != source.shown):
            yield at


def _is_second_copy_number(value: str, copy: Copy) -> bool:
    """A label has one copy number, wherever others stand."""
    return not is_first_copy(value) and not is_on(
        value.lstrip("0"), [copy.copy, copy.volume, *copy.suffix, copy.title]
    )


def _unread(source: Source, lines: Sequence[str]) -> Iterator[int]:
    """The subfields whose shelf text is in no part of the copy."""
    field, usage, definition = source.field, source.usage, source.definition
    if not definition:
        return
    if usage.role != "item":
        yield from _unread_numbers(source)
    parts, described = definition.copy.parts, definition.described
    for at, (code, value) in enumerate(field.subfields):
        if code in parts:
            is_copy = "copy" in parts[code] or is_copy_number(value.strip())
            if is_copy and _is_second_copy_number(value.strip(), source.copy):
                yield at
        elif (
            code not in described or code == definition.pieces.codes.volume
        ) and code not in usage.number + usage.item:
            is_local = field.tag in LOCAL_TAGS and code.isalpha()
            if (is_local or _is_shelf_text(value.strip())) and not is_on(value, lines):
                yield at


def left_out(source: Source, lines: Sequence[str]) -> Iterator[Notice]:
    """The shelf text of a field that is not on the label."""
    tag, subfields, stray = source.field.tag, source.field.subfields, source.field.text.strip()
    if stray:
        yield Notice(_("{place} “{text}” is not on the label.", place=tag, text=stray))
    for code, value in (subfields[at] for at in sorted(set(_unread(source, lines)))):
        if value.strip():
            yield Notice(
                _("{place} “{text}” is not on the label.", place=f"{tag} ${code}", text=value.strip())
            )


def unticked(copy: Copy, content: Content) -> Iterator[Notice]:
    texts = {
        "prefix": " ".join(copy.prefix),
        "volume": copy.volume,
        "copy": "" if is_first_copy(copy.copy) else copy.copy,
        "suffix": " ".join(copy.suffix),
    }
    for part, text in texts.items():
        if text and part not in content.parts:
            yield Notice(_(_UNTICKED[part], text=text), Concern.REMARK)


def unfinished(copy: Copy, book: Book) -> Iterator[Notice]:
    """Many Dewey libraries shelve by the class alone, so there it is only remarked on."""
    if not copy.title and not copy.volume and stops_at_class(copy.number, book):
        text = _(
            "{number} stops at its class: it has no Cutter or mark for the book.", number=copy.number.shown
        )
        yield Notice(text, Concern.REMARK if SCHEMES[copy.number.scheme].is_decimal else Concern.DOUBT)


def passed_over(source: Source, concern: Concern = Concern.DOUBT) -> Notice:
    text = source.whole_text if source.field.tag in LOCAL_TAGS else source.shown
    return Notice(_("{tag} “{text}” was passed over.", tag=source.field.tag, text=text), concern)


def lags(label: Label, lagging: Lagging) -> Iterator[Notice]:
    """Whether the field that gave a label its number has not followed a change."""
    for position, _field, (tag, _scheme, old, new) in lagging.get(label.record, ()):
        if position == label.number_position:
            yield Notice(
                _(
                    "The {tag} was changed to {new}, and this copy still has {old}.",
                    tag=tag,
                    new=display(new),
                    old=display(old),
                )
            )


def with_lagging(made: LabelSet, lagging: Lagging) -> LabelSet:
    labels = [label._replace(notices=(*lags(label, lagging), *label.notices)) for label in made.labels]
    return LabelSet(labels, made.skipped)
