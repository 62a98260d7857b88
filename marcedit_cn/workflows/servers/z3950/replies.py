"""Reading a server's replies. Nothing of pyasn1's leaves this module: a reply is plain data, or an error."""

from collections.abc import Iterator
from typing import Any

from pyasn1.codec.ber import decoder
from pyasn1.type import univ

from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.servers.protocol import Fault, Reply, RequestError, server_says
from marcedit_cn.workflows.servers.z3950 import messages
from marcedit_cn.workflows.servers.z3950.diagnostics import LoginError, diagnostic, unexplained
from marcedit_cn.workflows.servers.z3950.framing import GarbledError

Members = dict[str, Any]  # those of a message that are present, by their names in `messages`
_SECURITY_VIOLATION = 5  # a reason for closing
_MOST_BITS = 32  # of a count or a code


def _plain(value: Any) -> Any:
    if isinstance(value, univ.Choice):
        return {value.getName(): _plain(value.getComponent())}
    if isinstance(value, univ.Sequence):
        return {name: _plain(member) for name, member in value.items() if member.isValue}
    if isinstance(value, univ.SequenceOf):
        return [_plain(member) for member in value]
    if isinstance(value, univ.Integer):
        if int(value).bit_length() > _MOST_BITS:
            raise GarbledError
        return int(value)
    return str(value) if isinstance(value, univ.ObjectIdentifier) else value.asOctets()


def _decoded(data: bytes, message: messages.Type) -> Any:
    try:
        value, _rest = decoder.decode(data, message)
        if value.isValue:  # or else it lacks a member
            return _plain(value)
    except Exception:  # on damaged bytes, pyasn1 raises many errors that are not its own
        raise GarbledError from None
    raise GarbledError


def _text(data: bytes) -> str:
    return encodings.decode(data, encodings.text_encoding(data))


def read(data: bytes, expected: str) -> Members:
    """A message, which must be of the kind expected. Raises RequestError."""
    response: dict[str, Members] = _decoded(data, messages.RESPONSE)
    if closing := response.get("close"):
        said = _text(closing.get("diagnosticInformation", b""))
        words = " ".join([_("The server has closed the connection."), *[server_says(said)] * bool(said)])
        if closing["closeReason"] == _SECURITY_VIOLATION:
            raise LoginError(words, Fault.FINAL)
        raise RequestError(words, Fault.UNHEARD)
    if expected not in response:
        raise GarbledError
    return response[expected]


def _content(external: Members, syntax: str, message: messages.Type) -> Any:
    """What an EXTERNAL holds, if it is of this syntax; otherwise None."""
    if external.get("directReference") != syntax:
        return None
    (data,) = external["encoding"].values()
    return _decoded(data, message)


def _default_diagnostic(members: Members) -> RequestError:
    detail = _text(members.get("v2Addinfo") or members.get("v3Addinfo") or b"")
    return diagnostic(members["condition"], detail, members["diagnosticSetId"] == messages.BIB1_DIAGNOSTICS)


def _external_diagnostics(external: Members) -> Iterator[RequestError]:
    for entry in _content(external, messages.DIAGNOSTIC_FORMAT, messages.DIAGNOSTICS) or ():
        if default := entry.get("diagnostic", {}).get("defaultDiagRec"):
            yield _default_diagnostic(default)
        elif "message" in entry:
            yield RequestError(server_says(_text(entry["message"])))
    for entry in _content(external, messages.USER_INFORMATION, messages.OTHER_INFORMATION) or ():
        inner = entry.get("externallyDefinedInfo", {})
        if inner.get("directReference") == messages.DIAGNOSTIC_FORMAT:
            yield from _external_diagnostics(inner)


def _any_diagnostic(choice: Members) -> RequestError:
    if "defaultFormat" in choice:
        return _default_diagnostic(choice["defaultFormat"])
    return next(_external_diagnostics(choice["externallyDefined"]), unexplained())


def _diagnostics(response: Members) -> list[RequestError]:
    """Those that speak of the whole request."""
    if "nonSurrogateDiagnostic" in response:
        return [_default_diagnostic(response["nonSurrogateDiagnostic"])]
    return [_any_diagnostic(choice) for choice in response.get("multipleNonSurDiagnostics", ())]


def require_accepted(response: Members) -> None:
    """Of an initResponse. A refusal that gives no reason is taken to be of the login."""
    if not response["result"]:
        reasons = _external_diagnostics(response.get("userInformationField", {}))
        raise next(reasons, LoginError(_("The server has refused the login."), Fault.FINAL))


def count_found(response: Members) -> int:
    """Of a searchResponse. A search that failed may have found only some, so its count is never used."""
    count: int = response["resultCount"]
    diagnostics = _diagnostics(response)
    if not response["searchStatus"] or count < 0 or (diagnostics and not count):
        raise next(iter(diagnostics), unexplained())
    return count


def _record(external: Members, encoding: str) -> Record | None:
    """It goes by the bytes, since servers send MARC 21 under the name of any national format."""
    if opac := _content(external, messages.OPAC, messages.OPAC_RECORD):
        external = opac.get("bibliographicRecord", {"encoding": {}})
    data = external["encoding"].get("octetAligned", b"").lstrip()
    reader, encoding = (MarcXml(data), "") if data.startswith(b"<") else (Iso2709(), encoding)
    spans = reader.split(data, True)[0]
    return reader.read(data[slice(*spans[0])], encoding) if spans else None


def records_sent(response: Members, total: int, encoding: str) -> Reply:
    """Of a presentResponse. With no `encoding`, each record's is worked out as in a file."""
    places = [named["record"] for named in response.get("responseRecords", ())]
    records, diagnostics = list[Record](), _diagnostics(response)
    for place in places:
        if "surrogateDiagnostic" in place:
            diagnostics.append(_any_diagnostic(place["surrogateDiagnostic"]))
        elif record := _record(place["retrievalRecord"], encoding):
            records.append(record)
    return Reply(total, 0, len(places), records, diagnostics)
