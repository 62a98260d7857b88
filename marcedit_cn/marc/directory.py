"""The directory of an ISO 2709 record. Every record's is verified, so this is written for speed."""

from binascii import unhexlify
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from struct import Struct
from typing import NamedTuple

_NUMERIC_TAGS = {b"%03d" % tag: f"{tag:03}" for tag in range(1000)}
_DELIMITER = 0x1F
_MOST_REMEMBERED = 512  # entries in a directory whose layout is kept


class _Layout(NamedTuple):
    """For a directory of so many entries, taken as one integer in which each entry has 48 bits."""

    tags: Struct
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
    structs = Struct("3s9x" * count), Struct("3s" * count), Struct(">" + "2xI" * count)
    return _Layout(*structs, each("1"), each("f" * 9), rounds)


_known_layout = lru_cache(maxsize=_MOST_REMEMBERED)(_make_layout)


def sound_tags(directory: bytes, contents: Sequence[bytes]) -> list[str] | None:
    """The tags, if nothing is irregular.

    All are numbers, each entry gives the length and start of the field in its place, and every field after
    the control fields opens with two indicators and a delimiter.
    """
    count = len(contents)
    if count < 2 or len(directory) != 12 * count or not directory.isdigit():
        return None
    layout_of = _known_layout if count < _MOST_REMEMBERED else _make_layout
    tags, openings, sizes, ones, numbers, to_binary = layout_of(count)
    # Arithmetic on all the entries at once is quicker than a loop over them.
    stated = int.from_bytes(unhexlify(directory)) & numbers
    for shift, mask, excess in to_binary:
        stated -= (stated >> shift & mask) * excess
    lengths = int.from_bytes(sizes.pack(*map(len, contents))) + ones
    starts = stated - lengths * 100_000
    if starts != (starts + lengths) >> 48:  # each field starts where the one before it ends
        return None
    found, heads = list(itemgetter(*tags.unpack(directory))(_NUMERIC_TAGS)), openings.pack(*contents)
    controls = count - heads.count(_DELIMITER)
    is_regular = controls > 0 and heads[3 * controls + 2 :: 3].count(_DELIMITER) == count - controls
    return found if is_regular and max(found[:controls]) < "010" else None


def entries_of(directory: bytes) -> list[tuple[bytes, bytes, bytes]]:
    """The tag, length and start of each, whatever they hold."""
    return list(Struct("3s4s5s").iter_unpack(directory))
