"""Marks for the tests that need what a system may lack."""

import ctypes
import sys

import pytest

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")

needs_symlinks = pytest.mark.skipif(WINDOWS, reason="Windows makes symbolic links only for the privileged")


def needs(group, *, present, reason):
    """Puts a test in one of the groups of pyproject.toml. conftest.py skips it if its need is not present."""
    return getattr(pytest.mark, group)(skip=None if present else reason)


def not_on_windows(lack):
    return pytest.mark.skipif(WINDOWS, reason=f"Windows has no {lack}")
