"""Servers' passwords and keys. The system's store has them, and settings and tasks the address without them.

The window loads this as it starts, so keyring is imported only when there is a password to deal with.
"""

import json
import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from marcedit_cn.bundled import NAME
from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.settings import Settings
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _, later
from marcedit_cn.workflows.servers.addresses import Z3950_SCHEME, is_z3950

UNENCRYPTED = later("Z39.50 sends a login unencrypted, so use no password that guards anything else.")
_ADDRESS = re.compile(rf"\s*(?:https?|{Z3950_SCHEME})://", re.IGNORECASE)
_PASSWORD = re.compile(r"^([^/]*//[^:/?#]*):[^/?#]*@")
_SECRET_WORDS = r"(?<!sort)key|pass|pw|secret|token|auth(?!or\b|ority)|signature|credential"
_KEY = re.compile(rf"([?&][^=&#]*(?:{_SECRET_WORDS})[^=&#]*=)[^&#]*", re.IGNORECASE)
_LOGIN = re.compile(r"^([^/]*//)([^/?#]*)@")
_until_closing: dict[str, str] = {}  # those that no store would take
_log = logging.getLogger(__name__)


def without_secrets(source: str) -> str:
    """`https://ann@host/sru?wskey=` for `https://ann:password@host/sru?wskey=key`. A path is unchanged."""
    return _KEY.sub(r"\1", _PASSWORD.sub(r"\1@", source)) if _ADDRESS.match(source) else source


def has_secret(source: str) -> bool:
    return without_secrets(source) != source


def lacks_secret(source: str) -> bool:
    """Whether it has the place for a password or a key, and none in it."""
    has_place = _ADDRESS.match(source) and (_LOGIN.match(source) or _KEY.search(source))
    return bool(has_place) and not has_secret(source)


def login_advice(address: str) -> str:
    """For a server that has refused the login."""
    if lacks_secret(address):
        return _("No password is stored for it here. Add the server in the window, with its password.")
    return _("Check the name and the password.")


def login_warning(address: str) -> str:
    return _(UNENCRYPTED) if is_z3950(address) and _LOGIN.match(address) else ""


def split_login(address: str) -> tuple[str, str]:
    """The address without its login, and the user's name."""
    found = _LOGIN.match(address)
    return _LOGIN.sub(r"\1", address), unquote(found[2].partition(":")[0]) if found else ""


def password_in(address: str) -> str:
    found = _LOGIN.match(address)
    return unquote(found[2].partition(":")[2]) if found else ""


def with_login(address: str, user: str, password: str) -> str:
    """With neither, any login that is in the address stays."""
    if not user and not password:
        return address
    bare, own_user = split_login(address)
    login = quote(user or own_user, safe="") + f":{quote(password, safe='')}" * bool(password)
    return bare.replace("//", f"//{login}@", 1)


def _from_store(action: str, *arguments: str) -> str | None:
    """None if there is no store, or it is locked."""
    import keyring

    try:
        answer: str | None = getattr(keyring, action)(NAME, *arguments)
    except Exception as error:  # each system's store raises errors of its own
        _log.warning("The password store failed at %s: %s", action, type(error).__name__)
        return None
    return answer


def _stored(address: str) -> bool:
    """It is read back, since a store that is turned off takes anything without a word."""
    _from_store("set_password", without_secrets(address), address)
    return _from_store("get_password", without_secrets(address)) == address


def keep(source: str) -> str:
    """Put any secret of it in the store, or else in memory, and return what may be written to a file."""
    name = without_secrets(source)
    if name != source:
        _until_closing.pop(name, None)
        if not _stored(source):
            _until_closing[name] = source
    return name


def is_kept_until_closing(source: str) -> bool:
    return source in _until_closing


def with_secrets(source: str) -> str:
    """They are kept by the whole address, so another address, as in a stranger's task, never gets them."""
    if not lacks_secret(source):
        return source
    return _until_closing.get(source) or _from_store("get_password", source) or source


def forget(source: str) -> None:
    """A saved task that names the server keeps its password."""
    _until_closing.pop(source, None)
    if lacks_secret(source) and not any(source in each for _path, _task, lists in _tasks() for each in lists):
        _from_store("delete_password", source)


def _tasks() -> Iterator[tuple[Path, Any, list[list[str]]]]:
    """Each task of the tasks folder as plain JSON, with its lists of sources. Loading one is slower."""
    for path in sorted((folder("config") / "tasks").glob("*.json")):
        with suppress(OSError, ValueError, RecursionError, TypeError, LookupError):
            task = json.loads(path.read_bytes())
            lists = [step["sources"] for step in task["steps"] if "sources" in step]
            if all(isinstance(each, list) and all(isinstance(name, str) for name in each) for each in lists):
                yield path, task, lists


def _moved(source: str) -> str:
    """A password stays where it is if there is no store, or if it would displace another."""
    name = without_secrets(source)
    return name if name != source and with_secrets(name) in (name, source) and _stored(source) else source


def move_to_store(settings: Settings) -> None:
    """Earlier releases wrote addresses as they were typed, in settings and in tasks.

    A task outside the tasks folder is left alone: it may serve others, who have no other copy.
    """
    if any(map(has_secret, settings.sources + settings.ticked_sources)):
        settings.sources = list(map(_moved, settings.sources))
        settings.ticked_sources = list(map(_moved, settings.ticked_sources))
        settings.save()
    for path, task, lists in _tasks():
        before = [list(each) for each in lists]
        for each in lists:
            each[:] = map(_moved, each)
        if lists != before:
            try:
                with replacing(path) as file:
                    file.write(
                        json.dumps(task, indent=2, ensure_ascii=False).encode("utf-8", "replace") + b"\n"
                    )
            except OSError as error:
                _log.warning("Cannot write %s: %s", path, error)
