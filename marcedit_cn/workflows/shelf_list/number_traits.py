"""What the shelf list compares a number by, so far as that follows from its text alone."""

import re
from enum import Enum, auto
from typing import NamedTuple
from zlib import crc32

from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.customs import Custom
from marcedit_cn.schemes.portions import fold, stem_of
from marcedit_cn.schemes.reading import Reading
from marcedit_cn.schemes.scheme import Scheme, is_classed

_DIGIT = re.compile(r"\d")
_NUMBERED = re.compile(r"(?i)no\. ?\d")


class Names(Enum):
    """What a number stands for."""

    ONE_TITLE = auto()
    TITLE_OR_SET = auto()  # it has no volume or date, so in a series it is the number of the whole set
    MANY_TITLES = auto()


class Traits(NamedTuple):
    names: Names
    folded: str
    stem: str = ""  # up to the end of its last Cutter or mark
    head: str = ""  # its class
    # Each is a kin_id; 0 where a number is not compared with those that have the same.
    by_letters: int = 0
    by_class: int = 0
    by_marks: int = 0


def kin_id(scheme: str, text: str) -> int:
    """Two texts that get one id by chance do no harm: their numbers must also be one slip apart."""
    return crc32(f"{scheme} {text}".encode("utf-8", "replace")) if text else 0


def traits_of(scheme_id: str, text: str) -> Traits:
    scheme = SCHEMES[scheme_id]
    reading = scheme.read(text, "")
    last, customs, follows_record = reading.last, scheme.customs(reading), scheme.follows_record
    names = Names.MANY_TITLES if Custom.SHARED_NUMBERS in customs else _names(scheme, reading)
    # A Dewey library's book marks are its own, unless they are made as Cutters are.
    if not (follows_record or scheme.is_from_gpo or _DIGIT.search(last.get("mark", ""))):
        return Traits(names, fold(text))
    compared, (first, class_end, end) = scheme.compared_text(reading), stem_of(reading)
    head, marks = fold(compared[first:class_end]), fold(compared[class_end:end])
    stem = (fold(compared[:first]) if first and not reading.words else "") + head + marks
    by_letters = kin_id(scheme_id, last.get("letters", "0")) if follows_record and "class" in last else 0
    # A class alone is shared by unrelated books, and is near many another.
    if not marks or Custom.FIXED_CUTTERS in customs:
        return Traits(names, fold(text), stem, head, by_letters)
    return Traits(
        names, fold(text), stem, head, by_letters, kin_id(scheme_id, head), kin_id(scheme_id, marks)
    )


def _names(scheme: Scheme, reading: Reading) -> Names:
    last = reading.last
    if not is_classed(reading):
        return Names.ONE_TITLE if _NUMBERED.search(reading.text) else Names.MANY_TITLES
    if (is_one_document := scheme.names_one_document(reading)) is not None:
        return Names.ONE_TITLE if is_one_document else Names.MANY_TITLES
    if not _DIGIT.search(last.get("cutter") or last.get("mark", "")):
        return Names.MANY_TITLES  # a class; or a name's first letters, which many authors have
    return Names.TITLE_OR_SET if reading.parts[-1].name in ("cutter", "mark") else Names.ONE_TITLE
