"""A few invented books on which the effect of each house rule can be seen."""

from typing import NamedTuple

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.document.document import Document
from marcedit_cn.i18n import later
from marcedit_cn.profiles.entries import entries
from marcedit_cn.workflows.shelf_list.shelf import ShelfList
from marcedit_cn.workflows.shelflisting.proposals import Wishes, propose

PATH = RESOURCES / "house-rules-examples.mrk"
# By their places in that file. Its last record stands for the shelf.
LC = {
    0: later("NAL's, with no date"),
    6: later("Both LC's and NAL's"),
    1: later("In a series"),
    2: later("Out of order on our shelf"),
    4: later("Only a class"),
}
DEWEY = {0: later("For adults"), 3: later("For children"), 4: later("A novel"), 5: later("A biography")}


class Example(NamedTuple):
    copy: str  # the numbers that it came with
    ours: str  # or why there is none


def example(document: Document, shelf: ShelfList, index: int, wishes: Wishes) -> Example:
    record = document.record(index)
    profile, proposal = document.overlay.profile(index, record), propose(document, shelf, index, wishes)[0]
    schemes = ("dewey",) if proposal.scheme == "dewey" else ("lc", "nal")
    found = (each for each in entries(record, profile) if each.number.scheme in schemes and each.number.text)
    return Example(
        "; ".join(f"{each.field.tag} {each.number.shown}" for each in found),
        proposal.number or " ".join(proposal.refusals[-1:]),
    )
