"""Universal Decimal Classification."""

from collections.abc import Sequence
from typing import ClassVar

from marcedit_cn.i18n import later
from marcedit_cn.schemes.ending import COMMA, LOOK_ALIKE, STRAY_PERIOD
from marcedit_cn.schemes.filing import item_key
from marcedit_cn.schemes.reading import Grammar, Part, Step, Why, pattern
from marcedit_cn.schemes.scheme import Scheme

_OPENING = Why(later("A UDC number begins with a digit or a sign, as in 633.13(410), not with “{text}”."))
# Points also introduce auxiliaries and names are allowed, so little can be demanded.
_STATES = {
    "start": [
        Step("«633,13»", "class", r"(\d+,\d[\d.]*)", "parts", COMMA),
        Step("«»633.13", "", r"""()(?=[\d(\["=«“]|[-.']\d)""", "parts"),
        Step("«oats»", "other", r"(WORD)", "parts", _OPENING),
    ],
    "parts": [
        Step("«633..13»", "class", r"GAP?([\d.]*\d\.\.\d[\d.]*)", "parts", STRAY_PERIOD),
        Step("«633.l3»", "class", r"GAP?([\d.]+[lO]+(?=[\d.(]|$)[\d.]*)", "parts", LOOK_ALIKE),
        Step("633.13«(4l0)»", "auxiliary", r"(\([\d.]*[lO][\dlO.]*\))(?<!\(O\))", "parts", LOOK_ALIKE),
        Step("633.13«(410)»", "auxiliary", r"""GAP?(\([^()¦]*\)|"[^"¦]*"|[=\-'][\d.]+)""", "parts"),
        Step("631.4«:632»", "class", r"GAP?([+/:]*\.?\d[\d.]*)", "parts"),
        Step("821.133.1 «DUM»", "other", r"""GAP?([^\s¦("]+|[^\s¦])""", "parts"),
    ],
}
_SIGNS = pattern(r"""::|\(0|\(=|-0|\.0|[+/:=("*'\-)\[\].]|\d|[^\s]""")
# The order in which signs file after a number; the number alone stands between / and :.
_END = "c"
_RANKS = dict(zip(("+", "/", ":", "::", "=", "(0", "(", "(=", '"', "*"), "abdefghijk", strict=True))
_RANKS |= {"-0": "m", "-": "n", ".0": "o", "'": "p", ")": _END, "]": "", "[": "", ".": ""}


def _is_book_mark(before: Part, part: Part) -> bool:
    return part.start > before.end and part.text[0].isalpha()


class Udc(Scheme):
    id = "udc"
    name = later("UDC")
    example = "821.133.1 DUM"
    source_code = "udc"
    system_names = ("udc",)
    is_decimal = True
    part_names: ClassVar = {**Scheme.part_names, "auxiliary": later("auxiliary")}
    any_script = True
    grammars: ClassVar = {"": Grammar(_STATES, {"start": _OPENING})}

    def key_of(self, parts: Sequence[Part]) -> str:
        """A book mark orders the books of one number, so they all file before its subdivisions."""
        at = next((at for at in range(1, len(parts)) if _is_book_mark(parts[at - 1], parts[at])), len(parts))
        marks = [part._replace(name="mark") for part in parts[at:]]
        key, in_range = [], False
        for sign in _SIGNS.findall("".join(part.text for part in parts[:at]).upper()):
            if sign in _RANKS:
                in_range = sign == "/" or (in_range and sign == ".")
                key.append(_RANKS[sign])
            elif "0" <= sign <= "9":
                # A wider range files before a narrower, so the digits of its end run backwards.
                key.append(f"q{9 - int(sign) if in_range else sign}")
            else:
                key.append("l" + sign)
        return "".join(key) + _END + item_key(marks)
