"""Lets background threads stand aside while the window is working, since they share one interpreter."""

from threading import Event

from PySide6.QtCore import QAbstractEventDispatcher

_LONGEST_WAIT = 0.05  # seconds; a window that is never idle must not stop the work
_idle = Event()
_idle.set()


def watch_event_loop() -> None:
    dispatcher = QAbstractEventDispatcher.instance()
    assert dispatcher
    dispatcher.awake.connect(_idle.clear)
    dispatcher.aboutToBlock.connect(_idle.set)


def give_way() -> None:
    _idle.wait(_LONGEST_WAIT)
