"""Look-ups over Z39.50: against Zebra, YAZ's test server and a mock, all on the loopback interface."""

import random
import socket

import pytest

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.workflows.servers import pacing, passwords
from marcedit_cn.workflows.servers.addresses import server_named
from marcedit_cn.workflows.servers.client import connected
from marcedit_cn.workflows.servers.protocol import Query, RequestError
from marcedit_cn.workflows.servers.z3950 import messages, protocol
from tests.workflows.servers import z3950_mock as mock
from tests.workflows.servers.z3950_mock import PRESENT, SEARCH, honest, mock_z3950, on, refusal, sending, when
from tests.workflows.supply import zebra
from tests.workflows.supply.keystore import all_bytes
from tests.workflows.supply.test_matching import ISBN, NUMBER, OCLC, OTHER, SERIAL, book
from tests.workflows.supply.test_sru import FAILED, FOUND, SPELLED_APART, THEIRS, books, read, unpaced

PASSING = {
    "temporary": refusal(2),
    "unspecified": refusal(100),
    "dropped": mock.hang_up,
    "cut short": mock.cut_short,
    "closed": sending(mock.closing(7)),
    "damaged": sending(b"\xb7\x03\x97\x05\0"),
    "lost what it found": on(PRESENT, refusal(30)),
    "no records": on(PRESENT, sending(mock.present_response([]))),
    "in place of a record": on(PRESENT, sending(mock.present_response([mock.in_place_of_a_record(14)]))),
    "failed, with a count": on(SEARCH, sending(mock.search_response(1, succeeded=False))),
}


def outcomes(results):
    return [each.outcome.value for each in results.answers]


def searches(server):
    return [each for each in server.requests if each.kind == SEARCH]


@pytest.mark.parametrize(
    ("address", "name", "database"),
    [
        ("z3950://ann:hush@127.0.0.1:9/a%20b", "127.0.0.1:9/a%20b", "a b"),
        ("Z39.50s://[::1]/a+b?encoding=CP1250", "[::1]/a+b", "a+b"),
    ],
)
def test_an_address(address, name, database):
    assert (server_named(address).name, server_named(address).database) == (name, database)


@pytest.mark.parametrize(
    ("rest", "message"),
    [(":9/", "lacks the name of a database"), (":x/db", "not a server's"), ("/db?encoding=x", "not one of")],
)
def test_a_bad_address_is_refused_without_its_password(rest, message):
    with pytest.raises(InputError, match=message) as refused:
        server_named(f"z3950://ann:hush@127.0.0.1{rest}")
    assert "hush" not in str(refused.value)


@zebra.needs_zebra
def test_each_index_of_a_real_server(look_up, tmp_path):
    theirs = b"".join(book(each[1], NUMBER, leader=SERIAL) for each in SPELLED_APART)
    with zebra.serving(theirs, tmp_path / "zebra") as address:
        ours = [book(each[0], leader=SERIAL) for each in SPELLED_APART]
        results = look_up(ours, unpaced(zebra.over_z3950(address)))
    assert (results.failures, outcomes(results)) == ([], ["supplied"] * 5 + ["doubtful"] * 2 + ["not found"])


@zebra.needs_zebra
def test_a_real_server_is_paged_to_the_record_that_disagrees_and_names_a_wrong_database(look_up, tmp_path):
    with zebra.serving(book(OCLC, NUMBER) * 120 + book(OCLC, OTHER), tmp_path / "zebra") as address:
        address = zebra.over_z3950(address)
        assert "disagree" in look_up([book(OCLC)], unpaced(address)).answers[0].offers[1].doubt
        assert [
            "no such database" in each for each in look_up(books(9), unpaced(address + "x")).failures
        ] == [True]


@zebra.needs_zebra
def test_a_real_server_that_sends_only_xml(look_up, tmp_path):
    with zebra.serving(book(OCLC, NUMBER), tmp_path / "zebra", xml_only=True) as address:
        assert look_up([book(OCLC)], unpaced(zebra.over_z3950(address))).summary() == FOUND


@zebra.needs_zebra
def test_a_real_servers_login(look_up, tmp_path):
    with zebra.serving(book(OCLC, NUMBER), tmp_path / "zebra", login="ann:hush") as address:
        right, wrong = (
            passwords.with_login(zebra.over_z3950(address), "ann", each) for each in ("hush", "x")
        )
        assert "refused the login" in look_up([book(OCLC)], unpaced(wrong)).failures[0]
        assert look_up([book(OCLC)], unpaced(right)).summary() == FOUND


@zebra.needs_ztest
@pytest.mark.parametrize("form", [(messages.MARC21, "F"), (messages.XML, "marcxml"), (messages.OPAC, "F")])
def test_each_format_of_yazs_test_server(tmp_path, monkeypatch, form):
    """It finds as many records as its term says."""
    monkeypatch.setattr(protocol, "_FORMATS", [form])
    with (
        zebra.ztest(tmp_path) as address,
        connected(server_named(address + "?maximumRecords=5"), lambda: None) as client,
    ):
        pages = list(client.pages(Query("1=7", ("12",))))
        with pytest.raises(RequestError, match="too many to compare"):
            list(client.pages(Query("1=7", ("9999",))))
    assert [*map(len, pages)] == [5, 5, 2]
    assert pages[0][0].first("245").get("a") == "How to program a computer"


def test_one_connection_serves_all_and_only_identifiers_are_sent(look_up):
    ours = [book(f"035 ##$a(OCoLC){at + 1}", "100 1#$aPrivate") for at in range(20)]
    with mock_z3950(read(*books(20, NUMBER)), page=3) as server:
        assert look_up(ours, unpaced(server.address)).summary().startswith("20 supplied")
        assert server.closed.wait(20)
    assert ([each.login for each in server.inits], len(searches(server))) == ([None], 5)
    assert "Private" not in str(server.requests)


@pytest.mark.parametrize("fault", PASSING)
def test_a_server_that_fails_a_fifth_of_its_messages_gives_everything(look_up, fault):
    chance = random.Random(210)

    def act(handler):
        (PASSING[fault] if chance.random() < 1 / 5 else honest)(handler)

    with mock_z3950(read(*books(60, NUMBER)), act) as server:
        results = look_up(books(64), unpaced(server.address))
    assert (results.summary(), results.failures) == ("60 supplied, 0 doubtful, 4 not found, 0 failed", [])


def test_a_server_that_hangs_up_after_each_page(look_up):
    def once(handler):
        honest(handler)
        mock.hang_up(handler)

    with mock_z3950(read(*books(12, NUMBER)), on(PRESENT, once), page=2) as server:
        assert look_up(books(12), unpaced(server.address)).summary().startswith("12 supplied")


@pytest.mark.parametrize("condition", [3, 6, 110])
def test_a_server_with_no_or_is_asked_one_spelling_at_a_time(look_up, condition):
    with mock_z3950(
        read(*books(9, NUMBER)), when(lambda asked: len(asked.terms) > 1, refusal(condition))
    ) as server:
        results = look_up(books(9), unpaced(server.address))
    assert (results.summary()[:10], results.failures) == ("9 supplied", [])
    assert sum(len(each.terms) > 1 for each in searches(server)) <= 4


def test_a_refused_index_gives_way_to_a_wider_one(look_up):
    with mock_z3950(THEIRS, when(lambda asked: asked.use != 1016, refusal(114))) as server:
        results = look_up([book(OCLC)], unpaced(server.address))
    assert (results.summary(), [each.use for each in searches(server)]) == (FOUND, [1007, 1211, 1016])
    assert "1=1007, 1=1211" in results.notices[0]


def test_one_record_that_cannot_be_sent_loses_no_other(look_up):
    theirs = read(*books(9, NUMBER))

    def fussy(handler):
        (refusal(238) if theirs[1] in handler.found else honest)(handler)

    with mock_z3950(theirs, on(PRESENT, fussy)) as server:
        assert (
            look_up(books(9), unpaced(server.address)).summary()
            == "8 supplied, 0 doubtful, 0 not found, 1 failed"
        )


def endless(handler):
    handler.wfile.write(b"\xb7\x80")
    while True:
        handler.wfile.write(mock.part(2, bytes(2**20)))


FAULTS = {
    "diagnostic is 1 (Out of ␛ order)": refusal(1, b"Out of \x1b order"),
    "no such database": refusal(235),
    "does not send MARC 21": on(PRESENT, refusal(239)),
    "too large for the server": on(PRESENT, sending(mock.present_response([mock.in_place_of_a_record(17)]))),
    "cannot be read as MARC": on(
        PRESENT, sending(mock.present_response([mock.as_record(b"Poultry", mock.SUTRS)]))
    ),
    "in the reply cannot be read": on(
        PRESENT, sending(mock.present_response([mock.as_record(THEIRS[0].raw[:-9])]))
    ),
    "does not send all": PASSING["no records"],
    "closed the connection. The server says: Idle": sending(mock.closing(7, b"Idle")),
    "connection was dropped": mock.hang_up,
    "dropped before": mock.cut_short,
    "is damaged": sending(mock.init_response()),
    "too many to compare": lambda handler: handler.wfile.write(
        mock.search_response(10**6) if handler.asked.kind == SEARCH else mock.present_response([])
    ),
    "larger than the limit": endless,
    "did not answer": mock.stall,
    "in time": mock.drip,
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_told_keeps_what_was_found_and_is_not_cached(look_up, monkeypatch, message):
    monkeypatch.setattr(pacing, "MOST_BYTES", 2**21)
    ours = [book(ISBN), book(OCLC)]

    def fault(handler):
        if handler.asked.kind == SEARCH:
            mock.honest_reply(handler)
        FAULTS[message](handler)

    def then_hurry(handler):
        if "time" in message or "answer" in message:
            monkeypatch.setattr(pacing, "REPLY_SECONDS", 0.4)
        honest(handler)

    with mock_z3950([*read(book(ISBN, NUMBER)), *THEIRS], honest, then_hurry, fault) as server:
        results = look_up(ours, unpaced(server.address))
        assert outcomes(results) == ["supplied", "failed"]
        assert results.failures and all(
            message in each and each[:10] == "127.0.0.1:" for each in results.failures
        )
        server.script[:] = [honest]
        monkeypatch.setattr(pacing, "REPLY_SECONDS", 45)
        assert look_up(ours, unpaced(server.address)).summary().startswith("2 supplied")


def test_a_server_that_is_not_there_or_speaks_another_protocol(look_up):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        results = look_up([book(OCLC)], f"z3950://127.0.0.1:{unheard.getsockname()[1]}/db")
    assert (results.summary(), "cannot be reached" in results.failures[0]) == (FAILED, True)
    with mock_z3950(init=sending(b"HTTP/1.1 400 Bad Request\r\n\r\n")) as server:
        results = look_up(books(9), server.address)
    assert (["not Z39.50" in each for each in results.failures], len(server.inits)) == ([True], 1)


def test_cancel_does_not_wait_for_the_server_and_keeps_what_was_found(look_up):
    def progress(_fraction):
        if len(server.requests) > 2:
            raise CancelledError

    with mock_z3950(read(book(ISBN, NUMBER)), honest, honest, mock.stall) as server:
        results = look_up([book(ISBN), book(OCLC)], unpaced(server.address), progress=progress)
    assert (results.cancelled, results.failures, outcomes(results)[0]) == (True, [], "supplied")


@pytest.mark.parametrize("login", ["ann/hush €@".encode(), (b"ann", "hush €@".encode())])
def test_a_stored_password_is_sent_in_the_form_that_the_server_takes(look_up, home, login):
    with mock_z3950(THEIRS, init=mock.behind_login(login)) as server:
        name = passwords.keep(passwords.with_login(server.address, "ann", "hush €@"))
        assert look_up([book(OCLC)], unpaced(name)).summary() == FOUND
        other = look_up([book(OCLC)], unpaced(name + "2"))
    assert "No password is stored" in other.failures[0]
    assert b"hush" not in all_bytes(home) + name.encode()


@pytest.mark.parametrize(
    ("init", "act"),
    [
        (mock.behind_login(b"bob"), honest),
        (sending(mock.init_response(False)), honest),
        (None, refusal(1014)),
    ],
    ids=["with a reason", "with none", "at the search"],
)
def test_a_refused_login_is_tried_once_in_each_form(look_up, init, act):
    with mock_z3950(THEIRS, act, init=init) as server:
        results = look_up(books(50), unpaced(passwords.with_login(server.address, "ann", "hush")))
    assert [each.login for each in server.inits] == [b"ann/hush", (b"ann", b"hush")]
    assert ["Check the name" in each and "hush" not in each for each in results.failures] == [True]


@pytest.mark.parametrize("syntax", [mock.XML, mock.OPAC])
def test_the_format_that_a_server_has_is_found_once(look_up, syntax):
    def fussy(handler):
        has_it = next(mock.within(handler.asked.parts, 104)) == mock.arcs(syntax)
        (sending(mock.honest_reply(handler, syntax)) if has_it else refusal(239))(handler)

    theirs = read(*books(3, NUMBER))
    if syntax == mock.XML:
        theirs = [MarcXml().read(MarcXml().write(each, "utf-8")) for each in theirs]
    with mock_z3950(theirs, on(PRESENT, fussy), page=1) as server:
        assert look_up(books(3), unpaced(server.address)).summary().startswith("3 supplied")
    assert len(server.requests) == {mock.XML: 6, mock.OPAC: 7}[syntax]


@pytest.mark.parametrize(
    ("title", "encoding", "code", "told"),
    [
        ("Élevage à Zürich", "marc-8", " ", ""),
        ("Élevage à Zürich", "marc-8", "a", ""),
        ("Élevage à Zürich", "utf-8", " ", ""),
        ("Птицеводство", "cp1251", " ", "?encoding=cp1251"),
    ],
)
def test_a_record_is_read_in_the_encoding_that_it_is_in_from_the_cache_too(
    look_up, title, encoding, code, told
):
    (record,) = read(book(OCLC, NUMBER, f"245 10$a{title}"))
    data = Iso2709().write(record, encoding)
    with mock_z3950(read(data[:9] + code.encode() + data[10:])) as server:
        for _again in range(2):
            assert (
                look_up([book(OCLC, f"245 10$a{title}")], unpaced(server.address + told)).summary() == FOUND
            )
    assert len(searches(server)) == 1


def test_a_title_is_sought_without_its_accents_too(look_up):
    with mock_z3950() as server:
        look_up([book("245 10$aÉlevage")], unpaced(server.address))
    assert [(each.use, each.terms) for each in searches(server)] == [(4, ["Élevage".encode(), b"Elevage"])]
