"""What is usual in some ranges of classes. The ranges are data: resources/codes/class-customs.tsv."""

from enum import Enum
from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.schemes.reading import pattern


class Custom(Enum):
    ANY_SUBJECT = "any-subject"  # the class holds books on every subject
    FIXED_CUTTERS = "fixed-cutters"  # Cutters come from a table, not from the entry or the series
    OWN_VOLUMES = "own-volumes"  # volume numbers are the library's, not the publisher's
    REPORT_NUMBERS = "report-numbers"  # a date and a report's own number stand for the Cutter
    SHARED_NUMBERS = "shared-numbers"  # many titles have one number


class _Range(NamedTuple):
    first: float
    last: float
    customs: frozenset[Custom]


def _plain(stem: str) -> str:
    return stem.replace(" ", "").upper()


@cache
def _ranges() -> dict[str, list[_Range]]:
    ranges: dict[str, list[_Range]] = {}
    lines = (RESOURCES / "codes" / "class-customs.tsv").read_text(encoding="utf-8").splitlines()
    for stem, first, last, names, _why in (line.split("\t") for line in lines if not line.startswith("#")):
        customs = frozenset(map(Custom, names.split()))
        ranges.setdefault(_plain(stem), []).append(_Range(float(first or 0), float(last or inf), customs))
    return ranges


@lru_cache(maxsize=4096)
def customs_in(letters: str, class_number: str = "") -> frozenset[Custom]:
    digits = pattern(r"\d{1,4}").match(class_number)
    number = int(digits[0]) if digits else 0
    ranges = [each for key in (_plain(letters), letters[:1] + "*") for each in _ranges().get(key, ())]
    return frozenset(
        custom for each in ranges if each.first <= number <= each.last for custom in each.customs
    )


def customs_of_stem(stem: str) -> frozenset[Custom]:
    return frozenset(custom for each in _ranges().get(_plain(stem), ()) for custom in each.customs)
