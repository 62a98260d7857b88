"""Shows how the findings on the corpus differ from those of a commit.

python -m tests.benchmarks.findings [COMMIT] [--hints] [--show RULE]

Both run `check --shelf` on every file. Judge a change to a rule by reading what --show lists.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from tests.records import CORPUS, ROOT

CHANGES = ("same", "gone", "new", "other severity", "other fixes")
_NOT_RECORDS = (".md", ".tsv", ".txt")


def corpus_files():
    return sorted(path for path in CORPUS.glob("*/*") if path.suffix not in _NOT_RECORDS)


def findings(source, paths, hints):
    """The rows of `check`, as the code in a folder gives them, by their place and rule."""
    command = [sys.executable, "-m", "marcedit_cn.cli", "check", "--shelf", "--format=jsonl", "--lang=en"]
    done = subprocess.run(
        [*command, *["--hints"] * hints, *paths],
        cwd=source,
        env=os.environ | {"PYTHONPATH": str(source)},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode > 1:
        sys.exit(done.stderr)
    rows = defaultdict(list)
    for row in map(json.loads, done.stdout.split("\n")[:-1]):
        rows[Path(row["file"]).name, row["record"], row["tag"], row["rule"]].append(row)
    return rows


def findings_at(commit, paths, hints):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        return findings(folder, paths, hints)


def change(old, new):
    if len(old) != len(new):
        return "gone" if len(old) > len(new) else "new"
    for key in ("severity", "fixes"):
        if [row[key] for row in old] != [row[key] for row in new]:
            return f"other {key}"
    return "same"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("commit", nargs="?", default="HEAD")
    parser.add_argument("--hints", action="store_true")
    parser.add_argument("--show", metavar="RULE", help="list each difference of a rule, or of all")
    arguments = parser.parse_args()
    paths = corpus_files()
    old, new = findings_at(arguments.commit, paths, arguments.hints), findings(ROOT, paths, arguments.hints)
    counts = defaultdict(Counter)
    for key in sorted(old.keys() | new.keys(), key=str):
        kind, rule = change(old[key], new[key]), key[-1]
        counts[rule][kind] += 1
        if kind != "same" and arguments.show in (rule, "all"):
            print(*key, kind)
            for sign, row in [("-", row) for row in old[key]] + [("+", row) for row in new[key]]:
                print(f"  {sign}", row["severity"], row["message"], *(fix["field"] for fix in row["fixes"]))
    print("| Rule |", " | ".join(CHANGES), "|\n|---|" + "--:|" * len(CHANGES))
    differing = {rule: count for rule, count in sorted(counts.items()) if set(count) != {"same"}}
    for rule, count in (differing | {"all rules": sum(counts.values(), Counter())}).items():
        print(f"| {rule} |", " | ".join(str(count[kind]) for kind in CHANGES), "|")


if __name__ == "__main__":
    main()
