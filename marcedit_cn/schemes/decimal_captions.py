"""What the numbers of the Dewey classification are about, by the Free Decimal Correspondence."""

from functools import cache
from typing import NamedTuple

from marcedit_cn.bundled import RESOURCES


class Caption(NamedTuple):
    first: str
    last: str
    text: str
    other_words: str = ""

    def holds(self, number: str) -> bool:
        """630 stands for all the 630s, and 600 for all the 600s."""
        end = self.last if "." in self.last or self.first != self.last else self.last.rstrip("0") or "0"
        return self.first <= number and number[: len(end)] <= end


@cache
def captions() -> list[Caption]:
    """In the order of the schedules, each before those within it."""
    lines = (RESOURCES / "codes" / "decimal-captions.tsv").read_text(encoding="utf-8").splitlines()
    return [Caption(*line.split("\t")) for line in lines if not line.startswith("#")]


@cache
def _by_hundred(digit: str) -> list[Caption]:
    return [each for each in captions() if each.first[0] == digit]


def path(number: str) -> list[Caption]:
    """Those that hold a number such as 636.5, from the widest in."""
    return [each for each in _by_hundred(number[:1]) if each.holds(number)]
