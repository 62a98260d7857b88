"""The command that gives a file the new numbers of a spreadsheet."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from functools import partial
from itertools import groupby
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, practice_for, progress_bar
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.output import add_output, write
from marcedit_cn.document.convert import render, target_for
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.workflows.renumbering.plan import Plan, plan
from marcedit_cn.workflows.renumbering.table import CHOOSABLE, columns_of, open_table, rows_of


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add(
        "--from",
        dest="table",
        metavar="TABLE",
        type=Path,
        required=True,
        help=_("a table, as .xlsx or CSV, with a column “new”, and “barcode”, “id” or “old”"),
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADING",
        help=_("the heading that the table has for new, barcode, id or old"),
    )
    add_profiles(parser)
    add_output(parser, required=False)
    add("--dry-run", action="store_true", help=_("show each field before and after, and write nothing"))


def _chosen(options: list[str]) -> dict[str, str]:
    chosen = {}
    for option in options:
        role, sign, heading = option.partition("=")
        if role not in CHOOSABLE or not sign:
            choices = ", ".join(f"{each}=…" for each in CHOOSABLE)
            raise InputError(_("“{value}” is not one of: {choices}", value=option, choices=choices))
        chosen[role] = heading
    return chosen


def _show(document: Document, made: Plan) -> None:
    for index, rows in groupby(made.changes, lambda row: row.record):
        lines = [_("Record {record} ({id})", record=index + 1, id=document.record(index).control("001"))]
        for row in rows:
            signed = (("-", row.change.old), ("+", row.change.new))
            lines += (f"{sign} {to_notation(field)}" for sign, field in signed if field)
        sys.stdout.writelines(one_line(line) + "\n" for line in lines)


def run(arguments: Namespace) -> int:
    if not arguments.output and not arguments.dry_run:
        raise InputError(_("Name the file to write with -o, or use --dry-run."))
    practice, chosen, name = practice_for(arguments.profile), _chosen(arguments.column), str(arguments.table)
    table = open_table(arguments.table.read_bytes(), name, chosen)
    rows = rows_of(table, name, columns_of(table, name, chosen))
    with ExitStack() as stack:
        document = stack.enter_context(closing(Document(path := Path(arguments.file), practice)))
        file_format = document.overlay.format
        target = None if arguments.dry_run else target_for(file_format, path, arguments.output, by_name=False)
        with progress_bar(arguments.file) as progress:
            made = plan(document, rows, progress=progress, helping=True)
        for row, why in made.left:
            say(_("{file}, row {row} ({name}): {cause}", file=name, row=row.line, name=row.name, cause=why))
        edits = {row.record: row.outcome for row in made.changes}
        if target:
            document.apply(edits)
            if target.in_place:
                document.save(arguments.output)
            else:
                parts = document.run(partial(render, target, arguments.file), helping=True)
                write(document.snapshot.stream, target, parts, arguments, stack)
            total = counted("Changed {n} record.", "Changed {n} records.", len(edits))
        else:
            _show(document, made)
            total = counted("{n} record would change.", "{n} records would change.", len(edits))
    say(" ".join([total, *made.remarks()]))
    if made.lacks_items:
        say(_("To read the items, name their system or their layout with --profile."))
    return 0
