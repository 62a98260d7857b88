"""The terms under which a server may have an identifier, and the kind of index that has them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from marcedit_cn.workflows.servers import protocol
from marcedit_cn.workflows.servers.protocol import Query
from marcedit_cn.workflows.supply.identifiers import ISBN, ISSN, LCCN, OCLC, TITLE, Identifier, check_digit_10

_INDEX_KINDS = {ISBN: protocol.ISBN, ISSN: protocol.ISSN, LCCN: protocol.LCCN, TITLE: protocol.TITLE}


def index_kind(identifier: Identifier) -> str:
    return _INDEX_KINDS.get(identifier.key[0], protocol.CONTROL)


def query_for(index: str, identifiers: Iterable[Identifier]) -> Query:
    terms = (protocol.as_term(term) for identifier in identifiers for term in _spellings(identifier))
    return Query(index, tuple(dict.fromkeys(terms)))


def _spellings(identifier: Identifier) -> Iterator[str]:
    """A server indexes a number as its records spell it, which need not be as ours does."""
    (kind, number), written = identifier.key, identifier.written
    if kind == OCLC:
        padded = number.zfill(8)
        prefixed = {8: "ocm", 9: "ocn"}.get(len(padded), "on") + padded
        yield from (f"(OCoLC){number}", f"(OCoLC){padded}", f"(OCoLC){prefixed}", prefixed)
        if len(number) < 9:
            yield from (f"(OCoLC)ocm{number}", f"(OCoLC)ocn{number.zfill(9)}")
    elif kind == LCCN:
        digits = number.lstrip("abcdefghijklmnopqrstuvwxyz")
        prefix = number.removesuffix(digits)
        yield from (number, f"{prefix} {digits}".strip(), f"{prefix}{digits[:-6]}-{int(digits[-6:])}")
    elif kind == ISBN:
        yield number.upper()
        if number.startswith("978") and len(number) == 13:
            yield number[3:12] + check_digit_10(number[3:12]).upper()
        if hyphenated := re.match(r"\d+(?:-[\dXx]+){3,4}", written):
            yield hyphenated[0]
    elif kind == ISSN:
        yield from (f"{number[:4]}-{number[4:]}".upper(), number.upper())
    elif kind == TITLE:
        yield unicodedata.normalize("NFC", written).strip(" /:;=,.")
    else:
        yield written
