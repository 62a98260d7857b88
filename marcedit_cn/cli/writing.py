"""The commands that write a file: fix and convert."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from marcedit_cn.cli.console import Source, opened, practice_for, say
from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.convert import Rendered, Target, joined, render, target_for, write_new
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import one_line, to_notation
from marcedit_cn.marc.stream import at_record
from marcedit_cn.rules.checker import Practice, require_rules
from marcedit_cn.rules.evidence import siblings
from marcedit_cn.workflows.changes import differences


def _write(
    source: Source, target: Target, parts: Iterable[Rendered], arguments: Namespace, done_reading: ExitStack
) -> int:
    total = Rendered()
    pieces = joined(target, parts, total)
    with replacing(arguments.output, backup=True) as file:
        if target.in_place:
            source.stream.write_copy(file, arguments.output, pieces)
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


def convert(arguments: Namespace) -> int:
    with ExitStack() as stack:
        source = stack.enter_context(opened(arguments.file, Practice()))
        target = target_for(source.stream.format, Path(arguments.file), arguments.output, arguments.to_utf8)
        count = _write(source, target, source.run(partial(render, target, arguments.file)), arguments, stack)
    say(counted("Wrote {n} record to {file}.", "Wrote {n} records to {file}.", count, file=arguments.output))
    return 0


def fix_parcel(
    rules: tuple[str, ...], target: Target | None, name: str, parcel: Parcel
) -> tuple[str, int, Rendered]:
    """The changes in words if there is no target, the number of records changed, and what to write."""
    overlay, lines, edits = parcel.overlay, [], {}
    for index, record, profile in parcel.records():
        fixed = overlay.checker.fix(record, rules, profile, overlay.clashes.get(index, ()))
        if fixed.revision:
            edits[index] = fixed.revision
            if target:
                continue
            lines.append(_("Record {record} ({id})", record=index + 1, id=record.control("001")))
            for change in differences(record, fixed):
                lines += (
                    f"{sign} {to_notation(field)}"
                    for sign, field in (("-", change.old), ("+", change.new))
                    if field
                )
    rendered = (
        render(target, name, parcel._replace(overlay=replace(overlay, edits=edits))) if target else Rendered()
    )
    return "".join(one_line(line) + "\n" for line in lines), len(edits), rendered


def fix(arguments: Namespace) -> int:
    if not arguments.output and not arguments.dry_run:
        raise InputError(_("Name the file to write with -o, or use --dry-run."))
    rules, practice = require_rules(arguments.rule), practice_for(arguments.profile)
    counts = []
    with ExitStack() as stack:
        source = stack.enter_context(
            opened(arguments.file, practice, not set(rules).isdisjoint(siblings.RULE_IDS))
        )
        path, file_format = Path(arguments.file), source.stream.format
        target = None if arguments.dry_run else target_for(file_format, path, arguments.output, by_name=False)

        def parts() -> Iterator[Rendered]:
            for text, count, rendered in source.run(partial(fix_parcel, rules, target, arguments.file)):
                sys.stdout.write(text)
                counts.append(count)
                yield rendered

        if target:
            _write(source, target, parts(), arguments, stack)
            say(counted("Fixed {n} record.", "Fixed {n} records.", sum(counts)))
        else:
            list(parts())
            say(counted("{n} record would change.", "{n} records would change.", sum(counts)))
    return 0
