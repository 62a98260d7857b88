"""The journal of a live window, locked so that no other window offers to recover it."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QLockFile

from marcedit_cn.document.document import Document
from marcedit_cn.document.recovery import Journal
from marcedit_cn.ui.state.thread_priority import give_way


def journal_lock(journal: Path) -> QLockFile:
    lock = QLockFile(str(journal.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class LockedJournal(Journal):
    def __init__(self, document: Document) -> None:
        super().__init__(document, give_way)
        self._lock: QLockFile | None = None

    def note(self, indexes: Iterable[int]) -> None:
        if not self._lock:
            self._lock = journal_lock(self.path)
            self.make_folder()
            self._lock.tryLock(0)
        super().note(indexes)

    def close(self) -> None:
        super().close()
        if self._lock:
            self._lock.unlock()
