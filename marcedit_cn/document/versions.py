"""Two versions of one record: the fields in which they differ, held apart from any file."""

from collections.abc import Collection
from typing import NamedTuple

from marcedit_cn.document.atomic import digest_of
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.registry import LEADER_TAG

STAMP = "005"  # the time of the last edit, which is no change by itself


def digest(data: bytes) -> str:
    return digest_of([data])


def leader_codes(leader: str) -> str:
    """Without the two lengths, which any edit changes."""
    return leader[5:12] + leader[17:]


def differing_tags(one: Record, other: Record) -> set[str]:
    """Both are revisions of the same record, so a field that neither has touched is not read."""
    ones, others = one.slots(), other.slots()
    shared = {slot for slot in set(ones).intersection(others) if isinstance(slot, int)}
    tags = {
        tag
        for record, slots in ((one, ones), (other, others))
        for tag, slot in zip(record.tags, slots, strict=True)
        if slot not in shared
    }
    if [slot for slot in ones if slot in shared] != [slot for slot in others if slot in shared]:
        tags.update(one.tags)
    tags = {tag for tag in tags if one.fields((tag,)) != other.fields((tag,))}
    tags |= _moved(*([tag for tag in record.tags if tag not in tags] for record in (one, other)))
    return tags | ({LEADER_TAG} if leader_codes(one.leader) != leader_codes(other.leader) else set())


def _moved(ones: list[str], others: list[str]) -> set[str]:
    if ones == others:
        return set()
    from difflib import SequenceMatcher  # not needed at start-up

    steps = SequenceMatcher(None, ones, others, False).get_opcodes()
    return {tag for kind, start, stop, _start, _stop in steps if kind != "equal" for tag in ones[start:stop]}


class Excerpt(NamedTuple):
    """What one version of a record has in some of its tags."""

    leader: str  # empty unless the leader is among them
    order: tuple[str, ...]  # the tags of all the record's fields
    fields: tuple[Field, ...]

    @classmethod
    def of(cls, record: Record, tags: Collection[str]) -> "Excerpt":
        return cls(record.leader * (LEADER_TAG in tags), tuple(record.tags), tuple(record.fields(tags)))

    def substance(self) -> object:
        """What two excerpts must share to be the same version."""
        return leader_codes(self.leader), self.order, [each for each in self.fields if each.tag != STAMP]

    def is_in(self, record: Record, tags: Collection[str]) -> bool:
        same_leader = LEADER_TAG not in tags or leader_codes(record.leader) == leader_codes(self.leader)
        return same_leader and record.fields(tags) == [each for each in self.fields if each.tag in tags]

    def laid_over(self, record: Record, tags: Collection[str]) -> Record:
        """`record`, with these fields in place of its own of the same tags."""
        leader = record.leader
        if self.leader:
            leader = leader[:5] + self.leader[5:12] + leader[12:17] + self.leader[17:]
        kept = [slot for slot, tag in zip(record.slots(), record.tags, strict=True) if tag not in tags]
        if [tag for tag in record.tags if tag not in tags] == [tag for tag in self.order if tag not in tags]:
            own, laid = iter(kept), iter(self.fields)
            return record.revised([next(laid) if tag in tags else next(own) for tag in self.order], leader)
        # Another program has added or removed fields, so the old order no longer holds.
        for tag in sorted(tags):
            places, fields = record.positions((tag,)), [each for each in self.fields if each.tag == tag]
            for at in reversed(places[len(fields) :]):
                record = record.replaced(at, None)
            for at, field in zip(places, fields, strict=False):
                record = record.replaced(at, field)
            for field in fields[len(places) :]:
                record = record.inserted(record.place_for(tag), field)
        return record.revised(record.slots(), leader)


class ChangedRecord(NamedTuple):
    """A record as it was before the cataloger's changes and after them, with the means to know it again."""

    record: int
    id: str
    digests: tuple[str, ...]  # of its bytes in each version that a file may hold, the latest first
    tags: frozenset[str]  # those that differ between any two of these versions
    before: Excerpt
    after: Excerpt

    @property
    def differs(self) -> bool:
        if STAMP in self.tags or LEADER_TAG in self.tags:
            return self.before.substance() != self.after.substance()
        return self.before != self.after  # several times quicker, and every count of edited records asks

    def changed_tags(self) -> set[str]:
        """Those that differ between `before` and `after`."""

        def of(excerpt: Excerpt, tag: str) -> object:
            fields = [each for each in excerpt.fields if each.tag == tag]
            return leader_codes(excerpt.leader) if tag == LEADER_TAG else fields

        return {tag for tag in self.tags - {STAMP} if of(self.before, tag) != of(self.after, tag)}
