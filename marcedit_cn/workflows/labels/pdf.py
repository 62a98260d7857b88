"""Writing labels to a PDF, with or without a window."""

from collections.abc import Sequence
from pathlib import Path

from marcedit_cn.document.document import Progress, no_progress
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.workflows.labels.label import Label
from marcedit_cn.workflows.labels.options import LabelOptions


def write_pdf(
    path: Path,
    labels: Sequence[Label],
    options: LabelOptions,
    used: int = 0,
    progress: Progress = no_progress,
) -> list[tuple[Label, str]]:
    """Return the labels whose type had to shrink much, each with what to say of it.

    `used` labels of the first sheet are passed over.
    Without a window, call it on the main thread. Raises InputError or OSError, and then writes nothing.
    """
    if path.suffix.lower() != ".pdf":  # which also keeps it from replacing the records
        raise InputError(_("{file} is not the name of a PDF file.", file=path))
    if not labels:
        raise InputError(_("There are no labels, so {file} was not written.", file=path))
    try:
        from marcedit_cn.printing import drawing, pdf
    except ImportError as error:
        raise InputError(
            _(
                "Qt cannot be loaded: {cause}\nThe installing page of the manual lists what it needs.",
                cause=error,
            )
        ) from None
    pages = options.stock.pages([label.lines for label in labels], used)
    pdf.save_pdf(path, pages, options.stock, options.lettering, progress)
    typesetter = drawing.Typesetter(options.stock, options.lettering)
    return [(label, text) for label in labels if (text := typesetter.remark(label.lines))]
