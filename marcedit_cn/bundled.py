"""The program's name and version, and the data files shipped with it."""

from functools import cache
from pathlib import Path

NAME = "marcedit-cn"
VERSION = "1.2.0"

_PACKAGE = Path(__file__).parent
# A wheel holds the data inside the package; a checkout, beside it.
_DATA = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES, MANUAL = _DATA / "resources", _DATA / "docs"
SAMPLE = RESOURCES / "sample.mrk"


@cache
def code_table(name: str) -> dict[str, list[str]]:
    """Read a table of resources/codes: each row's first cell maps to its other cells."""
    lines = (RESOURCES / "codes" / f"{name}.tsv").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {row[0]: row[1:] for row in rows}
