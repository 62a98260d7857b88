"""National Agricultural Library numbers: the old USDA scheme, LC style, and accession numbers."""

from collections.abc import Mapping
from typing import ClassVar

from marcedit_cn.i18n import _, later
from marcedit_cn.schemes import ending, lc
from marcedit_cn.schemes.ending import NO_CAPTION, RUN_IN_YEAR, RUN_TOGETHER, WORK_LETTERS
from marcedit_cn.schemes.keyboard import is_slip_of
from marcedit_cn.schemes.reading import NEVER, STRAY_SPACE, Grammar, Part, Reading, Step, UsualForm, Why
from marcedit_cn.schemes.scheme import Scheme, is_classed

_ACCESSION = "Fiche|Film|TRANSL|DISS|Videocassette|Audiocassette|Slide|Kit|Microfiche|Microfilm"
_CLASS = r"(?:[1-5]\d\d|[1-9]\d?)(?!\d)"  # none known to us reaches 600
# As in Cutter's tables, a vowel or S takes a second letter, and there is no zero.
_USUAL_MARK = (
    r"(?:[AEIOU][a-z]|S[a-z]{1,2}|[B-DF-HJ-NP-RTV-Z])[1-9]+"
    r"(?:[A-Z][a-z]{0,3}|[a-km-z][a-z]?)?END"
)
_PIECE = r"(?:S[a-z]{2}|[AEIOUS]l|[A-Z][a-km-z]?)\d++"
_MARK = rf"{_PIECE}(?:(?!O\d){_PIECE}){{0,2}}+(?:{WORK_LETTERS})?"

_OPENING = Why(
    later(
        "A NAL number begins with a class such as 99.9 or aSD11, or a word such as Fiche, not with “{text}”."
    )
)
_WORD_CASE = Why(later("“{text}” is not capitalized as NAL writes it."), "class-case", "sure")
_MISSPELLED = Why(
    later("“{text}” is not one of NAL's words for a collection, such as Fiche."),
    words=lambda: _ACCESSION.split("|"),
)
PREFIX_CASE = Why(later("The letter before the class is in the wrong case."), "prefix-case")
_LETTERS_LOST = Why(
    later("“{text}” lacks its class letters. In LC style they come after the a, as in aSD11.")
)
_BEYOND = Why(later("The class {text} is too high. The old USDA scheme ends at 599."), "class-range")
_NO_CLASS = Why(later("“{text}” does not belong in an old USDA class, which is written like 99.9."))
_NO_MARK = Why(later("“{text}” is not an author mark, which is letters and then digits, as in Ag84M."))
_PERIOD = Why(
    later("The author mark has a period before it, which the old USDA scheme does not use."),
    "misplaced-period",
)
_GLUED = Why(
    later("A space is missing between the class and the author mark “{text}”."), "run-together", "sure"
)
ZERO = Why(later("A zero is typed in place of the letter O."), "digit-for-letter")


def _word(last: Mapping[str, str]) -> Why | None:
    return _MISSPELLED if is_slip_of(last["other"], _ACCESSION.split("|")) else None


_LC_START = lc.letters_steps(lc.CLASS_CASE)  # capitals are only "usual" at NAL, so no cure is safe
_STATES = lc.STATES | {
    "start": [
        Step("«a»SD11 .A42", "prefix", r"(a)(?=[A-Za-z]{1,3}[ ']?\d|[A-Z])", "letters"),
        Step("«A»99.9 F7625U", "prefix", r"(A)(?=\d)", "old class"),
        Step("«»99.9 F7625U", "", r"()(?=\d)", "old class"),
        # R and J are also LC classes. There, a mark with no period points to the old scheme.
        Step(
            "«Fo»99.9 F76",
            "prefix",
            r"(Fo ?A?|[RJ] A|[RJ](?= |[\d.]+GAP[A-Z][a-z]?\d))(?= ?\d)",
            "old class",
            rarity=1,
        ),
        Step(
            "«Fo» SD11 .A42",
            "prefix",
            r"((?:[RJ]|Fo)(?: ?a|(?= )|(?=[A-Z]{2}))|Fo)(?<!R(?=R)|J(?=J))(?= ?[A-Z])",
            "letters",
            rarity=2,
        ),
        Step("«SD»11 .A42", "letters", r"([A-Z]{1,2})(?=\d)", "class", _LC_START[0].check),
        Step("«Fiche» S-133", "other", rf"({_ACCESSION})(?=GAP\D*\d|$)", "accession"),
        Step("«FICHE» S-133", "other", rf"((?i:{_ACCESSION}))(?=GAP\D*\d|$)", "accession", _WORD_CASE),
        Step("«Fiche»S-133", "other", rf"({_ACCESSION})(?=[A-Z]-?\d|\d)", "tail", RUN_TOGETHER),
        Step(
            "«Poster» no.12",
            "other",
            rf"(?!DNAL){lc.NOT_A_SLIP}([A-Z][a-z]{{2,}}|[A-Z]{{4,}}|DVD|CD-ROM|CD(?= no))(?=GAP\D*\d)",
            "accession",
            _word,
            NEVER,
        ),
        Step("«fich» S-133", "other", r"([a-z]{4,})(?=GAP\D*\d)", "accession", _MISSPELLED),
        Step("«a397.2».P5 K47", "other", r"(a\d+(?:\.\d+)?)(?=GAP?\.[A-Z]\d)", "tail", _LETTERS_LOST),
        Step("«a»99.9 F7625U", "prefix", r"(a(?=\d)|[rj](?= ?[\d.]+GAP[A-Z]))", "old class", PREFIX_CASE),
        *_LC_START[:-1],
        Step("«?99.9» F76", "other", r"(WORD)", "tail", _OPENING),
    ],
    "letters": _LC_START,
    "accession": [
        Step("Fiche «S-133»", "other", r"GAP((?:[A-Z]-)?\d+)END", "tail"),
        Step("Videocassette«» no.12", "", r"()", "tail"),
    ],
    "old class": [
        Step("«99.9» F76", "class", rf" ?({_CLASS}(?:\.\d{{1,4}}(?!\d))?+)(?!\. ?\d| \.\d)", "old mark"),
        Step("«1.96012» F76", "class", rf" ?({_CLASS}\.\d+)", "old mark", rarity=1),
        Step(
            "«99. 9» F76", "class", rf" ?({_CLASS}(?:\. | \.)\d+)", "old mark", STRAY_SPACE._replace(grade="")
        ),
        Step("«999» F76", "class", r" ?([1-9]\d+(?:\.\d+)?)(?![^\s¦A-Z.])", "old mark", _BEYOND),
        Step("«099» F76", "class", r" ?(\d+(?:\.\d+)?)", "old mark", _NO_CLASS),
    ],
    "old mark": [
        Step(
            "42 «M38M1953»",
            "mark",
            rf"GAP([A-Z][a-z]?\d+(?:[A-Za-z]{{1,4}})?{RUN_IN_YEAR})",
            "item",
            RUN_TOGETHER,
        ),
        Step("1 «Ag84F»", "mark", rf"GAP({_USUAL_MARK})", "marked"),
        Step("1 «Ag840p»", "mark", rf"GAP([A-Z][a-z]?\d+0(?:{NO_CAPTION}[a-km-z])+)END", "marked", ZERO),
        Step("1 «Fo76»", "mark", rf"GAP({_MARK})", "marked", rarity=1),
        Step(
            "1 «Ag 84F»",
            "mark",
            rf"GAP([A-Z][a-z]? (?!{ending.YEAR})\d+[A-Za-z]*)",
            "marked",
            STRAY_SPACE._replace(grade="sure"),
        ),
        Step("1 «Ag»", "mark", r"GAP([A-Z][a-km-z]?)END", "marked", rarity=NEVER),
        Step("42 «1853»", "date", r"GAP((?:1[6-9]|20)\d\d)END", "item", rarity=2),
        Step("99.9 «.F76»", "mark", rf"GAP?(\.{_MARK})", "marked", _PERIOD),
        Step("99.9«.» F76", "punctuation", r"(\.)(?=GAP|$)", "old mark", ending.STRAY_PERIOD),
        Step("99.9«F76»", "mark", rf"({_MARK})(?!¦{_PIECE})", "marked", _GLUED),
        Step(
            "99.9 «f76»",
            "mark",
            r"GAP([a-km-z][a-z]?\d+[A-Za-z]*)END",
            "marked",
            lc.CUTTER_CASE._replace(grade=""),
        ),
        Step("99.9«?» F76", "other", r"(WORD)", "old mark", _NO_CLASS),
        Step("99.9 «76F»", "mark", r"GAP(WORD)", "marked", _NO_MARK),
    ],
    "marked": ending.after_cutter(_NO_MARK),
}
_USUAL_FORMS = (
    UsualForm(
        ("prefix", "class", "mark", "volume", "date"),
        rf"(A)?({_CLASS}(?:\.\d{{1,4}})?)GAP(?!\w*19\d\d)({_USUAL_MARK}){ending.USUAL}",
    ),
    UsualForm(("prefix", *lc.USUAL.names), rf"(a)?(?!A\d){lc.USUAL.pattern}", lc.USUAL.holds),
)


def is_usda(reading: Reading) -> bool:
    return is_classed(reading) and not reading.part("letters")


class Nal(Scheme):
    """Old numbers file first, then those in LC style, then accession numbers."""

    id = "nal"
    name = later("NAL")
    example = "99.9 F764Un no.12"
    source_code = "dnal"
    system_names = ("070",)
    shape = r"a[A-Z]{1,3}\d{1,4}(?:\.\d+)?[ ¦]?\.[A-Z]\d"
    label_tags = ("099", "098", "070", "090", "050")
    breaks_like = "lc"  # NAL has classed by LC since 1966
    stranger = later("This looks like an old USDA number, which does not belong here.")
    follows_record = True
    grammars: ClassVar = {"": Grammar(_STATES, lc.UNFINISHED | {"start": _OPENING}, *_USUAL_FORMS)}

    def as_on_a_copy(self, text: str) -> str:
        return text.removeprefix("a")

    def claims(self, reading: Reading) -> bool:
        distinctive = reading.part("mark") or (reading.part("prefix") and "." in reading.text)
        return is_usda(reading) and not reading.faults and bool(distinctive)

    def item_start(self, reading: Reading) -> int:
        return super().item_start(reading) if is_usda(reading) else lc.item_start(reading)

    def is_class_alone(self, reading: Reading) -> bool:
        return lc.is_class_of_map(reading)

    def takes_as_item(self, first: Reading, second: Reading) -> bool:
        return not first.part("mark") if is_usda(first) else lc.is_cutter(first, second)

    def title(self, reading: Reading) -> str:
        if not is_classed(reading):
            return super().title(reading)
        return _("USDA scheme") if is_usda(reading) else _("NAL, LC style")

    def subject(self, reading: Reading) -> str:
        return lc.caption(reading)

    def lines_of(self, part: Part) -> list[str]:
        return lc.without_label_marks(part)

    def joins(self, before: Part, part: Part) -> bool:
        return (before.name == "prefix" and before.text in ("a", "A")) or super().joins(before, part)
