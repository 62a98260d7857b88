"""A connection to a Z39.50 server."""

import socket
from contextlib import suppress
from functools import partial
from threading import Event

from marcedit_cn.workflows.servers import pacing
from marcedit_cn.workflows.servers.z3950 import framing, replies, requests


def _received(line: socket.socket) -> bytes:
    if data := line.recv(2**16):
        return data
    raise pacing.dropped()


class Connection:
    """It is made by the first exchange. Another thread may close it, which ends any exchange."""

    def __init__(self, host: str, port: int) -> None:
        self._place, self._closed = (host, port), Event()
        self._socket: socket.socket | None = None

    def _connected(self) -> socket.socket:
        try:
            self._socket = self._socket or socket.create_connection(self._place, pacing.CONNECT_SECONDS)
        except (socket.gaierror, UnicodeError):
            raise pacing.not_found() from None
        except OSError:
            raise pacing.unreachable() from None
        if self._closed.is_set():  # while it was being made
            self._socket.close()
            raise pacing.dropped()
        return self._socket

    def exchange(self, request: bytes, expected: str) -> replies.Members:
        """Raises RequestError."""
        line = self._connected()
        try:
            line.settimeout(pacing.REPLY_SECONDS)
            line.sendall(request)
            reply = framing.next_message(partial(_received, line))
        except TimeoutError:
            raise pacing.too_slow() from None
        except OSError:
            raise pacing.dropped() from None
        return replies.read(reply, expected)

    def close(self, with_farewell: bool = False) -> None:
        """No reply to the farewell is waited for: FOLIO and servers of version 2 give none."""
        self._closed.set()
        if self._socket:
            with self._socket, suppress(OSError):
                if with_farewell:
                    self._socket.setblocking(False)
                    self._socket.send(requests.close())
                self._socket.shutdown(socket.SHUT_RDWR)
