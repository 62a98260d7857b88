"""Writing some or all of an open file's records to a new file."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.convert import ConvertedParcel, Target, joined, render, write_new
from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.errors import InputError
from marcedit_cn.marc.stream import at_record


class LossError(InputError):
    """The export would lose something, so nothing was written. The message lists what."""

    def __init__(self, message: str, omitted: int) -> None:
        super().__init__(message)
        self.omitted = omitted  # records that would be left out altogether


def export(
    document: Document,
    path: Path,
    target: Target,
    indexes: Sequence[int] | None = None,
    allow_loss: bool = False,
    progress: Progress = no_progress,
) -> int:
    """Return the number of records written."""
    total, name = ConvertedParcel(), document.path.name
    target = target._replace(in_place=False)
    with replacing(path, backup=True) as file:
        parts = document.run(partial(render, target, name), indexes, progress)
        write_new(file, path, target, joined(target, parts, total))
        if total.losses and not allow_loss:
            raise LossError("\n".join(at_record(name, *loss) for loss in total.losses), total.omitted)
    return total.count
