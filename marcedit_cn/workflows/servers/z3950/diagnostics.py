"""What the numbers of Bib-1's diagnostics mean. A server sends only the number, and perhaps a detail."""

from marcedit_cn.i18n import _, later
from marcedit_cn.workflows.servers.protocol import Fault, RequestError, brief


class LoginError(RequestError):
    """Another form of the login may be taken."""


class FormatError(RequestError):
    """The records may come in another format."""


# The numbers, their words, the class of the error, and what asking again could do. Any other may be passing.
_MEANINGS = (
    (
        (2, 29, 31, 32, 33, 1018, 1019, 1020),
        later("The server is busy or out of service."),
        RequestError,
        Fault.PASSING,
    ),
    ((3, 5, 6, 11, 108, 110, 234), later("The server cannot take this query."), RequestError, Fault.TOO_LONG),
    ((12,), later("The query finds too many records."), RequestError, Fault.TOO_MANY),
    (
        (13,),
        later("The server does not send all the records that it says it has found."),
        RequestError,
        Fault.PASSING,
    ),
    ((16, 17), later("A record is too large for the server to send."), RequestError, Fault.PASSING),
    (
        (23, 109, 111, 235),
        later("The server has no such database, or it is closed."),
        RequestError,
        Fault.FINAL,
    ),
    ((113, 114, 115, 123, 1024, 1056), later("The server has no such index."), RequestError, Fault.NO_INDEX),
    ((24, 25, 26, 227, 238, 239, 1069), later("The server does not send MARC 21."), FormatError, Fault.FINAL),
    (
        (101, 236, *range(1010, 1018), 1021, 1022, 1023),
        later("The server has refused the login."),
        LoginError,
        Fault.FINAL,
    ),
)


def diagnostic(condition: int, detail: str, is_bib1: bool = True) -> RequestError:
    code = _(
        "Its diagnostic is {code}.", code=f"{condition} ({brief(detail)})" if detail.strip() else condition
    )
    for conditions, words, error, fault in _MEANINGS if is_bib1 else ():
        if condition in conditions:
            return error(f"{_(words)} {code}", fault)
    return RequestError(f"{unexplained()} {code}")


def unexplained() -> RequestError:
    return RequestError(_("The server could not do what was asked."))
