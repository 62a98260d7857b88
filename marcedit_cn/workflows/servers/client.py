"""Asking one server one question, a page at a time, and asking again when it fails in passing."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from marcedit_cn.i18n import _, number
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import Server, is_z3950
from marcedit_cn.workflows.servers.pacing import Pacer
from marcedit_cn.workflows.servers.protocol import Explanation, Fault, Protocol, Query, Reply, RequestError

_TRIES = 6  # a server that fails a third of its requests fails so many in a row once in 729 times
_TRIES_WHILE_FAILING = 2  # after those have all failed, until a request succeeds
_TRIES_FOR_EXPLAIN = 4
_MOST_RECORDS = 500  # for one query
# Of a request's failures, the first kind is told.
_RETRIED = (Fault.PASSING, Fault.UNHEARD, Fault.OUT_OF_RANGE)


class Client:
    def __init__(self, server: Server, protocol: Protocol) -> None:
        self._server, self._protocol = server, protocol
        self._longest: dict[str, int] = {}  # by index, where the server has refused a longer query
        self.explanation = Explanation({})
        self.has_answered = False
        self._tries, self._halvings = _TRIES, 0

    def explain(self) -> Explanation:
        """An empty one if the server gives none. Whatever is wrong, a search will meet it and tell it."""
        for failures in range(_TRIES_FOR_EXPLAIN):
            try:
                return self._protocol.explain(failures)
            except RequestError as error:
                if error.fault not in _RETRIED:
                    break
        return Explanation({})

    def indexes_for(self, kind: str) -> list[str]:
        return self.explanation.indexes_for(kind, self._server.indexes[kind])

    def fits(self, query: Query) -> bool:
        return self._protocol.length(query) <= self._longest.get(
            query.index_name, self._protocol.longest_query
        )

    def pages(self, query: Query, first_only: bool = False) -> Iterator[list[Record]]:
        """Raises RequestError, after any pages that did come, unless the whole answer has been read.

        A query that is too long is asked in halves, down to one term at a time for a server with no `or`.
        """
        index, terms = query
        if len(terms) == 1 or self.fits(query):
            try:
                yield from self._pages(query, first_only)
                return
            except RequestError as error:
                if error.fault is not Fault.TOO_LONG:
                    raise
                if len(terms) == 1:  # so its length was not the trouble
                    self._longest.pop(index, None)
                    raise
                self._longest[index] = self._protocol.length(query) // 2
        for half in (terms[: len(terms) // 2], terms[len(terms) // 2 :]):
            yield from self.pages(Query(index, half), first_only)

    def _pages(self, query: Query, first_only: bool) -> Iterator[list[Record]]:
        start, flaw = 1, ""
        while True:
            reply = self._page(query, start, first_only)
            yield reply.records
            start, flaw = start + reply.places, flaw or reply.flaw
            if start > reply.total or first_only:
                break
        if flaw:
            raise RequestError(flaw)

    def _page(self, query: Query, start: int, first_only: bool) -> Reply:
        """Each failure halves the page, and each success doubles it again."""
        errors, flawed = list[RequestError](), None
        for failures in range(self._tries):
            size = max(self._server.page(self.explanation.page) >> self._halvings, 1)
            try:
                reply = self._reply(query, start, size, failures, first_only)
            except RequestError as error:
                if error.fault not in _RETRIED:
                    raise
                errors.append(error)
            else:
                if not reply.flaw:
                    self._tries, self._halvings, self.has_answered = _TRIES, max(self._halvings - 1, 0), True
                    return reply
                flawed = reply
            self._halvings += size > 1
        if flawed and len(errors) <= self._tries / 2:  # some records are better than none
            return flawed
        told = min(reversed(errors), key=lambda each: _RETRIED.index(each.fault))
        if told.fault is not Fault.OUT_OF_RANGE or not self.has_answered:
            self._tries = _TRIES_WHILE_FAILING
        raise told

    def _reply(self, query: Query, start: int, size: int, failures: int, first_only: bool) -> Reply:
        try:
            reply = self._request(query, start, size, failures)
        except RequestError as error:
            if error.fault is not Fault.OUT_OF_RANGE:
                raise
            # Some servers say this of an empty result, and LC's at random. A count has no range to be out of.
            if (count := self._request(query, start, 0, failures)).total:
                raise RequestError(str(error)) from None
            return count
        if reply.total > _MOST_RECORDS and not first_only:
            raise _too_many(reply.total)
        is_first_again = start > 1 and reply.first == 1
        if is_first_again or (not reply.places and (reply.total or start > 1)):
            raise RequestError(_("The server does not send all the records that it says it has found."))
        return reply

    def _request(self, query: Query, start: int, size: int, failures: int) -> Reply:
        reply = self._protocol.search(query, start, size, self.explanation.schema, failures)
        if reply.diagnostics and not reply.places:
            error = reply.diagnostics[0]
            could_be_empty = start == 1 and not reply.total
            raise (
                RequestError(str(error))
                if error.fault is Fault.OUT_OF_RANGE and not could_be_empty
                else error
            )
        return reply


def _too_many(count: int) -> RequestError:
    message = _("One identifier finds {count} records, which is too many to compare.", count=number(count))
    return RequestError(message, Fault.TOO_MANY)


def _protocol_for(server: Server, pacer: Pacer) -> Protocol:
    """Each brings a library in, so it is imported only when a request is to be made."""
    if is_z3950(server.address):
        from marcedit_cn.workflows.servers.z3950.protocol import Z3950

        return Z3950(server, pacer)
    from marcedit_cn.workflows.servers.sru.protocol import Sru

    return Sru(server, pacer)


@contextmanager
def connected(server: Server, heed_cancel: Callable[[], None]) -> Iterator[Client]:
    """Nothing is sent until the client is asked. `heed_cancel` is called while it waits, and may raise."""
    server = server._replace(address=passwords.with_secrets(server.address))
    with closing(_protocol_for(server, Pacer(server, heed_cancel))) as protocol:
        yield Client(server, protocol)
