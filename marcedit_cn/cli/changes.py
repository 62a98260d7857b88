"""The changes command."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from functools import partial
from os.path import realpath
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, practice_for, progress_bar
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.rows import STYLES, Row, formatted, print_heading
from marcedit_cn.document.convert import target_for
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line
from marcedit_cn.workflows.changes.cautions import Caution, Output
from marcedit_cn.workflows.changes.numbers import NumberRow
from marcedit_cn.workflows.changes.summary import TABLE_SUFFIXES, Summary, since_file, write_table
from marcedit_cn.workflows.reports.export import LossError, export

_KEYS = ("record", "id", "title", "tag", "barcode", "old", "new")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", type=Path, help=_("the earlier file, such as NEW.bak"))
    parser.add_argument("new", metavar="NEW", type=Path)
    add_profiles(parser)
    parser.add_argument("--format", choices=STYLES, default="text")
    summary = _("write a table (.xlsx or .csv), or the changed records, whole")
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, help=summary)


def _as_row(row: NumberRow) -> Row:
    cells = (
        row.record + 1,
        row.id or None,
        row.title,
        row.tag,
        row.barcode or None,
        row.old or None,
        row.new or None,
    )
    return dict(zip(_KEYS, cells, strict=True))


def _line(row: Row) -> str:
    keys = ("record", "id", "tag", "barcode", "old", "new", "title")
    return "\t".join(one_line(str(row[key] or "")) for key in keys)


def _write_records(document: Document, path: Path, summary: Summary) -> None:
    if not summary.records:
        say(_("No record has changed, so {file} was not written.", file=path))
        return
    write = partial(
        export, document, path, target_for(document.overlay.format, document.path, path), summary.records
    )
    try:
        count = write()
    except LossError as error:
        for line in str(error).splitlines():
            say(line)
        if error.omitted:
            raise InputError(
                _("Nothing was written, since {file} could not hold the records whole.", file=path)
            ) from None
        count = write(allow_loss=True)  # as convert does
    say(counted("Wrote {n} record to {file}.", "Wrote {n} records to {file}.", count, file=path))


def run(arguments: Namespace) -> int:
    practice, path = practice_for(arguments.profile), arguments.output
    if path and realpath(path) in (realpath(arguments.old), realpath(arguments.new)):
        raise InputError(_("{file} is one of the files that are compared. Choose another name.", file=path))
    output = Output.RECORDS if path and path.suffix.lower() not in TABLE_SUFFIXES else Output.TABLE
    with closing(Document(arguments.old, practice)) as old, closing(Document(arguments.new, practice)) as new:
        if output is Output.RECORDS:
            target_for(new.overlay.format, new.path, path)  # a name that says no format is refused at once
        with progress_bar(str(arguments.new)) as progress:
            summary = since_file(old, new, lambda done: progress(done) if done > 0 else None)
        if output is Output.RECORDS:
            _write_records(new, path, summary)
        elif path:
            write_table(path, summary.rows)
            say(_("Wrote {file}", file=path))
        else:
            print_heading(arguments.format, _KEYS)
            sys.stdout.write(formatted([_as_row(row) for row in summary.rows], arguments.format, _line))
    for message in (summary.totals(), *summary.remarks, *summary.cautions.messages(output)):
        say(message)
    if summary.cautions.of(output).keys() & {Caution.UNREAD, Caution.UNREAD_WAITING}:
        say(_("Give the layout of the items with --profile. The layout command works it out."))
    return 0
