"""Offering to make the change of a number in the copies that carried it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal

from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.reading import display
from marcedit_cn.ui.page.offer_bar import OfferBar
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.keys import with_key
from marcedit_cn.ui.widgets.text import readable

if TYPE_CHECKING:
    from marcedit_cn.workflows.copies.sync import CopyUpdate, NumberChange

_PAUSE_MS = 350  # longer than the gap between two keystrokes
_MOST_LISTED = 12


def _not_read(unread: "list[CopyUpdate]") -> str:
    return counted(
        "{n} field ({tags}) has the old number, but is not read as an item.",
        "{n} fields ({tags}) have the old number, but are not read as items.",
        len(unread),
        tags=", ".join(dict.fromkeys(each.field.tag for each in unread)),
    )


class CopiesOffer(OfferBar):
    """It waits in its record, and until the new number is sound."""

    updated = Signal(int)  # the position of a copy, to be brought into view

    def __init__(self, file: OpenFile, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        super().__init__("update-copies", say, leave, lines=2)
        self._file = file
        self._index = file.index
        self._state: object = None
        self.add_button(_("Update"), self.give_command)
        self.add_button(_("Leave them"), self._decline)
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self._look)
        file.closing.connect(self._soon.stop)
        file.shown.connect(self._changed)
        self._changed()  # copies may be waiting from an earlier sitting
        file.preferences.look_changed.connect(self.restyle)

    def _changed(self) -> None:
        file = self._file
        edited, left = file.document.is_edited(file.index), file.document.overlay.practice.dismissed
        state = (file.index, file.record.revision, file.profile, file.findings, edited, left)
        if state != self._state:
            if file.index != self._index or not edited:
                self.withdraw()
            self._index, self._state = file.index, state
            self._soon.start() if edited else self._soon.stop()

    def _faults(self, found: "list[CopyUpdate]") -> "dict[NumberChange, Finding]":
        from marcedit_cn.workflows.copies.sync import faults_of  # not needed at start-up

        file = self._file
        check = partial(file.document.overlay.findings, file.index, profile=file.profile, hints=False)
        return faults_of(found, file.record, file.profile, check)

    def _sound(self, found: "list[CopyUpdate]") -> "list[CopyUpdate]":
        faults = self._faults(found)
        return [each for each in found if each.move not in faults]

    def _named(self, found: "list[CopyUpdate]") -> str:
        """Such as "the 090 and 2 copies"."""
        from marcedit_cn.workflows.copies.sync import is_copy

        others = [each.field.tag for each in found if not is_copy(each.field, self._file.profile)]
        names = [_("the {tag}", tag=tag) for tag in dict.fromkeys(others)]
        if copies := len(found) - len(others):
            names.append(counted("{n} copy", "{n} copies", copies))
        return _("{some} and {last}", some=", ".join(names[:-1]), last=names[-1]) if names[1:] else names[0]

    def _unread(self, left_too: bool = False) -> str:
        """What to say of the items that cannot follow, and of the way to have them read."""
        unread = self._file.copies.unread(self._file.index, left_too)
        return f"{_not_read(unread)} {with_key(self, _('Read the items'), 'read-items')}" if unread else ""

    def _look(self) -> None:
        copies, index = self._file.copies, self._file.index
        if found := self._sound(copies.followers(index)):
            text = _(
                "{old} is still in {followers}. Make it {new}?",
                followers=self._named(found),
                old=" / ".join(dict.fromkeys(readable(display(each.move.old)) for each in found)),
                new=" / ".join(dict.fromkeys(readable(display(each.move.new)) for each in found)),
            )
            text = f"{text} {self._unread()}".strip()
            self._lead_to("update-copies", _("Update"))
            self.offer(text, "\n".join([text, *map(self._described, found[:_MOST_LISTED])]))
        elif unread := self._sound(copies.unread(index)):
            self._lead_to("read-items", _("Read the items"))
            self.offer(_not_read(unread))
        else:
            self.withdraw()

    def _lead_to(self, command: str, text: str) -> None:
        self._command = command
        self.reword_buttons(text, _("Leave them"))

    def _described(self, follower: "CopyUpdate") -> str:
        old, new = self._file.record.field(follower.position).subfields, follower.field.subfields
        before, after = (
            " ".join(pair.value for pair in one if pair not in other)
            for one, other in ((old, new), (new, old))
        )
        return f"{follower.field.tag}  {before} → {after}"

    def accept(self) -> None:
        """With no offer on show, it also takes one that was declined."""
        file = self._file
        lagging = file.copies.followers(file.index) or file.copies.followers(file.index, left_too=True)
        if not lagging:
            nothing = _("No copy in this record has a number that you have changed.")
            self._say(self._unread(left_too=True) or nothing)
        elif not (found := self._sound(lagging)):
            cause = self._faults(lagging)[lagging[0].move].message
            self._say(
                _("The new number has a problem. {cause}", cause=cause)
                + " "
                + _("The copies wait until it is sound.")
            )
        else:
            self.withdraw()
            changed = replace_fields(file.record, {each.position: each.field for each in found})
            file.edit(changed, _("update of copies"), file.chosen)
            self.updated.emit(found[:_MOST_LISTED][-1].position)
            updated = _("Updated {followers}.", followers=self._named(found))
            self._say(f"{updated} {self._unread()}".strip())

    def _decline(self) -> None:
        from marcedit_cn.workflows.copies.sync import leaving_all

        file = self._file
        left = leaving_all(file.document, file.index)
        self.withdraw()
        file.dismiss(left, [file.index], {}, _("leaving of copies"))


class CopiesReminder(OfferBar):
    """Says, once the file is saved, that some copies have not followed. It does not hold the saving up."""

    def __init__(
        self,
        file: OpenFile,
        say: Callable[[str], None],
        leave: Callable[[], object],
        show: Callable[[], None],
    ) -> None:
        super().__init__("", say, leave)
        self._file = file
        self.add_button(_("Show them"), show)
        self._buttons[0].clicked.connect(self.withdraw)
        self.add_button(_("Not now"), self.withdraw)
        file.copies.changed.connect(lambda: self.remind() if self.isVisible() else None)
        file.preferences.look_changed.connect(self.restyle)

    def remind(self) -> None:
        notice = self._file.copies.notice()
        self.offer(notice) if notice else self.withdraw()
