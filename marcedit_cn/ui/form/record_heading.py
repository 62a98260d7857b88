"""What stands above the forms: the record's title and number, and the format that it is read as."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolButton, QWidget

from marcedit_cn.i18n import _, number
from marcedit_cn.marc import encodings
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.loader import BUNDLED
from marcedit_cn.profiles.profile import LAYOUT
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.form.wrapped_label import WrappedLabel, wrapped_size
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.clicks import COUNTS
from marcedit_cn.ui.widgets.controls import Dropdown, Look
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.checks.local_practice import title_of as profile_title

_TITLE_SCALE = 1.25


def profile_choices(local: tuple[str, ...]) -> list[tuple[str, str]]:
    profiles = map(load_profile, dict.fromkeys((*BUNDLED, *local)))
    return [(profile.id, profile_title(profile)) for profile in profiles if profile.kind != LAYOUT]


class _ProfileBox(Dropdown):
    """Reads the other profiles only when it is used, since their titles are all that it needs."""

    def __init__(self, file: OpenFile) -> None:
        super().__init__(_("Format and profile of this record"), width=16)
        self._file, self._complete = file, False
        self.setProperty("look", Look.QUIET.value)
        self.activated.connect(lambda: file.override(file.document.overlay.profiles, self.value()))

    def refresh(self) -> None:
        file, overlay = self._file, self._file.document.overlay
        chosen = overlay.profiles.get(file.index, "")
        self._complete |= bool(chosen)
        own = profile_title(overlay.checker.profile_for(file.record))
        first = (
            _("{profile} (whole file)", profile=own)
            if overlay.practice.forced
            else _("{profile} (detected)", profile=own)
        )
        self.offer(
            [("", first), *(profile_choices(overlay.practice.profiles) if self._complete else [])], chosen
        )

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.MouseButtonPress) and not self._complete:
            self._complete = True
            self.refresh()
        return super().event(event)


class RecordHeading(QWidget):
    commanded = Signal(str)

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self._file = file
        self.title, self.about = WrappedLabel(self), WrappedLabel(self, "muted")
        self._steps = {name: QToolButton(self, autoRaise=True) for name in ("previous", "next")}
        self.profile = _ProfileBox(file)
        self.profile.setParent(self)
        for (name, tool), text in zip(
            self._steps.items(), (_("Previous record"), _("Next record")), strict=True
        ):
            tool.setToolTip(text)
            tool.setAccessibleName(text)
            tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            tool.setProperty(COUNTS, True)
            tool.clicked.connect(lambda _checked=False, name=name: self.commanded.emit(f"{name}-record"))

    def restyle(self) -> None:
        self.title.setFont(theme.font(_TITLE_SCALE, bold=True))
        for name, tool in self._steps.items():
            tool.setIcon(theme.icon(name))
        self.setFixedHeight(sum(self._row_heights()) + theme.GAP)

    def _row_heights(self) -> tuple[int, int]:
        return self.title.fontMetrics().height() + 8, theme.line_height() + 6

    def refresh(self) -> None:
        file, record = self._file, self._file.record
        self.title.setText(readable(title_of(record, file.profile.kind)[:400]) or _("(no title)"))
        about = [
            _("Record {record} of {count}", record=number(file.index + 1), count=number(len(file.document)))
        ]
        if record.locked:
            about.append(_("Read-only"))
        elif file.document.is_edited(file.index):
            repaired = any(each.kind == "record-framing" for each in record.original.damage)
            about += [_("Edited"), _("Framing repaired") if repaired else ""]
        about += [readable(record.control("001")[:40]), encodings.name_of(record.encoding)]
        self.about.setText(" · ".join(filter(None, about)))
        self.profile.refresh()
        self._arrange()

    def _arrange(self) -> None:
        (first, second), left, right, top = self._row_heights(), theme.GAP + 2, self.width() - theme.MARGIN, 4
        for at, tool in enumerate(self._steps.values()):
            tool.setGeometry(right - (2 - at) * first, top, first, first)
        self.title.setGeometry(left, top, right - left - 2 * first - theme.GAP, first)
        profile = min(wrapped_size(self.font(), self.profile.currentText()).width() + 34, (right - left) // 2)
        self.about.setGeometry(left, top + first, right - left - profile, second)
        self.profile.setGeometry(right - profile, top + first, profile, second)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
