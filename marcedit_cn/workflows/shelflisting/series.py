"""The number of one more volume of a series, written as the volumes beside it are."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.portions import fold
from marcedit_cn.schemes.reading import display
from marcedit_cn.workflows.shelf_list.rows import ShelfRow

_NEAREST = 3  # volumes heard on each side: a series may change its number, or cease to be classed together
_HEARD = 30  # on each side, to learn how the series quotes its numbering
_CAPTION = re.compile(r"(?i)^(?:no|nr|number|v|vol|volume|bd|t)\b\.? ?")
_VOLUME = re.compile(r"([A-Za-z]*\.? ?)(.*)", re.DOTALL)
_START = re.compile(r"(?<![A-Za-z\d])(?=[A-Z\d])|(?<=[A-Za-z])(?=\d)")
_ONE_VOLUME = re.compile(r"[A-Za-z\d]+(?:[-/.][A-Za-z\d]+)*")

_Way = tuple[str, str]  # of quoting a numbering: the opening that is left out, and what is done to the rest


class Volume(NamedTuple):
    texts: list[str]  # the same number in each of the siblings' spellings, the commonest first
    siblings: int  # how many agree
    example: str


class _Sibling(NamedTuple):
    row: ShelfRow
    opening: str  # up to its volume, with the caption; empty if it is not classed with the series
    ways: frozenset[_Way]


def _place(numbering: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"[0-9]+", numbering)))


def _quotations(numbering: str) -> dict[_Way, str]:
    """EPA-600/2-79-026 may be quoted whole, or as 79-026, or 1979-026, and so on."""
    text = _CAPTION.sub("", numbering.strip(" .,;[]"))
    text = re.sub(r"(?<=\d) (?=[A-Za-z]$)", "", text)
    found = {}
    for start in _START.finditer(text):
        rest, opening = text[start.start() :], re.sub(r"\W", "", text[: start.start()]).upper()
        if not _ONE_VOLUME.fullmatch(rest) or not _place(rest):
            continue
        opening += "" if rest[0].isdigit() else "+"  # PNW-42 is not quoted as 41 is
        found[opening, ""] = rest
        found[opening, "no zeros"] = re.sub(r"^0+(?=\d)", "", rest)
        if re.match(r"\d\d[-/]\d", rest):
            century = "20" if rest < "40" else "19"
            found[opening, century] = century + rest
        elif re.match(r"(?:19|20)\d\d[-/]\d", rest):
            found[opening, "no century"] = rest[2:]
    return found


def _sibling(row: ShelfRow, scheme: str) -> _Sibling:
    parts = SCHEMES[scheme].read(row.text).parts
    last = parts[-1]
    if last.name == "volume" and (split := _VOLUME.fullmatch(last.text)):
        ways = frozenset(way for way, text in _quotations(row.numbering).items() if text == split[2])
        if ways:
            return _Sibling(row, row.text[: last.start] + split[1], ways)
    return _Sibling(row, "", frozenset())


class Series:
    """The volumes of a series that are near one numbering. A series may have thousands."""

    def __init__(self, rows: Iterable[ShelfRow], scheme: str, numbering: str) -> None:
        self._numbering, place = numbering, _place(numbering)
        volumes: dict[tuple[tuple[int, ...], int, str], list[ShelfRow]] = {}
        for row in rows:
            if other := _place(row.numbering):
                volumes.setdefault((other, row.n, row.title), []).append(row)
        order = sorted(volumes)
        at = bisect_left(order, place, key=lambda volume: volume[0])
        before, after = (
            [
                max((_sibling(row, scheme) for row in volumes[each]), key=lambda it: bool(it.opening))
                for each in side
            ]
            for side in (order[max(at - _HEARD, 0) : at], order[at : at + _HEARD])
        )
        self._before, self._after = before[-_NEAREST:], after[:_NEAREST]
        self._ways = Counter(way for each in before + after for way in each.ways)

    def is_together(self) -> bool:
        """Whether such a volume belongs with its series, and so not with its subject."""
        before, after = self._before, self._after
        return sum(bool(each.opening) for each in before + after) * 2 > len(before + after)

    def volume(self) -> Volume | None:
        """None unless most of the nearest volumes are classed together, and quote their numbering alike."""
        before, after, quotations = self._before, self._after, _quotations(self._numbering)
        votes: dict[str, list[tuple[_Sibling, str]]] = {}
        for each in before + after:
            if ways := each.ways & quotations.keys():
                way = min(ways, key=lambda way: (-self._ways[way], len(quotations[way]), way))
                text = each.opening + quotations[way]
                votes.setdefault(fold(text).lower(), []).append((each, text))
        agreed = max(votes.values(), key=len, default=[])
        voters = [each for each, _text in agreed]
        beside = [each for each in before[-1:] + after[:1] if each in voters]
        if not beside or len(agreed) * 2 <= len(before + after):
            return None
        spellings = Counter(text for _each, text in agreed)
        return Volume(
            [text for text, _times in spellings.most_common()], len(agreed), display(beside[0].row.text)
        )
