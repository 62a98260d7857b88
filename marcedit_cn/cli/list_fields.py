"""The list command."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from marcedit_cn.cli.console import add_profiles, opened, practice_for
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.rows import STYLES, Row, formatted, print_heading
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.marc.stream import at_record
from marcedit_cn.schemes import SCHEMES

_GARBLING = ("unreadable-record", "undecodable-text")
_LIST_KEYS = ("record", "id", "title", "tag", "field", "scheme")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_profiles(parser)
    parser.add_argument("--format", choices=STYLES, default="text")


def _field_line(row: Row) -> str:
    return "\t".join(one_line(str(row[key] or "")) for key in ("record", "id", "field", "scheme", "title"))


def list_parcel(style: str, parcel: Parcel) -> tuple[str, list[tuple[int, str]]]:
    """The rows, and why any record may be missing from them or garbled."""
    rows, remarks = [], []
    for index, record, profile in parcel.records():
        remarks += [(index, each.message) for each in record.damage if each.kind in _GARBLING]
        if fields := record.fields(profile.tags):
            about = (index + 1, record.control("001") or None, title_of(record, profile.kind))
            for field in fields:
                scheme = profile.fields[field.tag].usage(field).scheme
                cells = (*about, field.tag, to_notation(field), scheme if scheme in SCHEMES else None)
                rows.append(dict(zip(_LIST_KEYS, cells, strict=True)))
    return formatted(rows, style, _field_line), remarks


def run(arguments: Namespace) -> int:
    with opened(arguments.file, practice_for(arguments.profile)) as source:
        print_heading(arguments.format, _LIST_KEYS)
        for text, remarks in source.run(partial(list_parcel, arguments.format)):
            sys.stdout.write(text)
            for remark in remarks:
                say(at_record(arguments.file, *remark))
    return 0
