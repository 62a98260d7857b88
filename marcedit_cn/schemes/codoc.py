"""CODOC, by which Canadian university libraries shelve government documents: CA2ON NR403 80P15.

That is Canada, a province, Ontario; Natural Resources, its branch 403; 1980; and a mark for the title.
"""

from collections.abc import Sequence
from typing import ClassVar

from marcedit_cn.i18n import later
from marcedit_cn.schemes import ending
from marcedit_cn.schemes.filing import APART, item_key, whole
from marcedit_cn.schemes.reading import Grammar, Part, Reading, Step, Why, otherwise, pattern
from marcedit_cn.schemes.scheme import Scheme

_NO_JURISDICTION = Why(later("A CODOC number begins with a jurisdiction, such as CA1, not with “{text}”."))
_NO_AGENCY = Why(later("The jurisdiction is not followed by an agency, such as AG29."))
_NO_MARK = Why(
    later("“{text}” is not a mark for the title, such as P15, or a year and a mark, such as 80P15.")
)

_MARK = r"\.?[A-Z]\d+[A-Za-z]*END"
_STATES = ending.ENDINGS | {
    "start": [
        Step(
            "«CA2 ON» NR403",
            "jurisdiction",
            r"((?:CA|US)[2-7] ?[A-Z]{2,8})(?=GAP[A-Z]+ ?\d*(?!\w))",
            "agency",
        ),
        Step("«UN9» MG W53", "jurisdiction", r"([A-Z]{2}\d[A-Z]*|ZZ)END", "agency"),
        Step("«AG29» 80P15", "other", r"(WORD)", "tail", _NO_JURISDICTION),
    ],
    "agency": [
        Step("CA1 «HW 29» 1999 H43", "agency", r"GAP([A-Z]{1,4}(?: ?\d{1,3})?)END", "document"),
        Step("CA1 «29» P15", "other", r"GAP?(WORD)", "tail", _NO_AGENCY),
    ],
    "document": [
        Step("CA1 EA200 «86».N55", "date", rf"GAP(-?(?:{ending.YEAR}|\d\d))(?=GAP?{_MARK}|END)", "mark"),
        otherwise("mark"),
    ],
    "mark": [
        Step("CA1 BS57 «C003»", "mark", rf"GAP?({_MARK})", "tail"),
        Step("CA1 BS57 «8P15»", "other", r"GAP?(WORD)", "tail", _NO_MARK),
    ],
}


def _year(date: str) -> str:
    """Years had two digits until 2000."""
    return ("19" + date.lstrip("-"))[-4:]


class Codoc(Scheme):
    id = "codoc"
    name = later("CODOC")
    grammars: ClassVar = {"": Grammar(_STATES, {"start": _NO_JURISDICTION, "agency": _NO_AGENCY})}
    example = "CA2ON NR403 80P15 v.2"
    source_code = "cacodoc"
    system_names = ("codoc", "cacodoc")
    shape = r"(?:(?:CA|US|UK|UN)\d[A-Z]*|ZZ)[ ¦][A-Z]{2,4}(?![A-Za-z])"
    stranger = later("This looks like a CODOC number, which does not belong here.")
    part_names: ClassVar = {
        **Scheme.part_names,
        "jurisdiction": later("jurisdiction"),
        "agency": later("agency"),
    }

    def key_of(self, parts: Sequence[Part]) -> str:
        """A branch's number is a whole one. A serial has no year, and files before the books."""
        if not parts or parts[0].name != "jurisdiction":
            return APART + item_key(parts)[1:]
        jurisdiction, rest = parts[0].text.replace(" ", ""), list(parts[2:])
        # As one piece, so that an agency's own documents file before those of its branches.
        agency = item_key(parts[1:2]).replace(" ", "!")
        year = _year(rest.pop(0).text) if rest and rest[0].name == "date" else "0"
        return f"{jurisdiction} {agency} {whole(year)}{item_key(rest)}"

    def item_start(self, reading: Reading) -> int:
        return next(
            (part.start for part in reading.parts if part.name in ("date", "mark")), len(reading.text)
        )

    def claims(self, reading: Reading) -> bool:
        return not reading.faults and bool(pattern(self.shape).match(reading.text))

    def joins(self, before: Part, part: Part) -> bool:
        """A label's lines break where the number has its spaces."""
        return part.start == before.end
