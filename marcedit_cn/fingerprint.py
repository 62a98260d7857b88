"""Telling this program from any other state of it, so that a cache never outlives the code that made it."""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path

from marcedit_cn.bundled import RESOURCES, VERSION


@cache
def program_fingerprint() -> str:
    """It goes by the files' contents, since an installer may give every file the same date."""
    package = Path(__file__).parent
    # A packaged program has its modules inside the executable.
    code = [Path(sys.executable)] if getattr(sys, "frozen", False) else sorted(package.rglob("*.py"))
    data = sorted(path for path in RESOURCES.rglob("*") if path.is_file())
    digest = sha256(f"{VERSION} {sys.version}".encode())
    for path in (*code, *data):
        digest.update(path.read_bytes())
    return digest.hexdigest()
