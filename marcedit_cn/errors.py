"""Failures that the user is told of in plain words."""

import errno

from marcedit_cn.i18n import _, later

_CAUSES = {
    errno.ENOENT: later("There is no such file or folder."),
    errno.EACCES: later("Access is denied. It may be read-only, or locked by another program."),
    errno.EISDIR: later("It is a folder."),
    errno.ENOSPC: later("The disk is full."),
    errno.EROFS: later("The disk is read-only."),
}


class InputError(ValueError):
    """Something the user gave cannot be used. The message is complete and translated."""


class CancelledError(Exception):
    """Raised by a progress callback to stop long work."""


def describe(error: Exception) -> str:
    """Word an expected failure without Python's error numbers."""
    if isinstance(error, OSError) and error.strerror:
        cause = _(_CAUSES.get(error.errno or 0, error.strerror))
        return _("{name}: {parts}", name=error.filename, parts=cause) if error.filename else cause
    return str(error)
