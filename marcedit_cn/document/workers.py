"""Running a job over parcels: here for a little work, in worker processes for a lot."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Protocol, TypeVar

from marcedit_cn import i18n, system


class Load(Protocol):
    """A parcel, or a parcel with what a job needs to know of its records alone."""

    @property
    def data(self) -> bytes: ...


P = TypeVar("P", bound=Load)
T = TypeVar("T")
WORKERS_VARIABLE = "MARCEDIT_CN_WORKERS"
_WORTH_WORKERS = 4 * 2**20  # below this, the work is done before they have started
_MOST_WORKERS = 4
_AHEAD = 3  # parcels waiting for each worker


def worker_count(size: int) -> int:
    chosen = os.environ.get(WORKERS_VARIABLE, "")
    if chosen.isdecimal():
        return min(int(chosen), 32)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS) if size >= _WORTH_WORKERS else 0


def run(
    job: Callable[[P], T], parcels: Iterable[P], size: int, helping: bool = False
) -> Generator[tuple[P, T]]:
    """Yield each parcel with its result, in order. `size` is about how many bytes there are.

    With `helping`, this process takes the place of one worker. A window cannot spare the time.
    """
    remaining, count = iter(parcels), worker_count(size) - helping
    undone: deque[P] = deque()
    if count > 0:
        yield from _in_workers(job, remaining, undone, count, helping, size)
    if undone:
        import logging

        logging.getLogger(__name__).warning("A worker process failed, so its work is done here")
    for parcel in chain(undone, remaining):
        yield parcel, job(parcel)


def _in_workers(
    job: Callable[[P], T],
    parcels: Iterator[P],
    undone: deque[P],
    count: int,
    helping: bool,
    size: int,
) -> Iterator[tuple[P, T]]:
    """If the workers cannot start, or one is killed, return early and leave the rest in `undone`."""
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        pool = ProcessPoolExecutor(
            count, get_context(system.start_method(helping)), _prepare, (i18n.language(),)
        )
    except (OSError, NotImplementedError):
        return
    futures: deque[Future[T]] = deque()
    try:
        for parcel in parcels:
            undone.append(parcel)
            size -= len(parcel.data)
            # Towards the end the workers are given less, so that all finish together.
            left = size // max(len(parcel.data), 1) if size >= 0 else _AHEAD * count
            if helping and sum(not future.done() for future in futures) >= min(_AHEAD * count, count + left):
                futures.append(Future())
                futures[-1].set_result(job(parcel))
            else:
                try:
                    futures.append(pool.submit(job, parcel))
                except OSError:
                    return
            while futures and (futures[0].done() or len(futures) > _AHEAD * count + 16 * helping):
                result = futures.popleft().result()
                yield undone.popleft(), result
        while futures:
            result = futures.popleft().result()
            yield undone.popleft(), result
    except BrokenExecutor:
        return
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare(language: str) -> None:
    import signal
    from multiprocessing import parent_process
    from threading import Thread

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(0)

    Thread(target=end_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(AttributeError, OSError):
        os.nice(10)  # typing comes first
    system.collect_seldom()
    i18n.set_language(language)
