"""Rewrites the manual's tables that come from the code: python -m docs.generate

Each stands under a line such as `<!-- generated: stocks -->`, which names its function here.
"""

import inspect
import re
from argparse import Action, ArgumentParser
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, fields, is_dataclass
from importlib import import_module
from pathlib import Path

import marcedit_cn
from marcedit_cn.cli.main import COMMANDS
from marcedit_cn.marc.stream import EXPORTS, FORMATS
from marcedit_cn.printing.stock import STOCKS
from marcedit_cn.profiles.loader import BUNDLED, LAYOUTS
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.system import MACOS_KEYS
from marcedit_cn.ui.widgets.keys import plain_name
from marcedit_cn.ui.window.menus import all_commands
from marcedit_cn.workflows.labels.options import ORDERS
from marcedit_cn.workflows.servers.addresses import PRESETS
from marcedit_cn.workflows.tasks.steps import KINDS

DOCS = Path(__file__).parent
_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n)(?:\n(?:\|.*\n)+)?")

Table = Iterator[Iterable[object]]  # the headings, and then the rows


def _code(words: Iterable[object]) -> str:
    return " ".join(f"`{word}`" for word in words)


def rules() -> Table:
    yield "Id", "Severity", "What it finds"
    for rule in sorted(RULES.values()):
        yield f"`{rule.id}`", rule.severity, f"**{rule.title}.** {rule.explanation}".replace("$", "\\$")


def _keys_in_words(keys: list[str]) -> str:
    words = " or ".join(key for key in keys if not key.endswith("Return"))  # which is Enter to a user
    macos = " or ".join(MACOS_KEYS[key] for key in keys if key in MACOS_KEYS)
    macos = macos.replace("Ctrl", "Cmd").replace("Meta", "Control").replace("Alt", "Option")
    return f"{words} (Mac: {macos})" if macos else words


def keys() -> Table:
    yield "Menu", "Command", "Keys"
    last_menu = ""
    for menu, command in all_commands():
        if command.keys:
            heading, last_menu = "" if menu == last_menu else plain_name(menu), menu
            yield heading, plain_name(command.text), _keys_in_words(command.keys.split("; "))


def formats() -> Table:
    yield "Format", "Written for"
    for known in FORMATS:
        yield known.name, _code(known.extensions)
    for known in EXPORTS:
        yield known.name, "Only a file that came so"


def profiles() -> Table:
    yield "Id", "Fields"
    for name in BUNDLED:
        yield f"`{name}`", " ".join(load_profile(name).fields)


def layouts() -> Table:
    parts = "prefix", "volume", "copy", "suffix", "barcode", "location"
    yield "Id", "Tag", "Number", *map(str.capitalize, parts)
    for name in LAYOUTS:
        for tag, field in load_profile(name).fields.items():
            usage = field.usages[0]
            codes = usage.number + usage.item, *(getattr(field.copy, part) for part in parts)
            yield f"`{name}`", tag, *(_code(f"${code}" for code in each) for each in codes)


def orders() -> Table:
    yield "Order", "Tags"
    for name, tags in ORDERS.items():
        yield f"`{name}`", " ".join(tags)


def stocks() -> Table:
    yield "Name", "Paper", "Label, mm", "To a sheet"
    for name, (_title, stock) in STOCKS.items():
        count = "" if stock.paper == "roll" else len(stock.places())
        yield f"`{name}`", stock.paper.capitalize(), f"{stock.width:.0f} × {stock.height:.0f}", count


def servers() -> Table:
    yield "Source", "Address", "Usual indexes"
    for name, server in PRESETS.items():
        yield f"`{name}`", f"`{server.address}`", _code(server.indexes.values())


def steps() -> Table:
    yield "`do`", "Keys", "Optional keys, and their defaults"
    for kind, step in KINDS.items():
        required = [each for each in fields(step) if each.default is each.default_factory is MISSING]
        optional = (
            f"`{each.name}`" + (f" ({str(each.default).lower()})" if _has_default(each.default) else "")
            for each in fields(step)
            if each not in required and each.name != "only"
        )
        yield f"`{kind}`", _code(each.name for each in required), ", ".join(optional)


def _has_default(default: object) -> bool:
    return default not in (MISSING, "", ())


def _arguments(module: str) -> list[Action]:
    parser = ArgumentParser(add_help=False)
    import_module(f"marcedit_cn.cli.{module}").add_arguments(parser)
    return parser._actions


def _usage(action: Action) -> str:
    value = action.metavar or ("|".join(action.choices) if action.choices else action.dest.upper())
    value = {0: "", "+": f"{value}...", "?": f"[{value}]"}.get(action.nargs, value)
    # Qt's Markdown and GitHub's have no one way to write a bar in a table's code.
    return " ".join([*action.option_strings[:1], value]).strip().replace("|", "` or `")


def commands() -> Table:
    yield "Command", "Does"
    for name, (module, summary) in COMMANDS.items():
        needed = (each for each in _arguments(module) if each.required or not each.option_strings)
        yield f"`{' '.join([name, *map(_usage, needed)])}`", summary


def options() -> Table:
    """One that several commands explain in the same words is listed once."""
    takers: dict[tuple[str, str], list[str]] = {}
    for name, (module, _summary) in COMMANDS.items():
        for each in _arguments(module):
            if each.option_strings and not each.required:
                takers.setdefault((_usage(each), each.help or f"the {each.dest}"), []).append(name)
    yield "In", "Option", "Does"
    for (usage, meaning), names in sorted(takers.items(), key=lambda each: len(each[1]) == 1):
        yield _code(names), f"`{usage}`", meaning


def _signature(function: object) -> str:
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(inspect.Signature(bare))


def api() -> Table:
    yield "Name", "What it does, or holds"
    public = {name: getattr(marcedit_cn, name) for name in marcedit_cn.__all__}
    for name, each in sorted(public.items(), key=lambda each: is_dataclass(each[1])):
        if is_dataclass(each):
            yield f"`{name}`", _code(member.name for member in fields(each))
        else:
            yield f"`{name}{_signature(each)}`", each.__doc__


TABLES = (rules, keys, formats, profiles, layouts, orders, stocks, servers, steps, commands, options, api)


def _markdown(table: Table) -> str:
    headings, *rows = ([str(cell) for cell in row] for row in table)
    lines = [f"| {' | '.join(row)} |\n" for row in (headings, *rows)]
    return "".join([lines[0], "|---" * len(headings) + "|\n", *lines[1:]])


def regenerated(page: str) -> str:
    tables = {table.__name__: table for table in TABLES}
    return _GENERATED.sub(lambda found: f"{found[1]}\n{_markdown(tables[found[2]]())}", page)


if __name__ == "__main__":
    for path in DOCS.rglob("*.md"):
        path.write_text(regenerated(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
