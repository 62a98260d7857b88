"""Marks for the tests that need what Windows, or Wine in its place, really lacks."""

import ctypes
import sys

import pytest

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")

needs_symlinks = pytest.mark.skipif(WINDOWS, reason="Windows makes symbolic links only for the privileged")


def not_on_windows(lack):
    return pytest.mark.skipif(WINDOWS, reason=f"Windows has no {lack}")
