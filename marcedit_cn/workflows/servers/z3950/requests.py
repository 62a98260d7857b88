"""The bytes of each request."""

from collections.abc import Sequence
from typing import Any

from pyasn1.codec.ber import encoder

from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.workflows.servers.z3950 import messages

Login = dict[str, Any]  # one choice of the standard's IdAuthentication, or none
_RESULT_SET = b"default"  # the one name that every server takes
_MESSAGE_BYTES = 2**20


def _encoded(message: messages.Type, members: dict[str, Any]) -> bytes:
    value = message.clone()
    _fill(value, members)
    return bytes(encoder.encode(value))


def _fill(value: Any, members: dict[str, Any] | list[Any]) -> None:
    for place, member in members.items() if isinstance(members, dict) else enumerate(members):
        if isinstance(member, dict | list):
            _fill(value[place], member)
        else:
            value[place] = member


def logins(user: bytes, password: bytes) -> list[Login]:
    """To be tried in turn. FOLIO takes only one string, and some servers only a name and a password apart."""
    if not user and not password:
        return [{}]
    return [
        {"open": user + b"/" + password if password else user},
        {"idPass": {"userId": user, "password": password}},
    ]


def init(login: Login) -> bytes:
    members = {
        "protocolVersion": "'11100000'B",  # versions 1 to 3
        "options": "'1100000000000000'B",  # search and present
        "preferredMessageSize": _MESSAGE_BYTES,
        "exceptionalRecordSize": _MESSAGE_BYTES,
        "implementationName": NAME.encode(),
        "implementationVersion": VERSION.encode(),
    }
    return _encoded(messages.INIT_REQUEST, members | ({"idAuthentication": login} if login else {}))


def _any_of(use: int, terms: Sequence[bytes]) -> bytes:
    """Only the index is named, since any other attribute is one more thing for a server to refuse."""
    if len(terms) == 1:
        attributes = [{"attributeType": 1, "numeric": use}]
        return _encoded(messages.OPERAND, {"attributes": attributes, "general": terms[0]})
    half = len(terms) // 2
    branches = {"rpn1": _any_of(use, terms[:half]), "rpn2": _any_of(use, terms[half:])}
    return _encoded(messages.EITHER, branches | {"or": b""})


def search(databases: Sequence[bytes], use: int, terms: Sequence[bytes]) -> bytes:
    """It asks for the count alone, since not every server can send records with it."""
    members = {
        "smallSetUpperBound": 0,
        "largeSetLowerBound": 1,
        "mediumSetPresentNumber": 0,
        "replaceIndicator": True,
        "resultSetName": _RESULT_SET,
        "databaseNames": list(databases),
        "query": {"attributeSet": messages.BIB1_ATTRIBUTES, "rpn": _any_of(use, terms)},
    }
    return _encoded(messages.SEARCH_REQUEST, members)


def present(start: int, count: int, syntax: str, element_set: str) -> bytes:
    members = {
        "resultSetId": _RESULT_SET,
        "resultSetStartPoint": start,
        "numberOfRecordsRequested": count,
        "preferredRecordSyntax": syntax,
    }
    named = {"genericElementSetName": element_set.encode()} if element_set else {}
    return _encoded(messages.PRESENT_REQUEST, members | named)


def close() -> bytes:
    return _encoded(messages.CLOSE, {"closeReason": 0})
