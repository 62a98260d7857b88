"""The list command, and the formats in which commands print their rows."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from marcedit_cn.cli.console import opened, practice_for, say
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.marc.stream import at_record
from marcedit_cn.schemes import SCHEMES

Row = dict[str, Any]
_GARBLING = ("unreadable-record", "undecodable-text")
_LIST_KEYS = ("record", "id", "title", "tag", "field", "scheme")


def formatted(rows: Sequence[Row], style: str, as_text: Callable[[Row], str]) -> str:
    if style == "jsonl":
        # Some readers split lines at these three, which JSON leaves bare.
        text = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)
        return text.replace("\x85", "\\u0085").replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")
    if style == "text":
        return "".join(as_text(row) + "\n" for row in rows)
    from marcedit_cn.workflows.reports import csv_text

    def cell(value: Any) -> str:
        text = " | ".join(fix["field"] for fix in value) if isinstance(value, list) else value
        return one_line("" if text is None else str(text))

    return csv_text([*map(cell, row.values())] for row in rows).replace("\r\n", "\n")


def print_heading(style: str, keys: Sequence[str]) -> None:
    if style == "csv":
        print(",".join(keys))


def _field_line(row: Row) -> str:
    return "\t".join(one_line(str(row[key] or "")) for key in ("record", "id", "field", "scheme", "title"))


def list_parcel(style: str, parcel: Parcel) -> tuple[str, list[tuple[int, str]]]:
    """The rows, and why any record may be missing from them or garbled."""
    rows, remarks = [], []
    for index, record, profile in parcel.records():
        remarks += [(index, each.message) for each in record.damage if each.kind in _GARBLING]
        if fields := record.fields(profile.fields):
            about = (index + 1, record.control("001") or None, title_of(record, profile.kind))
            for field in fields:
                scheme = profile.fields[field.tag].usage(field).scheme
                cells = (*about, field.tag, to_notation(field), scheme if scheme in SCHEMES else None)
                rows.append(dict(zip(_LIST_KEYS, cells, strict=True)))
    return formatted(rows, style, _field_line), remarks


def list_fields(arguments: Namespace) -> int:
    with opened(arguments.file, practice_for(arguments.profile)) as source:
        print_heading(arguments.format, _LIST_KEYS)
        for text, remarks in source.run(partial(list_parcel, arguments.format)):
            sys.stdout.write(text)
            for remark in remarks:
                say(at_record(arguments.file, *remark))
    return 0
