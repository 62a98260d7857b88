"""The index between sittings. Whatever is kept, the answers must be those of an index made afresh."""

import json
import os
import shutil
import stat
from contextlib import closing

import pytest

from marcedit_cn import fingerprint, i18n
from marcedit_cn.document.document import Document
from marcedit_cn.rules.checker import Checker, Practice, checker_for, dismissal, load_profile
from marcedit_cn.workflows.record_list import file_index, kept_index
from marcedit_cn.workflows.record_list.facets import Facet, Topic
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.record_list.kept_index import KeptIndex, index_folder
from marcedit_cn.workflows.record_list.pickles import unpickled
from marcedit_cn.workflows.record_list.query import Query
from tests.document.test_saving import edit
from tests.records import CORPUS, iso, needs_shared
from tests.systems import WINDOWS

TOTAL = 120
HABIT = 20  # records, which is just enough


def book(n, number=""):
    usual = f"$aSF{n + 1}$b{'.' * (n >= HABIT)}R63"
    return iso(f"070 0#{number or usual}", f"245 00$aTitle {chr(97 + n % 26) * 9} {n}", number=f"r{n}")


BOOKS = [
    book(n, {50: "$aHCl06", 60: "$aTX9$b.B4 1990", 61: "$aTX9$b.B4 1990"}.get(n, "")) for n in range(TOTAL)
]


def answers(index, document):
    queries = [Query(facet=Facet(topic), sort="call_number") for topic in Topic] + [Query(text="aaa")]
    overlay = document.overlay
    known = (bytes(index.statuses), overlay.clashes, overlay.habits, overlay.local_schemes)
    return (
        index.triage(),
        known,
        [list(index.select(query)) for query in queries],
        list(index.shelf.in_order()),
    )


@pytest.fixture
def sitting(monkeypatch):
    """Opens a file as the window does, and returns the records that had to be indexed."""
    index_parcel, indexed = file_index.index_parcel, []
    monkeypatch.setattr(
        file_index, "index_parcel", lambda parcel: (indexed.extend(parcel.indexes), index_parcel(parcel))[1]
    )

    def run(path, practice=None, prepare=lambda document: None):
        found = []
        for keeps in (False, True):
            indexed.clear()
            with closing(Document(path, practice)) as document, closing(FileIndex(document)) as index:
                document.load()
                prepare(document)
                kept = KeptIndex.of(document) if keeps else None
                list(index.filling(kept)), list(index.comparing())
                if kept:
                    index.keep(kept)
                found.append(answers(index, document))
        assert found[0] == found[1]
        return list(indexed)

    return run


@pytest.fixture
def path(make_file, sitting):
    path = make_file(*BOOKS)
    assert len(sitting(path)) == TOTAL
    return path


def kept_files():
    return sorted(index_folder().iterdir())


def test_a_file_that_is_as_it_was_is_not_checked_again(sitting, path):
    before = kept_files()
    os.utime(path, (1, 1))
    assert (sitting(path), kept_files()) == ([], before)


@pytest.mark.parametrize(("at", "number"), [(0, "$aSF1$b.R63"), (61, "$aTX8$b.B4 1990"), (50, "$aHC106")])
def test_only_a_changed_record_is_indexed_though_others_findings_change(sitting, path, at, number):
    """The first ends a habit, the second a clash; the last leaves the file's size and time as they were."""
    status = path.stat()
    path.write_bytes(b"".join(book(at, number) if n == at else raw for n, raw in enumerate(BOOKS)))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert (sitting(path), sitting(path), len(kept_files())) == ([at], [], 1)


def test_an_edit_that_was_not_saved_leaves_no_trace(sitting, path):
    assert sitting(path, prepare=lambda document: edit(document, 50, "070 0#$aHC106")) == [50]
    assert sitting(path) == [50]


def test_a_dismissal_has_only_its_record_checked_again(sitting, path):
    with closing(Document(path)) as document:
        (finding,) = Checker().check(record := document.record(50))
        practice = Practice(dismissed=frozenset({dismissal(record, finding)}))
    assert (sitting(path, practice), sitting(path, practice), sitting(path)) == ([50], [], [50])


@pytest.mark.parametrize("records", [BOOKS[1:], BOOKS[::-1], [*BOOKS, book(500)]])
def test_other_records_are_indexed_afresh(sitting, path, records):
    path.write_bytes(b"".join(records))
    assert len(sitting(path)) == len(records)


@pytest.mark.parametrize(
    "practice",
    [Practice(("koha",)), Practice(forced="oclc-bib"), Practice(rules_off=frozenset({"cutter-period"}))],
)
def test_another_practice_is_indexed_afresh(sitting, path, practice):
    assert (len(sitting(path, practice)), sitting(path, practice)) == (TOTAL, [])


def test_another_language_or_encoding_is_indexed_afresh(sitting, path):
    i18n.set_language("fr")
    assert len(sitting(path)) == TOTAL
    assert (
        len(sitting(path, prepare=lambda document: setattr(document.overlay, "encoding", "marc-8"))) == TOTAL
    )


def test_a_profile_that_is_edited_counts_from_when_it_is_loaded(sitting, path, tmp_path):
    ours, rules = tmp_path / "ours.json", [{"class": "extends", "profile": "marc21-bib"}]
    ours.write_text(json.dumps({"rules": rules}), "utf-8")
    practice = Practice((str(ours),))
    sitting(path, practice)
    rules.append({"class": "severity", "rule": "cutter-period", "severity": "off"})
    ours.write_text(json.dumps({"rules": rules}), "utf-8")
    assert len(sitting(path, practice)) == TOTAL
    load_profile.cache_clear()
    checker_for.cache_clear()
    assert (len(sitting(path, practice)), sitting(path, practice)) == (TOTAL, [])


@pytest.mark.parametrize("changed", ["marcedit_cn/rules/checker.py", "resources/codes/languages.tsv"])
def test_a_program_that_differs_by_a_byte_makes_its_own(sitting, path, tmp_path, monkeypatch, changed):
    root = tmp_path / "program"
    for name in ("marcedit_cn/rules/checker.py", "resources/codes/languages.tsv"):
        (root / name).parent.mkdir(parents=True)
        (root / name).write_bytes(b"# a\n")
    monkeypatch.setattr(fingerprint, "__file__", str(root / "marcedit_cn" / "fingerprint.py"))
    monkeypatch.setattr(fingerprint, "RESOURCES", root / "resources")
    monkeypatch.setattr(kept_index, "program_fingerprint", fingerprint.program_fingerprint.__wrapped__)
    assert (len(sitting(path)), sitting(path)) == (TOTAL, [])
    (root / changed).write_bytes(b"# b\n")
    assert len(sitting(path)) == TOTAL


@pytest.mark.parametrize(
    "damaged",
    [
        lambda data: data[:5000],
        lambda data: b"",
        lambda data: data.replace(b"cutter-period", b"cutter-periot"),
    ],
    ids=["cut short", "empty", "altered"],
)
def test_a_damaged_one_is_made_again(sitting, path, damaged):
    (kept,) = kept_files()
    kept.write_bytes(damaged(kept.read_bytes()))
    assert (len(sitting(path)), sitting(path)) == (TOTAL, [])


def test_two_windows_each_work_on_a_copy_of_their_own(sitting, path):
    with closing(Document(path)) as document, closing(FileIndex(document)) as index:
        document.load()
        list(index.filling(kept := KeptIndex.of(document)))
        edit(document, 50, "070 0#$aHC106")
        index.refresh([50])
        assert sitting(path) == []
        mine = answers(index, document)
        sitting(path, Practice(("koha",)))
        assert answers(index, document) == mine
        index.keep(kept)
    assert sitting(path) == [50]


def test_the_cache_keeps_to_its_size_by_dropping_the_least_lately_used(sitting, path, tmp_path, monkeypatch):
    (first,) = kept_files()
    monkeypatch.setattr(kept_index, "MOST_BYTES", first.stat().st_size * 5 // 2)
    second, third = (shutil.copyfile(path, tmp_path / name) for name in ("second.mrc", "third.mrc"))
    sitting(second)
    for kept in kept_files():
        os.utime(kept, (kept.stat().st_mtime - 100,) * 2)
    sitting(path), sitting(third)
    assert (len(kept_files()), sitting(path), sitting(third), len(sitting(second))) == (2, [], [], TOTAL)
    monkeypatch.setattr(kept_index, "MOST_BYTES", 1000)
    large = shutil.copyfile(path, tmp_path / "large.mrc")
    assert (len(sitting(large)), len(sitting(large))) == (TOTAL, TOTAL)


def test_what_a_crash_left_and_what_is_long_unused_go(sitting, path, tmp_path):
    (old,) = kept_files()
    left, being_written = index_folder() / "left.part", index_folder() / "theirs.part"
    for each in (left, being_written):
        each.write_bytes(b"half")
    for each in (old, left):
        os.utime(each, (1000, 1000))
    sitting(shutil.copyfile(path, tmp_path / "other.mrc"))
    assert [each.exists() for each in (old, left, being_written)] == [False, False, True]


def test_a_cache_that_cannot_be_written_costs_only_time(sitting, make_file):
    index_folder().parent.mkdir(parents=True)
    index_folder().write_bytes(b"in the way")
    path = make_file(*BOOKS)
    assert (len(sitting(path)), len(sitting(path))) == (TOTAL, TOTAL)


def test_a_few_records_leave_no_text_behind(sitting, make_file):
    sitting(make_file(*BOOKS[:5]))
    assert not index_folder().exists()


@pytest.mark.skipif(WINDOWS, reason="there the user's whole cache folder is private")
def test_only_the_user_can_read_it(path):
    assert [stat.S_IMODE(each.stat().st_mode) for each in (index_folder(), *kept_files())] == [0o700, 0o600]


@pytest.mark.parametrize("named", [b"cos\ngetcwd\n.", b"cmarcedit_cn.rules.checker\nload_profile\n."])
def test_nothing_but_our_data_is_read_from_it(named):
    with pytest.raises(Exception, match=r"getcwd|load_profile"):
        unpickled(named)


@needs_shared
@pytest.mark.parametrize("name", ["nal/nal-copy.mrc", "marc8/laurentian-french-100.mrc"])
def test_real_files_are_not_checked_again(sitting, name):
    assert sitting(CORPUS / name)
    assert sitting(CORPUS / name) == []
