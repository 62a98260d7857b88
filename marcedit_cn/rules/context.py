"""A number against the rest of its record."""

import re
from collections.abc import Iterator

from marcedit_cn.i18n import _
from marcedit_cn.marc import linkage
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Usage
from marcedit_cn.rules.registry import HINT, RULES, WARNING, Finding, Fix, rule
from marcedit_cn.schemes.reading import Reading
from marcedit_cn.schemes.scheme import is_classed

VOLUME = rule(
    "volume-mismatch",
    WARNING,
    "Volume differs from the series statement",
    "A number classed with its series ends in the volume given in 490 or 8XX $v. Roman numerals, open "
    "ranges and longer report numbers are allowed for, and so is a volume that the title or a note gives.",
    unfinished=True,
)
DATE = rule(
    "date-mismatch",
    WARNING,
    "Date differs from the record",
    "The date in a book's call number is usually its date of publication. Nothing is reported if the year "
    "stands anywhere else in the description. A difference of one year is only a hint, as is any difference "
    "in an LC or NLM number, whose date may be set by the schedules.",
    unfinished=True,
)
DUPLICATE = rule(
    "duplicate-field",
    WARNING,
    "The same field twice",
    "Merging records often leaves two identical fields. One is enough.",
)
BROKEN_LINK = rule(
    "broken-link",
    WARNING,
    "Linked 880 is missing or different",
    "$6 ties a field to an 880 that has the same occurrence number and the same indicators.",
)

_VOLUME = re.compile(r"(?:^|[ ,.])(?:[Nn][Oo]|v|vol)\. ?(\d+(?:[-/.]\d+)*(?:-[A-Z]\b)?)", re.ASCII)
_YEAR = re.compile(r"((?:1\d|2\d)\d\d)[a-z]{0,2}$", re.ASCII)
_NUMBERS = re.compile(r"\d{1,12}", re.ASCII)
_RANGE = re.compile(r"(\d{1,12}) ?- ?(?:\D{0,5}(\d{1,12})|\W*$)", re.ASCII)
_ROMAN = re.compile(r"\b(?:[IVXLCDM]+|[ivxlc]+)\b")
_ROMAN_VALUES = dict(zip("IVXLCDM", (1, 5, 10, 50, 100, 500, 1000), strict=True))
SERIES_TAGS = frozenset(("440", "490", "800", "810", "811", "830", "225", "410"))
_NUMBERING_TAGS = frozenset(("245", "246", "362", "500", "515", "773", "200"))
_PAMPHLET_CLASSES = ("AC901", "W6")  # their volumes are the library's own bindings
_PUBLICATION_TAGS = frozenset(("260", "264", "210", "214"))


def _roman(numeral: str) -> int:
    values = [_ROMAN_VALUES[char] for char in numeral.upper()]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)
    )


def _numbers(text: str) -> list[int]:
    return [int(digits) for digits in _NUMBERS.findall(text)]


def _agrees(volume: str, statement: str) -> bool:
    mine, theirs = (
        _numbers(volume),
        _numbers(statement) + [_roman(numeral) for numeral in _ROMAN.findall(statement)],
    )
    if mine[-1] in theirs or "".join(map(str, mine)) == "".join(map(str, theirs)):
        return True
    if len(mine) > 1 and theirs == mine[: len(theirs)] and theirs:
        return True  # the call number adds a part that the series statement does not number
    if len(mine) == 2 and any(mine[0] <= number <= mine[1] for number in theirs[-1:]) and len(theirs) == 1:
        return True
    return any(
        int(low) <= mine[0] <= int(high or mine[0])
        for low, high in _RANGE.findall(statement)[:1]
        if len(theirs) <= 2 and len(mine) == 1
    )


def _is_stated(record: Record, volume: str) -> bool:
    """Whether the first series statement simply ends in the volume, as it mostly does."""
    for at, tag in enumerate(record.tags):
        if tag in SERIES_TAGS:
            head, found, _end = record.field(at).get("v").rstrip(" .;").rpartition(volume)
            return bool(found) and not _end and not head[-1:].isdigit()
    return True  # there is no series to differ from


def check_volume(record: Record, field: Field, at: int) -> Iterator[Finding]:
    value = field.subfields[at].value
    volumes = (
        list(_VOLUME.finditer(value))
        if "o." in value or "v." in value or "l." in value or "O." in value
        else []
    )
    if not volumes or field.get("a") in _PAMPHLET_CLASSES:
        return
    if _is_stated(record, volumes[-1][1]):
        return
    statements = [text for series in record.fields(SERIES_TAGS) for text in series.values("v")]
    last = volumes[-1]
    volume, (start, end) = last[1], last.span(1)
    if volume.endswith("-0") and any(re.search(r"\bO\b", text) for text in statements):
        right = volume[:-1] + "O"
        message = _("The series statement has the letter O, not zero. It should read {right}.", right=right)
        yield RULES["digit-for-letter"].found(
            message, at, (end - 1, end), Fix(field.with_value(at, value[:start] + right + value[end:]))
        )
        return
    numbered = [text for text in statements if _NUMBERS.search(text) or _ROMAN.search(text)]
    listed = [each[1] for each in volumes] + re.findall(r"(?<=, )\d+(?:-\d+)?", value[end:])
    if not numbered or any(_agrees(each, text) for each in listed for text in numbered):
        return
    described = " ".join(other.content() for other in record.fields(_NUMBERING_TAGS))
    if re.search(rf"(?i)\b(?:no|v|vol|volume|number|pt|part)\.? ?0*{re.escape(volume)}\b", described):
        return
    theirs = numbered[0].strip(" .;")
    plain = re.fullmatch(r"(?:\D{1,6})?(\d[\d-]*)", theirs)
    fixes = [Fix(field.with_value(at, value[:start] + plain[1] + value[end:]))] if plain else []
    message = _(
        "The volume is {mine} here, but {theirs} in the series statement.", mine=volume, theirs=theirs
    )
    yield VOLUME.found(message, at, (start, end), *fixes)


def check_date(record: Record, field: Field, at: int, usage: Usage, reading: Reading) -> Iterator[Finding]:
    value = field.subfields[at].value
    match = _YEAR.search(value)
    if not match or record.leader[7:8] != "m":
        return
    year, before = match[1], value[: match.start(1)]
    coded = record.control("008")[7:15] or record.control("100")[9:17]
    if before and before[-1] != " ":
        if year == coded[:4] and re.search(r"[A-Za-z.] ?\d+[A-Za-z]*$", before):
            message = _(
                "The date is run into what precedes it. It should read {right}.", right=f"{before} {year}"
            )
            yield RULES["run-together"].found(
                message, at, match.span(1), Fix(field.with_value(at, f"{before} {value[len(before) :]}"))
            )
        return
    if year in coded or before.endswith((". ", "- ")) or not is_classed(reading):
        return
    # Conferences, reprints and maps take their date from elsewhere in the description.
    described = (other.content() for other in record.fields() if "100" <= other.tag < "850")
    imprint = " ".join(text for other in record.fields(_PUBLICATION_TAGS) for text in other.values("cd"))
    years = [
        text
        for text in (coded[:4], *re.findall(r"(?<!\d)\d{4}(?!\d)", imprint))
        if text.isascii() and text.isdigit()
    ]
    if not years or any(year in text for text in described):
        return
    if coded[4:].isascii() and coded[4:].isdigit() and years[0] <= year <= coded[4:]:
        return
    nearest = min(years, key=lambda other: abs(int(other) - int(year)))
    mild = abs(int(nearest) - int(year)) <= 1 or usage.scheme != "nal"
    message = _("The date is {mine} here, but {theirs} in the record.", mine=year, theirs=nearest)
    fixed = field.with_value(at, value[: match.start(1)] + nearest + value[match.end(1) :])
    yield DATE.found(message, at, match.span(1), Fix(fixed), severity=HINT if mild else "")


def check_prefix(record: Record, field: Field, at: int) -> Iterator[Finding]:
    """AS21 is a real class, so only the record can show that aS21 was meant."""
    value = field.subfields[at].value
    if not re.match(r"A[CEGMNPSZ]\d", value):
        return
    others = [other.get("a") for other in record.fields(("050", "090", "086"))]
    if any(other.startswith(value[:2]) for other in others):
        return
    issuers = " ".join(other.content() for other in record.fields(("110", "260", "264", "710", "810")))
    by_usda = any(other.startswith("A ") for other in others) or re.search(
        "Agricultur|Forest Service", issuers
    )
    if by_usda or any(re.match(value[1] + r"\d", other) for other in others):
        message = _(
            "The record suggests NAL's prefix, a small a. It should read {right}.", right="a" + value[1:]
        )
        yield RULES["prefix-case"].found(message, at, (0, 1), Fix(field.with_value(at, "a" + value[1:])))


def check_link(record: Record, field: Field, at: int) -> Iterator[Finding]:
    if not linkage.occurrence(field):
        return
    partners = [record.field(position) for position in linkage.partners(record, field)]
    if not partners:
        yield BROKEN_LINK.found(
            _("No 880 links back to this field."), at, None, Fix(field.spliced(at, at + 1))
        )
    elif any(partner[1:3] != field[1:3] for partner in partners):
        yield BROKEN_LINK.found(_("The linked 880 has other indicators. They should be the same."), at)


def duplicate(field: Field) -> Finding:
    return DUPLICATE.found(
        _("This {tag} repeats an earlier one. Delete it.", tag=field.tag), None, None, Fix(None)
    )
