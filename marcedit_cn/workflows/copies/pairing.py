"""Telling which field of one version of a record is which field of another."""

import re
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules.checker import load_profile

T = TypeVar("T")
KOHA_ITEMS = ("952", "995")  # each has Koha's item number in $9
_HOLDINGS_TAGS = ("HLD", "HOL")
# Alma's 23307851320003811 and, for holdings, 22307851340003811; Sierra's .i164058345, FOLIO's it00000012.
_ITEM_ID = re.compile(r"23\d{11,}|\.i\d{6,}[\dxa]|it\d{8,}")
_HOLDINGS_ID = re.compile(r"22\d{11,}|ho\d{8,}")
_FEW = 12  # fields of one tag, each of which can be compared with every other


class Pairing(Generic[T]):
    """Pairs the members of two lists, by one key after another. An empty key matches nothing."""

    def __init__(self, olds: Iterable[T], news: Iterable[T]) -> None:
        self.olds, self.news = list(olds), list(news)  # those that are still single
        self.pairs: list[tuple[T, T]] = []

    def by(self, key: Callable[[T], Hashable], fits: Callable[[T, T], bool] | None = None) -> None:
        """Members that share a key are paired in their order."""
        if not self.olds or not self.news:
            return
        groups: dict[Hashable, deque[int]] = {}
        for at, old in enumerate(self.olds):
            if value := key(old):
                groups.setdefault(value, deque()).append(at)
        single, taken = [], set()
        for new in self.news:
            group = groups.get(key(new), deque())
            found = next((at for at in group if not fits or fits(self.olds[at], new)), None)
            if found is None:
                single.append(new)
            else:
                group.remove(found)
                taken.add(found)
                self.pairs.append((self.olds[found], new))
        self.olds, self.news = [old for at, old in enumerate(self.olds) if at not in taken], single

    def all(self) -> list[tuple[T | None, T | None]]:
        return [*self.pairs, *((old, None) for old in self.olds), *((None, new) for new in self.news)]


class NumberField(NamedTuple):
    """A field that may hold a call number."""

    position: int
    field: Field
    definition: FieldDefinition

    @property
    def role(self) -> str:
        return self.definition.usage(self.field).role

    @property
    def number(self) -> tuple[str, ...]:
        """The values of the subfields that hold it."""
        usage = self.definition.usage(self.field)
        return tuple(self.field.values(usage.number + usage.item))

    @property
    def barcode(self) -> str:
        return next(filter(None, map(str.strip, self.field.values(self.definition.copy.barcode))), "")

    @property
    def item_id(self) -> str:
        """The number by which the library's system knows an item, or a holdings record."""
        return _item_id(self.field, self.definition)


FieldPair = tuple[NumberField | None, NumberField | None]  # None where it was added, or deleted


@lru_cache(maxsize=4096)
def _item_id(field: Field, definition: FieldDefinition) -> str:
    role = definition.usage(field).role
    if role not in ("item", "location"):
        return ""
    if field.tag in KOHA_ITEMS and field.get("9").strip().isdigit():
        return field.get("9").strip()
    values = [value.strip() for code, value in field.subfields if code not in definition.copy.barcode]
    patterns = (_ITEM_ID,) if role == "item" else (_ITEM_ID, _HOLDINGS_ID)
    return next((value for pattern in patterns for value in values if pattern.fullmatch(value)), "")


def _is_holdings(field: Field) -> bool:
    """Systems export a holdings record's 852 under a tag of their own, with its indicators and codes."""
    return bool(field.get("h")) and (
        field.tag in _HOLDINGS_TAGS or (field.ind1.isdigit() and bool(field.get("b")))
    )


def definition_of(field: Field, profile: Profile) -> FieldDefinition | None:
    if field.tag in profile.fields:
        return profile.fields[field.tag]
    return (
        load_profile("marc21-holdings").fields["852"] if is_local(field.tag) and _is_holdings(field) else None
    )


def is_local(tag: str) -> bool:
    return tag.startswith("9") or not tag.isdigit()


def number_fields(record: Record, profile: Profile) -> Iterator[NumberField]:
    """The profile's fields, and any holdings."""
    for at, tag in enumerate(record.tags):
        if (tag in profile.fields or is_local(tag)) and (
            definition := definition_of(field := record.field(at), profile)
        ):
            yield NumberField(at, field, definition)


def _without_number(each: NumberField) -> Field:
    usage = each.definition.usage(each.field)
    return each.field.without(usage.number + usage.item)


def _may_be_one(old: NumberField, new: NumberField) -> bool:
    """Two copies that have different ids, or different barcodes, are two books."""
    names = ((old.item_id, new.item_id), (old.barcode, new.barcode))
    return not any(one and other and one != other for one, other in names)


def _likeness(old: NumberField, new: NumberField) -> float:
    return SequenceMatcher(None, old.field.content()[:200], new.field.content()[:200], False).ratio()


def _pair_the_rest(pairing: Pairing[NumberField]) -> None:
    """Nothing names these, so a few are paired by likeness, and many by their order."""
    if len(pairing.olds) > _FEW or len(pairing.news) > _FEW:
        pairing.by(_without_number, _may_be_one)
        pairing.by(lambda each: each.field.tag, _may_be_one)
        return
    choices = [(old, new) for old in pairing.olds for new in pairing.news if _may_be_one(old, new)]
    for old, new in sorted(choices, key=lambda pair: -_likeness(*pair)) if choices[1:] else choices:
        if old in pairing.olds and new in pairing.news:
            pairing.pairs.append((old, new))
            pairing.olds.remove(old)
            pairing.news.remove(new)


def paired_fields(olds: Iterable[NumberField], news: Iterable[NumberField]) -> list[FieldPair]:
    """A field is paired only within its tag, so deleting one and pasting another is a change too."""
    by_tag: dict[str, Pairing[NumberField]] = {}
    for each in olds:
        by_tag.setdefault(each.field.tag, Pairing((), ())).olds.append(each)
    for each in news:
        by_tag.setdefault(each.field.tag, Pairing((), ())).news.append(each)
    for pairing in by_tag.values():
        pairing.by(lambda each: each.field)
        pairing.by(lambda each: each.item_id and (each.item_id, each.barcode))
        pairing.by(lambda each: each.barcode)
        pairing.by(lambda each: each.item_id)
        pairing.by(lambda each: each.number)
        _pair_the_rest(pairing)
    return [pair for pairing in by_tag.values() for pair in pairing.all()]
