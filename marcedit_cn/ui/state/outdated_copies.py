"""The copies, anywhere in a file, that have not followed a change of their number."""

from collections.abc import Collection
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.i18n import _, counted
from marcedit_cn.ui.state.indexer import Indexer
from marcedit_cn.ui.widgets.progress import run_with_progress

if TYPE_CHECKING:
    from marcedit_cn.workflows.copies.sync import CopyUpdate

_PAUSE_MS = 350  # longer than the gap between two keystrokes
_AT_A_TIME = 50  # records, after a batch, between which the window has its turn


class OutdatedCopies(QObject):
    """They follow from each record and its baseline, and are worked out away from the window's thread."""

    changed = Signal()

    def __init__(self, document: Document, indexer: Indexer) -> None:
        super().__init__()
        self._document, self._indexer = document, indexer
        self.known: set[int] = set()  # the records that have some, as last worked out
        self._unseen = dict.fromkeys(document.edited(), object())  # each with a token of its edit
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

    def followers(self, index: int, left_too: bool = False) -> "list[CopyUpdate]":
        from marcedit_cn.workflows.copies.sync import waiting_copies  # not needed at start-up

        return waiting_copies(self._document, index, () if left_too else None)

    def unread(self, index: int, left_too: bool = False) -> "list[CopyUpdate]":
        """The fields that have an old number, and cannot follow until they are read as items."""
        from marcedit_cn.workflows.copies.sync import waiting_unread

        return waiting_unread(self._document, index, () if left_too else None)

    def _is_behind(self, index: int) -> bool:
        return bool(self.followers(index) or self.unread(index))

    def behind(self) -> list[int]:
        """The records that have some, as the file stands this moment. Raises CancelledError."""
        unseen = dict(self._unseen)

        def work(progress: Progress) -> set[int]:
            lagging = set()
            for done, index in enumerate(unseen):
                progress(done / len(unseen))
                lagging |= {index} if self._is_behind(index) else set()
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

    def hand_over(self) -> None:
        if unseen := dict(islice(self._unseen.items(), _AT_A_TIME)):
            self._indexer.ask(
                self, lambda _file_index: set(filter(self._is_behind, unseen)), partial(self._hear, unseen)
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
