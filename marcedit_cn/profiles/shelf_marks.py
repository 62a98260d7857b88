"""What can be told of a shelf mark from its shape alone."""

import re
from functools import cache

from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import pattern

_OWN_WORDS = r" *(?:[^\s¦\d]+[ ¦]+){0,3}?"  # such as Ref Desk
_PREFIX = re.compile(
    r"(?:r[eé]f(?:erence)?|rare|spec(?:ial)?|juv(?:enile)?|j|ya|teen|lp|large (?:print|type)|per|thesis|docs?"
    r"|over ?size?d?|ovs|folio|flat|quarto|octavo|elephant|\d-size|atlas|f{1,2}|q|\+{1,2}"
    r"|micro(?:film|fiche)?)\.?",
    re.IGNORECASE,
)


@cache
def _shapes() -> dict[str, re.Pattern[str]]:
    return {each.id: pattern(f"{_OWN_WORDS}({each.shape})") for each in SCHEMES.values() if each.shape}


def scheme_by_shape(text: str) -> tuple[str, int]:
    """The scheme, or "none"; and where the number starts, after any words of the library's own.

    Of two shapes that start together the longer wins: Y 4.B22/1: is a SuDoc number that opens as LC's do.
    """
    found = [(name, match) for name, shape in _shapes().items() if (match := shape.match(text))]
    if not found:
        return "none", 0
    name, match = min(found, key=lambda each: (each[1].start(1), -each[1].end()))
    return name, match.start(1)


def is_prefix(text: str) -> bool:
    """Whether this is one of the words that libraries commonly set above a number."""
    return bool(_PREFIX.fullmatch(text))
