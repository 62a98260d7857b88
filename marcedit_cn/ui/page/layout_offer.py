"""Offering to read the item fields that a file seems to have."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from marcedit_cn.i18n import _
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import layouts_in, load_profile
from marcedit_cn.ui.page.offer_bar import OfferBar
from marcedit_cn.ui.state.open_file import OpenFile

if TYPE_CHECKING:
    from marcedit_cn.profiles.layouts import Doubt, LayoutSurvey

_WAIT_MS = 400  # the first record goes on screen before this is thought of


def _name_of(doubt: "Doubt") -> str:
    """What is remembered of an offer that was declined for good."""
    proposal = doubt.proposal
    return proposal.bundled.id if proposal.bundled and doubt.is_plain else proposal.layout.tag


def _question(doubt: "Doubt") -> str:
    proposal, disputes = doubt.proposal, doubt.disputes or doubt.proposal.disputes
    if proposal.bundled and doubt.is_plain:
        return _(
            "This file seems to hold {items}. Check, list and label their call numbers too?",
            items=_(proposal.bundled.title),
        )
    if disputes:
        text = _("This file's {tag} is not laid out as usual.", tag=proposal.layout.tag)
        return f"{text} {disputes[0].describe()}"
    if proposal.close_guesses:
        return _(
            "Each {tag} in this file may be a copy, but its layout is a close guess. Look at it?",
            tag=proposal.layout.tag,
        )
    return _(
        "Each {tag} in this file seems to be a copy. Check, list and label their call numbers too?",
        tag=proposal.layout.tag,
    )


class LayoutOffer(OfferBar):
    def __init__(self, file: OpenFile, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        super().__init__("read-items", say, leave)
        self._file = file
        self._survey: LayoutSurvey | None = None  # until the file has been looked at
        self._offered, self._put_off = "", False
        self.add_button(_("Read the items"), self.give_command)
        self.add_button(_("Not now"), self._decline)
        self.add_button(_("Never"), self._decline_for_good)
        self._soon = QTimer(self, singleShot=True, interval=_WAIT_MS)
        self._soon.timeout.connect(self._look)
        self._soon.start()
        file.closing.connect(self._soon.stop)
        file.preferences.practice_changed.connect(self._soon.start)
        file.preferences.look_changed.connect(self.restyle)

    def _take_survey(self) -> "LayoutSurvey":
        from marcedit_cn.workflows.copies.layout_sample import QUICK, survey_of  # not needed at start-up

        return survey_of(self._file.document, QUICK)

    def _look(self) -> None:
        if self._survey:
            self._show(self._survey)
        elif not self._file.document.snapshot.complete:
            self._soon.start()  # the items may all be near the end
        else:
            self._file.indexer.ask(self, lambda _file_index: self._take_survey(), self._show)

    def in_use(self) -> list[Profile]:
        return layouts_in(self._file.preferences.practice)

    def unread_tag(self) -> str:
        """That of the file's copies, if no layout in use reads them, even once the offer is put off."""
        doubt = (self._survey or self._take_survey()).doubt(self.in_use())
        is_declined = doubt and _name_of(doubt) in self._file.preferences.settings.layouts_declined
        return doubt.proposal.layout.tag if doubt and not is_declined else ""

    def _show(self, survey: "LayoutSurvey") -> None:
        self._survey, doubt = survey, survey.doubt(self.in_use())
        self._offered = _name_of(doubt) if doubt else ""
        if not doubt or self._put_off or self._offered in self._file.preferences.settings.layouts_declined:
            self.withdraw()
            return
        text = _question(doubt)
        for profile in () if doubt.disputes else self.in_use()[:1]:
            text += " " + _("{items} would no longer be read.", items=_(profile.title))
        self.offer(text)

    def use(self, name: str) -> None:
        """Read every file's items by this layout from now on, in place of any other."""
        preferences, others = self._file.preferences, [profile.id for profile in self.in_use()]
        self.withdraw()
        if others != [name]:
            settings = preferences.settings
            settings.profiles = [*(each for each in settings.profiles if each not in others), name]
            settings.layouts_declined = [each for each in settings.layouts_declined if each != self._offered]
            preferences.apply_practice()
        title = _(load_profile(name).title)
        self._say(_("{items} are read from now on. Preferences can change that.", items=title))

    def _decline(self) -> None:
        self._put_off = True
        self.withdraw()

    def _decline_for_good(self) -> None:
        settings = self._file.preferences.settings
        settings.layouts_declined = [*settings.layouts_declined, self._offered]
        settings.save()
        self._decline()
