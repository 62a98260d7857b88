"""Measures us beside our peers, and prints the tables of docs/reference/performance.md. POSIX only."""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from threading import Event, Thread
from time import perf_counter, process_time

import psutil

from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.rules.checker import Checker
from tests.benchmarks import files
from tests.benchmarks.timing import CLI, ONE_PROCESS, PYMARC, Command, compare, cost, reading, table
from tests.records import ROOT, record

CHECK = [*CLI, "check"]
PARTS = ("check", "peers", "index", "opening", "fix", "window", "formats")
CHECKS = ("check", "check --shelf")
LINT = (
    "use MARC::File::USMARC; use MARC::Lint; $l = MARC::Lint->new; $f = MARC::File::USMARC->in($ARGV[0]);"
    "while (1) { $r = eval { $f->next }; next if $@; last unless $r; eval { $l->check_record($r) } }"
)


def check_out(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as contents:
        contents.extractall(folder, filter="data")
    return folder


def check_figures(title, path, versions, runs):
    commands = {PYMARC: reading("pymarc", path)} | {
        f"`{words}`{name}": Command([*CLI, *words.split(), path], folder)
        for words in CHECKS
        for name, folder in versions.items()
    }
    costs = compare(title, commands, runs)
    for name in filter(None, versions):
        pairs = {
            f"`{words}`": zip(costs[f"`{words}`"], costs[f"`{words}`{name}"], strict=True) for words in CHECKS
        }
        ratios = {words: [now / then for now, then in pair] for words, pair in pairs.items()}
        table(f"Now, over{name.removeprefix(' at')}", ["Seconds", "CPU seconds"], ratios)


def peer_commands(path):
    """Those that are installed. Each uses one core."""
    found = {"`check`, in one process": Command([*ONE_PROCESS, *CHECK, path])}
    for name in filter(find_spec, ("pymarc", "rmarc", "mrrc")):
        found[f"{name}, reading only"] = reading(name, path)
    if shutil.which("marcvalidate"):
        found["marcvalidate"] = Command(["marcvalidate", path])
    if (
        shutil.which("perl")
        and not subprocess.run(["perl", "-MMARC::Lint", "-e1"], capture_output=True).returncode
    ):
        found["MARC::Lint"] = Command(["perl", "-e", LINT, path])
    if shutil.which("yaz-marcdump"):
        found["`yaz-marcdump -n`"] = Command(["yaz-marcdump", "-n", path])
    return found


def index_figures(one, library, size, version):
    """What it costs to check one record against a library's list, for the first time and the next."""
    with tempfile.TemporaryDirectory() as home:
        command = Command(["env", f"MARCEDIT_CN_HOME={home}", *CHECK, one, "--against", library], version)
        first, again = cost(command), cost(command)
        stored = sum(each.stat().st_size for each in Path(home, "cache").glob("list-*"))
    return [*first, again.seconds, stored // size]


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


def counts_figures(path):
    with window("counts", path) as process:
        _ready = process.stdout.readline()
        return json.loads(process.stdout.readline())


def opening_figures(title, path, runs):
    """Launch, a first check and a reopening, each in turn with what it is compared to."""
    rounds = []
    for run in range(runs):
        os.environ["MARCEDIT_CN_HOME"] = str(home := path.with_suffix(f".home{run}"))
        command, first, again = (
            cost(Command([*CHECK, "--shelf", path])),
            counts_figures(path),
            counts_figures(path),
        )
        assert first["counts"] == again["counts"]
        launches = [(launch_seconds("empty"), launch_seconds("launch", path)) for _launch in range(5)]
        empty, launch = map(median, zip(*launches, strict=True))
        rounds.append(
            {
                "An empty Qt window, s": empty,
                "Launch to first record editable, s": launch,
                "Launch over the empty window": launch / empty,
                "`check --shelf`, CPU s": command.cpu_seconds,
                "A first check in the window, CPU s": first["cpu"],
                "First check over `check --shelf`": first["cpu"] / command.cpu_seconds,
                "All counts, on first opening, s": first["seconds"],
                "All counts, on reopening, s": again["seconds"],
                "The kept index, MB": sum(each.stat().st_size for each in home.glob("cache/indexes/*")) / 1e6,
            }
        )
        shutil.rmtree(home)
    table(title, ["Median"], {name: [median(each[name] for each in rounds)] for name in rounds[0]})


def fix_figures(runs):
    sizes, checker = (25, 50, 100, 200, 400, 800), Checker()

    def milliseconds(size):
        faulty, started = record("099 ##" + "".join(f"$a X{n} " for n in range(size))), process_time()
        assert not checker.check(checker.fix(faulty), hints=False)
        return (process_time() - started) * 1000

    times = [min(milliseconds(size) for _run in range(runs)) for size in sizes]
    table("Faulty subfields in one 099", sizes, {"CPU ms to fix them": times})


def window_figures(path):
    # A run ends as a crash does, and the next must not find its edits to recover.
    os.environ["MARCEDIT_CN_HOME"] = str(path.with_suffix(".home"))
    figures = {}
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


def formats(path, records, counts):
    rows = {}
    for file_format in (None, MarcXml(), Mrk(), MarcJson()):
        rows[file_format.name if file_format else "ISO 2709"] = [
            cost(Command([*CHECK, files.build(path, records, count, file_format)])).seconds
            for count in counts
        ]
    table("Seconds to check", counts, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, nargs="+", default=files.LIBRARIES, help=".mrc files")
    parser.add_argument("--sizes", type=int, nargs="+", default=[20_000])
    parser.add_argument("--parts", nargs="+", default=PARTS, choices=PARTS)
    parser.add_argument("--beside", metavar="COMMIT", help="run its check and its index too")
    parser.add_argument("--runs", type=int, default=3, help="of which the median is given")
    arguments = parser.parse_args()
    parts, records = arguments.parts, files.real_records(arguments.source)
    with tempfile.TemporaryDirectory() as name:
        folder, versions = Path(name), {"": ROOT}
        os.environ["MARCEDIT_CN_HOME"] = str(folder / "home")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        if sys.platform == "linux" and "DISPLAY" not in os.environ:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        if arguments.beside:
            versions[f" at {arguments.beside}"] = check_out(arguments.beside, folder / "beside")
        one = files.build(folder / "one.mrc", records, 1)
        for version in versions.values():
            cost(Command([*CHECK, "--shelf", one], version))  # so that no timed run compiles the source
        for size in arguments.sizes:
            path = files.build(folder / f"{size}.mrc", records, size)
            title = f"{size:,} records, {path.stat().st_size / 1e6:,.0f} MB"
            if "check" in parts:
                check_figures(title, path, versions, arguments.runs)
            if "peers" in parts:
                compare(title, peer_commands(path), arguments.runs)
            if "index" in parts:
                rows = {
                    f"Index{name}": index_figures(one, path, size, each) for name, each in versions.items()
                }
                table(title, ["Seconds", "CPU seconds", "Seconds, once made", "Bytes a record"], rows)
            if "opening" in parts:
                opening_figures(title, path, arguments.runs)
            if "window" in parts:
                table("Window", [size], {name: [value] for name, value in window_figures(path).items()})
            if "formats" in parts:
                formats(folder / "other", records, [size // 10, size])
        if "fix" in parts:
            fix_figures(arguments.runs)


if __name__ == "__main__":
    main()
