"""A number's date against the record's."""

from collections.abc import Iterator
from itertools import takewhile

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.headings import DESCRIPTIVE_TAGS, coded_dates, is_open_set, tag_with_year, years_of
from marcedit_cn.rules.evidence.clues import Clues, caveat, clue, testimony
from marcedit_cn.rules.evidence.witness import Bond, Contradiction, Witness
from marcedit_cn.rules.families.number_form import should_read
from marcedit_cn.rules.families.number_rules import RUN_TOGETHER
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, Finding, rule
from marcedit_cn.schemes.portions import Portion
from marcedit_cn.schemes.reading import pattern

DATE = rule(
    "date-mismatch",
    WARNING,
    "Date differs from the record",
    "The date in a book's call number is usually its date of publication. Nothing is reported if the year "
    "stands anywhere else in the description. A difference of one year gives only a hint. In an LC or NLM "
    "number the schedules may call for another date, so a difference that no typing slip explains also gives "
    "only a hint.",
    unfinished=True,
)
_SAYS = later("The date is {mine} here, but {right} in the record's {tag}.")
_PUBLISHED = testimony("a year of publication", later("the year of publication"), 10)
_NEXT_YEAR = testimony("a year of publication one away", later("the year of publication, one year away"), 2)
_MENTIONED = testimony("a year of the record", later("a year that the record mentions"), 10)
_OF_CLASS_OR_SET = caveat(
    "a year of publication, though a Cutter or a volume follows",
    later("A Cutter or a volume follows the date, so it may be that of an event or of a whole set."),
    0.1,
)
_NOWHERE = clue("contradiction: the date", later("This date stands nowhere in the record."), 500)
_ONE_AWAY = clue(
    "contradiction: the date, by one year",
    later("It is only one year out, as dates of copyright and printing often are."),
    0.055,
)
_BY_SCHEDULE = clue(
    "contradiction: the date, where the schedules may set it",
    later("In this scheme the schedules may call for another date, such as that of the original."),
    0.055,
)
_ENDS_IN_YEAR = pattern(r"\w([12]\d{3})[a-z]{0,2}$")
_RUN_IN = pattern(r"[A-Za-z.] ?\d+[A-Za-z]*([12]\d{3})[a-z]{0,2}$")


def _is_dated_as_a_book(number: FieldNumber, context: Context) -> bool:
    return context.record.leader[7:8] == "m" and number.scheme.follows_record and number.is_cuttered


def _year(number: FieldNumber) -> str:
    year = number.last.get("date", "")[:4]
    return year if len(year) == 4 and year.isdigit() else ""


def _goes_on_after_date(number: FieldNumber) -> bool:
    """As in N6493 1920 .B37, where the date is part of the class, or in DS38 .T3 1985 v.16."""
    names = [part.name for part in number.reading.parts]
    after_date = takewhile(lambda name: name != "date", reversed(names))
    return "date" in names and not {"cutter", "mark", "volume"}.isdisjoint(after_date)


def may_object(number: FieldNumber, context: Context) -> bool:
    if not (year := _year(number)):
        return False
    coded = coded_dates(context.record)
    if year in (coded[:4], coded[4:]) or (coded.isdigit() and coded[:4] <= year <= coded[4:]):
        return False
    if is_open_set(context.record) and coded[:4] <= year:
        return False
    # Conferences, reprints and maps take their date from elsewhere in the description.
    return _is_dated_as_a_book(number, context) and not context.record.holds(DESCRIPTIVE_TAGS, year)


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    if not _is_dated_as_a_book(number, context):
        return
    year = _year(number)
    if year and number.is_legible and not may_object(number, context):
        yield Witness(DATE, Bond.RECORD, _MENTIONED, Portion.DATE, year)
        return
    for other in years_of(context.record):
        is_next = year and abs(int(other) - int(year)) == 1
        worth, details = _NEXT_YEAR if is_next else _PUBLISHED, {"tag": tag_with_year(context.record, other)}
        yield Witness(DATE, Bond.RECORD, worth, Portion.DATE, other, _SAYS, details)
        if number.is_legible and _goes_on_after_date(number):
            yield Witness(DATE, Bond.RECORD, _OF_CLASS_OR_SET, Portion.DATE, other)


def contradiction(number: FieldNumber, context: Context) -> Contradiction | None:
    """For a number that this source objects to: its date is none of the record's."""
    if not (years := years_of(context.record)) or _goes_on_after_date(number):
        return None
    year, (start, end) = int(_year(number)), number.portions.spans[Portion.DATE][-1]
    nearest, text = min(years, key=lambda other: abs(int(other) - year)), number.text
    message = _(_SAYS, mine=text[start:end], right=nearest, tag=tag_with_year(context.record, nearest))
    finding = number.found(DATE, message, start, end, *number.fixes(text[:start] + nearest + text[end:]))
    clues: Clues = {_NOWHERE: {}}
    if abs(int(nearest) - year) == 1:
        clues[_ONE_AWAY] = {}
    elif number.scheme.dates_by_schedule:
        clues[_BY_SCHEDULE] = {}
    return Contradiction(finding, clues)


def run_in(number: FieldNumber, context: Context) -> Finding | None:
    """Only the record can show that the end of a long Cutter or volume is a year."""
    text = number.text
    if not _ENDS_IN_YEAR.search(text[-7:]) or not number.scheme.follows_record:
        return None
    last = number.reading.parts[-1]
    year = last.name in ("cutter", "mark", "volume") and _RUN_IN.search(text, last.start)
    if not year or year[1] != coded_dates(context.record)[:4] or context.record.leader[7:8] != "m":
        return None
    at = year.start(1)
    right = f"{text[:at]} {text[at:]}"
    message = (
        _("There is no space between the date and what comes before it.") + " " + should_read(number, [right])
    )
    return number.found(RUN_TOGETHER, message, at, at + 4, *number.fixes(right))
