"""The outline of the LC Classification: which classes there are, where each ends, and what they are about."""

import re
from functools import cache
from typing import NamedTuple

from marcedit_cn.bundled import RESOURCES, code_table
from marcedit_cn.i18n import _, language

# Canada's schedules for its history and literature go on beyond LC's own.
_EXTENDED = {"F": 5999, "FC": 9999, "PS": 9999}


class Range(NamedTuple):
    letters: str
    first: float
    last: float
    caption: str

    def holds(self, number: float) -> bool:
        # A range that ends at 428 takes in 428.3.
        return self.first <= number <= self.last or (self.first <= number and int(number) == self.last)


@cache
def _blocks() -> dict[str, str]:
    """Each subclass's rows as one text. Only those that are asked for are taken apart."""
    table = (RESOURCES / "codes" / "lc-outline.tsv").read_text(encoding="utf-8")
    return {block[1]: block[0] for block in re.finditer(r"(?m)^([A-Z]+)\t.*(?:\n\1\t.*)*+", table)}


def _rows(letters: str) -> list[list[str]]:
    return [row.split("\t") for row in _blocks().get(letters, "").splitlines()]


@cache
def ranges(letters: str) -> list[Range]:
    return [
        Range(letters, float(first), float(last), caption)
        for _letters, first, last, caption in _rows(letters)
    ]


def subclasses() -> list[str]:
    return list(_blocks())


def letters() -> set[str]:
    """Those of every subclass, NLM's and Canada's too."""
    return {*_blocks(), *code_table("class-letters")}


@cache
def last_number(letters: str) -> float:
    """0 if the outline has no such class. It gives too little of the law schedules to say where they end."""
    block = _blocks().get(letters, "")
    if block and letters[0] == "K":
        return 9999
    return _EXTENDED.get(letters) or max(map(float, re.findall(r"\t([\d.]+)\t\D", block)), default=0)


def path(letters: str, number: float) -> list[Range]:
    """The ranges that hold a number, from the widest in."""
    return sorted(
        (each for each in ranges(letters) if each.holds(number)), key=lambda each: each.first - each.last
    )


def caption(letters: str, number: float = 0) -> str:
    """The subject of a class, such as Forestry > Forest soils. Only its first part is translated."""
    table = code_table("class-letters")
    rows = (table.get(letters[:length], []) for length in ((3, 2, 1) if letters[:1] == "K" else (3,)))
    broad = next((_(row[1]) for row in rows if len(row) > 1), "")
    found = path(letters, number) if number else []
    names = [each.caption for each in found]
    if broad and not names:
        names = [broad]
    elif broad and language() != "en":
        is_whole_class = found[0].last >= ranges(letters)[-1].last and found[0].first <= 1
        names[: int(is_whole_class)] = [broad]
    return " > ".join(dict.fromkeys(names[:1] + names[1:][-2:]))
