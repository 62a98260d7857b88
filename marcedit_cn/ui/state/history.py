"""A step of undo: the states of some records before and after it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtGui import QUndoCommand, QUndoStack

from marcedit_cn.document.document import Edits
from marcedit_cn.ui.state.cursor import Cursor

if TYPE_CHECKING:
    from marcedit_cn.workflows.tasks import steps

Put = Callable[[Edits, Cursor | None, bool], None]  # the flag is set for an undo or a redo
Effect = Callable[[bool], None]  # what a step does outside the file; False takes it back


@dataclass
class CompletedStep:
    """Something that was done, and could be a step of a task."""

    step: "steps.Step"
    on_selection: bool = False  # of records that were picked by hand, which no task can find again
    stands: bool = True  # False while it is undone

    def set_standing(self, stands: bool) -> None:
        self.stands = stands


class UndoStep(QUndoCommand):
    def __init__(
        self,
        text: str,
        put: Put,
        before: Edits,
        after: Edits,
        cursor: Cursor | None,
        run: object,
        effect: Effect | None,
    ) -> None:
        """Steps that follow one another and share a `run` become one."""
        super().__init__(text)
        self._put, self.before, self._after, self._cursor, self._run = put, before, after, cursor, run
        self._done = False
        self._effect = effect

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, UndoStep) or other._run is not self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after == self.before)
        return True

    def redo(self) -> None:
        if self._after:
            self._put(self._after, self._cursor, self._done)
        self._done = True
        if self._effect:
            self._effect(True)

    def undo(self) -> None:
        if self.before:
            self._put(self.before, self._cursor, True)
        if self._effect:
            self._effect(False)


def has_unsaved_edits(history: QUndoStack) -> bool:
    """A step that only dismisses a finding changes no record."""
    first, last = sorted((history.cleanIndex(), history.index()))
    steps = map(history.command, range(first, last))
    return first < 0 or any(isinstance(step, UndoStep) and step.before for step in steps)


class Bookmark:
    """A point in the history, to which it can be taken back as if nothing had been done since."""

    def __init__(self, history: QUndoStack) -> None:
        self._history = history
        self._steps: int | None = None

    @property
    def is_behind(self) -> bool:
        return self._steps is not None and self._steps < self._history.index()

    def set(self) -> None:
        """Here, unless it is set already."""
        if self._steps is None:
            self._steps = self._history.index()

    def clear(self) -> None:
        self._steps = None

    def go_back(self) -> None:
        steps, is_behind, self._steps = self._steps, self.is_behind, None
        if steps is not None and is_behind:
            self._history.setIndex(steps)
            forget_undone(self._history)


def forget_undone(history: QUndoStack) -> None:
    """A new step cuts off those that could be redone, and one that is obsolete is not kept itself."""
    nothing = QUndoCommand()
    nothing.setObsolete(True)
    history.push(nothing)
    history.indexChanged.emit(history.index())
