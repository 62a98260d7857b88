"""Opening a command's input, and showing its progress on standard error."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple, TypeVar

from marcedit_cn.document import workers
from marcedit_cn.document.parcel import Overlay, Parcel, stream_parcels
from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import one_line
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.rules.checker import Practice, checker_for

T = TypeVar("T")


def add_profiles(parser: ArgumentParser) -> None:
    summary = _("use this profile for the records of its format")
    parser.add_argument("--profile", action="append", default=[], metavar="ID|PATH", help=summary)


def practice_for(profiles: list[str]) -> Practice:
    """Raises InputError for a bad profile, before any file is read."""
    return checker_for(Practice(tuple(profiles))).practice


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float], None]]:
    """It takes the fraction done, or -1 to clear the line. It shows only if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda _fraction: None
        return
    from tqdm import tqdm

    style = "{l_bar}{bar}| {elapsed}<{remaining}"
    with tqdm(desc=one_line(Path(name).name), total=1, leave=False, bar_format=style) as bar:

        def show(fraction: float) -> None:
            if fraction < 0:
                bar.clear()
            else:
                bar.n = min(fraction, 1)
                bar.refresh()

        yield show


class Source(NamedTuple):
    stream: RecordStream
    overlay: Overlay
    size: int

    def run(self, job: Callable[[Parcel], T]) -> Iterator[T]:
        """Do `job` on every parcel."""
        results = workers.run(job, stream_parcels(self.stream, self.overlay), self.size, helping=True)
        done = 0
        with progress_bar(self.stream.name) as progress, closing(results):
            for parcel, result in results:
                progress(-1)  # results may be going to the same terminal
                yield result
                done += len(parcel.data)
                progress(done / max(self.size, done, 1))


@contextmanager
def opened(name: str, practice: Practice, shelf: bool = False) -> Iterator[Source]:
    """With `shelf`, the file is first read through to find the numbers that clash."""
    path = Path(name)
    with path.open("rb") as file:
        stream = RecordStream(file, name)
        overlay = Overlay(stream.format, practice)
        if shelf:
            from marcedit_cn.document.document import Document
            from marcedit_cn.workflows.checks.whole_file import check_together

            with closing(Document(path, practice)) as document:
                check_together(document, (), hints=False)
                overlay.clashes, overlay.local_schemes = (
                    document.overlay.clashes,
                    document.overlay.local_schemes,
                )
        yield Source(stream, overlay, stream.unpacked_size or path.stat().st_size)
