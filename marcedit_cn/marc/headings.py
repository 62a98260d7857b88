"""The headings of a record that its call number is made from, or goes with."""

import re

from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record

SERIES_TAGS = frozenset(("440", "490", "800", "810", "811", "830", "225", "410"))
DESCRIPTIVE_TAGS = frozenset(map(str, range(100, 850)))
_REPORT_TAGS = frozenset(("027", "086", "088"))
_NUMBERED_TAGS = SERIES_TAGS | _REPORT_TAGS
_PUBLICATION_TAGS = frozenset(("260", "264", "210", "214"))
_YEARS = re.compile(r"(?<!\d)[12]\d{3}(?!\d)", re.ASCII)
_NUMERAL = re.compile(r"\d|\b(?:[IVXLCDM]+|[ivxlc]+)\b", re.ASCII)
_NOTE_TAGS = frozenset(("500", "590", "300", "316"))
_TOGETHER = re.compile(
    r"(?i)\b(?:(?:bound|shelved|issued|filed|housed) (?:together|with|under)|reli\S+ avec)|^with:"
)
_TITLE_TAGS = {"marc21-bib": "245", "unimarc-bib": "200"}
_ENTRY_TAGS = {"marc21-bib": ("100", "110", "111", "130"), "unimarc-bib": ("700", "710", "720")}
_SUBJECT_TAGS = {"marc21-bib": ("650", "651"), "unimarc-bib": ("606", "607")}


def filing_title(record: Record, kind: str) -> str:
    """The title less its nonfiling characters."""
    tag = _TITLE_TAGS.get(kind, "")
    if (at := record.find(tag)) is None or not (text := record.value(at, "a")):
        return title_of(record, kind)
    if kind == "unimarc-bib":
        return text.rpartition("\x9c")[2].rpartition("\x89")[2].rpartition(">>")[2]
    return _without_article(text, record.indicator(at, 2))


def _without_article(text: str, count: str) -> str:
    return text[int(count) :] or text if count.isdecimal() else text


def main_entry(record: Record, kind: str) -> str:
    """What a Cutter is made from: the main entry, or else the title."""
    for tag in _ENTRY_TAGS.get(kind, ()):
        if (at := record.find(tag)) is not None and (name := record.value(at, "a")):
            if tag == "100":  # the commonest by far, whose $b is only a numeral
                return name
            field = record.field(at)
            return _without_article(name, field.ind1) if tag == "130" else " ".join(field.values("ab"))
    return filing_title(record, kind)


def series_of(record: Record) -> str:
    """The series that the record is a volume of: a numbered one if any, in its authorized form if any."""
    fields = record.fields(SERIES_TAGS)
    if not fields:
        return ""
    chosen = min(fields, key=lambda field: (not field.get("v"), field.tag < "800"))
    title = " ".join(chosen.values("abtnp")).rstrip(" ;,.")
    # Letters in the numbering, as in PNW-42, tell apart series that have one title.
    code = re.search(r"\b([A-Z]{2,4})-", chosen.get("v"))
    return f"{title} {code[1]}" if code and not title.endswith(code[1]) else title


def numbering_of(record: Record) -> str:
    """The record's volume in the series that `series_of` names."""
    numbered = [field for field in record.fields(SERIES_TAGS) if field.get("v")]
    return min(numbered, key=lambda field: field.tag < "800").get("v")[:60] if numbered else ""


def stated_numbers(record: Record) -> list[tuple[str, str]]:
    """The record's volume in each of its series, and its report numbers, with their tags."""
    found = []
    for at in record.positions(_NUMBERED_TAGS):
        tag = record.tag(at)
        text = record.value(at, "v" if tag in SERIES_TAGS else "a").strip(" .;[]")
        if _NUMERAL.search(text):
            found.append((tag, text))
    return found


def is_kept_with_another(record: Record) -> bool:
    """Whether a note says that the title is bound or shelved with others, whose number it then has."""
    notes = (record.value(at, "a") for at in record.positions(_NOTE_TAGS))
    return record.find("501") is not None or any(map(_TOGETHER.search, notes))


def item_number_of(record: Record) -> str:
    """GPO's number for a category of documents, less its leading zeros and its format."""
    text = "" if (at := record.find("074")) is None else record.value(at, "a")
    match = re.match(r"\d+(?:-[A-Z]+(?:-\d+)?)?", text.strip())
    return re.sub(r"(?<!\d)0+", "", match[0]) if match else ""


def coded_dates(record: Record) -> str:
    """The two dates of 008, or of UNIMARC's 100."""
    return record.control("008")[7:15] or record.control("100")[9:17]


def years_of(record: Record) -> list[str]:
    """The years of publication, the coded one first."""
    imprint = record.values(_PUBLICATION_TAGS, "cd")
    return list(dict.fromkeys(_YEARS.findall(" ".join((coded_dates(record)[:4], *imprint)))))


def tag_with_year(record: Record, year: str) -> str:
    """The field in which a cataloger will find one of `years_of`."""
    imprints = (each.tag for each in record.fields(_PUBLICATION_TAGS) if year in " ".join(each.values("cd")))
    return next(imprints, "008" if record.control("008")[7:15] else "100")


def is_open_set(record: Record) -> bool:
    """Whether 008 has it published over several years, of which the last is not known."""
    fixed = record.control("008")
    return fixed[6:7] == "m" and not fixed[11:15].isdigit()


def subject_of(record: Record, kind: str) -> str:
    """The first subject heading, with its topical subdivisions."""
    for tag in _SUBJECT_TAGS.get(kind, ()):
        if field := record.first(tag):
            return " ".join(field.values("ax"))
    return ""


def places_of(record: Record, kind: str) -> str:
    """Those of the heading that `subject_of` gives. Many classes are divided by place."""
    tag, code = ("606", "y") if kind == "unimarc-bib" else ("650", "z")
    return " ".join(field.values(code)) if (field := record.first(tag)) else ""
