"""Keeping a record's 09X, 852 and items in step with a number that has changed. It only ever proposes."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import copy_of
from marcedit_cn.profiles.numbers import local_prefix, shelved
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules.checker import Dismissal, identity_of
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, display
from marcedit_cn.workflows.copies.pairing import (
    FieldPair,
    NumberField,
    definition_of,
    is_local,
    number_fields,
    paired_fields,
)
from marcedit_cn.workflows.copies.spelling import carries, respelled

Check = Callable[[Record], list[Finding]]
_NOT_FILED = re.compile(r"[\W_]+")
_SHORTEST_TELLING = 4  # letters and digits; a shorter number may stand in any local field by chance
LEFT = "copies-left"  # stands as the rule in the dismissal of copies that were left on purpose


class _Number(NamedTuple):
    tag: str
    scheme: str
    text: str


class NumberChange(NamedTuple):
    """A number that has become another."""

    tag: str
    scheme: str
    old: str
    new: str


class CopyUpdate(NamedTuple):
    position: int
    field: Field  # as it would be
    move: NumberChange


def _is_09x(tag: str) -> bool:
    return tag.startswith("09")


def _holders(field: Field, definition: FieldDefinition) -> list[int]:
    """The subfields that a copy's number is spread over."""
    usage = definition.usage(field)
    for codes in (usage.number + usage.item, usage.control_number):
        if found := [
            at for at, (code, value) in enumerate(field.subfields) if code and code in codes and value
        ]:
            return found
    return []


@lru_cache(maxsize=4096)  # saves about 30% of following a change in a record with 500 items
def _number(field: Field, definition: FieldDefinition) -> _Number:
    """Without what belongs to one copy alone. The text is empty if no book is shelved by it."""
    usage = definition.usage(field)
    if usage.role == "item":
        text = copy_of(field, definition).number.text
    elif usage.role == "location" or _is_09x(field.tag):
        text = BOUNDARY.join(field.subfields[at].value for at in _holders(field, definition))
        text = text[local_prefix(text, definition) :]
    else:
        text = (
            shelved(field, definition).text if definition.usages and usage.role in ("call", "class") else ""
        )
    return _Number(field.tag, usage.scheme, text)


def _number_in(each: NumberField) -> _Number:
    return _number(each.field, each.definition)


def _rank(each: NumberField) -> int:
    """A number is passed down: from an agency's field to the 09X, then to the holdings, then to the items."""
    return {"item": 3, "location": 2}.get(each.role, int(_is_09x(each.field.tag)))


def _moves(pairs: Iterable[FieldPair]) -> dict[NumberChange, int]:
    """The numbers that have become others, each with the rank of its field, the highest field first."""
    moves: dict[NumberChange, int] = {}
    for old, new in pairs:
        if old and new and old.field != new.field:
            was, now = _number_in(old), _number_in(new)
            if was.text and now.text and was.text != now.text:
                moves[NumberChange(was.tag, was.scheme, was.text, now.text)] = _rank(old)
    return dict(sorted(moves.items(), key=lambda move: move[1]))


def _put_back(pairs: Iterable[FieldPair], retyped: Container[str]) -> dict[NumberChange, int]:
    """The numbers that are as they were, in fields that have been typed in: each is a change to itself."""
    return {
        NumberChange(*was, was.text): _rank(old)
        for old, new in pairs
        if old
        and new
        and new.field.tag in retyped
        and (was := _number_in(old)).text
        and was == _number_in(new)
    }


def _spellings(move: NumberChange) -> Iterator[tuple[str, str]]:
    """A copy may leave out Dewey's segmentation marks, or NAL's own prefix."""
    yield move.old, move.new
    if scheme := SCHEMES.get(move.scheme):
        yield scheme.as_on_a_copy(move.old), scheme.as_on_a_copy(move.new)


def _is_decimal(scheme: str) -> bool:
    return scheme in SCHEMES and SCHEMES[scheme].is_decimal


def _refilled(field: Field, holders: list[int], text: str, item: str) -> Field:
    values = text.split(BOUNDARY)
    if len(values) > len(holders):
        field = field.spliced(
            holders[-1] + 1, holders[-1] + 1, *((item, each) for each in values[len(holders) :])
        )
    for at in reversed(holders[len(values) :]):
        field = field.spliced(at, at + 1)
    for at, value in zip(holders, values, strict=False):
        field = field.with_value(at, value)
    return field


def _followed(field: Field, definition: FieldDefinition, move: NumberChange) -> Field | None:
    usage = definition.usage(field)
    if usage.role not in ("item", "location") and not _is_09x(field.tag):
        return None
    if "none" not in (usage.scheme, move.scheme) and _is_decimal(usage.scheme) != _is_decimal(move.scheme):
        return None
    holders = _holders(field, definition)
    text = BOUNDARY.join(field.subfields[at].value for at in holders)
    codes = [field.subfields[at].code for at in holders]
    splits = usage.item in definition.subfields and codes in ([usage.number], [usage.number, usage.item])
    if _is_09x(move.tag) and text == move.old != move.new and BOUNDARY not in text:
        # The library wrote both, so this is no style of the copy's own: even a change of spacing is for it.
        return _refilled(field, holders, move.new if splits else display(move.new), usage.item)
    is_class = _is_decimal(move.scheme) and len(move.old.split()) == 1
    for old, new in _spellings(move):
        changed = respelled(text, old, new, local_prefix(text, definition), splits, is_class)
        if changed != text:
            return _refilled(field, holders, changed, usage.item if splits else codes[-1])
    return None


def _held(each: NumberField) -> str:
    return BOUNDARY.join(each.field.subfields[at].value for at in _holders(each.field, each.definition))


def _carries_new(each: NumberField, move: NumberChange) -> bool:
    text = _held(each)
    is_class = _is_decimal(move.scheme) and len(move.new.split()) == 1
    prefix = local_prefix(text, each.definition)
    return any(carries(text, new, prefix, is_class) for _old, new in _spellings(move))


def _letters_and_digits(text: str) -> str:
    return _NOT_FILED.sub("", text).casefold()


@lru_cache(maxsize=4096)
def _core(move: NumberChange) -> str:
    """What every spelling of the old number has."""
    return min((_letters_and_digits(old) for old, _new in _spellings(move)), key=len)


def _meant(old: NumberField, move: NumberChange) -> Field | None:
    """What a field's original would be now, had it followed; None if it did not carry the number."""
    if move.old == move.new:
        return old.field if _carries_new(old, move) else None
    return _followed(old.field, old.definition, move)


def _updates(old: NumberField, new: NumberField, moves: dict[NumberChange, int]) -> Iterator[CopyUpdate]:
    """What a field could become, for each number that it carried in the original and does not carry now."""
    was, now, own = _number_in(old), _number_in(new), _letters_and_digits(_held(old))
    for move, rank in moves.items():
        # A serial may have hundreds of items and as many changes, so most are ruled out cheaply.
        if _core(move) not in own:
            continue
        if was.text == now.text:
            if followed := _followed(new.field, new.definition, move):
                yield CopyUpdate(new.position, followed, move)
        # A field that has a new number itself waits only for one above it, or each would wait for the other.
        elif rank < _rank(old) and (meant := _meant(old, move)):
            if any(_carries_new(new, other) for other in moves if moves[other] == rank):
                return
            step = NumberChange(move.tag, now.scheme, now.text, _number(meant, old.definition).text)
            if not (followed := _followed(new.field, new.definition, step)):
                return
            yield CopyUpdate(new.position, followed, move._replace(old=now.text))


def leaving(record: Record, move: NumberChange) -> Dismissal:
    """What says that a record's copies are not to follow a number. Another change asks again."""
    return identity_of(record), LEFT, f"{move.tag} {display(move.old)} → {display(move.new)}"


def followers(
    record: Record,
    before: Record,
    profile: Profile,
    left: Container[Dismissal] = (),
    retyped: Container[str] = (),
) -> list[CopyUpdate]:
    """The copies that carried a number in `before`, do not carry it as it is now, and were not `left`.

    Copies that followed a number which was then typed back look just like copies that were given their own.
    Only `retyped`, the tags that have been typed in, tells the two apart.
    """
    pairs = paired_fields(number_fields(before, profile), number_fields(record, profile))
    moves = _moves(pairs)
    put_back = {} if any(move.tag in retyped for move in moves) else _put_back(pairs, retyped)
    return _lagging(record, pairs, put_back, left) or _lagging(record, pairs, moves, left)


def disputed(record: Record, before: Record, profile: Profile) -> set[NumberChange]:
    """The changes of a number that has become one thing in one copy, and something else in another."""
    moves = _moves(paired_fields(number_fields(before, profile), number_fields(record, profile)))
    outcomes = Counter((move.tag, move.old) for move in moves)
    return {move for move in moves if outcomes[move.tag, move.old] > 1}


def _lagging(
    record: Record, pairs: list[FieldPair], moves: dict[NumberChange, int], left: Container[Dismissal]
) -> list[CopyUpdate]:
    settled, found = {(move.tag, move.new) for move in moves}, list[CopyUpdate]()
    for old, new in pairs if moves else ():
        if not new or (
            (not old or old.field == new.field) and (new.field.tag, _number_in(new).text) in settled
        ):
            continue
        updates = (
            each for each in _updates(old or new, new, moves) if leaving(record, each.move) not in left
        )
        found += islice(updates, 1)
    return sorted(found)


def unread_carriers(
    record: Record, before: Record, profile: Profile, left: Container[Dismissal] = ()
) -> list[CopyUpdate]:
    """The local fields that still hold an old number. Each stays as it is until it is read as an item."""
    local = ((at, record.field(at)) for at, tag in enumerate(record.tags) if is_local(tag))
    unread = [(at, field) for at, field in local if not definition_of(field, profile)]
    pairs = paired_fields(number_fields(before, profile), number_fields(record, profile)) if unread else []
    moves = [
        move
        for move in _moves(pairs)
        if len(_core(move)) >= _SHORTEST_TELLING and leaving(record, move) not in left
    ]
    return [
        CopyUpdate(at, field, move)
        for at, field in unread
        for move in islice((move for move in moves if _has_old(field, move)), 1)
    ]


def _has_old(field: Field, move: NumberChange) -> bool:
    values = [value for _code, value in field.subfields]
    if _core(move) not in _letters_and_digits("".join(values)):
        return False
    texts = (*values, *map(" ".join, pairwise(values)))  # an item may have its number in two subfields
    return any(respelled(text, old, new) != text for text in texts for old, new in _spellings(move))


def _versions(document: Document, index: int) -> tuple[Record, Record, Profile]:
    record = document.record(index)
    return record, document.baseline(index), document.overlay.profile(index, record)


def waiting_copies(
    document: Document, index: int, left: Container[Dismissal] | None = None
) -> list[CopyUpdate]:
    """`left` stands in for what the user has left."""
    overlay = document.overlay
    left = overlay.practice.dismissed if left is None else left
    retyped = overlay.typed.get(index, frozenset())
    return followers(*_versions(document, index), left, retyped) if document.is_edited(index) else []


def waiting_unread(
    document: Document, index: int, left: Container[Dismissal] | None = None
) -> list[CopyUpdate]:
    left = document.overlay.practice.dismissed if left is None else left
    return unread_carriers(*_versions(document, index), left) if document.is_edited(index) else []


def leaving_all(document: Document, index: int) -> set[Dismissal]:
    """What it takes for nothing to wait. A copy may have carried both a 050 and a 090 that have changed."""
    record, left = document.record(index), set[Dismissal]()
    while found := waiting_copies(document, index, left) + waiting_unread(document, index, left):
        left |= {leaving(record, each.move) for each in found}
    return left


def is_copy(field: Field, profile: Profile) -> bool:
    """A 09X follows its record's number too, but stands for no book. Nor does a field such as Alma's HLD."""
    return field.tag in profile.fields and profile.fields[field.tag].usage(field).role in ("item", "location")


def with_followers(record: Record, found: Iterable[CopyUpdate]) -> Record:
    return replace_fields(record, {each.position: each.field for each in found})


def faults_of(
    found: Sequence[CopyUpdate], record: Record, profile: Profile, check: Check
) -> dict[NumberChange, Finding]:
    """What is wrong with the new numbers, which are not to be spread until they are sound.

    They are judged as if the copies had followed, or the old number in a copy would speak against them.
    """
    if not found:
        return {}
    followed, moves = (
        with_followers(record, found),
        {(each.move.tag, each.move.new): each.move for each in found},
    )
    held = {
        each.position: moves.get((each.field.tag, _number_in(each).text))
        for each in number_fields(followed, profile)
    }
    return {
        move: each
        for each in reversed(check(followed))
        if each.is_problem and each.position is not None and not each.indicator and not each.times
        if (move := held.get(each.position))
    }


def following_changes(
    record: Record, changes: Sequence[Change], profile: Profile, check: Check
) -> Iterator[Change]:
    """More rows for a batch that makes `changes`. Each has a note, and so waits to be ticked."""
    then = list(number_fields(record, profile))
    moves = _moves(paired_fields(then, number_fields(applied(record, changes), profile)))
    own = {change.position: change.new for change in changes}
    settled, found = {(move.tag, move.new) for move in moves}, list[CopyUpdate]()
    for at, before, definition in then if moves else ():
        field = own.get(at, before)
        if field and field.tag == before.tag and (field.tag, _number(field, definition).text) not in settled:
            as_changed = NumberField(at, field, definition)
            found += islice(_updates(as_changed, as_changed, moves), 1)
    if not found:
        return
    replaced = applied(record, [each for each in changes if each.new and each.position is not None])
    faults = faults_of(found, replaced, profile, check)
    for at, field, move in found:
        note = _("It has the old number of the {tag}.", tag=move.tag)
        if move in faults:
            note += " " + _("The new number has a problem. {cause}", cause=faults[move].message)
        yield Change(at, own.get(at) or record.field(at), field, note, refused=move in faults)
