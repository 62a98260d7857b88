"""Offering the profile of the library system whose item fields a file seems to have."""

from collections.abc import Callable

from PySide6.QtCore import QTimer

from marcedit_cn.i18n import _
from marcedit_cn.profiles.loader import LAYOUTS
from marcedit_cn.profiles.profile import LAYOUT
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.page.offer_bar import OfferBar
from marcedit_cn.ui.state.open_file import OpenFile

_WAIT_MS = 400  # the first record goes on screen before this is thought of
_SAMPLE = 100


class LayoutOffer(OfferBar):
    def __init__(self, file: OpenFile, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        super().__init__("read-items", say, leave)
        self._file = file
        self._layout: str | None = None  # until the file has been looked at
        self._put_off = False
        self.add_button(_("Read the items"), self.accept)
        self.add_button(_("Not now"), self._decline)
        self.add_button(_("Never"), self._decline_for_good)
        self._soon = QTimer(self, singleShot=True, interval=_WAIT_MS)
        self._soon.timeout.connect(self._look)
        self._soon.start()
        file.closing.connect(self._soon.stop)
        file.preferences.practice_changed.connect(self._soon.start)
        file.preferences.look_changed.connect(self.restyle)

    def _recognise(self) -> str:
        """Any thread may do this. In a text format, it takes long enough to be felt."""
        from marcedit_cn.profiles.layouts import recognise_layout  # not needed at start-up

        document = self._file.document
        parcels = document.parcels(range(0, len(document), len(document) // _SAMPLE + 1))
        records = (record for parcel in parcels for _index, record, _profile in parcel.records())
        return recognise_layout(records, [*map(load_profile, LAYOUTS)])

    def _look(self) -> None:
        if self._layout is None:
            self._file.indexer.ask(self, lambda _catalog: self._recognise(), self._show)
        else:
            self._show(self._layout)

    def _in_use(self) -> list[str]:
        return [
            name for name in self._file.preferences.practice.profiles if load_profile(name).kind == LAYOUT
        ]

    def _is_read(self, layout: str) -> bool:
        """A library's own layout may have been made from it."""
        return any(
            load_profile(name).fields.keys() >= load_profile(layout).fields.keys() for name in self._in_use()
        )

    def _show(self, layout: str) -> None:
        self._layout, declined = layout, self._file.preferences.settings.layouts_declined
        if not layout or self._put_off or layout in declined or self._is_read(layout):
            self.withdraw()
            return
        text = _(
            "This file seems to hold {items}. Check, list and label their call numbers too?",
            items=_(load_profile(layout).title),
        )
        for name in self._in_use()[:1]:
            text += " " + _("{items} would no longer be read.", items=_(load_profile(name).title))
        self.offer(text)

    def accept(self) -> None:
        """It also takes an offer that was declined."""
        preferences, layout = self._file.preferences, self._layout or self._recognise()
        if not layout:
            self._say(_("No layout of items was recognised. One can be chosen in Preferences."))
            return
        self.withdraw()
        if not self._is_read(layout):
            settings, others = preferences.settings, self._in_use()
            settings.profiles = [*(name for name in settings.profiles if name not in others), layout]
            settings.layouts_declined = [name for name in settings.layouts_declined if name != layout]
            preferences.apply_practice()
        self._say(
            _(
                "{items} are read from now on. Preferences can change that.",
                items=_(load_profile(layout).title),
            )
        )

    def _decline(self) -> None:
        self._put_off = True
        self.withdraw()

    def _decline_for_good(self) -> None:
        settings = self._file.preferences.settings
        settings.layouts_declined = [*settings.layouts_declined, self._layout or ""]
        settings.save()
        self._decline()
