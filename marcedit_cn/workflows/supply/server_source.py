"""The source that is a server: what is asked, of which index, and in what batches."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from statistics import mode

from marcedit_cn.i18n import _, counted, later
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.servers import passwords, protocol
from marcedit_cn.workflows.servers.addresses import Server
from marcedit_cn.workflows.servers.cache import Cache
from marcedit_cn.workflows.servers.client import Client, connected
from marcedit_cn.workflows.servers.protocol import Fault, RequestError
from marcedit_cn.workflows.supply.description import title_key
from marcedit_cn.workflows.supply.identifiers import TITLE, UNNAMED, Identifier, Key, keys_of
from marcedit_cn.workflows.supply.matching import WantedRecord
from marcedit_cn.workflows.supply.sources import KIND, Search, Source
from marcedit_cn.workflows.supply.spellings import index_kind, query_for

_ROUND = 100  # records that are settled together
_MOST_FAILURES = 3  # identifiers in a row, each asked for alone, after which an index is dropped
_NO_INDEX_FOR = {
    protocol.ISBN: later("It has no index of ISBNs."),
    protocol.ISSN: later("It has no index of ISSNs."),
    protocol.LCCN: later("It has no index of LCCNs."),
    protocol.CONTROL: later("It has no index of OCLC and system numbers."),
    protocol.TITLE: later("It has no index of titles."),
}


class ServerSource(Source):
    def __init__(self, server: Server, fresh: bool = False) -> None:
        """With `fresh`, the server is asked even what it has answered lately."""
        self.server, self.name, self._fresh = server, server.name, fresh

    def search(self, search: Search) -> None:
        def heed_cancel() -> None:
            search.progress(session.done)

        with (
            closing(Cache(passwords.without_secrets(self.server.address), self._fresh)) as cache,
            connected(self.server, heed_cancel) as client,
        ):
            session = _Session(self.server, search, cache, client)
            session.run()


def _is_first_choice(identifier: Identifier) -> bool:
    return bool(identifier.standing) and identifier.key[0] not in (TITLE, UNNAMED)


class _Session:
    def __init__(self, server: Server, search: Search, cache: Cache, client: Client) -> None:
        self._server, self._search, self._cache, self._client = server, search, cache, client
        self._answered: set[Key] = set()
        self._found: set[Key] = set()
        self._working: set[str] = set()  # the indexes that have answered
        self._dropped: dict[str, str] = {}  # those that are asked no more, each with why
        self._given_up = False
        self._records_done = 0
        self.done = 0.0

    def run(self) -> None:
        search, client, remembered = self._search, self._client, self._cache.explanation()
        client.explanation = remembered or client.explain()
        for start in range(0, len(search.wanted), _ROUND):
            self._settle(search.wanted[start : start + _ROUND])
        # If an index was refused, the explanation may have been lost on the way.
        if not remembered and client.has_answered and not self._dropped:
            self._cache.put_explanation(client.explanation)
        # A refused index is no failure where other identifiers have done its work.
        told = search.notices if len(search.settled) == len(search.wanted) else search.failures
        told += map(self._named, self._refusals())

    def _named(self, message: object) -> str:
        return _("{name}: {parts}", name=self._server.name, parts=message)

    def _refusals(self) -> Iterator[str]:
        refused: dict[str, list[str]] = {}
        for index, why in self._dropped.items():
            if index not in self._working:
                refused.setdefault(why, []).append(index)
        for why, names in refused.items():
            yield counted(
                "The index {index} cannot be searched. {cause}",
                "The indexes {index} cannot be searched. {cause}",
                len(names),
                index=", ".join(names),
                cause=why,
            )

    def _settle(self, wanted: Sequence[WantedRecord]) -> None:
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
            self._search.settled.update(one.at for one in wanted if self._is_settled(one))

    def _is_found(self, wanted: WantedRecord) -> bool:
        return any(each.key in self._found for each in wanted.identifiers if _is_first_choice(each))

    def _is_settled(self, wanted: WantedRecord) -> bool:
        """A record that has been found needs no more than the server is able to answer."""
        waiting = [each for each in wanted.identifiers if each.key not in self._answered]
        if self._is_found(wanted):
            return not any(_is_first_choice(each) and self._index_for(index_kind(each)) for each in waiting)
        return not waiting

    def _report(self, records: float) -> None:
        self.done = (self._records_done + records) / len(self._search.wanted)
        self._search.progress(self.done)

    def _index_for(self, kind: str) -> str:
        return next((each for each in self._client.indexes_for(kind) if each not in self._dropped), "")

    def _ask(self, identifiers: Sequence[Identifier]) -> Iterator[float]:
        """Yields the fraction done. A batch uses one index, so that a refused index loses no more."""
        by_kind: dict[str, list[Identifier]] = {}
        for each in {each.key: each for each in identifiers if each.key not in self._answered}.values():
            by_kind.setdefault(index_kind(each), []).append(each)
        total, done = sum(map(len, by_kind.values())), 0
        for kind, waiting in by_kind.items():
            if not self._client.indexes_for(kind):
                self._answered.update(each.key for each in waiting)
                self._search.notices.append(self._named(_(_NO_INDEX_FOR[kind])))
            while index := self._index_for(kind):
                for count in self._ask_index(index, self._not_cached(index, waiting)):
                    done += count
                    yield min(done / total, 1)
                if index not in self._dropped:
                    break
        yield 1

    def _not_cached(self, index: str, identifiers: Sequence[Identifier]) -> list[Identifier]:
        for each in identifiers:
            if (
                each.key not in self._answered
                and (cached := self._cache.records(query_for(index, [each]))) is not None
            ):
                self._take([each], cached)
                self._answered.add(each.key)
        return [each for each in identifiers if each.key not in self._answered]

    def _ask_index(self, index: str, waiting: list[Identifier]) -> Iterator[int]:
        """Yields how many are done with. Asking for one alone shows whether it or the index is at fault."""
        most, failures, in_a_row = len(waiting), list[RequestError](), list[RequestError]()
        while waiting and index not in self._dropped and not self._given_up:
            batch = self._batch_from(index, waiting[:most])
            try:
                self._ask_batch(index, batch)
                most, in_a_row = 2 * len(batch) if len(batch) == most else most, []
            except RequestError as error:
                if len(batch) > 1 and error.fault not in (Fault.FINAL, Fault.NO_INDEX):
                    most = len(batch) // 2 if error.fault is Fault.TOO_MANY else 1
                    continue
                failures.append(error)
                if error.fault is not Fault.TOO_MANY:
                    in_a_row.append(error)
                    self._judge(index, in_a_row, is_last=len(waiting) == 1)
            del waiting[: len(batch)]
            yield len(batch)
        if index in self._working or index not in self._dropped:  # or else it is told as a refusal
            self._search.failures += map(self._named, failures)

    def _judge(self, index: str, in_a_row: Sequence[RequestError], is_last: bool) -> None:
        """Servers refuse an index with any code, so a failure that lasts is taken for a refusal."""
        lasts = len(in_a_row) >= _MOST_FAILURES or (is_last and index not in self._working)
        heard = [each for each in in_a_row if each.fault is not Fault.UNHEARD]
        if in_a_row[-1].fault is Fault.FINAL or (lasts and not heard):
            self._given_up = True
        elif in_a_row[-1].fault is Fault.NO_INDEX or lasts:
            self._dropped[index] = mode(map(str, heard))

    def _batch_from(self, index: str, waiting: Sequence[Identifier]) -> Sequence[Identifier]:
        for count, each in enumerate(waiting[1:], 1):
            if each.key[0] == TITLE or not self._client.fits(query_for(index, waiting[: count + 1])):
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
        query, records = query_for(index, batch), list[Record]()
        try:
            # A title such as Annual report finds thousands, and could give only a doubtful match.
            for page in self._client.pages(query, first_only=batch[0].key[0] == TITLE):
                records += page
                self._working.update([index] if page else ())
        except RequestError as error:
            if error.fault is not Fault.OUT_OF_RANGE or not self._client.has_answered:
                raise
            # It answers other questions, so this is its way of finding nothing. That is too unsure to cache.
            self._answered.update(each.key for each in batch)
            self._search.notices.append(
                self._named(_("Taken to mean that nothing was found: {cause}", cause=error))
            )
            return
        finally:
            placed = self._take(batch, records)
        self._working.add(index)
        for each in batch:
            self._cache.put_records(query_for(index, [each]), placed[each.key])
            self._answered.add(each.key)
