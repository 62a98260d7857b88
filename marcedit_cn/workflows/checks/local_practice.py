"""Accepting a habit as the library's practice: a rule in a local profile that extends the one in use.

Only a profile that carries our mark is ever written to, and whatever else it holds is kept.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.bundled import NAME
from marcedit_cn.document.atomic import replacing
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.profiles.house_rules import HouseRules
from marcedit_cn.profiles.loader import BUNDLED, LAYOUTS, Json, local_folder, read_profile
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Practice, layouts_in, load_profile
from marcedit_cn.rules.habits import Kind

_MARK = "_written_by"
_TITLE = later("{profile}, with our practice")  # stored in English, and translated where it is shown


class AcceptedHabit(NamedTuple):
    path: Path
    kind: Kind


class Outcome(NamedTuple):
    profiles: list[str]  # to be put in use
    successors: dict[str, str]  # for each profile that defined the field, the one that has the rule


def _rule(kind: Kind) -> Json:
    _tag, rule, shape = kind
    return {"class": "severity", "rule": rule, "severity": "off"} | ({"shape": shape} if shape else {})


def _ours(name: str) -> Json | None:
    """Raises InputError if the profile has become faulty or unreadable since it was loaded."""
    path = Path(name)
    if path.parent != local_folder():  # a copy on a shared drive is somebody's to look after
        return None
    read_profile(name, RULES)
    data: Json = json.loads(path.read_bytes())
    return data if data.get(_MARK) == NAME else None


def title_of(profile: Profile) -> str:
    """In the user's language."""
    parent = profile.title.removesuffix(_TITLE.format(profile=""))
    return _(parent) if parent == profile.title else _(_TITLE, profile=_(parent))


def _retitle(data: Json) -> None:
    """It speaks of our practice only while it holds some. A title that the user has given is kept."""
    parent = next((each["profile"] for each in data["rules"] if each.get("class") == "extends"), None)
    with suppress(InputError):
        plain = load_profile(parent).title if parent else ""
        if data.get("title") in (plain, _TITLE.format(profile=plain), _(_TITLE, profile=_(plain))):
            holds_some = data.get("fields") or any(
                each.get("class") == "house-rules" for each in data["rules"]
            )
            data["title"] = _TITLE.format(profile=plain) if holds_some else plain


def _write(path: Path, data: Json) -> None:
    _retitle(data)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(json.dumps(data, indent=2, ensure_ascii=False).encode("utf-8", "backslashreplace") + b"\n")


def _extending(name: str) -> tuple[Path, Json]:
    parent = str(Path(name).absolute()) if name not in BUNDLED + LAYOUTS and Path(name).is_file() else name
    names = (f"{Path(name).stem[:100]}-accepted{f'-{n}' * (n > 1)}.json" for n in count(1))
    path = next(path for path in map(local_folder().joinpath, names) if not path.exists())
    return path, {
        "title": load_profile(name).title,
        _MARK: NAME,
        "rules": [{"class": "version", "version": 2}, {"class": "extends", "profile": parent}],
    }


def _add(name: str, kinds: Sequence[Kind]) -> str:
    path, data = (Path(name), data) if (data := _ours(name)) else _extending(name)
    for kind in kinds:
        rules = data.setdefault("fields", {}).setdefault(kind[0], {}).setdefault("rules", [])
        rules[:] = [_rule(kind), *(each for each in rules if each != _rule(kind))]  # the first to fit counts
    _write(path, data)
    return str(path)


def _source(tag: str, name: str, practice: Practice) -> str | None:
    """The profile that defines a tag for the records of profile `name`: itself, or a layout."""
    profile = load_profile(name)
    if tag in profile.fields:
        return name
    layouts = reversed(layouts_in(practice))
    return next(
        (each.id for each in layouts if tag in each.fields and profile.kind in each.fields[tag].formats), None
    )


def accept(kinds: Sequence[Kind], profile: Profile, practice: Practice, chosen: Sequence[str]) -> Outcome:
    """`profile` is that of a record with the habit, and `chosen` the profiles of the settings.

    Raises InputError or OSError.
    """
    usual = _usual(profile, practice)
    sources = dict.fromkeys(_source(kinds[0][0], name, practice) for name in (usual, profile.id))
    return _outcome({name: _add(name, kinds) for name in sources if name}, profile, usual, chosen)


def state_house_rules(
    rules: HouseRules, profile: Profile, practice: Practice, chosen: Sequence[str]
) -> Outcome:
    """As `accept`. They take the place of any that were stated before."""
    usual, successors = _usual(profile, practice), {}
    for name in dict.fromkeys((usual, profile.id)):
        path, data = (Path(name), data) if (data := _ours(name)) else _extending(name)
        others = [each for each in data["rules"] if each.get("class") not in ("version", "house-rules")]
        data["rules"] = [
            {"class": "version", "version": 4},
            *others,
            {"class": "house-rules", **rules.stated()},
        ]
        _write(path, data)
        successors[name] = str(path)
    return _outcome(successors, profile, usual, chosen)


def _usual(profile: Profile, practice: Practice) -> str:
    """A profile chosen for one file is forgotten with it, so the format's usual one takes a rule too."""
    return {load_profile(name).kind: name for name in practice.profiles}.get(profile.kind, profile.kind)


def _outcome(successors: dict[str, str], profile: Profile, usual: str, chosen: Sequence[str]) -> Outcome:
    # The last profile of a format is the one used. It may be one on a drive that is away today.
    standing_by = [name for name in dict.fromkeys((profile.id, usual)) if name not in chosen]
    added = standing_by if successors.keys() & standing_by else []
    return Outcome([successors.get(name, name) for name in (*added, *chosen)], successors)


def accepted(practice: Practice) -> list[AcceptedHabit]:
    """What the profiles in use have accepted. Raises InputError or OSError."""
    return [
        AcceptedHabit(Path(name), kind)
        for name in practice.profiles
        for tag, field in ((_ours(name) or {}).get("fields") or {}).items()
        for rule in (field or {}).get("rules", ())
        if isinstance(rule.get("rule"), str)
        and rule == _rule(kind := (tag, rule["rule"], rule.get("shape", "")))
    ]


def take_back(kind: Kind, practice: Practice) -> None:
    """Raises InputError or OSError."""
    for path in {each.path for each in accepted(practice) if each.kind == kind}:
        if data := _ours(str(path)):
            field = data["fields"][kind[0]]
            field["rules"] = [each for each in field["rules"] if each != _rule(kind)]
            if field == {"rules": []}:
                del data["fields"][kind[0]]
            _write(path, data)
