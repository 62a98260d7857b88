"""The persons, bodies, meetings and uniform titles that a record is entered under."""

import re
from enum import Enum
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.workflows.supply.wording import (
    Words,
    numbers_in,
    same_word,
    squeezed,
    words_agree,
    words_of,
    words_of_heading,
)

MAIN_TAGS = ("100", "110", "111", "130")
ADDED_TAGS = ("700", "710", "711")
_QUALIFIER = re.compile(r"\((.*)\)")


class Entry(Enum):
    """By the last two digits of its tag."""

    PERSON = "00"
    BODY = "10"
    MEETING = "11"
    TITLE = "30"


class Name(NamedTuple):
    kind: Entry
    words: Words  # a person's surname, or all of another name but its qualifier
    forenames: Words
    details: tuple[Words, ...]  # what tells namesakes apart. Each may be left unsaid.


def name_in(field: Field) -> Name:
    def text(codes: str) -> str:
        return " ".join(field.values(codes))

    kind = Entry(field.tag[1:])
    if kind is Entry.PERSON:
        surname, _comma, forenames = text("a").partition(",")
        details = (
            numbers_in(text("d"))[:1],
            words_of_heading(text("q")),
            (squeezed(text("b")),) * bool(text("b")),
        )
        return Name(kind, (squeezed(surname),), words_of_heading(forenames), details)
    name = text({Entry.BODY: "ab", Entry.MEETING: "aeq", Entry.TITLE: "anpkls"}[kind])
    qualifier = words_of(" ".join(_QUALIFIER.findall(name)))
    details_of_meeting = numbers_in(text("n")), numbers_in(text("df")), words_of(text("c"))
    return Name(kind, words_of_heading(_QUALIFIER.sub(" ", name)), (), (qualifier, *details_of_meeting))


def _is_in_direct_order(one: Name, other: Name) -> bool:
    """A vendor's Ann Williams is Williams, Ann."""
    return one.words == (squeezed(" ".join(other.forenames + other.words)),)


def same_name(one: Name, other: Name) -> bool:
    if one.kind is not other.kind or not all(map(words_agree, one.details, other.details)):
        return False
    if one.kind is Entry.PERSON and (_is_in_direct_order(one, other) or _is_in_direct_order(other, one)):
        return True
    return len(one.words) == len(other.words) and all(
        map(same_word, one.words + one.forenames, other.words + other.forenames)
    )
