"""The supply command."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, practice_for, progress_bar
from marcedit_cn.cli.messages import complain, say
from marcedit_cn.cli.output import add_output, write
from marcedit_cn.document.convert import render, target_for
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.supply import lookup
from marcedit_cn.workflows.supply.offers import Answer, Outcome


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_output(parser, required=False)
    parser.add_argument(
        "--from",
        dest="sources",
        action="extend",
        nargs="+",
        required=True,
        metavar="SOURCE",
        help=_("a file of records, an SRU address, z3950://HOST:PORT/BASE, nal or lc"),
    )
    parser.add_argument(
        "--tag", action="append", metavar="TAG", help=_("the field to supply; 070 by default")
    )
    add_profiles(parser)
    parser.add_argument(
        "--compare", action="store_true", help=_("also report the numbers that differ from the source's")
    )
    parser.add_argument(
        "--fresh", action="store_true", help=_("ask the servers again, even what they have answered today")
    )
    parser.add_argument(
        "--dry-run", action="store_true", help=_("show what would be supplied, and write nothing")
    )


def _lines(answer: Answer, number: str) -> Iterator[str]:
    yield _("Record {record} ({id})", record=answer.record + 1, id=number)
    yield from (f"= {to_notation(field)}" for field in answer.present)
    for offer in answer.offers:
        sign = "?" if offer.doubt or answer.present else "+"
        yield from (f"{sign} {to_notation(field)}" for field in offer.fields)
        if sign == "?":
            yield f"  {offer.copy.label}"
        if offer.doubt:
            yield f"  {offer.doubt}"


def _save(document: Document, arguments: Namespace) -> None:
    target = target_for(document.overlay.format, document.path, arguments.output, by_name=False)
    if target.in_place:
        document.save(arguments.output)
    else:
        parts = document.run(partial(render, target, arguments.file))
        write(document.snapshot.stream, target, parts, arguments, ExitStack())


def run(arguments: Namespace) -> int:
    if not arguments.output and not arguments.dry_run:
        raise InputError(_("Name the file to write with -o, or use --dry-run."))
    sources = [lookup.source_named(name, arguments.fresh) for name in dict.fromkeys(arguments.sources)]
    for warning in dict.fromkeys(filter(None, map(passwords.login_warning, arguments.sources))):
        say(warning)
    tags = arguments.tag or [lookup.DEFAULT_TAG]
    with closing(Document(Path(arguments.file), practice_for(arguments.profile))) as document:
        with progress_bar(arguments.file) as progress:
            results = lookup.look_up(document, sources, tags, None, progress, arguments.compare, helping=True)
        if not arguments.dry_run:
            document.apply(lookup.edits_for(document, results.sure()))
            _save(document, arguments)
        for answer in results.answers:
            if answer.offers and answer.outcome is not Outcome.SAME:
                lines = _lines(answer, document.original(answer.record).control("001"))
                sys.stdout.write("".join(one_line(line) + "\n" for line in lines))
    sys.stdout.flush()
    for notice in results.notices:
        say(notice)
    for failure in results.failures:
        complain(failure)
    say(_("{name}: {parts}", name=arguments.file, parts=results.summary()))
    return 2 if results.failures else 0
