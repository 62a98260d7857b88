"""Working a task out on a copy of a document. Nothing is changed or written until that is asked for."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.document.document import Document, Edits, Progress, no_progress, time_stamp
from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.archives import inner_path
from marcedit_cn.marc.notation import storable
from marcedit_cn.profiles.shape import KINDS
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.batch import operations, previews
from marcedit_cn.workflows.labels.pdf import write_pdf
from marcedit_cn.workflows.labels.reprints import labels_for_task
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.reports import reports
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import is_server
from marcedit_cn.workflows.shelflisting.proposals import Wishes
from marcedit_cn.workflows.shelflisting.whole_file import propose_all
from marcedit_cn.workflows.supply import lookup
from marcedit_cn.workflows.supply.sources import Source
from marcedit_cn.workflows.tasks import steps
from marcedit_cn.workflows.tasks.number_rows import number_rows
from marcedit_cn.workflows.tasks.task import Task, naming


@dataclass
class Outcome:
    """What one step comes to."""

    summary: str
    rows: Sequence[previews.Row] = ()  # those that are not `ticked` are left for a person to decide
    remarks: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    write: Callable[[Path, Progress], list[str]] | None = None  # returns remarks


class Trial(NamedTuple):
    task: Task
    outcomes: list[Outcome]
    edits: Edits  # all that differs from the document as it stands

    def write(self, paths: dict[int, Path], progress: Progress = no_progress) -> Iterator[str]:
        """Write the reports and labels, each as the records stood at its step. Yields remarks."""
        for at, path in paths.items():
            if write := self.outcomes[at].write:
                with naming(self.task.path, at + 1):
                    remarks = write(path, progress)
                yield from (*remarks, _("Wrote {file}", file=path))


def destinations(task: Task, records: Path, *spared: Path) -> dict[int, Path]:
    """Where each step would write, by its index: beside `records`, and never over what is read."""
    paths: dict[int, Path] = {}
    for at, step in enumerate(task.steps):
        if isinstance(step, steps.Output):
            with naming(task.path, at + 1):
                path = records.parent / step.file.replace(steps.NAME_MARK, stem_of(records))
                if path.is_symlink() or (path.exists() and not path.is_file()):  # it could lead anywhere
                    raise InputError(_("{file} is not a file.", file=path))
                if _identity(path) in map(_identity, (records, task.path, *spared, *paths.values())):
                    raise InputError(_("It would write over {file}, which the task uses.", file=path))
                paths[at] = path
    return paths


def stem_of(records: Path) -> str:
    return inner_path(records).stem


def _identity(path: Path) -> str:
    return os.path.realpath(path).casefold()


def _copy_of(document: Document, practice: Practice) -> Document:
    """It shares the snapshot, so it is not to be closed."""
    other = copy(document)
    other.overlay = replace(
        document.overlay, practice=practice, edits=dict(document.overlay.edits), clashes={}, habits={}
    )
    return other


@contextmanager
def _compared(task: Task, document: Document, progress: Progress) -> Iterator[FileIndex]:
    """Leaves the clashes and habits in the document's overlay."""
    lists = [task.beside(task.shelf_list)] * bool(task.shelf_list)
    with closing(FileIndex(document)) as file_index:
        for work in (file_index.shelf.loading(lists, document.overlay.practice), file_index.building()):
            for fraction in work:
                progress(fraction)
        yield file_index


def _changed(count: int, left: int) -> str:
    parts = [counted("{n} record changed", "{n} records changed", count)]
    return ", ".join(parts + [_("{count} left alone", count=number(left))] * bool(left))


class _StepRunner:
    def __init__(self, task: Task, document: Document) -> None:
        self._task = task
        self.document = _copy_of(document, task.practice(document.overlay.practice.forced))
        self._now = time_stamp() if task.update_005 else ""

    def prepare(self, step: steps.Step) -> Callable[[Progress], Outcome]:
        """Raises InputError or OSError for whatever can be known to be wrong before anything is done."""
        if steps.weighs_records(step) and self._task.shelf_list:
            self._task.beside(self._task.shelf_list).stat()
        if isinstance(step, steps.Report):
            return partial(self._report, step)
        if isinstance(step, steps.Labels):
            return partial(self._labels, step)
        checker = self.document.overlay.checker
        profiles = map(checker.named, (*KINDS, *checker.practice.profiles))
        if (tag := getattr(step, "tag", None)) is not None and not any(
            tag in each.fields for each in profiles
        ):
            raise InputError(_("“{tag}” is not a call-number field in the task's profiles.", tag=tag))
        if isinstance(step, steps.Supply):
            names = (each if is_server(each) else str(self._task.beside(each)) for each in step.sources)
            return partial(self._supply, step, list(map(lookup.source_named, dict.fromkeys(names))))
        if isinstance(step, steps.Shelflist):
            return partial(self._shelflist, step)
        assert isinstance(step, steps.Edit)
        return partial(self._edit, step, step.operation())

    def _chosen(self, step: steps.Step, document: Document, progress: Progress) -> Sequence[int] | None:
        """The records that a step's filter finds; None for all. It leaves them weighed, if need be."""
        query = steps.filter_in(step)
        if not step.compares and not query.filters:
            return None
        with _compared(self._task, document, progress) as file_index:
            return file_index.select(query) if query.filters else None

    def _edit(self, step: steps.Edit, operation: operations.Operation, progress: Progress) -> Outcome:
        document = _copy_of(self.document, self.document.overlay.practice)
        rows = previews.plan(document, operation, self._chosen(step, document, progress), self._now, progress)
        edits = previews.edits_for(document, rows, [row.ticked for row in rows], self._now)
        self.document.apply(edits)
        return Outcome(_changed(len(edits), sum(not row.ticked for row in rows)), rows)

    def _shelflist(self, step: steps.Shelflist, progress: Progress) -> Outcome:
        document, query = _copy_of(self.document, self.document.overlay.practice), steps.filter_in(step)
        wishes = Wishes(step.tag, only_from=step.source, organization=storable(step.organization))
        with _compared(self._task, document, progress) as file_index:
            chosen = sorted(file_index.select(query)) if query.filters else None
            batch = propose_all(document, file_index.shelf, wishes, chosen, progress)
        rows = number_rows(document, batch, step.copies, self._now)
        edits = {row.record: row.outcome for row in rows if row.ticked}
        self.document.apply(edits)
        return Outcome(_changed(len(edits), sum(not row.ticked for row in rows)), rows)

    def _supply(self, step: steps.Supply, sources: list[Source], progress: Progress) -> Outcome:
        chosen = self._chosen(step, _copy_of(self.document, self.document.overlay.practice), progress)
        results = lookup.look_up(self.document, sources, [step.tag], chosen, progress)
        if results.cancelled:
            raise CancelledError
        rows = results.rows(self.document, self._now)
        self.document.apply({row.record: row.outcome for row in rows if row.ticked})
        if any(map(passwords.has_secret, step.sources)):
            results.notices.append(
                _("The task's file holds a password or key, which anyone who gets it can read.")
            )
        return Outcome(results.summary(), rows, results.notices, results.failures)

    def _report(self, step: steps.Report, _progress: Progress) -> Outcome:
        document = _copy_of(self.document, self.document.overlay.practice)

        def write(path: Path, progress: Progress) -> list[str]:
            if step.report == "changes":
                reports.write_changes(path, document, document.edited(), progress)
                return []
            with _compared(self._task, document, progress) as file_index:
                if step.report == "problems":
                    reports.write_problems(path, document, None, progress)
                else:
                    reports.write_shelf(path, file_index.shelf, None, progress)
            return []

        return Outcome("", write=write)

    def _labels(self, step: steps.Labels, progress: Progress) -> Outcome:
        options, changed = step.label_options(), step.records == "changed"
        made = labels_for_task(self.document, options.content, changed, progress)

        def write(path: Path, progress: Progress) -> list[str]:
            small = write_pdf(path, made.labels, options, 0, progress)
            said = [(label, notice.text) for label in made.labels for notice in label.notices]
            said += small
            return [
                _("Record {record} ({id})", record=label.record + 1, id=label.id) + " " + text
                for label, text in said
            ]

        counts = (
            counted("{n} label", "{n} labels", len(made.labels)),
            _("{count} skipped", count=number(len(made.skipped))),
        )
        if not made.labels:
            return Outcome(_("There are no labels, so no file is written."))
        return Outcome(", ".join(counts), write=write)


def try_out(task: Task, document: Document, progress: Progress = no_progress, offline: bool = False) -> Trial:
    """Each step sees what those before it did. With `offline`, a step that would ask a server is passed over.

    Raises InputError, which names the task and the step.
    """
    if offline and task.hosts:
        with naming(task.path):
            raise InputError(_("It reads files from {servers}.", servers=", ".join(task.hosts)))
    runner, works, outcomes = _StepRunner(task, document), [], []
    for at, step in enumerate(task.steps):
        with naming(task.path, at + 1):
            works.append(None if offline and step.servers else runner.prepare(step))
    document.load(lambda _fraction: progress(0))
    for at, work in enumerate(works):
        share = partial(_share, progress, at, len(works))
        with naming(task.path, at + 1):
            outcomes.append(work(share) if work else Outcome(_("Passed over, since it would ask a server.")))
    before, after = document.overlay.edits, runner.document.overlay.edits
    return Trial(
        task,
        outcomes,
        {at: after.get(at) for at in sorted({*before, *after}) if before.get(at) != after.get(at)},
    )


def _share(progress: Progress, step: int, count: int, done: float) -> None:
    progress((step + max(done, 0)) / count)


def server_notice(servers: Sequence[str]) -> str:
    return _(
        "It asks {servers} over the network, and sends identifiers and titles of your records.",
        servers=", ".join(servers),
    )
