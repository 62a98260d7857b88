"""The steps of a release that belong to no one system.

python packaging/release.py check TAG        the tag must be v and the program's version, which has notes
python packaging/release.py checksums FOLDER writes SHA256SUMS there
python packaging/release.py notes            prints this version's part of docs/whats-new.md
"""

import hashlib
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from marcedit_cn.bundled import MANUAL, VERSION

SUMS = "SHA256SUMS"


def _news():
    page = (MANUAL / "whats-new.md").read_text(encoding="utf-8")
    found = re.search(rf"^## {re.escape(VERSION)}\n(.*?)(?=^## |\Z)", page, re.MULTILINE | re.DOTALL)
    if not found:
        sys.exit(f"docs/whats-new.md says nothing of {VERSION}.")
    # Links to the manual's other pages would lead nowhere from a release's page.
    return re.sub(r"\[([^]]+)\]\((?!https?:)[^)]*\)", r"\1", found[1].strip())


def check(tag):
    if tag != f"v{VERSION}":
        sys.exit(f"The tag is {tag}, but marcedit_cn/bundled.py says {VERSION}.")
    _news()


def checksums(folder):
    files = sorted(path for path in Path(folder).iterdir() if path.name != SUMS)
    lines = (f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in files)
    Path(folder, SUMS).write_text("".join(lines), encoding="utf-8", newline="\n")


def notes():
    sys.stdout.buffer.write(f"{_news()}\n".encode())


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["check", tag]:
            check(tag)
        case ["checksums", folder]:
            checksums(folder)
        case ["notes"]:
            notes()
        case _:
            sys.exit(__doc__)
