"""What is asked, before saving or closing, about work that is still waiting."""

from collections.abc import Callable

from marcedit_cn.i18n import _, counted
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.workflows.record_list.facets import Topic


def _goes_on(page: FilePage, topic: Topic, text: str, choices: list[str], listing: str = "") -> bool:
    """The first choice leads to what is waiting, and the second goes on without it."""
    choice = prompts.ask(page, text, [*choices, _("Cancel")], listing=listing)
    if choice == 0:
        page.show_waiting(topic)
    return choice == 1


def _passes_over_text(page: FilePage, going_on: str) -> bool:
    texts = page.file.unfinished_texts()
    text = counted(
        "{n} record has text that is not a field yet, and cannot be saved as it is.",
        "{n} records have text that is not a field yet, and cannot be saved as it is.",
        len(texts),
    )
    listing = "\n".join(each.describe() for each in texts)
    return not texts or _goes_on(page, Topic.UNFINISHED, text, [_("Go to the text"), going_on], listing)


def may_save(page: FilePage) -> bool:
    return _passes_over_text(page, _("Save without it"))


def may_close(page: FilePage, bring_up: Callable[[], None]) -> bool:
    page.file.end_typing()
    notice = page.file.copies.notice()
    if notice or page.file.unfinished:
        bring_up()
    if not _passes_over_text(page, _("Discard the text")):
        return False
    return not notice or _goes_on(page, Topic.COPIES, notice, [_("Show them"), _("Not now")])
