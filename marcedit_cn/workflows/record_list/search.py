"""Finding a record by any of its words or numbers, and saying where they stand."""

import re
from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import DELIMITER, FIELD_END, Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import copy_of
from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes.cutter import search_form

Term = tuple[str, ...]  # the spellings of one word, any of which will do

_CODED_TAGS = frozenset(("005", "006", "007", "008"))  # any short number would be found in them
_CODE = re.compile(DELIMITER + ".?")
_BEYOND_ASCII = re.compile("[^\x00-\x7f]+")
_PUNCTUATION = bytes(code for code in range(128) if not chr(code).isalnum() and chr(code) not in " \x1e\x1f")
_SPACE_IN_NUMBER = re.compile(rb" (?<=\d )(?=\d)")  # barcodes and ISBNs are often stored in groups

_CAPTIONS = ("isbn", "oclc", "ocolc")
# Each gives another spelling of a number as it is scanned, pasted or printed.
_RESPELLINGS = (
    (re.compile(r"(?:isbn)?978(\d{9})\d(?:\d{5})?"), r"\1"),  # as in the older ISBN; a price may follow
    (re.compile(r"(?:isbn)?(979\d{10})(?:\d{5})?"), r"\1"),
    (re.compile(r"(?:isbn)?(\d{9})[\dx]"), r"978\1"),
    (re.compile(r"(?:isbn|ocolc|oclc)?(?:ocm|ocn|on)?0*(\d{5,}x?)"), r"\1"),
    (re.compile(r"[a-d](\d{6,})[a-d]"), r"\1"),  # Codabar's start and stop signs
)

_ISBN, _AUTHOR, _TITLE, _SUBJECT = later("ISBN"), later("Author"), later("Title"), later("Subject")
_ID, _SERIES, _NOTE, _PUBLISHER = later("Id"), later("Series"), later("Note"), later("Publisher")
# By the opening of the tag. The first that fits counts.
_FIELD_NAMES = {
    "marc21-bib": {"001": _ID, "010": later("LCCN"), "020": _ISBN, "022": later("ISSN")}
    | dict.fromkeys(("10", "11", "70", "71"), _AUTHOR)
    | dict.fromkeys(("13", "24", "73", "74"), _TITLE)
    | dict.fromkeys(("4", "80", "81", "83"), _SERIES)
    | {"260": _PUBLISHER, "264": _PUBLISHER, "5": _NOTE, "6": _SUBJECT},
    "unimarc-bib": {"001": _ID, "010": _ISBN, "011": later("ISSN"), "200": _TITLE, "5": _TITLE}
    | {"210": _PUBLISHER, "214": _PUBLISHER, "225": _SERIES, "410": _SERIES, "3": _NOTE}
    | {"60": _SUBJECT, "61": _SUBJECT, "7": _AUTHOR},
}
_LEAD_IN = 1  # words shown before the one found, in a long field


class Match(NamedTuple):
    position: int
    name: str  # of the field, in a cataloger's words
    text: str


def _folded(content: str) -> str:
    """With no case, accents, punctuation or subfield codes. Spaces stay, so that no match spans two words."""
    text = _CODE.sub(DELIMITER, content)
    if not text.isascii():
        text = _BEYOND_ASCII.sub(lambda letters: search_form(letters[0]), text)
    data = text.encode("utf-8", "replace").translate(None, _PUNCTUATION).lower()
    return _SPACE_IN_NUMBER.sub(b"", data).decode()


def words_of(record: Record, title: str, numbers: list[Entry]) -> str:
    """All that a record is found by. Its title and call numbers are found however they are spaced."""
    contents = (
        each for tag, each in zip(record.tags, record.contents(), strict=True) if tag not in _CODED_TAGS
    )
    closed_up = map(search_form, (title, *(entry.number.shown for entry in numbers)))
    return " ".join([*closed_up, _folded(FIELD_END.join(contents))])


def terms_of(text: str) -> list[Term]:
    words = [word for word in map(search_form, text.split()) if word]
    if any(word[0].isdigit() for word in words):
        words = [word for word in words if word not in _CAPTIONS]
    return [
        (word, *(found.expand(form) for pattern, form in _RESPELLINGS if (found := pattern.fullmatch(word))))
        for word in dict.fromkeys(words)
    ]


def _hits(terms: list[Term], words: str) -> int:
    return sum(any(spelling in words for spelling in term) for term in terms)


def _usual_name(tag: str, profile: Profile) -> str:
    names = _FIELD_NAMES.get(profile.kind, {})
    return next((name for opening, name in names.items() if tag.startswith(opening)), "")


def _name_of(field: Field, text: str, profile: Profile) -> str:
    if definition := profile.fields.get(field.tag):
        is_barcode = text.strip() == copy_of(field, definition).barcode
        name = (
            _("Barcode") if is_barcode else _("Item") if field.tag in profile.item_tags else _("Call number")
        )
    elif field.tag in profile.pieces.tags and text in field.values(profile.pieces.codes.barcode):
        name = _("Barcode")
    elif field.tag in ("001", "019", "035") and re.match(r"(?i)\(ocolc|oc[mn]\d|on\d", text):
        name = _("OCLC number")
    else:
        name = _(_usual_name(field.tag, profile))
    return f"{name} ({field.tag})" if name else field.tag


def _excerpt(text: str, terms: list[Term]) -> str:
    words = text.split()
    first = next((at for at, word in enumerate(words) if _hits(terms, _folded(word))), 0)
    return "… " * (first > _LEAD_IN) + " ".join(words[max(first - _LEAD_IN, 0) :])


def match_in(record: Record, profile: Profile, terms: list[Term]) -> Match | None:
    """Of the fields that have most of the terms, an author's or else the first."""
    numbers = {entry.position: entry.number.shown for entry in entries(record, profile)}
    hits = {
        at: _hits(terms, f"{_folded(content)} {search_form(numbers.get(at, ''))}")
        for at, content in enumerate(record.contents())
        if record.tags[at] not in _CODED_TAGS
    }
    if not (most := max(hits.values(), default=0)):
        return None
    best = [at for at, count in hits.items() if count == most]
    at = next((at for at in best if _usual_name(record.tags[at], profile) == _AUTHOR), best[0])
    field = record.field(at)
    values = [field.text, *(value for _code, value in field.subfields)]
    text = " ".join(value for value in values if _hits(terms, _folded(value)))
    if not text or text in numbers.get(at, ""):
        text = numbers.get(at) or " ".join(values)
    return Match(at, _name_of(field, text, profile), _excerpt(text, terms))
