"""A field or subfield that is added and never filled in, or is emptied, does not stay in the record."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.record import Record
from marcedit_cn.ui.state.history import forget_undone
from marcedit_cn.ui.state.open_file import OpenFile


class _Before(NamedTuple):
    record_index: int
    record: Record
    steps: int  # in the undo history


class Blanks:
    def __init__(self, file: OpenFile) -> None:
        self._file = file
        self._before: _Before | None = None

    @contextmanager
    def watching(self, old: Field | None = None, new: Field | None = None) -> Iterator[None]:
        """Round an edit that adds a field, or that makes one field of another."""
        file = self._file
        before = self._pending() or _Before(file.index, file.record, file.undo.index())
        yield
        if not old or not new or _empty_subfields([new]) - _empty_subfields([old]):
            self._before = before

    def _pending(self) -> _Before | None:
        """Nothing is, in another record, or once the adding has been undone or saved."""
        before, history = self._before, self._file.undo
        here = before and before.record_index == self._file.index
        return before if before and here and history.cleanIndex() <= before.steps < history.index() else None

    def _fields(self, record: Record) -> dict[int, Field]:
        return {at: record.field(at) for at in record.positions(self._file.profile.tags)}

    def is_blank(self, field: Field) -> bool:
        """A new field is given the library's code, which is not the user's typing."""
        given = ("5", self._file.preferences.settings.organization)
        return not field.text and all(not pair.value or pair == given for pair in field.subfields)

    def _blank_tags(self, fields: Iterable[Field]) -> Counter[str]:
        return Counter(field.tag for field in fields if self.is_blank(field))

    def found(self, staying: int | None) -> dict[int, Field | None]:
        """What each field becomes without its blanks, by position, but for the one that the user is in."""
        if not (before := self._pending()):
            self._before = None
            return {}
        old, new = list(self._fields(before.record).values()), self._fields(self._file.record)
        changed = Counter(new.values()) - Counter(old)
        added = self._blank_tags(new.values()) - self._blank_tags(old)
        empty = _empty_subfields(list(new.values())) - _empty_subfields(old)
        changes: dict[int, Field | None] = {}
        for at, field in reversed(new.items()):
            if changed[field] and added[field.tag] and self.is_blank(field):
                added[field.tag] -= 1
                changes[at] = None
            elif changed[field] and (kept := _without(field, empty)) != field:
                changes[at] = kept
        if not changes and not (staying in new and changed[new[staying]]):
            self._before = None
        return {at: field for at, field in changes.items() if at != staying}

    def drop(self, staying: int | None) -> int:
        """In all fields but the one that the user is in. Gives how many fields before that one have gone."""
        count = len(self._file.record.tags)
        if changes := self.found(staying):
            self._make(changes)
        if staying is None:
            self._before = None
        if staying is None or len(self._file.record.tags) == count:
            return 0
        return sum(at < staying for at, field in changes.items() if field is None)

    def _make(self, changes: dict[int, Field | None]) -> None:
        file, before, record, undone = self._file, self._before, self._file.record, self._file.undo.canRedo()
        assert before
        for at, field in changes.items():
            record = replace_field(record, at, field)
        if _content(record) != _content(before.record):
            if undone:
                self._before = None  # a step of ours would cut off redo, and hinder more undoing
            else:
                file.edit(record, _("removal of blanks"))
            return
        # Nothing came of it, so the history keeps no trace, and the file is as unmodified as it was.
        file.undo.setIndex(before.steps)
        if not undone:
            forget_undone(file.undo)


def _content(record: Record) -> object:
    return record.leader, [field for field in record.fields() if field.tag != "005"]


def _empty_subfields(fields: list[Field]) -> Counter[tuple[str, str]]:
    return Counter((field.tag, code) for field in fields for code, value in field.subfields if not value)


def _without(field: Field, empty: Counter[tuple[str, str]]) -> Field:
    """Take the counted empty subfields out of a field, and out of the count."""
    for at, (code, value) in reversed(list(enumerate(field.subfields))):
        if not value and empty[field.tag, code] and len(field.subfields) > 1:
            empty[field.tag, code] -= 1
            field = field.spliced(at, at + 1)
    return field
