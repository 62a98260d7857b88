"""The command that puts a list or a table in shelf order."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from marcedit_cn.cli.console import practice_for
from marcedit_cn.i18n import _
from marcedit_cn.profiles.mark_parts import split_whole
from marcedit_cn.profiles.numbers import ShelfNumber, local_prefix
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.spreadsheets.reader import read_lines, read_table

_DECIMAL_COMMA = re.compile(r"\d+,\d+")
_EMPTY_ROW = b',;|" \t'


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", nargs="?", help=_("read this file, not standard input"))
    command.add_argument("--scheme", choices=SCHEMES, required=True)
    command.add_argument(
        "--profile",
        action="append",
        default=[],
        metavar="ID|PATH",
        help=_("file a number without the prefixes that this profile allows"),
    )
    command.add_argument(
        "--column", metavar="NAME", help=_("sort a CSV table by the column with this heading")
    )


def _prefix_finder(profiles: list[str], scheme: str) -> Callable[[str], int]:
    """Gives the length of what these profiles allow before a number."""
    if not profiles:
        return lambda text: 0
    fields = [each for name in practice_for(profiles).profiles for each in load_profile(name).fields.values()]
    # A prefix that is meant for another scheme might open a class.
    fields = [each for each in fields if any(usage.scheme == scheme for usage in each.usages)] or fields
    has_items = any(usage.whole for each in fields for usage in each.usages)
    distinct = {each.prefixes: each for each in fields}.values()

    def length(text: str) -> int:
        known = max((local_prefix(text, each) for each in distinct), default=0)
        return len(split_whole(text, scheme, known)[0]) if has_items else known

    return length


def run(arguments: Namespace) -> int:
    prefix_length = _prefix_finder(arguments.profile, arguments.scheme)

    def shelf_key(text: str) -> tuple[str, str]:
        end = prefix_length(text.lstrip())
        prefix, number = (text.lstrip()[:end], text.lstrip()[end:]) if end else ("", text)
        return ShelfNumber(arguments.scheme, prefix, number).key(), prefix

    name = _("Standard input") if arguments.file in (None, "-") else arguments.file
    data = sys.stdin.buffer.read() if arguments.file in (None, "-") else Path(name).read_bytes()
    if arguments.column is None:
        listing = read_lines(data, name)
        keys = [(0, *shelf_key(value)) for value in listing.values]
    else:
        listing = read_table(data, name, arguments.column)
        # Excel takes a Dewey class for a number, and in French gives it a decimal comma.
        values = (
            each.replace(",", ".") if _DECIMAL_COMMA.fullmatch(each) else each for each in listing.values
        )
        # As in a spreadsheet, the rows without a number go last, and the empty ones after those.
        keys = [
            (0 if value else 1 if row.strip(_EMPTY_ROW) else 2, *shelf_key(value))
            for value, row in zip(values, listing.rows, strict=True)
        ]
    sys.stdout.buffer.write(listing.written(sorted(range(len(keys)), key=keys.__getitem__)))
    return 0
