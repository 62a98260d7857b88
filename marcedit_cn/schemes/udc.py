"""Universal Decimal Classification."""

from marcedit_cn.i18n import later
from marcedit_cn.schemes.filing import normalised
from marcedit_cn.schemes.scheme import Part, Scheme, pattern

_OPENING = pattern(r"""[\d(\["=«“]|[-.']\d""")
_PARTS = pattern(
    r"""(?P<auxiliary>\([^()]*\)|"[^"]*"|[=\-'][\d.]+)|(?P<class>[+/:]*\.?\d[\d.]*)|(?P<other>[^\s¦("]+|\S)"""
)
_SIGNS = pattern(r"""::|\(0|\(=|-0|\.0|[+/:=("*'\-)\[\].]|\d|[^\s]""")
# The order in which signs file after a number; the number alone stands between / and :.
_END = "c"
_RANKS = dict(zip(("+", "/", ":", "::", "=", "(0", "(", "(=", '"', "*"), "abdefghijk", strict=True))
_RANKS |= {"-0": "m", "-": "n", ".0": "o", "'": "p", ")": _END, "]": "", "[": "", ".": ""}


class Udc(Scheme):
    id = "udc"
    name = later("UDC")

    def key(self, text: str) -> str:
        key, in_range = [], False
        for sign in _SIGNS.findall(normalised(text)):
            if sign in _RANKS:
                in_range = sign == "/" or (in_range and sign == ".")
                key.append(_RANKS[sign])
            elif "0" <= sign <= "9":
                # A wider range files before a narrower, so the digits of its end run backwards.
                key.append(f"q{9 - int(sign) if in_range else sign}")
            else:
                key.append("l" + sign)
        return "".join(key) + _END

    def split(self, text: str) -> list[Part]:
        return [Part(found.lastgroup or "other", *found.span(), found[0]) for found in _PARTS.finditer(text)]

    def fault(self, text: str) -> int | None:
        # Points also introduce auxiliaries and names are allowed, so little can be demanded.
        return None if _OPENING.match(text) else 0
