"""Labels with no records: from numbers that are typed, or that stand in a column of a spreadsheet."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Decoded, Record
from marcedit_cn.profiles.copies import Copy
from marcedit_cn.profiles.mark_parts import split_whole
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.rules.checker import Checker
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import Scheme
from marcedit_cn.workflows.labels import notices
from marcedit_cn.workflows.labels.breaks import LINE_MARK, NO_SCHEME
from marcedit_cn.workflows.labels.label import Label, LabelSet, Notice, Skipped
from marcedit_cn.workflows.labels.lines import lines_of, printable
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.problems import problem
from marcedit_cn.workflows.spreadsheets.reader import NoColumnError, read_cells, read_table

NUMBER_HEADINGS = (
    *(
        "call number",
        "call numbers",
        "item call number",
        "permanent call number",
        "itemcallnumber",
        "callnumber",
    ),
    *("call_number", "call no.", "call no", "call #", "shelfmark", "shelf mark", "cote", "cotes"),
)
_HOLDINGS_LEADER = "00000nx  a22000001n 4500"
ERROR_CELL = re.compile(r"#N/A|#[A-Z/0]+[!?]")
_DIGIT = re.compile(r"\d")


def read_numbers(data: bytes, name: str, column: str = "") -> list[str]:
    """A text for each line of the file, empty where that holds no number.

    Raises NoColumnError for a table whose column must be named, and InputError.
    """
    try:
        table = read_table(data, name, *([column] if column else NUMBER_HEADINGS))
        found = [""] * len(table.head.splitlines()) + [
            LINE_MARK.join(each.splitlines()) for each in table.values
        ]
    except NoColumnError:
        rows = read_cells(data, name)
        # Headings are words. Without them, a row's cells are the parts of one number.
        if column or any(len(row) > 1 and not _DIGIT.search("".join(row)) for row in rows[:3]):
            raise
        found = [" ".join(row) for row in rows]
    if any(re.search(r"[\x00\x1d-\x1f]", text) for text in found):
        raise InputError(_("{file} is not a list of call numbers.", file=name))
    if not any(found):
        raise InputError(_("{file} has no call numbers.", file=name))
    return found


def _copy(text: str, scheme: str) -> Copy:
    """`scheme` is the list's, if it was named."""
    shape, start = scheme_by_shape(text)
    prefix, number, volume, copy, suffix = map(str.strip, split_whole(text, scheme or shape, start))
    return Copy(
        ShelfNumber(scheme or shape, "", number),
        tuple(prefix.split()),
        "",
        volume,
        copy,
        tuple(suffix.split()),
    )


def _usual_scheme(numbers: Sequence[ShelfNumber]) -> str:
    """That of half or more of those that have a digit and were not broken by hand."""
    schemes = Counter(
        each.scheme for each in numbers if _DIGIT.search(each.text) and BOUNDARY not in each.text
    )
    common = (name for name, count in schemes.items() if name != NO_SCHEME and 2 * count >= schemes.total())
    return next(common, NO_SCHEME)


def as_location(number: str, scheme: Scheme) -> Record:
    """A holdings record in which a number that has no field can be checked."""
    location = Field("852", scheme.shelving_indicator, " ").with_subfields([("h", number)])
    if scheme.shelving_indicator == "7":
        location = location.appended("2", scheme.source_code)
    return Decoded(_HOLDINGS_LEADER, [location])


def _problems(number: ShelfNumber, usual: str, checker: Checker) -> Iterator[Notice]:
    """A slip can take a number's shape away, so one with none is judged as the others in its list are."""
    scheme = SCHEMES.get(usual if number.scheme == NO_SCHEME else number.scheme)
    if scheme and _DIGIT.search(number.text):
        record = as_location(number.text, scheme)
        for finding in checker.check(record, hints=False):
            if finding.code(record) == "h":
                yield problem(finding)


def typed_labels(texts: Sequence[str], content: Content, checker: Checker, scheme: str = "") -> LabelSet:
    """A label for each text that is not blank. Without a `scheme`, each number's shape gives its own."""
    cleaned = ((row, " ".join(printable(text).split())) for row, text in enumerate(texts))
    copies = {
        row: Copy(ShelfNumber(NO_SCHEME, "", text.replace(LINE_MARK, BOUNDARY)))
        if LINE_MARK in text
        else _copy(text, scheme)
        for row, text in cleaned
        if text
    }
    usual = _usual_scheme([copy.number for copy in copies.values()])
    made = LabelSet([], [])
    for row, copy in copies.items():
        is_broken = BOUNDARY in copy.number.text
        if "\ufffd" in texts[row]:
            made.skipped.append(Skipped(row, "", _("It has characters that cannot be decoded.")))
        elif ERROR_CELL.fullmatch(copy.number.text):
            made.skipped.append(
                Skipped(row, "", _("“{text}” is a spreadsheet's error.", text=copy.number.text))
            )
        else:
            found = (
                *notices.unticked(copy, content),
                *(() if is_broken else _problems(copy.number, usual, checker)),
            )
            made.labels.append(Label(row, "", -1, "", "", lines_of(copy, content, is_broken), found))
    return made
