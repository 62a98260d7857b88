"""Where the user's settings, profiles, recovery files and log are kept."""

import os
from pathlib import Path
from typing import Literal

from marcedit_cn.bundled import NAME

HOME_VARIABLE = "MARCEDIT_CN_HOME"


def folder(kind: Literal["config", "state", "cache", "log"]) -> Path:
    """The folder need not exist yet."""
    if home := os.environ.get(HOME_VARIABLE):
        return Path(home) / kind
    from platformdirs import PlatformDirs

    return Path(getattr(PlatformDirs(NAME, appauthor=False), f"user_{kind}_dir"))
