"""Telling of saved changes that a file no longer has, as when a fresh export has taken its name."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from marcedit_cn.document import account
from marcedit_cn.document.versions import ChangedRecord
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts


def _listing(records: Iterable[ChangedRecord]) -> str:
    lines = []
    for each in records:
        lines.append(_("Record {record} ({id})", record=each.record + 1, id=each.id))
        for tag in sorted(each.changed_tags()):
            old, new = (
                " | ".join(
                    to_notation(field)
                    for field in one.fields
                    if field.tag == tag and field not in other.fields
                )
                for one, other in ((each.before, each.after), (each.after, each.before))
            )
            lines.append(f"    {old or '–'} → {new or '–'}" if old or new else f"    {tag}")
    return "\n".join(lines)


def tell_fault(page: FilePage) -> None:
    fault, page.file.account.fault = page.file.account.fault, ""
    if fault:
        prompts.tell(page, fault)


def offer(page: FilePage) -> None:
    """For a file that has just been opened."""
    file, missing = page.file, page.file.account.missing
    tell_fault(page)
    if not missing:
        return
    text = counted(
        "{file} no longer has the changes that you saved in {n} record, and had not handed over.",
        "{file} no longer has the changes that you saved in {n} records, and had not handed over.",
        len(missing),
        file=file.document.path.name,
    )
    recover = [_("Recover")] * any(
        each.edit and each.at not in file.document.overlay.edits for each in missing
    )
    choices = [*recover, _("Discard"), _("Ask me next time")]
    more, listing = (
        _("Another program has written the file since."),
        _listing(each.changed for each in missing),
    )
    choice = choices[prompts.ask(page, text, choices, more, listing, default=0 if recover else 1)]
    if choice in recover:
        file.edit_many(file.account.recover_missing(), _("recovered edits"))
        offer(page)  # those that have no place
    elif choice == _("Discard"):
        file.account.discard_missing()


def ask_about_gone_file(parent: QWidget, path: Path) -> None:
    text = _("{file} has been moved or deleted.", file=path)
    more = _("Its changes were not handed over. If you open it where it now is, they go with it.")
    choices = [_("Discard"), _("Ask me next time")]
    if not prompts.ask(parent, text, choices, more, _listing(account.changes_of(path)), default=1):
        account.forget(path)
