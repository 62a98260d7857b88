"""The fix command."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, opened, practice_for
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.output import add_output, write
from marcedit_cn.document.changes import differences
from marcedit_cn.document.convert import ConvertedParcel, Target, render, target_for
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.rules import SHELF_RULES
from marcedit_cn.rules.checker import require_rules


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add_profiles(parser)
    add_output(parser, required=False)
    add("--rule", action="append", default=[], metavar="ID", help=_("apply this rule's fixes, safe or not"))
    add("--dry-run", action="store_true", help=_("show each field before and after, and write nothing"))


def fix_parcel(
    rules: tuple[str, ...], target: Target | None, name: str, parcel: Parcel
) -> tuple[str, int, ConvertedParcel]:
    """The changes in words if there is no target, the number of records changed, and what to write."""
    overlay, lines, edits = parcel.overlay, [], {}
    for index, record, profile in parcel.records():
        fixed = overlay.fixed(index, record, profile, rules)
        if fixed.revision:
            edits[index] = fixed.revision
            if target:
                continue
            lines.append(_("Record {record} ({id})", record=index + 1, id=record.control("001")))
            for change in differences(record, fixed):
                lines += (
                    f"{sign} {to_notation(field)}"
                    for sign, field in (("-", change.old), ("+", change.new))
                    if field
                )
    rendered = (
        render(target, name, parcel._replace(overlay=replace(overlay, edits=edits)))
        if target
        else ConvertedParcel()
    )
    return "".join(one_line(line) + "\n" for line in lines), len(edits), rendered


def run(arguments: Namespace) -> int:
    if not arguments.output and not arguments.dry_run:
        raise InputError(_("Name the file to write with -o, or use --dry-run."))
    rules, practice = require_rules(arguments.rule), practice_for(arguments.profile)
    counts = []
    with ExitStack() as stack:
        source = stack.enter_context(opened(arguments.file, practice, not set(rules).isdisjoint(SHELF_RULES)))
        path, file_format = Path(arguments.file), source.stream.format
        target = None if arguments.dry_run else target_for(file_format, path, arguments.output, by_name=False)

        def parts() -> Iterator[ConvertedParcel]:
            for text, count, rendered in source.run(partial(fix_parcel, rules, target, arguments.file)):
                sys.stdout.write(text)
                counts.append(count)
                yield rendered

        if target:
            write(source.stream, target, parts(), arguments, stack)
            say(counted("Fixed {n} record.", "Fixed {n} records.", sum(counts)))
        else:
            list(parts())
            say(counted("{n} record would change.", "{n} records would change.", sum(counts)))
    return 0
