"""National Agricultural Library numbers: the old USDA scheme, LC style, and accession numbers."""

from marcedit_cn.i18n import later
from marcedit_cn.schemes import lc
from marcedit_cn.schemes.filing import fraction, item_key, normalised, shelf_number_key
from marcedit_cn.schemes.scheme import CallNumber, Part, Scheme, named_parts, pattern, rest_parts, stop

ACCESSION_WORDS = "Fiche|Film|TRANSL|DISS|Videocassette|Audiocassette|Slide|Kit|Microfiche|Microfilm"
ACCESSION = pattern(
    rf"(?:{ACCESSION_WORDS})$|(?!DNAL){lc.NOT_A_SLIP}"
    r"(?:[A-Z][a-z]{2,}|[A-Z]{4,}|DVD|CD-ROM|CD(?= no))(?=[ ¦]\D*\d)"
)
_MARK = r"[A-Z][a-z]{0,2}\d+"
# No class known to us reaches 600, which tells many Dewey numbers and lost points apart.
USDA = pattern(
    r"(?:A|(?:R|J|Fo) ?A?)?(?:[1-5]\d\d|[1-9]\d?)(?:\.\d+)?"
    rf"(?:[ ¦](?:(?:{_MARK}){{1,3}}[A-Za-z]*|[A-Z][a-z]?|(?:1[6-9]|20)\d\d)(?P<tail>(?:[ ¦]|, ).*)?)?"
)
_LC_PREFIX = pattern(r"(?:(?:R|J|Fo) ?)?a?(?=[A-Z])")
_LOOSE_USDA = pattern(
    r"\s*(?P<prefix>(?:Fo|[RJ]) ?A?|[Aa])?(?P<class>\d+(?:\.\d+)?)"
    r"(?:[ ¦.]*(?P<mark>(?:[A-Za-z]{1,3}\d+)+[A-Za-z]*))?"
)
_OLD_MARK = pattern(r"[RJ]\d+(?:\.\d+)?[ ¦][A-Z][a-z]?\d")
_KEY_USDA = pattern(r"((?:FO|[RJ]) ?A?|A)?(\d{1,3})(?!\d)(?:\.(\d+))?")
_KEY_LETTERS = pattern(r"([A-Z]{1,3}) ?\d")
_KEY_OLD = pattern(r"A?\d|(?:FO|[RJ]) A?\d|FO\d|[RJ]\d+(?:\.\d+)? [A-Z]{1,2}\d")


def _is_usda(text: str) -> bool:
    """R and J are also LC classes; there, a mark with no period points to the old scheme."""
    return bool(_LOOSE_USDA.match(text)) and (
        text[0] not in "RJ" or text[1] == " " or bool(_OLD_MARK.match(text))
    )


def lc_start(text: str) -> int:
    """Where the LC class letters begin, after any prefix."""
    if text[:1] == "a":
        return 1
    letters = _KEY_LETTERS.match(text)
    if letters and lc.ceiling(letters[1]) >= 0:
        return 0
    prefix = _LC_PREFIX.match(text)
    return prefix.end() if prefix else 0


class Nal(Scheme):
    id = "nal"
    name = later("NAL")

    def key(self, text: str) -> str:
        """Old numbers, then LC style, then accession numbers. A prefix only breaks ties."""
        plain = normalised(text)
        if _KEY_OLD.match(plain) and (old := _KEY_USDA.match(plain)):
            prefix, number, decimal = old.groups()
            tie = "\t" + prefix.replace(" ", "") if prefix else ""
            return f"0{number:0>3}{fraction(decimal)}{item_key(plain, old.end(), 3)}{tie}"
        # Only the prefix's case tells aS21 from AS21.
        cased = (
            text
            if text[:1].isalnum()
            else "".join(char for char in text if char.isalnum() or char == " ").strip()
        )
        start = lc_start(cased) if cased[:1] in "aRJF" else 0
        key = lc.class_key(plain, start) if start or not ACCESSION.match(cased) else None
        return key + ("\t" + plain[:start].strip() if start else "") if key else shelf_number_key(plain)

    def style(self, text: str) -> str:
        return "usda" if _is_usda(text) else "shelf" if ACCESSION.match(text) else self.id

    def split(self, text: str) -> list[Part]:
        if _is_usda(text) and (old := _LOOSE_USDA.match(text)):
            return named_parts(old, "prefix", "class", "mark") + rest_parts(text, old.end())
        if ACCESSION.match(text):
            return rest_parts(text, 0)
        start = lc_start(text)
        prefix = [Part("prefix", 0, start, text[:start].strip())] if start else []
        return prefix + lc.class_parts(text, start)

    def fault(self, text: str) -> int | None:
        old = stop(USDA, text)
        if old is None or (new := lc.class_fault(text, lc_start(text))) is None or ACCESSION.match(text):
            return None
        return max(old, new)

    def subject(self, number: CallNumber) -> str:
        return lc.caption(number.part("letters"))

    def label_lines(self, text: str) -> list[str]:
        parts = self.split(text)
        lines = [part.text for part in parts]
        return [lines[0] + lines[1], *lines[2:]] if len(parts) > 1 and lines[0] in ("a", "A") else lines
