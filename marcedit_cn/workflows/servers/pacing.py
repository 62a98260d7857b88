"""Requests to one server, in either protocol: paced, bounded in time and size, and never deaf to Cancel."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Event, Thread
from time import monotonic, sleep
from typing import TypeVar

from marcedit_cn.i18n import _, number
from marcedit_cn.workflows.servers.addresses import Server
from marcedit_cn.workflows.servers.protocol import Fault, RequestError

T = TypeVar("T")
CONNECT_SECONDS, REPLY_SECONDS = 10, 45
MOST_BYTES = 16 * 2**20
LONGEST_WAIT = 120  # that a busy server is waited for
_MOST_SILENCES = 4  # in a row
_POLL = 0.05
_not_before: dict[str, float] = {}  # by host, so that it holds from one search to the next


class _SilenceError(RequestError):
    pass


def not_found() -> RequestError:
    return RequestError(_("The server cannot be found. Check the address, and the network."), Fault.FINAL)


def unreachable() -> RequestError:
    return _SilenceError(_("The server cannot be reached. Check the address, and the network."))


def too_slow() -> RequestError:
    return _SilenceError(_("The server did not answer in time."))


def dropped() -> RequestError:
    return RequestError(_("The connection was dropped before the reply was complete."), Fault.UNHEARD)


def limit_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RequestError(_("The reply is larger than the limit of {limit} MB.", limit=MOST_BYTES >> 20))


class Pacer:
    def __init__(self, server: Server, heed_cancel: Callable[[], None]) -> None:
        """`heed_cancel` is called while waiting, and may raise to stop it."""
        self._host, self._interval, self._heed_cancel = server.host, server.interval, heed_cancel
        self._has_answered, self._silences = False, 0

    def wait_at_least(self, seconds: float) -> None:
        _not_before[self._host] = max(_not_before.get(self._host, 0), monotonic() + seconds)

    def run(self, request: Callable[[Event], T], failures: int) -> T:
        """`request` is given an event that is set once nobody waits for it. Raises RequestError."""
        self.wait_at_least(self._interval * failures)
        self._wait_for_turn()
        try:
            answer = self._in_time(request)
        except _SilenceError as error:
            # A server that has answered may be silent or out of reach for a moment. Any other is not there.
            self._silences += 1
            is_passing = self._has_answered and self._silences < _MOST_SILENCES
            raise RequestError(str(error), Fault.UNHEARD if is_passing else Fault.FINAL) from None
        self._has_answered, self._silences = True, 0
        return answer

    def _wait_for_turn(self) -> None:
        while (left := _not_before.get(self._host, 0) - monotonic()) > 0:
            if left > LONGEST_WAIT:
                message = _(
                    "The server is busy, and asks for a wait of {seconds} seconds.",
                    seconds=number(round(left)),
                )
                raise RequestError(message, Fault.FINAL)
            self._heed_cancel()
            sleep(min(left, _POLL))
        self._heed_cancel()
        _not_before[self._host] = monotonic() + self._interval

    def _in_time(self, request: Callable[[Event], T]) -> T:
        """A thread waits on the socket, since nothing can interrupt that. It is left behind on Cancel."""
        future, abandoned, deadline = Future[T](), Event(), monotonic() + REPLY_SECONDS

        def fetch() -> None:
            try:
                future.set_result(request(abandoned))
            except Exception as error:
                future.set_exception(error)

        Thread(target=fetch, name="request", daemon=True).start()
        try:
            while not wait([future], _POLL).done:
                self._heed_cancel()
                if monotonic() > deadline:
                    raise too_slow()
        finally:
            abandoned.set()
        return future.result()
