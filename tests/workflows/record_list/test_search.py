from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.search import match_in, terms_of
from tests.records import iso

BOOKS = (
    iso(
        "020 ##$a0-8039-2354-6 (pbk.)",
        "035 ##$a(OCoLC)ocm01234567",
        "070 0#$aSF485$b.R63 1921",
        "245 10$aKeeping hens /$cby Søren Müller.",
        "700 1#$aMüller, Søren,$d1901-",
        "999 ##$aSF485 .R63 1921$wLC$i3 1234 00567 8901",
        number="b1",
    ),
    iso(
        "020 ##$a9780306406157",
        "245 10$aThe atlas",
        "520 ##$aMaps of the old orchards.",
        number="ocn987654321",
    ),
)


@pytest.fixture
def document(make_file):
    with closing(Document(make_file(*BOOKS), Practice(("symphony",)))) as opened:
        yield opened


def found(document, text):
    with closing(FileIndex(document)) as file_index:
        file_index.build()
        return list(file_index.select(Query(text)))


@pytest.mark.parametrize(
    ("text", "index", "name", "shown"),
    [
        ("31234005678901", 0, "Barcode (999)", "3 1234 00567 8901"),
        ("A31234005678901B", 0, "Barcode (999)", "3 1234 00567 8901"),
        ("0803923546", 0, "ISBN (020)", "0-8039-2354-6 (pbk.)"),
        ("9780803923546", 0, "ISBN (020)", "0-8039-2354-6 (pbk.)"),
        ("978080392354651295", 0, "ISBN (020)", "0-8039-2354-6 (pbk.)"),
        ("ISBN 0-306-40615-2", 1, "ISBN (020)", "9780306406157"),
        ("1234567", 0, "OCLC number (035)", "(OCoLC)ocm01234567"),
        ("(OCoLC)1234567", 0, "OCLC number (035)", "(OCoLC)ocm01234567"),
        ("(OCoLC)987654321", 1, "OCLC number (001)", "ocn987654321"),
        ("soren muller", 0, "Author (700)", "Müller, Søren,"),
        ("sf485.r63", 0, "Call number (070)", "SF485.R63 1921"),
        ("ORCHARDS", 1, "Note (520)", "… old orchards."),
    ],
)
def test_a_record_is_found_and_the_place_is_named(document, text, index, name, shown):
    assert found(document, text) == [index]
    record = document.record(index)
    assert match_in(record, document.overlay.profile(index, record), terms_of(text))[1:] == (name, shown)


@pytest.mark.parametrize("text", ["31234005678902", "hens orchards", "fthe", "amaps", "9780803923553"])
def test_a_near_miss_finds_nothing(document, text):
    assert found(document, text) == []


def test_a_page_pasted_into_the_box_is_searched_for(document):
    assert found(document, " ".join(f"w{n}" for n in range(3000))) == []
