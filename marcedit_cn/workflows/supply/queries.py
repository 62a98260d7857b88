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
SCHEMA = "marcxml"
CONTROL = "control"  # the kind of index that has OCLC's and other systems' numbers
_BATH = {
    ISBN: "bath.isbn",
    ISSN: "bath.issn",
    LCCN: "bath.lccn",
    TITLE: "dc.title",
    CONTROL: "bath.standardIdentifier",
}
_ALMA = {
    ISBN: "alma.isbn",
    ISSN: "alma.issn",
    LCCN: "alma.lccn",
    TITLE: "alma.title",
    CONTROL: "alma.other_system_number",
}
_OUR_PARAMETERS = {"operation", "query", "startrecord", "maximumrecords", "recordschema", "recordpacking"}
_LONGEST_TERM = 120


class Server(NamedTuple):
    name: str
    address: str
    version: str
    indexes: dict[str, str]
    interval: float  # the least seconds between two requests

    def _own(self, name: str) -> str:
        """A parameter of the address itself."""
        return {key.lower(): value for key, value in parse_qsl(urlsplit(self.address).query)}.get(name, "")

    def page(self, most: int) -> int:
        own = self._own("maximumrecords")
        return min(int(own), most) if re.fullmatch("[1-9][0-9]?", own) else most

    def _url(self, ours: dict[str, str]) -> str:
        """Parameters of the address itself, such as a key or a version, are kept. A login is sent apart."""
        parts = urlsplit(self.address)
        own = {name: value for name, value in parse_qsl(parts.query) if name.lower() not in _OUR_PARAMETERS}
        query = urlencode({"version": self.version} | own | ours, quote_via=quote)
        return parts._replace(netloc=parts.netloc.rpartition("@")[2], query=query, fragment="").geturl()

    def explain_url(self) -> str:
        return self._url({"operation": "explain"})

    def url(self, query: str, start: int = 1, size: int = PAGE, schema: str = SCHEMA) -> str:
        ours = {"operation": "searchRetrieve", "recordSchema": self._own("recordschema") or schema}
        return self._url(ours | {"maximumRecords": str(size), "startRecord": str(start), "query": query})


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
    if not usable or not name.isprintable() or " " in parts.netloc.rpartition("@")[2]:
        shown = re.sub(r"[^/]*:(?!//).*@", "…@", name).partition("?")[0]
        raise InputError(
            _("“{address}” is not an SRU address. One begins with http:// or https://.", address=shown)
        )
    # A password or a key in the address stays out of messages.
    shown = parts.netloc.rpartition("@")[2] + parts.path
    is_alma = "/view/sru/" in parts.path or (parts.hostname or "").endswith(".alma.exlibrisgroup.com")
    return Server(shown, name, "1.2" if is_alma else "1.1", _ALMA if is_alma else _BATH, 0.2)


def index_kind(identifier: Identifier) -> str:
    return kind if (kind := identifier.key[0]) in _BATH else CONTROL


def clause(index: str, identifier: Identifier) -> str:
    return " or ".join(f"{index}={quoted(term)}" for term in dict.fromkeys(_spellings(identifier)))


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
