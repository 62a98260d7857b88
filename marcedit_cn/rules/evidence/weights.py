"""What each clue is worth. The table is counted from real records: see docs/reference/rules.md."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cache
from math import prod

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.rules.evidence.clues import Clue

TABLE = RESOURCES / "evidence-weights.tsv"


class Question(StrEnum):
    SLIP = "slip"  # is this well-formed number a slip for that one?
    FIX = "fix"  # which number was this faulty one meant to be?


@cache
def factors() -> dict[tuple[Question, str], float]:
    lines = TABLE.read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {(Question(question), name): float(factor) for question, name, _true, _false, factor in rows}


def weigh(question: Question, clues: Iterable[Clue]) -> float:
    """How many times likelier the clues make a near miss. One that is not counted has its starting weight."""
    counted = factors()
    return prod(counted.get((question, clue.name), clue.start) for clue in clues)
