"""The menu of fields to add. A tag can be typed in it, then the indicators, and then the number itself."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.widgets.text import menu_text
from marcedit_cn.ui.widgets.text_box import typed_text

_TAG = re.compile(r"[0-9]{1,3}")
_BLANK = re.compile(r"[#_\\]")


class TagMenu(Popup):
    """As in `055 #4` or `0700`: a space may set the tag apart, and a lone indicator is the first."""

    def __init__(
        self,
        parent: QWidget,
        profile: Profile,
        add: Callable[[str, str], None],
        add_other: Callable[[], object],
    ) -> None:
        """`add_other` starts a field that is no call number, as a line."""
        super().__init__(parent)
        self._add, self._add_other = add, add_other
        self._tag = self._rest = ""  # as typed so far
        self._fields = {tag: each for tag, each in profile.fields.items() if not each.deprecated}
        self._entries = {tag: self.addAction("", partial(self._choose, tag)) for tag in self._fields}
        self.addSeparator()
        self._other = self.addAction("", partial(self._choose, None))
        self._word()

    @property
    def _indicators(self) -> str:
        return _BLANK.sub(" ", self._rest.removeprefix(" "))

    def _has_only_indicators(self) -> bool:
        typed = self._indicators
        if self._tag not in self._fields:
            return bool(re.fullmatch("[0-9 ]{0,2}", typed))
        defined = self._fields[self._tag].indicators
        return len(typed) <= 2 and all(
            value == " " or value in each.codes for value, each in zip(typed, defined, strict=False)
        )

    def _word(self) -> None:
        head = f"{self._tag} {self._indicators.replace(' ', '#')}".strip()
        for tag, entry in self._entries.items():
            entry.setText(menu_text(f"{head if tag == self._tag else tag}  {_(self._fields[tag].label)}"))
        other = _("Any other field, typed in the Record pane")
        self._other.setText(other if self._first_entry() else f"{head}  {other}")

    def _first_entry(self) -> str:
        return next((tag for tag in self._entries if tag.startswith(self._tag)), "")

    def _choose(self, tag: str | None, value: str = "") -> None:
        """`value` is the start of the field's text, which has been typed already."""
        if tag:
            self._add(tag, self._indicators if tag == self._tag else "")
        else:
            self._add_other()
            if len(self._tag) == 3 and not self._first_entry():
                value = f"{self._tag} {self._indicators:2}$a{value}"
        if value and (parent := self.parentWidget()) and (editor := parent.window().focusWidget()):
            (typing := QInputMethodEvent()).setCommitString(value)
            QApplication.sendEvent(editor, typing)

    def _type_after_tag(self, char: str) -> None:
        """The first key that can be no indicator shows that the number has begun."""
        before, self._rest = self._rest, self._rest + char
        if self._has_only_indicators():
            return
        self._rest, value = before, char
        is_whole = len(self._indicators) == 2
        if self._indicators.isdigit() and (char == "." or (char.isdigit() and not is_whole)):
            self._rest, value = "", self._indicators + char  # the digits were of the class, as in 153.2
        self.close()
        self._choose(self._tag if self._tag in self._fields else None, value.strip())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Tab ends the typing, as Enter does."""
        text = typed_text(event)
        if event.key() == Qt.Key.Key_Tab and self._tag and (entry := self.activeAction()):
            self.close()
            entry.trigger()
            return
        if event.key() == Qt.Key.Key_Backspace:
            self._tag, self._rest = (self._tag, self._rest[:-1]) if self._rest else (self._tag[:-1], "")
        elif text and len(self._tag) == 3:
            self._type_after_tag(text)
        elif text and _TAG.fullmatch(self._tag + text):
            self._tag += text
        else:
            super().keyPressEvent(event)
            return
        if self._tag:
            self.setActiveAction(self._entries.get(self._first_entry(), self._other))
        self._word()
