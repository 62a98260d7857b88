"""The one place where a finding is put in words, with the buttons that answer it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QPushButton, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.rules.families.series import ORDER
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.form.wrapped_label import WrappedLabel
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.clicks import COUNTS
from marcedit_cn.ui.widgets.controls import Look, announce, button, holds_focus, set_look
from marcedit_cn.ui.widgets.keys import with_key
from marcedit_cn.ui.widgets.text import tooltip, visible
from marcedit_cn.ui.widgets.text_box import ENTER
from marcedit_cn.workflows.record_list.status import status_of

_EDGE = 6
_LEAST_LINES = 2  # of words that there is always room for
_BUTTON_MARGINS = 28


def _same(one: Finding, other: Finding | None) -> bool:
    """Typing changes a finding's words and span, and not what it is about."""
    return other is not None and (one.rule, one.position, one.subfield, one.indicator) == (
        other.rule,
        other.position,
        other.subfield,
        other.indicator,
    )


def _is_weighty(finding: Finding) -> bool:
    return finding.is_problem or finding.is_doubtful


def _words(finding: Finding) -> str:
    """No line may start with a closing quotation mark."""
    return visible(finding.message).replace("« ", "«\u00a0").replace(" »", "\u00a0»")


class FindingBox(QWidget):
    """It shows one finding at a time: that which was asked for, or else the gravest."""

    commanded = Signal(str)

    def __init__(self, parent: QWidget, subject: QWidget, name_fix: Callable[[Finding], str]) -> None:
        """A new finding is spoken if the focus is in `subject`."""
        super().__init__(parent)
        self._subject, self._name_fix, self._spoken = subject, name_fix, ""
        self._findings: list[Finding] = []
        self._is_checked = True  # whether having no finding says anything of the number
        self.finding: Finding | None = None
        self._asked_for: Finding | None = None
        self._offers: dict[QPushButton, tuple[str, str]] = {}  # the text and command of those on show
        # One command may take a field through several states, of which only the last is worth saying.
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self._speak)
        self.line = WrappedLabel(self)
        self.fix, self.right, self.more = map(self._button, (Look.PRIMARY, Look.PLAIN, Look.QUIET))
        self.why = self._button(Look.QUIET)
        self.next = button("", self._show_next, Look.QUIET)
        self.next.setParent(self)
        self.next.setProperty(COUNTS, True)
        self.next.setToolTip(_("Next finding here"))
        self.buttons = [self.fix, self.right, self.why, self.more, self.next]
        self._show()

    def _button(self, look: Look) -> QPushButton:
        made = button("", lambda: self._press(made), look)
        made.setParent(self)
        return made

    def _press(self, pressed: QPushButton) -> None:
        command = self._offers[pressed][1]
        pressed.setFocus()  # a click does not give it on every system
        self.commanded.emit(command)

    def _speak(self) -> None:
        before, self._spoken = self._spoken, self.line.accessibleName()
        if before != self._spoken and holds_focus(self._subject):
            announce(self, self._spoken)

    def show_findings(self, findings: Sequence[Finding], is_checked: bool = True) -> None:
        ranked = sorted(findings, key=lambda each: (status_of([each]), each.is_doubtful), reverse=True)
        if ranked or self._findings or is_checked != self._is_checked:
            self._findings, self._is_checked = ranked, is_checked
            self._show()

    def turn_to(self, finding: Finding | None) -> None:
        self._asked_for = finding
        self._show()

    def _show_next(self) -> None:
        assert self.finding
        self.turn_to(self._findings[(self._findings.index(self.finding) + 1) % len(self._findings)])

    def _answers(self, finding: Finding | None) -> dict[QPushButton, tuple[str, str]]:
        if not finding or not finding.rule:
            return {}
        if finding.times:
            fix, right = (_("Fix them all…"), "fix-habit"), (_("Accept as our practice"), "accept-habit")
        else:
            fix, right = (self._name_fix(finding), "use-fix"), (_("It is right"), "it-is-right")
        if not finding.fixes and finding.rule != ORDER.id:
            fix = _("Correct it by hand"), "use-fix"
        offers = {self.fix: fix} if finding.fixes or finding.subfield is not None or finding.indicator else {}
        offers[self.right] = right
        if finding.clues:
            offers[self.why] = _("Why?"), "help"
        return offers | {self.more: (_("More…"), "quick-fix")}

    def _show(self) -> None:
        findings = self._findings
        asked = [each for each in findings if each == self._asked_for]
        asked += [each for each in findings if _same(each, self._asked_for)]
        self.finding = finding = next(iter(asked + findings), None)
        self._asked_for = finding if asked else None
        spoken = in_words(finding) if finding else ""
        if spoken != self.line.accessibleName():
            self._settling.start()
        self.line.colour = "text" if finding else "muted"
        self.line.setText(_words(finding) if finding else self._all_clear())
        self.line.setAccessibleName(spoken)
        self._offers = self._answers(finding)
        if finding:  # a matter of style is not pressed on the user
            set_look(self.fix, Look.PRIMARY if _is_weighty(finding) else Look.PLAIN)
        if finding and findings[1:]:
            self._offers[self.next] = (
                _("{at} of {count} ›", at=findings.index(finding) + 1, count=len(findings)),
                "",
            )
        self._lay_out()
        for each in self._offers:
            each.setAccessibleDescription(spoken)
            each.show()
        for each in set(self.buttons) - set(self._offers):
            if holds_focus(each) and self._offers:
                next(iter(self._offers)).setFocus()
            each.hide()
        self.update()

    def _all_clear(self) -> str:
        if self._is_checked:
            return _("No problem found in this field.")
        return _("This number is not checked, because the field names no scheme that we know.")

    def _indent(self) -> int:
        return theme.line_height() + 2 * theme.GAP

    def _button_height(self) -> int:
        return theme.line_height() + 10

    def height_at(self, width: int) -> int:
        """For whichever of its findings is on show."""
        room = width - self._indent() - theme.GAP
        heights = (self.line.height_of(_words(each), room) for each in self._findings[:8])
        words = max([_LEAST_LINES * self.fontMetrics().lineSpacing(), *heights])
        return words + self._button_height() + 3 * _EDGE

    def _texts(self, room: int) -> dict[QPushButton, str]:
        """With their keys if there is room for those; and if there is too little, with the fix cut short."""
        metrics = self.fontMetrics()

        def spare(texts: dict[QPushButton, str]) -> int:
            return room - sum(
                metrics.horizontalAdvance(text) + _BUTTON_MARGINS + _EDGE for text in texts.values()
            )

        texts = {each: text for each, (text, _command) in self._offers.items()}
        for each, (text, command) in self._offers.items():
            if command:
                each.setToolTip(tooltip(keyed := with_key(self, text, command)))
                texts |= {each: keyed} if spare(texts | {each: keyed}) >= 0 else {}
        if self.fix in texts and (lacking := -spare(texts)) > 0:
            width = max(metrics.horizontalAdvance(texts[self.fix]) - lacking, 4 * theme.line_height())
            texts[self.fix] = metrics.elidedText(texts[self.fix], Qt.TextElideMode.ElideMiddle, width)
        return texts

    def _lay_out(self) -> None:
        left, height = self._indent(), self._button_height()
        top = self.height() - height - _EDGE if self._offers else self.height()
        self.line.setGeometry(left, _EDGE, self.width() - left - theme.GAP, top - 2 * _EDGE)
        for each, text in self._texts(self.width() - left).items():
            each.setText(text.replace("&", "&&"))
            each.setAccessibleName(self._offers[each][0])
            width = self.fontMetrics().horizontalAdvance(text) + _BUTTON_MARGINS
            each.setGeometry(self.width() - width - _EDGE if each is self.next else left, top, width, height)
            left += width + _EDGE

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt lets Enter press a button only in a dialog."""
        focus = self.focusWidget()
        if event.key() in ENTER and isinstance(focus, QPushButton) and not event.isAutoRepeat():
            focus.click()
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        sign = self.finding.severity if self.finding else "good" if self._is_checked else "hint"
        ground = theme.colour(f"{sign}_ground" if self.finding and self.finding.is_problem else "stripe")
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ground)
            painter.drawRoundedRect(QRectF(self.rect()), theme.RADIUS, theme.RADIUS)
            theme.icon(sign).paint(
                painter, theme.GAP, self.line.y(), theme.line_height() + 2, self.line.height()
            )
