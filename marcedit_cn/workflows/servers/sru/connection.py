"""HTTP requests to one server, with its login and redirects, and the system's proxy and certificates."""

import ipaddress
import ssl
from base64 import b64encode
from contextlib import suppress
from functools import partial
from threading import Event
from typing import NamedTuple
from urllib.parse import unquote_to_bytes, urljoin, urlsplit
from urllib.request import getproxies, proxy_bypass

import truststore
import urllib3
from urllib3 import exceptions

from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import one_line
from marcedit_cn.workflows.servers import pacing
from marcedit_cn.workflows.servers.passwords import lacks_secret, login_advice
from marcedit_cn.workflows.servers.protocol import Fault, RequestError
from marcedit_cn.workflows.servers.sru.replies import diagnosed, not_xml, page_title

_MOST_STEPS = 4  # redirects, and spellings of the login
_REFUSED_LOGIN = (401, 403)
_PROXY_LOGIN = 407
_FAULTS = dict.fromkeys((400, 413, 414, 431), Fault.TOO_LONG) | dict.fromkeys((408, 429), Fault.UNHEARD)
_HEADERS = urllib3.make_headers(user_agent=f"{NAME}/{VERSION}", accept_encoding="gzip")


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
    def __init__(self, address: str, pacer: pacing.Pacer) -> None:
        self._address, self._pacer = address, pacer
        self._pools: dict[str, urllib3.PoolManager] = {}
        self._logins = _logins(address)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.clear()

    def get(self, url: str, failures: int = 0) -> bytes:
        """Each failure that the request has had makes it wait longer. Raises RequestError."""
        for step in range(_MOST_STEPS):
            status, headers, body = self._pacer.run(partial(self._answer, url), 0 if step else failures)
            if status == 200:
                return body
            if status == _PROXY_LOGIN:
                raise _proxy_refusal(url, wants_login=True)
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
        if status == 401 or (status == 403 and lacks_secret(self._address)):
            words.append(login_advice(self._address))
        return RequestError(
            " ".join(words), _FAULTS.get(status, Fault.FINAL if status < 500 else Fault.PASSING)
        )

    def _hold_off(self, retry_after: str, otherwise: float) -> None:
        try:
            seconds = urllib3.Retry().parse_retry_after(retry_after)
        except (exceptions.InvalidHeader, ValueError, OverflowError):
            seconds = otherwise
        self._pacer.wait_at_least(seconds)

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

    def _answer(self, url: str, abandoned: Event) -> _Response:
        try:
            return self._fetch(url, abandoned)
        except (exceptions.HTTPError, OSError) as error:
            raise _in_words(error, url) from None

    def _fetch(self, url: str, abandoned: Event) -> _Response:
        timeout = urllib3.Timeout(connect=pacing.CONNECT_SECONDS, read=pacing.REPLY_SECONDS)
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
                pacing.limit_size(len(body))
        finally:
            if not response.closed:
                response.close()
            response.release_conn()
        return _Response(response.status, response.headers, bytes(body))


def _proxy_refusal(url: str, wants_login: bool) -> RequestError:
    """It is named without any password. One that the system does not know of can only be in the way."""
    proxy = proxy_for(url).rpartition("@")[2].rpartition("//")[2].strip("/")
    if not proxy:
        message = _("A proxy between this computer and the server wants a login.")
    elif wants_login:
        message = _(
            "The proxy {proxy} wants a login. Put it in the variable {scheme}_proxy, "
            "as http://NAME:PASSWORD@{proxy}.",
            proxy=proxy,
            scheme=urlsplit(url).scheme,
        )
    else:
        message = _("The proxy {proxy} cannot be used, or has refused the request.", proxy=proxy)
    return RequestError(message, Fault.FINAL)


def _in_words(error: Exception, url: str) -> RequestError:
    if isinstance(error, exceptions.ProxyError | exceptions.ProxySchemeUnknown):
        # For HTTPS, the proxy's status comes only as the text of an error.
        return _proxy_refusal(url, wants_login=f"failed: {_PROXY_LOGIN}" in str(error))
    if isinstance(error, exceptions.NameResolutionError | exceptions.LocationValueError):
        return pacing.not_found()
    if isinstance(error, exceptions.NewConnectionError):
        return pacing.unreachable()
    if isinstance(error, exceptions.TimeoutError | TimeoutError):
        return pacing.too_slow()
    if isinstance(error, exceptions.SSLError):
        return RequestError(_("A secure connection cannot be made: {cause}", cause=error), Fault.FINAL)
    return not_xml() if isinstance(error, exceptions.DecodeError) else pacing.dropped()
