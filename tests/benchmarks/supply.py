"""Times supply from a file, beside pymarc's read of that file: python -m tests.benchmarks.supply"""

import argparse
import random
import subprocess
import tempfile
from itertools import cycle, islice
from pathlib import Path

from marcedit_cn.marc.iso2709 import Iso2709
from tests.benchmarks.timing import CLI, PYMARC, Command, compare, reading
from tests.records import CORPUS, read_all

_IDENTIFIERS = ("001", "010", "019", "020", "022", "035")
_DIGITS = b"0123456789"


def _template(record, tags):
    """Its bytes less those fields, and where the last six digits of each identifier lie."""
    raw = record.revised(at for at, tag in enumerate(record.tags) if tag not in tags).to_bytes()
    places = []
    for field in Iso2709().read(raw).fields(_IDENTIFIERS):
        start = raw.index(b"\x1e" + field.content().encode() + b"\x1e") + 1
        for piece in field.content().encode().split(b"\x1f"):
            places += [start + at for at, byte in enumerate(piece) if byte in _DIGITS and at][-6:]
            start += len(piece) + 1
    return raw, places


def _renumbered(template, digits):
    record = bytearray(template[0])
    for at, digit in zip(template[1], digits, strict=True):
        record[at] = digit
    return record


def build(folder, records, ours, theirs):
    """Real records, repeated with new identifiers. Ours are some of the same, less their 070."""
    chance = random.Random(70)
    chosen = set(chance.sample(range(theirs), ours))
    templates = [(_template(each, ()), _template(each, ("070",))) for each in records]
    with (folder / "ours.mrc").open("wb") as our_file, (folder / "theirs.mrc").open("wb") as their_file:
        for at, (whole, stripped) in enumerate(islice(cycle(templates), theirs)):
            digits = chance.choices(_DIGITS, k=len(whole[1]))
            their_file.write(_renumbered(whole, digits))
            if at in chosen:
                our_file.write(_renumbered(stripped, digits))
    return folder / "ours.mrc", folder / "theirs.mrc"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, default=CORPUS / "nal" / "nal-copy.mrc", help="in UTF-8")
    parser.add_argument("--ours", type=int, default=20_000)
    parser.add_argument("--theirs", type=int, default=200_000)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if not arguments.source.is_file():
        parser.error("there are no records to build from: give --source")
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = build(Path(folder), read_all(arguments.source), arguments.ours, arguments.theirs)
        supply = [*CLI, "supply", ours, "-o", Path(folder, "out.mrc"), "--from", theirs]
        subprocess.run(supply, stdout=subprocess.DEVNULL, check=True)  # it says what it supplied
        commands = {PYMARC: reading("pymarc", theirs), "`supply`": Command(supply)}
        compare(f"{arguments.ours:,} records from {arguments.theirs:,}", commands, arguments.runs)


if __name__ == "__main__":
    main()
