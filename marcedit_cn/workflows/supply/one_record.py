"""Getting a whole record from a server, by a number that is typed or scanned. No answer is cached."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.document.document import Progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted, later
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.servers.addresses import Server
from marcedit_cn.workflows.servers.client import Client, connected
from marcedit_cn.workflows.servers.protocol import Fault, Query, RequestError
from marcedit_cn.workflows.supply.identifiers import (
    ISBN,
    LCCN,
    OCLC,
    Identifier,
    Standing,
    identifiers_of,
    identifiers_typed,
)
from marcedit_cn.workflows.supply.sources import KIND
from marcedit_cn.workflows.supply.spellings import index_kind, query_for

_KIND_NAMES = {ISBN: later("ISBN"), LCCN: later("LCCN"), OCLC: later("OCLC number")}


class Hit(NamedTuple):
    record: Record
    sought: Identifier
    standing: Standing | None  # that the number has in the record, if the record has it

    @property
    def found_by(self) -> str:
        if self.standing is None:
            return _("Lacks the number")
        name = _(_KIND_NAMES[self.sought.key[0]])
        return name if self.standing else _("{kind}, cancelled", kind=name)


class Found(NamedTuple):
    hits: list[Hit]  # the likeliest first
    sought: list[Identifier]
    failures: list[str]

    @property
    def is_sure(self) -> bool:
        """Whether it may be opened unseen. Bare digits can be one book's LCCN and another's OCLC number."""
        if len(self.hits) != 1 or self.failures:
            return False
        _record, sought, standing = self.hits[0]
        is_sound_isbn = sought.key[0] == ISBN and sought.standing is Standing.FIRM
        return bool(standing) and (is_sound_isbn or len(self.sought) == 1)

    def summary(self) -> str:
        if self.hits:
            words = [
                counted(
                    "{n} record was found. Open it if it is your book.",
                    "{n} records were found.",
                    len(self.hits),
                )
            ]
        elif self.failures:
            words = []
        else:
            kinds = ", ".join(_(_KIND_NAMES[each.key[0]]) for each in self.sought)
            words = [_("The server has no record with this number. It was sought as: {kinds}.", kinds=kinds)]
        is_unsound = any(each.standing is Standing.LOOSE for each in self.sought)
        if is_unsound and not any(hit.standing for hit in self.hits):
            words.append(_("As an ISBN, it has a wrong check digit."))
        return " ".join([*words, *self.failures])


def _hit(record: Record, sought: Identifier) -> Hit:
    """A server's search is looser than ours, so the record is asked whether it has the number."""
    own = identifiers_of(record) if kind_of(record) == KIND else []
    return Hit(record, sought, next((each.standing for each in own if each.key == sought.key), None))


def _query(index: str, sought: Identifier) -> Query:
    """Some systems index an OCLC number as bare digits, which would find too much for a whole file."""
    kind, number = sought.key
    terms = query_for(index, [sought]).terms
    return Query(index, (*terms, number) if kind == OCLC else terms)


def _hits(client: Client, sought: Identifier) -> Iterator[Hit]:
    """From each index in turn, until one has the number. Raises RequestError if a record may be missing."""
    errors, has_answered = list[RequestError](), False
    for index in client.indexes_for(index_kind(sought)):
        has_number = False
        try:
            for page in client.pages(_query(index, sought)):
                hits = [_hit(record, sought) for record in page if not record.locked]
                has_number = has_number or any(hit.standing for hit in hits)
                yield from hits
        except RequestError as error:
            if has_number or error.fault in (Fault.FINAL, Fault.UNHEARD):
                raise
            # Once the best index has answered, a wider one is only a second chance.
            errors += [error] * (not has_answered)
        else:
            if has_number:
                return
            has_answered = True
    if failure := next((error for error in errors if error.fault is not Fault.NO_INDEX), None):
        raise failure
    if not has_answered:
        raise RequestError(_("The server has no such index."), Fault.NO_INDEX)


def _worth_listing(hits: Sequence[Hit]) -> list[Hit]:
    """Each record once. Those that lack the number are listed only for want of any that has it."""
    having = sorted((hit for hit in hits if hit.standing is not None), key=lambda hit: not hit.standing)
    once: dict[bytes, Hit] = {}
    for hit in having or hits:
        once.setdefault(hit.record.raw, hit)
    return list(once.values())


def find(server: Server, text: str, progress: Progress) -> Found:
    """Raises InputError, before anything is sent, if the text is no such number."""
    sought, hits, failures = identifiers_typed(text), list[Hit](), list[str]()
    if not sought:
        raise InputError(_("“{text}” is not an ISBN, an OCLC number or an LCCN.", text=text.strip()[:60]))
    with connected(server, lambda: progress(0)) as client:
        client.explanation = client.explain()
        for identifier in sought:
            try:
                hits.extend(_hits(client, identifier))
            except RequestError as error:
                if error.fault in (Fault.FINAL, Fault.UNHEARD):
                    failures.append(str(error))
                    break
                kind = _(_KIND_NAMES[identifier.key[0]])
                failures.append(_("The search by {kind} failed. {cause}", kind=kind, cause=error))
    return Found(_worth_listing(hits), sought, failures)
