"""Comparing the volume in a call number with the numbering that a record states."""

from collections.abc import Iterator
from functools import lru_cache

from marcedit_cn.schemes.portions import PIECE_START, fold
from marcedit_cn.schemes.reading import pattern

_WITH_CENTURY = pattern(r"(?:19[4-9]|20[0-3])\d[-/]\d")
_RANGE = pattern(r"(\d{1,12}) ?- ?(?:\D{0,5}(\d{1,12})|\W*$)")
_ROMAN = pattern(r"\b(?:[IVXLCDM]+|[ivxlc]+)\b")
_ROMAN_VALUES = dict(zip("IVXLCDM", (1, 5, 10, 50, 100, 500, 1000), strict=True))
_CAPTION = pattern(r"^(?:[A-Za-z]+\. ?|[a-z]+ |Number |Volume )+")
_NOT_COMPARED = pattern(r"(?<=\d)-(?=[A-Z])|(?<=[A-Z])-(?=\d)|(?<!\d)0+(?=\d)|\W+$")


def _roman(numeral: str) -> int:
    values = [_ROMAN_VALUES[char] for char in numeral.upper()]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)
    )


def numbers_in(text: str) -> list[int]:
    return [int(digits) for digits in pattern(r"\d{1,12}").findall(text)]


def romans_in(text: str) -> list[int]:
    return [_roman(numeral) for numeral in _ROMAN.findall(text)]


@lru_cache(maxsize=256)
def _compared(numbering: str) -> str:
    return _NOT_COMPARED.sub("", numbering.upper().replace("/", "-"))


def is_same(volume: str, form: str) -> bool:
    """1558D is 1558-D, c-2 is C-2, 108-088 is 108-88, 35 is 35-, 90/2 is 90-2, and SuDoc's 982 is 1982."""
    if len(form) == 4 and form == f"1{volume}" and volume[0] == "9":
        return True
    return _compared(volume) == _compared(form)


def is_within(volume: str, other: str) -> bool:
    """Whether the other is a run such as 2140-2149 that holds it. 95-4043 is no run."""
    run = pattern(r"(\d{1,9})-(\d{1,9})").fullmatch(other)
    if not run or len(run[1]) != len(run[2]) or not pattern(r"\d{1,9}").fullmatch(volume):
        return False
    return int(run[1]) <= int(volume) <= int(run[2])


def may_agree(volume: str, statement: str) -> bool:
    """Whether there is any way of reading the two as one volume."""
    mine, theirs = numbers_in(volume), numbers_in(statement) + romans_in(statement)
    if not mine or mine[-1] in theirs or "".join(map(str, mine)) == "".join(map(str, theirs)):
        return True
    if len(mine) > 1 and theirs == mine[: len(theirs)] and theirs:
        return True  # the call number adds a part that the series statement does not number
    if len(mine) == 2 and len(theirs) == 1 and mine[0] <= theirs[0] <= mine[1]:
        return True
    spans = _RANGE.findall(statement)[:1] if len(theirs) <= 2 and len(mine) == 1 else ()
    return any(int(low) <= mine[0] <= int(high or mine[0]) for low, high in spans)


def forms_of(statement: str) -> Iterator[tuple[str, bool]]:
    """How a call number may quote a statement: EPA-600/2-79-026 as 2-79-026, 79-026 and so on.

    Each comes with whether it is the whole of the numbering.
    """
    for piece in pattern(r"[,;] *| (?=[a-z]+\.)| \(").split(statement.strip(" .;[]"))[:4]:
        piece = fold(_CAPTION.sub("", piece))[-40:]
        for start in PIECE_START.finditer(piece):
            form, is_whole = piece[start.start() :], not numbers_in(piece[: start.start()])
            yield form, is_whole
            if pattern(r"0+\d+$").match(form):
                yield form.lstrip("0"), is_whole
            elif pattern(r"\d\d[-/]\d").match(form):
                yield ("20" if form < "40" else "19") + form, is_whole
            elif _WITH_CENTURY.match(form):
                yield form[2:], is_whole


def captions_agree(caption: str, statement: str) -> bool:
    theirs = pattern(r"(?:(n)(?:o|r|umber)?|(v)(?:ol|olume)?)\b").match(statement.lower())
    return not theirs or caption[:1].lower() in (theirs[1] or theirs[2])
