"""The field in hand: its number, what speaks against that, and its form.

    070 National Agricultural Library Call Number   Field   ┌───────┐
    1      Ag84f    no.31                                   │ spine │
    class  mark     volume                                  │ label │
    USDA scheme                                             └───────┘
    ! The finding                    [Use the fix]  [It is right]
    indicators and subfields

The parts are placed by hand. Qt's layouts would run again at every keystroke.
"""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.rules.families.series import ORDER
from marcedit_cn.rules.machinery.field_rules import rules_for
from marcedit_cn.rules.registry import LEADER_TAG, Finding
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.finding_box import FindingBox
from marcedit_cn.ui.form.large_number import LargeNumber, SpineLabel
from marcedit_cn.ui.form.number_parts import ShownNumber
from marcedit_cn.ui.form.panel import Panel
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.wrapped_label import WrappedLabel, wrapped_size
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Look, button
from marcedit_cn.ui.widgets.keys import action_of
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.labels.options import LabelOptions
from marcedit_cn.workflows.labels.record_labels import label_of_field

# The commands in the field's menu. An empty one is a separator.
_MENU = (
    "one-line",
    "",
    "add-subfield",
    "delete-subfield",
    "",
    "duplicate-field",
    "field-up",
    "field-down",
    "delete-field",
)
_LABEL_WIDTH = 7  # in line heights
_LEAST_BESIDE_LABEL = 20  # the same: in a narrower card, the number has the label's room


def name_fix(file: OpenFile, finding: Finding) -> str:
    """For the button that takes a finding's best fix: the number, if that is what changes."""
    new = finding.fixes[0].field if finding.fixes else None
    if finding.rule == ORDER.id:
        return _("Put them in order")
    if not new:
        return _("Delete the field")
    if new.tag == LEADER_TAG or finding.position is None:
        return _("Fix the leader")
    old, definitions = file.record.field(finding.position), file.profile.fields
    if finding.indicator and new.subfields == old.subfields:
        return _(
            "Set indicator {which} to {code}",
            which=finding.indicator,
            code=new.indicator(finding.indicator).replace(" ", "#"),
        )
    text = to_notation(new, file.preferences.settings.delimiter)
    if old.tag == new.tag and new.tag in definitions:
        before, after = (shelved(each, definitions[new.tag]).shown for each in (old, new))
        text = after if after and after != before else text.partition(" ")[2]
    return _("Use {text}", text=visible(text[:200]))


class NumberCard(Panel):
    commanded = Signal(str)
    cursor_chosen = Signal(object, bool)  # by the mouse; and whether to open it for typing

    def __init__(self, parent: QWidget, file: OpenFile) -> None:
        super().__init__(parent)
        self._file, self.position, self.is_item = file, -1, False
        self._shown: tuple[object, ...] = ()
        self._about, self._has_number = "", True
        self.tag, self.name = WrappedLabel(self, "accent"), WrappedLabel(self)
        self.menu_button = button(_("Edit field ▾"), self._offer_commands, Look.QUIET)
        self.menu_button.setParent(self)
        self.menu_button.setAccessibleName(self.menu_button.text().removesuffix(" ▾"))
        self.menu_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each of its commands has a key
        self.number, self.caption, self.label = (
            LargeNumber(self),
            WrappedLabel(self, "muted"),
            SpineLabel(self),
        )
        self.message = FindingBox(self, parent, partial(name_fix, file))
        self.form = FieldForm(self, file.undo)
        self.message.commanded.connect(self.commanded)
        self.number.part_chosen.connect(
            lambda at, span: self.cursor_chosen.emit(Cursor(self.position, at, span=span), True)
        )

    def restyle(self) -> None:
        self._shown = ()
        self.tag.setFont(theme.data_font(bold=True, scale=1.15))
        self.name.setFont(theme.font(bold=True))

    def show_field(self, position: int, as_line: bool) -> None:
        file = self._file
        field, definitions = file.record.field(position), file.profile.fields
        findings = [each for each in file.findings if each.position == position]
        delimiter, locked = file.preferences.settings.delimiter, bool(file.record.locked)
        definition = definitions[field.tag]
        file_scheme = file.document.overlay.local_schemes.get(field.tag, "")
        shown = position, field, definition, findings, delimiter, locked, as_line, file_scheme
        if shown == self._shown:
            return
        self._shown, self.position, self.is_item = shown, position, field.tag in file.profile.item_tags
        self.tag.setText(field.tag)
        self.name.setText(_(definition.label))
        self.setAccessibleName(f"{field.tag} {_(definition.label)}")
        number = ShownNumber(field, definition)
        self.number.show_number(number, findings)
        self._about, self._has_number = number.caption(), not number.words()
        self._show_caption()
        is_checked = not number.own.text or bool(rules_for(field, definition, file_scheme).scheme)
        self.message.show_findings(findings, is_checked)
        if not self.is_item:
            self.form.show_field(position, field, definitions, findings, delimiter, locked)
            self.form.show_as_line(as_line)
            self.form.grid.setAccessibleDescription(self.number.accessibleName())

    def _show_caption(self) -> None:
        """It ends with what the field was, if it has been changed."""
        file, change = self._file, ""
        if self.position in file.changed_fields:
            old = file.changed_fields[self.position]
            was = old and to_notation(old, file.preferences.settings.delimiter)[4:200]
            change = _("Was {field}", field=visible(was)) if was else _("New field")
        self.caption.setText(" · ".join(filter(None, (self._about, change))))

    def clear(self) -> None:
        self._shown, self.position = (), -1
        self.message.show_findings([])

    def show_label(self) -> None:
        """As it would be printed."""
        file = self._file
        self._show_caption()
        content = LabelOptions.from_settings(file.preferences.settings.labels).content
        made = label_of_field(file.index, file.record, file.profile, content, self.position)
        reason = made.skipped[0].reason if made.skipped else ""
        self.label.show_lines(made.labels[0].lines if made.labels else [], reason)

    def _offer_commands(self) -> None:
        self.cursor_chosen.emit(self._file.cursor, False)
        menu = Popup(self)
        for command in _MENU:
            if command and (action := action_of(self, command)):
                menu.addAction(action)
            else:
                menu.addSeparator()
        menu.open_below(self.menu_button)

    def shape(self) -> object:
        return self.position, self._has_number, None if self.is_item else self.form.shape()

    def arrange(self, width: int, message_height: int) -> int:
        """Gives its height."""
        line, left, top, inner = theme.line_height(), theme.MARGIN, theme.GAP, width - 2 * theme.MARGIN
        has_label = self._has_number and inner >= (_LABEL_WIDTH + _LEAST_BESIDE_LABEL) * line
        label = _LABEL_WIDTH * line * has_label
        self.label.setVisible(has_label)
        beside = inner - label - theme.MARGIN * bool(label)
        tag, menu = (
            wrapped_size(self.tag.font(), self.tag.text()).width() + theme.GAP,
            self.menu_button.sizeHint(),
        )
        name = beside - tag - menu.width()
        heading = max(menu.height(), self.name.height_at(name))
        self.tag.setGeometry(left, top, tag, heading)
        self.name.setGeometry(left + tag, top, name, heading)
        self.menu_button.setGeometry(
            left + tag + name, top + (heading - menu.height()) // 2, menu.width(), menu.height()
        )
        self.number.setGeometry(left, top + heading + 2, beside, self.number.needed_height())
        self.caption.setGeometry(left, self.number.geometry().bottom() + 3, beside, line + 2)
        bottom = self.caption.geometry().bottom()
        self.label.setGeometry(left + inner - label, theme.MARGIN, label, bottom - theme.MARGIN)
        self.message.setGeometry(left, bottom + theme.GAP, inner, message_height)
        bottom = self.message.geometry().bottom() + 1
        if not self.is_item:
            self.form.setGeometry(left, bottom + theme.GAP - 2, inner, self.form.arrange(inner))
            bottom = self.form.geometry().bottom() - 1
        return bottom + theme.MARGIN

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.cursor_chosen.emit(self._file.cursor, False)
