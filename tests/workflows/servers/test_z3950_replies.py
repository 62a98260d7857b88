"""The decoder, fuzzed: whatever comes, it gives a reply or a RequestError."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marcedit_cn.workflows.servers import pacing
from marcedit_cn.workflows.servers.protocol import RequestError
from marcedit_cn.workflows.servers.z3950 import framing, replies
from tests.records import iso
from tests.workflows.servers import z3950_mock as mock
from tests.workflows.servers.z3950_mock import part

RECORD = iso("070 0#$aSF487$b.P68")
XML = b'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader></record>'
PLACES = [
    mock.as_record(RECORD),
    mock.as_record(RECORD, mock.OPAC),
    mock.as_record(XML, mock.XML),
    mock.in_place_of_a_record(14),
]
SOUND = [
    mock.init_response(),
    mock.init_response(False, 1011),
    mock.search_response(3),
    mock.search_response(0, part(205, [mock.sequence(*mock.diagnostic(114, b"9"))]), succeeded=False),
    mock.closing(7, b"Idle"),
    *(mock.present_response([place]) for place in PLACES),
]
READERS = {
    "initResponse": replies.require_accepted,
    "searchResponse": replies.count_found,
    "presentResponse": lambda response: replies.records_sent(response, 9, ""),
}


def framed(data, piece=2**16):
    pieces = (data[at : at + piece] for at in range(0, len(data), piece))

    def receive():
        for each in pieces:
            return each
        raise pacing.dropped()

    return framing.next_message(receive)


def read_in_every_way(data):
    for expected, reader in READERS.items():
        try:
            answer = reader(replies.read(framed(data), expected))
        except RequestError as error:
            assert str(error).isprintable() and 0 < len(str(error)) < 400
        else:
            for record in getattr(answer, "records", ()):
                assert len(record.fields()) == len(record.tags)


@st.composite
def damaged(draw):
    data = bytearray(draw(st.sampled_from(SOUND)))
    for _each in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 2))] = draw(st.binary(max_size=2))
    return bytes(data)


# Well-formed BER with the protocol's own numbers gets past the framing, which damaged bytes seldom do.
NUMBERS = st.sampled_from([0, 1, 2, 3, 6, 8, 11, 12, 16, 22, 23, 24, 25, 26, 27, 28, 130, 201, 205, 211])
KINDS = st.sampled_from([mock.CONTEXT, mock.UNIVERSAL])
TREES = st.recursive(
    st.builds(part, NUMBERS, st.binary(max_size=9) | st.integers() | st.just(mock.arcs(mock.OPAC)), KINDS),
    lambda inner: st.builds(part, NUMBERS, st.lists(inner, max_size=4), KINDS),
    max_leaves=8,
)


@settings(max_examples=600)
@given(damaged())
def test_damaged_replies(data):
    read_in_every_way(data)


@given(TREES, st.sampled_from([mock.MARC21, mock.OPAC, (4, 2), (10, 3)]), st.integers(0, 2))
def test_replies_with_parts_that_do_not_belong(tree, syntax, encoding):
    external = part(8, [mock.oid(syntax), part(encoding, tree if encoding else [tree])], mock.UNIVERSAL)
    for data in (
        mock.search_response(1, tree),
        mock.search_response(0, part(205, [external])),
        mock.present_response([tree]),
        mock.present_response([mock.sequence(part(1, [part(1, [external])]))]),
    ):
        read_in_every_way(data)


@pytest.mark.parametrize("piece", [1, 7, 2**16])
def test_each_kind_of_record_is_read_in_whatever_pieces_it_comes(piece):
    response = replies.read(framed(mock.present_response(PLACES), piece), "presentResponse")
    reply = replies.records_sent(response, 4, "")
    assert ([record.raw for record in reply.records], reply.places) == ([RECORD, RECORD, XML], 4)
    assert "14" in reply.flaw


def test_no_beginning_of_a_reply_is_taken_for_the_whole():
    data = mock.present_response(PLACES)
    for size in range(len(data)):
        with pytest.raises(RequestError, match="dropped"):
            framed(data[:size])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xb7\x84\x7f\xff\xff\xff", "larger than the limit"),
        (b"\xb7\x80\x82\xfe" + b"\xff" * 126, "larger than the limit"),
        (b"\xb7\x80" * 5000, "damaged"),
        (b"\xbf" + b"\xff" * 5000, "damaged"),
        (b"\xb7\x80" + b"\x82\0" * 200_000, "damaged"),
        (b"\xb7\x80\x82\x80", "damaged"),
        (b"\xb7\x02\x82\x05\0", "damaged"),
        (b"HTTP/1.1 400", "not Z39.50"),
        (mock.search_response(10**5000), "damaged"),
        (part(23, [part(23, 1)]), "damaged"),
    ],
    ids=[
        "long",
        "long part",
        "deep",
        "tag",
        "many parts",
        "no length",
        "overrun",
        "HTTP",
        "count",
        "lacking",
    ],
)
def test_limits(data, message):
    with pytest.raises(RequestError, match=message):
        replies.read(framed(data), "searchResponse")
