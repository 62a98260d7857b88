"""A range of classes that is typed as a search, such as SD1-SD200 or 630-639."""

import re

from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.workflows.shelf_list.filing import key_of

_NUMBER = r"\d{1,4}(?:\.\d+)?"
_LETTERED = re.compile(rf"([A-Z]{{1,3}}) ?({_NUMBER}) ?[-–] ?([A-Z]{{1,3}})? ?({_NUMBER})", re.ASCII)
_DECIMAL = re.compile(r"(\d{3}(?:\.\d+)?) ?[-–] ?(\d{3}(?:\.\d+)?)", re.ASCII)


def key_ranges(text: str) -> list[tuple[str, str]]:
    """The first shelf key in the range and one just beyond it, for each scheme that it could be in.

    The last class is taken whole: a range that ends at SD200 has SD200.5.
    """
    schemes: tuple[str, ...]
    if found := _LETTERED.fullmatch(text.strip().upper()):
        schemes, first, last = ("lc", "nal", "nlm"), found[1] + found[2], (found[3] or found[1]) + found[4]
    elif found := _DECIMAL.fullmatch(text.strip()):
        schemes, first, last = ("dewey", "udc", "nal"), found[1], found[2]
    else:
        return []
    return [
        (key_of(ShelfNumber(scheme, "", first)), key_of(ShelfNumber(scheme, "", last)) + ":")
        for scheme in schemes
    ]
