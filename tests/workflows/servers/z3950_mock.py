"""A small Z39.50 server that misbehaves to order, on the loopback interface.

It has BER of its own, so that it shares no mistake with the client. Like YAZ, it ends parts with end marks.
"""

import socket
from contextlib import contextmanager, suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer
from threading import Event, Thread
from typing import NamedTuple

UNIVERSAL, CONTEXT = 0x00, 0x80
MARC21, OPAC, XML, SUTRS = (5, 10), (5, 102), (5, 109, 10), (5, 101)
INIT, SEARCH, PRESENT, CLOSE = 20, 22, 24, 48


def part(number, content, kind=CONTEXT):
    """`content` is bytes, a number, or a list of parts."""
    first = kind | 0x20 * isinstance(content, list)
    if number < 31:
        tag = bytes([first | number])
    else:
        tag = bytes([first | 31, *[0x80 | number >> 7] * (number > 127), number & 127])
    if isinstance(content, list):
        return tag + b"\x80" + b"".join(content) + b"\0\0"
    if isinstance(content, int):
        content = content.to_bytes(content.bit_length() // 8 + 1, signed=True)
    return (
        tag + (bytes([len(content)]) if len(content) < 128 else b"\x83" + len(content).to_bytes(3)) + content
    )


def sequence(*parts):
    return part(16, list(parts), UNIVERSAL)


def arcs(syntax):
    return b"\x2a\x86\x48\xce\x13" + bytes(syntax)


def oid(syntax):
    return part(6, arcs(syntax), UNIVERSAL)


def read_part(stream):
    """Its number, its bytes or its list of parts, and its size. The client sends every length."""
    (first,), size = stream.read(1), 2
    number, more = (0, True) if first & 31 == 31 else (first & 31, False)
    while more:
        (byte,) = stream.read(1)
        number, more, size = number << 7 | byte & 127, byte > 127, size + 1
    (length,) = stream.read(1)
    if length > 127:
        size, length = size + length - 128, int.from_bytes(stream.read(length - 128))
    if not first & 0x20:
        return number, stream.read(length), size + length
    parts, left = [], length
    while left:
        *inner, used = read_part(stream)
        parts.append(inner)
        left -= used
    return number, parts, size + length


def within(parts, wanted):
    """The contents of the parts with this number, at any depth."""
    for number, content in parts:
        if number == wanted:
            yield content
        elif isinstance(content, list):
            yield from within(content, wanted)


def diagnostic(condition, detail=b""):
    return [oid((4, 1)), part(2, condition, UNIVERSAL), part(26, detail, UNIVERSAL)]


def as_record(data, syntax=MARC21):
    external = [oid(syntax), part(1, data)]
    if syntax == OPAC:
        holdings = part(2, [part(2, [part(11, b"SF487"), part(19, [sequence(part(5, b"3123"))])])])
        external = [oid(OPAC), part(0, [sequence(part(1, [oid(MARC21), part(1, data)]), holdings)])]
    return sequence(part(0, b"db"), part(1, [part(1, [part(8, external, UNIVERSAL)])]))


def in_place_of_a_record(condition):
    return sequence(part(1, [part(2, [sequence(*diagnostic(condition))])]))


def init_response(accepted=True, condition=0):
    sizes = [part(3, b"\0\xe0"), part(4, b"\0\xc0\0"), part(5, 2**20), part(6, 2**20)]
    diagnostics = sequence(sequence(part(1, [part(1, diagnostic(condition))])))
    other = part(201, [sequence(part(4, [oid((4, 2)), part(0, [diagnostics])]))])
    reason = [part(11, [part(8, [oid((10, 3)), part(0, [other])], UNIVERSAL)])] * bool(condition)
    return part(21, [*sizes, part(12, int(accepted)), part(111, "Modèle".encode("latin-1")), *reason])


def search_response(count, *more, succeeded=True):
    return part(23, [part(23, count), part(24, 0), part(25, 1), part(22, int(succeeded)), *more])


def present_response(places):
    return part(25, [part(24, len(places)), part(25, 0), part(27, 0), part(28, places)])


def closing(reason, text=b""):
    return part(48, [part(211, reason), part(3, text)])


class Request(NamedTuple):
    kind: int
    parts: list

    def number(self, wanted):
        return int.from_bytes(next(within(self.parts, wanted)))

    @property
    def terms(self):
        return list(within(self.parts, 45))

    @property
    def use(self):
        return self.number(121)

    @property
    def login(self):
        """One string, a name and a password, or nothing."""
        for ((_number, login),) in within(self.parts, 7):
            return tuple(content for _number, content in login) if isinstance(login, list) else login
        return None


# Each act answers one request.


def sending(data):
    return lambda handler: handler.wfile.write(data)


def refusal(condition, detail=b""):
    def act(handler):
        why = part(130, diagnostic(condition, detail))
        if handler.asked.kind == SEARCH:
            handler.wfile.write(search_response(0, part(26, 3), why, succeeded=False))
        else:
            handler.wfile.write(part(25, [part(24, 0), part(25, 0), part(27, 5), why]))

    return act


def hang_up(handler):
    handler.connection.shutdown(socket.SHUT_RDWR)


def cut_short(handler):
    handler.wfile.write(honest_reply(handler)[:-7])
    hang_up(handler)


def stall(handler):
    handler.server.ending.wait(30)


def drip(handler):
    handler.wfile.write(b"\xb7\x80")
    while not handler.server.ending.wait(0.02):
        handler.wfile.write(part(2, b""))


def honest_reply(handler, syntax=MARC21):
    """A search finds the records that have one of its terms as a subfield."""
    asked, server = handler.asked, handler.server
    if asked.kind == SEARCH:
        terms = {term.decode("utf-8", "replace") for term in asked.terms}
        handler.found = [record for record, values in server.records if not terms.isdisjoint(values)]
        return search_response(len(handler.found))
    sent = handler.found[asked.number(30) - 1 :][: min(asked.number(29), server.page)]
    return present_response([as_record(record.raw, syntax) for record in sent])


def honest(handler):
    handler.wfile.write(honest_reply(handler))


def on(kind, act):
    return lambda handler: (act if handler.asked.kind == kind else honest)(handler)


def when(test, act):
    """For the searches that `test` picks."""
    return on(SEARCH, lambda handler: (act if test(handler.asked) else honest)(handler))


def behind_login(login):
    return lambda handler: handler.wfile.write(
        init_response() if handler.asked.login == login else init_response(False, 1011)
    )


class _Handler(StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        server, self.found = self.server, []
        with suppress(OSError, ValueError):
            while True:
                self.asked = Request(*read_part(self.rfile)[:2])
                if self.asked.kind == CLOSE:
                    return server.closed.set()
                if self.asked.kind == INIT:
                    self.login = self.asked.login
                    server.inits.append(self.asked)
                    server.init(self)
                else:
                    server.requests.append(self.asked)
                    (server.script.pop(0) if len(server.script) > 1 else server.script[0])(self)


@contextmanager
def mock_z3950(records=(), *script, page=50, init=None):
    """Each search and each fetch gets the next act of `script`, and the last act is repeated."""
    server = ThreadingTCPServer(("127.0.0.1", 0), _Handler)
    server.daemon_threads = True
    server.records = [(each, {field.get("a").strip() for field in each.fields()}) for each in records]
    server.script, server.page, server.init = list(script or [honest]), page, init or sending(init_response())
    server.inits, server.requests, server.ending, server.closed = [], [], Event(), Event()
    server.port = server.server_address[1]
    server.address = f"z3950://127.0.0.1:{server.port}/db"
    thread = Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    try:
        yield server
    finally:
        server.ending.set()
        server.shutdown()
        server.server_close()
        thread.join()
