"""Measures how checking grows with the file, and what the library's list costs. It needs a POSIX system.

python -m tests.benchmarks.growth [--sizes N...] [--runs N] [--list N]
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from tests.benchmarks import files
from tests.benchmarks.speed import CHECK, READ
from tests.records import CORPUS, ROOT

SOURCES = ["nal/nal-copy.mrc", "nal/nal-catalog-usda-serials.mrc", "marc8/virginia-2000.mrc"]
COMMANDS = {
    "pymarc, reading only": [sys.executable, "-c", READ.format("pymarc")],
    "check": CHECK,
    "check, in one process": ["env", "MARCEDIT_CN_WORKERS=0", *CHECK],
    "check --shelf": [*CHECK, "--shelf"],
}


def cost(command):
    """Seconds, and the peak memory of its largest process in MB."""
    started = perf_counter()
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode in (0, 1), command
    return perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sizes", type=int, nargs="*", default=[20_000, 200_000])
    parser.add_argument(
        "--list", type=int, default=1_000_000, help="records in the library's list; 0 for none"
    )
    parser.add_argument("--runs", type=int, default=7, help="of a size below 50,000; a larger one has one")
    arguments = parser.parse_args()
    found = [each for name in SOURCES for each in files.templates(CORPUS / name)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["MARCEDIT_CN_HOME"] = str(folder / "home")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        for size in arguments.sizes:
            path = files.build(folder / "file.mrc", found, size)
            runs = [
                {what: cost([*command, path]) for what, command in COMMANDS.items()}
                for _run in range(arguments.runs if size < 50_000 else 1)
            ]
            for what in COMMANDS:
                # The machine's speed drifts, so each run is set against the read that went just before it.
                times = sorted(run["pymarc, reading only"][0] / run[what][0] for run in runs)
                seconds, memory = median(run[what][0] for run in runs), runs[0][what][1]
                ratio = f"{median(times):.1f} ({times[0]:.1f} to {times[-1]:.1f})"
                print(f"| {size:,} | {what} | {seconds:.2f} s | {ratio} | {memory:.0f} MB |", flush=True)
        if arguments.list:
            held, one = (
                files.build(folder / "file.mrc", found, arguments.list),
                files.build(folder / "one.mrc", found, 1),
            )
            for what in ("first", "next"):
                seconds, memory = cost([*CHECK, one, "--against", held])
                print(f"| Against {arguments.list:,}, {what} time | {seconds:.2f} s | {memory:.0f} MB |")
            print(
                "Index, MB:", sum(each.stat().st_size for each in (folder / "home" / "cache").iterdir()) >> 20
            )


if __name__ == "__main__":
    main()
