"""Long work: it runs on a thread while the window shows progress and offers to cancel."""

from collections.abc import Callable
from threading import Thread
from time import monotonic
from typing import Generic, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn.bundled import NAME
from marcedit_cn.document.document import Progress
from marcedit_cn.errors import CancelledError
from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets.controls import announce, plain_label
from marcedit_cn.ui.widgets.held_keys import HeldKeys
from marcedit_cn.ui.widgets.prompts import run_dialog

T = TypeVar("T")
_QUIET_SECONDS = 0.4  # shorter work shows no dialog
_running: list[object] = []


def busy() -> bool:
    return bool(_running)


class _Worker(Thread, Generic[T]):
    result: T

    def __init__(self, work: Callable[[Progress], T]) -> None:
        super().__init__(name="task")
        self._work = work
        self.fraction, self.cancelled = 0.0, False
        self.error: Exception | None = None

    def _progress(self, fraction: float) -> None:
        self.fraction = self.fraction if fraction < 0 else fraction  # below 0 only asks whether to stop
        if self.cancelled:
            raise CancelledError

    def run(self) -> None:
        try:
            self.result = self._work(self._progress)
        except Exception as error:
            self.error = error


class ProgressDialog(QDialog):
    def __init__(self, parent: QWidget, text: str, cancel: Callable[[], None]) -> None:
        super().__init__(parent)
        self._cancel = cancel
        self.setWindowTitle(NAME)
        self.setMinimumWidth(380)
        self.bar = QProgressBar(maximum=0)  # it only shows activity until the work tells how far it is
        self.bar.setAccessibleName(text)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._buttons.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
        self._buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (plain_label(text), self.bar, self._buttons):
            layout.addWidget(widget)

    def show_fraction(self, fraction: float) -> None:
        if fraction:
            self.bar.setMaximum(100)
            self.bar.setValue(int(fraction * 100))

    def run_inside(self, window: QWidget) -> None:
        """As a panel over a window, which keeps the focus: keys get lost on their way to a new window."""
        frame, loop = QFrame(window), QEventLoop()
        frame.setFrameShape(QFrame.Shape.Box)
        frame.setAutoFillBackground(True)
        self.setWindowFlags(Qt.WindowType.Widget)
        for button in self._buttons.buttons():
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setText(_("Cancel (Esc)"))
        QVBoxLayout(frame).addWidget(self)
        frame.adjustSize()
        frame.move(window.rect().center() - frame.rect().center())
        frame.show()
        announce(window, self.bar.accessibleName())
        self.finished.connect(loop.quit)
        loop.exec()
        frame.hide()
        frame.deleteLater()

    def reject(self) -> None:
        """It stays up until the work has really stopped."""
        self._buttons.setEnabled(False)
        self._cancel()


def run_with_progress(parent: QWidget, text: str, work: Callable[[Progress], T]) -> T:
    """Return what `work` returns, or raise what it raises: CancelledError if it was cancelled."""
    task, loop, timer, started = _Worker(work), QEventLoop(), QTimer(interval=10), monotonic()
    window, keys = parent.window(), None
    _running.append(task)
    try:
        task.start()
        task.join(0.01)
        timer.start()
        # In a dialog, keys that were pressed out of impatience must not answer what comes next.
        if task.is_alive() and not isinstance(window, QDialog) and not QApplication.activeModalWidget():
            keys = HeldKeys(window)
        # Clicks and keys wait in the system's queue.
        flags = QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
        while task.is_alive() and monotonic() - started < _QUIET_SECONDS:
            loop.processEvents(flags)
            task.join(0.005)
        if task.is_alive():
            dialog = ProgressDialog(parent, text, lambda: setattr(task, "cancelled", True))
            timer.timeout.connect(
                lambda: dialog.show_fraction(task.fraction) if task.is_alive() else dialog.accept()
            )
            if keys:
                keys.panel = dialog
                dialog.run_inside(window)
            else:
                run_dialog(dialog)
        task.join()
    finally:
        timer.stop()
        _running.remove(task)
        if keys:
            keys.release()
    if task.error:
        raise task.error
    return task.result
