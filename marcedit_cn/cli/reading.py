"""The commands that only read: check and list."""

import json
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from marcedit_cn.cli.console import complain, opened, practice_for, say
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.marc.stream import at_record
from marcedit_cn.rules.registry import ERROR, HINT, SEVERITY_NAMES, WARNING
from marcedit_cn.schemes import SCHEMES

Row = dict[str, Any]
_CHECK_KEYS = ("file", "record", "id", "tag", "subfield", "severity", "rule", "message", "fixes")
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


def _print_heading(style: str, keys: Sequence[str]) -> None:
    if style == "csv":
        print(",".join(keys))


def _finding_line(row: Row) -> str:
    place = (row["tag"] or "") + (f" ${row['subfield']}" if row["subfield"] else "")
    severity = _(SEVERITY_NAMES[row["severity"]]).lower()
    return one_line(
        f"{row['file']}:{row['record']}: {severity}: {place}{place and ': '}{row['message']} [{row['rule']}]"
    )


def check_parcel(name: str, style: str, hints: bool, parcel: Parcel) -> tuple[str, Counter[str]]:
    rows, counts = [], Counter(records=len(parcel.spans))
    for index, record, profile in parcel.records():
        for finding in parcel.overlay.findings(index, record, profile, hints):
            counts[finding.severity] += 1
            fixes = [{"safe": fix.safe, "field": fix.notation} for fix in finding.fixes]
            place = (name, index + 1, record.control("001") or None, finding.tag, finding.code(record))
            cells = (*place, finding.severity, finding.rule, finding.message, fixes)
            rows.append(dict(zip(_CHECK_KEYS, cells, strict=True)))
    return formatted(rows, style, _finding_line), counts


def check(arguments: Namespace) -> int:
    practice, status = practice_for(arguments.profile), 0
    _print_heading(arguments.format, _CHECK_KEYS)
    for name in arguments.files:
        counts: Counter[str] = Counter()
        try:
            with opened(name, practice, arguments.shelf) as source:
                for text, more in source.run(partial(check_parcel, name, arguments.format, arguments.hints)):
                    sys.stdout.write(text)
                    counts += more
        except BrokenPipeError:
            raise
        except (InputError, OSError) as error:
            complain(describe(error))
            status = 2
            continue
        totals = [
            counted("{n} record", "{n} records", counts["records"]),
            counted("{n} error", "{n} errors", counts[ERROR]),
            counted("{n} warning", "{n} warnings", counts[WARNING]),
            *([counted("{n} hint", "{n} hints", counts[HINT])] if arguments.hints else []),
        ]
        sys.stdout.flush()
        say(_("{name}: {parts}", name=name, parts=", ".join(totals)))
        status = max(status, int(counts[ERROR] > 0))
    return status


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
        _print_heading(arguments.format, _LIST_KEYS)
        for text, remarks in source.run(partial(list_parcel, arguments.format)):
            sys.stdout.write(text)
            for remark in remarks:
                say(at_record(arguments.file, *remark))
    return 0
