"""The settings in force, shared by every open file."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from marcedit_cn.document.settings import ZOOM_RANGE, Settings, change_dismissed, load_dismissed
from marcedit_cn.errors import InputError
from marcedit_cn.rules.checker import Dismissal, Practice, checker_for, load_profile
from marcedit_cn.ui.state.history import CompletedStep
from marcedit_cn.ui.widgets import theme

if TYPE_CHECKING:
    from marcedit_cn.workflows.tasks.steps import Step

_MOST_RECENT = 10
_SETTLING_MS = 300


class Preferences(QObject):
    look_changed = Signal()
    keys_changed = Signal()
    practice_changed = Signal()
    shelf_list_changed = Signal()
    my_fields_changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.practice = Practice()
        self.profile_faults: list[str] = []
        self.done: list[CompletedStep] = []  # in any file, since the program started
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(settings.save)
        self._read_practice()
        theme.apply(settings.theme, settings.zoom)

    def _read_practice(self) -> None:
        """A faulty local profile is left out, so that the editor still works."""
        self.profile_faults, sound = [], []
        for name in self.settings.profiles:
            try:
                load_profile(name)
                sound.append(name)
            except InputError as error:
                self.profile_faults.append(str(error))
        self.practice = Practice(tuple(sound), "", frozenset(self.settings.rules_off), load_dismissed())

    def apply_practice(self) -> None:
        load_profile.cache_clear()  # a local profile may have been edited
        checker_for.cache_clear()
        self._read_practice()
        self.settings.save()
        self.practice_changed.emit()

    def apply_look(self) -> None:
        theme.apply(self.settings.theme, self.settings.zoom)
        self.settings.save()
        self.look_changed.emit()

    def zoom(self, step: int) -> None:
        """A step of 0 goes back to the normal size."""
        self.settings.zoom = (
            min(max(self.settings.zoom + step, ZOOM_RANGE[0]), ZOOM_RANGE[-1]) if step else 100
        )
        self.apply_look()

    def set_keys(self, keys: dict[str, str]) -> None:
        self.settings.keys = keys
        self.settings.save()
        self.keys_changed.emit()

    def set_shelf_list(self, path: Path | None) -> None:
        self.settings.shelf_list = str(path or "")
        self.settings.save()
        self.shelf_list_changed.emit()

    @property
    def my_fields(self) -> frozenset[str]:
        """The tags that the user looks after. None at all means every one."""
        return frozenset(self.settings.my_fields)

    def is_mine(self, tag: str | None) -> bool:
        return not self.settings.my_fields or tag in self.settings.my_fields

    def set_my_fields(self, tags: Iterable[str]) -> None:
        self.settings.my_fields = sorted(tags)
        self.settings.save()
        self.my_fields_changed.emit()

    def note_step(self, step: "Step", on_selection: bool = False) -> CompletedStep:
        """The same step twice running, as on one record and then another, is one."""
        done = CompletedStep(step, on_selection)
        if self.done[-1:] != [done]:
            self.done = [each for each in self.done if each.stands or each.step != step] + [done]
        return done

    def use_task(self, path: Path) -> None:
        self.settings.task = str(path)
        self.settings.save()

    def change_dismissed(self, add: set[Dismissal], remove: set[Dismissal]) -> None:
        change_dismissed(add, remove)
        self.practice = self.practice._replace(dismissed=(self.practice.dismissed | add) - remove)

    def remember(self, path: Path) -> None:
        others = [name for name in self.settings.recent if name != str(path)]
        self.settings.recent = [str(path), *others][:_MOST_RECENT]
        self._save_soon()

    def keep_layout(self, layout: dict[str, str]) -> None:
        self.settings.layout |= layout
        self._save_soon()

    def _save_soon(self) -> None:
        """Not left until closing, which a crash never reaches; nor done now, while the window is busy."""
        self._settling.start()

    def folder(self) -> Path:
        """Where a file chooser starts."""
        return Path(self.settings.recent[0]).parent if self.settings.recent else Path.home()
