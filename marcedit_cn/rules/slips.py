"""Typing slips inside a number, each with the edit that undoes it.

A number that breaks its scheme's grammar is diagnosed by trying these edits: the slip is the
one whose undoing makes the number well formed. A few slips leave a number well formed; those
have narrower patterns, marked `certain`, that need no such proof.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

from marcedit_cn.i18n import later
from marcedit_cn.rules.characters import STRAY_SPACE, TYPED_DELIMITER
from marcedit_cn.rules.registry import HINT, WARNING, Rule, rule
from marcedit_cn.schemes.nal import ACCESSION_WORDS
from marcedit_cn.schemes.scheme import BOUNDARY, pattern

LETTER_FOR_DIGIT = rule(
    "letter-for-digit",
    WARNING,
    "Letter typed for a digit",
    "The letters l and O look like 1 and 0, and old typewriters had no key for 1. "
    "HCl06 cannot be found or filed as HC106.",
)
DIGIT_FOR_LETTER = rule(
    "digit-for-letter",
    WARNING,
    "Digit typed for a letter",
    "A Cutter opens with a letter, so a 0 or 1 in its place is usually O or I. The same slip occurs in "
    "captions.",
)
CLASS_CASE = rule(
    "class-case",
    WARNING,
    "Class letters in the wrong case",
    "Class letters are capitals: always in a Canadian series number, where this is an error, and usually at "
    "NAL, whose prefix a is the exception. For that reason a fix to a NAL number is never applied unasked.",
)
PREFIX_CASE = rule(
    "prefix-case",
    WARNING,
    "NAL prefix in the wrong case",
    "NAL marks a USDA publication with a capital A in the old scheme (A99.9) and a small a in LC style "
    "(aSD11).",
)
CUTTER_CASE = rule(
    "cutter-case",
    WARNING,
    "Cutter in the wrong case",
    "A Cutter or author mark opens with a capital. In the old USDA scheme its second letter is small, as in "
    "Ag84.",
)
CLASS_SPACE = rule(
    "class-space",
    WARNING,
    "Space after the class letters",
    "In LC style no space separates the letters from the class number. In a Canadian series number this is "
    "an error. NLM numbers do have the space.",
)
COMMA = rule(
    "comma-for-point",
    WARNING,
    "Comma typed for a period",
    "Call numbers use a period as the decimal point, before a Cutter and after a caption, in every language.",
)
EXTRA_PERIOD = rule(
    "misplaced-period",
    WARNING,
    "Doubled or misplaced period",
    "A period marks a decimal, opens the first LC Cutter or ends an abbreviation. It goes in $b with its "
    "Cutter. An old USDA mark has none, and a number does not end in one.",
    unfinished=True,
)
MISSING_PERIOD = rule(
    "missing-period",
    WARNING,
    "Missing period",
    "Dewey has a point after its third digit, and captions such as no. and v. end in a period.",
)
CUTTER_PERIOD = rule(
    "cutter-period",
    WARNING,
    "No period before the Cutter",
    "The first Cutter of an LC-style number opens with a period. Canadian libraries leave it out, so this is "
    "no fault in 055, and only a hint where other libraries record their own numbers.",
)
SECOND_PERIOD = rule(
    "second-cutter-period",
    HINT,
    "Period before a second Cutter",
    "LC gives a period to the first Cutter only, except on maps. The number files the same either way.",
)
RUN_TOGETHER = rule(
    "run-together",
    WARNING,
    "Parts run together",
    "A date or a caption is set off by a space, and an old USDA mark is set off from its class. "
    "Run into the part before it, a date is filed as more digits of that part.",
)
CAPTION_CASE = rule(
    "caption-case",
    HINT,
    "Capital in a caption",
    "Captions such as no. and v. are usually written in small letters.",
)


class Slip(NamedTuple):
    rule: Rule
    message: str
    styles: str  # the schemes or styles that it applies to
    find: str  # a pattern, whose group 1 is the faulty text
    replace: str | Callable[[str], str]
    certain: bool


class Edit(NamedTuple):
    slip: Slip
    start: int
    end: int
    text: str

    def apply(self, number: str) -> str:
        return number[: self.start] + self.text + number[self.end :]


def _slips(
    slip_rule: Rule, message: str, replace: str | Callable[[str], str], *rows: tuple[str, str]
) -> list[Slip]:
    """Rows are (styles, pattern); a leading ! in the styles marks the pattern as certain."""
    return [
        Slip(slip_rule, message, styles.lstrip("!"), find, replace, styles[0] == "!") for styles, find in rows
    ]


def _swap(wrong: str, right: str) -> Callable[[str], str]:
    table = str.maketrans(wrong, right)
    return lambda text: text.translate(table)


_ALL = "lc nal usda nlm dewey sudoc"
_LC_OR_NAL = "lc nal usda"
# Long Cutters such as .A91854 are real, so an earlier year counts only if it is the record's own.
_YEAR = r"(?:19[2-9]\d|20[0-3]\d)"
_VOLUME = r"(?:(?<=[Nn][Oo]\.)|(?<=[Nn][Oo]\. )|(?<=\bv\.)|(?<=\bv\. )|(?<=[Ee]d\.)|(?<=[Ee]d\. ))"
_PREFIX = r"(?:a|R |J |Fo ?)?"

# In order of likelihood: the first edit that mends a number names its fault.
SLIPS = (
    *_slips(
        PREFIX_CASE,
        later("NAL's prefix is a small a in LC style, and a capital A in the old scheme."),
        str.swapcase,
        ("nal", r"^(A)(?=[A-Z]{1,3}\d)"),
        ("nal", r"^(a)(?=\d)"),
        ("nal", r"^([rj])(?= ?\d+(?:\.\d+)?[ ¦][A-Z])"),
    ),
    *_slips(
        LETTER_FOR_DIGIT,
        later("A letter l or O stands where a digit belongs."),
        _swap("lIOo", "1100"),
        (_ALL, r"(?<![\dlO])(\d*[lO][\dlO]*)"),
        (_ALL, r"(?<=[A-Za-z])(\d*[lO][\dlO]*)"),
        (f"!{_ALL} shelf", r"(?<=\d)(l[lO]*)(?=\.?\d)"),
        ("!nal usda", r"(?<=\d)(?<!\b(?:19|20)\d\d)(l+)(?![a-z\d])"),
        ("!lc", r"(?<=\d)(?<!\b(?:19|20)\d\d)(l+)(?![A-Za-z\d])"),
        (f"!{_ALL} shelf", r"(?<![A-Za-z\d])(l[lO]*)(?=\.?\d|(?<=O)\b)"),
        (
            f"!{_LC_OR_NAL} nlm shelf",
            r"(?<=[ ¦.\-/(])(?<!^A)(?<!^\d\.)(?:\d+)(O[lO]*)(?=\d|[ ¦)\-,/]|$)(?<!\.\dO)",
        ),
        (f"!{_LC_OR_NAL} nlm shelf", _VOLUME + r"(l[lO]*(?![A-Za-z\d])|O[lO]*(?=\d))"),
        (f"!{_LC_OR_NAL} shelf", r"(?<=\d-)(O[lO]*(?=\d)|l+(?![A-Za-z\d]))"),
        ("!usda", r"^[^ ¦]+[ ¦][B-DF-HJ-NP-RT-Z](l+)"),
        ("!usda", r"\d[B-DF-HJ-NP-RT-Z](l+)(?=\d)"),
        ("!usda", r"^(?!1\.9)[^ ¦]+[ ¦][A-Z][a-z]?\d+(O+)(?=\d)"),
        ("!lc nal", r"^(?!PZ)[^ ¦]*?[\d¦]\.?[A-Z](l+)(?=\d|\b)"),
        ("!udc", r"(?<=[\d.(])([lO]+)(?=[\d.)]|$)(?<![A-Za-z]\.[lO])"),
    ),
    *_slips(
        LETTER_FOR_DIGIT,
        later("A letter stands where a digit belongs."),
        _swap("lIOo", "1100"),
        (_ALL, r"(?<=[A-Z\d.])(\d*[Io][\dIo]*)(?<!\d[Io])(?<!\.I)"),
        ("dewey", r"(\d*[Io][\dIo]*)"),
    ),
    *_slips(
        CLASS_CASE,
        later("Class letters are capitals."),
        str.upper,
        ("nal", r"^a([A-Za-z]{1,3})(?= ?\d)"),
        ("lc nal nlm sudoc", r"^([A-Za-z]{1,4})(?= ?\d|[ ¦*]|$)"),
    ),
    *_slips(
        CLASS_CASE,
        later("NAL writes this word with other capitals."),
        lambda word: next(known for known in ACCESSION_WORDS.split("|") if known.lower() == word.lower()),
        ("nal", rf"(?i)^({ACCESSION_WORDS})\b"),
    ),
    *_slips(
        CUTTER_CASE,
        later("A Cutter or mark opens with a capital, and any second letter is small."),
        str.capitalize,
        (_LC_OR_NAL + " nlm", r"(?<=[\d. ¦])([a-km-z][a-z]?)(?=\d)"),
        ("nal", r"^[AJR]?[\d.]+[ ¦]([A-Za-z]{2})(?=\d)"),
        ("!lc nal", r"^(?!a?G\d{4})[^ ¦]*\d¦([a-km-uw-z])(?=\d)"),
    ),
    *_slips(
        DIGIT_FOR_LETTER,
        later("A digit stands where a letter belongs."),
        _swap("01", "OI"),
        ("lc nal nlm", r"(?<=[ ¦])\.?(?!1[4-9]\d\d\b)([01])(?=[a-z]?\d)"),
        ("!lc nal", r"\.[A-Z]\d+¦(0)(?=\d)"),
        ("!usda", r"[ ¦][A-Z][a-z]?\d+(0)(?=[a-km-z]+\b(?!\.))"),
        (f"!{_LC_OR_NAL}", r"(?<=[ ¦]N)(0)(?=\.)"),
    ),
    *_slips(
        DIGIT_FOR_LETTER,
        later("A digit stands where a letter belongs."),
        _swap("01", "ol"),
        (f"!{_LC_OR_NAL} nlm shelf", r"(?:(?<=\bn)|(?<=\bvo)|(?<=upp))([01])(?=\.)"),
    ),
    *_slips(
        CLASS_SPACE,
        later("No space follows the class letters."),
        "",
        ("lc nal", rf"^{_PREFIX}[A-Za-z]{{1,3}}( )(?=\d)"),
    ),
    *_slips(
        COMMA,
        later("A comma stands where a period belongs."),
        ".",
        (_ALL, r"(,)"),
        (f"!{_LC_OR_NAL} nlm shelf", r"\b(?:[Nn][Oo]|v|[Ee]d|pt|vol)(,)(?= ?\d)"),
        ("!udc", r"^\d+(,)(?=\d)"),
    ),
    *_slips(
        EXTRA_PERIOD,
        later("The period belongs with the Cutter, in the next subfield."),
        BOUNDARY + ".",
        ("lc nal", r"(?<=\d)(\.¦)(?=[A-Z])"),
    ),
    *_slips(
        EXTRA_PERIOD,
        later("The period goes before the Cutter's letter."),
        lambda text: "." + text[0],
        ("lc nal", r"(?<=[\d¦])([A-Z]\.)(?=\d)"),
    ),
    *_slips(
        STRAY_SPACE,
        later("There is a stray space."),
        "",
        (_ALL, r"(?<=\.)( )(?=[A-Z]|\d)"),
        (_ALL, r"( )(?=/?\.\d)"),
        ("!lc nal", r"\.[A-Z]( )(?=[1-9]\d{0,2}\b)"),
        ("!usda", r"^[^ ¦]+[ ¦][A-Z][a-z]?( )(?=(?!1[6-9]\d\d\b|20\d\d\b)\d)"),
        ("!sudoc", r"^[A-Z]+ \d+\.( )(?=\d)"),
    ),
    *_slips(
        EXTRA_PERIOD,
        later("An old USDA mark has no period before it."),
        lambda text: text.strip(".") or " ",
        ("nal", r"^[AJR]?\d[\d.]*?(¦\.|\.¦| \.|\.)(?=[A-Z])"),
    ),
    *_slips(
        RUN_TOGETHER,
        later("Two parts of the number are run together."),
        lambda text: " " + text,
        (f"!{_LC_OR_NAL} nlm", r"(?:\d|\d[A-Z][a-z]{0,3}?|\d[a-z]{1,2}?)((?:[Nn]o|NO|v|Ed|pt|Suppl)\.)"),
        ("nal", rf"^(?:{ACCESSION_WORDS})([A-Z\d])"),
        (
            f"!{_LC_OR_NAL}",
            rf"\d[ ¦]?\.?[A-Z][a-z]?\d+(?:[A-Za-z]{{1,4}})?({_YEAR})(?!\d|[ ¦]CAPTION|.*\b{_YEAR})",
        ),
        (f"!{_LC_OR_NAL}", rf"{_VOLUME}(?:\d+-)?\d{{1,4}}({_YEAR})(?![\d-]|.*\b{_YEAR})"),
        ("!nlm", rf"[ ¦][A-Z]\d+[a-z]+({_YEAR})\b"),
    ),
    *_slips(
        EXTRA_PERIOD,
        later("This period does not belong here."),
        "",
        (_ALL.removesuffix(" sudoc"), r"(\.)"),
        ("sudoc", r"(?<!\d)(\.)"),
        (f"!{_ALL} shelf", r"(?<=[^.]\.)(\.)(?!\.)"),
        ("!udc", r"(?<=\d\.)(\.)(?=\d)"),
        (f"!{_LC_OR_NAL} nlm", r"(?<=\d)(\.)$"),
        (f"!{_LC_OR_NAL}", r"(?<=[ ¦])(\.)(?=no\.|v\.|\d{4}\b)"),
    ),
    *_slips(
        RUN_TOGETHER,
        later("The mark is run into the class."),
        lambda text: BOUNDARY + text.replace(BOUNDARY, " "),
        ("nal", r"^A?\d+(?:\.\d+)?([A-Z][a-z]?\d[^¦]*¦?)"),
    ),
    *_slips(
        TYPED_DELIMITER,
        later("The b is left over from a lost delimiter."),
        BOUNDARY,
        ("lc nal nlm", r"^[^¦]*?\d( ?b ?)(?=\.?[A-Z])(?!.*¦)"),
    ),
    *_slips(
        CUTTER_PERIOD,
        later("The first Cutter opens with a period."),
        lambda text: "." + text,
        ("lc nal", rf"^{_PREFIX}[A-Za-z]+ ?[\d.]+(?: \d{{4}})?[ ¦]?([A-Z])"),
    ),
    *_slips(
        MISSING_PERIOD,
        later("A period is missing."),
        lambda text: text.rstrip() + ".",
        ("dewey", r"^(\d{3}/? ?)(?=\d)"),
        ("lc nal sudoc", r"(\d )(?=\d)"),
        ("!nal usda", r"[ ¦](no|No|v)(?= ?\d)"),
    ),
    *_slips(STRAY_SPACE, later("There is a stray space."), "", (_ALL, r"( )")),
    *_slips(
        SECOND_PERIOD,
        later("Only the first Cutter has a period."),
        "",
        ("!lc nal", r"^(?!a?G\d{4})[^ ¦]*?\.[A-Z]\d+[ ¦]?(\.)(?=[A-Z]\d)"),
    ),
    *_slips(
        CAPTION_CASE,
        later("Captions are usually in small letters."),
        str.lower,
        ("!nal usda", r"(?<=[ ¦])(No|NO)(?=\.)"),
    ),
)
# Every certain slip has one of these in it. One search for them spares a sound number a dozen others.
SUSPECT = pattern(
    r"[lO,]|0[a-km-z]|N[0oO]|[nop][01]\.|[\dA-Za-z](?:(?:19|20)\d\d|(?:no|v|Ed|pt|Suppl)\.)"
    r"|\.(?:\.|$|[A-Z](?: |\d+[ ¦]?\.))|\d\. \d"
    r"|[ ¦](?:0|[a-z]\d|[A-Z][a-z]? \d|\.(?:no|v|\d)|(?:no|v) ?\d)"
)
_MOST_EDITS = 24  # bounds the search in text that is nothing like a call number


@cache
def _for_style(style: str, certain: bool) -> list[Slip]:
    return [slip for slip in SLIPS if style in slip.styles.split() and (slip.certain or not certain)]


def _edits(text: str, slips: list[Slip]) -> Iterator[Edit]:
    for slip in slips:
        for match in pattern(slip.find).finditer(text):
            replacement = slip.replace if isinstance(slip.replace, str) else slip.replace(match[1])
            if replacement != match[1]:
                yield Edit(slip, *match.span(1), replacement)


def _apart(first: Edit, second: Edit) -> bool:
    return first.end <= second.start or second.end <= first.start


def certain_slips(text: str, style: str) -> list[Edit]:
    """The slips in a number that is well formed."""
    found: list[Edit] = []
    for edit in _edits(text, _for_style(style, True)):
        if all(_apart(edit, other) for other in found):
            found.append(edit)
    return found


def mending_slips(text: str, scheme: str, well_formed: Callable[[str], bool]) -> list[Edit]:
    """The one slip, or else the two, whose undoing makes a broken number well formed."""
    edits = []
    for edit in islice(_edits(text, _for_style(scheme, False)), _MOST_EDITS):
        if well_formed(edit.apply(text)):
            return [edit]
        edits.append(edit)
    for pair in combinations(edits, 2):
        first, second = sorted(pair, key=lambda edit: edit.start)
        if _apart(first, second) and well_formed(first.apply(second.apply(text))):
            return [first, second]
    return []
