"""The SRU servers that have names, and the addresses and CQL that ask one for records."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.workflows.supply.identifiers import (
    ISBN,
    ISSN,
    LCCN,
    OCLC,
    TITLE,
    Identifier,
    check_digit_10,
)

PAGE = 50  # the most that Alma gives
_CONTROL = "control"
_BATH = {
    ISBN: "bath.isbn",
    ISSN: "bath.issn",
    LCCN: "bath.lccn",
    TITLE: "dc.title",
    _CONTROL: "bath.standardIdentifier",
}
_ALMA = {
    ISBN: "alma.isbn",
    ISSN: "alma.issn",
    LCCN: "alma.lccn",
    TITLE: "alma.title",
    _CONTROL: "alma.other_system_number",
}
_OUR_PARAMETERS = {"operation", "query", "startrecord", "maximumrecords", "recordschema", "recordpacking"}
_LONGEST_TERM = 120


class Server(NamedTuple):
    name: str
    address: str
    version: str
    indexes: dict[str, str]
    interval: float  # the least seconds between two requests

    def index_for(self, identifier: Identifier) -> str:
        return self.indexes.get(identifier.key[0], self.indexes[_CONTROL])

    def clause(self, identifier: Identifier) -> str:
        index = self.index_for(identifier)
        return " or ".join(f"{index}={quoted(term)}" for term in dict.fromkeys(_spellings(identifier)))

    def url(self, query: str, start: int = 1) -> str:
        """Parameters of the address itself, such as a key or a version, are kept."""
        parts = urlsplit(self.address)
        own = {name: value for name, value in parse_qsl(parts.query) if name.lower() not in _OUR_PARAMETERS}
        ours = {"operation": "searchRetrieve", "recordSchema": "marcxml", "maximumRecords": str(PAGE)}
        every = {"version": self.version} | own | ours | {"startRecord": str(start), "query": query}
        return parts._replace(query=urlencode(every, quote_via=quote), fragment="").geturl()


PRESETS = {
    "nal": Server("nal", "https://nal.alma.exlibrisgroup.com/view/sru/01NAL_INST", "1.2", _ALMA, 1),
    "lc": Server("lc", "http://lx2.loc.gov:210/LCDB", "1.1", _BATH, 1),
}
PRESET_NAMES = {"nal": later("National Agricultural Library"), "lc": later("Library of Congress")}


def is_server(name: str) -> bool:
    return name.lower() in PRESETS or bool(re.match(r"\s*[A-Za-z][\w.+-]+://", name))


def server_named(name: str) -> Server:
    """Raises InputError if it is neither a preset nor an address that can be used."""
    name = name.strip()
    if name.lower() in PRESETS:
        return PRESETS[name.lower()]
    try:
        parts = urlsplit(name)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or not name.isprintable() or " " in parts.netloc:
        raise InputError(
            _("“{address}” is not an SRU address. One begins with http:// or https://.", address=name)
        )
    # A password or a key in the address stays out of messages.
    shown = parts.netloc.rpartition("@")[2] + parts.path
    is_alma = "/view/sru/" in parts.path or (parts.hostname or "").endswith(".alma.exlibrisgroup.com")
    return Server(shown, name, "1.2" if is_alma else "1.1", _ALMA if is_alma else _BATH, 0.2)


def quoted(text: str) -> str:
    """A CQL term in which no character of the record has a meaning."""
    text = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    if len(text) > _LONGEST_TERM:
        text = text[:_LONGEST_TERM].rsplit(" ", 1)[0]
    return '"' + re.sub(r'[\\"*?^]', r"\\\g<0>", text) + '"'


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
