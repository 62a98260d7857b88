"""Turning exceptions into messages. The edits in the window outlive any of them."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType

from PySide6.QtCore import QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn import log
from marcedit_cn.errors import CancelledError, InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import prompts

_showing: list[BaseException] = []


def show_failure(error: BaseException, parent: QWidget | None = None) -> None:
    if isinstance(error, CancelledError):
        return
    expected = isinstance(error, InputError | OSError)
    text = describe(error) if isinstance(error, InputError | OSError) else log.report(error)
    # A fault in painting would otherwise open one box after another.
    if not _showing and threading.current_thread() is threading.main_thread():
        _showing.append(error)
        try:
            more = "" if expected else _("Your edits are still here, and can be saved.")
            prompts.tell(parent or QApplication.activeWindow(), text, more)
        finally:
            _showing.clear()


@contextmanager
def guarded(parent: QWidget | None) -> Iterator[None]:
    """Show the failures that are expected. Others go on to the hook."""
    try:
        yield
    except (CancelledError, InputError, OSError) as error:
        show_failure(error, parent)


def hook(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    if threading.current_thread() is threading.main_thread() and not _showing:
        # Not at once: the exception may have come from the middle of a repaint.
        QTimer.singleShot(0, lambda: show_failure(error))
    else:
        log.report(error)


def _log_qt_message(kind: QtMsgType, context: object, message: str) -> None:
    logging.getLogger(__name__).warning("Qt: %s", message)


def install_hooks() -> None:
    sys.excepthook = hook
    threading.excepthook = lambda failure: log.report(failure.exc_value) if failure.exc_value else None
    qInstallMessageHandler(_log_qt_message)
