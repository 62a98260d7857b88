"""Bringing unsaved edits back: after a crash, or over a file that another program has changed."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from marcedit_cn.document import recovery
from marcedit_cn.document.document import Progress
from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _, counted
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.locked_journal import journal_lock
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.tasks import run_task
from marcedit_cn.ui.window.file_tabs import FileTabs


def _restore(page: FilePage, edits: list[recovery.PendingEdit]) -> list[recovery.PendingEdit]:
    """Apply edits as one undo step, and return those that found no record."""
    if not edits:
        return []
    file = page.file
    placed, lost = run_task(page, _("Reading the file…"), partial(recovery.place, file.document, edits))
    file.edit_many(placed, _("recovered edits"))
    if placed and file.index not in placed:
        file.go_to(min(placed))
    # The new journal must have them before the old one goes.
    run_task(page, _("Reading the file…"), lambda progress: file.journal.flush())
    return lost


def _listing(edits: list[recovery.PendingEdit]) -> str:
    return "\n".join(edit.describe() for edit in edits)


def reload(tabs: FileTabs, page: FilePage) -> None:
    """Open the file as it now is, and lay the unsaved edits over it."""
    old = page.file.document

    def pending(progress: Progress) -> list[recovery.PendingEdit]:
        return [edit for at in old.unsaved() if (edit := recovery.pending_edit(old, at))]

    edits = run_task(tabs, _("Reading the file…"), pending)
    if new := tabs.open(old.path, again=True):
        new.file.go_to(page.file.index)
        if lost := _restore(new, edits):
            heading = _("The other program changed or removed records that you had edited.")
            more = _(
                "These edits were not carried over. They are still in the first tab, where Save As "
                "will keep them."
            )
            prompts.tell(tabs, heading, more, _listing(lost))
        else:
            tabs.remove(page)


def offer_recovery(tabs: FileTabs) -> None:
    for journal in recovery.journals():
        lock = journal_lock(journal)
        if lock.tryLock(0):
            try:
                with suppress(CancelledError, OSError):
                    if _recover(tabs, journal):
                        journal.unlink()
            finally:
                lock.unlock()


def _recover(tabs: FileTabs, journal: Path) -> bool:
    """True if the journal is finished with."""
    discard_or_not = [_("Discard"), _("Ask me next time")]
    try:
        path, edits = recovery.read_journal(journal)
    except InputError as error:
        return prompts.ask(tabs, str(error), discard_or_not, default=1) == 0
    if not edits:
        return True
    text = counted(
        "{file} has {n} edited record that was not saved.",
        "{file} has {n} edited records that were not saved.",
        len(edits),
        file=path.name,
    )
    more = _("The program stopped before it could be closed.") + f"\n{path}"
    if choice := prompts.ask(tabs, text, [_("Recover"), *discard_or_not], more):
        return choice == 1
    page = tabs.open(path)
    lost = _restore(page, edits) if page else edits
    heading = _("These edits could not be put back, because their records have changed or gone.")
    return not lost or prompts.ask(tabs, heading, discard_or_not, listing=_listing(lost), default=1) == 0
