"""The corpus by library, and the typing slips that are put into its numbers."""

from contextlib import closing
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from marcedit_cn.document.document import Document
from marcedit_cn.profiles.entries import entries
from marcedit_cn.rules.checker import Practice
from marcedit_cn.rules.evidence import weights
from marcedit_cn.workflows.checks.local_schemes import learn_local_schemes
from marcedit_cn.workflows.shelf_list.clashes import Clashes
from marcedit_cn.workflows.shelf_list.database import new_database
from marcedit_cn.workflows.shelf_list.rows import INSERT, rows_of
from marcedit_cn.workflows.shelf_list.shelf import ShelfList
from tests.records import CORPUS


class Library(NamedTuple):
    name: str
    files: tuple[str, ...]
    profiles: tuple[str, ...] = ()

    def open(self, file):
        return Document(CORPUS / file, Practice(self.profiles))


# GPO published nal-copy.mrc, so the two have habits, and some records, in common.
LIBRARIES = (
    Library("GPO", ("libraries/gpo.mrc", "nal/nal-copy.mrc", "marc21-bib/gpo-databases.mrc")),
    Library("NAL", ("nal/nal-catalog-usda-serials.mrc", "nal/nal-catalog-books.mrc")),
    Library("Temple", ("libraries/temple.mrc",)),
    Library("Mixed", ("libraries/mixed-books.mrc", "marc21-bib/lc-books-2014.mrc")),
    Library("Virginia", ("marc8/virginia-2000.mrc",), ("symphony",)),
    Library("Penn State", ("marc21-bib/pennstate-sample.mrc",), ("symphony",)),
    Library("Australia", ("libraries/australia.mrc",)),
)
ROUNDS = 10  # a tenth of a file's records get a slip at a time, so that most siblings stay sound
_KEYS = " 1234567890- qwertyuiop asdfghjkl zxcvbnm,./ "
_LOOK_ALIKES = dict(zip("O0l1", "0O1l", strict=True))


def use_factors(factors):
    """In this process, in place of the shipped weights. None leaves them as they are."""
    if factors:
        weights.factors().clear()
        weights.factors().update(factors)


def _beside(key):
    place = _KEYS.find(key.lower())
    others = (_KEYS[place - 1] + _KEYS[place + 1]).strip() if place > 0 else ""
    return others.upper() if key.isupper() else others


def keyboard_slips(value, at):
    """What each kind of slip can make of the key at one place: swapped, dropped, doubled, the next key."""
    before, key, after = value[:at], value[at], value[at + 1 :]
    return (
        [before + after[0] + key + after[1:]] if after[:1] not in ("", " ", key) else [],
        [before + after],
        [before + key + key + after],
        [before + other + after for other in _beside(key)],
    )


def wrong_characters(value, at):
    """Any other digit for a digit, or any other letter for a letter, as when a number is misread."""
    before, key, after = value[:at], value[at], value[at + 1 :]
    sort = next((keys for keys in (digits, ascii_lowercase, ascii_uppercase) if key in keys), "")
    return ([before + other + after for other in sort if other != key],)


def other_slips(value, at):
    """The next key struck as well; any key of its sort too many; the other case, or a look-alike."""
    before, key, after = value[:at], value[at], value[at + 1 :]
    return (
        [before + pair + after for other in _beside(key) for pair in (key + other, other + key)],
        [text[: at + 1] + key + after for text in wrong_characters(value, at)[0]],
        [before + other + after for other in (key.swapcase(), _LOOK_ALIKES.get(key, key)) if other != key],
    )


def mistyped(field, subfields, chance, slips=keyboard_slips):
    """The field with one slip in one of those subfields; None if they have no place for one."""
    possible = [
        (index, texts)
        for index in subfields
        for at, key in enumerate(field.subfields[index].value)
        if key != " "
        for texts in slips(field.subfields[index].value, at)
        if texts
    ]
    if not possible:
        return None
    index, texts = chance.choice(possible)
    return field.with_value(index, chance.choice(texts))


class Trial:
    """A file as `check --shelf` sees it, in which some records at a time can be given slips."""

    def __init__(self, document):
        learn_local_schemes(document)
        self.overlay = document.overlay
        self.records = {at: record for parcel in document.parcels() for at, record, _ in parcel.records()}
        self._rows = {at: self._rows_of(at, record) for at, record in self.records.items()}
        self.exchange({})

    def _rows_of(self, at, record):
        profile = self.overlay.profile(at, record)
        return rows_of(at, record, profile, entries(record, profile), False)

    def exchange(self, records):
        """Leave in the overlay the clashes that the file would have with these records in it."""
        rows = self._rows | {at: self._rows_of(at, record) for at, record in records.items()}
        with closing(new_database()) as database:
            shelf = ShelfList(database)
            database.executemany(INSERT, [row for of_record in rows.values() for row in of_record])
            self.overlay.clashes = Clashes(shelf).find()

    def slipped(self, indexes, slip, chance, copies=lambda _records: {}):
        """Yield each of these records once, as `slip(index)` gives it, while its round is in the file.

        `copies` gives any other records to which the round's slips have spread.
        """
        order = chance.sample(sorted(indexes), len(indexes))
        for start in range(ROUNDS):
            records = {at: record for at in order[start::ROUNDS] if (record := slip(at))}
            self.exchange(copies(records) | records)
            yield from records.items()
