"""The thread that loads a file, checks it, and answers questions about it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QObject, Signal

from marcedit_cn import log
from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _, later
from marcedit_cn.ui.state.thread_priority import give_way

if TYPE_CHECKING:  # the window does not wait for these to be imported
    from marcedit_cn.workflows.record_list.file_index import FileIndex
    from marcedit_cn.workflows.record_list.kept_index import KeptIndex

T = TypeVar("T")
_Steps = Generator[float, None, object]
_SCREENFUL = 60


class Indexer(QObject):
    progressed = Signal()
    updated = Signal(object)  # the records whose findings may have changed; None for all
    failed = Signal(str)
    _answered = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._file_index: FileIndex | None = None
        self._kept: KeptIndex | None = None
        self.activity, self.fraction = later("Reading"), 0.0
        self._work: deque[tuple[str, Callable[[], _Steps]]] = deque()
        self._edited: deque[Iterable[int]] = deque()
        self._questions: dict[object, Callable[[FileIndex], None]] = {}
        self._wake, self._idle = Event(), Event()
        self._restart = self._closed = self._is_awaited = False
        self.warm = False  # whether the first check, which compiles the grammars, is behind us
        self._thread = Thread(target=self._serve, name="indexer", daemon=True)
        self._answered.connect(self._deliver)

    @property
    def statuses(self) -> bytearray:
        return self._file_index.statuses if self._file_index and not self._restart else bytearray()

    @property
    def settled(self) -> bool:
        """Whether all that was asked has been done."""
        return self._idle.is_set() and not self._wake.is_set()

    def start(self, shelf_list: Path | None) -> None:
        """Check the whole file, again if need be."""
        self._shelf_list, self._restart = shelf_list, True
        self._wake.set()
        if self._thread.ident is None and not self._closed:
            self._thread.start()

    def use_shelf_list(self, path: Path | None) -> None:
        self._shelf_list = path
        self._work += [
            (later("Reading the shelf list"), self._shelving),
            (later("Checking"), self._comparing),
        ]
        self._wake.set()

    def recheck(self, indexes: Iterable[int]) -> None:
        self._edited.append(indexes)
        self._wake.set()

    def ask(self, topic: object, question: Callable[[FileIndex], T], answer: Callable[[T], None]) -> None:
        """`answer` is called on the window's thread. A topic keeps only its latest question."""

        def put(file_index: FileIndex) -> None:
            result = question(file_index)
            self._answered.emit(lambda: answer(result))

        self._questions[topic] = put
        self._wake.set()

    def consult(self, question: Callable[[FileIndex], T], progress: Progress) -> T:
        """For a task's thread: wait until the whole file is checked, then put a question."""
        while not self.settled:
            progress(self.fraction)
            self._idle.wait(0.02)
        done, outcome = Event(), list[Any]()

        def put(file_index: FileIndex) -> None:
            try:
                outcome[:] = question(file_index), None
            except Exception as error:
                outcome[:] = None, error
            done.set()

        self._questions[done] = put
        self._wake.set()
        while not done.wait(0.05):
            progress(-1)
        if outcome[1]:
            raise outcome[1]
        result: T = outcome[0]
        return result

    def answer_now(self, question: Callable[[FileIndex], T]) -> T:
        """For the window's thread, which stands still meanwhile: only for a file that is checked already."""
        self._is_awaited = True
        try:
            return self.consult(question, no_progress)
        finally:
            self._is_awaited = False

    def _deliver(self, answer: Callable[[], None]) -> None:
        if not self._closed:
            answer()

    def close(self) -> None:
        import sqlite3

        self._closed = True
        self._wake.set()
        while self._thread.is_alive():
            with suppress(sqlite3.Error):
                if self._file_index:
                    self._file_index.database.interrupt()
            self._thread.join(0.02)

    def _serve(self) -> None:
        steps: _Steps | None = None
        reported = 0.0
        while not self._closed:
            if not self._is_awaited:
                give_way()
            try:
                steps = self._turn(steps)
            except Exception as error:
                steps = None
                self._fail(error)
            if steps is None or monotonic() - reported > 0.15:
                reported = monotonic()
                self.activity = self.activity if steps or self._work else ""
                self.progressed.emit()
            if steps is None and not self._work and not self._edited:
                self._idle.set()
                self._wake.wait()
                self._idle.clear()
        if steps:
            steps.close()
        if self._file_index:
            self._file_index.close()

    def _turn(self, steps: _Steps | None) -> _Steps | None:
        """Answer what is waiting, and take one step of the long work."""
        from marcedit_cn.workflows.record_list.file_index import MANY

        self._wake.clear()
        if self._restart or not self._file_index:
            if steps:
                steps.close()
            steps = None
            self._begin()
        assert self._file_index
        if steps is None and self._work:
            self.activity, begin = self._work.popleft()
            steps = begin()
        if steps is None and self._edited:
            edited = {index for _each in range(len(self._edited)) for index in self._edited.popleft()}
            indexes = sorted(at for at in edited if at < len(self._file_index.statuses))
            if len(indexes) > MANY:
                self.activity, steps = later("Checking"), self._file_index.refreshing(indexes)
            else:
                self.updated.emit(self._file_index.refresh(indexes))
        for topic in list(self._questions):
            self._questions.pop(topic)(self._file_index)
        if steps is not None:
            self.fraction = next(steps, -1)
            if self.fraction < 0:
                steps, self.fraction = None, 0
                self.updated.emit(None)
        return steps

    def _begin(self) -> None:
        from marcedit_cn.workflows.record_list.file_index import FileIndex

        if self._file_index:
            self._file_index.close()
        self._restart = False
        self._document.overlay.clashes, self._document.overlay.habits = {}, {}
        self._file_index = FileIndex(self._document)
        self._work.clear()
        self._work += [(later("Reading"), self._warming)] * (not self.warm)
        self._work += [(later("Reading"), self._loading), (later("Checking"), self._filling)]
        self._work += [(later("Reading the shelf list"), self._shelving)] * bool(self._shelf_list)
        self._work += [(later("Checking"), self._finishing)]

    def _warming(self) -> Generator[float]:
        """Check the records that the list opens with, which would hold up the first one if it did so."""
        try:
            for parcel in self._document.parcels(range(min(len(self._document), _SCREENFUL))):
                for index, record, profile in parcel.records():
                    parcel.overlay.findings(index, record, profile)
                    yield 0
        finally:
            self.warm = True

    def _loading(self) -> Generator[float]:
        while self._document.snapshot.load_more():
            yield self._document.snapshot.fraction_loaded

    def _filling(self) -> Generator[float]:
        from marcedit_cn.workflows.record_list.kept_index import KeptIndex

        assert self._file_index
        self._kept = KeptIndex.of(self._document)
        yield from self._file_index.filling(self._kept)

    def _comparing(self) -> _Steps:
        assert self._file_index
        return self._file_index.comparing()

    def _finishing(self) -> Generator[float]:
        assert self._file_index
        yield from self._comparing()
        if self._kept and self._kept == self._kept.of(
            self._document
        ):  # the practice may have changed meanwhile
            self._file_index.keep(self._kept)

    def _shelving(self) -> Generator[float]:
        assert self._file_index
        try:
            yield from self._file_index.shelf.loading(
                [self._shelf_list] if self._shelf_list else [], self._document.overlay.practice
            )
        except (InputError, OSError) as error:
            self.failed.emit(_("The library's shelf list cannot be read. {cause}", cause=describe(error)))

    def _fail(self, error: Exception) -> None:
        self._work.clear()
        import sqlite3

        if not self._closed:
            expected = isinstance(error, InputError | OSError | sqlite3.OperationalError)
            self.failed.emit(describe(error) if expected else log.report(error))
