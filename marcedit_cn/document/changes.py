"""Changes to single fields: finding them between two states of a record, and applying them."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.registry import LEADER_TAG


class Change(NamedTuple):
    """With no position, `new` is added, or is the leader. With no `new`, the field is deleted."""

    position: int | None
    old: Field | None
    new: Field | None
    note: str = ""  # why it is not ticked to begin with
    refused: bool = False


def differences(before: Record, after: Record) -> list[Change]:
    changes = []
    if before.leader != after.leader:
        changes.append(
            Change(None, Field(LEADER_TAG, text=before.leader), Field(LEADER_TAG, text=after.leader))
        )
    for olds, news in _stretches(before, after):
        for was, at in zip_longest(olds, news):
            old, new = None if was is None else before.field(was), None if at is None else after.field(at)
            changes.append(Change(was, old, new))
    return changes


def _stretches(before: Record, after: Record) -> Iterator[tuple[list[int], list[int]]]:
    """The positions, in each, of the fields of one tag that differ at one place."""
    # Untouched fields are numbers in both, so they are matched without being decoded.
    steps = SequenceMatcher(None, before.slots(), after.slots(), False).get_opcodes()
    for _kind, start, stop, new_start, new_stop in (step for step in steps if step[0] != "equal"):
        for tag in sorted({*before.tags[start:stop], *after.tags[new_start:new_stop]}):
            yield (
                [at for at in range(start, stop) if before.tags[at] == tag],
                [at for at in range(new_start, new_stop) if after.tags[at] == tag],
            )


def earlier_fields(before: Record, after: Record) -> dict[int, Field | None]:
    """What each changed field of `after` was, by its position; None for one that was added or moved."""
    earlier: dict[int, Field | None] = {}
    for olds, news in _stretches(before, after):
        earlier |= {
            at: None if was is None else before.field(was)
            for was, at in zip_longest(olds, news)
            if at is not None
        }
    return {at: field for at, field in earlier.items() if field != after.field(at)}


def applied(record: Record, changes: Sequence[Change]) -> Record:
    """Fields are replaced together, and new ones added last, so that the positions hold."""
    if replaced := {each.position: each.new for each in changes if each.position is not None}:
        record = replace_fields(record, replaced)
    for change in changes:
        if change.position is not None:
            continue
        if change.new and change.new.tag == LEADER_TAG:
            record = record.revised(record.slots(), change.new.text)
        elif change.new:
            record = record.inserted(record.place_for(change.new.tag), change.new)
    return record


def marked_spans(before: str, after: str) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """The characters that differ, in each text."""
    if max(len(before), len(after)) > 500:
        return [(0, len(before))], [(0, len(after))]
    steps = [step for step in SequenceMatcher(None, before, after, False).get_opcodes() if step[0] != "equal"]
    return [step[1:3] for step in steps if step[1] < step[2]], [
        step[3:] for step in steps if step[3] < step[4]
    ]
