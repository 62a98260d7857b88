"""The real window, worked in orders that nobody planned, against a simple model.

No edit and no unfinished text vanishes unannounced, even in a crash; undoing everything gives the opened
bytes; and no key outside an editor changes a record. The form shows the record, every count is that of a
fresh opening, and the changes are those of the `changes` command: see eyes.py.
For a longer run: ANY_ORDER_RUNS=200 pytest tests/ui/test_any_order.py --hypothesis-seed=1
"""

import gc
import os
import re
import shutil
from itertools import count

import pytest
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
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QAbstractButton, QApplication

from marcedit_cn.document.account import Account
from marcedit_cn.document.document import Document
from marcedit_cn.folders import HOME_VARIABLE
from marcedit_cn.ui.form.number_card import NumberCard
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.history import forget_undone
from marcedit_cn.ui.state.indexer import Indexer
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.state.outdated_copies import OutdatedCopies
from marcedit_cn.workflows.record_list import file_index, index_rows, kept_index
from marcedit_cn.workflows.record_list.facets import Topic
from tests.records import iso, notations, read_all
from tests.ui import eyes
from tests.ui.cataloger import Cataloger
from tests.ui.state.test_cursor import EDITING_KEYS, panels
from tests.ui.window.test_unfinished_work import crash

NUMBERS = ("050", "070", "082", "090", "099")
TAGS = (*NUMBERS, "245", "590", "999")
NOTE, ITEM = "590 ##$aGift", "999 ##$aSF485 .R63$wLC$iX{}"
PROFILES = ["symphony"]
OPENED = [
    iso("050 00$aQA76$b.A1", "070 0#$aSF485$b.R63", NOTE, ITEM.format(1), ITEM.format(2), number="r1"),
    iso("070 0#$aSF505 $b.D8", "082 04$a636.597$223", number="r2"),
    iso("070 0#$aHCl06$b.B2 no.296", NOTE, number="r3"),
    iso("070 0#$aSF1$b.E5", "070 1#$aSF2", "090 ##$aSF1$b.E5", ITEM.format(3), number="r4"),
]
MOVES = ["Up", "Down", "Left", "Right", "Home", "End", "Tab", "Shift+Tab", "Esc", "Return"]
TYPING = ["Backspace", "Delete", "Space", "1", "b", "$"]
WITHIN = [*MOVES[:6], *TYPING, *EDITING_KEYS, "Tab", "Esc", "Ctrl+Shift+L"]
OUTSIDE = [*MOVES[:6], *TYPING, *(key for key in EDITING_KEYS if key != "Ctrl+V"), "Esc"]
IN_A_LINE = [*MOVES[:6], *TYPING, *EDITING_KEYS, "Return", "Esc", "Insert"]
IN_A_REVIEW = ["Return", "=", "Space", "Down", "Up", "Ctrl+Z", "7"]
OF_ONE_RECORD = [["Ctrl+U"], ["Ctrl+N", "Return"], ["Ctrl+N", "Esc"], ["Ctrl+V"]]
some = st.integers(0, 11)


def numbers(records):
    return {each.control("001"): notations(each, *TAGS) for each in records}


def pick(choices, at):
    return list(choices)[at % len(choices)]


class Desk(RuleBasedStateMachine):
    """The model is `held`: the fields that each record should have, by its id.

    `unfinished` is the words that should be waiting in a record's Record pane. `originals` is each record as
    it was before the changes that have not been handed over.
    """

    def __init__(self, qtbot, folder, monkeypatch):
        super().__init__()
        self.home, self.scratch, folder = folder / "home", folder, folder / "files"
        folder.mkdir(parents=True)
        (self.home / "state").mkdir(parents=True)
        monkeypatch.setenv(HOME_VARIABLE, str(self.home))  # or one run's settings would steer the next
        monkeypatch.setattr(kept_index, "FEWEST_RECORDS", 1)
        self.folder, self.path, self.user = folder, folder / "copy.mrc", Cataloger(qtbot)
        self.path.write_bytes(b"".join(OPENED))
        self.user.start(self.path, profiles=PROFILES)
        self.unfinished = {}
        self.versions = [OPENED]  # that the file has had
        self.on_disk = b"".join(OPENED)  # as the window last read or wrote it
        self.first_opened = self.on_disk  # since the changes were last handed over
        self.opened = OPENED  # as last opened or reloaded
        self.held = numbers(map(self.read, OPENED))
        self.unedited, self.saved = dict(self.held), dict(self.held)
        self.originals = self.by_id(map(self.read, OPENED))
        self.steps = count()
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

    @staticmethod
    def by_id(records):
        return {each.control("001"): each for each in records}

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
        QApplication.processEvents()  # blanks are dropped once the focus has come to rest

    @invariant()
    def the_window_holds_what_the_model_does(self):
        self.user.report()
        records = self.records()
        assert numbers(records) == self.held
        waiting = {records[at].control("001"): text for at, text in self.file.unfinished.items()}
        assert waiting.keys() == self.unfinished.keys()
        assert all(words in waiting[name] for name, words in self.unfinished.items())

    @invariant()
    def look_now_and_then(self):
        """Not after every step: looking lets the background work catch up, and steps should overtake it."""
        if next(self.steps) % 3 == 0:
            self.look()

    def look(self):
        self.file.end_typing()
        self.user.settle()
        page, originals = self.user.page, [self.originals[each.control("001")] for each in self.records()]
        eyes.the_form_shows_the_record(page, self.scratch)
        eyes.the_changes_are_the_commands(page, originals, PROFILES, self.scratch)
        eyes.the_counts_are_those_of_a_fresh_opening(page, originals, self.scratch)

    @rule(row=some)
    def click_a_record(self, row):
        self.user.press("Ctrl+Shift+A")
        records = self.user.page.records  # other keys may have sorted them
        self.user.qtbot.waitUntil(lambda: records.listed == records.query)
        self.user.click_cell(records.table, records.model.row_of(row % len(self.held)))
        assert self.current == pick(self.held, row)

    @rule(
        key=st.sampled_from(
            ["Alt+Left", "Alt+Right", "F6", "F8", "Shift+F8", "Ctrl+2", "Ctrl+1", "Ctrl+Shift+P"]
        )
    )
    def move_about(self, key):
        self.user.press(key)
        self.user.settle()

    def retyped(self, position, change):
        """Expect a change to the notation of one of the current record's fields."""
        fields, tags = list(self.held[self.current]), self.file.record.tags
        at = sum(tag in TAGS for tag in tags[:position])
        fields[at] = change(fields[at])
        return {self.current: fields}

    @rule(nth=some, by_click=st.booleans(), escape=st.booleans())
    def retype_a_value(self, nth, by_click, escape):
        user, positions = self.user, self.file.record.positions(NUMBERS)
        self.leave_the_forms()
        if not positions or not all(self.file.record.field(at).subfields for at in positions):
            return
        position = pick(positions, nth) if by_click else self.file.lead.position
        if position not in positions or self.file.record.field(position).text:
            return
        if not by_click and not self.file.record.field(position).values("a"):
            return  # Ctrl+L would add a $a, and the model only retypes
        if not by_click:
            user.press("Ctrl+L")
        elif user.open_field(user.page.editor.positions.index(position)).as_line:
            user.form.line.go_to(Cursor(position, 0))
        else:
            user.click_cell(user.form.grid, 0, 1)
            user.press("Ctrl+A")
        text = f"SF{next(self.serial)}"
        value = r"(\$.)[^$]*" if by_click else r"(\$a)[^$]*"
        expected = self.retyped(position, lambda old: re.sub(value, rf"\g<1>{text}", old, count=1))
        user.type(text)
        if escape:
            user.type("$bX")
            user.press("Esc")
        else:
            self.expect(expected)

    @precondition(lambda self: "999" in self.file.record.tags)
    @rule(row=some, by_delimiter=st.booleans())
    def retype_a_barcode(self, row, by_delimiter):
        items, text = self.user.page.editor.items, f"B{next(self.serial)}"
        row %= len(items.positions)
        field = items.model.field(row)
        if len(field.values("i")) != 1 or not field.get("a").strip(" $") or field.get("a")[-1] in " $":
            return
        expected = self.retyped(items.positions[row], lambda old: re.sub(r"\$i[^$]*", f"$i{text}", old))
        self.user.click_cell(items.table, row, 1 if by_delimiter else 5)
        self.user.press("End" if by_delimiter else "Ctrl+A")
        self.user.type("$i" * by_delimiter + text)
        self.expect(expected)

    def go_to_the_end_of(self, tag):
        """In the Record pane. Gives the field's position, if the record has it."""
        self.leave_the_forms()
        self.user.press("Ctrl+Shift+M")
        at = next(
            (at for at in self.file.record.positions({tag}) if self.file.record.field(at).get("a")), None
        )
        if at is not None:
            self.user.page.pane.point_at(at)
            self.user.page.view.moveCursor(QTextCursor.MoveOperation.EndOfBlock)
        return at

    @precondition(lambda self: self.current not in self.unfinished)
    @rule(tag=st.sampled_from(["245", "590", "070"]), then=st.sampled_from(["", "Return", "Esc", "damage"]))
    def add_words_in_the_record_pane(self, tag, then):
        if (at := self.go_to_the_end_of(tag)) is None:
            return
        words = f"W{next(self.serial)}"
        expected = self.retyped(at, lambda old: old + words)
        self.user.type(words)
        if self.file.unfinished.get(self.file.index):
            self.user.press("Esc")  # other keys had left a field that the pane would not make
        elif then == "damage":
            self.user.press("Ctrl+Home", "Delete")
            self.unfinished[self.current] = words
        else:
            self.user.press(*filter(None, [then]))
            self.expect({} if then == "Esc" else expected)

    @precondition(lambda self: self.current in self.unfinished)
    @rule(mend=st.booleans())
    def return_to_unfinished_text(self, mend):
        self.leave_the_forms()
        self.user.press("Ctrl+Shift+M")
        words = self.unfinished.pop(self.current)
        if not mend:
            self.user.press("Esc")
            return
        first = {"45": "2", "90": "5", "70": "0"}[self.user.focus.text()[:2]]
        self.user.press("Ctrl+Home", first, "Return")
        self.expect({self.current: numbers(self.records())[self.current]})
        assert sum(words in each for each in self.held[self.current]) == 1

    @precondition(lambda self: self.current not in self.unfinished)
    @rule(tag=st.sampled_from(TAGS), keys=st.lists(st.sampled_from(IN_A_LINE), min_size=1, max_size=8))
    def press_keys_in_the_record_pane(self, tag, keys):
        """They change this record alone, no field goes but by the key for that, and undo takes all back."""
        self.go_to_the_end_of(tag)
        before, steps = self.records(), self.file.undo.index()
        for key in keys:
            self.press(key)
        if self.user.focus is self.user.page.pane.box:
            self.user.press("Esc" if self.file.unfinished.get(self.file.index) else "Return")
        after, at = self.records(), self.file.index
        assert len(after[at].tags) >= len(before[at].tags) - keys.count("Ctrl+Shift+K")
        if self.file.undo.index() > steps:
            self.file.undo.setIndex(steps)
            forget_undone(self.file.undo)  # or redo could bring a record with another id
        assert [each.revision for each in self.records()] == [each.revision for each in before]

    @rule(nth=some, in_pane=st.booleans())
    def double_click(self, nth, in_pane):
        """On any button that acts at once, it does no more than one click would."""
        page, name = self.user.page, self.current
        if in_pane and name not in self.unfinished and self.go_to_the_end_of("590") is None:
            return
        buttons = (page.pane if in_pane else page.editor.card.message).findChildren(QAbstractButton)
        buttons = [each for each in buttons if not each.visibleRegion().isEmpty() and "…" not in each.text()]
        if not buttons:
            return
        steps, fields = self.file.undo.index(), len(self.held[name])
        self.user.double_click(pick(buttons, nth))
        assert self.file.undo.index() - steps <= 1
        self.expect({name: numbers(self.records())[name]})
        assert len(self.held[name]) >= fields - 1
        if in_pane:
            self.unfinished.pop(name, None)  # its one button is then Take back

    @rule()
    def say_that_it_is_right(self):
        modified = self.file.modified
        self.user.press("Alt+Shift+Return")
        assert self.file.modified == modified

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
        editors = (page.editor.profile, page.view)
        widget = pick(
            [each for each in panels(page) if each.isVisible() and each not in editors],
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

    def expect_any_change(self):
        """Each step of undo that has been added is a state that may be come back to."""
        steps, undo = self.file.undo.index(), self.file.undo
        for step in range(self.undo_steps, steps + 1):
            undo.setIndex(step)
            self.expect(numbers(self.records()))

    def note_undo_steps(self):
        self.leave_the_forms()
        self.user.settle()
        self.undo_steps = self.file.undo.index()

    @rule(
        topic=st.sampled_from([Topic.PROBLEMS, Topic.NOT_READY]),
        keys=st.lists(st.sampled_from(IN_A_REVIEW), max_size=6),
    )
    def review_all(self, topic, keys):
        user = self.user

        def answer(dialog):
            dialog.list_rows()
            for key in keys:
                if dialog.isVisible():
                    user.press(key)
            dialog.reject()

        self.note_undo_steps()
        user.page.records.show_topic(topic)
        user.settle()
        user.may(answer)
        user.press("F7")
        user.may(None)
        user.page.records.clear_filters()
        self.expect_any_change()

    @rule()
    def apply_the_safe_fixes(self):
        self.note_undo_steps()
        user, counted, ticked = self.user, self.user.page.counts.safe_fixes, []

        def answer(dialog):
            dialog.preview()
            ticked.append(sum(dialog.model.ticks))
            user.click(dialog.ok) if dialog.ok.isEnabled() else user.press("Esc")

        user.will(answer)
        user.press("Ctrl+Shift+F")
        self.expect_any_change()
        user.settle()
        assert (ticked, user.page.counts.safe_fixes) == ([counted], 0)

    @rule(keys=st.sampled_from(OF_ONE_RECORD))
    def give_a_command_for_the_record(self, keys):
        """It changes this record alone."""
        name = self.current
        self.note_undo_steps()
        others = {each: fields for each, fields in self.held.items() if each != name}
        self.user.may(lambda dialog: dialog.reject())
        for key in keys:
            self.press(key)
            self.user.settle()
        self.user.may(None)
        for pasted in self.user.window.tabs.pages()[1:]:
            self.user.window.tabs.remove(pasted)
        self.leave_the_forms()
        self.expect_any_change()
        assert others.items() <= self.held.items()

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
        self.user.will(*["Save without it"] * bool(self.unfinished))
        if self.path.exists() and self.path.read_bytes() != self.on_disk:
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
            assert self.first_opened in [each.read_bytes() for each in self.folder.iterdir()]
        self.versions.append([each.raw for each in saved])
        self.saved, self.is_stale, self.on_disk = dict(self.held), False, self.path.read_bytes()

    @precondition(lambda self: not self.unfinished)
    @rule(hand_over=st.booleans())
    def come_back_on_monday(self, hand_over):
        user = self.user
        self.leave_the_forms()
        self.save()
        if hand_over and self.file.document.edited():
            user.will("They have been handed over", "Yes, clear the list")
            user.menu("changes")
            self.originals = self.by_id(read_all(self.path))
            self.first_opened, self.was_stale = self.on_disk, False
        user.may(lambda box: user.click_button(box, "Not now"))
        user.press("Ctrl+W")
        user.may(None)
        user.report()
        assert user.window.tabs.count() == 0
        user.window.tabs.open(self.path)
        self.unedited, self.opened, self.seen = dict(self.held), self.versions[-1], [dict(self.held)]
        self.look()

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
        if listed:
            user.window.tabs.remove(user.window.tabs.pages()[0])
        self.carry_on("".join(listed))

    @precondition(lambda self: self.path.exists())
    @rule()
    def crash_and_recover(self):
        user, listed = self.user, []

        def answer(box):
            listed.append(box.text() + box.detailedText())
            user.click_button(box, "Recover" if "not saved" in box.text() else "Discard")

        self.leave_the_forms()
        user.settle()
        crash(user, self.home)
        user.may(answer)
        user.start(self.path, profiles=PROFILES)
        user.may(None)
        assert self.is_stale or (numbers(self.records()), len(listed) <= 1) == (self.held, True)
        if self.is_stale:
            self.unedited = self.saved  # what was saved, and then overwritten, is no longer the journal's
        self.carry_on("".join(listed))

    def carry_on(self, told):
        """The file has been read again. What could not be kept must have been told."""
        theirs, now = numbers(read_all(self.path)), numbers(self.records())
        kept = {name for name in self.own_edits() if f"({name})" not in told}
        assert {name: now.get(name) for name in kept} == {name: self.held[name] for name in kept}
        assert all(now[name] == theirs[name] for name in theirs.keys() - self.edited)
        assert all(now[name] in (theirs[name], self.held.get(name)) for name in theirs)
        self.unfinished = {name: words for name, words in self.unfinished.items() if words not in told}
        self.unedited = {name: self.unedited[name] if name in kept else now[name] for name in theirs}
        self.opened = [each.raw for each in read_all(self.path)]
        self.saved, self.on_disk = theirs, self.path.read_bytes()
        if self.is_stale:
            self.take_their_originals(kept)
        self.held, self.seen, self.is_stale = now, [theirs, dict(now)], False

    def take_their_originals(self, kept):
        """A record that keeps our edits keeps its original numbers. Any other may take its present ones."""
        document, before = self.file.document, numbers(self.originals.values())
        self.originals = self.by_id(map(document.baseline, range(len(document))))
        now = numbers(self.records())
        for name, fields in numbers(self.originals.values()).items():
            assert fields in (before.get(name), *[now[name]] * (name not in kept))

    @rule()
    def start_to_close(self):
        on_disk = numbers(read_all(self.path)) if self.path.exists() else None
        is_unsaved = on_disk is None or any(on_disk.get(name) != self.held[name] for name in self.own_edits())
        if is_unsaved or self.unfinished:
            self.user.will("Cancel")
            self.user.press("Ctrl+W")
            assert self.user.window.tabs.count() == 1


BREAKAGES = {
    "no findings": (OpenFile, "findings_of", lambda *given: [], "the form's findings"),
    "a card that stays": (NumberCard, "show_field", lambda *given: None, "the form's"),
    "edits not checked": (Indexer, "recheck", lambda *given: None, "the counts"),
    "copies not counted": (OutdatedCopies, "note", lambda *given: None, "the counts"),
    "no originals": (Document, "baseline", Document.record, "the changes"),
    "changes forgotten": (Account, "resume", lambda *given: None, "the changes"),
}


@pytest.fixture
def desk(qtbot, tmp_path, monkeypatch):
    yield (made := Desk(qtbot, tmp_path, monkeypatch))
    made.teardown()


def a_short_day(desk):
    for row in (0, 2):
        desk.click_a_record(row)
        desk.look()
        desk.retype_a_value(0, by_click=False, escape=False)
        desk.look()
    desk.come_back_on_monday(hand_over=False)


def test_a_short_day_passes_when_nothing_is_broken(desk):
    a_short_day(desk)
    assert len(desk.file.document.edited()) == 2


def test_a_week_of_every_kind_of_step(desk):
    """Chance may pass over some of them in a short run."""
    for step in (
        lambda: desk.retype_a_value(0, by_click=False, escape=False),
        desk.apply_the_safe_fixes,
        lambda: desk.review_all(Topic.PROBLEMS, ["Return", "=", "7", "Return", "Ctrl+Z"]),
        lambda: desk.come_back_on_monday(hand_over=False),
        lambda: desk.click_a_record(0),
        lambda: desk.give_a_command_for_the_record(["Ctrl+U"]),
        desk.crash_and_recover,
        lambda: desk.come_back_on_monday(hand_over=True),
        lambda: desk.click_a_record(1),
        lambda: desk.give_a_command_for_the_record(["Ctrl+N", "Return"]),
        lambda: desk.review_all(Topic.NOT_READY, ["Return"]),
        lambda: desk.another_program_writes_the_file(0, 0, "reverse"),
        desk.reload,
    ):
        step()
        desk.the_window_holds_what_the_model_does()
        desk.look()
    edited = {desk.records()[at].control("001") for at in desk.file.document.edited()}
    assert edited == {"r2", "r3"}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_it_sees(desk, monkeypatch, breakage):
    *patch, seen = BREAKAGES[breakage]
    monkeypatch.setattr(*patch)
    with pytest.raises(AssertionError, match=seen):
        a_short_day(desk)


def test_it_sees_a_kept_index_that_is_out_of_date(request, monkeypatch):
    for module in (file_index, index_rows):
        monkeypatch.setattr(module, "source_digest", lambda *given: b"")
    with pytest.raises(AssertionError, match="the counts"):
        a_short_day(request.getfixturevalue("desk"))


def test_in_any_order(qtbot, tmp_path, monkeypatch, pytestconfig):
    folders, seed = count(), pytestconfig.getoption("hypothesis_seed")
    run_state_machine_as_test(
        lambda: Desk(qtbot, tmp_path / str(next(folders)), monkeypatch),
        settings=settings(
            max_examples=int(os.environ.get("ANY_ORDER_RUNS", 8)),
            stateful_step_count=30,
            derandomize=not seed,
            phases=[Phase.generate],  # shrinking would open hundreds of windows
        ),
    )
