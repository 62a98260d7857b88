"""The SRU client, against Zebra and against a server that misbehaves. Nothing leaves this machine."""

import gzip
import shutil
import socket
import sqlite3
import ssl
import subprocess
import sys
import time
from contextlib import closing
from email.utils import formatdate
from html import escape
from itertools import pairwise
from urllib.parse import parse_qsl, urlsplit

import pytest

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.workflows.servers import cache, pacing
from marcedit_cn.workflows.servers.addresses import PRESETS, server_named
from marcedit_cn.workflows.servers.protocol import as_term
from marcedit_cn.workflows.servers.sru import connection
from marcedit_cn.workflows.servers.sru.protocol import cql, quoted, search_parameters, url
from marcedit_cn.workflows.supply.identifiers import identifiers_of
from marcedit_cn.workflows.supply.server_source import ServerSource
from marcedit_cn.workflows.supply.spellings import index_kind, query_for
from tests.records import decoded
from tests.workflows.supply import mock, zebra
from tests.workflows.supply.mock import honest, mock_server, refusal, sending
from tests.workflows.supply.test_matching import ISBN, ISSN, NUMBER, OCLC, OTHER, SERIAL, book

FOUND, FAILED = (
    "1 supplied, 0 doubtful, 0 not found, 0 failed",
    "0 supplied, 0 doubtful, 0 not found, 1 failed",
)


def books(count, *more):
    return [book(f"035 ##$a(OCoLC){at + 1}", *more) for at in range(count)]


def read(*records):
    return [Iso2709().read(each) for each in records]


def unpaced(address, fresh=False):
    return ServerSource(server_named(address)._replace(interval=0), fresh)


THEIRS = read(book(OCLC, NUMBER))


@pytest.mark.parametrize(
    ("name", "address", "version", "indexes"),
    [
        (
            "nal",
            "https://nal.alma.exlibrisgroup.com/view/sru/01NAL_INST",
            "1.2",
            "alma.lccn alma.isbn alma.issn alma.other_system_number",
        ),
        (
            "LC",
            "https://lx2.loc.gov/sru/lcdb",
            "1.1",
            "bath.lccn bath.isbn bath.issn bath.standardIdentifier",
        ),
    ],
)
def test_what_the_presets_would_ask(name, address, version, indexes):
    server, record = server_named(name), decoded("010 ##$asn 85001234 ", ISBN, ISSN, OCLC)
    lccn, isbn, issn, control = indexes.split()
    queries = [query_for(server.indexes[index_kind(each)], [each]) for each in identifiers_of(record)]
    clauses = [*map(cql, queries)]
    assert clauses[:3] == [
        f'{lccn}="sn85001234" or {lccn}="sn 85001234" or {lccn}="sn85-1234"',
        f'{isbn}="9780306406157" or {isbn}="0306406152"',
        f'{issn}="0378-5955" or {issn}="03785955"',
    ]
    assert all(f'{control}="{each}"' in clauses[3] for each in ("(OCoLC)1773189", "(OCoLC)ocm01773189"))
    parameters = search_parameters(server, queries[1], 51, 50, "marcxml")
    base, _mark, query = url(server, server.version, parameters).partition("?")
    assert (base, " " in query) == (address, False)
    assert dict(parse_qsl(query)) == {
        "version": version,
        "operation": "searchRetrieve",
        "recordSchema": "marcxml",
        "maximumRecords": "50",
        "startRecord": "51",
        "query": clauses[1],
    }


def test_an_address_keeps_its_own_parameters_and_hides_them_from_messages():
    server = server_named("http://me:secret@127.0.0.1:9/db?key=k&version=1.2&operation=explain#top")
    asked = dict(parse_qsl(urlsplit(url(server, "1.1", {"operation": "searchRetrieve"})).query))
    assert (asked["key"], asked["version"], asked["operation"]) == ("k", "1.2", "searchRetrieve")
    assert server.name == "127.0.0.1:9/db"


@pytest.mark.parametrize(
    "address", ["ftp://127.0.0.1/db", "http://", "http://127.0.0.1:port/", "http://[::1/"]
)
def test_a_bad_address_is_refused(address):
    with pytest.raises(InputError, match="not a server's address"):
        server_named(address)


def test_an_alma_address_gets_almas_indexes():
    alma, other = (server_named(f"http://127.0.0.1:9/{path}") for path in ("view/sru/01TEST_INST", "sru"))
    assert (alma.indexes, alma.version, other.indexes) == (
        PRESETS["nal"].indexes,
        "1.2",
        PRESETS["lc"].indexes,
    )


def test_record_text_is_quoted():
    assert quoted(as_term('a" or b="*?^\\\n')) == r'"a\" or b=\"\*\?\^\\"'


ODD = '035 ##$a(X) 1" or dc.title="poultry*\\'
SPELLED_APART = [
    (OCLC, "035 ##$aocm01773189"),
    (ISBN, "020 ##$a9780306406157 (pbk.)"),
    ("010 ##$asn 85001234 ", "010 ##$asn85-1234"),
    (ISSN, "022 ##$a03785955"),
    (ODD, ODD),
    ('245 10$aWhy "hens"? Été *', '245 10$aWhy "hens"? Été *'),
    ("035 ##$a(OCoLC)7$z(OCoLC)8", "035 ##$a(OCoLC)8"),
    ("035 ##$a(OCoLC)9", "035 ##$a(Other)9"),
]


@zebra.needs_zebra
@pytest.mark.parametrize("database", [zebra.BATH, zebra.ALMA])
def test_each_index_of_a_real_server(look_up, tmp_path, database):
    with zebra.serving(
        b"".join(book(each[1], NUMBER, leader=SERIAL) for each in SPELLED_APART), tmp_path / "zebra", database
    ) as address:
        preset = PRESETS["nal" if database == zebra.ALMA else "lc"]
        results = look_up(
            [book(each[0], leader=SERIAL) for each in SPELLED_APART],
            ServerSource(preset._replace(address=address, interval=0)),
        )
    assert results.failures == []
    assert [each.outcome.value for each in results.answers] == ["supplied"] * 5 + ["doubtful"] * 2 + [
        "not found"
    ]


@zebra.needs_zebra
def test_a_real_server_is_paged_to_the_record_that_disagrees(look_up, tmp_path):
    with zebra.serving(book(OCLC, NUMBER) * 120 + book(OCLC, OTHER), tmp_path / "zebra") as address:
        assert "disagree" in look_up([book(OCLC)], unpaced(address)).answers[0].offers[1].doubt


@zebra.needs_zebra
def test_an_index_that_a_real_server_lacks_loses_only_its_own_records(look_up, tmp_path):
    theirs = book(OCLC, NUMBER) + book(ISSN, NUMBER, leader=SERIAL)
    with zebra.serving(theirs, tmp_path / "zebra", without=["bath.issn"]) as address:
        results = look_up([book(ISSN, leader=SERIAL), book(OCLC)], unpaced(address))
        lost = look_up([book(OCLC)], unpaced(address + "x"))
    assert [each.outcome.value for each in results.answers] == ["failed", "supplied"]
    assert "The index bath.issn cannot be searched" in results.failures[0]
    assert (lost.summary(), len(lost.failures)) == (FAILED, 1)


def test_only_the_identifiers_of_records_that_lack_the_number_are_sent(look_up):
    ours = [book(OCLC, "100 1#$aPrivate", "590 ##$aPrivate", number="Private"), book(ISBN, NUMBER)]
    with mock_server(THEIRS) as server:
        assert look_up(ours[1:], server.address).answers == server.requests == []
        assert look_up(ours, server.address).summary() == FOUND
    (request,) = server.requests
    assert not any(
        word in str(request) for word in ("Private", "Poultry", "0306406152", "Cookie", "Authorization")
    )
    assert request.headers["User-Agent"].startswith("marcedit-cn/")


def test_queries_are_batched_paged_and_paced(look_up):
    with mock_server(read(*books(20, NUMBER)), page=7) as server:
        assert look_up(books(20), server.address).summary().startswith("20 supplied")
    assert 3 <= len(server.requests) <= 5
    assert "8" in [each.parameters["startRecord"] for each in server.requests]
    assert server.requests[-1].time - server.requests[0].time > 0.15 * (len(server.requests) - 2)
    assert max(len(each.target) for each in server.requests) < 4000


@pytest.mark.parametrize("refuse", [refusal(38, "Too many boolean operators"), sending(b"", 414)])
def test_a_query_that_is_too_long_is_halved(look_up, refuse):
    def fussy(handler):
        (refuse if len(handler.path) > 1000 else honest)(handler)

    with mock_server(read(*books(30, NUMBER)), fussy) as server:
        results = look_up(books(30), unpaced(server.address))
    assert (results.summary()[:11], results.failures) == ("30 supplied", [])


@pytest.mark.parametrize(("status", "dated"), [(429, False), (503, True)])
def test_retry_after_is_honoured(look_up, status, dated):
    def busy(handler):
        sending(b"", status, Retry_After=formatdate(time.time() + 2, usegmt=True) if dated else 1)(handler)

    with mock_server(THEIRS, busy, honest) as server:
        assert look_up([book(OCLC)], unpaced(server.address)).summary() == FOUND
    assert [after.time - before.time >= 0.95 for before, after in pairwise(server.requests)] == [True]


def test_a_long_retry_after_ends_the_search_and_holds_for_the_next(look_up):
    with mock_server(THEIRS, sending(b"", 429, Retry_After=3600), honest) as server:
        for _again in range(2):
            assert "asks for a wait" in look_up([book(OCLC)], unpaced(server.address)).failures[0]
    assert len(server.requests) == 1


def to_another_name(handler):
    sending(b"", 302, Location=f"http://localhost:{handler.server.server_port}{handler.path}")(handler)


GOOD = mock.result([mock.xml_of(THEIRS[0])])
ENTITIES = b'<!DOCTYPE r [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'
FAULTS = {
    "The server says: Out of order": refusal(1, "Out of order"),
    "The server says: Withheld": sending(mock.result([mock.diagnostic(64, "Withheld")])),
    "a web page, not an SRU reply. “Sign in”": sending(b"<!DOCTYPE html><html><title>Sign in</title><br>"),
    "HTTP error 500. “Oops & ␛”": sending(b"<html><title>Oops &amp; \x1b</title></html>", 500),
    "HTTP error 404": sending(b"", 404),
    "connection was dropped": mock.hang_up,
    "dropped before": sending(GOOD[:200], Content_Length=len(GOOD)),
    "cut short": sending(GOOD[:-20]),
    "is not XML": sending(b"junk", Content_Encoding="gzip"),
    "not an SRU search result": sending(b"<explainResponse/>"),
    "document type": sending(ENTITIES + GOOD.partition(b"?>")[2].replace(b"SF487", b"&b;")),
    "cannot be read as MARC": sending(mock.result(["<dc><title>Poultry</title></dc>"])),
    "does not send all": sending(mock.result([], total=3)),
    "too many to compare": sending(mock.result([], total=10**6)),
    "larger than the limit": sending(gzip.compress(b" " * 2**25), Content_Encoding="gzip"),
    "did not answer": mock.stall,
    "in time": mock.drip,
    "points to http://localhost:": to_another_name,
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_told_keeps_what_was_found_and_is_not_cached(look_up, monkeypatch, message):
    monkeypatch.setattr(pacing, "REPLY_SECONDS", 0.4 if "time" in message or "answer" in message else 20)
    ours = [book(ISBN), book(OCLC)]
    with mock_server([*read(book(ISBN, NUMBER)), *THEIRS], honest, FAULTS[message]) as server:
        results = look_up(ours, unpaced(server.address))
        assert [each.outcome.value for each in results.answers] == ["supplied", "failed"]
        assert [message in each and each.startswith("127.0.0.1:") for each in results.failures] == [True]
        server.script[:] = [honest]
        assert look_up(ours, unpaced(server.address)).summary().startswith("2 supplied")


def test_a_server_that_keeps_failing_is_left_alone_and_the_next_source_is_used(look_up):
    with mock_server((), refusal(1, "Out of order")) as server:
        results = look_up(books(300), unpaced(server.address), books(1, NUMBER))
    assert (len(server.requests), results.summary()) == (
        12,
        "1 supplied, 0 doubtful, 0 not found, 299 failed",
    )


def test_a_server_that_is_not_there(look_up):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        results = look_up([book(OCLC)], f"http://127.0.0.1:{unheard.getsockname()[1]}/db")
    assert (results.summary(), "cannot be reached" in results.failures[0]) == (FAILED, True)


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("openssl"), reason="needs OpenSSL's own store"
)
def test_https_needs_a_certificate_that_the_system_trusts(look_up, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*command.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with mock_server(THEIRS, tls=context) as server:
        assert "secure connection" in look_up([book(OCLC)], server.address).failures[0]
        assert server.requests == []
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert look_up([book(OCLC)], server.address).summary() == FOUND


@pytest.mark.parametrize(
    "script",
    [
        [mock.hang_up, honest],
        [lambda handler: sending(b"", 301, Location="/moved" + handler.path)(handler), honest],
        [sending(gzip.compress(GOOD), Content_Encoding="gzip")],
        [sending(mock.result([escape(mock.xml_of(THEIRS[0]))]))],
        [sending(mock.result(["<record><leader>&</record>", mock.xml_of(THEIRS[0])]))],
        [sending(mock.result([mock.xml_of(THEIRS[0])], total=9))],
    ],
    ids=["dropped once", "moved", "packed", "as a string", "beside a broken record", "the same page again"],
)
def test_the_record_still_arrives(look_up, script):
    with mock_server(THEIRS, *script) as server:
        assert look_up([book(OCLC)], unpaced(server.address)).summary() == FOUND


def test_cancel_does_not_wait_for_the_server_and_keeps_what_was_found(look_up):
    def progress(_fraction):
        if len(server.requests) > 1:
            raise CancelledError

    with mock_server(read(book(ISBN, NUMBER)), honest, mock.stall) as server:
        results = look_up([book(ISBN), book(OCLC)], unpaced(server.address), progress=progress)
    assert (results.cancelled, results.failures) == (True, [])
    assert results.summary() == "1 supplied, 0 doubtful, 0 not found, 0 failed, 1 not looked up"


def test_answers_are_cached_for_a_day_whatever_batch_they_came_in(look_up, home):
    with mock_server(read(*books(2, NUMBER))) as server:

        def requests_for(ours, fresh=False):
            server.requests.clear()
            assert look_up(ours, unpaced(server.address, fresh)).summary().startswith("2 supplied")
            return len(server.requests)

        assert [requests_for(books(4)), requests_for(books(3)[::-1]), requests_for(books(3), True)] == [
            1,
            0,
            1,
        ]
        path = home / "cache" / f"sru-{cache.CACHE_VERSION}.sqlite"
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("UPDATE answers SET time = time - 90000")
        assert requests_for(books(3)) == 1
        path.write_bytes(b"damaged" * 1000)
        assert [requests_for(books(3)) for _again in range(3)] == [1, 1, 0]


@pytest.fixture
def proxy(monkeypatch):
    with mock_server(THEIRS) as server:
        for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
            monkeypatch.delenv(name.upper(), raising=False)
            monkeypatch.setenv(name, f"http://me:pw@127.0.0.1:{server.server_port}" * (name != "no_proxy"))
        yield server


def test_the_proxy_is_not_used_for_this_machine(look_up, proxy):
    with mock_server(THEIRS) as server:
        assert look_up([book(OCLC)], server.address).summary() == FOUND
    assert (len(server.requests), proxy.requests) == (1, [])


def test_the_proxy_is_used_for_any_other(look_up, proxy, monkeypatch):
    assert all(
        connection.proxy_for(each.address).endswith(str(proxy.server_port)) for each in PRESETS.values()
    )
    monkeypatch.setattr(connection, "is_loopback", lambda _host: False)
    with mock_server() as server:
        assert look_up([book(OCLC)], server.address).summary() == FOUND
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert connection.proxy_for(server.address) == ""
    assert (proxy.requests[0].target.startswith(server.address), server.requests) == (True, [])
    assert "Proxy-Authorization" in proxy.requests[0].headers


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_wants_a_login_is_named_without_its_password(look_up, proxy, monkeypatch, scheme):
    monkeypatch.setattr(connection, "is_loopback", lambda _host: False)
    proxy.script[:] = [sending(b"", 407)]
    with mock_server() as server:
        results = look_up(books(9), unpaced(server.address.replace("http", scheme)))
    (failure,) = results.failures
    assert f"The proxy 127.0.0.1:{proxy.server_port} wants a login" in failure
    assert (f"{scheme}_proxy" in failure, "me:pw" in failure, server.requests) == (True, False, [])
