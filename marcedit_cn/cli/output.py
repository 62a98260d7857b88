"""Writing the output of fix, convert and supply."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from marcedit_cn.cli.messages import say
from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.convert import ConvertedParcel, Target, joined, write_new
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.stream import RecordStream, at_record


def add_output(parser: ArgumentParser, required: bool) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="OUT", type=Path, required=required, help=_("the file to write"))
    add(
        "--skip-unwritable",
        action="store_true",
        help=_("leave out the records that the new format cannot hold"),
    )


def write(
    stream: RecordStream,
    target: Target,
    parts: Iterable[ConvertedParcel],
    arguments: Namespace,
    done_reading: ExitStack,
) -> int:
    total = ConvertedParcel()
    pieces = joined(target, parts, total)
    with replacing(arguments.output, backup=True, only_if_changed=True) as file:
        if target.in_place:
            stream.write_copy(file, arguments.output, pieces)
        else:
            write_new(file, arguments.output, target, pieces)
        done_reading.close()  # OUT may be FILE, and Windows cannot replace a file that is open
        for index, remark in sorted(total.losses + total.notices):
            say(at_record(arguments.file, index, remark))
        if total.omitted and not arguments.skip_unwritable:
            raise InputError(
                _(
                    "Nothing was written. Add --skip-unwritable to write {file} without those records.",
                    file=arguments.output,
                )
            )
    return total.count
