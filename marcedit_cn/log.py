"""The log file, where the details of an unexpected failure go in place of the screen."""

import logging
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _

_MOST_BYTES = 2**20
_FORMAT = f"%(asctime)s {VERSION} %(levelname)s %(name)s.%(funcName)s: %(message)s"
_OUTLINE_LINES = 80
_ENTRY = re.compile(r"[\d-]{10} [\d:,]{12} [\w.]+ [A-Z]+ marcedit_cn[\w.]*(?=:)")
_FRAME = re.compile(r'  File ".*?((?:marcedit_cn(?:[/\\]\w+)*[/\\])?\w+\.py)", (line \d+, in [\w<>]+)$')
_EXCEPTION = re.compile(r"[\w.]+(?=:|$)")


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
    handler.setFormatter(logging.Formatter(_FORMAT))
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


def outline() -> list[str]:
    """The end of the log: when and where each thing happened, and the type of each exception.

    Any message may quote a record, a path or a password, so none is kept.
    """
    try:
        lines = log_path().read_text(encoding="utf-8", errors="replace").split("\n")
    except OSError:
        return []
    kept, in_traceback = [], False
    for line in lines:
        if entry := _ENTRY.match(line):
            kept.append(entry[0])
            in_traceback = False
        elif line == "Traceback (most recent call last):":
            in_traceback = True
        elif in_traceback and (frame := _FRAME.match(line)):
            kept.append(f"  {frame[1]}, {frame[2]}")
        elif in_traceback and not line.startswith(" "):
            kept += [f"  {kind[0]}"] if (kind := _EXCEPTION.match(line)) else []
            in_traceback = False
    return kept[-_OUTLINE_LINES:]
