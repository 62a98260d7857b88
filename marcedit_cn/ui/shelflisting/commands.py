"""The ways into the panel. They differ in what it begins with."""

from dataclasses import replace

from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.house_rules import TAGS, HouseRules
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.shelflisting.panel import NumberPanel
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


def _open(page: FilePage, wishes: Wishes, to_find_class: bool = False) -> None:
    panel = NumberPanel(page, wishes, to_find_class)
    page.editor.show_panel(panel)
    if to_find_class:
        panel.finder.box.selectAll()
    announce(panel, " ".join([panel.proposal.number, *panel.proposal.reasons]))


def _in_hand(page: FilePage) -> Entry | None:
    file = page.file
    position = file.cursor.position if file.cursor else None
    return next((each for each in entries(file.record, file.profile) if each.position == position), None)


def _for_the_field_in_hand(page: FilePage) -> Wishes:
    """It is changed in place, unless it came from a national library. Then ours is made from it."""
    file, wishes, empty = page.file, usual_wishes(page), _in_hand(page)
    page.editor.move_on()  # which drops a field that was added and left empty
    if empty and not empty.number.text.strip() and empty.field.tag in targets.tags_for(file.profile):
        return replace(wishes, tag=empty.field.tag)
    if not (entry := _in_hand(page)) or not targets.takes_a_number(entry, file.profile):
        return wishes
    is_typed = entry.field.tag in file.document.overlay.typed.get(file.index, ())
    if is_typed or not is_agencys(entry.field) or entry.field.tag == rules_in_force(page).tag == "070":
        return replace(wishes, position=entry.position)
    return replace(wishes, start=name_of(entry))


def make_number(page: FilePage, tag: str = "") -> None:
    page.editor.move_on()
    _open(page, replace(usual_wishes(page), tag=tag))


def change_cutter(page: FilePage) -> None:
    _open(page, replace(_for_the_field_in_hand(page), stands_for=BY_RULE))


def find_class(page: FilePage) -> None:
    _open(page, _for_the_field_in_hand(page), to_find_class=True)


def from_nal(page: FilePage) -> None:
    """The 070 in hand, or else the first."""
    page.editor.move_on()
    file = page.file
    found = (_in_hand(page), *entries(file.record, file.profile))
    name = next((name_of(each) for each in found if each and each.field.tag == "070"), "")
    _open(page, replace(usual_wishes(page), start=name))
