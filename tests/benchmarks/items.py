"""Times labels and check on a Symphony export, beside pymarc's read: python -m tests.benchmarks.items"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import files
from tests.benchmarks.speed import READ, seconds, table
from tests.records import CORPUS

OURS = [sys.executable, "-m", "marcedit_cn.cli"]
PYMARC = "pymarc, reading only"
# The digits of an item's Cutters, and the last of its barcode.
_ITEM = re.compile(rb"\x1fa([^\x1e\x1f]*)\x1fw[^\x1e]*?\x1fi[^\x1e\x1f]*?(\d{1,6})[\x1e\x1f]")
_CUTTER = re.compile(rb"[ .][A-Z](\d+)")


def templates(source):
    """The benchmark's usual records, with places to vary in their items too."""
    found = files.templates(source)
    for raw, places in found:
        for item in _ITEM.finditer(raw):
            for digits in (item.span(2), *(each.span(1) for each in _CUTTER.finditer(raw, *item.span(1)))):
                places += range(*digits)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, default=CORPUS / "marc8" / "virginia-2000.mrc")
    parser.add_argument("--times", type=int, default=20, help="how often the source is repeated")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if not arguments.source.is_file():
        parser.error("there are no records to build from: give --source")
    found = templates(arguments.source)
    count = len(found) * arguments.times
    commands = {PYMARC: [sys.executable, "-c", READ.format("pymarc")]}
    for words in (["labels", "--format", "jsonl"], ["check"]):
        name, command = f"`{' '.join(words)} --profile symphony`", [*OURS, *words, "--profile", "symphony"]
        commands[name] = command
        commands[f"{name}, in one process"] = ["env", "MARCEDIT_CN_WORKERS=0", *command]
    with tempfile.TemporaryDirectory() as folder:
        path = files.build(Path(folder) / "items.mrc", found, count)
        times = {name: seconds([*command, path], arguments.runs) for name, command in commands.items()}
    table("Seconds", [count], {name: [time] for name, time in times.items()})
    peer = times.pop(PYMARC)
    ratios = {name: ["failed" if "failed" in (time, peer) else peer / time] for name, time in times.items()}
    table("pymarc's time over ours", [count], ratios)


if __name__ == "__main__":
    main()
