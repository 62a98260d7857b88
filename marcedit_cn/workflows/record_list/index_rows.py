"""The tables of a file's index, and the rows that the workers make for them of a parcel of records."""

import json
import pickle
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from typing import NamedTuple

from marcedit_cn.document.parcel import Overlay, Parcel
from marcedit_cn.marc.headings import filing_title
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import Entry, entries, leading
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import habits
from marcedit_cn.rules.checker import identity_of
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.cutter import filing_form
from marcedit_cn.workflows.record_list.facets import grade_of
from marcedit_cn.workflows.record_list.search import words_of
from marcedit_cn.workflows.record_list.status import status_of
from marcedit_cn.workflows.record_list.triage import has_counted_fix, has_safe_fix
from marcedit_cn.workflows.shelf_list.books import book_rows
from marcedit_cn.workflows.shelf_list.database import Packed, packed
from marcedit_cn.workflows.shelf_list.filing import key_of
from marcedit_cn.workflows.shelf_list.rows import ShelfRow, rows_of
from marcedit_cn.workflows.shelflisting.readiness import is_ready

# `checked` and `findings` change with the rest of the file. The others follow from the record alone.
TABLES = """
CREATE TABLE listed (n INTEGER PRIMARY KEY, call_number, keys, title, id, marks, tags, ready);
CREATE TABLE words (n INTEGER PRIMARY KEY, words);
CREATE TABLE sources (n INTEGER PRIMARY KEY, identity, digest);
CREATE TABLE checked (n INTEGER PRIMARY KEY, status, as_found);
CREATE TABLE findings (
    n, grade, tag, rule, status, times, fixable, safe, habitual, PRIMARY KEY (n, grade, tag, rule)
) WITHOUT ROWID;
CREATE VIEW records AS SELECT * FROM listed LEFT JOIN checked USING (n);
"""
NO_NUMBER = "~~"  # such records sort last, after those whose number has no scheme
_Rows = list[Sequence[object]]


class Graded(NamedTuple):
    """The findings of some records, as the index holds them."""

    statuses: dict[int, int]
    kinds: dict[int, list[habits.Sighting]]  # of each record's problems
    tables: dict[str, Packed]


class Described(NamedTuple):
    """All else that it holds of them."""

    tables: dict[str, Packed]
    fields: Counter[str]  # by tag
    defined: frozenset[str]  # the tags that their profiles have


def source_digest(overlay: Overlay, index: int, raw: bytes, identity: str) -> bytes:
    """It changes with the record's bytes, and with whatever the user has said of this record alone."""
    said = overlay.said_of(index, identity)
    return sha256(raw + ascii(said).encode() if any(said) else raw).digest()[:12]


def _finding_rows(index: int, findings: list[Finding]) -> Iterator[Sequence[object]]:
    by_kind: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in findings:
        by_kind.setdefault((grade_of(finding), finding.tag or "", finding.rule), []).append(finding)
    # A field counts once, however many safe fixes it has.
    safe = {finding.position: finding for finding in findings if has_safe_fix(finding)}
    for kind, some in by_kind.items():
        fixable, habitual = sum(map(has_counted_fix, some)), sum(bool(finding.times) for finding in some)
        safe_fields = sum(safe.get(finding.position) is finding for finding in some)
        yield index, *kind, int(status_of(some)), len(some), fixable, safe_fields, habitual


def graded(overlay: Overlay, found: Iterable[tuple[int, list[Finding]]]) -> Graded:
    """A record's findings are also stored as found, so that a new habit needs no record to be read again."""
    statuses, kinds, checked, counted = {}, {}, _Rows(), _Rows()
    for index, as_found in found:
        findings = overlay.said_once(index, as_found)
        statuses[index] = int(status_of(findings))
        if findings:
            kinds[index] = habits.kinds_in(as_found)
            counted += _finding_rows(index, findings)
        checked.append((index, statuses[index], pickle.dumps(as_found) if kinds.get(index) else None))
    return Graded(statuses, kinds, {"checked": packed(checked), "findings": packed(counted)})


def _keys_by_tag(fields: Sequence[Entry], rows: Sequence[ShelfRow], profile: Profile) -> dict[str, str]:
    """The shelf keys of the numbers that the list may show, in the order that `shown_entry` tries them."""
    if not (lead := leading(fields, profile.house_rules.tag)):
        return {}
    filed, keys = {row.position: row.key for row in rows}, dict[str, str]()
    for entry in (lead, *fields):
        if entry.number.text and entry.field.tag not in keys:
            keys[entry.field.tag] = filed.get(entry.position) or key_of(entry.number)
    return keys


def _described(parcel: Parcel, records: Sequence[tuple[int, Record, Profile]]) -> Described:
    listed, words, sources, numbers, books = _Rows(), _Rows(), _Rows(), _Rows(), _Rows()
    tags: list[str] = []
    for (index, record, profile), (start, end) in zip(records, parcel.spans, strict=True):
        fields = entries(record, profile)
        own_tags, rows = [entry.field.tag for entry in fields], rows_of(index, record, profile, fields)
        keys = _keys_by_tag(fields, rows, profile)
        key, of_each = next(iter(keys.values()), NO_NUMBER), json.dumps(keys) if len(keys) > 1 else None
        marks = " ".join({*record.tags, *(entry.number.scheme for entry in fields)})
        sort_title, ready = (
            filing_form(filing_title(record, profile.kind)[:80]),
            is_ready(record, profile, fields),
        )
        listed.append(
            (index, key, of_each, sort_title, record.control("001"), f" {marks} ", " ".join(own_tags), ready)
        )
        words.append((index, words_of(record, title_of(record, profile.kind), fields)))
        identity = identity_of(record)
        sources.append(
            (index, identity, source_digest(parcel.overlay, index, parcel.data[start:end], identity))
        )
        numbers += rows
        books += book_rows(index, record, profile, rows)
        tags += own_tags
    tables = {"listed": listed, "words": words, "sources": sources, "numbers": numbers, "books": books}
    profiles = {profile for _index, _record, profile in records}
    return Described(
        {name: packed(rows) for name, rows in tables.items()},
        Counter(tags),
        frozenset(tag for profile in profiles for tag in profile.fields),
    )


def index_parcel(parcel: Parcel) -> tuple[Described, Graded]:
    checked = list(parcel.checked())
    found = ((index, findings) for index, _record, _profile, findings in checked)
    return _described(parcel, [each[:3] for each in checked]), graded(parcel.overlay, found)


def check_parcel(parcel: Parcel) -> Graded:
    """For records that are as they were, but of which the rest of the file now says something else."""
    return graded(parcel.overlay, ((index, found) for index, _record, _profile, found in parcel.checked()))
