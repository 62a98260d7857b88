"""Servers as they really behave: failing in passing, refusing indexes, and explaining themselves."""

import random

import pytest

from tests.workflows.supply import mock, zebra
from tests.workflows.supply.mock import at_random, explaining, honest, mock_server, refusal, refusing, sending
from tests.workflows.supply.test_matching import ISBN, ISSN, NUMBER, OCLC, SERIAL, book
from tests.workflows.supply.test_sru import FAILED, FOUND, THEIRS, books, read, unpaced

LCCN = "010 ##$a99000001"
OUT_OF_RANGE = refusal(61, "First record position out of range")
PASSING = {
    "out of range": OUT_OF_RANGE,
    "unavailable": refusal(2, "System temporarily unavailable"),
    "Alma's": refusal(200801, "Catalog search has encountered an error"),
    "502": sending(b"<html><title>Bad Gateway</title></html>", 502),
    "503": sending(b"", 503),
    "429": sending(b"", 429, Retry_After=0),
    "dropped": mock.hang_up,
    "cut short": sending(b"<searchRetrieveResponse><numberOf"),
    "no records": sending(mock.result([], total=3)),
    "in place of a record": sending(mock.result([mock.diagnostic(64, "Record temporarily unavailable")])),
}


def asked(server, name):
    return [each.parameters[name] for each in server.requests]


def indexes(server):
    return {query.partition("=")[0] for query in asked(server, "query")}


@pytest.mark.parametrize("fault", PASSING)
def test_a_server_that_fails_a_third_of_its_requests_gives_everything(look_up, fault):
    with mock_server(read(*books(150, NUMBER)), at_random(random.Random(61), [PASSING[fault]])) as server:
        results = look_up(books(160), unpaced(server.address))
    assert (results.summary(), results.failures) == ("150 supplied, 0 doubtful, 10 not found, 0 failed", [])


@pytest.mark.parametrize("seed", range(12))
def test_passing_failures_of_every_kind_beside_a_refused_index(look_up, seed):
    def numbered(*more):
        return [book(f"010 ##$a99{at + 1:06}", f"035 ##$a(OCoLC){at + 1}", *more) for at in range(40)]

    script = at_random(random.Random(seed), list(PASSING.values()), refusing(refusal(10, "No"), "bath.lccn"))
    with mock_server(read(*numbered(NUMBER)), script, page=5) as server:
        results = look_up(numbered(), unpaced(server.address))
    assert (results.summary()[:11], results.failures) == ("40 supplied", [])


def test_pages_shrink_until_the_server_can_send_them(look_up):
    def weak(handler):
        (honest if int(handler.asked.parameters["maximumRecords"]) < 10 else PASSING["502"])(handler)

    with mock_server(read(*books(10, NUMBER)), weak) as server:
        assert look_up(books(10), unpaced(server.address)).summary().startswith("10 supplied")
    assert asked(server, "maximumRecords") == ["50", "25", "12", "6", "12", "6"]


def test_out_of_range_is_not_remembered_as_nothing_found(look_up):
    with mock_server(THEIRS, OUT_OF_RANGE) as server:
        assert look_up([book(OCLC)], unpaced(server.address)).summary() == FAILED
        server.script[:] = [honest]
        assert look_up([book(OCLC)], unpaced(server.address)).summary() == FOUND


@pytest.mark.parametrize("counts", [True, False])
def test_a_server_may_call_an_empty_result_out_of_range(look_up, counts):
    def strict(handler):
        query, size = (handler.asked.parameters[name] for name in ("query", "maximumRecords"))
        (honest if "OCoLC" in query or (counts and size == "0") else OUT_OF_RANGE)(handler)

    with mock_server(THEIRS, strict) as server:
        results = look_up([book(OCLC), book(ISBN)], unpaced(server.address))
    assert (results.summary(), results.failures) == ("1 supplied, 0 doubtful, 1 not found, 0 failed", [])
    assert bool(results.notices) != counts


@pytest.mark.parametrize(
    "refuse",
    [
        refusal(16, "No"),
        refusal(16, "No", 400),
        PASSING["Alma's"],
        refusal(10, "No", 500),
        sending(b"", 400),
        sending(b"", 500),
    ],
)
def test_a_refused_index_is_named_and_the_others_are_used_whatever_the_code(look_up, refuse):
    def numbered(*more):
        return [book(f"010 ##$a99{at + 1:06}", f"035 ##$a(OCoLC){at + 1}", *more) for at in range(150)]

    with mock_server(read(*numbered(NUMBER)), refusing(refuse, "bath.lccn")) as server:
        results = look_up(numbered(), unpaced(server.address))
        assert (results.summary()[:12], results.failures, len(server.requests) < 40) == (
            "150 supplied",
            [],
            True,
        )
        assert ["The index bath.lccn cannot be searched" in each for each in results.notices] == [True]
        alone = look_up([book(LCCN)], unpaced(server.address))
    assert (alone.summary(), "bath.lccn" in alone.failures[0]) == (FAILED, True)


def test_one_identifier_that_a_server_cannot_take_loses_no_other(look_up):
    def fussy(handler):
        (refusal(27, "Bad term") if '"(OCoLC)7"' in handler.asked.parameters["query"] else honest)(handler)

    with mock_server(read(*books(40, NUMBER)), fussy) as server:
        results = look_up(books(40), unpaced(server.address))
    assert (results.summary(), len(results.failures)) == ("39 supplied, 0 doubtful, 0 not found, 1 failed", 1)


EACH_KIND = [[OCLC], [LCCN], [ISBN], [ISSN]]


def of_each_kind(*more):
    return [book(*fields, *more, leader=SERIAL) for fields in EACH_KIND]


@pytest.mark.parametrize(
    ("listed", "used"),
    [
        ("cql.serverChoice rec.identifier dc.title dc.identifier", "dc.identifier"),
        ("cql.serverChoice dc.isbn bath.isbn local.ISSN", "cql.serverChoice bath.isbn local.ISSN"),
    ],
)
def test_explain_says_which_indexes_to_use_and_is_asked_once_a_day(look_up, listed, used):
    with mock_server(read(*of_each_kind(NUMBER)), explain=explaining(*listed.split())) as server:
        for _again in range(2):
            results = look_up(of_each_kind(), unpaced(server.address))
            assert (results.summary()[:10], results.failures, results.notices) == ("4 supplied", [], [])
    assert (indexes(server), len(server.explains)) == (set(used.split()), 1)


@zebra.needs_zebra
def test_a_real_server_with_kohas_indexes(look_up, tmp_path):
    with zebra.serving(b"".join(of_each_kind(NUMBER)), tmp_path / "zebra", zebra.KOHA) as address:
        results = look_up(of_each_kind(), unpaced(address))
    assert (results.summary()[:10], results.failures, results.notices) == ("4 supplied", [], [])


def test_an_index_that_explain_lacks_is_no_failure(look_up):
    with mock_server(read(*of_each_kind(NUMBER)), explain=explaining("bath.isbn", "bath.issn")) as server:
        results = look_up(of_each_kind(), unpaced(server.address))
    assert (results.summary(), results.failures) == ("2 supplied, 0 doubtful, 2 not found, 0 failed", [])
    assert ["OCLC" in results.notices[0], "LCCN" in results.notices[1]] == [True, True]


def test_an_index_that_is_listed_and_refused_gives_way_to_the_next(look_up):
    script, explain = refusing(refusal(16, "No"), "dc.identifier"), explaining("dc.identifier")
    with mock_server(THEIRS, script, explain=explain) as server:
        results = look_up([book(OCLC)], unpaced(server.address))
    assert (results.summary(), "dc.identifier" in results.notices[0]) == (FOUND, True)


@pytest.mark.parametrize(
    "explain",
    [
        mock.hang_up,
        sending(b"", 404),
        sending(b"<html>"),
        sending(b"<!DOCTYPE a []><a/>"),
        explaining("a.b c", "dc.creator"),
    ],
)
def test_a_useless_explain_leaves_the_usual_indexes(look_up, explain):
    with mock_server(THEIRS, explain=explain) as server:
        assert look_up([book(OCLC)], unpaced(server.address)).summary() == FOUND
    assert indexes(server) == {"bath.standardIdentifier"}


def test_explain_is_asked_again_if_it_fails_in_passing(look_up):
    acts = [OUT_OF_RANGE, PASSING["502"], explaining("dc.identifier")]
    with mock_server(THEIRS, explain=lambda handler: acts.pop(0)(handler)) as server:
        look_up([book(OCLC)], unpaced(server.address))
    assert indexes(server) == {"dc.identifier"}


@pytest.mark.parametrize(
    ("own", "expected"), [("", ("MARC21-xml", "20")), ("?recordschema=plus&maximumRecords=5", ("plus", "5"))]
)
def test_the_schema_and_page_are_those_of_the_address_or_else_of_explain(look_up, own, expected):
    more = (
        '<schemaInfo><schema name="dc"/><schema name="MARC21-xml"/></schemaInfo>'
        '<configInfo><setting type="maximumRecords">20</setting></configInfo>'
    )
    with mock_server(THEIRS, explain=explaining("dc.identifier", more=more)) as server:
        assert look_up([book(OCLC)], unpaced(server.address + own)).summary() == FOUND
    assert (*asked(server, "recordSchema"), *asked(server, "maximumRecords")) == expected


@pytest.mark.parametrize(("version", "details"), [("1.2", "1.2"), ("1.2", ""), ("2.0", "2.0"), ("2.0", "")])
@pytest.mark.parametrize("status", [200, 400])
def test_a_server_is_asked_in_the_one_version_that_it_takes(look_up, version, details, status):
    def strict(handler):
        takes_it = handler.asked.parameters["version"] == version
        (honest if takes_it else refusal(5, "Unsupported version", status, details))(handler)

    with mock_server(read(*books(30, NUMBER)), strict) as server:
        results = look_up(books(30), unpaced(server.address))
    assert (results.summary()[:11], results.failures, results.notices) == ("30 supplied", [], [])
    refused = [each for each in asked(server, "version") if each != version]
    assert refused == (["1.1"] if details or version == "1.2" else ["1.1", "1.2"])


@pytest.mark.parametrize(("own", "versions"), [("", ["1.1", "1.2", "2.0"]), ("?version=1.0", ["1.0"])])
def test_a_refused_version_is_not_blamed_on_the_index(look_up, own, versions):
    with mock_server((), refusal(5, "Unsupported version")) as server:
        (failure,) = look_up(books(30), unpaced(server.address + own)).failures
    assert ("Unsupported version" in failure, "index" in failure) == (True, False)
    assert asked(server, "version") == versions


@pytest.mark.parametrize("code", [37, 38])
def test_a_server_with_no_or_is_asked_one_spelling_at_a_time(look_up, code):
    def simple(handler):
        (refusal(code, "No") if " or " in handler.asked.parameters["query"] else honest)(handler)

    theirs = [book(f"035 ##$aocm{at + 1:08}", NUMBER) for at in range(12)]
    with mock_server(read(*theirs), simple) as server:
        results = look_up(books(12), unpaced(server.address))
    assert (results.summary()[:11], results.failures, results.notices) == ("12 supplied", [], [])
    assert sum(" or " in query for query in asked(server, "query")) <= 7
