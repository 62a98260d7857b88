"""The user's preferences and dismissed findings, in versioned JSON files."""

import json
import logging
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from marcedit_cn.document.atomic import replacing
from marcedit_cn.folders import folder
from marcedit_cn.rules.checker import Dismissal

SETTINGS_VERSION = 1
DELIMITERS = ("$", "ǂ", "‡", "|")
THEMES = ("system", "light", "dark", "contrast")
BOOK_MARKS = ("letters", "cutter")
ZOOM_RANGE = range(70, 251)
_log = logging.getLogger(__name__)


@dataclass
class Settings:
    language: str = ""  # empty follows the system
    theme: str = "system"
    zoom: int = 100
    delimiter: str = "$"
    organization: str = ""
    update_005: bool = False
    proposed_tag: str = "070"
    book_mark: str = "letters"  # after a Dewey class
    profiles: list[str] = field(default_factory=list)
    my_fields: list[str] = field(default_factory=list)  # the tags that the user looks after; none is all
    rules_off: list[str] = field(default_factory=list)
    recent: list[str] = field(default_factory=list)
    shelf_list: str = ""
    keys: dict[str, str] = field(default_factory=dict)
    layout: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    layouts_declined: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)  # the files and addresses that the user has added
    ticked_sources: list[str] = field(default_factory=list)
    supply_tag: str = ""
    record_server: str = ""  # the one that a record was last got from
    copy_as: dict[str, str] = field(default_factory=dict)  # the notation to copy in, by the one pasted
    task: str = ""  # the one last saved or run

    def __post_init__(self) -> None:
        self._stored = asdict(self)

    @classmethod
    def load(cls) -> "Settings":
        """A value that is missing or makes no sense takes its default."""
        stored, defaults = _read(_path("settings")), asdict(cls())
        return cls(
            **{
                name: stored[name]
                for name, default in defaults.items()
                if _fits(name, stored.get(name), default)
            }
        )

    def save(self) -> None:
        """Write only what changed here, so that another window's or a later version's values stay."""
        now = asdict(self)
        changed = {name: value for name, value in now.items() if value != self._stored[name]}
        if changed and _update(_path("settings"), changed):
            self._stored = now


def _fits(name: str, value: Any, default: Any) -> bool:
    if type(value) is not type(default):
        return False
    if isinstance(value, list | dict):
        return all(isinstance(item, str) for item in (value.values() if isinstance(value, dict) else value))
    choices = {"theme": THEMES, "zoom": ZOOM_RANGE, "delimiter": DELIMITERS, "book_mark": BOOK_MARKS}
    return value in choices.get(name, [value])


def load_dismissed() -> frozenset[Dismissal]:
    rows = _read(_path("dismissed")).get("dismissed")
    sound = (row for row in (rows if isinstance(rows, list) else []) if _fits("", row, []) and len(row) == 3)
    return frozenset((row[0], row[1], row[2]) for row in sound)


def change_dismissed(add: set[Dismissal], remove: set[Dismissal]) -> None:
    _update(_path("dismissed"), {"dismissed": sorted((load_dismissed() | add) - remove)})


def _path(name: str) -> Path:
    return folder("config") / f"{name}.json"


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
        if not isinstance(stored, dict):
            raise ValueError("not an object")
    except FileNotFoundError:
        return {}
    except OSError as error:
        _log.warning("Cannot read %s: %s", path, error)
        return {}
    except (ValueError, RecursionError) as error:
        _log.warning("Setting %s aside: %s", path, error)
        with suppress(OSError):
            path.replace(path.with_suffix(".damaged"))
        return {}
    return stored


def _update(path: Path, values: dict[str, Any]) -> bool:
    stored = {"version": SETTINGS_VERSION} | _read(path) | values
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(json.dumps(stored, indent=1).encode())
    except OSError as error:
        _log.warning("Cannot write %s: %s", path, error)
        return False
    return True
