"""The labels command."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from marcedit_cn.cli.console import add_profiles, opened, practice_for
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.rows import formatted
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.stream import at_record
from marcedit_cn.printing.stock import STOCKS
from marcedit_cn.profiles.layouts import recognise_layout
from marcedit_cn.profiles.profile import LAYOUT
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.workflows.labels.barcodes import BarcodeIndex, read_barcodes
from marcedit_cn.workflows.labels.making import Label, Made, Skipped, labels_in, together
from marcedit_cn.workflows.labels.options import ORDERS, PARTS, Content, LabelOptions


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_profiles(parser)
    add, either = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    either(
        "--tag", action="append", help=_("take the number from this field; if repeated, from the first found")
    )
    either("--order", choices=ORDERS, help=_("the order of tags for a copy with no number of its own"))
    add("--barcodes", metavar="LIST", type=Path, help=_("only the copies in this list, in its order"))
    add("--parts", help=_("what to print, from top to bottom, out of: {parts}", parts=",".join(PARTS)))
    add("--break-decimal", action="store_true", help=_("start a line at the decimal point of the class"))
    add("--format", choices=("text", "jsonl"))
    add("-o", "--output", metavar="OUT.pdf", type=Path, help=_("the file to write"))
    add("--stock", choices=STOCKS, metavar="NAME", help=", ".join(STOCKS))
    add("--start", type=int, default=1, metavar="N", help=_("the first free label of the first sheet"))
    add("--centre", action="store_true", help=_("centre each line"))
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=_("any other label option, such as width=30"),
    )


def _options(arguments: Namespace) -> LabelOptions:
    options = LabelOptions(stock=STOCKS[arguments.stock][1]) if arguments.stock else LabelOptions()
    given = {
        "tags": arguments.tag or ORDERS.get(arguments.order, ()),
        "own_number": not arguments.tag,
        "parts": arguments.parts or options.content.parts,
        "break_decimal": arguments.break_decimal,
        "centred": arguments.centre,
    }
    more = dict(each.partition("=")[::2] for each in arguments.set)
    return LabelOptions.from_settings(options.to_settings() | given | more, strict=True)


def _text(labels: Sequence[Label], style: str) -> str:
    rows = [
        {"record": record + 1, "id": name or None, "tag": tag, "barcode": barcode or None, "lines": lines}
        for record, name, _position, tag, barcode, lines in labels
    ]
    return formatted(rows, style, lambda row: "\n".join(row["lines"]) + "\n")


def _unread_layout(parcel: Parcel) -> str:
    """The layout that a file's first records seem to follow, if none was given."""
    if parcel.indexes[:1] != range(1) or any(
        load_profile(name).kind == LAYOUT for name in parcel.overlay.practice.profiles
    ):
        return ""
    return recognise_layout(record for _index, record, _profile in islice(parcel.records(), 100))


def label_parcel(content: Content, style: str, parcel: Parcel) -> tuple[str, int, Made, str]:
    """With a style, the labels come back as text, which is quicker to send between processes."""
    made = labels_in(content, parcel)
    text, rest = (_text(made.labels, style), made._replace(labels=[])) if style else ("", made)
    return text, len(made.labels), rest, _unread_layout(parcel)


def _name_each(file: str, skipped: Sequence[Skipped]) -> None:
    for record, barcode, reason in skipped:
        cause = (
            _("No label for {barcode}: {cause}", barcode=barcode, cause=reason)
            if barcode
            else _("No label: {cause}", cause=reason)
        )
        say(
            _("{name}: {parts}", name=file, parts=cause) if record is None else at_record(file, record, cause)
        )


def _deliver(made: Made, options: LabelOptions, arguments: Namespace) -> None:
    from marcedit_cn.workflows.labels.writing import write_pdf

    _name_each(arguments.file, made.skipped)
    if arguments.format or not arguments.output:
        sys.stdout.write(_text(made.labels, arguments.format or "text"))
    if arguments.output:
        for label in write_pdf(arguments.output, made.labels, options, arguments.start - 1):
            say(at_record(arguments.file, label.record, _("The type would be too small to read.")))


def run(arguments: Namespace) -> int:
    options, count, skips = _options(arguments), 0, 0
    options.stock.pages([], arguments.start - 1)  # a mistake is refused before the file is read
    barcodes = read_barcodes(arguments.barcodes) if arguments.barcodes else None
    streaming, kept, unread = barcodes is None and not arguments.output, [], ""
    job = partial(label_parcel, options.content, (arguments.format or "text") if streaming else "")
    with opened(arguments.file, practice_for(arguments.profile)) as source:
        for text, more, made, layout in source.run(job):
            unread = unread or layout
            if streaming:
                sys.stdout.write(text)
                _name_each(arguments.file, made.skipped)
                count, skips = count + more, skips + len(made.skipped)
            else:
                kept.append(made)
    if unread:
        say(_("This file seems to have item fields. Add --profile {name} to label them.", name=unread))
    if not streaming:
        made = together(kept) if barcodes is None else BarcodeIndex(together(kept)).pick(barcodes)
        _deliver(made, options, arguments)
        count, skips = len(made.labels), len(made.skipped)
    sys.stdout.flush()
    totals = counted("{n} label", "{n} labels", count), _("{count} skipped", count=number(skips))
    say(_("{name}: {parts}", name=arguments.file, parts=", ".join(totals)))
    return 0
