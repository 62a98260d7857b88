"""Getting a record by its number, and trying a server out, over both protocols."""

from contextlib import contextmanager

import pytest

from marcedit_cn.document.document import no_progress
from marcedit_cn.errors import InputError
from marcedit_cn.workflows.servers.addresses import server_named
from marcedit_cn.workflows.servers.protocol import RequestError
from marcedit_cn.workflows.servers.trial import try_out
from marcedit_cn.workflows.supply import one_record
from marcedit_cn.workflows.supply.identifiers import identifiers_typed
from tests.workflows.servers import z3950_mock
from tests.workflows.servers.z3950_mock import PRESENT, mock_z3950, on, refusal, when
from tests.workflows.supply import zebra
from tests.workflows.supply.mock import mock_server
from tests.workflows.supply.test_matching import ISBN, ISSN, OCLC, book
from tests.workflows.supply.test_sru import read

BOOK = "isbn 9780306406157"


def quick(address):
    return server_named(address)._replace(interval=0)


def find(address, text):
    return one_record.find(quick(address), text, no_progress)


def listed(found):
    return [(hit.record.control("001"), hit.found_by) for hit in found.hits]


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("9780306406157", BOOK),
        (" 978-0-306-40615-7\t", BOOK),
        ("978030640615751995", BOOK),
        ("9780306406157 90000", BOOK),
        ("0306406152", BOOK),
        ("ISBN-10: 0 306 40615 2 (pbk.)", BOOK),
        ("080442957X", "isbn 9780804429573"),
        ("1773189", "oclc 1773189"),
        ("ocm01773189", "oclc 1773189"),
        ("(OCoLC)on1234567890", "oclc 1234567890"),
        ("#85001234", "oclc 85001234"),
        ("OCLC no. 85001234", "oclc 85001234"),
        ("85-1234", "lccn 85001234"),
        ("85-123456", "lccn 85123456"),
        ("2001-012345", "lccn 2001012345"),
        ("agr 25000123", "lccn agr25000123"),
        ("LCCN: 85001234", "lccn 85001234"),
        ("85001234", "lccn 85001234, oclc 85001234"),
        ("2001012345", "isbn 2001012345, lccn 2001012345, oclc 2001012345"),
        *((text, "") for text in ("", "0", "poultry", "036000291452", "ISBN 12", "²", "9" * 5000)),
    ],
)
def test_what_a_typed_number_may_be(text, readings):
    assert ", ".join(" ".join(each.key) for each in identifiers_typed(text)) == readings


@pytest.fixture(
    params=[
        "SRU",
        "Z39.50",
        *(pytest.param(f"Zebra {each}", marks=zebra.needs_zebra) for each in ("SRU", "Z39.50")),
    ]
)
def serving(request, tmp_path):
    @contextmanager
    def serve(*records):
        if request.param.startswith("Zebra"):
            with zebra.serving(b"".join(records), tmp_path / "zebra") as address:
                yield zebra.over_z3950(address) if "Z39" in request.param else address
        else:
            with (mock_server if request.param == "SRU" else mock_z3950)(read(*records)) as server:
                yield server.address

    return serve


def test_one_hit_is_sure_unless_the_number_may_be_another_books(serving):
    records = [
        book(ISBN, OCLC, ISSN, number="a"),
        book("010 ##$a   85001234 ", number="b"),
        book("035 ##$a(OCoLC)85001234", number="c"),
        book("035 ##$a(OCoLC)ocm86001234", number="d"),
        *(book("020 ##$a080442957X", number=number) for number in "ef"),
    ]
    expected = {
        "9780306406157": (True, [("a", "ISBN")]),
        "1773189": (True, [("a", "OCLC number")]),
        "85-1234": (True, [("b", "LCCN")]),
        "85001234": (False, [("b", "LCCN"), ("c", "OCLC number")]),
        "86001234": (False, [("d", "OCLC number")]),
        "9780804429573": (False, [("e", "ISBN"), ("f", "ISBN")]),
        "9780306406158": (False, [("a", "Lacks the number")]),
        "7": (False, []),
    }
    with serving(*records) as address:
        found = {text: find(address, text) for text in expected}
        assert try_out(quick(address), no_progress).endswith("by title, ISBN, OCLC number, LCCN, ISSN.")
    assert {text: (each.is_sure, listed(each)) for text, each in found.items()} == expected
    assert "wrong check digit" in found["9780306406158"].summary()


def test_a_record_that_lacks_the_number_is_never_sure_and_is_listed_only_for_want_of_a_better():
    mention, cancelled = "500 ##$a9780306406157", "020 ##$z9780306406157"
    records = read(book(mention, number="a"), book(mention, cancelled, number="b"), book(ISBN, number="c"))
    expected = [
        [("a", "Lacks the number")],
        [("b", "ISBN, cancelled")],
        [("c", "ISBN"), ("b", "ISBN, cancelled")],
    ]
    for count, hits in enumerate(expected, 1):
        with mock_z3950(records[:count]) as server:
            found = find(server.address, "0306406152")
        assert (found.is_sure, listed(found)) == (False, hits)


def test_the_record_comes_as_it_is_now_and_as_it_was_sent():
    with mock_z3950(read(book(ISBN, number="old"))) as server:
        find(server.address, "0306406152")
        server.records[0] = (*read(new := book(ISBN, number="new")), server.records[0][1])
        assert [hit.record.raw for hit in find(server.address, "0306406152").hits] == [new]


def test_an_oclc_number_is_sought_in_each_index_that_may_have_it():
    elsewhere = when(lambda asked: asked.use != 12, z3950_mock.sending(z3950_mock.search_response(0)))
    with mock_z3950(read(book("003 OCoLC", "999 ##$a1773189", number="1773189")), elsewhere) as server:
        assert find(server.address, "1773189").is_sure


@pytest.mark.parametrize("condition", [100, 114, 235])
def test_a_failure_is_not_called_not_found(condition):
    with mock_z3950((), refusal(condition)) as server:
        summary = find(server.address, "0306406152").summary()
    assert ("no record" in summary, "server" in summary) == (False, True)


def test_nothing_is_sent_for_a_text_that_is_no_number():
    with mock_z3950() as server, pytest.raises(InputError, match="“my diary” is not an ISBN"):
        find(server.address, "my diary")
    assert server.inits == []


def test_a_trial_names_what_cannot_be_searched():
    with mock_z3950((), when(lambda asked: asked.use not in (4, 7), refusal(114))) as server:
        said = try_out(quick(server.address), no_progress)
    assert "by title, ISBN. It fails those by OCLC number, LCCN, ISSN. The server has no such index." in said


def test_a_trial_fails_if_the_records_are_not_marc():
    with (
        mock_z3950(read(book("245 10$ahistory")), on(PRESENT, refusal(239))) as server,
        pytest.raises(RequestError, match="does not send MARC 21"),
    ):
        try_out(quick(server.address), no_progress)
