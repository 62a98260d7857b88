"""Superintendent of Documents Classification."""

from marcedit_cn.i18n import later
from marcedit_cn.schemes.filing import normalised, whole
from marcedit_cn.schemes.scheme import Part, Scheme, display, named_parts, pattern, rest_parts, stop

_AGENCY = r"[A-Z](?:[A-Z]{0,4}|[a-z]{1,2}(?:[A-Z][a-z]{0,2})?)(?<!l)"
_GRAMMAR = pattern(
    rf"{_AGENCY} ?\d{{1,3}}(?:/\d+)?(?:\.(?:\d+(?![lO,\d]|\.\d)[^:]*| ?[A-Z][^:]*)?(?P<tail>:.*)?)?"
    r"|X(?:/A\.?|J[HS])?[ :.].*|\d+[-/]\d:.*"  # Congress's journals, and its reports by number
)
_LOOSE = pattern(r"\s*(?P<agency>[A-Za-z]{1,5} ?\d+)(?P<series>\.[^:]*:?)?(?P<item>\S.*)?")
_PIECES = pattern(r"([:/]?) ?(?:(\d+)|([^\x00-@\[-`{-\x7f]+))")


def _item_piece(sign: str, digits: str, word: str) -> str:
    if not digits:
        return "1" + word
    # Years, which lost their first digit until 2000, file first; then letters; then other numbers.
    is_year = sign and (
        (len(digits) == 3 and digits[0] == "9") or (len(digits) == 4 and digits[:2] in ("19", "20"))
    )
    if is_year:
        return "0" + digits.rjust(4, "1")
    return "2" + whole(digits)


class Sudoc(Scheme):
    id = "sudoc"
    name = later("SuDoc")

    def key(self, text: str) -> str:
        stem, colon, item = normalised(text).partition(":")
        stem_key = " ".join(
            whole(digits) if digits else "2" + word for _sign, digits, word in _PIECES.findall(stem)
        )
        item_key = " ".join(_item_piece(*piece) for piece in _PIECES.findall(colon + item))
        # An item that opens with a slash has an empty first piece.
        return f"{stem_key}\t{' ' * item.lstrip().startswith('/')}{item_key}".rstrip()

    def split(self, text: str) -> list[Part]:
        match = _LOOSE.match(text)
        if not match:
            return rest_parts(text, 0)
        parts = named_parts(match, "agency", "series", "item")
        return parts + rest_parts(text, match.end())

    def fault(self, text: str) -> int | None:
        return stop(_GRAMMAR, text)

    def label_lines(self, text: str) -> list[str]:
        """The stem, then the item, broken after its slashes."""
        stem, colon, item = display(text).partition(":")
        return [
            line.strip() for line in (stem + colon, *item.replace("/", "/\n").split("\n")) if line.strip()
        ]
