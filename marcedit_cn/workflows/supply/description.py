"""What a record says of its work and its edition."""

import re
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from marcedit_cn.i18n import later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.headings import filing_title
from marcedit_cn.marc.record import Record
from marcedit_cn.workflows.supply.names import ADDED_TAGS, MAIN_TAGS, Name, name_in
from marcedit_cn.workflows.supply.wording import Words, numbering, numbers_in, squeezed, words_of


class Form(Enum):
    """Print is none of these."""

    MICROFORM = later("Microform")
    ELECTRONIC = later("Electronic")
    DISC = later("Computer disc")
    LARGE_PRINT = later("Large print")
    BRAILLE = later("Braille")


_SERIES_TAGS = ("440", "490", "800", "810", "811", "830")
# Numbers that a publisher or a government gives to one document.
_DOCUMENT_NUMBER_TAGS = ("024", "027", "028", "086", "088")
DESCRIBED_TAGS = frozenset(
    "007 008 020 240 245 250 254 255 260 264 300 337 338 362 533 773".split()  # noqa: SIM905
).union(MAIN_TAGS, ADDED_TAGS, _SERIES_TAGS, _DOCUMENT_NUMBER_TAGS)
_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_CODED_YEAR = re.compile(r"[12][\du]{3}")
_FORMS_IN_008 = dict.fromkeys("abc", Form.MICROFORM) | dict.fromkeys("oqs", Form.ELECTRONIC)
_FORMS_IN_008 |= {"d": Form.LARGE_PRINT, "f": Form.BRAILLE}
_FORMS_OF_CARRIERS = {"h": Form.MICROFORM, "c": Form.ELECTRONIC, "f": Form.BRAILLE}  # in 007 and 338 $b
_FORM_WORDS = {
    Form.MICROFORM: re.compile("micro[fo]"),
    Form.ELECTRONIC: re.compile("online|en ligne|[eé]lectroni|computer|informatique|-rom"),
    Form.DISC: re.compile("-rom|computer (?:optical )?dis[ck]"),
    Form.LARGE_PRINT: re.compile("large (?:print|type)"),
    Form.BRAILLE: re.compile("braille"),
}
_VOLUME = r"(?:v|vols?|volumes?|bd|bde|band|bände|t|tomes?|tomos?|pts?|parts?|teil|bk|book|no|heft)"
_NAMED_VOLUME = re.compile(
    rf"\b{_VOLUME}(?:\b\.? ?|(?=\d))(\d+[a-z]?(?:-\d+)?|[ivx]+|[a-h]|one|two|three|four)\b"
)
_VOLUME_COUNT = re.compile(rf"(?:(\d+) ?|^\W*|\(){_VOLUME}\b")
_NOT_PAGES = re.compile(
    r"^\d+ online resources?|\d+ (?:pdf|electronic|computer) \w+|"
    r"\[\d+\]|\d+ unnumbered|\d+ ?(?:[cm]m|min|sec)\b"
)


class Extent(NamedTuple):
    volumes: int | None  # 0 for a set that is not complete
    pages: str  # those of the longest sequence; or as many of whatever else is counted


class Description(NamedTuple):
    title: str  # the title proper, as it files
    full_title: str  # with its article
    subtitle: str
    part: str
    uniform_title: str
    year: str  # from 008, with u for a digit that is not known
    last_year: str  # of a set or a serial that has ended
    imprint_years: frozenset[str]
    continuing: bool
    component: bool  # an article or a chapter
    first_issue: Words
    edition: str
    series: frozenset[tuple[str, str]]  # each series, and the number in it
    volumes: frozenset[str]  # those that its ISBNs are said to be of
    main_entry: Name | None
    names: tuple[Name, ...]  # the main entry too
    responsibility: Words
    publishers: tuple[Words, ...]
    places: tuple[Words, ...]
    language: str
    material: str
    forms: frozenset[Form]
    extent: Extent
    scale: Words
    host: Words  # where an article stands in its journal
    document_numbers: frozenset[tuple[str, str]]  # each with its tag


def title_key(record: Record) -> str:
    return squeezed(filing_title(record, "marc21-bib"))


class _Fields:
    def __init__(self, record: Record) -> None:
        self._by_tag: dict[str, list[Field]] = {}
        for field in record.fields(DESCRIBED_TAGS):
            self._by_tag.setdefault(field.tag, []).append(field)

    def of(self, *tags: str) -> list[Field]:
        return [field for tag in tags for field in self._by_tag.get(tag, ())]

    def text(self, tag: str, codes: str) -> str:
        return " ".join([value for field in self._by_tag.get(tag, ()) for value in field.values(codes)])


def _forms(fields: _Fields, coded: str) -> frozenset[Form]:
    """A record for print may have a 007 for the online copy that it links to. Its 338 then tells."""
    places = (("245", "h"), ("250", "a"), ("300", "a"), ("337", "a"), ("338", "a"), ("533", "a"))
    said = " ".join(fields.text(*place) for place in places).lower()
    forms = [_FORMS_IN_008.get(coded), *(form for form, words in _FORM_WORDS.items() if words.search(said))]
    carriers = (
        fields.text("338", "b").split() if fields.of("338") else [each.text for each in fields.of("007")]
    )
    forms += (_FORMS_OF_CARRIERS.get(code[:1]) for code in carriers)
    return frozenset(filter(None, forms))


def _extent(text: str) -> Extent:
    text = _NOT_PAGES.sub("", text.lower())
    counted = _VOLUME_COUNT.search(text)
    numbers = numbers_in(text[counted.end() :] if counted else text)
    pages = max(numbers, key=lambda digits: (len(digits), digits), default="")
    return Extent(int((counted[1] or "0")[:6]) if counted else 1 if pages else None, pages)


def _volumes(fields: _Fields) -> frozenset[str]:
    qualifiers = (" ".join(field.values("aqb")).lower() for field in fields.of("020") if field.get("a"))
    return frozenset(
        filter(None, (" ".join(map(numbering, _NAMED_VOLUME.findall(each))) for each in qualifiers))
    )


def _named(imprints: Iterable[Field], code: str) -> tuple[Words, ...]:
    return tuple(filter(None, (words_of(value) for field in imprints for value in field.values(code))))


def describe(record: Record) -> Description:
    fields, title = _Fields(record), title_key(record)
    text, fixed, material = fields.text, record.control("008"), record.leader[6:7].replace("t", "a")
    year, language = re.sub("[-?|x ]", "u", fixed[7:11]), fixed[35:38]
    names = tuple(name_in(field) for field in fields.of(*MAIN_TAGS, *ADDED_TAGS) if field.get("a"))
    imprints = [
        field for field in fields.of("260", "264") if field.tag == "260" or field.ind2 not in ("2", "3")
    ]
    return Description(
        title=title,
        full_title=squeezed(text("245", "a")) or title,
        subtitle=squeezed(text("245", "b")),
        part=" ".join(filter(None, (numbering(text("245", "n")), squeezed(text("245", "pkfs"))))),
        uniform_title=squeezed(text("240", "amnpr")),
        year=year if _CODED_YEAR.fullmatch(year) else "",
        last_year=fixed[11:15] if fixed[6:7] in ("d", "m") and _YEAR.fullmatch(fixed[11:15]) else "",
        imprint_years=frozenset(_YEAR.findall(f"{text('260', 'c')} {text('264', 'c')}")),
        continuing=record.leader[7:8] in ("s", "i"),
        component=record.leader[7:8] in ("a", "b", "d"),
        first_issue=numbers_in(text("362", "a").partition("-")[0]),
        edition=numbering(f"{text('250', 'a')} {text('254', 'a')}".strip()),
        series=frozenset(
            (squeezed(" ".join(field.values("atnp"))), number)
            for field in fields.of(*_SERIES_TAGS)
            if (number := numbering(" ".join(field.values("v"))))
        ),
        volumes=_volumes(fields),
        main_entry=names[0] if any(field.get("a") for field in fields.of(*MAIN_TAGS)) else None,
        names=names,
        responsibility=words_of(text("245", "c")),
        publishers=_named(imprints, "b"),
        places=_named(imprints, "a"),
        language=language if language.isalpha() and language not in ("und", "mul", "zxx") else "",
        material=material,
        forms=_forms(fields, fixed[29:30] if material in ("e", "f", "g", "k", "o", "r") else fixed[23:24]),
        extent=_extent(text("300", "a")),
        scale=numbers_in(re.sub(r"(?<=\d)[ ,.](?=\d{3})", "", text("255", "ac"))),
        host=numbers_in(text("773", "gq")),
        document_numbers=frozenset(
            (field.tag, number)
            for field in fields.of(*_DOCUMENT_NUMBER_TAGS)
            if (number := squeezed(field.get("a")))
        ),
    )
