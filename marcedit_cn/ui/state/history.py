"""A step of undo: the states of some records before and after it."""

from collections.abc import Callable

from PySide6.QtGui import QUndoCommand

from marcedit_cn.document.document import Edits
from marcedit_cn.ui.state.place import Place

Put = Callable[[Edits, Place | None, bool], None]  # the flag is set for an undo or a redo


class Step(QUndoCommand):
    def __init__(
        self, text: str, put: Put, before: Edits, after: Edits, place: Place | None, run: object
    ) -> None:
        """Steps that follow one another and share a `run` become one."""
        super().__init__(text)
        self._put, self._before, self._after, self._place, self._run = put, before, after, place, run
        self._done = False

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Step) or other._run is not self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        self._put(self._after, self._place, self._done)
        self._done = True

    def undo(self) -> None:
        self._put(self._before, self._place, True)
