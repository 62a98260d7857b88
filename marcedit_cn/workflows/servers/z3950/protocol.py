"""Asking a Z39.50 server for records: log in once, search once for each query, and fetch it by pages."""

import unicodedata
from functools import partial
from threading import Event
from urllib.parse import unquote_to_bytes, urlsplit

from marcedit_cn.marc import encodings
from marcedit_cn.workflows.servers.addresses import Z3950_PORT, Server
from marcedit_cn.workflows.servers.pacing import Pacer
from marcedit_cn.workflows.servers.passwords import login_advice
from marcedit_cn.workflows.servers.protocol import (
    CONTROL,
    ISBN,
    ISSN,
    LCCN,
    TITLE,
    Explanation,
    Fault,
    Protocol,
    Query,
    Reply,
    RequestError,
)
from marcedit_cn.workflows.servers.z3950 import messages, replies, requests
from marcedit_cn.workflows.servers.z3950.connection import Connection
from marcedit_cn.workflows.servers.z3950.diagnostics import FormatError, LoginError
from marcedit_cn.workflows.servers.z3950.framing import GarbledError

_STANDARD_NUMBER, _OCLC_NUMBER, _LOCAL_NUMBER, _ANYWHERE = "1=1007", "1=1211", "1=12", "1=1016"
# Where else a number may be, if a server refuses the usual index. Few servers can say what they have.
_WIDER = {
    **{kind: [_STANDARD_NUMBER, _ANYWHERE] for kind in (ISBN, ISSN, LCCN)},
    CONTROL: [_OCLC_NUMBER, _ANYWHERE, _LOCAL_NUMBER],
    TITLE: [],
}
# A syntax and an element set, to be tried in turn.
_FORMATS = ((messages.MARC21, "F"), (messages.MARC21, ""), (messages.XML, "marcxml"), (messages.OPAC, "F"))


def _spelled(terms: tuple[str, ...], encoding: str) -> list[bytes]:
    """Also without accents, which is how a server that expects another encoding can still find a title."""
    decomposed = (unicodedata.normalize("NFD", term) for term in terms)
    bare = ("".join(char for char in term if not unicodedata.combining(char)) for term in decomposed)
    encoding = encoding if encoding in encodings.TEXT_ENCODINGS else "utf-8"
    return list(dict.fromkeys(encodings.encode(term, encoding, "replace") for term in (*terms, *bare)))


class _Association:
    """One connection, and what the server remembers for as long as it lasts."""

    def __init__(self, server: Server, login: requests.Login) -> None:
        parts = urlsplit(server.address)
        self.connection = Connection(parts.hostname or "", parts.port or Z3950_PORT)
        self._login, self._is_open = login, False
        self._databases = [name.encode() for name in server.database.split("+")]
        self._encoding = server.parameter("encoding").lower()
        self._total, self._found_by = 0, Query("", ())
        self._format = _FORMATS[0]

    def page(self, query: Query, start: int, size: int, _abandoned: Event) -> Reply:
        if not self._is_open:
            self._open()
        if start == 1 or query != self._found_by:
            use, terms = int(query.index_name.partition("=")[2]), _spelled(query.terms, self._encoding)
            self._found_by = Query("", ())
            response = self.connection.exchange(
                requests.search(self._databases, use, terms), "searchResponse"
            )
            try:
                self._total, self._found_by = replies.count_found(response), query
            except RequestError as refusal:
                return Reply(0, 0, 0, [], [refusal])
        count = min(size, self._total - start + 1)
        return self._present(start, count) if count > 0 else Reply(self._total, 0, 0, [], [])

    def _open(self) -> None:
        try:
            replies.require_accepted(self.connection.exchange(requests.init(self._login), "initResponse"))
        except GarbledError:
            raise GarbledError(Fault.FINAL) from None
        self._is_open = True

    def _present(self, start: int, count: int) -> Reply:
        """In the format that last served, or else in the first that does."""
        refusals = []
        for each in dict.fromkeys((self._format, *_FORMATS)):
            response = self.connection.exchange(requests.present(start, count, *each), "presentResponse")
            reply = replies.records_sent(response, self._total, self._encoding)
            if any(not record.locked for record in reply.records):
                self._format = each
                return reply
            refusals.append(reply)
            if not any(isinstance(error, FormatError) for error in refusals[0].diagnostics):
                break
        self._found_by = Query("", ())  # the server may have lost what it found
        return refusals[0]


class Z3950(Protocol):
    longest_query = 24  # terms

    def __init__(self, server: Server, pacer: Pacer) -> None:
        self._server, self._pacer = server, pacer
        parts = urlsplit(server.address)
        self._logins = requests.logins(
            *(unquote_to_bytes(part or "") for part in (parts.username, parts.password))
        )
        self._association: _Association | None = None

    def length(self, query: Query) -> int:
        return len(query.terms)

    def explain(self, failures: int) -> Explanation:
        return Explanation({kind: [self._server.indexes[kind], *wider] for kind, wider in _WIDER.items()})

    def search(self, query: Query, start: int, size: int, schema: str, failures: int) -> Reply:
        while True:
            try:
                return self._page(query, start, size, failures)
            except LoginError as error:
                if len(self._logins) == 1:
                    raise RequestError(f"{error} {login_advice(self._server.address)}", Fault.FINAL) from None
                del self._logins[0]

    def _page(self, query: Query, start: int, size: int, failures: int) -> Reply:
        """A connection that has failed is not used again: a late reply could be taken for the next."""
        association = self._association or _Association(self._server, self._logins[0])
        self._association = None
        try:
            reply = self._pacer.run(partial(association.page, query, start, size), failures)
            # FOLIO tries a login only when it is searched.
            if not reply.places and reply.diagnostics and isinstance(reply.diagnostics[0], LoginError):
                raise reply.diagnostics[0]
        except BaseException:
            association.connection.close()
            raise
        self._association = association
        return reply

    def close(self) -> None:
        if self._association:
            self._association.connection.close(with_farewell=True)
