"""The check command."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, opened, practice_for, progress_bar
from marcedit_cn.cli.messages import complain, say
from marcedit_cn.cli.rows import STYLES, Row, formatted, print_heading
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line
from marcedit_cn.rules.checker import Practice
from marcedit_cn.rules.evidence.grounds import factor_in_words, verdict
from marcedit_cn.rules.registry import ERROR, HINT, SEVERITY_NAMES, WARNING, Ground
from marcedit_cn.workflows.checks.results import RecordFindings, record_findings

_KEYS = ("file", "record", "id", "tag", "subfield", "severity", "rule", "message", "fixes")

_Report = tuple[str, Counter[str]]  # rows to print, and how many records and findings they stand for


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+")
    add_profiles(parser)
    add("--format", choices=STYLES, default="text")
    add("--hints", action="store_true", help=_("report hints too"))
    add("--why", action="store_true", help=_("list the clues to each doubt, with their factors"))
    add("--shelf", action="store_true", help=_("also compare each number with the others in its file"))
    add(
        "--against",
        action="append",
        default=[],
        type=Path,
        metavar="LIST",
        help=_("as --shelf, and also with those in this export of the library's catalog"),
    )


def _finding_line(row: Row) -> str:
    place = (row["tag"] or "") + (f" ${row['subfield']}" if row["subfield"] else "")
    severity = _(SEVERITY_NAMES[row["severity"]]).lower()
    line = (
        f"{row['file']}:{row['record']}: {severity}: {place}{place and ': '}{row['message']} [{row['rule']}]"
    )
    return "\n    ".join(map(one_line, [line, *row.get("clues", ())]))


def _clues_cell(clues: Sequence[Ground], style: str) -> object:
    """Objects for a program, and for a person lines of text, which a table has in one cell."""
    if style == "jsonl":
        return [{"clue": words, "factor": float(f"{factor:.3g}")} for words, factor in clues]
    lines = [f"{factor_in_words(factor):<8} {words}" for words, factor in clues]
    lines += [verdict(clues)] if clues else []
    return lines if style == "text" else " | ".join(" ".join(line.split()) for line in lines)


def _report(name: str, style: str, why: bool, records: Iterable[RecordFindings]) -> _Report:
    rows: list[dict[str, object]] = []
    counts = Counter[str]()
    for index, identifier, findings, codes in records:
        for finding, code in zip(findings, codes, strict=True):
            counts[finding.severity] += 1
            fixes = [{"safe": fix.safe, "field": fix.notation} for fix in finding.fixes]
            place = (name, index + 1, identifier or None, finding.tag, code)
            cells = (*place, finding.severity, finding.rule, finding.message, fixes)
            rows.append(dict(zip(_KEYS, cells, strict=True)))
            if why:
                rows[-1]["clues"] = _clues_cell(finding.clues, style)
    return formatted(rows, style, _finding_line), counts


def _shows_fixes(style: str) -> bool:
    """A line of text shows none, so they need not be vetted for it."""
    return style != "text"


def check_parcel(name: str, style: str, hints: bool, why: bool, parcel: Parcel) -> _Report:
    each = parcel.checked(hints, _shows_fixes(style))
    records = (record_findings(at, record, found) for at, record, _profile, found in each if found)
    text, counts = _report(name, style, why, records)
    return text, counts + Counter(records=len(parcel.spans))


def _each_alone(name: str, practice: Practice, arguments: Namespace) -> Generator[_Report]:
    with opened(name, practice) as source:
        yield from source.run(partial(check_parcel, name, arguments.format, arguments.hints, arguments.why))


def _all_together(name: str, practice: Practice, arguments: Namespace) -> Generator[_Report]:
    from marcedit_cn.document.document import Document
    from marcedit_cn.workflows.checks.whole_file import check_together

    with closing(Document(Path(name), practice)) as document, progress_bar(name) as progress:
        fixes = _shows_fixes(arguments.format)
        records = check_together(document, arguments.against, arguments.hints, progress, fixes)
        count = len(document)
    yield "", Counter(records=count)
    while some := list(islice(records, 500)):
        yield _report(name, arguments.format, arguments.why, some)


def run(arguments: Namespace) -> int:
    practice, status = practice_for(arguments.profile), 0
    reports = _all_together if arguments.shelf or arguments.against else _each_alone
    print_heading(arguments.format, (*_KEYS, "clues") if arguments.why else _KEYS)
    for name in arguments.files:
        counts: Counter[str] = Counter()
        try:
            with closing(reports(name, practice, arguments)) as parts:
                for text, more in parts:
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
