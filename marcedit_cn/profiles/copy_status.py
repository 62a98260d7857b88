"""Whether a copy is lost or withdrawn, as its system's words or codes say."""

import re
from enum import StrEnum
from typing import NamedTuple


class Absence(StrEnum):
    LOST = "lost"
    WITHDRAWN = "withdrawn"


class AbsenceCode(NamedTuple):
    """A system's own way of saying so."""

    subfield: str
    pattern: str  # for the whole value
    means: Absence


_WORDS = re.compile(
    r"(?:claim\w* |assumed |declared )?(?P<lost>lost|missing|perdu|manquant|disparu)(?![a-z])"
    r"|(?P<withdrawn>withdrawn|discard(?:ed)?|weed(?:ed)?|pilon(?:né)?|retiré|désherbé)(?![a-z])",
    re.IGNORECASE,
)


def absence_in(status: str) -> Absence | None:
    return Absence(found.lastgroup or "") if (found := _WORDS.match(status)) else None
