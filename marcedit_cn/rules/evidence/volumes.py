"""A number's volume against the series statement and the report numbers."""

from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import SERIES_TAGS
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.reading import Part, pattern
from marcedit_cn.schemes.slots import fold

VOLUME = rule(
    "volume-mismatch",
    WARNING,
    "Volume differs from the series statement",
    "A number classed with its series ends in the volume given in 490 or 8XX $v, and often in 086 or 088. "
    "Roman numerals, open ranges, a century left out and longer report numbers are allowed for, and so is "
    "a volume that the title or a note gives. Numbering of another kind is taken for another series.",
    unfinished=True,
)
_IN_SERIES = later("The volume is {mine} here, but {theirs} in the series statement.")
_IN_REPORT = later("The volume is {mine} here, but {tag} has {theirs}.")
_REPORT_TAGS = frozenset(("027", "086", "088"))
_NUMBERING_TAGS = frozenset(("245", "246", "362", "500", "515", "773", "200"))
_PAMPHLET_CLASSES = ("AC901", "W6")  # their volumes are the library's own bindings
_CAPTIONED = pattern(r"([A-Za-z]*)\.? ?(.*)")
_WITH_CENTURY = pattern(r"(?:19[4-9]|20[0-3])\d[-/]\d")
_NUMBERS = pattern(r"\d{1,12}")
_RANGE = pattern(r"(\d{1,12}) ?- ?(?:\D{0,5}(\d{1,12})|\W*$)")
_NUMBERED = pattern(r"(?i)\b(?:no|volume|vol|v|number|pt|part)\.? ?")
_ROMAN = pattern(r"\b(?:[IVXLCDM]+|[ivxlc]+)\b")
_ROMAN_VALUES = dict(zip("IVXLCDM", (1, 5, 10, 50, 100, 500, 1000), strict=True))


def _roman(numeral: str) -> int:
    values = [_ROMAN_VALUES[char] for char in numeral.upper()]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)
    )


def _numbers(text: str) -> list[int]:
    return [int(digits) for digits in _NUMBERS.findall(text)]


def _may_agree(volume: str, statement: str) -> bool:
    mine = _numbers(volume)
    theirs = _numbers(statement) + [_roman(numeral) for numeral in _ROMAN.findall(statement)]
    if not mine or mine[-1] in theirs or "".join(map(str, mine)) == "".join(map(str, theirs)):
        return True
    if len(mine) > 1 and theirs == mine[: len(theirs)] and theirs:
        return True  # the call number adds a part that the series statement does not number
    if len(mine) == 2 and len(theirs) == 1 and mine[0] <= theirs[0] <= mine[1]:
        return True
    spans = _RANGE.findall(statement)[:1] if len(theirs) <= 2 and len(mine) == 1 else ()
    return any(int(low) <= mine[0] <= int(high or mine[0]) for low, high in spans)


def _forms(statement: str) -> Iterator[str]:
    """How a call number may quote a statement: EPA-600/2-79-026 as 2-79-026, 79-026 and so on."""
    for piece in pattern(r"[,;] *| (?=[a-z]+\.)").split(statement.strip(" .;[]"))[:4]:
        piece = fold(pattern(r"^(?:[A-Za-z]+\.|[a-z]+ |Number |Volume )").sub("", piece))[-40:]
        for start in pattern(r"(?<![A-Za-z\d])(?=[A-Z\d].*\d|\d)|(?<=[A-Za-z])(?=\d)").finditer(piece):
            yield (form := piece[start.start() :])
            if pattern(r"0+\d+$").match(form):
                yield form.lstrip("0")
            elif pattern(r"\d\d[-/]\d").match(form):
                yield ("20" if form < "40" else "19") + form
            elif _WITH_CENTURY.match(form):
                yield form[2:]


def _captions_agree(caption: str, statement: str) -> bool:
    theirs = pattern(r"(?:(n)(?:o|r|umber)?|(v)(?:ol|olume)?)\b").match(statement.lower())
    return not theirs or caption[:1].lower() in (theirs[1] or theirs[2])


def _opens_with(text: str, volume: str) -> bool:
    text, volume = text.lstrip("0").lower(), volume.lstrip("0").lower()
    return text.startswith(volume) and not text[len(volume) : len(volume) + 1].isalnum()


def _is_unexplained(place: NumberPlace, part: Part, statements: list[str]) -> bool:
    """Whether the number is classed with a series whose statement has quite another volume."""
    parts = place.reading.parts
    if place.text.startswith(_PAMPHLET_CLASSES) or any(
        each.name == "date" and each.end < part.end for each in parts
    ):
        return False  # a date before the volume shows a work in several volumes
    caption, volume = _split(part)
    listed = [_split(each)[1] for each in parts if each.name == "volume"]
    listed += pattern(r"(?<=, )\d+(?:-\d+)?").findall(place.text, part.end)
    if any(_may_agree(each, text) for each in listed for text in statements):
        return False
    described = " ".join(other.content() for other in place.record.fields(_NUMBERING_TAGS))
    if any(_opens_with(described[each.end() :], volume) for each in _NUMBERED.finditer(described)):
        return False
    alike = (text for text in statements if len(_numbers(text)) in (0, len(_numbers(volume))))
    return caption[:1] in "nNvV" and any(_captions_agree(caption, text) for text in alike)


def _split(volume: Part) -> tuple[str, str]:
    match = _CAPTIONED.match(volume.text)
    return (match[1], match[2]) if match else ("", "")


def doubts(place: NumberPlace) -> bool:
    record, volume = place.record, place.last["volume"].partition(".")[2].lstrip()
    short = volume[2:] if volume[:2] in ("19", "20") and _WITH_CENTURY.match(volume) else volume
    is_stated = False
    for tags, code in ((SERIES_TAGS, "v"), (_REPORT_TAGS, "a")):
        for at in record.positions(tags):
            if text := record.value(at, code).rstrip(" .;"):
                form = volume if text.endswith(volume) else short
                if (
                    text.endswith(form)
                    and not text[: -len(form)][-1:].isdigit()
                    and (code == "v" or not is_stated)
                ):
                    return False  # the statement simply ends in the volume, as it mostly does
                is_stated = True
    return is_stated


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    record, parts = place.record, [part for part in place.reading.parts if part.name == "volume"]
    if not parts and place.is_legible:
        return
    typed = [_split(part)[1] for part in parts]
    last = typed[-1] if typed else ""
    stated = (text.strip(" .;") for text in record.values(SERIES_TAGS, "v"))
    statements = [text for text in stated if _NUMBERS.search(text) or _ROMAN.search(text)]
    forms = {form: text for text in reversed(statements) for form in _forms(text)}
    agreed = [volume for volume in map(fold, typed) if volume in forms]
    if agreed and place.is_legible:
        yield from (
            Witness(VOLUME, "volume", volume, 3, _IN_SERIES, {"theirs": forms[volume]})
            for volume in agreed[:1]
        )
        return
    is_unexplained = bool(parts) and not agreed and _is_unexplained(place, parts[-1], statements)
    pieces = len(_numbers(last))
    for form, text in sorted(forms.items(), key=lambda pair: (abs(len(pair[0]) - len(last)), pair)):
        points: float = 3 if _captions_agree(_split(parts[-1])[0] if parts else "", text) else 1
        insists = WARNING if is_unexplained and len(_numbers(form)) == pieces else ""
        yield Witness(VOLUME, "volume", form, points, _IN_SERIES, {"theirs": text}, insists=insists)
    if is_unexplained and not forms:
        yield Witness(
            VOLUME,
            "volume",
            str(_roman(_ROMAN.findall(statements[0])[0])),
            3,
            _IN_SERIES,
            {"theirs": statements[0]},
            insists=WARNING,
        )
    for field in record.fields(_REPORT_TAGS):
        text = field.get("a")
        item = pattern(r"/(?:9\d\d|(?:19|20)\d\d|[A-Za-z].*)$").sub("", text.rpartition(":")[2].strip())
        for form in _forms(item):
            points = 3 if len(form) > 3 else 1.5
            yield Witness(VOLUME, "volume", form, points, _IN_REPORT, {"tag": field.tag, "theirs": text})
