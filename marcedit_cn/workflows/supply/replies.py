"""Reading an SRU reply. Its records go to the MARCXML reader, and no DTD is read, so no entity is either."""

import re
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple
from xml.parsers import expat

from marcedit_cn.i18n import _
from marcedit_cn.marc.format import MAX_NESTING
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.notation import one_line
from marcedit_cn.marc.record import Record

_HTML = re.compile(rb"<(?:!doctype\s+html|html|body)[\s>]", re.IGNORECASE)
_TITLE = re.compile(rb"<(?:title|h1)[^<>]{0,200}>([^<]{1,200})<", re.IGNORECASE)


class Fault(Enum):
    PASSING = auto()  # the same request may well succeed
    OUT_OF_RANGE = auto()  # so may this one; or else nothing was found
    UNHEARD = auto()  # so may this one; but if that lasts, the server is gone
    TOO_LONG = auto()  # a shorter query may succeed
    TOO_MANY = auto()  # a query that finds fewer may
    NO_INDEX = auto()
    FINAL = auto()  # no request would fare better


# By SRU's numbers. Any other diagnostic may be passing.
_FAULTS = {
    **dict.fromkeys(("3", "4", "66", "235"), Fault.FINAL),  # the login, operation, schema or database
    **dict.fromkeys(("12", "38"), Fault.TOO_LONG),
    **dict.fromkeys(("15", "16"), Fault.NO_INDEX),
    "61": Fault.OUT_OF_RANGE,
}


class RequestError(Exception):
    """A request that gave nothing to use."""

    def __init__(self, message: str, fault: Fault = Fault.PASSING) -> None:
        super().__init__(message)
        self.fault = fault


class Diagnostic(NamedTuple):
    code: str  # its number in SRU's list, or in the server's own
    text: str

    def error(self) -> RequestError:
        message = _("The server says: {message}", message=self.text)
        return RequestError(message, _FAULTS.get(self.code, Fault.PASSING))


class Reply(NamedTuple):
    total: int
    first: int  # the position that it gives its first record, or 0
    places: int  # how many positions it fills, with a record or with a diagnostic
    records: list[Record]
    diagnostics: list[Diagnostic]

    @property
    def flaw(self) -> str:
        """Why a position has no record that can be read, if one has none."""
        if len(self.records) == self.places and not any(record.locked for record in self.records):
            return ""
        if self.diagnostics:
            return str(self.diagnostics[0].error())
        return _("A record in the reply cannot be read as MARCXML.")


def not_xml() -> RequestError:
    return RequestError(_("The reply is cut short, or is not XML."))


def refuse_declaration(*_declaration: object) -> None:
    raise RequestError(_("The reply has a document type declaration, which is not read."))


def _brief(text: str) -> str:
    return one_line(" ".join(text.split())[:200])


def page_title(body: bytes) -> str:
    """What an HTML error page says of itself."""
    from html import unescape

    found = _TITLE.search(body[:20_000])
    return _brief(unescape(found[1].decode("utf-8", "replace"))) if found else ""


class _Envelope:
    """The texts of a reply's elements, by their names without a prefix."""

    def __init__(self, data: bytes) -> None:
        self.texts: dict[str, list[str]] = {}
        self.diagnostics: list[Diagnostic] = []
        self._open: list[list[str]] = []
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_declaration
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda text: self._open[-1].append(text)
        parser.Parse(data, True)

    def _start(self, _name: str, _attributes: object) -> None:
        if len(self._open) >= MAX_NESTING:
            raise RequestError(_("It is nested more than {limit} levels deep.", limit=MAX_NESTING))
        self._open.append([])

    def _end(self, name: str) -> None:
        name = name.rpartition(":")[2]
        self.texts.setdefault(name, []).append("".join(self._open.pop()).strip())
        if name == "diagnostic":
            uri, message, details = (self.texts.pop(key, [""])[-1] for key in ("uri", "message", "details"))
            text = f"{message or uri} ({details})" if details else message or uri
            self.diagnostics.append(Diagnostic(uri.rpartition("/")[2], _brief(text)))

    def count(self, name: str) -> int | None:
        text = self.texts.get(name, [""])[0]
        return int(text) if text.isdecimal() and len(text) < 12 else None


def read_reply(body: bytes) -> Reply:
    """Raises RequestError if it is no SRU reply."""
    if _HTML.search(body[:2000]) and b"searchRetrieveResponse" not in body[:2000]:
        page = _("The server sent a web page, not an SRU reply.")
        raise RequestError(f"{page} “{title}”" if (title := page_title(body)) else page)
    reader = MarcXml(body)
    spans, _used = reader.split(body, True)
    # Without its records, so that one that is broken does not lose the others.
    edges = [0, *(edge for span in spans for edge in span), len(body)]
    try:
        envelope = _Envelope(
            b"".join(body[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True)).lstrip()
        )
    except (expat.ExpatError, LookupError, ValueError):
        raise not_xml() from None
    total = envelope.count("numberOfRecords")
    if total is None and not envelope.diagnostics:
        raise RequestError(_("The reply is not an SRU search result. Check the address."))
    records = [reader.read(body[start:end]) for start, end in spans]
    data = envelope.texts.get("recordData", [])
    for packed in (text.encode() for text in data if text[:1] == "<"):  # records packed as strings
        records += (MarcXml().read(packed[start:end]) for start, end in MarcXml().split(packed, True)[0])
    first = envelope.count("recordPosition") or 0
    return Reply(total or 0, first, max(len(data), len(records)), records, envelope.diagnostics)


def diagnosed(body: bytes) -> RequestError | None:
    """The diagnostic in a body that may be anything."""
    with suppress(RequestError):
        if diagnostics := read_reply(body).diagnostics:
            return diagnostics[0].error()
    return None
