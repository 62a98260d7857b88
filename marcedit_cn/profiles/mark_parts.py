"""Finding the parts of a shelf mark that an item field holds in one piece: REF QA76 .R63 v.2 c.2 DVD."""

import re
from typing import NamedTuple

from marcedit_cn.profiles.numbering import COPY_CAPTION, VOLUME_CAPTION
from marcedit_cn.schemes import SCHEMES

_VOLUME = re.compile(rf"\s(?={VOLUME_CAPTION}\s?\d)")
_COPY = re.compile(rf"\s({COPY_CAPTION}\s?\d{{1,3}})(?!\S)")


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
