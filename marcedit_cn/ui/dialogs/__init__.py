"""The dialogs. Each module is imported when it is first used, which keeps them all out of start-up."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from marcedit_cn.ui.dialogs import about, batch_options, exporting, labels, preferences, record, shortcuts

__all__ = ["about", "batch_options", "exporting", "labels", "preferences", "record", "shortcuts"]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")
