"""HTTP requests to one server: paced, bounded in time and size, and never deaf to Cancel.

This module brings the HTTP library in, so it is imported only when a request is to be made.
"""

import ipaddress
import ssl
from base64 import b64encode
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from threading import Event, Thread
from time import monotonic, sleep
from typing import NamedTuple
from urllib.parse import unquote_to_bytes, urljoin, urlsplit
from urllib.request import getproxies, proxy_bypass

import truststore
import urllib3
from urllib3 import exceptions

from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.i18n import _, number
from marcedit_cn.marc.notation import one_line
from marcedit_cn.workflows.supply.passwords import lacks_secret
from marcedit_cn.workflows.supply.replies import Fault, RequestError, diagnosed, not_xml, page_title

CONNECT_SECONDS, REPLY_SECONDS = 10, 45
MOST_BYTES = 16 * 2**20
LONGEST_WAIT = 120  # that Retry-After is waited for
_MOST_STEPS = 4  # redirects, and spellings of the login
_MOST_SILENCES = 4  # in a row
_REFUSED_LOGIN = (401, 403)
_FAULTS = dict.fromkeys((400, 413, 414, 431), Fault.TOO_LONG) | dict.fromkeys((408, 429), Fault.UNHEARD)
_HEADERS = urllib3.make_headers(user_agent=f"{NAME}/{VERSION}", accept_encoding="gzip")
_POLL = 0.05
_not_before: dict[str, float] = {}  # by host, so that it holds from one search to the next


class _SilenceError(RequestError):
    pass


class _Response(NamedTuple):
    status: int
    headers: urllib3.HTTPHeaderDict
    body: bytes


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def proxy_for(address: str) -> str:
    """The system's proxy for this address, if any. A proxy cannot reach this machine's own servers."""
    parts, proxies = urlsplit(address), getproxies()
    proxy = proxies.get(parts.scheme) or proxies.get("all") or ""
    if not proxy or is_loopback(parts.hostname or "") or proxy_bypass(parts.netloc.rpartition("@")[2]):
        return ""
    return proxy if "://" in proxy else f"http://{proxy}"


def _logins(address: str) -> list[str]:
    """In UTF-8, as the standard has it; and then in Latin-1, as older servers do, if that differs."""
    parts = urlsplit(address)
    if parts.username is None:
        return []
    spellings = [unquote_to_bytes(f"{parts.username}:{parts.password or ''}")]
    with suppress(UnicodeError):
        spellings.append(spellings[0].decode().encode("latin-1"))
    return [f"Basic {b64encode(each).decode()}" for each in dict.fromkeys(spellings)]


class Connection:
    def __init__(self, address: str, interval: float, heed_cancel: Callable[[], None]) -> None:
        """`heed_cancel` is called while waiting, and may raise to stop it."""
        self._address, self._interval, self._heed_cancel = address, interval, heed_cancel
        self._host = urlsplit(address).netloc.rpartition("@")[2]
        self._pools: dict[str, urllib3.PoolManager] = {}
        self._logins = _logins(address)
        self._has_answered, self._silences = False, 0

    def close(self) -> None:
        for pool in self._pools.values():
            pool.clear()

    def get(self, url: str, failures: int = 0) -> bytes:
        """Each failure that the request has had makes it wait longer. Raises RequestError."""
        self._wait_at_least(self._interval * failures)
        for _step in range(_MOST_STEPS):
            status, headers, body = self._answer(url)
            if status == 200:
                return body
            if status in (301, 302, 303, 307, 308) and "Location" in headers:
                url = self._redirected(url, headers["Location"])
            elif status == 401 and len(self._logins) > 1:
                del self._logins[0]
            else:
                break
        if status == 429 or "Retry-After" in headers:
            self._hold_off(headers.get("Retry-After", ""), 2**failures)
        raise (status not in _REFUSED_LOGIN and diagnosed(body)) or self._refusal(status, body)

    def _refusal(self, status: int, body: bytes) -> RequestError:
        words = [_("The server answered with HTTP error {status}.", status=status)]
        words += [f"“{title}”"] if (title := page_title(body)) else []
        if status in _REFUSED_LOGIN and lacks_secret(self._address):
            words.append(
                _("No password is stored for it here. Add the server in the window, with its password.")
            )
        elif status == 401:
            words.append(_("Check the name and the password."))
        return RequestError(
            " ".join(words), _FAULTS.get(status, Fault.FINAL if status < 500 else Fault.PASSING)
        )

    def _answer(self, url: str) -> _Response:
        """A server that has answered may be silent or out of reach for a moment. Any other is not there."""
        try:
            response = self._paced(url)
        except _SilenceError as error:
            self._silences += 1
            is_passing = self._has_answered and self._silences < _MOST_SILENCES
            raise RequestError(str(error), Fault.UNHEARD if is_passing else Fault.FINAL) from None
        self._has_answered, self._silences = True, 0
        return response

    def _wait_at_least(self, seconds: float) -> None:
        _not_before[self._host] = max(_not_before.get(self._host, 0), monotonic() + seconds)

    def _hold_off(self, retry_after: str, otherwise: float) -> None:
        try:
            seconds = urllib3.Retry().parse_retry_after(retry_after)
        except (exceptions.InvalidHeader, ValueError, OverflowError):
            seconds = otherwise
        self._wait_at_least(seconds)

    def _redirected(self, url: str, location: str) -> str:
        """Only the host that the user named gets the query, and never with less protection."""
        with suppress(ValueError):
            old, new = urlsplit(url), urlsplit(urljoin(url, location))
            if new.hostname == old.hostname and new.scheme in ("https", old.scheme):
                return new.geturl()
        address = one_line(location.partition("?")[0][:200])
        raise RequestError(
            _("The server points to {address}. Give that address, if you trust it.", address=address),
            Fault.FINAL,
        )

    def _paced(self, url: str) -> _Response:
        while (left := _not_before.get(self._host, 0) - monotonic()) > 0:
            if left > LONGEST_WAIT:
                raise RequestError(
                    _(
                        "The server is busy, and asks for a wait of {seconds} seconds.",
                        seconds=number(round(left)),
                    ),
                    Fault.FINAL,
                )
            self._heed_cancel()
            sleep(min(left, _POLL))
        self._heed_cancel()
        _not_before[self._host] = monotonic() + self._interval
        # A thread waits on the socket, since nothing can interrupt that. It is left behind on Cancel.
        future, abandoned, deadline = Future[_Response](), Event(), monotonic() + REPLY_SECONDS

        def fetch() -> None:
            try:
                future.set_result(self._fetch(url, abandoned))
            except Exception as error:
                future.set_exception(_in_words(error))

        Thread(target=fetch, name="request", daemon=True).start()
        try:
            while not wait([future], _POLL).done:
                self._heed_cancel()
                if monotonic() > deadline:
                    raise _in_words(TimeoutError())
        finally:
            abandoned.set()
        return future.result()

    def _pool_for(self, url: str) -> urllib3.PoolManager:
        proxy = proxy_for(url)
        if proxy not in self._pools:
            # The system's certificates include those of an institution's own proxy.
            context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            login = {"Proxy-Authorization": logins[-1]} if (logins := _logins(proxy)) else {}
            self._pools[proxy] = (
                urllib3.ProxyManager(proxy, proxy_headers=login, ssl_context=context)
                if proxy
                else urllib3.PoolManager(ssl_context=context)
            )
        return self._pools[proxy]

    def _fetch(self, url: str, abandoned: Event) -> _Response:
        timeout = urllib3.Timeout(connect=CONNECT_SECONDS, read=REPLY_SECONDS)
        response = self._pool_for(url).request(
            "GET",
            url,
            headers=_HEADERS | ({"Authorization": self._logins[0]} if self._logins else {}),
            timeout=timeout,
            retries=False,
            redirect=False,
            preload_content=False,
        )
        body = bytearray()
        try:
            while not abandoned.is_set() and (chunk := response.read1(2**16, decode_content=True)):
                body += chunk
                if len(body) > MOST_BYTES:
                    raise RequestError(
                        _("The reply is larger than the limit of {limit} MB.", limit=MOST_BYTES >> 20)
                    )
        finally:
            if not response.closed:
                response.close()
            response.release_conn()
        return _Response(response.status, response.headers, bytes(body))


def _in_words(error: Exception) -> Exception:
    if isinstance(error, exceptions.ProxyError | exceptions.ProxySchemeUnknown):
        return RequestError(_("The system's proxy cannot be used, or has refused the request."), Fault.FINAL)
    if isinstance(error, exceptions.NameResolutionError | exceptions.LocationValueError):
        return RequestError(_("The server cannot be found. Check the address, and the network."), Fault.FINAL)
    if isinstance(error, exceptions.NewConnectionError):
        return _SilenceError(_("The server cannot be reached. Check the address, and the network."))
    if isinstance(error, exceptions.TimeoutError | TimeoutError):
        return _SilenceError(_("The server did not answer in time."))
    if isinstance(error, exceptions.SSLError):
        return RequestError(_("A secure connection cannot be made: {cause}", cause=error), Fault.FINAL)
    if isinstance(error, exceptions.DecodeError):
        return not_xml()
    if isinstance(error, exceptions.HTTPError | OSError):
        return RequestError(_("The connection was dropped before the reply was complete."), Fault.UNHEARD)
    return error
