"""Asking one server one question, a page at a time, and asking again when it fails in passing."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from marcedit_cn.i18n import _, number
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.supply.explain import Explanation, read_explanation
from marcedit_cn.workflows.supply.queries import Server
from marcedit_cn.workflows.supply.replies import Fault, Reply, RequestError, diagnosed, read_reply

_TRIES = 6  # a server that fails a third of its requests fails so many in a row once in 729 times
_TRIES_WHILE_FAILING = 2  # after those have all failed, until a request succeeds
_TRIES_FOR_EXPLAIN = 4
_MOST_RECORDS = 500  # for one query
_RETRIED = (Fault.PASSING, Fault.OUT_OF_RANGE, Fault.UNHEARD)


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
        self._halvings = max(self._halvings - 1, 0)  # pages grow back, a step with each question
        while True:
            reply = self._page(query, start, first_only)
            yield reply.records
            start, flaw = start + reply.places, flaw or reply.flaw
            if start > reply.total or first_only:
                break
        if flaw:
            raise RequestError(flaw)

    def _page(self, query: str, start: int, first_only: bool) -> Reply:
        """If every try has a flaw, the records of the last are better than none."""
        outcome: Reply | RequestError
        for failures in range(self._tries):
            size = max(self._server.page(self.explanation.page) >> self._halvings, 1)
            try:
                outcome = self._reply(query, start, size, failures, first_only)
            except RequestError as error:
                if error.fault not in _RETRIED:
                    raise
                outcome = error
            if isinstance(outcome, Reply) and not outcome.flaw:
                self._tries, self.has_answered = _TRIES, True
                return outcome
            self._halvings += size > 1
        if isinstance(outcome, Reply):
            return outcome
        if outcome.fault is not Fault.OUT_OF_RANGE or not self.has_answered:
            self._tries = _TRIES_WHILE_FAILING
        raise outcome

    def _reply(self, query: str, start: int, size: int, failures: int, first_only: bool) -> Reply:
        def asked(size: int) -> Reply:
            url = self._server.url(query, start, size, self.explanation.schema)
            return read_reply(self._get(url, failures))

        reply = asked(size)
        if reply.diagnostics and not reply.places:
            error = reply.diagnostics[0].error()
            if error.fault is Fault.OUT_OF_RANGE and (start > 1 or reply.total):
                error.fault = Fault.PASSING
            # Some servers say this of an empty result, and LC's at random. A count has no range to be out of.
            if error.fault is Fault.OUT_OF_RANGE:
                with suppress(RequestError):
                    if not (count := asked(0)).total and not count.diagnostics:
                        return count
            raise error
        if reply.total > _MOST_RECORDS and not first_only:
            raise _too_many(reply.total)
        if start <= reply.total and (not reply.places or (start > 1 and reply.first == 1)):
            raise RequestError(_("The server does not send all the records that it says it has found."))
        return reply


def _too_many(count: int) -> RequestError:
    message = _("One identifier finds {count} records, which is too many to compare.", count=number(count))
    return RequestError(message, Fault.TOO_MANY)
