"""The convert command."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from marcedit_cn.cli.console import opened
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.output import add_output, write
from marcedit_cn.document.convert import render, target_for
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.detection import EIGHT_BIT, named_by_user
from marcedit_cn.rules.checker import Practice


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_output(parser, required=True)
    parser.add_argument(
        "--to-utf8", action="store_true", help=_("convert the records to UTF-8, and declare it")
    )
    parser.add_argument(
        "--encoding",
        choices=("latin-1", *EIGHT_BIT),
        help=_("read records that are not UTF-8 in this encoding"),
    )


def run(arguments: Namespace) -> int:
    with ExitStack() as stack:
        source = stack.enter_context(opened(arguments.file, Practice()))
        if arguments.encoding:
            source.stream.format.file_encoding = named_by_user(arguments.encoding)
        target = target_for(source.stream.format, Path(arguments.file), arguments.output, arguments.to_utf8)
        parts = source.run(partial(render, target, arguments.file))
        count = write(source.stream, target, parts, arguments, stack)
    say(counted("Wrote {n} record to {file}.", "Wrote {n} records to {file}.", count, file=arguments.output))
    return 0
