"""Changes to single fields: finding them between two states of a record, and applying them."""

from collections.abc import Sequence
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
    # Untouched fields are numbers in both, so they are matched without being decoded.
    for kind, start, stop, new_start, new_stop in SequenceMatcher(
        None, before.slots(), after.slots(), False
    ).get_opcodes():
        for tag in (
            sorted({*before.tags[start:stop], *after.tags[new_start:new_stop]}) if kind != "equal" else ()
        ):
            olds = [at for at in range(start, stop) if before.tags[at] == tag]
            news = [after.field(at) for at in range(new_start, new_stop) if after.tags[at] == tag]
            changes += (
                Change(at, None if at is None else before.field(at), new)
                for at, new in zip_longest(olds, news)
            )
    return changes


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
