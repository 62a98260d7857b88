"""What a server's address says, and the servers that have names."""

import re
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.workflows.servers.protocol import CONTROL, ISBN, ISSN, LCCN, TITLE

Z3950_SCHEME = r"z39\.?50[rs]?"  # ours is z3950, and RFC 2056 has z39.50r and z39.50s
Z3950_PORT = 210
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
# Z39.50's use attributes, written as servers' own pages list them.
_BIB1 = {ISBN: "1=7", ISSN: "1=8", LCCN: "1=9", TITLE: "1=4", CONTROL: "1=1007"}
_INTERVAL = 0.2


def is_z3950(address: str) -> bool:
    return bool(re.match(rf"\s*{Z3950_SCHEME}://", address, re.IGNORECASE))


class Server(NamedTuple):
    name: str
    address: str
    version: str  # of SRU, to be tried first
    indexes: dict[str, str]  # the usual one of each kind
    interval: float  # the least seconds between two requests

    @property
    def host(self) -> str:
        """With any port."""
        return urlsplit(self.address).netloc.rpartition("@")[2]

    @property
    def database(self) -> str:
        return unquote(urlsplit(self.address).path.strip("/"))

    def parameter(self, name: str) -> str:
        """One of the address itself."""
        return {key.lower(): value for key, value in parse_qsl(urlsplit(self.address).query)}.get(name, "")

    def page(self, most: int) -> int:
        own = self.parameter("maximumrecords")
        return min(int(own), most) if re.fullmatch("[1-9][0-9]?", own) else most


PRESETS = {
    "nal": Server("nal", "https://nal.alma.exlibrisgroup.com/view/sru/01NAL_INST", "1.2", _ALMA, 1),
    "lc": Server("lc", "https://lx2.loc.gov/sru/lcdb", "1.1", _BATH, 1),
}
PRESET_NAMES = {"nal": later("National Agricultural Library"), "lc": later("Library of Congress")}


def is_server(name: str) -> bool:
    return name.lower() in PRESETS or bool(re.match(r"\s*[A-Za-z][\w.+-]+://", name))


def z3950_address(host: str, port: str, database: str, encoding: str = "") -> str:
    host = f"[{host}]" if ":" in host and not host.startswith("[") else host  # IPv6
    address = f"z3950://{host}:{port or Z3950_PORT}/{quote(database, safe='+/')}"
    return f"{address}?encoding={encoding}" if encoding else address


def _is_usable(address: str) -> bool:
    try:
        parts = urlsplit(address)
        has_host = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    has_protocol = parts.scheme in ("http", "https") or is_z3950(address)
    return has_protocol and has_host and address.isprintable() and " " not in parts.netloc.rpartition("@")[2]


def _z3950_server(name: str, address: str) -> Server:
    server = Server(name, address, "", _BIB1, _INTERVAL)
    if not server.database:
        raise InputError(_("“{address}” lacks the name of a database.", address=name))
    if (encoding := server.parameter("encoding")) and encoding.lower() not in Iso2709.encodings:
        choices = ", ".join(Iso2709.encodings)
        raise InputError(_("“{value}” is not one of: {choices}", value=encoding, choices=choices))
    return server


def server_named(name: str) -> Server:
    """Raises InputError if it is neither a preset nor an address that can be used."""
    name = name.strip()
    if name.lower() in PRESETS:
        return PRESETS[name.lower()]
    # A password or a key in the address stays out of messages.
    if not _is_usable(name):
        raise InputError(
            _(
                "“{address}” is not a server's address. One for SRU begins with http:// or https://, "
                "and one for Z39.50 is z3950://HOST:PORT/DATABASE.",
                address=re.sub(r"[^/]*:(?!//).*@", "…@", name).partition("?")[0],
            )
        )
    parts = urlsplit(name)
    shown = parts.netloc.rpartition("@")[2] + parts.path
    if is_z3950(name):
        return _z3950_server(shown, name)
    is_alma = "/view/sru/" in parts.path or (parts.hostname or "").endswith(".alma.exlibrisgroup.com")
    return Server(shown, name, "1.2" if is_alma else "1.1", _ALMA if is_alma else _BATH, _INTERVAL)
