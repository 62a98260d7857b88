"""The options of each kind of batch change."""

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import from_notation, to_notation
from marcedit_cn.rules import RULES
from marcedit_cn.ui.batch.dialog import BatchDialog, Candidates
from marcedit_cn.ui.batch.habits import fix_counted_habit
from marcedit_cn.ui.form.indicator_box import INDICATOR_NAMES, indicator_choices
from marcedit_cn.ui.page.count_rows import habits_in_words
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Dropdown, plain_label
from marcedit_cn.workflows.batch import operations
from marcedit_cn.workflows.record_list.triage import KindCount


def _data_box() -> QLineEdit:
    box = QLineEdit()
    box.setFont(theme.data_font())
    return box


class FixesDialog(BatchDialog):
    """It opens on just what was counted: a kind of finding, or else the safe fixes in the user's fields."""

    complete_at_once = True

    def __init__(self, page: FilePage, kind: KindCount | None = None) -> None:
        super().__init__(page, _("Apply Fixes"))
        self._kind = kind
        tags = sorted({kind.tag} - {""} if kind else page.counts.fields)
        found = [each.rule for each in page.counts.triage.kinds if each.fixable] or list(RULES)
        found += [kind.rule] if kind else []
        self.rule = Dropdown(
            "", [("", _("All safe fixes")), *((each, _(RULES[each].title)) for each in dict.fromkeys(found))]
        )
        self.rule.choose(kind.rule if kind else "")
        self.tags = Dropdown("", [*[(" ".join(tags), ", ".join(tags))] * bool(tags), ("", _("All fields"))])
        self.tags.choose(" ".join(tags))
        self.add(_("Fixes"), self.rule)
        self.add(_("Fields"), self.tags)
        self.scope.choose("all")
        self.habits = plain_label(wrap=True)
        self.body.addWidget(self.habits)
        self.model.modelReset.connect(self._name_habits)
        page.counts.counted.connect(self._name_habits)
        self.finish()

    def _name_habits(self) -> None:
        habits = habits_in_words(self.page.counts.triage, frozenset(self.tags.value().split()))
        words = _(
            "What the file does throughout is not changed here: {habits}. "
            "For that, choose its count and then Fix them all.",
            habits="; ".join(habits),
        )
        self.habits.setText(words)
        self.habits.setVisible(bool(habits) and not self.rule.value())

    def operation(self) -> operations.Operation:
        rule, kind = self.rule.value(), self._kind
        grade = kind.grade if kind and kind.rule == rule else ""
        return operations.FixCounted(tuple(rule.split()), tuple(self.tags.value().split()), grade)

    def candidates(self) -> Candidates:
        rule = self.rule.value()
        return lambda file_index: file_index.with_fixes(rule)


class ReplaceDialog(BatchDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Find and Replace"))
        self.sought, self.replacement, self.tag, self.code = (
            _data_box(),
            _data_box(),
            self.tag_box(),
            Dropdown(""),
        )
        self.match_case, self.is_pattern = (
            QCheckBox(_("Match case")),
            QCheckBox(_("Regular expression (\\1 is the first group)")),
        )
        self.match_case.setChecked(True)
        self.tag.activated.connect(self._offer_codes)
        self._offer_codes()
        for label, widget in (
            (_("Find"), self.sought),
            (_("Replace with"), self.replacement),
            (_("Field"), self.tag),
            (_("Subfield"), self.code),
        ):
            self.add(label, widget)
        boxes = QHBoxLayout()
        for box in (self.match_case, self.is_pattern):
            boxes.addWidget(box)
            self.watch(box)
        boxes.addStretch()
        self.form.addRow("", boxes)
        self.finish()

    def _offer_codes(self) -> None:
        subfields = self.file.profile.fields[self.tag.value()].subfields.items()
        self.code.offer(
            [
                ("", _("All subfields")),
                *((code, f"${code} {_(each.label)}") for code, each in subfields if not each.system_supplied),
            ]
        )

    def operation(self) -> operations.Operation:
        if not self.sought.text():
            raise InputError(_("Enter the text to find."))
        texts = (self.tag.value(), self.code.value(), self.sought.text(), self.replacement.text())
        operation = operations.Replace(*texts, self.is_pattern.isChecked(), self.match_case.isChecked())
        operation.replaced("")  # a mistake in the pattern shows even if no record has the field
        return operation


class IndicatorDialog(BatchDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Set Indicator"))
        self.tag, self.value = self.tag_box(), Dropdown("")
        self.which = Dropdown("", [(str(which), _(name)) for which, name in INDICATOR_NAMES.items()])
        for label, box in ((_("Field"), self.tag), (_("Indicator"), self.which), (_("Value"), self.value)):
            box.activated.connect(self._offer_values)
            self.add(label, box)
        self._offer_values()
        self.finish()

    def _offer_values(self) -> None:
        self.value.offer(
            indicator_choices(
                self.file.profile.fields[self.tag.value()].indicators[self.which.currentIndex()]
            )
        )

    def operation(self) -> operations.Operation:
        return operations.SetIndicator(self.tag.value(), int(self.which.value()), self.value.value() or " ")


class AddDialog(BatchDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Add a Field to Records"))
        self.notation = _data_box()
        self.notation.setPlaceholderText("099 ##$aINTERNET")
        self.add(_("Field"), self.notation)
        self.finish()

    def operation(self) -> operations.Operation:
        field = from_notation(self.notation.text())
        if not field:
            raise InputError(
                _("Enter the whole field, as in {example}.", example=self.notation.placeholderText())
            )
        if field.tag not in self.file.profile.fields:
            raise InputError(_("Not a call-number field of this format: {text}", text=to_notation(field)))
        return operations.AddField(field)


class DeleteDialog(BatchDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Delete a Field from Records"))
        self.tag, self.containing = self.tag_box(), _data_box()
        self.add(_("Field"), self.tag)
        self.add(_("Only if it contains"), self.containing)
        self.finish()

    def operation(self) -> operations.Operation:
        return operations.DeleteField(self.tag.value(), self.containing.text())


def fix_rule(page: FilePage) -> BatchDialog:
    """That of the count which is chosen, or else the first that has fixes."""
    chosen, mine, kinds = page.records.listed.facet, page.counts.fields, page.counts.triage.kinds
    if chosen.rule:
        kind = next((each for each in kinds if chosen.counts(each.grade, each.tag, each.rule)), None)
    else:
        kind = next((each for each in kinds if each.fixable and (not mine or each.tag in mine)), None)
    habit = fix_counted_habit(page, kind) if kind and not kind.fixable else None
    return habit or FixesDialog(page, kind)
