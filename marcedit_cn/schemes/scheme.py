"""What every scheme provides. All of it comes from the one reading of a number."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import ClassVar

from marcedit_cn.i18n import _, later
from marcedit_cn.schemes.customs import Custom, customs_in
from marcedit_cn.schemes.filing import APART, class_key, item_key, normalised
from marcedit_cn.schemes.portions import CLASS_PARTS, Portions
from marcedit_cn.schemes.reading import NEVER, Fault, Grammar, Part, Reading, Span, Why, pattern
from marcedit_cn.schemes.sierra_marks import placed_in, unmarked

LONGEST_NUMBER = 200
PREFIXED = Why(
    later("“{text}” is not part of the number. If it is your library's prefix, list it in a local profile.")
)
_TOO_LONG = Why(later("This is too long to be a call number."))
_UNOPENED = Why(later("The bracket “{text}” was never opened."), "unbalanced-brackets", "sure")
_UNCLOSED = Why(
    later("The bracket or quotation mark that opens “{text}” is never closed."), "unbalanced-brackets", "sure"
)
PARTNERS = {"(": ")", "[": "]", "<": ">", '"': '"'}
_BRACKET = pattern(r'[()\[\]<>"]')
_WORD = pattern(r"GAP*([^\s¦\d]+)GAP+")
_MOST_WORDS = 3
# In a sentence, a volume or an edition speaks for itself, and letters need more of a name.
_IN_A_SENTENCE = {"letters": later("class letters"), "volume": "", "edition": ""}


def _bracket_faults(text: str) -> tuple[Fault, ...]:
    waiting: list[int] = []
    for sign in _BRACKET.finditer(text):
        if waiting and PARTNERS[text[waiting[-1]]] == sign[0]:
            waiting.pop()
        elif sign[0] in PARTNERS:
            waiting.append(sign.start())
        else:
            return (Fault(_UNOPENED, *sign.span()),)
    return (Fault(_UNCLOSED, waiting[-1], len(text)),) if waiting else ()


def is_classed(reading: Reading) -> bool:
    """False for a shelf or accession number, and for what is no number at all."""
    return next(iter(reading.last), "other") not in ("other", "volume")


class Scheme:
    """A scheme must give the first five of these. All else has a default."""

    id: ClassVar[str]
    name: ClassVar[str]
    grammars: ClassVar[Mapping[str, Grammar]]  # by the style that a profile names; "" is the usual one
    example: ClassVar[str]  # a sound number with every joint at which a label's line could start
    source_code: ClassVar[str]  # that names it in a MARC 21 field's $2

    # How it is recognised.
    shelving_indicator: ClassVar[str] = "7"  # the first indicator of an 852; with 7, its $2 names the scheme
    system_names: ClassVar[tuple[str, ...]] = ()  # what systems call it in their items, in small letters
    shape: ClassVar[str] = ""  # a pattern for the opening of a shelf mark that can only be one of its numbers
    stranger: ClassVar[str] = ""  # what to say of its numbers in another scheme's field

    # What its numbers are like.
    follows_record: ClassVar[bool] = False  # whether its Cutter, date and volume come from the record
    dates_by_schedule: ClassVar[bool] = False  # whether its date may be other than the book's
    any_script: ClassVar[bool] = False
    is_decimal: ClassVar[bool] = False  # whether its classes are digits, to which a library adds a book mark
    ignores_case: ClassVar[bool] = False  # whether capitals and small letters make the same number
    # Whether GPO assigns it. Such a number is in the 086, and goes with the item number in the 074.
    is_from_gpo: ClassVar[bool] = False

    # How it is shown.
    part_names: ClassVar[Mapping[str, str]] = {
        "prefix": later("prefix"),
        "letters": later("letters"),
        "class": later("class"),
        "cutter": later("Cutter"),
        "mark": later("mark"),
        "date": later("date"),
        "volume": later("volume"),
        "edition": later("edition"),
    }
    label_tags: ClassVar[tuple[str, ...]] = ()  # those that OCLC Connexion tries for a library that uses it
    breaks_like: ClassVar[str] = ""  # the scheme whose line breaks serve until a library chooses its own

    def __init__(self) -> None:
        # It holds a parcel's numbers, so that each is read once for its findings and for its shelf row.
        self.read = lru_cache(maxsize=2048)(self.read_afresh)

    def read_afresh(self, text: str, style: str = "") -> Reading:
        grammar = self.grammars.get(style) or self.grammars[""]
        if len(text) <= LONGEST_NUMBER and (reading := grammar.read_usual(text)):
            return reading
        if "|" in text and (plain := unmarked(text)) != text:
            return placed_in(text, self.read_afresh(plain, style))
        reading = grammar.read(text)
        if (
            (reading.faults or "other" in reading.last)
            and _WORD.match(text)
            and (reading.faults or not is_classed(reading))
        ):
            reading = self._after_words(reading, grammar)
        if len(text) > LONGEST_NUMBER:
            reading.faults = (Fault(_TOO_LONG, 0, len(text)),)
        elif _BRACKET.search(text):
            reading.faults += _bracket_faults(text)
        return reading

    @staticmethod
    def _after_words(whole: Reading, grammar: Grammar) -> Reading:
        """Read the number that follows words such as Ref or Oversize, if there is one."""
        text, words, at = whole.text, list[Span](), 0
        if is_classed(whole) and whole.is_legible:
            return whole
        while len(words) < _MOST_WORDS and (word := _WORD.match(text, at)):
            words.append(word.span(1))
            at = word.end()
            rest = grammar.read(text[at:])
            is_accession = not whole.faults and rest.text.isdigit()
            is_far_fetched = rest.rarity >= NEVER > whole.rarity and is_classed(whole)
            if is_classed(rest) and not is_accession and not is_far_fetched and rest.is_legible:
                names = ["prefix"] * len(words) + [part.name for part in rest.parts]
                spans = words + [(part.start + at, part.end + at) for part in rest.parts]
                prefixed = Reading(text, names, spans, rest.last)
                is_expected = all(text[start:end] in grammar.usual_words for start, end in words)
                if whole.faults and not is_expected:
                    prefixed.faults = (Fault(PREFIXED, 0, word.end(1)),)
                elif is_expected:
                    prefixed.faults = tuple(
                        Fault(why, start + at, end + at) for why, start, end in rest.faults
                    )
                prefixed.rarity, prefixed.words = whole.rarity, len(words)
                return prefixed
        return whole

    def start_of(self, text: str) -> int:
        """Where the number begins in a shelf mark that may open with words, even if it has a slip in it."""
        whole, at = self.read(text), 0
        if whole.words:
            return whole.parts[whole.words].start
        is_sure = is_classed(whole) and whole.is_legible
        for _count in range(0 if is_sure else _MOST_WORDS):
            if not (word := _WORD.match(text, at)):
                break
            at = word.end()
            names = [part.name for part in self.read(text[at:]).parts]
            if CLASS_PARTS.intersection(names[:3]) and (whole.faults or "cutter" in names):
                return at
        return 0

    def key(self, text: str) -> str:
        """A string that compares in shelf order. Numbers with the same words before them file together."""
        reading = self.read(normalised(text), "")  # as the checks ask, so that the cache has it
        key = self.key_of(reading.parts[reading.words :])
        if not reading.words:
            return key
        return f"{APART}{item_key(reading.parts[: reading.words])[1:]} {key.removeprefix(APART)}"

    def key_of(self, parts: Sequence[Part]) -> str:
        """A prefix that belongs to the scheme only breaks ties."""
        head, at = {"prefix": "", "letters": "", "class": ""}, 0
        while at < len(parts) and (parts[at].name in head or parts[at].name == "punctuation"):
            head[parts[at].name] = parts[at].text.upper()
            at += 1
        letters, number, rest = head["letters"], class_key(head["class"]), item_key(parts[at:])
        if not number and (head["class"] or not letters):
            return APART + item_key(parts)[1:]
        key = f"{letters} {number or '0' * bool(rest)}{rest}".strip()
        return f"{key}\t{head['prefix'].replace(' ', '')}" if head["prefix"] else key

    def compared_text(self, reading: Reading) -> str:
        """The text by which two numbers are compared. Its characters are where they were."""
        return reading.text.upper() if self.ignores_case and reading.text.isascii() else reading.text

    def portions(self, reading: Reading) -> Portions:
        return Portions(reading, self.compared_text(reading))

    slots = portions  # until its callers have followed

    def customs(self, reading: Reading) -> frozenset[Custom]:
        return customs_in(reading.last.get("letters", ""), reading.last.get("class", ""))

    def names_one_document(self, reading: Reading) -> bool | None:
        """None leaves it to the number's Cutter or mark."""
        return None

    def as_on_a_copy(self, text: str) -> str:
        """The number without what libraries may leave out of their items."""
        return text

    def claims(self, reading: Reading) -> bool:
        """Whether a number found in another scheme's field has this one's distinctive shape."""
        return False

    def item_start(self, reading: Reading) -> int:
        """Where the item number begins in a whole number: at its last mark, or else after its class."""
        before_volume = takewhile(lambda part: part.name != "volume", reading.parts)
        marks = [part.start for part in before_volume if part.name == "mark"]
        rest = (part.start for part in reading.parts if part.name not in {"prefix", "letters", *CLASS_PARTS})
        return marks[-1] if marks else next(rest, len(reading.text))

    def is_class_alone(self, reading: Reading) -> bool:
        """Whether what looks like its item number is likely to be more of the class."""
        return False

    def takes_as_item(self, first: Reading, second: Reading) -> bool:
        """Whether a second number, which could be another class, is rather the first one's item number."""
        return False

    def lc_classes(self, reading: Reading) -> tuple[str, ...]:
        """The LC subclasses that a book with this number is likely to be given."""
        return ()

    def title(self, reading: Reading) -> str:
        return _(self.name) if is_classed(reading) or reading.faults else _("Shelf or accession number")

    def subject(self, reading: Reading) -> str:
        return ""

    def lines_of(self, part: Part) -> list[str]:
        return [part.text]

    def joins(self, before: Part, part: Part) -> bool:
        """Whether a part stays on the label line of the one before."""
        return part.name == "punctuation"

    def label_lines(self, text: str) -> list[str]:
        lines: list[str] = []
        parts = self.read(text).parts
        for at, part in enumerate(parts):
            first, *others = self.lines_of(part)
            lines += [lines.pop() + first if at and self.joins(parts[at - 1], part) else first, *others]
        return lines

    def explain(self, text: str) -> str:
        """One line that names the number's parts."""
        reading, words = self.read(text), []
        for name, _start, _end, part in reading.parts:
            called = _IN_A_SENTENCE.get(name, self.part_names.get(name, ""))
            word = f"{_(called)} {part}".removeprefix(" ")
            if name == ("class" if reading.part("class") else "letters"):
                word += f" ({subject})" if (subject := self.subject(reading)) else ""
            words += [word] if name != "punctuation" else []
        return _("{name}: {parts}", name=self.title(reading), parts=", ".join(words))
