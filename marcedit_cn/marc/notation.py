"""One-line field notation: `070 0#$aSF485$b.R63 1921`."""

import re
import unicodedata

from marcedit_cn.marc.field import Field, Subfield

DOLLAR = "{dollar}"  # a dollar sign that is no delimiter
_PRICE = re.compile(r"(\$[a-z] ?)\$(?=\d+[.,]\d\d\b)")  # as in $c$22.95
_DELIMITERS = ("\x1f", "ǂ", "‡", "$$", "$", "|")
_LINE = re.compile(r"\s*(=?)(\d{3})(?!\.)(.*)")
_INDICATOR = r"[0-9#\\_ ]"
# Tag and indicators are set apart in many ways; the likeliest readings come first.
_INDICATORS = [
    re.compile(pattern.replace("I", _INDICATOR))
    for pattern in (
        r"[ \t]+(\S)(\S)\s*\Z",
        r"(I)(I)\Z",
        r"\t(I?)\t(I?)\t",
        r"[ \t]{1,2}([0-9#\\_])([0-9#\\_])\s+",
        r"[ \t]([0-9#\\_]) ([0-9#\\_])\s*\Z",
        r"[ \t](I)(I)(?:\s+|\Z)",
        r"[ \t]{2}(I)(I)(?:\s+|\Z)",
        r"[ \t]([0-9#\\_])()(?:\s+|\Z)",
        r"()()\s*",
    )
]
_WHOLE_FIELD = re.compile(
    r"\s*(?:0[5-9]\d\d[\d ]\S.*[$ǂ‡|]|=(?:LDR|\d{3})\s|\d{3}(?:\s*[\d#\\_ \t]{0,4}(?:\$\$?|[ǂ‡|\x1f]) ?[a368]"
    r"|[ \t]+[\d#\\_][\d#\\_ ](?:\s+\S|[$ǂ‡|\x1f])|(?: {3,}|\t)\S.*[$ǂ‡|]))"
)
_UNSTORABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_PICTURES = {point: 0x2400 + point for point in range(0x20)}


def to_notation(field: Field, delimiter: str = "$") -> str:
    if field.is_control:
        return f"{field.tag} {field.text}"
    indicators = ((field.ind1 or " ") + (field.ind2 or " ")).replace(" ", "#")
    pieces = (field.text, *map("".join, field.subfields))
    return f"{field.tag} {indicators}" + delimiter.join(piece.replace("$", DOLLAR) for piece in pieces)


def storable(text: str) -> str:
    """Drop the characters that would break a record's structure; line breaks become spaces."""
    return _UNSTORABLE.sub("", re.sub(r"[\t\r\n]+", " ", text.strip("\r\n")))


def split_subfields(text: str) -> tuple[str, list[Subfield]]:
    """Split delimited text into what precedes the first delimiter, and subfields."""
    text = _PRICE.sub(rf"\1{DOLLAR}", text)
    found = [
        (match.start(), mark) for mark in _DELIMITERS if (match := re.search(re.escape(mark) + r" ?\w", text))
    ]
    if not found:
        return text, []
    mark = min(found, key=lambda hit: hit[0])[1]
    lead, *pieces = re.split(re.escape(mark) + r" ?(?=\w)", text)
    subfields = [Subfield(piece[0], storable(piece[1:]).strip(" ").replace(DOLLAR, "$")) for piece in pieces]
    return lead, subfields


def from_notation(line: str) -> Field | None:
    """Read a field in our notation or that of another cataloging tool."""
    match = _LINE.fullmatch(line.rstrip("\r\n"))
    if not match:
        return None
    lead, subfields = split_subfields(match[3])
    if match[1] and lead.startswith("  ") and len(lead) >= 4:
        lead = lead[1:]
    if lead[:1].strip():
        # Some exports run tag, indicators and text together: 05000QA76 ǂb .B3
        if not subfields or not re.match(_INDICATOR * 2, lead):
            return None
        lead = f" {lead[:2]} {lead[2:]}"
    indicators = next(found for pattern in _INDICATORS if (found := pattern.match(lead)))
    implied = storable(lead[indicators.end() :]).strip(" ")
    if implied:
        subfields.insert(0, Subfield("a", implied.replace(DOLLAR, "$")))
    ind1, ind2 = (" " if value in "#\\_" else storable(value) or " " for value in indicators.groups())
    return Field(match[2], ind1, ind2, tuple(subfields)) if subfields else None


def is_whole_field(text: str) -> bool:
    """Tells a pasted field from a value that merely opens with three digits, such as 407 $bG29B."""
    return bool(_WHOLE_FIELD.match(text))


def is_invisible(char: str) -> bool:
    return unicodedata.category(char) in ("Cc", "Cf") or char in "\u034f\ufe0e\ufe0f"


def one_line(text: str) -> str:
    """Show control characters as pictures, so that record text cannot drive a terminal."""
    return text if text.isprintable() else re.sub("[\x7f-\x9f]", "\ufffd", text.translate(_PICTURES))
