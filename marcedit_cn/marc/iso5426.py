"""ISO 5426, the extended Latin set of older UNIMARC records."""

import re
import unicodedata

# Rows A to F of the code table; a space stands for an unassigned code. Rows C and D combine.
_ROWS = (
    " ¡„£$¥†§′‘“«♭©℗®",
    "ʻʼ‚   ‡·″’”»♯ʹʺ¿",
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c",
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d \ufe20\ufe21\ufe23",
    " ÆĐ   Ĳ ŁØŒ Þ   ",
    " æđð ıĳ łøœßþ   ",
)
CHARACTERS = {0xA0 + at: char for at, char in enumerate("".join(_ROWS)) if char != " "}
CHARACTERS |= {0x88: "\x98", 0x89: "\x9c"}
_BYTES = {char: byte for byte, char in reversed(CHARACTERS.items())} | {chr(n): n for n in range(128)}
_MARKS_FIRST = re.compile(rb"([\xc0-\xdf]+)([^\xc0-\xdf]?)")
_MARKS_LAST = re.compile(rb"([^\xc0-\xdf])([\xc0-\xdf]+)")


def decode(data: bytes) -> str:
    ordered = _MARKS_FIRST.sub(rb"\2\1", data)
    return "".join(chr(byte) if byte < 0x80 else CHARACTERS.get(byte, "\ufffd") for byte in ordered)


def encode(text: str) -> bytes:
    text = unicodedata.normalize("NFD", text)
    for at, char in enumerate(text):
        if char not in _BYTES:
            raise UnicodeEncodeError("iso-5426", text, at, at + 1, "no such character")
    return _MARKS_LAST.sub(rb"\2\1", bytes(_BYTES[char] for char in text))
