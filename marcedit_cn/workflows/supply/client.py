"""Asking one server one question, a page at a time, and asking again when it fails in passing."""

from collections.abc import Callable, Iterator

from marcedit_cn.i18n import _, number
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.supply.explain import Explanation, read_explanation
from marcedit_cn.workflows.supply.queries import Server
from marcedit_cn.workflows.supply.replies import Fault, Reply, RequestError, diagnosed, read_reply

_TRIES = 6  # a server that fails a third of its requests fails so many in a row once in 729 times
_TRIES_WHILE_FAILING = 2  # after those have all failed, until a request succeeds
_TRIES_FOR_EXPLAIN = 4
_MOST_RECORDS = 500  # for one query
_RETRIED = (
    Fault.PASSING,
    Fault.UNHEARD,
    Fault.OUT_OF_RANGE,
)  # of a request's failures, the first kind is told


class Client:
    def __init__(self, server: Server, get: Callable[[str, int], bytes]) -> None:
        """`get` takes an address, and how many times the request has failed."""
        self._server, self._get = server, get
        self.explanation = Explanation({})
        self.has_answered = False
        self._tries, self._halvings = _TRIES, 0

    def explain(self) -> Explanation:
        """An empty one if the server gives none. Whatever is wrong, a search will meet it and tell it."""
        for failures in range(_TRIES_FOR_EXPLAIN):
            try:
                body = self._get(self._server.explain_url(), failures)
                explanation = read_explanation(body)
                if not any(explanation.indexes.values()) and (error := diagnosed(body)):
                    raise error
                return explanation
            except RequestError as error:
                if error.fault not in _RETRIED:
                    break
        return Explanation({})

    def pages(self, query: str, first_only: bool) -> Iterator[list[Record]]:
        """Raises RequestError, after any pages that did come, unless the whole answer has been read."""
        start, flaw = 1, ""
        while True:
            reply = self._page(query, start, first_only)
            yield reply.records
            start, flaw = start + reply.places, flaw or reply.flaw
            if start > reply.total or first_only:
                break
        if flaw:
            raise RequestError(flaw)

    def _page(self, query: str, start: int, first_only: bool) -> Reply:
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

    def _reply(self, query: str, start: int, size: int, failures: int, first_only: bool) -> Reply:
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

    def _request(self, query: str, start: int, size: int, failures: int) -> Reply:
        reply = read_reply(self._get(self._server.url(query, start, size, self.explanation.schema), failures))
        if reply.diagnostics and not reply.places:
            error = reply.diagnostics[0].error()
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
