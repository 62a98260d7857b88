"""The dropdown of an indicator."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from marcedit_cn.i18n import _, later
from marcedit_cn.profiles.profile import IndicatorDefinition
from marcedit_cn.ui.widgets.controls import Choice
from marcedit_cn.ui.widgets.text import visible

INDICATOR_NAMES = {1: later("First indicator"), 2: later("Second indicator")}


def indicator_choices(definition: IndicatorDefinition, own: str | None = None) -> list[tuple[str, str]]:
    """The current codes with their meanings; and the field's own value, whatever it is."""
    meanings = {
        code: _("{meaning} (obsolete)", meaning=_(meaning.label)) if meaning.deprecated else _(meaning.label)
        for code, meaning in definition.codes.items()
        if code == own or not meaning.deprecated
    }
    if own is not None and own not in meanings:
        meanings[own] = _("Not defined") if own else _("Missing")
    # A literal # is a common fault, and must not look like a blank.
    shown = {" ": "#", "#": "“#”", "": "?"}
    return [(code, f"{shown.get(code) or visible(code)} – {meaning}") for code, meaning in meanings.items()]


class IndicatorBox(Choice):
    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("", width=6)
        self.activated.connect(lambda: self.picked.emit(self.value()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A digit is taken even if the profile lacks it: rules inform, and do not block."""
        text = event.text()
        if (
            len(text) == 1
            and text in "0123456789#_\\ "
            and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            self.picked.emit(text if text.isdigit() else " ")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.showPopup()
        else:
            super().keyPressEvent(event)
