"""Failures that the user is told of in plain words."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message is complete and translated."""


class CancelledError(Exception):
    """Raised by a progress callback to stop long work."""


def describe(error: Exception) -> str:
    """Word an expected failure without Python's error numbers."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)
