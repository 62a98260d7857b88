"""Keeping a record's 09X, 852 and items in step with a number that has changed. It only ever proposes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import copy_of
from marcedit_cn.profiles.numbers import local_prefix, shelved
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.workflows.copies.spelling import respelled

Check = Callable[[Record], list[Finding]]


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


def _is_local(field: Field) -> bool:
    return field.tag.startswith("09")


def _holders(field: Field, definition: FieldDefinition) -> list[int]:
    """The subfields that a copy's number is spread over."""
    usage = definition.usage(field)
    for codes in (usage.number + usage.item, "j" * (usage.role == "location")):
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
    elif usage.role == "location" or _is_local(field):
        text = BOUNDARY.join(field.subfields[at].value for at in _holders(field, definition))
        text = text[local_prefix(text, definition) :]
    else:
        text = (
            shelved(field, definition).text if definition.usages and usage.role in ("call", "class") else ""
        )
    return _Number(field.tag, usage.scheme, text)


def _numbers(record: Record, profile: Profile) -> dict[int, _Number]:
    fields = ((at, record.field(at)) for at in record.positions(profile.tags))
    return {at: _number(field, profile.fields[field.tag]) for at, field in fields}


def _moves(before: Iterable[_Number], after: Iterable[_Number]) -> list[NumberChange]:
    """Numbers are paired by tag, so that deleting a field and pasting another is a change too."""
    old, new = Counter(each for each in before if each.text), Counter(each for each in after if each.text)
    gone, come, moves = list((old - new).elements()), list((new - old).elements()), list[NumberChange]()
    for tag in dict.fromkeys(each.tag for each in gone):
        olds, news = ([each for each in side if each.tag == tag] for side in (gone, come))
        if len(olds) == len(news):
            moves += (
                NumberChange(tag, was.scheme, was.text, now.text) for was, now in zip(olds, news, strict=True)
            )
    return list(dict.fromkeys(moves))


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
    if usage.role not in ("item", "location") and not _is_local(field):
        return None
    if "none" not in (usage.scheme, move.scheme) and _is_decimal(usage.scheme) != _is_decimal(move.scheme):
        return None
    holders = _holders(field, definition)
    text = BOUNDARY.join(field.subfields[at].value for at in holders)
    codes = [field.subfields[at].code for at in holders]
    splits = usage.item in definition.subfields and codes in ([usage.number], [usage.number, usage.item])
    is_class = _is_decimal(move.scheme) and len(move.old.split()) == 1
    for old, new in _spellings(move):
        changed = respelled(text, old, new, local_prefix(text, definition), splits, is_class)
        if changed != text:
            return _refilled(field, holders, changed, usage.item if splits else codes[-1])
    return None


def _first_followed(at: int, field: Field, profile: Profile, moves: list[NumberChange]) -> CopyUpdate | None:
    changed = ((_followed(field, profile.fields[field.tag], move), move) for move in moves)
    return next((CopyUpdate(at, new, move) for new, move in changed if new), None)


def followers(record: Record, earlier: Iterable[Record], profile: Profile) -> list[CopyUpdate]:
    """The copies that still carry a number from an `earlier` state of the record, the latest first."""
    found: dict[int, CopyUpdate] = {}
    now: dict[int, _Number] = {}
    for before in earlier:
        now = now or _numbers(record, profile)
        then = _numbers(before, profile).values()
        if moves := _moves(then, now.values()):
            untouched = set(then) - {_Number(move.tag, move.scheme, move.new) for move in moves}
            for at, number in now.items():
                if at not in found and number in untouched:
                    follower = _first_followed(at, record.field(at), profile, moves)
                    found |= {at: follower} if follower else {}
    return sorted(found.values())


def is_copy(field: Field, profile: Profile) -> bool:
    """A 09X follows its record's number too, but stands for no book."""
    return profile.fields[field.tag].usage(field).role in ("item", "location")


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
    held = {at: moves.get((each.tag, each.text)) for at, each in _numbers(followed, profile).items()}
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
    then = _numbers(record, profile)
    moves = _moves(then.values(), _numbers(applied(record, changes), profile).values())
    own = {change.position: change.new for change in changes}
    settled, found = {(move.tag, move.new) for move in moves}, []
    for at in then if moves else ():
        if not (field := own.get(at, record.field(at))) or field.tag not in profile.fields:
            continue
        if (field.tag, _number(field, profile.fields[field.tag]).text) not in settled and (
            follower := _first_followed(at, field, profile, moves)
        ):
            found.append(follower)
    if not found:
        return
    replaced = applied(record, [each for each in changes if each.new and each.position is not None])
    faults = faults_of(found, replaced, profile, check)
    for at, field, move in found:
        note = _("It has the old number of the {tag}.", tag=move.tag)
        if move in faults:
            note += " " + _("The new number has a problem. {cause}", cause=faults[move].message)
        yield Change(at, own.get(at) or record.field(at), field, note, refused=move in faults)
