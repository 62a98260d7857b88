"""A record as read, and the revisions made of it."""

from collections.abc import Container, Iterable, Sequence
from itertools import compress, count
from typing import NamedTuple

from marcedit_cn.marc.field import Field

# A field of a revision: the position of an untouched original field, or a new value.
Slot = int | Field


class Damage(NamedTuple):
    """Something wrong with how a record is stored. `kind` is the id of the rule that reports it."""

    kind: str
    message: str
    leader: str = ""  # the leader that would mend it


class Revision(NamedTuple):
    """Every edit, typed or automatic, comes down to this."""

    leader: str
    slots: tuple[Slot, ...]


class Record:
    """An immutable record. Subclasses decode fields on demand; editing returns a new record."""

    leader = ""
    tags: Sequence[str] = ()
    encoding = "utf-8"
    rival_encoding = ""  # one that is nearly as likely
    damage: tuple[Damage, ...] = ()
    locked = ""  # why it cannot be edited
    raw = b""
    revision: Revision | None = None

    def field(self, position: int) -> Field:
        raise IndexError(position)

    def rewrite(self, revision: Revision) -> bytes:
        """The record's bytes with the revision spliced in."""
        raise NotImplementedError

    @property
    def original(self) -> "Record":
        return self

    def to_bytes(self) -> bytes:
        return self.original.rewrite(self.revision) if self.revision else self.raw

    def find(self, tag: str) -> int | None:
        """The position of the first such field."""
        return self.tags.index(tag) if tag in self.tags else None

    def positions(self, tags: Container[str]) -> list[int]:
        return list(compress(count(), map(tags.__contains__, self.tags)))

    def fields(self, tags: Container[str] | None = None) -> list[Field]:
        return list(map(self.field, range(len(self.tags)) if tags is None else self.positions(tags)))

    def contents(self) -> list[str]:
        """That of each field, as `Field.content` gives it."""
        return [field.content() for field in self.fields()]

    def tag(self, position: int) -> str:
        return self.tags[position]

    def indicator(self, position: int, which: int) -> str:
        return self.field(position).indicator(which)

    def value(self, position: int, code: str) -> str:
        """The first value of a subfield."""
        return self.field(position).get(code)

    def values(self, tags: Container[str], codes: str) -> list[str]:
        """Those of these subfields, in all such fields."""
        return [value for field in self.fields(tags) for value in field.values(codes)]

    def holds(self, tags: Container[str], text: str) -> bool:
        """Whether some ASCII text stands in such a field."""
        return any(text in field.content() for field in self.fields(tags))

    def first(self, tag: str) -> Field | None:
        return None if (at := self.find(tag)) is None else self.field(at)

    def control(self, tag: str) -> str:
        field = self.first(tag)
        return (field.text or field.get("a")) if field else ""

    def slots(self) -> list[Slot]:
        return list(self.revision.slots if self.revision else range(len(self.tags)))

    def revised(self, slots: Iterable[Slot], leader: str | None = None) -> "Record":
        """Make a revision. A field typed back to what it was gets its original bytes again."""
        original, chosen = self.original, list(slots)
        unused: dict[Field, list[int]] = {}
        for at in sorted(set(range(len(original.tags))).difference(chosen), reverse=True):
            unused.setdefault(original.field(at), []).append(at)
        for place, slot in enumerate(chosen):
            if isinstance(slot, Field) and unused.get(slot):
                chosen[place] = unused[slot].pop()
        leader = self.leader if leader is None else leader
        if leader == original.leader and chosen == original.slots():
            return original
        return Revised(original, Revision(leader, tuple(chosen)))

    def replaced(self, position: int, field: Field | None) -> "Record":
        """Change the field at `position`, or delete it."""
        slots = self.slots()
        slots[position : position + 1] = [field] if field else []
        return self.revised(slots)

    def inserted(self, position: int, field: Field) -> "Record":
        slots = self.slots()
        slots.insert(position, field)
        return self.revised(slots)

    def moved(self, position: int, target: int) -> "Record":
        slots = self.slots()
        slots.insert(target, slots.pop(position))
        return self.revised(slots)

    def place_for(self, tag: str) -> int:
        """Where a new field goes: after others of its tag, or else in tag order."""
        if tag in self.tags:
            return len(self.tags) - list(reversed(self.tags)).index(tag)
        # Exports put local fields anywhere, so take the place that the fewest fields contradict.
        best = place = score = 0
        for at, other in enumerate(self.tags, 1):
            if other.isdigit():
                score += 1 if other < tag else -1
                if score > best:
                    best, place = score, at
        return place


class Revised(Record):
    """An original record seen through a revision."""

    def __init__(self, original: Record, revision: Revision) -> None:
        self._original = original
        self._slots = revision.slots
        self.revision = revision
        self.leader = revision.leader
        self.tags = [original.tags[slot] if isinstance(slot, int) else slot.tag for slot in revision.slots]
        self.encoding, self.rival_encoding = original.encoding, original.rival_encoding
        self.locked = original.locked
        self.damage = tuple(
            damage
            for damage in original.damage
            if damage.kind != "record-framing" and not (damage.leader and damage.leader == self.leader)
        )

    @property
    def original(self) -> Record:
        return self._original

    def field(self, position: int) -> Field:
        slot = self._slots[position]
        return self._original.field(slot) if isinstance(slot, int) else slot


class Decoded(Record):
    """A record whose fields are all at hand."""

    def __init__(self, leader: str, fields: Iterable[Field]) -> None:
        self.leader = leader
        self._fields = list(fields)
        self.tags = [field.tag for field in self._fields]

    def field(self, position: int) -> Field:
        return self._fields[position]


class Unreadable(Record):
    """Bytes that stand where a record should. They are listed, and kept."""

    def __init__(self, raw: bytes, cause: str) -> None:
        self.raw = raw
        self.locked = cause
        self.damage = (Damage("unreadable-record", cause),)
