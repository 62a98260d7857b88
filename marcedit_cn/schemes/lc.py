"""Library of Congress Classification, with its maps, Canadian usage and shelf numbers."""

from collections.abc import Mapping
from functools import cache
from itertools import dropwhile
from typing import ClassVar

from marcedit_cn.i18n import later
from marcedit_cn.schemes import ending, outline
from marcedit_cn.schemes.customs import Custom, customs_in
from marcedit_cn.schemes.ending import ORDINAL, RUN_IN_YEAR, RUN_TOGETHER, STRAY_PERIOD, WORK_LETTERS, YEAR
from marcedit_cn.schemes.reading import (
    NEVER,
    STRAY_SPACE,
    Grammar,
    Part,
    Reading,
    Step,
    UsualForm,
    Why,
    otherwise,
    pattern,
)
from marcedit_cn.schemes.scheme import Scheme, is_classed

FIRST_CLASS_OF_MAPS = 3160  # in G
NOT_A_SLIP = r"(?![A-Z]{1,3}[lO]+\b(?<![A-Z]{4})(?! \d))"  # Sll is S11, not a word; but LWO 7657
# A disc or a tape has a running number, though CD and LD are classes too.
_MEDIA_NUMBER = r"(?:CD|DVD|BD|LD|LP|AV|VC|VT|VHS|MC|MF|MS)(?:-| (?!\d+(?:\.\d|GAP?\.?[A-Z]\d)))\d"
_SHELF_WORD = (
    r"LAW|PAR|UNC|NOT IN|IN PROCESS|CPB|YA[ ¦]|LC-|LOT|\d{4} [A-Z]{4}|"
    rf"{_MEDIA_NUMBER}|(?:[A-Z][a-z]{{2,}}){{2}}|"
    rf"{NOT_A_SLIP}(?:[A-Z][a-z]{{2,}}(?![^ ¦,.:-])|[A-Z]{{4,}}+(?![\d.l])|(?!DAW|DJK|K)[A-Z]{{3}}[ ¦])"
)
_WHOLE = r"(?:[1-9]\d{0,3}|0)(?!\d)"
_DECIMAL = rf"\.(?!{ORDINAL})\d++"
_CLASS = rf"{_WHOLE}(?:{_DECIMAL})?+(?:-(?:[A-Z]{{1,3}})?\d+(?:\.\d+)?)?"
_CUTTER = rf"[A-Z][1-9]\d{{0,3}}+(?!\d)(?:[a-km-z]{{1,2}}END)?+(?!(?:{WORK_LETTERS}|:\d))"
_SPLIT_CUTTER = r"[A-Z] [1-9]\d{1,2}END"  # one digit there is the number of an edition
# Long, or with a second letter, capitals after it or a map's sub-area.
_ODD_CUTTER = rf"[A-Z][a-km-z]?\d++(?::\d[A-Z]\d+)?(?:(?!{_SPLIT_CUTTER}){WORK_LETTERS}(?:-[A-Z]+\d*)?)?"
_ANY_CUTTER = rf"[A-Za-z]{{1,2}}\d++(?:{WORK_LETTERS})?"

CLASS_CASE = Why(later("The class letters “{text}” are not in capitals."), "class-case", "sure")
CUTTER_CASE = Why(later("“{text}” should begin with a capital letter."), "cutter-case", "sure")
UNKNOWN_CLASS = Why(later("There is no class {text} in this scheme."), "unknown-class", words=outline.letters)
NO_LETTERS = Why(later("The number should begin with one to three class letters, not with “{text}”."))
NO_CLASS = Why(later("The class letters are not followed by a class number."))
BAD_CLASS = Why(later("{text} is not a class number, which is from 1 to 9999 with no 0 in front."))
_DASHES = Why(later("Two dashes are typed in place of a subfield delimiter."), "typed-delimiter", "sure")
_BEYOND = Why(
    later("The class number {text} is too high for these class letters."),
    "class-range",
    words=outline.letters,
)
_CLASS_SPACE = Why(later("There is a space after the class letters."), "class-space", "safe")
_LABEL_MARKS = Why(later("The parts of the number are separated by apostrophes."), "label-marks", "sure")
_NO_PERIOD = Why(later("The Cutter lacks its period."), "cutter-period", "sure")
_SECOND_PERIOD = Why(
    later("The second Cutter has a period, which LC gives only to the first."),
    "second-cutter-period",
    "style",
)
_NO_CUTTER = Why(later("“{text}” is not a Cutter, which is a capital letter and digits, as in .R63."))
_VOLUME_ALONE = Why(later("This is only a volume. The class number before it is missing."), grade="sure")
SPLIT_POINT = Why(later("There is a space beside the decimal point."), "stray-space")


def is_subclass(letters: str) -> bool:
    """The law schedules grow, so any K is taken."""
    return bool(outline.last_number(letters)) or letters[:1] == "K"


@cache
def _judge_letters(letters: str) -> Why | int:
    return 0 if outline.last_number(letters) else NEVER if is_subclass(letters) else UNKNOWN_CLASS


def _letters(last: Mapping[str, str]) -> Why | int:
    return _judge_letters(last["letters"])


def _in_range(last: Mapping[str, str]) -> Why | int:
    """The outline has gaps and the schedules grow, so only a number far beyond the last is a fault."""
    number, _point, decimal = last["class"].partition(".")
    value, end = int(number.partition("-")[0]), outline.last_number(last["letters"])
    if 0 < end < value:
        return _BEYOND if value > end * 1.3 + 20 else NEVER
    if not value or "-" in last["class"]:
        return NEVER
    return (len(decimal) > 2) + (decimal[:1] == "0")


def class_number(reading: Reading) -> float:
    number = pattern(r"\d{1,4}(?:\.\d+)?").match(reading.part("class"))
    return float(number[0]) if number else 0


def caption(reading: Reading) -> str:
    return outline.caption(reading.part("letters").upper(), class_number(reading))


def _run_in(last: Mapping[str, str]) -> Why | None:
    """The law schedules do run a treaty's year into its Cutter."""
    is_treaty = last["letters"][0] == "K" and pattern(r"\.?A\d{5,6}$").match(last["cutter"])
    return None if is_treaty else RUN_TOGETHER


def _second_period(last: Mapping[str, str]) -> Why | None:
    is_map = last["letters"] == "G" and len(last.get("class", "").partition(".")[0]) == 4
    return None if is_map else _SECOND_PERIOD


def _report_number(last: Mapping[str, str]) -> Why | int:
    is_usual = Custom.REPORT_NUMBERS in customs_in(last["letters"], last.get("class", ""))
    return NEVER if is_usual and "date" in last else _NO_CUTTER


def letters_steps(small: Why) -> list[Step]:
    """`small` is the fault of a whole number's small letters. Others may be a library's own."""
    return [
        Step("«DAW»1001 .A6", "letters", r"GAP?([A-Z]{1,3})(?=[ ']?\d|\*)", "class", _letters),
        Step("«SF» .R63", "letters", r"GAP?([A-Z]{1,3})(?![A-Za-z])", "class"),
        Step("«sf»485 .R63", "letters", r"GAP?([a-z]{1,3})(?= ?[\d.]+GAP?\.?[A-Za-z]\d)", "class", small),
        Step("«sf»485", "letters", r"GAP?([a-z]{1,3})(?![A-Za-z])", "class", CLASS_CASE),
        Step("«Sf»485 .R63", "letters", r"GAP?([A-Za-z]{1,3})(?![A-Za-z])", "class", Why(CLASS_CASE.reason)),
        Step("«SFSF»485 .R63", "letters", r"GAP?([A-Za-z]{4})(?=\d)", "class", NO_LETTERS),
        Step("«485» .R63", "other", r"GAP?(WORD)", "tail", NO_LETTERS),
    ]


def _cutter_steps(lead: str) -> list[Step]:
    """The sound Cutters that follow `lead`."""
    return [
        Step(
            "SF485 «.R631921»",
            "cutter",
            rf"{lead}[A-Z]\d+(?:[A-Za-z]{{1,4}})?{RUN_IN_YEAR})",
            "item",
            _run_in,
        ),
        Step("SF485 «.R63»", "cutter", rf"{lead}{_CUTTER})", "cutters"),
        Step("SF485 «.Ro63»", "cutter", rf"{lead}(?=[^AEIOUS][a-z]){_ODD_CUTTER})", "cutters", rarity=NEVER),
        Step("SF485 «.In25»", "cutter", rf"{lead}{_ODD_CUTTER})", "cutters", rarity=1),
    ]


# A date, an ordinal or a map scale can belong to the class.
_IN_CLASS = [
    Step("E525.5 «123d»", "other", rf"GAP({ORDINAL}|s\d+END|svar|year)", "classed"),
    Step("PQ4453«.2nd»", "other", rf"(\.{ORDINAL})", "classed", rarity=1),
    Step("PQ4453 «.2nd»", "other", rf"GAP(\.{ORDINAL})", "classed", STRAY_PERIOD._replace(grade="sure")),
]
STATES = (
    ending.ENDINGS
    | {
        "class": [
            Step("QA«76,73» .P98", "class", rf"({_WHOLE},\d+)", "classed", ending.COMMA),
            Step(
                "QA«76.73» .P98",
                "class",
                rf"({_CLASS})(?!\. \d| \.(?!{YEAR}|{ORDINAL})\d)",
                "classed",
                _in_range,
            ),
            Step("QA«76. 73» .P98", "class", rf"({_WHOLE}(?:\. | \.)\d+)", "classed", SPLIT_POINT),
            Step("QA« »76.73 .P98", "", r"( )(?=\d+(?:\.\d|GAP?\.?[A-Za-z]\d))", "class", _CLASS_SPACE),
            # With no decimal or Cutter it may be a shelf number, which closing the space would make a class.
            Step("QA« »76", "", r"( )(?=\d)", "class", _CLASS_SPACE._replace(grade="sure")),
            Step("BL«'»545'F4", "punctuation", r"(')(?=\d)", "marked class", _LABEL_MARKS),
            Step("QA«76731» .P98", "class", r"([1-9]\d+(?:\.\d+)?)", "classed", _BEYOND),
            Step("QA«076» .P98", "class", r"(\d+(?:\.\d+)?)", "classed", BAD_CLASS),
            Step("QA«» .P98", "", r"()", "classed", NO_CLASS),
        ],
        "marked class": [Step("BL'«545»'F4", "class", r"(\d{1,4}(?:\.\d+)?)", "classed", _in_range)],
        "classed": [
            *_cutter_steps(r"GAP?(\."),
            Step(
                "SF485 «.R 63»",
                "cutter",
                r"GAP?(\.[A-Z] [1-9]\d{0,2})(?!\d)",
                "cutters",
                STRAY_SPACE._replace(grade="sure"),
            ),
            Step("QH545 «.A»", "cutter", r"GAP?(\.[A-Z](?:-[A-Z]|\+)?)END", "cutters", rarity=NEVER),
            Step(
                "SF485 «xR63»", "cutter", r"GAP?(\.?x[A-Z]\d+)END", "cutters", rarity=NEVER
            ),  # x marks a library's own
            Step("SF485 «--» .R63", "punctuation", r"GAP(--)(?= )", "classed", _DASHES),
            *_IN_CLASS,
            Step("SF485 «R.63»", "cutter", r"GAP?([A-UW-Z]\.\d+)END", "cutters", _NO_CUTTER),
            Step("SF485 «,R63»", "cutter", rf"GAP?(,{_ANY_CUTTER})", "cutters", ending.COMMA),
            Step(
                "GV722 «2032» .B7", "date", r"GAP(20[2-4]\d)(?=GAP?\.[A-Z])", "classed"
            ),  # of an event, which may be to come
            *ending.dates("classed"),
            *ending.captions("item"),
            Step("SF485«» Suppl.", "", r"()(?=GAP(?:[A-Za-z]{3,}(?![A-Za-z\d])|\(|[a-z]+\.))", "tail"),
            Step("E457.92 1967«,» v.2", "punctuation", r"(,)(?=GAP)(?<=\d{4},)", "tail", rarity=1),
            Step("SF485 «R63»", "cutter", rf"GAP({_ODD_CUTTER})", "cutters", _NO_PERIOD),
            Step("SF485«R63»", "cutter", rf"({_ODD_CUTTER})", "cutters", _NO_PERIOD._replace(grade="")),
            Step("SF485 «. R63»", "cutter", rf"GAP?(\. {_ODD_CUTTER})", "cutters", STRAY_SPACE),
            Step("SF485 «.r63»", "cutter", rf"GAP?(\.?(?=[a-km-z]){_ANY_CUTTER})", "cutters", CUTTER_CASE),
            Step("BL'545«'».F4", "punctuation", r"(')(?=\.[A-Z]\d)", "classed", _LABEL_MARKS),
            Step("BL'545«'»F4", "punctuation", r"(')(?=[A-Z]\d|\d{4})", "cutters", _LABEL_MARKS),
            Step("SF485«.»", "punctuation", r"GAP?(\.)(?=GAP|\.|$)", "classed", STRAY_PERIOD),
            Step("HC10«l» .F37", "other", r"([lO][\dlO]*(?:\.\d+)?)", "classed", ending.LOOK_ALIKE),
            Step("HA201 1990 «CP-1-5»", "cutter", r"(?<=\d{4}) (WORD)", "cutters", _report_number),
            Step("SF485 «?63»", "cutter", r"GAP?(WORD)", "cutters", _NO_CUTTER),
        ],
        "cutters": [
            *_cutter_steps(r"GAP?("),
            _cutter_steps(r"GAP?(\.")[0],
            Step("SF967.B7 «.U54»", "cutter", rf"GAP?(\.{_ODD_CUTTER})", "cutters", _second_period),
            Step(
                "SF967.B7¦«U 54»",
                "cutter",
                rf"¦?({_SPLIT_CUTTER})",
                "cutters",
                STRAY_SPACE._replace(grade="sure"),
            ),
            *_IN_CLASS[:1],
            Step("SF967.B7 «--» U54", "punctuation", r"GAP(--)(?= )", "cutters", _DASHES),
            Step("BL'545'F4«'»1922", "punctuation", r"(')(?=\.?[A-Z]\d|\d{4})", "cutters", _LABEL_MARKS),
            Step("BL'545'F4'«1922»", "date", rf"(?<=')({YEAR})END", "item"),
            Step(
                "SF967.B7¦«u54»",
                "cutter",
                rf"(?:¦|(?!v\d|no\d))(\.?(?=[a-km-uw-z]\d){_ANY_CUTTER})",
                "cutters",
                CUTTER_CASE,
            ),
            # Before a date this is a Cutter, not a caption or a figure. So is l88 that opens a subfield.
            Step(
                "SF967.B7 «l88» 2013",
                "cutter",
                rf"(?:GAP(?=[abd-mq-suw-z]\d+GAP{YEAR})|¦(?=l\d\d?END))([a-z]\d+)",
                "cutters",
                CUTTER_CASE,
            ),
            Step(
                "SF967.B7¦«54»",
                "cutter",
                r"¦(\.?\d{1,2}(?:[A-Z]\d*)?|[03-8]\d{2,5}|2[3-9]\d|[A-Z]{2}\d+|[A-Z]-\d?)END",
                "item",
                _NO_CUTTER,
            ),
            otherwise("after cutter"),
        ],
        "after cutter": ending.after_cutter(_NO_CUTTER),
    }
)
UNFINISHED = {"class": NO_CLASS}
_START = [
    Step("«SF»485 .R63", "letters", r"([A-Z]{1,2})(?=\d)", "class", _letters),
    # Law was classed by letters alone until its schedules were made.
    Step("«KF» .B35", "letters", r"(K[A-Z]{0,2})(?=$|GAP?\.[A-Z]\d)", "classed", rarity=NEVER),
    Step("«v.2»", "volume", r"([Vv]\. ?\d+)END", "item", _VOLUME_ALONE),
    Step("«Microfilm» 83/20134", "other", rf"(?={_SHELF_WORD})(WORD)", "tail", rarity=NEVER),
    Step(
        "«f»NA7125 .B3", "prefix", r"(f{1,2})(?=[A-Z]{1,3}\d)", "start", rarity=NEVER
    ),  # LC's older mark of size
    *letters_steps(CLASS_CASE._replace(grade="safe")),
]
_USUAL_CUTTER = r"[A-Z](?!19|20)[1-9]\d{0,3}(?:[a-km-z]{1,2}END)?"
USUAL = UsualForm(
    ("letters", "class", "cutter", "cutter", "volume", "date"),
    rf"([A-Z]{{1,2}})([1-9]\d{{0,3}}(?:\.[1-9]\d?)?)(?:GAP?(\.{_USUAL_CUTTER})(?:GAP?({_USUAL_CUTTER}))?{ending.USUAL})?",
    lambda last: float(last["class"]) <= outline.last_number(last["letters"]),
)
# Canadian numbers have a space for the period before a Cutter, and may stop after the letters.
_CANADIAN = {
    "class": [
        Step("HF«3224 .6» R36", "class", rf"({_WHOLE} \.\d+)", "classed"),
        Step("FC«*»", "punctuation", r"(\*)$", "tail"),
        *STATES["class"],
    ],
    "classed": [
        Step("RS114 «O5»", "cutter", rf"GAP([A-Z]?{_ODD_CUTTER}|[A-Z]END)", "cutters"),
        Step("FC2949«*»", "punctuation", r"(\*)$", "tail"),
        otherwise("LC classed"),
    ],
    "cutters": [Step("RS114 O5«*»", "punctuation", r"(\*)$", "tail"), otherwise("LC cutters")],
    "LC classed": STATES["classed"],
    "LC cutters": STATES["cutters"],
}


def is_cutter(first: Reading, second: Reading) -> bool:
    """G53 could be a class. After a Cutter, or before a date, it is a Cutter."""
    cutter = pattern(r"[A-Z]\d+[a-z]*( .+)?").fullmatch(second.text)
    return bool(cutter and (cutter[1] or first.part("cutter")))


def item_start(reading: Reading) -> int:
    """LC's rule, from the Shelflisting Manual G 70."""
    parts, text = reading.parts, reading.text
    head = next((at for at, part in enumerate(parts) if part.name == "volume"), len(parts))
    cutters = [part for part in parts[:head] if part.name == "cutter"]
    if cutters and not pattern(r"CS71 ?\.|Z696 ?\.U5").match(text):
        return cutters[-1].start
    items = (part for part in parts if part.name not in ("prefix", "letters", "class", "cutter"))
    return next((part.start for part in items if not pattern(rf"\.?{ORDINAL}").match(part.text)), len(text))


def is_class_of_map(reading: Reading) -> bool:
    """A map's class takes in its place and its date or scale. Only a Cutter after those is an item number."""
    if reading.part("letters") != "G" or class_number(reading) < FIRST_CLASS_OF_MAPS:
        return False
    after_place = dropwhile(lambda part: part.name in ("prefix", "letters", "class", "cutter"), reading.parts)
    return all(part.name != "cutter" for part in after_place)


def without_label_marks(part: Part) -> list[str]:
    """The apostrophes of BL'545'F4 only mark where its lines break."""
    return [""] if part.name == "punctuation" and part.text == "'" else [part.text]


class Lc(Scheme):
    id = "lc"
    name = later("LC")
    example = "PN1997.2 .H37 S65 2004 v.2"
    source_code = "lcc"
    shelving_indicator = "0"
    system_names = ("lc", "lcc", "lcper", "library of congress classification", "050", "090")
    shape = r"[A-Z]{1,3} ?\d{1,4}(?:\.\d+)?(?:[ ¦]?[ ¦.]| \d{4} \.)[A-Z]\d"
    label_tags = ("099", "098", "090", "050", "092")
    stranger = later("This looks like an LC number, which does not belong here.")
    dates_by_schedule = True
    follows_record = True
    grammars: ClassVar = {
        "": Grammar(STATES | {"start": _START}, UNFINISHED | {"start": NO_LETTERS}, USUAL),
        "canadian": Grammar(STATES | _CANADIAN | {"start": _START}, {"start": NO_LETTERS}),
    }

    def claims(self, reading: Reading) -> bool:
        return is_classed(reading) and all(fault.why is _NO_PERIOD for fault in reading.faults)

    def item_start(self, reading: Reading) -> int:
        return item_start(reading)

    def is_class_alone(self, reading: Reading) -> bool:
        return is_class_of_map(reading)

    def takes_as_item(self, first: Reading, second: Reading) -> bool:
        return is_cutter(first, second)

    def subject(self, reading: Reading) -> str:
        return caption(reading)

    def lines_of(self, part: Part) -> list[str]:
        return without_label_marks(part)


def split_item(text: str) -> tuple[str, str]:
    """Divide a displayed number into $a and $b."""
    at = item_start(Lc.grammars[""].read(text))
    return text[:at].strip(), text[at:].strip()
