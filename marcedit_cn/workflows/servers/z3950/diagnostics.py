"""What the numbers of Bib-1's diagnostics mean. A server sends only the number, and perhaps a detail."""

from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.workflows.servers.protocol import Fault, RequestError, brief


class LoginError(RequestError):
    """Another form of the login may be taken."""


class FormatError(RequestError):
    """The records may come in another format."""


class _Meaning(NamedTuple):
    conditions: tuple[int, ...]
    fault: Fault = Fault.PASSING
    error: type[RequestError] = RequestError


_MEANINGS = {
    later("The server is busy or out of service."): _Meaning((2, 29, 31, 32, 33, 1015, 1018, 1019, 1020)),
    later("The server cannot take this query."): _Meaning((3, 5, 6, 11, 108, 110, 234), Fault.TOO_LONG),
    later("The query finds too many records."): _Meaning((12,), Fault.TOO_MANY),
    later("The server does not send all the records that it says it has found."): _Meaning((13,)),
    later("A record is too large for the server to send."): _Meaning((16, 17)),
    later("The server has no such database, or it is closed."): _Meaning((23, 109, 111, 235), Fault.FINAL),
    later("The server has no such index."): _Meaning((113, 114, 115, 123, 1024, 1056), Fault.NO_INDEX),
    later("The server cannot send a record as MARC 21."): _Meaning((227, 238), Fault.PASSING, FormatError),
    later("The server does not send MARC 21."): _Meaning((24, 25, 26, 239, 1069), Fault.FINAL, FormatError),
    later("The server has refused the login."): _Meaning(
        (101, 236, 1010, 1011, 1012, 1013, 1014, 1016, 1017, 1021, 1022, 1023), Fault.FINAL, LoginError
    ),
}


def diagnostic(condition: int, detail: str, is_bib1: bool) -> RequestError:
    """One that we have no words for may be passing."""
    code = f"{condition} ({brief(detail)})" if detail.strip() else condition
    named = _("Its diagnostic is {code}.", code=code)
    for words, meaning in _MEANINGS.items():
        if is_bib1 and condition in meaning.conditions:
            return meaning.error(f"{_(words)} {named}", meaning.fault)
    return RequestError(f"{unexplained()} {named}")


def unexplained() -> RequestError:
    return RequestError(_("The server could not do what was asked."))
