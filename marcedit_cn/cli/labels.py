"""The labels command."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.cli.console import add_profiles, opened, practice_for
from marcedit_cn.cli.messages import say
from marcedit_cn.cli.rows import formatted
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.stream import at_record
from marcedit_cn.printing.stock import STOCKS
from marcedit_cn.profiles.layouts import LayoutSurvey
from marcedit_cn.rules.checker import Practice, checker_for, layouts_in
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.copies.layout_sample import QUICK, share_of_sample, survey_of_shares
from marcedit_cn.workflows.labels.barcodes import BarcodeIndex, read_barcodes
from marcedit_cn.workflows.labels.breaks import NO_SCHEME, choices_from_example
from marcedit_cn.workflows.labels.label import Label, LabelSet, together
from marcedit_cn.workflows.labels.list_labels import read_numbers, typed_labels
from marcedit_cn.workflows.labels.options import ORDERS, PARTS, Content, LabelOptions
from marcedit_cn.workflows.labels.problems import CheckLevel
from marcedit_cn.workflows.labels.record_labels import labels_in

Placed = Callable[[int, str], str]  # puts the file and the record, or the line, before a message


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_profiles(parser)
    add, either = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    either(
        "--tag", action="append", help=_("take the number from this field; if repeated, from the first found")
    )
    either("--order", choices=ORDERS, help=_("the order of tags for a copy with no number of its own"))
    add("--barcodes", metavar="LIST", type=Path, help=_("only the copies in this list, in its order"))
    add("--skip-lost", action="store_true", help=_("leave out lost and withdrawn copies"))
    add(
        "--organization",
        default="",
        metavar="CODE",
        help=_("your library's code: an 852 with another is left out"),
    )
    add("--list", action="store_true", help=_("FILE is a list of call numbers, or - for standard input"))
    add("--column", default="", metavar="NAME", help=_("FILE is a table, with call numbers in this column"))
    add("--scheme", default="", choices=(*SCHEMES, NO_SCHEME), help=_("the scheme of a list's numbers"))
    add("--parts", help=_("what to print, from top to bottom, out of: {parts}", parts=",".join(PARTS)))
    add("--break-decimal", action="store_true", help=_("start a line at the decimal point of the class"))
    add(
        "--breaks",
        action="append",
        default=[],
        metavar="EXAMPLE",
        help=_("break a scheme's lines as in an example, such as “E179.5 / .G76”"),
    )
    add(
        "--location",
        action="append",
        default=[],
        metavar="CODE=WORDS",
        help=_("print these words for a location's code"),
    )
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
        "breaks": [choice for example in arguments.breaks for choice in choices_from_example(example)],
        "location_words": "\n".join(arguments.location),
        "skip_lost": arguments.skip_lost,
        "organization": arguments.organization,
        "centred": arguments.centre,
    }
    more = dict(each.partition("=")[::2] for each in arguments.set)
    return LabelOptions.from_settings(options.to_settings() | given | more, strict=True)


class Told(NamedTuple):
    """Labels as the command gives them, which is quicker to send between processes."""

    text: str
    messages: list[str]
    counts: tuple[int, int, int]  # of labels, of those with a notice, and of what is skipped


def _rows(labels: Sequence[Label], style: str) -> str:
    rows = [
        {
            "record": label.record + 1,
            "id": label.id or None,
            "tag": label.tag or None,
            "barcode": label.barcode or None,
            "lines": label.lines,
        }
        for label in labels
    ]
    return formatted(rows, style, lambda row: "\n".join(row["lines"]) + "\n")


def _messages(made: LabelSet) -> Iterator[tuple[int | None, str]]:
    for label in made.labels:
        for notice in label.notices:
            name = label.barcode or " ".join(label.lines)
            yield label.record, _("Label {name}: {notice}", name=name, notice=notice.text)
    for record, barcode, reason in made.skipped:
        if barcode:
            yield record, _("No label for {barcode}: {cause}", barcode=barcode, cause=reason)
        else:
            yield record, _("No label: {cause}", cause=reason)


def _told(made: LabelSet, style: str, file: str, placed: Placed) -> Told:
    messages = [
        _("{name}: {parts}", name=file, parts=text) if record is None else placed(record, text)
        for record, text in sorted(_messages(made), key=lambda each: (each[0] is None, each[0] or 0))
    ]
    counts = len(made.labels), sum(bool(label.notices) for label in made.labels), len(made.skipped)
    return Told(_rows(made.labels, style) if style else "", messages, counts)


def label_parcel(
    content: Content, style: str, file: str, size: int, parcel: Parcel
) -> tuple[LabelSet | Told, list[bytes]]:
    """With a style, the labels come back ready to print. The bytes are a sample of the records."""
    sample = share_of_sample(QUICK, size, parcel)
    if not style:
        return labels_in(content, parcel), sample
    return _told(
        labels_in(content, parcel, CheckLevel.ILL_FORMED), style, file, partial(at_record, file)
    ), sample


def _say_of_layout(survey: LayoutSurvey, practice: Practice, file: str) -> None:
    if not (doubt := survey.doubt(layouts_in(practice))):
        return
    proposal, disputes = doubt
    if proposal.bundled and doubt.is_plain:
        say(
            _(
                "This file seems to have item fields. Add --profile {name} to label them.",
                name=proposal.bundled.id,
            )
        )
        return
    for dispute in disputes or proposal.disputes:
        say(_("{name}: {parts}", name=proposal.layout.tag, parts=dispute.describe()))
    say(
        _(
            "This file's {tag} seems to hold items in a layout of its own. "
            "Save what “layout {file}” prints, and give that as --profile.",
            tag=proposal.layout.tag,
            file=file,
        )
    )


def _from_records(arguments: Namespace, content: Content, style: str) -> Iterator[LabelSet | Told]:
    practice, shares = practice_for(arguments.profile), []
    with opened(arguments.file, practice) as source:
        for result, share in source.run(partial(label_parcel, content, style, arguments.file, source.size)):
            shares.append(share)
            yield result
        _say_of_layout(survey_of_shares(shares, source.stream.format, QUICK), practice, arguments.file)


def _from_list(arguments: Namespace, content: Content) -> LabelSet:
    if arguments.barcodes:
        raise InputError(_("--barcodes chooses among the copies of a file of records, and not from a list."))
    checker = checker_for(practice_for(arguments.profile))
    data = sys.stdin.buffer.read() if arguments.file == "-" else Path(arguments.file).read_bytes()
    return typed_labels(
        read_numbers(data, arguments.file, arguments.column), content, checker, arguments.scheme
    )


def _at_line(file: str, row: int, cause: str) -> str:
    return _("{file}, line {line}: {cause}", file=file, line=row + 1, cause=cause)


def _batches(arguments: Namespace, options: LabelOptions) -> Iterator[Told]:
    """Labels are printed as they are made, unless all must be at hand: for a PDF, or to be put in order."""
    style, is_list = arguments.format or "text" * (not arguments.output), arguments.list or arguments.column
    placed = partial(_at_line if is_list else at_record, arguments.file)
    if is_list:
        made = _from_list(arguments, options.content)
    else:
        barcodes = read_barcodes(arguments.barcodes) if arguments.barcodes else None
        kept = []
        for result in _from_records(
            arguments, options.content, "" if barcodes or arguments.output else style
        ):
            if isinstance(result, Told):
                yield result
            else:
                kept.append(result)
        made = BarcodeIndex(together(kept)).pick(barcodes) if barcodes else together(kept)
    yield _told(made, style, arguments.file, placed)
    if arguments.output:
        from marcedit_cn.workflows.labels.pdf import write_pdf

        for label, remark in write_pdf(arguments.output, made.labels, options, arguments.start - 1):
            say(placed(label.record, remark))


def run(arguments: Namespace) -> int:
    options, counts = _options(arguments), []
    options.stock.pages([], arguments.start - 1)  # a mistake is refused before the file is read
    for told in _batches(arguments, options):
        sys.stdout.write(told.text)
        for message in told.messages:
            say(message)
        counts.append(told.counts)
    sys.stdout.flush()
    labels, noticed, skipped = map(sum, zip(*counts, strict=True))
    totals = [counted("{n} label", "{n} labels", labels), _("{count} skipped", count=number(skipped))]
    totals += [_("{count} with a notice", count=number(noticed))] * bool(noticed)
    say(_("{name}: {parts}", name=arguments.file, parts=", ".join(totals)))
    return 0
