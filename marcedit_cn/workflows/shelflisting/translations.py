"""A translation stands just after its original (G 150)."""

from marcedit_cn.i18n import _
from marcedit_cn.marc.book import Book
from marcedit_cn.schemes import cutter
from marcedit_cn.workflows.shelflisting.placing import Placing


def unstated_translation(book: Book) -> str:
    """A question, if the record shows a translation but has no uniform title to Cutter it by."""
    if book.language or book.analytic_language or not _takes_digits(book) or not book.is_marc21:
        return ""
    is_coded = any(field.ind1 == "1" for field in book.record.fields(("041",)))
    if is_coded or "translat" in " ".join(book.record.values(("245",), "c")).lower():
        return _(
            "Is it a translation? It then needs a 240 with its original title and $l, to stand beside that."
        )
    return ""


def _takes_digits(book: Book) -> bool:
    """Bodies, meetings and serials are exempt."""
    return book.entry_kind not in ("body", "meeting") and book.is_monograph


def translated(placing: Placing) -> Placing:
    """Add the language's digits to the last Cutter."""
    book, last = placing.book, placing.parts[-1]
    language = book.language or book.analytic_language
    if not language or not _takes_digits(book):
        return placing
    digits = cutter.translation_digits(language)
    reason = _("A translation into {language} adds {digits} (G 150).", language=language, digits=digits)
    return placing.with_last(last._replace(text=last.text + digits, reason=f"{last.reason} {reason}"))
