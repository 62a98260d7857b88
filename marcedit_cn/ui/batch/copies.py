"""Making every copy that was left behind follow its number."""

from collections.abc import Callable
from functools import partial

from marcedit_cn.document.changes import Change
from marcedit_cn.document.document import Progress, stamped
from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.ui.batch.dialog import PreviewDialog
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets.keys import with_key
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.copies.sync import CopyUpdate, disputed, faults_of, with_followers


class CopiesDialog(PreviewDialog):
    complete_at_once = True

    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Update All Copies"))
        way_out = with_key(page, _("Read the items"), "read-items")
        self._not_read = f"{_('It is not read as an item.')} {way_out}"
        self.finish()

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        copies, scope = self.file.copies, self.scope.indexes()
        behind = set(copies.behind()) if scope is None else set(copies.behind()).intersection(scope)

        def work(progress: Progress) -> list[previews.Row]:
            rows = []
            for done, at in enumerate(sorted(behind)):
                progress(done / len(behind))
                rows += self._rows(at, copies.followers(at), copies.unread(at))
            return rows

        return work

    def _rows(self, at: int, found: list[CopyUpdate], unread: list[CopyUpdate]) -> list[previews.Row]:
        record, overlay = self.file.document.record(at), self.file.document.overlay
        profile = overlay.profile(at, record)
        faults = faults_of(
            found, record, profile, partial(overlay.findings, at, profile=profile, hints=False)
        )
        rivals = disputed(record, self.file.document.baseline(at), profile)
        sound = [each for each in found if each.move not in faults and each.move not in rivals]
        outcome, changes = stamped(with_followers(record, sound), self._now).revision, []
        for position, field, move in found:
            note = _("Other copies that had this number were given different ones.") * (move in rivals)
            if move in faults:
                note = _("The new number has a problem. {cause}", cause=faults[move].message)
            changes.append(Change(position, record.field(position), field, note, refused=move in faults))
        changes += (Change(each.position, each.field, None, self._not_read, refused=True) for each in unread)
        title = title_of(record, profile.kind)
        return [previews.Row(at, title, change, outcome) for change in changes]
