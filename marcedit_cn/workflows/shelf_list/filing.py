"""Where a number files, whether or not its field says which scheme it follows."""

import re

from marcedit_cn.i18n import _
from marcedit_cn.profiles.entries import Entry
from marcedit_cn.profiles.numbers import ShelfNumber, is_status
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.filing import APART, normalised, whole
from marcedit_cn.schemes.reading import display, pattern

_SHELF_ROLES = ("call", "location", "item")
_PIECE = re.compile(r"(\d+)(\.\d+)?|[^\W\d_]+")
# As in 823 B12. That is too little to be called Dewey's shape, but enough to file beside 823.8.
_WHOLE_DEWEY_CLASS = pattern(r"\d{3}GAP+[A-Z]")


def plain_key(text: str) -> str:
    """Word by word, with numbers by their value."""
    pieces = _PIECE.finditer(normalised(text).casefold())
    return " ".join(whole(each[1]) + (each[2] or "") if each[1] else each[0] for each in pieces)


def as_filed(entry: Entry) -> ShelfNumber | None:
    """A shelf mark of no stated scheme takes that whose shape it has. None if it is no place on a shelf."""
    number = entry.number
    if not number.text or entry.role == "copy":
        return None
    if number.scheme in SCHEMES:
        return number
    if entry.role not in _SHELF_ROLES or is_status(display(number.text)):
        return None
    is_dewey = _WHOLE_DEWEY_CLASS.match(number.text)
    return number._replace(scheme="dewey" if is_dewey else scheme_by_shape(number.text)[0])


def key_of(number: ShelfNumber) -> str:
    """Each scheme has a run of its own, and the marks of no scheme come last."""
    if number.scheme in SCHEMES:
        return f"{number.scheme} {number.key()}"
    return f"{APART} {plain_key(number.shown)}"


def run_of(key: str) -> str:
    return key.partition(" ")[0]


def name_of_run(key: str) -> str:
    return _(SCHEMES[run_of(key)].name) if run_of(key) in SCHEMES else _("Local shelf marks")
