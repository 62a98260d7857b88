"""Two states of a field, marked where they differ."""

from functools import lru_cache

from marcedit_cn.document.changes import marked_spans
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.widgets.marks import Mark, Marked


@lru_cache(maxsize=256)
def compared(old: Field | None, new: Field | None, delimiter: str) -> tuple[Marked, Marked]:
    before, after = (to_notation(field, delimiter) if field else "" for field in (old, new))
    removed, added = marked_spans(before, after)
    if old and new and old.tag != new.tag:
        removed, added = [], [(0, len(after))]  # a derived field is new, and its source stays
    elif old and new and bool(removed) != bool(added):
        # An empty mark brings the same place into sight on the side that has nothing to show.
        place = [(start, start) for start, _end in (removed or added)[:1]]
        removed, added = removed or place, added or place
    return Marked(before, (Mark(*span, "removed") for span in removed)), Marked(
        after, (Mark(*span, "added") for span in added)
    )
