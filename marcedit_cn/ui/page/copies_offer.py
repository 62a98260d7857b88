"""Offering to make the change of a number in the copies that carried it."""

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal

from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.schemes.reading import display
from marcedit_cn.ui.page.offer_bar import OfferBar
from marcedit_cn.ui.state.history import earlier_states
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.text import readable

if TYPE_CHECKING:
    from marcedit_cn.workflows.following import Follower, Move

_PAUSE_MS = 350  # longer than the gap between two keystrokes
_MOST_LISTED = 12


class CopiesOffer(OfferBar):
    """It is worked out from the history, so it comes and goes with undo, and waits in its record."""

    updated = Signal(int)  # the position of a copy, to be brought into view

    def __init__(self, file: OpenFile, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        super().__init__("update-copies", say, leave)
        self._file = file
        self._declined: set[tuple[int, Move]] = set()
        self._index = file.index
        self._state: object = None
        self.add_button(_("Update the copies"), self.accept)
        self.add_button(_("Leave them"), self._decline)
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self._look)
        file.closing.connect(self._soon.stop)
        file.shown.connect(self._changed)
        file.preferences.look_changed.connect(self.restyle)

    def _changed(self) -> None:
        file = self._file
        if (state := (file.index, file.record.revision, file.profile)) != self._state:
            if file.index != self._index or not file.record.revision:
                self.withdraw()
            self._index, self._state = file.index, state
            self._soon.start() if file.record.revision else self._soon.stop()

    def _followers(self) -> "list[Follower]":
        from marcedit_cn.workflows.following import followers  # not needed at start-up

        file = self._file
        earlier = earlier_states(file.undo, file.index, file.record.original)
        return followers(file.record, earlier, file.profile) if file.record.revision else []

    def _look(self) -> None:
        file = self._file
        found = [each for each in self._followers() if (file.index, each.move) not in self._declined]
        if not found:
            self.withdraw()
            return
        tags = Counter(each.field.tag for each in found)
        text = counted(
            "{n} copy ({tags}) still has {old}. Make it {new}?",
            "{n} copies ({tags}) still have {old}. Make them {new}?",
            len(found),
            tags=", ".join(tag if count == 1 else f"{count} × {tag}" for tag, count in tags.items()),
            old=" / ".join(dict.fromkeys(readable(display(each.move.old)) for each in found)),
            new=" / ".join(dict.fromkeys(readable(display(each.move.new)) for each in found)),
        )
        self.offer(text, "\n".join([text, *map(self._described, found[:_MOST_LISTED])]))

    def _described(self, follower: "Follower") -> str:
        old, new = self._file.record.field(follower.position).subfields, follower.field.subfields
        before, after = (
            " ".join(pair.value for pair in one if pair not in other)
            for one, other in ((old, new), (new, old))
        )
        return f"{follower.field.tag}  {before} → {after}"

    def accept(self) -> None:
        """With no offer on show, it also takes one that was declined."""
        file, found = self._file, self._followers()
        found = [each for each in found if (file.index, each.move) not in self._declined] or found
        if not found:
            self._say(_("No copy in this record has a number that you have changed."))
            return
        self.withdraw()
        changed = replace_fields(file.record, {each.position: each.field for each in found})
        file.edit(changed, _("update of copies"), file.chosen)
        self.updated.emit(found[:_MOST_LISTED][-1].position)
        self._say(counted("Updated {n} copy.", "Updated {n} copies.", len(found)))

    def _decline(self) -> None:
        self._declined |= {(self._file.index, each.move) for each in self._followers()}
        self.withdraw()
