"""Finding the parts of a shelf mark that an item field holds in one piece: REF QA76 .R63 v.2 c.2 DVD."""

import re
from typing import NamedTuple

from marcedit_cn.schemes import SCHEMES

# One letter needs its period, or it could be a book mark or a Cutter.
_VOLUME = re.compile(
    r"\s(?=(?:[vt]\.|(?:vols?|nos?|nr|pts?|bd|ser|suppl)\.|(?:vol|tome|heft|part|disc|reel)\b)\s?\d)",
    re.IGNORECASE,
)
_COPY = re.compile(r"\s((?:(?:c|cop|ex)\.|copy)\s?\d{1,3})(?!\S)", re.IGNORECASE)


class Whole(NamedTuple):
    """Slices of the text, in order. Joined, they are the text again, so one can be replaced alone."""

    prefix: str
    number: str
    volume: str
    copy: str
    suffix: str


def split_whole(text: str, scheme: str, known_prefix: int = 0) -> Whole:
    """`known_prefix` is the length of a prefix that the profile lists."""
    start = known_prefix + (SCHEMES[scheme].start_of(text[known_prefix:]) if scheme in SCHEMES else 0)
    copy = _COPY.search(text, start + 1)
    stop, end = copy.span() if copy else (len(text), len(text))
    volume = _VOLUME.search(text, start + 1, stop)
    cut = volume.start() if volume else stop
    return Whole(text[:start], text[start:cut], text[cut:stop], text[stop:end], text[end:])
