"""Opening a command's input, and showing its progress and messages on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple, TypeVar

from marcedit_cn.bundled import NAME
from marcedit_cn.document import workers
from marcedit_cn.document.parcel import Overlay, Parcel, stream_parcels
from marcedit_cn.marc.notation import one_line
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.rules.checker import Practice, checker_for

T = TypeVar("T")


def say(message: str) -> None:
    print(one_line(message), file=sys.stderr)


def complain(message: str) -> None:
    say(f"{NAME}-cli: {message}")


def practice_for(profiles: list[str]) -> Practice:
    """Raises InputError for a bad profile, before any file is read."""
    return checker_for(Practice(tuple(profiles))).practice


class Source(NamedTuple):
    stream: RecordStream
    overlay: Overlay
    size: int

    def run(self, job: Callable[[Parcel], T]) -> Iterator[T]:
        """Do `job` on every parcel, with a progress bar if standard error is a terminal."""
        with ExitStack() as stack:
            bar = None
            if sys.stderr.isatty():
                from tqdm import tqdm

                name = one_line(Path(self.stream.name).name)
                bar = stack.enter_context(
                    tqdm(
                        desc=name,
                        total=self.size or None,
                        unit="B",
                        unit_scale=True,
                        leave=False,
                        mininterval=0,
                    )
                )
            results = workers.run(job, stream_parcels(self.stream, self.overlay), self.size, helping=True)
            for parcel, result in stack.enter_context(closing(results)):
                if bar is not None:
                    bar.clear()  # results may be going to the same terminal
                yield result
                if bar is not None:
                    bar.update(len(parcel.data))
                    bar.refresh()


@contextmanager
def opened(name: str, practice: Practice, shelf: bool = False) -> Iterator[Source]:
    """With `shelf`, the file is first read through to find the numbers that clash."""
    path = Path(name)
    with path.open("rb") as file:
        stream = RecordStream(file, name)
        overlay = Overlay(stream.format, practice)
        if shelf:
            from marcedit_cn.document.document import Document
            from marcedit_cn.workflows.catalog import Catalog

            with closing(Document(path, practice)) as document, closing(Catalog(document)) as catalog:
                catalog.build()
                overlay.clashes = document.overlay.clashes
        yield Source(stream, overlay, stream.unpacked_size or path.stat().st_size)
