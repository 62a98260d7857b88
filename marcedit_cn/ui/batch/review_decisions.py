"""The decisions of Review all. Each is an edit of the open file at once, and a step of its undo."""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from marcedit_cn.document.changes import applied
from marcedit_cn.document.document import stamped
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.checker import Dismissal, dismissal
from marcedit_cn.rules.registry import LEADER_TAG, Finding
from marcedit_cn.ui.state.history import forget_undone
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.workflows.batch.operations import BatchRecord
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.batch.review import Review


class Decision(Enum):
    NONE = ""
    ACCEPTED = later("Accepted")
    TYPED = later("Corrected")
    RIGHT = later("It is right")


class Choice(NamedTuple):
    decision: Decision = Decision.NONE
    new: Field | None = None  # in a decision that edits, None deletes the field
    dismissed: frozenset[Dismissal] = frozenset()

    @property
    def edits(self) -> bool:
        return self.decision in (Decision.ACCEPTED, Decision.TYPED)


class _Step(NamedTuple):
    row: int
    replaced: Choice
    undo_index: int  # before it


class Decisions:
    """Rows name their fields by position, so a record is always remade from what it was when listed."""

    def __init__(self, file: OpenFile, review: Review, rows: Sequence[Row] = ()) -> None:
        self._file, self._review, self.rows = file, review, rows
        self._chosen: dict[int, dict[int, Choice]] = {}  # by record, and then by row
        self._as_listed: dict[int, Record] = {}
        self._steps: list[_Step] = []
        self._is_typing = False  # whether the last step is a correction that the next key goes on with

    def __len__(self) -> int:
        return len(self.decided())

    def decided(self) -> dict[int, Choice]:
        """By row."""
        chosen = (pair for of_record in self._chosen.values() for pair in of_record.items())
        return {at: choice for at, choice in chosen if choice.decision is not Decision.NONE}

    @property
    def being_typed(self) -> int | None:
        """The row whose correction is not finished."""
        return self._steps[-1].row if self._is_typing else None

    def choice(self, at: int) -> Choice:
        return self._chosen.get(self.rows[at].record, {}).get(at, Choice())

    def position(self, at: int) -> int | None:
        """Where the row's field is now. None if it is deleted or not yet added, or the row is of no field."""
        row, choice = self.rows[at], self.choice(at)
        if choice.edits and (not choice.new or choice.new.tag == LEADER_TAG):
            return None
        if (listed := row.change.position) is None:
            fields = self._file.document.record(row.record).fields() if choice.edits else []
            return fields.index(choice.new) if choice.new in fields else None
        deleted = (
            self.rows[other].change.position
            for other, theirs in self._chosen.get(row.record, {}).items()
            if theirs.edits and not theirs.new
        )
        return listed - sum(position is not None and position < listed for position in deleted)

    def accept(self, at: int, new: Field | None) -> None:
        self.end_typing()
        if (choice := Choice(Decision.ACCEPTED, new)) != self.choice(at):
            self._begin(at)
            self._file.edit(self._choose(at, choice), _("accepting a proposal"))

    def find_right(self, at: int, findings: Iterable[Finding]) -> None:
        """The field is left as it was listed, and `findings` are not reported for it again."""
        self.end_typing()
        if self.choice(at).decision is Decision.RIGHT:
            return
        self._begin(at)
        file, row = self._file, self.rows[at]
        listed = self._as_listed[row.record]
        found = {dismissal(listed, each._replace(position=row.change.position)) for each in findings}
        record = stamped(self._choose(at, Choice(Decision.RIGHT, dismissed=frozenset(found))), file.now())
        edits = {row.record: record.revision} if self._steps[-1].replaced.edits else {}
        file.dismiss(found, [row.record], edits, _("marking a field as right"))

    def type(self, at: int, field: Field) -> None:
        """A keystroke of a correction. Those up to `end_typing` are one decision."""
        if not self._is_typing:
            self._begin(at)
            self._is_typing = True
        self._file.type_record(self._choose(at, Choice(Decision.TYPED, field)))

    def end_typing(self) -> None:
        self._is_typing = False
        self._file.end_typing()

    def take_back_typing(self) -> None:
        if self._is_typing:
            self.take_back()

    def take_back(self) -> int | None:
        """Undo the last decision, and return its row."""
        self.end_typing()
        if not self._steps:
            return None
        at, replaced, undo_index = self._steps.pop()
        self._choose(at, replaced)
        self._file.undo.setIndex(undo_index)
        forget_undone(self._file.undo)
        return at

    def _begin(self, at: int) -> None:
        file, index, replaced = self._file, self.rows[at].record, self.choice(at)
        file.go_to(index)
        self._as_listed.setdefault(index, file.record)
        self._steps.append(_Step(at, replaced, file.undo.index()))
        if replaced.dismissed:
            file.restore_dismissed(set(replaced.dismissed))

    def _choose(self, at: int, choice: Choice) -> Record:
        """Returns the row's record with all that has been decided of it."""
        index = self.rows[at].record
        chosen = self._chosen.setdefault(index, {})
        chosen[at] = choice
        changes = [self.rows[row].change._replace(new=each.new) for row, each in chosen.items() if each.edits]
        record, overlay = self._as_listed[index], self._file.document.overlay
        listed = BatchRecord(index, record, overlay.profile(index, record), overlay)
        following = [more for change in changes for more in self._review.following(listed, change)]
        return applied(record, changes + following)
