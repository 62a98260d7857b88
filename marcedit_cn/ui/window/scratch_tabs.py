"""Tabs that need no saving, for records that were pasted or fetched and have no file of the user's."""

from collections.abc import Sequence

from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.marc.record import Record
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.window.file_tabs import FileTabs
from marcedit_cn.workflows.pasting.scratch import discard, write_scratch


def open_records(tabs: FileTabs, records: Sequence[Record], name: str) -> FilePage | None:
    """None if they cannot be opened, of which the user has then been told."""
    try:
        path = write_scratch(records, name)
    except (InputError, OSError) as error:
        prompts.tell(tabs, _("The record cannot be opened."), describe(error))
        return None
    if not (page := tabs.open(path)):
        discard(path)
    return page
