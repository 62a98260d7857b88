"""National Library of Medicine Classification."""

from collections.abc import Mapping
from typing import ClassVar

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import later
from marcedit_cn.schemes import ending, lc, outline
from marcedit_cn.schemes.ending import ORDINAL, RUN_IN_YEAR, WORK_LETTERS
from marcedit_cn.schemes.reading import NEVER, STRAY_SPACE, Grammar, Reading, Step, Why, otherwise
from marcedit_cn.schemes.scheme import Scheme

_ACCESSION = r"\d{4} [A-Z]|\d{6,}|[A-Z]{2}(?:\d{4}$|\d{5})|(?:[A-Z][a-z]{2,}|[A-Z]{4,})(?![^ ¦])"
_NO_MARK = Why(later("“{text}” is not an author mark, which is a letter and then digits, as in N972a."))


def _is_own(letters: str) -> bool:
    # The nineteenth-century schedule adds a third letter, and a bibliography puts Z first.
    return code_table("class-letters").get(letters.removeprefix("Z")[:2], [""])[0] == "nlm"


def _letters(last: Mapping[str, str]) -> Why | int:
    """A bibliography's Z also goes before the classes that NLM borrows from LC."""
    letters = last["letters"]
    if _is_own(letters) or lc.is_subclass(letters):
        return 0
    return NEVER if lc.is_subclass(letters.removeprefix("Z")) else lc.UNKNOWN_CLASS


_MARKS = [
    Step("WF 102 «N972a1969»", "mark", rf"GAP([A-Z]\d+[a-z]+{RUN_IN_YEAR})", "item", ending.RUN_TOGETHER),
    Step(
        "WF 102 «N972a»",
        "mark",
        rf"(?:GAP|(?=\.))(\.?[A-Z]{{1,2}}\d++(?:[A-Z]\d+)?(?:-\d+|lEND|{WORK_LETTERS})?)",
        "marks",
    ),
    Step(
        "WF 102 «No97»",
        "mark",
        rf"(?:GAP|(?=\.))(\.?[A-Z][a-km-z]\d++(?:{WORK_LETTERS})?|\.?[A-Z]{{1,2}}END)",
        "marks",
        rarity=NEVER,
    ),
    Step("W3 NU36 «2nd»", "other", rf"GAP({ORDINAL})", "marks"),
    Step(
        "WF 102 «n972a»",
        "mark",
        r"GAP?(\.?(?!v\d|no\d)[a-km-z]{1,2}\d+[A-Za-z]*)END",
        "marks",
        lc.CUTTER_CASE,
    ),
    Step("WF 102 «. N972a»", "mark", r"GAP?(\. [A-Z]{1,2}\d+[A-Za-z]*)END", "marks", STRAY_SPACE),
]
_STATES = ending.ENDINGS | {
    "start": [
        Step("«AA8312»", "other", rf"(?={_ACCESSION})(WORD)", "tail", rarity=NEVER),
        Step("«WF» 102 N972a", "letters", r"([A-Z]{1,3})(?![A-Za-z])", "class", _letters),
        *lc.letters_steps(lc.CLASS_CASE._replace(grade="safe"))[2:],
    ],
    "class": [
        Step("WF «102» N972a", "class", r" ?([1-9]\d{0,3}(?:\.\d+)?+)(?!\d|\. \d| \.\d)", "classed"),
        Step(
            "WB «18. 2» M489",
            "class",
            r" ?(\d+(?: \. ?|\. )\d+)",
            "classed",
            lc.SPLIT_POINT._replace(rule=lc.BAD_CLASS.rule),
        ),
        Step("WF «0102» N972a", "class", r" ?(\d+(?:\.\d+)?)", "classed", lc.BAD_CLASS),
        Step("WF«» WB 18.2", "", r"()(?= [A-Z]{1,3} ?\d+(?:\.\d|$| [A-Z]))(?! [A-Z]\d)", "tail", lc.NO_CLASS),
        Step("WLA«» L645c", "", r"()", "classed", rarity=2),
    ],
    "classed": [
        *_MARKS,
        *ending.captions("item"),
        *ending.dates("marks"),
        Step("WF 102«» Suppl", "", r"()(?=GAP[A-Z])", "tail"),
        Step("WF 102«.»", "punctuation", r"(\.)(?=GAP|$)", "classed", ending.STRAY_PERIOD),
        Step("WF 102 «?972»", "mark", r"GAP?(WORD)", "marks", _NO_MARK),
    ],
    "marks": [*_MARKS, otherwise("after mark")],
    "after mark": ending.after_cutter(_NO_MARK),
}


class Nlm(Scheme):
    id = "nlm"
    name = later("NLM")
    example = "WB 18.2 M489 2015"
    source_code = "nlm"
    shelving_indicator = "2"
    system_names = ("nlm", "060", "096")
    label_tags = ("099", "098", "096", "060", "090", "050")
    stranger = later("This looks like an NLM number, which does not belong here.")
    dates_by_schedule = True
    follows_record = True
    grammars: ClassVar = {"": Grammar(_STATES, {"start": lc.NO_LETTERS})}

    def claims(self, reading: Reading) -> bool:
        return not reading.faults and _is_own(reading.part("letters")) and bool(reading.part("class"))

    def takes_as_item(self, first: Reading, second: Reading) -> bool:
        """The mark of a serial, such as RE359, looks like a class."""
        return first.part("letters") == "W" and len(first.text) == 2

    def subject(self, reading: Reading) -> str:
        return (
            outline.caption(letters[:2])
            if _is_own(letters := reading.part("letters"))
            else lc.caption(reading)
        )
