"""The {mnemonics} of MARCMaker and MarcEdit text."""

import re
from functools import cache

from marcedit_cn.bundled import code_table
from marcedit_cn.marc import marc8

_MNEMONIC = re.compile(r"\{(\w{1,12})\}")
_HEX = re.compile("[0-9A-F]{2}")
_RESERVED = str.maketrans(
    {"$": "{dollar}", "{": "{lcub}", "}": "{rcub}", "\\": "{bsol}", "\n": "{0A}", "\r": "{0D}"}
)


@cache
def _names() -> dict[int, str]:
    rows = reversed(code_table("mnemonics").items())
    return {int(row[0], 16): f"{{{name}}}" for name, row in rows if int(row[0], 16) > 0x7F} | {0x1B: "{esc}"}


def _to_marc8(name: str) -> bytes | None:
    table = code_table("mnemonics")
    if name in table:
        return bytes.fromhex(table[name][0])
    if _HEX.fullmatch(name):
        return bytes.fromhex(name)
    # Names such as {eacute} are a letter and a diacritic.
    if name[0].isascii() and name[0].isalpha() and name[1:] in table and table[name[1:]][0] >= "E0":
        return bytes.fromhex(table[name[1:]][0]) + name[0].encode()
    from html.entities import html5  # MarcEdit's remaining names are the ISO entity names

    return marc8.encode(html5[name + ";"]) if name + ";" in html5 and len(name) > 2 else None


def decode(text: str, references: bool) -> str:
    """Expand the mnemonics in one subfield, and with `references` its &#x....; too."""
    if "{" not in text and not (references and "&#x" in text):
        return text
    data = bytearray()
    for at, piece in enumerate(_MNEMONIC.split(text)):
        expanded = _to_marc8(piece) if at % 2 else None
        if expanded is None:
            literal = f"{{{piece}}}" if at % 2 else piece
            # Raw Unicode rides through the MARC-8 decoder as references, and comes out unchanged.
            literal = literal if references else literal.replace("&#x", "&#x0026;#x")
            expanded = "".join(c if c.isascii() else f"&#x{ord(c):04X};" for c in literal).encode()
        data += expanded
    return marc8.decode(bytes(data))


def encode(text: str, as_marc8: bool) -> str:
    """Protect the characters that the format reserves; with `as_marc8`, give plain ASCII."""
    if not as_marc8:
        return text.translate(_RESERVED)
    data = marc8.encode(text)
    names = _names()
    return "".join(
        names.get(byte) or (f"{{{byte:02X}}}" if byte > 0x7E else chr(byte).translate(_RESERVED))
        for byte in data
    )
