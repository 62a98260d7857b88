"""Sending pages of labels to the printer that the user chooses."""

import ctypes
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtGui import QPageLayout, QPageRanges
from PySide6.QtPrintSupport import QPrintDialog, QPrintEngine, QPrinter
from PySide6.QtWidgets import QWidget

from marcedit_cn.document.document import Progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.printing.drawing import Typesetter, page_layout, paint_pages
from marcedit_cn.printing.pdf import save_pdf
from marcedit_cn.printing.stock import Lettering, Page, Stock
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.progress import run_with_progress

# Qt's own key for a CUPS job's options, as a flat list of names and values. Other engines have none.
_CUPS_OPTIONS = QPrintEngine.PrintEnginePropertyKey(0xFE00)
_CUPS_FAILURE = 0x400  # the first IPP status that is an error
_SAME_PAPER = 1.5  # millimetres; drivers round their sizes


def _cups_options(printer: QPrinter) -> dict[str, str]:
    flat = printer.printEngine().property(_CUPS_OPTIONS) or []
    return dict(zip(flat[::2], flat[1::2], strict=True))


def _set_cups_options(printer: QPrinter, options: dict[str, str]) -> None:
    printer.printEngine().setProperty(_CUPS_OPTIONS, [word for pair in options.items() for word in pair])


def _chosen_pages(printer: QPrinter, pages: Sequence[Page]) -> list[Page]:
    """The range, the order and the copies that the dialog leaves to the program."""
    ranges, options = printer.pageRanges(), _cups_options(printer)
    if "page-ranges" in options:  # taken from CUPS, or the range could be applied twice
        ranges = QPageRanges.fromString(options.pop("page-ranges"))
        _set_cups_options(printer, options)
    chosen = [page for at, page in enumerate(pages, 1) if ranges.isEmpty() or ranges.contains(at)]
    if not chosen:
        raise InputError(
            counted(
                "Nothing was printed: there is only {n} page.",
                "Nothing was printed: there are only {n} pages.",
                len(pages),
            )
        )
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return (
        chosen * copies if printer.collateCopies() else [page for page in chosen for _copy in range(copies)]
    )


def _paper_is_agreed(parent: QWidget, printer: QPrinter, stock: Stock) -> bool:
    """The dialog puts the printer's usual paper back, so the layout is set again, and then checked."""
    printer.setPageLayout(page_layout(stock))
    printer.setFullPage(True)
    paper = printer.pageLayout().fullRect(QPageLayout.Unit.Millimeter)
    width, height = stock.page
    if max(abs(paper.width() - width), abs(paper.height() - height)) <= _SAME_PAPER:
        return True
    text = _(
        "{printer} does not take paper of {wanted} mm. It would print on {paper} mm.",
        printer=printer.printerName(),
        wanted=f"{width:.0f} × {height:.0f}",
        paper=f"{paper.width():.0f} × {paper.height():.0f}",
    )
    more = _("Choose another printer or other stock, or add this size in the printer's own settings.")
    return not prompts.ask(parent, text, [_("Print Anyway"), _("Cancel")], more, default=1)


def _abort(printer: QPrinter) -> None:
    if not printer.abort():
        # Qt's CUPS engine cannot abort, and submits whatever was drawn. So ask for no pages to a side,
        # which CUPS refuses before it makes a job. A server that allowed it would hold the job for ever.
        _set_cups_options(printer, {"number-up": "0", "job-hold-until": "indefinite"})


def _cups_refusal() -> str:
    """Qt does not look at CUPS's answer, which the library keeps for the thread that printed."""
    with suppress(OSError):
        cups = ctypes.CDLL("libcups.so.2")
        if cups.cupsLastError() >= _CUPS_FAILURE:
            cups.cupsLastErrorString.restype = ctypes.c_char_p
            return str(cups.cupsLastErrorString().decode(errors="replace"))
    return ""


def _send(
    printer: QPrinter, pages: Sequence[Page], stock: Stock, lettering: Lettering, progress: Progress
) -> None:
    paint_pages(printer, pages, Typesetter(stock, lettering), progress, partial(_abort, printer))
    cause = _cups_refusal() if _cups_options(printer) else ""
    if cause or printer.printerState() == QPrinter.PrinterState.Error:
        text = _("{printer} did not take the labels.", printer=printer.printerName())
        raise InputError(f"{text} {cause}".strip())


def print_pages(parent: QWidget, pages: Sequence[Page], stock: Stock, lettering: Lettering) -> int:
    """Return how many labels were sent. Raises InputError, or CancelledError if the job was stopped."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(_("Spine Labels"))
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    printer.setPageLayout(page_layout(stock))
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(pages))
    if not prompts.run_dialog(dialog):
        return 0
    chosen = _chosen_pages(printer, pages)
    if printer.outputFormat() == QPrinter.OutputFormat.PdfFormat:
        work = partial(save_pdf, Path(printer.outputFileName()), chosen, stock, lettering)
    elif _paper_is_agreed(parent, printer, stock):
        work = partial(_send, printer, chosen, stock, lettering)
    else:
        return 0
    run_with_progress(parent, _("Printing the labels…"), work)
    return sum(map(len, chosen))
