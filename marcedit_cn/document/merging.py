"""Combining two sets of edits that were made, apart, to the same record."""

from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import TypeVar

from marcedit_cn.document.versions import STAMP, leader_codes
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.record import Record

T = TypeVar("T")
Member = TypeVar("Member", Field, Subfield)  # each opens with its name: a tag or a code


class _ConflictError(Exception):
    """Both have changed the same thing, in different ways."""


def _either(base: T, ours: T, theirs: T) -> T:
    if base != ours != theirs != base:
        raise _ConflictError
    return theirs if ours == base else ours


def _aligned(
    base: Sequence[Member], version: Sequence[Member]
) -> tuple[dict[int, Member], dict[int, list[Member]]]:
    """What each member of `base` has become, and what has been added before each."""
    members: dict[int, Member] = {}
    added: dict[int, list[Member]] = {}
    for _step, start, stop, first, last in SequenceMatcher(None, base, version, False).get_opcodes():
        for member in version[first:last]:
            at = next((at for at in range(start, stop) if base[at][0] == member[0]), None)
            if at is None:
                added.setdefault(start, []).append(member)
            else:
                members[at], start = member, at + 1
    return members, added


def _merged_lists(
    base: Sequence[Member],
    ours: Sequence[Member],
    theirs: Sequence[Member],
    merge: Callable[[Member, Member, Member], Member],
) -> list[Member]:
    (our_members, our_added), (their_members, their_added) = _aligned(base, ours), _aligned(base, theirs)
    own = [member for added in our_added.values() for member in added]
    foreign = [member for added in their_added.values() for member in added if member not in own]
    if {member[0] for member in own} & {member[0] for member in foreign}:
        raise _ConflictError  # such as two new 090s, of which one is meant
    result: list[Member] = []
    for at in range(len(base) + 1):
        result += our_added.get(at, []) + [each for each in their_added.get(at, []) if each in foreign]
        member = base[at] if at < len(base) else None
        one, other = our_members.get(at), their_members.get(at)
        if member is not None and one is not None and other is not None:
            result.append(merge(member, one, other))
        elif (kept := _either(member, one, other)) is not None:
            result.append(kept)
    return result


def _merged_field(base: Field, ours: Field, theirs: Field) -> Field:
    if base.tag == STAMP:
        return max(ours, theirs)
    return Field(
        base.tag,
        _either(base.ind1, ours.ind1, theirs.ind1),
        _either(base.ind2, ours.ind2, theirs.ind2),
        tuple(_merged_lists(base.subfields, ours.subfields, theirs.subfields, _either)),
        _either(base.text, ours.text, theirs.text),
    )


def merged(base: Record, ours: Record, theirs: Record) -> Record | None:
    """`ours` with the edits that made `theirs` of `base`; None if the two disagree about a subfield."""
    try:
        codes = _either(*(leader_codes(each.leader) for each in (base, ours, theirs)))
        fields = _merged_lists(base.fields(), ours.fields(), theirs.fields(), _merged_field)
    except _ConflictError:
        return None
    return ours.revised(fields, ours.leader[:5] + codes[:7] + ours.leader[12:17] + codes[7:])
