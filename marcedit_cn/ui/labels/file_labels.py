"""The labels of an open file's copies, for each choice of which."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QWidget

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _, number
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.workflows.labels import record_labels
from marcedit_cn.workflows.labels.barcodes import BarcodeIndex
from marcedit_cn.workflows.labels.label import LabelSet, together
from marcedit_cn.workflows.labels.notices import Lagging, with_lagging
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.problems import Problems
from marcedit_cn.workflows.labels.reprints import changed_labels
from marcedit_cn.workflows.record_list.facets import Topic


class FileLabels:
    def __init__(self, page: FilePage, content: Content) -> None:
        self._file = file = page.file
        self._position = cursor.position if (cursor := file.cursor) else None
        self._edited = file.document.edited()  # a save leaves them
        self._index: tuple[Content, BarcodeIndex] | None = None
        self.scope = ScopeBox(page.records, len(file.document))
        pairs = [("record", _("This record"))]
        pairs += [("field", _("Only the field in focus"))] * (self._position is not None)
        if self._edited:
            pairs.append(("changed", _("What I changed ({count})", count=number(len(self._edited)))))
        pairs.append(("barcodes", _("A list of barcodes")))
        is_counted = self._edited and page.records.query.facet.topic is Topic.EDITED
        start = "selected" if page.records.selected_count() > 1 else "changed" if is_counted else "record"
        self.scope.offer([*pairs, *self.scope.pairs], start)
        if start == "record" and self._field_is_meant(content):
            self.scope.choose("field")

    def _of_field(self, content: Content, position: int) -> LabelSet:
        file = self._file
        problems = Problems(file.record, lambda: file.findings)
        return record_labels.label_of_field(
            file.index, file.record, file.profile, content, position, problems
        )

    def _field_is_meant(self, content: Content) -> bool:
        """With no copies to label and no order of tags to obey, the number in hand is the one wanted."""
        file = self._file
        if (
            content.tags
            or self._position is None
            or record_labels.lists_copies(file.record, file.profile, content)
        ):
            return False
        return bool(self._of_field(content, self._position).labels)

    def _in_scope(self, parent: QWidget, content: Content, barcodes: list[str]) -> LabelSet:
        document, scope = self._file.document, self.scope.value()
        if scope == "field" and self._position is not None:
            return self._of_field(content, self._position)
        if scope == "changed":
            changed = partial(changed_labels, document, content, self._lagging(self._file.copies.behind()))
            return run_with_progress(parent, _("Making the labels…"), changed)
        indexes = [self._file.index] if scope == "record" else self.scope.indexes()

        def work(progress: Progress) -> LabelSet:
            return together(document.run(partial(record_labels.labels_in, content), indexes, progress))

        if scope != "barcodes":
            return run_with_progress(parent, _("Making the labels…"), work)
        if not self._index or self._index[0] != content:  # kept, so that each scan is answered at once
            index = run_with_progress(
                parent, _("Making the labels…"), lambda progress: BarcodeIndex(work(progress))
            )
            self._index = content, index
        return self._index[1].pick(barcodes)

    def make(self, parent: QWidget, content: Content, barcodes: list[str]) -> LabelSet:
        """Raises CancelledError if the user stops it."""
        made = self._in_scope(parent, content, barcodes)
        records = {label.record for label in made.labels}.intersection(self._file.copies.behind())
        return with_lagging(made, self._lagging(records))

    def _lagging(self, records: Iterable[int]) -> Lagging:
        return {index: self._file.copies.followers(index) for index in records}
