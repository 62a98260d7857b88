"""A small SRU server that misbehaves to order, on the loopback interface."""

import re
import time
from base64 import b64encode
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from marcedit_cn.marc.marcxml import MarcXml


class Request(NamedTuple):
    time: float
    target: str
    parameters: dict
    headers: dict


def envelope(inside, total=0):
    return (
        '<?xml version="1.0"?><s:searchRetrieveResponse xmlns:s="http://www.loc.gov/zing/srw/">'
        f"<s:numberOfRecords>{total}</s:numberOfRecords>{inside}</s:searchRetrieveResponse>"
    ).encode()


def diagnostic(code, message, details=""):
    uri = f"<uri>info:srw/diagnostic/1/{code}</uri>"
    return f"<diagnostic>{uri}<details>{details}</details><message>{message}</message></diagnostic>"


def refusal(code, message, status=200, details=""):
    return sending(envelope(f"<s:diagnostics>{diagnostic(code, message, details)}</s:diagnostics>"), status)


def xml_of(record):
    return MarcXml().write(record, "utf-8").decode()


def result(datas, total=None, first=1):
    records = "".join(
        f"<s:record><s:recordData>{data}</s:recordData><s:recordPosition>{at}</s:recordPosition></s:record>"
        for at, data in enumerate(datas, first)
    )
    return envelope(f"<s:records>{records}</s:records>", len(datas) if total is None else total)


def sending(body, status=200, **headers):
    def act(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return act


def hang_up(handler):
    pass


def stall(handler):
    handler.server.ending.wait(30)


def drip(handler):
    sending(b"", Content_Length=10**6)(handler)
    while not handler.server.ending.wait(0.02):
        handler.wfile.write(b" ")


def honest(handler):
    """Finds the records that have one of the query's terms as a subfield."""
    server, asked = handler.server, handler.asked.parameters
    terms, start = set(re.findall(r'="((?:[^"\\]|\\.)*)"', asked["query"])), int(asked["startRecord"])
    found = [each for each, values in server.records if not terms.isdisjoint(values)]
    size = min(server.page, int(asked["maximumRecords"]))
    sending(result([*map(xml_of, found[start - 1 :][:size])], len(found), start))(handler)


def explaining(*indexes, more=""):
    names = (index.partition(".") for index in indexes)
    listed = "".join(
        f'<index><map><name set="{group}">{name}</name></map></index>' for group, _dot, name in names
    )
    inside = (
        f'<explain xmlns="http://explain.z3950.org/dtd/2.0/"><indexInfo>{listed}</indexInfo>{more}</explain>'
    )
    return sending(
        f"<explainResponse><record><recordData>{inside}</recordData></record></explainResponse>".encode()
    )


def refusing(refuse, *indexes):
    return lambda handler: (refuse if handler.asked.parameters["query"].startswith(indexes) else honest)(
        handler
    )


def at_random(chance, faults, otherwise=honest):
    """It fails a third of its requests."""
    return lambda handler: (chance.choice(faults) if chance.random() < 1 / 3 else otherwise)(handler)


def behind_login(login):
    wanted = f"Basic {b64encode(login).decode()}"
    return lambda handler: (
        honest if handler.asked.headers.get("Authorization") == wanted else sending(b"", 401)
    )(handler)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parameters = dict(parse_qsl(urlsplit(self.path).query))
        self.asked = Request(
            time.monotonic(), self.path, parameters, {k.title(): v for k, v in self.headers.items()}
        )
        explains = parameters.get("operation") == "explain"
        (self.server.explains if explains else self.server.requests).append(self.asked)
        script = [self.server.explain] if explains else self.server.script
        with suppress(OSError):
            (script.pop(0) if len(script) > 1 else script[0])(self)

    do_CONNECT = do_GET  # as a proxy

    def log_message(self, *_arguments):
        pass


@contextmanager
def mock_server(records=(), *script, page=50, tls=None, explain=None):
    """Each search gets the next act of `script`, and the last act is repeated."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
    server.records = [(each, {field.get("a").strip() for field in each.fields()}) for each in records]
    server.script, server.page = list(script or [honest]), page
    server.requests, server.ending = [], Event()
    server.explains, server.explain = [], explain or refusal(4, "Unsupported operation")
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    server.address = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/db"
    thread = Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    try:
        yield server
    finally:
        server.ending.set()
        server.shutdown()
        server.server_close()
        thread.join()
