"""A task: its steps, and the practice that they are done under."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from marcedit_cn.document.settings import Settings
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.profiles.loader import BUNDLED, LAYOUTS, local_folder
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Practice, checker_for
from marcedit_cn.workflows.tasks.steps import Step, hosts_of, weighs_records


@dataclass(frozen=True)
class Task:
    """It takes nothing from the preferences of whoever runs it, so the window and the command agree."""

    path: Path
    steps: tuple[Step, ...]
    profiles: tuple[str, ...] = ()
    rules_off: tuple[str, ...] = ()
    update_005: bool = False
    shelf_list: str = ""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def servers(self) -> list[str]:
        """All that would be reached over the network."""
        return list(dict.fromkeys([*self.hosts, *(name for step in self.steps for name in step.servers)]))

    @property
    def hosts(self) -> list[str]:
        return hosts_of(*self.profiles, self.shelf_list)

    def beside(self, name: str) -> Path:
        """A path in a task is taken from the task's own folder."""
        return self.path.absolute().parent / name

    def _profile(self, name: str) -> str:
        if name in BUNDLED + LAYOUTS:
            return name
        for path in (self.beside(name), local_folder() / name):
            if path.is_file():
                return str(path)
        raise InputError(
            _(
                "The profile “{name}” is neither beside the task nor in {folder}.",
                name=name,
                folder=local_folder(),
            )
        )

    def practice(self, forced: str = "") -> Practice:
        with naming(self.path):
            return checker_for(
                Practice(tuple(map(self._profile, self.profiles)), forced, frozenset(self.rules_off))
            ).practice

    def conditions(self) -> list[str]:
        """What it is done under, in words."""
        said = [_("Profiles: {names}.", names=", ".join(self.profiles))] * bool(self.profiles)
        said += [_("Rules turned off: {names}.", names=", ".join(self.rules_off))] * bool(self.rules_off)
        said += [_("The library's list: {file}.", file=self.shelf_list)] * bool(self.shelf_list)
        return said + [_("The 005 of a changed record is updated.")] * self.update_005


def task_of(path: Path, steps: Sequence[Step], profiles: Sequence[str], settings: Settings) -> Task:
    """A profile of the profiles folder goes by its file's name, which holds on another computer too."""
    names = tuple(Path(name).name if Path(name).parent == local_folder() else name for name in profiles)
    shelf_list = settings.shelf_list if any(map(weighs_records, steps)) else ""
    rules_off = tuple(rule for rule in settings.rules_off if rule in RULES)
    return Task(path, tuple(steps), names, rules_off, settings.update_005, shelf_list)


@contextmanager
def naming(path: Path, step: int = 0) -> Iterator[None]:
    """Put the task's file, and the step's number, before the cause of a failure."""
    try:
        yield
    except (InputError, OSError) as error:
        if step:
            text = _("Task {file}, step {step}: {cause}", file=path, step=step, cause=describe(error))
        else:
            text = _("Task {file}: {cause}", file=path, cause=describe(error))
        raise InputError(text) from None
