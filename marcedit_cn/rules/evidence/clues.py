"""Declaring the clues that make a slip more or less likely."""

from collections.abc import Mapping
from typing import NamedTuple

from marcedit_cn.i18n import _, later

Details = Mapping[str, object]  # what fills the placeholders of a clue's words


class Clue(NamedTuple):
    name: str  # of its row in the table of weights
    words: str  # a sentence. Clues that come to the same sentence are shown as one, with their product.
    start: float  # its factor until it is counted
    witness: str = ""  # the phrase that is {witness} in its words

    def in_words(self, details: Details) -> str:
        return _(self.words, witness=_(self.witness, **details), **details)


class Testimony(NamedTuple):
    """The two clues that a witness can give."""

    for_near_miss: Clue
    for_number: Clue


Clues = dict[Clue, Details]  # those that bear on one near miss
CLUES: dict[str, Clue] = {}  # all that are declared, by name

_AGREES_WITH_NEAR_MISS = later("“{meant}” agrees with {witness}.")
_AGREES_WITH_NUMBER = later("The number as it stands agrees with {witness}.")


def clue(name: str, words: str, start: float = 1, witness: str = "") -> Clue:
    assert name not in CLUES, name
    CLUES[name] = Clue(name, words, start, witness)
    return CLUES[name]


def testimony(name: str, witness: str, start: float) -> Testimony:
    """Declare what a witness is worth. `witness` is a phrase, such as "the year of publication"."""
    return Testimony(
        clue(f"for: {name}", _AGREES_WITH_NEAR_MISS, start, witness),
        clue(f"against: {name}", _AGREES_WITH_NUMBER, 1 / start, witness),
    )


def caveat(name: str, words: str, start: float) -> Testimony:
    """Declare a reason to trust another witness less, whichever side it is on."""
    return Testimony(clue(f"for: {name}", words, start), clue(f"against: {name}", words, 1 / start))
