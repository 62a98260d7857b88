"""What an editor of one field does not take from the clipboard."""

import re

from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import is_whole_field, split_subfields

_LONGEST = 20_000  # twice what ISO 2709 holds: a field that is only a little too long can be cut down
_MOST_SUBFIELDS = 60  # that are pasted as if they were typed


def has_lines(pasted: str) -> bool:
    return bool(re.search(r"[\r\n]", pasted.strip()))


def is_for_the_window(pasted: str) -> bool:
    """The window pastes whole fields, and says what it makes of several lines."""
    return has_lines(pasted) or is_whole_field(pasted[:_LONGEST])


def too_much(pasted: str) -> str:
    """Why it is declined, if it is."""
    if has_lines(pasted):
        return _("Nothing was pasted, since several lines cannot go into one field.")
    if len(pasted) > _LONGEST:
        return _("Nothing was pasted, since the text is longer than a field can be.")
    if len(split_subfields(pasted)[1]) > _MOST_SUBFIELDS and not is_whole_field(pasted):
        return _("Nothing was pasted, since the text has too many subfields.")
    return ""
