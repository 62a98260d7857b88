"""The log file, where the details of an unexpected failure go in place of the screen."""

import logging
from contextlib import suppress
from functools import cache
from pathlib import Path

from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _

_MOST_BYTES = 2**20


def log_path() -> Path:
    return folder("log") / f"{NAME}.log"


@cache
def _handler(path: Path) -> logging.Handler:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            if path.stat().st_size > _MOST_BYTES:
                path.replace(path.with_suffix(".old"))
        handler = logging.FileHandler(path, encoding="utf-8", errors="backslashreplace")
    except OSError:
        return logging.NullHandler()
    handler.setFormatter(logging.Formatter(f"%(asctime)s {VERSION} %(levelname)s %(name)s: %(message)s"))
    return handler


def start() -> None:
    logging.getLogger("marcedit_cn").handlers = [_handler(log_path())]


def report(error: BaseException) -> str:
    """Log a failure that is our own fault, and return what to tell the user."""
    start()
    logging.getLogger(__name__).error("Unexpected failure", exc_info=error)
    return _(
        "Something went wrong inside the program ({error}). The details are in {file}.",
        error=type(error).__name__,
        file=log_path(),
    )
