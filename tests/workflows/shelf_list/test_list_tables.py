from contextlib import closing

from marcedit_cn.document.document import Document
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.shelf_list.library_list import LibraryList
from tests.records import CORPUS, iso, needs_shared

KEPT = "position, tag, key, prefix, title, entry, work, by_series, text, numbering"


def test_a_list_gives_back_what_a_file_would_of_each_number(make_file):
    about = ["100 1#$aPark, Ann", "245 10$aHens", "650 #0$aPoultry$zOhio", "830 #0$aNote ;$v4"]
    path = make_file(
        iso("050 00$aSF485$b.P3 1999", "082 04$a636.5", *about, "852 0#$kRef$hSF485$i.P3 1999"),
        iso("245 10$aNo number"),
        iso("070 0#$aA99.9$bF7622U no.4", *about),
    )
    with closing(Document(path)) as document, closing(FileIndex(document)) as file_index:
        file_index.build()
        expected = file_index.database.execute(f"SELECT n, {KEPT} FROM numbers ORDER BY 1, 2").fetchall()
    with closing(LibraryList(path, Practice())) as library:
        list(library.loading())
        assert library.rows(f"SELECT -1 - n, {KEPT} FROM numbers ORDER BY 1, 2") == expected
    assert [row[0] for row in expected] == [0, 0, 0, 2]


@needs_shared
def test_a_real_list_takes_under_500_bytes_a_record(home):
    with closing(LibraryList(CORPUS / "libraries" / "gpo.mrc", Practice())) as library:
        list(library.loading())
    [index] = (home / "cache").glob("list-*")
    assert index.stat().st_size < 500 * 6343
