"""What follows a Dewey class: letters or a mark for the author, and a work mark."""

import re
from pathlib import Path

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.book import Book
from marcedit_cn.profiles.house_rules import HouseRules
from marcedit_cn.schemes import cutter
from marcedit_cn.workflows.shelflisting import author_table
from marcedit_cn.workflows.shelflisting.kinds_of_work import is_by
from marcedit_cn.workflows.shelflisting.literature import title_letters
from marcedit_cn.workflows.shelflisting.parts import Part, Parts
from marcedit_cn.workflows.shelflisting.placing import Placing, short

LABELS = {"entry": later("main entry"), "title": later("title"), "person": later("person")}
_OF_BIOGRAPHY = ("B", "92", "920", "921")
_LONGEST_WORK_MARK = 4


def biographee(book: Book) -> str:
    """Whose life the book is. A person in the first heading may be only the source of its ideas."""
    people = [*dict.fromkeys(each.name for each in book.subjects if each.is_person and not each.work)]
    if not people or book.is_literary:
        return ""
    if book.is_coded_as_biography:
        return people[0]  # some systems put the headings in another order
    is_said = len(book.subjects) == 1 or any("Biograph" in each.forms for each in book.subjects)
    return people[0] if book.is_biography and len(people) == 1 and is_said else ""


def headings(book: Book) -> dict[str, str]:
    """What the mark could stand for, by the ids of LABELS."""
    title, person = book.title * (book.entry_kind != "title"), biographee(book) or book.person
    found = {"entry": book.entry, "title": title, "person": person}
    return {name: heading for name, heading in found.items() if heading}


def usual_heading(placing: Placing, rules: HouseRules) -> str:
    book, number = placing.book, placing.parts[0].text
    is_classed_so = number in _OF_BIOGRAPHY or ("." in number and number.endswith("092"))
    is_biography = biographee(book) or (book.person and is_classed_so)
    return "person" if is_biography and rules.biography_mark == "subject" else "entry"


def house_class(book: Book, rules: HouseRules, copied: str) -> Parts:
    """The class that the library gives all its fiction, or all its biography. Empty if it has none."""
    # The coding of the 008 is less to be trusted than a class for poetry or drama.
    is_fiction = (book.is_fiction and not re.match(r"E$|8[1-8][12]", copied)) or copied.lower() == "fic"
    if rules.fiction_class and is_fiction:
        return (Part("class", rules.fiction_class, _("fiction"), _("Your house rules class fiction so.")),)
    if rules.biography_class and (biographee(book) or (book.person and copied in _OF_BIOGRAPHY)):
        return (
            Part("class", rules.biography_class, _("biography"), _("Your house rules class biography so.")),
        )
    return ()


def prefix_for(book: Book, rules: HouseRules) -> Parts:
    if not rules.juvenile_prefix or not book.is_juvenile:
        return ()
    return (Part("prefix", rules.juvenile_prefix, _("juvenile"), _("The book is for children.")),)


def _mark(placing: Placing, heading: str, rules: HouseRules, folder: Path) -> Part:
    if rules.book_mark == "letters":
        letters = cutter.name_letters(heading, rules.letters)
        return Part(
            "mark", letters, short(heading), _("They are the first letters of “{title}”.", title=heading)
        )
    if rules.book_mark == "cutter":
        return placing.cutter_for(placing.by_person(heading, "G 63"))._replace(kind="mark")
    table = author_table.load(folder / rules.author_table)
    part = placing.cutter_for(
        placing.by_person(heading, _("author table"), lambda name: table.mark_for(name).upper())
    )
    return part._replace(kind="mark", text=part.text.capitalize())


def _with_work_mark(placing: Placing, rules: HouseRules) -> Placing:
    """The title's initial; and more of it, if another work has that number."""
    book, last = placing.book, placing.parts[-1]
    if not cutter.filing_form(book.title)[:1].isascii() or not cutter.filing_form(book.title)[:1].isalpha():
        return placing
    letters, joint = title_letters(book.title), "" if last.text[-1].isdigit() else " "
    for length in range(int(rules.work_mark), _LONGEST_WORK_MARK + 1):
        mark = letters[:length]
        reason = f"{last.reason} {_('The work mark {mark} is from the title.', mark=mark)}"
        marked = (
            placing.with_last(last._replace(text=last.text + joint + mark, reason=reason))
            if mark
            else placing
        )
        holder = placing.shelf.holder_of(marked.text)
        if not holder or placing.shelf.is_this_work(holder):
            break
    return marked


def is_shared(rules: HouseRules) -> bool:
    """Letters of a name, with nothing after them, are meant to be the same for many books."""
    return rules.book_mark == "letters" and not rules.work_mark


def marked(placing: Placing, heading: str, rules: HouseRules, folder: Path) -> Placing:
    """`folder` is that of the profile, which an author table may stand beside."""
    book = placing.book
    placing = placing.plus(_mark(placing, heading, rules, folder))
    if heading == headings(book).get("person") and not is_by(book, heading) and rules.book_mark != "letters":
        placing = placing.plus(_mark(placing, book.entry, rules, folder))
    return placing if is_shared(rules) or heading == book.title else _with_work_mark(placing, rules)
