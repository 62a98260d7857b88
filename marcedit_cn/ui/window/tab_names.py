"""What each tab is called, so that no two are alike."""

from collections import Counter
from functools import lru_cache
from pathlib import Path

from marcedit_cn.ui.widgets.text import menu_text


def _short(name: str) -> str:
    """Long names often differ only at the end, by a date."""
    return menu_text(name if len(name) <= 40 else f"{name[:21]}…{name[-18:]}")


def _name(path: Path, paths: tuple[Path, ...]) -> str:
    """With the nearest folder that tells it from the others of its name."""
    others = [each.parts[-2::-1] for each in paths if each.name == path.name and each != path]
    for depth, folder in enumerate(path.parts[-2::-1] if others else ()):
        others = [each for each in others if each[depth : depth + 1] == (folder,)]
        if not others:
            return f"{_short(path.name)} – {_short(folder)}"
    return _short(path.name)


@lru_cache(maxsize=1)
def tab_names(paths: tuple[Path, ...]) -> list[str]:
    """Those that are still alike, as one file before and after a reload, are numbered."""
    names, seen, numbered = [_name(path, paths) for path in paths], Counter[str](), []
    for name in names:
        seen[name] += 1
        numbered.append(f"{name} ({seen[name]})" if names.count(name) > 1 else name)
    return numbered
