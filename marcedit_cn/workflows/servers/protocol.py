"""What both protocols are asked, what they answer, and the ways in which a request fails."""

from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import one_line
from marcedit_cn.marc.record import Record

# The kinds of index. The last has OCLC's and other systems' numbers.
ISBN, ISSN, LCCN, TITLE, CONTROL = "isbn", "issn", "lccn", "title", "control"
PAGE = 50  # the most that Alma gives
SCHEMA = "marcxml"
_LONGEST_TERM = 120


class Query(NamedTuple):
    """Asks for the records that have any of the terms in the index."""

    index_name: str
    terms: tuple[str, ...]


def as_term(text: str) -> str:
    """Record text as it may be sent: on one line, and not too long."""
    text = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    return text[:_LONGEST_TERM].rsplit(" ", 1)[0] if len(text) > _LONGEST_TERM else text


class Fault(Enum):
    PASSING = auto()  # the same request may well succeed
    OUT_OF_RANGE = auto()  # so may this one; or else nothing was found
    UNHEARD = auto()  # so may this one; but if that lasts, the server is gone
    TOO_LONG = auto()  # a query with fewer terms may succeed
    TOO_MANY = auto()  # a query that finds fewer may
    NO_INDEX = auto()
    FINAL = auto()  # no request would fare better


class RequestError(Exception):
    """A request that gave nothing to use."""

    def __init__(self, message: str, fault: Fault = Fault.PASSING) -> None:
        super().__init__(message)
        self.fault = fault


def brief(text: str) -> str:
    """A server's own words, fit for a message."""
    return one_line(" ".join(text.split())[:200])


def server_says(text: str) -> str:
    return _("The server says: {message}", message=brief(text))


class Reply(NamedTuple):
    total: int
    first: int  # the position that it gives its first record, or 0
    places: int  # how many positions it fills, with a record or with a diagnostic
    records: list[Record]
    diagnostics: list[RequestError]

    @property
    def flaw(self) -> str:
        """Why a position has no record that can be read, if one has none."""
        if len(self.records) == self.places and not any(record.locked for record in self.records):
            return ""
        return (
            str(self.diagnostics[0])
            if self.diagnostics
            else _("A record in the reply cannot be read as MARC.")
        )


class Explanation(NamedTuple):
    """What a server offers."""

    indexes: dict[str, list[str]]  # for each kind; none at all if the server does not say
    schema: str = SCHEMA
    page: int = PAGE

    def indexes_for(self, kind: str, usual: str) -> list[str]:
        """To be tried in turn. Koha lists some that it refuses, and not all that it has."""
        if not any(self.indexes.values()):
            return [usual]
        listed = sorted(self.indexes.get(kind, ()), key=lambda index: index.lower() != usual.lower())
        return list(dict.fromkeys([*listed, usual])) if listed else []


class Protocol(ABC):
    """Makes single requests of one server. `failures` is how often a request has failed, and delays it."""

    longest_query: int  # as `length` measures it

    @abstractmethod
    def length(self, query: Query) -> int: ...

    @abstractmethod
    def explain(self, failures: int) -> Explanation:
        """Raises RequestError."""

    @abstractmethod
    def search(self, query: Query, start: int, size: int, schema: str, failures: int) -> Reply:
        """At most `size` of the records found, the first of all being 1. Raises RequestError."""

    @abstractmethod
    def close(self) -> None: ...
