"""A number's date against the record's."""

from collections.abc import Iterable, Iterator

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.headings import DESCRIPTIVE_TAGS
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.families.number_form import should_read
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.machinery.slips import RUN_TOGETHER
from marcedit_cn.rules.registry import HINT, WARNING, Finding, rule
from marcedit_cn.schemes.reading import pattern

DATE = rule(
    "date-mismatch",
    WARNING,
    "Date differs from the record",
    "The date in a book's call number is usually its date of publication. Nothing is reported if the year "
    "stands anywhere else in the description. A difference of one year is only a hint. So is one that no "
    "slip explains in an LC or NLM number, whose date may be set by the schedules.",
    unfinished=True,
)
_SAYS = later("The date is {mine} here, but {right} in the record.")
_PUBLICATION_TAGS = frozenset(("260", "264", "210", "214"))
_RUN_IN = pattern(r"[A-Za-z.] ?\d+[A-Za-z]*([12]\d{3})[a-z]{0,2}$")
_ENDS_SO = pattern(r"[12](?<=\w.)\d{3}[a-z]{0,2}$")
_YEARS = pattern(r"(?<!\d)[12]\d{3}(?!\d)")


def _coded(record: Record) -> str:
    return record.control("008")[7:15] or record.control("100")[9:17]


def years_of(record: Record) -> list[str]:
    """The years of publication, the coded one first."""
    imprint = record.values(_PUBLICATION_TAGS, "cd")
    return list(dict.fromkeys(_YEARS.findall(" ".join((_coded(record)[:4], *imprint)))))


def doubts(place: NumberPlace) -> bool:
    record, year = place.record, place.last.get("date", "")[:4]
    coded = _coded(record) if record.leader[7:8] == "m" else year
    if (
        year in (coded[:4], coded[4:])
        or not year.isdigit()
        or not place.is_cuttered
        or (coded.isdigit() and coded[:4] <= year <= coded[4:])
    ):
        return False
    # Conferences, reprints and maps take their date from elsewhere in the description.
    return not record.holds(DESCRIPTIVE_TAGS, year)


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    record, year = place.record, place.last.get("date", "")[:4]
    if record.leader[7:8] != "m" or not place.is_cuttered:
        return
    is_year = len(year) == 4 and year.isdigit()
    if is_year and place.is_legible and not doubts(place):
        yield Witness(DATE, "date", year, 3, _SAYS)
        return
    for other in sorted(years_of(record), key=lambda each: abs(int(each) - int(year)) if is_year else 0):
        is_next = is_year and abs(int(other) - int(year)) == 1
        severity = HINT if is_next or place.scheme.dates_by_schedule else WARNING
        yield Witness(DATE, "date", other, 2 if is_next else 3, _SAYS, insists=severity if is_year else "")


def run_in(places: Iterable[NumberPlace]) -> Iterator[tuple[NumberPlace, Finding]]:
    """Only the record can show that the end of a long Cutter or volume is a year."""
    for place in places:
        text = place.text
        if not _ENDS_SO.search(text, len(text) - 6) or place.record.leader[7:8] != "m":
            continue
        last = place.reading.parts[-1]
        year = last.name in ("cutter", "mark", "volume") and _RUN_IN.search(text, last.start)
        if year and year[1] == _coded(place.record)[:4]:
            at = year.start(1)
            right = f"{text[:at]} {text[at:]}"
            message = f"{_('The date is run into what precedes it.')} {should_read([right])}"
            yield place, place.found(RUN_TOGETHER, message, at, at + 4, *place.fixes(right))
