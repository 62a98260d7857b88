"""Reading an SRU reply. Its records go to the MARCXML reader, and no DTD is read, so no entity is either."""

import re
from xml.parsers import expat

from marcedit_cn.i18n import _
from marcedit_cn.marc.format import MAX_NESTING
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.workflows.servers.protocol import Fault, Reply, RequestError, brief, server_says

_HTML = re.compile(rb"<(?:!doctype\s+html|html|body)[\s>]", re.IGNORECASE)
_TITLE = re.compile(rb"<(?:title|h1)[^<>]{0,200}>([^<]{1,200})<", re.IGNORECASE)
# By SRU's numbers. Any other diagnostic may be passing.
_FAULTS = {
    **dict.fromkeys(("3", "4", "66", "235"), Fault.FINAL),  # the login, operation, schema or database
    **dict.fromkeys(("12", "37", "38"), Fault.TOO_LONG),  # a single term needs no `or`
    **dict.fromkeys(("15", "16"), Fault.NO_INDEX),
    "61": Fault.OUT_OF_RANGE,
}
_UNSUPPORTED_VERSION = "5"


class VersionError(RequestError):
    def __init__(self, message: str, wanted: str) -> None:
        super().__init__(message, Fault.FINAL)
        self.wanted = wanted


def _diagnostic(uri: str, text: str, details: str) -> RequestError:
    code, message = uri.rpartition("/")[2], server_says((text or uri) + f" ({details})" * bool(details))
    if code == _UNSUPPORTED_VERSION:
        return VersionError(message, details)
    return RequestError(message, _FAULTS.get(code, Fault.PASSING))


def not_xml() -> RequestError:
    return RequestError(_("The reply is cut short, or is not XML."))


def refuse_declaration(*_declaration: object) -> None:
    raise RequestError(_("The reply has a document type declaration, which is not read."))


def page_title(body: bytes) -> str:
    """What an HTML error page says of itself."""
    from html import unescape

    found = _TITLE.search(body[:20_000])
    return brief(unescape(found[1].decode("utf-8", "replace"))) if found else ""


class _Envelope:
    """The texts of a reply's elements, by their names without a prefix."""

    def __init__(self, data: bytes) -> None:
        self.texts: dict[str, list[str]] = {}
        self.diagnostics: list[RequestError] = []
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
            parts = (self.texts.pop(key, [""])[-1] for key in ("uri", "message", "details"))
            self.diagnostics.append(_diagnostic(*parts))

    def count(self, name: str) -> int | None:
        text = self.texts.get(name, [""])[0]
        return int(text) if text.isdecimal() and len(text) < 12 else None


def read_reply(body: bytes) -> Reply:
    """Raises RequestError if it is no SRU reply, or refuses our version of SRU."""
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
    if not records and envelope.diagnostics and isinstance(envelope.diagnostics[0], VersionError):
        raise envelope.diagnostics[0]
    return Reply(total or 0, first, max(len(data), len(records)), records, envelope.diagnostics)


def diagnosed(body: bytes) -> RequestError | None:
    """The diagnostic in a body that may be anything."""
    try:
        return next(iter(read_reply(body).diagnostics), None)
    except VersionError as error:
        return error
    except RequestError:
        return None
