"""The shelflist command."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, practice_for, progress_bar
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.rows import Row, formatted
from marcedit_cn.document.changes import applied
from marcedit_cn.document.convert import target_for
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.profiles.house_rules import TAGS
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.reports.export import export
from marcedit_cn.workflows.shelflisting.proposals import Proposal, Wishes
from marcedit_cn.workflows.shelflisting.whole_file import propose_all


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path)
    add("-o", "--output", metavar="OUT", type=Path, help=_("the file to write"))
    add("--tag", choices=TAGS, help=_("the field to write; that of the house rules, or else 090"))
    add(
        "--against",
        action="append",
        default=[],
        type=Path,
        metavar="LIST",
        help=_("the library's own records, among which the numbers are fitted"),
    )
    add_profiles(parser)
    add("--copies", action="store_true", help=_("also give our number to the copies that have none"))
    add("--dry-run", action="store_true", help=_("show the numbers, and write nothing"))
    add("--format", choices=("text", "jsonl"), default="text")


def _row(proposal: Proposal, document: Document) -> Row:
    return {
        "record": proposal.record + 1,
        "id": document.original(proposal.record).control("001"),
        "tag": proposal.tag,
        "field": to_notation(proposal.field) if proposal.field else None,
        "sure": proposal.sure,
        "reasons": proposal.reasons,
        "classes": [each.text for each in proposal.classes],
    }


def _as_text(row: Row) -> str:
    lines = [_("Record {record} ({id})", record=row["record"], id=row["id"])]
    if row["field"]:
        lines.append(f"{'+' if row['sure'] else '?'} {row['field']}")
    lines += (f"  {reason}" for reason in row["reasons"])
    if row["classes"]:
        lines.append("  " + _("Classes to consider: {classes}", classes=", ".join(row["classes"])))
    return "\n".join(map(one_line, lines))


def run(arguments: Namespace) -> int:
    path, output = arguments.file, arguments.output
    if not output and not arguments.dry_run:
        raise InputError(_("Name the file to write with -o, or use --dry-run."))
    practice = practice_for(arguments.profile)
    with closing(Document(path, practice)) as document:
        target = target_for(document.overlay.format, path, output or path, by_name=False)
        with progress_bar(str(path)) as progress, closing(FileIndex(document)) as file_index:
            for work in (file_index.shelf.loading(arguments.against, practice), file_index.building()):
                for fraction in work:
                    progress(fraction)
            batch = propose_all(document, file_index.shelf, Wishes(arguments.tag or ""), None, progress)
        changes = batch.sure_changes(arguments.copies)
        if not arguments.dry_run:
            document.apply({at: applied(document.record(at), some).revision for at, some in changes.items()})
            document.save(output) if target.in_place else export(document, output, target)
        for proposal in batch.proposals:
            sys.stdout.write(formatted([_row(proposal, document)], arguments.format, _as_text))
    sys.stdout.flush()
    say(batch.summary())
    if arguments.dry_run:
        say(counted("{n} record would change.", "{n} records would change.", len(changes)))
    else:
        say(counted("Changed {n} record.", "Changed {n} records.", len(changes)))
    return 0
