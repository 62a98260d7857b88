"""What can be told of a shelf mark from its shape alone."""

import re

_SHAPE = re.compile(
    r" *(?:[^\s\x1f\d]+[ \x1f]+){0,3}?(?:"  # words such as Ref Desk
    r"(?P<sudoc>[A-Z]{1,4} ?\d{1,3}(?:/\d+)?\.(?:[A-Z][A-Za-z]{0,2} ?)?\d+(?:/[\w -]+?)*:)"
    r"|(?P<lc>[A-Z]{1,3} ?\d{1,4}(?:\.\d+)?(?:[ \x1f]?[ \x1f.]| \d{4} \.)[A-Z]\d)"
    r"|(?P<nal>a[A-Z]{1,3}\d{1,4}(?:\.\d+)?[ \x1f]?\.[A-Z]\d)"
    r"|(?P<dewey>\d{3}(?:/?\.\d[\d/]*(?![^ \x1f])|[ \x1f][^\W\d_]{2,}(?![^ \x1f])))"
    r")"
)
_PREFIX = re.compile(
    r"(?:r[eé]f(?:erence)?|rare|spec(?:ial)?|juv(?:enile)?|j|ya|teen|lp|large (?:print|type)|per|thesis|docs?"
    r"|over ?size?d?|ovs|folio|flat|quarto|octavo|elephant|\d-size|atlas|f{1,2}|q|\+{1,2}"
    r"|micro(?:film|fiche)?)\.?",
    re.IGNORECASE,
)


def scheme_by_shape(text: str) -> tuple[str, int]:
    """The scheme, or "none"; and where the number starts, after any words of the library's own."""
    found = _SHAPE.match(text)
    return (found.lastgroup, found.start(found.lastgroup)) if found and found.lastgroup else ("none", 0)


def is_prefix(text: str) -> bool:
    """Whether this is one of the words that libraries commonly set above a number."""
    return bool(_PREFIX.fullmatch(text))
