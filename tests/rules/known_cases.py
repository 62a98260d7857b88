"""The real faults and the false alarms that are known in the corpus. The verdicts are model-labelled."""

from pathlib import Path
from typing import NamedTuple

from tests.records import table

WARNING, HINT_AT_LEAST, NO_WARNING, NOTHING = "warning", "hint at least", "no warning", "nothing"


class Case(NamedTuple):
    file: str
    record: int  # from 1
    field: str
    expected: str  # one of the four above
    fix: str  # of a real fault, which must be the first that is offered
    why: str


KNOWN_CASES = [
    Case(**row | {"record": int(row["record"])}) for row in table(Path(__file__).with_suffix(".tsv"))
]
