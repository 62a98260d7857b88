"""Ways round three faults of Wine 8. Never shipped.

It runs first in every Windows Python of the tests, and in the programs that they build.
"""

import _winapi
import sys

_INTERNAL_ERROR = 1359


def _ask_for_no_colours(qt_gui):
    """Qt aborts when it asks Wine for the desktop's colours."""
    qt_gui.QGuiApplication.setDesktopSettingsAware(False)


def _send_no_empty_message(connection):
    """A process pool wakes itself with an empty message. Wine's pipes lose it, and the pool hangs."""
    send = connection.PipeConnection._send_bytes
    connection.PipeConnection._send_bytes = lambda pipe, message: send(pipe, message or b"\0")


def _start_processes_patiently():
    """Once in some thousands of times, Wine fails to start a process, before any of it has run."""
    create = _winapi.CreateProcess

    def create_or_try_again(*arguments):
        try:
            return create(*arguments)
        except OSError as error:
            if error.winerror != _INTERNAL_ERROR:
                raise
        return create(*arguments)

    _winapi.CreateProcess = create_or_try_again


def _build_this_in(pyinstaller):
    """So the build's own command and recipe know nothing of Wine."""
    from functools import partialmethod

    pyinstaller.Analysis.__init__ = partialmethod(pyinstaller.Analysis.__init__, runtime_hooks=[__file__])


class _AfterImport:
    """Mends a module once something imports it, since some tests check what is imported."""

    def __init__(self, name, mend):
        self._name, self._mend = name, mend

    def find_spec(self, name, path=None, target=None):
        if name != self._name:
            return None
        sys.meta_path.remove(self)
        from importlib.util import find_spec

        spec = find_spec(name)
        execute = spec.loader.exec_module

        def execute_and_mend(module):
            execute(module)
            self._mend(module)

        spec.loader.exec_module = execute_and_mend
        return spec


_start_processes_patiently()
sys.meta_path[:0] = [
    _AfterImport("PySide6.QtGui", _ask_for_no_colours),
    _AfterImport("multiprocessing.connection", _send_no_empty_message),
    _AfterImport("PyInstaller.building.build_main", _build_this_in),
]
