"""The menu of fields to add, in which a tag can be typed, and after it the indicators."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.widgets.text import menu_text

_TYPED = re.compile(r"(\d{0,3})|(\d{3}) ?([\d#_\\ ]{0,2})")


class TagMenu(Popup):
    """As in `055 #4` or `0700`: a space may set the tag apart, and a lone indicator is the first."""

    def __init__(self, parent: QWidget, profile: Profile, add: Callable[[str, str], None]) -> None:
        super().__init__(parent)
        self._add, self._typed = add, ""
        self._labels = {tag: _(each.label) for tag, each in profile.fields.items() if not each.deprecated}
        self._entries = {tag: self.addAction("", partial(self._choose, tag)) for tag in self._labels}
        self._word()

    def _indicators(self, tag: str) -> str:
        """Those that were typed after this tag."""
        typed = self._typed[3:] if self._typed[:3] == tag else ""
        return re.sub(r"[#_\\]", " ", typed.removeprefix(" "))

    def _word(self) -> None:
        for tag, entry in self._entries.items():
            head = f"{tag} {self._indicators(tag).replace(' ', '#')}".strip()
            entry.setText(menu_text(f"{head}  {self._labels[tag]}"))

    def _choose(self, tag: str) -> None:
        self._add(tag, self._indicators(tag))

    def _tag_for(self, typed: str) -> str:
        tags = (tag for tag in self._entries if _TYPED.fullmatch(typed) and tag.startswith(typed[:3]))
        return next(tags, "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A key that leads to no tag begins another. Tab ends the typing, as Enter does."""
        text = event.text()
        if event.key() == Qt.Key.Key_Backspace:
            self._typed = self._typed[:-1]
        elif text and text in "0123456789#_\\ ":
            self._typed = next(filter(self._tag_for, (self._typed + text, text)), self._typed)
        else:
            super().keyPressEvent(event)
            return
        if self._typed:
            self.setActiveAction(self._entries[self._tag_for(self._typed)])
        self._word()

    def focusNextPrevChild(self, forward: bool) -> bool:
        if not (forward and self._typed and (entry := self.activeAction())):
            return super().focusNextPrevChild(forward)
        self.close()
        entry.trigger()
        return True
