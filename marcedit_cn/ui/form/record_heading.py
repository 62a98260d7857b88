"""What stands above the forms: the record's title and number, and the format that it is read as."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from marcedit_cn.i18n import _, number
from marcedit_cn.marc import encodings
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.loader import BUNDLED
from marcedit_cn.profiles.profile import LAYOUT
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.form.words import Words, wrapped_size
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Choice, button
from marcedit_cn.ui.widgets.text import readable

_ABOUT_WIDTH = 15  # in line heights: the least that it needs beside the format


def profile_choices(local: tuple[str, ...]) -> list[tuple[str, str]]:
    profiles = map(load_profile, dict.fromkeys((*BUNDLED, *local)))
    return [(profile.id, _(profile.title)) for profile in profiles if profile.kind != LAYOUT]


class _ProfileBox(Choice):
    """Reads the other profiles only when it is used, since their titles are all that it needs."""

    def __init__(self, file: OpenFile) -> None:
        super().__init__(_("Format and profile of this record"), width=16)
        self._file, self._complete = file, False
        self.activated.connect(lambda: file.override(file.document.overlay.profiles, self.value()))

    def refresh(self) -> None:
        file, overlay = self._file, self._file.document.overlay
        chosen = overlay.profiles.get(file.index, "")
        self._complete |= bool(chosen)
        own = _(overlay.checker.profile_for(file.record).title)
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
        self._steps = {name: QToolButton(self, autoRaise=True) for name in ("previous", "next")}
        self.title, self.about = Words(self), Words(self, muted=True)
        self.add = button(_("Add field…"), lambda: self.commanded.emit("add-field"))
        self.profile = _ProfileBox(file)
        self.title.setFont(theme.bold_font())
        first, self._second, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for (name, tool), text in zip(
            self._steps.items(), (_("Previous record"), _("Next record")), strict=True
        ):
            tool.setToolTip(text)
            tool.setAccessibleName(text)
            tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            tool.clicked.connect(lambda _checked=False, name=name: self.commanded.emit(f"{name}-record"))
            first.addWidget(tool)
        first.addWidget(self.title, 1)
        first.addWidget(self.add)
        self._second.addWidget(self.about)
        self._second.addWidget(self.profile)
        for widget in (self.title, self.about, self.profile):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.setSpacing(2)
        for row in (first, self._second):
            row.setSpacing(4)
            layout.addLayout(row)

    def restyle(self) -> None:
        for name, tool in self._steps.items():
            tool.setIcon(theme.icon(name))
        for widget in (*self._steps.values(), self.title, self.about, self.add, self.profile):
            widget.setFixedHeight(theme.line_height() + 6)

    def refresh(self) -> None:
        file, record = self._file, self._file.record
        self.title.setText(readable(title_of(record, file.profile.kind)[:400]) or _("(no title)"))
        about = [_("Record {record}", record=number(file.index + 1))]
        if record.locked:
            about.append(_("Read-only"))
        elif record.revision:
            repaired = any(each.kind == "record-framing" for each in record.original.damage)
            about += [_("Edited"), _("Framing repaired") if repaired else ""]
        about += [encodings.name_of(record.encoding), readable(record.control("001")[:40])]
        self.about.setText(" · ".join(filter(None, about)))
        self.profile.refresh()
        self._share()

    def _share(self) -> None:
        needed = wrapped_size(self.font(), self.profile.currentText()).width() + 34
        rest = self.width() - 8 - needed
        beside = rest >= _ABOUT_WIDTH * theme.line_height()
        direction = QBoxLayout.Direction
        self._second.setDirection(direction.LeftToRight if beside else direction.TopToBottom)
        self._second.setStretch(0, max(rest, 1))
        self._second.setStretch(1, needed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share()
