"""A task's file: JSON that holds data only. Reading one opens no other file and runs nothing."""

import json
import re
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, replace
from pathlib import Path
from typing import Any

from marcedit_cn.document.atomic import replacing
from marcedit_cn.errors import InputError
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.marcjson import DOUBLE_THE_BACKSLASH, cause_of_json_error
from marcedit_cn.rules.checker import require_rules
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.tasks.steps import KINDS, Output, Shelflist, Step, Supply, filter_in
from marcedit_cn.workflows.tasks.task import Task, naming

FORMAT, VERSION = "marcedit-cn task", 3
_MOST_BYTES = 2**20
_UNUSABLE = re.compile("[\x00\ud800-\udfff]")  # in a path, or in any output
_PATH_KEYS = ("sources", "profiles", "shelf_list")
_ESCAPED = re.compile("[\b\f\n\r\t]")  # what JSON makes of the backslashes in C:\temp\nal.mrc
_TYPE_NAMES: dict[object, str] = {
    str: later("“{key}” must be text in quotation marks."),
    int: later("“{key}” must be a whole number."),
    bool: later("“{key}” must be true or false."),
    tuple[str, ...]: later("“{key}” must be a list of texts."),
    dict[str, str]: later("“{key}” must be an object whose values are texts."),
}


def tasks_folder() -> Path:
    return folder("config") / "tasks"


def saved_tasks() -> list[Path]:
    return sorted(tasks_folder().glob("*.json"), key=lambda path: path.stem.casefold())


def locate(name: str) -> Path:
    """A path; or else the name that a task was saved under."""
    saved = {path.stem: path for path in saved_tasks()}
    if Path(name).is_file() or name in saved:
        return Path(name) if Path(name).is_file() else saved[name]
    text = _(
        "There is no task “{name}”. Give the path of its file, or the name that it was saved under.",
        name=name,
    )
    raise InputError(f"{text} ({', '.join(saved)})" if saved else text)


class _Object(dict[str, Any]):
    """JSON would let the last of two keys win, and so hide what a step does from one who reads the first."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__()
        self.twice = ""
        for key, value in pairs:
            self.twice = key if key in self else self.twice
            self[key] = value

    def refuse_twice(self) -> None:
        if self.twice:
            raise InputError(_("“{key}” is given twice.", key=self.twice))


def _parsed(path: Path) -> Any:
    with path.open("rb") as file:
        data = file.read(_MOST_BYTES + 1)
    try:
        return None if len(data) > _MOST_BYTES else json.loads(data, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        if FORMAT not in error.doc and not error.doc.lstrip().startswith(("{", "/", "#")):
            return None
        cause = cause_of_json_error(error)
        raise InputError(
            _("line {line}, column {column}: {cause}", line=error.lineno, column=error.colno, cause=cause)
        ) from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        if not data.lstrip().startswith(b"{"):
            return None
        raise InputError(
            _("line {line}: the text is not UTF-8. Save the file as UTF-8.", line=line)
        ) from None
    except (ValueError, RecursionError):
        return None


def _typed(member: Field[Any], value: Any) -> Any:
    wanted, texts = member.type, [value] if isinstance(value, str) else []
    if wanted == tuple[str, ...]:
        fits, texts = isinstance(value, list), value
    elif wanted == dict[str, str]:
        if fits := isinstance(value, _Object):
            value.refuse_twice()
            texts = [*value, *value.values()]
    else:
        fits = type(value) is wanted
    if not fits or not all(isinstance(text, str) for text in texts):
        raise InputError(_(_TYPE_NAMES[wanted], key=member.name))
    if any(map(_UNUSABLE.search, texts)):
        raise InputError(_("“{key}” has a character that cannot be used.", key=member.name))
    if member.name in _PATH_KEYS and any(map(_ESCAPED.search, texts)):
        raise InputError(_("{name}: {parts}", name=member.name, parts=_(DOUBLE_THE_BACKSLASH)))
    return tuple(value) if isinstance(value, list) else dict(value) if isinstance(value, dict) else value


def _members(kind: Any) -> list[Field[Any]]:
    return [member for member in fields(kind) if member.type in _TYPE_NAMES]


def _values(kind: Any, given: Mapping[str, Any], *other_keys: str) -> dict[str, Any]:
    members = {member.name: member for member in _members(kind)}
    for key in given:
        if key not in members and key not in other_keys:
            keys = ", ".join([*other_keys, *members])
            raise InputError(_("There is no key “{key}” here. The keys are: {keys}", key=key, keys=keys))
    for key, member in members.items():
        if key not in given and member.default is MISSING and member.default_factory is MISSING:
            raise InputError(_("“{key}” is missing.", key=key))
    return {key: _typed(member, given[key]) for key, member in members.items() if key in given}


def _step(given: Any) -> Step:
    if not isinstance(given, _Object) or "do" not in given:
        raise InputError(_("“{key}” is missing.", key="do"))
    given.refuse_twice()
    if not isinstance(given["do"], str) or given["do"] not in KINDS:
        raise InputError(_("“{value}” is not one of: {choices}", value=given["do"], choices=", ".join(KINDS)))
    return KINDS[given["do"]](**_values(KINDS[given["do"]], given, "do"))


def _verify(task: Task) -> None:
    written: set[str] = set()
    for at, step in enumerate(task.steps, 1):
        with naming(task.path, at):
            step.verify()
            filter_in(step)
            if isinstance(step, Output):
                if step.file.casefold() in written:
                    raise InputError(_("An earlier step writes {file} too.", file=step.file))
                written.add(step.file.casefold())


def load(path: Path) -> Task:
    """Raises InputError, which names the file, the step and the cause."""
    with naming(path):
        data = _parsed(path)
        if not isinstance(data, _Object) or data.get("format") != FORMAT:
            raise InputError(_('It is not a task. A task has the line "format": "{format}".', format=FORMAT))
        version = data.get("version")
        if type(version) is not int or version < 1:
            raise InputError(_("“{key}” must be a whole number.", key="version"))
        if version > VERSION:
            raise InputError(
                _(
                    "It is of version {version}, and this program reads up to version {ours}. "
                    "Install a newer release.",
                    version=version,
                    ours=VERSION,
                )
            )
        data.refuse_twice()
        values = _values(Task, data, "format", "version", "steps")
        require_rules(values.get("rules_off", ()))
        if not isinstance(data.get("steps"), list) or not data["steps"]:
            raise InputError(_("“steps” must be a list of at least one step."))
    steps = []
    for at, given in enumerate(data["steps"], 1):
        with naming(path, at):
            steps.append(_step(given))
    _verify(task := Task(path, tuple(steps), **values))
    return task


def _stated(item: Any) -> dict[str, Any]:
    """Empty values that are the default are left out, to keep the file short."""
    values = ((member, getattr(item, member.name)) for member in _members(item))
    return {
        member.name: value
        for member, value in values
        if value or (value != member.default and member.name != "only")
    }


def _shareable(step: Step) -> Step:
    return (
        replace(step, sources=tuple(map(passwords.keep, step.sources))) if isinstance(step, Supply) else step
    )


def _version_needed(step: dict[str, Any]) -> int:
    """A task is saved as the oldest that holds it, so that a colleague's earlier release may read it."""
    return 3 if step["do"] == Shelflist.kind else 2 if step.keys() & {"only", "tags"} else 1


def save(task: Task) -> None:
    _verify(task)
    steps = [{"do": step.kind} | _stated(step) for step in map(_shareable, task.steps)]
    version = max(map(_version_needed, steps), default=1)
    data = {"format": FORMAT, "version": version} | _stated(task) | {"steps": steps}
    task.path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(task.path) as file:
        file.write(json.dumps(data, indent=2, ensure_ascii=False).encode("utf-8", "replace") + b"\n")
