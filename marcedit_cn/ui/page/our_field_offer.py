"""Offering to name the library's own field, once the cataloger has made a number that is passed over."""

from collections.abc import Callable
from itertools import islice

from marcedit_cn.i18n import _
from marcedit_cn.profiles.entries import entries, leading
from marcedit_cn.ui.page.offer_bar import OfferBar
from marcedit_cn.ui.state.open_file import OpenFile

_OUR_TAGS = ("090", "092")  # where a number is made until the house rules name a field


class OurFieldOffer(OfferBar):
    """An imported 090 may be any library's, so the list and the labels prefer one only when they are told."""

    def __init__(self, file: OpenFile, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        super().__init__("house-rules", say, leave)
        self._file, self._put_off = file, False
        self.add_button(_("House rules…"), self.give_command)
        self.add_button(_("Not now"), self._decline)
        file.shown_in_full.connect(self._show)
        file.preferences.look_changed.connect(self.restyle)
        self._show()

    def _passed_over(self, index: int) -> str:
        """The tag of a number that was added to a record, and does not stand for it."""
        document = self._file.document
        if not document.is_edited(index):
            return ""
        record = document.record(index)
        if (profile := document.overlay.profile(index, record)).house_rules.tag:
            return ""
        added = [tag for tag in _OUR_TAGS if tag in record.tags and tag not in document.baseline(index).tags]
        if not added:
            return ""
        found = entries(record, profile)
        ours = next((each for each in found if each.field.tag in added and each.number.text), None)
        return ours.field.tag if ours and ours != leading(found) else ""

    def _show(self) -> None:
        # A batch may have passed over the record on the screen.
        indexes = (self._file.index, *islice(reversed(self._file.document.overlay.edits), 1))
        if self._put_off or not (tag := next(filter(None, map(self._passed_over, indexes)), "")):
            self.withdraw()
            return
        self.offer(
            _("The list and the labels put your {tag} first only if your house rules name it.", tag=tag)
        )

    def _decline(self) -> None:
        self._put_off = True
        self.withdraw()
