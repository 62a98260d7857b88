"""The date that ends a book's number (G 140), and the work letter that tells two of one year apart."""

import re
from collections.abc import Iterator

from marcedit_cn.i18n import _
from marcedit_cn.marc.book import Book
from marcedit_cn.marc.headings import coded_dates
from marcedit_cn.workflows.shelflisting.parts import Part

_YEAR = r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)"
_LETTERS = "bcdefghijkmnpqrstuvwy"  # a is a facsimile's, z a decade's, x often local; l and o read as digits


def _imprint(book: Book) -> str:
    fields = book.record.fields(("260", "264") if book.is_marc21 else ("210", "214"))
    fields.sort(key=lambda field: field.tag == "264" and field.ind2 != "1")
    return next(filter(None, (field.get("c" if book.is_marc21 else "d") for field in fields)), "")


def _published(book: Book) -> Part | None:
    imprint, coded = _imprint(book), coded_dates(book.record)[:4]
    if corrected := re.search(rf"i\. ?e\.,? ?c?({_YEAR})", imprint):
        return Part(
            "date", corrected[1], _("published"), _("It is the corrected year of publication."), "G 140"
        )
    years = re.findall(_YEAR, imprint)
    year = coded if re.fullmatch(_YEAR, coded) and (coded in years or not years) else next(iter(years), "")
    later = re.search(rf", ?[c©]({_YEAR})", imprint)
    if later and later[1] > year and book.record.first("260"):
        return Part("date", later[1], _("copyright"), _("The copyright is later than the imprint."), "G 140")
    decade = re.search(r"(?<!\d)(1[4-9]|20)(\d?)[-u]", f"{imprint} {coded}")
    first = (decade[1] + decade[2]).ljust(4, "0") if decade else ""
    if first and not years and (not year or ("-" in imprint and year == first)):  # the 008 may know better
        text = first + ("" if book.entry_kind in ("body", "meeting") else "z")
        return Part("date", text, _("decade"), _("Only the decade or the century is known."), "G 140")
    return Part("date", year, _("published"), _("It is the year of publication."), "G 140") if year else None


def _held(book: Book) -> Part | None:
    """A meeting goes by its own year, and so does a hearing."""
    field, title = book.entry_field, book.record.first("245")
    stated = field.get("d") if field and field.tag in ("110", "111") and not field.get("k") else ""
    if not stated and title and "Congress" in book.entry:
        stated = "".join(
            re.findall(r"(?i)\bhearings?\b.*\bsessions?\b.*, (\d{4})", title.get("b") + title.get("c"))
        )
    year = re.search(_YEAR, stated)
    return Part("date", year[0], _("held"), _("It is the year of the meeting."), "G 230") if year else None


def _of_original(book: Book) -> Part | None:
    """A facsimile or a photocopy stands beside the edition that it reproduces."""
    for field in book.record.fields(("500", "533", "534")) if book.is_marc21 else ():
        note = " ".join(value for _code, value in field.subfields)
        if re.match(r"(?i)facsim\w*\.? (?:reprint|of|ed)|photocopy|photoreprint", note):
            described = _published(book) if field.tag == "533" else None
            if year := re.search(_YEAR, described.text if described else note if field.tag != "533" else ""):
                reason = _("A facsimile takes the year of its original, and the letter a.")
                return Part("date", year[0] + "a", _("facsimile"), reason, "G 140")
    return None


def takes_a_date(book: Book) -> bool:
    """A serial does not, and neither does a loose-leaf that is kept up to date."""
    extent = " ".join(book.record.values(("300",), "a")) if book.is_marc21 else ""
    return book.is_monograph and "(loose-leaf" not in extent and book.kind.endswith("bib")


def date_of(book: Book) -> Part | None:
    return _of_original(book) or _held(book) or _published(book)


def work_letters() -> Iterator[str]:
    yield from _LETTERS
    yield from (first + second for first in "z" + _LETTERS for second in "a" + _LETTERS)
