import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.rules.checker import Practice
from marcedit_cn.rules.machinery.file_facts import SharedNumber
from marcedit_cn.workflows.record_list.facets import Facet, Topic
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.status import Status
from tests.document.test_saving import edit
from tests.records import CORPUS, iso, needs_shared


def book(number, title, /, *more, **options):
    return iso(f"070 0#{number}", f"245 00$a{title}", *more, **options)


@pytest.fixture
def file_index_of(make_file):
    def make(*records):
        document = Document(make_file(*records))
        file_index = FileIndex(document)
        file_index.build()
        return document, file_index

    return make


def clashes(document):
    return {at: [type(clash) for clash in found] for at, found in document.overlay.clashes.items()}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (Query(text="creme"), [1]),
        (Query(text="sf80 .r6"), [0]),
        (Query(text="SF80.R6"), [0]),
        (Query(text="zebra b2"), []),
        (Query(text="%"), [0, 1, 2, 3]),
        (Query(facet=Facet(Topic.PROBLEMS)), [1, 3]),
        (Query(facet=Facet(Topic.PROBLEMS, frozenset({"082"}))), []),
        (Query(facet=Facet(Topic.ELSEWHERE, frozenset({"082"}))), [1, 3]),
        (Query(facet=Facet(Topic.ELSEWHERE)), []),
        (Query(facet=Facet(Topic.UNNUMBERED, frozenset({"070", "050"}))), [2]),
        (Query(facet=Facet(Topic.PROBLEMS, tag="070", rule="letter-for-digit")), [1]),
        (Query(lacks_tag="070"), [2]),
        (Query(has_tag="650"), [0]),
        (Query(scheme="dewey"), [2]),
        (Query(has_tag="070", sort="call_number"), [1, 3, 0]),
        (Query(sort="title"), [2, 1, 3, 0]),
        (Query(sort="status"), [3, 1, 0, 2]),
        (Query(sort="id", descending=True), [3, 2, 1, 0]),
    ],
)
def test_queries(file_index_of, query, expected):
    _document, file_index = file_index_of(
        book("$aSF80$b.R6", "Zebra farming", "650 #0$aZebras", number="b1"),
        book("$aHCl06", "Crème fraîche", number="b2"),
        iso("082 04$a636.5$223", "245 04$aThe apple", number="b3"),
        iso("070 5#$aSF9", number="b4"),
    )
    assert list(file_index.select(query)) == expected


def test_the_same_number_on_two_titles_is_reported_until_one_changes(file_index_of):
    document, file_index = file_index_of(
        book("$aSF485$b.R63", "Hens"), book("$aSF485.R63", "Ducks"), book("$aSF486$b.R63", "Geese")
    )
    assert clashes(document) == {0: [SharedNumber], 1: [SharedNumber]}
    edit(document, 1, "070 0#$aSF486$b.R63")
    assert file_index.refresh([1]) == [0, 1, 2]
    assert (list(clashes(document)), list(file_index.statuses)) == (
        [1, 2],
        [Status.CLEAN, Status.HINT, Status.HINT],
    )


@pytest.mark.parametrize(
    ("number", "more", "options"),
    [
        ("$aSF485", (), {}),
        ("$aFiche$bS-133", (), {}),
        ("$a1$bAg84M", ("490 0#$aBulletin",), {}),
        ("$aSF485$b.R63", (), {"leader": "00000nas a2200000 a 4500"}),
    ],
    ids=["class only", "shelf stem", "collected set", "serial"],
)
def test_some_numbers_are_meant_to_be_shared(file_index_of, number, more, options):
    assert (
        clashes(
            file_index_of(book(number, "Hens", *more, **options), book(number, "Ducks", *more, **options))[0]
        )
        == {}
    )


@pytest.mark.parametrize(("siblings", "expected"), [(7, ["070 0#$aA99.9$bF7622Uf no.0"]), (2, [])])
def test_a_case_slip_gets_its_siblings_spelling(file_index_of, siblings, expected):
    family = [book(f"$aA99.9$bF7622Uf no.{n + 1}", f"Report {n}") for n in range(siblings)]
    document, _file_index = file_index_of(book("$aA99.9$bF7622uf no.0", "Odd"), *family)
    record = document.record(0)
    findings = document.overlay.findings(0, record, document.overlay.profile(0, record))
    assert [fix.notation for finding in findings for fix in finding.fixes] == expected


@needs_shared
@pytest.mark.parametrize(
    ("name", "slip", "usual"),
    [("nal-catalog-usda-serials", "Ag84m", "Ag84M"), ("nal-copy", "F7622uf", "F7622Uf")],
)
def test_real_case_slips(name, slip, usual):
    FileIndex(document := Document(CORPUS / "nal" / f"{name}.mrc")).build()
    states = [(at, document.record(at)) for at in document.overlay.clashes]
    assert any(
        slip in record.field(each.position).get("b")
        and each.rule == "sibling-case"
        and usual in each.fixes[0].notation
        for at, record in states
        for each in document.overlay.findings(at, record, document.overlay.profile(at, record))
    )


def test_the_librarys_own_list_joins_the_shelf(file_index_of, make_file):
    document, file_index = file_index_of(
        book("$aSF9$b.A1", "One"), book("$aSF700$b.A1", "Two"), iso("050 00$aSF81")
    )
    ours = make_file(book("$aSF80$b.A1", "Held"), book("$aSF700$b.A1", "Another"), name="ours.mrc")
    list(file_index.shelf.loading([ours], Practice()))
    before, after = file_index.shelf.neighbours(ShelfNumber("nal", "", "SF85"), 1, 5)
    assert [[row.title for row in rows] for rows in (before, after)] == [["One", "Held"], ["Another"]]
    list(file_index.comparing())
    assert {at: found[0].title for at, found in document.overlay.clashes.items()} == {1: "Another"}
