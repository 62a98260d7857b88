"""Numbers whose fields name no scheme, on the shelf and in the list's shelf order."""

import csv
from contextlib import ExitStack, closing

import pytest

from marcedit_cn.document.document import Document, no_progress
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.workflows.record_list.facets import Facet
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.reports.reports import write_shelf
from tests.records import iso

IN_ORDER = [
    *("641.5944 CHI", "823 B12", "823.8 BRO", "909.824 ÅSB"),
    *("BS1993 C512", "BS1993 C6"),
    *("92 BÖL", "DVD 9", "DVD 120", "FIC ÉLU", "FIC ØST", "FIC ZOL"),
]


@pytest.fixture
def indexed(make_file):
    with ExitStack() as stack:

        def make(*records):
            document = stack.enter_context(closing(Document(make_file(*records))))
            file_index = stack.enter_context(closing(FileIndex(document)))
            file_index.build()
            return document, file_index

        yield make


def copies(*numbers):
    fields = (f"852 ##$bMain$h{number.replace(' ', '$i')}" for number in numbers)
    return [iso(each, f"245 00$aTitle {'abcdefghijklmno'[at] * 9}") for at, each in enumerate(fields)]


def in_shelf_order(file_index, *tags):
    return list(file_index.select(Query(facet=Facet(fields=frozenset(tags)), sort="call_number")))


def test_the_report_and_the_list_file_such_copies_alike(indexed, tmp_path):
    _document, file_index = indexed(*copies(*reversed(IN_ORDER)))
    write_shelf(path := tmp_path / "shelf.csv", file_index.shelf, None, no_progress)
    _headings, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert [row[0] for row in rows] == IN_ORDER
    assert (rows[0][1], rows[-1][1]) == ("Dewey", "Local shelf marks")
    assert in_shelf_order(file_index) == list(reversed(range(len(IN_ORDER))))


def test_a_local_mark_has_neighbours_in_its_own_run(indexed):
    _document, file_index = indexed(*copies("823.8 BRO", "FIC ZOL", "FIC ÉLU", "IN PROCESS"))
    before, after = file_index.shelf.neighbours(ShelfNumber("none", "", "FIC ØST"), -1, 5)
    assert ([row.shown for row in before], [row.shown for row in after]) == (["FIC ÉLU"], ["FIC ZOL"])


def test_a_number_of_no_stated_scheme_raises_no_doubt(indexed):
    document, _file_index = indexed(*copies("SF485 .R63", "SF485 .R63"), iso("050 00$aSF485$b.R63"))
    assert not document.overlay.clashes


@pytest.mark.parametrize(
    ("tags", "order"), [(["852"], [1, 0]), (["084"], [1, 0]), (["082"], [0, 1]), (["090"], [1, 0])]
)
def test_shelf_order_goes_by_the_number_that_is_shown(indexed, tags, order):
    _document, file_index = indexed(
        iso(
            "082 04$a100", "084 ##$aZ 10$2xyz", "090 ##$aZ5$b.A1", "852 ##$hDoc./691$iCOL", "050 00$aB1$b.A1"
        ),
        iso("082 04$a900", "084 ##$aZ 9$2xyz", "090 ##$aB5$b.A1", "852 ##$hDoc./680$iHUM", "050 00$aZ1$b.A1"),
    )
    assert in_shelf_order(file_index, *tags) == order
