"""Times renumber, beside check --shelf on the same file: python -m tests.benchmarks.renumbering"""

import argparse
import subprocess
import tempfile
from itertools import cycle, islice
from pathlib import Path

from marcedit_cn.workflows.spreadsheets.writer import write_report
from tests.benchmarks.timing import CLI, Command, compare
from tests.records import CORPUS, field, read_all

_KEYS = ("barcode", "id", "old")


def build(folder, records, count):
    """Real records, repeated, each with a new id and a Koha item. Each table has a row for every one."""
    rows = []
    with (folder / "records.mrc").open("wb") as file:
        for at, record in enumerate(islice(cycle(records), count)):
            barcode, old, new = (
                f"3123400{at:07}",
                f"SF{at % 900 + 1} .R{at + 2} 1990",
                f"QL{at % 900 + 1} .B{at + 2} 1990",
            )
            record = record.replaced(record.find("001"), field(f"001 b{at}"))
            file.write(
                record.inserted(len(record.tags), field(f"952 ##$2lcc$aMAIN$o{old}$p{barcode}")).to_bytes()
            )
            rows.append({"barcode": barcode, "id": f"b{at}", "old": old, "new": new})
    for key in _KEYS:
        for suffix in (".csv", ".xlsx"):
            write_report(folder / (key + suffix), (key, "new"), ((row[key], row["new"]) for row in rows))
    return folder / "records.mrc"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, default=CORPUS / "nal" / "nal-copy.mrc")
    parser.add_argument("--rows", type=int, default=20_000)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if not arguments.source.is_file():
        parser.error("there are no records to build from: give --source")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        records = build(
            folder, [each for each in read_all(arguments.source) if "001" in each.tags], arguments.rows
        )
        commands = {"`check --shelf`": Command([*CLI, "check", "--shelf", "--profile", "koha", records])}
        for table in ("barcode.csv", "id.csv", "old.csv", "barcode.xlsx"):
            words = [
                *CLI,
                "renumber",
                records,
                "--profile",
                "koha",
                "--from",
                folder / table,
                "-o",
                folder / "out.mrc",
            ]
            commands[f"`renumber`, {table}"] = Command(words)
        subprocess.run(words, check=True)  # it says what it changed
        compare(f"{arguments.rows:,} rows", commands, arguments.runs)


if __name__ == "__main__":
    main()
