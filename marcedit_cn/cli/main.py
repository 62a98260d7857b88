"""The command line: its arguments, and what is said when a command fails."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from marcedit_cn import i18n, system
from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.cli.messages import complain
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _, later
from marcedit_cn.system import collect_seldom

# Each module has `add_arguments` and `run`. Only that of the command given is imported.
COMMANDS = {
    "check": ("check", later("report the problems in call-number fields")),
    "list": ("list_fields", later("print one row for each call-number field")),
    "fix": ("fix", later("apply the safe fixes, or those of the rules named")),
    "convert": ("convert", later("write the file in the format of OUT's extension")),
    "sort": ("sort", later("put a list or a table in shelf order")),
    "labels": ("labels", later("make a spine label for each copy")),
    "layout": ("layout", later("work out which field and subfields hold a file's items")),
    "supply": ("supply", later("add the numbers that are missing, from other catalogs")),
    "shelflist": ("shelflist", later("give each record the library's own number, where that is sure")),
    "changes": ("changes", later("list the numbers that differ between two versions of a file")),
    "renumber": ("renumber", later("give the records the new numbers that a spreadsheet lists")),
    "run": ("run_task", later("do the steps of a task that was saved from the window")),
}


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=f"{NAME}-cli", description=_("Check and fix the call numbers in MARC files.")
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    parser.add_argument("--lang", choices=i18n.LANGUAGES, help=_("the language of messages"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    given = next((word for word in argv if word in COMMANDS), None)
    for name, (module, summary) in COMMANDS.items():
        added = commands.add_parser(name, help=_(summary), description=_(summary))
        if name == given:
            command = import_module(f"{__package__}.{module}")
            added.add_argument("--lang", choices=i18n.LANGUAGES, help=_("the language of messages"))
            added.set_defaults(run=command.run)
            command.add_arguments(added)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    argv = system.expand_wildcards(sys.argv[1:]) if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    i18n.set_language(i18n.language_argument(argv) or i18n.system_language())
    collect_seldom()
    arguments = _parser(argv).parse_args(argv)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        collect_seldom()  # or Python's last collection, on exit, goes through all that was made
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
