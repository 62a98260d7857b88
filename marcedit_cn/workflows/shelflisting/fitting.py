"""Finding a free Cutter that keeps the shelf in alphabetical order."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count, pairwise
from typing import NamedTuple

from marcedit_cn.schemes.cutter import Span, filing_form

Name = tuple[str, ...]  # the headings that a Cutter files by, such as an author and then a title
FilingKey = tuple[tuple[str, ...], ...]
_DIGITS, _THOUSANDS = re.compile(r"\d+"), re.compile(r"(?<=\d),(?=\d{3})")
_BEYOND = ":"  # files after any digits


class Taken(NamedTuple):
    cutter: str
    name: Name | None  # None if it is not known what the Cutter stands for


@lru_cache(maxsize=20_000)  # a crowded class is read for each key pressed, and its authors repeat
def _heading_key(heading: str) -> tuple[str, ...]:
    """A surname files before longer names that open with it, and numerals by their value."""
    pieces = _THOUSANDS.sub("", heading).split(",", 1)
    return tuple(_DIGITS.sub(lambda digits: digits[0].zfill(12), filing_form(each)) for each in pieces)


def filing_key(name: Name) -> FilingKey:
    return tuple(map(_heading_key, name))


def side_of(other: Name, name: Name) -> int:
    """-1 if `other` files before `name`, 1 if after, and 0 if they are the same."""
    for theirs, ours in zip(map(_heading_key, other), map(_heading_key, name), strict=True):
        if theirs != ours:
            return 1 if theirs > ours else -1
    return 0


def _split(cutter: str) -> tuple[str, str]:
    """Some author tables give a mark two letters."""
    letters = cutter.rstrip("0123456789")
    return letters, cutter[len(letters) :]


class _Gap(NamedTuple):
    """The room between two Cutters that are taken, as their digits."""

    low: str
    high: str
    misfiled: int  # how many neighbours would stand on the wrong side of a Cutter in it

    def distance_to(self, digits: str) -> float:
        value, low = float(f"0.{digits}"), float(f"0.{self.low}")
        return max(low - value, value - (1 if self.high == _BEYOND else float(f"0.{self.high}")), 0)

    def within(self, digit: str) -> "_Gap":
        """The part that keeps the table's first digit, if there is one. Other names will want the rest."""
        low, high = max(self.low, digit), min(self.high, chr(ord(digit) + 1))
        return self._replace(low=low, high=high) if low.rstrip("0") < high.rstrip("0") else self


def _gaps(name: Name, taken: Iterable[Taken], low: str, high: str) -> Iterator[_Gap]:
    sides: dict[str, list[int]] = {}
    for cutter, other in set(taken):
        if low <= (digits := _split(cutter)[1]) < high:
            sides.setdefault(digits, []).append(side_of(other, name) if other else 0)
    misfiled = sum(side < 0 for each in sides.values() for side in each)
    for before, after in pairwise([None, *sorted(sides), high]):
        misfiled += sum(sides[before]) if before else 0
        assert after
        if (before or low).rstrip("0") < after.rstrip("0"):
            yield _Gap(before or low, after, misfiled)


def _digits_in(gap: _Gap, ideal: str) -> str:
    """As few as will do. None ends in 0 or 1, which would leave no room before it."""
    for length in count(2):
        first = int(gap.low[:length].ljust(length, "0"))
        last = 10**length - 1 if gap.high == _BEYOND else int(gap.high[:length].ljust(length, "0"))
        steps = (f"{value:0{length}}" for value in range(first, last + 1))
        if free := [digits for digits in steps if gap.low < digits < gap.high and digits[-1] not in "01"]:
            break
    # A narrow gap is halved. In a wide one, stay near the table's number, but leave some room.
    return free[len(free) // 2] if len(free) < 7 else free[2] if ideal <= gap.low else free[-3]


def fitted(ideal: str, name: Name, taken: Iterable[Taken], span: Span) -> str:
    """`ideal` if it is free and in order; otherwise the nearest Cutter of its letter that is.

    Where the shelf is itself out of order, the place that contradicts the fewest neighbours is taken.
    """
    letter, digits = _split(ideal)
    taken = [each for each in taken if _split(each.cutter)[0] == letter]
    low = span.first[1:] if span.first[0] == letter else "1"
    high = span.last[1:] + "9" if span.last[0] == letter and span.last[1:] else _BEYOND
    gap = min(
        _gaps(name, taken, low, high),
        key=lambda gap: (gap.misfiled, gap.distance_to(digits), digits >= gap.high),
    )
    is_free = all(each.cutter != ideal for each in taken)
    if gap.low <= digits < gap.high and is_free:
        return ideal
    return letter + _digits_in(gap.within(digits[0]), digits)
