"""Library of Congress Classification, with its maps, Canadian usage and shelf numbers."""

from functools import cache

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _, later
from marcedit_cn.schemes.filing import fraction, item_key, normalised, shelf_number_key
from marcedit_cn.schemes.scheme import CallNumber, Part, Scheme, named_parts, pattern, rest_parts, stop

_PSEUDO = r"LAW|PAR|UNC|NOT IN|IN PROCESS|CPB|YA[ ¦]|LC-|LOT|\d{4} [A-Z]{4}"
NOT_A_SLIP = r"(?![A-Z]{1,3}[lO]+\b(?<![A-Z]{4}))"  # Sll is S11, not a word
SHELF_NUMBER = pattern(
    rf"{_PSEUDO}|{NOT_A_SLIP}"
    rf"(?:[A-Z][a-z]{{2,}}(?![^ ¦,.:-])|[A-Z]{{4,}}+(?![\d.l])|(?!DAW|DJK|K)[A-Z]{{3}}[ ¦])"
)
_FILED_APART = pattern(rf"{_PSEUDO}")
_KEY_CLASS = pattern(r"([A-Z]{1,3})(?: ?(\d{1,4})(?!\d)(?:\.(\d+))?|$)")
_CLASS = r"(?P<letters>[A-Z]{1,3})(?P<whole>[1-9]\d{0,3}|0)(?:\.\d+)?(?:-\d+(?:\.\d+)?)?"
# A date, an ordinal or a map scale can belong to the class.
_IN_CLASS = r"(?:[ ¦](?:[12]\d{3}(?:[a-z]{1,2}|-\d+)?|\d+(?:st|n?d|rd|th)|s\d+|svar|year)(?![^ ¦.,]))?"
_CUTTER = r"[A-Z](?:\d+|[a-km-z]\d+)"
_CUTTERS = rf"(?:{_CUTTER}(?:[ ¦]?\.?{_CUTTER}|:\d[A-Z]\d+)*(?:[A-Za-z]+(?:-[A-Z]+\d*)?)?|[A-Z](?:-[A-Z])?)"
_TAIL = r"(?P<tail>(?:[ ¦]|, ).*)?"
_WORD_TAIL = r"(?P<words>[ ¦](?:[12]\d{3}|CAPTION\.|[A-Za-z]{3,}(?![A-Za-z\d])|\().*)?"
GRAMMAR = pattern(rf"{_CLASS}{_IN_CLASS}(?:[ ¦]?\.{_CUTTERS}{_TAIL}|{_WORD_TAIL})")
# Canadian numbers have a space for the period before a Cutter, and may stop after the letters.
CANADIAN = pattern(
    r"(?P<letters>[A-Z]{1,3})(?:(?P<whole>[1-9]\d{0,3}|0)(?: ?\.\d+)?"
    rf"{_IN_CLASS}(?:(?:[ ¦]?\.|[ ¦][A-Z]?){_CUTTERS}{_TAIL}|{_WORD_TAIL}))?\*?"
)
_LOOSE_CLASS = pattern(r"\s*(?P<letters>[A-Za-z]{1,3}) ?(?P<class>\d+(?: ?\.\d+)?)?(?![a-z]{2})")
_LOOSE_CUTTER = pattern(
    r"[ ¦]*(?:(?P<cutter>\.? ?[A-Za-z]\d+(?:[a-z]+(?![a-z\d.]))?(?::\d[A-Z]\d+)?|\.[A-Z](?![A-Za-z.]))"
    r"|(?P<date>\d{4}[a-z]?)(?=[ ¦]?\.[A-Z]))"
)
_SPLIT_WHOLE = pattern(r"(CS71 ?\.|Z696 ?\.U5)")


@cache
def _ceilings(scheme: str) -> dict[str, int]:
    rows = code_table("class-letters").items()
    return {letters: int(row[2]) if len(row) > 2 else 9999 for letters, row in rows if row[0] == scheme}


def ceiling(letters: str, scheme: str = "lc") -> int:
    """A number that no class under these letters exceeds; -1 if there is no such class."""
    return _ceilings(scheme).get(letters, 9999 if letters[:1] == "K" and scheme == "lc" else -1)


def caption(letters: str) -> str:
    """The broad subject of class letters, taken from a parent class if need be."""
    letters, table = letters.upper(), code_table("class-letters")
    if letters not in table and letters[:1] != "K":
        return ""
    rows = (table.get(letters[:length], []) for length in (3, 2, 1))
    return next((_(row[1]) for row in rows if len(row) > 1 and row[1]), "")


def class_key(text: str, start: int = 0, cutter_letters: int = 1) -> str | None:
    """The key of normalised text that opens with class letters."""
    match = _KEY_CLASS.match(text, start)
    if not match:
        return None
    letters, number, decimal = match.groups()
    key = f"{letters} {number:0>4}{fraction(decimal)}" if number else letters
    return key + item_key(text, match.end(), cutter_letters)


def class_fault(text: str, start: int = 0, canadian: bool = False) -> int | None:
    grammar = CANADIAN if canadian else GRAMMAR
    match = grammar.fullmatch(text, start)
    if not match:
        return stop(grammar, text, start)
    return start if int(match["whole"] or 0) > ceiling(match["letters"]) else None


def class_parts(text: str, start: int = 0) -> list[Part]:
    match = _LOOSE_CLASS.match(text, start)
    if not match:
        return rest_parts(text, start)
    parts, at = named_parts(match, "letters", "class"), match.end()
    while cutter := _LOOSE_CUTTER.match(text, at):
        parts += named_parts(cutter, "cutter", "date")
        at = cutter.end()
    return parts + rest_parts(text, at)


def split_item(text: str) -> tuple[str, str]:
    """Divide a displayed number into $a and $b by LC's rule (Shelflisting Manual G 70)."""
    parts = class_parts(text)
    cutters = [part for part in parts if part.name == "cutter"]
    head = max((part.end for part in parts if part.name in ("class", "cutter")), default=len(text))
    if cutters and not _SPLIT_WHOLE.match(text):
        at = cutters[-1].start
    else:
        later_parts = (part for part in parts if part.start >= head)
        ordinal = pattern(r"\d{1,3}[a-z]+")
        at = next((part.start for part in later_parts if not ordinal.fullmatch(part.text)), len(text))
    return text[:at].strip(), text[at:].strip()


class Lc(Scheme):
    id = "lc"
    name = later("LC")

    def key(self, text: str) -> str:
        text = normalised(text.replace("'", " "))
        return (not _FILED_APART.match(text) and class_key(text)) or shelf_number_key(text)

    def style(self, text: str) -> str:
        return "shelf" if SHELF_NUMBER.match(text) else self.id

    def split(self, text: str) -> list[Part]:
        return rest_parts(text, 0) if SHELF_NUMBER.match(text) else class_parts(text)

    def fault(self, text: str, canadian: bool = False) -> int | None:
        at = class_fault(text, 0, canadian)
        return None if at is None or SHELF_NUMBER.match(text) else at

    def subject(self, number: CallNumber) -> str:
        return caption(number.part("letters"))
