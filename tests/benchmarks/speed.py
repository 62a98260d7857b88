"""Measures us beside our peers, and prints the tables of docs/performance.md. It needs a POSIX system."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from threading import Event, Thread
from time import perf_counter

import psutil

from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from tests.benchmarks import files
from tests.records import ROOT

CHECK = [sys.executable, "-m", "marcedit_cn.cli", "check"]
READ = "import sys, {0}\nfor record in {0}.MARCReader(open(sys.argv[1], 'rb')): pass"
PERL = ("marcvalidate", "MARC::Lint")  # ten minutes each for a million records
LINT = (
    "use MARC::File::USMARC; use MARC::Lint; $l = MARC::Lint->new; $f = MARC::File::USMARC->in($ARGV[0]);"
    "while (1) { $r = eval { $f->next }; next if $@; last unless $r; eval { $l->check_record($r) } }"
)


def commands():
    found = {
        "marcedit-cn-cli check": CHECK,
        "the same, in one process": ["env", "MARCEDIT_CN_WORKERS=0", *CHECK],
    }
    found["the same, with --shelf"] = [*CHECK, "--shelf"]
    found |= {
        f"{name}, reading only": [sys.executable, "-c", READ.format(name)]
        for name in ("pymarc", "rmarc", "mrrc")
        if find_spec(name)
    }
    if shutil.which("marcvalidate"):
        found["marcvalidate"] = ["marcvalidate"]
    if (
        shutil.which("perl")
        and not subprocess.run(["perl", "-MMARC::Lint", "-e1"], capture_output=True).returncode
    ):
        found["MARC::Lint"] = ["perl", "-e", LINT]
    if shutil.which("yaz-marcdump"):
        found["yaz-marcdump -n"] = ["yaz-marcdump", "-n"]
    return found


def seconds(command, runs):
    """The median for the whole process, or that it gave up part-way."""
    times = []
    for _run in range(runs):
        started = perf_counter()
        status = subprocess.run(
            command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ).returncode
        if status not in ((0, 1) if "marcedit_cn.cli" in command else (0,)):
            return "failed"
        times.append(perf_counter() - started)
    return median(times)


def window(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "tests.benchmarks.window", *arguments],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        text=True,
    )


def launch_seconds(*arguments):
    started = perf_counter()
    with window(*arguments) as process:
        assert process.stdout.readline() == "ready\n"
        return perf_counter() - started


def window_figures(path):
    # A run ends as a crash does, and the next launch must not find its edits to recover.
    os.environ["MARCEDIT_CN_HOME"] = str(path.with_suffix(".home"))
    pairs = [(launch_seconds("empty"), launch_seconds("launch", path)) for _run in range(7)]
    figures = dict(zip(("empty", "launch"), map(median, zip(*pairs, strict=True)), strict=True))
    peak, done = [0], Event()

    def watch(process):
        while not done.wait(0.2):
            with suppress(psutil.Error):
                peak[0] = max(
                    peak[0], sum(each.memory_info().rss for each in (process, *process.children(True)))
                )

    with window("measure", path) as process:
        Thread(target=watch, args=[psutil.Process(process.pid)]).start()
        try:
            _ready, _memory = process.stdout.readline(), process.stdout.readline()
            figures["memory"] = peak[0] / 1e6
            figures |= json.loads(process.stdout.readline())
        finally:
            done.set()
    return figures | {"memory with batch": peak[0] / 1e6}


def table(title, columns, rows):
    print(
        f"\n| {title} | "
        + " | ".join(f"{column:,}" for column in columns)
        + " |\n|---|"
        + "--:|" * len(columns)
    )
    for name, cells in rows.items():
        print(f"| {name} | " + " | ".join(map(figure, cells)) + " |", flush=True)


def figure(value):
    return (
        f"{value:,.{2 if value < 10 else 1 if value < 100 else 0}f}"
        if isinstance(value, float)
        else str(value)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--source", type=Path, help="an .mrc file to build from, in place of ../shared/corpus"
    )
    parser.add_argument("--sizes", type=int, nargs="+", default=[20_000, 100_000, 1_000_000])
    parser.add_argument(
        "--parts", nargs="+", default=["check", "window", "formats"], choices=["check", "window", "formats"]
    )
    parser.add_argument(
        "--every-peer", action="store_true", help="run the Perl peers past 100,000 records too"
    )
    arguments = parser.parse_args()
    sizes, found = arguments.sizes, files.templates(arguments.source)
    if not found:
        parser.error("there are no records to build from: give --source")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["MARCEDIT_CN_HOME"] = str(folder / "home")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        if sys.platform == "linux" and "DISPLAY" not in os.environ:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        paths = [files.build(folder / f"{size}.mrc", found, size) for size in sizes]
        table("Records", sizes, {"File size, MB": [path.stat().st_size / 1e6 for path in paths]})
        if "check" in arguments.parts:
            rows = {name: [] for name in commands()}
            for path, size in zip(paths, sizes, strict=True):
                for name, command in commands().items():
                    skipped = name in PERL and size > 100_000 and not arguments.every_peer
                    rows[name].append(
                        "not run" if skipped else seconds([*command, path], 3 if size < 50_000 else 1)
                    )
            rows["pymarc's time over ours"] = list(
                map(float.__truediv__, rows["pymarc, reading only"], rows["marcedit-cn-cli check"])
            )
            table("Seconds", sizes, rows)
        if "window" in arguments.parts:
            figures = [window_figures(path) for path in paths]
            table("Window", sizes, {name: [each[name] for each in figures] for name in figures[0]})
        if "formats" in arguments.parts:
            counts, rows = [sizes[0] // 4, sizes[0] * 10 // 4], {}
            for file_format in (None, MarcXml(), Mrk(), MarcJson()):
                times = [
                    seconds([*CHECK, files.build(folder / "other", found, count, file_format)], 3)
                    for count in counts
                ]
                rows[
                    f"{file_format.name if file_format else 'ISO 2709'} (ratio {times[1] / times[0]:.1f})"
                ] = times
            table("Seconds to check", counts, rows)


if __name__ == "__main__":
    main()
