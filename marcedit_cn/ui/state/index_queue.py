"""Work for the indexer, kept from it until the window has a pause."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from marcedit_cn.ui.state.indexer import Indexer
from marcedit_cn.ui.state.preferences import Preferences

_PAUSE_MS = 120


class IndexQueue(QObject):
    """It begins with the whole file, so that the first record is on screen before anything competes."""

    def __init__(self, indexer: Indexer, preferences: Preferences) -> None:
        super().__init__()
        self._indexer, self._preferences = indexer, preferences
        self._whole_file = True
        self._edited: list[Collection[int]] = []
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.hand_over)
        QTimer.singleShot(0, self, self._pause.start)  # counted from when the window can first be drawn
        preferences.shelf_list_changed.connect(self._use_shelf_list)

    @property
    def empty(self) -> bool:
        return not self._whole_file and not self._edited

    def add(self, indexes: Collection[int]) -> None:
        self._edited.append(indexes)
        if not self._whole_file:
            self._pause.start()

    def start_again(self) -> None:
        self._whole_file = True
        self.hand_over()

    def hand_over(self) -> None:
        if self._whole_file:
            self._whole_file = False
            self._indexer.start(self._shelf_list())
        while self._edited:
            self._indexer.recheck(self._edited.pop())

    def _shelf_list(self) -> Path | None:
        return Path(name) if (name := self._preferences.settings.shelf_list) else None

    def _use_shelf_list(self) -> None:
        self._indexer.use_shelf_list(self._shelf_list())

    def close(self) -> None:
        self._pause.timeout.disconnect()
        self._preferences.shelf_list_changed.disconnect(self._use_shelf_list)
