"""The source that is an SRU server: what is asked, in what batches, and what is done when it fails."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from urllib.parse import quote

from marcedit_cn.i18n import _, number
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.supply.cache import Cache
from marcedit_cn.workflows.supply.description import title_key
from marcedit_cn.workflows.supply.identifiers import TITLE, UNNAMED, Identifier, Key, keys_of
from marcedit_cn.workflows.supply.matching import Wanted
from marcedit_cn.workflows.supply.queries import Server
from marcedit_cn.workflows.supply.replies import Reply, RequestError, read_reply
from marcedit_cn.workflows.supply.sources import KIND, Search, Source

_ROUND = 100  # records that are settled together
_LONGEST_QUERY = 3500  # as it is in the address; servers and proxies refuse much over 4,000
_MOST_RECORDS = 500  # for one query
_MOST_FAILURES = 3  # in a row
# SRU's diagnostics, and HTTP's statuses.
_NO_SUCH_INDEX, _TOO_LONG, _NO_SUCH_DATABASE = {"15", "16"}, {"12", "38"}, "235"
_TOO_LONG_STATUSES = (400, 413, 414, 431)


class _TooMuchError(RequestError):
    """A smaller batch may succeed."""


class SruSource(Source):
    def __init__(self, server: Server, fresh: bool = False) -> None:
        """With `fresh`, the server is asked even what it has answered lately."""
        self.server, self.name, self._fresh = server, server.name, fresh

    def search(self, search: Search) -> None:
        from marcedit_cn.workflows.supply.connection import Connection

        def heed_cancel() -> None:
            search.progress(session.done)

        with (
            closing(Cache(self.server.address)) as cache,
            closing(Connection(self.server.address, self.server.interval, heed_cancel)) as connection,
        ):
            session = _Session(self.server, search, cache, connection.get, self._fresh)
            for start in range(0, len(search.wanted), _ROUND):
                session.settle(search.wanted[start : start + _ROUND])


def _is_first_choice(identifier: Identifier) -> bool:
    return bool(identifier.standing) and identifier.key[0] not in (TITLE, UNNAMED)


class _Session:
    def __init__(
        self, server: Server, search: Search, cache: Cache, get: Callable[[str], bytes], fresh: bool
    ) -> None:
        self._server, self._search, self._cache, self._get, self._fresh = server, search, cache, get, fresh
        self._answered: set[Key] = set()
        self._found: set[Key] = set()
        self._refused_indexes: set[str] = set()
        self._failures_in_a_row = 0
        self._longest = _LONGEST_QUERY
        self._records_done = 0
        self.done = 0.0

    def settle(self, wanted: Sequence[Wanted]) -> None:
        """What can give only a doubtful match is sent only for the records that nothing else finds."""
        try:
            first = [each for one in wanted for each in one.identifiers if _is_first_choice(each)]
            for fraction in self._ask(first):
                self._report(len(wanted) * fraction * 0.9)
            unfound = [one for one in wanted if not self._is_found(one)]
            for fraction in self._ask(
                [each for one in unfound for each in one.identifiers if not _is_first_choice(each)]
            ):
                self._report(len(wanted) * (0.9 + fraction * 0.1))
        finally:
            self._records_done += len(wanted)
            for one in wanted:
                needed = filter(_is_first_choice, one.identifiers) if self._is_found(one) else one.identifiers
                if all(each.key in self._answered for each in needed):
                    self._search.settled.add(one.at)

    def _is_found(self, wanted: Wanted) -> bool:
        return any(each.key in self._found for each in wanted.identifiers if _is_first_choice(each))

    def _report(self, records: float) -> None:
        self.done = (self._records_done + records) / len(self._search.wanted)
        self._search.progress(self.done)

    def _ask(self, identifiers: Sequence[Identifier]) -> Iterator[float]:
        """Yields the fraction done. A batch uses one index, so that a refused index loses no more."""
        by_index: dict[str, list[Identifier]] = {}
        for each in {each.key: each for each in identifiers if each.key not in self._answered}.values():
            cached = None if self._fresh else self._cache.get(self._server.clause(each))
            if cached is None:
                by_index.setdefault(self._server.index_for(each), []).append(each)
            else:
                self._take([each], cached)
                self._answered.add(each.key)
        total, done = sum(map(len, by_index.values())), 0
        for index, waiting in by_index.items():
            most = len(waiting)
            while waiting and index not in self._refused_indexes and self._failures_in_a_row < _MOST_FAILURES:
                batch = self._batch_from(waiting[:most])
                try:
                    self._ask_batch(index, batch)
                    self._failures_in_a_row = 0
                except RequestError as error:
                    if isinstance(error, _TooMuchError) and len(batch) > 1:
                        most = len(batch) // 2
                        continue
                    self._search.failures.append(_("{name}: {parts}", name=self._server.name, parts=error))
                    if index not in self._refused_indexes:
                        self._failures_in_a_row += _MOST_FAILURES if error.final else 1
                del waiting[: len(batch)]
                done += len(batch)
                yield done / total
        yield 1

    def _batch_from(self, waiting: Sequence[Identifier]) -> Sequence[Identifier]:
        length = 0
        for count, each in enumerate(waiting):
            length += len(quote(f"{self._server.clause(each)} or ", safe=""))
            if count and (length > self._longest or each.key[0] == TITLE):
                return waiting[:count]
        return waiting

    def _take(self, batch: Sequence[Identifier], records: Sequence[Record]) -> dict[Key, list[Record]]:
        """A server's search is looser than ours, so each record is placed by its own identifiers."""
        placed: dict[Key, list[Record]] = {each.key: [] for each in batch}
        for record in records:
            if not record.locked and kind_of(record) == KIND:
                self._search.matcher.add(self._server.name, record)
                for key in {*keys_of(record), (TITLE, title_key(record))}:
                    if key in placed:
                        placed[key].append(record)
                        self._found.add(key)
        return placed

    def _ask_batch(self, index: str, batch: Sequence[Identifier]) -> None:
        records: list[Record] = []
        try:
            for page in self._pages(index, batch):
                records += page
        finally:
            placed = self._take(batch, records)
        for each in batch:
            self._cache.put(self._server.clause(each), placed[each.key])
            self._answered.add(each.key)

    def _pages(self, index: str, batch: Sequence[Identifier]) -> Iterator[list[Record]]:
        """Raises RequestError, after any pages that did come, unless the whole answer has been read."""
        query, start, fault = " or ".join(map(self._server.clause, batch)), 1, ""
        while True:
            reply = self._reply(index, query, start)
            if reply.total > _MOST_RECORDS and batch[0].key[0] != TITLE:
                raise _TooMuchError(
                    _(
                        "One identifier finds {count} records, which is too many to compare.",
                        count=number(reply.total),
                    )
                )
            if start <= reply.total and (not reply.places or (start > 1 and reply.first == 1)):
                raise RequestError(_("The server does not send all the records that it says it has found."))
            yield reply.records
            if reply.diagnostics:
                fault = _("The server says: {message}", message=reply.diagnostics[0].text)
            elif len(reply.records) < reply.places or any(record.locked for record in reply.records):
                fault = _("A record in the reply cannot be read as MARCXML.")
            start += reply.places
            # A title such as Annual report finds thousands, and could give only a doubtful match.
            if start > reply.total or batch[0].key[0] == TITLE:
                break
        if fault:
            raise RequestError(fault)

    def _reply(self, index: str, query: str, start: int) -> Reply:
        try:
            reply = read_reply(self._get(self._server.url(query, start)))
        except RequestError as error:
            if error.status in _TOO_LONG_STATUSES:
                raise self._too_long(query, str(error)) from None
            raise
        if reply.diagnostics and not reply.places:
            code, text = reply.diagnostics[0]
            message = _("The server says: {message}", message=text)
            if code in _TOO_LONG:
                raise self._too_long(query, message)
            if code in _NO_SUCH_INDEX:
                self._refused_indexes.add(index)
                message = _("The index {index} cannot be searched.", index=index) + " " + message
            # Some servers call the first position of an empty result out of range.
            if not (code == "61" and start == 1 and not reply.total):
                raise RequestError(message, final=code == _NO_SUCH_DATABASE)
            return reply._replace(diagnostics=[])
        return reply

    def _too_long(self, query: str, message: str) -> RequestError:
        self._longest = min(self._longest, len(quote(query, safe="")) // 2)
        return _TooMuchError(message)
