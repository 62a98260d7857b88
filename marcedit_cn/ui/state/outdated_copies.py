"""The copies, anywhere in a file, that have not followed a change of their number."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QApplication

from marcedit_cn.document.document import Document, Edits, Progress, no_progress
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.record import Revised
from marcedit_cn.ui.state.history import UndoStep
from marcedit_cn.ui.state.indexer import Indexer
from marcedit_cn.ui.widgets.progress import run_with_progress

if TYPE_CHECKING:
    from marcedit_cn.workflows.copies.sync import CopyUpdate, NumberChange

_PAUSE_MS = 350  # longer than the gap between two keystrokes
_MOST_STEPS, _MOST_STATES = 200, 8  # of the history, in which a copy's number is looked for
_AT_A_TIME = 50  # records, after a batch, between which the window has its turn


class OutdatedCopies(QObject):
    """They are worked out from the history, so they come and go with undo."""

    changed = Signal()

    def __init__(self, document: Document, history: QUndoStack, indexer: Indexer) -> None:
        super().__init__()
        self._document, self._history, self._indexer = document, history, indexer
        self._declined: set[tuple[int, NumberChange]] = set()
        self.known: set[int] = set()  # the records that have some, as last worked out
        self._unseen: dict[int, object] = dict.fromkeys(
            document.earlier_edits
        )  # each with a token of its edit
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.hand_over)
        self._pause.start()

    @property
    def settled(self) -> bool:
        return not self._unseen

    def note(self, indexes: Collection[int]) -> None:
        """These records have changed."""
        self._unseen |= dict.fromkeys(indexes, object())
        self._pause.start()

    def followers(self, index: int, declined_too: bool = False) -> "list[CopyUpdate]":
        found = self._find(index, self._undoings())
        return found if declined_too else self._undeclined(index, found)

    def finder(self) -> "Callable[[int], list[CopyUpdate]]":
        """`followers`, for another thread."""
        undoings = self._undoings()
        return lambda index: self._undeclined(index, self._find(index, undoings))

    def decline(self, index: int) -> None:
        self._declined |= {(index, each.move) for each in self.followers(index)}
        self.known.discard(index)
        self.changed.emit()

    def behind(self) -> list[int]:
        """The records that have some, as the file stands this moment. Raises CancelledError."""
        unseen, followers = dict(self._unseen), self.finder()

        def work(progress: Progress) -> set[int]:
            lagging = set()
            for done, index in enumerate(unseen):
                progress(done / len(unseen))
                lagging |= {index} if followers(index) else set()
            return lagging

        if len(unseen) > _AT_A_TIME and (window := QApplication.activeWindow()):
            self._hear(unseen, run_with_progress(window, _("Checking"), work))
        elif unseen:
            self._hear(unseen, work(no_progress))
        return sorted(self.known)

    def notice(self, indexes: Collection[int] | None = None) -> str:
        """What to say before these records, or all, are saved or labelled."""
        behind = set(self.behind())
        count = len(behind if indexes is None else behind.intersection(indexes))
        text = counted(
            "In {n} record, a number was changed and its copies still have the old one.",
            "In {n} records, a number was changed and its copies still have the old one.",
            count,
        )
        return text if count else ""

    def _undoings(self) -> list[Edits]:
        """The latest first. Unlike the history itself, they can be read on another thread."""
        steps = map(self._history.command, reversed(range(self._history.index())[-_MOST_STEPS:]))
        return [step.before for step in steps if isinstance(step, UndoStep)]

    def _find(self, index: int, undoings: list[Edits]) -> "list[CopyUpdate]":
        from marcedit_cn.workflows.copies.sync import followers  # not needed at start-up

        document, record = self._document, self._document.record(index)
        if not document.is_edited(index):
            return []
        revisions = [revision for each in undoings if (revision := each.get(index))][:_MOST_STATES]
        earlier = [*(Revised(record.original, each) for each in revisions), record.original]
        earlier += [document.as_opened(index)] * (index in document.earlier_edits)
        now = set(record.slots())
        earlier = [
            each for each in earlier if not now.issuperset(each.slots())
        ]  # adding a field moves nothing
        return followers(record, earlier, document.overlay.profile(index, record))

    def _undeclined(self, index: int, found: "list[CopyUpdate]") -> "list[CopyUpdate]":
        return [each for each in found if (index, each.move) not in self._declined]

    def hand_over(self) -> None:
        if unseen := dict(islice(self._unseen.items(), _AT_A_TIME)):
            followers = self.finder()
            self._indexer.ask(
                self, lambda _file_index: set(filter(followers, unseen)), partial(self._hear, unseen)
            )

    def _hear(self, asked: dict[int, object], lagging: set[int]) -> None:
        """An answer about a record that has been edited since is of no use."""
        answered = {at for at, token in asked.items() if self._unseen.get(at, self) is token}
        for at in answered:
            del self._unseen[at]
        if answered & self.known != answered & lagging:
            self.known = self.known - answered | answered & lagging
            self.changed.emit()
        if not self._pause.isActive():
            self.hand_over()

    def close(self) -> None:
        self._pause.stop()
