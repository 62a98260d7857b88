"""A step of undo: the states of some records before and after it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtGui import QUndoCommand, QUndoStack

from marcedit_cn.document.document import Edits
from marcedit_cn.marc.record import Record, Revised
from marcedit_cn.ui.state.place import Place

if TYPE_CHECKING:
    from marcedit_cn.workflows.tasks import steps

Put = Callable[[Edits, Place | None, bool], None]  # the flag is set for an undo or a redo
_MOST_STEPS, _MOST_STATES = 200, 8


@dataclass
class Done:
    """Something that was done, and could be a step of a task."""

    step: "steps.Step"
    stands: bool = True  # False while it is undone


class Step(QUndoCommand):
    def __init__(
        self,
        text: str,
        put: Put,
        before: Edits,
        after: Edits,
        place: Place | None,
        run: object,
        remembered: Done | None,
    ) -> None:
        """Steps that follow one another and share a `run` become one."""
        super().__init__(text)
        self._put, self.before, self._after, self._place, self._run = put, before, after, place, run
        self._done = False
        self._remembered = remembered

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Step) or other._run is not self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after == self.before)
        return True

    def redo(self) -> None:
        self._put(self._after, self._place, self._done)
        self._done = True
        if self._remembered:
            self._remembered.stands = True

    def undo(self) -> None:
        self._put(self.before, self._place, True)
        if self._remembered:
            self._remembered.stands = False


def earlier_states(history: QUndoStack, index: int, original: Record) -> Iterator[Record]:
    """A record as undoing would leave it, for a few steps back; and last, as it was opened."""
    steps = map(history.command, reversed(range(history.index())[-_MOST_STEPS:]))
    revisions = (step.before.get(index) for step in steps if isinstance(step, Step))
    for revision in islice(filter(None, revisions), _MOST_STATES):
        yield Revised(original, revision)
    yield original
