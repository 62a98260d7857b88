"""Times labels and check on Symphony exports, beside pymarc's read: python -m tests.benchmarks.items"""

import argparse
import tempfile
from pathlib import Path

from tests.benchmarks import files
from tests.benchmarks.timing import CLI, PYMARC, Command, compare, reading
from tests.records import CORPUS

EXPORTS = [CORPUS / "marc8" / "virginia-2000.mrc"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, nargs="+", default=EXPORTS)
    parser.add_argument("--size", type=int, default=20_000, help="records")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = files.build(Path(folder, "items.mrc"), files.real_records(arguments.source), arguments.size)
        commands = {PYMARC: reading("pymarc", path)}
        for words in ("labels --format jsonl --profile symphony", "check --profile symphony"):
            commands[f"`{words}`"] = Command([*CLI, *words.split(), path])
        compare(f"{arguments.size:,} records", commands, arguments.runs)


if __name__ == "__main__":
    main()
