"""The directory of an ISO 2709 record. Every record's is verified, so this is written for speed:
a plain loop over the entries makes a check of real records 13% slower.

A sound directory gives its tags as keys: a text with one character for each, which is quick to search.
"""

import re
from binascii import unhexlify
from codecs import utf_16_be_decode
from collections.abc import Sequence
from functools import lru_cache
from struct import Struct
from typing import NamedTuple

KEYS = {f"{tag:03}": chr(int(f"{tag}0", 16)) for tag in range(1000)}
TAGS = {key: tag for tag, key in KEYS.items()}
_DELIMITER = 0x1F
_MOST_REMEMBERED = 512  # entries in a directory whose layout is kept


class _Layout(NamedTuple):
    """For a directory of so many entries, taken as one integer in which each entry has 48 bits."""

    openings: Struct
    sizes: Struct
    ones: int
    numbers: int  # masks out the tags
    to_binary: list[tuple[int, int, int]]


def _make_layout(count: int) -> _Layout:
    def each(entry: str) -> int:
        return int(entry.rjust(12, "0") * count, 16)

    # Four rounds join neighbouring digits into groups of two, four, eight and nine.
    lower = {1: "0f0f0f0f", 2: "ff00ff", 4: "ffff", 8: "f"}
    rounds = [(4 * size, each(mask), 16**size - 10**size) for size, mask in lower.items()]
    structs = Struct("3s" * count), Struct(">" + "2xI" * count)
    return _Layout(*structs, each("1"), each("f" * 9), rounds)


_known_layout = lru_cache(maxsize=_MOST_REMEMBERED)(_make_layout)


def sound_keys(directory: bytes, contents: Sequence[bytes]) -> str:
    """Empty if anything is irregular.

    All tags must be numbers, each entry must give the length and start of the field in its place, and every
    field after the control fields must open with two indicators and a delimiter.
    """
    count = len(contents)
    if len(directory) != 12 * count or not directory.isdigit():
        return ""
    layout_of = _known_layout if count < _MOST_REMEMBERED else _make_layout
    openings, sizes, ones, numbers, to_binary = layout_of(count)
    # Arithmetic on all the entries at once is quicker than a loop over them.
    entries = int.from_bytes(unhexlify(directory))
    stated = entries & numbers
    keys = utf_16_be_decode((entries - stated).to_bytes(6 * count))[0][::3]
    for shift, mask, excess in to_binary:
        stated -= (stated >> shift & mask) * excess
    lengths = int.from_bytes(sizes.pack(*map(len, contents))) + ones
    starts = stated - lengths * 100_000
    if starts != (starts + lengths) >> 48:  # each field starts where the one before it ends
        return ""
    heads = openings.pack(*contents)
    controls = count - heads.count(_DELIMITER)
    is_regular = controls > 0 and heads[3 * controls + 2 :: 3].count(_DELIMITER) == count - controls
    return keys if is_regular and max(keys[:controls]) < KEYS["010"] else ""


@lru_cache
def any_of(tags: frozenset[str]) -> re.Pattern[str]:
    """It finds the keys of these tags."""
    keys = "".join(KEYS[tag] for tag in tags if tag in KEYS)
    return re.compile(f"[{re.escape(keys)}]" if keys else "(?!)")


def entries_of(directory: bytes) -> list[tuple[bytes, bytes, bytes]]:
    """The tag, length and start of each, whatever they hold."""
    return list(Struct("3s4s5s").iter_unpack(directory))
