"""Rewrites the parts of the manual that come from the code: python -m docs.generate"""

from pathlib import Path

from marcedit_cn.rules import RULES
from marcedit_cn.system import MACOS_KEYS
from marcedit_cn.ui.widgets.keys import plain_name
from marcedit_cn.ui.window.menus import all_commands

DOCS = Path(__file__).parent
MARK = "<!-- The rest is written by docs/generate.py. -->\n"


def rules() -> str:
    rows = (
        f"| `{rule.id}` | {rule.severity} | **{rule.title}.** {rule.explanation} |\n"
        for rule in sorted(RULES.values())
    )
    return "| Id | Severity | What it finds |\n|---|---|---|\n" + "".join(rows).replace("$", "\\$")


def _on_macos(keys: str) -> str:
    others = " or ".join(MACOS_KEYS[key] for key in keys.split("; ") if key in MACOS_KEYS)
    return others.replace("Ctrl", "Cmd").replace("Meta", "Control").replace("Alt", "Option")


def keys() -> str:
    rows = (
        f"| {plain_name(menu)} | {plain_name(command.text)} | {command.keys.replace('; ', ' or ')} "
        f"| {_on_macos(command.keys)} |\n"
        for menu, command in all_commands()
        if command.keys
    )
    return "| Menu | Command | Keys | On macOS, if other |\n|---|---|---|---|\n" + "".join(rows)


def pages() -> dict[Path, str]:
    tables = {DOCS / "reference" / "rules.md": rules(), DOCS / "reference" / "keys.md": keys()}
    return {
        path: f"{path.read_text(encoding='utf-8').partition(MARK)[0]}{MARK}\n{table}"
        for path, table in tables.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
