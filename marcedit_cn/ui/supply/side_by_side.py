"""Our record beside the source's, and beside a second that disagrees, marked where they differ."""

import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import partial
from html import escape

from PySide6.QtWidgets import QTextBrowser

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import readable, visible
from marcedit_cn.workflows.supply.description import describe
from marcedit_cn.workflows.supply.offers import Offer, source_tags

_WORD = re.compile(r"\w+")
_LONGEST = 1500


def _subfields(tags: str, codes: str, record: Record) -> str:
    values = (
        " ".join(
            f"${code} " * (code == "z") + value for code, value in field.subfields if code in tuple(codes)
        )
        for field in record.fields(tags.split())
    )
    return readable(" | ".join(filter(None, values))[:_LONGEST])


def _dates_and_language(record: Record) -> str:
    fixed = record.control("008")
    return " ".join(f"{fixed[7:11]} {fixed[11:15]} {fixed[35:38]}".split())


def _forms(record: Record) -> str:
    return ", ".join(sorted(_(form.value) for form in describe(record).forms))


_PARTS: dict[str, Callable[[Record], str]] = {
    later("Title"): partial(_subfields, "245", "abknpfsc"),
    later("Author"): partial(_subfields, "100 110 111 130", "abcdnpq"),
    later("Uniform title"): partial(_subfields, "240", "amnpr"),
    later("Edition"): partial(_subfields, "250 254 255", "abc"),
    later("Published"): partial(_subfields, "260 264", "abc"),
    later("Dates, language"): _dates_and_language,
    later("Extent"): partial(_subfields, "300 362 773", "agq"),
    later("Form"): _forms,
    later("Series"): partial(_subfields, "440 490 800 810 811 830", "atnpv"),
    later("Identifiers"): partial(_subfields, "010 020 022 024 027 028 035 086 088", "aqz"),
    later("Other names"): partial(_subfields, "700 710 711", "abcdnq"),
}


def _marked(text: str, other: str, colour: str) -> str:
    """As HTML. Whole words are marked, since letters that two titles happen to share mean nothing."""
    words, others = list(_WORD.finditer(text)), _WORD.findall(other.casefold())
    steps = SequenceMatcher(None, [word[0].casefold() for word in words], others, False).get_opcodes()
    style, pieces, done = f"background-color: {theme.colour(colour).name()}", list[str](), 0
    for step, first, stop, *_others in steps:
        if step != "equal" and first < stop:
            start, end = words[first].start(), words[stop - 1].end()
            pieces += (escape(text[done:start]), f'<u style="{style}">{escape(text[start:end])}</u>')
            done = end
    return "".join(pieces) + escape(text[done:])


def _row(name: str, cells: Sequence[str]) -> str:
    return f'<tr><th align="left">{escape(name)}</th>{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'


class SideBySide(QTextBrowser):
    """The text wraps, since volumes of a series may differ only at the end of a long title."""

    def __init__(self, delimiter: str) -> None:
        super().__init__()
        self._delimiter = delimiter
        self.setAccessibleName(_("The records side by side"))
        self.setTabChangesFocus(True)

    def compare(self, ours: Record, tag: str, offers: Sequence[Offer]) -> None:
        """The first offer is the one in question, and the second, if any, its rival."""
        copies = [offer.copy for offer in offers[:2]]
        records = [ours, *(copy.record for copy in copies)]
        numbers = [
            visible(
                " | ".join(to_notation(field, self._delimiter) for field in record.fields(source_tags(tag)))
            )
            for record in records
        ]
        lines = [(_("Call number"), numbers)]
        lines += [(_(name), list(map(text_of, records))) for name, text_of in _PARTS.items()]
        headings = [_("This record"), _("The source's record"), _("Another that matches")][: len(records)]
        width = 87 // len(records)
        top = "".join(f'<th align="left" width="{width}%">{escape(each)}</th>' for each in headings)
        rows = [f'<tr><th width="13%"></th>{top}</tr>']
        for name, texts in lines:
            if any(texts):
                cells = [_marked(texts[0], texts[bool(copies)], "removed")]
                # Where we have nothing, two sources are marked against each other.
                cells += (_marked(texts[at], texts[0] or texts[-at], "added") for at in range(1, len(texts)))
                rows.append(_row(name, cells))
        if copies:
            rows.append(_row(_("Source"), ["", *(escape(readable(copy.place)) for copy in copies)]))
        self.setHtml(f'<table width="100%" cellpadding="3" cellspacing="0">{"".join(rows)}</table>')
