"""Superintendent of Documents Classification."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from marcedit_cn.i18n import later
from marcedit_cn.schemes.customs import Custom, customs_of_stem
from marcedit_cn.schemes.ending import LOOK_ALIKE, STRAY_PERIOD
from marcedit_cn.schemes.filing import LETTERS, whole
from marcedit_cn.schemes.reading import (
    NEVER,
    STRAY_SPACE,
    Grammar,
    Part,
    Reading,
    Step,
    UsualForm,
    Why,
    pattern,
)
from marcedit_cn.schemes.scheme import Scheme

# Model-made, and not complete: another agency is accepted, but is never offered as a fix.
_AGENCIES = (
    "A|AA|AC|AE|B|C|CAB|CC|CR|CS|D|E|ED|EP|FA|FCA|FE|FEM|FHL|FM|FMC|FP|FR|FS|FT|FW|GA|GP|GS|HE|HH|HS|I|IA|IC|"
    "ID|ITC|J|JU|L|LC|LR|M|MS|N|NAS|NC|NCU|NF|NMB|NS|OP|P|PE|PM|PR|PREX|PRVP|RR|S|SBA|SE|SI|SSA|T|TC|TD|VA|W|Y"
)
_OFFICE = r" ?\d{1,3}(?:/\d+)?(?: [A-Za-z]{2,5}\.?(?=\.\d))?(?!\d)"
_PIECES = pattern(rf"(/?) ?(?:(\d+)|({LETTERS}))")
_ONE_DOCUMENT = pattern(r":.*\w[^/]$|:\w$")

_OPENING = Why(
    later("A SuDoc number begins with an agency's letters and number, such as A 13, not with “{text}”.")
)
_CASE = Why(later("The agency's letters are not in capitals."), "class-case", "safe")
_SERIES = Why(later("“{text}” should be a period, a series number and a colon, as in A 13.150:W 64."))


def _office(last: Mapping[str, str]) -> int:
    return NEVER if "/" in last["agency"] else 0


_STATES = {
    "start": [
        Step(
            "«X 96-2:»S.doc.40", "agency", r"(X ?\d+[-/]\d:)", "item", rarity=NEVER
        ),  # the old class for Congress
        Step("«A 13».150:W 64", "agency", rf"((?:{_AGENCIES}){_OFFICE})", "series", _office),
        Step(
            "«PrEx 2».8:",
            "agency",
            rf"([A-Z](?:[A-Z]{{0,4}}|[a-z]{{1,2}}(?:[A-Z][a-z]{{0,2}})?)(?<!l){_OFFICE})",
            "series",
            rarity=NEVER,
        ),
        # The Congressional Record and the journals, and reports by the number of their Congress.
        Step(
            "«X/A.» 142/3", "agency", r"(X(?:/A\.?|J[HS])?(?::|(?![^ .]))|\d+[-/]\d:)", "item", rarity=NEVER
        ),
        Step("«a 13».150:W 64", "agency", rf"([a-z]{{1,4}}{_OFFICE})", "series", _CASE),
        Step("«13.150:W» 64", "other", r"(WORD)", "item", _OPENING),
    ],
    "series": [
        Step("A 13«.150:»W 64", "series", r"(\.(?:[A-Z][A-Za-z]{0,2} )?\d+(?:/[\d-]+)?(?::|$))", "item"),
        Step(
            "IC 1 STE«.5/1 A:»",
            "series",
            r"(\.(?:\d++(?![lO,]|\.\d)[^:¦]*| ?[A-Z][^:¦]*|(?=:|$))(?<! ):?)",
            "item",
            rarity=NEVER,
        ),
        Step("A 13«. 150:»W 64", "series", r"(\. \d+[^:¦]*(?<! ):?)", "item", STRAY_SPACE),
        Step("A 13«,150:»W 64", "series", r"GAP*([^:¦]*:|WORD)", "item", _SERIES),
    ],
    "item": [
        Step(
            "A 13.78:«NE-1l2»",
            "item",
            r"GAP?((?=.*(?:\dl+\.?\d|(?<![A-Za-z\d])l+\d))[^¦]*[^\s¦])",
            "item",
            LOOK_ALIKE,
        ),
        Step("A 13.78:«NE..12»", "item", r"GAP?((?=.*[^.]\.\.(?!\.))[^¦]*[^\s¦])", "item", STRAY_PERIOD),
        Step("A 13.78:«NE-12»", "item", r"GAP?([^¦:]*[^\s¦:])(?!.*:)", "item"),
        Step("A 13.78:«NE:12»", "item", r"GAP?([^¦]*[^\s¦])", "item", rarity=1),
    ],
}
_USUAL = UsualForm(
    ("agency", "series", "item"),
    rf"((?:{_AGENCIES}) \d{{1,3}})(\.(?:[A-Z] )?\d+(?:/[\d-]+)?:)"
    r"(?: ?([A-Za-km-z\d/-]++(?:[ .][A-Za-km-z\d/-]++)*+\.?))?",
)


def _stem_piece(slash: str, digits: str, word: str) -> str:
    """Letters file before numbers after a slash, and after them elsewhere."""
    return whole(digits) if digits else ("0" if slash else "2") + word


def _item_piece(slash: str, digits: str, word: str) -> str:
    """After a slash, years file first, written 998 until 2000. Then come letters, then other numbers."""
    if not digits:
        return "1" + word
    is_year = slash and pattern(r"9\d\d|(?:19|20)\d\d").fullmatch(digits)
    return "0" + digits.rjust(4, "1") if is_year else "2" + whole(digits)


class Sudoc(Scheme):
    id = "sudoc"
    name = later("SuDoc")
    example = "A 13.80/2:R 31/994"
    source_code = "sudocs"
    shelving_indicator = "3"
    system_names = ("sudoc", "sudocs", "086")
    shape = r"[A-Z]{1,4} ?\d{1,3}(?:/\d+)?\.(?:[A-Z][A-Za-z]{0,2} ?)?\d+(?:/[\w -]+?)*:"
    ignores_case = True  # GPO has written its numbers both ways
    is_from_gpo = True
    part_names: ClassVar = {
        **Scheme.part_names,
        "agency": later("agency"),
        "series": later("series"),
        "item": later("item"),
    }
    stranger = later("This looks like a SuDoc number, which does not belong here.")
    grammars: ClassVar = {"": Grammar(_STATES, {"start": _OPENING}, _USUAL)}

    def key_of(self, parts: Sequence[Part]) -> str:
        stem = " ".join(part.text for part in parts if part.name != "item").upper()
        item = " ".join(part.text for part in parts if part.name == "item").upper()
        pieces = (_stem_piece(*piece) for piece in _PIECES.findall(stem))
        item_key = " ".join(_item_piece(*piece) for piece in _PIECES.findall(item))
        # An item that opens with a slash has an empty first piece.
        return f"{' '.join(pieces)}\t{' ' * item.startswith('/')}{item_key}".rstrip()

    def customs(self, reading: Reading) -> frozenset[Custom]:
        return customs_of_stem(reading.last.get("agency", "") + reading.last.get("series", ""))

    def names_one_document(self, reading: Reading) -> bool:
        """A stem, or an item that ends in a slash, stands for many."""
        return bool(_ONE_DOCUMENT.search(reading.text.strip()))

    def claims(self, reading: Reading) -> bool:
        return not reading.faults and reading.part("series").endswith(":")

    def lines_of(self, part: Part) -> list[str]:
        """The item is broken after its slashes."""
        lines = part.text.replace("/", "/\n").split("\n") if part.name == "item" else [part.text]
        return [line.strip() for line in lines if line.strip()] or [""]

    def joins(self, before: Part, part: Part) -> bool:
        return part.name == "series"
