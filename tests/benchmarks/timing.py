"""Timing whole processes, and printing tables. It needs a POSIX system."""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

from tests.records import ROOT

CLI = [sys.executable, "-m", "marcedit_cn.cli"]
ONE_PROCESS = ["env", "MARCEDIT_CN_WORKERS=0"]
PYMARC = "pymarc, reading only"


class Command(NamedTuple):
    words: list
    folder: Path = ROOT  # whose marcedit_cn is run


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # with those of its workers


def reading(library, path):
    script = f"import sys, {library}\nfor record in {library}.MARCReader(open(sys.argv[1], 'rb')): pass"
    return Command([sys.executable, "-c", script, path])


def cost(command):
    started = perf_counter()
    process = subprocess.Popen(
        command.words, cwd=command.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in ((0, 1) if "check" in command.words else (0,)):
        raise subprocess.CalledProcessError(process.returncode, command.words)
    return Cost(perf_counter() - started, usage.ru_utime + usage.ru_stime)


def compare(title, commands, runs):
    """Print each command's medians, and the first one's time over its own.

    A machine's speed drifts, so the commands take turns.
    """
    rounds = [{name: cost(command) for name, command in commands.items()} for _run in range(runs)]
    costs = {
        name: Cost(*map(median, zip(*(each[name] for each in rounds), strict=True))) for name in commands
    }
    first = next(iter(costs.values()))
    rows = {name: [*each, first.seconds / each.seconds] for name, each in costs.items()}
    table(title, ["Seconds", "CPU seconds", "The first's time over this"], rows)
    return costs


def table(title, columns, rows):
    print(f"\n| {title} | " + " | ".join(map(_figure, columns)) + " |\n|---|" + "--:|" * len(columns))
    for name, cells in rows.items():
        print(f"| {name} | " + " | ".join(map(_figure, cells)) + " |", flush=True)


def _figure(value):
    if isinstance(value, float):
        return f"{value:,.{2 if value < 10 else 1 if value < 100 else 0}f}"
    return f"{value:,}" if isinstance(value, int) else str(value)
