"""The run command."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

from marcedit_cn.cli.console import progress_bar
from marcedit_cn.cli.messages import complain, say
from marcedit_cn.document.convert import target_for
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.reports.export import export
from marcedit_cn.workflows.tasks import storage, trials
from marcedit_cn.workflows.tasks.trials import Trial


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("task", metavar="TASK", help=_("a task's file, or the name that it was saved under"))
    add("file", metavar="FILE", type=Path)
    add("-o", "--output", metavar="OUT", type=Path, help=_("the file to write"))
    add("--dry-run", action="store_true", help=_("show each field before and after, and write nothing"))
    add("--ask-servers", action="store_true", help=_("let a dry run ask the servers that the task names"))
    add("--overwrite", action="store_true", help=_("replace the task's reports and labels if they exist"))


def _lines(document: Document, rows: Sequence[Row]) -> Iterator[str]:
    for at, group in groupby(rows, lambda row: row.record):
        yield _("Record {record} ({id})", record=at + 1, id=document.original(at).control("001"))
        for row in group:
            _position, old, new, note, _refused = row.change
            if row.ticked:
                yield from (
                    f"{sign} {to_notation(field)}" for sign, field in (("-", old), ("+", new)) if field
                )
            else:
                yield from (f"? {to_notation(field)}" for field in (new or old,) if field)
                yield f"  {note}"


def _tell(trial: Trial, document: Document, dry_run: bool) -> None:
    for at, (step, outcome) in enumerate(zip(trial.task.steps, trial.outcomes, strict=True), 1):
        heading = f"{at}. {step.describe()}"
        if dry_run:
            sys.stdout.writelines(
                one_line(line) + "\n" for line in (heading, *_lines(document, outcome.rows))
            )
            sys.stdout.flush()
        say(_("{name}: {parts}", name=heading, parts=outcome.summary) if outcome.summary else heading)
        for remark in outcome.remarks:
            say(remark)
        for failure in outcome.failures:
            complain(failure)


def run(arguments: Namespace) -> int:

    output, dry_run = arguments.output, arguments.dry_run
    if not output and not dry_run:
        raise InputError(_("Name the file to write with -o, or use --dry-run."))
    task, offline = storage.load(storage.locate(arguments.task)), dry_run and not arguments.ask_servers
    paths = trials.destinations(task, output or arguments.file, arguments.file)
    for path in paths.values():
        if path.exists() and not arguments.overwrite:
            message = _("{file} already exists. Add --overwrite to replace it.", file=path)
            if not dry_run:
                raise InputError(message)
            say(message)
    if task.servers:
        say(_("{name}: {parts}", name=task.name, parts=trials.server_notice(task.servers)))
        if offline:
            say(_("A dry run sends nothing, unless you add --ask-servers."))
    with closing(Document(arguments.file)) as document, progress_bar(str(arguments.file)) as progress:
        target = target_for(document.overlay.format, arguments.file, output or arguments.file, by_name=False)
        trial = trials.try_out(task, document, progress, offline)
        progress(-1)
        _tell(trial, document, dry_run)
        if dry_run:
            say(counted("{n} record would change.", "{n} records would change.", len(trial.edits)))
        else:
            document.apply(trial.edits)
            document.save(output) if target.in_place else export(document, output, target)
            say(counted("Changed {n} record.", "Changed {n} records.", len(trial.edits)))
            for remark in trial.write(paths):
                say(remark)
    return 2 if any(outcome.failures for outcome in trial.outcomes) else 0
