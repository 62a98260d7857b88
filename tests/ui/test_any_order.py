"""The real window, worked in orders that nobody planned, against a simple model.

No edit vanishes unannounced, undoing everything gives the opened bytes, and no key outside a form
changes a record. For a longer run: ANY_ORDER_RUNS=200 pytest tests/ui/test_any_order.py --hypothesis-seed=1
"""

import gc
import os
import shutil
from itertools import count

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from tests.records import iso, notations, read_all
from tests.ui.cataloger import Cataloger
from tests.ui.test_place import EDITING_KEYS, panels

TAGS = ("050", "070", "082", "090", "099")
OPENED = [
    iso("050 00$aQA76$b.A1", "070 0#$aSF485$b.R63", number="r1"),
    iso("070 0#$aSF505 $b.D8", "082 04$a636.597$223", number="r2"),
    iso("070 0#$aHCl06$b.B2 no.296", number="r3"),
    iso("070 0#$aSF1$b.E5", "070 1#$aSF2", "090 ##$aSF1$b.E5", number="r4"),
]
MOVES = ["Up", "Down", "Left", "Right", "Home", "End", "Tab", "Shift+Tab", "Esc", "Return"]
TYPING = ["Backspace", "Delete", "Space", "1", "b", "$"]
WITHIN = [*MOVES[:6], *TYPING, *EDITING_KEYS, "Tab", "Esc", "Ctrl+Shift+L"]
OUTSIDE = [*MOVES[:6], *TYPING, *EDITING_KEYS, "Esc"]
some = st.integers(0, 11)


def numbers(records):
    return {each.control("001"): notations(each, *TAGS) for each in records}


def pick(choices, at):
    return list(choices)[at % len(choices)]


class Desk(RuleBasedStateMachine):
    """The model is `held`: the call-number fields that each record should have, by its id."""

    def __init__(self, qtbot, folder):
        super().__init__()
        folder.mkdir()
        self.folder, self.path, self.user = folder, folder / "copy.mrc", Cataloger(qtbot)
        self.path.write_bytes(b"".join(OPENED))
        self.user.start(self.path)
        self.versions = [OPENED]  # that the file has had
        self.opened = OPENED  # as last opened or reloaded
        self.held = numbers(map(self.read, OPENED))
        self.unedited = dict(self.held)
        self.edited = set()  # the ids of the records that have ever been changed
        self.seen = [dict(self.held)]
        self.is_stale = self.was_stale = False  # whether another program has written the file
        self.serial = count(100)
        QApplication.clipboard().setText("099 ##$aWEB")

    def teardown(self):
        self.user.leave()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        shutil.rmtree(self.folder)

    @staticmethod
    def read(raw):
        return read_all(raw)[0]

    @property
    def file(self):
        return self.user.page.file

    @property
    def current(self):
        return self.file.record.control("001")

    def records(self):
        return [self.file.document.record(at) for at in range(len(self.file.document))]

    def expect(self, changes):
        self.edited |= {name for name, fields in changes.items() if fields != self.held[name]}
        self.held |= changes
        self.seen.append(dict(self.held))

    def press(self, key):
        self.user.press(key)
        if QApplication.activePopupWidget():
            self.user.press("Esc")

    def leave_the_forms(self):
        self.user.page.records.table.setFocus()

    @invariant()
    def the_window_holds_what_the_model_does(self):
        self.user.report()
        assert numbers(self.records()) == self.held

    @rule(row=some)
    def click_a_record(self, row):
        self.user.press("Ctrl+Shift+A")
        self.user.click_cell(self.user.page.records.table, row % len(self.held))
        assert self.current == pick(self.held, row)

    @rule(
        key=st.sampled_from(
            ["Alt+Left", "Alt+Right", "F6", "F8", "Shift+F8", "Ctrl+2", "Ctrl+1", "Ctrl+Shift+P"]
        )
    )
    def move_about(self, key):
        self.user.press(key)
        self.user.settle()

    @rule(form=some, by_click=st.booleans())
    def retype_a_value(self, form, by_click):
        fields, editor = list(self.held[self.current]), self.user.page.editor
        if not fields or not all(each.count("$") for each in fields):
            return
        at = form % len(fields) if by_click else editor.positions.index(self.file.lead.position)
        self.leave_the_forms()
        if by_click and self.user.open_field(at).as_line:
            return
        self.user.click_value(at) if by_click else self.user.press("Ctrl+L")
        if self.user.form.as_line:
            return
        self.user.press("Ctrl+A")
        self.user.type(text := f"SF{next(self.serial)}")
        head, first, *rest = fields[at].split("$")
        fields[at] = "$".join([head, first[0] + text, *rest])
        self.expect({self.current: fields})

    @rule(keys=st.lists(st.sampled_from(WITHIN), min_size=1, max_size=6))
    def press_keys_in_a_form(self, keys):
        """The model does not say what they do, only that they do it to this record."""
        name = self.current
        self.user.press("Ctrl+L")
        for key in keys:
            if self.file.depth >= self.file.depth.FIELD and not self.user.focus.inherits("QAbstractButton"):
                self.press(key)
                self.expect({name: numbers(self.records())[name]})
        self.leave_the_forms()  # which drops what was left blank
        self.expect({name: numbers(self.records())[name]})

    @rule(panel=some, keys=st.lists(st.sampled_from(OUTSIDE), min_size=1, max_size=6))
    def press_keys_outside_the_forms(self, panel, keys):
        page = self.user.page
        widget = pick(
            [
                each
                for each in panels(page)
                if each.isVisible() and each not in (page.editor.profile, page.view)
            ],
            panel,
        )
        before = [each.revision for each in self.records()]
        for key in keys:
            widget.setFocus()
            self.press(key)
        page.records.clear_filters()
        assert [each.revision for each in self.records()] == before

    @rule()
    def add_a_field_in_a_batch(self):
        user, field = self.user, f"099 ##$aLOT{next(self.serial)}"

        def answer(dialog):
            user.type(field)
            user.choose(dialog.scope, "all")
            user.click(dialog.show_preview)
            user.click(dialog.ok) if dialog.ok.isEnabled() else user.press("Esc")

        user.will(answer)
        user.menu("add-to-records")
        now = numbers(self.records())
        for name, fields in self.held.items():
            has_one = any(each.startswith("099") for each in fields)
            assert [each for each in now[name] if each != field] == fields
            assert (field in now[name]) != has_one
        self.expect(now)

    @rule(key=st.sampled_from(["Ctrl+Z", "Ctrl+Y"]), panel=some)
    def undo_or_redo(self, key, panel):
        pick(
            [self.user.focus, *filter(lambda each: each.isVisible(), panels(self.user.page))], panel
        ).setFocus()
        self.user.press(key)
        self.leave_the_forms()
        now = numbers(self.records())
        assert now in self.seen
        self.expect(now)

    @rule()
    def undo_everything_and_redo_it(self):
        steps = self.file.undo.index()
        self.user.press(*["Ctrl+Z"] * steps)
        assert ([each.to_bytes() for each in self.records()], self.file.undo.canUndo()) == (
            self.opened,
            False,
        )
        self.user.press(*["Ctrl+Y"] * steps)

    @rule()
    def save(self):
        if self.is_stale and self.path.exists():
            self.user.will("Overwrite")
        self.user.press("Ctrl+S")
        saved = read_all(self.path)
        assert (numbers(saved), self.file.modified) == (self.held, False)
        assert all(
            new.raw == old
            for new, old in zip(saved, self.opened, strict=True)
            if new.control("001") not in self.edited
        )
        if not self.was_stale:
            assert b"".join(OPENED) in [each.read_bytes() for each in self.folder.iterdir()]
        self.versions.append([each.raw for each in saved])
        self.is_stale = False

    @rule(version=some, at=some, change=st.sampled_from(["none", "reverse", "drop", "note", "number"]))
    def another_program_writes_the_file(self, version, at, change):
        """From any copy that it may have taken."""
        raws = list(pick(self.versions[::-1], version))
        at %= len(raws)
        record = self.read(raws[at])
        if change == "reverse":
            raws.reverse()
        elif change == "drop" and len(raws) > 2:
            del raws[at]
        elif change == "note":
            raws[at] = record.inserted(len(record.tags), record.first("245")._replace(tag="500")).to_bytes()
        elif change == "number":
            raws[at] = iso(f"070 0#$aTX{next(self.serial)}", number=record.control("001"))
        self.path.write_bytes(b"".join(raws))
        os.utime(self.path, (next(self.serial),) * 2)
        self.versions.append(raws)
        self.is_stale = self.was_stale = True

    @rule()
    def another_program_removes_the_file(self):
        self.path.unlink(missing_ok=True)
        self.is_stale = self.was_stale = True

    def own_edits(self):
        return {name for name, fields in self.held.items() if fields != self.unedited[name]}

    @precondition(lambda self: self.path.exists())
    @rule()
    def reload(self):
        user, listed = self.user, []
        user.may(lambda box: (listed.append(box.text() + box.detailedText()), user.click_button(box, "OK")))
        user.menu("reload")
        user.settle()
        user.may(None)
        assert user.window.tabs.count() == 1 + len(listed)
        theirs, now = numbers(read_all(self.path)), numbers(self.records())
        kept = {name for name in self.own_edits() if f"({name})" not in "".join(listed)}
        assert {name: now.get(name) for name in kept} == {name: self.held[name] for name in kept}
        assert all(now[name] == theirs[name] for name in theirs.keys() - self.edited)
        assert all(now[name] in (theirs[name], self.held.get(name)) for name in theirs)
        if listed:
            user.window.tabs.remove(user.window.tabs.pages()[0])
        self.unedited = {name: self.unedited[name] if name in kept else now[name] for name in theirs}
        self.opened = [each.raw for each in read_all(self.path)]
        self.held, self.seen, self.is_stale = now, [theirs, dict(now)], False

    @rule()
    def start_to_close(self):
        on_disk = numbers(read_all(self.path)) if self.path.exists() else None
        if on_disk is None or any(on_disk.get(name) != self.held[name] for name in self.own_edits()):
            self.user.will("Cancel")
            self.user.press("Ctrl+W")
            assert self.user.window.tabs.count() == 1


def test_in_any_order(qtbot, tmp_path, pytestconfig):
    folders, seed = count(), pytestconfig.getoption("hypothesis_seed")
    run_state_machine_as_test(
        lambda: Desk(qtbot, tmp_path / str(next(folders))),
        settings=settings(
            max_examples=int(os.environ.get("ANY_ORDER_RUNS", 8)),
            stateful_step_count=30,
            derandomize=not seed,
            phases=[Phase.generate],  # shrinking would open hundreds of windows
        ),
    )
