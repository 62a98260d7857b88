"""The labels that edits call for: those that changed, and those of copies that have not followed."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.document.versions import ChangedRecord
from marcedit_cn.i18n import _
from marcedit_cn.workflows.copies.sync import waiting_copies
from marcedit_cn.workflows.labels import notices
from marcedit_cn.workflows.labels.label import Label, LabelSet, Skipped, together
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.problems import CheckLevel
from marcedit_cn.workflows.labels.record_labels import labels_in, labels_of, with_problems
from marcedit_cn.workflows.labels.sources import LOCAL_TAGS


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


class _Edited(NamedTuple):
    """The labels of one record."""

    record: int
    changed: list[Label]
    unchanged: list[Label]
    skipped: list[Skipped]
    new_tag: str  # of a 09X that it did not have before


def _edited_in(content: Content, originals: Mapping[int, ChangedRecord], parcel: Parcel) -> list[_Edited]:
    records = []
    for index, record, profile, problems in with_problems(parcel, CheckLevel.EVERY_NUMBER):
        kept = originals.get(index)
        was = kept.before.laid_over(record.original, kept.tags) if kept else record.original
        before = labels_of(index, was, profile, content)
        after = labels_of(index, record, profile, content, problems)
        # A book that gets a number of ours has no label yet, even if the copy's number was the same.
        ours = LOCAL_TAGS.intersection(record.tags).difference(was.tags)
        on_books = [] if any(label.tag in ours for label in after.labels) else before.labels
        changed = {label.position: label for label in _new(on_books, after.labels)}
        unchanged = [label for label in after.labels if label.position not in changed]
        barcodes = {label.barcode for label in changed.values() if label.barcode}
        skipped = [
            each
            for each in after.skipped
            if each not in before.skipped or not after.labels or each.barcode in barcodes
        ]
        records.append(_Edited(index, list(changed.values()), unchanged, skipped, min(ours, default="")))
    return records


def _to_print(edited: _Edited, lagging: notices.Lagging) -> LabelSet:
    """A record that gives no label says why."""
    index, changed, unchanged, skipped, new_tag = edited
    skipped = skipped + [
        Skipped(index, label.barcode, each.text)
        for label in unchanged
        for each in notices.lags(label, lagging)
    ]
    if not changed and not skipped:
        tags = ", ".join(sorted({label.tag for label in unchanged}))
        reason = _("Its labels come from {tags}, and have not changed.", tags=tags)
        if new_tag:
            reason = _(
                "Its labels come from {tags}, not from its new {tag}. See House Rules, and the Content tab.",
                tags=tags,
                tag=new_tag,
            )
        skipped = [Skipped(index, "", reason)]
    return LabelSet(changed, skipped)


def changed_labels(
    document: Document, content: Content, lagging: notices.Lagging, progress: Progress = no_progress
) -> LabelSet:
    """The labels that differ from those of the originals. A copy that lags is listed as skipped."""
    parcels = document.run(partial(_edited_in, content, document.saved_changes), document.edited(), progress)
    return together(_to_print(edited, lagging) for parcel in parcels for edited in parcel)


def labels_for_task(document: Document, content: Content, only_changed: bool, progress: Progress) -> LabelSet:
    """A task's earlier steps change numbers, and none of them makes the copies follow."""
    lagging = {index: waiting_copies(document, index) for index in document.edited()}
    if only_changed:
        made = changed_labels(document, content, lagging, progress)
    else:
        made = together(document.run(partial(labels_in, content), None, progress))
    return notices.with_lagging(made, lagging)
