"""The ways out of a habit: fixing it throughout, or accepting it as the library's practice."""

from PySide6.QtWidgets import QDialogButtonBox

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules import RULES
from marcedit_cn.rules.habits import Kind, kind_of, kinds_with
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.batch.dialog import BatchDialog, Candidates
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.failures import guarded
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.batch import operations
from marcedit_cn.workflows.checks import local_practice
from marcedit_cn.workflows.record_list.triage import KindCount


def _named(kind: Kind) -> str:
    tag, rule, shape = kind
    name = _("{name}: {parts}", name=tag, parts=_(RULES[rule].title))
    return _("{habit}, in the form “{shape}”", habit=name, shape=visible(shape)) if shape else name


def _with_example(habit: Finding, page: FilePage) -> str:
    """A field that has the habit says more than its shape does."""
    assert habit.position is not None
    example = to_notation(page.file.record.field(habit.position), page.file.preferences.settings.delimiter)
    return _("{habit}, as in {field}", habit=_(RULES[habit.rule].title), field=visible(example[:100]))


def _habit(page: FilePage) -> Finding | None:
    page.file.check_in_full()
    if not (habit := page.habits.habit()):
        page.said.emit(_("Nothing found in this record is done throughout the file."))
    return habit


class FixHabitDialog(BatchDialog):
    complete_at_once = True

    def __init__(self, page: FilePage, habit: Finding) -> None:
        super().__init__(page, _("Fix Them All"))
        self._kind = kind_of(habit)
        self.verdict = plain_label(wrap=True)
        self.form.addRow(
            _("{label}:", label=_("Throughout the file")), plain_label(_with_example(habit, page), wrap=True)
        )
        self.body.addWidget(self.verdict)
        self.scope.choose("all")
        self.model.modelReset.connect(self._judge)
        self.finish()
        self.scope.setFocus()

    def operation(self) -> operations.Operation:
        return operations.FixHabit(self._kind)

    def candidates(self) -> Candidates:
        rules = {rule for _tag, rule, _shape in kinds_with(self._kind, self.file.document.overlay.habits)}
        return lambda file_index: sorted({at for rule in rules for at in file_index.with_fixes(rule)})

    def _judge(self) -> None:
        left = sum(row.change.refused for row in self.model.rows)
        if left == len(self.model.rows):
            text = _(
                "There is no fix to offer for these: only a cataloger can tell what each should be. "
                "Correct them one by one, or accept them as your practice."
            )
        else:
            text = counted("{n} field must be fixed by hand.", "{n} fields must be fixed by hand.", left)
        self.verdict.setText(text)
        self.verdict.setVisible(bool(left))
        self.table.setAccessibleDescription(text if left else "")


def fix_habit(page: FilePage) -> FixHabitDialog | None:
    return FixHabitDialog(page, habit) if (habit := _habit(page)) else None


def fix_counted_habit(page: FilePage, count: KindCount) -> FixHabitDialog | None:
    """For the habit that a count stands for, whichever record is in hand."""
    file, wanted = page.file, (count.tag, count.rule)
    firsts = [habit.first for kind, habit in file.document.overlay.habits.items() if kind[:2] == wanted]
    for index in (file.index, *sorted(firsts)) if count.habitual else ():
        file.go_to(index)
        file.check_in_full()
        if habit := next(
            (each for each in file.findings if each.times and kind_of(each)[:2] == wanted), None
        ):
            return FixHabitDialog(page, habit)
    return None


def accept_habit(page: FilePage) -> None:
    if not (habit := _habit(page)):
        return
    preferences, overlay = page.file.preferences, page.file.document.overlay
    kinds, named = sorted(kinds_with(kind_of(habit), overlay.habits)), _with_example(habit, page)
    profiles, successors = local_practice.accept(
        kinds, page.file.profile, preferences.practice, preferences.settings.profiles
    )
    preferences.settings.profiles, forced = profiles, overlay.practice.forced
    overlay.practice = overlay.practice._replace(forced=successors.get(forced, forced))
    overlay.profiles = {at: successors.get(name, name) for at, name in overlay.profiles.items()}
    preferences.apply_practice()
    text = _(
        "This is now your library's practice. It is no longer reported, in these {times} fields or in any "
        "other file.",
        times=number(habit.times),
    )
    more = _(
        "It is kept in this profile:\n{file}\n\nTools > Accepted Practice takes it back at any time.",
        file="\n".join(successors.values()),
    )
    if prompts.ask(page, text, [_("Take it back"), _("OK")], more, named, grave=False, default=1) == 0:
        _take_back(page, *kinds)


def _take_back(page: FilePage, *kinds: Kind) -> None:
    for kind in kinds:
        local_practice.take_back(kind, page.file.preferences.practice)
    page.file.preferences.apply_practice()
    page.said.emit(_("This is reported again: {habit}", habit="; ".join(map(_named, kinds))))


class AcceptedDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        accepted = local_practice.accepted(page.file.preferences.practice)
        super().__init__(page, _("Accepted Practice"), None)
        self._page = page
        self.model = RowsModel[Kind](_("Practice"), _("Profile"))
        self.table = Table(_("Accepted Practice"), self.model, (0, 34))
        self.take_back = button(_("Take it back"), self._take_back)
        self.buttons.addButton(self.take_back, QDialogButtonBox.ButtonRole.ActionRole)
        note = _("These are not reported. In a form, 9 stands for any digits, and A or a for any letters.")
        self.body.addWidget(plain_label(note, wrap=True))
        self.body.addWidget(self.table)
        self._list(accepted)
        self.size_for(100, 18)
        self.table.setFocus()

    def _list(self, accepted: list[local_practice.AcceptedHabit]) -> None:
        self.model.show([TableRow(kind, (_named(kind), path.name)) for path, kind in accepted])
        self.table.selectRow(0)
        self.take_back.setEnabled(bool(accepted))

    def _take_back(self) -> None:
        with guarded(self):
            _take_back(self._page, self.model.rows[self.table.currentIndex().row()].subject)
            self._list(local_practice.accepted(self._page.file.preferences.practice))
