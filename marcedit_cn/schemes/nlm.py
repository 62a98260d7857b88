"""National Library of Medicine Classification."""

from marcedit_cn.i18n import later
from marcedit_cn.schemes import lc
from marcedit_cn.schemes.filing import item_key, normalised, shelf_number_key
from marcedit_cn.schemes.scheme import CallNumber, Part, Scheme, named_parts, pattern, rest_parts, stop

ACCESSION = pattern(r"\d{4} [A-Z]|\d{6,}|[A-Z]{2}(?:\d{4}$|\d{5})|[A-Z][a-z]{2,}(?![^ ¦])|[A-Z]{4,}(?![^ ¦])")
GRAMMAR = pattern(
    r"(?P<letters>[A-Z]{1,3})(?: ?[1-9]\d{0,3}(?:\.\d+)?(?:\.[A-Z]{1,2}\d*(?:[A-Z]\d+)?)?)?"
    r"(?P<tail>[ ¦](?:\.?[A-Z]|\d{4}(?![.\d])|\d+(?:st|n?d|th)|CAPTION\.).*)?"
)
_LOOSE_CLASS = pattern(r"\s*(?P<letters>[A-Za-z]{1,3})(?![A-Za-z]) ?(?P<class>\d+(?:\.\d+)?)?")
_LOOSE_MARK = pattern(r"[ ¦]*(?P<mark>\.?[A-Z]{1,2}\d+[A-Za-z]*)")
_LETTERS_ONLY = pattern(r"([A-Z]{1,3}) (?=\.?[A-Z]{1,2}\d)")


def is_class(letters: str) -> bool:
    # The nineteenth-century schedule adds a third letter, and a bibliography puts Z first.
    return lc.ceiling(letters.removeprefix("Z")[:2], "nlm") >= 0 or lc.ceiling(letters) >= 0


class Nlm(Scheme):
    id = "nlm"
    name = later("NLM")

    def key(self, text: str) -> str:
        text = normalised(text)
        if letters := _LETTERS_ONLY.match(text):
            return f"{letters[1]} 0000{item_key(text, letters.end(), 3)}"
        return lc.class_key(text, 0, 3) or shelf_number_key(text)

    def style(self, text: str) -> str:
        return "shelf" if ACCESSION.match(text) else self.id

    def split(self, text: str) -> list[Part]:
        match = _LOOSE_CLASS.match(text)
        if not match or ACCESSION.match(text):
            return rest_parts(text, 0)
        parts, at = named_parts(match, "letters", "class"), match.end()
        while mark := _LOOSE_MARK.match(text, at):
            parts += named_parts(mark, "mark")
            at = mark.end()
        return parts + rest_parts(text, at)

    def fault(self, text: str) -> int | None:
        if ACCESSION.match(text):
            return None
        match = GRAMMAR.fullmatch(text)
        if match:
            return None if is_class(match["letters"]) else 0
        return stop(GRAMMAR, text)

    def subject(self, number: CallNumber) -> str:
        return lc.caption(number.part("letters")[:2])
