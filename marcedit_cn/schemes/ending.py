"""The dates, volumes and words that end a number, which are alike in most schemes."""

from collections.abc import Mapping
from functools import cache
from string import ascii_letters, digits
from time import localtime

from marcedit_cn.i18n import later
from marcedit_cn.schemes.keyboard import is_slip_of, undone_in
from marcedit_cn.schemes.reading import NEVER, Step, Test, Why, otherwise, pattern

CAPTION = r"(?:[Nn][Oo]s?|[Vv](?:ol)?|VOL|[Pp]t|[Ee]d|[Bb]d|[Nn]r|[Ss]uppl|[Oo]p|[Ss]er|[Rr]ev|c)"
YEAR = r"(?:1[4-9]|20)\d\d"
ORDINAL = r"\d{1,3}(?:d|(?i:st|nd|rd|th))(?![A-Za-z\d])"
# Long Cutters such as .A91854 are real, so only the record can show that an earlier year is run into one.
RUN_IN_YEAR = r"(?:19[2-9]|20[0-3])\d[a-z]?END(?!GAP[a-z]+\.|.*\b(?:19|20)\d\d)"
# The small letters after a Cutter stop short of a caption that is run into them, and of an l that is a 1.
NO_CAPTION = r"(?!(?:[Nn]o|NO|v|vol|Ed|pt|Suppl)\.)"
WORK_LETTERS = rf"(?!l+(?![a-z]))(?:{NO_CAPTION}[A-Za-z])++(?!\d)"
_USUAL_DATE = r"(?:1[89]\d\d|20[01]\d|202[0-6])(?:[a-z]{1,2}|[A-Z])?"
# A volume and a date, as a usual form may end.
USUAL = rf"(?:GAP((?:no|v|vol|pt)\. ?(?:\d+-[A-Z]|(?:\d+-)?\d{{1,4}})))?(?:GAP({_USUAL_DATE}))?"

RUN_TOGETHER = Why(later("A space is missing before the date or volume in “{text}”."), "run-together", "sure")
STRAY_PERIOD = Why(later("This period does not belong here."), "misplaced-period")
COMMA = Why(later("A comma is typed in place of a period."), "comma-for-point", "sure")
LOOK_ALIKE = Why(
    later("The letter l or O is typed in place of the digit 1 or 0."), "letter-for-digit", "sure"
)
_NO_PERIOD = Why(
    later("The abbreviation in “{text}” should end in one period, as no. does."), "missing-period"
)
_NO_NUMBER = Why(later("“{text}” is not followed by a number."))
_CAPITAL = Why(
    later("The abbreviation in “{text}” is usually written in small letters."), "caption-case", "style"
)
_DIGITS = Why(later("The year {text} does not have four digits."), "impossible-date")
_FUTURE = Why(later("The year {text} has not come yet."), "impossible-date")
_NO_YEAR = Why(later("{text} cannot be the year of a book."), "impossible-date")

_COMMON_CAPTIONS = ("no", "vol", "suppl", "pt", "ed")
# These are real, and near those.
_OTHER_CAPTIONS = ("n", "vo", "vl", "ol", "col", "supp", "supl", "p", "t", "pr", "d", "e")
_UNKNOWN = Why(
    later("The abbreviation in “{text}” looks mistyped."),
    "unknown-caption",
    words=lambda: (case(word) for word in _COMMON_CAPTIONS for case in (str.lower, str.upper)),
)
_FIRST_YEAR, _LAST_YEAR = 1800, localtime().tm_year + 2  # books are cataloged ahead of publication
_LETTER_IN_NUMBER = (
    r"(?<![A-Za-z\d])(?:\d+[lO]+(?![A-Za-z])|l+(?![A-Za-z.']))|\dl+\d|(?:(?<=o\.)|(?<=o\. )|(?<=\d-))O+\d"
)


@cache
def _is_near_a_year(number: str) -> bool:
    return any(
        _FIRST_YEAR <= int(each) <= _LAST_YEAR
        for each in undone_in(number, digits)
        if len(each) == 4 and each.isdigit()
    )


def _year(last: Mapping[str, str]) -> Why | int:
    """A bare number stands where the date would. One that is nothing like a year is a volume."""
    number = last["date"].rstrip(ascii_letters)
    if len(number) == 4 and "2000" < number < "2200":
        return _FUTURE if int(number) > _LAST_YEAR else 0
    if not _is_near_a_year(number) or (len(number) == 4 and number[0] == "1"):
        return NEVER
    return _NO_YEAR if len(number) == 4 else _DIGITS


def _caption(last: Mapping[str, str]) -> Why | None:
    """Every language has captions of its own, so only a near miss of a common one is a fault."""
    word = last["volume"].partition(".")[0].lower()
    return _UNKNOWN if word not in _OTHER_CAPTIONS and is_slip_of(word, _COMMON_CAPTIONS) else None


def _all_digits(name: str) -> Test:
    return lambda last: LOOK_ALIKE if pattern(_LETTER_IN_NUMBER).search(last[name]) else None


def captions(then: str) -> list[Step]:
    number = r" ?(?![.,/]|o[.\d]|[a-z]+\.\d)WORD"
    return [
        Step(
            "S21 .A6 «no.311996»",
            "volume",
            rf"GAP(no\. ?(?:\d+-)?\d{{1,4}}{RUN_IN_YEAR})",
            then,
            RUN_TOGETHER,
        ),
        Step("S21 .A6 «no.31»", "volume", r"GAP((?:no|v|vol|pt)\. ?\d+(?:-\d+|-[A-Z])?)END", then),
        Step(
            "S21 .A6 «v.2..2»",
            "volume",
            rf"GAP({CAPTION}\. ?\d[\d.-]*?(?<!\.)\.\.(?!\.)[^\s¦]*)",
            then,
            STRAY_PERIOD,
        ),
        Step("S21 .A6 «v.2/»", "volume", rf"GAP({CAPTION}\. ?\d[\d.-]*/)END", then, rarity=NEVER),
        Step("S21 .A6 «No.31»", "volume", r"GAP(N[Oo]\. ?\d[^\s¦lO]*?)END(?<!\d\.)", then, _CAPITAL),
        Step(
            "S21 .A6 «Suppl.2»",
            "volume",
            rf"GAP((?:{CAPTION}\.|[Cc]opy ){number})(?<!\d\.)",
            then,
            _all_digits("volume"),
            1,
        ),
        Step("S21 .A6 «v.2.»", "volume", rf"GAP({CAPTION}\.{number})(?<=\d\.)", then, STRAY_PERIOD),
        Step(
            "S21 .A6 «no31»",
            "volume",
            r"GAP((?:no|No|v|vol|pt|op|[Ee]d)(?:\.?[,/]|\.\.)? ?\d[^\s¦]*?)END",
            then,
            _NO_PERIOD,
        ),
        Step(
            "S21 .A6 «n0.31»",
            "volume",
            r"GAP((?:[Nn]\.o|\.no\.?|n0\.|vo1\.|[Ss]upp1\.) ?\d[^\s¦]*?)END",
            then,
            _NO_PERIOD,
        ),
        Step("S21 .A6 «Lfg.3»", "volume", r"GAP([A-Za-z]{1,6}\. ?\d[^\s¦]*?)END", then, _caption, NEVER),
    ]


def dates(then: str) -> list[Step]:
    """Where a date is expected, and so can be held to account."""
    end = r"(?:END|(?=\.[A-Z]\d))"
    return [
        Step("S21 .A6 «1996b»", "date", rf"GAP({_USUAL_DATE}){end}", then),
        Step(
            "S21 .A6 «1996-97»",
            "date",
            rf"GAP(1[4-7]\d\d[a-z]?|{YEAR}[-/]\d*|[12]\d[\du][u-]-?){end}",
            then,
            rarity=1,
        ),
        Step("S21 .A6 «2096»", "date", rf"GAP(20\d\d(?:[a-z]{{1,2}}|[A-Z])?){end}", then, _year),
        Step(
            "S21 .A6 «19966»",
            "date",
            rf"GAP(\d{{3,5}}[a-km-z]{{0,2}})(?!GAP{YEAR}|,)(?<!th|st|nd|rd){end}",
            then,
            _year,
        ),
        Step("S21 .A6 «1996.»", "date", rf"GAP({YEAR}[a-z]?\.)(?=¦|$)", then, STRAY_PERIOD),
        Step(
            "S21 .A6 «.1996»", "date", rf"GAP(\.{YEAR}[a-z]?)END", then, STRAY_PERIOD._replace(grade="sure")
        ),
    ]


def after_cutter(glued: Why) -> list[Step]:
    """`glued` says what is wrong with anything else that touches the Cutter or mark."""
    return [
        *captions("item"),
        *dates("item"),
        Step("S21 .A6 «no.»", "volume", r"GAP(no\.)$", "tail", _NO_NUMBER),
        Step("S21 .A6«,» no.31", "punctuation", r"(,)(?=GAP)", "tail"),
        Step(
            "S21 .A6«+»", "other", r"(\+{1,3})END", "tail", rarity=NEVER
        ),  # a mark of size, or of a Cutter left open
        Step("S21 .A6«» folio", "", r"()(?=GAP)", "tail"),
        Step("S21 .A6«no.31»", "volume", rf"({CAPTION}\. ?WORD)", "item", RUN_TOGETHER),
        Step("1 Ag 84F«1905»", "date", rf"({YEAR}[a-z]?)END", "item", RUN_TOGETHER),
        Step("S21 .A6«.»", "punctuation", r"(\.+)(?=GAP|$)", "item", STRAY_PERIOD),
        Step("S21 .A6«?»", "other", r"(WORD)", "item", glued),
    ]


ENDINGS = {
    "item": [Step("G4362.L5 C5 1997«.D5»", "cutter", r"(\.[A-Z]\d+)END", "item"), otherwise("after item")],
    "after item": after_cutter(Why(later("A space is missing before “{text}”."))),
    "tail": [
        Step("S21 .A6 folio«,» 1996", "punctuation", r"GAP?(,)(?=GAP|$)", "tail"),
        *captions("tail"),
        Step("S21 .A6 folio «1996»", "date", rf"GAP?({YEAR}[a-z]{{0,2}})END", "tail"),
        Step("S21 .A6 folio «B35»", "cutter", r"GAP?(\.?(?:[A-Z]\d+)+[A-Za-km-z]*)END", "tail", rarity=1),
        Step("S21 .A6 folio «b35»", "cutter", r"GAP?(\.?[a-km-z]\d+[A-Za-km-z]*)END", "tail", rarity=NEVER),
        Step("S21 .A6 «folio»", "other", r"GAP?(\(?[A-Za-z]{3,}\.?\)?)END", "tail", rarity=1),
        Step(
            "S21 .A6 «Bd..3»", "other", r"GAP?([^\s¦]*?[^.\s¦]\.\.(?!\.)[^\s¦]*)", "tail", STRAY_PERIOD, NEVER
        ),
        Step("S21 .A6 «St/ESA/35»", "other", r"GAP?(WORD)", "tail", _all_digits("other"), NEVER),
    ],
}
