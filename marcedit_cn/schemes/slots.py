"""The former names of `portions`, until their callers have followed."""

from marcedit_cn.schemes.portions import (
    CUTTER_OPENINGS,
    PIECE_START,
    counted_places,
    fold,
    split_volume,
    stem_of,
)
from marcedit_cn.schemes.portions import Portion as Slot
from marcedit_cn.schemes.portions import Portions as Slots

__all__ = [
    "CUTTER_OPENINGS",
    "PIECE_START",
    "Slot",
    "Slots",
    "counted_places",
    "fold",
    "split_volume",
    "stem_of",
]
