"""The rows of a shelf list, one for each call number."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.marc.headings import (
    SERIES_TAGS,
    filing_title,
    is_kept_with_another,
    item_number_of,
    main_entry,
    numbering_of,
    places_of,
    series_of,
    subject_of,
)
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import Entry
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.machinery.file_facts import Kin
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.cutter import search_form
from marcedit_cn.schemes.reading import display
from marcedit_cn.workflows.shelf_list.filing import as_filed, key_of
from marcedit_cn.workflows.shelf_list.number_traits import Names, Traits, kin_id, traits_of

_SET_TAGS = SERIES_TAGS | {"773", "461"}  # a series, or a host item
_NOT_COMPARED = Traits(Names.MANY_TITLES, "")  # a number whose scheme is not stated is no evidence

# For each kind of kin: the column that its members are compared on, and how many make a value usual.
KIN = {
    Kin.SERIES: ("stem", 2),
    Kin.ITEM_NUMBER: ("stem", 2),
    Kin.SUBJECT: ("head", 2),
    Kin.TITLE: ("stem", 2),
    Kin.LETTERS: ("head", 20),
    Kin.CLASS: ("stem", 5),
    Kin.MARKS: ("stem", 5),
}


class ShelfRow(NamedTuple):
    n: int  # the record's index; negative in the library's own list
    position: int
    tag: str
    key: str  # the scheme, then the shelf key
    prefix: str  # the library's own
    title: str
    entry: str  # what its Cutter would be made from
    work: str  # tells titles apart; empty if the number may be shared
    number: str  # folded, like the next two
    stem: str  # up to the end of its last Cutter or mark
    head: str  # its class
    # What it has in common with other numbers of its scheme, each as a kin_id; 0 for nothing.
    by_series: int
    by_item_number: int
    by_subject: int
    by_title: int
    by_letters: int
    by_class: int
    by_marks: int
    # What a proposal for another record is made from.
    text: str  # as its subfields have it, less the library's prefix
    numbering: str  # of its record, in the series
    topic: int  # the kin_id of its first subject heading with its places, in any scheme

    @property
    def shown(self) -> str:
        return display(self.prefix + self.text)


COLUMNS = ", ".join(ShelfRow._fields)
TABLE = f"CREATE TABLE numbers ({COLUMNS}, PRIMARY KEY (n, position)) WITHOUT ROWID"
INSERT = f"INSERT INTO numbers VALUES ({', '.join('?' * len(ShelfRow._fields))})"


class _Headings:
    """Those of one record, each found when a row first needs it."""

    def __init__(self, record: Record, kind: str) -> None:
        self._record, self._kind = record, kind

    @cached_property
    def title_and_entry(self) -> tuple[str, str]:
        return title_of(self._record, self._kind)[:80], main_entry(self._record, self._kind)[:60]

    @cached_property
    def work(self) -> str:
        return search_form(filing_title(self._record, self._kind)[:80])[:40]

    @cached_property
    def series(self) -> str:
        return search_form(series_of(self._record))

    @cached_property
    def subject(self) -> str:
        return search_form(subject_of(self._record, self._kind))

    @cached_property
    def topic(self) -> str:
        return self.subject and self.subject + search_form(places_of(self._record, self._kind))


def _is_the_titles_own(record: Record, names: Names) -> bool:
    # A serial keeps its number through changes of title, and a part has that of its host.
    if record.leader[7:8] != "m":
        return False
    is_own = names is Names.ONE_TITLE or (names is Names.TITLE_OR_SET and not record.positions(_SET_TAGS))
    return is_own and not is_kept_with_another(record)


def rows_of(
    index: int, record: Record, profile: Profile, fields: Sequence[Entry], to_file: bool = True
) -> list[ShelfRow]:
    """Unless they are `to_file`, the rows hold only what is needed to find clashes."""
    headings, rows = _Headings(record, profile.kind), []
    for each in fields:
        position, field, role, stated = each
        is_compared = stated.scheme in SCHEMES
        if not (is_compared or to_file) or not (number := as_filed(each)):
            continue
        scheme, text = number.scheme, number.text
        traits = traits_of(scheme, text) if is_compared else _NOT_COMPARED
        names, folded, stem, head, by_letters, by_class, by_marks = traits
        is_own = role == "call" and profile.kind.endswith("bib") and _is_the_titles_own(record, names)
        is_from_gpo = is_compared and SCHEMES[scheme].is_from_gpo
        by_item_number = kin_id(scheme, item_number_of(record)) if is_from_gpo else 0
        is_named = to_file or is_own
        if not (is_named or by_item_number or by_letters or by_marks):
            continue
        title, entry = headings.title_and_entry if is_named else ("", "")
        rows.append(
            ShelfRow(
                index,
                position,
                field.tag,
                key=key_of(number) if is_named else "",
                prefix=number.prefix,
                title=title,
                entry=entry,
                work=headings.work if is_own else "",
                number=folded,
                stem=stem,
                head=head,
                by_series=kin_id(scheme, headings.series) if by_marks else 0,
                by_item_number=by_item_number,
                by_subject=kin_id(scheme, headings.subject) if by_letters else 0,
                by_title=kin_id(scheme, headings.work) if by_marks else 0,
                by_letters=by_letters,
                by_class=by_class,
                by_marks=by_marks,
                text=text if to_file else "",
                numbering=numbering_of(record) if to_file else "",
                topic=kin_id(scheme, headings.topic) if to_file else 0,
            )
        )
    return rows
