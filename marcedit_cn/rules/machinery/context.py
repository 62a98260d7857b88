"""All that a number is judged against."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.machinery.file_facts import Clash, FileFacts, SharedNumber
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.schemes.portions import fold


def _folded(field: Field, like: FieldNumber) -> str:
    return fold(" ".join(field.values(like.usage.number + like.usage.item)))


class Context(NamedTuple):
    record: Record
    kind: str  # the record's format
    facts: FileFacts
    numbers: Sequence[FieldNumber]  # those of the record that can be read, other than its items'
    unread: Mapping[str, str]  # its shelf marks that have no scheme, folded, with their tags

    def others(self, number: FieldNumber) -> list[FieldNumber]:
        return [other for other in self.numbers if other.position != number.position]

    def _said_of(self, number: FieldNumber) -> list[Clash | SharedNumber]:
        return [each for each in self.facts.clashes if (each.tag, each.number) == (number.tag, number.folded)]

    def clashes(self, number: FieldNumber) -> list[Clash]:
        return [each for each in self._said_of(number) if isinstance(each, Clash)]

    def sharers(self, number: FieldNumber) -> list[SharedNumber]:
        return [each for each in self._said_of(number) if isinstance(each, SharedNumber)]

    def is_typed(self, number: FieldNumber) -> bool:
        """Whether the user has typed it, and it is not what the record came with."""
        return number.field.tag in self.facts.typed and _folded(number.field, number) not in self.replaced_by(
            number
        )

    def replaced_by(self, number: FieldNumber) -> set[str]:
        """The numbers, folded, that the record came with in this one's tag."""
        return {_folded(field, number) for field in self.record.original.fields((number.tag,))}
