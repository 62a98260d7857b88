"""Bringing unsaved edits back: after a crash, or over a file that another program has changed."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from marcedit_cn.document import recovery
from marcedit_cn.document.account import Account
from marcedit_cn.document.document import Document, Edits, Progress
from marcedit_cn.document.recovery import UnfinishedText
from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.locked_journal import journal_lock
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.window import missing_changes
from marcedit_cn.ui.window.file_tabs import FileTabs


def _apply(page: FilePage, edits: Edits) -> None:
    """As one undo step."""
    file = page.file
    file.edit_many(edits, _("recovered edits"))
    if edits:
        # The new journal must have them before the old one goes.
        run_with_progress(page, _("Reading the file…"), lambda progress: file.journal.flush())


def _restore(page: FilePage, edits: list[recovery.PendingEdit]) -> list[recovery.PendingEdit]:
    """Apply a journal's edits, and return those that found no record."""
    file = page.file
    placed, lost = run_with_progress(
        page, _("Reading the file…"), partial(recovery.place, file.document, edits)
    )
    _apply(page, placed)
    if placed and file.index not in placed:
        file.go_to(min(placed))
    return lost


def _restore_texts(page: FilePage, texts: list[UnfinishedText]) -> list[UnfinishedText]:
    """Return those that found no record."""
    file = page.file
    if texts:
        run_with_progress(page, _("Reading the file…"), file.document.load)
        for each in texts:
            if each.belongs_in(file.document):
                file.set_unfinished(each.record, each.text)
        file.journal.flush()
    return [each for each in texts if not each.belongs_in(file.document)]


def _listing(edits: Sequence[recovery.PendingEdit | UnfinishedText]) -> str:
    return "\n".join(edit.describe() for edit in edits)


def _not_kept(document: Document, indexes: list[int]) -> str:
    from marcedit_cn.document.changes import differences

    lines = []
    for index in indexes:
        record = document.record(index)
        lines.append(_("Record {record} ({id})", record=index + 1, id=record.control("001")))
        for change in differences(document.baseline(index), record):
            old, new = (to_notation(field) if field else "–" for field in (change.old, change.new))
            lines.append(f"    {old} → {new}")
    return "\n".join(lines)


def _whole_records(document: Document) -> int:
    """A file that was cut short may end in part of a record."""
    return len(document) - bool(len(document) and document.original(len(document) - 1).locked)


def reload(tabs: FileTabs, page: FilePage) -> None:
    """Open the file as it now is, and lay over it every edit made since opening that it lacks."""
    old = page.file.document

    def carry(account: Account, progress: Progress) -> tuple[Edits, str]:
        document = account.document
        document.overlay.encoding, document.overlay.practice = old.overlay.encoding, old.overlay.practice
        edits, lost = account.after_reload(page.file.account, progress)
        return edits, _not_kept(old, lost)

    if not (opened := tabs.open_successor(page, old.path, carry)):
        return
    new, (edits, lost) = opened
    _apply(new, edits)
    lost = "\n".join(filter(None, (lost, _listing(_restore_texts(new, page.file.unfinished_texts())))))
    if lost:
        heading = _("The other program changed or removed records that you had edited.")
        more = _(
            "These edits were not carried over. They are still in the first tab, where Save As "
            "will keep them."
        )
        prompts.tell(tabs, heading, more, lost)
    elif (had := _whole_records(old)) > (has := _whole_records(new.file.document)):
        heading = counted(
            "{file} now has {n} whole record, and had {before}.",
            "{file} now has {n} whole records, and had {before}.",
            has,
            file=old.path.name,
            before=number(had),
        )
        more = _(
            "It may have been cut short. Your version is still in the first tab, where Save As will keep it."
        )
        prompts.tell(tabs, heading, more)
    else:
        tabs.remove(page)


def offer_recovery(tabs: FileTabs) -> None:
    for page in tabs.pages():
        missing_changes.offer(page)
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
    texts = recovery.read_unfinished(journal)
    if not edits and not texts:
        return True
    text = counted(
        "{file} has {n} edited record that was not saved.",
        "{file} has {n} edited records that were not saved.",
        len({each.record for each in edits} | {each.record for each in texts}),
        file=path.name,
    )
    more = _("The program stopped before it could be closed.") + f"\n{path}"
    if choice := prompts.ask(tabs, text, [_("Recover"), *discard_or_not], more):
        return choice == 1
    page = tabs.open(path)
    lost: list[recovery.PendingEdit | UnfinishedText] = [*edits, *texts]
    if page:
        lost = [*_restore(page, edits), *_restore_texts(page, texts)]
    heading = _("These edits could not be put back, because their records have changed or gone.")
    return not lost or prompts.ask(tabs, heading, discard_or_not, listing=_listing(lost), default=1) == 0
