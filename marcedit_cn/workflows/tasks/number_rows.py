"""Our numbers for a whole file, as the rows of a preview. Only the sure ones are ticked."""

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document, stamped
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.shelflisting.whole_file import Batch


def number_rows(document: Document, batch: Batch, with_copies: bool, now: str) -> list[Row]:
    """The sure ones first, and the records that get no number last."""
    sure = batch.sure_changes(with_copies)
    planned = list(sure.items())
    for each in sorted(batch.proposals, key=lambda each: not each.change):
        note = " ".join(each.questions or each.reasons)
        if not each.sure:
            change = (
                each.change._replace(note=note)
                if each.change
                else Change(None, None, None, note, refused=True)
            )
            planned.append((each.record, [change]))
    rows: list[Row] = []
    for index, changes in planned:
        record = document.record(index)
        title = title_of(record, document.overlay.profile(index, record).kind)[:80]
        outcome = stamped(applied(record, changes), now).revision if index in sure else record.revision
        rows += (Row(index, title, change, outcome) for change in changes)
    return rows
