import multiprocessing
import os
import subprocess
import sys

import psutil
import pytest

from marcedit_cn.document import workers
from marcedit_cn.document.document import Document
from marcedit_cn.workflows.record_list.file_index import FileIndex
from tests.records import CORPUS, ROOT, cli, iso, needs_shared

MANY = [
    iso(
        f"070 0#$aSF4{(n % 7 and n % 90) or 'l'}$b.R{n}",
        "500 ##$aé" + "x" * 900,
        number=f"r{n}",
        encoding="marc-8" if n % 3 else "utf-8",
    )
    for n in range(1, 1800)
]


def same_with_any_number_of_workers(path, monkeypatch):
    outputs = set()
    for count in "013":
        monkeypatch.setenv(workers.WORKERS_VARIABLE, count)
        outputs.add(cli("check", path, "--hints", "--shelf", "--format", "jsonl", "--lang", "fr").stdout)
    (output,) = outputs
    return output.count("\n")


def test_findings_do_not_depend_on_the_workers(make_file, monkeypatch):
    assert same_with_any_number_of_workers(make_file(*MANY), monkeypatch) > 200


@needs_shared
def test_nor_do_those_of_real_copy(monkeypatch):
    assert same_with_any_number_of_workers(CORPUS / "nal" / "nal-catalog-usda-serials.mrc", monkeypatch) > 20


def test_a_small_file_starts_no_process(make_file):
    assert set(Document(make_file(*MANY)).run(process_id)) == {os.getpid()}


def process_id(parcel):
    return os.getpid()


def die_in_a_worker(parcel):
    if multiprocessing.parent_process():
        os._exit(1)
    return list(parcel.indexes)


def test_the_work_of_a_killed_worker_is_done_here(make_file, monkeypatch):
    monkeypatch.setenv(workers.WORKERS_VARIABLE, "2")
    assert [at for part in Document(make_file(*MANY)).run(die_in_a_worker) for at in part] == list(
        range(len(MANY))
    )


ORPHANING = """
import sys
from pathlib import Path
from marcedit_cn.document.document import Document
from tests.document.test_workers import process_id

results = Document(Path(sys.argv[1])).run(process_id)
print(next(results), flush=True)
input()
"""


def test_workers_end_when_their_parent_is_killed(make_file, monkeypatch):
    monkeypatch.setenv(workers.WORKERS_VARIABLE, "1")
    command = [sys.executable, "-c", ORPHANING, make_file(*MANY)]
    with subprocess.Popen(
        command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as parent:
        assert int(parent.stdout.readline()) in [
            child.pid for child in psutil.Process(parent.pid).children(recursive=True)
        ]
        parent.kill()
        # The pipe closes only when the last process that inherited it has ended.
        assert parent.communicate(timeout=60)[0] == b""


@pytest.mark.parametrize("count", ["0", "2"])
def test_the_catalog_is_the_same_too(make_file, monkeypatch, count):
    monkeypatch.setenv(workers.WORKERS_VARIABLE, count)
    file_index = FileIndex(Document(make_file(*MANY)))
    file_index.build()
    slips = sum(not n % 7 or not n % 90 for n in range(1, 1800))
    # So many alike are a habit, which is a warning once.
    assert [(each.rule, each.grade, each.findings) for each in file_index.triage().kinds] == [
        ("letter-for-digit", "problems", 1),
        ("letter-for-digit", "style", slips - 1),
    ]
