"""The labels that edits call for: those that changed, and those of copies that have not followed."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _
from marcedit_cn.marc.record import Revised, Revision
from marcedit_cn.workflows.following import followers
from marcedit_cn.workflows.labels import notices
from marcedit_cn.workflows.labels.label import Label, Made, Skipped, together
from marcedit_cn.workflows.labels.making import labels_in, labels_of, with_problems
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.problems import Scrutiny


def _new(before: list[Label], after: list[Label]) -> Iterator[Label]:
    """The labels that are not on a book already. A copy that only got another barcode keeps its label."""
    old, now = (Counter((label.barcode, *label.lines) for label in labels) for labels in (before, after))
    barcodes = {label.barcode for label in after}
    renamed = Counter(key[1:] for key in (old - now).elements() if key[0] not in barcodes)
    known = {label.barcode for label in before}
    for label in after:
        if old[key := (label.barcode, *label.lines)]:
            old[key] -= 1
        elif label.barcode not in known and renamed[key[1:]]:
            renamed[key[1:]] -= 1
        else:
            yield label


def _changed_in(content: Content, opened: Mapping[int, Revision], parcel: Parcel) -> Made:
    made = Made([], [])
    for index, record, profile, problems in with_problems(parcel, Scrutiny.EVERY_NUMBER):
        was = Revised(record.original, opened[index]) if index in opened else record.original
        before = labels_of(index, was, profile, content)
        after = labels_of(index, record, profile, content, problems)
        labels = list(_new(before.labels, after.labels))
        skipped = [each for each in after.skipped if each not in before.skipped or not after.labels]
        if not labels and not skipped:
            tags = ", ".join(sorted({label.tag for label in after.labels}))
            skipped = [Skipped(index, "", _("Its labels come from {tags}, and have not changed.", tags=tags))]
        made.labels.extend(labels)
        made.skipped.extend(skipped)
    return made


def changed_labels(document: Document, content: Content, progress: Progress = no_progress) -> Made:
    """The labels that differ from those of the records as they were opened."""
    opened = {index: past.opened for index, past in document.past.items() if past.opened}
    return together(document.run(partial(_changed_in, content, opened), document.edited(), progress))


def labels_for_task(document: Document, content: Content, only_changed: bool, progress: Progress) -> Made:
    """A task's earlier steps change numbers, and none of them makes the copies follow."""
    if only_changed:
        made = changed_labels(document, content, progress)
    else:
        made = together(document.run(partial(labels_in, content), None, progress))
    records = ((index, document.record(index)) for index in document.edited())
    lagging = {
        index: followers(record, [document.as_opened(index)], document.overlay.profile(index, record))
        for index, record in records
    }
    return notices.with_lagging(made, lagging, only_changed)
