"""The addresses and the CQL that ask an SRU server for records."""

import re
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from marcedit_cn.workflows.servers.addresses import Server
from marcedit_cn.workflows.servers.pacing import Pacer
from marcedit_cn.workflows.servers.protocol import Explanation, Protocol, Query, Reply
from marcedit_cn.workflows.servers.sru.connection import Connection
from marcedit_cn.workflows.servers.sru.explain import read_explanation
from marcedit_cn.workflows.servers.sru.replies import VersionError, diagnosed, read_reply

T = TypeVar("T")
_VERSIONS = ("1.2", "1.1", "2.0")
_OUR_PARAMETERS = {"operation", "query", "startrecord", "maximumrecords", "recordschema", "recordpacking"}


def quoted(term: str) -> str:
    """A CQL term in which no character of the record has a meaning."""
    return '"' + re.sub(r'[\\"*?^]', r"\\\g<0>", term) + '"'


def cql(query: Query) -> str:
    return " or ".join(f"{query.index_name}={quoted(term)}" for term in query.terms)


def search_parameters(server: Server, query: Query, start: int, size: int, schema: str) -> dict[str, str]:
    return {
        "operation": "searchRetrieve",
        "recordSchema": server.parameter("recordschema") or schema,
        "maximumRecords": str(size),
        "startRecord": str(start),
        "query": cql(query),
    }


def url(server: Server, version: str, ours: dict[str, str]) -> str:
    """Parameters of the address itself, such as a key or a version, are kept. A login is sent apart."""
    parts = urlsplit(server.address)
    own = {name: value for name, value in parse_qsl(parts.query) if name.lower() not in _OUR_PARAMETERS}
    query = urlencode({"version": version} | own | ours, quote_via=quote)
    return parts._replace(netloc=server.host, query=query, fragment="").geturl()


def _explanation_in(body: bytes) -> Explanation:
    explanation = read_explanation(body)
    if not any(explanation.indexes.values()) and (error := diagnosed(body)):
        raise error
    return explanation


class Sru(Protocol):
    longest_query = 3500  # as it is in the address; servers and proxies refuse much over 4,000

    def __init__(self, server: Server, pacer: Pacer) -> None:
        self._server, self._connection = server, Connection(server.address, pacer)
        self._version = server.version

    def length(self, query: Query) -> int:
        return len(quote(cql(query), safe=""))

    def explain(self, failures: int) -> Explanation:
        return self._ask({"operation": "explain"}, _explanation_in, failures)

    def search(self, query: Query, start: int, size: int, schema: str, failures: int) -> Reply:
        return self._ask(search_parameters(self._server, query, start, size, schema), read_reply, failures)

    def close(self) -> None:
        self._connection.close()

    def _ask(self, parameters: dict[str, str], read: Callable[[bytes], T], failures: int) -> T:
        """A server that refuses our version is asked in the one that it names, or else in each other."""
        untried = [] if self._server.parameter("version") else list(_VERSIONS)
        while True:
            try:
                return read(self._connection.get(url(self._server, self._version, parameters), failures))
            except VersionError as error:
                untried = [version for version in untried if version != self._version]
                if not untried:
                    raise
                self._version = error.wanted if error.wanted in untried else untried[0]
