"""The files behind the tabs that need no saving. After a crash they are recovered as any other is."""

import re
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from textwrap import wrap

from marcedit_cn.folders import folder
from marcedit_cn.marc.encodings import declare_utf8
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.marc.record import Record

_KEPT_SECONDS = 90 * 24 * 3600  # for those that a crash left behind
_LONGEST_NAME = 40
_DEVICE = re.compile(r"(?:CON|PRN|AUX|NUL|COM\d|LPT\d)?", re.IGNORECASE)  # or no name at all


def _folder() -> Path:
    return (folder("state") / "scratch").absolute()


def is_scratch(path: Path) -> bool:
    return path.parent == _folder()


def write_scratch(records: Iterable[Record], name: str) -> Path:
    """The name is numbered if it is taken. Raises OSError."""
    unicode = (each if each.encoding == "utf-8" else declare_utf8(each) for each in records)
    data = b"".join(Mrk().write(record, "utf-8") + Mrk.separator for record in unicode)
    name = next(iter(wrap(" ".join(re.sub(r"[^\w'’,()-]", " ", name).split()), _LONGEST_NAME)), "")
    name = f"({name})" if _DEVICE.fullmatch(name) else name
    _folder().mkdir(parents=True, exist_ok=True)
    _discard_old()
    paths = (_folder() / (f"{name} ({number})" if number > 1 else name) for number in count(1))
    while True:
        with suppress(FileExistsError), (path := next(paths)).open("xb") as file:
            file.write(data)
            return path


def discard(path: Path) -> None:
    """Any other file is left alone."""
    if is_scratch(path):
        with suppress(OSError):
            path.unlink()


def _discard_old() -> None:
    for path in _folder().iterdir():
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                path.unlink()
