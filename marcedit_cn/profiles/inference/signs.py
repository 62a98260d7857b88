"""How much a column looks like each part of a copy. No sign depends on a tag, a code or their order.

The weights were set by judgement, and are held to real exports by tests/benchmarks/layouts.py.
"""

import re
from collections import Counter
from itertools import pairwise

from marcedit_cn.profiles.copy_status import absence_in
from marcedit_cn.profiles.inference.columns import Cell, Column, spelling
from marcedit_cn.profiles.item_layout import SCHEME_NAMES
from marcedit_cn.profiles.numbering import is_copy_number, is_volume
from marcedit_cn.profiles.shelf_marks import is_prefix, scheme_by_shape

STRONG, FAIR, WEAK, SLIGHT = 0.8, 0.5, 0.3, 0.1

_DATE = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?:[ T].*)?"
    r"|(?:19|20)\d\d(?:0\d|1[0-2])[0-3]\d(?:[0-2]\d[0-5]\d(?:[0-5]\d(?:\.\d)?)?)?"
)
_PRICE = re.compile(r"[$€£] ?[\d.,]+|\d{1,2}[.,]\d\d|[\d.,]+ ?(?:€|EUR|USD)")
_SORT_KEY = re.compile(r"_.*_|_\D|0{6}|^[A-Z]{1,3} *0\d{3}|://")  # or an address
_RECORD_NUMBER = re.compile(
    r"\.[a-z]\d*[\dx]+a?|[bio]\d{6,8}[\dx]"  # Sierra's
    r"|(?:it|ho|in)\d{8,}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}"  # FOLIO's
    r"|2[23]\d{14,17}"  # Alma's
    r"|sdr-\w+"  # HathiTrust's
    r"|POL?[- ]\d+"  # an order's
)
_BARE_CLASS = re.compile(r"[A-Z]{1,3} ?\d{1,4}(?:\.\d+)?|[A-Za-z]{0,3} ?\d{3}(?:\.\d+)?")
_CLASS_WORD = re.compile(r"(?i:[JY]A? ?)?(?:[FEB]|92|(?i:FIC|FICTION|BIO|PIC|MYS|SF|ROM|WES|GN))")
_TWO_DECIMALS = re.compile(r"\d+[.,]\d\d")
_SHELF_MARK = re.compile(r"(?=.*[A-Za-z])(?=.*\d|[^a-z]*$)(?:\S+[ ./-]){1,6}\S+")
_CUTTER = re.compile(r"\.?[A-Z][A-Za-z]{0,2}\d{1,5}[A-Za-z]{0,3}(?![A-Za-z\d])")
_BARCODE = re.compile(r"(?=.*\d)[\w.+$-]{1,24}|\d[\d ]{8,20}\d|[A-Z]{1,4} \d{5,}")
_NO_NUMBERS = (_DATE, _PRICE, _RECORD_NUMBER)
_NO_BARCODES = (*_NO_NUMBERS, _TWO_DECIMALS)
_YEAR_FIRST = re.compile(r"\(?(?:1[89]|20)\d\d(?!\d)")
_CODE = re.compile(r"(?=.*[A-Za-z])(?!.*\d{4})[^:]{2,40}")
_PLACE = re.compile(
    r"stack|stks?|shel|circ|ref|juv|adult|child|teen|fic|main|gen|stor|remote|annex|res|spec|rare|media|doc|per|salle|mag",
    re.IGNORECASE,
)
_LIBRARY = re.compile(r"lib|bib|branch|central|main|campus", re.IGNORECASE)
_ITEM_TYPE = re.compile(
    r"(?:book|bks?$|liv|pret|dvd|cd|issue|serial|journal|bound|mono|video|microform|norm|(?:no.?)?loan|true|false)",
    re.IGNORECASE,
)
_STATUS = re.compile(
    r"(?:available|in|out|checked.?(?:in|out)|on.?(?:shelf|loan|order)|in.?(?:transit|process))",
    re.IGNORECASE,
)


def _is_mark(word: str, cell: Cell) -> bool:
    """Whether a word is the opening of the book's author or title, as RAY is."""
    letters = spelling(word)
    return (
        len(letters) > 1
        and letters.isalpha()
        and any(name.startswith(letters) for name in cell.row.book.names)
    )


def number_signs(cell: Cell) -> float:
    text = cell.text
    if any(each.fullmatch(text) for each in _NO_NUMBERS) or _SORT_KEY.search(text) or is_volume(text):
        return 0
    first, *others = re.split(r"[ /]+", text)
    if scheme_by_shape(text)[0] != "none":
        shape = STRONG
    elif _BARE_CLASS.fullmatch(text) or _CLASS_WORD.fullmatch(text):
        shape = FAIR
    elif _SHELF_MARK.fullmatch(text) and not _YEAR_FIRST.match(text) and not first.startswith("."):
        shape = WEAK
    else:
        shape = 0
    has_class = bool(shape) and any(each in spelling(text) for each in cell.row.book.classes)
    has_mark = (
        len(others) <= 4 and any(_is_mark(word, cell) for word in others[-2:]) and not _is_mark(text, cell)
    )
    if not has_class and (text.isdigit() or _TWO_DECIMALS.fullmatch(text)):
        shape = min(
            shape, SLIGHT if text.isdigit() else WEAK
        )  # 100 may be a type of item, and 197.99 a price
    # A field does not bear itself out.
    is_repeated = cell.row.book.shelf_marks.get(spelling(text), cell.row.field.tag) != cell.row.field.tag
    return shape + FAIR * (has_class or (is_repeated and len(text) > 3)) + FAIR * has_mark


def is_constant(column: Column) -> bool:
    """Whether it has too few values to tell books apart, as with FIC, unless an item part follows it."""
    is_same = len(column.counts) == 1 < column.books and not column.share(
        lambda text: scheme_by_shape(text)[0] != "none"
    )
    return is_same or column.share(_CLASS_WORD.fullmatch) == 1


def as_number(column: Column) -> float:
    """A code has the same few values throughout, but so has a class such as FIC."""
    if column.share(_TWO_DECIMALS.fullmatch) > STRONG and column.share(_PRICE.fullmatch) > SLIGHT:
        return 0  # the dearer prices look like Dewey classes
    variety = max(min(column.variety * 2, 1), column.share(_CLASS_WORD.fullmatch))
    # T 47829 could be either, but copies of one book share their number and never their barcode.
    is_barcode = (
        column.uniqueness == 1 and column.share(_BARCODE.fullmatch) == 1 and column.books < len(column.cells)
    )
    return column.mean(number_signs) * variety * (FAIR if is_barcode else 1)


def as_item_part(column: Column, number: Column) -> float:
    def continues(cell: Cell) -> bool:
        text, first = cell.text, cell.row.field.get(number.code)
        is_mark = len(text.split()) <= 2 and _is_mark(text.split()[0], cell)
        # A bare X001 may be a barcode, unless its letter is the book's own.
        is_bare = text.isalnum() and not any(name[:1] == text[0] for name in cell.row.book.names)
        is_new = spelling(text.split()[0]) not in map(spelling, re.split(r"[ ./]", first))
        is_new = is_new and spelling(text)[:4] != spelling(first)[:4]  # or it is the number over again
        return bool(first) and is_new and (is_mark or (bool(_CUTTER.match(text)) and not is_bare))

    return column.mean(continues) * min(column.variety * 2, 1) * (column.fill >= SLIGHT * number.fill)


def _has_check_digit(digits: str) -> bool:
    """The modulus 10 of libraries' Codabar labels."""
    doubled = (sum(divmod(int(digit) * 2, 10)) for digit in digits[-2::-2])
    return (sum(doubled) + sum(map(int, digits[::-2]))) % 10 == 0


def barcode_signs(cell: Cell) -> float:
    text = cell.text
    if not _BARCODE.fullmatch(text) or any(each.fullmatch(text) for each in _NO_BARCODES):
        return 0
    digits, length = re.sub(r"[^0-9]", "", text), len(text.replace(" ", ""))
    if is_volume(text) or (len(digits) > 4 and digits.lstrip("0") in cell.row.book.identifiers):
        return 0
    return (
        WEAK
        + WEAK * (len(digits) >= 5 and 7 <= length <= 15)  # a system's own ids are shorter, or far longer
        + SLIGHT * (length == 14)
        + SLIGHT * (length <= 15 and (text[0] == "0" or text[0].isalpha()))
        + WEAK * (8 <= len(digits) <= 14 and _has_check_digit(digits))
    )


def as_barcode(column: Column) -> float:
    texts = [cell.text for cell in column.cells]
    is_counter = column.fill == 1 and all(re.fullmatch(r"[1-9]\d{0,6}", text) for text in texts)
    rising = sum((len(one), one) < (len(two), two) for one, two in pairwise(texts)) / max(len(texts) - 1, 1)
    same_length = max(Counter(map(len, texts)).values()) / len(texts)
    signs = column.mean(barcode_signs)
    return signs and (signs + SLIGHT * (same_length - is_counter - (rising > STRONG))) * column.uniqueness**2


def _repeats_within_a_book(column: Column) -> float:
    """The share of values above 1 that only tell a book's copies apart."""
    values: dict[object, set[str]] = {}
    for cell in column.cells:
        values.setdefault(cell.row.book, set()).add(cell.text)
    later = [cell for cell in column.cells if cell.text.lstrip("0") not in ("", "1")]
    return sum(len(values[cell.row.book]) > 1 for cell in later) / len(later) if later else 0


def _is_small(text: str) -> bool:
    return len(text) <= 3 and text.isdecimal()


def as_volume(column: Column) -> float:
    """A bare figure is taken for a volume only where few items have one: a count of loans is on them all.

    So is a year, unless it tells a book's copies apart: the budget's year is on them all too.
    """
    years = column.share(lambda text: _YEAR_FIRST.match(text) and not _DATE.fullmatch(text))
    worded = column.share(lambda text: is_volume(text) and not _YEAR_FIRST.match(text))
    worded += years * (column.fill < STRONG or worded >= SLIGHT or _repeats_within_a_book(column) >= WEAK)
    are_figures = column.fill < FAIR and "0" not in column.counts and _repeats_within_a_book(column) > STRONG
    return worded + FAIR * are_figures * column.share(_is_small)


def as_copy(column: Column) -> float:
    if (worded := column.share(is_copy_number)) >= FAIR:
        return worded
    ones = column.share(lambda text: text.lstrip("0") == "1")
    if column.share(_is_small) < 1 or ones < FAIR:
        return 0
    return WEAK * (column.fill >= STRONG) if ones == 1 else _repeats_within_a_book(column) * ones


def as_prefix(column: Column) -> float:
    """A location or a type may be called REF too, but every item has one, and often in small letters."""
    words = column.share(lambda text: all(map(is_prefix, text.split())) or is_prefix(text))
    is_code_like = column.share(lambda text: text.islower() or len(text) == 1)
    return words if column.fill < STRONG or (words == 1 and not is_code_like) else 0


def as_scheme(column: Column) -> float:
    return column.share(lambda text: text.lower() in SCHEME_NAMES)


def as_status(column: Column) -> float:
    return column.share(lambda text: _STATUS.fullmatch(text) or absence_in(text))


def is_code(column: Column) -> bool:
    """Whether most items have one of a few words here."""
    is_repeated = column.uniqueness <= STRONG or len(column.counts) <= 5
    return column.fill >= FAIR and is_repeated and column.share(_CODE.fullmatch) >= STRONG


def is_place(text: str) -> bool:
    """A caption may hold one of these words by chance, so it must be as short as a code."""
    return len(text) <= 20 and bool(_PLACE.search(text))


def as_location(column: Column) -> float:
    if not is_code(column) or column.share(_ITEM_TYPE.match) >= FAIR:
        return 0
    return FAIR + WEAK * column.share(_PLACE.search) + SLIGHT * (1 - 1 / len(column.counts))


def as_library(column: Column, location: Column) -> float:
    is_other = column.mean(lambda cell: cell.text != cell.row.field.get(location.code).strip()) >= FAIR
    return FAIR + WEAK * column.share(_LIBRARY.search) if as_location(column) and is_other else 0
