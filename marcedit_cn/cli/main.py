"""The command line: its arguments, and what is said when a command fails."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from marcedit_cn import i18n, system
from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.cli import checking, labels, reading, running, sorting, supplying, writing
from marcedit_cn.cli.console import complain
from marcedit_cn.document.workers import collect_seldom
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=f"{NAME}-cli", description=_("Check and fix the call numbers in MARC files.")
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    parser.add_argument("--lang", choices=i18n.LANGUAGES, help=_("the language of messages"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[argparse.Namespace], int], summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.add_argument("--lang", choices=i18n.LANGUAGES, help=_("the language of messages"))
        added.set_defaults(run=run)
        return added

    check = command("check", checking.check, _("report the problems in call-number fields"))
    listing = command("list", reading.list_fields, _("print one row for each call-number field"))
    fix = command("fix", writing.fix, _("apply the safe fixes, or those of the rules named"))
    convert = command("convert", writing.convert, _("write the file in the format of OUT's extension"))
    sort = command("sort", sorting.sort, _("put a list or a table in shelf order"))
    label = command("labels", labels.labels, _("make a spine label for each copy"))
    supply = command("supply", supplying.supply, _("add the numbers that are missing, from other catalogs"))
    task = command("run", running.run, _("do the steps of a task that was saved from the window"))
    check.add_argument("files", metavar="FILE", nargs="+")
    for each in (listing, fix, convert, label):
        each.add_argument("file", metavar="FILE")
    for each in (check, listing, fix, label):
        each.add_argument(
            "--profile",
            action="append",
            default=[],
            metavar="ID|PATH",
            help=_("use this profile for the records of its format"),
        )
    for each in (check, listing):
        each.add_argument("--format", choices=("text", "jsonl", "csv"), default="text")
    check.add_argument("--hints", action="store_true", help=_("report hints too"))
    check.add_argument(
        "--shelf", action="store_true", help=_("also compare each number with the others in its file")
    )
    check.add_argument(
        "--against",
        action="append",
        default=[],
        type=Path,
        metavar="LIST",
        help=_("as --shelf, and also with those in this export of the library's catalog"),
    )
    for each in (fix, convert):
        each.add_argument(
            "-o", "--output", metavar="OUT", type=Path, required=each is convert, help=_("the file to write")
        )
        each.add_argument(
            "--skip-unwritable",
            action="store_true",
            help=_("leave out the records that the new format cannot hold"),
        )
    fix.add_argument(
        "--rule", action="append", default=[], metavar="ID", help=_("apply this rule's fixes, safe or not")
    )
    fix.add_argument(
        "--dry-run", action="store_true", help=_("show each field before and after, and write nothing")
    )
    convert.add_argument(
        "--to-utf8", action="store_true", help=_("convert the records to UTF-8, and declare it")
    )
    sorting.add_arguments(sort)
    labels.add_arguments(label)
    supplying.add_arguments(supply)
    running.add_arguments(task)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    argv = system.expand_wildcards(sys.argv[1:]) if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    i18n.set_language(i18n.language_argument(argv) or i18n.system_language())
    arguments = _parser().parse_args(argv)
    collect_seldom()
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(
            os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno()
        )  # the reader, such as head, has had enough
    except (InputError, OSError) as error:
        complain(describe(error))
    except KeyboardInterrupt:
        complain(_("Interrupted."))
    except Exception as error:
        from marcedit_cn import log

        complain(log.report(error))
    else:
        return status
    return 2
