"""What the rest of its file, and the library's list, say of a record."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple


class Kin(StrEnum):
    """What a record has in common with others, which makes their numbers worth comparing."""

    SERIES = "series"
    ITEM_NUMBER = "item_number"  # the 074 of a government document
    TITLE = "title"
    SUBJECT = "subject"
    LETTERS = "letters"
    CLASS = "class"
    MARKS = "marks"  # all its Cutters or marks


class Clash(NamedTuple):
    """A number is one slip from what its kin have. It is named, so that this lapses when it is edited."""

    tag: str
    number: str  # folded
    kin: Kin
    theirs: str  # their class, or their class and marks
    times: int  # how many of them have that
    listed: int  # how many of those are in the library's list
    alike: int  # how many, with this record, have what it has
    among: int  # how many they are in all


class SharedNumber(NamedTuple):
    """Another title has the very number."""

    tag: str
    number: str  # folded
    title: str
    record: int  # from 1; 0 in the library's list
    is_related: bool  # by its author or its title, as the parts of one set are


Clashes = tuple[Clash | SharedNumber, ...]


class FileFacts(NamedTuple):
    clashes: Clashes = ()
    local_schemes: Mapping[str, str] = {}  # the scheme that nearly all the file's fields of a tag follow
    typed: frozenset[str] = frozenset()  # the tags that the user has typed in


NO_FACTS = FileFacts()
