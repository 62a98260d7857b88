"""The ways into the panel. They differ in what it begins with."""

from dataclasses import replace

from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.house_rules import TAGS, HouseRules
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.shelflisting.panel import NumberPanel
from marcedit_cn.ui.state.cursor import FocusDepth
from marcedit_cn.ui.widgets.controls import announce
from marcedit_cn.workflows.shelflisting import targets
from marcedit_cn.workflows.shelflisting.building import BY_RULE
from marcedit_cn.workflows.shelflisting.proposals import Wishes
from marcedit_cn.workflows.shelflisting.readiness import is_agencys
from marcedit_cn.workflows.shelflisting.starts import name_of


def rules_in_force(page: FilePage) -> HouseRules:
    """Until a library states its own, the two choices that earlier releases kept in the settings hold."""
    stated, settings = page.file.profile.house_rules, page.file.preferences.settings
    if stated != HouseRules():
        return stated
    tag = settings.proposed_tag if settings.proposed_tag in TAGS and settings.proposed_tag != "070" else ""
    return HouseRules(tag, book_mark=settings.book_mark)


def usual_wishes(page: FilePage) -> Wishes:
    return Wishes(rules=rules_in_force(page), organization=page.file.preferences.settings.organization)


def _open(page: FilePage, wishes: Wishes, in_hand: Entry | None = None, to_find_class: bool = False) -> None:
    panel = NumberPanel(page, wishes, in_hand, to_find_class)
    page.editor.show_panel(panel)
    if to_find_class:
        panel.finder.box.selectAll()
    announce(panel, " ".join([panel.proposal.number, *panel.proposal.reasons]))


def _in_hand(page: FilePage) -> Entry | None:
    file = page.file
    position = file.cursor.position if file.cursor else None
    return next((each for each in entries(file.record, file.profile) if each.position == position), None)


def _open_for_the_field(page: FilePage, wishes: Wishes, to_find_class: bool = False) -> None:
    """The field in hand is changed in place. A national library's is only if the keyboard is inside it."""
    file, entry = page.file, _in_hand(page)
    is_inside = file.depth >= FocusDepth.FIELD
    page.editor.move_on()  # which drops a field that was added and left empty
    if entry and not entry.number.text.strip() and entry.field.tag in targets.tags_for(file.profile):
        wishes, entry = replace(wishes, tag=entry.field.tag), None
    elif not (entry := _in_hand(page)) or not targets.takes_a_number(entry, file.profile):
        entry = None
    elif is_inside or not is_agencys(entry.field):
        wishes = replace(wishes, position=entry.position)
    else:
        wishes = replace(wishes, start=name_of(entry))
    _open(page, wishes, entry, to_find_class)


def make_number(page: FilePage, tag: str = "") -> None:
    page.editor.move_on()
    _open(page, replace(usual_wishes(page), tag=tag))


def change_cutter(page: FilePage) -> None:
    _open_for_the_field(page, replace(usual_wishes(page), stands_for=BY_RULE))


def find_class(page: FilePage) -> None:
    _open_for_the_field(page, usual_wishes(page), to_find_class=True)


def from_nal(page: FilePage) -> None:
    """The 070 in hand, or else the first."""
    page.editor.move_on()
    file = page.file
    found = (_in_hand(page), *entries(file.record, file.profile))
    name = next((name_of(each) for each in found if each and each.field.tag == "070"), "")
    _open(page, replace(usual_wishes(page), start=name))
