"""A translation stands just after its original (G 150)."""

from marcedit_cn.i18n import _
from marcedit_cn.schemes import cutter
from marcedit_cn.workflows.shelflisting.placing import Placing


def translated(placing: Placing) -> Placing:
    """Add the language's digits to the last Cutter. Bodies, meetings and serials are exempt."""
    book, last = placing.book, placing.parts[-1]
    language = book.language or book.analytic_language
    if not language or book.entry_kind in ("body", "meeting") or not book.is_monograph:
        return placing
    digits = cutter.translation_digits(language)
    reason = _("A translation into {language} adds {digits} (G 150).", language=language, digits=digits)
    return placing.with_last(last._replace(text=last.text + digits, reason=f"{last.reason} {reason}"))
