"""The messages of Z39.50-1995 that a client needs, declared for pyasn1 under the standard's own names.

A reply's members are all listed, since one that is not makes it unreadable. A request has those that we send.
"""

from typing import Any

from pyasn1.type import char, namedtype, tag, univ, useful

Type = Any  # pyasn1 has no annotations
_ROOT = "1.2.840.10003"
BIB1_ATTRIBUTES, BIB1_DIAGNOSTICS = f"{_ROOT}.3.1", f"{_ROOT}.4.1"
DIAGNOSTIC_FORMAT, USER_INFORMATION = f"{_ROOT}.4.2", f"{_ROOT}.10.3"
MARC21, OPAC, XML = f"{_ROOT}.5.10", f"{_ROOT}.5.102", f"{_ROOT}.5.109.10"


def _implicit(number: int, base: Type) -> Type:
    return base.subtype(implicitTag=tag.Tag(tag.tagClassContext, tag.tagFormatSimple, number))


def _explicit(number: int, base: Type) -> Type:
    return base.subtype(explicitTag=tag.Tag(tag.tagClassContext, tag.tagFormatConstructed, number))


def _members(members: dict[str, Type]) -> Type:
    """A name that ends in a question mark is of an optional member."""
    return namedtype.NamedTypes(
        *(
            (namedtype.OptionalNamedType if name.endswith("?") else namedtype.NamedType)(
                name.rstrip("?"), base
            )
            for name, base in members.items()
        )
    )


def _sequence(members: dict[str, Type]) -> Type:
    return univ.Sequence(componentType=_members(members))


def _choice(members: dict[str, Type]) -> Type:
    return univ.Choice(componentType=_members(members))


def _list_of(base: Type) -> Type:
    return univ.SequenceOf(componentType=base)


_INTEGER, _BOOLEAN, _BITS, _OID = univ.Integer(), univ.Boolean(), univ.BitString(), univ.ObjectIdentifier()
_OCTETS = univ.OctetString()
# Text is kept as bytes, since servers do not keep to the character sets that these types name.
_TEXT = univ.OctetString(tagSet=char.GeneralString.tagSet)
_VISIBLE_TEXT = univ.OctetString(tagSet=char.VisibleString.tagSet)

_EXTERNAL = _sequence(
    {
        "directReference?": _OID,
        "indirectReference?": _INTEGER,
        "dataValueDescriptor?": univ.OctetString(tagSet=useful.ObjectDescriptor.tagSet),
        "encoding": _choice(
            {
                "singleType": _explicit(0, univ.Any()),
                "octetAligned": _implicit(1, _OCTETS),
                "arbitrary": _implicit(2, _BITS),
            }
        ),
    }
).subtype(implicitTag=tag.Tag(tag.tagClassUniversal, tag.tagFormatConstructed, 8))
OTHER_INFORMATION = _implicit(
    201,
    _list_of(
        _sequence(
            {
                "category?": _implicit(
                    1,
                    _sequence(
                        {"categoryTypeId?": _implicit(1, _OID), "categoryValue": _implicit(2, _INTEGER)}
                    ),
                ),
                "characterInfo?": _implicit(2, _TEXT),
                "binaryInfo?": _implicit(3, _OCTETS),
                "externallyDefinedInfo?": _implicit(4, _EXTERNAL),
                "oid?": _implicit(5, _OID),
            }
        )
    ),
)
_REFERENCE = {"referenceId?": _implicit(2, _OCTETS)}

# Diagnostics and records

_DIAGNOSTIC = _sequence(
    {"diagnosticSetId": _OID, "condition": _INTEGER, "v2Addinfo?": _VISIBLE_TEXT, "v3Addinfo?": _TEXT}
)
_ANY_DIAGNOSTIC = _choice({"defaultFormat": _DIAGNOSTIC, "externallyDefined": _EXTERNAL})
DIAGNOSTICS = _list_of(
    _sequence(
        {
            "diagnostic?": _explicit(
                1,
                _choice(
                    {
                        "defaultDiagRec": _implicit(1, _DIAGNOSTIC),
                        "explicitDiagnostic": _explicit(2, univ.Any()),
                    }
                ),
            ),
            "message?": _implicit(2, _TEXT),
        }
    )
)
_NAMED_RECORD = _sequence(
    {
        "name?": _implicit(0, _TEXT),
        "record": _explicit(
            1,
            _choice(
                {
                    "retrievalRecord": _explicit(1, _EXTERNAL),
                    "surrogateDiagnostic": _explicit(2, _ANY_DIAGNOSTIC),
                }
            ),
        ),
    }
)
_RECORDS = {
    "responseRecords?": _implicit(28, _list_of(_NAMED_RECORD)),
    "nonSurrogateDiagnostic?": _implicit(130, _DIAGNOSTIC),
    "multipleNonSurDiagnostics?": _implicit(205, _list_of(_ANY_DIAGNOSTIC)),
}
OPAC_RECORD = _sequence(
    {"bibliographicRecord?": _implicit(1, _EXTERNAL), "holdingsData?": _implicit(2, _list_of(univ.Any()))}
)

# Requests

_INIT = {
    "protocolVersion": _implicit(3, _BITS),
    "options": _implicit(4, _BITS),
    "preferredMessageSize": _implicit(5, _INTEGER),
    "exceptionalRecordSize": _implicit(6, _INTEGER),
}
_IMPLEMENTATION = {
    "implementationId?": _implicit(110, _TEXT),
    "implementationName?": _implicit(111, _TEXT),
    "implementationVersion?": _implicit(112, _TEXT),
}
_LOGIN = _choice(
    {
        "open": _VISIBLE_TEXT,
        "idPass": _sequence({"userId": _implicit(1, _TEXT), "password": _implicit(2, _TEXT)}),
    }
)
INIT_REQUEST = _implicit(20, _sequence(_INIT | {"idAuthentication?": _explicit(7, _LOGIN)} | _IMPLEMENTATION))
_ATTRIBUTE = _sequence({"attributeType": _implicit(120, _INTEGER), "numeric": _implicit(121, _INTEGER)})
OPERAND = _explicit(
    0,
    _implicit(
        102, _sequence({"attributes": _implicit(44, _list_of(_ATTRIBUTE)), "general": _implicit(45, _OCTETS)})
    ),
)
# A query is a tree, and pyasn1 has no recursive types, so each branch is encoded first and held as Any.
EITHER = _implicit(
    1, _sequence({"rpn1": univ.Any(), "rpn2": univ.Any(), "or": _explicit(46, _implicit(1, univ.Null()))})
)
SEARCH_REQUEST = _implicit(
    22,
    _sequence(
        {
            "smallSetUpperBound": _implicit(13, _INTEGER),
            "largeSetLowerBound": _implicit(14, _INTEGER),
            "mediumSetPresentNumber": _implicit(15, _INTEGER),
            "replaceIndicator": _implicit(16, _BOOLEAN),
            "resultSetName": _implicit(17, _TEXT),
            "databaseNames": _implicit(18, _list_of(_implicit(105, _TEXT))),
            "query": _explicit(21, _implicit(1, _sequence({"attributeSet": _OID, "rpn": univ.Any()}))),
        }
    ),
)
PRESENT_REQUEST = _implicit(
    24,
    _sequence(
        {
            "resultSetId": _implicit(31, _TEXT),
            "resultSetStartPoint": _implicit(30, _INTEGER),
            "numberOfRecordsRequested": _implicit(29, _INTEGER),
            "genericElementSetName?": _explicit(19, _implicit(0, _TEXT)),
            "preferredRecordSyntax": _implicit(104, _OID),
        }
    ),
)
CLOSE = _implicit(
    48,
    _sequence(
        _REFERENCE
        | {
            "closeReason": _implicit(211, _INTEGER),
            "diagnosticInformation?": _implicit(3, _TEXT),
            "resourceReportFormat?": _implicit(4, _OID),
            "resourceReport?": _explicit(5, _EXTERNAL),
            "otherInfo?": OTHER_INFORMATION,
        }
    ),
)

# Replies

_INIT_RESPONSE = _sequence(
    _REFERENCE
    | _INIT
    | {"result": _implicit(12, _BOOLEAN)}
    | _IMPLEMENTATION
    | {"userInformationField?": _explicit(11, _EXTERNAL), "otherInfo?": OTHER_INFORMATION}
)
_POSITION = {
    "numberOfRecordsReturned": _implicit(24, _INTEGER),
    "nextResultSetPosition": _implicit(25, _INTEGER),
}
_SEARCH_RESPONSE = _sequence(
    _REFERENCE
    | {"resultCount": _implicit(23, _INTEGER)}
    | _POSITION
    | {
        "searchStatus": _implicit(22, _BOOLEAN),
        "resultSetStatus?": _implicit(26, _INTEGER),
        "presentStatus?": _implicit(27, _INTEGER),
    }
    | _RECORDS
    | {"additionalSearchInfo?": _implicit(203, OTHER_INFORMATION), "otherInfo?": OTHER_INFORMATION}
)
_PRESENT_RESPONSE = _sequence(
    _REFERENCE
    | _POSITION
    | {"presentStatus": _implicit(27, _INTEGER)}
    | _RECORDS
    | {"otherInfo?": OTHER_INFORMATION}
)
RESPONSE = _choice(
    {
        "initResponse": _implicit(21, _INIT_RESPONSE),
        "searchResponse": _implicit(23, _SEARCH_RESPONSE),
        "presentResponse": _implicit(25, _PRESENT_RESPONSE),
        "close": CLOSE,
    }
)
